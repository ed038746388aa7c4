"""The inputs, limits and dent rules that `metal_loss` and `corrosion_growth` share."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.corrosion.rating import Rating, flow_stress_rule
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import TOO_LARGE, Flag, Number
from analyses.methods.sea.columns import Caution, Column
from analyses.methods.strength import codes, line_pipe
from analyses.methods.strength.line_pipe import LinePipe, Pressure, given
from analyses.methods.strength.stack import Stack

Depth = Annotated[float, Field(strict=True, ge=0, le=1)]
Length = Annotated[float, Field(strict=True, gt=0, le=10_000)]
Code = Literal["b31g_modified", "b31g_original", "effective_area", "dnv_rp_f101_a", "dnv_rp_f101_b"]

DENT_METAL_LOSS_LIMIT = 0.125

THROUGH_WALL = Notice("corrosion_through_wall", _("Expected a depth less than the wall, {wall_thickness_m}."))
NOT_RISING = Notice("corrosion_not_rising", _("Expected a value above the one in the entry before."))
GOUGE = Notice("corrosion_gouge", _("A dent with a gouge, crack or arc burn fails whatever its size."))
BEYOND_FLOW_RULE = Notice(
    "corrosion_flow_stress_range",
    _("This flow stress is meant for a yield strength up to {smys_pa} and a temperature up to {temperature_c}."),
    outside_validity=True,
)
BEYOND_X80 = Notice("corrosion_grade_range", _("DNV-RP-F101 is not meant for grades above X80."), outside_validity=True)


class CorrodedPipe(LinePipe):
    """`wall_thickness_m` is the sound wall around the defect: no allowance or tolerance comes off it."""

    code: Code = Field("b31g_modified", title=_("Assessment code"))
    operating_pressure_pa: Pressure = Field(title=_("Operating pressure"))
    flow_stress_rule: Literal["smys_x_1_1", "smys_plus_69", "mean"] | None = Field(None, title=_("Flow stress rule"))
    safety_class: Literal["low", "medium", "high", "very_high"] = Field(  # type: ignore[assignment]
        "medium", title=_("Safety class")
    )
    sizing: Literal["relative", "absolute"] = Field("relative", title=_("Sizing of the tool"))
    depth_ratio_sd: Number = Field(0.08, ge=0, le=0.16, title=_("Standard deviation of depth over wall"))
    depth_limit: Number | None = Field(None, gt=0, le=0.85, title=_("Greatest depth over wall allowed"))
    axial_stress_pa: Number | None = Field(None, ge=-1e10, le=1e10, title=_("Axial stress"))
    defect_width_m: Number | None = Field(None, ge=0, title=_("Defect width"))
    dent_depth_m: Number | None = Field(None, ge=0, le=10, title=_("Dent depth"))
    dent_on_weld: Flag = Field(False, title=_("Dent on a weld"))
    dent_has_gouge: Flag = Field(False, title=_("Dent with a gouge or crack"))

    def check(self) -> None:
        self.require("wall_thickness_m")
        super().check()
        if self.code.startswith("dnv"):
            self.require("smts_pa")
            codes.check_temperature(self)
        else:
            self.require("smys_pa", *(["smts_pa"] if self.flow_stress_rule == "mean" else []))
        if not self.code.startswith("dnv") and (self.depth_limit or 0) > 0.80:
            raise Refusal("depth_limit", TOO_LARGE(limit=0.80))
        if (self.defect_width_m or 0) > math.pi * self.outer_diameter_m:
            raise Refusal("defect_width_m", TOO_LARGE(limit=math.pi * self.outer_diameter_m))

    def check_depths(self, name: str) -> None:
        for index, entry in enumerate(getattr(self, name)):
            self.check_depth(entry.depth_m, f"{name}.{index}.depth_m")

    def check_depth(self, depth_m: float, path: str) -> None:
        if self.wall_thickness_m and depth_m >= self.wall_thickness_m:
            raise Refusal(path, THROUGH_WALL(wall_thickness_m=self.wall_thickness_m))

    def check_rising(self, name: str, key: str) -> None:
        values = [getattr(entry, key) for entry in getattr(self, name)]
        for index in range(1, len(values)):
            if values[index] <= values[index - 1]:
                raise Refusal(f"{name}.{index}.{key}", NOT_RISING())

    def check_single_defect(self) -> None:
        if self.code == "dnv_rp_f101_a" and (self.axial_stress_pa or 0) < 0:
            self.require("defect_width_m")

    def used(self) -> set[str]:
        by_code = {"dnv_rp_f101_a": line_pipe.DNV_STEEL | {"incidental_ratio"}, "dnv_rp_f101_b": {"material_factor"}}
        return line_pipe.HEADS | {"temperature_c"} | by_code.get(self.code, set())

    def unused(self) -> set[str]:
        idle = set() if self.code == "dnv_rp_f101_a" else {"sizing", "depth_ratio_sd"}
        return super().unused() | idle | ({"dent_on_weld", "dent_has_gouge"} if self.dent_depth_m is None else set())


def dent_checks(case: Stack, depth_ratio: Column) -> dict[str, Column]:
    if case.dent_depth_m is None:
        return {}
    dent = case.dent_depth_m / case.outer_diameter_m / np.where(case.dent_on_weld, 0.02, 0.06)
    return {"dent": np.round(dent, 12), "dent_metal_loss": np.round(depth_ratio / DENT_METAL_LOSS_LIMIT, 12)}


def cautions(case: Stack, single: bool = True) -> list[Caution]:
    found = [Caution(GOUGE, np.array(case.dent_has_gouge))]
    if case.axial_stress_pa is not None and not (single and case.code == "dnv_rp_f101_a"):
        found.append(Caution(codes.LOAD_NOT_CHECKED, case.axial_stress_pa < 0, {"name": np.array("axial_stress_pa")}))
    if case.code.startswith("dnv"):
        # X80 is 555 MPa in yield and 625 MPa in tension.
        found.append(Caution(BEYOND_X80, case.smts_pa > 626e6 if case.smys_pa is None else case.smys_pa > 556e6))
    elif flow_stress_rule(case) != "mean":
        limits = {"smys_pa": np.array(483e6), "temperature_c": np.array(120.0)}
        found.append(Caution(BEYOND_FLOW_RULE, (case.smys_pa > 483e6) | (case.temperature_c > 120), limits))
    else:
        found.append(codes.cold_strength_caution(case))
    return found


def working_values(case: Stack, rating: Rating, depth_ratio: Column, length_m: Column) -> dict[str, Any]:
    """The intermediate values of the governing defect."""
    share, flatness = rating.shape(length_m)
    values = {
        **line_pipe.pressure_values(case),
        "dnv": rating.dnv,
        "strength_pa": rating.strength_pa,
        "intact_pressure_pa": rating.intact_pressure_pa,
        "length_parameter": rating.length_parameter(length_m),
        "area_ratio": share * depth_ratio,
        "inverse_bulging_factor": flatness,
        "depth_limit": rating.depth_limit,
    }
    if case.code == "dnv_rp_f101_a":
        factors = {"model_factor": rating.usage_factor, "depth_factor": rating.depth_factor}
        return values | factors | {"depth_margin": rating.depth_margin} | rating.partial_factors(depth_ratio, length_m)
    return values | {"design_factor": given(case.design_factor, 0.72)}
