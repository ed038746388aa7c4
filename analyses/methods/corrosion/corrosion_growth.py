"""The remaining life of one growing defect, its next inspection and its probability of failure."""

import math
from dataclasses import replace
from datetime import date, timedelta
from statistics import NormalDist
from typing import Any

import numpy as np
from pydantic import Field, field_validator

from analyses.methods.chart import Chart
from analyses.methods.corrosion import charts, metal_loss_working
from analyses.methods.corrosion.corroded_pipe import DENT_METAL_LOSS_LIMIT, CorrodedPipe, Depth, Length
from analyses.methods.corrosion.growth import Growing, count_failures, life_years
from analyses.methods.corrosion.metal_loss import judge
from analyses.methods.corrosion.rating import Rating
from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import NOT_BELOW, Number, Schema
from analyses.methods.strength.line_pipe import Factor, given
from analyses.methods.strength.stack import Stack, single_result
from analyses.methods.working import Step

FEWEST_FAILURES = 10

NOT_A_DATE = Notice("growth_not_a_date", _("Expected a date such as 2024-06-01."))
SINCE_NEW = Notice(
    "growth_since_new",
    _("The rate assumes that corrosion began when the pipe was new. If it began later, the defect grows faster."),
)
TOO_RARE = Notice("growth_too_rare", _("Too few draws failed for an estimate: the probability is under {limit}."))


class Measurement(Schema):
    age_years: Number = Field(ge=0, le=1000, title=_("Age of the pipe"))
    depth_m: Depth = Field(title=_("Defect depth"))
    length_m: Length = Field(title=_("Defect length"))


class Uncertainty(Schema):
    depth_sd_m: Depth = Field(0.0, title=_("Standard deviation of the depth"))
    growth_cov: Number = Field(0.0, ge=0, le=10, title=_("Coefficient of variation of the growth"))
    capacity_bias: Number = Field(1.0, gt=0, le=10, title=_("Bias of the failure pressure"))
    capacity_cov: Number = Field(0.0, ge=0, le=1, title=_("Coefficient of variation of the failure pressure"))
    pressure_cov: Number = Field(0.0, ge=0, le=1, title=_("Coefficient of variation of the pressure"))


class Inputs(CorrodedPipe):
    inspections: list[Measurement] = Field(min_length=1, max_length=1000, title=_("Inspections"))
    depth_tolerance_m: Depth = Field(0.0, title=_("Depth tolerance of the tool"))
    inspection_date: str | None = Field(None, strict=True, title=_("Date of the last inspection"))
    annual_depth_growth_m: Depth | None = Field(None, title=_("Growth in depth each year"))
    annual_length_growth_m: Number | None = Field(None, ge=0, le=100, title=_("Growth in length each year"))
    initiation_years: Number = Field(0.0, ge=0, le=1000, title=_("Age at which corrosion began"))
    interval_fraction: Factor = Field(0.5, title=_("Share of the life before the next inspection"))
    max_interval_years: Number = Field(5.0, gt=0, le=200, title=_("Longest interval between inspections"))
    uncertainty: Uncertainty | None = Field(None, title=_("Uncertainty"))
    horizon_years: Number = Field(0.0, ge=0, le=1000, title=_("Time over which failure is counted"))
    samples: int = Field(1_000_000, strict=True, ge=100, le=100_000_000, title=_("Number of draws"))
    seed: int = Field(1, strict=True, ge=0, title=_("Seed of the draws"))

    @field_validator("samples", mode="before")
    @classmethod
    def _whole(cls, value: Any) -> Any:
        """JSON's 1e6 is read as a float."""
        return int(value) if isinstance(value, float) and value.is_integer() else value

    def check(self) -> None:
        super().check()
        self.check_single_defect()
        self.check_depths("inspections")
        self.check_rising("inspections", "age_years")
        age = self.inspections[-1].age_years
        if self.annual_depth_growth_m is None and self.initiation_years >= age:
            raise Refusal("initiation_years", NOT_BELOW(limit=age))
        if self.inspection_date is not None:
            try:
                _later(self.inspection_date, self.max_interval_years)
            except (ValueError, OverflowError):
                raise Refusal("inspection_date", NOT_A_DATE()) from None

    def unused(self) -> set[str]:
        idle = set() if self.uncertainty else {"horizon_years", "samples", "seed"}
        return super().unused() | idle | (set() if self.annual_depth_growth_m is None else {"initiation_years"})


def _later(day: str, years: float) -> str:
    return (date.fromisoformat(day) + timedelta(days=math.floor(365.25 * years))).isoformat()


def _growing(case: Stack, depth_rate_m: float, length_rate_m: float) -> Growing:
    last, wall = case.inspections[-1], case.wall_thickness_m
    return Growing(
        min((last.depth_m + case.depth_tolerance_m) / wall, 1.0), last.length_m, depth_rate_m / wall, length_rate_m
    )


