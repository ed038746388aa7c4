"""The nine sample risers, from their records: what they cost, their lives beside the thesis's, and the mesh halved.

Run with `python -m benchmarks.risers`. It takes a few minutes. Times are CPU seconds.
"""

import os
import tempfile
import time
from datetime import date
from typing import Any

import django

from analyses.methods import calculate

# The thesis's waves, by its printed cosines.
ONE_HEADING = {"directions": [{"heading_deg": 225, "probability": 1}]}
SHORT_LOOP = {"first_leg_m": 14, "second_leg_m": 18, "third_leg_m": 12}


def recomputed(what: str, *codes: str) -> None:
    from analyses.recompute import recompute
    from assets.models import Asset

    start = time.process_time()
    counts = recompute(Asset.objects.filter(**{"code__in": codes} if codes else {"kind": "riser"}))
    print(f"{what}: {time.process_time() - start:.1f} s, {counts.computed} runs")


def cost() -> None:
    from assets.models import Finding, Inspection, Riser, RiserStorm

    recomputed("Every sample riser")
    riser = Riser.objects.get(code="NOHOCH-A-R8")
    survey = Inspection.objects.create(asset=riser, inspected_on=date(2020, 1, 1))
    Finding.objects.create(inspection=survey, kind="wall_reading", z_m=0, wall_thickness_m=0.03)
    recomputed("A new wall reading", riser.code)
    sea = {"significant_wave_height_m": 8, "peak_period_s": 12, "duration_s": 21600}
    RiserStorm.objects.create(riser=riser, occurred_on=date(2020, 10, 1), **sea)
    recomputed("A new storm", riser.code)


def life(inputs: dict[str, Any]) -> str:
    outputs = calculate("riser_fatigue", inputs)
    return f"{outputs['life_years']:.3g} ({outputs['critical_location'] or 'plain pipe'})"


def mesh_change(inputs: dict[str, Any]) -> tuple[float, float]:
    """In the riser's life, and at most in that of any support or bend."""
    coarse, fine = (calculate("riser_fatigue", inputs | {"mesh_refinement": each}) for each in (1, 2))
    places = [(coarse["locations"][name], spot) for name, spot in fine["locations"].items()]
    changes = [abs(b["life_years"] / a["life_years"] - 1) for a, b in [(coarse, fine), *places] if a["life_years"]]
    return changes[0], max(changes)


def lives() -> None:
    from analyses.models import Run

    print("riser | printed | as recorded | sway doubled | mesh halved: its life, any place's")
    print("  on API X′: one heading | deterministic | short loop | no sway | 16 headings")
    runs = Run.objects.filter(result__isnull=False, check_name="fatigue", subject="asset", asset__is_example=False)
    for run in sorted(runs, key=lambda run: run.asset.code[-1]):
        recorded, found = run.inputs | {"sway_sensitivity": False}, run.outputs
        print(
            f"{run.asset.code} | {run.derived['reported_life_years']:.0f} | {found['life_years']:.3g} "
            f"({found['critical_location'] or 'plain pipe'}) | {found['doubled_sway_life_years']:.3g} | "
            + ", ".join(f"{change:.2%}" for change in mesh_change(recorded))
        )
        sixteen = recorded | {"sn_curve": {"name": "api_x_prime"}, "zones": []}
        one = sixteen | ONE_HEADING
        changes = {}, {"analysis": "deterministic"}, {"layout": one["layout"] | SHORT_LOOP}, {"platform_motion": None}
        print("  " + " | ".join([*(life(one | change) for change in changes), life(sixteen)]), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(INTEGRITY_HOME=home, DJANGO_SETTINGS_MODULE="integrity.settings")
        os.environ.pop("DATABASE_URL", None)
        django.setup()
        from integrity.database import opened_database
        from integrity.sample_fleet import load_sample_fleet

        with opened_database():
            load_sample_fleet()
            cost()
            lives()
