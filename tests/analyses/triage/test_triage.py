from datetime import UTC, date, datetime, timedelta

import pytest

from analyses.methods import Refusal, calculate
from analyses.models import Anomaly, Run, Triage, TriageSetting
from analyses.recompute import recompute
from analyses.standing import stale_assets
from analyses.tracking.due import due_inspections
from analyses.triage.follow_up import link_damage, plan_inspections, unlinked_damage
from analyses.triage.ranking import triage
from analyses.triage.survey import survey
from analyses.triage.tracks import Passage, fixes_of
from assets.models import (
    Asset,
    DamageRecord,
    Field,
    Inspection,
    Pipeline,
    Platform,
    Riser,
    RiserStorm,
    Section,
    Storm,
    StormFix,
    StormSea,
    Weight,
)
from integrity.documents.blocks import plain
from integrity.jobs import progress_of, submit
from integrity.reports.storm import Reasons
from integrity.storms import triage_job
from tests.builders import find, saved

DAY = date(2026, 9, 10)


def storm_along(*places, wind=50, code="S", day=DAY, **more):
    storm, start = Storm.objects.create(code=code, **more), datetime(day.year, day.month, day.day, tzinfo=UTC)
    for number, (north, east) in enumerate(places):
        time = start + timedelta(hours=10 * number)
        StormFix.objects.create(storm=storm, time=time, latitude_deg=north, longitude_deg=east, max_wind_m_s=wind)
    return storm


def over_campeche(**more):
    return storm_along((20, -91), (19.4, -92.7), (19, -94), **more)


def platform(code, north=19.5, east=-92.5, **more):
    return Platform.objects.create(code=code, latitude_deg=north, longitude_deg=east, **more)


def ranked(storm, **options):
    return {row.asset.code: row for row in triage(storm, **options).rows.select_related("asset")}


def said(row):
    return plain(Reasons()(row))


def sea_at(storm, north, east, **more):
    sites = [{"latitude_deg": north, "longitude_deg": east, **more}]
    return calculate("storm_sea_state", {"track": fixes_of(storm), "sites": sites})["sites"][0]


def test_what_stood_is_ranked_and_what_has_no_position_is_listed_apart(db):
    platform("near", installed_on=DAY), platform("undated", 21), platform("far", 40)
    platform("later", installed_on=DAY + timedelta(3)), platform("gone", removed_on=DAY)
    platform("study", status="planned"), platform("lost", None, None)
    rows = ranked(over_campeche())
    assert [(code, row.rank) for code, row in rows.items()] == [("near", 1), ("undated", 2), ("far", 3), ("lost", None)]
    assert (rows["far"].urgency, rows["far"].score, rows["lost"].urgency) == ("routine", 0, "")
    assert "did not reach" in said(rows["far"]) and "dates are not known" in said(rows["undated"])


def test_too_little_data_ranks_by_exposure_with_every_term(db):
    platform("manned", manned=True, in_mudslide_area=True), platform("shallow", water_depth_m=10)
    line = Pipeline.objects.create(code="water", latitude_deg=19.5, longitude_deg=-92.5, product="water")
    Section.objects.create(pipeline=line, kp_start_m=0, kp_end_m=100, water_depth_m=60)
    rows, sea = ranked(storm := over_campeche()), sea_at(storm, 19.5, -92.5)
    manned = rows["manned"]
    assert (manned.distance_m, manned.significant_wave_height_m, manned.load) == pytest.approx(
        (sea["closest_approach_m"], sea["significant_wave_height_m"], sea["upper_wave_height_m"] / 8)
    )
    assert (manned.score, manned.urgency) == (pytest.approx(manned.load * 1.5 * 3), "inspect")
    assert (rows["shallow"].load, rows["shallow"].urgency, rows["shallow"].consequence) == (6 / 8, "watch", 2)
    upper = {"significant_wave_height_m": sea["upper_wave_height_m"], "peak_period_s": sea["upper_peak_period_s"]}
    bed = calculate("wave_kinematics", upper | {"water_depth_m": 60})
    assert (rows["water"].load, rows["water"].consequence) == (pytest.approx(bed["significant_velocity_m_s"]), 1)
    assert all(row.exposure_only for row in rows.values()) and "Outside diameter" in said(rows["water"])


