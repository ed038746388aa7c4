from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from analyses.assessing import assess, load_facts
from analyses.checks.corrosion.summary import pictures
from analyses.methods import calculate
from analyses.models import DefectMatch, DefectResult
from analyses.standing import stale_assets
from assets.models import Asset, Finding, Inspection, Pipeline, Repair, Riser, Section, ServiceChange

PIPE = {
    "outer_diameter_m": 0.508,
    "wall_thickness_m": 0.01,
    "smys_pa": 359e6,
    "smts_pa": 455e6,
    "operating_pressure_pa": 8e6,
}
PIT = {"kp_m": 100.0, "angle_deg": 180.0, "defect_depth_m": 0.002, "defect_length_m": 0.05, "defect_width_m": 0.03}
WELDS = np.cumsum(np.random.default_rng(1).normal(12.2, 0.4, 40))


def years_ago(years):
    return timezone.localdate() - timedelta(round(365.25 * years))


@pytest.fixture
def line(db):
    line = Pipeline.objects.create(code="L", installed_on=years_ago(21))
    Section.objects.create(pipeline=line, kp_start_m=0, kp_end_m=1000, **PIPE)
    return line


@pytest.fixture
def survey(line):
    def record(*defects, years=1, welds=(), asset=line, **about):
        about.setdefault("covered_kinds", ["metal_loss", "dent"])
        inspection = Inspection.objects.create(asset=asset, inspected_on=years_ago(years), **about)
        rows = [
            *({"kind": "metal_loss"} | each for each in defects),
            *({"kind": "girth_weld", "kp_m": x} for x in welds),
        ]
        return Finding.objects.bulk_create(Finding(inspection=inspection, **row) for row in rows)

    return record


@pytest.fixture
def assessed(runs_of):
    def only_run(code="L"):
        (run,) = runs_of(code, "corrosion").values()
        return run

    return only_run


def by_hand(**defect):
    return calculate("metal_loss", PIPE | defect)


def codes(run):
    return [note["code"] for note in run.notes]


@pytest.mark.parametrize("code", ["b31g_modified", "b31g_original", "dnv_rp_f101_b"])
def test_the_bulk_results_are_the_methods_own_with_neighbours_grouped(survey, assessed, code):
    Pipeline.objects.update(corrosion_code=code)
    Section.objects.update(temperature_c=20)
    listed = [(100, 0.004, 0.1), (100.12, 0.005, 0.15), (300, 0.006, 0.02)]
    survey(*(PIT | {"kp_m": x, "defect_depth_m": d, "defect_length_m": L} for x, d, L in listed))
    expected = by_hand(code=code, defects=[{"position_m": x, "depth_m": d, "length_m": L} for x, d, L in listed])
    run, rows = assessed(), list(DefectResult.objects.order_by("kp_m"))
    assert [row.group_size for row in rows] == [2, 2, 1]
    assert [run.outputs["erf"], rows[0].erf, rows[1].erf] == pytest.approx([expected["erf"]] * 3)
    assert run.derived["lowest"] == {"safe_pressure_pa": pytest.approx(expected["safe_pressure_pa"]), "kp_m": 100}
    alone = by_hand(code=code, defect_depth_m=0.004, defect_length_m=0.1)
    assert rows[0].burst_pressure_pa == pytest.approx(alone["failure_pressure_pa"])
    assert len(run.derived["repair_list"]) == 2


def test_the_verdict_adds_the_tolerance_and_the_tallys_wall_wins(survey, assessed):
    defect = {"defect_depth_m": 0.0035, "defect_length_m": 0.25, "wall_thickness_m": 0.0095}
    survey(PIT | defect | {"depth_tolerance_m": 0.0015}, depth_tolerance_ratio=0.01)
    run, row = assessed(), DefectResult.objects.get()
    assert (run.verdict, row.state) == ("fail", "fail")
    assert row.erf == pytest.approx(by_hand(**defect | {"defect_depth_m": 0.005})["erf"])
    assert row.erf_as_measured == run.derived["as_measured"]["erf"] == pytest.approx(by_hand(**defect)["erf"])
    assert row.erf_as_measured < 1


@pytest.mark.parametrize(
    "more", [{}, {"defect_length_m": None}, {"defect_depth_m": 0.01}, {"kp_m": None, "wall_thickness_m": 0.01}]
)
@pytest.mark.parametrize("code", ["b31g_modified", "dnv_rp_f101_b"])
def test_over_eighty_per_cent_fails_whatever_else(survey, assessed, more, code):
    Pipeline.objects.update(corrosion_code=code)
    survey(PIT | {"defect_depth_m": 0.0082, "defect_length_m": 0.005} | more)
    run = assessed()
    assert (run.verdict, run.valid_until_on) == ("fail", None)
    assert "corrosion_too_deep" in codes(run)


