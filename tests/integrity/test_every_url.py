"""Every route of the site and the API, as nobody, as each role, and as an administrator of another Field."""

import re
from uuid import uuid4

import pytest
from django.apps import apps
from django.contrib.auth.models import Group, User
from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import get_resolver
from django.utils.regex_helper import normalize

from analyses.models import Anomaly, Report, ReportSchedule, Run
from analyses.recompute import recompute
from analyses.triage.ranking import triage
from assets import transfer
from assets.models import Asset, Attachment, Field, Finding, Import, MooringLine, Profile, Storm, Token, Weight
from assets.restoring import deleted
from integrity.reports import issuing
from integrity.roles import ROLES
from integrity.sample_fleet import sample_files

pytestmark = [pytest.mark.slow, pytest.mark.django_db]

OPEN_TO_ALL = {"/admin/login/", "/health/"}
# What only the examples' own records say. The drill storm is common to all.
SECRETS = re.compile(r"EX-(?!DRILL)[A-Z]+|Example (field|deep|riser)|grout bags|DK-GAS")
WRITE = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "(assets|analyses|auth)_(?!token|job)')


@pytest.fixture(scope="module")
def samples(django_db_setup, django_db_blocker):
    """The arguments of a route, by a part of its address. The first that fits is used."""
    with django_db_blocker.unblock(), transaction.atomic():
        for path in sample_files():
            if path.parent.name.startswith("example_") or path.parent.name == "failures":
                transfer.import_file(path.stem, path)
        recompute(Asset.objects.filter(kind="pipeline"))
        pipe, storm = Asset.objects.get(code="EX-CORROSION"), Storm.objects.get(code="EX-DRILL")
        earlier, later = pipe.inspections.filter(survey_type="in_line").order_by("inspected_on")
        (attachment,) = Attachment.attach(later, [ContentFile(b"EX-CORROSION", "notes.txt")])
        issuing.prepare(report := issuing.start(Report(asset=pipe, with_sheets=False)))
        schedule = ReportSchedule.objects.create(name="EX-YEARLY", every="year", field=pipe.field)
        Weight.objects.first().delete()
        defect = Finding.objects.filter(inspection=later, kind="metal_loss").first()
        yield {
            "/match/": [defect.pk, earlier.pk],
            "admin/finding/": [defect.pk],
            "admin/anomaly/": [Anomaly.objects.first().pk],
            "admin/asset/": [pipe.pk],
            "admin/mooring-line/": [MooringLine.objects.first().pk],
            "admin/deleted/": ["weights", deleted(Weight).get().pk],
            "admin/inspection/": [later.pk, "pdf"],
            "admin/attachment/": [attachment.pk],
            "admin/report/schedule/": [schedule.pk],
            "/sign/": [report.pk, "check", "old"],
            "admin/report/": [report.pk, "xlsx"],
            "admin/storm/": [storm.pk],
            "admin/ranking/": [triage(storm).pk, "xlsx"],
            "admin/imports/": [Import.objects.filter(kind="findings").first().pk],
            "admin/metocean/": ["scatter"],
            "admin/r/": [1, 1],
            "admin/tokens/": [10**9],
            "/jobs/": [uuid4()],
            "admin/import/": [uuid4().hex],
            "api/v1/runs/": [Run.objects.first().pk],
            "api/v1/reports/": [report.uid, "xlsx"],
        }
        transaction.set_rollback(True)


def patterns_of(patterns, prefix=""):
    for each in patterns:
        pattern = prefix + each.pattern.regex.pattern.removeprefix("^")
        yield from patterns_of(each.url_patterns, pattern) if hasattr(each, "url_patterns") else [pattern]


def arguments_for(address, samples):
    """With whether they name a record that belongs to a Field."""
    if found := next((values for part, values in samples.items() if part in address), None):
        return found, "admin/storm/" not in address and "admin/ranking/" not in address
    if address in ("admin/%(app_label)s/", "admin/%(url)s"):
        return ["assets"], False
    _site, app, name, *_rest = address.split("/")
    model = transfer.kinds()[name] if app == "v1" else apps.get_model(app, name)
    row = model.objects.order_by("pk").first()
    key = (row.uid if row else uuid4()) if app == "v1" else row.pk if row else 10**9
    return [key], hasattr(model, "in_fields") and not model.objects.filter(
        model.in_fields([]), pk=row and row.pk
    ).exists()


