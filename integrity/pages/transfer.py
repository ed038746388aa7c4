"""Importing and exporting from the admin."""

import io
import tempfile
from pathlib import Path
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models import Asset, Import, SavedMapping
from assets.models.access import is_limited
from assets.transfer import ALL, kinds
from assets.transfer.blanks import write_template
from assets.transfer.exporting import may_export
from assets.transfer.importing import may_import
from assets.transfer.undoing import may_undo
from assets.units.display import current_system
from integrity.documents import blocks as b
from integrity.jobs import start_job
from integrity.navigation import Menu
from integrity.pages.frame import Button, PageForm, page, show
from integrity.transfer import jobs
from integrity.transfer.forms import ExportForm, ReadingForm, UploadForm, kind_choices, kind_label
from integrity.transfer.uploads import Upload

IMPORTS_LISTED = 200


def list_buttons(request: Any, model: Any, owner: Any) -> list[Button]:
    """For the top of a list of records."""
    if model not in kinds().values():
        return []
    query = {"kind": model.kind_name, **({"asset": owner.code} if _is_own_asset(model, owner) else {})}
    offered = ((_("Import"), "import", may_import), (_("Export"), "export", may_export))
    return [Button(text, reverse(route, query=query)) for text, route, may in offered if may(model, request.user)]


def _is_own_asset(model: Any, owner: Any) -> bool:
    return isinstance(owner, Asset) and model.asset_path not in (None, "pk")


def _choices(request: Any, allowed: Any) -> list[tuple[str, str]]:
    if not (choices := kind_choices(request.user, allowed)):
        raise PermissionDenied
    return choices


def _imports_seen_by(user: Any) -> Any:
    """A file may span fields, so a user who is limited to some sees only their own."""
    seen = [kind for kind, model in kinds().items() if may_export(model, user)]
    others = Import.objects.filter(kind__in=[*seen, *[ALL] * (len(seen) == len(kinds()))])
    own = Import.objects.filter(imported_by=user)
    return (own if is_limited(user) else own | others).select_related("imported_by", "undone_by")


@page()
def choose_file(request: Any) -> Any:
    action, data = request.POST.get("action"), (request.POST or None, request.FILES or None)
    choices = _choices(request, may_import)
    form = UploadForm(request.user, choices, *data, wants_file=action != "template", initial=request.GET.dict())
    if form.is_valid():
        chosen = form.cleaned_data
        if action != "template":
            mapping = chosen["saved"].mapping if chosen["saved"] else {}
            upload = Upload.receive(
                request.user, chosen["kind"], chosen["file"], asset=chosen["asset"], mapping=mapping
            )
            return _start_preview(request, upload)
        if chosen["kind"] != ALL:
            return _template(chosen["kind"])
        form.add_error("kind", _("A template is for one kind of record."))
    intro = _(
        "Spreadsheets, in-line tallies, agencies' files and map files. Nothing changes until you have seen a preview."
    )
    submit = {"preview": _("Preview"), "template": _("Download a blank template")}
    return show(request, _("Import"), [_history(request.user)], intro=[b.Text(intro)], form=form, submit=submit)


def _template(kind: str) -> FileResponse:
    with tempfile.TemporaryDirectory() as folder:
        write_template(kind, file := Path(folder) / f"{kind}.xlsx", units=current_system())
        return FileResponse(io.BytesIO(file.read_bytes()), as_attachment=True, filename=file.name)


def _history(user: Any) -> b.Table:
    headings = (_("When"), _("File"), _("Records"), _("Who"), _("Created"), _("Changed"), "")
    rows = [
        [
            each.imported_at,
            b.Link(each.file_name, reverse("imported", args=[each.pk])),
            *(kind_label(each.kind), each.imported_by, each.created, each.updated),
            b.Aside(_("Undone")) if each.undone_at else "",
        ]
        for each in _imports_seen_by(user)[:IMPORTS_LISTED]
    ]
    return b.Table(_("Latest imports"), [b.Column(heading) for heading in headings], rows)


def _start_preview(request: Any, upload: Upload) -> Any:
    upload.preview = {}
    upload.save()
    return start_job(
        request, jobs.preview_job, _("Preview"), reverse("preview", args=[upload.token]), token=upload.token
    )


@page()
def preview(request: Any, token: str) -> Any:
    upload = Upload.find(token, request.user)
    if upload is None:
        raise Http404
    if not upload.preview:
        return redirect("import")
    found, form = upload.preview, ReadingForm(upload, request.POST or None)
    if form.is_valid():
        form.apply()
        if name := form.cleaned_data["save_as"]:
            SavedMapping.objects.update_or_create(kind=upload.kind, name=name, defaults={"mapping": upload.mapping})
            messages.success(request, _("The mapping “%(name)s” is saved.") % {"name": name})
        # What is committed is always what was last previewed.
        if request.POST.get("action") != "commit" or form.reads_differently:
            return _start_preview(request, upload)
        if not found["problems"] or form.cleaned_data["skip_bad_rows"]:
            skip = form.cleaned_data["skip_bad_rows"]
            return start_job(request, jobs.commit_job, _("Import"), request.path, token=token, skip_bad_rows=skip)
        form.add_error(None, _("Correct the problems, or choose to skip the bad rows."))
    submit = {"preview": _("Preview again"), **({} if found["refused"] else {"commit": _("Import")})}
    return show(
        request,
        _("Preview of %(file)s") % {"file": upload.file_name},
        intro=_found(upload),
        form=form,
        submit=submit,
        template="integrity/import_preview.html",
        can_skip=found["problems"] and not found["refused"],
    )