@pytest.mark.parametrize("places", [((-15, 179), (-16, -179)), ((-15.5, 179.9), (-15.5, 179.9))])
def test_a_route_across_the_date_line_meets_a_southern_or_standing_storm(db, places):
    line = Pipeline.objects.create(code="L")
    for sequence, east in enumerate((179.5, -179.5)):
        line.route.create(sequence=sequence, latitude_deg=-15.5, longitude_deg=east)
    row = ranked(storm_along(*places))["L"]
    assert row.distance_m < 1100 and row.significant_wave_height_m > 5


def test_metal_loss_counts_as_an_open_finding_until_a_survey_clears_it(db):
    for code in ("pitted", "cleared", "surveyed in part", "pitted later"):
        line = Pipeline.objects.create(code=code, latitude_deg=19.5, longitude_deg=-92.5)
        survey = line.inspections.create(inspected_on=DAY + timedelta(5 if code == "pitted later" else -90))
        survey.findings.create(kind="metal_loss", kp_m=500, defect_depth_m=0.004)
        if code in ("cleared", "surveyed in part"):
            end_m = None if code == "cleared" else 100
            line.inspections.create(inspected_on=DAY - timedelta(9), covered_kinds=["metal_loss"], kp_end_m=end_m)
    conditions = {code: row.condition for code, row in ranked(over_campeche()).items()}
    assert conditions == {"pitted": 1.5, "surveyed in part": 1.5, "cleared": 1, "pitted later": 1}


def test_one_fix_is_refused(db):
    with pytest.raises(Refusal, match="two or more fixes"):
        triage(storm_along((20, -91)))
    assert not Triage.objects.exists()


def test_a_lines_load_is_its_own_stability_in_the_sea_of_its_own_stretch(study, runs_of):
    study("example_storm")
    storm = over_campeche()
    StormSea.objects.create(
        storm=storm, field=Field.objects.get(), basis="hindcast", significant_wave_height_m=5, peak_period_s=9,
        bed_current_m_s=0.3,
    )  # fmt: skip
    designed = runs_of("EX-TRUNK", "stability")["kp 40000..75000"].inputs
    designed = {
        key: value for key, value in designed.items() if key not in ("current_reference_height_m", "current_law")
    }
    loads = [
        calculate("stability_spectral", designed | sea | {"significant_wave_height_m": 5, "current_speed_m_s": 0.3})
        for period in (9, 11.25)
        for sea in ({"peak_period_s": period, "content_density_kg_m3": density} for density in (0, 60))
    ]
    runs = Run.objects.count()
    row = ranked(storm)["EX-TRUNK"]
    assert row.load == pytest.approx(max(each["checks"]["lateral"]["utilisation"] for each in loads))
    assert (row.basis, row.significant_wave_height_m, row.upper_wave_height_m) == ("hindcast", 5, 5)
    assert Run.objects.count() == runs and not stale_assets(Asset.objects.all())

    north = storm_along((21, -91), (21, -94), code="N")
    deep_end = sea_at(north, 19.45, -92.75)["significant_wave_height_m"]
    (exposure,) = survey(north, Passage.of(fixes_of(north)), TriageSetting.in_force())
    heights = [exposure.sea("estimate", None, (kp_m, kp_m))[0] for kp_m in (0, 108_800)]
    shore_end = sea_at(north, 18.55, -93.12)["significant_wave_height_m"]
    assert heights == pytest.approx([deep_end, shore_end], rel=0.01) and shore_end < 0.95 * deep_end


def test_a_given_sea_ranks_a_line_with_no_position_and_names_what_it_lacks(study):
    study("example_storm")
    line, storm = Pipeline.objects.get(), over_campeche()
    line.route.all().delete()
    values = {"storm": storm, "significant_wave_height_m": 9, "peak_period_s": 12}
    StormSea.objects.create(field=line.field, basis="hindcast", wind_speed_m_s=40, **values)
    assert (row := ranked(storm)["EX-TRUNK"]).rank == 1 and not row.exposure_only and row.distance_m is None
    own = StormSea.objects.create(asset=line, basis="measured", **values)
    row = ranked(storm)["EX-TRUNK"]
    assert (row.basis, row.gaps) == ("measured", [{"record": f"assets.stormsea:{own.pk}", "column": "bed_current_m_s"}])
    assert row.exposure_only and [each.is_current for each in Triage.objects.all()] == [True, False]


