"""Whether a Spar floats upright: draft, GM, heel under wind, air gap and natural periods."""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2, Method, Result, case_by_case, judged, ratio
from analyses.methods.notices import Note, Notice, Refusal, _
from analyses.methods.schema import Flag, NonNegative, Number, Positive
from analyses.methods.spar.hull import Hull, Hydrostatics
from analyses.methods.spar.hull_inputs import SINKS, WEIGHTLESS, WeighedHullInputs
from analyses.methods.spar.hull_pictures import stability_pictures
from analyses.methods.spar.inertia import Masses, about_waterline, heave_inertia_kg, natural_modes, surge_pitch_inertia
from analyses.methods.spar.numerics import bisect
from analyses.methods.spar.righting import RightingCurve
from analyses.methods.spar.spar_stability_working import WORKING
from analyses.methods.spar.weather_inputs import WeatherInputs
from analyses.methods.spar.wind import Wind

Angle = Annotated[float, Field(strict=True, ge=0, lt=90)]
LOCK_IN_REDUCED_VELOCITY = 4.0

CAPSIZES = Notice("spar_capsizes", _("The hull capsizes: with a GM of {gm_m} it cannot float upright."))
HEELS_OVER = Notice(
    "spar_heels_over", _("The hull capsizes or floods: it finds no balance up to its limit angle, {limit_angle_deg}.")
)
NOT_WALL_SIDED = Notice(
    "spar_not_wall_sided",
    _("The hull changes shape within {reach_m} of the waterline, and the righting moment assumes that it does not."),
    outside_validity=True,
)
BEYOND_LIMIT_ANGLE = Notice(
    "spar_beyond_limit_angle", _("Righting moments beyond the limit angle, {limit_angle_deg}, are not reliable.")
)
AIR_GAP_NOT_CHECKED = Notice(
    "spar_air_gap_not_checked", _("The air gap is not checked: it needs both the deck level and the wave height.")
)
LOCK_IN = Notice(
    "spar_vortex_lock_in",
    _("Vortex shedding can lock in and sway the hull by {amplitude_m}. No check includes that motion."),
)


class SparStability(WeatherInputs, WeighedHullInputs):
    free_surface_inertia_m4: NonNegative = Field(0.0, title=_("Free surface inertia"))
    fairlead_z_m: Number | None = Field(None, title=_("Fairlead height above the keel"))
    limit_angle_deg: Annotated[Angle, Field(gt=0)] = Field(30.0, title=_("Limit angle"))
    heel_angles_deg: list[Angle] = Field([], max_length=1000, title=_("Heel angles"))
    deck_z_m: Positive | None = Field(None, title=_("Deck underside above the keel"))
    deck_half_width_m: NonNegative = Field(0.0, title=_("Deck half width"))
    wave_height_m: NonNegative | None = Field(None, title=_("Maximum wave height"))
    crest_ratio: NonNegative = Field(0.6, title=_("Crest height over wave height"))
    heave_amplitude_m: NonNegative = Field(2.0, title=_("Heave amplitude"))
    mooring_surge_stiffness_n_m: NonNegative = Field(0.0, title=_("Mooring stiffness in surge"))
    mooring_heave_stiffness_n_m: NonNegative = Field(0.0, title=_("Mooring stiffness in heave"))
    strakes: Flag = Field(True, title=_("Strakes"))
    minimum_gm_m: NonNegative = Field(1.0, title=_("Minimum GM"))
    allowable_heel_deg: Positive | None = Field(None, title=_("Allowable heel"))
    required_area_ratio: Positive | None = Field(None, title=_("Required area ratio"))
    required_air_gap_m: NonNegative = Field(1.524, title=_("Required air gap"))
    spare_load_z_m: Number | None = Field(None, title=_("Level of a further deck load"))
    design_draft_m: Positive | None = Field(None, title=_("Design draft"))

    @property
    def has_air_gap(self) -> bool:
        return self.deck_z_m is not None and self.wave_height_m is not None

    @property
    def sheds_vortices(self) -> bool:
        return bool(self.mooring_surge_stiffness_n_m and (self.current_profile or self.current_speed_m_s))

    def check(self) -> None:
        super().check()
        for name in ("fairlead_z_m", "design_draft_m"):
            if (level_m := getattr(self, name)) is not None:
                self.check_level(name, level_m)

    def unused(self) -> set[str]:
        unused = super().unused() | {"drag_coefficient", "wind_peak_coefficient", "heel_angles_deg"}
        if not self.has_air_gap:
            unused |= {"deck_half_width_m", "crest_ratio", "tide_m", "required_air_gap_m"}
        return unused if self.sheds_vortices else unused | {"strakes"}