def compute(case: Stack) -> Result:
    last, slope, lengthening = case.inspections[-1], 0.0, 0.0
    if len(case.inspections) > 1:
        before = case.inspections[-2]
        slope = (last.depth_m - before.depth_m) / (last.age_years - before.age_years)
        lengthening = max((last.length_m - before.length_m) / (last.age_years - before.age_years), 0.0)
    working, notes, rate = {}, [], case.annual_depth_growth_m
    if rate is None:
        whole_life = last.depth_m / (last.age_years - case.initiation_years)
        rate = max(slope, whole_life)
        working = {"annual_recent_growth_m": slope, "annual_whole_life_growth_m": whole_life, "last": vars(last)}
        if whole_life > slope and not case.initiation_years:
            notes.append(SINCE_NEW())
    lengthening = given(case.annual_length_growth_m, lengthening)

    rating, defect = Rating.of(case), _growing(case, rate, lengthening)
    now = single_result(judge(case, rating, defect.depth_ratio, defect.length_m, defect.depth_ratio, single=True))
    life, limit = _life(case, rating, defect, now.outputs)
    interval = min(case.interval_fraction * given(life, math.inf), case.max_interval_years)
    outputs = {
        **now.outputs,
        "annual_depth_growth_m": rate,
        "annual_length_growth_m": lengthening,
        "remaining_life_years": life,
        "governing_limit": limit,
        "next_inspection_years": interval,
    }
    if case.inspection_date is not None:
        outputs["next_inspection_date"] = _later(case.inspection_date, interval)
    if case.uncertainty:
        load = case.operating_pressure_pa + now.intermediates["head_pa"]
        # The draws have their own error of sizing, so they start from the depth as measured.
        drawn = replace(defect, depth_ratio=last.depth_m / case.wall_thickness_m)
        failures = count_failures(rating, drawn, load, case.uncertainty, case.horizon_years, case.samples, case.seed)
        chance, resolved = failures / case.samples, failures >= FEWEST_FAILURES
        outputs |= {
            "failure_probability": chance,
            "failure_probability_under": None if resolved else FEWEST_FAILURES / case.samples,
            "standard_error": math.sqrt(chance * (1 - chance) / case.samples),
            "reliability_index": -NormalDist().inv_cdf(chance) if 0 < chance < 1 else None,
        }
        if resolved:
            outputs["resolved_probability"] = chance
        else:
            notes.append(TOO_RARE(limit=FEWEST_FAILURES / case.samples))
    return Result(outputs, now.intermediates | working, [*now.notes, *notes])


def _life(case: Stack, rating: Rating, defect: Growing, now: dict[str, Any]) -> tuple[float | None, str | None]:
    dented = case.dent_depth_m is not None
    life, too_deep = life_years(rating, defect, DENT_METAL_LOSS_LIMIT if dented else rating.depth_limit)
    if case.dent_has_gouge or (dented and now["checks"]["dent"]["utilisation"] > 1):
        return 0.0, "dent"
    if np.isnan(life):
        return None, None
    return float(life), ("dent" if dented else "depth") if too_deep else "pressure"


def pictures(case: Inputs, result: Result) -> list[Chart]:
    outputs, rating = result.outputs, Rating.of(case)
    defect = _growing(case, outputs["annual_depth_growth_m"], outputs["annual_length_growth_m"])
    years = np.linspace(0, max(1.2 * given(outputs["remaining_life_years"], 40.0), 5), 121)
    depth, length = defect.after(years)
    safe = np.where(depth < 1, rating.pressures(depth, length)[1], 0.0)
    return [charts.decline(years, safe, rating.net_pressure_pa, outputs["remaining_life_years"])]


_NOW = metal_loss_working.WORKING
WORKING = replace(
    _NOW,
    title=_("Corrosion growth and remaining life"),
    source=_("ASME B31G; DNV-RP-F101; the half-life rule of API 570; 49 CFR 195.452"),
    limits=(*_NOW.limits, _("Depth and length grow at steady rates.")),
    unchecked=(*_NOW.unchecked[:2], _("The choice of rate and the model of failure are this project's own rules.")),
    symbols={
        **_NOW.symbols,
        "T": "last.age_years",
        "d_m": "last.depth_m",
        "T_0": "initiation_years",
        "r_1": "annual_recent_growth_m",
        "r_2": "annual_whole_life_growth_m",
        "T_r": "remaining_life_years",
        "f": "interval_fraction",
        "T_max": "max_interval_years",
    },
    steps=(
        *(step for step in _NOW.steps if step.result in ("head_pa", "net_pressure_pa", "failure_pressure_pa", "erf")),
        Step(_("Growth over the whole life"), "r_2", "{d_m}/({T} − {T_0})", "annual_whole_life_growth_m"),
        Step(_("Growth in depth each year"), "r", "max({r_1}, {r_2})", "annual_depth_growth_m"),
        Step(_("Remaining life"), "T_r", "min τ: ERF(τ) > 1 ∨ η_d(τ) > 1", "remaining_life_years"),
        Step(_("Time to the next inspection"), "T_i", "min({f}·{T_r}, {T_max})", "next_inspection_years"),
    ),
    results={
        "erf": _NOW.criteria["pressure"],
        "remaining_life_years": _("Remaining life"),
        "governing_limit": _("Limit reached first"),
        "next_inspection_date": _("Next inspection"),
        "resolved_probability": _("Probability of failure"),
    },
    choices={**_NOW.choices, "depth": _("Depth"), "pressure": _("Pressure"), "dent": _("Dent")},
)

METHOD = Method("corrosion_growth", 1, Inputs, case_by_case(compute), WORKING, pictures)
