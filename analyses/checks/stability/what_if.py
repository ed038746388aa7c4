"""The stability of one stretch with some of its records changed in memory. Nothing is stored."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analyses.assessing import Entry, try_out
from analyses.checking import Facts
from analyses.checks.stability import STABILITY
from analyses.checks.stability.bearings import route_legs
from analyses.checks.stability.cases import CREDITED
from analyses.checks.stability.stretches import Cover, Stretch
from analyses.checks.stability.subjects import subject_of
from analyses.methods.notices import Notice, _
from assets.models import DesignStorm, Field, Repair, Section, Soil

TRIED = Notice("what_if", _("Tried here; not on record"))

# The columns that can be tried, by the record that holds them.
CHANGEABLE: dict[type[Any], tuple[str, ...]] = {
    Section: ("concrete_thickness_m", "concrete_density_kg_m3", "cutback_m", "wall_thickness_m", "water_depth_m"),
    Repair: ("burial_depth_m", "embedment_m", "mattress_count"),
    Field: ("mattress_weight_n", "stability_method", "required_safety_factor"),
    DesignStorm: ("significant_wave_height_m", "wave_height_m", "peak_period_s", "current_speed_m_s"),
    Soil: ("friction_coefficient", "undrained_shear_strength_pa"),
}
FACTOR_GAPS = ("product", "consequence_class", "stability_factors", "storm_region")
# Inputs that have another name than the column they come from.
RENAMED = {
    "wave_period_s": "peak_period_s",
    "cohesion_pa": "undrained_shear_strength_pa",
    "added_weight_n_m": "mattress_count",
}


def what_if(facts: Facts, stretch: Stretch, changes: Mapping[str, Any]) -> Entry:
    """`facts` is spoilt by this. A change to the sea applies to every storm, and mattresses add to those laid."""
    line, section, field = facts.asset, stretch.section, facts.asset.field
    storms = list(field.design_storms.all()) if field else []
    for model, records in ((Section, [section]), (Field, [field]), (DesignStorm, storms), (Soil, [section.soil])):
        for record in filter(None, records):
            vars(record).update({column: changes[column] for column in CHANGEABLE[model] if column in changes})
    if "significant_wave_height_m" in changes and "wave_height_m" not in changes:
        for storm in storms:
            storm.wave_height_m = None
    stretch = replace(
        stretch,
        wall_reading=None if "wall_thickness_m" in changes else stretch.wall_reading,
        concrete_loss=None if "concrete_thickness_m" in changes else stretch.concrete_loss,
    )
    if changes.keys() & {"burial_depth_m", "embedment_m"}:
        stretch.covers = [Cover(changes.get("burial_depth_m", 0.0), changes.get("embedment_m"), None)]
        stretch.extent_assumed = False

    subject = subject_of(line, stretch, route_legs(line))
    laid_n = changes.get("mattress_count", 0) * (
        (field and field.mattress_weight_n) or changes.get("mattress_weight_n", 0)
    )
    for case in (*subject.cases, *subject.if_exposed, *(each.shared for each in subject.situations)):
        if laid_n:
            added = case.values.get("added_weight_n_m", 0) + laid_n / (stretch.end_m - stretch.start_m)
            case.put("added_weight_n_m", added)
        for key in list(case.values):
            if RENAMED.get(key, key) in changes and case.origins[key].get("basis", {}).get("code") != CREDITED.code:
                case.put(key, case.values[key], TRIED())
    if "required_safety_factor" in changes:
        for case in (*subject.cases, *subject.if_exposed):
            case.put("required_safety_factor", changes["required_safety_factor"], TRIED())
            case.gaps = [gap for gap in case.gaps if gap["column"] not in FACTOR_GAPS]
    return try_out(STABILITY, subject, facts)
