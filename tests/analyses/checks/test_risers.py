"""Risers from their records. Expected damage is a rate from a separate run of a method, times the years it lasted."""

import math
from datetime import date, timedelta

import pytest
from django.db import transaction
from django.urls import reverse
from pytest import approx

from analyses.assessing import assess, load_facts
from analyses.methods import calculate
from analyses.methods.fatigue import riser_fatigue
from analyses.models import Run
from analyses.recompute import recompute
from analyses.standing import stale_assets
from analyses.tracking.due import due_inspections
from assets import transfer
from assets.models import (
    Asset,
    Clamp,
    DesignStorm,
    Finding,
    Inspection,
    Platform,
    Repair,
    Riser,
    RiserStorm,
    StressRange,
    StressSample,
    TransferPoint,
)
from integrity.documents import blocks as b
from integrity.reports.sheet import Sheet
from integrity.reports.words import RecordNames, label_text, reasons, worded
from integrity.sample_fleet import sample_files
from tests.builders import saved

pytestmark = pytest.mark.django_db
INSTALLED_ON = date(2008, 6, 1)
# The worst place as built, at −26 m.
FOOT = "guide_5"
WELD = ("sn_curve", "scf", "wall_thickness_m")
STORM = {"significant_wave_height_m": 6, "peak_period_s": 11, "duration_s": 21600}


def at(age_years):
    """A multiple of four years is a whole number of days."""
    return INSTALLED_ON + timedelta(days=age_years * 365.25)


@pytest.fixture(scope="module", autouse=True)
def risers(django_db_setup, django_db_blocker):
    """The example has no history here, and its frame is already solved."""
    history = ("inspections", "findings", "repairs", "riser_storms")
    with django_db_blocker.unblock(), transaction.atomic():
        for path in sample_files():
            if path.parent.name in ("campeche_risers", "example_riser") and path.stem not in history:
                assert not transfer.import_file(path.stem, path).problems
        recompute(Asset.objects.filter(code="EX-RISER"))
        yield
        transaction.set_rollback(True)


@pytest.fixture
def riser():
    return Riser.objects.get(code="EX-RISER")


@pytest.fixture
def built(riser):
    return Run.objects.get(result__asset=riser, check_name="fatigue")


@pytest.fixture
def no_frames(monkeypatch):
    """Solving a frame for a life now breaks the check."""
    monkeypatch.delattr(riser_fatigue, "Assessment")


class Seen:
    """A riser at an age."""

    def __init__(self, riser, age_years=16, subject="asset"):
        (self.assessed,) = assess(load_facts([riser.pk], at(age_years)))
        assert "check_broke" not in str([run.notes for run in self.assessed.runs])
        self.entries = {(entry.check.name, entry.subject.key): entry for entry in self.assessed.entries}
        entry = self.entries["remaining_life", subject]
        self.life, self.codes = entry.run, [note["code"] for note in entry.run.notes]
        self.outcomes = {
            label.values.get("location", "pipe"): each for each in entry.outcomes for label in each.case.label
        }

    def __getitem__(self, location):
        return self.outcomes[location].outputs

    def run(self, check, subject="asset"):
        return self.entries[check, subject].run


def survey(riser, age_years, *covered):
    return saved(Inspection(asset=riser, inspected_on=at(age_years), covered_kinds=list(covered)))


def found(riser, age_years, kind, **values):
    return saved(Finding(inspection=survey(riser, age_years), kind=kind, **values))


def mend(riser, age_years, kind):
    saved(Repair(asset=riser, kind=kind, repaired_on=at(age_years), bottom_z_m=-32, top_z_m=9))


def rate(built, location=FOOT, **changes):
    point = built.outputs["locations"][location]
    return calculate("fatigue_miner", {key: point[key] for key in (*WELD, "blocks")} | changes)["annual_damage"]


def rerun(built, clamp=None, layout=None, **changes):
    """The annual damage of each location in a changed frame."""
    layout = built.inputs["layout"] | (layout or {})
    layout["clamps"] = [each | (clamp or {}).get(each["z_m"], {}) for each in layout["clamps"]]
    outputs = calculate("riser_fatigue", built.inputs | {"layout": layout, "sway_sensitivity": False} | changes)
    return {name: spot["annual_damage"] for name, spot in outputs["locations"].items()}


