"""Saves and deletes one record, under the rules of its page in the admin. The caller holds the transaction."""

from typing import Any

from django.contrib import admin
from django.db.models import ProtectedError
from django.utils.translation import gettext as _
from rest_framework.exceptions import PermissionDenied, ValidationError

from assets.models import Asset, Finding, Inspection
from assets.models.access import may_write
from assets.transfer.layout import layout_of
from integrity.admin.base import RecordAdmin, resting_on_it
from integrity.api.errors import Refusal, find, invalid
from integrity.api.rows import row_of, value_at

# The columns by which a finding may name its inspection, with no uid.
SURVEY = ("asset", "inspected_on", "survey_type")


def admin_of(model: Any) -> Any:
    return admin.site._registry.get(model) or RecordAdmin(model, admin.site)


def save(request: Any, record: Any, given: dict[str, Any]) -> None:
    """`record` is new, or comes from `with_links`. A column that is given as it stands is not a change."""
    layout, adding = layout_of(record._meta.model), record._state.adding
    before = dict.fromkeys(layout.columns) if adding else row_of(record)
    given = {name: None if value == "" else value for name, value in given.items()}
    changes = {name: value for name, value in given.items() if value != before[name]}
    if not changes and not adding:
        return
    boxes = admin_of(type(record)).get_form(request, None if adding else record).base_fields
    _keep_to_the_form(record, boxes, changes)
    row = before | changes
    for name, value in changes.items():
        if "__" not in (column := layout.columns[name]).path:
            setattr(record, name, column.field.get_default() if value is None and not column.field.null else value)
    lists = _link(request, record, boxes, row, changes)
    for name, value in changes.items():
        if "__" in (path := layout.columns[name].path) and name not in lists and _differs(record, path, value):
            raise invalid(name, _("This belongs to the linked record, which says otherwise. Change it there."))
    _validate(record)
    record.save()
    for name, others in lists.items():
        getattr(record, name).set(others)
    if not is_within_reach(request.user, record):
        raise PermissionDenied(_("This record would lie outside the fields to which you are limited."))


def _differs(record: Any, path: str, value: Any) -> bool:
    return value is not None and value_at(record, path) != value


def _keep_to_the_form(record: Any, boxes: dict[str, Any], changes: dict[str, Any]) -> None:
    """A stored anomaly's form, for one, has no box for what it follows or for its closure."""
    fixed = {each.name for each in (*record.value_columns(), *record._meta.many_to_many)} - boxes.keys()
    fixed |= set() if record._state.adding else {"uid"}
    if refused := [name for name in changes if name in fixed]:
        raise ValidationError({name: [_("This value cannot be set here.")] for name in refused})


def _link(
    request: Any, record: Any, boxes: dict[str, Any], row: dict[str, Any], changes: dict[str, Any]
) -> dict[str, list[Any]]:
    """Point the record at those that its row names. Returns the lists, which can only be set once it is saved."""
    lists = {}
    for name, parts in layout_of(record._meta.model).links.items():
        if name not in boxes:
            continue
        offered = boxes[name].queryset
        if isinstance(record, Finding) and name == "inspection" and not changes.get(name):
            if record._state.adding or changes.keys() & SURVEY:
                record.inspection = _inspection(request, offered, row)
        elif name in changes and record._meta.get_field(name).many_to_many:
            lists[name] = [find(offered, name, **{parts[name]: key}) for key in row[name] or ()]
        elif changes.keys() & parts:
            key = {lookup: row[column] for column, lookup in parts.items()}
            setattr(record, name, None if row[name] is None else find(offered, name, **key))
    return lists


def _inspection(request: Any, offered: Any, row: dict[str, Any]) -> Inspection:
    """As in an import, the one of its asset and date, which is created if there is none."""
    if missing := [name for name in SURVEY[:2] if row[name] is None]:
        raise ValidationError({name: [_("Give inspection, or both asset and inspected_on.")] for name in missing})
    key = {name: row[name] for name in SURVEY if row[name]}
    key["asset"] = find(Asset.objects.visible_to(request.user), "asset", code=row["asset"])
    # Or two findings sent together would each make an inspection.
    Asset.objects.select_for_update().get(pk=key["asset"].pk)
    fitting = list(Inspection.objects.filter(**key)[:2])
    if len(fitting) > 1:
        raise invalid("inspection", _("Several inspections fit. Give the uid of one."))
    inspection = fitting[0] if fitting else Inspection(**key)
    if not fitting:
        if not admin_of(Inspection).has_add_permission(request):
            raise invalid("inspected_on", _("The asset has no such inspection, and you may not add one."))
        _validate(inspection)
        inspection.save()
    if not offered.filter(pk=inspection.pk).exists():
        raise invalid("asset", _("This value cannot be set here."))
    return inspection


def _validate(record: Any) -> None:
    hidden = {each.name for each in record._meta.fields if not each.editable} - {"uid"}
    record.clean_fields(exclude=hidden)
    record.clean()
    record.validate_unique(exclude=hidden)
    record.validate_constraints(exclude=hidden)


def is_within_reach(user: Any, record: Any) -> bool:
    """A limited user writes only in their Fields: nothing that has no Field, and nothing common to all."""
    model = type(record)
    return may_write(user, model, record) and model.objects.visible_to(user).contains(record)


def delete(request: Any, record: Any) -> None:
    _listed, _counts, lacking, _protected = admin_of(type(record)).get_deleted_objects([record], request)
    try:
        record.delete()
    except ProtectedError as error:
        raise Refusal(409, resting_on_it(error.protected_objects)) from None
    if lacking:
        kinds = ", ".join(sorted(map(str, lacking)))
        raise PermissionDenied(_("This would also delete records that you may not: %(kinds)s.") % {"kinds": kinds})
