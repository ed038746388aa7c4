import io

import pytest
from django.urls import reverse
from matplotlib.path import Path
from openpyxl import load_workbook
from pypdf import PdfReader

from assets.models import Asset, DamageRecord, Field, Pipeline, Platform, Riser, RoutePoint
from assets.places import places_of
from integrity.documents import blocks as b
from integrity.documents import render
from integrity.documents.maps.coast import land_in
from integrity.documents.maps.view import View, view_of
from integrity.maps import fleet_map

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def north(db):
    field = Field.objects.create(name="North")
    platform = Platform.objects.create(code=MARKUP, field=field, latitude_deg=28, longitude_deg=-90, datum="NAD27")
    Riser.objects.create(code="R", on_platform=platform, field=field)
    line = Pipeline.objects.create(code="L")
    for number, east in ((2, -90.5), (1, -91)):
        RoutePoint.objects.create(pipeline=line, sequence=number, latitude_deg=28.5, longitude_deg=east)
    Pipeline.objects.create(code="nowhere")
    DamageRecord.objects.create(line="D", latitude_deg=28.2, longitude_deg=-90.7)
    return field


def test_a_riser_lies_at_its_platform_and_a_line_along_its_route(north):
    places = {Asset.objects.get(pk=key).code: points for key, points in places_of(Asset.objects.all()).items()}
    assert places.keys() == {"L", "R", MARKUP}
    assert places["L"] == [(-91, 28.5), (-90.5, 28.5)]
    # NAD27 lies some tens of metres from WGS 84 in the Gulf.
    assert places["R"] == places[MARKUP] and 1e-4 < places["R"][0][1] - 28 < 1e-3


@pytest.mark.parametrize(
    ("view", "land", "sea"),
    [(View(-92, 27, -88, 32), (-90, 31.5), (-90, 28)), (View(177, -19, 183, -15), (178, -17.8), (182.5, -16))],
)
def test_the_coast_parts_land_from_sea(view, land, sea):
    assert [any(Path(shore).contains_point(at) for shore in land_in(view)) for at in (land, sea)] == [True, False]


def test_a_map_is_not_cut_by_the_date_line():
    view = view_of(b.Map("", focus=[(179, -17), (-179, -18)]))
    assert view.east - view.west < 3
    assert view.placed([(-179, -18), (179, -17)]) == [(181, -18), (179, -17)]


def test_files_hold_the_map_and_count_what_is_not_on_it(north):
    document = b.Document("Fleet", parts=[b.Part("Map", [fleet_map(Asset.objects.all(), DamageRecord.objects.all())])])
    (page,) = PdfReader(io.BytesIO(render(document, "pdf"))).pages
    assert len(page.images) == 1 and "not on the map: 1." in page.extract_text()
    assert len(load_workbook(io.BytesIO(render(document, "xlsx"))).active._images) == 1


def test_the_map_shows_only_what_its_reader_may_see(north, client, member):
    def names(user):
        client.force_login(user)
        layers = client.get(reverse("map_data")).json()["layers"]
        return {feature[1] for layer in layers for feature in layer["features"]}

    assert names(member("view_asset", "view_damagerecord")) == {"L", "R", "D", MARKUP}
    assert names(member("view_asset")) == {"L", "R", MARKUP}
    assert names(member(superuser=True, fields=[north])) == {"R", MARKUP}
    for view in ("", "1,2,3", "nan,0,1,1", "5,0,1,1", "0,0,1e9,1"):
        assert client.get(reverse("coast"), {"view": view}).status_code == 400
    client.force_login(member())
    assert [client.get(reverse(route)).status_code for route in ("map", "map_data")] == [403, 403]
