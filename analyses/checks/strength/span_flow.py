"""The flow across a free span, and the soil under its ends."""

from bisect import bisect_right
from functools import lru_cache
from typing import Any

from analyses.case import Case
from analyses.methods.notices import Note, Notice, _
from analyses.methods.sea.sea_state import SeaState, bed_velocity
from analyses.storm_at_depth import storm_cases

# Return periods: of the storm that a line in operation must stand, and of the waves that go with it on a span.
OPERATION_YEARS, WAVE_YEARS = 100, 1
CLAYS = ("very_soft_clay", "soft_clay", "firm_clay", "stiff_clay")
CLAY_STRENGTHS_PA = (12_500, 25_000, 50_000)
SANDS = ("loose_sand", "medium_sand", "dense_sand")
SAND_ANGLES_DEG = (30, 36)

CURRENT = Notice("span_current", _("Storm {name}, square to the pipe and at its height"))
WAVES = Notice("span_waves", _("Significant velocity at the bed in storm {name}, square to the pipe"))
NO_RARE_STORM = Notice("span_no_rare_storm", _("A span needs the current of a storm of 100 years or more."))
BY_STRENGTH = Notice("span_soil_by_strength", _("From the soil's type and strength"))
SOFTEST = Notice("span_softest_soil", _("The softest class, for want of the soil's strength"))


def add_flow(case: Case, asset: Any, section: Any, height_m: float, kp_m: float) -> None:
    """The strongest 100-year current with the 1-year waves, or those of the next rarer storm on record."""
    if section.water_depth_m is None:
        case.lack(section, "water_depth_m")
    branches = list(storm_cases(Case(case.method), asset, section.water_depth_m, (kp_m, kp_m)))
    for branch, storm in branches:
        if storm is None:
            _adopt(case, branch)
    storms = [storm for _branch, storm in branches if storm]
    if len(storms) < len(branches):
        case.runnable = False
        return
    if all((storm.value("return_period_years") or 0) < OPERATION_YEARS for storm in storms):
        undated = [row for storm in storms for row, _weight in storm.rows if row.return_period_years is None]
        for record, column in [(row, "return_period_years") for row in undated] or [(asset.field, "design_storms")]:
            case.lack(record, column, runnable=True)
        case.notes.append(NO_RARE_STORM())
    currents, waves = _of_period(storms, OPERATION_YEARS), _of_period(storms, WAVE_YEARS)
    scratch = Case(case.method)
    for storm in currents:
        storm.need(scratch, "current_speed_m_s")
    for storm in waves:
        storm.need(scratch, "significant_wave_height_m", "peak_period_s")
    _adopt(case, scratch)
    if scratch.notes:
        case.runnable = False

    if speeds := [
        (_current(storm, height_m), storm) for storm in currents if storm.value("current_speed_m_s") is not None
    ]:
        speed, storm = max(speeds, key=lambda pair: pair[0])
        case.put("current_speed_m_s", speed, CURRENT(name=storm.rows[0][0].name), storm.uses("current_speed_m_s"))
    else:
        case.runnable = False
    # With no waves the span may still fail under the current alone. The gaps keep it from passing.
    seas = [[storm.value(key) for key in ("significant_wave_height_m", "peak_period_s")] for storm in waves]
    if speeds_and_notes := [
        (*_waves(*sea, section.water_depth_m, storm.value("peak_enhancement") or 1.0), storm)
        for sea, storm in zip(seas, waves, strict=True)
        if None not in sea
    ]:
        speed, notes, storm = max(speeds_and_notes, key=lambda each: each[0])
        uses = storm.uses("significant_wave_height_m") + storm.uses("peak_period_s") + storm.uses("water_depth_m")
        case.put("wave_velocity_m_s", speed, WAVES(name=storm.rows[0][0].name), uses)
        case.notes += notes


def _adopt(case: Case, other: Case) -> None:
    case.gaps += [gap for gap in other.gaps if gap not in case.gaps]
    case.notes += other.notes


def _years(storm: Any) -> float:
    return storm.value("return_period_years") or OPERATION_YEARS


def _of_period(storms: list[Any], wanted: float) -> list[Any]:
    """The storms of the first return period that reaches the one wanted; failing that, the rarest."""
    periods = sorted(map(_years, storms))
    period = next((each for each in periods if each >= wanted), periods[-1])
    return [storm for storm in storms if _years(storm) == period]


def _current(storm: Any, height_m: float) -> float:
    reference_m = storm.value("current_reference_height_m")
    return storm.value("current_speed_m_s") * (max(height_m / reference_m, 1) ** (1 / 7) if reference_m else 1)


@lru_cache(maxsize=256)
def _waves(height_m: float, period_s: float, depth_m: float, peak_enhancement: float) -> tuple[float, list[Note]]:
    (result,) = bed_velocity(SeaState(height_m, period_s, depth_m, peak_enhancement)).results()
    return result.outputs["significant_velocity_m_s"], list(result.notes)


def add_soil(case: Case, section: Any) -> None:
    case.put("end_fixity", "seabed")
    soil = section.soil
    kind = soil.soil_type if soil else ""
    classes, column, steps = (
        (SANDS, "friction_angle_deg", SAND_ANGLES_DEG)
        if kind == "sand"
        else (CLAYS, "undrained_shear_strength_pa", CLAY_STRENGTHS_PA)
    )
    if kind == "rock":
        case.put("soil_class", SANDS[-1], BY_STRENGTH(), [(soil, "soil_type")])
    elif kind and (strength := getattr(soil, column)):
        case.put("soil_class", classes[bisect_right(steps, strength)], BY_STRENGTH(), [(soil, column)])
    else:
        case.put("soil_class", classes[0], SOFTEST(), stand_in=True)
