"""Files that were brought in, with what it takes to undo them."""

from typing import Any, Self

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _


class Import(models.Model):
    """One file brought in. It is the history of the rows that it created."""

    kind = models.CharField(_("kind"), max_length=40)
    file_name = models.CharField(_("file"), max_length=255)
    sha256 = models.CharField(max_length=64)
    imported_at = models.DateTimeField(_("imported at"), auto_now_add=True)
    imported_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("imported by"), null=True, blank=True
    )
    created = models.PositiveIntegerField(_("created"), default=0)
    updated = models.PositiveIntegerField(_("changed"), default=0)
    undone_at = models.DateTimeField(_("undone at"), null=True, blank=True)
    undone_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, blank=True)

    changes: Any

    class Meta:
        verbose_name = _("import")
        verbose_name_plural = _("imports")
        ordering = ("-pk",)
        default_permissions = ()

    def __str__(self) -> str:
        return self.file_name


class ImportChange(models.Model):
    """The values of one stored record that an import changed, before and after."""

    origin = models.ForeignKey(Import, models.CASCADE, "changes")
    model = models.CharField(max_length=100)
    record_id = models.PositiveBigIntegerField()
    before = models.JSONField()
    after = models.JSONField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.model} {self.record_id}"

    @classmethod
    def of(cls, origin: Import, record: Any, before: dict[str, Any]) -> Self:
        return cls(
            origin=origin,
            model=record._meta.label,
            record_id=record.pk,
            before={name: _as_json(value) for name, value in before.items()},
            after=cls.values_of(record, before),
        )

    @staticmethod
    def values_of(record: Any, names: Any) -> dict[str, Any]:
        return {name: _as_json(getattr(record, name)) for name in names}


class SavedMapping(models.Model):
    """How to read one vendor's files, kept for the next."""

    kind = models.CharField(_("kind"), max_length=40)
    name = models.CharField(_("name"), max_length=100)
    mapping = models.JSONField()

    class Meta:
        verbose_name = _("saved mapping")
        verbose_name_plural = _("saved mappings")
        ordering = ("name",)
        default_permissions = ()
        constraints = (models.UniqueConstraint(name="one_mapping_per_name", fields=("kind", "name")),)

    def __str__(self) -> str:
        return self.name


def _as_json(value: Any) -> Any:
    if isinstance(value, models.Manager):
        return sorted(value.values_list("pk", flat=True))
    return value if isinstance(value, str | int | float | list | dict | None) else str(value)
