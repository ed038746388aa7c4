"""What the lists of assets share, and the list of them all."""

from typing import Any

from django.contrib import admin
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from analyses.standing import with_standing
from assets.models import Asset, ServiceChange
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import VerdictFilter, VisibleFilter, verdict
from integrity.documents.blocks import Aside
from integrity.documents.html import cell_html
from integrity.navigation import Menu
from integrity.pages import recompute
from integrity.reports.sheet import utilisation
from integrity.reports.words import admin_url

IDENTITY = (_("Identity"), ("code", "name", "field", "operator", "consequence_class", "is_example"))
SERVICE = (_("Service"), ("status", "installed_on", "removed_on", "design_life_years"))
POSITION = (_("Position"), ("latitude_deg", "longitude_deg", "datum", "in_mudslide_area"))
STEEL = (
    _("Steel pipe"),
    (
        *("outer_diameter_m", "wall_thickness_m", "corrosion_allowance_m", "steel_grade", "smys_pa", "smts_pa"),
        *("steel_density_kg_m3", "youngs_modulus_pa", "poisson_ratio"),
    ),
)
COATINGS = ("coatings", "concrete_thickness_m", "concrete_density_kg_m3")
OPERATION = ("design_pressure_pa", "operating_pressure_pa", "temperature_c", "content_density_kg_m3")


class AssetKindAdmin(RecordAdmin):
    has_tabs = True
    overview = ("asset", _("Verdicts"))
    search_fields = ("code", "name", "operator")
    list_filter: Any = (VerdictFilter, ("field", VisibleFilter), "status", "consequence_class")
    list_select_related: Any = ("assessment",)
    actions = ("recompute",)

    def get_queryset(self, request: Any) -> Any:
        return with_standing(super().get_queryset(request))

    @admin.display(description=_("name"), ordering="name")
    def title(self, asset: Any) -> str:
        return asset.title

    @admin.display(description=_("utilisation"), ordering="assessment__utilisation")
    def worst_utilisation(self, asset: Any) -> str:
        assessment = getattr(asset, "assessment", None)
        figure = cell_html(utilisation(assessment and assessment.utilisation))
        return figure + cell_html(Aside(f" {_('indicative')}")) if assessment and assessment.indicative else figure

    def has_recompute_permission(self, request: Any) -> bool:
        return request.user.has_perm(recompute.PERMISSION)

    @admin.action(description=_("Recompute"), permissions=["recompute"])
    def recompute(self, request: Any, queryset: Any) -> Any:
        return recompute.start_recompute(request, list(queryset.values_list("pk", flat=True)), request.get_full_path())


@admin.register(Asset)
class AssetAdmin(AssetKindAdmin):
    """Lists and finds assets of every kind. Each is added and edited under its own."""

    menu = Menu("assets", 0, "lists", _("All assets"))
    owners = ("field",)
    tab_order = 10
    list_display = ("code", "title", verdict, "worst_utilisation", "kind", "field", "status")
    list_filter = (*AssetKindAdmin.list_filter, "kind")

    def has_add_permission(self, request: Any) -> bool:
        return False

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        # Deleting a pipeline also asks about the asset that it extends.
        return obj is not None and request.user.has_perm(f"assets.delete_{obj.kind}")

    def change_view(self, request: Any, object_id: str, *args: Any, **kwargs: Any) -> Any:
        if asset := self.get_object(request, object_id):
            return redirect(admin_url(type(asset.specific), "change", asset.pk))
        return super().change_view(request, object_id, *args, **kwargs)


@admin.register(ServiceChange)
class ServiceChangeAdmin(RecordAdmin):
    owners = ("asset",)
    tab_order = 80
    list_display = ("effective_on", "asset", "status", "operating_pressure_pa", "reason")
