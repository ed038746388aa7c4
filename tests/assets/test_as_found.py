from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from assets.as_found import AsFound, load_as_found
from assets.models import Finding, Inspection, Repair, Riser
from tests.builders import days_ago, find, line, repair, survey


def state(asset, age_days=0):
    return load_as_found([asset.pk], days_ago(age_days))[asset.pk]


@pytest.fixture
def pipe(db):
    return line()


def test_a_survey_supersedes_only_the_kinds_and_the_stretch_that_it_covered(pipe):
    first = survey(pipe, 300)
    pit = find(first, "metal_loss", 100, defect_depth_m=0.004)
    near, far = (find(first, "free_span", kp_m, span_length_m=20) for kp_m in (100, 700))
    camera = survey(pipe, 100, "free_span", kp_start_m=0, kp_end_m=500)
    assert set(state(pipe).standing()) == {pit, far}
    assert state(pipe).ended_by == {near: camera}
    assert set(state(pipe, 200).standing()) == {pit, near, far}
    assert state(pipe, 301).standing() == []


def test_a_survey_that_declares_nothing_removes_nothing(pipe):
    findings = {find(survey(pipe, age), "debris", 5) for age in (20, 10)}
    assert set(state(pipe).standing()) == findings


def test_two_surveys_of_one_day_leave_each_other_alone(pipe):
    findings = {find(survey(pipe, 10, "debris", survey_type=kind), "debris", 5) for kind in ("rov", "diver")}
    assert set(state(pipe).standing()) == findings


def test_a_planned_survey_removes_nothing(pipe):
    debris = find(survey(pipe, 20), "debris", 5)
    Inspection.objects.create(asset=pipe, planned_on=days_ago(5), covered_kinds=["debris"])
    assert state(pipe).standing() == [debris]


def test_a_long_finding_stands_where_it_was_not_surveyed_again(pipe):
    exposed = find(survey(pipe, 30), "burial", 100, length_m=300, burial_depth_m=0)
    survey(pipe, 20, "burial", kp_start_m=150, kp_end_m=200)
    assert [(piece.start_m, piece.end_m) for piece in state(pipe).pieces("burial")] == [(100, 150), (200, 400)]
    survey(pipe, 15, "burial", kp_end_m=150)
    assert state(pipe).standing() == [exposed]
    survey(pipe, 10, "burial", kp_start_m=200)
    assert state(pipe).standing() == []


def test_a_finding_with_no_place_gives_way_only_to_a_survey_of_everything(pipe):
    leak = find(survey(pipe, 30), "leak")
    survey(pipe, 20, "leak", kp_start_m=0, kp_end_m=999)
    repair(pipe, "sleeve", 15, 0, 999)
    assert state(pipe).standing() == [leak]
    survey(pipe, 10, "leak")
    assert state(pipe).standing() == []


@pytest.mark.parametrize(
    ("kind", "more", "removed"),
    [
        ("sleeve", {}, {"metal_loss", "crack"}),
        ("replacement", {}, {"metal_loss", "crack", "marine_growth"}),
        ("support", {}, {"free_span"}),
        ("burial", {"burial_depth_m": 1}, {"free_span"}),
        ("cleaning", {}, {"marine_growth"}),
        ("mattress", {"mattress_count": 2, "mattress_weight_n": 1e4}, set()),
    ],
)
def test_each_repair_removes_its_own_kinds_from_its_date(pipe, kind, more, removed):
    kinds = {"metal_loss", "crack", "free_span", "marine_growth"}
    inspection = survey(pipe, 30)
    for each in kinds:
        find(inspection, each, 100)
    repair(pipe, kind, 10, 90, 110, **more)
    assert {finding.kind for finding in state(pipe).repaired()} == removed
    assert {finding.kind for finding in state(pipe).standing()} == kinds - removed
    assert len(state(pipe, 11).standing()) == 4


def test_a_sleeve_must_cover_the_whole_defect_and_hides_no_later_leak(pipe):
    long = find(survey(pipe, 30), "metal_loss", 100, defect_length_m=2)
    repair(pipe, "sleeve", 20, 99, 101)
    later = survey(pipe, 10)
    seen_under_it, leak = find(later, "metal_loss", 100, defect_length_m=0.1), find(later, "leak", 100)
    assert set(state(pipe).standing()) == {long, leak}
    assert list(state(pipe).repaired()) == [seen_under_it]


def test_a_repair_on_the_day_of_the_survey_removes_only_the_finding_that_it_names(pipe):
    inspection = survey(pipe, 5)
    named, other = (find(inspection, "free_span", kp_m, span_length_m=10) for kp_m in (100, 120))
    repair(pipe, "support", 5, 0, 1000, finding=named)
    assert state(pipe).standing() == [other]