@pytest.mark.parametrize("column", ["defect_length_m", "defect_depth_m", "kp_m"])
def test_one_defect_that_cannot_be_assessed_keeps_the_survey_from_passing(survey, assessed, column):
    survey(PIT, PIT | {"kp_m": 200.0, column: None})
    run = assessed()
    assert (run.verdict, run.missing, run.derived["not_assessable_count"]) == ("not_assessable", [column], 1)
    assert sorted(DefectResult.objects.values_list("state", flat=True)) == ["not_assessable", "pass"]


@pytest.mark.parametrize(
    ("model", "column"),
    [
        (Section, "smys_pa"),
        (Section, "wall_thickness_m"),
        (Section, "operating_pressure_pa"),
        (Pipeline, "installed_on"),
    ],
)
def test_missing_records_never_pass(survey, assessed, model, column):
    survey(PIT)
    model.objects.update(**{column: None})
    run = assessed()
    assert (run.verdict, run.missing) == ("not_assessable", [column])


def test_a_mild_defect_in_steel_beyond_the_code_keeps_the_survey_from_passing(line, survey, assessed):
    Section.objects.update(kp_end_m=150)
    Section.objects.create(pipeline=line, kp_start_m=150, kp_end_m=300, **PIPE | {"smys_pa": 555e6, "smts_pa": 625e6})
    survey(PIT | {"defect_depth_m": 0.003}, PIT | {"kp_m": 200.0})
    assert assessed().verdict == "outside_validity"


def test_a_pass_lapses_at_the_next_inspection_and_fails_at_the_end_of_life(line, survey, assessed):
    # 6 mm in 20 years leaves 2 mm, or 6⅔ years.
    survey(PIT | {"defect_depth_m": 0.006, "defect_length_m": 0.01})
    run, surveyed = assessed(), years_ago(1)
    assert run.verdict == "pass"
    assert [(day - surveyed).days for day in (run.valid_until_on, run.end_of_life_on)] == [1217, 2435]
    assert run.companions.get().outputs["next_inspection_date"] == run.valid_until_on.isoformat()
    later = [assess(load_facts([line.pk], surveyed + timedelta(days)))[0].facts.runs for days in (1217, 1218, 2436)]
    assert [run.verdict for runs in later for run in runs["corrosion"].values()] == ["pass", "not_assessable", "fail"]


def test_new_steel_has_corroded_faster_than_the_lines_age_says(line, survey, assessed):
    survey(PIT)
    Repair.objects.create(asset=line, kind="replacement", repaired_on=years_ago(5), kp_start_m=90, kp_end_m=110)
    assessed()
    assert DefectResult.objects.get().annual_depth_growth_m == pytest.approx(0.0005, rel=1e-3)


def test_a_sleeve_or_a_lower_rating_clears_a_failure(line, survey, assessed):
    survey(PIT | {"defect_depth_m": 0.005, "defect_length_m": 0.4}, PIT | {"kp_m": 200.0})
    assert assessed().verdict == "fail"
    rating = ServiceChange.objects.create(asset=line, effective_on=years_ago(0.5), operating_pressure_pa=4e6)
    assert assessed().verdict == "pass"
    rating.delete()
    Repair.objects.create(asset=line, kind="sleeve", repaired_on=years_ago(0.5), kp_start_m=99, kp_end_m=101)
    run = assessed()
    assert (run.verdict, [row["kp_m"] for row in run.derived["repaired"]]) == ("pass", [100])
    assert list(DefectResult.objects.values_list("kp_m", "state")) == [(200, "pass"), (100, "repaired")]
    Repair.objects.update(kp_end_m=201)
    assert assessed().verdict == "not_applicable"


DENT = {"kind": "dent", "kp_m": WELDS[5] + 4, "angle_deg": 0.0, "dent_depth_m": 0.015, "defect_length_m": 0.2}


