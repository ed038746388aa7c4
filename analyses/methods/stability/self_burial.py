"""How a pipe digs itself in as a storm rocks it: four hours of build-up, then three at full strength."""

import math
from functools import cache

import numpy as np

from analyses.methods.sea.columns import Floats, blocks, quotient
from analyses.methods.stability.peak_loads import peak_coefficients, peak_force
from analyses.methods.stability.soil import DEEPEST_RATIO, Bed, sand_factor

BUILDUP_S, BUILDUP_WAVES = 14400, 200
STORM_S, STORM_WAVES = 10800, 50
# How far a wave rocks the pipe, and the deepest that rocking takes it, in diameters.
AMPLITUDE_RATIO = 0.07
DEEPEST_DUG_RATIO = 0.3


def shelter(embedment_ratio: Floats) -> tuple[Floats, Floats]:
    """The parts of the horizontal force and of the lift that an embedded pipe still feels."""
    ratio = np.minimum(embedment_ratio, DEEPEST_RATIO)
    return 1 - 0.7 * ratio, 1 - ratio


@cache
def _ramp_exceedance() -> tuple[Floats, Floats]:
    """−ln I(u), and u, where I(u) = ∫₀¹ exp(−2u²/t²) dt is the share of a growing sea's waves above u·U_s."""
    u = np.linspace(0, 4, 8001)
    tail = np.array([math.erfc(math.sqrt(2) * each) for each in u])
    return -np.log(np.exp(-2 * u**2) - math.sqrt(2 * math.pi) * u * tail), u


def wave_amplitudes(period_s: Floats) -> Floats:
    """U_j/U_s of the build-up's 200 largest waves and then the storm's 50, smallest first: a row for each wave.

    The sum Σ exp(−2·(u·N/i)²) over the build-up's N waves is the midpoint rule for (N + ½)·I(u·N/(N + ½)), so one
    table of I solves it for every N.
    """
    counts, which = np.unique(np.maximum(np.round(BUILDUP_S / period_s), 1), return_inverse=True)
    rank = np.arange(BUILDUP_WAVES, 0, -1)[:, None] - 0.5
    buildup = np.interp(np.log((counts + 0.5) / rank), *_ramp_exceedance()) * (counts + 0.5) / counts
    storm = np.sqrt(0.5 * np.maximum(np.log(STORM_S / period_s) - np.log(rank[-STORM_WAVES:]), 0))
    return np.concatenate([buildup[:, which], storm])


def dug_in(bed: Bed, water_density: Floats, velocity: Floats, period: Floats, current: Floats) -> Floats:
    """ζ after the build-up (row 0) and after the storm (row 1), from U_s, T_u and V."""
    ratios = np.stack([bed.initial_ratio, bed.initial_ratio])
    digs = (bed.weight_n_m > 0) & (bed.initial_ratio < DEEPEST_DUG_RATIO)
    for soil, in_sand in ((bed.sand, True), (bed.clay, False)):
        sections = np.flatnonzero(soil & digs)
        for block in blocks(len(sections), 4096):
            rows = sections[block]
            flow = water_density[rows], velocity[rows], period[rows], current[rows]
            ratios[:, rows] = _wave_by_wave(bed.take(rows), in_sand, *flow)
    return ratios


def _wave_by_wave(
    bed: Bed, in_sand: bool, density: Floats, velocity: Floats, period: Floats, current: Floats
) -> Floats:
    """Wave by wave through one kind of soil. Forces are in units of the soil's scale, and work of scale × D."""
    weight, alpha = bed.weight_n_m / bed.scale_n_m, AMPLITUDE_RATIO
    unit_force = peak_force(1 / bed.scale_n_m, density, bed.diameter_m, 1.0)
    clay_passive, clay_limit = 4.1 * bed.strength_ratio**-0.39, 1.1 * bed.strength_ratio**0.54 * alpha**-0.17
    ratio, work, stages = bed.initial_ratio, np.zeros_like(weight), []
    amplitudes = wave_amplitudes(period)
    # The forces on an unsheltered pipe do not depend on its history, so several waves are looked up at a time.
    at_a_time = max(1, 8192 // len(weight))
    for stage in (amplitudes[:BUILDUP_WAVES], amplitudes[BUILDUP_WAVES:]):
        for block in blocks(len(stage), at_a_time):
            wave = stage[block] * velocity
            c_y, c_z = peak_coefficients(wave * (period / bed.diameter_m), quotient(current, wave))
            peak, mean = unit_force * (wave + current) ** 2, unit_force * (current**2 + wave**2 / 2)
            for push, lift, mean_lift in zip(c_y * peak, c_z * peak, c_z * mean, strict=True):
                felt_push, felt_lift = shelter(ratio)
                contact = weight - lift * felt_lift
                passive = ratio**1.25 * sand_factor(1.0, contact) if in_sand else clay_passive * ratio**1.31
                moves = push * felt_push > bed.friction * np.maximum(contact, 0) + passive
                if not moves.any():
                    continue
                work += 4 * alpha * passive * moves
                pressed = weight - mean_lift * felt_lift
                digs = moves & (pressed > 0)
                # Sections that do not dig take a harmless 1: powers of zero are slow.
                load, energy = np.where(digs, pressed, 1.0), np.where(digs, work, 1.0)
                if in_sand:  # Verley and Sotberg 1994
                    gain = np.minimum(0.23 * (energy * load / math.sqrt(alpha)) ** 0.31, np.sqrt(alpha * load))
                    reached = bed.initial_ratio + gain
                else:  # Verley and Lund 1995
                    reached = np.minimum(0.12 * alpha**-0.25 * energy**0.32 * load**0.637, clay_limit * load)
                ratio = np.maximum(ratio, np.minimum(reached, DEEPEST_DUG_RATIO) * digs)
        stages.append(ratio)
    return np.stack(stages)
