"""Tiles and tables that the dashboard and the report share."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from django.apps import apps
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analyses.checking import DAYS_IN_YEAR
from analyses.missing import Missing
from analyses.models import Result
from analyses.verdicts import Verdict
from integrity.documents import blocks as b
from integrity.reports.tracking import columns
from integrity.reports.words import admin_url, gap_name, life_end_text


def verdict_tiles(counts: Counter[str], link: Callable[[str], str] = lambda verdict: "") -> b.Tiles:
    return b.Tiles([b.Tile(str(each.label), counts[each], link(each.value), each.value) for each in Verdict])


def life_columns() -> list[b.Column]:
    return [b.Column(_("End of life")), b.Column(_("Life left"), "life_years")]


def life_cells(run: Any, day: date) -> list[b.Cell]:
    """The years are rounded down. A life of centuries is given neither to the day nor in years."""
    ends_on, text = run.end_of_life_on, life_end_text(run)
    if text != ends_on.isoformat():
        return [text, None]
    years = max(int((ends_on - day).days / DAYS_IN_YEAR * 10), 0) / 10
    return [b.Tinted(ends_on, "fail") if ends_on <= day else ends_on, years]


def missing_name(missing: Missing) -> str:
    return gap_name(next(iter(missing.gaps.values())))


def missing_table(title: str, ranked: Sequence[Missing], brief: bool = False, **more: Any) -> b.Table:
    rows = [
        [
            missing_name(each),
            ", ".join(str(capfirst(apps.get_model(label)._meta.verbose_name)) for label in each.gaps),
            b.Count(each.checks, admin_url(Result, "changelist", missing=each.column)),
            *(each.alone, len(each.assets), each.column),
        ]
        for each in ranked
    ]
    widths: dict[str, float] = {_("Value"): 3, _("Record"): 2, _("Checks waiting"): 1}
    widths |= dict.fromkeys((_("For this alone"), _("Assets")), 0 if brief else 1)
    return b.Table(title, columns(widths | {_("Key"): 0}), rows, _("No check waits for data."), **more)
