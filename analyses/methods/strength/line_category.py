"""Ranks a line by the consequence of its failure (Arévalo Loor 2004, §1.5 and Appendix A)."""

from typing import Literal

from pydantic import Field

from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import Notice, _
from analyses.methods.schema import Number, Schema
from analyses.methods.working import Step, Working

# The volume that equals a thousand barrels of heavy crude.
UNIT_M3 = {"gas": 168_541.5, "light_crude": 125.11, "heavy_crude": 158.987}
# Where the upper level starts, and where the table ends.
PRODUCTION_LIMITS = {"G": (100, 300), "C": (600, 1100)}
CATEGORIES = {
    "G2": {"A": "moderate", "B": "very_high"},
    "G1": {"A": "high", "B": "very_high"},
    "C2": {"A": "moderate", "B": "high"},
    "C1": {"A": "high", "B": "very_high"},
}
DESIGN_FACTORS = {
    "G": {"very_high": 0.60, "high": 0.75, "moderate": 0.77},
    "C": {"very_high": 0.64, "high": 0.67, "moderate": 0.71},
}

BEYOND_TABLE = Notice(
    "category_beyond_table",
    _("The table ends at an equivalent production of {limit}. Its top level is kept."),
    outside_validity=True,
)


class Inputs(Schema):
    fluid: Literal["gas", "light_crude", "heavy_crude"] = Field(title=_("Fluid"))
    flow_rate_m3_s: Number = Field(ge=0, le=1e6, title=_("Flow rate"))
    zone: Literal["A", "B"] = Field(title=_("Zone"))


def compute(case: Inputs) -> Result:
    family = "G" if case.fluid == "gas" else "C"
    upper, end = PRODUCTION_LIMITS[family]
    # Rounded, so that a flow converted from exactly 600 000 barrels a day is not ranked just below it.
    production = round(case.flow_rate_m3_s * 86_400 / UNIT_M3[case.fluid], 9)
    level = family + ("2" if production < upper else "1")
    category = CATEGORIES[level][case.zone]
    outputs = {
        "equivalent_production": production,
        "production_level": level,
        "category": category,
        "design_factor": DESIGN_FACTORS[family][category],
        "within_range": production <= end,
    }
    return Result(outputs, {"unit_m3": UNIT_M3[case.fluid]}, [BEYOND_TABLE(limit=end)] if production > end else [])


WORKING = Working(
    title=_("Category of a line"),
    source=_("Arévalo Loor 2004, §1.5 and Appendix A"),
    limits=(_("Up to 300 (gas) or 1100 (liquid) thousand barrels of heavy crude equivalent a day."),),
    unchecked=(
        _("The scheme is taken to be PEMEX's NRF-013; the factors are the thesis's, not compared with that standard."),
        _("Counting refined fuels as light crude is this project's own rule."),
    ),
    symbols={"Q": "flow_rate_m3_s", "V": "unit_m3"},
    steps=(Step(_("Equivalent production"), "P", "86400·{Q}/{V}", "equivalent_production"),),
    results={"production_level": _("Production level"), "category": _("Category"), "design_factor": _("Design factor")},
    choices={
        "gas": _("Gas"),
        "light_crude": _("Light crude"),
        "heavy_crude": _("Heavy crude"),
        "A": _("A: on the seabed"),
        "B": _("B: riser, loop, header or branch"),
        "moderate": _("Moderate"),
        "high": _("High"),
        "very_high": _("Very high"),
    },
)

METHOD = Method("line_category", 1, Inputs, case_by_case(compute), WORKING)
