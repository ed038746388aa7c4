"""The question and the answer that the what-if page and command share."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analyses.assessing import Entry, load_facts
from analyses.checking import stretch_key
from analyses.checks.stability.stretches import Stretch, stretches_of
from analyses.checks.stability.what_if import CHANGEABLE, what_if
from analyses.models import Result
from analyses.verdicts import Standing
from assets.models import DesignStorm, Field, Section, Soil
from assets.models.pipeline import format_stretch
from integrity.documents import blocks as b
from integrity.pages.frame import PageForm
from integrity.reports.sheet import utilisation
from integrity.reports.words import reasons

COLUMNS = {name: model._meta.get_field(name) for model, names in CHANGEABLE.items() for name in names}
MOST_MATTRESSES = 1_000_000


class WhatIfForm(PageForm):
    """An empty box keeps what is on record."""

    def __init__(self, asset: Any, data: Any) -> None:
        (self.facts,) = load_facts([asset.pk], timezone.localdate())
        found = stretches_of(list(self.facts.asset.sections.all()), self.facts.found)
        self.stretches = {
            stretch_key(each.start_m, each.end_m): each for each in found if each.section.placement != "onshore"
        }
        self.base_fields = {"stretch": self._stretch_box(), **{name: _box(name) for name in COLUMNS}}  # type: ignore[misc]
        super().__init__(data)
        chosen = self.stretches.get(self.data.get("stretch") or self.fields["stretch"].initial)
        for name in COLUMNS if chosen else ():
            if (recorded := self._recorded(name, chosen)) is not None:
                self.fields[name].help_text = _("On record: %(value)s") % {"value": b.plain(b.Amount(name, recorded))}

    def _stretch_box(self) -> forms.ChoiceField:
        choices = [(key, format_stretch(each.start_m, each.end_m)) for key, each in self.stretches.items()]
        failing = Result.objects.filter(asset=self.facts.asset.pk, run__check_name="stability", run__verdict="fail")
        keys = [*failing.order_by("-run__utilisation").values_list("run__subject", flat=True), *self.stretches]
        worst = next((key for key in keys if key in self.stretches), None)
        return forms.ChoiceField(label=_("Stretch"), choices=choices, initial=worst)

    def _recorded(self, name: str, stretch: Any) -> float | None:
        if name == "burial_depth_m":
            return stretch.cover_m
        if name == "embedment_m":
            return stretch.exposures[-1].embedment_m if stretch.exposures else None
        records = {Section: stretch.section, Field: self.facts.asset.field, Soil: stretch.section.soil}
        value = getattr(records.get(COLUMNS[name].model), name, None)
        return value if isinstance(value, float) else None

    def clean(self) -> None:
        field, stretch = self.facts.asset.field, self.stretches.get(self.cleaned_data.get("stretch", ""))
        for name, value in self.changes.items():
            model = COLUMNS[name].model
            try:
                COLUMNS[name].validate(value, None)
                if name == "mattress_count" and not (
                    self.data.get("mattress_weight_n") or (field and field.mattress_weight_n)
                ):
                    raise forms.ValidationError(_("Mattresses need their number and their weight."))
                absent = {Field: not field, DesignStorm: not (field and field.design_storms.all())}
                if (absent | {Soil: stretch and not stretch.section.soil}).get(model):
                    missing = {"kind": model._meta.verbose_name}
                    raise forms.ValidationError(_("There is no record to change: %(kind)s.") % missing)
            except forms.ValidationError as error:
                self.add_error(name, error)

    @property
    def changes(self) -> dict[str, Any]:
        return {name: value for name in COLUMNS if (value := self.cleaned_data.get(name)) not in (None, "")}

    @property
    def chosen(self) -> Stretch:
        return self.stretches[self.cleaned_data["stretch"]]

    def answer(self) -> tuple[Entry, Entry]:
        """As on record, and as changed."""
        recorded = what_if(self.facts, self.chosen, {})
        return recorded, what_if(self.facts, self.chosen, self.changes) if self.changes else recorded


def _box(name: str) -> forms.Field:
    if name == "mattress_count":
        return forms.IntegerField(label=_("Mattresses to add"), required=False, min_value=0, max_value=MOST_MATTRESSES)
    box = COLUMNS[name].formfield(required=False, help_text="")
    box.label = capfirst(box.label)
    return box


def comparison(recorded: Entry, changed: Entry) -> b.Table:
    def rows() -> Iterator[list[b.Cell]]:
        for title, run in {_("On record"): recorded.run, _("What if"): changed.run}.items():
            yield [title, Standing(run.verdict), utilisation(run.utilisation), " ".join(reasons(run))]

    widths = {"": 1, _("Verdict"): 1, _("Utilisation"): 1, _("Remarks"): 5}
    columns = [b.Column(heading, width=width) for heading, width in widths.items()]
    return b.Table("", columns, list(rows())[: 1 if changed is recorded else 2])
