"""Each user's tokens for the API."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets.models import Token
from integrity.api import ROOT
from integrity.documents.blocks import Text
from integrity.navigation import Menu
from integrity.pages.frame import Button, PageForm, page, show


class TokenForm(PageForm):
    name: Any = Token._meta.get_field("name").formfield()
    read_only = forms.BooleanField(
        label=_("Read only"), required=False, initial=True, help_text=_("It can then change no record.")
    )


@page()
def tokens(request: Any) -> Any:
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        try:
            # Shown in this answer alone: a redirect would have to keep it somewhere.
            secret, form = Token.issue(request.user, **form.cleaned_data), TokenForm()
        except ValidationError as error:
            form.add_error(None, error)
    about = gettext("With a token, a script or a workbook can do at %(address)s what you can do here.")
    return show(
        request,
        _("API tokens"),
        intro=[Text(about % {"address": request.build_absolute_uri(ROOT)})],
        buttons=[Button(_("API reference"), f"{ROOT}docs/")],
        form=form,
        submit=_("Make a token"),
        template="integrity/tokens.html",
        secret=secret,
        tokens=request.user.tokens.all(),
    )


@page()
@require_POST
def revoke(request: Any, key: int) -> Any:
    token = get_object_or_404(request.user.tokens, pk=key)
    token.delete()
    messages.success(request, gettext("The token “%(name)s” is revoked.") % {"name": token.name})
    return redirect("tokens")


MENU = (Menu("settings", 85, "key", _("API tokens"), "tokens"),)
urlpatterns = [path("tokens/", tokens, name="tokens"), path("tokens/<int:key>/revoke/", revoke, name="revoke_token")]
