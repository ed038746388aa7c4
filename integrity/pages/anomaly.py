"""An anomaly's page, and what is done to it."""

from typing import Any

from django import forms
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from analyses.models import Action, Anomaly
from analyses.standing import stale_assets
from analyses.tracking import anomalies
from assets.as_found import load_as_found
from assets.models import Asset, Finding, Repair
from assets.units.display import editable_quantity
from integrity.documents import blocks as b
from integrity.pages.frame import Button, PageForm, page, show
from integrity.reports.anomaly import anomaly_blocks
from integrity.reports.words import admin_url

VIEWS, CHANGES = "analyses.view_anomaly", "analyses.change_anomaly"


def _visible(request: Any, key: int) -> Anomaly:
    return get_object_or_404(Anomaly.objects.visible_to(request.user), pk=key)


@page(VIEWS)
def anomaly_page(request: Any, key: int) -> Any:
    anomaly = _visible(request, key)
    return show(request, str(anomaly), anomaly_blocks(anomaly), owner=anomaly)


class ClosureForm(PageForm):
    reason = forms.CharField(label=_("Closed because"), max_length=500, widget=forms.TextInput({"size": 80}))


@page(VIEWS, CHANGES)
def close(request: Any, key: int) -> Any:
    anomaly, form = _visible(request, key), ClosureForm(request.POST if request.method == "POST" else None)
    if not anomaly.closed_on and form.is_valid():
        anomalies.close(anomaly, form.cleaned_data["reason"], request.user)
    if anomaly.closed_on:
        return redirect("anomaly", key)
    cautions = []
    if anomaly.present:
        cautions.append(
            gettext(
                "Its condition still stands. Closing it changes no verdict, and it reopens if a survey finds it again."
            )
        )
    if stale_assets(Asset.objects.filter(pk=anomaly.asset_id)).exists():
        cautions.append(gettext("The asset's records have changed since it was last recomputed."))
    if count := anomaly.actions.filter(done_on=None).count():
        cautions.append(gettext("Actions still to do: %(count)s.") % {"count": count})
    intro = [b.Text(caution, "warning") for caution in cautions]
    return show(
        request, str(anomaly), intro=intro, form=form, submit=_("Close the anomaly"), owner=anomaly, form_class="oi-one"
    )


@page(VIEWS, CHANGES)
@require_POST
def reopen(request: Any, key: int) -> Any:
    anomalies.reopen(_visible(request, key), request.user)
    return redirect("anomaly", key)


@page(VIEWS, "analyses.add_anomaly")
@require_POST
def raise_anomaly(request: Any, key: int) -> Any:
    finding = get_object_or_404(Finding.objects.visible_to(request.user), pk=key)
    return redirect("anomaly", anomalies.raise_for(finding, request.user).pk)


def _repair_url(anomaly: Anomaly) -> str:
    """The form starts at the anomaly's place, with its finding if only one stands."""
    start: dict[str, Any] = {"asset": anomaly.asset_id}
    linked = set(anomaly.events.values_list("finding", flat=True))
    found = load_as_found([anomaly.asset_id], timezone.localdate())[anomaly.asset_id]
    if len(standing := [each for each in found.standing(anomaly.kind) if each.pk in linked]) == 1:
        start["finding"] = standing[0].pk
    else:
        for low, high in (("kp_start_m", "kp_end_m"), ("bottom_z_m", "top_z_m")):
            ends = {name: getattr(anomaly, name) for name in (low, high)}
            if None not in ends.values() and ends[low] < ends[high]:
                start |= {name: editable_quantity(name, value) for name, value in ends.items()}
    return admin_url(Repair, "add", **start)


def owner_buttons(request: Any, owner: Any) -> list[Button]:
    if not isinstance(owner, Anomaly):
        return []
    may, buttons = request.user.has_perm, []
    if owner.closed_on:
        return [Button(_("Reopen"), reverse("reopen_anomaly", args=[owner.pk]), post=True)] if may(CHANGES) else []
    if may("analyses.add_action"):
        buttons.append(Button(_("Add an action"), admin_url(Action, "add", anomaly=owner.pk)))
    if may("assets.add_repair"):
        buttons.append(Button(_("Record a repair"), _repair_url(owner)))
    if may(CHANGES):
        buttons.append(Button(_("Close…"), reverse("close_anomaly", args=[owner.pk]), primary=owner.present is False))
    return buttons


urlpatterns = [
    path("anomaly/<int:key>/", anomaly_page, name="anomaly"),
    path("anomaly/<int:key>/close/", close, name="close_anomaly"),
    path("anomaly/<int:key>/reopen/", reopen, name="reopen_anomaly"),
    path("finding/<int:key>/track/", raise_anomaly, name="raise_anomaly"),
]
