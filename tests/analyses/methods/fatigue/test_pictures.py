import numpy as np
import pytest

from analyses.methods import get_method
from analyses.methods.fatigue.life import Block, Loading
from analyses.methods.fatigue.pictures import stress_histogram


def test_the_histogram_keeps_the_cycles_and_the_mean_of_rayleigh_ranges():
    edges, cycles = stress_histogram(Loading.of([Block(cycles=1e6, stress_std_pa=1e7)]), 2.0)
    assert cycles.sum() == pytest.approx(1e6, rel=0.01)
    assert np.sqrt(edges[1:] * edges[:-1]) @ cycles / 1e6 == pytest.approx(2e7 * np.sqrt(2 * np.pi), rel=0.01)


def test_the_forecast_ends_on_the_limit_and_inspections_lie_on_the_line():
    method = get_method("remaining_life")
    inputs = {
        "outer_diameter_m": 0.3,
        "wall_thickness_m": 0.015,
        "sn_curve": {"name": "custom", "m1": 3, "log_a1": 12},
        "blocks": [{"cycles": 2e6, "stress_range_pa": 1e7}],
        "age_years": 10,
        "inspections": [{"age_years": 5, "scf": 1}],
    }
    _past, forecast, limit, inspections = method.pictures(method.schema.read(inputs), method.run(inputs))[0].series
    assert (forecast.x[-1], forecast.y[-1], limit.y[0]) == pytest.approx((50, 0.1, 0.1))
    assert inspections.y == pytest.approx([0.01])