class _Assessment:
    """Builds one floating hull's outputs, checks and notes, subject by subject."""

    def __init__(self, case: SparStability, hull: Hull, masses: Masses, displacement_kg: float) -> None:
        self.case, self.hull, self.masses, self.displacement_kg = case, hull, masses, displacement_kg
        self.upright: Hydrostatics = hull.hydrostatics(hull.draft_for(displacement_kg / case.water_density_kg_m3))
        self.wet = hull.strips(self.upright.draft_m, (self.upright.draft_m - z for z in case.current_kinks_m()))
        self.outputs: dict[str, Any] = {"floats": True}
        self.steps: dict[str, Any] = {}
        self.checks: dict[str, float | None] = {}
        self.notes: list[Note] = case.wind_notes(self.upright.draft_m)

    def result(self) -> Result:
        curve = self._hydrostatics()
        heel_deg = self._heel(curve)
        self._air_gap(heel_deg)
        if curve.gm_m > 0:
            self._periods(curve)
            self._mathieu(curve)
            if self.case.sheds_vortices:
                self._vortex_motion()
        return Result(self.outputs | judged(**self.checks), self.steps, self.notes)

    def _hydrostatics(self) -> RightingCurve:
        case, upright, whole = self.case, self.upright, self.hull.whole
        moment = self.masses.mass_kg @ self.masses.position_m
        moment[2] += sum(load.force_n * load.z_m for load in case.vertical_loads) / GRAVITY_M_S2
        x_g, y_g, kg = (moment / self.displacement_kg).tolist()
        gm = upright.kb_m + upright.bm_m - kg - case.free_surface_inertia_m4 / upright.volume_m3
        freeboard = self.hull.length_m - upright.draft_m
        limit_deg = min(case.limit_angle_deg, math.degrees(math.atan(2 * freeboard / upright.waterline_diameter_m)))
        weight = self.displacement_kg * GRAVITY_M_S2
        eccentricity = math.dist((x_g, y_g), upright.buoyancy_xy_m)
        self.outputs |= {
            "draft_m": upright.draft_m,
            "freeboard_m": freeboard,
            "displacement_kg": self.displacement_kg,
            "displaced_volume_m3": upright.volume_m3,
            "waterplane_area_m2": upright.waterplane_area_m2,
            "kb_m": upright.kb_m,
            "kg_m": kg,
            "bm_m": upright.bm_m,
            "gm_m": gm,
            "marine_growth_kg": whole.integral(whole.growth_kg_m),
            "limit_angle_deg": limit_deg,
            "reserve_buoyancy_kg": case.water_density_kg_m3 * self.hull.full_volume_m3 - self.displacement_kg,
            "heave_stiffness_n_m": case.water_density_kg_m3 * GRAVITY_M_S2 * upright.waterplane_area_m2,
            "pitch_stiffness_nm": weight * gm,
        }
        self.steps |= {
            "waterline_diameter_m": upright.waterline_diameter_m,
            "waterplane_inertia_m4": upright.waterplane_inertia_m4,
            "eccentricity_m": eccentricity,
            "gravity_x_m": x_g,
            "buoyancy_x_m": upright.buoyancy_xy_m[0],
            "given_limit_angle_deg": case.limit_angle_deg,
        }
        self.checks |= {"gm": ratio(case.minimum_gm_m, gm), "cg_below_cb": ratio(kg, upright.kb_m)}
        return RightingCurve(weight, gm, upright.bm_m, eccentricity, math.radians(limit_deg))

    def _pivot_z_m(self) -> float:
        if self.case.fairlead_z_m is not None:
            return self.case.fairlead_z_m
        width = self.wet.drag_width_m if self.wet.drag_width_m.any() else self.wet.diameter_m
        return self.wet.integral(width * self.wet.z_m) / self.wet.integral(width)

    def _heel(self, curve: RightingCurve) -> float | None:
        case, draft_m, pivot_m = self.case, self.upright.draft_m, self._pivot_z_m()
        wind = Wind.on(case, draft_m)
        # Wind below the pivot heels the hull just as much, the other way.
        heeling = abs(float(wind.force_n @ (wind.height_m + draft_m - pivot_m)))
        heel_deg = curve.balance_deg(heeling)
        allowable_deg = case.allowable_heel_deg or (17.0 if case.flooded_compartments else 10.0)
        self.outputs |= {
            "heeling_moment_nm": heeling,
            "list_deg": curve.balance_deg(0.0),
            "heel_deg": heel_deg,
            "righting_moments_nm": [curve.moment_nm(math.radians(angle)) for angle in case.heel_angles_deg],
        }
        self.steps |= {"pivot_z_m": pivot_m, "allowable_heel_deg": allowable_deg}
        self.checks["heel"] = ratio(heel_deg, allowable_deg)
        if heeling > 0:
            required = case.required_area_ratio or (1.0 if case.flooded_compartments else 1.3)
            self.outputs["area_ratio"] = ratio(curve.area_nm(), heeling * curve.limit)
            self.steps |= {"righting_area_nm": curve.area_nm(), "required_area_ratio": required}
            self.checks["area_ratio"] = ratio(required, self.outputs["area_ratio"])

        limit_deg = self.outputs["limit_angle_deg"]
        if curve.gm_m <= 0:
            self.notes.append(CAPSIZES(gm_m=curve.gm_m))
        elif heel_deg is None:
            self.notes.append(HEELS_OVER(limit_angle_deg=limit_deg))
        if any(angle > limit_deg for angle in case.heel_angles_deg):
            self.notes.append(BEYOND_LIMIT_ANGLE(limit_angle_deg=limit_deg))
        # The area ratio reads the curve all the way to the limit angle; without wind only the list does.
        used = curve.limit if heeling > 0 or heel_deg is None else math.radians(heel_deg)
        reach_m = self.upright.waterline_diameter_m / 2 * math.tan(used)
        if not self.hull.is_wall_sided(draft_m - reach_m, draft_m + reach_m):
            self.notes.append(NOT_WALL_SIDED(reach_m=reach_m))
        return heel_deg

    def _air_gap(self, heel_deg: float | None) -> None:
        case = self.case
        if case.deck_z_m is None or case.wave_height_m is None:
            if case.deck_z_m is not None or case.wave_height_m is not None:
                self.notes.append(AIR_GAP_NOT_CHECKED())
            return
        if heel_deg is None:
            self.outputs["air_gap_m"] = self.checks["air_gap"] = None
            return
        heel = math.radians(heel_deg)
        clear = (case.deck_z_m - self.upright.draft_m) * math.cos(heel) - case.deck_half_width_m * math.sin(heel)
        rise = case.crest_ratio * case.wave_height_m + case.tide_m + case.heave_amplitude_m
        self.outputs["air_gap_m"] = clear - rise
        self.steps |= {"deck_clearance_m": clear, "water_rise_m": rise}
        self.checks["air_gap"] = ratio(rise + case.required_air_gap_m, clear)

    def _periods(self, curve: RightingCurve) -> None:
        case, draft_m = self.case, self.upright.draft_m
        stiffness = about_waterline(case.mooring_surge_stiffness_n_m, self._pivot_z_m() - draft_m)
        stiffness[1, 1] += curve.weight_n * curve.gm_m
        (surge, pitch), _modes = natural_modes(stiffness, surge_pitch_inertia(self.hull, self.masses, draft_m))
        heave_kg = heave_inertia_kg(self.hull, self.masses, draft_m)
        heave_n_m = self.outputs["heave_stiffness_n_m"] + case.mooring_heave_stiffness_n_m
        self.outputs |= {
            "surge_period_s": 2 * math.pi / np.sqrt(surge) if case.mooring_surge_stiffness_n_m else None,
            "pitch_period_s": 2 * math.pi / np.sqrt(pitch),
            "heave_period_s": 2 * math.pi * math.sqrt(heave_kg / heave_n_m),
        }
        self.steps["heave_inertia_kg"] = heave_kg

    def _mathieu(self, curve: RightingCurve) -> None:
        case, upright = self.case, self.upright
        pitch_s, heave_s = self.outputs["pitch_period_s"], self.outputs["heave_period_s"]
        tunings = [pitch_s / (2 * period) for period in (heave_s, case.peak_period_s) if period]
        threshold = min(1.0, *(2 * math.hypot(1 - u**2, 2 * case.damping_ratio * u) for u in tunings))
        lever_m3 = upright.waterplane_area_m2 * abs(upright.draft_m - self.outputs["kg_m"])
        critical_m = ratio(threshold * upright.volume_m3 * curve.gm_m, lever_m3)
        self.outputs["mathieu"] = {"period_ratio": heave_s / pitch_s, "critical_heave_m": critical_m}
        self.steps["mathieu_threshold"] = threshold
        self.checks["mathieu"] = ratio(case.heave_amplitude_m, critical_m)

    def _vortex_motion(self) -> None:
        wet = self.wet
        projected_m2 = wet.integral(wet.diameter_m)
        diameter = wet.integral(wet.diameter_m**2) / projected_m2
        speed = abs(wet.integral(self.case.current_at(self.upright.draft_m - wet.z_m) * wet.diameter_m)) / projected_m2
        reduced = speed * self.outputs["surge_period_s"] / diameter
        developed = min(max((reduced - LOCK_IN_REDUCED_VELOCITY) / 2, 0.0), 1.0)
        amplitude = (0.5 if self.case.strakes else 1.0) * diameter * developed
        lock_in = reduced >= LOCK_IN_REDUCED_VELOCITY
        self.outputs["vim"] = {"reduced_velocity": reduced, "lock_in": lock_in, "amplitude_m": amplitude}
        self.steps |= {"effective_diameter_m": diameter, "effective_current_m_s": speed}
        if lock_in:
            self.notes.append(LOCK_IN(amplitude_m=amplitude))