def modulus(diameter_m, wall_m):
    return math.pi * (diameter_m**4 - (diameter_m - 2 * wall_m) ** 4) / (32 * diameter_m)


class TestSampleRisers:
    # By an independent program, on API X′ with all waves towards 225°, and given to two or three figures.
    LIVES = dict(enumerate((1216, 837, 92, 9800, 7.0e4, 2600, 8200, 2600, 2.3e5), 1))

    def test_all_nine_get_an_indicative_life_beside_the_thesiss(self):
        real = Riser.objects.filter(is_example=False)
        real.update(sn_curve="api_x_prime", spectral_only=True)
        field = real[0].field
        field.wave_directions.exclude(heading_deg=225).delete()
        field.wave_directions.update(probability=1)
        DesignStorm.objects.filter(field=field).delete()
        lives, printed = {}, []
        for riser in real:
            seen = Seen(riser)
            run = seen.run("fatigue")
            lives[int(riser.code[-1])] = run.outputs["life_years"]
            printed.append(run.derived["reported_life_years"])
            assert run.indicative and seen.life.indicative and seen.life.end_of_life_on
            assert run.outputs["doubled_sway_life_years"] < run.outputs["life_years"]
        assert lives == approx(self.LIVES, rel=0.03)
        assert (min(printed), max(printed)) == approx((288, 806), abs=0.5)
        fine = calculate("riser_fatigue", run.inputs | {"mesh_refinement": 2, "sway_sensitivity": False})
        assert fine["life_years"] == approx(run.outputs["life_years"], rel=0.01)

    def test_the_listing_of_e_ku_g_gives_a_life_of_its_own(self):
        riser = Riser.objects.get(code="E-KU-G-R1")
        riser.field.wave_directions.all().delete()
        seen = Seen(riser, subject="stored stresses")
        run, range_pa = (
            seen.run("fatigue", "stored stresses"),
            max(r.stress_range_pa for r in riser.stress_ranges.all()),
        )
        # Class F1 with protection, below its knee.
        annual = 1_787_736 * (range_pa / 1e6) ** 5 / 10**14.832
        assert (run.method, run.outputs["annual_damage"]) == ("fatigue_miner", approx(annual))
        age_years = (at(16) - riser.installed_on).days / 365.25
        assert seen.life.outputs["remaining_life_years"] == approx(0.1 / annual - age_years)
        assert run.indicative and seen.life.indicative
        assert seen.run("fatigue").verdict == "not_assessable"


class TestAsBuilt:
    def test_a_sound_riser_uses_its_life_evenly(self, riser, built):
        life, factored_years = Seen(riser).life, built.outputs["life_years"] / 10
        assert (life.verdict, life.indicative, label_text(life.cases[0]["label"])) == (
            "pass",
            False,
            f"Location {FOOT}",
        )
        assert life.outputs["remaining_life_years"] == approx(factored_years - 16, rel=1e-3)
        assert life.inputs["required_life_years"] == 35 - 16
        assert life.utilisation == approx(built.utilisation, rel=1e-3)
        assert abs(life.end_of_life_on - at(factored_years)).days < 40

    def test_halving_the_mesh_changes_no_life_by_a_hundredth(self, built):
        coarse = {name: spot["annual_damage"] for name, spot in built.outputs["locations"].items()}
        assert rerun(built, mesh_refinement=2) == approx(coarse, rel=0.01, abs=0)

    def test_the_deterministic_life_stands_beside_the_spectral(self, built):
        beside = Run.objects.get(beside=built)
        assert (built.outputs["analysis"], beside.outputs["analysis"]) == ("spectral", "deterministic")
        assert beside.outputs["annual_damage"] == approx(max(rerun(built, analysis="deterministic").values()))

    def test_the_splash_zone_corrodes_freely(self, built):
        spots = built.outputs["locations"]
        environments = [spots[name]["sn_curve"]["environment"] for name in ("anchor", "guide_1", "guide_2")]
        assert environments == ["air", "free_corrosion", "seawater_cp"]

    def test_the_life_sets_the_next_inspection(self, riser):
        (due,) = due_inspections(Asset.objects.filter(pk=riser.pk))
        ends_on = Run.objects.get(result__asset=riser, check_name="remaining_life").end_of_life_on
        assert due.due_on == INSTALLED_ON + (ends_on - INSTALLED_ON) / 2

    def test_more_sway_makes_the_riser_stale_and_a_life_that_is_used_up_keeps_its_date(self, riser):
        Riser.objects.filter(pk=riser.pk).update(spectral_only=True)
        recompute(itself := Asset.objects.filter(pk=riser.pk))
        riser.on_platform.reference_wave_height_m, riser.on_platform.assumed = 3.5, ["reference_wave_height_m"]
        riser.on_platform.save()
        assert stale_assets(itself)
        seen = Seen(riser)
        assert (seen.life.verdict, seen.life.indicative, seen.codes) == ("fail", True, ["life_used_up"])
        assert "with the design fatigue factor" in reasons(seen.run("fatigue"))[1]
        assert abs(seen.life.end_of_life_on - at(seen.run("fatigue").outputs["life_years"] / 10)).days <= 2


