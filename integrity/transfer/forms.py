"""The forms for choosing a file, correcting how it is read, and exporting."""

import json
from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminFileFieldWidget

from assets.models import Asset, SavedMapping, UnitSystem
from assets.transfer import ALL, Mapping, Unusable, kinds, limits
from assets.transfer.exporting import endings_for
from assets.transfer.headings import stem_of, unit_in
from assets.transfer.layout import layout_of
from assets.transfer.vocabulary import folded
from assets.units.measures import SI
from integrity.pages.frame import PageForm
from integrity.transfer.uploads import Upload

Allowed = Callable[[Any, Any], bool]
COLUMNS_OFFERED = 250


def kind_label(kind: str) -> str:
    if kind == ALL:
        return gettext("Whole fleet")
    return str(capfirst(kinds()[kind]._meta.verbose_name_plural)) if kind in kinds() else kind


def kind_choices(user: Any, allowed: Allowed) -> list[tuple[str, str]]:
    names = sorted((kind for kind, model in kinds().items() if allowed(model, user)), key=kind_label)
    return [(kind, kind_label(kind)) for kind in (*names, ALL)] if names else []


class KindForm(PageForm):
    kind = forms.ChoiceField(label=_("Records"))
    asset = forms.CharField(label=_("Asset"), required=False, help_text=_("Its code. Empty for all."))

    def __init__(self, user: Any, choices: list[tuple[str, str]], *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.user = user
        self.fields["kind"].choices = [("", ""), *choices]  # type: ignore[attr-defined]

    def clean_asset(self) -> str:
        code = self.cleaned_data["asset"]
        if code and not Asset.objects.visible_to(self.user).filter(code=code).exists():
            raise forms.ValidationError(_("There is no asset with the code “%(code)s”.") % {"code": code})
        return code


class UploadForm(KindForm):
    # With a plain widget, Unfold's script would write the file's name in the nearest text box.
    file = forms.FileField(label=_("File"), widget=UnfoldAdminFileFieldWidget)
    asset = forms.CharField(label=_("Asset"), required=False, help_text=_("Its code, if the file does not name it."))
    saved: Any = forms.ModelChoiceField(
        SavedMapping.objects.all(), label=_("Saved mapping"), required=False, empty_label=""
    )
    field_order = ["kind", "file", "asset", "saved"]

    def __init__(self, *args: Any, wants_file: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["file"].required = wants_file
        self.fields["saved"].label_from_instance = lambda saved: f"{saved} ({kind_label(saved.kind)})"  # type: ignore[attr-defined]

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        try:
            limits.check_bytes(file.size if file else 0, limits.FILE_BYTES)
        except Unusable as error:
            raise forms.ValidationError(str(error)) from None
        return file

    def clean_saved(self) -> Any:
        saved = self.cleaned_data["saved"]
        if saved and saved.kind != self.cleaned_data.get("kind"):
            raise forms.ValidationError(_("This mapping is for another kind of record."))
        return saved


class ExportForm(KindForm):
    ending = forms.ChoiceField(label=_("Format"), choices=[(each, each) for each in endings_for("routes")])
    units = forms.ChoiceField(label=_("Units"), choices=[(SI, _("SI (m, Pa)")), *UnitSystem.choices])

    def clean_ending(self) -> str:
        allowed = endings_for(self.cleaned_data.get("kind", "routes"))
        if self.cleaned_data["ending"] not in allowed:
            raise forms.ValidationError(_("These records export to: %(endings)s.") % {"endings": ", ".join(allowed)})
        return self.cleaned_data["ending"]


class ReadingForm(PageForm):
    """Starts as the last preview read the file. Only what the user changes becomes part of the mapping."""

    sheet = forms.ChoiceField(label=_("Sheet"), required=False)
    header_row = forms.IntegerField(label=_("Header row"), required=False, min_value=1)
    asset = forms.CharField(label=_("Asset"), required=False, help_text=_("Its code, if the file does not name it."))
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"), required=False, choices=[("", _("From the file")), (".", "1234.5"), (",", "1234,5")]
    )
    date_order = forms.ChoiceField(
        label=_("Dates"),
        required=False,
        choices=[("", _("From the file")), ("dmy", _("Day first")), ("mdy", _("Month first"))],
    )
    length_unit = forms.ChoiceField(
        label=_("Lengths with no unit"),
        required=False,
        choices=[(each, each) for each in ("", "mm", "m", "km", "in", "ft")],
    )
    encoding = forms.CharField(label=_("Code page"), required=False, help_text=_("Only if letters look wrong: cp1251."))
    format = forms.ChoiceField(
        label=_("Treat as"),
        required=False,
        choices=[("", _("From the file")), ("tally", _("In-line inspection tally"))],
    )
    others = forms.CharField(label=_("Values for every row"), required=False, help_text="datum=WGS84; zone=15N")
    rules = forms.CharField(
        label=_("Rules, in JSON"), required=False, help_text=_("For columns whose meaning varies by row.")
    )
    save_as = forms.CharField(label=_("Save this mapping as"), required=False, max_length=100)
    skip_bad_rows = forms.BooleanField(label=_("Skip the bad rows, and return them in a workbook"), required=False)

    OPTIONS = ("decimal_mark", "date_order", "length_unit", "encoding", "format")

    def __init__(self, upload: Upload, data: Any) -> None:
        self.upload, reading = upload, upload.preview["reading"]
        self.targets = {} if upload.kind == ALL else layout_of(kinds()[upload.kind]).columns
        self.columns = reading.get("columns", [])[:COLUMNS_OFFERED] if self.targets else []
        self.base_fields = {**self.base_fields, **self._boxes_for_missing(reading), **self._column_boxes()}  # type: ignore[misc]
        others = {name: value for name, value in upload.given.items() if f"given_{name}" not in self.base_fields}
        initial = {
            **{name: upload.mapping.get(name, "") for name in self.OPTIONS},
            "sheet": reading.get("sheet", upload.sheet),
            "header_row": reading.get("header_row"),
            "asset": upload.asset,
            "others": "; ".join(f"{name}={value}" for name, value in others.items()),
            "rules": json.dumps(rules, ensure_ascii=False) if (rules := upload.mapping.get("rules")) else "",
        }
        super().__init__(data, initial=initial)
        self.fields["sheet"].choices = [(name, name) for name in ("", *reading.get("sheets", ()))]  # type: ignore[attr-defined]

    def _boxes_for_missing(self, reading: dict[str, Any]) -> dict[str, forms.Field]:
        return {
            f"given_{name}": forms.CharField(
                label=capfirst(column.label),
                required=False,
                initial=self.upload.given.get(name, ""),
                help_text=_("The file lacks it. One value for every row."),
            )
            for name, column in self.targets.items()
            if column.required and name not in reading.get("supplied", [name]) and name != "asset"
        }

    def _column_boxes(self) -> dict[str, forms.Field]:
        choices = sorted(
            ((name, str(capfirst(each.label))) for name, each in self.targets.items()), key=lambda each: each[1]
        )
        boxes: dict[str, forms.Field] = {}
        for place, column in enumerate(self.columns):
            blank = _("Read by the format") if column["consumed"] and not column["mapped"] else _("Not used")
            for name, box in (
                ("target", forms.ChoiceField(choices=[("", blank), *choices], required=False, label=_("Holds"))),
                ("unit", forms.CharField(max_length=20, required=False, label=_("Unit"))),
            ):
                box.initial = column[name]
                box.widget.attrs["aria-label"] = f"{box.label}: {column['heading']}"
                boxes[f"{name}_{place}"] = box
        return boxes

    def column_rows(self) -> list[dict[str, Any]]:
        return [
            {**column, "boxes": [self[f"target_{place}"], self[f"unit_{place}"]]}
            for place, column in enumerate(self.columns)
        ]

    def main_boxes(self) -> list[Any]:
        names = ["sheet"] * (len(self.fields["sheet"].choices) > 2) + ["header_row", "asset"]  # type: ignore[attr-defined]
        return [self[name] for name in self.fields if self.targets and (name in names or name.startswith("given_"))]

    def more_boxes(self) -> list[Any]:
        return [self[name] for name in ((*self.OPTIONS, "others", "rules") if self.targets else self.OPTIONS[:2])]

    def wants_more(self) -> bool:
        return self.upload.preview["refused"] or any(box.value() or box.errors for box in self.more_boxes())

    @property
    def reads_differently(self) -> bool:
        return bool(set(self.changed_data) - {"save_as", "skip_bad_rows"})

    def clean_others(self) -> dict[str, str]:
        pairs = [part.partition("=") for part in self.cleaned_data["others"].split(";") if part.strip()]
        for name, sign, _value in pairs:
            if not sign:
                raise forms.ValidationError(_("Expected KEY=VALUE, not “%(text)s”.") % {"text": name})
        return {name.strip(): value.strip() for name, _sign, value in pairs}

    def clean_rules(self) -> Any:
        try:
            return Mapping.from_json({"rules": json.loads(self.cleaned_data["rules"] or "[]")}).rules
        except (ValueError, RecursionError, Unusable):
            raise forms.ValidationError(
                _("Expected a list of rules, each with “when”, and “set” or “columns”.")
            ) from None

    def clean(self) -> dict[str, Any]:
        for place in range(len(self.columns)):
            target, unit = (self.cleaned_data.get(f"{name}_{place}") for name in ("target", "unit"))
            if target and unit and unit_in(self.targets[target], unit) is None:
                if f"unit_{place}" in self.changed_data:
                    self.add_error(f"unit_{place}", _("This column cannot be in this unit."))
                else:
                    self.cleaned_data[f"unit_{place}"] = ""
        return self.cleaned_data

    def apply(self) -> None:
        upload, chosen, changed = self.upload, self.cleaned_data, set(self.changed_data)
        mapping = Mapping.from_json(upload.mapping)
        mapping.columns = self._mapped_columns(mapping.columns, changed)
        mapping.rules = chosen["rules"]
        for name in self.OPTIONS:
            setattr(mapping, name, chosen[name])
        if changed & {"sheet", "header_row"}:
            # The columns shown belong to the old header.
            mapping.header_row = chosen["header_row"] if "header_row" in changed else None
            mapping.columns = upload.mapping.get("columns", {}) if not self.columns else {}
        upload.sheet = chosen["sheet"] if "sheet" in changed else upload.sheet
        upload.asset, upload.mapping = chosen["asset"], mapping.as_json()
        boxes = {name.removeprefix("given_"): value for name, value in chosen.items() if name.startswith("given_")}
        upload.given = {name: value for name, value in (chosen["others"] | boxes).items() if value}

    def _mapped_columns(self, former: dict[str, str], changed: set[str]) -> dict[str, str]:
        mapped = {} if self.columns else former
        kept = {folded(heading): written for heading, written in former.items()}
        for place, column in enumerate(self.columns):
            if changed & {f"target_{place}", f"unit_{place}"}:
                target, unit = (self.cleaned_data[f"{name}_{place}"] for name in ("target", "unit"))
                mapped[column["heading"]] = f"{stem_of(target)} ({unit})" if target and unit else stem_of(target)
            elif column["mapped"]:
                mapped[column["heading"]] = kept.get(folded(column["heading"]), "")
        return mapped
