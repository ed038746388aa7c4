"""Pairs a file's rows with the stored records that they stand for."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from assets.models import Finding
from assets.models.record import batches
from assets.transfer.links import visible
from assets.transfer.values import Rows

# Converting to another unit and back moves a number by less than this.
SAME_WITHIN = 1e-11


def same(stored: Any, read: Any) -> bool:
    if stored == read:
        return True
    if isinstance(stored, int | float) and isinstance(read, int | float):
        return math.isclose(stored, read, rel_tol=SAME_WITHIN, abs_tol=1e-12 * (stored == 0 or read == 0))
    if isinstance(stored, str) and isinstance(read, str):
        return stored.strip().splitlines() == read.strip().splitlines()
    if isinstance(stored, list) and isinstance(read, list) and len(stored) == len(read):
        if all(isinstance(each, str) for each in stored + read):
            return set(stored) == set(read)
        return all(map(same, stored, read))
    if isinstance(stored, dict) and isinstance(read, dict) and stored.keys() == read.keys():
        return all(same(value, read[name]) for name, value in stored.items())
    return False


def _rounded(values: Any) -> tuple[Any, ...]:
    return tuple(float(f"{value:.10g}") if type(value) is float else value for value in values)


class Matching:
    """`values` holds, by attribute, what the file gives; a relation as its target's primary key."""

    def __init__(self, model: Any, rows: Rows, values: dict[str, list[Any]], user: Any) -> None:
        self.model, self.rows, self.values, self.user = model, rows, values, user
        self.key_fields = [model._meta.get_field(name) for name in model.key]
        # A key column that the file lacks counts as blank.
        self.key_columns = [
            values.get(each.attname) or [each.get_default()] * len(rows.numbers) for each in self.key_fields
        ]
        self.unchanged: dict[int, int] = {}
        self.changed: dict[int, int] = {}
        self.repeated: set[int] = set()
        self._claimed: set[int] = set()
        self._by_uid()
        if model.key:
            if not model.key_repeats:
                self._refuse_repeated_keys()
            self._by_key()

    def unmatched(self) -> list[int]:
        known = self.unchanged.keys() | self.changed.keys() | self.repeated
        return [index for index in self.rows.good() if index not in known]

    def _key(self, index: int) -> tuple[Any, ...]:
        return _rounded(column[index] for column in self.key_columns)

    def _row(self, index: int) -> tuple[Any, ...]:
        return tuple(column[index] for column in self.values.values())

    def _pair(self, index: int, pk: int, stored: tuple[Any, ...]) -> None:
        row = self._row(index)
        (self.unchanged if row == stored or all(map(same, stored, row)) else self.changed)[index] = pk
        self._claimed.add(pk)

    def _stored(self, condition: Q, *first: str) -> Iterator[tuple[Any, ...]]:
        records = visible(self.model, self.user).filter(condition).order_by("pk")
        # Each column is asked for once, though it may be both key and value.
        names = list(dict.fromkeys(["pk", *first, *self.values]))
        places = [names.index(name) for name in ("pk", *first, *self.values)]
        return (tuple(row[place] for place in places) for row in records.values_list(*names).iterator())

    def _by_uid(self) -> None:
        uids = self.rows.column("uid")
        first: dict[Any, int] = {}
        for index in self.rows.good():
            if uids[index] and first.setdefault(uids[index], index) != index:
                message = _("Row %(row)s has the same uid. Clear the uid of a row that is a new record.")
                self.rows.refuse(index, "uid", message % {"row": self.rows.numbers[first[uids[index]]]})
        for batch in batches(first):
            for pk, uid, *stored in self._stored(Q(uid__in=batch), "uid"):
                self._pair(first[uid], pk, tuple(stored))

    def _refuse_repeated_keys(self) -> None:
        first: dict[tuple[Any, ...], int] = {}
        whole_key = all(each.attname in self.values for each in self.key_fields)
        uids = self.rows.column("uid")
        for index in self.rows.good() if whole_key else self.unmatched():
            if (earlier := first.setdefault(self._key(index), index)) == index:
                continue
            details = {"row": self.rows.numbers[earlier], "key": ", ".join(self.model.key)}
            if self._row(index) == self._row(earlier) and not uids[index]:
                self.repeated.add(index)
                self.rows.outcome.warn(_("Left out: it repeats row %(row)s.") % details, self.rows.numbers[index])
            else:
                self.rows.refuse(index, self.model.key[-1], _("Row %(row)s has the same %(key)s.") % details)
                self.changed.pop(index, None)
                self.unchanged.pop(index, None)

    def _by_key(self) -> None:
        waiting = self.unmatched()
        leading, width = self.key_fields[0], len(self.key_fields)
        scope = {self.key_columns[0][index] for index in waiting}
        conditions = [Q(**{f"{leading.attname}__in": batch}) for batch in batches(scope - {None})]
        conditions += [Q(**{leading.attname: None})] if None in scope else []
        if self.model is Finding and "withdrawn_reason" not in self.values:
            # A file whose import was undone brings its findings anew, beside those that had to be withdrawn.
            conditions = [each & (Q(withdrawn_reason="") | Q(origin__undone_at=None)) for each in conditions]
        candidates = defaultdict(list)
        for condition in conditions:
            for stored in self._stored(condition, *(each.attname for each in self.key_fields)):
                if stored[0] not in self._claimed:
                    candidates[_rounded(stored[1 : width + 1])].append((stored[0], stored[width + 1 :]))
        groups = defaultdict(list)
        for index in waiting if candidates else ():
            if (key := self._key(index)) in candidates:
                groups[key].append(index)
        uids = self.rows.column("uid")
        for key, indices in groups.items():
            stored_rows = candidates.pop(key)
            if self.model.key_repeats:
                # A uid that is not stored says that the row is another record, unless all its values are the same.
                indices = [index for index in self._pair_equals(indices, stored_rows) if not uids[index]]
            free = (each for each in stored_rows if each[0] not in self._claimed)
            for index, (pk, stored) in zip(indices, free, strict=False):
                self._pair(index, pk, stored)
                if self.model is Finding and index in self.changed:
                    # It may be another feature at the same distance, and the stored one the worse of the two.
                    message = _("It overwrites a finding at this place. If it is another one, give it a location.")
                    self.rows.outcome.warn(message, self.rows.numbers[index])

    def _pair_equals(self, indices: list[int], stored_rows: list[Any]) -> list[int]:
        equals: dict[str, deque[Any]] = defaultdict(deque)
        for pk, stored in stored_rows:
            equals[repr(_rounded(stored))].append((pk, stored))
        rest = []
        for index in indices:
            if found := equals.get(repr(_rounded(self._row(index)))):
                self._pair(index, *found.popleft())
            else:
                rest.append(index)
        return rest
