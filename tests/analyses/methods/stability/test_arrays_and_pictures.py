import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analyses.methods import get_method
from analyses.methods.reference import reference_cases
from tests.analyses.methods.stability.samples import storm_sections, wave_sections

SECTIONS = {
    "stability_static": wave_sections,
    "stability_spectral": storm_sections,
    "stability_absolute": storm_sections.map(lambda inputs: inputs | {"required_safety_factor": 1.4}),
}
CASES = [case for name in (*SECTIONS, "hydrodynamic_coefficients") for case in reference_cases(name)]


def leaves(tree):
    if isinstance(tree, dict | list):
        return [leaf for branch in (tree.values() if isinstance(tree, dict) else tree) for leaf in leaves(branch)]
    return [tree]


def charts_of(case):
    method = get_method(case["method"])
    result = method.run(case["inputs"])
    return {chart.title: chart for chart in method.pictures(method.schema.read(case["inputs"]), result)}, result.outputs


@pytest.mark.parametrize("name", SECTIONS)
@settings(max_examples=8)
@given(data=st.data())
def test_an_array_gives_what_single_sections_give(name, data):
    method, sections = get_method(name), data.draw(st.lists(SECTIONS[name], min_size=2, max_size=4))
    for inputs, together in zip(sections, method.run_all([*map(method.schema.read, sections)]), strict=True):
        alone = method.run(inputs)
        assert leaves(together.outputs) == approx(leaves(alone.outputs))
        assert [note.code for note in together.notes] == [note.code for note in alone.notes]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_pictures_can_be_drawn(case):
    charts, _ = charts_of(case)
    assert charts or {"drag_force_n_m", "measured", "submerged_weight_n_m"} & set(case["inputs"])
    for series in (series for chart in charts.values() for series in chart.series):
        assert len(series.x) == len(series.y) > 0
        assert np.isfinite(series.y).all()


def test_the_pictures_agree_with_the_result():
    charts, outputs = charts_of(next(case for case in CASES if case["id"] == "sand-slope-sweep"))
    curve, present, passing, _ = charts["Safety factor against concrete thickness"].series
    assert present.y == approx([outputs["lateral_safety_factor"]])
    assert np.interp(outputs["required_concrete_thickness_m"], curve.x, curve.y) == approx(1.1, rel=0.01)
    assert passing.x[0] == approx(outputs["required_concrete_thickness_m"], abs=0.005)
    *_, load, allowed, _ = charts["Forces through a wave cycle"].series
    assert max(load.y / allowed.y) == approx(outputs["checks"]["lateral"]["utilisation"], rel=1e-3)
