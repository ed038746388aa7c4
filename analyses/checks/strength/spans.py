"""Each surveyed free span, against vortex vibration and its own weight."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from analyses.case import Case
from analyses.checking import STRETCH, Facts, Outcome, Subject, stretch_key
from analyses.checks.strength import pipe_inputs as pipe
from analyses.checks.strength.pipe_inputs import EMPTY, NEW, OPERATING
from analyses.checks.strength.span_flow import add_flow, add_soil
from analyses.checks.unassessed import finding_label
from analyses.judging import judge
from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.notices import Notice, _
from analyses.methods.strength.span_screening import WAVE_FATIGUE
from analyses.models import Run
from analyses.verdicts import Verdict
from assets.models import Finding
from assets.models.pipeline import CHAINAGE_TOLERANCE_M

# Of the longer span: on a shorter shoulder, two spans are not taken as apart.
LEAST_SHOULDER_RATIO = 0.2

VIBRATION = Notice("span_vibration", _("Vibration"))
BENDING = Notice("span_bending", _("Static bending"))
SIZED = Notice("span_sized", _("span of {span_length_m}"))
ALLOWED = Notice(
    "span_allowed", _("The span is {span_length_m} long, and {allowable_span_m} is allowed."), headline=True
)
SHORTENED = Notice("span_shortened", _("What a repair left of the span"))
NO_GAP = Notice("span_no_gap", _("No gap, the worst case, as none was measured"))
NOT_ALONE = Notice(
    "span_not_alone",
    _("Another span lies within {shoulder_m}. The two may move as one, and the screening is for a span on its own."),
    outside_validity=True,
)
DAMAGED = Notice(
    "span_damaged",
    _("Defects or dents in this span: {count}. Its bending is checked as if the wall were sound."),
    outside_validity=True,
    headline=True,
)
BEARS_DAMAGE = Notice(
    "span_bears_damage",
    _("Defects in this span: {count}. Its bending would pass even if the deepest ran all round the pipe."),
)
BY_SAG = Notice(
    "span_passes_by_sag",
    _("A shorter span would fail. This one meets the screening only if it sags freely, as computed."),
    outside_validity=True,
)
EMPTY_BORE = Notice("span_empty_bore", _("An empty pipe"))


@dataclass
class Span(Subject):
    defect_count: int = 0
    # Its bending, with the deepest defect all round the pipe. Empty if the damage cannot be bounded in that way.
    if_thinned: list[Case] = field(default_factory=list)

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        allowed = [span for each in outcomes if (span := each.outputs.get("allowable_span_m")) is not None]
        if self.stretch:
            run.derived["span_length_m"] = self.stretch[1] - self.stretch[0]
        # A length found without all the loads would be too generous to print.
        if allowed and all(each.outputs and not each.case.gaps for each in outcomes):
            run.derived["least_allowable_span_m"] = min(allowed)
            said = ALLOWED(span_length_m=run.derived["span_length_m"], allowable_span_m=min(allowed))
            run.notes.insert(0, said.stored())
            if run.verdict == Verdict.PASS and run.derived["span_length_m"] > min(allowed) + CHAINAGE_TOLERANCE_M:
                run.add_note(BY_SAG())
        if any(each.outputs.get("wave_fatigue_check_needed") for each in outcomes):
            run.add_note(WAVE_FATIGUE())
        if self.defect_count:
            # The bound is too harsh to fail a span by.
            borne = {each.verdict for each in judge(self.if_thinned)} == {Verdict.PASS}
            run.add_note((BEARS_DAMAGE if borne else DAMAGED)(count=self.defect_count))


def subjects(facts: Facts) -> Iterator[Subject]:
    seen: Counter[str] = Counter()
    spans = list(_spans(facts))
    readings, shoulders = pipe.thinnest_readings(facts) if spans else {}, _short_shoulders(spans)
    defects = _defects(facts) if spans else []
    defects_m = [each.kp_m for each in defects]
    for place, (finding, start_m, end_m) in enumerate(spans):
        key, label = stretch_key(start_m, end_m), [STRETCH(kp_start_m=start_m, kp_end_m=end_m)]
        seen[key] += 1
        under = [each for each in facts.asset.sections.all() if each.kp_start_m < end_m and start_m < each.kp_end_m]
        cases = [
            case
            for section in under
            for case in _cases(facts, section, readings.get(section), finding, end_m - start_m)
        ]
        for case in cases if place in shoulders else ():
            case.notes.append(NOT_ALONE(shoulder_m=shoulders[place]))
        covered_m = sum(min(each.kp_end_m, end_m) - max(each.kp_start_m, start_m) for each in under)
        if not cases or covered_m < end_m - start_m - CHAINAGE_TOLERANCE_M * len(under):
            cases.append(Case("free_span"))
            cases[-1].lack(facts.asset, "sections")
        within = defects[bisect_left(defects_m, start_m) : bisect_right(defects_m, end_m)]
        thinned = _thinned(cases, within)
        yield Span(
            key if seen[key] == 1 else f"{key} #{seen[key]}",
            [*label, SIZED(span_length_m=end_m - start_m)],
            cases,
            assesses=[finding],
            keep=("allowable_span_m",),
            stretch=(start_m, end_m),
            depends_on=[len(within), [case.values for case in thinned]],
            defect_count=len(within),
            if_thinned=thinned,
        )
    for finding in facts.found.standing("free_span"):
        if gaps := [column for column in ("kp_m", "span_length_m") if getattr(finding, column) is None]:
            case = Case("free_span")
            case.need(finding, *gaps)
            yield Subject(f"span {finding.uid}", finding_label(finding), [case], assesses=[finding])


def _defects(facts: Facts) -> list[Finding]:
    """In order along the line. A lone wall reading is not among them: it thins its whole section."""
    found = (each for each in facts.found.standing("metal_loss", "dent", "wall_reading") if each.kp_m is not None)
    local = (each for each in found if each.kind != "wall_reading" or each.arc_m is not None)
    return sorted(local, key=lambda each: each.kp_m)


def _thinned(cases: Sequence[Case], defects: Sequence[Finding]) -> list[Case]:
    thinned = [case.branch() for case in cases if case.method == "support_span"] if defects else []
    for case in thinned:
        losses = [_loss_m(each, case.values["wall_thickness_m"]) for each in defects] if case.runnable else [None]
        if None in losses:
            return []
        case.put("corrosion_allowance_m", max(case.values.get("corrosion_allowance_m", 0.0), *losses))
    return thinned


def _loss_m(defect: Finding, nominal_m: float) -> float | None:
    """From the nominal wall, with any stated tolerance. None for a dent, and for what was not measured."""
    is_reading = defect.kind == "wall_reading"
    if defect.kind == "dent" or (defect.wall_thickness_m if is_reading else defect.defect_depth_m) is None:
        return None
    wall_m = defect.wall_thickness_m or nominal_m
    tolerance_m = defect.depth_tolerance_m or (defect.inspection.depth_tolerance_ratio or 0.0) * nominal_m
    return max(nominal_m - wall_m, 0.0) + (defect.defect_depth_m or 0.0) + tolerance_m


def _spans(facts: Facts) -> Iterator[tuple[Finding, float, float]]:
    """A support divides a span. A survey that saw only part of one does not shorten it."""
    parts: dict[Finding, list[tuple[float, float]]] = {}
    for piece in facts.found.pieces("free_span"):
        if piece.finding.kp_m is not None and piece.finding.span_length_m:
            parts.setdefault(piece.finding, []).append((piece.start_m, piece.end_m))
    surveys = [each for each in facts.found.inspections if "free_span" in each.covered_kinds]
    for finding in sorted(parts, key=lambda each: each.kp_m):
        start_m, end_m = finding.kp_m, finding.kp_m + finding.span_length_m
        edges = (
            edge
            for each in surveys
            if each.inspected_on > finding.inspected_on
            for edge in (each.kp_start_m, each.kp_end_m)
        )
        cut = any(edge is not None and start_m < edge < end_m for edge in edges)
        yield from ((finding, *part) for part in ([(start_m, end_m)] if cut else parts[finding]))


def _short_shoulders(spans: Sequence[tuple[Finding, float, float]]) -> dict[int, float]:
    """By place in `spans`, the little pipe that rests on the bed between two spans of one survey."""
    found, last = {}, dict[int, int]()
    for place, (finding, start_m, end_m) in enumerate(spans):
        before, last[finding.inspection_id] = last.get(finding.inspection_id, place), place
        other, other_start_m, other_end_m = spans[before]
        shoulder_m = max(start_m - other_end_m, 0.0)
        if other != finding and shoulder_m < LEAST_SHOULDER_RATIO * max(end_m - start_m, other_end_m - other_start_m):
            found[before] = found[place] = shoulder_m
    return found


def _cases(facts: Facts, section: Any, thinnest: Finding | None, finding: Finding, length_m: float) -> Iterator[Case]:
    line, base = facts.asset, Case("free_span")
    base.need(section, "outer_diameter_m", "wall_thickness_m")
    base.take(section, "mill_tolerance")
    if abs(length_m - finding.span_length_m) < 1e-6:
        base.need(finding, "span_length_m")
    else:
        base.put("span_length_m", length_m, SHORTENED(), [(finding, "span_length_m")])
    pipe.add_weights(base, line, section)

    if pipe.is_offshore(section):
        flow = base.branch(VIBRATION())
        if finding.gap_m is None:
            flow.put("gap_m", 0.0, NO_GAP(), stand_in=True)
        flow.take(finding, "gap_m")
        add_flow(flow, line, section, (finding.gap_m or 0) + (section.outer_diameter_m or 0), finding.kp_m)
        add_soil(flow, section)
        pipe.add_safety_class(flow, line)
        empty = flow.branch(EMPTY(), NEW())
        empty.put("content_density_kg_m3", 0.0, EMPTY_BORE())
        pipe.add_restraint(empty, section, "effective_tension_n", None)
        yield empty
        full = pipe.at_end_of_life(flow, section, thinnest, OPERATING())
        full.want(section, "content_density_kg_m3")
        rating = Case(full.method)
        pressure = pipe.add_operating_pressure(rating, facts, section, runnable=True)
        full.gaps, full.records = full.gaps + rating.gaps, full.records | rating.records
        pipe.add_restraint(full, section, "effective_tension_n", pressure or 0.0)
        yield full

    static = pipe.at_end_of_life(base.branch(BENDING(), method="support_span"), section, thinnest, OPERATING())
    static.need(section, "smys_pa")
    static.want(section, "design_pressure_pa", "content_density_kg_m3")
    pipe.raise_to_rating(static, facts, section)
    static.take(section, "design_factor")
    static.put("submerged", pipe.is_offshore(section), uses=[(section, "placement")])
    yield static


def pictures(runs: Sequence[Run]) -> list[Chart]:
    spans = [run for run in runs if "span_length_m" in run.derived]
    rated = [run for run in spans if "least_allowable_span_m" in run.derived]
    if not rated:
        return []

    def series(label: str, these: Sequence[Run], key: str, style: Any) -> Series:
        return Series(label, [run.derived["kp_start_m"] for run in these], [run.derived[key] for run in these], style)

    drawn = [
        series(_("Allowable span"), rated, "least_allowable_span_m", "limit" if len(rated) > 1 else "points"),
        series(_("Surveyed span"), [run for run in spans if run.verdict != "fail"], "span_length_m", "points"),
        series(_("Span that fails"), [run for run in spans if run.verdict == "fail"], "span_length_m", "mark"),
    ]
    axes = Axis(_("Distance along the line"), "kp_m"), Axis(_("Span length"), "span_length_m", limits=(0, None))
    return [Chart(_("Spans against their limit"), *axes, [each for each in drawn if each.x])]
