"""Each stability method on 100,000 different sections in one call, against the same core a section at a time.

Run with `python -m benchmarks.stability`. Times are CPU times.
"""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np

from analyses.methods.sea.columns import Answers
from analyses.methods.sea.current import Current
from analyses.methods.stability import stability_absolute, stability_spectral, stability_static
from analyses.methods.stability.morison import Coefficients
from analyses.methods.stability.pipe import Pipe
from analyses.methods.stability.soil import Soil
from analyses.methods.stability.static_load import Load
from analyses.methods.stability.storm import Storm

SECTIONS, SINGLY = 100_000, 300


def methods() -> dict[str, tuple[Callable[..., Answers], list[Any]]]:
    random = np.random.default_rng(1)

    def between(least: float, greatest: float) -> Any:
        return random.uniform(least, greatest, SECTIONS)

    pipe = Pipe.layered(
        between(0.2, 0.8),
        between(0.01, 0.025),
        content_density_kg_m3=between(0, 900),
        concrete_thickness_m=between(0.03, 0.1),
        concrete_density_kg_m3=between(2200, 3100),
    )
    height, period, depth, angle = between(3, 10), between(9, 15), between(20, 120), between(0, 90)
    storm = Storm(height, period, depth, between(1, 3.3), angle, between(0, 30))
    current = Current(between(0.1, 1), between(0, 90), "power", between(1, 5))
    soil = Soil(random.choice(["sand", "clay"], SECTIONS), undrained_shear_strength_pa=between(2e3, 2e4))
    wave, friction = Load(1.8 * height, period, depth, angle), stability_static.Options(between(0.3, 0.7))
    return {
        "stability_static": (stability_static.static_stability, [pipe, wave, current, Coefficients(), friction]),
        "stability_spectral": (stability_spectral.spectral_stability, [pipe, storm, current, soil]),
        "stability_absolute": (
            stability_absolute.absolute_stability,
            [pipe, storm, current, soil, stability_absolute.Options(1.4)],
        ),
    }


def main() -> None:
    for name, (core, groups) in methods().items():
        groups = [group.spread(SECTIONS) for group in groups]
        singles = [[group.take(slice(row, row + 1)) for group in groups] for row in range(SINGLY)]
        start = time.process_time()
        passes = core(*groups).outputs["passes"]
        middle = time.process_time()
        singly = [core(*single).outputs["passes"][0] for single in singles]
        array_s, baseline_s = middle - start, (time.process_time() - middle) * SECTIONS / SINGLY
        if singly != passes[:SINGLY].tolist():
            raise SystemExit(f"{name}: the two ways disagree")
        tracemalloc.start()
        core(*groups)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(
            f"{name}: {array_s:.2f} s and {peak_mb:.0f} MB; a section at a time {baseline_s:.0f} s "
            f"(scaled from {SINGLY}); {baseline_s / array_s:.0f} times faster; {passes.mean():.0%} pass"
        )


if __name__ == "__main__":
    main()