def test_a_riser_takes_the_sea_measured_at_its_platform(db):
    storm, host = over_campeche(), platform("P")
    Riser.objects.create(code="R", on_platform=host)
    StormSea.objects.create(storm=storm, asset=host, basis="measured", significant_wave_height_m=12, peak_period_s=14)
    row = ranked(storm)["R"]
    assert (row.basis, row.significant_wave_height_m) == ("measured", 12)


def test_failures_in_calm_water_are_told_apart_and_findings_count_as_of_the_storm(study):
    study("example_storm")
    line, storm = Pipeline.objects.get(), over_campeche(wind=20)
    before = saved(Inspection(asset=line, inspected_on=DAY + timedelta(1)))
    find(before, "free_span", 50_000, span_length_m=150, gap_m=1)
    assert (row := ranked(storm)["EX-TRUNK"]).condition == 1 and "Free spans" not in said(row)
    before.inspected_on = DAY - timedelta(1)
    before.save()
    row = ranked(storm)["EX-TRUNK"]
    assert (row.urgency, row.condition) == ("inspect_first", 1.5)
    assert "fails in calm water too" in said(row)

    # Too light for the rule on flotation in any weather, and swept away by this storm besides.
    Field.objects.update(minimum_specific_gravity=3)
    assert "on another count in calm water" in said(ranked(over_campeche(code="strong", wind=60))["EX-TRUNK"])


@pytest.mark.parametrize("method", ["", "stability_static", "stability_absolute"])
def test_the_quick_way_through_pipelines_gives_the_engines_own_answers(study, method):
    study("example_storm", "example_corrosion", "example_tracking")
    Field.objects.update(stability_method=method, storm_region="gulf_of_mexico_cyclonic")
    storm = over_campeche(wind=33)
    quick, thorough = ranked(storm), ranked(storm, thorough=True)
    assert len(quick) == 3 and not any(row.exposure_only for row in quick.values())
    for code, row in thorough.items():
        assert (quick[code].urgency, quick[code].load) == (row.urgency, pytest.approx(row.load))
        assert said(quick[code]) == said(row)


def test_screening_never_lowers_a_class(study):
    study("example_riser", "example_spar")
    TriageSetting.objects.create(name="poor_condition", value=1)
    recompute(Asset.objects.filter(code__in=["EX-RISER", "EX-SPAR"]))
    screened = set()
    for number, (north, wind) in enumerate(((23, 24), (19.5, 45))):
        storm = storm_along((north, -91), (north, -95), wind=wind, code=f"S{number}", scenario="drill")
        quick, thorough = ranked(storm), ranked(storm, thorough=True)
        for code in ("EX-RISER", "EX-SPAR"):
            order = ["routine", "watch", "inspect", "inspect_first"]
            assert order.index(quick[code].urgency) >= order.index(thorough[code].urgency)
            assert quick[code].load >= thorough[code].load > 0 and not quick[code].exposure_only
            screened |= {(code, wind)} if "at most" in said(quick[code]) else set()
    assert {code for code, _wind in screened} == {"EX-RISER", "EX-SPAR"} and all(wind < 45 for _code, wind in screened)

    # Stored runs of a state that the storm did not meet vouch for nothing.
    Weight.objects.filter(pk=Weight.objects.first().pk).update(z_m=Weight.objects.first().z_m + 1)
    assert "at most" not in said(ranked(Storm.objects.get(code="S0"))["EX-SPAR"])


