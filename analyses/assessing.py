"""Takes a batch of assets through their checks on one day. Nothing is stored here."""

import hashlib
import logging
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache
from typing import Any

from pydantic_core import to_json

from analyses.case import Case, reference
from analyses.checking import Check, Facts, Outcome, Subject
from analyses.checks import all_checks, checks_for
from analyses.judging import BROKE, defaults_of, judge
from analyses.methods import get_method
from analyses.methods.notices import Notice, _
from analyses.methods.working import ABSENT, lookup
from analyses.models import Run, Threshold
from analyses.models.threshold import thresholds_for
from analyses.verdicts import RANK, Verdict, worst
from assets.as_found import load_as_found
from assets.models import Finding, Pipeline, Platform, Riser, Status

logger = logging.getLogger(__name__)

EXEMPT = Notice("exempt", _("Set aside by {author}: {reason}"))
NO_CRITERION = Notice("no_criterion", _("The method ran, but had no criterion to judge by."))
EXPIRED = Notice("expired", _("This result held only until {valid_until_on}. It needs a new survey."))
STEP = Notice("step_only", _("A step that other checks build on. It has no criterion of its own."))


@dataclass
class Entry:
    """One subject with its run: the stored one if nothing has changed, else a new one, not yet saved."""

    check: Check
    subject: Subject
    run: Run
    is_new: bool = True
    outcomes: list[Outcome] = field(default_factory=list)
    companions: list[Run] = field(default_factory=list)

    def cited(self) -> set[Finding]:
        used = (record for case in self.subject.cases for record in case.records.values())
        return {*self.subject.assesses, *(record for record in used if isinstance(record, Finding))}


@dataclass
class Assessed:
    facts: Facts
    entries: list[Entry] = field(default_factory=list)

    @property
    def runs(self) -> list[Run]:
        return [entry.run for entry in self.entries]

    @property
    def verdict(self) -> str:
        return worst(run.verdict for run in self.runs)

    @property
    def valid_until_on(self) -> date | None:
        eve = self.facts.changes_on and self.facts.changes_on - timedelta(days=1)
        return min(filter(None, (eve, *(run.valid_until_on for run in self.runs))), default=None)


def digest(value: Any) -> str:
    return hashlib.blake2b(to_json(value, fallback=str), digest_size=16).hexdigest()


@cache
def check_signature(name: str) -> str:
    (check,) = (check for check in all_checks() if check.name == name)
    return digest([name, check.version, [(method, get_method(method).version) for method in check.methods]])


def engine_signature(asset_kind: str) -> str:
    return digest([check_signature(check.name) for check in checks_for(asset_kind)])


def load_facts(
    asset_ids: Sequence[int], day: date, only: Container[str] | None = None, leave_out: Sequence[str] = ()
) -> list[Facts]:
    """Each asset's revision is read before its records, so an edit made meanwhile leaves the result stale.

    To try `only` some checks, name them, and `leave_out` any kinds of finding that they do not read.
    """
    assets: list[Any] = []
    for model in (Pipeline, Riser, Platform):
        checks = (check for check in checks_for(str(model._meta.model_name)) if only is None or check.name in only)
        lookups = (lookup for check in checks for lookup in check.prefetch)
        related = dict.fromkeys(("field", "service_changes", "exemptions", *lookups))
        assets += model.objects.filter(pk__in=asset_ids).prefetch_related(*related)
    found = load_as_found([asset.pk for asset in assets], day, leave_out)
    thresholds = list(Threshold.objects.all())
    in_force = {key: thresholds_for(key, thresholds) for key in {asset.field_id for asset in assets}}
    facts = [Facts(asset, day, found[asset.pk], in_force[asset.field_id], only=only) for asset in assets]
    for each in facts:
        dated = [*each.asset.service_changes.all(), *each.asset.exemptions.all()]
        each.note_dates(each.asset.installed_on, each.asset.removed_on, *(record.effective_on for record in dated))
    return facts


