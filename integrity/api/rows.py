"""A kind of record as JSON, under the names that import and export use."""

from functools import cache
from typing import Any

from django.db.models import F, Model, Q
from django.utils.functional import lazy
from rest_framework import serializers

from assets.models import Finding
from assets.transfer.layout import Column, Layout, layout_of
from integrity.api.listing import Filter
from integrity.api.values import described, shape, value_field


@cache
def row_shape(model: Any) -> Any:
    fields = {name: _field(column, model) for name, column in layout_of(model).columns.items()}
    return shape(model.__name__, {**fields, "edition": serializers.CharField(read_only=True)})


def _field(column: Column, model: Any) -> Any:
    # A finding names its inspection by uid, or by asset and date.
    required = column.required and not (model is Finding and column.path.startswith("inspection__"))
    options: dict[str, Any] = {"required": required, "allow_null": not required}
    options["help_text"] = lazy(described, str)(column.label, column.help)
    if column.many:
        return serializers.ListField(child=value_field(column.field, model), **options)
    return value_field(column.field, model, **options)


def with_links(records: Any) -> Any:
    """Fetch, with the records, whatever their rows say of others."""
    columns = layout_of(records.model).columns.values()
    linked = {f"link_{each.name}": F(each.path) for each in columns if "__" in each.path and not each.many}
    return records.annotate(**linked).prefetch_related(*(each.name for each in columns if each.many))


def row_of(record: Any) -> dict[str, Any]:
    """For a record from `with_links`. Unknown text is null, as an unknown number is."""
    row = {name: _value(record, column) for name, column in layout_of(record._meta.model).columns.items()}
    return {name: None if value == "" else value for name, value in row.items()} | {"edition": record.edition}


def _value(record: Model, column: Column) -> Any:
    if column.many:
        return sorted(value_at(other, column.path.partition("__")[2]) for other in getattr(record, column.name).all())
    return getattr(record, f"link_{column.name}" if "__" in column.path else column.name)


def value_at(record: Any, path: str) -> Any:
    for name in path.split("__"):
        record = getattr(record, name, None)
    return record


@cache
def filters_of(model: Any, searched: tuple[str, ...]) -> dict[str, Filter]:
    layout: Layout = layout_of(model)
    filters = {
        name: Filter(column.path, field)
        for name, column in layout.columns.items()
        for field in [value_field(column.field, model)]
        if not column.many and not isinstance(field, serializers.ListField | serializers.JSONField)
    }
    for name, owner, key in (("asset", model.asset_path, "code"), ("field", model.field_path, "name")):
        if owner and (name not in filters or model is Finding):
            filters[name] = Filter(f"{owner}__{key}".removeprefix("pk__"), serializers.CharField())
    if searched:
        filters["search"] = Filter(
            "",
            serializers.CharField(max_length=200, allow_blank=True),
            lambda text: Q(*((f"{path}__icontains", text) for path in searched), _connector=Q.OR),
        )
    return filters
