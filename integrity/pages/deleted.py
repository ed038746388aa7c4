"""Deleted records, and bringing one back."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied, ValidationError
from django.http import Http404
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.columns import Quantity
from assets.restoring import deleted, may_restore, record_of, restore
from assets.transfer import kinds
from integrity.documents import blocks as b
from integrity.navigation import Menu
from integrity.pages.frame import PageForm, page, show
from integrity.reports.values import value_cell

NEWEST_OF_EACH_KIND = 100


def _restorable(user: Any) -> list[Any]:
    return [model for model in kinds().values() if may_restore(model, user)]


def _name(version: Any) -> str:
    """From the version's own columns: what it pointed at may be gone too, and would cost a query."""
    columns = (version.instance_type._meta.get_field(name) for name in version.instance_type.key)
    cells = {each: value_cell(each, getattr(version, each.name)) for each in columns if not each.is_relation}
    names = (
        f"{each.verbose_name} {b.plain(cell)}" if isinstance(each, Quantity) else b.plain(cell)
        for each, cell in cells.items()
        if cell not in (None, "")
    )
    return ", ".join(names) or str(version.uid)


def _rows(model: Any) -> Iterator[list[b.Cell]]:
    versions = list(deleted(model).select_related("history_user")[:NEWEST_OF_EACH_KIND])
    codes = {}
    if versions and model.asset_path not in (None, "pk"):
        listed = model.history.filter(pk__in=[version.pk for version in versions])
        codes = dict(listed.values_list("pk", f"{model.asset_path}__code"))
    for version in versions:
        link = b.Link(_name(version), reverse("restore_deleted", args=[model.kind_name, version.pk]))
        yield [
            version.history_date,
            version.history_user,
            capfirst(model._meta.verbose_name),
            link,
            codes.get(version.pk),
        ]


@page()
def listing(request: Any) -> Any:
    if not (models := _restorable(request.user)):
        raise PermissionDenied
    rows = sorted((row for model in models for row in _rows(model)), key=lambda row: row[0], reverse=True)
    columns = [b.Column(str(name)) for name in (_("When"), _("Who"), _("Kind"), _("Record"), _("Asset"))]
    note = gettext("The newest %(count)s of each kind. A record comes back with the parts that were deleted with it.")
    blocks: list[b.Block] = [
        b.Text(note % {"count": NEWEST_OF_EACH_KIND}, "quiet"),
        b.Table("", columns, rows, gettext("None.")),
    ]
    return show(request, _("Deleted records"), blocks)


@page()
def restore_deleted(request: Any, kind: str, key: int) -> Any:
    if (model := kinds().get(kind)) is None:
        raise Http404
    if not may_restore(model, request.user):
        raise PermissionDenied
    version = get_object_or_404(deleted(model), pk=key)
    form = PageForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            messages.success(
                request, gettext("Records restored: %(count)s.") % {"count": restore(version, request.user)}
            )
            return redirect("deleted")
        except ValidationError as error:
            form.add_error(None, error)
    record = record_of(version)
    facts = b.Facts([(capfirst(each.verbose_name), _value(record, each)) for each in model.value_columns()])
    title = f"{capfirst(model._meta.verbose_name)}: {_name(version)}"
    return show(request, title, intro=[facts], form=form, submit=_("Restore"))


def _value(record: Any, column: Any) -> b.Cell:
    try:
        value = getattr(record, column.name)
    except ObjectDoesNotExist:
        return gettext("Deleted")
    return None if value in (None, "", []) else value_cell(column, value)


MENU = (Menu("settings", 70, "restore_from_trash", _("Deleted records"), "deleted", _restorable),)
urlpatterns = [
    path("deleted/", listing, name="deleted"),
    path("deleted/<slug:kind>/<int:key>/", restore_deleted, name="restore_deleted"),
]
