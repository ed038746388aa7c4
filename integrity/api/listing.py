"""Lists: their filters, their order and their pages."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import F, Q
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from assets.models import Asset, AssetKind, Field
from integrity.api.errors import find, invalid
from integrity.api.values import Number, OneOf, Strict, expected, shape

USUAL_PAGE, LARGEST_PAGE, MOST_VALUES = 100, 1000, 100
COMPARISONS = ("gte", "lte", "gt", "lt")
_ORDERED = (Number, serializers.IntegerField, serializers.DateField, serializers.DateTimeField)


@dataclass(frozen=True)
class Filter:
    """A name by which a list is narrowed or ordered: the lookup that it stands for, and the type of its values."""

    path: str
    field: Any
    # In place of plain equality.
    matches: Callable[[Any], Q] | None = None

    @property
    def compares(self) -> bool:
        return isinstance(self.field, _ORDERED)

    def condition(self, text: str, comparison: str) -> Q:
        if not (text or comparison or self.matches):
            is_text = isinstance(self.field, serializers.CharField | serializers.ChoiceField)
            return Q(**{f"{self.path}__isnull": True}) | (Q(**{self.path: ""}) if is_text else Q())
        value = self.field.run_validation(text)
        return self.matches(value) if self.matches else Q(**{f"{self.path}__{comparison or 'exact'}": value})


def asset_filters(asset: str) -> dict[str, Filter]:
    """For rows about the asset at this lookup."""
    return {
        "asset": Filter(f"{asset}code", serializers.CharField()),
        "asset_kind": Filter(f"{asset}kind", OneOf(AssetKind.values)),
        "field": Filter(f"{asset}field__name", serializers.CharField()),
    }


class Paging(Strict):
    page = serializers.IntegerField(min_value=1, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=LARGEST_PAGE, default=USUAL_PAGE)
    ordering = serializers.CharField(default="", max_length=200)


def page_of(row: Any) -> Any:
    link = {"allow_null": True}
    return shape(
        f"{row.__name__}Page",
        {
            "count": serializers.IntegerField(),
            "next": serializers.CharField(**link),
            "previous": serializers.CharField(**link),
            "results": row(many=True),
        },
    )


def listed(
    request: Any,
    rows: Any,
    filters: Mapping[str, Filter],
    load: Callable[[list[Any]], list[Any]],
    order: Sequence[str] = ("pk",),
    usual_ordering: str = "",
) -> Response:
    """One page of `rows`. `load` gives the entries for the page's values of `order`, which together are unique.

    Finding the keys first keeps a far page of a million findings from reading all the rows before it.
    """
    asked = dict(request.query_params.lists())
    paging = Paging.read({name: asked.pop(name)[-1] for name in Paging._declared_fields if name in asked})
    rows = rows.filter(*(_condition(name, texts, filters) for name, texts in asked.items()))
    # An empty list for a misspelt code would read as "no failures".
    for name, model, key in (("asset", Asset, "code"), ("field", Field, "name")):
        for text in filter(None, map(str.strip, asked.get(name, ()))):
            find(model.objects.visible_to(request.user), name, **{key: text})
    rows = rows.order_by(*_ordering(paging["ordering"] or usual_ordering, filters), *order)
    page, size, count = paging["page"], paging["page_size"], rows.count()
    if page > (last := max(math.ceil(count / size), 1)):
        raise NotFound(_("The last page is %(page)s.") % {"page": last})
    keys = list(rows.values_list(*order, flat=len(order) == 1, named=len(order) > 1)[(page - 1) * size : page * size])
    links = {
        name: replace_query_param(request.build_absolute_uri(), "page", other) if 1 <= other <= last else None
        for name, other in (("next", page + 1), ("previous", page - 1))
    }
    return Response({"count": count, **links, "results": load(keys)})


def in_order(rows: Any, keys: list[Any]) -> list[Any]:
    """A row that was deleted since its key was read is left out."""
    found = rows.in_bulk(keys)
    return [found[key] for key in keys if key in found]


def _condition(parameter: str, texts: list[str], filters: Mapping[str, Filter]) -> Q:
    name, mark, comparison = parameter.partition("__")
    if name not in filters or (mark and not (comparison in COMPARISONS and filters[name].compares)):
        raise invalid(parameter[:100], expected(filters))
    if len(texts) > MOST_VALUES:
        raise invalid(parameter, _("Give at most %(most)s values.") % {"most": MOST_VALUES})
    try:
        return Q(*(filters[name].condition(text, comparison) for text in texts), _connector=Q.OR)
    except ValidationError as error:
        raise ValidationError({parameter: error.detail}) from None


def _ordering(text: str, filters: Mapping[str, Filter]) -> list[Any]:
    """Unknown values come last, on any database."""
    sortable = {name: each for name, each in filters.items() if each.path}
    order = []
    for term in filter(None, text.split(",")):
        if (name := term.removeprefix("-")) not in sortable:
            raise invalid("ordering", expected(sortable))
        column = F(sortable[name].path)
        order.append(column.asc(nulls_last=True) if name == term else column.desc(nulls_last=True))
    return order


def parameters(filters: Mapping[str, Filter]) -> Any:
    """For the schema. Four comparisons of every measurement would bury the rest, so those are described in words."""
    fields = {}
    for name, each in filters.items():
        if not isinstance(each.field, Number):
            fields[name] = each.field
        if isinstance(each.field, serializers.DateField | serializers.DateTimeField):
            fields |= {f"{name}__{comparison}": each.field for comparison in COMPARISONS[:2]}
    return [Paging, shape("Filters", fields)(partial=True)]