class TestWall:
    def test_a_thinner_wall_raises_the_stress_and_goes_on_thinning(self, riser, built, no_frames):
        found(riser, 8, "wall_reading", z_m=-26, wall_thickness_m=0.01805)
        seen, point = Seen(riser), built.outputs["locations"][FOOT]
        assert seen[FOOT]["current_wall_thickness_m"] == approx(0.01705)
        factors = [modulus(0.4064, 0.01905) / modulus(0.4064 - 2 * lost, 0.01905 - lost) for lost in (0, 0.001, 0.002)]
        start, middle, end = (rate(built, scf=point["scf"] * factor) for factor in factors)
        assert seen[FOOT]["damage"] == approx(16 * (start + 4 * middle + end) / 6, rel=1e-3)
        assert seen["guide_4"]["stress_factor"] == 1
        assert seen.life.outputs["remaining_life_years"] < 0.1 / end

    def test_the_wall_that_the_pressure_needs_ends_the_life_anywhere(self, riser, no_frames):
        found(riser, 16, "wall_reading", z_m=-8, wall_thickness_m=0.01105)
        seen, least_m = Seen(riser), 5e6 * 0.4064 / (2 * 0.5 * 415e6)
        assert (seen.life.verdict, seen.life.outputs["governed_by"]) == ("fail", "wall")
        assert seen.life.outputs["remaining_life_years"] == approx((0.01105 - least_m) / 0.0005)
        assert (seen.life.utilisation, seen.life.unmet) == (approx(35 / (16 + (0.01105 - least_m) / 0.0005)), ["life"])
        hoop = seen.run("riser_stress", "operation").outputs["checks"]["hoop"]["utilisation"]
        assert hoop == approx(least_m / 0.01105)

    @pytest.mark.parametrize(("location", "lost_m"), [("bend_3", 0.007), ("guide_1", 0.00105)])
    def test_a_reading_with_no_level_may_be_in_a_thicker_line(self, riser, location, lost_m):
        Riser.objects.filter(pk=riser.pk).update(line_wall_thickness_m=0.025)
        found(riser, 8, "wall_reading", location=location, wall_thickness_m=0.018)
        (assessed,) = assess(load_facts([riser.pk], at(16), only={"riser_stress"}), compute=False)
        assert assessed.entries[0].subject.cases[0].values["layout.corrosion_allowance_m"] == approx(lost_m)

    def test_a_sleeve_restores_the_wall_but_not_the_life(self, riser, no_frames):
        found(riser, 8, "wall_reading", z_m=-26, wall_thickness_m=0.016)
        before = Seen(riser, 12)[FOOT]
        mend(riser, 12, "sleeve")
        after = Seen(riser, 12)[FOOT]
        assert (after["stress_factor"], after["damage"]) == (approx(1), approx(before["damage"], rel=1e-4))


