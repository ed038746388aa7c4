"""One subject for each stretch of a pipeline."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from analyses.case import Case
from analyses.checking import Facts, Outcome, Subject, stretch_key, stretch_label
from analyses.checks.stability.bearings import Leg, legs_of, route_legs
from analyses.checks.stability.cases import METHODS, STATIC, Situation, case_for, governing_method, situations
from analyses.checks.stability.stretches import Stretch, stretches_of
from analyses.checks.strength.pipe_inputs import lacks_sections
from analyses.methods.notices import Notice, _
from analyses.methods.stability.stability_spectral import SELF_BURIAL
from analyses.models import Run
from analyses.verdicts import Verdict
from assets.models import Pipeline

BURIED = Notice("stability_buried_stretch", _("The pipe is buried, so waves and current do not load it."))
ONSHORE = Notice("stability_onshore", _("The section is onshore."))
EXTENT_ASSUMED = Notice(
    "stability_extent_assumed",
    _("An exposure was recorded with no length, so it is taken to reach the next reading or the section's end."),
)
SCREENING = Notice("stability_screening", _("Screening only: the pass counts on self-burial."), headline=True)
UNBOUNDED = 1e12
# A line with no length on record is at least this share of its route, whose points may be rough.
ROUTE_SHARE = 0.9
# What the methods that do not govern read from a Field, beyond the governing one's inputs.
FIELD_COLUMNS = ("storm_region", "coefficient_set", "mattress_weight_n")


@dataclass(kw_only=True)
class StretchSubject(Subject):
    line: Pipeline
    part: Stretch
    situations: list[Situation] = field(default_factory=list)
    # Of a buried stretch: the cases that it would have if it were exposed.
    if_exposed: list[Case] = field(default_factory=list)

    def severity(self, outcome: Outcome) -> float:
        """A pipe that is lifted off the bed has no utilisation. The case that loads it most is then the worst."""
        if outcome.utilisation is not None:
            return outcome.utilisation
        outputs = outcome.outputs
        lift_n_m = outputs.get("storm", {"waves": [outputs]})["waves"][-1].get("lift_force_n_m", 0)
        return UNBOUNDED + (outputs.get("required_submerged_weight_n_m") or lift_n_m - outputs["submerged_weight_n_m"])

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        run.derived |= self.profile
        if self.part.cover_m:
            run.indicative = self.cover_assumed
        if not run.outputs:
            return
        run.indicative |= self.cover_assumed
        if run.verdict == Verdict.PASS and any(
            note.code == SELF_BURIAL.code for each in outcomes for note in each.notes
        ):
            run.add_note(SCREENING())
        worst = outcomes[0].case
        situation = self.situations[self.cases.index(worst)]
        others = {
            method: case_for(method, situation, self.line, self.part)
            for method in (*METHODS, "wave_kinematics")
            if method != worst.method
        }
        worst.beside = list(others.values())
        if run.verdict == Verdict.FAIL and STATIC in others and others[STATIC].runnable:
            run.derived["regular_wave"] = others[STATIC].inputs

    @property
    def cover_assumed(self) -> bool:
        return any(cover.record and "burial_depth_m" in cover.record.assumed for cover in self.part.covers)

    @property
    def profile(self) -> dict[str, float]:
        if self.part.section.placement == "onshore":
            return {}
        exposures = self.part.exposures
        values = {
            "water_depth_m": self.part.section.water_depth_m,
            "burial_depth_m": self.part.cover_m,
            "surveyed_embedment_m": exposures[-1].embedment_m if exposures else None,
        }
        return {key: value for key, value in values.items() if value is not None}


def subjects(facts: Facts) -> Iterator[Subject]:
    line = facts.asset
    sections = list(line.sections.all())
    route = route_legs(line) if sections else []
    if lacks_sections(sections, line.length_m or ROUTE_SHARE * sum(leg.length_m for leg in route)):
        yield Subject.lacking("asset", governing_method(line), line, "sections")
    yield from (subject_of(line, stretch, route) for stretch in stretches_of(sections, facts.found))


def subject_of(line: Pipeline, stretch: Stretch, route: Sequence[Leg]) -> StretchSubject:
    section, start, end = stretch.section, stretch.start_m, stretch.end_m
    label = stretch_label(section, start, end)
    subject = StretchSubject(stretch_key(start, end), label, stretch=(start, end), line=line, part=stretch)
    if section.placement == "onshore":
        subject.verdict, subject.notes = Verdict.NOT_APPLICABLE.value, [ONSHORE()]
        return subject
    subject.assesses = stretch.findings
    subject.situations = list(situations(line, stretch, legs_of(stretch, route)))
    cases = [case_for(governing_method(line), each, line, stretch) for each in subject.situations]
    if stretch.cover_m:
        subject.verdict, subject.notes, subject.if_exposed = Verdict.NOT_APPLICABLE.value, [BURIED()], cases
    else:
        subject.cases, subject.notes = cases, [EXTENT_ASSUMED()] if stretch.extent_assumed else []
        subject.keep = ("submerged_weight_n_m", "safety_factor", "lateral_safety_factor")
    exposed = [case.identity() for case in subject.if_exposed]
    subject.depends_on = [subject.profile, subject.cover_assumed, exposed, _read_beside(subject)]
    return subject


def _read_beside(subject: StretchSubject) -> list[Any]:
    """The other methods' cases are built only for the worst situation, so their inputs are listed here."""
    line, soil = subject.line, subject.part.section.soil
    if line.field is None:
        return []
    columns = ("wave_height_m", "significant_wave_height_m", "peak_enhancement", "spreading_sd_deg")
    table = line.field.stability_factors.all()
    return [
        [line.product, line.consequence_class, *(getattr(line.field, column) for column in FIELD_COLUMNS)],
        [(row.stability_method, row.product, row.consequence_class, row.required_safety_factor) for row in table],
        [[each.storm.value(column) for column in columns] for each in subject.situations if each.storm],
        soil and [soil.soil_type, soil.soil_unit_weight_n_m3, soil.submerged_unit_weight_n_m3],
        soil and soil.undrained_shear_strength_pa,
    ]
