"""Roles, signing in, edits made at the same time, and bringing back what was changed or deleted."""

import re

import pytest
from django.contrib.auth.models import Group, User
from django.core.exceptions import ValidationError
from django.urls import reverse
from lxml import html

from analyses.models import Report, RiskCell
from analyses.recompute import recompute
from assets.models import Field, LineSegment, Pipeline, Platform, Section, Storm
from assets.restoring import deleted, restore
from assets.transfer import export_file
from integrity.commands import Refused
from integrity.reports import issuing
from integrity.reports.words import admin_url
from integrity.roles import ROLES
from tests.builders import filled_form, line

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("permission", "roles"),
    [
        ("analyses.view_run", set(ROLES)),
        ("assets.add_finding", {"inspector", "engineer", "administrator"}),
        ("assets.change_section", {"engineer", "administrator"}),
        ("analyses.add_exemption", {"engineer", "administrator"}),
        ("assets.review_inspection", {"engineer", "approver", "administrator"}),
        ("analyses.check_report", {"engineer", "approver", "administrator"}),
        ("analyses.issue_report", {"approver", "administrator"}),
        ("auth.view_user", {"administrator"}),
        ("assets.change_profile", {"administrator"}),
    ],
)
def test_each_role_has_its_duties_and_no_others(permission, roles):
    app, codename = permission.split(".")
    groups = Group.objects.filter(permissions__codename=codename, permissions__content_type__app_label=app)
    assert set(groups.values_list("name", flat=True)) == roles


def test_nobody_approves_their_own_report(member, settings):
    settings.INTEGRITY_SINGLE_USER = False
    author, other = member(superuser=True), member("issue_report", "add_run")
    own, signed = (issuing.start(Report(), author) for _report in range(2))
    for report in (own, signed):
        issuing.prepare(report, author)
        issuing.check(report, author)
    for approver in ({"user": author}, {"name": author.username.upper()}):
        with pytest.raises(Refused, match="Nobody approves"):
            issuing.issue(own, **approver)
    issuing.issue(signed, other)
    assert dict(Report.objects.values_list("pk", "state")) == {own.pk: "checked", signed.pk: "issued"}


def test_a_limited_administrator_cannot_reach_beyond_the_limit(client, member):
    user = member(superuser=True, fields=[])
    client.force_login(user)
    for url in (
        admin_url(User, "change", user.pk),
        admin_url(Group, "add"),
        reverse("backup"),
        reverse("deleted"),
        admin_url(Storm, "add"),
        reverse("type_track"),
    ):
        assert client.get(url).status_code == client.post(url).status_code == 403


def test_an_administrator_adds_a_contractor_in_one_form(admin_client):
    field = Field.objects.create(name="North")
    url = admin_url(User, "add")
    form = filled_form(admin_client.get(url), User) | dict.fromkeys(("password1", "password2"), "tide-gauge-41")
    form |= {"username": "rov", "groups": Group.objects.get(name="inspector").pk}
    assert "sees them all" in admin_client.post(url, form | {"profile-0-fields": field.pk}).text
    assert admin_client.post(url, form | {"profile-0-limited": "on", "profile-0-fields": field.pk}).status_code == 302
    user = User.objects.get(username="rov")
    assert user.is_staff and user.has_perm("assets.add_finding") and list(user.profile.fields.all()) == [field]


def test_five_wrong_passwords_lock_one_user_out_until_a_reset(client, integrity):
    def add(*arguments):
        return re.search("Password: (.*)", integrity("user", *arguments))[1]

    def sign_in(name, password):
        return client.post(reverse("admin:login"), {"username": name, "password": password}).status_code

    own, other = add("one", "--role", "viewer"), add("two", "--role", "viewer")
    assert [sign_in("one", "wrong") for _attempt in range(5)] == [200, 200, 200, 200, 429]
    assert sign_in("one", own) == 429
    assert sign_in("two", other) == 302
    client.logout()
    assert sign_in("one", add("one", "--reset-password")) == 302


def test_the_user_command_changes_all_that_it_is_asked_or_nothing(integrity):
    Field.objects.create(name="North")
    assert "give a --role" in integrity("user", "typo", "--reset-password", status=2)
    assert "Nowhere" in integrity("user", "rov", "--role", "inspector", "--field", "Nowhere", status=2)
    assert not User.objects.exists()
    integrity("user", "rov", "--role", "inspector", "--field", "North")
    assert Field.objects.visible_to(User.objects.get()).count() == 1 and User.objects.get().profile.limited
    assert "Password" not in integrity("user", "rov", "--role", "viewer", "--all-fields")
    assert not User.objects.get().profile.limited and not User.objects.get().has_perm("assets.add_finding")


