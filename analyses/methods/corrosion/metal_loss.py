"""The safe pressure of a pipe with blunt metal loss or a dent: one defect, a depth profile, or many defects."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.corrosion import charts
from analyses.methods.corrosion.corroded_pipe import CorrodedPipe, Depth, Length, cautions, dent_checks, working_values
from analyses.methods.corrosion.grouping import Defects, assess
from analyses.methods.corrosion.metal_loss_working import WORKING
from analyses.methods.corrosion.rating import Rating, weakest_stretch
from analyses.methods.method import Method, Result
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, Number, Schema
from analyses.methods.sea.columns import Answers, Column, column
from analyses.methods.stability.pipe import verdicts
from analyses.methods.strength.stack import Stack, single_result, stacked

Position = Annotated[float, Field(strict=True, ge=-1e7, le=1e7)]

WRONG_FORM = Notice(
    "corrosion_wrong_form", _("The effective-area method takes a profile, and the other codes a list of defects.")
)


class ProfilePoint(Schema):
    position_m: Position = Field(title=_("Position along the pipe"))
    depth_m: Depth = Field(title=_("Defect depth"))


class Defect(ProfilePoint):
    length_m: Length = Field(title=_("Defect length"))
    angle_deg: Number = Field(0.0, ge=-720, le=720, title=_("Angle round the pipe"))
    width_m: Number = Field(0.0, ge=0, le=100, title=_("Defect width"))


class Inputs(CorrodedPipe):
    defect_depth_m: Depth | None = Field(None, title=_("Defect depth"))
    defect_length_m: Length | None = Field(None, title=_("Defect length"))
    profile: list[ProfilePoint] | None = Field(None, min_length=2, max_length=10_000, title=_("Depth profile"))
    defects: list[Defect] | None = Field(None, min_length=1, max_length=1_000_000, title=_("Defects"))
    interaction_rule: Literal["3t", "6t", "b31_4"] = Field("3t", title=_("Interaction rule"))

    def check(self) -> None:
        super().check()
        if not self.profile and not self.defects:
            self.require("defect_depth_m", "defect_length_m")
            self.check_depth(self.defect_depth_m or 0.0, "defect_depth_m")
            self.check_single_defect()
            return
        form = "profile" if self.profile else "defects"
        for other in ("defect_depth_m", "defect_length_m", "defects"):
            if other != form and getattr(self, other) is not None:
                raise Refusal(form, CONFLICT(other=other))
        if (form == "profile") != (self.code == "effective_area"):
            raise Refusal(form, WRONG_FORM())
        self.check_depths(form)
        if self.profile:
            self.check_rising("profile", "position_m")

    def unused(self) -> set[str]:
        return super().unused() | (set() if self.defects and not self.code.startswith("dnv") else {"interaction_rule"})


def judge(case: Stack, rating: Rating, depth_ratio: Column, length_m: Column, deepest: Column, single: bool) -> Answers:
    """The outputs for the governing candidate; `deepest` is the greatest depth ratio anywhere."""
    failure, safe = rating.pressures(depth_ratio, length_m)
    erf = rating.erf(safe)
    outputs = {
        "code": case.code,
        "failure_pressure_pa": failure,
        "safe_pressure_pa": safe,
        "net_pressure_pa": rating.net_pressure_pa,
        "governing_depth_m": depth_ratio * case.wall_thickness_m,
        "governing_length_m": length_m,
        "group_count": 1,
        "depth_ratio": deepest,
        "erf": erf,
        **verdicts(pressure=erf, depth=rating.depth_utilisation(deepest), **dent_checks(case, deepest)),
    }
    outputs["passes"] &= not case.dent_has_gouge
    if single:
        outputs["allowable_depth_m"] = rating.allowable_depth_ratio(length_m) * case.wall_thickness_m
    return Answers(outputs, working_values(case, rating, depth_ratio, length_m), cautions(case, single))


def one_defect(case: Stack) -> Answers:
    ratio = case.defect_depth_m / case.wall_thickness_m
    return judge(case, Rating.of(case), ratio, case.defect_length_m, ratio, single=True)


def _listed(case: Stack) -> Defects:
    position, length, depth, angle, width = (
        column(case.defects, name) for name in ("position_m", "length_m", "depth_m", "angle_deg", "width_m")
    )
    return Defects(position, length, depth / case.wall_thickness_m, angle, width)


def _rating(case: Inputs) -> Rating:
    """Compression is checked for a single defect only."""
    return Rating.of(case.model_copy(update={"axial_stress_pa": None}) if case.profile or case.defects else case)


def _many(case: Stack) -> Result:
    rating = _rating(case)
    if case.profile:
        ratios = column(case.profile, "depth_m") / case.wall_thickness_m
        start, length, ratio = weakest_stretch(rating, column(case.profile, "position_m"), ratios)
        answers = judge(case, rating, ratio, length, ratios.max(), single=False)
        answers.intermediates["governing_start_m"] = start
        return single_result(answers)
    defects = _listed(case)
    found = assess(rating, defects, case.interaction_rule)
    lowest = np.flatnonzero(found.safe_pressure_pa == found.safe_pressure_pa.min())
    at = lowest[np.lexsort((found.length_m[lowest], found.failure_pressure_pa[lowest]))[0]]
    answers = judge(case, rating, found.depth_ratio[at], found.length_m[at], defects.depth_ratio.max(), single=False)
    answers.outputs["group_count"] = found.group.max() + 1
    answers.intermediates["governing_start_m"] = defects.position_m[found.group == found.group[at]].min()
    return single_result(answers)


def compute(cases: Sequence[Inputs]) -> list[Result]:
    singles = iter(stacked(one_defect)([case for case in cases if not case.profile and not case.defects]))
    return [_many(case) if case.profile or case.defects else next(singles) for case in cases]


def pictures(case: Any, result: Result) -> list[Chart]:
    rating, wall = _rating(case), case.wall_thickness_m
    length, ratio = result.outputs["governing_length_m"], result.outputs["governing_depth_m"] / wall
    if case.profile:
        position, depth = column(case.profile, "position_m"), column(case.profile, "depth_m")
        start = result.intermediates["governing_start_m"]
        return [charts.profile(position, depth, wall, start, length, ratio * wall)]
    if not case.defects:
        return [charts.acceptance(rating, np.empty(0), np.empty(0), length, ratio)]
    defects = _listed(case)
    return [charts.acceptance(rating, defects.length_m, defects.depth_ratio, length, ratio), charts.unrolled(defects)]


METHOD = Method("metal_loss", 1, Inputs, compute, WORKING, pictures)
