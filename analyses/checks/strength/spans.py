"""Each surveyed free span, against vortex vibration and its own weight."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from analyses.case import Case
from analyses.checking import STRETCH, Facts, Outcome, Subject, stretch_key
from analyses.checks.strength import pipe_inputs as pipe
from analyses.checks.strength.pipe_inputs import EMPTY, NEW, OPERATING
from analyses.checks.strength.span_flow import add_flow, add_soil
from analyses.checks.unassessed import finding_label
from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.notices import Notice, _
from analyses.models import Run
from assets.models import Finding

VIBRATION = Notice("span_vibration", _("Vibration"))
BENDING = Notice("span_bending", _("Static bending"))
SIZED = Notice("span_sized", _("span of {span_length_m}"))
ALLOWED = Notice("span_allowed", _("The span is {span_length_m} long, and {allowable_span_m} is allowed."))
SHORTENED = Notice("span_shortened", _("What a repair left of the span"))
NO_GAP = Notice("span_no_gap", _("No gap, the worst case, as none was measured"))
EMPTY_BORE = Notice("span_empty_bore", _("An empty pipe"))


class Span(Subject):
    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        allowed = [span for each in outcomes if (span := each.outputs.get("allowable_span_m")) is not None]
        if self.stretch:
            run.derived["span_length_m"] = self.stretch[1] - self.stretch[0]
        # A length found without all the loads would be too generous to print.
        if allowed and all(each.outputs and not each.case.gaps for each in outcomes):
            run.derived["least_allowable_span_m"] = min(allowed)
            said = ALLOWED(span_length_m=run.derived["span_length_m"], allowable_span_m=min(allowed))
            run.notes.insert(0, said.stored())


def subjects(facts: Facts) -> Iterator[Subject]:
    seen: Counter[str] = Counter()
    for finding, start_m, end_m in _spans(facts):
        key, label = stretch_key(start_m, end_m), [STRETCH(kp_start_m=start_m, kp_end_m=end_m)]
        seen[key] += 1
        cases = [
            case
            for section in _under(facts, start_m, end_m)
            for case in _cases(facts, section, finding, end_m - start_m)
        ]
        if not cases:
            cases = [Case("free_span")]
            cases[0].lack(facts.asset, "sections")
        yield Span(
            key if seen[key] == 1 else f"{key} #{seen[key]}",
            [*label, SIZED(span_length_m=end_m - start_m)],
            cases,
            assesses=[finding],
            keep=("allowable_span_m",),
            stretch=(start_m, end_m),
        )
    for finding in facts.found.standing("free_span"):
        if gaps := [column for column in ("kp_m", "span_length_m") if getattr(finding, column) is None]:
            case = Case("free_span")
            case.need(finding, *gaps)
            yield Subject(f"span {finding.uid}", finding_label(finding), [case], assesses=[finding])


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


def _under(facts: Facts, start_m: float, end_m: float) -> list[Any]:
    return [each for each in facts.asset.sections.all() if each.kp_start_m < end_m and start_m < each.kp_end_m]


def _cases(facts: Facts, section: Any, finding: Finding, length_m: float) -> Iterator[Case]:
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
        add_flow(flow, line, section, (finding.gap_m or 0) + (section.outer_diameter_m or 0))
        add_soil(flow, section)
        pipe.add_safety_class(flow, line)
        empty = flow.branch(EMPTY(), NEW())
        empty.put("content_density_kg_m3", 0.0, EMPTY_BORE())
        pipe.add_restraint(empty, section, "effective_tension_n", None)
        yield empty
        full = pipe.at_end_of_life(flow, section, OPERATING())
        full.want(section, "content_density_kg_m3")
        rating = Case(full.method)
        pressure = pipe.add_operating_pressure(rating, facts, section, runnable=True)
        full.gaps, full.records = full.gaps + rating.gaps, full.records | rating.records
        pipe.add_restraint(full, section, "effective_tension_n", pressure or 0.0)
        yield full

    static = pipe.at_end_of_life(base.branch(BENDING(), method="support_span"), section, OPERATING())
    static.need(section, "smys_pa")
    static.want(section, "design_pressure_pa", "content_density_kg_m3")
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
