"""Links, matches, validates and writes the rows of one table. The caller holds the transaction."""

import os
from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models.base import ModelState
from django.utils.translation import gettext as _

from assets.models import DamageRecord, Finding, Import, Record, StormFix
from assets.models.access import is_limited
from assets.models.record import batches
from assets.transfer import parents, writing
from assets.transfer.layout import Layout
from assets.transfer.links import linked, linked_many, visible
from assets.transfer.matching import Matching, same
from assets.transfer.outcome import Example, Unusable
from assets.transfer.table import Table
from assets.transfer.values import Rows

Progress = Callable[[int, int], None]
CHUNK = 10_000
EXAMPLES = 8


class Loading:
    def __init__(self, layout: Layout, rows: Rows, origin: Import, table: Table) -> None:
        self.layout, self.model, self.rows, self.origin, self.table = layout, layout.model, rows, origin, table
        self.user, self.outcome = origin.imported_by, rows.outcome
        self.uids = rows.column("uid")
        # By field name: the records that rows point at, and the keys of those that they list.
        self.related: dict[str, list[Any]] = {}
        self.listed: dict[str, list[list[int]]] = {}
        # By attribute: what a new record takes, and what a stored one does.
        self.values: dict[str, list[Any]] = {}
        self.lasting: dict[str, list[Any]] = {}

    def run(self, progress: Progress | None) -> None:
        self._link()
        self._fill_blanks()
        matching = Matching(self.model, self.rows, self.lasting, self.user)
        self._notice_changed_lists(matching)
        self.outcome.unchanged += len(matching.unchanged)
        work = [*matching.changed.items(), *((index, None) for index in matching.unmatched())]
        # In order, since random entries in the uid's index make a large import ever slower.
        self.spare_uids = iter(sorted(os.urandom(16) for _row in work))
        # Rules between records can only be judged with all of them in hand.
        judged_together = self.model.clashes.__func__ is not Record.clashes.__func__  # type: ignore[attr-defined]
        done = len(self.rows.numbers) - len(work)
        for chunk in batches(work, len(work) + 1 if judged_together else CHUNK):
            self._store(chunk)
            done += len(chunk)
            if progress:
                progress(done, len(self.rows.numbers))
        self.outcome.skipped += len(self.rows.bad) + len(matching.repeated)
        if self.rows.bad and self.model is Finding:
            parents.withhold_coverage(self.rows, self.related.get("inspection", []), self.origin)
        if self.table.complete and "inspection" in self.related:
            parents.declare_coverage(self.rows, self.related["inspection"], self.origin)
        if self.rows.bad and self.model in (Finding, StormFix, DamageRecord):
            parents.drop_childless(self.origin, self.model)

    def _link(self) -> None:
        rows = self.rows
        if self.model is DamageRecord:
            parents.storms_by_name(rows)
        if self.model in (StormFix, DamageRecord):
            parents.create_storms(rows, self.origin, warn=self.model is DamageRecord)
        for name, parts in self.layout.links.items():
            relation = self.model._meta.get_field(name)
            if self.model is Finding and name == "inspection":
                if rows.values.keys() & {"asset", "inspected_on"}:
                    self.related[name] = parents.join_inspections(rows, self.origin, self.table.survey_type)
                    parents.sizes_from_shares(rows, self.related[name])
                    continue
                parents.refuse_shares(rows)
            if name in rows.values and relation.many_to_many:
                self.listed[name] = linked_many(rows, name, relation.related_model, parts[name], self.user)
            elif name in rows.values:
                self.related[name] = linked(rows, name, relation.related_model, parts, self.user)

    def _fill_blanks(self) -> None:
        for each in self.model._meta.concrete_fields:
            if each.name in self.related:
                column = [record and record.pk for record in self.related[each.name]]
            elif each.name in self.rows.values and each.name != "uid" and not each.is_relation:
                column = self.rows.values[each.name]
            else:
                continue
            if not each.blank and not each.has_default():
                for index, value in enumerate(column):
                    if value is None and index not in self.rows.bad:
                        self.rows.refuse(index, each.name, _("This value is required."))
            elif not each.null:
                column = [each.get_default() if value is None else value for value in column]
            self.values[each.attname] = column
            if each.name not in self.rows.only_new:
                self.lasting[each.attname] = column

    def _notice_changed_lists(self, matching: Matching) -> None:
        for name, lists in self.listed.items():
            for batch in batches(list(matching.unchanged.items())):
                stored: dict[int, set[int]] = {pk: set() for _index, pk in batch}
                for pk, other in self.model._base_manager.filter(pk__in=stored).values_list("pk", name):
                    stored[pk] |= {other} - {None}
                for index, pk in batch:
                    if stored[pk] != set(lists[index]):
                        matching.changed[index] = matching.unchanged.pop(index)

    def _store(self, chunk: list[tuple[int, int | None]]) -> None:
        stored = self.model._base_manager.in_bulk([pk for _index, pk in chunk if pk])
        blank, uids = vars(self.model()), self.uids
        fresh = [each for each in self.model._meta.concrete_fields if callable(each.default) and each.has_default()]
        fresh = [each for each in fresh if each.name != "uid"]
        lacking = [name for name, column in self.layout.columns.items() if column.required]
        lacking = [name for name in lacking if name not in self.rows.values]
        records, former = {}, {}
        for index, pk in chunk:
            if pk:
                record = stored[pk]
                former[index] = self._edit(record, index)
            elif lacking:
                self.rows.refuse(index, lacking[0], _("This value is required."))
                continue
            else:
                # A copy of a blank record: the constructor would take as long as all the rest.
                record = self.model.__new__(self.model)
                values = record.__dict__ = blank.copy()
                values["_state"], values["origin_row"] = ModelState(), self.rows.numbers[index]
                for each in fresh:
                    values[each.attname] = each.default()
                for name, column in self.values.items():
                    values[name] = column[index]
                record.uid = uids[index] or UUID(bytes=next(self.spare_uids), version=4)
            record._state.fields_cache = {name: column[index] for name, column in self.related.items()}
            if self._is_valid(record, index):
                records[index] = record
        places = {id(record): index for index, record in records.items()}

        def drop(conflicts: Any) -> bool:
            found = list(conflicts)
            for record, column, message in found:
                self.rows.refuse(places[id(record)], column, message)
                records.pop(places[id(record)], None)
            return bool(found)

        # A row that is dropped leaves its stored values in place, which may clash in turn.
        while drop(self.model.clashes(list(records.values()))):
            pass
        drop(writing.update(self.origin, [(records[index], former[index]) for index in records if index in former]))
        drop(writing.insert(self.origin, [records[index] for index in records if index not in former]))
        self._finish(records, former)

    def _edit(self, record: Any, index: int) -> dict[str, Any]:
        before = {}
        for name, column in self.lasting.items():
            if not same(getattr(record, name), column[index]):
                before[name] = getattr(record, name)
                setattr(record, name, column[index])
        return before

    def _is_valid(self, record: Any, index: int) -> bool:
        try:
            # Each cell has met its own column's rules already. What is left are the rules between columns.
            record.clean_rules({})
            record.clean()
        except ValidationError as error:
            for column, errors in error.update_error_dict({}).items():
                self.rows.refuse(index, column.replace("__all__", ""), " ".join(ValidationError(errors).messages))
            return False
        return True

    def _finish(self, records: dict[int, Any], former: dict[int, dict[str, Any]]) -> None:
        for name, lists in self.listed.items():
            for index, record in records.items():
                if lists[index] or index in former:
                    writing.set_list(self.origin, record, name, lists[index], keep_for_undo=index in former)
        if is_limited(self.user):
            for batch in batches(records.items()):
                keys = [record.pk for _index, record in batch]
                own = visible(self.model, self.user).filter(pk__in=keys).exclude(self.model.in_fields([]))
                seen = set(own.values_list("pk", flat=True))
                for index, record in batch:
                    if record.pk not in seen:
                        message = _("This record would lie outside the fields to which you are limited.")
                        raise Unusable(message, self.rows.numbers[index], "field")
        for index, record in records.items():
            before = former.get(index)
            if before is None:
                self.outcome.created += 1
            else:
                self.outcome.updated += 1
            if (self.outcome.created if before is None else self.outcome.updated) <= EXAMPLES:
                self.outcome.examples.append(Example(self.rows.numbers[index], record, before))
