"""The kinds of column that records are made of. Each knows its own range, so that the range is stated once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import get_language, gettext, gettext_lazy

from assets import form_fields
from assets.units.display import format_quantity
from assets.units.pairs import malformed_pairs

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    _Float = models.FloatField[Any, Any]
    _Char = models.CharField[str, str]
else:
    _Float = models.FloatField
    _Char = models.CharField


@dataclass(frozen=True)
class Range:
    """Bounded on both sides, which also keeps out NaN and infinity."""

    low: float
    high: float
    low_included: bool = True

    def validate(self, key: str, value: float) -> None:
        if not math.isfinite(value):
            raise ValidationError(gettext("Expected a finite number, not “%(text)s”.") % {"text": value})
        if (self.low <= value if self.low_included else self.low < value) and value <= self.high:
            return
        message = (
            gettext("Expected a value from %(low)s to %(high)s. Found %(value)s.")
            if self.low_included
            else gettext("Expected a value above %(low)s and up to %(high)s. Found %(value)s.")
        )
        limits = {"low": self.low, "high": self.high, "value": value}
        raise ValidationError(message % {name: format_quantity(key, number) for name, number in limits.items()})

    def condition(self, column: str) -> models.Q:
        lower = "gte" if self.low_included else "gt"
        return models.Q(**{f"{column}__{lower}": self.low, f"{column}__lte": self.high})


def positive(high: float) -> Range:
    return Range(0, high, low_included=False)


def up_to(high: float) -> Range:
    return Range(0, high)


def either_side(limit: float) -> Range:
    return Range(-limit, limit)


COMPASS = up_to(360)
CHAINAGE = Range(-100_000, 5_000_000)
WATER_DEPTH = up_to(12_000)


class _Column(models.Field):
    """Migrations see a plain Django field, so that rewording a label or adding a choice needs none."""

    stored_as: str

    def deconstruct(self) -> Any:
        name, _path, args, options = super().deconstruct()
        for cosmetic in ("verbose_name", "help_text", "choices"):
            options.pop(cosmetic, None)
        return name, f"django.db.models.{self.stored_as}", args, options

    def clone(self) -> Any:
        _name, _path, args, options = self.deconstruct()
        return getattr(models, self.stored_as)(*args, **options)


class Quantity(_Column, _Float):
    """A number in the SI unit that its name ends in. Unknown is NULL."""

    stored_as = "FloatField"

    def __init__(self, label: "StrOrPromise", span: Range, hint: "StrOrPromise" = "", required: bool = False) -> None:
        super().__init__(label, help_text=hint, null=not required, blank=not required)
        self.span = span

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if value is not None:
            self.span.validate(self.name, value)

    def get_prep_value(self, value: Any) -> Any:
        prepared = super().get_prep_value(value)
        # SQLite would store NaN as NULL, where no constraint could see it.
        if isinstance(prepared, float) and math.isnan(prepared):
            raise ValueError(f"{self.name} cannot be NaN.")
        return prepared

    def formfield(self, **options: Any) -> Any:
        return models.Field.formfield(self, form_class=form_fields.QuantityField, key=self.name, **options)


class Text(_Column, _Char):
    stored_as = "CharField"

    def __init__(
        self,
        label: "StrOrPromise",
        hint: "StrOrPromise" = "",
        required: bool = False,
        max_length: int = 200,
        **more: Any,
    ) -> None:
        super().__init__(label, help_text=hint, blank=not required, max_length=max_length, **more)


class Choice(Text):
    """One of a set of codes; empty if unknown."""

    def __init__(
        self, label: "StrOrPromise", choices: Any, hint: "StrOrPromise" = "", required: bool = False, **more: Any
    ) -> None:
        super().__init__(label, hint, required, max_length=40, choices=choices, **more)
        self._labels: dict[str | None, dict[str, str]] = {}

    def contribute_to_class(self, cls: Any, name: str, private_only: bool = False) -> None:
        super().contribute_to_class(cls, name, private_only)
        # Django's own translates every choice at each call, which is most of the time of a long table.
        setattr(cls, f"get_{name}_display", lambda record: self.label_of(getattr(record, name)))

    def label_of(self, code: str) -> str:
        if (language := get_language()) not in self._labels:
            self._labels[language] = {each: str(label) for each, label in self.flatchoices}
        return self._labels[language].get(code, code)


class Choices(_Column, models.JSONField):
    """Any number of a set of codes, as a list."""

    stored_as = "JSONField"

    def __init__(self, label: "StrOrPromise", options: Any = (), hint: "StrOrPromise" = "") -> None:
        super().__init__(label, help_text=hint, blank=True, default=list)
        self._options = options

    @property
    def options(self) -> dict[str, Any]:
        return self.options_for(self.model)

    def options_for(self, model: Any) -> dict[str, Any]:
        """A riser shares this column with every asset, and has more values that may be assumed."""
        return dict(self._options(model) if callable(self._options) else self._options)

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        options = self.options_for(type(model_instance) if model_instance else self.model)
        if not isinstance(value, list) or not all(isinstance(code, str) and code in options for code in value):
            raise ValidationError(gettext("Expected any of: %(choices)s.") % {"choices": ", ".join(options)})

    def value_from_object(self, obj: models.Model) -> Any:
        return list(getattr(obj, self.attname))

    def save_form_data(self, instance: models.Model, data: Any) -> None:
        if set(data) != set(self.value_from_object(instance)):
            super().save_form_data(instance, data)

    def formfield(self, **options: Any) -> Any:
        options = {**options, "choices": lambda: list(self.options.items()), "show_hidden_initial": False}
        return models.Field.formfield(self, form_class=forms.MultipleChoiceField, **options)


class Pairs(_Column, models.JSONField):
    """A short list of paired quantities, such as coatings or a profile. NULL is unknown; the empty list is none."""

    stored_as = "JSONField"
    empty_values = [None, ""]
    LONGEST = 200

    def __init__(self, label: "StrOrPromise", spans: Mapping[str, Range], hint: "StrOrPromise" = "") -> None:
        super().__init__(label, help_text=hint, null=True, blank=True)
        self.spans = spans

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        if not isinstance(value, list) or len(value) > self.LONGEST:
            raise malformed_pairs()
        for pair in value:
            if not isinstance(pair, dict) or pair.keys() != self.spans.keys():
                raise malformed_pairs()
            for key, span in self.spans.items():
                if type(pair[key]) not in (int, float):
                    raise malformed_pairs()
                span.validate(key, pair[key])

    def formfield(self, **options: Any) -> Any:
        return models.Field.formfield(self, form_class=form_fields.PairsField, keys=tuple(self.spans), **options)


def latitude(required: bool = False) -> Quantity:
    return Quantity(gettext_lazy("latitude"), either_side(90), gettext_lazy("North is positive."), required)


def longitude(required: bool = False) -> Quantity:
    return Quantity(gettext_lazy("longitude"), Range(-180, 360), gettext_lazy("East is positive."), required)


def datum() -> Text:
    return Text(gettext_lazy("datum"), gettext_lazy("Of the coordinates, such as WGS 84 or NAD27."), max_length=40)


def optional_date(label: "StrOrPromise", hint: "StrOrPromise" = "") -> "models.DateField[Any, Any]":
    return models.DateField(label, help_text=hint, null=True, blank=True)
