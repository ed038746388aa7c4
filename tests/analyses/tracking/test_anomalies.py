import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from analyses.models import Anomaly, Threshold
from analyses.recompute import recompute
from analyses.standing import stale_assets
from analyses.tracking.anomalies import close, raise_for
from analyses.tracking.usual_thresholds import add_usual_thresholds
from assets.models import Asset, Field, Section
from tests.builders import find, line, repair, saved, survey

pytestmark = pytest.mark.django_db


def anomalies(**which):
    recompute(everything=True)
    return list(Anomaly.objects.filter(**which).order_by("pk"))


def story(anomaly):
    return list(anomaly.events.values_list("kind", flat=True))


def pit(inspection, kp_m, share):
    return find(inspection, "metal_loss", kp_m, defect_depth_m=share * 0.02, defect_length_m=0.05)


def test_thresholds_raise_anomalies_once_and_neighbours_share_one():
    inspection = survey(line(), 30)
    for kp_m, share in ((100, 0.4), (103, 0.75), (107, 0.5), (300, 0.45), (600, 0.39)):
        pit(inspection, kp_m, share)
    found = [(each.kp_start_m, each.kp_end_m, each.priority, each.opened_on) for each in anomalies()]
    assert found == [(100, 107.05, "high", inspection.inspected_on), (300, 300.05, "medium", inspection.inspected_on)]
    assert [story(each) for each in anomalies()] == [["finding"] * 3, ["finding"]]
    assert not stale_assets(Asset.objects.all()).exists()


def test_a_finding_that_lacks_its_measure_is_not_taken_as_small():
    find(survey(line(), 3), "free_span", 10)
    assert len(anomalies(kind="free_span")) == 1


def test_a_later_survey_joins_the_same_anomaly_and_can_raise_its_priority():
    pipe = line()
    pit(survey(pipe, 300), 100, 0.5)
    (first,) = anomalies()
    pit(survey(pipe, 30, "metal_loss"), 101, 0.8)
    (same,) = anomalies()
    assert (same.pk, same.priority, story(same)) == (first.pk, "high", ["finding", "finding"])


def test_it_clears_with_a_repair_closes_with_a_reason_and_reopens_if_the_condition_returns():
    pipe = line()
    find(survey(pipe, 300), "leak", 100)
    anomalies()
    repair(pipe, "sleeve", 200, 99, 101)
    (anomaly,) = anomalies()
    assert anomaly.present is False and anomaly.closed_on is None
    with pytest.raises(ValidationError):
        close(anomaly, "  ")
    close(anomaly, "Sleeved")
    assert anomalies()[0].closure_reason == "Sleeved"
    find(survey(pipe, 10), "leak", 102)
    (anomaly,) = anomalies()
    assert anomaly.closed_on is None
    assert story(anomaly) == ["finding", "cleared", "closed", "finding", "reopened"]


def test_one_closed_while_it_stands_stays_closed_until_it_is_found_again():
    pipe = line()
    find(survey(pipe, 300), "debris", 100)
    close(anomalies()[0], "Harmless")
    assert anomalies(closed_on=None) == []
    find(survey(pipe, 10, "debris"), "debris", 100)
    assert len(anomalies(closed_on=None)) == 1


def test_it_reopens_if_its_repair_is_taken_back():
    pipe = line()
    find(survey(pipe, 300), "leak", 100)
    anomalies()
    sleeve = repair(pipe, "sleeve", 200, 99, 101)
    close(anomalies()[0], "Sleeved")
    sleeve.delete()
    assert len(anomalies(closed_on=None)) == 1


def test_a_priority_that_an_engineer_lowered_stays():
    find(survey(line(), 3), "crack", 100)
    anomalies()
    Anomaly.objects.update(priority="low")
    assert anomalies()[0].priority == "low"


def test_a_fields_own_thresholds_replace_the_common_ones_and_an_edit_makes_verdicts_stale():
    field = Field.objects.create(name="F")
    for code, its_field in (("IN", field), ("OUT", None)):
        pit(survey(line(code, field=its_field), 3), 100, 0.2)
    assert anomalies() == []
    saved(Threshold(field=field, kind="metal_loss", priority="low", measure="defect_depth_m", limit=0.003))
    assert stale_assets(Asset.objects.filter(code="IN")).exists()
    assert [(each.asset.code, each.priority) for each in anomalies()] == [("IN", "low")]


def test_no_threshold_can_accept_a_crack():
    with pytest.raises(ValidationError, match="accepts"):
        saved(Threshold(kind="crack", priority="low", measure="defect_depth_m", limit=0.003, accepts=True))


def test_deleted_thresholds_stay_deleted():
    assert Threshold.objects.all().delete()[0] > 10
    add_usual_thresholds()
    assert not Threshold.objects.exists()


def test_a_failed_check_raises_one_and_losing_its_data_does_not_clear_it(study):
    study("campeche_lines")
    ring, first = Asset.objects.filter(code="RING-36"), Section.objects.filter(pipeline__code="RING-36", name="2")

    def following():
        recompute(ring, everything=True)
        return list(Anomaly.objects.filter(check_name="stability", kp_end_m__lte=first.get().kp_end_m))

    raised = following()
    assert raised and following() == raised and {each.priority for each in raised} == {"high"}
    first.update(concrete_thickness_m=None)
    assert all(each.present for each in following())
    first.update(concrete_thickness_m=0.0508, placement="onshore")
    assert not any(each.present for each in following())
    close(following()[0], "It is onshore")
    first.update(placement="offshore")
    assert following() == raised and story(raised[0])[-1] == "reopened"


def test_a_small_finding_can_be_tracked_by_hand_by_someone_who_may(member):
    pipe = line()
    small = pit(survey(pipe, 30), 100, 0.1)
    with pytest.raises(PermissionDenied):
        raise_for(small, member())
    assert raise_for(small, member("add_anomaly")) == raise_for(small)
    assert [each.present for each in anomalies()] == [True]
    survey(pipe, 3, "metal_loss")
    assert [each.present for each in anomalies()] == [False]
