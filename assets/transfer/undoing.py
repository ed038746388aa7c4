"""Undoes an import: what a run cites is withdrawn, the rest is removed, and changed values are put back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from assets.models import Finding, Import, ImportChange, Inspection, Record
from assets.models.access import is_limited
from assets.models.record import batches
from assets.transfer import writing
from assets.transfer.layout import ALL, kinds
from assets.transfer.outcome import Unusable

NAMED = 5


@dataclass
class Obstacle:
    """Later work that keeps some records as they are."""

    model: Any
    reason: str
    count: int
    examples: list[str]


@dataclass
class Undoing:
    removed: int = 0
    withdrawn: int = 0
    restored: int = 0
    obstacles: list[Obstacle] = field(default_factory=list)
    done: bool = False

    def worded(self) -> str:
        counts = _("Removed: %(removed)s. Withdrawn: %(withdrawn)s. Put back: %(restored)s.") % vars(self)
        heading = _("These stay as they are:") if self.done else _("Nothing was undone, because of these records:")
        lines = [
            f"{capfirst(each.model._meta.verbose_name_plural)} ({each.count}). {each.reason} {'; '.join(each.examples)}"
            for each in self.obstacles
        ]
        return "\n".join([counts] * self.done + [heading] * bool(lines) + lines)

    def stop(self, model: Any, keys: set[int], reason: Any) -> None:
        if keys:
            examples = [str(record) for record in model._base_manager.filter(pk__in=sorted(keys)[:NAMED])]
            self.obstacles.append(Obstacle(model, str(reason), len(keys), examples))


def may_undo(origin: Import, user: Any) -> bool:
    affected = [model._meta for kind, model in kinds().items() if origin.kind in (kind, ALL)]
    needed = [f"{meta.app_label}.{verb}_{meta.model_name}" for meta in affected for verb in ("change", "delete")]
    return user is None or user.has_perms(needed)


def undo(origin: Import, *, user: Any = None, in_part: bool = False) -> Undoing:
    """All or nothing, unless `in_part`, which leaves alone only the records that later work rests on."""
    undoing = Undoing()
    with transaction.atomic():
        origin = Import.objects.select_for_update().get(pk=origin.pk)
        if origin.undone_at:
            raise Unusable(_("This import has been undone already."))
        if not may_undo(origin, user):
            raise Unusable(_("You may not change and delete these records."))
        origin.undone_at, origin.undone_by = timezone.now(), user
        # Each kind goes before those it points at. New rows go before old values return, as they may hold their keys.
        for model in reversed(kinds().values()):
            _remove_created(model, origin, undoing)
            _restore_changed(model, origin, undoing)
        undoing.done = in_part or not undoing.obstacles
        if undoing.done:
            origin.save()
        else:
            transaction.set_rollback(True)
    return undoing


def _out_of_sight(model: Any, keys: set[int], user: Any) -> set[int]:
    if not is_limited(user):
        return set()
    seen = (model.objects.visible_to(user).filter(pk__in=batch).values_list("pk", flat=True) for batch in batches(keys))
    return keys - {key for batch in seen for key in batch}


def _remove_created(model: Any, origin: Import, undoing: Undoing) -> None:
    created = model._base_manager.filter(origin=origin)
    keys = set(created.values_list("pk", flat=True))
    if not keys:
        return
    if hidden := _out_of_sight(model, keys, origin.undone_by):
        undoing.obstacles.append(Obstacle(model, _("They lie outside your fields."), len(hidden), []))
    edited = _edited(model, created) - hidden
    undoing.stop(model, edited, _("They have been edited since."))
    keys -= hidden | edited
    withdrawn: set[int] = set()
    # Runs come first: a finding that one cites is withdrawn, whatever else points at it.
    for relation in sorted(_dependents(model), key=_is_users_work):
        pointing = relation.related_model._base_manager.filter(**{f"{relation.field.name}__in": created.values("pk")})
        held = keys & set(pointing.values_list(relation.field.attname, flat=True))
        keys -= held
        if model is Finding and not _is_users_work(relation):
            withdrawn |= held
        elif model is Inspection and relation.related_model is Finding:
            later = set(pointing.exclude(origin=origin).values_list("inspection", flat=True))
            undoing.stop(model, held & later, _reason(relation))
        else:
            undoing.stop(model, held, _reason(relation))
    _withdraw(withdrawn, origin)
    _delete(model, keys)
    if model is Inspection:
        # Emptied of its findings, an inspection that still declared them covered would wipe out the older ones.
        emptied = Inspection.objects.filter(origin=origin).exclude(covered_kinds=[]).exclude(pk__in=hidden)
        if origin.kind != model.kind_name:
            emptied.update(covered_kinds=[], kp_start_m=None, kp_end_m=None)
    undoing.withdrawn += len(withdrawn)
    undoing.removed += len(keys)


def _edited(model: Any, created: Any) -> set[int]:
    """An imported row has history only once it is written again; its first entry is then the row as imported."""
    names = [each.attname for each in model._meta.concrete_fields if each.editable and not each.primary_key]
    first: dict[int, Any] = {}
    history = model.history.filter(id__in=created.values("pk")).order_by("history_date", "history_id")
    for key, *values in history.values_list("id", *names):
        first.setdefault(key, values)
    now = (row for batch in batches(first) for row in created.filter(pk__in=batch).values_list("pk", *names))
    return {key for key, *values in now if values != first[key]}


def _relations(model: Any) -> Iterator[Any]:
    for relation in model._meta.get_fields(include_hidden=True):
        reverse = relation.auto_created and not relation.concrete and not relation.many_to_many
        if reverse and not relation.parent_link and relation.on_delete is not models.DO_NOTHING:
            yield relation


def _is_users_work(relation: Any) -> bool:
    return issubclass(relation.related_model, Record) or bool(relation.related_model._meta.auto_created)


def _goes_with(model: Any, relation: Any) -> bool:
    """The rows of a record's own lists, and what is merely computed from it, go when it does."""
    if owner := relation.related_model._meta.auto_created:
        return issubclass(model, owner)
    return not _is_users_work(relation) and relation.on_delete is models.CASCADE


