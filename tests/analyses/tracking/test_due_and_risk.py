from datetime import date

import pytest

from analyses.models import Anomaly, Assessment, Result, RiskCell, Run
from analyses.recompute import recompute
from analyses.tracking.due import due_inspections
from analyses.tracking.risk import placements
from assets.models import Asset, DamageRecord, Inspection, Pipeline, Programme, Storm
from tests.builders import days_ago, line, survey

pytestmark = pytest.mark.django_db


def dues():
    return [(due.due_on, due.basis, due.survey_type) for due in due_inspections(Asset.objects.all())]


def surveyed(asset, day, survey_type="rov", **more):
    return Inspection.objects.create(asset=asset, inspected_on=day, survey_type=survey_type, **more)


def with_run(asset, check_name="fatigue", **dates):
    run = Run.objects.create(asset=asset, check_name=check_name, verdict="pass", as_of_on=days_ago(0), **dates)
    Result.objects.create(asset=asset, run=run)


def test_a_programme_counts_from_the_last_survey_of_its_type_that_covered_the_whole_line():
    pipe = line()
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=2)
    surveyed(pipe, date(2020, 3, 1), kp_start_m=-5, kp_end_m=990)
    surveyed(pipe, date(2021, 3, 1), kp_start_m=0, kp_end_m=500)
    surveyed(pipe, date(2021, 6, 1), "diver")
    assert dues() == [(date(2022, 3, 1), "programme", "rov")]


@pytest.mark.parametrize(
    ("installed_on", "first_due_on", "expected"),
    [(date(2020, 5, 4), None, date(2023, 5, 4)), (date(2020, 5, 4), date(2021, 1, 1), date(2021, 1, 1))],
)
def test_the_first_survey(installed_on, first_due_on, expected):
    pipe = Pipeline.objects.create(code="L", installed_on=installed_on)
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=3, first_due_on=first_due_on)
    assert dues() == [(expected, "first_survey", "rov")]


def test_with_no_date_to_count_from_it_is_overdue():
    Programme.objects.create(asset=Pipeline.objects.create(code="L"), survey_type="rov", interval_years=3)
    assert due_inspections(Asset.objects.all())[0].is_overdue


def test_the_soonest_of_programme_life_and_storm_is_next_and_says_which():
    pipe = line()
    survey(pipe, 100, survey_type="rov")
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=5)

    def soonest():
        due = due_inspections(Asset.objects.filter(pk=pipe.pk))[0]
        return due.basis, (due.due_on - days_ago(0)).days

    assert soonest()[0] == "programme"
    with_run(pipe, end_of_life_on=days_ago(-900), valid_until_on=days_ago(-900))
    assert soonest() == ("remaining_life", 400)
    with_run(pipe, valid_until_on=days_ago(-200))
    assert soonest() == ("result_expires", 200)
    Inspection.objects.create(
        asset=pipe, planned_on=days_ago(-7), survey_type="rov", storm=Storm.objects.create(code="S")
    )
    assert soonest() == ("storm", 7)


def test_a_camera_does_not_put_off_the_next_look_at_corrosion():
    pipe = line()
    surveyed(pipe, date(2020, 1, 1), "in_line"), surveyed(pipe, date(2023, 1, 1), "rov")
    with_run(pipe, "corrosion", end_of_life_on=date(2028, 1, 1))
    assert dues() == [(date(2024, 1, 1), "remaining_life", "")]


def test_storm_damage_calls_for_a_survey_until_one_is_made():
    pipe = line()
    Programme.objects.create(asset=pipe, survey_type="after_storm", interval_years=0.1)
    assert dues() == []
    DamageRecord.objects.create(asset=pipe, occurred_on=days_ago(10), cause="storm_loads")
    assert dues() == [(days_ago(-26), "storm", "after_storm")]
    survey(pipe, 2, survey_type="after_storm")
    assert dues() == []


def test_a_late_plan_does_not_hide_that_a_survey_is_overdue_and_a_removed_asset_has_none():
    pipe = line()
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=1)
    plan = Inspection.objects.create(asset=pipe, planned_on=days_ago(-90), survey_type="rov")
    (due,) = due_inspections(Asset.objects.all())
    assert due.is_overdue and due.planned == plan
    Pipeline.objects.update(removed_on=days_ago(1))
    assert dues() == [] and placements(Asset.objects.all()) == []


def placed(verdict=None, **summary):
    recompute()
    if verdict:
        Assessment.objects.update(verdict=verdict, **summary)
    (placement,) = placements(Asset.objects.all())
    return placement


def test_the_likelihood_follows_the_verdict_and_missing_data_raises_it():
    survey(line(consequence_class="moderate"), 10)
    verdicts = ("pass", "not_applicable", "outside_validity", "not_assessable", "fail")
    assert [placed(verdict).likelihood for verdict in verdicts] == [1, 2, 3, 3, 4]
    assert placed("pass", utilisation=0.95).likelihood == 2
    Inspection.objects.all().delete()
    assert [note.code for _points, note in placed("pass").reasons] == ["risk_passes", "risk_never_inspected"]


def test_anomalies_overdue_surveys_and_damage_each_add_a_reason():
    pipe = line(consequence_class="low")
    survey(pipe, 800, survey_type="rov")
    Anomaly.objects.create(asset=pipe, title="x", priority="medium")
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=1)
    DamageRecord.objects.create(asset=pipe)
    placement = placed("pass")
    assert [(points, note.code) for points, note in placement.reasons[1:]] == [
        (1, "risk_open"),
        (1, "risk_overdue"),
        (1, "risk_damaged"),
    ]
    assert (placement.likelihood, placement.level) == (4, "medium")
    RiskCell.objects.create(likelihood=4, consequence_class="low", level="very_high")
    assert placed().level == "very_high"
    Anomaly.objects.update(priority="urgent")
    assert placed().likelihood == 5


def test_an_unknown_consequence_is_taken_as_the_highest():
    line()
    assert placed().consequence_class == "very_high"
