"""What every route of the API shares: signing in, permission, limits, language and SI."""

from typing import Any

from django.contrib import admin
from django.utils import translation
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.viewsets import ViewSet

from assets.units.display import using_units
from assets.units.measures import SI
from integrity.api.errors import Refusal

LARGEST_BODY_MB = 2
UID = "[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
BY_UID = OpenApiParameter("uid", {"type": "string", "format": "uuid"}, "path")
IF_MATCH = OpenApiParameter("If-Match", str, "header", True, gettext_lazy("The edition that you read."))


class Resource(ViewSet):
    title: Any = ""
    # What a user must hold to use it at all.
    permissions: tuple[str, ...] = ()
    # Whether a read-only token may post to it.
    changes_nothing = False

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        with using_units(SI):
            response = super().dispatch(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    def initial(self, request: Any, *args: Any, **kwargs: Any) -> None:
        # Django reads no more of a body than the length that it declares.
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and float(length) > LARGEST_BODY_MB * 1_000_000:
            raise Refusal(413, _("The request is over the limit of %(limit)s MB.") % {"limit": LARGEST_BODY_MB})
        super().initial(request, *args, **kwargs)

    def check_permissions(self, request: Any) -> None:
        if language := getattr(getattr(request.user, "profile", None), "language", ""):
            translation.activate(language)
        if not admin.site.has_permission(request) or not self.is_open_to(request):
            self.permission_denied(request)
        if request.auth and request.auth.read_only and request.method not in SAFE_METHODS and not self.changes_nothing:
            raise PermissionDenied(_("This token is read-only."))

    def is_open_to(self, request: Any) -> bool:
        return request.user.has_perms(self.permissions)

    def require(self, *permissions: str) -> None:
        if not self.request.user.has_perms(permissions):
            raise PermissionDenied

    def require_edition(self, edition: str, or_any: bool = True) -> None:
        """Refuse a request that was not made from this edition."""
        # A proxy that compresses an answer marks its tag as weak.
        tags = {
            tag.strip().removeprefix("W/").strip('"') for tag in self.request.headers.get("If-Match", "").split(",")
        }
        if edition in tags or (or_any and "*" in tags):
            return
        if tags <= {"", "*"}:
            raise Refusal(428, _("Send the edition that you read in the header If-Match."))
        raise Refusal(412, _("This record has changed since you read it. Nothing was saved. Read it again."))
