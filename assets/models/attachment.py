"""Photographs and documents of an inspection."""

import hashlib
import re
import uuid
from pathlib import PureWindowsPath
from typing import Any, Self

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import models, transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.access import Visible
from assets.models.inspection import Finding, Inspection

LARGEST_ATTACHMENT_MB = 25


def stored_name(attachment: Any, file_name: str) -> str:
    """Nothing that the user typed reaches the disk's names, not even the ending."""
    return f"attachments/{uuid.uuid4().hex}"


def check_attachment(file: Any) -> None:
    details = {"name": PureWindowsPath(file.name).name, "limit": LARGEST_ATTACHMENT_MB}
    if file.size > LARGEST_ATTACHMENT_MB * 1_000_000:
        raise ValidationError(gettext("“%(name)s” is over the limit of %(limit)s MB for an attachment.") % details)
    if not file.size:
        raise ValidationError(gettext("“%(name)s” is empty.") % details)


class Attachment(Visible):
    field_path = "inspection__asset__field"

    inspection = models.ForeignKey(Inspection, models.PROTECT, "attachments", verbose_name=_("inspection"))
    finding = models.ForeignKey(
        Finding, models.PROTECT, "attachments", verbose_name=_("finding"), null=True, blank=True
    )
    file = models.FileField(upload_to=stored_name)
    name = models.CharField(_("name"), max_length=200)
    caption = models.CharField(_("caption"), max_length=200, blank=True)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    attached_at = models.DateTimeField(_("attached at"), auto_now_add=True)
    attached_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, blank=True)

    class Meta:
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")
        ordering = ("pk",)
        default_permissions = ("add", "view", "delete")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def attach(cls, inspection: Inspection, files: list[File], **more: Any) -> list[Self]:
        """All of the files or none. One that is there already is not added again."""
        for file in files:
            check_attachment(file)
        added: list[Self] = []
        try:
            with transaction.atomic():
                for file in files:
                    digest = hashlib.sha256(b"".join(file.chunks())).hexdigest()
                    if not cls.objects.filter(
                        inspection=inspection, finding=more.get("finding"), sha256=digest
                    ).exists():
                        name = re.sub(r"[\x00-\x1f\x7f]", " ", PureWindowsPath(file.name or "").name)[-200:]
                        added.append(cls(inspection=inspection, name=name, size=file.size, sha256=digest, **more))
                        added[-1].file.save(name, file)
        except BaseException:
            for attachment in added:
                attachment.file.delete(save=False)
            raise
        return added
