"""What the storm pages and the command share."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from analyses.methods import Refusal
from analyses.models import Triage
from analyses.recompute import Progress
from assets import transfer
from assets.models import Storm
from integrity.commands import Refused
from integrity.jobs import Batches, Job
from integrity.reports.words import worded

MOST_PROBLEMS = 10


def rank(storm: Storm, user: Any, progress: Progress, thorough: bool = False) -> Triage:
    from analyses.triage.ranking import triage

    with _usable(storm):
        return triage(storm, user, progress, thorough)


def triage_job(job: Job, storm: int, thorough: bool = False) -> Batches:
    from analyses.triage.in_parts import split

    with _usable(record := Storm.objects.get(pk=storm)):
        basis, batches = split(record)
    return Batches(batches, each=_triage_batch, then=_store_ranking, shared={"basis": basis, "thorough": thorough})


def _triage_batch(job: Job, batch: list[str], storm: int, basis: Any, thorough: bool) -> Any:
    from analyses.triage.in_parts import work_out

    return work_out(Storm.objects.get(pk=storm), basis, batch, thorough)


def _store_ranking(job: Job, parts: list[Any], storm: int, basis: Any, thorough: bool) -> str:
    from analyses.triage.in_parts import join

    job.result = {"ranking": join(Storm.objects.get(pk=storm), basis, parts, job.user).pk}
    return ""


@contextmanager
def _usable(storm: Storm) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise Refused(f"{storm}: {worded(refusal.note)}") from None


@transaction.atomic
def save_typed_track(storm: Storm, text: str, wind_unit: str, user: Any) -> None:
    """A fix to a line, in place of the storm's track, through the importer. Raises `ValidationError`."""
    headings = ["time", "latitude", "longitude", f"max_wind ({wind_unit})", "central_pressure (hPa)"]
    separator = "[;\t]" if re.search("[;\t]", text) else ","
    rows = [[cell.strip() for cell in re.split(separator, line)] if line.strip() else [] for line in text.splitlines()]
    for number, row in enumerate(rows, 1):
        if row and (not 4 <= len(row) <= len(headings) or not all(row[:4])):
            expected = _(
                "Expected a time, a latitude, a longitude, a wind and perhaps a pressure, parted by semicolons."
            )
            raise ValidationError(_("Line %(number)s: %(problem)s") % {"number": number, "problem": expected})
    storm.save()
    storm.track.all().delete()
    with TemporaryDirectory() as folder:
        path = Path(folder) / "track.csv"
        with path.open("w", encoding="utf-8", newline="") as stream:
            padded = ([*row, ""][: len(headings)] if row else [] for row in rows)
            csv.writer(stream, delimiter=";").writerows([headings, *padded])
        outcome = transfer.import_file("storms", path, user=user, given={"storm": storm.code})
    if outcome.problems:
        raise ValidationError(
            [
                _("Line %(number)s: %(problem)s")
                % {"number": max((each.row or 0) - 1, 1), "problem": f"{each.column}: {each.message}"}
                for each in outcome.problems[:MOST_PROBLEMS]
            ]
        )
    storm.began_on = storm.track.earliest("time").time.date()
    storm.save()
