"""The inputs of the stability methods for one stretch: a case for each storm, condition and embedment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from analyses.case import Case
from analyses.checks.stability.bearings import Leg
from analyses.checks.stability.stretches import Cover, Stretch
from analyses.checks.strength.span_flow import OPERATION_YEARS
from analyses.methods import get_method
from analyses.methods.notices import Notice, _
from analyses.storm_at_depth import StormAtDepth, storm_cases
from assets.models import Pipeline

SPECTRAL, STATIC, ABSOLUTE = METHODS = ("stability_spectral", "stability_static", "stability_absolute")
# The soil model's range, in diameters. Deeper only helps, so a deeper pipe is safely taken as this deep.
CREDITED_RATIO = 0.35
# The cosˢ exponent of the widest spreading that is usual for a storm sea.
WIDE_SPREADING = 2.0
SAFETY_CLASSES = {"very_low": "low", "low": "low", "moderate": "medium", "high": "high", "very_high": "high"}

EMPTY_LINE = Notice("stability_empty", _("empty"))
OPERATING = Notice("stability_operating", _("in operation"))
SURVEYED = Notice("stability_surveyed_embedment", _("with its surveyed embedment"))
NO_CONTENTS = Notice("stability_no_contents", _("The empty condition"))
FROM_HEADINGS = Notice("angle_from_headings", _("The acute angle between the heading and the pipe's bearing"))
SQUARE_ON = Notice("angle_square_on", _("Square to the pipe, the worst angle, for want of a heading or a bearing"))
SPREAD_WIDE = Notice("stability_wide_spreading", _("A wide spreading, the worse at this angle, as none is on record"))
POWER_LAW = Notice("current_power_law", _("The current is given at a height above the bed"))
THINNEST = Notice("stability_thinnest_wall", _("The thinnest wall reading of the section"))
CONCRETE_LEFT = Notice("stability_concrete_left", _("As built, less the share that was found lost"))
SPREAD = Notice("stability_mattresses_spread", _("The mattresses' weight, spread evenly over the stretch repaired"))
CREDITED = Notice("stability_embedment_credited", _("Of {embedment_m}, only 0.35 of the diameter is counted"))
HIGHEST_WAVE = Notice("stability_highest_wave", _("1.86 times the significant height"))
AT_PEAK_PERIOD = Notice("stability_peak_period", _("The storm's peak period"))
USUAL_FRICTION = Notice("stability_usual_friction", _("The usual value for this type of soil"))
FROM_CONSEQUENCE = Notice("stability_safety_class", _("From the line's consequence class"))
MILD_STORMS = Notice("stability_mild_storms", _("Stability needs a design storm of 100 years or more."))
UNIT_FACTOR = Notice("stability_unit_factor", _("No factor is on record"))


@dataclass(frozen=True)
class Situation:
    """One storm on a stretch in one condition. `shared` holds the inputs that do not depend on the method."""

    shared: Case
    storm: StormAtDepth | None


def governing_method(line: Pipeline) -> str:
    return (line.field and line.field.stability_method) or SPECTRAL


def situations(line: Pipeline, stretch: Stretch, legs: Sequence[Leg]) -> Iterator[Situation]:
    """A buried stretch is taken as exposed."""
    section = stretch.section
    exposures = stretch.exposures or [Cover(0.0, None, section)]
    base, along = _pipe_and_soil(line, stretch), (stretch.start_m, stretch.end_m)
    if line.field and not line.seas_tried and _has_only_mild_storms(line.field):
        base.lack(line.field, "design_storms", runnable=True)
        base.notes.append(MILD_STORMS())
    for stormy, storm in storm_cases(base, line, section.water_depth_m, along):
        if storm:
            _add_flow(stormy, storm, legs)
        for cover in exposures:
            empty = stormy.branch(*([SURVEYED()] if cover is not exposures[0] else []))
            _add_embedment(empty, cover)
            if section.content_density_kg_m3 and empty.runnable:
                full = empty.branch(OPERATING())
                full.need(section, "content_density_kg_m3")
                yield Situation(full, storm)
            empty.label.append(EMPTY_LINE())
            empty.put("content_density_kg_m3", 0.0, NO_CONTENTS())
            yield Situation(empty, storm)


def case_for(method: str, situation: Situation, line: Pipeline, stretch: Stretch) -> Case:
    case = situation.shared.branch(method=method, only=get_method(method).schema.model_fields)
    storm, soil = situation.storm, stretch.section.soil
    if storm and method == STATIC:
        _add_regular_wave(case, storm)
    elif storm:
        storm.need(case, "significant_wave_height_m", "peak_period_s")
        storm.take(case, "peak_enhancement")
        # With no spreading, waves that run along the pipe would not load it at all.
        if storm.take(case, "spreading_sd_deg") and case.values["wave_angle_deg"] < 45:
            case.put("spreading_exponent", WIDE_SPREADING, SPREAD_WIDE(), stand_in=True)
    if soil and method == STATIC:
        if soil.friction_coefficient is None:
            usual = 0.2 if soil.soil_type == "clay" else 0.6
            case.put("friction_coefficient", usual, USUAL_FRICTION(), [(soil, "soil_type")], stand_in=True)
        if soil.soil_type == "clay":
            case.take(soil, cohesion_pa="undrained_shear_strength_pa")
    if line.field and method == STATIC:
        case.take(line.field, "coefficient_set")
    if line.field and method in METHODS:
        _add_factor(case, line, line.field)
    return case


def _has_only_mild_storms(field: Any) -> bool:
    """A design storm with no return period is taken at its word."""
    storms = field.design_storms.all()
    return bool(storms) and all((each.return_period_years or OPERATION_YEARS) < OPERATION_YEARS for each in storms)


def _pipe_and_soil(line: Pipeline, stretch: Stretch) -> Case:
    case, section, soil = Case(governing_method(line)), stretch.section, stretch.section.soil
    case.need(section, "outer_diameter_m", "wall_thickness_m", "coatings", "concrete_thickness_m", "water_depth_m")
    case.take(section, "steel_density_kg_m3", "joint_length_m", "field_joint_density_kg_m3")
    (case.need if section.concrete_thickness_m else case.take)(section, "concrete_density_kg_m3")
    case.take(section, "cutback_m")
    _add_as_found(case, stretch)
    if soil is None:
        case.lack(section, "soil")
    else:
        case.need(soil, "soil_type")
        case.take(soil, "friction_coefficient")
        if soil.soil_type == "clay":
            case.need(soil, "undrained_shear_strength_pa")
            case.take(soil, "soil_unit_weight_n_m3")
        elif soil.soil_type == "sand":
            case.take(soil, "submerged_unit_weight_n_m3")
    if line.field:
        case.take(line.field, "water_density_kg_m3", "minimum_specific_gravity")
    return case


def _add_as_found(case: Case, stretch: Stretch) -> None:
    section, reading, loss = stretch.section, stretch.wall_reading, stretch.concrete_loss
    # Taking the concrete as continuous overstates the weight.
    if section.concrete_thickness_m and section.cutback_m is None:
        case.lack(section, "cutback_m", runnable=True)
    if reading and reading.wall_thickness_m < (section.wall_thickness_m or 0):
        case.put("wall_thickness_m", reading.wall_thickness_m, THINNEST(), [(reading, "wall_thickness_m")])
    if loss:
        left, uses = section.concrete_thickness_m * (1 - loss.loss_ratio), (section, "concrete_thickness_m")
        case.put("concrete_thickness_m", left, CONCRETE_LEFT(), [uses, (loss, "loss_ratio")])
    if stretch.growth:
        case.need(stretch.growth, growth_thickness_m="thickness_m")
    repairs: list[Any] = stretch.mattresses
    if repairs:
        added = sum(
            mats.mattress_count * mats.mattress_weight_n / (mats.kp_end_m - mats.kp_start_m) for mats in repairs
        )
        columns = ("mattress_count", "mattress_weight_n")
        case.put("added_weight_n_m", added, SPREAD(), [(mats, column) for mats in repairs for column in columns])


def _add_embedment(case: Case, cover: Cover) -> None:
    if cover.embedment_m is None:
        return
    values = case.values
    layers = sum(coating["thickness_m"] for coating in values.get("coatings", ())) + values.get("growth_thickness_m", 0)
    diameter = values.get("outer_diameter_m", 0) + 2 * (layers + values.get("concrete_thickness_m", 0))
    counted = min(cover.embedment_m, CREDITED_RATIO * diameter)
    basis = CREDITED(embedment_m=cover.embedment_m) if counted < cover.embedment_m else None
    case.put("embedment_m", counted, basis, [(cover.record, "embedment_m")] if cover.record else [])


def _add_flow(case: Case, storm: StormAtDepth, legs: Sequence[Leg]) -> None:
    storm.need(case, "current_speed_m_s")
    if not storm.take(case, "current_reference_height_m"):
        case.put("current_law", "power", POWER_LAW())
    for flow in ("wave", "current"):
        heading = storm.value(column := f"{flow}_heading_deg")
        if heading is None or not legs:
            case.put(f"{flow}_angle_deg", 90.0, SQUARE_ON(), stand_in=True)
        else:
            angles = [leg.angle_to(heading) for leg in legs]
            uses = [*storm.uses(column), *legs[angles.index(max(angles))].uses]
            case.put(f"{flow}_angle_deg", max(angles), FROM_HEADINGS(), uses)


def _add_regular_wave(case: Case, storm: StormAtDepth) -> None:
    height, period = storm.value(column := "significant_wave_height_m"), storm.value("peak_period_s")
    if storm.value("wave_height_m") is None and height is not None:
        case.put("wave_height_m", 1.86 * height, HIGHEST_WAVE(), storm.uses(column))
    else:
        storm.need(case, "wave_height_m")
    if period is None:
        storm.need(case, "peak_period_s")
    else:
        case.put("wave_period_s", period, AT_PEAK_PERIOD(), storm.uses("peak_period_s"))


def _add_factor(case: Case, line: Pipeline, field: Any) -> None:
    """The table's row, else the DNV class, else the Field's own factor, which is for the governing method alone."""
    table = [row for row in field.stability_factors.all() if row.stability_method == case.method]
    row = next((r for r in table if (r.product, r.consequence_class) == (line.product, line.consequence_class)), None)
    by_class = case.method == ABSOLUTE and bool(field.storm_region)
    keys = ["product"] * bool(table) + ["consequence_class"] * bool(table or by_class)
    if row:
        uses = [(row, "required_safety_factor"), *((line, key) for key in keys)]
        case.put("required_safety_factor", row.required_safety_factor, uses=uses)
    elif unknown := [key for key in keys if not getattr(line, key)]:
        _lack_factor(case, line, unknown)
    elif by_class:
        case.need(field, "storm_region")
        safety_class = SAFETY_CLASSES[line.consequence_class]
        case.put("safety_class", safety_class, FROM_CONSEQUENCE(), [(line, "consequence_class")])
    elif field.required_safety_factor and case.method == governing_method(line):
        case.need(field, "required_safety_factor")
    elif table or case.method == ABSOLUTE:
        _lack_factor(case, field, ["stability_factors" if table else "storm_region"])


def _lack_factor(case: Case, record: Any, columns: list[str]) -> None:
    case.put("required_safety_factor", 1.0, UNIT_FACTOR(), stand_in=True)
    for column in columns:
        case.lack(record, column, runnable=True)
