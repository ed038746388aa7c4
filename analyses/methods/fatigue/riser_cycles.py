"""A year of stress cycles at every point of a riser, from its frame and a wave climate.

A point is one of the angles round a station, numbered station by station. An exposure is one sea state on one heading.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.methods.fatigue import stress_spectrum as spectrum
from analyses.methods.fatigue.frame.model import Frame
from analyses.methods.fatigue.frame.sea_loads import Waves
from analyses.methods.fatigue.frame.stresses import ANGLES_DEG, soil_travel, stress_ranges_pa
from analyses.methods.fatigue.life import YEAR_S
from analyses.methods.fatigue.riser_fatigue_inputs import Inputs
from analyses.methods.fatigue.sn_curve import Curve, Floats
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.sea.columns import Rows, blocks
from analyses.methods.sea.dispersion import wave_number

FIRST_HZ, LAST_HZ = 0.05, 1.0
_NEAR_RESONANCE = (0.95, 0.98, 1.0, 1.02, 1.05)
# Every range is kept, in four bytes, until the worst points are known.
_MAX_RANGES = 150_000_000
_MAX_EXPOSURES = 20_000

TOO_MANY_WAVES = Notice(
    "riser_too_many_waves",
    _("These seas and headings make {count} load cases. On this riser the model takes {limit} at most."),
)


@dataclass(frozen=True)
class Exposures:
    seas: Rows
    heights_m: Floats
    periods_s: Floats
    headings_deg: Floats
    seconds: Floats  # in a year

    @classmethod
    def of(cls, case: Inputs) -> "Exposures":
        shared = [(direction.heading_deg, direction.probability) for direction in case.directions]
        count = sum(len(shared) if sea.heading_deg is None else 1 for sea in case.scatter)
        if count > _MAX_EXPOSURES:
            raise Refusal("scatter", TOO_MANY_WAVES(count=count, limit=_MAX_EXPOSURES))
        rows = [
            (index, sea.significant_wave_height_m, sea.peak_period_s, heading % 360, sea.probability * share * YEAR_S)
            for index, sea in enumerate(case.scatter)
            for heading, share in (shared if sea.heading_deg is None else [(sea.heading_deg, 1.0)])
        ]
        return cls(*map(np.array, zip(*rows, strict=True)))


class SolvedWaves:
    """The stress ranges of some regular waves, as [sway, wave, point]. Waves of one period are solved together.

    The sway is as given, and then, if its sensitivity is asked for, doubled.
    """

    def __init__(self, frame: Frame, case: Inputs, heights_m: Floats, periods_s: Floats, headings_deg: Floats) -> None:
        stations, sways = len(frame.mesh.station_nodes), 2 if case.doubles_sway else 1
        points = stations * len(ANGLES_DEG)
        if len(heights_m) > (limit := _MAX_RANGES // (sways * points)):
            raise Refusal("scatter", TOO_MANY_WAVES(count=len(heights_m), limit=limit))
        self.heights_m, self.periods_s = heights_m, periods_s
        self.ranges_pa = np.zeros((sways, len(heights_m), points), dtype=np.float32)
        self.soil_travel = 0.0
        for period_s in np.unique(periods_s):
            same_period = np.flatnonzero((periods_s == period_s) & (heights_m > 0))
            for batch in blocks(len(same_period), max(1, 8000 // stations)):
                rows = same_period[batch]
                waves = Waves(float(period_s), heights_m[rows], headings_deg[rows])
                response = frame.in_waves(waves)
                self.soil_travel = max(self.soil_travel, soil_travel(frame, response))
                for sway in range(sways):
                    forces = response.forces + frame.sway_forces(waves) if sway else response.forces
                    self.ranges_pa[sway, rows] = stress_ranges_pa(frame, forces).reshape(len(rows), points)
        if not np.isfinite(self.ranges_pa.max()):
            raise ArithmeticError


@dataclass(frozen=True)
class Cycles:
    """Some exposures at some points, as [exposure, point]. The stress is a range or a standard deviation."""

    exposures: Rows
    stress_pa: Floats
    counts: Floats
    random: bool = False
    dirlik: dict[str, Floats] | None = None

    def damage(self, curve: Curve, factors: Floats) -> Floats:
        if self.random:
            return self.counts * spectrum.cycle_damage(curve, self.stress_pa * factors, self.dirlik)
        return self.counts * curve.damage(self.stress_pa * factors)


class Deterministic:
    """Each exposure is one regular wave, of the significant height and the peak period."""

    stress_key = "stress_range_pa"

    def __init__(self, frame: Frame, exposures: Exposures, case: Inputs) -> None:
        self.exposures = exposures
        heights_m = exposures.heights_m * (exposures.seconds > 0)
        self.waves = SolvedWaves(frame, case, heights_m, exposures.periods_s, exposures.headings_deg)

    def cycles(self, points: Rows, sway: int = 0) -> Iterator[Cycles]:
        counts = self.exposures.seconds / self.exposures.periods_s
        for rows in blocks(len(counts), 64):
            ranges_pa = self.waves.ranges_pa[sway, rows][:, points].astype(np.float64)
            yield Cycles(np.arange(len(counts))[rows], ranges_pa, np.broadcast_to(counts[rows, None], ranges_pa.shape))

    def transfer_functions(self, point: int) -> list[dict[str, Any]]:
        return []


class Spectral:
    """Each heading has a transfer function at every point, found with regular waves of a fixed steepness."""

    stress_key = "stress_std_pa"

    def __init__(self, frame: Frame, exposures: Exposures, case: Inputs, natural_hz: list[float]) -> None:
        self.exposures, self.case = exposures, case
        resonant_hz = np.outer(natural_hz, _NEAR_RESONANCE).ravel()
        inside_hz = resonant_hz[(resonant_hz > FIRST_HZ) & (resonant_hz < LAST_HZ)]
        self.frequencies_hz = np.union1d(np.geomspace(FIRST_HZ, LAST_HZ, 40), inside_hz.round(6))
        wavelengths_m = math.tau / wave_number(1 / self.frequencies_hz, case.depth_with_tide_m)
        # A climate of calms still gets its transfer functions, for the storms that may come.
        self._heights_m = np.minimum(wavelengths_m / 20, case.calibration_height_m or exposures.heights_m.max() or 1.0)
        self.headings_deg, self._heading_of = np.unique(exposures.headings_deg, return_inverse=True)
        count = len(self.headings_deg)
        self.waves = SolvedWaves(
            frame,
            case,
            np.tile(self._heights_m, count),
            np.tile(1 / self.frequencies_hz, count),
            np.repeat(self.headings_deg, len(self.frequencies_hz)),
        )
        periods_s, self._period_of = np.unique(exposures.periods_s, return_inverse=True)
        self._weights = spectrum.MomentWeights.of(self.frequencies_hz, periods_s, case.peak_enhancement).weights

    def _transfer(self, heading: int, points: Rows, sway: int = 0) -> NDArray[Any]:
        count = len(self.frequencies_hz)
        return self.waves.ranges_pa[sway, heading * count : (heading + 1) * count][:, points] / self._heights_m[:, None]

    def cycles(self, points: Rows, sway: int = 0) -> Iterator[Cycles]:
        case = self.case
        for heading in range(len(self.headings_deg)):
            rows = np.flatnonzero(self._heading_of == heading)
            periods, which = np.unique(self._period_of[rows], return_inverse=True)
            moments = spectrum.MomentWeights(self._weights[:, periods]).moments(self._transfer(heading, points, sway))
            rates_hz = spectrum.cycle_rate_hz(moments, case.range_distribution, case.cycle_rate)
            dirlik = None
            if case.range_distribution == "dirlik":
                dirlik = {name: term[which] for name, term in spectrum.dirlik_terms(moments).items()}
            std_pa = np.sqrt(moments[0])[which] * self.exposures.heights_m[rows, None]
            yield Cycles(rows, std_pa, rates_hz[which] * self.exposures.seconds[rows, None], True, dirlik)

    def transfer_functions(self, point: int) -> list[dict[str, Any]]:
        return [
            {
                "heading_deg": heading_deg,
                "transfer_function": [
                    {"frequency_hz": frequency_hz, "range_per_height_n_m3": value}
                    for frequency_hz, value in zip(
                        self.frequencies_hz.tolist(),
                        self._transfer(index, np.array([point]))[:, 0].tolist(),
                        strict=True,
                    )
                ],
            }
            for index, heading_deg in enumerate(self.headings_deg.tolist())
        ]
