"""A screen for vortex shedding on the spans between clamps, in the manner of DNV-RP-F105."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from analyses.methods.fatigue.frame.model import Frame
from analyses.methods.fatigue.frame.sea_loads import current_speed
from analyses.methods.sea.dispersion import wave_number
from analyses.methods.sea.waves import airy_velocity

# Of a beam's first mode, by the number of its ends that cannot turn.
_MODE_CONSTANTS = (9.87, 15.42, 22.37)


class _End(NamedTuple):
    node: int
    name: str
    fixed: bool


def _ends(frame: Frame) -> list[_End]:
    """The clamps that hold, in order along the pipe."""
    ends = [
        _End(node, support.name, support.kind == "anchor")
        for node, support in zip(frame.mesh.support_nodes, frame.riser.supports, strict=True)
        if support.on_platform and support.kind != "free"
    ]
    # Without its foot, a riser that lost its lowest guide would have one span fewer to fail.
    if frame.case.layout:
        ends.append(_End(int(frame.elements.on_soil.argmax()), "seabed", False))
    return sorted(ends, key=lambda end: end.node)


def screen_spans(frame: Frame, height_m: float, period_s: float) -> list[dict[str, Any]]:
    case, mesh, elements = frame.case, frame.mesh, frame.elements
    depth_m, spans = case.depth_with_tide_m, []
    for upper, lower in pairwise(_ends(frame)):
        first, last = upper.node, lower.node
        wet = first + np.flatnonzero(mesh.wet[first:last])
        if not wet.size:
            continue
        mass_kg_m, width_m = elements.mass_across_kg_m[wet[0]], elements.coated_m[wet[0]]
        rigidity = frame.riser.youngs_modulus_pa * elements.inertia_m4[wet[0]]
        length_m = mesh.places_m[last] - mesh.places_m[first]
        constant = _MODE_CONSTANTS[upper.fixed + lower.fixed]
        frequency_hz = constant * math.sqrt(rigidity / mass_kg_m) / (2 * math.pi * length_m**2)
        stability = 4 * math.pi * mass_kg_m * case.damping_ratio / (case.water_density_kg_m3 * width_m**2)
        top_m = min(mesh.nodes_m[first : last + 1, 2].max() - case.tide_m, 0.0)
        current = current_speed(case, top_m)
        wave = airy_velocity(height_m, period_s, wave_number(period_s, depth_m), depth_m, max(top_m + depth_m, 0))
        spans.append(
            {
                "from": upper.name,
                "to": lower.name,
                "length_m": length_m,
                "frequency_hz": frequency_hz,
                "stability_parameter": stability,
                "in_line_utilisation": 1.1 * current / (frequency_hz * width_m * min(max(0.6 + stability, 1), 2.2)),
                "cross_flow_utilisation": 1.2 * (current + wave) / (3 * frequency_hz * width_m),
                "hydrodynamic_diameter_m": width_m,
                "current_speed_m_s": current,
                "wave_velocity_m_s": wave,
            }
        )
    return spans
