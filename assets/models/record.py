"""What every record has: a uid, its provenance, its rules, its history, and the revisions that a write raises."""

import hashlib
import json
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models.signals import class_prepared
from django.dispatch import receiver
from django.utils.text import capfirst
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from assets.models.access import Visible, VisibleQuerySet
from assets.models.columns import Choices, Quantity, Text
from assets.models.imports import Import
from assets.models.rules import Below

PROVENANCE = ("source", "assumed", "notes", "notes_es")
# Keeps a query's parameters within the limit of the oldest SQLite that Django supports.
QUERY_BATCH = 900


def batches(items: Iterable[Any], size: int = QUERY_BATCH) -> Iterator[list[Any]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


class RecordQuerySet(VisibleQuerySet):
    """Bulk writes raise revisions and keep history, as `save()` does."""

    def update(self, **values: Any) -> int:
        with transaction.atomic():
            keys = list(self.values_list("pk", flat=True))
            with self.model.changing(keys):
                count = super().update(**values)
            for batch in batches(keys):
                self.model.history.bulk_history_create(self.model._base_manager.filter(pk__in=batch), update=True)
        return count

    def delete(self) -> tuple[int, dict[str, int]]:
        with transaction.atomic(), self.model.changing(list(self.values_list("pk", flat=True))):
            return super().delete()

    def bulk_create(self, objs: Iterable[Any], batch_size: int | None = None) -> list[Any]:  # type: ignore[override]
        records = list(objs)
        for record in records:
            record.derive()
        with transaction.atomic():
            super().bulk_create(records, batch_size)
            self.model.raise_revisions([record.pk for record in records])
            self.model.history.bulk_history_create([record for record in records if record.origin_id is None])
        return records


def _assumable(model: Any) -> dict[str, Any]:
    model = getattr(model, "instance_type", model)
    return {column.name: capfirst(column.verbose_name) for column in model.value_columns()}


class Record(Visible):
    # The name under which `import` and `export` know these records.
    kind_name: ClassVar[str] = ""
    # The columns that match an imported row with no uid; unique in the database unless `key_repeats`.
    key: ClassVar[tuple[str, ...]] = ()
    key_repeats: ClassVar[bool] = False
    # Lookups from a record to its asset, and to any other asset or Field that a write makes stale.
    asset_path: ClassVar[str | None] = None
    revises: ClassVar[tuple[str, ...]] = ()
    rules: ClassVar[tuple[Below, ...]] = ()

    uid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    source = Text(_("source"), _("The drawing, survey or document that these values come from."))
    assumed = Choices(
        _("assumed values"), _assumable, _("Values that no source gives. Results that use them are marked indicative.")
    )
    notes = models.TextField(_("notes"), blank=True)
    notes_es = models.TextField(_("notes in Spanish"), blank=True)
    origin = models.ForeignKey(Import, models.PROTECT, null=True, editable=False, related_name="+")
    origin_row = models.PositiveIntegerField(null=True, editable=False)

    history = HistoricalRecords(inherit=True, excluded_fields=["revision", "origin", "origin_row"], no_db_index=["uid"])
    objects: ClassVar[Any] = RecordQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        self.derive()
        with transaction.atomic():
            if self._state.adding:
                super().save(*args, **options)
                self.raise_revisions([self.pk])
            else:
                with self.changing([self.pk]):
                    super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic(), self.changing([self.pk]):
            return super().delete(*args, **options)

    def derive(self) -> None:
        """Fill the columns that follow from others."""

    @property
    def reader_notes(self) -> str:
        spanish = (get_language() or "").startswith("es")
        return (self.notes_es if spanish else self.notes) or self.notes or self.notes_es

    @classmethod
    def value_columns(cls) -> list[Any]:
        """The columns that describe the thing itself, as against where its values came from."""
        return [
            column
            for column in cls._meta.concrete_fields
            if column.editable and not column.primary_key and column.name not in PROVENANCE
        ]

    # Validation

    def clean_fields(self, exclude: Any = None) -> None:
        errors: dict[str, Any] = {}
        try:
            super().clean_fields(exclude)
        except ValidationError as error:
            errors = error.error_dict
        self.clean_rules(errors)

    def clean_rules(self, errors: dict[str, Any]) -> None:
        """The rules between columns, given the `errors` that single columns have."""
        for rule in self.rules:
            if not errors.keys() & {rule.lower, rule.upper} and not rule.holds(self):
                errors[rule.column] = [ValidationError(rule.message)]
        if not errors:
            errors = {column: [ValidationError(message)] for column, message in self.problems()}
        if errors:
            raise ValidationError(errors)

    def problems(self) -> Iterator[tuple[str, Any]]:
        """Each column at fault, with its message, for rules that no constraint can hold."""
        yield from ()

    @classmethod
    def clashes(cls, records: Sequence[Self]) -> Iterator[tuple[Self, str, Any]]:
        """Each record, column and message where `records`, once saved, would conflict with each other or the rest."""
        yield from ()

    def validate_constraints(self, exclude: Any = None) -> None:
        super().validate_constraints(exclude)
        if errors := {column: message for _record, column, message in self.clashes([self])}:
            raise ValidationError(errors)

    def get_constraints(self) -> Any:
        # `clean_fields` has tried the ranges and rules already, with no query and a message for each column.
        return [
            (model, [each for each in constraints if not each.name.endswith("_rules")])
            for model, constraints in super().get_constraints()
        ]

    def linked(self, name: str) -> Any:
        """A related record, or None while a form has not supplied it."""
        return getattr(self, name, None)

    # Staleness and history

    @classmethod
    @contextmanager
    def changing(cls, keys: Sequence[Any]) -> Iterator[None]:
        """Wrap a write to stored rows. Revisions rise on both sides of it, as a row may move to another owner."""
        cls._keep_imported_values(keys)
        cls.raise_revisions(keys)
        yield
        cls.raise_revisions(keys)

    @property
    def edition(self) -> str:
        """Stands for the values that can be edited. Whoever saves says which edition they started from."""
        columns = (column for column in self._meta.concrete_fields if column.editable)
        values = [column.to_python(getattr(self, column.attname)) for column in columns]
        values += [sorted(getattr(self, each.name).values_list("pk", flat=True)) for each in self._meta.many_to_many]
        return hashlib.blake2b(json.dumps(values, sort_keys=True, default=str).encode(), digest_size=12).hexdigest()

    @classmethod
    def raise_revisions(cls, keys: Sequence[Any]) -> None:
        for path in filter(None, (cls.asset_path, *cls.revises)):
            owner: Any = cls
            for name in path.split("__"):
                owner = owner if name == "pk" else owner._meta.get_field(name).related_model
            table = owner._meta.get_field("revision").model._base_manager
            for batch in batches(keys):
                owners = cls._base_manager.filter(pk__in=batch).values(path)
                table.filter(pk__in=owners).update(revision=models.F("revision") + 1)

    @classmethod
    def _keep_imported_values(cls, keys: Sequence[Any]) -> None:
        """An imported row has no history until its first change, which needs a "before"."""
        for batch in batches(keys):
            untouched = cls._base_manager.filter(pk__in=batch, origin__isnull=False).exclude(
                pk__in=cls.history.filter(id__in=batch).values("id")
            )
            records: list[Any] = list(untouched.select_related("origin__imported_by"))
            for record in records:
                record._history_date = record.origin.imported_at
                record._history_user = record.origin.imported_by
                record._change_reason = record.origin.file_name[:100]
            cls.history.bulk_history_create(records)


class Revised(Record):
    """A record whose revision rises whenever anything that belongs to it is written."""

    revision = models.PositiveBigIntegerField(default=0, editable=False)

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        # The number in memory may be behind: writing it back could make a stale result look fresh.
        if not self._state.adding:
            self.revision = models.F("revision")
        try:
            super().save(*args, **options)
        finally:
            if not self._state.adding:
                del self.__dict__["revision"]


@receiver(class_prepared)
def _add_constraints(sender: type[models.Model], **_signal: Any) -> None:
    """Give each table the constraints that its columns, rules and key state."""
    if not issubclass(sender, Record) or sender._meta.proxy:
        return
    meta = sender._meta
    local = {column.name for column in meta.local_fields}
    conditions = [column.span.condition(column.name) for column in meta.local_fields if isinstance(column, Quantity)]
    conditions += [rule.condition() for rule in sender.rules if {rule.lower, rule.upper} <= local]
    constraints = list(meta.constraints)
    if conditions:
        constraints.append(models.CheckConstraint(name=f"{meta.db_table}_rules", condition=models.Q(*conditions)))
    if len(sender.key) > 1 and not sender.key_repeats:
        constraints.append(models.UniqueConstraint(name=f"{meta.db_table}_key", fields=sender.key))
    meta.constraints = meta.original_attrs["constraints"] = constraints
