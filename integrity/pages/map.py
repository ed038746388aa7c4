"""The map of the fleet, and the data that every map fetches."""

from typing import Any

from django.http import HttpResponseBadRequest, JsonResponse
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.gzip import gzip_page

from assets.models import DamageRecord
from integrity.documents.blocks import Map
from integrity.documents.maps.page import map_data
from integrity.documents.maps.view import View
from integrity.maps import fleet_map, live_map
from integrity.navigation import Menu
from integrity.pages.frame import page, show
from integrity.pages.tracking import FieldForm

SEES_ASSETS = "assets.view_asset"
# A wide screen, zoomed right out, shows the world several times over.
FURTHEST_DEG = 2880


def as_json(block: Map) -> JsonResponse:
    return JsonResponse(map_data(block), json_dumps_params={"separators": (",", ":")})


def visible_damage(user: Any) -> Any:
    damage = DamageRecord.objects.visible_to(user)
    return damage if user.has_perm("assets.view_damagerecord") else damage.none()


@page(SEES_ASSETS)
def fleet(request: Any) -> Any:
    block = live_map(field=request.GET.get("field", ""))
    return show(request, _("Map"), [block], form=FieldForm(request), submit=_("Show"), method="get")


@page(SEES_ASSETS)
@gzip_page
def fleet_data(request: Any) -> Any:
    form, damage = FieldForm(request), visible_damage(request.user)
    if field := form.cleaned_data.get("field"):
        damage = damage.filter(DamageRecord.in_fields([field]))
    return as_json(fleet_map(form.assets, damage if form.is_valid() else None))


@page()
@gzip_page
def coast(request: Any) -> Any:
    from integrity.documents.maps.coast import land_in

    try:
        view = View(*map(float, request.GET.get("view", "").split(",")))
    except (TypeError, ValueError):
        return HttpResponseBadRequest()
    if not (-FURTHEST_DEG <= view.west < view.east <= FURTHEST_DEG and -90 <= view.south < view.north <= 90):
        return HttpResponseBadRequest()
    return JsonResponse([outline.tolist() for outline in land_in(view)], safe=False)


MENU = (Menu("top", 15, "map", _("Map"), "map", SEES_ASSETS),)
urlpatterns = [
    path("map/", fleet, name="map"),
    path("map/data/", fleet_data, name="map_data"),
    path("map/coast/", coast, name="coast"),
]
