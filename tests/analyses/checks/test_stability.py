from datetime import date

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from analyses.assessing import assess, load_facts
from analyses.checks.stability import STABILITY
from analyses.methods import calculate
from analyses.models import Run
from assets.form_fields import read_typed
from assets.models import DesignStorm, Field, Finding, Inspection, Pipeline, Repair, RoutePoint, Section, Soil
from assets.models import StabilityFactor as Factor
from assets.units.display import editable_quantity, using_units

pytestmark = pytest.mark.django_db
METHODS = ("stability_spectral", "stability_static", "stability_absolute")
PIPE = {
    **{"outer_diameter_m": 0.508, "wall_thickness_m": 0.0127, "coatings": [], "cutback_m": 0.4},
    **{"concrete_thickness_m": 0.05, "concrete_density_kg_m3": 2560, "content_density_kg_m3": 50},
}
SEA = {"significant_wave_height_m": 7.0, "peak_period_s": 12.0, "current_speed_m_s": 0.6}


@pytest.fixture
def line():
    """A kilometre running north in 40 m of water, which a storm from the west overcomes."""
    field = Field.objects.create(name="F", required_safety_factor=1, mattress_weight_n=25_000)
    soil = Soil.objects.create(field=field, name="S", soil_type="clay", undrained_shear_strength_pa=5000)
    for depth_m in (30.0, 50.0):
        DesignStorm.objects.create(field=field, name="W", water_depth_m=depth_m, wave_heading_deg=90.0, **SEA)
    line = Pipeline.objects.create(code="L", field=field, product="gas", consequence_class="moderate")
    Section.objects.create(
        pipeline=line, kp_start_m=0, kp_end_m=1000, water_depth_m=40, bearing_deg=0, soil=soil, **PIPE
    )
    return line


@pytest.fixture
def runs(runs_of):
    return lambda: runs_of("L", "stability")


@pytest.fixture
def only(runs):
    def run():
        (one,) = runs().values()
        return one

    return run


def survey(line, year, *findings, covers=(), kind="burial"):
    inspection = Inspection.objects.create(asset=line, inspected_on=date(year, 1, 1), covered_kinds=list(covers))
    return [Finding.objects.create(inspection=inspection, **{"kind": kind} | each) for each in findings]


def repair(line, kind, start_m=0, end_m=1000, year=2015, **values):
    day = date(year, 6, 1)
    return Repair.objects.create(asset=line, kind=kind, repaired_on=day, kp_start_m=start_m, kp_end_m=end_m, **values)


def verdicts(runs):
    return {subject.removeprefix("kp "): run.verdict for subject, run in runs.items()}


def codes(run):
    return [note["code"] for note in run.notes]


def test_the_ring_s_exposed_stretches_fail_and_get_their_mattresses(study, runs_of):
    study("campeche_lines")
    runs = runs_of("RING-36", "stability")
    failing = {subject: run for subject, run in runs.items() if run.verdict == "fail"}
    assert list(failing) == ["kp 62..78", "kp 184.05..232.77"]
    assert {(run.verdict, run.indicative) for run in runs.values() if run.verdict != "fail"} == {("pass", True)}
    first, second = (run.derived["remedy"] for run in failing.values())
    # Ávila Aranda 2002, §VI.4.1, has the same. On the second he has two, since his concrete is not reproduced.
    assert (first["count"], first["spacing_length_m"], second["count"]) == (2, 8, 4)
    run = failing["kp 62..78"]
    assert (run.method, run.inputs["required_safety_factor"], len(run.cases)) == ("stability_spectral", 0.9, 4)
    assert [each.method for each in run.companions.order_by("pk")] == [*METHODS[1:], "wave_kinematics"]
    assert all(each.outputs for each in run.companions.all())
    assert runs_of("RING-36", "findings") == {}

    Section.objects.filter(pipeline__code="RING-36").update(concrete_thickness_m=6 * 0.0254)
    assert {run.verdict for run in runs_of("RING-36", "stability").values()} == {"pass"}


def test_a_line_with_gaps_names_them_all_in_one_run(study, runs_of):
    study("campeche_lines")
    (run,) = runs_of("SW-01", "stability").values()
    assert run.verdict == "not_assessable"
    assert {"wall_thickness_m", "concrete_thickness_m", "water_depth_m", "soil"} <= set(run.missing)


@pytest.mark.parametrize("code", ["BARB-14", "BARB-6"])
def test_the_barbasquillo_lines_depend_on_their_burial(study, runs_of, code):
    study("barbasquillo")
    runs = runs_of(code, "stability").values()
    assert {run.verdict for run in runs} == {"not_applicable"}
    (buried,) = (run for run in runs if run.derived.get("depends_on_burial"))
    (weights,) = (note["values"] for note in buried.notes if note["code"] == "stability_too_light")
    assert weights["needed_n_m"] > 5 * weights["weight_n_m"]


