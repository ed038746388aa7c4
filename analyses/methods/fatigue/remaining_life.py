"""The fatigue life left at one hot spot, followed through its inspections and storms."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.fatigue import stress_spectrum as spectrum
from analyses.methods.fatigue.damage_history import Accumulation, accumulate
from analyses.methods.fatigue.life import MAX_BLOCKS, NO_DAMAGE, Block, Loading, Weld, curve_values
from analyses.methods.fatigue.named_curves import SnCurve
from analyses.methods.fatigue.pictures import damage_history_chart
from analyses.methods.fatigue.pipe_section import section_modulus_m3
from analyses.methods.fatigue.remaining_life_working import WORKING
from analyses.methods.fatigue.sn_curve import Curve, Floats
from analyses.methods.method import Method, Result, case_by_case, ratio
from analyses.methods.notices import Note, Notice, Refusal, _
from analyses.methods.schema import CONFLICT, NonNegative, Positive, Schema, check_wall

AFTER_NOW = Notice("life_event_after_now", _("Expected an age no later than the present one, {age_years}."))

_SEA_KEYS = ("significant_wave_height_m", "peak_period_s", "duration_s")


class Inspection(Schema):
    age_years: NonNegative = Field(title=_("Age at inspection"))
    wall_thickness_m: Positive | None = Field(None, title=_("Wall thickness"))
    scf: Positive | None = Field(None, title=_("Stress concentration factor"))
    sn_curve: SnCurve | None = Field(None, title=_("S-N curve"))


class Storm(Schema):
    age_years: NonNegative = Field(title=_("Age at the storm"))
    blocks: list[Block] | None = Field(None, min_length=1, max_length=MAX_BLOCKS, title=_("Stress blocks"))
    significant_wave_height_m: NonNegative | None = Field(None, title=_("Significant wave height"))
    peak_period_s: spectrum.Period | None = Field(None, title=_("Peak period"))
    duration_s: Positive | None = Field(None, title=_("Duration"))
    peak_enhancement: spectrum.PeakEnhancement | None = Field(None, title=_("Peak enhancement"))

    def check(self) -> None:
        super().check()
        if self.blocks is None:
            self.require(*_SEA_KEYS)
        elif given := [key for key in _SEA_KEYS if getattr(self, key) is not None]:
            raise Refusal(given[0], CONFLICT(other="blocks"))


class Inputs(Weld):
    outer_diameter_m: Positive = Field(title=_("Outer diameter"))
    wall_thickness_m: Positive = Field(title=_("Nominal wall thickness"))
    blocks: list[Block] = Field(min_length=1, max_length=MAX_BLOCKS, title=_("Stress blocks of one year"))
    age_years: NonNegative = Field(title=_("Present age"))
    required_life_years: NonNegative = Field(0.0, title=_("Required life"))
    annual_wall_loss_m: NonNegative = Field(0.0, title=_("Annual wall loss"))
    minimum_wall_thickness_m: Positive | None = Field(None, title=_("Minimum wall thickness"))
    loss_side: Literal["external", "internal"] = Field("external", title=_("Side of the wall loss"))
    wall_history: Literal["step", "linear"] = Field("step", title=_("Wall between readings"))
    inspections: list[Inspection] = Field([], max_length=500, title=_("Inspections"))
    storms: list[Storm] = Field([], max_length=500, title=_("Storms"))
    transfer_function: spectrum.Transfer | None = Field(None, title=_("Stress transfer function"))
    peak_enhancement: spectrum.PeakEnhancement = Field(1.0, title=_("Peak enhancement"))

    def check(self) -> None:
        super().check()
        check_wall(self.outer_diameter_m, self.wall_thickness_m)
        spectrum.check_transfer(self.transfer_function)
        for name in ("inspections", "storms"):
            for index, event in enumerate(getattr(self, name)):
                if event.age_years > self.age_years:
                    raise Refusal(f"{name}.{index}.age_years", AFTER_NOW(age_years=self.age_years))
        for index, inspection in enumerate(self.inspections):
            if inspection.wall_thickness_m is not None:
                check_wall(self.outer_diameter_m, inspection.wall_thickness_m, f"inspections.{index}.wall_thickness_m")
        if any(storm.blocks is None for storm in self.storms):
            self.require("transfer_function")

    def unused(self) -> set[str]:
        unused = set()
        if not any(storm.blocks is None and storm.peak_enhancement is None for storm in self.storms):
            unused.add("peak_enhancement")
        if all(inspection.wall_thickness_m is None for inspection in self.inspections):
            unused |= {"wall_history"} if self.annual_wall_loss_m else {"wall_history", "loss_side"}
        return unused


@dataclass(frozen=True)
class Stage:
    """A time, from `start_years` to the next stage, with one weld and a wall that changes at one rate."""

    start_years: float
    wall_m: float
    annual_loss_m: float
    scf: float
    curve: Curve


class HotSpot:
    """The wall, the weld and the rate of damage at every age."""

    def __init__(self, case: Inputs) -> None:
        self.case = case
        self.loading = Loading.of(case.blocks)
        self.minimum_m = case.minimum_wall_thickness_m or 0.2 * case.wall_thickness_m
        self.inspections = sorted(case.inspections, key=lambda inspection: inspection.age_years)
        self.readings = [(0.0, case.wall_thickness_m)] + [
            (each.age_years, each.wall_thickness_m) for each in self.inspections if each.wall_thickness_m is not None
        ]
        read_years, read_m = self.readings[-1]
        # The age at which the wall is down to its minimum.
        self.worn_years = read_years if read_m <= self.minimum_m else math.inf
        if read_m > self.minimum_m and case.annual_wall_loss_m:
            self.worn_years = read_years + (read_m - self.minimum_m) / case.annual_wall_loss_m

    def stage(self, age_years: float) -> Stage:
        scf, sn_curve = self.case.scf, self.case.sn_curve
        for inspection in self.inspections:
            if inspection.age_years <= age_years:
                scf, sn_curve = inspection.scf or scf, inspection.sn_curve or sn_curve
        return Stage(age_years, *self._wall(age_years), scf, sn_curve.curve())

    def _wall(self, age_years: float) -> tuple[float, float]:
        """The wall at an age, and its annual loss from then on."""
        for (read_years, read_m), (next_years, next_m) in pairwise(self.readings):
            if read_years <= age_years < next_years:
                loss_m = (read_m - next_m) / (next_years - read_years) if self.case.wall_history == "linear" else 0.0
                return read_m - loss_m * (age_years - read_years), loss_m
        read_years, read_m = self.readings[-1]
        if age_years >= self.worn_years:
            return min(read_m, self.minimum_m), 0.0
        return read_m - self.case.annual_wall_loss_m * (age_years - read_years), self.case.annual_wall_loss_m

    def section(self, wall_m: Any) -> tuple[Any, Any]:
        """The diameter and wall that carry the load. A wall above nominal earns no credit."""
        wall_m = np.minimum(wall_m, self.case.wall_thickness_m)
        lost_m = self.case.wall_thickness_m - wall_m if self.case.loss_side == "external" else 0.0
        return self.case.outer_diameter_m - 2 * lost_m, wall_m

    def stress_factor(self, wall_m: Any) -> Any:
        nominal_m3 = section_modulus_m3(self.case.outer_diameter_m, self.case.wall_thickness_m)
        return nominal_m3 / section_modulus_m3(*self.section(wall_m))

    def damage(self, loading: Loading, stage: Stage, wall_m: Any) -> Any:
        factor = self.stress_factor(wall_m) * stage.scf * stage.curve.thickness_factor(self.case.wall_thickness_m)
        return loading.cycle_damage(stage.curve, factor) @ loading.cycles

    def accumulation(self, stage: Stage, end_years: float) -> Accumulation:
        if not stage.annual_loss_m:
            ages = np.array([stage.start_years, end_years])
            return Accumulation(ages, (ages - ages[0]) * self.damage(self.loading, stage, stage.wall_m))

        def rate(ages: Floats) -> Floats:
            walls = stage.wall_m - stage.annual_loss_m * (ages - stage.start_years)
            batches = np.array_split(walls, 1 + walls.size * self.loading.cycles.size // 1_000_000)
            return np.concatenate([self.damage(self.loading, stage, batch) for batch in batches])

        return accumulate(rate, stage.start_years, end_years)


def _storm_loading(storm: Storm, case: Inputs) -> Loading:
    if storm.blocks is not None:
        return Loading.of(storm.blocks)
    assert case.transfer_function and storm.peak_period_s and storm.duration_s
    gamma = storm.peak_enhancement or case.peak_enhancement
    m0, _m1, m2, _m4 = spectrum.unit_moments(case.transfer_function, [storm.peak_period_s], gamma)
    std_pa = (storm.significant_wave_height_m or 0.0) * np.sqrt(m0)
    return Loading(spectrum.root_ratio(m2, m0) * storm.duration_s, std_pa, np.array([True]))


def _storm_notes(case: Inputs) -> list[Note]:
    seas = [(each.peak_period_s, each.peak_enhancement) for each in case.storms if each.peak_period_s is not None]
    if not seas or case.transfer_function is None:
        return []
    ends_hz = case.transfer_function[0].frequency_hz, case.transfer_function[-1].frequency_hz
    return [
        *spectrum.enhancement_notes(*(gamma or case.peak_enhancement for _period, gamma in seas)),
        *spectrum.coverage_notes([(period_s, *ends_hz) for period_s, _gamma in seas]),
    ]


def _years_left(
    spot: HotSpot, future: Accumulation | None, annual_damage: float, allowance: float
) -> tuple[float | None, str]:
    """The time until `allowance` more damage is done or the wall is worn out, and which of them it is."""
    now_years = spot.case.age_years
    if allowance <= 0:
        return 0.0, "fatigue"
    if spot.worn_years <= now_years:
        return 0.0, "wall"
    if future is None:
        return (None if annual_damage < NO_DAMAGE else allowance / annual_damage), "fatigue"
    end_years = future.age_at(allowance)
    return (spot.worn_years - now_years, "wall") if end_years is None else (end_years - now_years, "fatigue")


def _history(parts: list[Accumulation], storms: list[dict[str, float]], end_years: float) -> list[dict[str, float]]:
    """Damage against age up to `end_years`, in few enough points to store and draw. A storm is a step."""
    before = np.cumsum([0.0, *(part.damage[-1] for part in parts)])
    known_ages = np.concatenate([[0.0], *(part.ages_years for part in parts)])
    known = np.concatenate([[0.0], *(part.damage + start for part, start in zip(parts, before, strict=False))])
    events = {part.ages_years[0] for part in parts} | {storm["age_years"] for storm in storms}
    points, by_storms = [], 0.0
    for age in sorted({*np.linspace(0, end_years, 21), *events}):
        by_waves = np.interp(age, known_ages, known)
        points.append({"age_years": age, "damage": by_waves + by_storms})
        if step := sum(storm["damage"] for storm in storms if storm["age_years"] == age):
            by_storms += step
            points.append({"age_years": age, "damage": by_waves + by_storms})
    return points


def _end_age_years(spot: HotSpot, left_years: float | None, history: list[dict[str, float]]) -> float | None:
    """The age at which the life ends, or ended."""
    if left_years != 0:
        return None if left_years is None else spot.case.age_years + left_years
    damage, ages = ([point[key] for point in history] for key in ("damage", "age_years"))
    return min(float(np.interp(1 / spot.case.design_fatigue_factor, damage, ages)), spot.worn_years)


def compute(case: Inputs) -> Result:
    spot, now_years = HotSpot(case), case.age_years
    changes = {0.0, now_years, min(spot.worn_years, now_years), *(each.age_years for each in case.inspections)}
    stages = [spot.stage(age) for age in sorted(changes)]
    now = stages[-1]
    past = [spot.accumulation(stage, following.start_years) for stage, following in pairwise(stages)]
    storms = []
    for storm in case.storms:
        stage = spot.stage(storm.age_years)
        storms.append(
            {"age_years": storm.age_years, "damage": spot.damage(_storm_loading(storm, case), stage, stage.wall_m)}
        )
    wave_damage = sum((part.damage[-1] for part in past), 0.0)
    storm_damage = sum((storm["damage"] for storm in storms), 0.0)
    damage, annual_damage = wave_damage + storm_damage, spot.damage(spot.loading, now, now.wall_m)
    if not math.isfinite(damage + annual_damage):
        raise ArithmeticError

    future = spot.accumulation(now, spot.worn_years) if now_years < spot.worn_years < math.inf else None
    left_years, governed_by = _years_left(spot, future, annual_damage, 1 / case.design_fatigue_factor - damage)
    # The picture stops at the end of life, or a century from now.
    end_years = now_years + min(100.0 if left_years is None else left_years, 100.0)
    history = _history([*past, future or spot.accumulation(now, end_years)], storms, end_years)
    end_age_years = _end_age_years(spot, left_years, history)
    checks = {"fatigue": {"utilisation": damage * case.design_fatigue_factor}}
    # The damage so far does not show a life that ends too soon, or one that the wall ends.
    if end_age_years is not None and (case.required_life_years or governed_by == "wall"):
        checks["life"] = {"utilisation": ratio(now_years + case.required_life_years, end_age_years)}
    outputs = {
        "damage": damage,
        "storm_damage": storm_damage,
        "annual_damage": annual_damage,
        "stress_factor": spot.stress_factor(now.wall_m),
        "current_wall_thickness_m": now.wall_m,
        "remaining_life_years": left_years,
        "unfactored_remaining_life_years": _years_left(spot, future, annual_damage, 1 - damage)[0],
        "governed_by": governed_by,
        "checks": checks,
        "passes": left_years is None or (left_years > 0 and left_years >= case.required_life_years),
    }
    diameter_m, wall_m = spot.section(now.wall_m)
    intermediates = {
        **curve_values(now.curve),
        "thickness_factor": now.curve.thickness_factor(case.wall_thickness_m),
        "minimum_wall_thickness_m": spot.minimum_m,
        "reading": dict(zip(("age_years", "wall_thickness_m"), spot.readings[-1], strict=True)),
        "loaded_diameter_m": diameter_m,
        "loaded_wall_m": wall_m,
        "nominal_modulus_m3": section_modulus_m3(case.outer_diameter_m, case.wall_thickness_m),
        "current_modulus_m3": section_modulus_m3(diameter_m, wall_m),
        "wave_damage": wave_damage,
        "thinning": future is not None,
        "steady": spot.worn_years == math.inf and annual_damage >= NO_DAMAGE,
        "wall_life_years": None if future is None else spot.worn_years - now_years,
        "stages": [
            {
                "from_years": stage.start_years,
                "to_years": part.ages_years[-1],
                "wall_thickness_m": stage.wall_m,
                "scf": stage.scf,
                "damage": part.damage[-1],
            }
            for stage, part in zip(stages, past, strict=False)
        ],
        "storm_damages": storms,
        "history": history,
        "end_age_years": end_age_years,
    }
    return Result(outputs, intermediates, _storm_notes(case))


def pictures(case: Inputs, result: Result) -> list[Chart]:
    events = {
        _("Inspections"): [inspection.age_years for inspection in case.inspections],
        _("Storms"): [storm.age_years for storm in case.storms],
    }
    history, limit = result.intermediates["history"], 1 / case.design_fatigue_factor
    return [damage_history_chart(history, case.age_years, limit, events)]


METHOD = Method("remaining_life", 1, Inputs, case_by_case(compute), WORKING, pictures)
