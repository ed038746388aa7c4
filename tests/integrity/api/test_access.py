import re
import subprocess
import sys

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client
from django.urls import reverse

from assets.models import Token
from tests.builders import days_ago, line


def status_with(secret):
    return Client().get("/api/v1/", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_token_is_made_on_its_page_shown_once_and_revoked_by_its_user_alone(client, member):
    assert client.get(reverse("tokens")).status_code == 302
    user = member()
    client.force_login(user)
    made = client.post(reverse("tokens"), {"name": "<b>Excel", "read_only": "on"})
    (secret,) = re.findall(r"oi_[\w-]{43}", made.text)
    assert "no-store" in made["Cache-Control"]
    assert status_with(secret) == 200
    token = Token.objects.get()
    assert token.read_only
    assert token.last_used_on
    assert secret[3:] not in str([Token.objects.values().get(), dict(client.session)])
    again = client.post(reverse("tokens"), {"name": "<b>Excel"}).text
    assert "already a token" in again
    assert "oi_" not in again
    assert "<b>Excel" not in again

    revoke, other = reverse("revoke_token", args=[token.pk]), Client()
    other.force_login(member(superuser=True))
    assert (other.post(revoke).status_code, client.get(revoke).status_code, status_with(secret)) == (404, 405, 200)
    client.post(revoke)
    assert status_with(secret) == 401


def test_the_command(member, command):
    name = member().username

    def token(*arguments, status=0):
        return command("token", *arguments, status=status).out

    secret = token("create", name, "nightly", "--read-only").strip()
    assert status_with(secret) == 200
    assert re.search(f"{name} +nightly +Read only", token("list"))
    for refused in (("create", name, "nightly"), ("create", name, " "), ("create", "x", "y"), ("revoke", name, "y")):
        assert token(*refused, status=2) == ""
    token("revoke", name, "nightly")
    assert status_with(secret) == 401


def test_a_token_lasts_only_while_its_user_may_sign_in(api):
    assert [status_with(wrong) for wrong in (Token.objects.get().digest, "", "a b", "ñ")] == [401] * 4
    User.objects.update(is_staff=False)
    api.get("pipelines", 403)
    User.objects.update(is_staff=True, is_active=False)
    api.get("pipelines", 401)


def test_a_read_only_token_changes_nothing(api_as):
    api = api_as(superuser=True, read_only=True)
    api.get("pipelines")
    assert "read-only" in api.post("pipelines", {"code": "A"}, 403)["detail"]
    api.post("recompute", {}, 403)


def test_a_browsers_session_reads_but_writes_only_with_its_csrf_token(admin_user):
    browser = Client(enforce_csrf_checks=True)
    assert browser.get("/api/v1/docs/").url.startswith(reverse("admin:login"))
    browser.force_login(admin_user)
    assert browser.get("/api/v1/pipelines/").status_code == 200
    assert browser.post("/api/v1/pipelines/", {"code": "A"}, "application/json").status_code == 403


def test_each_user_has_a_rate_of_their_own(api, api_as, settings):
    settings.INTEGRITY_API_RATE = 3
    for status in (200, 200, 200, 429):
        api.get("fields", status)
    assert 0 < int(api.last["Retry-After"]) <= 60
    api_as("view_field").get("fields")


def test_a_command_that_words_a_link_does_not_load_the_api():
    script = (
        "import django, sys; django.setup(); from django.urls import reverse; reverse('tokens');"
        "sys.exit(any(name in sys.modules for name in ('rest_framework.serializers', 'drf_spectacular')))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    ("role", "statuses"),
    [
        ("viewer", (403, 403, 403)),
        ("inspector", (403, 201, 202)),
        ("engineer", (201, 201, 202)),
        ("approver", (403, 403, 202)),
        ("administrator", (201, 201, 202)),
    ],
)
def test_each_role_does_what_it_does_in_the_admin(api_as, role, statuses):
    line()
    api = api_as()
    api.user.groups.add(Group.objects.get(name=role))
    api.get("verdicts")
    finding = {"asset": "L-1", "inspected_on": days_ago(1), "kind": "dent"}
    for (name, body), status in zip(
        {"pipelines": {"code": "A"}, "findings": finding, "recompute": {}}.items(), statuses, strict=True
    ):
        api.post(name, body, status)