def _found(upload: Upload) -> list[b.Block]:
    found = upload.preview
    reading = found["reading"]
    facts = [
        (_("Records"), kind_label(upload.kind)),
        (_("Sheet"), reading.get("sheet")),
        (_("Format"), reading.get("format")),
    ]
    labels = (_("To create"), _("To change"), _("Unchanged"), _("Left out"))
    tints = ("", "", "", "fail" if found["problems"] else "")
    tiles = [
        b.Tile(label, count, verdict=tint) for label, count, tint in zip(labels, found["counts"], tints, strict=True)
    ]

    def table(title: str, headings: Any, rows: Any) -> b.Table:
        return b.Table(title, [b.Column(heading) for heading in headings], rows)

    remarks = (_("Rows"), _("Column"), _("Message"), _("Count"))
    return [
        b.Facts([(_("File"), upload.file_name), *facts]),
        b.Text(_("The file cannot be imported as it is now read."), "warning") if found["refused"] else b.Tiles(tiles),
        table(_("Problems"), remarks, found["problems"]),
        table(_("Warnings"), remarks, found["warnings"]),
        table(_("The first new records"), [_("Row"), *found["new_headings"]], found["new"]),
        table(_("The first changes"), (_("Row"), _("Record"), _("What"), _("Before"), _("After")), found["changes"]),
    ]


def _facts(origin: Import) -> b.Facts:
    return b.Facts(
        [
            (_("File"), origin.file_name),
            (_("Records"), kind_label(origin.kind)),
            (_("When"), origin.imported_at),
            (_("Who"), origin.imported_by),
            (_("Created"), origin.created),
            (_("Changed"), origin.updated),
            (_("Undone"), origin.undone_at and list(filter(None, (origin.undone_at, origin.undone_by)))),
            ("SHA-256", b.Aside(origin.sha256)),
        ]
    )


@page()
def imported(request: Any, pk: int) -> Any:
    origin = get_object_or_404(_imports_seen_by(request.user), pk=pk)
    buttons = [Button(_("Import another file"), reverse("import", query={"kind": origin.kind}))]
    if not origin.undone_at and may_undo(origin, request.user):
        buttons.append(Button(_("Undo…"), reverse("undo_import", args=[pk])))
    return show(
        request, _("Import of %(file)s") % {"file": origin.file_name}, [_facts(origin)], closing_buttons=buttons
    )


class UndoForm(PageForm):
    in_part = forms.BooleanField(label=gettext_lazy("If later work stands in the way, undo the rest"), required=False)


@page()
def undo_import(request: Any, pk: int) -> Any:
    origin = get_object_or_404(_imports_seen_by(request.user), pk=pk, undone_at=None)
    if not may_undo(origin, request.user):
        raise PermissionDenied
    form = UndoForm(request.POST or None)
    if request.method == "POST":
        back = reverse("imported", args=[pk])
        return start_job(request, jobs.undo_job, _("Undo the import"), back, pk=pk, in_part="in_part" in request.POST)
    meaning = _(
        "Findings that a run cites are withdrawn, the other new records are removed, and changed values are put back."
    )
    return show(
        request, _("Undo the import"), intro=[_facts(origin), b.Text(meaning)], form=form, submit=_("Undo the import")
    )


@page()
def export(request: Any) -> Any:
    initial = {"units": current_system(), **request.GET.dict()}
    form = ExportForm(request.user, _choices(request, may_export), request.POST or None, initial=initial)
    if form.is_valid():
        return start_job(request, jobs.export_job, _("Export"), reverse("export"), **form.cleaned_data)
    intro = _("An export imports again unchanged, so you can edit records in a spreadsheet. Keep the uid column.")
    return show(request, _("Export"), intro=[b.Text(intro)], form=form, submit=_("Export"))


def _any_kind(allowed: Any) -> Any:
    return lambda user: any(allowed(model, user) for model in kinds().values())


MENU = (
    Menu("tools", 1, "upload", gettext_lazy("Import"), "import", _any_kind(may_import)),
    Menu("tools", 2, "download", gettext_lazy("Export"), "export", _any_kind(may_export)),
)
urlpatterns = [
    path("import/", choose_file, name="import"),
    path("import/<str:token>/", preview, name="preview"),
    path("imports/<int:pk>/", imported, name="imported"),
    path("imports/<int:pk>/undo/", undo_import, name="undo_import"),
    path("export/", export, name="export"),
]
