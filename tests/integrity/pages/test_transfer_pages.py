import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.translation import gettext, override
from openpyxl import load_workbook
from playwright.sync_api import expect

from assets.models import Field, Finding, Pipeline, SavedMapping, Section
from assets.transfer import import_file
from tests.assets.transfer.sheets import stored, write_workbook

EDITOR = [f"{verb}_pipeline" for verb in ("view", "add", "change")]


def test_a_spanish_workbook_is_mapped_committed_and_undone(browse, member, tmp_path):
    line = Pipeline.objects.create(code="001")
    Section.objects.create(pipeline=line, kp_start_m=0, kp_end_m=1250, wall_thickness_m=0.02)
    rows = [
        ["Relación de tramos"],
        [],
        ["Ducto", "Cadenamiento inicial", "Cadenamiento final", "Diámetro (pulg)", "Calibre"],
        ["001", "0+000", "1+250", "8 5/8", "12,7"],
        ["001", "1+250", "3+000", 20, 15.9],
    ]
    write_workbook(path := tmp_path / "tramos.xlsx", {"Portada": [["Revisión 3"]], "Datos": rows})
    tab = browse(member(superuser=True, language="es"), "/admin/import/")

    def press(english, role="button"):
        with override("es"):
            tab.get_by_role(role, name=gettext(english), exact=True).last.click()

    tab.select_option("#id_kind", "sections")
    tab.set_input_files("#id_file", path)
    press("Preview")
    expect(tab.locator("#id_header_row")).to_have_value("3")
    expect(tab.locator(".oi-unused td").first).to_have_text("Calibre")

    tab.select_option("#id_target_4", "wall_thickness_m")
    press("Preview again")
    expect(tab.get_by_text("“Unidad”: mm")).to_be_visible()
    tab.fill("#id_unit_4", "mm")
    tab.fill("#id_save_as", "Contratista")
    press("Preview again")
    expect(tab.get_by_role("row", name="20 mm 12,7 mm")).to_be_visible()
    assert stored(Section, "wall_thickness_m") == [(0.02,)]

    press("Import")
    press("Continue", "link")
    columns = ("kp_end_m", "outer_diameter_m", "wall_thickness_m")
    assert stored(Section, *columns) == [(1250, 0.219075, 0.0127), (3000, 0.508, 0.0159)]
    assert SavedMapping.objects.get(name="Contratista").mapping == {"columns": {"Calibre": "wall_thickness (mm)"}}

    press("Undo…", "link")
    press("Undo the import")
    press("Continue", "link")
    assert stored(Section, *columns) == [(1250, None, 0.02)]


@pytest.fixture
def post(client, do_jobs):
    """Submits a form, and gives the page at which its job ends."""

    def send(url, **data):
        response = client.post(url, data)
        if response.status_code == 302:
            do_jobs()
            response = client.get(response.url, follow=True)
        return response

    return send


def upload(post, text, **more):
    return post(reverse("import"), kind="pipelines", file=SimpleUploadedFile("lines.csv", text.encode()), **more)


def submit(post, preview, **changes):
    boxes = {box.name: box.value() for box in preview.context["form"] if box.value() is not None}
    return post(preview.request["PATH_INFO"], **{**boxes, "action": "commit", **changes})


def downloaded(client, page):
    return load_workbook(io.BytesIO(client.get(page.request["PATH_INFO"] + "file/").getvalue()))


def test_bad_rows_are_skipped_only_on_request_and_come_back(client, member, post):
    client.force_login(member(*EDITOR))
    preview = upload(post, "code,length_m\nA,100\nB,<b>long</b>\n")
    assert "&lt;b&gt;long" in preview.text and "<b>long" not in preview.text
    assert "choose to skip" in submit(post, preview).text and not Pipeline.objects.exists()
    done = submit(post, preview, skip_bad_rows="on")
    assert stored(Pipeline, "code") == [("A",)]
    assert list(downloaded(client, done).active.values)[1][1:] == (3, "B", "<b>long</b>")


def test_a_changed_mapping_is_previewed_before_it_is_committed(client, member, post):
    client.force_login(member(*EDITOR))
    preview = upload(post, "code;length_m\nA;1.250\n")
    assert "“Decimal mark”" in preview.text and "--decimal-mark" not in preview.text
    preview = submit(post, preview, decimal_mark=",", save_as="Dots")
    assert not Pipeline.objects.exists()
    submit(post, preview)
    submit(post, upload(post, "code;length_m\nB;2.500\n", saved=SavedMapping.objects.get().pk))
    assert stored(Pipeline, "length_m") == [(1250,), (2500,)]


def test_a_saved_mapping_is_committed_as_it_was_previewed(client, member, post):
    client.force_login(member(superuser=True))
    Pipeline.objects.create(code="A")
    columns = {"what": "feature_type", "from": "angle (h.mm)", "to": "angle (h.mm)"}
    saved = SavedMapping.objects.create(kind="findings", name="x", mapping={"format": "tally", "columns": columns})
    file = SimpleUploadedFile("run.csv", b"Date,kp_m,What,From,To\n2020-01-01,5,Dent,2.30,3.30\n")
    submit(post, post(reverse("import"), kind="findings", file=file, asset="A", saved=saved.pk))
    assert stored(Finding, "kind", "angle_deg") == [("dent", 90)]


def test_templates_and_exports_download(client, member, post):
    client.force_login(member(*EDITOR, units="us"))
    Pipeline.objects.create(code="A", length_m=304.8)
    template = post(reverse("import"), kind="pipelines", action="template")
    assert "length (ft)" in next(load_workbook(io.BytesIO(template.getvalue())).active.values)
    page = post(reverse("export"), kind="all", ending=".xlsx", units="us")
    (sheet,) = downloaded(client, page)
    assert dict(zip(*sheet.values, strict=True))["length (ft)"] == 1000


def test_each_page_asks_for_its_permission(client, member, post, tmp_path):
    (path := tmp_path / "lines.csv").write_text("code\nA\n")
    key = import_file("pipelines", path).origin.pk
    client.force_login(member(*EDITOR))
    others_preview = upload(post, "code\nB\n").request["PATH_INFO"]
    urls = [reverse("import"), reverse("export"), reverse("imported", args=[key]), reverse("undo_import", args=[key])]
    for user, statuses in (
        (member(), [403, 403, 404, 404]),
        (member("view_pipeline"), [403, 200, 200, 403]),
        (member(*EDITOR), [200, 200, 200, 403]),
        (member(*EDITOR, "delete_pipeline", fields=[Field.objects.create(name="F")]), [200, 200, 404, 404]),
        (member(*EDITOR, "delete_pipeline"), [200, 200, 200, 200]),
    ):
        client.force_login(user)
        assert [client.get(url).status_code for url in (*urls, others_preview)] == [*statuses, 404]
