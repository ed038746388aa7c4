"""The verdicts, and their order."""

from collections.abc import Iterable
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _


class Verdict(models.TextChoices):
    """Worst first."""

    FAIL = "fail", _("Fail")
    STALE = "stale", _("Stale")
    NOT_ASSESSABLE = "not_assessable", _("Not assessable")
    OUTSIDE_VALIDITY = "outside_validity", _("Outside validity")
    PASS = "pass", _("Pass")
    NOT_APPLICABLE = "not_applicable", _("Not applicable")


RANK = {verdict: rank for rank, verdict in enumerate(Verdict.values)}

MEANINGS = {
    "fail": _("The method's criterion is not met."),
    "stale": _("Never run, expired, or its records have changed since. A stale failure still counts as a failure."),
    "not_assessable": _("Data is missing, or no method gives an answer. This is not a pass."),
    "outside_validity": _("It would pass, but the method is not meant for these inputs. This is not a pass."),
    "pass": _("The criterion is met."),
    "not_applicable": _("A rule or an engineer's recorded reason sets the check aside."),
}


def worst(verdicts: Iterable[str]) -> str:
    """Nothing checked is nothing known."""
    return min(verdicts, key=RANK.__getitem__, default=Verdict.NOT_ASSESSABLE.value)


class Standing(NamedTuple):
    """A verdict as it reads today. If that is `stale`, `last` is the one before, or empty if there was none."""

    verdict: str
    last: str = ""

    @property
    def counts_as(self) -> str:
        return self.last if self.last == Verdict.FAIL else self.verdict

    def __str__(self) -> str:
        label = str(Verdict(self.verdict).label)
        if not self.last:
            return label
        return _("%(verdict)s (was: %(last)s)") % {"verdict": label, "last": Verdict(self.last).label.lower()}
