from datetime import date

import pytest

from analyses.methods import calculate
from assets.models import Finding, Inspection, Pipeline, Section, ServiceChange

WHOLE = "kp 0..720"


@pytest.fixture
def change(study):
    """Edits the example line and its one section."""
    study("example_corrosion")

    def edit(line=(), **section):
        Pipeline.objects.filter(code="EX-CORROSION").update(**dict(line) or {"operator": ""})
        Section.objects.filter(pipeline__code="EX-CORROSION").update(**section or {"name": ""})

    return edit


def kept(run, key, *labels):
    (case,) = (case for case in run.cases if set(labels) <= {note["code"] for note in case["label"]})
    return case["kept"].get(key, case.get(key))


def codes(run):
    return [note["code"] for note in run.notes]


def test_barbasquillo_gives_the_thesis_and_the_collapse_that_it_missed(study, runs_of):
    study("barbasquillo")
    runs = runs_of("BARB-14", "strength")
    wall, pressure, buckling = (runs[f"kp 0..1450 {topic}"] for topic in ("wall", "pressure", "buckling"))
    # Arévalo Loor 2004, §4.1, §4.5 and §4.2.
    assert (wall.verdict, wall.outputs["required_thickness_m"]) == ("pass", pytest.approx(0.007374, rel=1e-3))
    assert runs["kp 1450..1600 wall"].outputs["required_thickness_m"] == pytest.approx(0.005479, rel=1e-3)
    assert kept(pressure, "max_operating_pressure_pa", "strength_operation", "strength_new_wall") == pytest.approx(
        7e6, rel=1e-3
    )
    assert kept(buckling, "collapse_pressure_pa", "strength_new_wall") == pytest.approx(4.54e6, rel=2e-3)
    assert kept(buckling, "propagation_pressure_pa", "strength_new_wall") == pytest.approx(0.432e6, rel=2e-3)
    assert kept(buckling, "verdict", "strength_new_wall") == "pass"
    assert (buckling.verdict, buckling.outputs["collapse_pressure_pa"]) == ("fail", pytest.approx(39_109, rel=1e-3))
    assert "strength_fails_when_corroded" in codes(buckling)
    assert "kp 1450..1600 buckling" not in runs
    assert {each.method for each in wall.companions.all()} == {"weld_strength", "line_category"}
    assert runs_of("BARB-6", "strength")["kp 150..1500 buckling"].verdict == "fail"


def test_a_planned_line_is_laid_and_its_sagbend_enters_the_buckling_check(study, runs_of):
    study("barbasquillo")
    line = Pipeline.objects.filter(code="BARB-14")
    (slack,) = runs_of("BARB-14", "laying").values()
    assert (slack.verdict, slack.missing) == ("fail", ["stinger_radius_m"])
    assert slack.outputs["min_overbend_radius_m"] == pytest.approx(179.5, rel=1e-3)
    line.update(lay_tension_n=30_000)
    assert runs_of("BARB-14", "laying")["kp 0..1450"].verdict == "not_assessable"
    line.update(stinger_radius_m=200, design_code="api_rp_1111")
    assert runs_of("BARB-14", "laying")["kp 0..1450"].verdict == "pass"
    assert kept(runs_of("BARB-14", "strength")["kp 0..1450 buckling"], "verdict", "strength_laying") == "pass"
    line.update(status="in_service")
    assert runs_of("BARB-14", "laying") == {}


@pytest.mark.parametrize("code", ["asme_b31_4", "asme_b31_8", "api_rp_1111", "dnv_st_f101", "arevalo"])
def test_the_lines_code_governs(change, runs_of, code):
    change({"design_code": code}, mill_tolerance=0.0, water_depth_m=20, operating_pressure_pa=8e6)
    runs = runs_of("EX-CORROSION", "strength")
    assert [run.verdict for run in runs.values()] == ["pass"] * 3
    assert runs[f"{WHOLE} wall"].outputs["code"] == runs[f"{WHOLE} pressure"].outputs["code"] == code
    assert runs[f"{WHOLE} pressure"].outputs == {
        key: value
        for key, value in calculate("pressure_limits", runs[f"{WHOLE} pressure"].inputs).items()
        if key != "warnings"
    }


