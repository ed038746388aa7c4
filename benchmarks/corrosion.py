"""Metal loss against pipeline-integrity, and how grouping and matching scale. Run `python -m benchmarks.corrosion`."""

import os
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from datetime import date

import django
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


def two_runs(count: int, length_m: float) -> list[tuple[np.ndarray, Defects]]:
    """The welds and defects of a run, and of a later one whose odometer drifts."""
    defects, random = survey(count, length_m), np.random.default_rng(2)
    welds = np.cumsum(random.normal(12.2, 0.3, int(length_m / 12.2)))
    later = replace(defects, position_m=1.004 * defects.position_m + random.normal(0, 0.02, count))
    return [(welds, defects), (1.004 * welds + random.normal(0, 0.01, len(welds)), later)]


def core(count: int, length_m: float) -> dict[str, float]:
    (welds, defects), (later_welds, later) = two_runs(count, length_m)
    return {
        "Grouping, B31G": seconds(lambda: assess(RATING, defects), 5),
        "Grouping, DNV": seconds(lambda: assess(replace(RATING, code="dnv_rp_f101_b"), defects)),
        "Aligning and matching": seconds(lambda: match(align(welds, later_welds), defects, later), 2),
    }


def from_records(count: int) -> dict[str, float]:
    """Reads two runs from the database, compares them, rates the later, and stores a result for each defect."""
    from analyses.models import DefectResult
    from analyses.recompute import recompute
    from assets.models import Finding, Inspection, Pipeline, Section

    line = Pipeline.objects.create(code=f"L-{count}", installed_on=date(1990, 1, 1))
    pipe = {"outer_diameter_m": 0.508, "wall_thickness_m": 0.01, "smys_pa": 359e6, "operating_pressure_pa": 7e6}
    Section.objects.create(pipeline=line, kp_start_m=-10, kp_end_m=1.1 * count, **pipe)
    for year, (welds, defects) in zip((2018, 2024), two_runs(count, count), strict=True):
        run = Inspection.objects.create(
            asset=line, inspected_on=date(year, 1, 1), survey_type="in_line", covered_kinds=["metal_loss"]
        )
        columns = ("kp_m", "defect_length_m", "defect_depth_m", "angle_deg", "defect_width_m")
        sizes = np.column_stack(list(vars(defects).values())) * [1, 1, 0.004, 1, 1]
        rows = [{"kind": "metal_loss", **dict(zip(columns, row, strict=True))} for row in sizes.tolist()]
        rows += [{"kind": "girth_weld", "kp_m": kp_m} for kp_m in welds.tolist()]
        Finding.objects.bulk_create(Finding(inspection=run, **row) for row in rows)
    taken = seconds(recompute, 1)
    if DefectResult.objects.filter(asset=line).exclude(match_status="").count() != count:
        raise SystemExit("Some defects were not compared and stored")
    return {"Recomputing from the records": taken}


def report(heading: str, small: dict[str, float], large: dict[str, float]) -> None:
    print(heading)
    for name in small:
        print(f"  {name}: {small[name]:.2f} s, then {large[name]:.2f} s: ×{large[name] / small[name]:.1f}", flush=True)


def main() -> None:
    against_the_peer()
    small = core(100_000, 100_000)
    report("100,000 defects, then a million on ten times the line", small, core(1_000_000, 1_000_000))
    report("100,000 defects, then a million on the same 100 km", small, core(1_000_000, 100_000))
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(INTEGRITY_HOME=home, DATABASE_URL="", DJANGO_SETTINGS_MODULE="integrity.settings")
        django.setup()
        from integrity.database import opened_database

        with opened_database():
            # The first line pays for the imports.
            from_records(1000)
            report("Two runs of 10,000 defects, then of 100,000", from_records(10_000), from_records(100_000))


if __name__ == "__main__":
    main()
