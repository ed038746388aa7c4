import hashlib
import io
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from lxml import html
from PIL import Image
from pypdf import PdfReader

from analyses.models import Action, Anomaly, Letterhead, Report, ReportFile, ReportSchedule, Run
from analyses.models.run import Frozen
from analyses.periods import DAY, Period
from analyses.recompute import recompute
from assets.models import Field, Section
from integrity.commands import Refused
from integrity.reports import issuing
from integrity.reports.schedules import run_schedules
from tests.builders import days_ago, find, line, survey
from tests.report_files import book_of, made, pages_of, rows_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def pipe():
    return line(field=Field.objects.create(name="North"))


def drafted(**terms):
    issuing.prepare(report := issuing.start(Report(**terms)), name="Preparer")
    return report


def issued(**terms):
    issuing.check(report := drafted(**terms), name="Checker")
    issuing.issue(report, name="Approver")
    return report


def files(report):
    return {file.file_format: issuing.read(file) for file in report.files.all()}


def test_an_issued_report_keeps_its_files_and_runs_and_the_next_says_what_changed(pipe):
    first = issued(ends_on=days_ago(30))
    before, kept = files(first), set(first.runs.all())
    cover = pages_of(before["pdf"])[0]
    assert all(
        each in cover for each in (first.number, "Prepared by Preparer", "Checked by Checker", "Approved by Approver")
    )
    assert "Draft" not in cover and first.files.first().sha256 == hashlib.sha256(before["pdf"]).hexdigest()
    assert {row["Run number"] for row in rows_of(book_of(before["xlsx"]), "Verdicts")} == {run.pk for run in kept}
    assert kept == set(Run.objects.filter(as_of_on=days_ago(30), result=None))

    find(survey(pipe, 40), "crack", 5)
    recompute()
    (change,) = rows_of(book_of(made("xlsx")), "Changes")
    assert (change["Subject"], change["Before"], change["Now"]) == ("Crack", "New check", "Not assessable")
    for attempt in (
        first.save,
        first.delete,
        lambda: Report.objects.update(number="X"),
        ReportFile.objects.all().delete,
    ):
        with pytest.raises(Frozen):
            attempt()
    for step in (issuing.prepare, issuing.check, issuing.issue, issuing.discard):
        with pytest.raises(Refused, match="has been issued"):
            step(first)

    issuing.prepare(second := issuing.revise(first, "A late survey"), name="Preparer")
    assert (second.number, second.revision) == (first.number, 1) and "A late survey" in pages_of(files(second)["pdf"])[
        0
    ]
    assert "Crack" in [row["Subject"] for row in rows_of(book_of(files(second)["xlsx"]), "Verdicts")]
    assert files(first) == before and set(first.runs.all()) == kept
    with pytest.raises(Refused, match="later revision"):
        issuing.revise(first, "Again")
    Path(first.files.first().file.path).write_bytes(b"edited")
    with pytest.raises(Refused, match="checksum"):
        files(first)


def test_issuing_recomputes_what_is_stale_or_is_refused(pipe, member, quickly):
    issuing.check(report := drafted(), name="Checker")
    Section.objects.get().save()
    with pytest.raises(Refused, match="stale"):
        issuing.issue(report, member("issue_report"))
    issuing.issue(report, approver := member("issue_report", "add_run"))
    assert (Report.objects.get().state, Report.objects.get().issued_by) == ("issued", approver)


def test_a_change_after_the_check_sends_the_report_back_to_draft(pipe, quickly):
    with pytest.raises(Refused, match="is a draft"):
        issuing.issue(report := drafted(), name="Approver")
    issuing.check(report, name="Checker")
    Section.objects.update(wall_thickness_m=0.01)
    with pytest.raises(Refused, match="records have changed"):
        issuing.issue(report, name="Approver")
    assert list(Report.objects.values_list("state", "checked_name", "runs")) == [("draft", "", None)]