def assess(
    facts: Sequence[Facts], compute: bool = True, reuse: bool = True, stored: Iterable[Run] = ()
) -> list[Assessed]:
    """With `compute` off, a subject that would need a new run gets an empty one, whose verdict is `stale`.

    With `reuse` off, only the runs in `stored` can stand for a new one.
    """
    stored = Run.objects.filter(result__asset__in=[each.asset.pk for each in facts]) if reuse else stored
    current = {(run.asset_id, run.fingerprint): run for run in stored}
    assessed = [Assessed(each) for each in facts]
    for check in all_checks():
        pending = []
        for each in assessed:
            if each.facts.asset.kind not in check.asset_kinds:
                continue
            entries = [_entry(check, subject, each.facts, current) for subject in subjects_of(check, each.facts)]
            each.entries += entries
            each.facts.runs[check.name] = {entry.subject.key: entry.run for entry in entries}
            each.facts.assessed.update(finding for entry in entries for finding in entry.subject.assesses)
            pending += [entry for entry in entries if entry.is_new]
        if compute:
            _compute(check, pending)
    return assessed


def try_out(check: Check, subject: Subject, facts: Facts) -> Entry:
    """One subject's run, which is not stored: for asking what would happen if."""
    entry = _entry(check, subject, facts, {})
    _compute(check, [entry])
    return entry


def subjects_of(check: Check, facts: Facts) -> list[Subject]:
    if facts.only is not None and check.name not in facts.only:
        return []
    if not check.closing and facts.asset.status_on(facts.day) == Status.REMOVED:
        return []
    try:
        subjects = list(check.subjects(facts))
        if len({subject.key for subject in subjects}) < len(subjects):
            raise ValueError("Two subjects share a key.")
    except Exception:
        logger.exception("The check %s broke on %s", check.name, facts.asset)
        return [Subject("asset", verdict=Verdict.NOT_ASSESSABLE.value, notes=[BROKE()])]
    exemptions = [
        each for each in facts.asset.exemptions.all() if each.check_name == check.name and each.holds_on(facts.day)
    ]
    for index, subject in enumerate(subjects):
        if exempt := next((each for each in exemptions if each.subject in ("", subject.key)), None):
            # It assesses no finding now, so those are left needing an assessment.
            subjects[index] = Subject(
                subject.key,
                subject.label,
                verdict=Verdict.NOT_APPLICABLE.value,
                notes=[EXEMPT(author=exempt.author, reason=exempt.reason)],
                valid_until_on=exempt.valid_until_on,
                stretch=subject.stretch,
            )
    return subjects


def _entry(check: Check, subject: Subject, facts: Facts, current: dict[tuple[int, str], Run]) -> Entry:
    fingerprint = digest(
        [
            check_signature(check.name),
            [subject.key, subject.verdict, subject.valid_until_on, subject.stretch, subject.depends_on],
            [note.stored() for note in subject.notes],
            sorted(finding.pk for finding in subject.assesses),
            [case.identity() for case in subject.cases],
        ]
    )
    run = current.get((facts.asset.pk, fingerprint))
    if run is not None and facts.day <= (run.valid_until_on or date.max):
        return Entry(check, subject, run, is_new=False)
    run = Run(
        asset_id=facts.asset.pk,
        check_name=check.name,
        subject=subject.key,
        label=[note.stored() for note in subject.label],
        method=subject.cases[0].method if subject.cases else next(iter(check.methods), ""),
        fingerprint=fingerprint,
        verdict=Verdict.STALE.value,
        as_of_on=facts.day,
        valid_until_on=subject.valid_until_on,
        derived={"kp_start_m": subject.stretch[0], "kp_end_m": subject.stretch[1]} if subject.stretch else {},
    )
    return Entry(check, subject, run)


def _judge_groups(groups: Sequence[Sequence[Case]]) -> list[list[Outcome]]:
    outcomes = iter(judge([case for group in groups for case in group]))
    return [[next(outcomes) for _case in group] for group in groups]