def _dependents(model: Any) -> list[Any]:
    return [relation for relation in _relations(model) if not _goes_with(model, relation)]


def _reason(relation: Any) -> str:
    other = relation.related_model._meta.auto_created or relation.related_model
    return _("Later work rests on them: %(kind)s.") % {"kind": other._meta.verbose_name_plural}


def _withdraw(keys: set[int], origin: Import) -> None:
    reason = (_("Its import was undone: %(file)s") % {"file": origin.file_name})[:200]
    for batch in batches(keys):
        findings = list(Finding.objects.filter(pk__in=batch, withdrawn_reason="").select_related("inspection"))
        for finding in findings:
            finding.withdrawn_reason = reason
        writing.update(origin, [(finding, {}) for finding in findings], keep_for_undo=False)


def _delete(model: Any, keys: set[int]) -> None:
    """The undone import is these rows' whole history, so none is written for each."""
    model.raise_revisions(list(keys))
    for batch in batches(keys):
        for relation in _relations(model):
            if _goes_with(model, relation):
                relation.related_model._base_manager.filter(**{f"{relation.field.name}__in": batch}).delete()
        for table in (model, *model._meta.all_parents):
            table._base_manager.filter(pk__in=batch)._raw_delete("default")


def _restore_changed(model: Any, origin: Import, undoing: Undoing) -> None:
    changes: dict[int, list[ImportChange]] = {}
    for change in origin.changes.filter(model=model._meta.label).order_by("pk"):
        changes.setdefault(change.record_id, []).append(change)
    if not changes:
        return
    if hidden := _out_of_sight(model, set(changes), origin.undone_by):
        undoing.obstacles.append(Obstacle(model, _("They lie outside your fields."), len(hidden), []))
    edits, lists, edited, invalid = {}, {}, set(), set()
    for key, record in model._base_manager.in_bulk(changes.keys() - hidden).items():
        before = {name: value for change in reversed(changes[key]) for name, value in change.before.items()}
        after = {name: value for change in changes[key] for name, value in change.after.items()}
        if ImportChange.values_of(record, after) != after:
            edited.add(key)
            continue
        lists[key] = {name: before.pop(name) for name in list(before) if model._meta.get_field(name).many_to_many}
        for name, value in before.items():
            setattr(record, name, None if value is None else model._meta.get_field(name).to_python(value))
        try:
            record.clean_fields()
            edits[key] = record
        except (ValidationError, models.ObjectDoesNotExist):
            invalid.add(key)
    while clashing := {record.pk for record, *_rest in model.clashes(list(edits.values()))}:
        invalid |= clashing
        edits = {key: record for key, record in edits.items() if key not in clashing}
    conflicts = writing.update(origin, [(record, {}) for record in edits.values()], keep_for_undo=False)
    invalid |= {record.pk for record, *_rest in conflicts}
    for key in edits.keys() - invalid:
        for name, keys in lists[key].items():
            other = model._meta.get_field(name).related_model._base_manager
            getattr(edits[key], name).set(other.filter(pk__in=keys))
    if model is Inspection and origin.kind == Finding.kind_name:
        # A plan that cannot be reopened has lost its findings, and must not wipe out the older ones.
        Inspection.objects.filter(pk__in=edited | invalid).update(covered_kinds=[])
    undoing.stop(model, edited, _("They have been edited since."))
    undoing.stop(model, invalid, _("Their former values no longer fit the other records."))
    undoing.restored += len(edits.keys() - invalid)
