"""From records to stored runs, through a check made for these tests on a real method."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from textwrap import dedent

import pytest
from django.db import connection
from django.db.models import ProtectedError
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from analyses import assessing, checks
from analyses import recompute as recomputing
from analyses.case import Case
from analyses.checking import Check, Subject
from analyses.checks import unassessed
from analyses.editions import edition_of
from analyses.methods import get_method
from analyses.models import Exemption, OutsideAssessment, Run
from analyses.models.run import Frozen
from analyses.recompute import recompute
from analyses.status import fleet_status
from assets.models import Asset, Field, Platform, Riser, ServiceChange, StressRange
from tests.builders import days_ago, find, line, saved, survey

pytestmark = pytest.mark.django_db


def welds(facts):
    if facts.asset.name == "broken":
        raise KeyError
    for block in facts.asset.stress_ranges.all():
        case = Case("fatigue_miner")
        case.need(facts.asset, service_life_years="design_life_years")
        case.want(facts.asset, "scf")
        case.put("sn_curve", {"name": "api_x"})
        case.rows("blocks", [block], ("cycles", "stress_range_pa"))
        yield Subject(block.location, cases=[case])


WELDS = Check("welds", "Welds", ("riser",), ("fatigue_miner",), welds, prefetch=("stress_ranges",))


@pytest.fixture(autouse=True)
def install(monkeypatch):
    def only(check):
        for module in (checks, assessing):
            monkeypatch.setattr(module, "all_checks", lambda: (check, *unassessed.CHECKS))
        assessing.check_signature.cache_clear()

    only(WELDS)
    yield only
    assessing.check_signature.cache_clear()


@pytest.fixture
def travel(monkeypatch):
    today = timezone.localdate()
    return lambda days: monkeypatch.setattr(timezone, "localdate", lambda: today + timedelta(days))


def riser(code="R", stress_pa=1e7, **more):
    """API X allows 2 million cycles of 100 MPa: over a factored 20 years, 10 MPa passes and 100 MPa fails."""
    made = Riser.objects.create(code=code, **{"design_life_years": 20, "scf": 1, **more})
    StressRange.objects.create(riser=made, location="a", cycles=2e6, stress_range_pa=stress_pa)
    return made


def standings(code="R", day=None):
    (status,) = fleet_status(Asset.objects.filter(code=code), day)
    return tuple(status.standing), {line.run.subject: tuple(line.standing) for line in status.lines}


def verdict(code="R"):
    recompute()
    return standings(code)[0][0]


def test_a_subject_never_run_is_stale_and_names_its_method():
    riser()
    assert standings() == (("stale", ""), {"a": ("stale", "")})
    assert fleet_status(Asset.objects.all())[0].lines[0].run.method == "fatigue_miner"


def test_a_run_keeps_its_inputs_their_records_and_the_defaults_that_stood_in():
    block = riser(stress_pa=14.5e3 * 6894.757, source="Drawing 7", assumed=["scf"]).stress_ranges.get()
    assert verdict() == "fail"
    run = Run.objects.get()
    assert run.utilisation == pytest.approx(200, rel=1e-3)
    assert run.origins["blocks.0.cycles"] == {"records": [f"assets.stressrange:{block.pk}"]}
    assert run.origins["design_fatigue_factor"] == {"default": 10}
    assert run.records[f"assets.riser:{block.riser_id}"]["source"] == "Drawing 7"
    assert run.indicative and run.unmet == ["fatigue"]


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({"design_life_years": None}, "not_assessable"),
        ({"design_life_years": None, "stress_pa": 1e8}, "not_assessable"),
        ({"scf": None}, "not_assessable"),
        ({"scf": None, "stress_pa": 1e8}, "fail"),
    ],
)
def test_missing_data_never_passes_and_is_named(more, expected):
    riser(**more)
    assert verdict() == expected
    assert Run.objects.get().missing == [next(iter(more))]


def test_an_edit_makes_only_its_asset_stale_and_a_stale_failure_still_fails():
    failing, _other = riser(stress_pa=1e8), riser("S")
    assert vars(recompute()) == {"computed": 2, "unchanged": 0}
    failing.stress_ranges.update(stress_range_pa=1e7)
    assert standings() == (("stale", "fail"), {"a": ("stale", "fail")})
    assert fleet_status(Asset.objects.all())[0].standing.counts_as == "fail"
    assert standings("S")[0] == ("pass", "")
    assert vars(recompute()) == {"computed": 1, "unchanged": 1}
    assert list(failing.runs.values_list("verdict", flat=True)) == ["pass", "fail"]


def test_an_edit_that_changes_no_input_stores_no_run():
    made = riser(field=Field.objects.create(name="F"))
    recompute()
    for edit in (made.save, made.field.save):
        edit()
        assert standings()[0] == ("stale", "pass")
        assert vars(recompute()) == {"computed": 0, "unchanged": 1}
    assert recompute(everything=True).computed == 0
    assert standings()[0] == ("pass", "")


def test_a_new_version_of_a_check_makes_its_results_stale(install):
    riser()
    recompute()
    install(replace(WELDS, version=2))
    assert standings()[0] == ("stale", "pass")
    assert recompute().computed == 1


def test_an_old_run_keeps_the_working_of_its_own_version(monkeypatch):
    riser()
    recompute()
    method = get_method("fatigue_miner")
    monkeypatch.setattr("analyses.methods.fatigue.fatigue_miner.METHOD", replace(method, version=method.version + 1))
    edition = edition_of(Run.objects.get())
    assert edition.method is None
    assert [step.equation for step in edition.working.steps] == [step.equation for step in method.working.steps]


def test_an_edit_during_a_recompute_leaves_the_result_stale(monkeypatch):
    made, assess = riser(), recomputing.assess

    def edit_meanwhile(facts):
        made.stress_ranges.update(stress_range_pa=1e8)
        return assess(facts)

    monkeypatch.setattr(recomputing, "assess", edit_meanwhile)
    recompute()
    assert standings()[0] == ("stale", "pass")


def test_a_result_expires(travel):
    made = riser()
    report = {"author": "A", "document": "D", "assessed_on": days_ago(1), "valid_until_on": days_ago(-10)}
    saved(OutsideAssessment(finding=find(survey(made, 5), "crack"), conclusion="pass", **report))
    assert verdict() == "pass"
    travel(10)
    assert standings()[0] == ("pass", "")
    travel(11)
    assert standings()[0] == ("stale", "pass")
    assert verdict() == "not_assessable"


def test_an_outside_assessment_can_fail_an_asset_and_does_not_lapse(travel):
    made = riser()
    report = {"author": "A", "document": "D", "assessed_on": days_ago(1), "valid_until_on": days_ago(0)}
    saved(OutsideAssessment(finding=find(survey(made, 5), "crack"), conclusion="fail", **report))
    travel(50)
    assert verdict() == "fail"


def test_a_dated_change_makes_the_verdicts_stale_on_its_day(travel):
    ServiceChange.objects.create(asset=riser(), effective_on=days_ago(-5), status="removed")
    assert verdict() == "pass"
    travel(5)
    assert standings()[0] == ("stale", "pass")
    assert verdict() == "not_applicable"


def test_a_finding_that_no_method_assesses_keeps_the_asset_from_passing_and_cannot_be_deleted():
    crack = find(survey(riser(), 5), "crack")
    assert verdict() == "not_assessable"
    assert standings(day=days_ago(6))[0] == ("pass", "")
    with pytest.raises(ProtectedError):
        crack.delete()
    crack.withdrawn_reason = "A scratch in the paint"
    crack.save()
    assert verdict() == "pass"


@pytest.mark.parametrize(
    ("potential_v", "expected"), [(-0.95, "pass"), (-0.7, "not_assessable"), (None, "not_assessable")]
)
def test_a_reading_within_an_accepting_threshold_needs_no_assessment(potential_v, expected):
    find(survey(riser(), 5), "cathodic_potential", potential_v=potential_v)
    assert verdict() == expected


def test_an_exemption_says_who_and_why_and_ends(travel):
    reason = {"reason": "Not welded", "author": "J", "effective_on": days_ago(1), "valid_until_on": days_ago(-1)}
    Exemption.objects.create(asset=riser(stress_pa=1e8), check_name="welds", **reason)
    assert verdict() == "not_applicable"
    assert Run.objects.get().notes == [{"code": "exempt", "values": {"author": "J", "reason": "Not welded"}}]
    travel(2)
    assert verdict() == "fail"


def test_an_asset_with_no_check_is_not_assessable():
    Platform.objects.create(code="P")
    assert verdict("P") == "not_assessable"


def test_one_bad_record_does_not_stop_the_rest(monkeypatch):
    monkeypatch.setitem(recomputing.BATCH_SIZES, "riser", 10)
    riser("A", name="broken"), riser("B"), riser("C").stress_ranges.update(cycles=None)
    assert [verdict(code) for code in "ABC"] == ["not_assessable", "pass", "not_assessable"]


def test_a_run_is_never_edited():
    riser()
    recompute()
    run = Run.objects.get()
    for change in (run.save, run.delete, Run.objects.all().delete, lambda: Run.objects.update(verdict="pass")):
        with pytest.raises(Frozen):
            change()


def test_a_batch_takes_a_fixed_number_of_queries(monkeypatch):
    monkeypatch.setitem(recomputing.BATCH_SIZES, "riser", 100)
    counts = []
    for size in (1, 12):
        for number in range(size):
            riser(f"{size}-{number}")
        with CaptureQueriesContext(connection) as queries:
            assert recompute().computed == size
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_check_in_the_manual_works(install):
    page = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text(encoding="utf-8")
    exec(dedent(page.split("```python\n")[1].split("```")[0]), module := {})
    install(*module["CHECKS"])
    pipe = line("R")
    assert verdict() == "not_assessable"
    pipe.sections.update(smys_pa=360e6, design_pressure_pa=10e6)
    assert verdict() == "pass"
    # The end load gives p·D/4t = 62.5 MPa, of the 0.9 × 360 MPa allowed.
    assert Run.objects.first().utilisation == pytest.approx(62.5 / 324)
