"""Whether a driven anchor pile holds its line: capacity, deflection and stress. z is depth below the mudline."""

import math
from itertools import accumulate
from typing import Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import Method, Result, case_by_case, judged, ratio
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import Flag, NonNegative, Positive, Schema, check_wall
from analyses.methods.spar.anchor_pile_working import WORKING
from analyses.methods.spar.numerics import Array, bisect
from analyses.methods.spar.pile_soil import Ground, SoilLayer
from analyses.methods.spar.pile_springs import Bending, Mesh, bend, pull

# On the axial and the lateral capacity.
SAFETY_FACTORS = {"intact": (2.0, 1.6), "damaged": (1.5, 1.2)}
LEAST_SLENDERNESS = 6

PADEYE_BELOW_TIP = Notice("spar_padeye_below_tip", _("Expected a padeye no deeper than the tip, at {length_m}."))
SOIL_TOO_SHALLOW = Notice("spar_soil_too_shallow", _("The soil ends at {depth_m}, above the pile's tip at {length_m}."))
STUBBY = Notice(
    "spar_stubby_pile",
    _("The pile is only {slenderness} diameters long. The method is meant for slender piles, not for caissons."),
    outside_validity=True,
)
PLOUGHS = Notice("spar_pile_ploughs", _("The soil cannot hold the pile sideways: its deflection does not settle."))
PULLS_OUT = Notice("spar_pile_pulls_out", _("The pile pulls out of the soil."))
STRESS_NOT_CHECKED = Notice(
    "spar_pile_stress_not_checked", _("The stress is not checked: it needs the yield strength.")
)


class AnchorPile(Schema):
    outer_diameter_m: Positive = Field(le=50, title=_("Outside diameter"))
    wall_thickness_m: Positive = Field(title=_("Wall thickness"))
    length_m: Positive = Field(le=500, title=_("Pile length"))
    padeye_depth_m: NonNegative = Field(0.0, title=_("Padeye depth"))
    youngs_modulus_pa: Positive = Field(2.1e11, title=_("Young's modulus"))
    smys_pa: Positive | None = Field(None, title=_("Yield strength"))
    soil_layers: list[SoilLayer] = Field(min_length=1, max_length=200, title=_("Soil layers"))
    horizontal_load_n: NonNegative = Field(title=_("Horizontal load at the mudline"))
    vertical_load_n: NonNegative = Field(title=_("Upward load at the mudline"))
    chain_diameter_m: Positive | None = Field(None, le=2, title=_("Diameter of the buried chain"))
    cyclic: Flag = Field(False, title=_("Cyclic loading"))
    condition: Literal["intact", "damaged"] = Field("intact", title=_("State of the mooring"))
    axial_safety_factor: Positive | None = Field(None, title=_("Safety factor in pull-out"))
    lateral_safety_factor: Positive | None = Field(None, title=_("Lateral safety factor"))
    stress_limit_ratio: Positive = Field(0.8, le=1, title=_("Allowable share of the yield strength"))
    displacement_limit_ratio: Positive = Field(0.11, title=_("Allowable deflection over diameter"))

    def check(self) -> None:
        super().check()
        check_wall(self.outer_diameter_m, self.wall_thickness_m)
        if self.padeye_depth_m > self.length_m:
            raise Refusal("padeye_depth_m", PADEYE_BELOW_TIP(length_m=self.length_m))
        if (depth_m := sum(layer.thickness_m for layer in self.soil_layers)) < self.length_m - 1e-6:
            raise Refusal("soil_layers", SOIL_TOO_SHALLOW(depth_m=depth_m, length_m=self.length_m))


class _Pile:
    def __init__(self, case: AnchorPile) -> None:
        self.case = case
        outer = case.outer_diameter_m
        self.inner_m = outer - 2 * case.wall_thickness_m
        self.area_m2 = math.pi * (outer**2 - self.inner_m**2) / 4
        self.inertia_m4 = math.pi * (outer**4 - self.inner_m**4) / 64
        boundaries = accumulate(layer.thickness_m for layer in case.soil_layers)
        self.mesh = Mesh.of(case.length_m, case.padeye_depth_m, boundaries)
        self.ground = self._ground(self.mesh.z_m)

    def _ground(self, z_m: Array) -> Ground:
        return Ground(self.case.soil_layers, z_m, self.case.outer_diameter_m, self.case.cyclic)

    def padeye_loads_n(self) -> tuple[float, float]:
        """H and V, after the soil has turned the buried chain upwards."""
        case = self.case
        h, v = case.horizontal_load_n, case.vertical_load_n
        if case.chain_diameter_m is None or not (h or v):
            return h, v
        strength = self.mesh.running_integral(self.ground.shear_strength_pa)[self.mesh.padeye]
        bearing, start = 2.5 * case.chain_diameter_m * 7.6 * strength, math.atan2(v, h)

        def tension(angle: float) -> float:
            return math.hypot(h, v) * math.exp(-0.4 * (angle - start))

        angle = bisect(lambda angle: tension(angle) * (angle**2 - start**2) / 2 - bearing, start, math.pi / 2)
        return tension(angle) * math.cos(angle), tension(angle) * math.sin(angle)

    def axial_capacities(self) -> dict[str, Any]:
        d = self.case.outer_diameter_m
        shaft = math.pi * d * float(self.mesh.weight_m @ self.ground.friction_pa)
        tip = self._ground(np.array([self.case.length_m]))
        end = compression = None
        if tip.is_clay[0]:
            pressure = 9 * float(tip.shear_strength_pa[0])
            end = pressure * math.pi * d**2 / 4
            compression = shaft + min(end, pressure * self.area_m2 + shaft * self.inner_m / d)
        return {"axial_capacity_n": shaft, "end_bearing_n": end, "compression_capacity_n": compression}

    def lateral_capacity_n(self) -> float:
        """Of a rigid pile that turns about the depth at which the soil's moments about the padeye cancel."""
        mesh, resistance = self.mesh, self.ground.resistance_n_m
        force = mesh.running_integral(resistance)
        moment = mesh.running_integral(resistance * (mesh.z_m - mesh.nodes_m[mesh.padeye]))
        # From the padeye the moment rises both ways.
        side = slice(mesh.padeye, None) if moment[-1] > 0 else slice(mesh.padeye, None, -1)
        return abs(2 * float(np.interp(moment[-1] / 2, moment[side], force[side])) - force[-1])

    def bending(self, load_n: float) -> Bending | None:
        stiffness, limit_m = self.case.youngs_modulus_pa * self.inertia_m4, 2 * self.case.outer_diameter_m
        return bend(self.mesh, stiffness, self.ground.lateral_secant, load_n, limit_m)

    def rise_m(self, load_n: float) -> float | None:
        stiffness = self.case.youngs_modulus_pa * self.area_m2
        return pull(self.mesh, stiffness, self.ground.axial_secant, load_n, self.case.outer_diameter_m)


