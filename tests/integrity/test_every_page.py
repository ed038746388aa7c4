"""What holds for every list and form of the admin, on the sample fleet."""

import pytest
from django.contrib import admin
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from analyses.models import Run, Threshold
from analyses.recompute import recompute
from assets.models import Asset, Field, Record
from integrity.reports.words import admin_url
from integrity.sample_fleet import load_sample_fleet
from tests.builders import filled_form

PAGES = {model: page for model, page in admin.site._registry.items() if hasattr(page, "owners")}
RECORDS = [model for model in PAGES if issubclass(model, Record) and model is not Asset]


def each(models):
    return pytest.mark.parametrize("model", models, ids=lambda model: model.__name__)


@pytest.fixture(scope="module", autouse=True)
def fleet(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        load_sample_fleet()
        recompute(Asset.objects.filter(code__in=["RING-36", "SW-01", "DK-GAS"]))
        yield
        transaction.set_rollback(True)


@each(PAGES)
def test_a_list_needs_permission(client, member, model):
    url = admin_url(model, "changelist")
    assert client.get(url).url.startswith(reverse("admin:login"))
    client.force_login(member())
    assert client.get(url).status_code == 403
    assert client.get(admin_url(model, "add")).status_code == 403
    client.force_login(member(superuser=True, language="es", units="us"))
    assert client.get(url, {"q": "%' <b>"} if PAGES[model].search_fields else {}).status_code == 200


@each(PAGES)
def test_a_list_makes_as_many_queries_for_fifty_rows_as_for_one(admin_client, monkeypatch, model):
    counts = []
    for rows in (1, 50):
        monkeypatch.setattr(PAGES[model], "list_per_page", rows)
        with CaptureQueriesContext(connection) as queries:
            assert admin_client.get(admin_url(model, "changelist")).status_code == 200
        counts.append(len(queries))
    assert counts[1] <= counts[0]


@each(RECORDS)
def test_opening_a_form_and_saving_it_changes_no_value(client, member, model):
    client.force_login(member(superuser=True, language="es", units="us"))
    record = model.objects.order_by("pk").first()
    if record is None:
        assert client.get(admin_url(model, "add")).status_code in (200, 403)
        return
    columns = [column.attname for column in model._meta.concrete_fields if column.editable]
    before = model.objects.values(*columns).get(pk=record.pk)
    url = admin_url(model, "change", record.pk)
    response = client.post(url, filled_form(client.get(url), model))
    assert response.status_code == 302, response.context["errors"]
    assert model.objects.values(*columns).get(pk=record.pk) == before


@each(RECORDS)
def test_a_viewer_reads_a_record_and_its_history_but_cannot_change_it(client, member, model):
    client.force_login(member(f"view_{model._meta.model_name}"))
    if record := model.objects.first():
        url = admin_url(model, "change", record.pk)
        assert b'name="_save"' not in client.get(url).content
        assert client.post(url, {}).status_code == 403
        assert client.get(admin_url(model, "history", record.pk)).status_code == 200
    assert client.get(admin_url(model, "add")).status_code == 403


@each([model for model in PAGES if model.in_fields([]) and model is not Threshold])
def test_a_user_of_another_field_sees_nothing(client, member, model):
    client.force_login(member(superuser=True, fields=[Field.objects.create(name="Elsewhere")]))
    listed = client.get(admin_url(model, "changelist")).context["cl"].result_list
    assert [str(row) for row in listed] == (["Elsewhere"] if model is Field else [])
    if row := model.objects.order_by("pk").first():
        for view in ("change", "history", "delete"):
            response = client.get(admin_url(model, view, row.pk))
            assert response.status_code in (403, 404) or response.url == reverse("admin:index")


def test_an_assets_pages_need_permission_and_its_field(client, member):
    ring = Asset.objects.get(code="RING-36")
    run = Run.objects.filter(asset=ring).last()
    urls = [
        reverse("asset", args=[ring.pk]),
        admin_url(Run, "change", run.pk),
        admin_url(Run, "change", run.pk, format="xlsx"),
    ]
    for user, status in (
        (member(), 403),
        (member("view_asset", "view_run", fields=[]), 404),
        (member("view_asset", "view_run", fields=[ring.field]), 200),
    ):
        client.force_login(user)
        assert [client.get(url).status_code for url in urls] == [status] * 3
