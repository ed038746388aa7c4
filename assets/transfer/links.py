"""Finds the records that a row names."""

from functools import cache, partial
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from assets.models.record import Record, batches
from assets.transfer.values import Rows


def visible(model: Any, user: Any) -> Any:
    return model.objects.visible_to(user) if hasattr(model.objects, "visible_to") else model.objects.all()


def find(model: Any, lookups: list[str], keys: set[tuple[Any, ...]], user: Any) -> dict[tuple[Any, ...], Any]:
    parts = {f"part_{place}": F(lookup) for place, lookup in enumerate(lookups)}
    found = {}
    for batch in batches({key[0] for key in keys} - {None}):
        for record in visible(model, user).filter(**{f"{lookups[0]}__in": batch}).annotate(**parts):
            found[tuple(getattr(record, part) for part in parts)] = record
    return found


def linked(rows: Rows, name: str, target: Any, parts: dict[str, str], user: Any) -> list[Any]:
    """For each row, the record of `target` that the columns `parts` name. `name` is the column to blame."""
    keys = list(zip(*map(rows.column, parts), strict=True))
    found = find(target, list(parts.values()), set(keys), user)
    records = [found.get(key) for key in keys]
    missing = cache(partial(no_such, target))
    for index, (own, record) in enumerate(zip(rows.column(name), records, strict=True)):
        if record is None and own is not None and index not in rows.bad:
            if rows.outcome.sheet and not issubclass(target, Record):
                # Users do not travel with a fleet.
                message = _("Left blank. %(reason)s") % {"reason": missing(keys[index])}
                rows.outcome.warn(message, rows.numbers[index], name)
            else:
                rows.refuse(index, name, missing(keys[index]))
    return records


def linked_many(rows: Rows, name: str, target: Any, lookup: str, user: Any) -> list[list[Any]]:
    lists = [each or [] for each in rows.column(name)]
    found = find(target, [lookup], {(key,) for keys in lists for key in keys}, user)
    for index, keys in enumerate(lists):
        for key in keys:
            if (key,) not in found:
                rows.refuse(index, name, no_such(target, (key,)))
    return [sorted({found[(key,)].pk for key in keys if (key,) in found}) for keys in lists]


def no_such(target: Any, key: tuple[Any, ...]) -> str:
    details = {"kind": target._meta.verbose_name, "key": ", ".join(str(part) for part in key if part is not None)}
    return _("No such %(kind)s: “%(key)s”. Correct it, or import it first.") % details
