"""How a section's records become the inputs that the strength, span and corrosion checks share."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from analyses.case import Case
from analyses.checking import Facts, stretch_label
from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Note, Notice, _
from analyses.methods.strength.line_pipe import steel_area
from assets.models import Finding
from assets.models.pipeline import CHAINAGE_TOLERANCE_M

THERMAL_EXPANSION_PER_K = 1.17e-5
LEAST_WARMING_K = 10.0
COLD_SEA_C, WARM_SEA_C = 4.0, 30.0

NEW = Notice("strength_new_wall", _("New wall"))
CORRODED = Notice("strength_end_of_life", _("End of life"))
AS_MEASURED = Notice("strength_measured_wall", _("Wall as measured"))
BEYOND_ALLOWANCE = Notice(
    "strength_beyond_allowance", _("The loss at the thinnest reading, which exceeds the allowance")
)
EMPTY = Notice("strength_empty", _("Empty"))
OPERATING = Notice("strength_operation", _("Operation"))
HYDROTEST = Notice("strength_hydrotest", _("Hydrotest"))
USUAL_CODE = Notice("strength_usual_code", _("The usual code for the product, as none is chosen"))
HIGHEST_CLASS = Notice("strength_highest_class", _("The highest class, as none is chosen"))
WITH_CONCRETE = Notice("strength_with_concrete", _("The coatings, then the concrete"))
FULL_OF_WATER = Notice("strength_full_of_water", _("Full of water"))
NO_HEADS = Notice("strength_no_heads", _("No sea pressure is counted against a burst"))
RESTRAINED = Notice(
    "strength_restrained",
    _("Fully restrained pipe, {warming_k} warmer than at {temperature_c}, and under its pressure"),
)
CHILLED = Notice("strength_chilled", _("Colder than when laid"))
STRETCHED = Notice(
    "strength_stretched",
    _("Fully restrained pipe, {cooling_k} colder than at {temperature_c}, and under its pressure"),
)


def section_label(section: Any) -> list[Note]:
    return stretch_label(section, section.kp_start_m, section.kp_end_m)


def lacks_sections(sections: Sequence[Any], length_m: float) -> bool:
    """Whether some of a line of this length is in no section."""
    covered_m = sum(each.kp_end_m - each.kp_start_m for each in sections)
    has_gap = any(after.kp_start_m > before.kp_end_m + CHAINAGE_TOLERANCE_M for before, after in pairwise(sections))
    return not sections or has_gap or covered_m < length_m - CHAINAGE_TOLERANCE_M


def is_offshore(section: Any) -> bool:
    return section.placement != "onshore"


def carries_gas(asset: Any) -> bool:
    return asset.product in ("gas", "oil_and_gas")


def design_code(line: Any) -> str:
    return line.design_code or ("asme_b31_8" if carries_gas(line) else "asme_b31_4")


def add_code(case: Case, line: Any, section: Any) -> None:
    """The line's code for internal pressure, and what that code asks of the steel."""
    code = design_code(line)
    if line.design_code:
        case.take(line, code="design_code")
    else:
        case.put("code", code, USUAL_CODE(), stand_in=True)
    if code == "dnv_st_f101":
        add_safety_class(case, line)
    else:
        case.take(section, "joint_factor")
    if code in ("api_rp_1111", "dnv_st_f101") or (code == "arevalo" and case.method == "pressure_limits"):
        case.need(section, "smts_pa")
    if code.startswith("asme") or (code == "arevalo" and case.method == "wall_thickness"):
        case.take(section, "design_factor")


def add_safety_class(case: Case, line: Any) -> None:
    if line.safety_class:
        case.take(line, "safety_class")
    else:
        case.put("safety_class", "high", HIGHEST_CLASS(), stand_in=True)


def steel_case(method: str, line: Any, section: Any) -> Case:
    case = Case(method)
    case.need(section, "outer_diameter_m", "wall_thickness_m", "smys_pa")
    (case.want if line.design_code == "dnv_st_f101" else case.take)(section, "mill_tolerance")
    return case


def thinnest_readings(facts: Facts) -> dict[Any, Finding]:
    """By section: a lone reading, or the sound wall around a defect. A grid maps only one patch of corrosion."""
    thickest_m = max((section.wall_thickness_m or 0 for section in facts.asset.sections.all()), default=0)
    found = facts.found.standing("wall_reading", "metal_loss", "dent")
    thin = [each for each in found if each.arc_m is None and (each.wall_thickness_m or math.inf) < thickest_m]
    thin.sort(key=lambda each: -each.wall_thickness_m)
    return {facts.asset.section_at(each.kp_m): each for each in thin if each.kp_m is not None}


def at_end_of_life(case: Case, section: Any, thinnest: Finding | None, *label: Note) -> Case:
    """With the whole allowance gone, or at the thinnest reading if that is thinner still."""
    lost_m = 0.0
    if thinnest and section.wall_thickness_m:
        lost_m = section.wall_thickness_m * (1 - (section.mill_tolerance or 0)) - thinnest.wall_thickness_m
    worn = lost_m > (section.corrosion_allowance_m or 0) + 1e-9
    corroded = case.branch(*label, AS_MEASURED() if worn else CORRODED())
    corroded.want(section, "corrosion_allowance_m")
    if thinnest and worn:
        corroded.put("corrosion_allowance_m", lost_m, BEYOND_ALLOWANCE(), [(thinnest, "wall_thickness_m")])
    return corroded


