"""The type that each column has in JSON."""

import math
from collections.abc import Iterable, Mapping
from datetime import UTC
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assets.models.columns import Choices, Pairs


class Strict(serializers.Serializer):
    """A misspelt key is refused: left out in silence, it would look saved."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            raise serializers.ValidationError({key[:100]: [_("This name is not known here.")] for key in unknown[:20]})
        return super().to_internal_value(data)

    @classmethod
    def read(cls, data: Any, **options: Any) -> dict[str, Any]:
        reader = cls(data=[] if data is None else data, **options)
        reader.is_valid(raise_exception=True)
        return dict(reader.validated_data)


def shape(name: str, fields: Mapping[str, Any]) -> Any:
    """A named object of the schema."""
    return type(name, (Strict,), {**fields, "__doc__": " "})


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not math.isfinite(number := super().to_internal_value(data)):
            self.fail("invalid")
        return number


class OneOf(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        if str(data) not in self.choice_strings_to_values and not (data == "" and self.allow_null):
            raise serializers.ValidationError(expected(self.choice_strings_to_values))
        return self.choice_strings_to_values.get(str(data))


def expected(choices: Iterable[str]) -> str:
    return _("Expected any of: %(choices)s.") % {"choices": ", ".join(choices)}


def value_field(column: Any, model: Any, **options: Any) -> Any:
    """Only the type is read here. Ranges and rules are the model's."""
    if isinstance(column, Choices):
        return serializers.ListField(child=OneOf(list(column.options_for(model))), **options)
    if isinstance(column, Pairs):
        return _pairs_field(column, **options)
    if column.choices:
        return OneOf([code for code, _label in column.flatchoices], **options)
    if isinstance(column, models.DateTimeField):
        return serializers.DateTimeField(default_timezone=UTC, **options)
    types = {
        models.BooleanField: serializers.BooleanField,
        models.FloatField: Number,
        models.IntegerField: serializers.IntegerField,
        models.DateField: serializers.DateField,
        models.UUIDField: serializers.UUIDField,
        models.JSONField: serializers.JSONField,
    }
    for stored, travels in types.items():
        if isinstance(column, stored):
            return travels(**options)
    return serializers.CharField(max_length=column.max_length, allow_blank=options.get("allow_null", False), **options)


def _pairs_field(column: Pairs, **options: Any) -> Any:
    pair = {
        "type": "object",
        "properties": {key: {"type": "number"} for key in column.spans},
        "required": [*column.spans],
    }

    @extend_schema_field(pair)
    class Pair(serializers.DictField):
        child = Number()

    return serializers.ListField(child=Pair(), max_length=column.LONGEST, **options)


def described(label: Any, hint: Any = "") -> str:
    return f"{capfirst(label)}. {hint}".strip()
