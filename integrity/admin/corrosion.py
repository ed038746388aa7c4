"""The result of each defect, and the matches that engineers have corrected."""

from typing import Any

from django.contrib import admin
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from analyses.models import DefectMatch, DefectResult
from analyses.models.corrosion import DefectState
from analyses.standing import with_standing
from analyses.verdicts import Verdict
from assets.models import Finding
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import StateFilter, VisibleFilter
from integrity.admin.runs import ReadOnlyAdmin
from integrity.documents import blocks as b
from integrity.documents.html import cell_html
from integrity.navigation import Menu
from integrity.reports.sheet import utilisation
from integrity.reports.words import admin_url

TINTS = {"repaired": Verdict.NOT_APPLICABLE, "overdue": Verdict.NOT_ASSESSABLE}


def figure(name: str) -> Any:
    def show(result: DefectResult) -> str:
        value = getattr(result, name)
        return cell_html(utilisation(value) if name.startswith("erf") or value is None else b.Amount(name, value, 4))

    show.__name__ = name
    column: Any = DefectResult._meta.get_field(name)
    return admin.display(description=column.verbose_name, ordering=name)(show)


@admin.register(DefectResult)
class DefectResultAdmin(ReadOnlyAdmin):
    menu = Menu("inspection", 35, "blur_on")
    owners = ("asset", "inspection")
    tab_order = 22
    search_fields = ("asset__code",)
    list_display = (
        *("urgency", "asset", "place", "condition", *map(figure, ("depth_percent", "safe_pressure_pa", "erf"))),
        *("next_inspection_on", "end_of_life_on", "group_size", "match_status"),
        *map(figure, ("erf_as_measured", "burst_pressure_pa", "annual_depth_growth_m")),
    )
    list_filter = (StateFilter, "finding__kind", "match_status", ("asset__field", VisibleFilter))

    def states(self) -> dict[str, tuple[Any, Q]]:
        return {state.value: (state.label, Q(state_today=state.value)) for state in DefectState}

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return request.user.has_perm("analyses.view_run")

    def has_tab_on(self, owner: Any) -> bool:
        return False

    def _column(self, name: Any) -> Any:
        return super()._column(name) if isinstance(name, str) else None

    def get_queryset(self, request: Any) -> Any:
        rows = with_standing(super().get_queryset(request).filter(run__result__isnull=False), "asset", "state")
        return rows.annotate(state_today=DefectResult.state_today(), place_m=Coalesce("finding__z_m", "kp_m"))

    @admin.display(description=_("KP or level"), ordering="place_m")
    def place(self, result: Any) -> str:
        return cell_html(None if result.place_m is None else b.Amount("kp_m", result.place_m, 7))

    @admin.display(description=_("state"), ordering="state_today")
    def condition(self, result: Any) -> str:
        label = str(DefectState(result.state_today).label)
        if result.verdict_now == Verdict.STALE:
            return cell_html(b.Tinted(f"{label} ({Verdict.STALE.label})", Verdict.STALE))
        return cell_html(b.Tinted(label, TINTS.get(result.state_today, result.state_today)))

    def change_view(self, request: Any, object_id: str, *args: Any, **kwargs: Any) -> Any:
        if self.has_view_permission(request) and (result := self.get_object(request, object_id)):
            return redirect(admin_url(Finding, "change", result.finding_id))
        return super().change_view(request, object_id, *args, **kwargs)


@admin.register(DefectMatch)
class DefectMatchAdmin(RecordAdmin):
    list_display = ("finding", "earlier_inspection", "earlier_finding", "notes")
    list_select_related = ("earlier_inspection__asset",)
    search_fields = ("finding__asset__code",)
