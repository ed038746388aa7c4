"""Brings deleted records back from their history."""

from datetime import timedelta
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models, transaction
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from assets.models.access import is_limited
from assets.transfer import kinds

# One deletion writes the history of a record's parts in turn, just before the record's own.
ONE_DELETION = timedelta(minutes=1)


def may_restore(model: Any, user: Any) -> bool:
    """A deleted record belongs to no Field, so a limited user cannot see it."""
    needed = [f"{model._meta.app_label}.{verb}_{model._meta.model_name}" for verb in ("view", "add")]
    return user is None or (user.has_perms(needed) and not is_limited(user))


def deleted(model: Any) -> Any:
    """The last version of each record of this model that is gone, newest first."""
    gone = model.history.filter(history_type="-").exclude(id__in=model._base_manager.values("pk"))
    later = model.history.filter(id=models.OuterRef("id"), history_id__gt=models.OuterRef("history_id"))
    return gone.exclude(models.Exists(later)).order_by("-history_id")


def record_of(version: Any) -> Any:
    model = version.instance_type
    names = (column.attname for column in model._meta.concrete_fields)
    return model(**{name: getattr(version, name) for name in names if hasattr(version, name)})


@transaction.atomic
def restore(version: Any, user: Any = None) -> int:
    """Bring back a version from `deleted`, with the parts that went with it, and count them. All or nothing."""
    restored: dict[Any, list[Any]] = {version.instance_type: [_bring_back(version, user)]}
    when = (version.history_date - ONE_DELETION, version.history_date)
    for model in kinds().values():
        owned = models.Q()
        for column in model._meta.concrete_fields:
            if column.is_relation and column.remote_field.on_delete is models.CASCADE and column.editable:
                for owner, keys in restored.items():
                    if issubclass(owner, column.related_model):
                        owned |= models.Q(**{f"{column.attname}__in": keys})
        if owned and (parts := deleted(model).filter(owned, history_date__range=when).order_by("id")):
            restored.setdefault(model, []).extend(_bring_back(part, user) for part in parts)
    return sum(map(len, restored.values()))


def _bring_back(version: Any, user: Any) -> Any:
    if not may_restore(version.instance_type, user):
        raise PermissionDenied
    record = record_of(version)
    try:
        record.full_clean(exclude=[column.name for column in record._meta.fields if not column.editable])
    except ValidationError as error:
        labels = {column.name: column.verbose_name for column in record._meta.fields}
        message = _("Nothing was restored. %(kind)s, %(column)s: %(reason)s")
        kind = capfirst(record._meta.verbose_name)
        raise ValidationError(
            [
                message % {"kind": kind, "column": labels.get(name, kind), "reason": " ".join(reasons)}
                for name, reasons in error.message_dict.items()
            ]
        ) from None
    record._history_user = user
    record.save()
    return record.pk
