"""What came of trying an asset's checks in a storm's seas."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from analyses.checking import Check, Outcome, Subject
from analyses.methods.notices import Note
from analyses.verdicts import Verdict

# No sea changes these, so they can make a check fail but are no part of the load.
STILL_CRITERIA = ("flotation", "hoop", "gm", "cg_below_cb")
STILL_METHODS = ("support_span",)


@dataclass
class Trial:
    """One subject of one check."""

    check: Check
    subject: Subject
    # The highest utilisation in the upper sea: infinite where there is no capacity, and None if none was found.
    load: float | None = None
    method: str = ""
    criterion: str = ""
    # The criteria that it fails in the upper sea, in the estimate, and in calm water.
    fails_upper: set[str] = field(default_factory=set)
    fails: set[str] = field(default_factory=set)
    fails_calm: set[str] = field(default_factory=set)
    # The load is a limit from the stored runs, and no case was solved.
    screened: bool = False
    incomplete: bool = False
    outside_validity: bool = False
    gaps: list[dict[str, str]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    @property
    def key(self) -> tuple[str, str]:
        return self.check.name, self.subject.key

    def take_load(self, method: str, utilisations: Mapping[str, float | None]) -> None:
        for criterion, value in utilisations.items():
            load = math.inf if value is None else value
            if criterion not in STILL_CRITERIA and method not in STILL_METHODS and load > (self.load or -1):
                self.load, self.method, self.criterion = load, method, criterion

    def take_upper(self, outcomes: Sequence[Outcome]) -> None:
        self.fails_upper = unmet(outcomes)
        for outcome in outcomes:
            self.take_load(outcome.case.method, _utilisations(outcome))
            self.take_gaps(outcome.case.gaps)
            self.outside_validity |= any(note.outside_validity for note in outcome.notes)
            if not outcome.outputs:
                self.incomplete = True
                self.notes += [note for note in outcome.notes if note not in self.notes]

    def take_gaps(self, gaps: Iterable[dict[str, str]]) -> None:
        for gap in gaps:
            self.incomplete = True
            self.gaps += [] if gap in self.gaps else [gap]


def utilisations_in(outputs: Mapping[str, Any]) -> dict[str, Any]:
    return {name: each.get("utilisation") for name, each in outputs.get("checks", {}).items()}


def _utilisations(outcome: Outcome) -> dict[str, Any]:
    found = utilisations_in(outcome.outputs)
    # A hull that sinks, or finds no balance, can fail with no criterion to show for it.
    unexplained = outcome.verdict == Verdict.FAIL and all(value is not None and value <= 1 for value in found.values())
    return found | {"": None} if unexplained else found


def unmet(outcomes: Iterable[Outcome]) -> set[str]:
    failed = (_utilisations(outcome) for outcome in outcomes if outcome.verdict == Verdict.FAIL)
    return {name for found in failed for name, value in found.items() if value is None or value > 1}