@pytest.mark.parametrize(
    ("findings", "survey_type", "verdict"),
    [
        ([DENT], "in_line", "pass"),
        ([DENT | {"kp_m": WELDS[5] - 0.1}], "in_line", "fail"),
        ([DENT | {"has_gouge": True}], "in_line", "fail"),
        ([DENT | {"feature_type": "Dent with gouge"}], "in_line", "fail"),
        ([DENT, PIT | {"kp_m": WELDS[5] + 4.1, "angle_deg": 350.0}], "in_line", "fail"),
        ([DENT | {"dent_depth_m": None}], "in_line", "not_assessable"),
        ([DENT], "rov", "not_assessable"),
        ([DENT | {"has_gouge": False}], "rov", "pass"),
    ],
)
def test_dents(survey, assessed, findings, survey_type, verdict):
    survey(*findings, welds=WELDS, survey_type=survey_type)
    assert assessed().verdict == DefectResult.objects.get(finding__kind="dent").state == verdict


def test_a_riser_has_its_own_design_factor(survey, assessed):
    riser = Riser.objects.create(code="R", product="gas", installed_on=years_ago(21), **PIPE)
    survey(PIT | {"kp_m": None, "z_m": -3.0}, asset=riser)
    expected = by_hand(design_factor=0.5, defect_depth_m=0.002, defect_length_m=0.05)["safe_pressure_pa"]
    assert assessed("R").derived["lowest"] == {"safe_pressure_pa": pytest.approx(expected), "z_m": -3}


@pytest.mark.parametrize(("edge_m", "verdict"), [(0.01, "pass"), (0.008, "outside_validity")])
def test_a_grid_gives_the_profile_of_its_thinnest_readings(survey, assessed, edge_m, verdict):
    walls = [(0.01, 0.0101), (0.009, 0.007), (0.0065, 0.0095), (edge_m, 0.01)]
    survey(
        *(
            {"kind": "wall_reading", "kp_m": 50 + 0.05 * i, "arc_m": 0.05 * j, "wall_thickness_m": wall}
            for i, row in enumerate(walls)
            for j, wall in enumerate(row)
        )
    )
    profile = [{"position_m": 0.05 * i, "depth_m": 0.01 - min(row)} for i, row in enumerate(walls)]
    run = assessed()
    assert (run.verdict, run.outputs["erf"]) == (
        verdict,
        pytest.approx(by_hand(code="effective_area", profile=profile)["erf"]),
    )
    scale = 1 + (run.end_of_life_on - years_ago(1)).days / 365.25 / 20
    grown = [point | {"depth_m": point["depth_m"] * scale} for point in profile]
    checks = by_hand(code="effective_area", profile=grown)["checks"]
    assert max(check["utilisation"] for check in checks.values()) == pytest.approx(1, abs=1e-3)


def test_a_lone_reading_is_a_uniform_loss(survey, assessed):
    survey(*({"kind": "wall_reading", "kp_m": x, "wall_thickness_m": wall} for x, wall in ((5, 0.009), (70, 0.006))))
    assert assessed().derived["lowest"] == {
        "safe_pressure_pa": pytest.approx(0.72 * 2 * 0.006 * 427.95e6 / 0.508, rel=1e-5),
        "kp_m": 70,
    }


@pytest.fixture
def two_runs(survey):
    def record(later_welds):
        old = survey(PIT, PIT | {"kp_m": 200.0}, PIT | {"kp_m": 400.0}, years=6, welds=WELDS, survey_type="in_line")
        sizes = {100: 0.005, 200: 0.0025, 300: 0.004}
        new = [PIT | {"kp_m": 1.01 * x + 2, "defect_depth_m": depth} for x, depth in sizes.items()]
        return old, survey(*new, welds=later_welds, survey_type="in_line")

    return record


def rates():
    rows = DefectResult.objects.order_by("kp_m")
    return [(row.match_status, round(row.annual_depth_growth_m * 1000, 3)) for row in rows]


def test_growth_beyond_the_tolerance_gives_the_rate_and_an_engineer_can_correct_it(two_runs, assessed):
    old, new = two_runs(1.01 * WELDS + 2)
    run = assessed()
    assert rates() == [("matched", 0.6), ("matched", 0.125), ("new", 0.6)]
    assert run.derived["comparison"]["unmatched_count"] == 1
    assert len(pictures([run])) == 4
    assert 0 < run.companions.get().outputs["standard_error"] < 1e-3
    DefectMatch.objects.create(finding=new[2], earlier_inspection=old[0].inspection, earlier_finding=old[2])
    assert stale_assets(Asset.objects.all()).exists()
    assert assessed().derived["comparison"]["unmatched_count"] == 0
    assert rates()[2] == ("matched", 0.4)


@pytest.mark.parametrize(
    "welds", [(), np.cumsum(np.random.default_rng(2).normal(12.2, 0.4, 40))], ids=["none", "other"]
)
def test_runs_that_do_not_align_say_so_and_give_no_growth(two_runs, assessed, welds):
    two_runs(welds)
    run = assessed()
    assert "runs_not_aligned" in codes(run)
    assert "pairs" not in run.derived
    assert rates() == [("", 0.25), ("", 0.125), ("", 0.2)]


