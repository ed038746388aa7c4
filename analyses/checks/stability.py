"""On-bottom stability of each section of a pipeline."""

from collections.abc import Iterator

from analyses.case import Case
from analyses.checking import NAMED, STRETCH, Check, Facts, Subject, stretch_key
from analyses.methods.notices import Notice, _
from analyses.storm_at_depth import StormAtDepth, storm_cases
from analyses.verdicts import Verdict
from assets.models import Section
from assets.models.pipeline import CHAINAGE_TOLERANCE_M

METHOD = "stability_spectral"
SEA = ("significant_wave_height_m", "peak_period_s", "water_depth_m", "peak_enhancement")

BURIED = Notice("stability_buried", _("The pipe is buried, so waves and current do not load it."))
ONSHORE = Notice("stability_onshore", _("The section is onshore."))
FROM_HEADINGS = Notice("angle_from_headings", _("The acute angle between the heading and the pipe's bearing"))
SQUARE_ON = Notice("angle_square_on", _("Square to the pipe, the worst angle, for want of a heading or a bearing"))
POWER_LAW = Notice("current_power_law", _("The current is given at a height above the bed"))


def subjects(facts: Facts) -> Iterator[Subject]:
    line = facts.asset
    sections = list(line.sections.all())
    if not sections or sum(each.kp_end_m - each.kp_start_m for each in sections) < (
        (line.length_m or 0) - CHAINAGE_TOLERANCE_M
    ):
        yield Subject.lacking("asset", METHOD, line, "sections")
    for section in sections:
        start, end = section.kp_start_m, section.kp_end_m
        label = [*([NAMED(name=section.name)] if section.name else []), STRETCH(kp_start_m=start, kp_end_m=end)]
        subject = Subject(stretch_key(start, end), label, stretch=(start, end))
        if section.placement == "onshore" or section.burial_depth_m:
            subject.verdict = Verdict.NOT_APPLICABLE.value
            subject.notes = [ONSHORE() if section.placement == "onshore" else BURIED()]
        else:
            subject.cases = list(_cases(facts, section))
        yield subject


def _cases(facts: Facts, section: Section) -> Iterator[Case]:
    base = Case(METHOD)
    base.need(section, "outer_diameter_m", "wall_thickness_m", "coatings", "concrete_thickness_m", "water_depth_m")
    base.take(section, "steel_density_kg_m3", "content_density_kg_m3", "joint_length_m", "field_joint_density_kg_m3")
    if section.concrete_thickness_m:
        base.need(section, "concrete_density_kg_m3", "cutback_m")
    if section.soil is None:
        base.lack(section, "soil")
    else:
        base.need(section.soil, "soil_type", *(["undrained_shear_strength_pa"] * (section.soil.soil_type == "clay")))
        base.take(section.soil, "friction_coefficient", "soil_unit_weight_n_m3", "submerged_unit_weight_n_m3")
    if field := facts.asset.field:
        base.take(field, "water_density_kg_m3", "required_safety_factor", "minimum_specific_gravity")
    for case, storm in storm_cases(base, facts.asset, section.water_depth_m):
        if storm:
            _add_sea(case, storm, section)
        yield case


def _add_sea(case: Case, storm: StormAtDepth, section: Section) -> None:
    storm.need(case, "significant_wave_height_m", "peak_period_s", "current_speed_m_s")
    storm.take(case, "peak_enhancement", "spreading_sd_deg")
    if not storm.take(case, "current_reference_height_m"):
        case.put("current_law", "power", POWER_LAW())
    for flow in ("wave", "current"):
        heading = storm.value(column := f"{flow}_heading_deg")
        if heading is None or section.bearing_deg is None:
            case.put(f"{flow}_angle_deg", 90.0, SQUARE_ON(), stand_in=True)
        else:
            angle = abs((heading - section.bearing_deg + 90) % 180 - 90)
            case.put(f"{flow}_angle_deg", angle, FROM_HEADINGS(), [*storm.uses(column), (section, "bearing_deg")])
    case.beside.append(case.branch(method="wave_kinematics", only=(*SEA, "wave_angle_deg", "spreading_sd_deg")))


CHECKS = (
    Check(
        "stability",
        _("On-bottom stability"),
        ("pipeline",),
        (METHOD, "wave_kinematics"),
        subjects,
        prefetch=("sections__soil", "field__design_storms"),
    ),
)