@pytest.mark.parametrize("method", METHODS)
def test_each_remedy_passes_once_it_is_recorded(line, only, method):
    Field.objects.update(stability_method=method)
    DesignStorm.objects.update(
        significant_wave_height_m=7 if method == "stability_spectral" else 3, current_speed_m_s=0.3
    )
    run = only()
    assert (run.method, run.verdict, len(run.companions.all())) == (method, "fail", 3)
    remedy = run.derived["remedy"]
    for record in (
        lambda: Section.objects.update(concrete_thickness_m=remedy["concrete_thickness_m"]),
        lambda: repair(line, "mattress", mattress_count=remedy["count"], mattress_weight_n=25_000),
        lambda: repair(line, "burial", embedment_m=remedy["least_embedment_m"]),
        lambda: repair(line, "burial", embedment_m=remedy["embedment_m"]),
    ):
        with transaction.atomic():
            record()
            assert only().verdict == "pass"
            transaction.set_rollback(True)


def test_too_few_mattresses_still_fail_and_more_are_asked_for(line, runs):
    before = runs()["kp 0..1000"]
    repair(line, "mattress", 0, 500, mattress_count=4, mattress_weight_n=25_000)
    weighted, rest = runs().values()
    assert weighted.outputs["submerged_weight_n_m"] == approx(before.outputs["submerged_weight_n_m"] + 200)
    assert weighted.verdict == rest.verdict == "fail"
    assert 2 <= weighted.derived["remedy"]["count"] < rest.derived["remedy"]["count"]


def test_a_line_that_floats_fails_and_no_embedment_saves_it(line, only):
    Section.objects.update(concrete_thickness_m=0, concrete_density_kg_m3=None)
    Field.objects.update(mattress_weight_n=None)
    run = only()
    assert run.verdict == "fail"
    assert codes(run)[:3] == ["stability_needs_weight", "stability_needs_cover", "stability_pipe_floats"]


def test_the_worst_direction_and_condition_govern(line, only):
    DesignStorm.objects.create(field=line.field, name="N", water_depth_m=40, wave_heading_deg=170.0, **SEA)
    run = only()
    assert (run.inputs["wave_angle_deg"], run.inputs["content_density_kg_m3"], len(run.cases)) == (90, 0, 4)
    assert run.utilisation == max(case["utilisation"] for case in run.cases)
    assert run.utilisation == approx(calculate(run.method, run.inputs)["checks"]["lateral"]["utilisation"])


@pytest.mark.parametrize("method", METHODS)
def test_of_two_storms_that_lift_the_pipe_the_larger_governs(line, only, method):
    Field.objects.update(stability_method=method)
    Section.objects.update(concrete_thickness_m=0)
    DesignStorm.objects.create(field=line.field, name="A", water_depth_m=40, **SEA | {"significant_wave_height_m": 3.0})
    run = only()
    assert (run.utilisation, run.cases[0]["label"][0]["values"]) == (None, {"name": "W"})


def test_the_route_gives_each_stretch_its_worst_leg(line, runs):
    # 500 m east, then 500 m north-east.
    for number, (north, east) in enumerate([(0, 0), (0, 0.0044916), (0.0031974, 0.0076676)]):
        RoutePoint.objects.create(pipeline=line, sequence=number, latitude_deg=north, longitude_deg=east)
    assert runs()["kp 0..1000"].inputs["wave_angle_deg"] == approx(45, abs=0.1)
    survey(line, 2010, {"kp_m": 0, "length_m": 400, "embedment_m": 0.01})
    assert runs()["kp 0..400"].inputs["wave_angle_deg"] == approx(0, abs=0.1)


def test_waves_along_the_pipe_still_load_it_unless_a_spreading_of_zero_is_on_record(line, only):
    Section.objects.update(bearing_deg=90)
    assert (only().verdict, only().origins["spreading_exponent"]["stand_in"]) == ("fail", True)
    DesignStorm.objects.update(spreading_sd_deg=0)
    assert only().outputs["significant_velocity_m_s"] == 0


def test_sections_that_cover_little_of_the_route_do_not_speak_for_the_line(line, runs):
    for number, north in enumerate((0, 0.09)):
        RoutePoint.objects.create(pipeline=line, sequence=number, latitude_deg=north, longitude_deg=0)
    assert runs()["asset"].missing == ["sections"]


