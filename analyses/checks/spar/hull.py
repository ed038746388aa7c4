"""A Spar's hull and weights as found, as the inputs that its methods share."""

from itertools import pairwise
from typing import Any

from analyses.case import Case
from analyses.checking import Facts
from analyses.checks.spar.chaining import SURVEY, carry, earlier, wait_for
from analyses.checks.spar.places import Places
from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Notice, _
from assets.models import Compartment, Finding

# Below this share of the whole mass, an item's own radius of gyration makes no difference.
SMALL_ITEM = 0.02

AS_A_FORCE = Notice("spar_as_a_force", _("The weight of a hanging load"))
THICKEST = Notice("spar_thickest_growth", _("The thickest growth found at each level"))
WHOLE_HULL = Notice("spar_growth_everywhere", _("Growth of unknown extent is taken to cover the hull"))
UNEXPLAINED = Notice(
    "spar_unexplained_level", _("An unexplained gain is put on deck, and a loss is taken from the keel")
)


def hull_case(method: str, facts: Facts, places: Places, surveyed: bool = True) -> Case:
    """With `surveyed`, the mass that the last draft survey left unexplained is aboard."""
    spar, case = facts.asset, Case(method)
    if not spar.hull_sections.all():
        case.lack(spar, "hull_sections")
    shape = ("top_diameter_m", "drag_width_m")
    case.rows("hull_sections", spar.hull_sections.all(), ("length_m", "diameter_m", "well_side_m"), shape)
    case.rows("heave_plates", spar.heave_plates.all(), ("z_m", "added_mass_kg"))
    case.take(spar, "inertia_coefficient", "damping_ratio")
    if spar.field:
        case.take(spar.field, "water_density_kg_m3")
    _ledger(case, facts)
    _weight_changes(case, facts)
    _growth(case, facts, places)
    for compartment, findings in places.flooded.items():
        flood(case, compartment, findings)
    places.flag_strays(case, "flooded_compartment")
    if surveyed and (survey := earlier(facts, SURVEY)):
        _unexplained(case, spar, survey)
    return case


def hull_findings(facts: Facts, places: Places) -> list[Finding]:
    flooded = (finding for findings in places.flooded.values() for finding in findings)
    return [*facts.found.standing("weight_change"), *places.hull_growth, *flooded]


def flood(case: Case, compartment: Compartment, findings: Any = ()) -> None:
    at = f"flooded_compartments.{case.count('flooded_compartments')}"
    case.need(compartment, "bottom_z_m", "top_z_m", "plan_area_m2", at=at)
    case.want(compartment, "x_m", "y_m", at=at)
    case.take(compartment, "permeability", at=at)
    if findings and compartment.plan_area_m2:
        uses = [(compartment, "plan_area_m2"), *((finding, "location") for finding in findings)]
        case.put(f"{at}.plan_area_m2", compartment.plan_area_m2, uses=uses)


def _ledger(case: Case, facts: Facts) -> None:
    spar = facts.asset
    for weight in spar.weights.all():
        facts.note_dates(weight.installed_on, weight.removed_on)
    aboard = [weight for weight in spar.weights.all() if weight.aboard_on(facts.day)]
    masses = [weight for weight in aboard if not weight.is_hung]
    if not masses:
        case.lack(spar, "weights")
    total_kg = sum(weight.mass_kg or 0 for weight in masses)
    for index, weight in enumerate(masses):
        at = f"masses.{index}"
        case.need(weight, "name", "mass_kg", "z_m", at=at)
        case.want(weight, "x_m", "y_m", at=at)
        (case.take if (weight.mass_kg or 0) < SMALL_ITEM * total_kg else case.want)(
            weight, "radius_of_gyration_m", at=at
        )
    for index, load in enumerate(weight for weight in aboard if weight.is_hung):
        at = f"vertical_loads.{index}"
        case.need(load, "z_m", at=at, force_n="mass_kg")
        if load.mass_kg is not None:
            case.put(f"{at}.force_n", load.mass_kg * GRAVITY_M_S2, AS_A_FORCE(), [(load, "mass_kg")])


def _next_mass(case: Case, mass_kg: float) -> str:
    key = "masses" if mass_kg >= 0 else "removed_masses"
    return f"{key}.{case.count(key)}"


def _weight_changes(case: Case, facts: Facts) -> None:
    for finding in facts.found.standing("weight_change"):
        at = _next_mass(case, finding.mass_kg or 0)
        case.take(finding, at=at, name="location")
        case.need(finding, "mass_kg", "z_m", at=at)
        case.want(finding, "x_m", "y_m", at=at)
        if finding.mass_kg:
            case.put(f"{at}.mass_kg", abs(finding.mass_kg), uses=[(finding, "mass_kg")])


def _unexplained(case: Case, spar: Any, survey: Any) -> None:
    mass_kg = survey.outputs.get("unexplained_mass_kg")
    if mass_kg is None or spar.deck_z_m is None:
        case.gaps += [gap for gap in survey.gaps if gap not in case.gaps]
        if spar.deck_z_m is None:
            case.lack(spar, "deck_z_m")
        wait_for(case, SURVEY)
        return
    at = _next_mass(case, mass_kg)
    carry(case, f"{at}.mass_kg", abs(mass_kg), survey)
    case.put(f"{at}.z_m", spar.deck_z_m if mass_kg >= 0 else 0.0, UNEXPLAINED(), [(spar, "deck_z_m")], stand_in=True)


def _growth(case: Case, facts: Facts, places: Places) -> None:
    length_m = sum(section.length_m or 0 for section in facts.asset.hull_sections.all())
    bands = []
    for piece in facts.found.pieces("marine_growth"):
        finding = piece.finding
        if finding not in places.hull_growth:
            continue
        if finding.thickness_m is None:
            case.lack(finding, "thickness_m", runnable=True)
        elif finding.z_m is None or not finding.length_m:
            bands.append((0.0, length_m, finding, False))
        else:
            bands.append((max(piece.start_m, 0.0), min(piece.end_m, length_m), finding, True))
            if piece.end_m <= 0 or piece.start_m >= length_m:
                case.lack(finding, "z_m", runnable=True)

    # Readings overlap, and the method would lay one band on another.
    levels = sorted({level for band in bands if band[0] < band[1] for level in band[:2]})
    merged: list[list[Any]] = []
    for bottom_m, top_m in pairwise(levels):
        if over := [band for band in bands if band[0] <= bottom_m and top_m <= band[1]]:
            _bottom, _top, finding, placed = max(over, key=lambda band: band[2].thickness_m)
            if merged and merged[-1][1:3] == [bottom_m, finding]:
                merged[-1][1] = top_m
            else:
                merged.append([bottom_m, top_m, finding, placed])
    for index, (bottom_m, top_m, finding, placed) in enumerate(merged):
        at, basis = f"marine_growth.{index}", THICKEST() if placed else WHOLE_HULL()
        for key, level in (("bottom_z_m", bottom_m), ("top_z_m", top_m)):
            case.put(f"{at}.{key}", level, basis, [(finding, "z_m")], stand_in=not placed)
        case.need(finding, "thickness_m", at=at)