def _assess(case: SparStability, hull: Hull, masses: Masses) -> Result:
    load_n = sum(load.force_n for load in case.vertical_loads)
    displacement_kg = masses.total_kg + load_n / GRAVITY_M_S2
    if displacement_kg <= 0:
        raise Refusal("vertical_loads", WEIGHTLESS())
    capacity_kg = case.water_density_kg_m3 * hull.full_volume_m3
    weights = {
        "total_mass_kg": masses.total_kg,
        "vertical_load_n": load_n,
        "displacement_kg": displacement_kg,
        "full_volume_m3": hull.full_volume_m3,
        "reserve_buoyancy_kg": capacity_kg - displacement_kg,
    }
    if displacement_kg >= capacity_kg:
        note = SINKS(displacement_kg=displacement_kg, capacity_kg=capacity_kg)
        return Result({"floats": False, "passes": False}, weights, [note])
    afloat = _Assessment(case, hull, masses, displacement_kg).result()
    notes = [*afloat.notes, *hull.lightness_notes(case.design_draft_m, displacement_kg)]
    return Result(afloat.outputs, weights | afloat.intermediates, notes)


def _spare_load_kg(case: SparStability, hull: Hull, masses: Masses, z_m: float, reserve_kg: float) -> float:
    """The mass that can go on the axis at a level before the first check fails."""

    def fails(mass_kg: float) -> bool:
        return not _assess(case, hull, masses.plus(mass_kg, (0.0, 0.0, z_m))).outputs["passes"]

    # A Mathieu resonance can fail and then clear again, so creep up on the first failure before halving.
    step_kg = reserve_kg / 32
    failing_kg = next((step_kg * step for step in range(1, 32) if fails(step_kg * step)), reserve_kg)
    return -bisect(lambda less_kg: -fails(-less_kg), -failing_kg, step_kg - failing_kg, halvings=12)


def assess(case: SparStability) -> Result:
    hull = Hull(case)
    masses = Masses.of(case, hull)
    result = _assess(case, hull, masses)
    if case.spare_load_z_m is not None and result.outputs["floats"]:
        outputs = result.outputs
        outputs["spare_deck_load_kg"] = (
            _spare_load_kg(case, hull, masses, case.spare_load_z_m, outputs["reserve_buoyancy_kg"])
            if outputs["passes"]
            else 0.0
        )
    return result


METHOD = Method("spar_stability", 1, SparStability, case_by_case(assess), WORKING, stability_pictures)
