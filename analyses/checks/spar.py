"""Whether a Spar floats upright in each design storm."""

from collections.abc import Iterator

from analyses.case import Case
from analyses.checking import Check, Facts, Subject
from analyses.methods.notices import _
from analyses.storm_at_depth import storm_cases

METHOD = "spar_stability"


def subjects(facts: Facts) -> Iterator[Subject]:
    spar = facts.asset
    if spar.platform_type != "spar":
        return
    base = Case(METHOD)
    for weight in spar.weights.all():
        facts.note_dates(weight.installed_on, weight.removed_on)
    aboard = [weight for weight in spar.weights.all() if weight.aboard_on(facts.day)]
    for name, rows in (
        ("hull_sections", spar.hull_sections.all()),
        ("weights", aboard),
        ("wind_areas", spar.wind_areas.all()),
    ):
        if not rows:
            base.lack(spar, name)
    base.rows("hull_sections", spar.hull_sections.all(), ("length_m", "diameter_m", "well_side_m"), ("top_diameter_m",))
    base.rows("masses", aboard, ("name", "mass_kg", "z_m"), ("x_m", "y_m", "radius_of_gyration_m"))
    base.rows("wind_areas", spar.wind_areas.all(), ("area_m2", "z_m", "shape_coefficient"))
    base.rows("heave_plates", spar.heave_plates.all(), ("z_m", "added_mass_kg"))
    base.need(spar, "fairlead_z_m")
    base.need(spar, at="vertical_loads.0", force_n="mooring_vertical_load_n", z_m="fairlead_z_m")
    base.want(spar, "deck_z_m", "deck_half_width_m", "free_surface_inertia_m4")
    base.take(spar, "inertia_coefficient", "heave_amplitude_m", "strakes", "mooring_surge_stiffness_n_m")
    base.take(spar, "mooring_heave_stiffness_n_m", "minimum_gm_m", "allowable_heel_deg", "required_area_ratio")
    base.take(spar, "required_air_gap_m")
    if spar.field:
        base.take(spar.field, "water_density_kg_m3")
    if spar.water_depth_m is None:
        base.lack(spar, "water_depth_m")
    cases = []
    for case, storm in storm_cases(base, spar, spar.water_depth_m):
        if storm:
            storm.need(case, "wind_speed_m_s", "wave_height_m", "tide_m", runnable=True)
            storm.take(case, "air_density_kg_m3", "peak_period_s", "current_profile")
        cases.append(case)
    yield Subject("asset", cases=cases)


CHECKS = (
    Check(
        "spar_stability",
        _("Hull stability"),
        ("platform",),
        (METHOD,),
        subjects,
        prefetch=("hull_sections", "weights", "wind_areas", "heave_plates", "field__design_storms"),
    ),
)
