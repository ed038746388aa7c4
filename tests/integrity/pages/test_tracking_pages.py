import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from analyses.models import Action, Anomaly, OutsideAssessment, RiskCell, Run, Threshold
from analyses.recompute import recompute
from assets.models import Attachment, Field, Finding, Inspection, Programme, Section
from integrity.reports.words import admin_url
from tests.builders import days_ago, filled_form, find, line, saved, survey

pytestmark = pytest.mark.django_db


@pytest.fixture
def span():
    pipe = line("<i>L-1", field=Field.objects.create(name="Here"))
    finding = find(survey(pipe, 400, survey_type="rov"), "free_span", 100, span_length_m=40)
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=1)
    recompute()
    Action.objects.create(anomaly=Anomaly.objects.get(), description="Measure the gap", due_on=days_ago(2))
    return finding


def upload(client, inspection, name, content):
    return client.post(reverse("attachments", args=[inspection.pk]), {"files": [SimpleUploadedFile(name, content)]})


def query_counts(client, urls):
    counts = []
    for url in urls:
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        counts.append(len(queries))
    return counts


def picture():
    Image.new("RGB", (900, 600), "navy").save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def test_every_route_needs_its_permission_and_its_field(client, admin_client, member, span):
    upload(admin_client, span.inspection, "a.png", picture())
    anomaly, file, inspection = Anomaly.objects.get().pk, Attachment.objects.get().pk, span.inspection_id
    routes = [
        ("get", "anomaly", [anomaly], ["view_anomaly"]),
        ("get", "close_anomaly", [anomaly], ["view_anomaly", "change_anomaly"]),
        ("post", "reopen_anomaly", [anomaly], ["view_anomaly", "change_anomaly"]),
        ("post", "raise_anomaly", [span.pk], ["view_anomaly", "add_anomaly"]),
        ("get", "as_found", [span.asset_id], ["view_finding", "view_asset"]),
        ("get", "work_pack", [inspection, "xlsx"], ["view_inspection", "view_finding", "view_anomaly"]),
        ("post", "review", [inspection], ["review_inspection"]),
        ("get", "attachments", [inspection], ["view_attachment"]),
        ("get", "attachment", [file], ["view_attachment"]),
        ("get", "attachment_preview", [file], ["view_attachment"]),
        ("post", "recompute", [span.asset_id], ["add_run"]),
    ]
    for verb, name, keys, permissions in routes:
        url = reverse(name, args=keys)
        client.logout()
        assert getattr(client, verb)(url).url.startswith(reverse("admin:login")), name
        for user, statuses in (
            (member(*permissions[:-1]), [403]),
            (member(*permissions, fields=[]), [404]),
            (member(*permissions, fields=[span.asset.field]), [200 if verb == "get" else 302]),
        ):
            client.force_login(user)
            assert getattr(client, verb)(url).status_code in statuses, name
        assert verb == "get" or client.get(url).status_code == 405


@pytest.mark.parametrize(("name", "permission"), [("due", "view_inspection"), ("risk", "view_anomaly")])
def test_a_list_shows_only_the_users_fields_on_the_page_and_in_its_files(client, member, span, name, permission):
    client.force_login(member())
    assert client.get(reverse(name)).status_code == 403
    for fields, shown in (([], False), ([span.asset.field], True)):
        client.force_login(member(permission, fields=fields))
        page = client.get(reverse(name)).text
        assert ("&lt;i&gt;L-1" in page) == shown and "<i>L-1" not in page
        file = PdfReader(io.BytesIO(client.get(reverse(name), {"format": "pdf"}).getvalue()))
        assert ("<i>L-1" in "".join(each.extract_text() for each in file.pages)) == shown


def test_a_job_and_its_file_belong_to_the_user_who_started_it(client, member, span, do_jobs):
    choices = {"language": "es", "units": "us", "action": "pdf"}
    client.force_login(member())
    assert client.post(reverse("report"), choices).status_code == 403
    client.force_login(member("view_run", fields=[]))
    assert "no asset with the code" in client.post(reverse("report"), choices | {"asset": span.asset.code}).text
    job = client.post(reverse("report"), choices).url
    assert client.get(job, {"json": ""}).json()["finished"] is False and client.get(f"{job}file/").status_code == 404
    do_jobs()
    assert "L-1" not in "".join(
        page.extract_text() for page in PdfReader(io.BytesIO(client.get(f"{job}file/").getvalue())).pages
    )
    client.force_login(member(superuser=True))
    assert [client.get(url).status_code for url in (job, f"{job}file/", reverse("job", args=["x"]))] == [404] * 3