def every_url(samples):
    for pattern in dict.fromkeys(patterns_of(get_resolver("integrity.api.urls").url_patterns)):
        address, names = normalize(pattern)[0]
        values, private = arguments_for(address, samples) if names else ([], False)
        yield "/" + address % dict(zip(names, values, strict=False)), private


def visitor(role=None, limited=False):
    if role is None:
        return Client()
    user = User.objects.create_user(role, is_staff=True)
    user.groups.add(Group.objects.get(name=role))
    Profile.objects.create(user=user, limited=limited).fields.add(Field.objects.create(name="Elsewhere"))
    client = Client(headers={"Authorization": f"Bearer {Token.issue(user, 'walk')}"})
    client.force_login(user)
    return client


def visit(client, verb, url, **query):
    """The response, and whether it wrote to the records. The write is undone."""
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = client.generic(verb, url, query_params=query)
        wrote = any(WRITE.match(query["sql"]) for query in queries)
        transaction.set_rollback(True)
    connection.queries_log.clear()
    assert response.status_code < 500 and response.status_code != 429, url
    return response, wrote


@pytest.fixture(autouse=True)
def unhurried(settings):
    settings.INTEGRITY_API_RATE = 10**6


def test_nobody_gets_anything(samples):
    client = visitor()
    for url, _private in every_url(samples):
        for verb in ("GET", "POST"):
            response, wrote = visit(client, verb, url)
            turned_away = response.status_code in (401, 403) or response.get("Location", "").startswith("/admin/")
            assert (turned_away or url in OPEN_TO_ALL) and not wrote, url


@pytest.mark.parametrize("role", ROLES)
def test_a_role_reads_every_list_and_reading_writes_nothing(samples, role):
    client = visitor(role)
    for url, _private in every_url(samples):
        response, wrote = visit(client, "GET", url)
        assert not wrote, url
        if re.fullmatch(r"/admin/(assets|analyses)/\w+/|/admin/asset/\d+/.*(?<!recompute/)", url):
            assert response.status_code in (200, 302), url
        if url.startswith(("/admin/auth/user/", "/admin/backup/")) and role != "administrator":
            assert response.status_code != 200, url
        if role == "viewer" and url != "/admin/logout/":
            assert not visit(client, "POST", url)[1], url


def test_an_administrator_of_another_field_sees_and_changes_nothing_of_this_one(samples):
    client, leaks = visitor("administrator", limited=True), {}
    for url, private in every_url(samples):
        response, _wrote = visit(client, "GET", url)
        if seen := SECRETS.search(response.getvalue().decode(errors="replace")):
            leaks[url] = seen[0]
        if private and (response.status_code == 200 or any(visit(client, verb, url)[1] for verb in ("POST", "DELETE"))):
            leaks[url] = "reached"
    assert leaks == {}


def test_search_and_pickers_keep_to_the_users_fields(samples):
    asked = [
        ("/admin/search/", {"s": "EX-", "extended": "1"}),
        ("/admin/assets/asset/", {"q": "EX-"}),
        ("/admin/map/data/", {}),
        *(
            ("/admin/autocomplete/", {"app_label": "assets", "model_name": "repair", "field_name": name, "term": "EX-"})
            for name in ("asset", "finding")
        ),
    ]
    inside, outside = visitor("engineer"), Client()
    outside.force_login(User.objects.create_superuser("outsider"))
    Profile.objects.create(user=User.objects.get(username="outsider"), limited=True)
    for url, query in asked:
        seen, hidden = (visit(client, "GET", url, **query)[0].text for client in (inside, outside))
        assert not SECRETS.search(hidden) and '"id"' not in hidden, url
        assert SECRETS.search(seen) or '"id"' in seen or url == "/admin/search/", url
