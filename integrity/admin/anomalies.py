"""Anomalies, their actions, and the thresholds that raise them."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import F, Prefetch, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextInputWidget

from analyses.models import Action, Anomaly, AnomalyEvent, Threshold
from assets.form_fields import QuantityField
from assets.forms import RecordForm
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import MineFilter, StateFilter, VisibleFilter
from integrity.documents.html import cell_html
from integrity.navigation import Menu
from integrity.reports import tracking
from integrity.reports.words import label_text


@admin.register(Anomaly)
class AnomalyAdmin(RecordAdmin):
    menu = Menu("inspection", 40, "warning")
    owners = ("asset",)
    tab_order = 22
    has_tabs = True
    overview = ("anomaly", _("Overview"))
    search_fields = ("asset__code", "asset__name", "title", "location", "notes")
    list_display = ("__str__", "asset", "where", "urgency", "state", "owner", "opened_on", "next_action")
    list_filter = (StateFilter, MineFilter, "priority", "kind", ("asset__field", VisibleFilter))

    def states(self) -> dict[str, tuple[Any, Q]]:
        return {
            "open": (_("Open"), Q(closed_on=None)),
            "gone": (_("Open, condition gone"), Q(closed_on=None, present=False)),
            "closed": (_("Closed"), ~Q(closed_on=None)),
        }

    def get_groups(self, request: Any, record: Any) -> Any:
        """What a stored anomaly follows is fixed, and it is closed from its own page."""
        if record:
            return [(_("Anomaly"), ("title", "priority", "owner"))]
        return [
            (_("Anomaly"), ("asset", "title", "priority", "owner", "opened_on", "kind")),
            (_("Place"), ("location", "kp_start_m", "kp_end_m", "bottom_z_m", "top_z_m")),
        ]

    def get_queryset(self, request: Any) -> Any:
        failures = AnomalyEvent.objects.exclude(run=None).annotate(label=F("run__label"))
        anomalies = super().get_queryset(request).prefetch_related(Prefetch("events", failures, to_attr="failures"))
        return tracking.most_pressing_first(anomalies)

    def get_ordering(self, request: Any) -> Any:
        return tracking.PRESSING_ORDER

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    @admin.display(description=_("place"), ordering="kp_start_m")
    def where(self, anomaly: Any) -> str:
        """With no place, only its subject tells two failures of one check apart."""
        return anomaly.place or (label_text(anomaly.failures[-1].label) if anomaly.failures else "")

    @admin.display(description=_("priority"), ordering=tracking.PRIORITY_RANK)
    def urgency(self, anomaly: Anomaly) -> str:
        return cell_html(tracking.priority_cell(anomaly))

    @admin.display(description=_("state"))
    def state(self, anomaly: Anomaly) -> str:
        return tracking.anomaly_state(anomaly)

    @admin.display(description=_("next action"), ordering="next_action_on")
    def next_action(self, anomaly: Any) -> str:
        return cell_html(tracking.due_cell(anomaly.next_action_on))


@admin.register(Action)
class ActionAdmin(RecordAdmin):
    menu = Menu("inspection", 50, "checklist")
    owners = ("anomaly",)
    search_fields = ("description", "anomaly__asset__code")
    list_display = ("description", "due", "done_on", "owner", "anomaly", "asset")
    list_filter = (StateFilter, MineFilter)
    list_select_related = ("anomaly__asset",)

    def states(self) -> dict[str, tuple[Any, Q]]:
        return {
            "overdue": (_("Overdue"), Q(done_on=None, due_on__lt=timezone.localdate())),
            "open": (_("To do"), Q(done_on=None)),
            "done": (_("Done"), ~Q(done_on=None)),
        }

    @admin.display(description=_("due on"), ordering="due_on")
    def due(self, action: Action) -> str:
        return cell_html(action.due_on if action.done_on else tracking.due_cell(action.due_on))

    @admin.display(description=_("asset"), ordering="anomaly__asset__code")
    def asset(self, action: Action) -> str:
        return cell_html(tracking.asset_link(action.anomaly.asset))


class ThresholdForm(RecordForm):
    """The limit is read and shown in the unit of whichever measure is chosen."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if limit := self.fields.get("limit"):
            measure = self.data.get("measure", "") if self.is_bound else self.instance.measure
            if measure != self.instance.measure:
                self.initial.pop("limit", None)
            box: forms.Widget = UnfoldAdminTextInputWidget()
            self.fields["limit"] = QuantityField(
                key=measure, label=limit.label, help_text=limit.help_text, required=False, widget=box
            )


@admin.register(Threshold)
class ThresholdAdmin(RecordAdmin):
    menu = Menu("settings", 20, "tune")
    owners = ("field",)
    tab_order = 70
    form = ThresholdForm
    list_display = ("kind", "when", "priority", "accepts", "field")
    list_filter = ("kind",)
    groups = (
        (_("Threshold"), ("kind", "priority", "field", "measure", "comparison", "limit", "grouping_m", "accepts")),
    )

    @admin.display(description=_("condition"))
    def when(self, threshold: Threshold) -> str:
        return threshold.condition

    def get_groups(self, request: Any, record: Any) -> Any:
        if record and not self.has_change_permission(request, record):
            return [(_("Threshold"), ("kind", "priority", "field", "when", "grouping_m", "accepts"))]
        return super().get_groups(request, record)
