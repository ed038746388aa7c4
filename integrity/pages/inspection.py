"""An inspection's work pack, review and attachments."""

import io
import tempfile
from pathlib import Path
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, re_path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets.models import Attachment, Finding, Inspection
from assets.models.attachment import LARGEST_ATTACHMENT_MB
from integrity.documents import blocks as b
from integrity.pages.frame import Button, PageForm, page, show
from integrity.reports import tracking
from integrity.reports.words import admin_url

SEES_PACK = ("assets.view_inspection", "assets.view_finding", "analyses.view_anomaly")
SEES_FILES, REVIEWS = "assets.view_attachment", "assets.review_inspection"
PREVIEW_PIXELS, LARGEST_PICTURE_PIXELS = 480, 60_000_000
PICTURE_ENDINGS = (".jpg", ".jpeg", ".png")


def _visible(request: Any, key: int | str) -> Inspection:
    return get_object_or_404(Inspection.objects.visible_to(request.user), pk=key)


@page(*SEES_PACK)
def work_pack(request: Any, key: str, suffix: str) -> FileResponse:
    from integrity.reports.work_pack import write_work_pack

    inspection, name = _visible(request, key), f"work-pack-{key}.{suffix}"
    with tempfile.TemporaryDirectory() as folder:
        write_work_pack(inspection, target := Path(folder) / name)
        return FileResponse(io.BytesIO(target.read_bytes()), as_attachment=True, filename=name)


@page(REVIEWS)
@require_POST
def review(request: Any, key: int) -> Any:
    try:
        _visible(request, key).review(request.user)
        messages.success(request, gettext("The inspection is reviewed. A change to it or its findings undoes that."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(admin_url(Inspection, "change", key))


class _Files(forms.ClearableFileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Any:
        return [forms.FileField.clean(self, each) for each in data or [None]]


class AttachmentForm(PageForm):
    files = _FilesField(label=_("Photographs or documents"), widget=_Files)  # type: ignore[assignment]
    caption = forms.CharField(label=_("Caption"), max_length=200, required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["files"].help_text = gettext("Up to %(limit)s MB each.") % {"limit": LARGEST_ATTACHMENT_MB}


@page(SEES_FILES)
def attachments(request: Any, key: int) -> Any:
    inspection, form = _visible(request, key), None
    asked = request.GET.get("finding", "")
    finding = get_object_or_404(inspection.findings, pk=asked) if asked.isdecimal() and len(asked) < 18 else None
    if request.user.has_perm("assets.add_attachment"):
        form = AttachmentForm(*((request.POST, request.FILES) if request.method == "POST" else ()))
        if form.is_valid():
            try:
                more = {"finding": finding, "caption": form.cleaned_data["caption"], "attached_by": request.user}
                Attachment.attach(inspection, form.cleaned_data["files"], **more)
                return redirect(request.get_full_path())
            except ValidationError as error:
                form.add_error("files", error)
    elif request.method == "POST":
        return HttpResponse(status=403)
    holder: Any = finding or inspection
    files = holder.attachments.select_related("finding", "attached_by")
    may_remove = request.user.has_perm("assets.delete_attachment")
    headings = tracking.columns(
        dict.fromkeys((_("File"), _("Caption"), _("Finding"), "kB", _("When"), _("Who"), ""), 1)
    )
    table = b.Table(str(finding or ""), headings, [_row(each, may_remove) for each in files], gettext("No files yet."))
    return show(request, _("Attachments"), [table], form=form, submit=_("Attach"), owner=inspection)


def _row(file: Attachment, may_remove: bool) -> list[b.Cell]:
    link = b.Link(file.name, reverse("attachment", args=[file.pk]))
    is_picture = file.name.lower().endswith(PICTURE_ENDINGS)
    return [
        [b.Thumbnail(file.caption, reverse("attachment_preview", args=[file.pk])), link] if is_picture else link,
        file.caption,
        tracking.record_link(file.finding) if file.finding else "",
        -(-file.size // 1000),
        file.attached_at,
        str(file.attached_by or ""),
        b.Link(gettext("Remove"), admin_url(Attachment, "delete", file.pk)) if may_remove else "",
    ]


def _opened(request: Any, key: int) -> tuple[Attachment, Any]:
    attachment = get_object_or_404(Attachment.objects.visible_to(request.user), pk=key)
    try:
        return attachment, attachment.file.open("rb")
    except FileNotFoundError:
        raise Http404 from None


@page(SEES_FILES)
def attachment(request: Any, key: int) -> FileResponse:
    """Always a download of plain bytes, whatever the file claims to be."""
    file, stream = _opened(request, key)
    response = FileResponse(stream, as_attachment=True, filename=file.name, content_type="application/octet-stream")
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response


@page(SEES_FILES)
def preview(request: Any, key: int) -> HttpResponse:
    """A picture drawn anew, so that none of the file's own bytes reach a page."""
    from PIL import Image, ImageOps

    drawn = io.BytesIO()
    try:
        with _opened(request, key)[1] as stream, Image.open(stream, formats=["JPEG", "PNG"]) as picture:
            if picture.width * picture.height > LARGEST_PICTURE_PIXELS:
                raise Http404
            picture.thumbnail((PREVIEW_PIXELS, PREVIEW_PIXELS))
            ImageOps.exif_transpose(picture).convert("RGB").save(drawn, "JPEG")
    except (OSError, ValueError, Image.DecompressionBombError):
        raise Http404 from None
    return HttpResponse(drawn.getvalue(), content_type="image/jpeg")


def owner_tabs(request: Any, owner: Any) -> list[tuple[Any, str]]:
    if isinstance(owner, Inspection) and request.user.has_perm(SEES_FILES):
        return [(_("Attachments"), reverse("attachments", args=[owner.pk]))]
    return []


def owner_buttons(request: Any, owner: Any) -> list[Button]:
    if not isinstance(owner, Inspection):
        return []
    user, buttons = request.user, []
    if not owner.inspected_on and user.has_perms(SEES_PACK):
        for text, suffix in ((_("Work pack"), "pdf"), (_("Workbook to fill in"), "xlsx")):
            buttons.append(Button(text, reverse("work_pack", args=[owner.pk, suffix])))
    if owner.inspected_on and user.has_perm("assets.add_finding"):
        buttons.append(Button(_("Add a finding"), admin_url(Finding, "add", inspection=owner.pk)))
    if owner.inspected_on and not owner.reviewed_on and user.has_perm(REVIEWS):
        buttons.append(Button(_("Mark as reviewed"), reverse("review", args=[owner.pk]), post=True))
    return buttons


urlpatterns = [
    re_path(r"^inspection/([0-9]{1,17})/work-pack\.(pdf|xlsx)$", work_pack, name="work_pack"),
    path("inspection/<int:key>/review/", review, name="review"),
    path("inspection/<int:key>/attachments/", attachments, name="attachments"),
    path("attachment/<int:key>/", attachment, name="attachment"),
    path("attachment/<int:key>/preview/", preview, name="attachment_preview"),
]