@pytest.mark.usefixtures("no_frames")
class TestWeld:
    @pytest.mark.parametrize(
        ("kind", "values", "changes"),
        [
            ("metal_loss", {"scf": 1.5, "defect_depth_m": 0.003}, {"scf": 1.5}),
            ("weld_flaw", {"scf": 1.3}, {"scf": 1.3}),
            ("weld_flaw", {"weld_class": "W1"}, {"class": "W1"}),
            ("weld_flaw", {"weld_class": "C"}, {}),
            ("anode_loss", {"loss_ratio": 0.95}, {"environment": "free_corrosion"}),
            ("anode_loss", {"loss_ratio": 0.5}, {}),
            ("cathodic_potential", {"potential_v": -0.7}, {"environment": "free_corrosion"}),
            ("cathodic_potential", {"potential_v": -1.0}, {}),
        ],
    )
    def test_it_counts_from_the_last_sound_survey_until_its_repair(self, riser, built, kind, values, changes):
        survey(riser, 4, kind)
        found(riser, 8, kind, z_m=-26, **values)
        mend(riser, 12, "replacement")
        curve = built.outputs["locations"][FOOT]["sn_curve"]
        worse = rate(built, **(changes if "scf" in changes else {"sn_curve": curve | changes}))
        seen = Seen(riser)
        assert seen[FOOT]["damage"] == approx(8 * rate(built) + 8 * worse)
        assert seen[FOOT]["annual_damage"] == approx(rate(built))
        assert "riser_finding_not_counted" not in seen.codes

    def test_a_flaw_that_was_never_looked_for_counts_from_installation(self, riser, built):
        found(riser, 12, "weld_flaw", location="Guide 5", scf=1.3)
        seen = Seen(riser)
        assert seen[FOOT]["damage"] == approx(16 * rate(built, scf=1.3))
        assert seen["bend_2"]["damage"] == approx(16 * rate(built, "bend_2"))

    def test_a_crack_shows_no_life_until_it_is_repaired(self, riser):
        found(riser, 8, "crack", z_m=-26)
        mend(riser, 16, "replacement")
        life = Seen(riser, 12).life
        assert (life.verdict, life.outputs, life.end_of_life_on) == ("not_assessable", {}, None)
        assert "fracture assessment" in worded(life.notes[0])
        assert Seen(riser).life.verdict == "pass"

    @pytest.mark.parametrize(
        ("kind", "values"),
        [("lost_clamp", {"z_m": -7.5}), ("weld_flaw", {"z_m": -26}), ("marine_growth", {}), ("wall_reading", {})],
    )
    def test_a_finding_that_cannot_be_applied_keeps_the_life_from_passing(self, riser, kind, values):
        Finding.objects.create(inspection=survey(riser, 8), kind=kind, **values)
        seen = Seen(riser)
        assert (seen.life.verdict, seen.codes) == ("not_assessable", ["riser_finding_not_counted"])


class TestFrame:
    def test_a_lost_clamp_does_damage_that_its_repair_does_not_give_back(self, riser, built):
        survey(riser, 4, "lost_clamp")
        found(riser, 8, "lost_clamp", z_m=-4.3)
        lost, sound = rerun(built, {-4: {"condition": "lost"}})["guide_1"], rate(built, "guide_1")
        assert lost > 10 * sound
        before = Seen(riser, 12)
        assert before["guide_1"]["annual_damage"] == approx(lost, rel=2e-3)
        assert "guide_2" in before.outcomes
        storms = before.run("riser_stress", "design storms")
        assert (storms.verdict, storms.unmet) == ("fail", ["viv_cross_flow"])
        mend(riser, 12, "clamp")
        after = Seen(riser)
        assert after["guide_1"]["damage"] == approx(8 * sound + 8 * lost, rel=2e-3)
        assert after["guide_1"]["annual_damage"] == approx(sound)
        assert after.run("riser_stress", "design storms").verdict == "pass"

    def test_a_lost_clamp_eases_its_own_place_only_from_the_day_it_was_found(self, riser, built):
        found(riser, 12, "lost_clamp", location=FOOT)
        lost = rerun(built, {-26: {"condition": "lost"}})[FOOT]
        assert lost < rate(built) / 10
        assert Seen(riser)[FOOT]["damage"] == approx(12 * rate(built) + 4 * lost, rel=1e-3)

    @pytest.mark.parametrize(("z_m", "measured"), [(8, {}), (-18, {"stiffness_n_m": 2e5})])
    def test_a_loose_clamp_holds_as_a_guide_or_by_its_measured_stiffness(self, riser, built, z_m, measured):
        found(riser, 12, "loose_clamp", z_m=z_m, **measured)
        loose, seen = rerun(built, {z_m: {"condition": "loose", **measured}}), Seen(riser)
        assert loose[FOOT] != approx(rate(built), rel=0.05)
        assert {name: seen[name]["annual_damage"] for name in loose} == approx(loose, rel=2e-3, abs=1e-15)

    def test_marine_growth_counts_until_it_is_cleaned(self, riser, built):
        survey(riser, 4, "marine_growth")
        found(riser, 8, "marine_growth", z_m=-12, length_m=13, thickness_m=0.1)
        mend(riser, 12, "cleaning")
        band = {"bottom_z_m": -12, "top_z_m": 1, "thickness_m": 0.1}
        grown, sound = rerun(built, layout={"marine_growth": [band]}, drag_coefficient=1.05), rate(built, "guide_2")
        assert grown["guide_2"] > 2 * sound
        assert Seen(riser)["guide_2"]["damage"] == approx(8 * sound + 8 * grown["guide_2"], rel=2e-3, abs=0)