def test_a_deep_defect_that_the_next_run_does_not_find_is_remarked_on_until_repaired(line, two_runs, assessed):
    old, _new = two_runs(1.01 * WELDS + 2)
    assert "corrosion_vanished" not in codes(assessed())
    Finding.objects.filter(pk=old[2].pk).update(defect_depth_m=0.006)
    assert "corrosion_vanished" in codes(assessed())
    Repair.objects.create(asset=line, kind="sleeve", repaired_on=years_ago(5), kp_start_m=399, kp_end_m=401)
    assert "corrosion_vanished" not in codes(assessed())


@pytest.mark.parametrize("answer", ["findings", "sleeve", "withdrawal"])
def test_a_survey_that_lists_nothing_does_not_clear_a_deep_defect(line, survey, runs_of, assessed, answer):
    deep, _shallow = survey(PIT | {"defect_depth_m": 0.007}, PIT | {"kp_m": 500.0}, years=3)
    survey(years=2)
    assert (assessed().verdict, codes(assessed())) == ("not_assessable", ["corrosion_none_listed"])
    assert pictures([assessed()]) == []
    if answer == "findings":
        survey(PIT)
    elif answer == "sleeve":
        Repair.objects.create(asset=line, kind="sleeve", repaired_on=years_ago(1), kp_start_m=99, kp_end_m=101)
    else:
        Finding.objects.filter(pk=deep.pk).update(withdrawn_reason="Another line's")
    assert "not found again" not in runs_of("L", "corrosion")


def test_a_geometry_run_or_one_of_the_same_campaign_is_not_the_run_before(two_runs, survey, assessed):
    two_runs(1.01 * WELDS + 2)
    survey(years=2, welds=WELDS, survey_type="in_line", covered_kinds=["dent"])
    survey(PIT, years=1.02, welds=WELDS, survey_type="in_line")
    assert assessed().derived["comparison"]["earlier_on"] == years_ago(6).isoformat()


@pytest.mark.parametrize("about", [{}, {"welds": WELDS, "survey_type": "in_line"}], ids=["diver", "in_line"])
def test_a_defect_measured_twice_deepens_and_lengthens_at_its_own_rate(survey, assessed, about):
    survey(PIT, years=3, **about)
    survey(PIT | {"kp_m": 100.0 - 0.04 * bool(about), "defect_depth_m": 0.004, "defect_length_m": 0.15}, **about)
    run = assessed()
    sizes = [
        {"age_years": 18, "depth_m": 0.002, "length_m": 0.05},
        {"age_years": 20, "depth_m": 0.004, "length_m": 0.15},
    ]
    expected = calculate("corrosion_growth", PIPE | {"inspections": sizes, "depth_tolerance_m": 0.001 * bool(about)})
    lives = [(run.end_of_life_on - years_ago(1)).days / 365.25, run.companions.get().outputs["remaining_life_years"]]
    assert lives == pytest.approx([expected["remaining_life_years"]] * 2, abs=0.005)


def test_a_wall_read_twice_thins_at_its_own_rate(survey, runs_of):
    for years, walls in ((3, (0.0099, 0.008)), (1, (0.0085, 0.008))):
        readings = zip((5, 70), walls, strict=True)
        survey(*({"kind": "wall_reading", "kp_m": x, "wall_thickness_m": wall} for x, wall in readings), years=years)
    run = runs_of("L", "corrosion")[f"readings {years_ago(1)}"]
    least_m = 8e6 * 0.508 / (2 * 0.72 * 427.95e6)
    assert (run.end_of_life_on - years_ago(1)).days / 365.25 == pytest.approx((0.0085 - least_m) / 0.0007, abs=0.01)
    assert [row["end_of_life_on"] for row in run.derived["repair_list"]] == [run.end_of_life_on.isoformat()]


def test_neighbours_that_two_surveys_found_are_grouped(survey, runs_of):
    half = PIT | {"defect_depth_m": 0.005, "defect_length_m": 0.14}
    survey(half, years=0.1)
    assert [run.verdict for run in runs_of("L", "corrosion").values()] == ["pass"]
    survey(half | {"kp_m": 100.16}, years=0.09, covered_kinds=[])
    whole = by_hand(defect_depth_m=0.005, defect_length_m=0.3)["erf"]
    found = [(run.verdict, run.utilisation, run.derived["defect_count"]) for run in runs_of("L", "corrosion").values()]
    assert found == [("fail", pytest.approx(whole), 1)] * 2