def add_operating_pressure(case: Case, facts: Facts, pipe: Any, runnable: bool = False) -> float | None:
    """The latest dated rating, or else the pipe's own."""
    changes = [each for each in facts.asset.service_changes.all() if each.effective_on <= facts.day]
    record = next((each for each in reversed(changes) if each.operating_pressure_pa is not None), pipe)
    (case.want if runnable else case.need)(record, "operating_pressure_pa")
    return record.operating_pressure_pa


def raise_to_rating(case: Case, facts: Facts, section: Any) -> None:
    """The operating pressure takes the place of a lower design pressure."""
    rating = Case(case.method)
    if (add_operating_pressure(rating, facts, section) or 0) > (section.design_pressure_pa or 0):
        (record,) = rating.records.values()
        case.take(record, design_pressure_pa="operating_pressure_pa")


def _has_heads(section: Any) -> bool:
    return bool(section.water_depth_m) and is_offshore(section) and section.content_density_kg_m3 is not None


def add_sea_density(case: Case, asset: Any) -> None:
    if asset.field:
        case.take(asset.field, "water_density_kg_m3")


def add_heads(case: Case, asset: Any, pipe: Any) -> None:
    """The sea helps against a burst only where the contents' own head is known too."""
    if asset.kind == "pipeline" and _has_heads(pipe):
        case.take(pipe, "water_depth_m", "content_density_kg_m3")
        add_sea_density(case, asset)
    else:
        case.put("water_depth_m", 0.0, NO_HEADS(), stand_in=True)


def add_weights(case: Case, asset: Any, section: Any) -> None:
    """All but the contents. Concrete counts as the outermost coating."""
    columns = ["coatings", "concrete_thickness_m", *["concrete_density_kg_m3"] * bool(section.concrete_thickness_m)]
    for column in columns:
        if getattr(section, column) is None:
            case.lack(section, column)
    concrete = {"thickness_m": section.concrete_thickness_m, "density_kg_m3": section.concrete_density_kg_m3}
    layers = [*(section.coatings or ()), *([concrete] if all(concrete.values()) else [])]
    case.put("coatings", layers, WITH_CONCRETE() if layers else None, [(section, column) for column in columns])
    case.take(section, "steel_density_kg_m3", "youngs_modulus_pa")
    add_sea_density(case, asset)


def _laid_at(section: Any, unknown_c: float) -> float:
    return unknown_c if section.installation_temperature_c is None else section.installation_temperature_c


def runs_cold(section: Any) -> bool:
    """Whether the contents shrink the pipe, so that its restraint pulls on it."""
    worked_out = section.effective_tension_n is None and section.temperature_c is not None
    return worked_out and section.temperature_c < _laid_at(section, COLD_SEA_C)


def add_restraint(case: Case, section: Any, key: str, pressure_pa: float | None, cold: bool = False) -> None:
    """`axial_stress_pa` or `effective_tension_n` of a pipe that cannot lengthen. With no pressure it is empty."""
    operating = pressure_pa is not None
    if operating and section.temperature_c is None:
        case.lack(section, "temperature_c", runnable=True)
    if not case.runnable:
        return
    diameter, wall = section.outer_diameter_m, section.wall_thickness_m - case.values.get("corrosion_allowance_m", 0)
    area, bore_area = steel_area(diameter, wall), math.pi / 4 * (diameter - 2 * wall) ** 2
    # The sea that is counted against the hoop stress also squeezes the pipe lengthwise.
    head = GRAVITY_M_S2 * section.water_depth_m if operating and _has_heads(section) else 0.0
    pressure = (pressure_pa or 0.0) + head * (section.content_density_kg_m3 or 0)
    squeeze_n = head * case.values.get("water_density_kg_m3", 1025.0) * (area + bore_area)
    if operating and section.effective_tension_n is not None:
        in_wall = (section.effective_tension_n + pressure * bore_area - squeeze_n) / area
        value = in_wall if key == "axial_stress_pa" else section.effective_tension_n
        case.put(key, float(value), uses=[(section, "effective_tension_n")])
        return
    laid_c = _laid_at(section, WARM_SEA_C if cold else COLD_SEA_C)
    warming = section.temperature_c - laid_c if operating and section.temperature_c is not None else 0.0
    if cold:
        basis = STRETCHED(cooling_k=-warming, temperature_c=laid_c)
    else:
        warming = max(warming, LEAST_WARMING_K)
        basis = RESTRAINED(warming_k=warming, temperature_c=laid_c)
    thermal = (section.youngs_modulus_pa or 207e9) * THERMAL_EXPANSION_PER_K * warming
    poisson = 0.3 if section.poisson_ratio is None else section.poisson_ratio
    if key == "axial_stress_pa":
        value = poisson * pressure * diameter / (2 * wall) - thermal - squeeze_n / area
    else:
        value = -(1 - 2 * poisson) * pressure * bore_area - thermal * area
    uses = [(section, "temperature_c"), (section, "installation_temperature_c")] if operating else []
    case.put(key, float(value), basis, uses, stand_in=True)
