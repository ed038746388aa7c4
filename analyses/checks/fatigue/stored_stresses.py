"""Stresses from another program: ranges, transfer functions and histories, gathered by location."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analyses.case import Case
from analyses.checks.fatigue.frame_case import add_scatter, add_weld
from analyses.methods.fatigue import scatter as climate
from analyses.methods.fatigue.life import YEAR_S
from analyses.methods.fatigue.rainflow import count_cycles
from analyses.methods.fatigue.sea_blocks import Sea, nearest_heading, sea_blocks
from analyses.methods.notices import Notice, Refusal, _

STORED = Notice("riser_stored_stresses", _("Stresses from another program"))
LOCATION = Notice("location", _("Location {location}"))
FREELY_CORRODING = Notice("riser_free_corrosion", _("Free corrosion, the worst, for want of an environment"))
FROM_TRANSFER = Notice("riser_blocks_from_transfer", _("The transfer function in each sea state of the scatter"))
FROM_HISTORY = Notice("riser_blocks_from_history", _("The history's rainflow count, scaled to a year"))
TOO_SHORT = Notice(
    "riser_too_few_points", _("At {location}, a transfer function or a stress history needs two distinct points.")
)

RELATED = ("stress_ranges", "transfer_functions", "stress_histories")
_WORST_FIRST = ("free_corrosion", "seawater_cp", "air")


def has_stored_stresses(riser: Any) -> bool:
    return any(getattr(riser, name).all() for name in RELATED)


def uses_model(riser: Any) -> bool:
    return riser.stress_source != "stored" if riser.stress_source else not has_stored_stresses(riser)


def stored_subject_key(riser: Any) -> str | None:
    """None if stored stresses are not used. The subject `asset` is the model's, if there is one."""
    if not uses_model(riser):
        return "asset"
    return "stored stresses" if riser.stress_source == "both" else None


@dataclass
class StoredLocation:
    name: str
    # Its weld, and a year of its cycles as `blocks`, whatever form they were stored in.
    case: Case
    # The same in the method of its own form, if it has only one.
    design_case: Case
    # As `riser_fatigue` gives them, but a heading may be None.
    transfer_functions: list[dict[str, Any]] = field(default_factory=list)


def stored_locations(riser: Any) -> list[StoredLocation]:
    rows: dict[str, tuple[list[Any], ...]] = defaultdict(lambda: ([], [], []))
    for form, related in enumerate(RELATED):
        for row in getattr(riser, related).all():
            rows[row.location][form].append(row)
    if not rows:
        case = Case("fatigue_miner")
        case.lack(riser, "stress_ranges")
        return [StoredLocation("", case, case)]
    return [_location(riser, name, *forms) for name, forms in rows.items()]


def _location(riser: Any, name: str, ranges: list[Any], points: list[Any], samples: list[Any]) -> StoredLocation:
    weld = Case("fatigue_miner", LOCATION(location=name))
    weld.need(riser, "wall_thickness_m")
    add_weld(weld, riser)
    if weld.values["sn_curve.name"] == "dnv_c203":
        if given := [row for row in (*ranges, *points, *samples) if row.environment]:
            weld.need(min(given, key=lambda row: _WORST_FIRST.index(row.environment)), "environment", at="sn_curve")
        else:
            weld.put("sn_curve.environment", "free_corrosion", FREELY_CORRODING(), stand_in=True)
    location = StoredLocation(name, case := weld.branch(), case)
    for index, row in enumerate(ranges):
        stress = "stress_range_pa" if row.stress_std_pa is None else "stress_std_pa"
        case.need(row, "cycles", stress, at=f"blocks.{index}")
    by_heading = defaultdict(list)
    for point in points:
        by_heading[point.heading_deg].append(point)
    spans = [[row.frequency_hz for row in rows] for rows in by_heading.values()]
    if any(len(set(span)) < max(len(span), 2) for span in spans) or len(samples) == 1:
        case.cannot(TOO_SHORT(location=name))
        return location
    if points:
        location.transfer_functions = [
            {"heading_deg": heading_deg, "transfer_function": [_transfer_point(row) for row in rows]}
            for heading_deg, rows in by_heading.items()
        ]
        _add_seas(case, riser, location.transfer_functions, points)
    if samples:
        _add_blocks(case, _history_blocks(samples), FROM_HISTORY, _uses(samples, "stress_pa"))
    if len(by_heading) == 1 and not ranges and not samples:
        location.design_case = alone = weld.branch(method="fatigue_spectral")
        alone.rows("transfer_function", points, ("frequency_hz", "range_per_height_n_m3"))
        add_scatter(alone, riser, directions=False)
    elif samples and not ranges and not points:
        location.design_case = alone = weld.branch(method="fatigue_rainflow")
        alone.put("stress_history_pa", [row.stress_pa for row in samples], uses=_uses(samples, "stress_pa"))
        alone.put("duration_s", samples[-1].time_s - samples[0].time_s, uses=_uses(samples, "time_s"))
    return location


def _transfer_point(row: Any) -> dict[str, float]:
    return {"frequency_hz": row.frequency_hz, "range_per_height_n_m3": row.range_per_height_n_m3}


def _uses(rows: Sequence[Any], column: str) -> list[tuple[Any, str]]:
    """One row speaks for a long list: an assumed one, if there is any."""
    return [(next((row for row in rows if column in row.assumed), rows[0]), column)]


def _add_blocks(case: Case, blocks: list[dict[str, float]], basis: Notice, uses: list[tuple[Any, str]]) -> None:
    for index, block in enumerate(blocks, case.count("blocks")):
        case.put(f"blocks.{index}", block, basis(), uses)


def _add_seas(case: Case, riser: Any, transfers: list[dict[str, Any]], points: list[Any]) -> None:
    wanted = Case("")
    add_scatter(wanted, riser, directions=len(transfers) > 1)
    if wanted.gaps:
        case.gaps, case.runnable = case.gaps + wanted.gaps, False
        return
    cells = list(riser.field.scatter.all())
    directions = list(riser.field.wave_directions.all()) if len(transfers) > 1 else []
    try:
        climate.check_probabilities(cells, directions)
    except Refusal as refusal:
        case.cannot(refusal.note)
        return
    case.notes += climate.probability_notes(cells, directions)
    shares: dict[int, float] = defaultdict(float, {} if directions else {0: 1.0})
    for direction in directions:
        shares[nearest_heading(transfers, direction.heading_deg)] += direction.probability
    uses = _uses(points, "range_per_height_n_m3") + _uses(cells, "probability")
    for index, share in shares.items():
        seas = [
            Sea(cell.significant_wave_height_m, cell.peak_period_s, cell.probability * share * YEAR_S) for cell in cells
        ]
        blocks, notes = sea_blocks(transfers[index]["transfer_function"], seas)
        case.notes += notes
        _add_blocks(case, blocks, FROM_TRANSFER, uses)


def _history_blocks(samples: list[Any]) -> list[dict[str, float]]:
    """Ranges are rounded up to whole tenths of a percent of the largest, which keeps the blocks few."""
    ranges_pa, cycles = count_cycles([row.stress_pa for row in samples])
    step_pa = ranges_pa.max(initial=1.0) / 1000
    by_step = np.bincount(np.ceil(ranges_pa / step_pa - 1e-9).astype(np.intp), cycles)
    per_year = YEAR_S / (samples[-1].time_s - samples[0].time_s)
    blocks = [
        {"stress_range_pa": float(step * step_pa), "cycles": float(by_step[step] * per_year)}
        for step in np.flatnonzero(by_step)
    ]
    return blocks or [{"stress_range_pa": 0.0, "cycles": 0.0}]