def test_a_real_storm_enters_a_risers_fatigue_once_and_a_drill_never(study, runs_of):
    study("example_riser")
    storm, entered = over_campeche(scenario="drill"), RiserStorm.objects.exclude(triaged_storm=None)
    (before,) = runs_of("EX-RISER", "remaining_life").values()
    stresses = runs_of("EX-RISER", "riser_stress")
    assert not triage(storm).is_history and not entered.exists()

    Storm.objects.update(scenario="")
    storm.refresh_from_db()
    assert triage(storm) == triage(storm) and entered.count() == 1
    sea = calculate(
        "storm_sea_state",
        {"track": fixes_of(storm), "sites": [{"latitude_deg": 19.0, "longitude_deg": -92.45}], "history": True},
    )["sites"][0]
    dose = sum(at["duration_s"] * at["significant_wave_height_m"] ** 3 / at["peak_period_s"] for at in sea["history"])
    assert entered.get().duration_s == pytest.approx(
        dose * sea["peak_period_s"] / sea["significant_wave_height_m"] ** 3, abs=1
    )
    (after,) = runs_of("EX-RISER", "remaining_life").values()
    assert after.outputs["damage"] > before.outputs["damage"] and after.indicative
    assert runs_of("EX-RISER", "riser_stress") == stresses

    storm.scenario = "drill"
    storm.save()
    assert not entered.exists()
    storm.scenario = ""
    triage(storm)

    # What the user knows of those days takes its place.
    entered.update(triaged_storm=None)
    triage(storm)
    assert not entered.exists() and RiserStorm.objects.filter(occurred_on=DAY).count() == 1


def test_triage_sets_the_due_date_until_a_survey_has_seen_the_asset(db):
    near, _far = platform("near"), platform("far", 25)
    triage(over_campeche(code="drill", scenario="drill"))
    assert not due_inspections(Asset.objects.all())
    ranking = triage(over_campeche())
    (due,) = due_inspections(Asset.objects.all())
    assert (due.asset.code, due.basis, due.due_on) == ("near", "storm_triage", DAY + timedelta(30))

    (plan,) = plan_inspections(ranking, 1)
    (due,) = due_inspections(Asset.objects.all())
    assert (due.planned, due.due_on, plan.asset_id) == (plan, DAY + timedelta(30), near.pk)
    plan.inspected_on = DAY + timedelta(2)
    plan.save()
    assert not due_inspections(Asset.objects.all())
    assert [each.asset.code for each in plan_inspections(ranking, 5)] == ["far"]


def test_damage_is_linked_to_its_storm_and_then_leads_the_list(db):
    near, side, old = platform("near"), platform("side", 23), platform("old", 23)
    DamageRecord.objects.create(asset=old, occurred_on=date(2020, 1, 1), cause="storm_loads")
    Anomaly.objects.create(asset=near, priority="low", opened_on=date(2020, 1, 1), closed_on=date(2021, 1, 1))
    ranking = triage(storm := over_campeche())
    found = DamageRecord.objects.create(asset=side, occurred_on=DAY + timedelta(9))
    DamageRecord.objects.create(asset=near, occurred_on=DAY + timedelta(9), cause="internal_corrosion")
    assert list(unlinked_damage(ranking, None)) == [found]
    assert link_damage(ranking, DamageRecord.objects.values("pk"), None) == 1
    rows = ranked(storm)
    assert (rows["side"].rank, rows["side"].urgency) == (1, "inspect_first")
    assert [rows[code].condition for code in ("near", "side", "old")] == [1, 1, 1.5]


def test_a_triage_in_batches_gives_the_ranking_and_the_fatigue_of_one_made_at_once(study, do_jobs):
    study("campeche_lines", "example_riser")
    storm = over_campeche(day=date(2025, 9, 10))
    StormSea.objects.create(storm=storm, asset=platform("GIVEN"), significant_wave_height_m=9, peak_period_s=13)
    platform("NOWHERE", None, None)
    job = submit(None, triage_job, "Triage", storm=storm.pk)
    do_jobs(2)
    done, total = progress_of(job)
    assert 0 < done < total and not Triage.objects.exists()
    do_jobs()
    ranking, entered = Triage.objects.get(), list(storm.riser_storms.values())
    assert ranking.rows.count() == total and entered
    assert triage(storm) == ranking and list(storm.riser_storms.values()) == entered
