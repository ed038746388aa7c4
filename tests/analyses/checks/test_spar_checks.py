from datetime import date

import pytest
from django.db import connection, transaction
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from pytest import approx

from analyses.assessing import assess, load_facts
from analyses.recompute import recompute
from analyses.standing import stale_assets
from assets import transfer
from assets.models import (
    AnchorPile,
    Asset,
    Compartment,
    DesignStorm,
    Finding,
    Inspection,
    LineSegment,
    MooringLine,
    PileSoilLayer,
    Platform,
    Repair,
    Weight,
)
from integrity.reports.sheet import Sheet
from integrity.reports.words import RecordNames, label_text, reasons
from integrity.sample_fleet import sample_files

pytestmark = pytest.mark.django_db
DAY, SURVEYED_ON = date(2026, 1, 1), date(2025, 9, 1)
OURS = {"spar_draft", "spar_mooring", "spar_flooding", "spar_stability", "anchor_piles"}


@pytest.fixture(scope="module", autouse=True)
def spars(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        for path in sample_files():
            if path.parent.name in ("spars", "example_spar"):
                assert not transfer.import_file(path.stem, path).problems
        yield
        transaction.set_rollback(True)


@pytest.fixture
def spar(monkeypatch):
    """The example, with coarser headings and one compartment to a level, to be quick."""
    monkeypatch.setattr("analyses.checks.spar.mooring.HEADING_STEP_DEG", 360)
    Compartment.objects.filter(platform__code="EX-SPAR").exclude(name__in=["A1", "B1"]).delete()
    return Platform.objects.get(code="EX-SPAR")


class Runs(dict):
    """By check, or by check and subject."""

    def __init__(self, code, day=DAY, compute=True):
        (self.assessed,) = assess(load_facts([Asset.objects.get(code=str(code)).pk], day), compute, reuse=False)
        assert "check_broke" not in str([run.notes for run in self.assessed.runs])
        for run in self.assessed.runs:
            self.setdefault(run.check_name, run)
            self[run.check_name, run.subject] = run

    def checks(self, verdict):
        return {run.check_name for run in self.assessed.runs if run.verdict == verdict}


def find(spar, kind, on=SURVEYED_ON, **values):
    inspection = Inspection.objects.get_or_create(asset=spar, inspected_on=on)[0]
    finding = Finding(inspection=inspection, kind=kind, **values)
    finding.clean_fields(exclude=["asset", "origin", "origin_row"])
    finding.save()
    return finding


def codes(run):
    return [note["code"] for note in run.notes]


@pytest.mark.parametrize(("code", "tension"), [("neptune-sized", 1.07), ("coral", 1.52)])
def test_the_studies_get_every_check_and_say_what_they_are(code, tension):
    runs = Runs(code)
    assert {run.check_name for run in runs.assessed.runs if run.outputs and not run.gaps} == OURS
    mooring = runs["spar_mooring"]
    assert mooring.verdict == "fail"
    assert mooring.outputs["checks"]["tension"]["utilisation"] == approx(tension, abs=0.01)
    assert all(run.indicative for run in runs.assessed.runs)
    assert {codes(runs[name])[0] for name in OURS - {"spar_draft"}} == {"spar_only_a_study"}


def test_the_real_neptune_names_what_it_lacks():
    runs = Runs("neptune-as-built")
    assert [run.verdict for run in runs.assessed.runs] == ["not_assessable"] * 4
    assert {"z_m", "azimuth_deg", "anchor_radius_m"} <= set(runs["spar_mooring"].missing)
    assert runs["spar_flooding"].missing == ["compartments"]


def test_the_example_passes_and_its_checks_chain():
    runs = Runs("EX-SPAR")
    assert runs.assessed.verdict == "pass"
    assert runs.checks("pass") == OURS - {"spar_draft"} | {"chain_life"}
    intact, lost, hull = runs["spar_mooring", "as_found"], runs["spar_mooring", "line_lost"], runs["spar_stability"]
    assert (len(intact.outputs["sweep"]), len(lost.outputs["sweep"])) == (42, 42 * 9)
    assert intact.outputs["ballast_adjustment_kg"] == approx(0, abs=10)
    assert hull.outputs["draft_m"] == approx(intact.inputs["draft_m"]) == approx(151.5)
    assert hull.inputs["vertical_loads"][-1]["force_n"] == approx(intact.outputs["calm"]["vertical_load_n"])
    assert len(runs["spar_flooding"].cases) == 12

    pile = runs["anchor_piles"]
    assert (len(pile.cases), pile.inputs["condition"]) == (18, "damaged")
    assert pile.inputs["horizontal_load_n"] == approx(
        max(row["anchor_horizontal_n"] for row in lost.outputs["envelope"])
    )
    assert "without line" in label_text(pile.cases[0]["label"])
    worn = intact.outputs["lines"][1]
    assert runs["chain_life"].outputs["tension_n"] == approx(intact.outputs["envelope"][1]["max_tension_n"])
    assert sum(each["length_m"] for each in runs["chain_life"].outputs["segments"]) == approx(worn["length_m"])

    listed = Runs("EX-SPAR", compute=False).assessed.runs
    assert [(run.check_name, run.subject) for run in listed] == [(r.check_name, r.subject) for r in runs.assessed.runs]
    names = RecordNames(runs.assessed.runs)
    drawn = {run.check_name: len(Sheet(run, runs.assessed.facts.asset, names).pictures()) for run in runs.assessed.runs}
    assert [drawn[name] for name in ("spar_mooring", "spar_stability", "anchor_piles", "chain_life")] == [4, 2, 2, 1]


def test_a_deck_module_just_over_the_spare_load_fails_from_its_date(spar):
    hull = Runs(spar)["spar_stability"]
    place = {"z_m": hull.inputs["spare_load_z_m"], "x_m": 0, "y_m": 0, "radius_of_gyration_m": 0}
    spare_kg = hull.derived["spare_deck_load_kg"]
    module = Weight.objects.create(platform=spar, name="Module", mass_kg=0.98 * spare_kg, installed_on=DAY, **place)
    assert Runs(spar).assessed.verdict == "pass"
    module.mass_kg = 1.02 * spare_kg
    module.save()
    assert Runs(spar)["spar_stability"].derived["spare_deck_load_kg"] == 0
    assert Runs(spar).assessed.verdict == "fail"
    before = Runs(spar, date(2025, 12, 1)).assessed
    assert (before.verdict, before.valid_until_on) == ("pass", date(2025, 12, 31))


def test_chain_corrosion_first_shortens_the_life_and_then_fails_the_tension(spar):
    wear = find(spar, "chain_wear", location="Line 5", corrosion_loss_m=0.016)
    runs = Runs(spar)
    assert runs.checks("fail") == {"chain_life"}
    life = runs["chain_life", "segment 5.3"]
    assert ("chain_life", "segment 5.1") in runs
    # The diameter that the storm needs, reached at the rate of 16 mm since installation.
    needed_m = 0.125 * (life.outputs["tension_n"] / (0.5 * 2.74e7 * 0.125**2 * 34)) ** 0.5
    days = (0.125 - 0.016 - needed_m) / 0.016 * (SURVEYED_ON - spar.installed_on).days
    assert (life.end_of_life_on - SURVEYED_ON).days == approx(days, abs=1)
    assert life.utilisation == approx(30 * 365.25 / (life.end_of_life_on - spar.installed_on).days, rel=1e-3)
    assert (life.unmet, codes(life)[0]) == (["life"], "spar_wears_out")

    wear.corrosion_loss_m = 0.035
    wear.save()
    assert Runs(spar).checks("fail") == {"chain_life", "spar_mooring"}
    Repair.objects.create(asset=spar, kind="replacement", repaired_on=date(2025, 10, 1), finding=wear)
    assert Runs(spar).assessed.verdict == "pass"


def test_a_flooded_compartment_leaves_no_margin_for_another(spar):
    find(spar, "flooded_compartment", location="a1")
    runs = Runs(spar)
    assert (runs.assessed.verdict, runs.checks("fail")) == ("fail", {"spar_flooding"})
    hull = runs["spar_stability"]
    assert hull.outputs["draft_m"] == approx(151.5 + 0.95 * 135 * 26 / 563, abs=0.1)
    assert (hull.inputs["wind_speed_m_s"], hull.inputs["wave_height_m"]) == (25.8, 9)
    assert "Found flooded: A1" in reasons(hull)[0]
    find(spar, "flooded_compartment", location="B1")
    assert Runs(spar)["spar_stability"].verdict == "fail"


def test_a_hull_found_flooded_has_no_deck_load_to_spare(spar):
    assert "can still be added" in reasons(Runs(spar)["spar_stability"])[0]
    spar.compartments.update(plan_area_m2=5)
    find(spar, "flooded_compartment", location="A1")
    runs = Runs(spar)
    assert runs.assessed.verdict == "pass"
    assert [runs[name].derived["spare_deck_load_kg"] for name in ("spar_stability", "spar_flooding")] == [0, 0]


def test_a_lost_line_and_a_changed_tension_reach_the_mooring_and_the_piles(spar):
    find(spar, "lost_line", location="L3")
    find(spar, "line_tension", date(2025, 8, 1), location="1", pretension_n=3e6)
    find(spar, "line_tension", location="1", pretension_n=2.5e6)
    runs = Runs(spar)
    mooring = runs["spar_mooring", "as_found"]
    assert (mooring.inputs["broken_lines"], mooring.intermediates["limit_ratio"]) == ([2], 0.7)
    assert mooring.outputs["lines"][0]["pretension_n"] == approx(2.5e6)
    assert len(runs["spar_mooring", "line_lost"].outputs["governing"]["broken_lines"]) == 2
    assert len(runs["anchor_piles"].cases) == 16
    assert "findings" not in runs


def test_the_thickest_growth_counts_and_roughens_the_hull(spar):
    find(spar, "marine_growth", z_m=140, length_m=50, thickness_m=0.1)
    find(spar, "marine_growth", location="4", thickness_m=0.05)
    inputs = Runs(spar)["spar_mooring"].inputs
    assert [tuple(band.values()) for band in inputs["marine_growth"]] == [(111, 140, 0.04), (140, 170, 0.1)]
    assert inputs["drag_coefficient"] == 1.2
    assert inputs["lines"][3]["segments"][2]["marine_growth_thickness_m"] == 0.05


@pytest.mark.parametrize(
    ("readings", "draft_m", "deck_z_m", "listed_in", "z_m"),
    [
        ({"air_gap": 21}, 153, 174, "masses", 174),
        ({"draft": 150}, 150, 174, "removed_masses", 0),
        ({"draft": 153, "air_gap": 20}, 153, 173, "masses", 174),
    ],
)
def test_a_survey_sets_the_draft_with_a_mass_on_the_safe_side(spar, readings, draft_m, deck_z_m, listed_in, z_m):
    for kind, value in readings.items():
        find(spar, kind, **{f"{kind}_m": value})
    hull = Runs(spar)["spar_stability"]
    assert (hull.outputs["draft_m"], hull.inputs["deck_z_m"]) == approx((draft_m, deck_z_m))
    assert hull.inputs[listed_in][-1]["z_m"] == z_m


def test_weight_that_left_after_the_survey_raises_the_hull(spar):
    find(spar, "weight_change", z_m=184, mass_kg=-580_000, x_m=5, y_m=0)
    hull = Runs(spar)["spar_stability"]
    assert hull.outputs["draft_m"] == approx(150.5, abs=0.02)
    assert hull.intermediates["gravity_x_m"] < 0


def test_weights_that_fall_short_of_the_design_draft_pass_nothing_until_a_survey(spar):
    Finding.objects.filter(kind="draft").delete()
    assert Runs(spar).assessed.verdict == "pass"
    spar.weights.filter(z_m__gt=174).update(mass_kg=F("mass_kg") * 0.8)
    runs = Runs(spar)
    assert (runs.checks("pass"), "spar_lighter_than_designed" in codes(runs["spar_draft"])) == (set(), True)
    find(spar, "draft", draft_m=148)
    assert Runs(spar)["spar_stability"].verdict == "pass"


def test_a_hull_that_sinks_fails_and_nothing_after_it_passes(spar):
    Weight.objects.create(platform=spar, name="Too much", mass_kg=2e7, z_m=100, installed_on=DAY)
    runs = Runs(spar)
    assert (runs.checks("pass"), codes(runs["spar_stability"])[0]) == (set(), "spar_sinks")


@pytest.mark.parametrize(
    ("model", "change", "missing"),
    [
        (DesignStorm, {"current_profile": None}, "current_profile"),
        (LineSegment, {"grade": ""}, "breaking_load_n"),
        (MooringLine, {"pretension_n": None}, "pretension_n"),
        (Weight, {"x_m": None}, "x_m"),
    ],
)
def test_a_gap_early_in_the_chain_keeps_all_that_follows_from_passing(spar, model, change, missing):
    model.objects.update(**change)
    runs = Runs(spar)
    assert runs.checks("pass") == set()
    assert all(missing in runs[name].missing for name in ("spar_mooring", "spar_stability", "anchor_piles"))


def test_a_mooring_outside_validity_holds_back_what_builds_on_it(spar):
    DesignStorm.objects.update(peak_enhancement=8)
    runs = Runs(spar)
    assert runs.checks("pass") == set()
    assert runs["anchor_piles"].verdict == "outside_validity"


@pytest.mark.parametrize(
    ("kind", "location"),
    [("chain_wear", "2.9"), ("lost_line", ""), ("flooded_compartment", "Z"), ("marine_growth", "Line 3, top chain")],
)
def test_a_finding_that_cannot_be_placed_is_not_passed_over(spar, kind, location):
    find(spar, kind, location=location)
    runs = Runs(spar)
    assert (runs.checks("pass"), runs["findings"].verdict) == (set(), "not_assessable")
    assert "spar_stray_finding" in codes(runs["spar_mooring"])


def test_impossible_records_are_refused_by_name(spar):
    Compartment.objects.filter(name="A1").update(plan_area_m2=900)
    assert "spar_compartment_too_large" in codes(Runs(spar)["spar_flooding"])
    MooringLine.objects.filter(platform=spar, number=4).update(pretension_n=1000)
    runs = Runs(spar)
    assert "spar_pretension_out_of_reach" in codes(runs["spar_draft_survey"])
    assert runs.checks("pass") == set()


def test_limits_on_record_replace_the_defaults(spar):
    Platform.objects.update(damaged_tension_limit_ratio=0.3, damaged_heel_deg=1, limits_source="Design basis")
    AnchorPile.objects.update(damaged_axial_safety_factor=10)
    runs = Runs(spar)
    assert runs.checks("fail") >= {"spar_mooring", "spar_flooding", "anchor_piles"}
    assert runs["spar_mooring", "as_found"].verdict == "pass"
    assert "Design basis" in str(runs["spar_flooding"].origins["allowable_heel_deg"])


def test_with_no_lines_on_record_the_recorded_pull_serves_stability():
    MooringLine.objects.filter(platform__code="coral").delete()
    assert "mooring_vertical_load_n" in Runs("coral")["spar_stability"].missing
    Platform.objects.update(mooring_vertical_load_n=2.5e7, fairlead_z_m=83)
    runs = Runs("coral")
    assert (runs["spar_stability"].verdict, runs["spar_mooring"].missing) == ("pass", ["mooring_lines"])
    Weight.objects.filter(z_m__gt=216).update(mass_kg=F("mass_kg") / 2)
    runs = Runs("coral")
    assert all("spar_lighter_than_designed" in codes(runs[name]) for name in ("spar_stability", "spar_flooding"))
    assert runs.checks("pass") == set()


def test_a_change_of_soil_recomputes_only_the_piles(spar):
    only = Asset.objects.filter(pk=spar.pk)
    recompute(only)
    PileSoilLayer.objects.update(strain_50=0.015)
    assert stale_assets(only).exists()
    assert recompute(only).computed == 1


def test_many_spars_load_in_as_many_queries_as_one():
    counts = []
    for spars in (Platform.objects.filter(code="EX-SPAR"), Platform.objects.all()):
        keys = list(spars.values_list("pk", flat=True))
        with CaptureQueriesContext(connection) as queries:
            assess(load_facts(keys, DAY), compute=False)
        counts.append(len(queries))
    assert counts[0] == counts[1]
