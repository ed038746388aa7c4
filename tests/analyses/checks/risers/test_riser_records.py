"""Risers as recorded: their lives, stored stresses, bad records and pages."""

import math

import pytest
from django.urls import reverse
from pytest import approx

from analyses.methods import calculate
from analyses.models import Run
from analyses.recompute import recompute
from analyses.standing import stale_assets
from analyses.tracking.due import due_inspections
from assets.models import (
    Asset,
    Clamp,
    DesignStorm,
    Platform,
    Riser,
    RiserStorm,
    StressRange,
    StressSample,
    TransferPoint,
)
from integrity.documents import blocks as b
from integrity.reports.sheet import Sheet
from integrity.reports.words import RecordNames, label_text, reasons
from tests.analyses.checks.risers.example import (
    FOOT,
    INSTALLED_ON,
    STORM,
    Seen,
    at,
    found,
    rerun,
)
from tests.builders import saved

pytestmark = pytest.mark.django_db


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

    def test_a_platform_taken_as_rigid_makes_the_life_indicative(self, riser):
        Riser.objects.filter(pk=riser.pk).update(spectral_only=True)
        Platform.objects.filter(pk=riser.on_platform_id).update(stiffness_profile=None)
        assert Seen(riser).life.indicative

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
