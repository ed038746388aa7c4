"""What a program shows in place of a password."""

import hashlib
import secrets
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.columns import Text


def digest_of(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow, salted hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Token(models.Model):
    """It can do what its user can. To revoke it is to delete it."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "tokens")
    name = Text(_("name"), _("What will use it, such as a script or a workbook."), required=True, max_length=60)
    read_only = models.BooleanField(_("read only"), default=False)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_on = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ("user_id", "name")
        default_permissions = ()
        constraints = (models.UniqueConstraint(name="one_token_per_name", fields=("user", "name")),)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def issue(cls, user: Any, name: str, read_only: bool = False) -> str:
        """Store a new token and return its secret, which is kept nowhere. Raises `ValidationError`."""
        secret = f"oi_{secrets.token_urlsafe(32)}"
        token = cls(user=user, name=name.strip(), read_only=read_only, digest=digest_of(secret))
        token.clean_fields()
        values = {"read_only": read_only, "digest": token.digest}
        if not cls.objects.get_or_create(user=user, name=token.name, defaults=values)[1]:
            raise ValidationError({"name": gettext("There is already a token of this name.")})
        return secret
