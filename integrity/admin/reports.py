"""The register of reports, and their schedules."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from analyses.models import Report, ReportSchedule
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import VisibleFilter
from integrity.admin.runs import ReadOnlyAdmin
from integrity.documents.html import cell_html
from integrity.navigation import Menu
from integrity.pages import report
from integrity.pages.frame import Button
from integrity.pages.issuing import state_cell
from integrity.reports import issuing
from integrity.reports.schedules import next_period


@admin.display(description=_("scope"))
def scope(row: Any) -> str:
    return row.scope


@admin.register(Report)
class ReportAdmin(ReadOnlyAdmin):
    menu = Menu("top", 31, "description")
    search_fields = ("number", "asset__code", "field__name")
    list_display = ("number", "revision", "stage", scope, "period", "prepared_name", "issued_name")
    list_filter = ("state", ("field", VisibleFilter))
    list_select_related = ("field", "asset")

    @admin.display(description=_("state"), ordering="state")
    def stage(self, row: Report) -> str:
        return cell_html(state_cell(row))

    @admin.display(description=_("period"), ordering="ends_on")
    def period(self, row: Report) -> str:
        return str(row.period)

    def changelist_view(self, request: Any, extra_context: Any = None) -> Any:
        buttons = [Button(_("New report"), reverse("report"), primary=True)] * request.user.has_perm(report.PERMISSION)
        return super().changelist_view(request, {"list_buttons": buttons})

    def change_view(self, request: Any, object_id: str, *args: Any, **kwargs: Any) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if not (row := self.get_object(request, object_id)):
            raise Http404
        return redirect("numbered_report", row.pk)


@admin.register(ReportSchedule)
class ReportScheduleAdmin(RecordAdmin):
    menu = Menu("settings", 40, "schedule_send")
    list_display = ("name", scope, "every", "coming", "language", "recipients", "paused")
    list_select_related = ("field", "asset")
    groups = (
        (_("When"), ("name", "every", "starts_on", "wait_days", "paused")),
        (_("Report"), ("field", "asset", "language", "units", "with_sheets")),
        (_("Mail"), ("recipients",)),
    )

    def get_queryset(self, request: Any) -> Any:
        return super().get_queryset(request).prefetch_related("periods")

    def get_fieldsets(self, request: Any, obj: Any = None) -> list[Any]:
        """A schedule has no source and nothing assumed."""
        return super().get_fieldsets(request, obj)[: len(self.groups)]

    def record_buttons(self, request: Any, record: Any) -> list[Button]:
        run = Button(_("Make the drafts that are due"), reverse("run_schedule", args=[record.pk]), post=True)
        return [run] if request.user.has_perm(issuing.DRAFTS) else []

    @admin.display(description=_("next period"))
    def coming(self, schedule: ReportSchedule) -> str:
        return str(next_period(schedule))
