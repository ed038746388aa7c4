"""Recompute on the large fleet and on a tenth of it: `python -m benchmarks.scale [SCALE]`.

Each fleet is measured in a process of its own, on a new SQLite database. Times are CPU seconds on one core.
The full fleet needs about 7 GB in the temporary folder.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from statistics import median
from typing import Any

BATCHED_LINES, LOOPED_LINES, SOLVED_RISERS, EDITS = 500, 30, 4, 35


def timed(work: Callable[..., Any], *arguments: Any) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def generate(scale: float) -> dict[str, int]:
    from benchmarks.fleet import generate_fleet

    return generate_fleet(scale, stresses_given=1)


def whole_fleet(_scale: float) -> dict[str, Any]:
    from django.db import connection
    from django.db.models import F

    from analyses import recompute as recomputing
    from analyses.models import Run
    from assets.models import Asset, Riser, Section
    from integrity.commands.selection import progress_line

    phases: Counter[str] = Counter()
    for name in ("load_facts", "assess", "_store"):
        setattr(recomputing, name, _counted(getattr(recomputing, name), phases))
    figures: dict[str, Any] = {
        kind: timed(recomputing.recompute, Asset.objects.filter(kind=kind), False, None, progress_line(kind))
        for kind in ("pipeline", "riser", "platform")
    }
    figures |= {"whole": sum(figures.values()), "phases": dict(phases), "runs": Run.objects.count()}
    figures["peak_mb"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    figures["database_mb"] = connection.settings_dict["NAME"].stat().st_size / 1e6
    figures["unchanged"] = timed(recomputing.recompute)

    def edit(section: Any) -> None:
        Section.objects.filter(pk=section.pk).update(concrete_thickness_m=F("concrete_thickness_m") + 0.01)
        recomputing.recompute(Asset.objects.filter(pk=section.pipeline_id))

    sections = Section.objects.filter(pipeline__findings=None)
    figures["edit"] = median(timed(edit, section) for section in sections[:EDITS])
    risers = Riser.objects.filter(pk__in=list(Riser.objects.values_list("pk", flat=True)[:SOLVED_RISERS]))
    risers.update(stress_source="model")
    figures["riser_solved"] = timed(recomputing.recompute) / risers.count()
    return figures


def _counted(work: Callable[..., Any], phases: Counter[str]) -> Callable[..., Any]:
    def counted(*arguments: Any) -> Any:
        start = time.process_time()
        result = work(*arguments)
        phases[work.__name__.strip("_")] += time.process_time() - start  # type: ignore[assignment]
        return result

    return counted


def against_a_loop(_scale: float) -> dict[str, float]:
    """The same work, a section at a time. On lines with no findings, which the loop would load again and again."""
    from django.db import transaction
    from django.utils import timezone

    from analyses.assessing import assess, load_facts
    from analyses.models import Run
    from analyses.recompute import _last_assessed, _store, due_batches, recompute
    from assets.models import Asset, Section

    def one_at_a_time(sections: list[tuple[int, int]]) -> None:
        for line, key in sections:
            (facts,) = load_facts([line], timezone.localdate())
            loaded = facts.asset.sections.all()
            (section,) = loaded._result_cache = [each for each in loaded if each.pk == key]
            # Or the line would be said to lack its other sections.
            facts.asset.length_m = section.kp_end_m - section.kp_start_m
            _store(assess([facts], reuse=False), _last_assessed([line]), None)

    def verdicts(lines: list[int]) -> list[Any]:
        return sorted(Run.objects.filter(asset__in=lines).values_list("asset", "subject", "method", "verdict"))

    lines = list(Asset.objects.filter(kind="pipeline", findings=None).values_list("pk", flat=True)[:BATCHED_LINES])
    some = list(Section.objects.filter(pipeline__in=lines[:LOOPED_LINES]).values_list("pipeline", "pk"))
    with transaction.atomic():
        # The first calls import the methods, which neither way should pay for.
        assess(load_facts(lines[:5], timezone.localdate()))
        due_batches(Asset.objects.all())
        loop_s, looped = timed(one_at_a_time, some), verdicts(lines[:LOOPED_LINES])
        transaction.set_rollback(True)
    with transaction.atomic():
        batch_s = timed(recompute, Asset.objects.filter(pk__in=lines))
        if verdicts(lines[:LOOPED_LINES]) != looped:
            raise SystemExit("The two ways disagree.")
        transaction.set_rollback(True)
    return {"loop": loop_s / len(some), "batch": batch_s / Section.objects.filter(pipeline__in=lines).count()}


def measured(scale: float, *steps: Callable[[float], dict[str, Any]]) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "INTEGRITY_HOME": home, "DATABASE_URL": "", "OPENBLAS_NUM_THREADS": "1"}
        for step in steps:
            call = f"import json, benchmarks.scale as s; print(json.dumps(s.{step.__name__}({scale})))"
            command = [sys.executable, "manage.py", "shell", "-v0", "-c", call]
            figures |= json.loads(subprocess.check_output(command, env=environment))
    return figures


def describe(figures: dict[str, Any]) -> None:
    whole = figures["whole"]
    phases = ", ".join(f"{name} {seconds / whole:.0%}" for name, seconds in figures["phases"].items())
    print(f"{figures['sections']:,} sections, {figures['findings']:,} findings, {figures['runs']:,} runs stored")
    print(f"  all: {whole:.0f} s, {figures['peak_mb']:.0f} MB; the database is {figures['database_mb']:.0f} MB")
    print(
        "  " + ", ".join(f"{kind}s {figures[kind]:.0f} s" for kind in ("pipeline", "riser", "platform")),
        phases,
        sep="; ",
    )
    print(f"  nothing changed: {figures['unchanged']:.3f} s, {figures['unchanged'] / whole:.3%} of all")
    print(f"  one section edited and its line recomputed: {figures['edit']:.3f} s")
    print(f"  solving a riser: {figures['riser_solved']:.1f} s; all {figures['risers']} would take", end=" ")
    print(f"{figures['riser_solved'] * figures['risers']:.0f} s", flush=True)


def main() -> None:
    scale = float(sys.argv[1]) if sys.argv[1:] else 1.0
    describe(tenth := measured(scale / 10, generate, against_a_loop, whole_fleet))
    print(
        f"  a section: {1000 * tenth['batch']:.1f} ms in batches, {1000 * tenth['loop']:.0f} ms in a plain loop",
        end="; ",
    )
    print(f"{tenth['loop'] / tenth['batch']:.1f} times as fast", flush=True)
    describe(whole := measured(scale, generate, whole_fleet))
    print(f"Ten times the fleet takes {whole['whole'] / tenth['whole']:.1f} times as long.")


if __name__ == "__main__":
    main()
