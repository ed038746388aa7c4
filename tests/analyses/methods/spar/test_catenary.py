import numpy as np
from pytest import approx, fixture

from analyses.methods.spar import catenary
from analyses.methods.spar.catenary import Catenaries


def random_lines(count, seed):
    """One to four segments, from thread to heavy chain; slack, vertical, barely taut and stretched by a third."""
    random = np.random.default_rng(seed)
    length = 10 ** random.uniform(0, 3.5, (count, 4)) * (random.random((count, 4)) < [1, 0.7, 0.7, 0.5])
    lines = Catenaries(length, 10 ** random.uniform(0, 4, (count, 4)), 10 ** random.uniform(6, 11, (count, 4)))
    barely = 1 + random.normal(size=count) * 10 ** random.uniform(-7, -2, count)
    chord = length.sum(axis=1) * np.where(random.random(count) < 0.5, random.uniform(0.5, 1.3, count), barely)
    angle = random.uniform(0.002, np.pi / 2, count)
    return lines, chord * np.cos(angle) * random.choice([1, 1e-6, 0], count, p=[0.9, 0.05, 0.05]), chord * np.sin(angle)


def textbook_spans(lines, h, v):
    """The catenary equations as they are usually printed, in extended precision, walking down from the fairlead."""
    h, top = h.astype(np.longdouble), v.astype(np.longdouble)
    x = y = 0
    for length, w, ea in np.stack([lines.length_m, lines.weight_n_m, lines.stiffness_n]).transpose(2, 0, 1)[::-1]:
        hanging = np.minimum(length, top / w)
        bottom = top - w * hanging
        some_h = np.where(h > 0, h, 1)
        x = x + length - hanging + h * length / ea + h / w * (np.arcsinh(top / some_h) - np.arcsinh(bottom / some_h))
        y = y + (np.hypot(h, top) - np.hypot(h, bottom)) / w + hanging * (top + bottom) / (2 * ea)
        top = bottom
    return x, y


@fixture(autouse=True)
def no_overflow():
    with np.errstate(over="raise"):
        yield


def test_thousands_of_random_lines_close_to_a_millimetre():
    lines, x, y = random_lines(20_000, seed=1)
    solved = lines.solve(x, y)
    run, rise = textbook_spans(lines, solved.horizontal_n, solved.vertical_n)
    slack = solved.horizontal_n == 0
    assert 0.1 < slack.mean() < 0.5
    assert np.abs(rise - y).max() < 1e-3
    assert np.abs(run - x)[~slack].max() < 1e-3
    assert (run - x)[slack].min() > -1e-3
    assert all(np.isfinite(stiffness).all() for stiffness in solved.stiffness_n_m())


def test_the_bracketed_search_alone_finds_the_same_forces(monkeypatch):
    lines, x, y = random_lines(40, seed=2)
    fast = lines.solve(x, y)
    monkeypatch.setattr(catenary, "_NEWTON_STEPS", 1)
    assert lines.solve(x, y).tension_n == approx(fast.tension_n, rel=1e-4)


def test_the_stiffnesses_are_the_slopes_of_the_forces():
    x, y, step = np.array([500, 800, 850, 880.0]), np.full(4, 250.0), 1e-3
    lines = Catenaries(*(np.tile(row, (4, 1)) for row in ([300, 600.0], [2400, 500.0], [1.2e9, 6e8])))
    k_x, k_xy, k_y = lines.solve(x, y).stiffness_n_m()
    near, far, low, high = (lines.solve(x + dx, y + dy) for dx, dy in ((-step, 0), (step, 0), (0, -step), (0, step)))
    assert k_x == approx((far.horizontal_n - near.horizontal_n) / (2 * step), rel=1e-3)
    assert k_xy == approx((far.vertical_n - near.vertical_n) / (2 * step), rel=1e-3)
    assert k_xy == approx((high.horizontal_n - low.horizontal_n) / (2 * step), rel=1e-3)
    assert k_y == approx((high.vertical_n - low.vertical_n) / (2 * step), rel=1e-3)
