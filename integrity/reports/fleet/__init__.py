"""The periodic report of the fleet, a field or one asset: one description, from which both of its files are made."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from analyses.models import Report
from analyses.recompute import Progress
from assets.units.display import using_units
from integrity.documents import blocks as b
from integrity.reports.fleet import asset_pages, condition, events, methods, summary
from integrity.reports.fleet.annex import Annex
from integrity.reports.fleet.cover import cover_of, scope_of
from integrity.reports.fleet.state import State


@contextmanager
def as_it_reads(report: Any) -> Iterator[None]:
    """A report is described, and rendered, in its own language and units."""
    with translation.override(report.language), using_units(report.units):
        yield


@dataclass
class Content:
    state: State
    chapters: list[b.Part]
    # The rows and sheets behind the chapters, which also name the runs.
    backing: list[b.Part]

    def document(self) -> b.Document:
        report, user = self.state.report, self.state.user
        subtitle = f"{scope_of(report, user)} · {report.period}"
        return b.Document(_("Integrity report"), subtitle, self.chapters + self.backing, cover=cover_of(report, user))

    @cached_property
    def digest(self) -> str:
        """It changes with any word of the chapters, and with any input of any run."""
        digest = self.state.runs_digest.copy()
        with as_it_reads(self.state.report):
            for cell in b.cells_of(block for part in self.chapters for block in (b.Heading(part.title), *part.blocks)):
                digest.update(f"{b.plain(cell)}\0".encode(errors="replace"))
        return digest.hexdigest()


def content_of(report: Report, user: Any = None, progress: Progress | None = None) -> Content:
    """Of the assets that `user` may see. Call it within `as_it_reads`."""
    state = State(report, user, progress)
    annex, happened = Annex(state), events.Events(state)
    chapters = [
        summary.summary(state, happened),
        events.changes(state),
        condition.assets(state),
        condition.risk(state, happened.damage),
        *happened.parts(),
        condition.lives(state),
        happened.plan(),
        condition.missing_data(state),
        *asset_pages.parts(state, annex),
        methods.methods(state),
    ]
    return Content(state, chapters, [condition.verdicts(state, annex), *annex.parts()])


def fleet_report(report: Report, user: Any = None, progress: Progress | None = None) -> b.Document:
    return content_of(report, user, progress).document()