@pytest.mark.parametrize(
    ("column", "topics"),
    [
        ("water_depth_m", {"buckling"}),
        ("design_pressure_pa", {"wall"}),
        ("operating_pressure_pa", {"pressure"}),
        ("temperature_c", {"pressure"}),
        ("corrosion_allowance_m", {"wall", "pressure", "buckling"}),
        ("smys_pa", {"0..720"}),
    ],
)
def test_missing_data_never_passes(change, runs_of, column, topics):
    change(**{column: None})
    short = {key.split()[-1]: run for key, run in runs_of("EX-CORROSION", "strength").items() if run.verdict != "pass"}
    assert set(short) == topics
    assert all((run.verdict, run.missing) == ("not_assessable", [column]) for run in short.values())


def test_heat_a_test_pressure_and_a_new_rating_each_load_the_pipe(change, runs_of):
    def pressure():
        run = runs_of("EX-CORROSION", "strength")[f"{WHOLE} pressure"]
        return [name for name, check in run.outputs["checks"].items() if check["utilisation"] > 1]

    change(temperature_c=120)
    assert pressure() == ["combined"]
    change(temperature_c=35, test_pressure_pa=17e6)
    assert pressure() == ["test"]
    change(test_pressure_pa=None)
    ServiceChange.objects.create(
        asset=Pipeline.objects.get(), effective_on=date(2020, 1, 1), operating_pressure_pa=13e6
    )
    assert pressure() == ["pressure"]


@pytest.mark.parametrize("tension_n", [None, -1e6])
def test_the_sea_that_relieves_the_hoop_stress_also_squeezes_the_pipe(change, runs_of, tension_n):
    def axial_pa(depth_m):
        change(water_depth_m=depth_m, content_density_kg_m3=0, effective_tension_n=tension_n, corrosion_allowance_m=0)
        return runs_of("EX-CORROSION", "strength")[f"{WHOLE} pressure"].inputs["axial_stress_pa"]

    end_over_steel = 0.508**2 / (0.508**2 - 0.4826**2)
    assert axial_pa(10) - axial_pa(510) == pytest.approx(1025 * 9.80665 * 500 * end_over_steel)


def test_a_rating_above_the_design_pressure_loads_the_supports(change, runs_of):
    change(support_spacing_m=20, operating_pressure_pa=14e6)
    assert runs_of("EX-CORROSION", "strength")[f"{WHOLE} supports"].inputs["design_pressure_pa"] == 14e6


def test_arrestors_save_a_deep_line(change, runs_of):
    change(water_depth_m=150)
    assert runs_of("EX-CORROSION", "strength")[f"{WHOLE} buckling"].verdict == "fail"
    change(arrestor_type="integral", arrestor_thickness_m=0.025, arrestor_length_m=1.5)
    assert runs_of("EX-CORROSION", "strength")[f"{WHOLE} buckling"].verdict == "pass"


def test_a_wall_measured_thinner_than_the_allowance_leaves_it_is_the_one_checked(change, runs_of):
    Finding.objects.create(inspection=Inspection.objects.first(), kind="wall_reading", kp_m=50, wall_thickness_m=0.0095)
    run = runs_of("EX-CORROSION", "strength")[f"{WHOLE} buckling"]
    assert (run.verdict, run.intermediates["net_wall_thickness_m"]) == ("fail", pytest.approx(0.0095))


def test_a_gap_between_sections_never_passes(change, runs_of):
    change({"length_m": None})
    Section.objects.create(pipeline=Pipeline.objects.get(), kp_start_m=800, kp_end_m=900)
    assert runs_of("EX-CORROSION", "strength")["asset"].missing == ["sections"]


def test_a_pass_ends_with_the_design_life(change, runs_of):
    assert runs_of("EX-CORROSION", "strength")[f"{WHOLE} wall"].valid_until_on == date(2044, 5, 1)
    change({"design_life_years": 10})
    run = runs_of("EX-CORROSION", "strength")[f"{WHOLE} wall"]
    assert (run.verdict, codes(run)) == ("not_assessable", ["strength_outlived"])


@pytest.mark.parametrize(("code", "criterion"), [("asme_b31_4", "longitudinal"), ("api_rp_1111", "tension")])
def test_cold_contents_pull_on_a_restrained_pipe(change, runs_of, code, criterion):
    change({"design_code": code}, temperature_c=-100)
    assert criterion in runs_of("EX-CORROSION", "strength")[f"{WHOLE} pressure"].unmet


def test_a_tally_that_shows_a_thinner_pipe_than_the_section_is_believed(change, runs_of):
    Finding.objects.filter(kind="metal_loss", kp_m__gt=600).update(wall_thickness_m=0.0095)
    run = runs_of("EX-CORROSION", "strength")[f"{WHOLE} buckling"]
    assert (run.verdict, run.intermediates["net_wall_thickness_m"]) == ("fail", pytest.approx(0.0095))