def test_a_dent_takes_the_corrosion_that_another_tool_found_in_it(survey, runs_of):
    survey(DENT, welds=WELDS, survey_type="in_line", covered_kinds=["dent"])
    survey(PIT | {"kp_m": DENT["kp_m"], "angle_deg": 5.0}, years=0.99, survey_type="in_line", covered_kinds=[])
    assert [run.verdict for run in runs_of("L", "corrosion").values()] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("Gouge", "outside_validity"), ("Seam Weld Anomaly - B", "outside_validity"), ("Metal loss", "pass")],
)
def test_damage_that_is_not_blunt_never_passes(survey, assessed, name, verdict):
    survey(PIT | {"defect_depth_m": 0.003}, PIT | {"kp_m": 200.0, "feature_type": name})
    assert assessed().verdict == DefectResult.objects.get(kp_m=200).state == verdict


@pytest.mark.parametrize(("reported_pa", "used_pa"), [(290e6, 290e6), (450e6, 359e6)])
def test_the_lower_of_the_tallys_grade_and_the_sections_counts(survey, assessed, reported_pa, used_pa):
    survey(PIT | {"smys_pa": reported_pa}, PIT | {"kp_m": 200.0})
    expected = [by_hand(smys_pa=each, defect_depth_m=0.002, defect_length_m=0.05)["erf"] for each in (used_pa, 359e6)]
    assert assessed().outputs["erf"] == pytest.approx(expected[0])
    assert [row.erf for row in DefectResult.objects.order_by("kp_m")] == pytest.approx(expected)


def test_a_sleeve_that_was_cut_out_repairs_nothing_in_the_new_pipe(line, survey, assessed):
    survey(PIT | {"defect_depth_m": 0.009})
    Repair.objects.create(asset=line, kind="sleeve", repaired_on=years_ago(15), kp_start_m=99, kp_end_m=101)
    assert assessed().verdict == "not_applicable"
    Repair.objects.create(asset=line, kind="replacement", repaired_on=years_ago(10), kp_start_m=90, kp_end_m=110)
    assert assessed().verdict == "fail"


def test_each_defects_own_pass_lapses(survey, assessed):
    # At 17 years old these leave 0.9, 5.7 and 51 years.
    depths = {100: 0.0076, 200: 0.006, 300: 0.002}
    survey(*(PIT | {"kp_m": x, "defect_depth_m": d, "defect_length_m": 0.01} for x, d in depths.items()), years=4)
    assessed()
    states = DefectResult.objects.order_by("kp_m").values_list("state", DefectResult.state_today())
    assert list(states) == [("pass", "fail"), ("pass", "overdue"), ("pass", "pass")]


def test_a_change_to_a_defect_that_does_not_govern_is_stored_too(survey, assessed):
    _worst, mild = survey(PIT | {"defect_depth_m": 0.004}, PIT | {"kp_m": 200.0})
    first = assessed()
    Pipeline.objects.update(operator="Other")
    assert assessed() == first
    Finding.objects.filter(pk=mild.pk).update(defect_depth_m=0.001)
    assert assessed() != first
    assert list(DefectResult.objects.values_list("depth_percent", flat=True)) == pytest.approx([40, 10])


@pytest.mark.parametrize(
    ("more", "verdict"), [({}, "fail"), ({"kp_m": 110.0}, "pass"), ({"wall_thickness_m": 0.01}, "pass")]
)
def test_a_pit_is_rated_in_the_thin_wall_read_beside_it(survey, runs_of, more, verdict):
    pit = PIT | {"defect_depth_m": 0.0065, "defect_length_m": 0.01} | more
    survey(pit, {"kind": "wall_reading", "kp_m": 101.0, "wall_thickness_m": 0.008})
    assert runs_of("L", "corrosion")[f"survey {years_ago(1)}"].verdict == verdict


@pytest.mark.parametrize(
    ("other", "offered"),
    [
        (PIT | {"defect_depth_m": 0.005, "defect_length_m": 0.4}, True),
        (PIT | {"defect_depth_m": 0.009, "defect_length_m": 0.01}, False),
        (PIT | {"defect_length_m": None}, False),
        (DENT | {"has_gouge": True}, False),
    ],
)
def test_a_lower_pressure_is_offered_only_where_it_would_be_enough(survey, assessed, other, offered):
    survey(PIT | {"kp_m": 500.0}, other)
    assert ("highest_operating_pressure_pa" in assessed().derived) == offered
