"""Damage summed over time, at a rate that rises as a wall thins and may jump at an endurance limit."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analyses.methods.fatigue.sn_curve import Floats

_TOLERANCE = 1e-6  # of the damage so far, for each step
_HALVINGS = 40


@dataclass(frozen=True)
class Accumulation:
    """The damage done from the first of `ages_years` to each of the others."""

    ages_years: Floats
    damage: Floats

    def age_at(self, damage: float) -> float | None:
        """The age at which a damage above zero is reached, if it is."""
        after = int(np.searchsorted(self.damage, damage))
        if after == len(self.damage):
            return None
        step = slice(after - 1, after + 1)
        return float(np.interp(damage, self.damage[step], self.ages_years[step]))


def accumulate(rate: Callable[[Floats], Floats], start_years: float, end_years: float) -> Accumulation:
    """Trapezoids, halved wherever the rate is not straight."""
    ages = np.linspace(start_years, end_years, 65)
    rates = rate(ages)
    rough = np.arange(len(ages) - 1)
    for _halving in range(_HALVINGS):
        middles = (ages[rough] + ages[rough + 1]) / 2
        found = rate(middles)
        error = np.abs(found - (rates[rough] + rates[rough + 1]) / 2) * (ages[rough + 1] - ages[rough])
        still = error > _TOLERANCE * _trapezoids(ages, rates)[rough + 1]
        ages, rates = np.insert(ages, rough + 1, middles), np.insert(rates, rough + 1, found)
        first_halves = (rough + np.arange(len(rough)))[still]
        rough = np.sort(np.concatenate([first_halves, first_halves + 1]))
        if not rough.size:
            break
    return Accumulation(ages, _trapezoids(ages, rates))


def _trapezoids(ages: Floats, rates: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(np.diff(ages) * (rates[:-1] + rates[1:]) / 2)])