def test_a_step_that_fails_or_is_overtaken_leaves_the_report_as_it_was(pipe, quickly, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    report = drafted()
    issuing.prepare(Report.objects.get(), name="Another")
    stored = set(tmp_path.glob("reports/*"))
    with pytest.raises(Refused, match="Someone else"):
        issuing.check(report, name="Checker")
    assert Report.objects.get().state == "draft" and set(tmp_path.glob("reports/*")) == stored


def test_each_step_needs_its_own_permission_and_the_reports_field(pipe, member, quickly):
    report = issuing.start(Report(field=pipe.field))
    names = {"add_report", "check_report", "issue_report", "delete_report"}
    for step, name in (
        (issuing.prepare, "add_report"),
        (issuing.check, "check_report"),
        (issuing.issue, "issue_report"),
    ):
        for user in (member(*names - {name}), member(name, fields=[])):
            with pytest.raises(PermissionDenied):
                step(report, user)
        step(report, member(name, "add_run", fields=[pipe.field]))
    assert len({report.prepared_by, report.checked_by, report.issued_by} - {None}) == 3
    with pytest.raises(PermissionDenied):
        issuing.start(Report(), member("add_report", fields=[pipe.field]))
    assert Report.objects.count() == 1


def test_from_draft_to_issue_and_revision_on_the_pages(pipe, client, member, do_jobs, quickly):
    def press(text):
        (form,) = html.fromstring(client.get(url).text).xpath(f"//form[button='{text}']")
        return form.get("action")

    def done(response):
        do_jobs()
        return client.get(response.url, follow=True)

    asked = {"language": "en", "units": "us", "action": "draft", "period": str(days_ago(400).year)}
    client.force_login(member("view_run"))
    assert client.post(reverse("report"), asked).status_code == 403
    client.force_login(user := member(superuser=True, fields=[pipe.field]))
    assert "Choose one of your fields" in client.post(reverse("report"), asked).text
    assert "not both" in client.post(reverse("report"), asked | {"ends_on": "2020-01-01"}).text
    url = done(client.post(reverse("report"), asked | {"asset": pipe.code})).request["PATH_INFO"]

    read_before = press("Sign as checked")
    done(client.post(url, {"commentary": "New words"}))
    assert "Someone else" in done(client.post(read_before)).text
    done(client.post(press("Sign as checked")))
    issue = press("Approve and issue")
    for other, status in ((member(), 403), (member("view_report", fields=[]), 404), (member("view_report"), 200)):
        client.force_login(other)
        assert [client.get(each).status_code for each in (url, f"{url}file.pdf")] == [status] * 2
        assert {client.post(each).status_code for each in (issue, url, f"{url}discard/")} <= {403, 404}
    client.force_login(user)
    assert "Issued" in done(client.post(issue)).text and client.get(f"{url}file.xlsx").getvalue() == b"xlsx"
    report = Report.objects.get()
    listed = client.get(reverse("admin:analyses_run_changelist"), {"reports": report.pk}).context["cl"].result_count
    assert listed == report.runs.count() > 0 and report.commentary == "New words"

    url = done(client.post(url, {"reason": "Typo"})).request["PATH_INFO"]
    client.post(f"{url}discard/")
    assert list(Report.objects.all()) == [report]


def test_the_second_of_two_people_at_a_draft_is_told_and_keeps_their_words(client, member, do_jobs, quickly):
    def form_of(response):
        return dict(html.fromstring(response.text).xpath("//form[.//textarea]")[0].form_values())

    url = reverse("numbered_report", args=[drafted().pk])
    client.force_login(member(superuser=True))
    opened = form_of(client.get(url))
    client.post(url, opened | {"commentary": "First words"})
    overtaken = client.post(url, opened | {"commentary": "While the first was waiting"})
    do_jobs()
    assert "Someone else" in client.get(overtaken.url).text
    told = client.post(url, opened | {"commentary": "Second words"})
    assert "nothing was saved" in told.text and "First words" in told.text
    client.post(url, form_of(told))
    do_jobs()
    assert Report.objects.get().commentary == "Second words"

    opened = form_of(client.get(url))
    issuing.check(Report.objects.get(), name="Checker")
    assert "nothing was saved" in client.post(url, opened).text


def test_a_reports_page_offers_approval_only_to_another_and_lies_under_reports(client, member, quickly, settings):
    settings.INTEGRITY_SINGLE_USER = False
    issuing.prepare(report := issuing.start(Report(commentary="All is well")), author := member(superuser=True))
    issuing.check(report, author)
    for user, offered in ((author, False), (member("view_report", "issue_report"), True)):
        client.force_login(user)
        page = client.get(reverse("numbered_report", args=[report.pk]))
        assert ("Approve and issue" in page.text, "Nobody approves" in page.text) == (offered, not offered)
        assert "All is well" in page.text
    client.force_login(author)
    for url, title in (
        (page.request["PATH_INFO"], "Reports"),
        (reverse("letterhead"), "Letterhead"),
        (reverse("admin:index"), "Dashboard"),
    ):
        groups = client.get(url).context["sidebar_navigation"]
        assert [item["title"] for group in groups for item in group["items"] if item["active"]] == [title]


def test_the_letterhead_reaches_the_cover_and_takes_only_pictures(client, member):
    Image.new("RGB", (2000, 500), "navy").save(logo := io.BytesIO(), "jpeg")
    url, values = reverse("letterhead"), {"operator": "Golfo & <Mar>", "prefix": "GM"}
    for user in (member(), member("change_letterhead", fields=[])):
        client.force_login(user)
        assert client.post(url, values).status_code == 403
    client.force_login(member("change_letterhead"))
    assert "Expected a PNG" in client.post(url, values | {"logo": SimpleUploadedFile("l.png", b"<svg/>")}).text
    assert "only letters" in client.post(url, values | {"prefix": "../x"}).text and not Letterhead.objects.exists()
    client.post(url, values | {"logo": SimpleUploadedFile("l.jpg", logo.getvalue())})
    cover = PdfReader(io.BytesIO(made("pdf"))).pages[0]
    assert "Golfo & <Mar>" in cover.extract_text() and cover.images[0].image.size == (900, 225)
    assert [issuing.start(Report()).number[-4:] for _count in range(2)] == ["-001", "-002"]


@pytest.fixture
def monthly(pipe):
    """Two whole months have gone by since it began."""
    last = Period.around(timezone.localdate().replace(day=1) - DAY, "month")
    return ReportSchedule.objects.create(
        name="Monthly", every="month", starts_on=last.starts_on - DAY, recipients="a@example.org"
    )


def test_a_schedule_makes_each_missed_draft_once_and_mails_it_with_what_is_overdue(pipe, monthly, mailoutbox, quickly):
    anomaly = Anomaly.objects.create(asset=pipe, title="Span", priority="low")
    Action.objects.create(anomaly=anomaly, description="Place bags", due_on=days_ago(3))
    first, second = run_schedules().drafted
    assert first.period.following == second.period and second.ends_on + DAY == timezone.localdate().replace(day=1)
    assert [len(mail.attachments) for mail in mailoutbox] == [2, 2] and mailoutbox[0].to == ["a@example.org"]
    assert f"{days_ago(3)}  L-1  Place bags" in mailoutbox[0].body and first.number in mailoutbox[0].subject
    issuing.discard(second)
    assert run_schedules().drafted == [] and len(mailoutbox) == 2 and Report.objects.count() == 1


def test_a_schedule_waits_its_days_and_tries_a_failed_mail_again(monthly, mailoutbox, quickly, monkeypatch):
    ReportSchedule.objects.update(wait_days=timezone.localdate().day, paused=True)
    assert run_schedules().drafted == []
    ReportSchedule.objects.update(paused=False)

    def refuse(*arguments):
        raise ConnectionRefusedError("No server")

    with monkeypatch.context() as patch:
        patch.setattr("django.core.mail.backends.locmem.EmailBackend.send_messages", refuse)
        outcome = run_schedules()
    assert len(outcome.drafted) == 1 and "No server" in outcome.problems[0]
    assert (run_schedules().drafted, len(mailoutbox)) == ([], 1)


def test_a_schedule_whose_asset_has_left_its_field_stops_alone(pipe, monthly, mailoutbox, quickly):
    south = Field.objects.create(name="South")
    ReportSchedule.objects.create(name="A line", every="month", starts_on=monthly.starts_on, asset=pipe, field=south)
    outcome = run_schedules()
    assert [each.asset for each in outcome.drafted] == [None, None]
    assert outcome.problems == ["A line: The asset belongs to another field. Leave this empty."]


def test_a_schedule_runs_from_its_page_for_those_who_may(monthly, client, member, do_jobs, quickly):
    url, names = reverse("run_schedule", args=[monthly.pk]), ("add_report", "view_reportschedule")
    for user, status in ((member(names[1]), 403), (member(*names, fields=[]), 404), (member(*names), 302)):
        client.force_login(user)
        assert client.post(url).status_code == status
    do_jobs()
    assert Report.objects.count() == 2