def _compute(check: Check, entries: Sequence[Entry]) -> None:
    for entry, outcomes in zip(entries, _judge_groups([entry.subject.cases for entry in entries]), strict=True):
        entry.outcomes = outcomes
        try:
            _conclude(entry)
        except Exception:
            logger.exception("The check %s broke on asset %s", entry.check.name, entry.run.asset_id)
            entry.run.add_note(BROKE())
            entry.run.verdict = Verdict.FAIL.value if entry.run.verdict == "fail" else Verdict.NOT_ASSESSABLE.value
    if check.complete and entries:
        try:
            check.complete([(entry.subject, entry.run, entry.outcomes) for entry in entries])
        except Exception:
            # It adds to the runs and decides none of their verdicts.
            logger.exception("The check %s could not complete its runs", check.name)
            for entry in entries:
                entry.run.add_note(BROKE())
    beside = [entry.outcomes[0].case.beside if entry.run.outputs else [] for entry in entries]
    for entry, outcomes in zip(entries, _judge_groups(beside), strict=True):
        shared = ("asset_id", "check_name", "subject", "label", "as_of_on")
        for outcome in outcomes:
            run = Run(beside=entry.run, **{name: getattr(entry.run, name) for name in shared})
            _fill(run, [outcome], ())
            entry.companions.append(run)


def _conclude(entry: Entry) -> None:
    run, subject = entry.run, entry.subject
    if entry.outcomes:
        # Of the cases with one verdict, a computed one has more to show than one that could not be run.
        entry.outcomes.sort(
            key=lambda each: (
                RANK.get(each.verdict, len(RANK)),
                -subject.severity(each) if each.outputs else float("inf"),
            )
        )
        _fill(run, entry.outcomes, subject.keep)
        if not run.verdict:
            run.verdict = Verdict.NOT_APPLICABLE.value if subject.is_step else Verdict.NOT_ASSESSABLE.value
            run.add_note(STEP() if subject.is_step else NO_CRITERION())
    else:
        run.verdict = str(subject.verdict or Verdict.NOT_ASSESSABLE)
    for note in subject.notes:
        run.add_note(note)
    subject.conclude(run, entry.outcomes)
    if run.valid_until_on and run.valid_until_on < run.as_of_on:
        run.add_note(EXPIRED(valid_until_on=run.valid_until_on.isoformat()), Verdict.NOT_ASSESSABLE)
        run.valid_until_on = None


def _fill(run: Run, outcomes: Sequence[Outcome], keep: Iterable[str]) -> None:
    """Copy the first outcome into the run whole, and a line for each of the others."""
    governing = outcomes[0]
    case = governing.case
    run.method, run.method_version = case.method, get_method(case.method).version
    run.verdict, run.utilisation = governing.verdict, governing.utilisation
    run.inputs, run.outputs, run.intermediates = case.inputs, governing.outputs, governing.intermediates
    criteria = {name: each.get("utilisation") for name, each in governing.outputs.get("checks", {}).items()}
    run.unmet = [name for name, value in criteria.items() if run.verdict == "fail" and (value is None or value > 1)]
    defaults = defaults_of(governing.read) if governing.read else ()
    run.origins = case.origins | {path: {"default": value} for path, value in defaults}
    run.indicative = any(
        origin.get("assumed") for each in outcomes if each.outputs for origin in each.case.origins.values()
    )
    run.records = {
        reference(record): {"uid": str(record.uid), "source": record.source} for record in case.records.values()
    }
    for outcome in outcomes:
        run.gaps += [gap for gap in outcome.case.gaps if gap not in run.gaps]
        # Why another case fell short matters even when a worse one governs.
        if outcome is governing or not outcome.outputs:
            run.notes += [stored for note in outcome.notes if (stored := note.stored()) not in run.notes]
        kept = {path: lookup(path, outcome.outputs, outcome.intermediates) for path in keep}
        run.cases.append(
            {
                "label": [note.stored() for note in outcome.case.label],
                "verdict": outcome.verdict,
                "utilisation": outcome.utilisation,
                "kept": {path: value for path, value in kept.items() if value is not ABSENT},
            }
        )