def test_the_work_pack_lists_what_to_revisit_in_its_stretch(admin_client, span):
    def pack(**stretch):
        plan = Inspection.objects.create(asset=span.asset, planned_on=days_ago(-1), **stretch)
        content = admin_client.get(reverse("work_pack", args=[plan.pk, "pdf"])).getvalue()
        return " ".join(PdfReader(io.BytesIO(content)).pages[0].extract_text().split())

    assert "Measure the gap" in (whole := pack()) and "span length 40 m" in whole
    assert "Free span" not in pack(kp_start_m=500, kp_end_m=900)


def test_an_attachment_is_only_ever_a_download_and_a_preview_is_drawn_anew(admin_client, span):
    for name, content in (("page.html", b"<script>1</script>"), ("fake.png", b"<svg/>"), ("real.png", picture())):
        upload(admin_client, span.inspection, name, content)
        file = Attachment.objects.get(name=name)
        response = admin_client.get(reverse("attachment", args=[file.pk]))
        assert response.getvalue() == content and name not in file.file.name
        assert (response["Content-Type"], response["X-Content-Type-Options"]) == ("application/octet-stream", "nosniff")
        assert response["Content-Disposition"].startswith("attachment")
        preview = admin_client.get(reverse("attachment_preview", args=[file.pk]))
        assert preview.status_code == (200 if name == "real.png" else 404)
    assert Image.open(io.BytesIO(preview.content)).format == "JPEG"


def test_an_attachment_over_the_limit_is_refused_by_name_with_the_rest(admin_client, client, member, span):
    files = [SimpleUploadedFile("small.txt", b"x"), SimpleUploadedFile("big.bin", bytes(25_000_001))]
    assert (
        "“big.bin” is over the limit of 25 MB"
        in admin_client.post(reverse("attachments", args=[span.inspection_id]), {"files": files}).text
    )
    client.force_login(member("view_attachment"))
    assert upload(client, span.inspection, "a.txt", b"x").status_code == 403
    assert not Attachment.objects.exists()


def test_a_new_form_concludes_nothing_and_offers_only_what_fits_its_asset(admin_client, span):
    outside = admin_client.get(admin_url(OutsideAssessment, "add", finding=span.pk))
    assert filled_form(outside, OutsideAssessment)["conclusion"] == [""]
    plan = admin_client.get(admin_url(Inspection, "add", asset=span.asset_id)).text
    assert "id_kp_end_m" in plan and 'value="free_span"' in plan
    assert "id_top_z_m" not in plan and 'value="chain_wear"' not in plan


def test_a_picker_tells_findings_apart_by_asset_and_date(admin_client, span):
    asked = {"app_label": "analyses", "model_name": "outsideassessment", "field_name": "finding"}
    (offered,) = admin_client.get(reverse("admin:autocomplete"), asked).json()["results"]
    assert offered["text"] == f"<i>L-1: {span}, {span.inspected_on}"


def test_a_finding_cannot_be_deleted(admin_client, span):
    unused = find(span.inspection, "girth_weld", 1)
    assert admin_client.post(admin_url(Finding, "delete", unused.pk), {"post": "yes"}).status_code == 403


def test_the_matrix_is_edited_by_those_who_see_every_field(client, member, span):
    url = reverse("risk_matrix")
    for user in (member("view_anomaly"), member("change_riskcell", fields=[span.asset.field])):
        client.force_login(user)
        assert client.get(url).status_code == 403
    client.force_login(member("change_riskcell"))
    cells = {box.name: box.initial for box in client.get(url).context["form"]}
    client.post(url, cells | {"5-very_high": "low"})
    assert len(cells) == 25 and [str(cell.level) for cell in RiskCell.objects.all()] == ["low"]


def test_a_threshold_is_typed_in_its_measures_unit_and_a_common_one_needs_every_field(client, member, span):
    client.force_login(member(superuser=True, units="us", fields=[span.asset.field]))
    typed = {"kind": "dent", "priority": "high", "measure": "dent_depth_m", "comparison": "at_least", "limit": "1/2"}
    assert client.post(admin_url(Threshold, "add"), typed).status_code == 200
    client.post(admin_url(Threshold, "add"), typed | {"field": span.asset.field_id})
    assert Threshold.objects.get(field=span.asset.field).limit == 0.0127
    common = Threshold.objects.filter(field=None).first()
    assert client.post(admin_url(Threshold, "change", common.pk), typed).status_code == 403


def test_a_bare_number_is_read_in_the_units_that_the_form_showed(client, member, span):
    client.force_login(member(superuser=True, units="metric"))
    typed = {
        "pipeline": span.asset_id,
        "kp_start_m": "2000 m",
        "kp_end_m": "3 km",
        "outer_diameter_m": "20",
        "_units": "us",
    }
    client.post(admin_url(Section, "add"), typed)
    assert Section.objects.get(kp_end_m=3000).outer_diameter_m == 0.508


