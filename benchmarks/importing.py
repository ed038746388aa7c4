"""Imports findings beside django-import-export's bulk mode: `python -m benchmarks.importing [--million]`.

Each import runs in a process of its own, on a new SQLite database. Times are CPU seconds of the import alone.
"""

import csv
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

LINES = 100
LENGTH_M = 50_000
SURVEYED_ON = "2024-05-06"
COLUMNS = (
    *("asset", "inspected_on", "kind", "kp_m", "angle_deg"),
    *("defect_depth_m", "defect_length_m", "defect_width_m", "wall_thickness_m", "joint_number"),
)


def write_findings(path: Path, count: int) -> None:
    draw = random.Random(1).uniform
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(COLUMNS)
        for row in range(count):
            kp_m = draw(0, LENGTH_M)
            sizes = (f"{draw(low, high):.5f}" for low, high in ((0.0005, 0.006), (0.01, 0.4), (0.01, 0.2)))
            place = (f"{kp_m:.3f}", f"{draw(0, 360):.1f}")
            writer.writerow(
                [f"L{row * LINES // count}", SURVEYED_ON, "metal_loss", *place, *sizes, 0.0127, int(kp_m / 12)]
            )


def prepare_database() -> None:
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "integrity.settings"
    django.setup()
    from assets.models import Inspection, Pipeline, Section
    from integrity.database import opened_database

    with opened_database():
        for number in range(LINES):
            line = Pipeline.objects.create(code=f"L{number}")
            Section.objects.create(pipeline=line, kp_start_m=0, kp_end_m=LENGTH_M, outer_diameter_m=0.6096)
            Inspection.objects.create(asset=line, inspected_on=SURVEYED_ON)


def ours(path: Path) -> None:
    from assets.transfer import import_file

    import_file("findings", path)


def peer(path: Path) -> None:
    """At its quickest: no validation, no search for stored rows, no history, and inspections found in a dictionary."""
    import tablib
    from import_export import resources

    from assets.models import Finding, Inspection

    inspections = {(each.asset.code, str(each.inspected_on)): each for each in Inspection.objects.all()}

    class Findings(resources.ModelResource):
        class Meta:
            model = Finding
            fields = COLUMNS[2:]
            use_bulk = skip_diff = force_init_instance = True

        def before_save_instance(self, instance: Any, row: Any, **options: Any) -> None:
            instance.inspection = inspections[row["asset"], row["inspected_on"]]
            instance.derive()

        def bulk_create(self, *args: Any, **options: Any) -> None:
            # Django's own manager, since the model's would write history for the peer too.
            Finding._base_manager.bulk_create(self.create_instances)
            self.create_instances.clear()

    Findings().import_data(
        tablib.Dataset().load(path.read_text(), format="csv"), use_transactions=True, raise_errors=True
    )


def measure(importer: str, path: Path) -> dict[str, float]:
    prepare_database()
    from assets.models import Finding

    start = time.process_time()
    {"ours": ours, "peer": peer}[importer](path)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return {"seconds": seconds, "peak_mb": peak, "stored": Finding.objects.count()}


def run(importer: str, count: int) -> float:
    with tempfile.TemporaryDirectory() as home:
        write_findings(path := Path(home) / "findings.csv", count)
        environment = {**os.environ, "INTEGRITY_HOME": home, "DATABASE_URL": ""}
        command = [sys.executable, "-m", "benchmarks.importing", "--measure", importer, str(path)]
        result = json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)
    if result["stored"] != count:
        raise SystemExit(f"{importer} stored {result['stored']} of {count} findings")
    print(
        f"{importer}: {count:>9,} findings in {result['seconds']:6.1f} s, {result['peak_mb']:5.0f} MB at most",
        flush=True,
    )
    return result["seconds"]


def main(arguments: list[str]) -> None:
    if arguments[:1] == ["--measure"]:
        print(json.dumps(measure(arguments[1], Path(arguments[2]))))
        return
    seconds = run("ours", 100_000)
    print(f"{run('peer', 100_000) / seconds:.1f} times as fast as django-import-export")
    if "--million" in arguments:
        print(f"A million take {run('ours', 1_000_000) / seconds:.1f} times as long as 100,000")


if __name__ == "__main__":
    main(sys.argv[1:])
