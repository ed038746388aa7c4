"""The charts that the stability methods share. Each function gives no chart where it has nothing to show."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.notices import _
from analyses.methods.sea.columns import Answers, quotient
from analyses.methods.stability.morison import COEFFICIENT_KEYS, COEFFICIENT_LABELS, Coefficients
from analyses.methods.stability.peak_loads import peak_coefficients
from analyses.methods.stability.pipe import THICKEST_CONCRETE_M


def concrete_chart(core: Callable[..., Answers], groups: tuple[Any, ...], required_factor: float) -> list[Chart]:
    """`core(*groups)` is a method's array core on one section; the first group is its pipe."""
    pipe, *rest = groups
    if np.isnan(pipe.concrete_density_kg_m3[0]):
        return []
    present = pipe.concrete_thickness_m[0]
    thickness = np.append(np.linspace(0, max(THICKEST_CONCRETE_M, present), 61), present)
    with np.errstate(all="ignore"):
        outputs = core(pipe.with_concrete(thickness), *rest).outputs
    utilisation = outputs["checks"]["lateral"]["utilisation"]
    # A utilisation with no value is that of a pipe that nothing holds.
    factor = np.where(np.isnan(utilisation), 0.0, quotient(required_factor, utilisation))
    if np.isnan(factor).all():
        return []
    passing = np.flatnonzero(outputs["passes"][:-1])
    series = [
        Series(_("Lateral safety factor"), thickness[:-1], factor[:-1]),
        # Second, so that green is left for the thicknesses that pass.
        Series(_("This pipe"), [present], [factor[-1]], "mark"),
        Series(_("Passes every criterion"), thickness[passing], factor[passing], "points"),
        Series(_("Required safety factor"), thickness[[0, -2]], [required_factor] * 2, "limit"),
    ]
    return [
        Chart(
            _("Safety factor against concrete thickness"),
            Axis(_("Concrete thickness"), "concrete_thickness_m"),
            Axis(_("Safety factor"), limits=(0, None)),
            [each for each in series if len(each.x)],
        )
    ]


def peak_coefficient_chart(keulegan_carpenter: float | None, velocity_ratio: float | None) -> list[Chart]:
    if not keulegan_carpenter or velocity_ratio is None:
        return []
    kc = np.geomspace(min(2.5, keulegan_carpenter), max(140, keulegan_carpenter), 120)
    horizontal, vertical = peak_coefficients(kc, velocity_ratio)
    point = [float(value) for value in peak_coefficients(keulegan_carpenter, velocity_ratio)]
    return [
        Chart(
            _("Peak force coefficients at this ratio of current to wave"),
            Axis(_("Keulegan-Carpenter number"), log=True),
            Axis(_("Coefficient"), limits=(0, None)),
            [
                Series(_("Peak horizontal coefficient"), kc, horizontal),
                Series(_("Peak vertical coefficient"), kc, vertical),
                Series(_("Working point"), [keulegan_carpenter] * 2, point, "mark"),
            ],
        )
    ]


def coefficient_chart(coefficient_set: str, outputs: Mapping[str, Any]) -> list[Chart]:
    """The published set, with the coefficients that were used, which may be the user's own."""
    reynolds = outputs.get("reynolds_number")
    if not reynolds:
        return []
    numbers = np.geomspace(min(1e4, reynolds), max(3e6, reynolds), 300)
    curves = zip(COEFFICIENT_LABELS, Coefficients(coefficient_set).at(numbers), strict=True)
    return [
        Chart(
            _("Force coefficients against Reynolds number"),
            Axis(_("Reynolds number"), log=True),
            Axis(_("Coefficient"), limits=(0, None)),
            [
                *(Series(label, numbers, curve) for label, curve in curves),
                Series(_("Working point"), [reynolds] * 3, [outputs[key] for key in COEFFICIENT_KEYS], "mark"),
            ],
        )
    ]