def test_the_history_says_who_changed_what(admin_client, span):
    section = Section.objects.get()
    typed = {
        "pipeline": span.asset_id,
        "kp_start_m": "0",
        "kp_end_m": "1000",
        "outer_diameter_m": "500",
        "wall_thickness_m": "1 in",
    }
    admin_client.post(admin_url(Section, "change", section.pk), typed)
    page = admin_client.get(admin_url(Section, "history", section.pk)).text
    assert all(text in page for text in (">admin<", "Wall thickness", "20\xa0mm", "25.4\xa0mm"))


def test_the_lists_make_no_more_queries_as_they_grow(admin_client, span):
    urls = [admin_url(model, "changelist") for model in (Finding, Inspection, Anomaly, Action, Programme)]
    urls += [reverse(name) for name in ("due", "risk", "admin:index")]
    urls += [reverse(name, args=[span.asset_id]) for name in ("asset", "as_found")]
    few = query_counts(admin_client, urls)
    for pipe in (span.asset, *(line(f"M-{number}") for number in range(4))):
        inspection = survey(pipe, 30, "free_span", survey_type="diver")
        Finding.objects.bulk_create(Finding(inspection=inspection, kind="leak", kp_m=30 * step) for step in range(15))
        Programme.objects.create(asset=pipe, survey_type="diver", interval_years=1)
    recompute()
    Action.objects.bulk_create(
        Action(anomaly=each, description="x", due_on=days_ago(0)) for each in Anomaly.objects.all()
    )
    assert all(now <= before for now, before in zip(query_counts(admin_client, urls), few, strict=True))


@pytest.mark.skipif(connection.vendor != "sqlite", reason="The rows are copied with SQLite's own functions")
def test_the_lists_make_no_more_queries_with_a_hundred_thousand_findings(admin_client, span):
    queries = ({}, {"kind__exact": "free_span"}, {"q": "L-1"}, {"asset": span.asset_id}, {"o": "3"})
    urls = [admin_url(Finding, "changelist", **query) for query in queries] + [admin_url(Inspection, "changelist")]
    few = query_counts(admin_client, urls)
    same = ", ".join(f'"{each.column}"' for each in Finding._meta.concrete_fields if each.name not in ("id", "uid"))
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < 99999) "
            f"INSERT INTO assets_finding (uid, {same}) SELECT printf('%032x', n), {same} FROM assets_finding, copies"
        )
    assert Finding.objects.count() == 100_000
    assert all(now <= before for now, before in zip(query_counts(admin_client, urls), few, strict=True))


def test_the_most_pressing_open_anomaly_is_listed_first(admin_client, span):
    for title, priority, closure in (("Shut", "urgent", "Gone"), ("Now", "urgent", ""), ("Later", "low", "")):
        closed_on = days_ago(0) if closure else None
        Anomaly.objects.create(
            asset=span.asset, title=title, priority=priority, closed_on=closed_on, closure_reason=closure
        )
    listed = admin_client.get(admin_url(Anomaly, "changelist")).context["cl"].result_list
    assert [each.heading for each in listed] == ["Now", "Free span", "Later", "Shut"]


def test_the_list_names_the_subject_of_a_failure_that_has_no_place(admin_client, span):
    anomaly = Anomaly.objects.create(asset=span.asset, check_name="fatigue", priority="high")
    label = [{"code": "at_location", "values": {"location": "Top clamp"}}]
    run = Run.objects.create(asset=span.asset, check_name="fatigue", verdict="fail", as_of_on=days_ago(0), label=label)
    anomaly.events.create(kind="failure", happened_on=days_ago(0), run=run)
    assert "Top clamp" in admin_client.get(admin_url(Anomaly, "changelist")).text


def test_dating_a_survey_warns_of_what_it_clears_until_its_findings_are_entered(admin_client):
    pipe = line()
    first = survey(pipe, 300)
    for kp_m in (100, 490, 700):
        find(first, "free_span", kp_m, span_length_m=20)
    find(first, "debris", 100)
    scope = {"covered_kinds": ["free_span", "scour"], "kp_start_m": 0, "kp_end_m": 500}
    plan = saved(Inspection(asset=pipe, planned_on=days_ago(5), **scope))
    url = reverse("admin:assets_inspection_change", args=[plan.pk])

    def warnings(**boxes):
        page = admin_client.post(url, filled_form(admin_client.get(url), Inspection) | boxes, follow=True)
        assert page.redirect_chain
        return [str(each) for each in page.context["messages"] if each.level_tag == "warning"]

    assert warnings() == []
    # One span is cleared whole and one in part. The third, and the debris, were not looked at.
    (warning,) = warnings(inspected_on=days_ago(3).isoformat(), _continue="1")
    assert "none of their kind: Free span (2)." in warning
    find(Inspection.objects.get(pk=plan.pk), "free_span", 100, span_length_m=25)
    assert warnings() == []
