"""Who may see what, and how they like to read it."""

from typing import Any, ClassVar, Self

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _


class UnitSystem(models.TextChoices):
    METRIC = "metric", _("Metric (mm, m, MPa)")
    US = "us", _("US (in, ft, psi)")
    MEXICAN = "mexican", _("Mexican (in, m, kgf/cm²)")


class Profile(models.Model):
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="profile")
    units = models.CharField(_("units"), max_length=10, choices=UnitSystem, default=UnitSystem.METRIC)
    language = models.CharField(_("language"), max_length=10, blank=True)
    # A switch of its own, so that deleting a user's last field cannot open all the others.
    limited = models.BooleanField(
        _("limited to some fields"),
        default=False,
        help_text=_("The user then sees only the records of the fields chosen below, and storms."),
    )
    fields: Any = models.ManyToManyField("Field", verbose_name=_("fields"), blank=True)

    class Meta:
        verbose_name = _("profile")
        verbose_name_plural = _("profiles")

    def __str__(self) -> str:
        return str(self.user)


def is_limited(user: Any) -> bool:
    return user is not None and hasattr(user, "profile") and user.profile.limited


def may_write(user: Any, model: Any, record: Any = None) -> bool:
    """What is common to all Fields, such as a storm, is only read by a user who is limited to some."""
    if not is_limited(user):
        return True
    common = model.in_fields([])
    return bool(common) and not (record and model.objects.filter(common, pk=record.pk).exists())


class VisibleQuerySet(models.QuerySet[Any]):
    def visible_to(self, user: Any) -> Self:
        """The rows that `user` may read. `None` is whoever holds the database: the command line."""
        if user is not None and not user.is_active:
            return self.none()
        if not is_limited(user):
            return self.all()
        return self.filter(self.model.in_fields(user.profile.fields.values("pk")))


class Visible(models.Model):
    """A row that belongs to a Field, or is common to all if it has no `field_path`."""

    field_path: ClassVar[str | None] = None

    objects: ClassVar[Any] = VisibleQuerySet.as_manager()

    class Meta:
        abstract = True

    @classmethod
    def in_fields(cls, fields: Any) -> models.Q:
        return models.Q(**{f"{cls.field_path}__in": fields}) if cls.field_path else models.Q()
