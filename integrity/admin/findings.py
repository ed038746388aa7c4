"""Findings, and the repairs and judgements that answer them."""

import json
from typing import Any

from django.contrib import admin
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from analyses.models import Exemption, OutsideAssessment
from assets.models import Finding, Inspection, Repair
from assets.models.finding_kinds import FEATURES, MEASURES, PLACES, kinds_for
from assets.models.repair import REMOVES
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import StateFilter, VisibleFilter
from integrity.admin.placed import PlacedAdmin
from integrity.documents.blocks import Aside
from integrity.documents.html import cell_html
from integrity.navigation import Menu
from integrity.pages.frame import Button
from integrity.reports.tracking import measured
from integrity.reports.words import admin_url, asset_link

EVERY_PLACE = tuple(dict.fromkeys(name for names in PLACES.values() for name in names))
EVERY_MEASURE = tuple(dict.fromkeys(name for names in MEASURES.values() for name in names))
# What an in-line tool reports of anything on the wall.
OF_THE_WALL = dict.fromkeys(
    ("side", "joint_number", "feature_type"), ("metal_loss", "dent", "crack", "wall_reading", *FEATURES)
)


def shown_for(kinds_by_column: dict[str, Any]) -> dict[str, str]:
    """A box shows for its kinds, and also while it holds a value, which could not otherwise be cleared."""
    return {
        name: f"{json.dumps(list(kinds))}.includes(kind) || ({name} && {name} !== 'unknown')"
        for name, kinds in kinds_by_column.items()
    }


@admin.register(Finding)
class FindingAdmin(PlacedAdmin):
    menu = Menu("inspection", 30, "troubleshoot")
    owners = ("asset", "inspection")
    tab_order = 21
    search_fields = ("asset__code", "location", "joint_number", "notes")
    list_display = ("__str__", "asset", "survey_date", "measurements")
    list_filter = ("kind", StateFilter, ("asset__field", VisibleFilter))
    list_select_related = ("inspection",)
    groups = (
        (_("Finding"), ("inspection", "kind")),
        (_("Place"), (*EVERY_PLACE, "joint_number")),
        (_("Measurements"), tuple(dict.fromkeys((*EVERY_MEASURE, "side", "feature_type")))),
        (_("Withdrawal"), ("withdrawn_reason",)),
    )
    conditional_fields = shown_for(
        {name: [kind for kind in MEASURES if name in MEASURES[kind]] for name in EVERY_MEASURE} | OF_THE_WALL
    )

    def states(self) -> dict[str, tuple[Any, Q]]:
        return {
            "condition": (_("Not withdrawn, and not a plain feature"), Q(withdrawn_reason="") & ~Q(kind__in=FEATURES)),
            "withdrawn": (_("Withdrawn"), ~Q(withdrawn_reason="")),
        }

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def hidden_boxes(self, request: Any, record: Any) -> set[str]:
        hidden = super().hidden_boxes(request, record)
        if record is None:
            hidden.add("withdrawn_reason")
        elif not self.has_change_permission(request, record):
            hidden |= {name for name in (*EVERY_MEASURE, *OF_THE_WALL) if getattr(record, name) in (None, "")}
        return hidden

    def get_autocomplete_fields(self, request: Any) -> list[str]:
        return [] if self.asset_of(request) else super().get_autocomplete_fields(request)

    def get_form(self, request: Any, obj: Any = None, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, **kwargs)
        if (asset := self.asset_of(request, obj)) and "kind" in form.base_fields:
            kind, inspection = form.base_fields["kind"], form.base_fields["inspection"]
            kind.choices = [choice for choice in kind.choices if choice[0] in ("", *kinds_for(asset.kind))]
            inspection.queryset = Inspection.objects.filter(asset=asset.pk, inspected_on__isnull=False).select_related(
                "asset"
            )
        return form

    def record_buttons(self, request: Any, finding: Any) -> list[Button]:
        if finding.withdrawn_reason or finding.kind in FEATURES:
            return []
        start = {"asset": finding.asset_id, "finding": finding.pk}
        repairs = [kind for kind, removed in REMOVES.items() if finding.kind in removed]
        offered = {
            "analyses.add_anomaly": Button(_("Track as an anomaly"), reverse("raise_anomaly", args=[finding.pk]), True),
            "assets.add_repair": repairs and Button(_("Record a repair"), admin_url(Repair, "add", **start)),
            "analyses.add_outsideassessment": Button(
                _("Record an outside assessment"), admin_url(OutsideAssessment, "add", finding=finding.pk)
            ),
            "assets.view_attachment": Button(
                _("Attachments"), reverse("attachments", args=[finding.inspection_id], query={"finding": finding.pk})
            ),
        }
        return [button for permission, button in offered.items() if button and request.user.has_perm(permission)]

    @admin.display(description=_("inspected on"), ordering="inspection__inspected_on")
    def survey_date(self, finding: Finding) -> str:
        return cell_html(finding.inspected_on)

    @admin.display(description=_("measured"))
    def measurements(self, finding: Finding) -> str:
        withdrawn = finding.withdrawn_reason and Aside(f"{_('Withdrawn')}: {finding.withdrawn_reason}")
        return cell_html(withdrawn or measured(finding))


@admin.register(Repair)
class RepairAdmin(PlacedAdmin):
    menu = Menu("inspection", 60, "build")
    owners = ("asset",)
    tab_order = 23
    search_fields = ("asset__code", "location", "contractor")
    list_display = ("kind", "repaired_on", "asset", "place", "finding", "cost_usd")
    list_filter = ("kind", ("asset__field", VisibleFilter))
    groups = (
        (_("Repair"), ("asset", "kind", "repaired_on", "contractor", "cost_usd")),
        (_("Place"), ("finding", "location", "kp_start_m", "kp_end_m", "bottom_z_m", "top_z_m")),
        (_("What was added"), ("mattress_count", "mattress_weight_n", "burial_depth_m", "embedment_m")),
    )
    conditional_fields = shown_for(
        dict.fromkeys(("mattress_count", "mattress_weight_n"), ("mattress",))
        | dict.fromkeys(("burial_depth_m", "embedment_m"), ("burial",))
    )

    @admin.display(description=_("place"))
    def place(self, repair: Repair) -> str:
        return ", ".join(filter(None, (repair.location, repair.stretch)))


@admin.register(Exemption)
class ExemptionAdmin(RecordAdmin):
    owners = ("asset",)
    tab_order = 81
    list_display = ("check_name", "subject", "reason", "author", "effective_on", "valid_until_on", "asset")


@admin.register(OutsideAssessment)
class OutsideAssessmentAdmin(RecordAdmin):
    menu = Menu("inspection", 70, "verified")
    search_fields = ("document", "author", "finding__asset__code")
    list_display = ("document", "asset", "finding", "conclusion", "author", "assessed_on", "valid_until_on")
    list_select_related = ("finding__asset",)

    @admin.display(description=_("asset"), ordering="finding__asset__code")
    def asset(self, assessment: OutsideAssessment) -> str:
        return cell_html(asset_link(assessment.finding.asset))

    def owner_of(self, record: Any) -> Any:
        return record.finding.asset
