"""The columns under which each kind of record travels. They follow from the models, so a new one needs no edit."""

from dataclasses import dataclass, field
from functools import cache
from graphlib import TopologicalSorter
from typing import Any

from django.apps import apps
from django.contrib.auth import get_user_model
from django.db import models
from django.utils.translation import gettext as _

from assets.models import Finding, Inspection, Record, Storm, StormFix
from assets.models.record import PROVENANCE
from assets.transfer.outcome import Unusable

# The kind that stands for all the others, as the sheets of one workbook.
ALL = "all"
# Columns of a parent that its rows carry, so that one file makes both.
_CARRIED: dict[Any, dict[str, tuple[str, Any]]] = {
    Finding: {
        "asset": ("inspection__asset__code", Inspection),
        "inspected_on": ("inspection__inspected_on", Inspection),
        "survey_type": ("inspection__survey_type", Inspection),
    },
    StormFix: {"name": ("storm__name", Storm)},
}


@dataclass(frozen=True)
class Column:
    name: str
    # The lookup from the record to the value, and the model field at its end.
    path: str
    field: Any
    label: Any
    help: Any = ""
    required: bool = False
    many: bool = False


@dataclass
class Layout:
    model: Any
    columns: dict[str, Column] = field(default_factory=dict)
    # For each relation, the columns that name its target, with their lookups from that target.
    links: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def asset_column(self) -> str:
        """The column that holds the code of the record's asset."""
        paths = (f"{self.model.asset_path}__code".removeprefix("pk__"), "inspection__asset__code")
        for column in self.columns.values():
            if column.path in paths:
                return column.name
        raise Unusable(_("Records of this kind belong to no asset."))


@cache
def kinds() -> dict[str, Any]:
    """Each kind's name and model, in an order in which they can be loaded."""
    found = [model for model in apps.get_models() if issubclass(model, Record) and vars(model).get("kind_name")]
    needs = {
        model: [
            other
            for other in found
            if other is not model
            and any(each.is_relation and issubclass(other, each.related_model) for each in _travelling(model))
        ]
        for model in found
    }
    return {model.kind_name: model for model in TopologicalSorter(needs).static_order()}


def model_of(kind: str) -> Any:
    if kind not in kinds():
        details = {"kind": kind, "kinds": ", ".join(sorted(kinds()))}
        raise Unusable(_("There is no kind of record “%(kind)s”. Expected one of: %(kinds)s.") % details)
    return kinds()[kind]


@cache
def layout_of(model: Any) -> Layout:
    layout = Layout(model)
    for each in _travelling(model):
        if each.is_relation:
            _add_link(layout, each)
        else:
            layout.columns[each.name] = _column(each.name, each.name, each, model)
    for name, (path, parent) in _CARRIED.get(model, {}).items():
        layout.columns[name] = _column(name, path, parent._meta.get_field(name), model)
    layout.columns["uid"] = Column("uid", "uid", model._meta.get_field("uid"), "uid")
    first = [name for part in model.key for name in layout.links.get(part, [part])]
    first = [*_CARRIED[model], *first] if model is Finding else first
    last = [*PROVENANCE, *(["inspection"] if model is Finding else []), "uid"]
    order = [name for name in dict.fromkeys([*first, *layout.columns]) if name in layout.columns and name not in last]
    layout.columns = {name: layout.columns[name] for name in (*order, *last)}
    return layout


def _travelling(model: Any) -> list[Any]:
    """Files stay behind, and so do links to what is not a record, such as a run."""
    fields = [*model.value_columns(), *model._meta.many_to_many, *map(model._meta.get_field, PROVENANCE)]
    return [
        each
        for each in fields
        if not isinstance(each, models.FileField)
        and (not each.is_relation or issubclass(each.related_model, Record | get_user_model()))
    ]


def _add_link(layout: Layout, relation: Any) -> None:
    parts = _natural_key(relation.related_model, relation.name)
    if relation.many_to_many and len(parts) > 1:
        parts = {relation.name: "uid"}
    layout.links[relation.name] = parts
    for name, lookup in parts.items():
        named_by = relation if name == relation.name else _field_at(relation.related_model, lookup.split("__")[0])
        column = _column(name, f"{relation.name}__{lookup}", named_by, layout.model)
        layout.columns.setdefault(name, column)


def _natural_key(target: Any, name: str) -> dict[str, str]:
    """A mooring line is named by `platform` and `line`: the key's last part takes the relation's own name."""
    if not issubclass(target, Record):
        return {name: target.USERNAME_FIELD}
    if target.key_repeats or not target.key:
        return {name: "uid"}
    parts: dict[str, str] = {}
    for part in target.key:
        each: Any = target._meta.get_field(part)
        heading = name if part == target.key[-1] else part
        if each.is_relation:
            parts |= {key: f"{part}__{path}" for key, path in _natural_key(each.related_model, heading).items()}
        else:
            parts[heading] = part
    return parts


def _column(name: str, path: str, named_by: Any, model: Any) -> Column:
    required = not named_by.blank and not named_by.has_default()
    if model is Finding and name in ("inspection", "inspected_on"):
        required = name == "inspected_on"
    many = bool(named_by.many_to_many)
    return Column(name, path, _field_at(model, path), named_by.verbose_name, named_by.help_text, required, many)


def _field_at(model: Any, path: str) -> Any:
    for name in path.split("__"):
        found = model._meta.get_field(name)
        model = found.related_model
    return found
