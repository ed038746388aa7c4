"""Surveys, their findings, and what was done about them."""

from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from analyses.models import Exemption, OutsideAssessment
from assets.models import Finding, Inspection, Repair
from assets.models.finding_kinds import MEASURES
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import VisibleFilter, value_cell
from integrity.documents.blocks import Aside, Inline
from integrity.documents.html import cell_html
from integrity.navigation import Menu

STRETCH = ("kp_start_m", "kp_end_m", "bottom_z_m", "top_z_m")


@admin.register(Inspection)
class InspectionAdmin(RecordAdmin):
    menu = Menu("inspection", 20, "scuba_diving")
    owners = ("asset",)
    tab_order = 20
    has_tabs = True
    search_fields = ("asset__code", "asset__name", "contractor")
    list_display = ("__str__", "asset", "survey_type", "planned_on", "inspected_on", "assigned_to")
    list_filter = ("survey_type", ("asset__field", VisibleFilter))
    groups = (
        (_("Plan"), ("asset", "survey_type", "planned_on", "assigned_to", "contractor")),
        (_("Survey"), ("inspected_on", "covered_kinds")),
        (_("Stretch covered"), STRETCH),
    )


@admin.register(Finding)
class FindingAdmin(RecordAdmin):
    menu = Menu("inspection", 30, "troubleshoot")
    owners = ("asset", "inspection")
    tab_order = 21
    search_fields = ("asset__code", "location", "notes")
    list_display = ("__str__", "asset", "survey_date", "measured")
    list_filter = ("kind", ("asset__field", VisibleFilter))
    list_select_related = ("inspection",)

    @admin.display(description=_("inspected on"), ordering="inspection__inspected_on")
    def survey_date(self, finding: Finding) -> str:
        return cell_html(finding.inspected_on)

    @admin.display(description=_("measured"))
    def measured(self, finding: Any) -> str:
        if finding.withdrawn_reason:
            return cell_html(Aside(f"{_('Withdrawn')}: {finding.withdrawn_reason}"))
        columns: list[Any] = [
            Finding._meta.get_field(name) for name in MEASURES[finding.kind] if getattr(finding, name) not in (None, "")
        ]
        return cell_html(
            Inline("", [Inline(each.verbose_name, [value_cell(each, getattr(finding, each.name))]) for each in columns])
        )


@admin.register(Repair)
class RepairAdmin(RecordAdmin):
    menu = Menu("inspection", 50, "build")
    owners = ("asset",)
    tab_order = 23


@admin.register(Exemption)
class ExemptionAdmin(RecordAdmin):
    owners = ("asset",)
    tab_order = 81
    list_display = ("check_name", "subject", "reason", "author", "effective_on", "valid_until_on", "asset")


@admin.register(OutsideAssessment)
class OutsideAssessmentAdmin(RecordAdmin):
    list_display = ("document", "finding", "conclusion", "author", "assessed_on", "valid_until_on")
