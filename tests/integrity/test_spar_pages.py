import json
from argparse import ArgumentParser

import pytest
from django.urls import reverse
from pytest import approx

from assets.models import Field, LineSegment, MooringLine, Platform
from integrity.commands import Refused, spar

pytestmark = pytest.mark.django_db
DECK = {
    "deck_mass_kg": 5.15e6,
    "equipment_mass_kg": 8.5e6,
    "deck_area_m2": 2809,
    "deck_height_m": 13.716,
    "wave_height_m": 22.2,
    "astronomical_tide_m": 0.51,
    "operating_surge_m": 0.81,
    "storm_surge_m": 1.42,
    "water_depth_m": 588.2,
}
TYPED = DECK | {"deck_mass_kg": "5150 t", "equipment_mass_kg": "8500"}
TO_SAVE = ("view_platform", "add_platform", "add_hullsection", "add_weight", "add_windarea")
TO_COPY = ("view_mooringline", "add_mooringline", "add_linesegment")


@pytest.fixture
def line():
    platform = Platform.objects.create(code="S", platform_type="spar", field=Field.objects.create(name="Deep"))
    line = MooringLine.objects.create(platform=platform, number=1, azimuth_deg=300, pretension_n=2e6)
    LineSegment.objects.create(line=line, sequence=1, kind="studless", length_m=900, assumed=["kind"])
    return line


def command(*arguments):
    spar.add_arguments(parser := ArgumentParser())
    spar.run(parser.parse_args(list(map(str, arguments))))


def azimuths():
    return list(MooringLine.objects.values_list("azimuth_deg", flat=True))


def test_sizing_shows_the_size_and_needs_permission_to_save(client, member):
    url = reverse("size_spar")
    client.force_login(member())
    assert client.get(url).status_code == 403
    client.force_login(member("view_platform"))
    shown = client.post(url, TYPED).text
    assert "192.5" in shown
    assert "GM is below the minimum" in shown
    assert client.post(url, TYPED | {"action": "save", "code": "NEW"}).status_code == 403
    assert list(client.post(url, TYPED | {"water_depth_m": 100}).context["form"].errors) == ["water_depth_m"]


def test_a_saved_size_floats_as_it_was_sized(client, member, line, runs_of):
    field = line.platform.field
    client.force_login(member(*TO_SAVE, fields=[field]))
    url, posted = reverse("size_spar"), TYPED | {"action": "save", "code": "NEW", "field": field.pk}
    for change in ({"field": ""}, {"field": Field.objects.create(name="Other").pk}, {"code": "S"}, {"code": ""}):
        assert list(client.post(url, posted | change).context["form"].errors) == list(change)
    assert client.post(url, posted).status_code == 302
    saved = Platform.objects.get(code="NEW")
    weights = saved.weights.all()
    assert (saved.status, saved.draft_m) == ("planned", approx(192.548, abs=1e-3))
    assert sum(each.mass_kg * each.z_m for each in weights) / sum(each.mass_kg for each in weights) == approx(98.4444)
    assert "mooring_lines" in runs_of("NEW", "spar_mooring")["as_found"].missing


def test_a_line_is_copied_with_its_segments(client, member, line):
    url = reverse("copy_line", args=[line.pk])
    for user, status in (
        (member("view_mooringline"), 403),
        (member(*TO_COPY, fields=[]), 404),
        (member(*TO_COPY), 302),
    ):
        client.force_login(user)
        assert client.post(url, {"count": 3}).status_code == status
    assert azimuths() == [300, 60, 180]
    assert [(each.line.pretension_n, each.assumed) for each in LineSegment.objects.all()] == [(2e6, ["kind"])] * 3
    for bad in (
        {"count": 6},
        {"count": 1},
        {"azimuths": "5; 400"},
        {"azimuths": "5; x"},
        {"count": 2, "azimuths": "5"},
    ):
        assert client.post(url, bad).context["form"].errors
    client.post(url, {"azimuths": "5; 12.5°"})
    assert azimuths() == [300, 60, 180, 5, 12.5]


def test_the_command_does_the_same(line, tmp_path, capsys):
    (case := tmp_path / "deck.json").write_text(json.dumps({"inputs": DECK}))
    command("size", "NEW", case, "--field", "Deep")
    assert json.loads(capsys.readouterr().out)["draft_m"] == Platform.objects.get(code="NEW").draft_m
    command("copy-line", "S", 1, "--count", 2)
    for arguments, cause in (
        (("size", "NEW", case), "code: "),
        (("size", "X", case, "--field", "None"), "no field"),
        (("copy-line", "S", 7, "--count", 2), "no mooring line 7"),
        (("copy-line", "S", 1, "--azimuths", 10, 120), "Line 2 already"),
        (("copy-line", "S", 1, "--azimuths", "nan"), "azimuth_deg"),
    ):
        with pytest.raises(Refused, match=cause):
            command(*arguments)
    assert azimuths() == [300, 120]
