"""The gas-lift ring of Ávila Aranda 2002, and random sections."""

from hypothesis import strategies as st

from analyses.methods.reference import reference_cases

INCH = 0.0254
SECTION_2, SECTION_3 = (
    case["inputs"] | {"mattress": None, "concrete_step_m": None}
    for case in reference_cases("stability_spectral")
    if case["id"] in ("avila-section2-as-built", "avila-section3-as-built")
)


def codes(outputs):
    return [warning["code"] for warning in outputs["warnings"]]


def between(**ranges):
    return st.fixed_dictionaries({name: st.floats(*limits) for name, limits in ranges.items()})


def merged(*strategies):
    return st.tuples(*strategies).map(lambda parts: {key: value for part in parts for key, value in part.items()})


pipes = between(
    outer_diameter_m=(0.2, 0.8),
    wall_thickness_m=(0.008, 0.03),
    concrete_thickness_m=(0.02, 0.1),
    concrete_density_kg_m3=(2200, 3400),
    content_density_kg_m3=(0, 1000),
)
seas = between(significant_wave_height_m=(1, 9), peak_period_s=(8, 15), water_depth_m=(20, 90))
soils = merged(
    st.fixed_dictionaries({"soil_type": st.sampled_from(["sand", "clay", "rock"])}),
    between(undrained_shear_strength_pa=(2000, 30000)),
)
storm_sections = merged(pipes, seas, soils, between(current_speed_m_s=(0.05, 1)))
wave_sections = merged(
    pipes,
    between(wave_height_m=(0, 12), wave_period_s=(6, 15), water_depth_m=(20, 90), current_speed_m_s=(0, 1.5)),
    between(friction_coefficient=(0.2, 0.8), cohesion_pa=(0, 3000), embedment_m=(0, 0.05), seabed_slope_deg=(-5, 5)),
)
