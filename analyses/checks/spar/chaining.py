"""How one Spar check builds on another, and what all their runs say."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from analyses.case import Case
from analyses.checking import Facts, Outcome, Subject
from analyses.methods.notices import Notice, _
from analyses.models import Run
from analyses.verdicts import Verdict
from assets.models import Status

DRAFT, SURVEY, MOORING = "spar_draft", "spar_draft_survey", "spar_mooring"
AS_FOUND, LINE_LOST = "as_found", "line_lost"

FROM_CHECK = Notice("spar_from_check", _("From the check “{check_label}”"))
WAITS = Notice("spar_waits", _("It needs a result from the check “{check_label}”, which has none to give."))
INHERITS_DOUBT = Notice(
    "spar_inherits_doubt",
    _("It builds on the check “{check_label}”, which is incomplete or outside validity."),
    outside_validity=True,
)
ONLY_A_STUDY = Notice(
    "spar_only_a_study", _("This design study runs on assumed values. It tells nothing about any real platform.")
)
LIMITS_FROM = Notice("spar_limits_from", _("The limits on record come from: {source}"))

TITLES = {SURVEY: _("Draft survey"), DRAFT: _("Draft"), MOORING: _("Station keeping")}


def is_spar(facts: Facts) -> bool:
    return facts.asset.platform_type == "spar"


def earlier(facts: Facts, check: str, subject: str = "asset") -> Run | None:
    return facts.runs.get(check, {}).get(subject)


def build_on(case: Case, run: Run) -> None:
    """Whatever keeps `run` from passing, short of a failure, keeps `case` from passing too."""
    case.gaps += [gap for gap in run.gaps if gap not in case.gaps]
    if run.derived.get("doubtful") and (note := INHERITS_DOUBT(check_label=TITLES[run.check_name])) not in case.notes:
        case.notes.append(note)


def carry(case: Case, path: str, value: Any, run: Run) -> None:
    case.put(path, value, FROM_CHECK(check_label=TITLES[run.check_name]), run=run)
    build_on(case, run)


def wait_for(case: Case, check: str) -> None:
    """Where the case already names what it lacks, that says enough."""
    if case.runnable:
        case.cannot(WAITS(check_label=TITLES[check]))


def limit(case: Case, spar: Any, *columns: str, **renamed: str) -> None:
    """Allowables from the record, with their source; the method's own where the record is empty."""
    case.take(spar, *columns, **renamed)
    for key in (key for key in (*columns, *renamed) if key in case.values and spar.limits_source):
        case.origins[key] = case.origins[key] | {"basis": LIMITS_FROM(source=spar.limits_source).stored()}


@dataclass
class SparSubject(Subject):
    facts: Facts = field(kw_only=True)

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        run.derived["doubtful"] = any(
            (not each.outputs and not each.case.gaps)
            or each.outputs.get("equilibrium") is False
            or any(note.outside_validity for note in each.notes)
            for each in outcomes
        )
        if run.indicative and self.facts.asset.status == Status.PLANNED and run.verdict != Verdict.NOT_APPLICABLE:
            run.notes.insert(0, ONLY_A_STUDY().stored())