def test_a_repair_with_a_stretch_removes_no_more_of_the_finding_that_it_names(pipe):
    inspection = survey(pipe, 30)
    span = find(inspection, "free_span", 100, span_length_m=80)
    exposed = find(inspection, "burial", 300, length_m=300, burial_depth_m=0)
    repair(pipe, "support", 20, 139, 141, finding=span)
    repair(pipe, "burial", 20, 300, 350, finding=exposed, burial_depth_m=1)
    left = [(piece.start_m, piece.end_m) for kind in ("free_span", "burial") for piece in state(pipe).pieces(kind)]
    assert left == [(100, 139), (141, 180), (350, 600)]
    repair(pipe, "support", 10, finding=span)
    assert state(pipe).standing() == [exposed]


def test_a_repair_that_misses_its_finding_or_its_line_is_refused(pipe):
    crack = find(survey(pipe, 30), "crack", 100)
    with pytest.raises(ValidationError, match="outside the stretch"):
        repair(pipe, "sleeve", 20, 200, 202, finding=crack)
    with pytest.raises(ValidationError, match=r"end of the line, at 1000\D"):
        repair(pipe, "sleeve", 20, 99, 1010)


def test_levels_and_locations_on_a_riser(db):
    riser = Riser.objects.create(code="R")
    first = survey(riser, 30)
    upper, lower = (find(first, "lost_clamp", z_m=z_m, location=name) for z_m, name in ((-5, "C1"), (-30, "C2")))
    survey(riser, 20, "lost_clamp", bottom_z_m=-10, top_z_m=10)
    assert state(riser).standing() == [lower]
    repair(riser, "clamp", 10, location="c2")
    assert set(state(riser).ended_by) == {upper, lower}


def test_a_withdrawn_finding_counts_on_no_date(pipe):
    find(survey(pipe, 30), "leak", 5, withdrawn_reason="Another line")
    assert state(pipe, 20).history == []


KINDS = st.sampled_from(["free_span", "metal_loss"])
DAYS = st.integers(0, 5).map(lambda days: date(2020, 1, 1) + timedelta(days))
STRETCHES = st.tuples(st.integers(0, 9), st.integers(1, 9)).map(lambda pair: (pair[0], sum(pair)))
SURVEYS = st.tuples(DAYS, st.sets(KINDS), st.none() | STRETCHES, st.lists(st.tuples(KINDS, STRETCHES), max_size=3))
REPAIRS = st.tuples(DAYS, st.sampled_from(["sleeve", "support"]), STRETCHES)


def entered(surveys, repairs, day):
    """What stands, by value, with keys and uids given in the order of entry."""
    inspections, findings = [], []
    for when, covered, stretch, found in surveys:
        ends = dict(zip(("kp_start_m", "kp_end_m"), stretch or (), strict=False))
        inspections.append(Inspection(pk=len(inspections) + 1, inspected_on=when, covered_kinds=list(covered), **ends))
        for kind, (start, end) in found:
            findings.append(
                Finding(pk=len(findings) + 1, inspection=inspections[-1], kind=kind, kp_m=start, length_m=end - start)
            )
    done = [Repair(repaired_on=when, kind=kind, kp_start_m=low, kp_end_m=high) for when, kind, (low, high) in repairs]
    found = AsFound(day, inspections, findings, done)
    pieces = [piece for kind in ("free_span", "metal_loss") for piece in found.pieces(kind)]
    return sorted((piece.finding.kind, piece.finding.inspected_on, piece.start_m, piece.end_m) for piece in pieces)


@given(st.lists(SURVEYS, max_size=6), st.lists(REPAIRS, max_size=3), DAYS, st.data())
def test_the_order_of_entry_does_not_matter(surveys, repairs, day, data):
    shuffled = data.draw(st.permutations(surveys)), data.draw(st.permutations(repairs))
    assert entered(*shuffled, day) == entered(surveys, repairs, day)


@given(st.lists(SURVEYS, max_size=6), st.lists(REPAIRS, max_size=3), DAYS)
def test_later_events_do_not_change_the_past(surveys, repairs, day):
    earlier = ([event for event in events if event[0] <= day] for events in (surveys, repairs))
    assert entered(*earlier, day) == entered(surveys, repairs, day)


@given(st.lists(SURVEYS, max_size=6), DAYS)
def test_a_metre_stands_unless_a_later_survey_covered_it(surveys, day):
    def covered(kind, found_on, metre):
        return any(
            found_on < when <= day and kind in kinds and (not stretch or stretch[0] <= metre < stretch[1])
            for when, kinds, stretch, _found in surveys
        )

    expected = [
        (kind, when, metre)
        for when, _kinds, _stretch, found in surveys
        for kind, stretch in found
        for metre in range(*stretch)
        if when <= day and not covered(kind, when, metre)
    ]
    standing = [(kind, when, metre) for kind, when, *ends in entered(surveys, [], day) for metre in range(*ends)]
    assert sorted(standing) == sorted(expected)
