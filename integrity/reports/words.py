"""Puts a run's codes and SI numbers into the reader's words and units."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.urls import NoReverseMatch, reverse
from django.utils.text import capfirst
from django.utils.translation import get_language, gettext

from analyses.checks import all_checks, check_named
from analyses.editions import edition_of
from analyses.methods import get_method, method_names
from analyses.methods.notices import NOTICES, Note
from analyses.models import Run
from analyses.verdicts import Verdict
from assets.models import FindingKind
from assets.models.record import batches
from assets.units.display import format_quantity
from integrity.documents.blocks import Link


@cache
def _load_notices() -> None:
    from analyses import assessing  # noqa: F401

    all_checks()
    for name in method_names():
        get_method(name)


def _shown(key: str, value: Any) -> str:
    if key == "kind" and value in FindingKind.values:
        return str(FindingKind(value).label)
    if isinstance(value, str):
        return gettext(value) if key.endswith("_label") and value else value
    return format_quantity(key, value, 7 if key.startswith("kp_") or key.endswith("count") else 4)


def worded(stored: Mapping[str, Any] | Note) -> str:
    note = stored if isinstance(stored, Note) else Note(**stored)
    if note.code not in NOTICES:
        _load_notices()
    return note.worded(gettext, _shown)


def label_text(label: Iterable[Mapping[str, Any] | Note]) -> str:
    return ", ".join(map(worded, label))


def check_title(name: str) -> str:
    check = check_named(name)
    return gettext(check.title) if check else name


def admin_url(model: Any, view: str, *keys: Any, **query: Any) -> str:
    """The address of one of a model's admin pages, or "" if it has none."""
    try:
        return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=keys, query=query)
    except NoReverseMatch:
        return ""


def asset_link(asset: Any) -> Link:
    return Link(asset.code, reverse("asset", args=[asset.pk]))


def run_url(run: Run) -> str:
    return admin_url(Run, "change", run.pk) if run.pk else ""


def _model_and_key(reference: str) -> tuple[Any, int]:
    label, key = reference.split(":")
    return apps.get_model(label), int(key)


def gap_name(gap: Mapping[str, str]) -> str:
    return _column_name(gap["record"].partition(":")[0], gap["column"], get_language())


@cache
def _column_name(label: str, name: str, _language: str) -> str:
    try:
        column: Any = apps.get_model(label)._meta.get_field(name)
    except FieldDoesNotExist:
        return name
    return str(capfirst(column.verbose_name if column.concrete else column.related_model._meta.verbose_name_plural))


def gap_link(gap: Mapping[str, str]) -> Link:
    """The name of something missing, linked to where it is typed."""
    model, key = _model_and_key(gap["record"])
    try:
        column = model._meta.get_field(gap["column"])
    except FieldDoesNotExist:
        return Link(gap["column"], admin_url(model, "change", key))
    if column.concrete:
        page = admin_url(model, "change", key)
        return Link(gap_name(gap), page and f"{page}#id_{column.name}")
    listing = admin_url(column.related_model, "changelist", **{column.field.name: key})
    return Link(gap_name(gap), listing or admin_url(model, "change", key))


def _lowered(name: str) -> str:
    """Unless it opens with an abbreviation."""
    return name if name[1:2].isupper() or name[1:2] == "-" else name[:1].lower() + name[1:]


def reasons(run: Run) -> list[str]:
    """In brief, why a run is not a plain pass."""
    said = []
    if run.gaps:
        names = dict.fromkeys(map(gap_name, run.gaps))
        said.append(gettext("Missing: %(names)s.") % {"names": ", ".join(map(_lowered, names))})
    if run.unmet:
        edition = edition_of(run)
        labels = (gettext(edition.working.criteria.get(name, name)) if edition else name for name in run.unmet)
        said.append(gettext("Not met: %(names)s.") % {"names": ", ".join(map(_lowered, labels))})
    first = 0 if run.verdict == Verdict.PASS else 1 if run.unmet else 3
    said += [worded(note) for place, note in enumerate(run.notes) if place < first or Note(**note).headline]
    if run.end_of_life_on:
        said.append(gettext("End of life: %(date)s.") % {"date": life_end_text(run)})
    if run.indicative:
        said.append(gettext("Indicative: it rests on assumed values."))
    return said


def life_end_text(run: Any) -> str:
    """A life of centuries is not known to the day."""
    day = run.end_of_life_on
    return day.isoformat() if day.year < 2200 else gettext("after %(year)s") % {"year": min(day.year - 1, 3000)}


class RecordNames:
    """The records that some runs cite, loaded together."""

    def __init__(self, runs: Iterable[Run]) -> None:
        wanted: dict[Any, set[int]] = defaultdict(set)
        for run in runs:
            for reference in (*run.records, *(gap["record"] for gap in run.gaps)):
                model, key = _model_and_key(reference)
                wanted[model].add(key)
        self.records = {
            (model, record.pk): record
            for model, keys in wanted.items()
            for batch in batches(keys)
            for record in model.objects.filter(pk__in=batch).select_related()
        }

    def link(self, reference: str) -> Link:
        model, key = _model_and_key(reference)
        kind = capfirst(model._meta.verbose_name)
        if (model, key) not in self.records:
            return Link(gettext("%(kind)s, since deleted") % {"kind": kind}, "")
        return Link(f"{kind}: {self.records[model, key]}", admin_url(model, "change", key))