def test_a_storm_is_interpolated_in_depth_and_never_beyond(line, only):
    DesignStorm.objects.filter(water_depth_m=50).update(significant_wave_height_m=9)
    assert only().inputs["significant_wave_height_m"] == 8
    Section.objects.update(water_depth_m=51, concrete_thickness_m=0.2)
    assert (only().verdict, codes(only())) == ("not_assessable", ["storm_beyond_depths"])


def test_no_remedy_is_sized_while_a_storm_is_missing(line, only):
    DesignStorm.objects.create(field=line.field, name="N", water_depth_m=10, **SEA)
    assert (only().verdict, "remedy" in only().derived) == ("fail", False)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("column", SEA)
def test_without_its_sea_a_line_is_not_assessable(line, only, method, column):
    Field.objects.update(stability_method=method)
    DesignStorm.objects.update(**{column: None})
    assert (only().verdict, len(only().missing)) == ("not_assessable", 1)


@pytest.mark.parametrize(
    ("model", "values"),
    [
        (Soil, {"undrained_shear_strength_pa": 90e3}),
        (DesignStorm, {"significant_wave_height_m": 4, "peak_period_s": 4}),
    ],
)
def test_a_hard_clay_or_a_breaking_wave_is_outside_validity(line, only, model, values):
    DesignStorm.objects.update(significant_wave_height_m=1, current_speed_m_s=0.1)
    assert only().verdict == "pass"
    model.objects.update(**values)
    assert only().verdict == "outside_validity"


def test_the_factor_comes_from_the_table_then_the_class_then_the_field(line, only):
    key = {"field": line.field, "stability_method": "stability_spectral", "product": "gas"}
    row = Factor.objects.create(**key, consequence_class="moderate", required_safety_factor=0.2)
    assert (only().inputs["required_safety_factor"], only().verdict) == (0.2, "pass")
    row.consequence_class = "high"
    row.save()
    assert only().inputs["required_safety_factor"] == 1
    Field.objects.update(required_safety_factor=None)
    DesignStorm.objects.update(significant_wave_height_m=1, current_speed_m_s=0.1)
    assert (only().verdict, only().missing) == ("not_assessable", ["stability_factors"])
    Field.objects.update(stability_method="stability_absolute", storm_region="gulf_of_mexico_winter")
    assert only().outputs["required_safety_factor"] == 1.5


def test_what_only_a_remedy_or_a_comparison_reads_still_makes_a_new_run(line, only):
    first = only()
    Field.objects.update(mattress_weight_n=50_000)
    assert only().derived["remedy"]["count"] < first.derived["remedy"]["count"]
    DesignStorm.objects.update(wave_height_m=11)
    assert only().companions.get(method="stability_static").inputs["wave_height_m"] == 11
    count = Run.objects.filter(check_name="stability").count()
    DesignStorm.objects.update(wind_speed_m_s=30)
    assert only().verdict == "fail"
    assert Run.objects.filter(check_name="stability").count() == count


def test_surveys_and_burials_cut_a_section_in_the_order_of_their_dates(line, runs):
    Section.objects.update(burial_depth_m=1)
    survey(line, 2010, {"kp_m": 100, "length_m": 200, "burial_depth_m": 0})
    assert verdicts(runs()) == {"0..100": "not_applicable", "100..300": "fail", "300..1000": "not_applicable"}
    # A survey that declares nothing removes nothing.
    survey(line, 2011, {"kp_m": 0, "length_m": 1000, "burial_depth_m": 0.5})
    repair(line, "burial", 200, 400, burial_depth_m=1)
    assert [subject for subject, verdict in verdicts(runs()).items() if verdict == "fail"] == ["100..200"]
    survey(line, 2020, {"kp_m": 350, "length_m": 10, "burial_depth_m": 0}, covers=["burial"])
    assert [subject for subject, verdict in verdicts(runs()).items() if verdict == "fail"] == ["350..360"]


@pytest.mark.parametrize(
    ("designed_m", "readings", "failing"),
    [
        (1, {100: 1, 200: 0, 300: 1, 400: 1}, ["100..300"]),
        (1, {500: 0}, ["0..1000"]),
        (1, {1000: 0}, ["0..1000"]),
        (1, {None: 0}, ["0..1000"]),
        (0, {500: 1}, ["0..1000"]),
        (0, {400: 1, 600: 2}, ["0..400", "600..1000"]),
    ],
)
def test_a_reading_with_no_length_errs_towards_exposure(line, runs, designed_m, readings, failing):
    Section.objects.update(burial_depth_m=designed_m)
    survey(line, 2010, *({"kp_m": kp_m, "burial_depth_m": cover_m} for kp_m, cover_m in readings.items()))
    assert [subject for subject, verdict in verdicts(runs()).items() if verdict == "fail"] == failing


