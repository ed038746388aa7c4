"""Linear growth of defects: when they stop passing, and how likely they are to leak or burst."""

from dataclasses import dataclass

import numpy as np

from analyses.methods.corrosion.rating import Rating
from analyses.methods.sea.columns import Column, Columns, Floats, Mask, blocks
from analyses.methods.strength.stack import Stack, bisect

LONGEST_LIFE_YEARS = 200.0


@dataclass(frozen=True)
class Growing(Columns):
    """Defects as last measured, with what they gain each year."""

    depth_ratio: Column
    length_m: Column
    annual_depth_ratio: Column
    annual_length_m: Column = 0.0

    def after(self, years: Column) -> tuple[Floats, Floats]:
        return self.depth_ratio + self.annual_depth_ratio * years, self.length_m + self.annual_length_m * years


def life_years(rating: Rating, defects: Growing, depth_limit: Column, halvings: int = 40) -> tuple[Floats, Mask]:
    """When each first fails (NaN beyond 200 years), and whether it is then too deep."""

    def too_deep(years: Column) -> Mask:
        return np.round(defects.after(years)[0] / depth_limit, 12) > 1

    def fails(years: Column) -> Mask:
        return too_deep(years) | rating.bursts(*defects.after(years))

    low, high = bisect(fails, 0.0, LONGEST_LIFE_YEARS, halvings)
    # Rounded, so that a life of exactly eight years does not lose a day to the search.
    life = np.where(fails(LONGEST_LIFE_YEARS), np.round(low, 7), np.nan)
    return life, too_deep(np.where(fails(0.0), 0.0, high))


def count_failures(
    rating: Rating, defect: Growing, load_pa: float, spread: Stack, years: float, samples: int, seed: int
) -> int:
    """How many of `samples` draws of one defect leak or burst within `years`. `spread` holds the uncertainties."""
    random, failures = np.random.default_rng(seed), 0
    sigma = np.sqrt(np.log1p(spread.growth_cov**2))
    for rows in blocks(samples, 65_536):
        sizing, growth, strength, pressure = random.standard_normal((4, min(rows.stop, samples) - rows.start))
        depth = defect.depth_ratio + spread.depth_sd_m / rating.wall_thickness_m * sizing
        depth += defect.annual_depth_ratio * years * np.exp(sigma * growth - sigma**2 / 2)
        capacity = rating.pressures(np.clip(depth, 0, 1), defect.after(years)[1])[0]
        capacity *= spread.capacity_bias * (1 + spread.capacity_cov * strength)
        failures += int(np.count_nonzero((depth >= 1) | (capacity <= load_pa * (1 + spread.pressure_cov * pressure))))
    return failures
