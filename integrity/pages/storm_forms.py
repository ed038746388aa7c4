"""Typing a track, planning from a ranking, linking damage to its storm, and the settings of triage."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analyses.models import Triage, TriageSetting
from analyses.models.triage import CALLED_FOR, SETTINGS
from assets.form_fields import QuantityField
from assets.models import Inspection, Storm
from assets.models.access import is_limited, may_write
from assets.models.storm import Scenario
from integrity.documents import blocks as b
from integrity.navigation import Menu
from integrity.pages.frame import PageForm, page, show
from integrity.pages.storm import RANKS, SEES_RANKING, start_triage
from integrity.reports.words import admin_url
from integrity.storms import save_typed_track

TYPES_TRACKS = (RANKS, "assets.add_storm", "assets.add_stormfix")
EXAMPLE_TRACK = "2030-09-01 00:00; 19.9; -90.6; 90\n2030-09-01 12:00; 19.7; -92.1; 105; 955"


class TrackForm(PageForm):
    code = forms.CharField(
        label=_("Code"), max_length=60, help_text=_("That of an earlier forecast or drill replaces its track.")
    )
    name = forms.CharField(label=_("Name"), max_length=200, required=False)
    scenario = forms.ChoiceField(label=_("Scenario"), choices=Scenario.choices)
    wind_unit = forms.ChoiceField(
        label=_("Unit of the wind"), choices=[(each, each) for each in ("kt", "km/h", "mph", "m/s")]
    )
    track = forms.CharField(
        label=_("Track"),
        max_length=200_000,
        strip=False,
        widget=forms.Textarea({"rows": 10, "placeholder": EXAMPLE_TRACK, "data-wide": True}),
        help_text=_(
            "A fix to a line: time in UTC; latitude; longitude, negative to the west; one-minute wind; and the"
            " pressure in hPa, if known. Columns pasted from Excel work too."
        ),
    )

    def storm(self, user: Any) -> Storm | None:
        """Saved with its track, or else None, with the errors on the form."""
        typed = self.cleaned_data
        storm = Storm.objects.filter(code=typed["code"]).first() or Storm(code=typed["code"])
        if storm.pk and not (storm.scenario and user.has_perms(["assets.change_storm", "assets.delete_stormfix"])):
            self.add_error("code", _("Another storm has this code, and its track cannot be replaced here."))
            return None
        storm.name, storm.scenario = typed["name"] or storm.name, typed["scenario"]
        try:
            save_typed_track(storm, typed["track"], typed["wind_unit"], user)
        except forms.ValidationError as error:
            self.add_error("track", error)
            return None
        return storm


def _may_type_tracks(user: Any) -> bool:
    return user.has_perms(TYPES_TRACKS) and may_write(user, Storm)


@page()
def type_track(request: Any) -> Any:
    if not _may_type_tracks(request.user):
        raise PermissionDenied
    form = TrackForm(request.POST or None)
    if form.is_valid() and (storm := form.storm(request.user)):
        return start_triage(request, storm)
    listed = b.Link(gettext("Storms"), admin_url(Storm, "changelist"))
    intro = [b.Text(b.Inline(gettext("For a storm that happened, import its track and open it under:"), [listed]))]
    return show(request, _("Forecast or drill"), intro=intro, form=form, submit=_("Rank the assets"))


class PlanForm(PageForm):
    count = forms.IntegerField(label=_("Assets from the top"), min_value=1, max_value=1_000_000)
    planned_on = forms.DateField(
        label=_("Planned for"), required=False, help_text=_("If empty, the last day that each class allows.")
    )
    assigned_to = forms.ModelChoiceField(User.objects.filter(is_active=True), label=_("Assigned to"), required=False)


@page(SEES_RANKING, "assets.add_inspection")
def plan(request: Any, key: int) -> Any:
    from analyses.triage.follow_up import plan_inspections, unplanned

    ranking = get_object_or_404(Triage, pk=key, is_current=True)
    called = sum(row.urgency in CALLED_FOR for row in unplanned(ranking, request.user))
    form = PlanForm(request.POST or None, initial={"count": called or None})
    if form.is_valid():
        planned = plan_inspections(ranking, user=request.user, **form.cleaned_data)
        messages.success(request, gettext("Inspections planned: %(count)s.") % {"count": len(planned)})
        if request.user.has_perm("assets.view_inspection"):
            return redirect(admin_url(Inspection, "changelist", storm=ranking.storm_id))
        return redirect("storm", ranking.storm_id)
    words = gettext("Assets to inspect that have no inspection for this storm yet: %(count)s. The others are skipped.")
    intro = [b.Text(words % {"count": called})]
    if ranking.storm.scenario:
        intro.append(
            b.Text(gettext("The storm is a scenario, but the inspections will join the real plan."), "warning")
        )
    title = _("Plan inspections")
    return show(request, title, intro=intro, form=form, submit=title, owner=ranking.storm)


@page(SEES_RANKING, "assets.change_damagerecord")
def link(request: Any, key: int) -> Any:
    from analyses.triage.follow_up import link_damage, unlinked_damage

    ranking = get_object_or_404(Triage, pk=key)
    box = forms.ModelMultipleChoiceField(
        unlinked_damage(ranking, request.user), label=_("Damage records"), widget=forms.CheckboxSelectMultiple
    )
    form = type("LinkForm", (PageForm,), {"records": box})(request.POST or None)
    if form.is_valid():
        count = link_damage(ranking, [record.pk for record in form.cleaned_data["records"]], request.user)
        messages.success(request, gettext("Records linked: %(count)s.") % {"count": count})
        return redirect("storm", ranking.storm_id)
    intro = [b.Text(gettext("These records name no storm, and date from this one or from the 30 days after it."))]
    title = _("Link damage to this storm")
    return show(request, title, intro=intro, form=form, submit=title, owner=ranking.storm, form_class="oi-one")


def _may_edit_settings(user: Any) -> bool:
    return user.has_perm("analyses.change_triagesetting") and not is_limited(user)


@page()
def edit_settings(request: Any) -> Any:
    if not _may_edit_settings(request.user):
        raise PermissionDenied
    boxes = {
        name: QuantityField(
            key=name, label=each.label, validators=[lambda value, name=name: SETTINGS[name].span.validate(name, value)]
        )
        for name, each in SETTINGS.items()
    }
    form = type("SettingsForm", (PageForm,), boxes)(request.POST or None, initial=TriageSetting.in_force())
    if form.is_valid():
        with transaction.atomic():
            for name in form.changed_data:
                TriageSetting.objects.update_or_create(name=name, defaults={"value": form.cleaned_data[name]})
        messages.success(request, gettext("The settings are saved."))
        return redirect("triage_settings")
    intro = [
        b.Text(gettext("They hold for all fields, from the next ranking on. Each ranking keeps those that it used."))
    ]
    return show(request, _("Triage settings"), intro=intro, form=form, submit=_("Save"), form_class="oi-two")


MENU = (
    Menu("events", 31, "route", _("Forecast or drill"), "type_track", _may_type_tracks),
    Menu("settings", 40, "tune", _("Triage settings"), "triage_settings", _may_edit_settings),
)
urlpatterns = [
    path("storm/type/", type_track, name="type_track"),
    path("storm/settings/", edit_settings, name="triage_settings"),
    path("ranking/<int:key>/plan/", plan, name="plan_after_storm"),
    path("ranking/<int:key>/damage/", link, name="link_storm_damage"),
]
