"""Triage of the large fleet against Katrina, from the command to the stored ranking, beside its bare arrays.

    INTEGRITY_HOME=/an/empty/folder python -m benchmarks.storms HURDAT2_FILE

The folder is given the fleet and the tracks on the first run, and serves again for the next. Linux only.
"""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path

import django
import numpy as np

KATRINA = "AL122005"


def memory_mb(process: int) -> float:
    """What a process and its children hold now."""
    try:
        own = int(Path(f"/proc/{process}/statm").read_text().split()[1]) * resource.getpagesize() / 1e6
        children = [
            each for path in Path(f"/proc/{process}/task").glob("*/children") for each in path.read_text().split()
        ]
    except OSError:
        return 0.0
    return own + sum(memory_mb(int(child)) for child in children)


def command() -> tuple[float, float, float]:
    """Seconds on the clock, CPU seconds of all its processes, and their peak memory together."""
    start, peak_mb = time.monotonic(), 0.0
    with subprocess.Popen(
        [sys.executable, "-m", "integrity", "storm", KATRINA, "--json"], stdout=subprocess.DEVNULL
    ) as run:
        while run.poll() is None:
            peak_mb = max(peak_mb, memory_mb(run.pid))
            time.sleep(0.5)
    if run.returncode:
        raise SystemExit("The command failed.")
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.monotonic() - start, used.ru_utime + used.ru_stime, peak_mb


def bare_arrays() -> tuple[float, float]:
    """CPU seconds for the sea at every site, and for as many stability cases as triage has."""
    from analyses.methods.storms import hurricane
    from analyses.models import Triage
    from analyses.triage.survey import sites_along
    from analyses.triage.tracks import Passage
    from assets.models import Asset, Section
    from assets.places import places_of
    from benchmarks import stability

    ranking = Triage.objects.get(storm__code=KATRINA, is_current=True)
    east, north, _along = np.array(
        [at for route in places_of(Asset.objects.all()).values() for at in sites_along(route)]
    ).T
    exposed = Section.objects.filter(pipeline__in=ranking.rows.values("asset"), burial_depth_m=0).count()
    track, (core, groups) = Passage.of(ranking.track).track, stability.methods()["stability_spectral"]
    start = time.process_time()
    hurricane.peaks(track, hurricane.on_the_globe(north, east), np.full(len(east), np.nan))
    track.closest_approach(north, east)
    middle = time.process_time()
    core(*groups)
    # Full and empty, at two periods, in two seas.
    return middle - start, (time.process_time() - middle) * 8 * exposed / stability.SECTIONS


def main(tracks: str) -> None:
    os.environ.update(DJANGO_SETTINGS_MODULE="integrity.settings", OPENBLAS_NUM_THREADS="1")
    django.setup()
    from django.db.models import Count

    from analyses.models import Triage, TriageRow
    from assets.models import Asset, Storm
    from benchmarks.fleet import generate_fleet
    from benchmarks.storm_accuracy import load
    from integrity.database import opened_database

    with opened_database():
        if not Asset.objects.exists():
            generate_fleet()
        if not Storm.objects.filter(code=KATRINA).exists():
            load("storms", Path(tracks))
        # So that the new ranking is stored, even if it equals the last.
        Triage.objects.filter(storm__code=KATRINA).update(rows_digest="")
        clock_s, cpu_s, peak_mb = command()
        sea_s, stability_s = bare_arrays()
        rows = TriageRow.objects.filter(triage__storm__code=KATRINA, triage__is_current=True).order_by()
        print("Ranked:", dict(rows.values_list("asset__kind").annotate(Count("pk"))))
    print(
        f"Command: {clock_s:.0f} s on the clock, {cpu_s:.0f} s of CPU, {peak_mb:.0f} MB; load {os.getloadavg()[0]:.1f}"
    )
    print(f"Bare arrays: sea {sea_s:.1f} s, stability {stability_s:.1f} s; ratio {cpu_s / (sea_s + stability_s):.1f}")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 and "INTEGRITY_HOME" in os.environ else sys.exit(__doc__))
