"""One mooring line between its anchor and its fairlead: tensions, stiffness and the life left in worn segments."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.method import Method, Result, case_by_case, judged, ratio
from analyses.methods.notices import _
from analyses.methods.schema import NonNegative, Positive, Schema
from analyses.methods.spar.line import (
    KIND_LABELS,
    UNKNOWN_STRENGTH,
    Index,
    LimitRatio,
    Segment,
    Segments,
    catenaries,
    check_line,
    pretensioned_length_m,
)
from analyses.methods.spar.line_pictures import line_profile
from analyses.methods.working import Listing, Step, Working


class MooringLine(Schema):
    horizontal_span_m: NonNegative = Field(le=1e5, title=_("Horizontal span"))
    vertical_span_m: Positive = Field(le=1e5, title=_("Vertical span"))
    segments: Segments = Field(title=_("Segments, from the anchor up"))
    pretension_n: Positive | None = Field(None, title=_("Pretension"))
    adjusted_segment: Index | None = Field(None, title=_("Adjusted segment"))
    water_density_kg_m3: Positive = Field(1025.0, title=_("Water density"))
    tension_limit_ratio: LimitRatio = Field(0.5, title=_("Allowable share of the breaking load"))
    age_years: NonNegative | None = Field(None, title=_("Age"))
    required_life_years: NonNegative | None = Field(None, title=_("Required life"))

    def check(self) -> None:
        super().check()
        check_line(self.segments, self.adjusted_segment, self.water_density_kg_m3)


def _judge_segment(case: MooringLine, segment: Segment, tension_n: float) -> dict[str, Any]:
    allowable = segment.strength_n and case.tension_limit_ratio * segment.strength_n
    found = {
        "breaking_load_n": segment.strength_n,
        "tension_n": tension_n,
        "allowable_tension_n": allowable,
        "utilisation": ratio(tension_n, allowable),
    }
    if segment.corrosion_loss_m and segment.diameter_m and case.age_years is not None:
        found["remaining_life_years"] = None
        if segment.new_strength_n:
            needed_m = segment.diameter_m * math.sqrt(tension_n / (case.tension_limit_ratio * segment.new_strength_n))
            spare_m = max(0.0, segment.diameter_m - segment.corrosion_loss_m - needed_m)
            found["remaining_life_years"] = spare_m * case.age_years / segment.corrosion_loss_m
    return found


def solve(case: MooringLine) -> Result:
    line, x, y = catenaries([case.segments], case.water_density_kg_m3), case.horizontal_span_m, case.vertical_span_m
    if case.pretension_n is not None:
        adjusted = -1 if case.adjusted_segment is None else case.adjusted_segment
        line.length_m[0, adjusted] = pretensioned_length_m(line, adjusted, x, y, case.pretension_n)
    solved = line.solve(np.array([x]), np.array([y]))
    h, v, uplift = solved.horizontal_n[0], solved.vertical_n[0], solved.uplift_n[0]
    k_x, _k_xy, k_y = solved.stiffness_n_m()
    segments = [
        {
            "length_m": line.length_m[0, index],
            "submerged_weight_n_m": line.weight_n_m[0, index],
            "axial_stiffness_n": line.stiffness_n[0, index],
            **_judge_segment(case, segment, math.hypot(h, solved.shape.top_vertical_n[0, index])),
        }
        for index, segment in enumerate(case.segments)
    ]
    outputs = {
        "horizontal_tension_n": h,
        "vertical_tension_n": v,
        "tension_n": math.hypot(h, v),
        "fairlead_angle_deg": math.degrees(math.atan2(v, h)),
        "anchor_uplift_n": uplift,
        "anchor_tension_n": math.hypot(h, uplift),
        "anchor_angle_deg": math.degrees(math.atan2(uplift, h)),
        "grounded_length_m": np.maximum(line.length_m - solved.shape.hanging_m, 0).sum(),
        "horizontal_stiffness_n_m": k_x[0],
        "vertical_stiffness_n_m": k_y[0],
        "segments": segments,
    }
    rated = [segment for segment in segments if segment["utilisation"] is not None]
    notes = [UNKNOWN_STRENGTH()] if len(rated) < len(segments) else []
    if not rated:
        return Result(outputs | judged(), notes=notes)
    worst = max(rated, key=lambda segment: segment["utilisation"])
    checks, steps = {"tension": worst["utilisation"]}, {"worst": worst}
    lives = [years for segment in rated if (years := segment.get("remaining_life_years")) is not None]
    if lives and case.age_years is not None and case.required_life_years is not None:
        steps["least_life_years"] = min(lives)
        checks["life"] = ratio(case.age_years + case.required_life_years, case.age_years + min(lives))
    return Result(outputs | judged(**checks), steps, notes)


def pictures(case: MooringLine, result: Result) -> list[Chart]:
    found = result.outputs
    lengths = np.array([[segment["length_m"] for segment in found["segments"]]])
    line = replace(catenaries([case.segments], case.water_density_kg_m3), length_m=lengths)
    forces = found["horizontal_tension_n"], found["vertical_tension_n"]
    return [line_profile(_("Profile of the line"), line, *forces, case.horizontal_span_m)]


LINE_UNCHECKED = (
    _("The allowable shares of the breaking load are from memory of API RP 2SK."),
    _("Studlink stiffness, wire rope properties and chain grades other than R4 are from memory."),
    _("The rules for marine growth and for strength after corrosion have not been compared with a standard."),
)

WORKING = Working(
    title=_("Mooring line"),
    source=_("The elastic catenary; line properties after MoorPy 1.3.0 where none are given"),
    limits=(
        _("For screening only: a static line on a flat seabed, with no friction, current, inertia or fatigue."),
        _("The remaining life assumes that the diameter goes on being lost at its mean rate so far."),
    ),
    unchecked=LINE_UNCHECKED,
    symbols={
        "H": "horizontal_tension_n",
        "V": "vertical_tension_n",
        "V_a": "anchor_uplift_n",
        "T_t": "worst.tension_n",
        "B": "worst.breaking_load_n",
        "λ": "tension_limit_ratio",
        "a": "age_years",
        "L_q": "required_life_years",
        "L_r": "least_life_years",
    },
    steps=(
        Step(
            _("Horizontal tension"),
            "H",
            "H : Σ (L − l + H·L/EA + (H/w)·(asinh(V_t/H) − asinh(V_b/H))) = X",
            "horizontal_tension_n",
        ),
        Step(_("Vertical tension"), "V", "V : Σ ((T_t − T_b)/w + l·(V_t + V_b)/(2·EA)) = Y", "vertical_tension_n"),
        Step(_("Fairlead tension"), "T", "√({H}² + {V}²)", "tension_n"),
        Step(_("Anchor tension"), "T_a", "√({H}² + {V_a}²)", "anchor_tension_n"),
        Step(_("Breaking load of the governing segment"), "B", "B_new·(1 − δ/d)²", "worst.breaking_load_n"),
        Step(_("Utilisation in tension"), "u", "{T_t}/({λ}·{B})", "checks.tension.utilisation"),
        Step(_("Remaining life"), "L_r", "max(0, d − δ − d·√(T_t/(λ·B_new)))·a/δ", "least_life_years"),
        Step(
            _("Age required over the age at the end of life"),
            "u_L",
            "({a} + {L_q})/({a} + {L_r})",
            "checks.life.utilisation",
        ),
    ),
    listings=(
        Listing(
            _("Segments, from the anchor up"),
            "segments",
            {
                "length_m": _("Unstretched length"),
                "submerged_weight_n_m": _("Submerged weight"),
                "breaking_load_n": _("Breaking load"),
                "tension_n": _("Tension"),
                "utilisation": _("Utilisation"),
                "remaining_life_years": _("Remaining life"),
            },
        ),
    ),
    results={
        "tension_n": _("Fairlead tension"),
        "anchor_tension_n": _("Anchor tension"),
        "anchor_uplift_n": _("Anchor uplift"),
        "grounded_length_m": _("Length on the seabed"),
    },
    criteria={"tension": _("Line tension"), "life": _("Required life")},
    choices=KIND_LABELS,
)

METHOD = Method("mooring_line", 1, MooringLine, case_by_case(solve), WORKING, pictures)