@pytest.mark.usefixtures("no_frames")
class TestStorms:
    @pytest.mark.parametrize(("heading_deg", "tried"), [(200, [180]), (None, [180, 270])])
    def test_a_storm_takes_the_nearest_heading_or_else_the_worst(self, riser, built, heading_deg, tried):
        saved(RiserStorm(riser=riser, occurred_on=at(8), wave_heading_deg=heading_deg, current_speed_m_s=0.3, **STORM))
        point, sea = built.outputs["locations"][FOOT], dict(STORM, probability=1)
        inputs = {"duration_s": sea.pop("duration_s"), "scatter": [sea], **{key: point[key] for key in WELD}}
        damage = max(
            calculate("fatigue_spectral", inputs | {"transfer_function": each["transfer_function"]})["damage"]
            for each in point["transfer_functions"]
            if each["heading_deg"] in tried
        )
        seen = Seen(riser)
        assert seen[FOOT]["damage"] == approx(16 * rate(built) + damage)
        largest = seen.run("riser_stress", f"storm {at(8)}")
        assert (largest.inputs["wave_height_m"], len(largest.cases)) == (approx(1.86 * 6), 1 if heading_deg else 8)
        assert Seen(riser, 4)[FOOT]["storm_damage"] == 0

    def test_a_sea_that_the_scatter_covers_is_not_counted_twice(self, riser):
        saved(RiserStorm(riser=riser, occurred_on=at(8), **STORM | {"significant_wave_height_m": 4}))
        seen = Seen(riser)
        assert (seen[FOOT]["storm_damage"], seen.codes) == (0, ["riser_storm_in_scatter"])
        assert seen.run("riser_stress", f"storm {at(8)}").verdict == "not_assessable"


@pytest.mark.usefixtures("no_frames")
class TestStoredStresses:
    def test_a_transfer_function_takes_the_place_of_the_model_and_counts_storms(self, riser):
        for frequency_hz in (0.01, 3):
            point = {"frequency_hz": frequency_hz, "range_per_height_n_m3": 1e6, "environment": "free_corrosion"}
            saved(TransferPoint(riser=riser, location="N7", **point))
        saved(RiserStorm(riser=riser, occurred_on=at(8), **STORM))
        seen = Seen(riser)
        # A flat function gives σ = H·H_s/4, and Bretschneider's sea crosses zero 1.408 times in each peak period.
        cycle = (math.sqrt(8) * 1.1 * 6 / 4) ** 3 * math.gamma(2.5) / 10**11.222
        assert seen["N7"]["storm_damage"] == approx(21600 * 1.408 / 11 * cycle, rel=5e-3)
        design = seen.run("fatigue")
        assert (design.method, design.outputs["annual_damage"]) == (
            "fatigue_spectral",
            approx(seen["N7"]["annual_damage"]),
        )

    def test_a_history_is_counted_by_rainflow(self, riser):
        for second in range(5):
            saved(StressSample(riser=riser, location="gauge", time_s=100 * second, stress_pa=5e6 * (second % 2)))
        seen, annual = Seen(riser), 31_536_000 / 200 * 5.5**3 / 10**11.222
        assert (seen.run("fatigue").method, seen.run("fatigue").outputs["annual_damage"]) == (
            "fatigue_rainflow",
            approx(annual),
        )
        assert seen["gauge"]["damage"] == approx(16 * annual)

    def test_ranges_cannot_take_a_lost_clamp_or_a_storm(self, riser):
        saved(StressRange(riser=riser, location="N1", stress_range_pa=1e6, cycles=1e6))
        assert Seen(riser).life.verdict == "pass"
        found(riser, 8, "lost_clamp", z_m=-4)
        saved(RiserStorm(riser=riser, occurred_on=at(8), **STORM | {"significant_wave_height_m": 4}))
        seen = Seen(riser)
        assert (seen.life.verdict, seen.codes) == (
            "not_assessable",
            ["riser_finding_not_counted", "riser_storm_not_counted"],
        )

    def test_the_record_chooses_its_source(self, riser):
        Riser.objects.filter(pk=riser.pk).update(stress_source="stored")
        assert [gap["column"] for gap in Seen(riser).life.gaps] == ["stress_ranges"]
        saved(StressRange(riser=riser, location="N1", stress_range_pa=1e6, cycles=1e6))
        Riser.objects.filter(pk=riser.pk).update(stress_source="model")
        assert Seen(riser).run("fatigue").method == "riser_fatigue"


