"""Metal loss against pipeline-integrity, and how grouping and matching scale. Run `python -m benchmarks.corrosion`."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from pipeline_integrity.method.asme.b31g_2012 import Context
from pipeline_integrity.pipe import Pipe
from pipeline_material import PipeMaterial

from analyses.methods.corrosion.alignment import align
from analyses.methods.corrosion.grouping import Defects, assess, assess_singly
from analyses.methods.corrosion.matching import match
from analyses.methods.corrosion.rating import Rating

RATING = Rating("b31g_modified", 0.508, 0.01, 1.1 * 359e6, 7e6)


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    best = np.inf
    for _ in range(repeats):
        start = time.process_time()
        work()
        best = min(best, time.process_time() - start)
    return best


def survey(count: int, length_m: float) -> Defects:
    low, high = [[0], [0.01], [0.05], [0], [0.01]], [[length_m], [0.3], [0.8], [360], [0.05]]
    return Defects(*np.random.default_rng(1).uniform(low, high, (5, count)))


def peer_erfs(defects: Defects) -> list[float]:
    """In millimetres and megapascals, with a pipe for each defect so that the peer's list of them stays short."""
    steel = PipeMaterial("X52", 359)
    steel.smts = 455
    erfs = []
    for length, ratio in zip(defects.length_m.tolist(), defects.depth_ratio.tolist(), strict=True):
        context = Context(Pipe(12_000, 508, 10, steel, 7).add_metal_loss(0, 1000 * length, 0, 10, 10 * ratio))
        context.design_factor = 0.72
        erfs.append(context.erf(is_mod=True))
    return erfs


def against_the_peer() -> None:
    many = survey(1_000_000, 1e6)
    few = many.take(slice(20_000))

    def erfs() -> np.ndarray:
        return RATING.erf(assess_singly(RATING, many.depth_ratio, many.length_m)[1])

    ours, theirs = seconds(erfs) / 1_000_000, seconds(lambda: peer_erfs(few)) / 20_000
    difference = np.abs(erfs()[:20_000] / peer_erfs(few) - 1).max()
    print(f"One defect: {ours * 1e9:.0f} ns against {theirs * 1e6:.1f} µs, {theirs / ours:.0f} times as fast")
    print(f"Largest difference in ERF: {difference:.1e}")
    tracemalloc.start()
    assess(RATING, many)
    print(f"Peak memory to group and rate a million: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
    tracemalloc.stop()


def scaling(count: int) -> dict[str, float]:
    """One defect a metre, so ten times the defects lie on ten times the line."""
    defects, random = survey(count, count), np.random.default_rng(2)
    welds = np.cumsum(random.normal(12.2, 0.3, count // 12))
    later_welds = 1.004 * welds + random.normal(0, 0.01, len(welds))
    later = replace(defects, position_m=1.004 * defects.position_m + random.normal(0, 0.02, count))
    return {
        "Grouping, B31G": seconds(lambda: assess(RATING, defects), 5),
        "Grouping, DNV": seconds(lambda: assess(replace(RATING, code="dnv_rp_f101_b"), defects)),
        "Aligning and matching": seconds(lambda: match(align(welds, later_welds), defects, later), 2),
    }


if __name__ == "__main__":
    against_the_peer()
    small, large = scaling(100_000), scaling(1_000_000)
    for name in small:
        growth = large[name] / small[name]
        print(f"{name}: {small[name]:.2f} s, then {large[name]:.2f} s for ten times as many: ×{growth:.1f}")
