"""The whole loop as a user meets it: the real commands, a real server and worker, and Chromium."""

import json
import os
import signal

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.installation import Installation

LOAD = """
from assets.transfer import import_file
from integrity.sample_fleet import sample_files
for path in sample_files():
    if path.parent.name == "campeche_lines":
        import_file(path.stem, path)
"""


@pytest.fixture
def integrity():
    with Installation(postgresql="DATABASE_URL" in os.environ, rq="REDIS_URL" in os.environ) as site:
        yield site.start


@pytest.fixture
def server(integrity):
    assert integrity("shell", "-c", LOAD).wait() == 0
    assert integrity("recompute").wait() == 0
    with integrity("serve", "--port", "0") as process:
        try:
            yield process, *(process.stdout.readline().split(": ")[1].strip() for _line in range(3))
        finally:
            process.kill()


def test_thicker_concrete_takes_the_ring_from_fail_through_stale_to_pass(integrity, server, tab, tmp_path):
    process, address, user, password = server

    def status():
        return json.loads(integrity("status", "--json").communicate()[0])

    def ring(rows):
        return [row for row in rows if row["asset"] == "RING-36" and row["method"] == "stability_spectral"]

    before = status()
    failed = [row for row in ring(before) if row["verdict"] == "fail"]
    assert len(failed) >= 2 and address.startswith("http://127.0.0.1:")

    tab.goto(address)
    tab.fill("#id_username", user)
    tab.fill("#id_password", password)
    tab.keyboard.press("Enter")
    tab.get_by_role("link", name="Language · Idioma").click()
    tab.select_option("#id_units", "us")
    tab.get_by_role("button", name="Save").click()
    tab.get_by_role("link", name="Pipelines", exact=False).last.click()
    tab.get_by_role("link", name="RING-36").click()
    verdict = tab.locator(".oi-owner .oi-badge")
    expect(verdict).to_have_attribute("data-verdict", "fail")

    tab.locator(".oi-tabs").get_by_role("link", name="Sections").click()
    for name in ("2 (KP", "3 (KP"):
        tab.get_by_role("link", name=name).click()
        expect(tab.locator("#id_concrete_thickness_m")).to_have_value("2 in")
        tab.fill("#id_concrete_thickness_m", "7")
        tab.locator("[name=_save]").click()
        expect(verdict).to_have_attribute("data-verdict", "stale")
    expect(tab.locator(".oi-owner")).to_contain_text("was: fail")

    tab.get_by_role("button", name="Recompute").click()
    tab.get_by_role("link", name="Continue").click()
    stability = tab.get_by_role("row").filter(has=tab.get_by_role("link", name="On-bottom stability", exact=True))
    assert set(stability.locator(".oi-badge").evaluate_all("all => all.map(one => one.dataset.verdict)")) == {"pass"}
    stability.first.get_by_role("link").first.click()
    expect(tab.get_by_role("row", name="Concrete thickness 7 in Section")).to_be_visible()

    files = {}
    for button in ("Make the PDF", "Make the workbook"):
        tab.goto(f"{address}admin/report/?asset=RING-36")
        tab.get_by_role("button", name=button).click()
        with tab.expect_download() as download:
            tab.get_by_role("link", name="Download integrity").click()
        download.value.save_as(path := tmp_path / download.value.suggested_filename)
        files[path.suffix] = path
    words = (word for page in PdfReader(files[".pdf"]).pages for word in page.extract_text().split())
    assert "Concrete thickness 7 in" in " ".join(words)
    rows = [row for row in load_workbook(files[".xlsx"])["Verdicts"].values if row[1] == "On-bottom stability"]
    after = status()
    assert sorted(row[4] for row in rows) == pytest.approx(sorted(row["utilisation"] for row in ring(after)))

    assert [row for row in after if row["asset"] != "RING-36"] == [row for row in before if row["asset"] != "RING-36"]
    tab.goto(f"{address}admin/analyses/run/{failed[0]['run']}/change/")
    expect(tab.get_by_text("This is an earlier run.")).to_be_visible()
    expect(tab.get_by_role("row", name="Concrete thickness 2 in Section")).to_be_visible()

    # The worker holds the server's output open, so that output ends only once both have.
    process.send_signal(signal.SIGKILL)
    assert process.communicate(timeout=60)[0] == ""