class TestBadRecords:
    @pytest.mark.parametrize(
        ("model", "column", "has_life"),
        [
            (Platform, "sway_profile", False),
            (Platform, "water_depth_m", False),
            (Riser, "installed_on", False),
            (Riser, "soil", True),
            (Riser, "first_leg_m", True),
        ],
    )
    def test_missing_data_is_named_and_never_passes(self, riser, model, column, has_life):
        Riser.objects.filter(pk=riser.pk).update(spectral_only=True)
        model.objects.filter(code__startswith="EX-").update(**{column: None})
        life = Seen(riser).life
        assert life.verdict != "pass"
        assert ([gap["column"] for gap in life.gaps], bool(life.outputs), life.indicative) == (
            [column],
            *[has_life] * 2,
        )

    @pytest.mark.parametrize(
        ("change", "verdict"),
        [({"platform_type": "spar"}, "not_assessable"), ({"water_depth_m": 60}, "outside_validity")],
    )
    def test_the_model_is_only_for_a_riser_that_comes_down_a_jacket_to_the_bed(self, riser, change, verdict):
        Platform.objects.filter(code="EX-JACKET").update(**change)
        seen = Seen(riser)
        assert (seen.run("fatigue").verdict, seen.life.verdict) == (verdict, verdict)

    def test_one_bad_riser_does_not_stop_the_rest(self, riser):
        Clamp.objects.filter(riser__code="AKAL-MB-R2", kind="anchor").update(z_m=-1)
        Riser.objects.get(code="AKAL-G-R3").field.scatter.update(probability=0.5)
        found(riser, 8, "wall_reading", z_m=0, wall_thickness_m=0.018)
        recompute(Asset.objects.filter(code__in=["AKAL-MB-R2", "AKAL-G-R3", "EX-RISER"]))
        runs = {(run.asset.code, run.check_name): run for run in Run.objects.filter(result__isnull=False)}
        for code, path in (("AKAL-MB-R2", "layout.top_bend_z_m"), ("AKAL-G-R3", "scatter")):
            assert runs[code, "fatigue"].notes[0]["values"] == {"path": path}
            assert runs[code, "remaining_life"].verdict == "not_assessable"
        assert runs["EX-RISER", "remaining_life"].citations.count() == 1
        assert not stale_assets(Asset.objects.filter(pk=riser.pk))


class TestPages:
    def test_the_sheets_have_their_pictures(self, riser):
        runs = Run.objects.filter(result__asset=riser, check_name__in=["fatigue", "remaining_life"]).order_by("pk")
        blocks = [block for run in runs for block in Sheet(run, riser, RecordNames([run])).blocks()]
        assert [chart.title for block in blocks if isinstance(block, b.Figures) for chart in block.charts] == [
            "Riser in elevation",
            "Riser in plan",
            "S-N curve and stress histogram",
            "Damage by sea state",
            "Transfer function at the hot spot, on the worst heading",
            "Damage over the years",
        ]

    def test_the_riser_is_drawn_and_listed_with_its_life(self, riser, built, admin_client):
        assert "Fatigue life along the riser" in admin_client.get(reverse("asset_pictures", args=[riser.pk])).text
        listed = admin_client.get(reverse("admin:assets_riser_changelist"), {"o": "-5"})
        lives = {row.code: row.life_years for row in listed.context["cl"].result_list if row.life_years}
        assert lives == {"EX-RISER": approx(built.outputs["life_years"])}
        assert "288.2" in listed.text
        found(riser, 8, "crack", z_m=-26)
        recompute(Asset.objects.filter(pk=riser.pk))
        listed = admin_client.get(reverse("admin:assets_riser_changelist"))
        assert not any(row.life_years for row in listed.context["cl"].result_list)
