"""From a survey that is due to a closed anomaly, in Chromium and in Spanish."""

from playwright.sync_api import expect

from analyses.models import Anomaly
from analyses.recompute import recompute
from assets.models import Finding, Inspection
from tests.builders import days_ago


def test_a_planned_survey_finds_a_span_that_fails_and_is_repaired_and_closed(browse, study, member):
    study("example_tracking")
    for model in (Anomaly, Finding, Inspection):
        model.objects.all().delete()
    recompute()
    tab = browse(member(superuser=True, language="es"))
    verdict = tab.locator(".oi-owner .oi-badge")

    def save():
        tab.locator("[name=_save]").click()

    def recompute_to(expected):
        expect(verdict).to_have_attribute("data-verdict", "stale")
        tab.get_by_role("button", name="Recalcular").click()
        tab.get_by_role("link", name="Continuar").click()
        expect(verdict).to_have_attribute("data-verdict", expected)

    def open_the_anomaly():
        tab.locator(".oi-tabs").get_by_role("link", name="Anomalías").click()
        tab.get_by_role("link", name="Claro libre").click()

    tab.get_by_role("link", name="Inspecciones pendientes").first.click()
    tab.get_by_role("row", name="ROV").get_by_role("link", name="Programar").click()
    tab.check("[name=covered_kinds][value=free_span]")
    save()
    with tab.expect_download() as pack:
        tab.get_by_role("link", name="Paquete de trabajo").click()
    assert pack.value.path().read_bytes().startswith(b"%PDF")

    tab.fill("#id_inspected_on", days_ago(3).isoformat())
    save()
    tab.get_by_role("link", name="Añadir un hallazgo").click()
    tab.select_option("#id_kind", label="Claro libre")
    expect(tab.locator("#id_gap_m")).to_be_visible()
    for other in ("defect_depth_m", "on_weld", "potential_v"):
        expect(tab.locator(f"#id_{other}")).to_be_hidden()
    tab.fill("#id_kp_m", "1243")
    tab.fill("#id_span_length_m", "41,5")
    tab.fill("#id_gap_m", "60 cm")
    save()
    assert Finding.objects.values_list("span_length_m", "gap_m").get() == (41.5, 0.6)
    recompute_to("fail")

    open_the_anomaly()
    expect(tab.get_by_text("Prioridad alta")).to_be_visible()
    tab.get_by_role("link", name="Registrar una reparación").click()
    tab.select_option("#id_kind", "support")
    tab.fill("#id_repaired_on", days_ago(1).isoformat())
    save()
    recompute_to("pass")

    open_the_anomaly()
    expect(tab.get_by_text("Abierta, condición resuelta")).to_be_visible()
    tab.get_by_role("link", name="Cerrar…").click()
    tab.fill("#id_reason", "Claro apoyado con sacos")
    tab.get_by_role("button", name="Cerrar la anomalía").click()
    expect(tab.get_by_role("button", name="Reabrir")).to_be_visible()
    history = Anomaly.objects.get().events.values_list("kind", flat=True)
    assert list(history) == ["finding", "failure", "cleared", "closed"]