def test_a_lesser_role_demotes_the_first_user_and_the_limit_is_shown(integrity, admin_client, member):
    first, _field = member(superuser=True), Field.objects.create(name="North")
    assert "administrator\nFields: All" in integrity("user", first.username)
    assert "viewer\nFields: North" in integrity("user", first.username, "--role", "viewer", "--field", "North")
    assert not User.objects.get(pk=first.pk).has_perm("assets.add_finding")
    assert "North" in admin_client.get(admin_url(User, "changelist")).text


def test_the_second_of_two_editors_is_told_and_overwrites_nothing(admin_client):
    url = admin_url(Section, "change", line().sections.get().pk)
    opened = filled_form(admin_client.get(url), Section)
    assert admin_client.post(url, opened | {"wall_thickness_m": "15 mm"}).status_code == 302
    refused = admin_client.post(url, opened | {"name": "Mine"})
    assert "changed while you had it open (by: admin)" in refused.text and 'value="Mine"' in refused.text
    assert admin_client.post(url, filled_form(refused, Section)).status_code == 200
    assert Section.objects.values_list("name", "wall_thickness_m").get() == ("", 0.015)


def test_a_matrix_edited_meanwhile_is_not_overwritten(admin_client):
    url = reverse("risk_matrix")
    opened = dict(
        html.fromstring(admin_client.get(url).text).xpath("//form[contains(@class, 'oi-post')]")[0].form_values()
    )
    assert admin_client.post(url, opened | {"1-low": "high"}).status_code == 302
    assert "nothing was saved" in admin_client.post(url, opened | {"1-low": "medium"}).text
    assert RiskCell.objects.get().level == "high"


def test_an_earlier_version_is_restored_exactly_and_that_is_history_too(admin_client):
    sections = line().sections
    sections.update(wall_thickness_m=0.0123456789012)
    sections.update(wall_thickness_m=0.03, name="Wrong")
    history = admin_client.get(admin_url(Section, "history", sections.get().pk))
    url = re.search(r'href="([^"]*_version=\d+)"', history.text)[1]
    form = admin_client.get(url)
    assert "Save to restore them" in form.text
    assert admin_client.post(url, filled_form(form, Section)).status_code == 302
    assert sections.values_list("name", "wall_thickness_m").get() == ("", 0.0123456789012)
    assert sections.get().history.first().history_user.username == "admin"
    other = line("L-2").sections.get().history.get().pk
    assert admin_client.get(re.sub(r"\d+$", str(other), url)).status_code == 404


def test_a_deleted_spar_comes_back_with_all_its_parts(admin_client, study, tmp_path):
    def exported():
        for kind in ("platforms", "weights", "mooring_lines", "mooring_segments", "pile_soil_layers"):
            export_file(kind, tmp_path / "out.csv")
            yield (tmp_path / "out.csv").read_text(encoding="utf-8")

    study("spars")
    before, segments = list(exported()), LineSegment.objects.count()
    Platform.objects.get(code="coral").delete()
    assert LineSegment.objects.count() < segments
    url = reverse("restore_deleted", args=["platforms", deleted(Platform).get().pk])
    assert url in admin_client.get(reverse("deleted")).text and "coral" in admin_client.get(url).text
    assert admin_client.post(url).status_code == 302
    assert list(exported()) == before
    assert admin_client.post(url).status_code == 404


def test_an_asset_with_runs_is_kept_for_that_reason_and_not_for_want_of_permission(admin_client):
    url = admin_url(Pipeline, "delete", line().pk)
    assert "Are you sure" in admin_client.get(url).text
    recompute()
    said = admin_client.post(url, {"post": "yes"}).text
    assert "rest on this one: runs (" in said and "To retire an asset" in said and "permission" not in said
    assert Pipeline.objects.exists()


def test_a_deleted_record_known_by_a_number_says_of_what(admin_client):
    line().sections.get().delete()
    assert "KP at start 0" in admin_client.get(reverse("deleted")).text


def test_a_deleted_record_that_no_longer_fits_is_refused():
    pipe = line()
    pipe.sections.get().delete()
    Section.objects.create(pipeline=pipe, kp_start_m=500, kp_end_m=900)
    with pytest.raises(ValidationError, match="overlaps"):
        restore(deleted(Section).get())
    pipe.delete()
    with pytest.raises(ValidationError, match="Section, pipeline"):
        restore(deleted(Section).first())
    line()
    with pytest.raises(ValidationError, match="Pipeline, code"):
        restore(deleted(Pipeline).get())
    assert Section.objects.count() == 1
