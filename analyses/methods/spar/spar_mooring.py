"""Whether a Spar holds station in a storm: offset, tilt, heave and line tensions, for one heading or many."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from analyses.methods.method import Method, Result, case_by_case, judged
from analyses.methods.notices import Note, Notice, _
from analyses.methods.spar.hull_inputs import DOUBTFUL_SHARE, SINKS
from analyses.methods.spar.line import UNKNOWN_STRENGTH
from analyses.methods.spar.mooring_inputs import SparMooring
from analyses.methods.spar.mooring_pictures import mooring_pictures
from analyses.methods.spar.numerics import Array
from analyses.methods.spar.spar_mooring_working import WORKING
from analyses.methods.spar.station import MooredHull
from analyses.methods.spar.sweep import Sweep, mean_load, pick
from analyses.methods.spar.waves import Storm

_MOTION_CHECKS = ("offset", "heave", "tilt")

NO_EQUILIBRIUM = Notice(
    "spar_no_equilibrium",
    _("The mooring finds no stable equilibrium with the loads towards {heading_deg}: the hull drifts off or capsizes."),
)
DOUBTFUL_WEIGHTS = Notice(
    "spar_doubtful_weights",
    _("Floating at this draft takes {ballast_adjustment_kg} more than the weights given, so they are doubtful."),
    outside_validity=True,
)
LARGE_TILT = Notice(
    "spar_large_tilt",
    _("The hull tilts by {max_tilt_deg}, and the method is meant for up to {limit_deg}."),
    outside_validity=True,
)
WATERLINE_MOVES_OFF = Notice(
    "spar_waterline_moves_off",
    _("The waterline moves by {reach_m}, onto a part of the hull with another shape."),
    outside_validity=True,
)


def _utilisations(case: SparMooring, trial: dict[str, Any] | None) -> dict[str, float | None]:
    if trial is None:
        return dict.fromkeys(_MOTION_CHECKS)
    found = {
        "offset": trial["max_offset_m"] / (case.offset_limit_ratio * case.water_depth_m),
        "heave": trial["max_heave_m"] / case.allowable_heave_m,
        "tilt": trial["max_tilt_deg"] / case.allowable_tilt_deg,
    }
    # No strength known, no utilisation.
    return found | ({"tension": tension} if (tension := trial["lines"]["utilisation"].max()) > 0 else {})


def _severity(utilisation: float | None) -> float:
    # Rounded, so that of trials alike by symmetry the first is reported on any machine.
    return np.inf if utilisation is None else round(utilisation, 6)


def _calm(moored: MooredHull, storm: Storm) -> dict[str, Any]:
    stiffness, (force, moment) = moored.calm_stiffness, mean_load(moored.case, storm)
    return {
        "calm": {
            "vertical_load_n": moored.pull_n,
            "surge_stiffness_n_m": stiffness[0, 0],
            "heave_stiffness_n_m": stiffness[2, 2],
            "pitch_stiffness_nm": stiffness[4, 4],
            "coupling_stiffness_n": stiffness[0, 4],
        },
        "ballast_adjustment_kg": moored.ballast_adjustment_kg,
        "mean_force_n": force,
        "mean_moment_nm": moment,
    }


def _line_rows(moored: MooredHull, columns: dict[str, Array], lost: Sequence[int]) -> list[dict[str, Any]]:
    rows = []
    for index, length in enumerate(moored.spread.lines.length_m.sum(axis=1)):
        row = {"name": moored.case.line(index).name, "pretension_n": moored.calm.tension_n[index], "length_m": length}
        row |= pick(columns, index)
        if "utilisation" in row and not row["utilisation"] and index not in lost:
            row["utilisation"] = None
        rows.append(row)
    return rows


def _envelope(case: SparMooring, solved: Sequence[Any]) -> list[dict[str, Any]]:
    """For each line, its greatest loads in any trial, and the trial of its greatest tension."""
    trials, rows = case.trials(), []
    columns = {key: np.array([trial["lines"][key] for trial in solved]) for key in solved[0]["lines"]}
    greatest = {key: values.max(axis=0) for key, values in columns.items() if key != "tension_n"}
    for index, tensions in enumerate(columns["max_tension_n"].T):
        worst = int(np.argmax(tensions >= tensions.max() * (1 - 1e-6)))
        heading, lost = trials[worst]
        row = {"name": case.line(index).name, "heading_deg": heading, "broken_lines": lost, **pick(greatest, index)}
        row |= {key: columns[key][worst, index] for key in ("horizontal_span_m", "vertical_span_m")}
        rows.append(row | {"lost": _names(case, lost), "utilisation": row["utilisation"] or None})
    return rows


def _segment_types(case: SparMooring) -> list[dict[str, Any]]:
    """The properties as used, once for each make of segment."""
    keys = ("kind", "diameter_m", "submerged_weight_n_m", "axial_stiffness_n", "breaking_load_n")
    used = (
        (each.kind, each.diameter_m, each.weight_n_m(case.water_density_kg_m3), each.stiffness_n, each.strength_n)
        for index in range(len(case.lines))
        for each in case.line(index).segments
    )
    return [dict(zip(keys, values, strict=True)) for values in dict.fromkeys(used)]


def _names(case: SparMooring, lines: Sequence[int]) -> str:
    return ", ".join(case.line(index).name for index in lines)


def _motion_notes(moored: MooredHull, worst: dict[str, float]) -> Iterator[Note]:
    draft_m, reach_m = moored.case.draft_m, worst["max_heave_m"]
    if worst["max_tilt_deg"] > 10:
        yield LARGE_TILT(max_tilt_deg=worst["max_tilt_deg"], limit_deg=10)
    if not moored.hull.is_wall_sided(draft_m - reach_m, draft_m + reach_m):
        yield WATERLINE_MOVES_OFF(reach_m=reach_m)


def assess(case: SparMooring) -> Result:
    moored, trials = MooredHull(case), case.trials()
    storm = Storm.on(case, moored.hull, case.draft_m)
    outputs, notes = _calm(moored, storm), storm.notes(case.water_depth_m)
    steps: dict[str, Any] = {"limit_ratio": case.limit_ratio, "segments": _segment_types(case)}
    if abs(moored.ballast_adjustment_kg) > DOUBTFUL_SHARE * moored.displacement_kg:
        notes.append(DOUBTFUL_WEIGHTS(ballast_adjustment_kg=moored.ballast_adjustment_kg))
    if any(segment.strength_n is None for index in range(len(case.lines)) for segment in case.line(index).segments):
        notes.append(UNKNOWN_STRENGTH())

    weight_kg = moored.displacement_kg - moored.ballast_adjustment_kg
    capacity_kg = case.water_density_kg_m3 * moored.hull.full_volume_m3
    solved: list[Any] = [None] * len(trials)
    sinks = weight_kg >= capacity_kg
    if sinks:
        notes.append(SINKS(displacement_kg=weight_kg, capacity_kg=capacity_kg))
    elif moored.masses.total_kg > 0:
        solved = list(Sweep(moored, storm).solve(trials))

    rated = [_utilisations(case, trial) for trial in solved]
    overall = [max(each.values(), key=_severity) for each in rated]
    governing = max(range(len(trials)), key=lambda index: _severity(overall[index]))
    (heading, lost), trial = trials[governing], solved[governing]
    outputs |= {"equilibrium": trial is not None, "governing": {"heading_deg": heading, "broken_lines": lost}}
    if len(trials) > 1:
        outputs["sweep"] = [
            {"heading_deg": heading, "broken_lines": lost, "utilisation": utilisation}
            | {key: each and round(each["mean"][key], 3) for key in ("surge_m", "sway_m")}
            for (heading, lost), utilisation, each in zip(trials, overall, solved, strict=True)
        ]
    if trial is None:
        notes += [] if sinks else [NO_EQUILIBRIUM(heading_deg=heading)]
        return Result(outputs | {"lines": _line_rows(moored, {}, lost)} | judged(**rated[governing]), steps, notes)

    outputs |= trial | {
        "lines": _line_rows(moored, trial["lines"], lost),
        "max_tension_n": trial["lines"]["max_tension_n"].max(),
        "envelope": _envelope(case, solved),
    }
    outputs["worst"] = {
        key: max(each[key] for each in solved) for key in ("max_offset_m", "max_heave_m", "max_tilt_deg")
    }
    outputs["worst"]["max_tension_n"] = max(row["max_tension_n"] for row in outputs["envelope"])
    names = dict.fromkeys(name for each in rated for name in each)
    checks = {name: max(each.get(name) or 0.0 for each in rated) for name in names}
    return Result(outputs | judged(**checks), steps, [*notes, *_motion_notes(moored, outputs["worst"])])


METHOD = Method("spar_mooring", 1, SparMooring, case_by_case(assess), WORKING, mooring_pictures)
