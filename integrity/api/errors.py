"""Each refusal as a status and a message in JSON."""

import logging
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, TooManyFieldsSent, ValidationError
from django.db import IntegrityError, OperationalError
from django.http import Http404, JsonResponse
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.views import exception_handler

from assets.transfer.links import no_such
from integrity.commands import Refused
from integrity.pages.jobs import failure_message

log = logging.getLogger(__name__)


class Refusal(exceptions.APIException):
    def __init__(self, status_code: int, message: Any) -> None:
        super().__init__(message)
        self.status_code = status_code


def invalid(column: str, message: Any) -> exceptions.ValidationError:
    return exceptions.ValidationError({column: [message]})


def find(offered: Any, column: str, /, **key: Any) -> Any:
    """The record that `column` names. One that the user may not see is reported as one that does not exist."""
    if (found := offered.filter(**key).first()) is None:
        raise invalid(column, no_such(offered.model, tuple(key.values())))
    return found


def answer(error: Exception, context: Any) -> Any:
    if isinstance(error, ValidationError):
        found = ValidationError(error.update_error_dict({})).message_dict
        error = exceptions.ValidationError(
            {column.replace(NON_FIELD_ERRORS, "non_field_errors"): messages for column, messages in found.items()}
        )
    elif isinstance(error, Refused):
        error = Refusal(400, str(error))
    elif isinstance(error, TooManyFieldsSent):
        error = Refusal(400, _("There are too many parameters."))
    elif isinstance(error, exceptions.Throttled):
        error.detail = _("Too many requests. Try again in %(seconds)s s.") % {"seconds": error.wait}
    elif isinstance(error, Http404):
        error = exceptions.NotFound(_("There is no such record, or you may not see it."))
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied(str(error) or None)
    elif isinstance(error, IntegrityError):
        log.warning("A write through the API broke a constraint", exc_info=error)
        error = Refusal(409, _("This conflicts with another record. Nothing was saved."))
    elif isinstance(error, OperationalError):
        log.error("The database refused the API", exc_info=error)
        error = Refusal(503, _("The database is busy or unavailable. Nothing was saved. Try again."))
    return exception_handler(error, context)


def no_such_route(request: Any, exception: Exception) -> JsonResponse:
    return JsonResponse({"detail": _("There is no such page, or you may not see it.")}, status=404)


def unexpected(request: Any) -> JsonResponse:
    return JsonResponse({"detail": failure_message()}, status=500)
