"""Programmes, surveys and their attachments."""

from typing import Any

from django.contrib import admin, messages
from django.db import transaction
from django.db.models import Count, OuterRef, Q, Subquery
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.as_found import load_as_found
from assets.models import Attachment, Finding, Inspection, Programme
from assets.models.finding_kinds import FindingKind, kinds_for
from assets.models.inspection import Stage
from integrity.admin.base import RecordAdmin, VisibleAdmin, with_counts
from integrity.admin.columns import MineFilter, StateFilter, VisibleFilter
from integrity.admin.placed import PlacedAdmin
from integrity.documents.blocks import Aside, Tinted
from integrity.documents.html import cell_html
from integrity.navigation import Menu

STAGE_TINTS = {"overdue": "fail", "planned": "not_applicable", "completed": "not_assessable", "reviewed": "pass"}


@admin.register(Programme)
class ProgrammeAdmin(RecordAdmin):
    menu = Menu("settings", 10, "event_repeat")
    owners = ("asset",)
    tab_order = 70
    search_fields = ("asset__code", "asset__name")
    list_display = ("survey_type", "asset", "interval_years", "first_due_on")
    list_filter = ("survey_type", ("asset__field", VisibleFilter))


class AssignedFilter(MineFilter):
    column = "assigned_to"


def _cleared_with_none_listed(inspection: Inspection) -> str:
    """A survey is dated before its findings can be typed, and meanwhile reads as one that found nothing."""
    if not inspection.inspected_on or inspection.reviewed_on:
        return ""
    unlisted = set(inspection.covered_kinds) - set(
        inspection.findings.order_by().values_list("kind", flat=True).distinct()
    )
    if not unlisted:
        return ""
    other_kinds = [kind for kind in FindingKind.values if kind not in unlisted]
    found = load_as_found([inspection.asset_id], timezone.localdate(), other_kinds)[inspection.asset_id]
    cleared = found.cleared_by(inspection, unlisted)
    if not cleared:
        return ""
    return _(
        "This survey supersedes earlier findings, and lists none of their kind: %(kinds)s. "
        "If it found any, enter them now: until then the asset may read better than it is."
    ) % {"kinds": with_counts(FindingKind(each.kind).label for each in cleared)}


@admin.register(Inspection)
class InspectionAdmin(PlacedAdmin):
    menu = Menu("inspection", 20, "scuba_diving")
    owners = ("asset", "storm")
    tab_order = 20
    has_tabs = True
    search_fields = ("asset__code", "asset__name", "contractor")
    list_display = ("__str__", "stage", "planned_on", "inspected_on", "assigned_to", "finding_count", "asset")
    list_filter = (StateFilter, AssignedFilter, "survey_type", ("asset__field", VisibleFilter))
    readonly_fields = ("review",)
    groups = (
        (_("Plan"), ("asset", "survey_type", "planned_on", "assigned_to", "contractor", "storm")),
        (_("Scope"), ("covered_kinds", "kp_start_m", "kp_end_m", "bottom_z_m", "top_z_m")),
        (_("Survey"), ("inspected_on", "depth_tolerance_ratio", "review")),
    )

    def states(self) -> dict[str, tuple[Any, Q]]:
        conditions = {
            Stage.OVERDUE: Q(inspected_on=None, planned_on__lt=timezone.localdate()),
            Stage.PLANNED: Q(inspected_on=None),
            Stage.COMPLETED: Q(inspected_on__isnull=False, reviewed_on=None),
            Stage.REVIEWED: Q(reviewed_on__isnull=False),
        }
        return {stage.value: (stage.label, condition) for stage, condition in conditions.items()}

    def get_queryset(self, request: Any) -> Any:
        counts = Finding.objects.filter(inspection=OuterRef("pk")).order_by().values("inspection")
        counted = Subquery(counts.annotate(count=Count("pk")).values("count"))
        return super().get_queryset(request).select_related("asset", "assigned_to").annotate(finding_count=counted)

    def get_form(self, request: Any, obj: Any = None, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, **kwargs)
        if (asset := self.asset_of(request, obj)) and (box := form.base_fields.get("covered_kinds")):
            offered = {*kinds_for(asset.kind), *(obj.covered_kinds if obj else ())}
            box.choices = [choice for choice in box.choices if choice[0] in offered]
        return form

    @admin.display(description=_("state"))
    def stage(self, inspection: Inspection) -> str:
        return cell_html(Tinted(str(Stage(inspection.stage).label), STAGE_TINTS[inspection.stage]))

    @admin.display(description=_("state"))
    def review(self, inspection: Inspection) -> str:
        by = [Aside(f"{inspection.reviewed_by}, {inspection.reviewed_on}")] if inspection.reviewed_on else []
        return self.stage(inspection) + cell_html(by)

    @admin.display(description=_("findings"))
    def finding_count(self, inspection: Any) -> int:
        return inspection.finding_count or 0

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if warning := _cleared_with_none_listed(obj):
            messages.warning(request, warning)

    def response_post_save_add(self, request: Any, obj: Any) -> Any:
        # Its work pack, or its findings, come next.
        return redirect("admin:assets_inspection_change", obj.pk)

    response_post_save_change = response_post_save_add


@admin.register(Attachment)
class AttachmentAdmin(VisibleAdmin):
    """Only to remove one. They are listed and added on their inspection's page."""

    list_display = ("name", "inspection", "attached_at")
    list_select_related = ("inspection__asset",)
    actions = None

    def has_add_permission(self, request: Any) -> bool:
        return False

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def change_view(self, request: Any, object_id: str, *args: Any, **kwargs: Any) -> Any:
        if self.has_view_permission(request) and (attachment := self.get_object(request, object_id)):
            return redirect("attachments", attachment.inspection_id)
        return super().change_view(request, object_id, *args, **kwargs)

    def delete_model(self, request: Any, obj: Attachment) -> None:
        request.attached_to = obj.inspection_id
        super().delete_model(request, obj)
        transaction.on_commit(lambda: obj.file.delete(save=False))

    def response_delete(self, request: Any, obj_display: str, obj_id: Any) -> Any:
        super().response_delete(request, obj_display, obj_id)
        return redirect("attachments", request.attached_to)