def assess(case: AnchorPile) -> Result:
    pile, d = _Pile(case), case.outer_diameter_m
    h, v = pile.padeye_loads_n()
    outputs = {"padeye_horizontal_n": h, "padeye_vertical_n": v, **pile.axial_capacities()}
    shaft, lateral, bent = outputs["axial_capacity_n"], pile.lateral_capacity_n(), pile.bending(h)
    moment = float(np.abs(bent.moment_nm).max()) if bent else None
    deflection = float(np.abs(bent.deflection_m).max()) if bent else None
    outputs |= {
        "tension_safety_factor": ratio(shaft, math.hypot(case.horizontal_load_n, case.vertical_load_n)),
        "lateral_capacity_n": lateral,
        "head_displacement_m": bent and bent.deflection_m[0],
        "padeye_displacement_m": bent and bent.deflection_m[pile.mesh.padeye],
        "head_rotation_deg": bent and math.degrees(abs(bent.slope[0])),
        "max_moment_nm": moment,
        "max_stress_pa": None if moment is None else v / pile.area_m2 + moment * d / (2 * pile.inertia_m4),
        "axial_displacement_m": pile.rise_m(v) if v < shaft else None,
    }
    axial_factor = case.axial_safety_factor or SAFETY_FACTORS[case.condition][0]
    lateral_factor = case.lateral_safety_factor or SAFETY_FACTORS[case.condition][1]
    checks = {
        "axial": ratio(axial_factor * v, shaft),
        "lateral": ratio(lateral_factor * h, lateral),
        "displacement": ratio(deflection, case.displacement_limit_ratio * d),
    }
    if case.smys_pa is not None:
        checks["stress"] = ratio(outputs["max_stress_pa"], case.stress_limit_ratio * case.smys_pa)
    cautions = (
        (case.length_m < LEAST_SLENDERNESS * d, STUBBY(slenderness=case.length_m / d)),
        (bent is None, PLOUGHS()),
        (outputs["axial_displacement_m"] is None, PULLS_OUT()),
        (case.smys_pa is None, STRESS_NOT_CHECKED()),
    )
    steps = {
        "steel_area_m2": pile.area_m2,
        "steel_inertia_m4": pile.inertia_m4,
        "axial_factor": axial_factor,
        "lateral_factor": lateral_factor,
        "max_deflection_m": deflection,
    }
    return Result(outputs | judged(**checks), steps, [note for applies, note in cautions if applies])


def pictures(case: AnchorPile, result: Result) -> list[Chart]:
    with np.errstate(all="ignore"):
        pile = _Pile(case)
        bent = pile.bending(result.outputs["padeye_horizontal_n"])
    if bent is None:
        return []
    z, padeye = pile.mesh.nodes_m, [pile.mesh.padeye]
    depth = Axis(_("Depth below the mudline"), "depth_m", inverted=True)
    limit = Series(_("Allowable"), [case.displacement_limit_ratio * case.outer_diameter_m] * 2, z[[0, -1]], "limit")

    def down_the_pile(title: str, axis: Axis, values: Array, *more: Series) -> Chart:
        series = [Series(axis.label, values, z), Series(_("Padeye"), values[padeye], z[padeye], "mark"), *more]
        return Chart(title, axis, depth, series)

    return [
        down_the_pile(_("Deflection of the pile"), Axis(_("Deflection"), "deflection_m"), bent.deflection_m, limit),
        down_the_pile(_("Bending moment in the pile"), Axis(_("Bending moment"), "moment_nm"), bent.moment_nm),
    ]


METHOD = Method("anchor_pile", 1, AnchorPile, case_by_case(assess), WORKING, pictures)
