"""Who is asking, and how often they may."""

from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.cache import cache as site_cache
from django.core.cache.backends.locmem import LocMemCache
from django.db import OperationalError
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.throttling import UserRateThrottle

from assets.models.token import Token, digest_of


class BearerToken(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[Any, Token]:
        tokens = Token.objects.filter(digest=digest_of(key), user__is_active=True)
        if (token := tokens.select_related("user__profile").first()) is None:
            raise AuthenticationFailed(_("This token is unknown or revoked."))
        if token.last_used_on != (today := timezone.localdate()):
            # A long import may hold SQLite's lock, which is no reason to refuse a read.
            with suppress(OperationalError):
                Token.objects.filter(pk=token.pk).update(last_used_on=today)
        return token.user, token


class RequestsPerMinute(UserRateThrottle):
    # Without Redis the site's cache is on disk, and would be rewritten on every request.
    cache = site_cache if settings.REDIS_URL else LocMemCache("api-rate", {"OPTIONS": {"MAX_ENTRIES": 10_000}})

    def get_rate(self) -> str:
        return f"{settings.INTEGRITY_API_RATE}/minute"