def test_the_as_found_wall_concrete_and_growth_are_used(line, runs, runs_of):
    survey(line, 2010, {"kp_m": 900, "wall_thickness_m": 0.01}, kind="wall_reading")
    survey(line, 2011, {"kp_m": 0, "length_m": 50, "loss_ratio": 0.4}, {"kp_m": 70}, kind="coating_loss")
    survey(line, 2012, {"kp_m": 50, "length_m": 950, "thickness_m": 0.03}, kind="marine_growth")
    spalled, fouled = runs().values()
    assert (spalled.inputs["wall_thickness_m"], spalled.inputs["concrete_thickness_m"]) == approx((0.01, 0.03))
    bare = calculate(fouled.method, fouled.inputs | {"growth_thickness_m": 0.0})
    assert fouled.outputs["hydrodynamic_diameter_m"] == approx(0.668)
    assert fouled.outputs["submerged_weight_n_m"] == approx(bare["submerged_weight_n_m"])
    # The loss of unknown extent is left for an engineer.
    assert runs_of("L", "findings")["coating_loss"].citations.get().finding.kp_m == 70


def test_the_pictures_run_along_the_whole_line(line, runs):
    survey(line, 2010, {"kp_m": 0, "length_m": 300, "burial_depth_m": 1})
    buried, exposed = runs().values()
    utilisation, burial, depth = STABILITY.asset_pictures([exposed, buried])
    series = {each.label: each for each in (*utilisation.series, *burial.series)}
    assert (series["Utilisation"].y[-1], series["Needs stabilising"].x) == (exposed.utilisation, [300, 300, 1000, 1000])
    assert (series["Cover over the pipe"].y, depth.series[0].y) == ([1, 1, 0, 0], [40] * 4)
    assert STABILITY.run_pictures(exposed)[0].x.key == "phase_deg"


def test_more_lines_take_no_more_queries(line):
    def queries():
        keys = list(Pipeline.objects.values_list("pk", flat=True))
        with CaptureQueriesContext(connection) as made:
            assess(load_facts(keys, date(2020, 1, 1)))
        return len(made)

    one = queries()
    for code in "AB":
        other = Pipeline.objects.create(code=code, field=line.field)
        Section.objects.create(
            pipeline=other, kp_start_m=0, kp_end_m=9, water_depth_m=35, soil=Soil.objects.get(), **PIPE
        )
    assert queries() == one


@settings(max_examples=6, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(st.floats(0.045, 0.16), st.sampled_from(METHODS), st.sampled_from(["us", "mexican"]))
def test_a_change_of_units_never_changes_a_verdict(line, only, concrete_m, method, units):
    Field.objects.update(stability_method=method)
    sea = SEA | {"significant_wave_height_m": 2.5, "current_speed_m_s": 0.2}
    pipe = {key: value for key, value in PIPE.items() if key != "coatings"} | {"concrete_thickness_m": concrete_m}
    found = []
    for system in ("metric", units):
        with using_units(system):
            for model, values in ((Section, pipe | {"water_depth_m": 40}), (DesignStorm, sea)):
                model.objects.update(**{key: read_typed(editable_quantity(key, si), key) for key, si in values.items()})
            found.append(only())
    assert found[0].verdict == found[1].verdict
    assert found[0].utilisation == approx(found[1].utilisation, rel=1e-3)


def test_a_pass_needs_a_storm_of_a_hundred_years(line, only):
    DesignStorm.objects.update(significant_wave_height_m=1, current_speed_m_s=0.1, return_period_years=10)
    run = only()
    assert (run.verdict, run.missing) == ("not_assessable", ["design_storms"])
    DesignStorm.objects.update(return_period_years=100)
    assert only().verdict == "pass"


def test_mattresses_go_with_the_pipe_that_is_replaced(line, runs):
    repair(line, "mattress", mattress_count=400, mattress_weight_n=25_000)
    repair(line, "replacement", 100, 200, year=2018)
    weighted = {key: "added_weight_n_m" in run.inputs for key, run in runs().items()}
    assert weighted == {"kp 0..100": True, "kp 100..200": False, "kp 200..1000": True}


def test_a_pass_that_counts_on_self_burial_says_so(line, only):
    mats = only().derived["remedy"]["count"]
    repair(line, "mattress", mattress_count=mats, mattress_weight_n=25_000)
    assert "stability_screening" in codes(only())
    survey(line, 2020, {"kp_m": 0, "length_m": 1000, "embedment_m": 0.2})
    run = only()
    assert (run.verdict, "stability_screening" in codes(run)) == ("pass", False)
