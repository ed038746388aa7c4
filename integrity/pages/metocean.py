"""Return-period waves and wave scatter from a buoy, to adopt for a Field."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models import DesignStorm, ScatterCell
from integrity.documents import blocks as b
from integrity.navigation import Menu
from integrity.pages.frame import Button, page, show
from integrity.reports.words import admin_url

PERMISSION = "assets.view_waveobservation"
# What can be adopted: its record, its button, and what the user should know first.
ADOPTIONS = {
    "storm": (
        DesignStorm,
        _("Adopt a return-period wave"),
        _("It becomes a design storm of the field, in place of any of that name. Every asset is checked in it."),
    ),
    "scatter": (ScatterCell, _("Adopt the scatter table"), _("It replaces the field's own scatter table.")),
}


def _may_adopt(user: Any, model: Any) -> bool:
    return user.has_perms([f"assets.{verb}_{model._meta.model_name}" for verb in ("add", "delete")])


@page(PERMISSION)
def metocean(request: Any) -> Any:
    from integrity.metocean import StationForm, station_blocks

    form = StationForm(request.GET.dict())
    if not form.names:
        return show(request, _("Metocean"), [b.Text(gettext("Import a buoy's wave observations first."))])
    blocks, buttons = [], []
    if form.is_valid():
        blocks = station_blocks(*form.chosen)
        buttons = [
            Button(title, reverse("adopt_waves", args=[name], query=form.data))
            for name, (model, title, _warning) in ADOPTIONS.items()
            if _may_adopt(request.user, model)
        ]
    return show(request, _("Metocean"), blocks, form=form, submit=_("Show"), method="get", buttons=buttons)


@page(PERMISSION)
def adopt(request: Any, what: str) -> Any:
    from integrity.metocean import ScatterForm, StationForm, StormForm, station_blocks

    asked = StationForm(request.GET.dict())
    if what not in ADOPTIONS or not asked.is_valid():
        raise Http404
    model, title, warning = ADOPTIONS[what]
    if not _may_adopt(request.user, model):
        raise PermissionDenied
    form = (StormForm if model is DesignStorm else ScatterForm)(request.user, *asked.chosen, request.POST or None)
    if form.is_valid():
        try:
            messages.success(request, form.adopt())
            return redirect(admin_url(model, "changelist", field=form.cleaned_data["field"].pk))
        except ValidationError as error:
            form.add_error(None, error.messages)
    heading = f"{title}: {asked.chosen[0].name}"
    return show(request, heading, station_blocks(*asked.chosen), intro=[b.Text(str(warning))], form=form, submit=title)


MENU = (Menu("events", 41, "query_stats", _("Metocean"), "metocean", PERMISSION),)
urlpatterns = [
    path("metocean/", metocean, name="metocean"),
    path("metocean/<slug:what>/", adopt, name="adopt_waves"),
]
