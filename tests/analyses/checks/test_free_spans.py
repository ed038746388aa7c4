from datetime import date

import pytest

from analyses.case import Case
from analyses.checking import Outcome
from analyses.checks.strength.spans import Span, pictures
from analyses.methods import calculate
from analyses.models import Run
from assets.models import DesignStorm, Finding, Inspection, Pipeline, Repair, Section, ServiceChange
from integrity.reports.words import reasons

SHORT, LONG = "kp 85..96", "kp 505..541"


@pytest.fixture
def spans(study, runs_of):
    study("example_corrosion")
    Finding.objects.exclude(kind="free_span").delete()
    return lambda: runs_of("EX-CORROSION", "free_span")


def test_each_span_is_shown_beside_its_allowable_length(spans):
    runs = spans()
    assert [run.verdict for run in runs.values()] == ["pass", "pass", "fail", "pass"]
    for run in runs.values():
        assert (run.derived["span_length_m"] < run.derived["least_allowable_span_m"]) == (run.verdict == "pass")
        assert any("is allowed" in reason for reason in reasons(run))
    (chart,) = pictures(list(runs.values()))
    assert [len(series.x) for series in chart.series] == [4, 3, 1]


def test_the_flow_is_the_rare_current_with_the_yearly_waves(spans):
    inputs = spans()[LONG].inputs
    sea = calculate("wave_kinematics", {"significant_wave_height_m": 3.5, "peak_period_s": 9, "water_depth_m": 60})
    assert inputs["wave_velocity_m_s"] == pytest.approx(sea["significant_velocity_m_s"])
    assert inputs["current_speed_m_s"] == pytest.approx(0.5 * 1.108 ** (1 / 7))
    assert inputs["soil_class"] == "medium_sand"
    assert inputs["effective_tension_n"] < 0


@pytest.mark.parametrize(
    ("model", "change", "missing"),
    [
        (DesignStorm, {"peak_period_s": None}, "peak_period_s"),
        (DesignStorm, {"current_speed_m_s": None}, "current_speed_m_s"),
        (DesignStorm, {"return_period_years": 10}, "design_storms"),
        (DesignStorm, {"return_period_years": None}, "return_period_years"),
        (Section, {"kp_start_m": 90}, "sections"),
        (Section, {"water_depth_m": 90}, "design_storms"),
        (Section, {"operating_pressure_pa": None}, "operating_pressure_pa"),
        (Section, {"coatings": None}, "coatings"),
        (Section, {"kp_start_m": 200}, "sections"),
        (Pipeline, {"field": None}, "field"),
    ],
)
def test_missing_data_never_passes(spans, model, change, missing):
    model.objects.update(**change)
    run = spans()[SHORT]
    assert (run.verdict, set(run.missing)) == ("not_assessable", {missing})
    assert "least_allowable_span_m" not in run.derived


def test_a_span_with_no_length_is_not_assessable(spans):
    Finding.objects.filter(kp_m=85).update(span_length_m=None)
    assert [run.missing for run in spans().values() if run.verdict == "not_assessable"] == [["span_length_m"]]


def test_spans_with_little_pipe_on_the_bed_between_them_do_not_pass(spans):
    Finding.objects.filter(kp_m=640).update(kp_m=97)
    assert [run.verdict for run in spans().values()] == ["outside_validity", "outside_validity", "pass", "fail"]


def test_a_span_longer_than_allowed_does_not_pass_on_its_sag():
    run = Run(verdict="pass", derived={}, notes=[])
    outcome = Outcome(Case("free_span"), "pass", 0.98, {"allowable_span_m": 41.0})
    Span("kp 0..45", stretch=(0, 45)).conclude(run, [outcome])
    assert run.verdict == "outside_validity"


def test_a_thin_reading_or_a_higher_rating_loads_a_span(spans):
    def bending():
        return next(case["utilisation"] for case in spans()[SHORT].cases if case["label"][0]["code"] == "span_bending")

    first, line = bending(), Pipeline.objects.get()
    Finding.objects.create(inspection=Inspection.objects.first(), kind="wall_reading", kp_m=50, wall_thickness_m=0.008)
    thinned = bending()
    ServiceChange.objects.create(asset=line, effective_on=date(2020, 1, 1), operating_pressure_pa=12e6)
    assert first < thinned < bending()


def test_a_support_divides_a_span_but_the_edge_of_a_survey_does_not(spans):
    line, day = Pipeline.objects.get(), date(2025, 11, 1)
    survey = Inspection.objects.create(
        asset=line, inspected_on=day, covered_kinds=["free_span"], kp_start_m=515, kp_end_m=600
    )
    assert spans()[LONG].verdict == "fail"
    survey.delete()
    Repair.objects.create(asset=line, kind="support", repaired_on=day, kp_start_m=522, kp_end_m=524)
    runs = spans()
    assert (runs["kp 505..522"].verdict, runs["kp 524..541"].verdict) == ("pass", "pass")


@pytest.mark.parametrize(
    ("damage", "verdict"),
    [
        ({"kind": "metal_loss", "defect_depth_m": 0.002}, "pass"),
        ({"kind": "metal_loss", "defect_depth_m": 0.008}, "outside_validity"),
        ({"kind": "wall_reading", "wall_thickness_m": 0.0047, "arc_m": 0}, "outside_validity"),
        ({"kind": "dent", "dent_depth_m": 0.01}, "outside_validity"),
    ],
)
def test_a_damaged_span_passes_only_if_it_would_with_that_loss_all_round(spans, damage, verdict):
    Finding.objects.create(inspection=Finding.objects.first().inspection, kp_m=90, **damage)
    assert spans()[SHORT].verdict == verdict


def test_a_pass_says_when_wave_fatigue_is_still_to_be_checked(spans):
    DesignStorm.objects.update(current_speed_m_s=0.05)
    run = spans()[SHORT]
    assert (run.verdict, run.method) == ("pass", "support_span")
    assert any("fatigue" in reason for reason in reasons(run))
