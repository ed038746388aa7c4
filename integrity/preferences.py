"""Each request is answered in its user's language and units."""

from collections.abc import Callable
from typing import Any

from django.utils import translation

from assets.models import Profile
from assets.units.display import current_system, using_units


def reader_preferences(respond: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def middleware(request: Any) -> Any:
        profile = getattr(request.user, "profile", None) or Profile()
        if profile.language:
            translation.activate(profile.language)
            request.LANGUAGE_CODE = profile.language
        with using_units(profile.units):
            return respond(request)

    return middleware


def units_context(request: Any) -> dict[str, str]:
    return {"unit_system": current_system()}
