"""The shape of a pipe hanging from its inflection point down to a flat seabed, by three models."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from analyses.methods.notices import SolverFailure
from analyses.methods.sea.columns import Floats
from analyses.methods.strength.stack import bisect

_ALONG = np.linspace(0, 1, 61)


@dataclass(frozen=True)
class Sagbend:
    """The curve starts at touchdown."""

    arc_m: float
    top_angle_rad: float
    curvature_per_m: float
    reach_m: Floats
    height_m: Floats


def beam(stiffness: float, weight: float, tension: float, lift: float) -> Sagbend:
    """A tensioned beam with small slopes. Stiffness is EI, weight is per metre, and tension is horizontal."""
    length = (24 * stiffness * lift / weight) ** 0.25
    k = math.sqrt(tension / stiffness)
    # So slight a tension changes nothing, and its formulas would lose their digits.
    if k * length < 2e-3:
        height = lift * _ALONG**3 * (2 - _ALONG)
        curvature = weight * length**2 / (8 * stiffness)
    else:
        longest = length + 2 / k + math.sqrt(2 * lift * tension / weight)
        root = bisect(lambda L: weight * L / (2 * tension) * (L - 2 / k * np.tanh(k * L / 2)) > lift, length, longest)
        length = float(root[0])
        half, x = k * length / 2, _ALONG * length
        bend = (np.exp(-k * x) + np.exp(k * (x - length))) / (1 + math.exp(-2 * half))
        height = weight / tension * (x**2 / 2 - x * math.tanh(half) / k + (1 - bend) / k**2)
        curvature = weight / tension * math.tanh(half / 2) * math.tanh(half)
    return Sagbend(length, math.atan(2 * lift / length), curvature, _ALONG * length, height)


def catenary(stiffness: float, weight: float, tension: float, lift: float) -> Sagbend:
    """A chain: the stiffness plays no part."""
    radius = tension / weight
    arc = math.sqrt(lift**2 + 2 * lift * radius)
    slope = _ALONG * arc / radius
    return Sagbend(arc, math.atan(slope[-1]), 1 / radius, radius * np.arcsinh(slope), radius * (np.hypot(1, slope) - 1))


def stiffened_catenary(stiffness: float, weight: float, tension: float, lift: float) -> Sagbend:
    """The nonlinear beam. The pipe is raised in stages from a height at which the small-slope beam is a good guess."""
    height = lift
    while (start := beam(stiffness, weight, tension, height)).top_angle_rad > 0.8:
        height /= 2
    slope = np.gradient(start.height_m, start.reach_m)
    mesh, arc = _ALONG, start.arc_m
    state = np.stack([np.arctan(slope), np.gradient(np.arctan(slope), mesh), start.height_m / arc, mesh])
    reaction = weight * min(arc / 2, math.sqrt(stiffness / tension) if tension else math.inf)
    while True:
        solution = _raised(stiffness, weight, tension, height, mesh, state, arc, reaction)
        arc, reaction = arc * math.exp(solution.p[0]), solution.p[1] * weight * arc
        if height >= lift:
            break
        # The part already hanging keeps its shape, and straight pipe is added on top.
        angle, curvature, rise, reach = solution.y[:, :: max(len(solution.x) // 150, 1)]
        along = solution.x[:: max(len(solution.x) // 150, 1)]
        added = np.linspace(0, height / (arc * math.sin(angle[-1])), 31)[1:]
        total = along[-1] + added[-1]
        mesh = np.append(along, along[-1] + added) / total
        state = np.stack(
            [
                np.append(angle, angle[-1] + 0 * added),
                np.append(curvature, 0 * added) * total,
                np.append(rise, rise[-1] + added * math.sin(angle[-1])) / total,
                np.append(reach, reach[-1] + added * math.cos(angle[-1])) / total,
            ]
        )
        arc, height = arc * total, 2 * height
    fine = np.linspace(solution.x[:-1], solution.x[1:], 9).ravel()
    curve = solution.sol(_ALONG) * arc
    return Sagbend(arc, solution.y[0, -1], solution.sol(fine)[1].max() / arc, curve[3], curve[2])


def _raised(
    stiffness: float,
    weight: float,
    tension: float,
    lift: float,
    mesh: Floats,
    state: Floats,
    arc: float,
    reaction: float,
) -> Any:
    """Collocation on σ/s. The state is θ, s·θ′, y/s and x/s; the unknowns are ln(s/`arc`) and R/(q·`arc`)."""
    from scipy.integrate import solve_bvp

    def slopes(along: Floats, y: Floats, unknown: Floats) -> Floats:
        length, sin, cos = arc * np.exp(unknown[0]), np.sin(y[0]), np.cos(y[0])
        shear = tension * sin - weight * (length * along - unknown[1] * arc) * cos
        return np.stack([y[1], length**2 / stiffness * shear, sin, cos])

    def ends(bottom: Floats, top: Floats, unknown: Floats) -> Floats:
        return np.array([*bottom, top[1], top[2] - lift / (arc * np.exp(unknown[0]))])

    solution = solve_bvp(slopes, ends, mesh, state, [0.0, reaction / (weight * arc)], tol=1e-4, max_nodes=20_000)
    angle = solution.y[0]
    # The equation also has looped and kinked solutions, which no laid pipe takes.
    if not solution.success or angle.min() < -1e-4 or angle.max() > np.pi / 2 + 1e-3 or solution.p[1] <= 0:
        raise SolverFailure("sagbend_model")
    return solution


MODELS = {"beam": beam, "catenary": catenary, "stiffened_catenary": stiffened_catenary}
