"""The storm estimate against a buoy, and the triage ranking against reported damage. docs/storms.md names the files.

Run with `python -m benchmarks.storm_accuracy FOLDER`. It works in a database of its own, which it then deletes.
"""

import csv
import os
import re
import sys
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import django
import numpy as np

KNOT_M_S = 1852 / 3600
GALE_M_S, HURRICANE_M_S = 33.5 * KNOT_M_S, 63.5 * KNOT_M_S
BUOY, NEAR_M = (25.9, -89.67), 500_000
GROUPS = {
    "Ivan": ["AL092004"],
    "Katrina": ["AL122005"],
    "Rita": ["AL182005"],
    "Gustav and Ike": ["AL072008", "AL092008"],
}


class Score(NamedTuple):
    """The chances are those of a damaged place coming before a structure. 0.5 is a coin's."""

    reports: int
    structures: int
    by_distance: float
    by_rank: float


def load(kind: str, path: Path, **options: Any) -> None:
    from assets import transfer

    if (outcome := transfer.import_file(kind, path, **options)).problems:
        raise SystemExit(f"{path}: {outcome.problems[0].message}")


def damaged_places(folder: Path, storm: Any) -> list[tuple[float, float]]:
    """Latitudes and longitudes. The prepared list ends in 2005; after that, imported reports that name the storm."""
    from assets.models import DamageRecord

    with (folder / "phmsa/storm-damage-positions.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["storm_id"] == storm.code]
    if rows:
        return [(float(row["latitude_deg"]), float(row["longitude_deg"])) for row in rows]
    reports = DamageRecord.objects.filter(offshore=True, occurred_on__gte=storm.began_on).exclude(latitude_deg=None)
    named = re.compile(rf"\b{storm.name}\b", re.IGNORECASE)
    return [(each.latitude_deg, each.longitude_deg) for each in reports if named.search(each.notes)]


def back_test(folder: Path, code: str) -> Score:
    """Each damaged place is entered as one more platform, and ranked with the structures known to have stood."""
    from analyses.triage.ranking import triage
    from analyses.triage.tracks import Passage
    from assets.models import Platform, Storm

    storm = Storm.objects.get(code=code)
    places = [
        Platform.objects.create(
            code=f"report {code} {number}", latitude_deg=north, longitude_deg=east, installed_on=date(1900, 1, 1)
        )
        for number, (north, east) in enumerate(damaged_places(folder, storm))
    ]
    ranking = triage(storm)
    rows = ranking.rows.exclude(asset__installed_on=None).exclude(rank=None)
    keys, rank, north, east = np.array(
        rows.values_list("asset", "rank", "asset__latitude_deg", "asset__longitude_deg")
    ).T
    track, damaged = Passage.of(ranking.track).track, np.isin(keys, [place.pk for place in places])
    strong = track.max_wind_m_s > HURRICANE_M_S
    distance = track.closest_approach(north, east, np.flatnonzero(strong[:-1] & strong[1:])).distance_m
    for place in places:
        place.delete()
    chances = ((order[damaged, None] < order[~damaged]).mean() for order in (distance, rank))
    return Score(int(damaged.sum()), int((~damaged).sum()), *chances)


def buoy_peaks() -> Iterator[tuple[float, float, float]]:
    """Measured, estimated and upper height, for each storm that came near at gale force while the buoy recorded."""
    from analyses.methods import calculate
    from analyses.methods.storms.track import great_circle_m
    from analyses.metocean import Station
    from analyses.triage.tracks import Passage, fixes_of
    from assets.models import Storm

    station: Any = Station.load("42001")
    for storm in Storm.objects.filter(began_on__range=[moment.date() for moment in station.span]):
        passage = Passage.of(fixes_of(storm))
        steps, began_s = passage.track.steps, passage.began_at.timestamp()
        near_s = [
            began_s + step.time_s
            for step in steps
            if step.max_wind_m_s > GALE_M_S and great_circle_m(*BUOY, step.latitude_deg, step.longitude_deg) < NEAR_M
        ]
        if not near_s:
            continue
        site = {"latitude_deg": BUOY[0], "longitude_deg": BUOY[1]}
        (sea,) = calculate("storm_sea_state", {"track": passage.fixes, "sites": [site]})["sites"]
        # A day either side of the estimated peak, of which the buoy must have seen most.
        during = abs(station.time_s - began_s - sea["peak_time_s"]) <= 86_400
        if during.sum() >= 36:
            yield station.height_m[during].max(), sea["significant_wave_height_m"], sea["upper_wave_height_m"]


def report(folder: Path) -> None:
    load("storms", folder / "hurdat2/hurdat2-atlantic-1851-2024.txt")
    load("waves", folder / "ndbc/42001_hs_tz_1996-2005.txt", given={"station": "42001"})
    peaks = np.array(list(buoy_peaks()))
    for name, (measured, estimate, upper) in (("All", peaks.T), ("Over 5 m", peaks[peaks[:, 0] > 5].T)):
        error = estimate - measured
        print(
            f"{name}: {len(error)} storms, bias {error.mean():.2f} m, RMSE {np.sqrt((error**2).mean()):.2f} m,"
            f" scatter {error.std() / measured.mean():.2f}, {(measured <= upper).sum()} within the upper sea"
        )
    load("platforms", folder / "bsee/Platform.zip")
    for name in ("gtgg2002to2009.csv", "hl2002to2009.csv"):
        load("damage", folder / "phmsa" / name, skip_bad_rows=True)
    for name, codes in GROUPS.items():
        reports, structures, *chances = np.array([back_test(folder, code) for code in codes]).T
        distance, rank = np.average(chances, axis=1, weights=reports)
        print(
            f"{name}: {reports.sum():.0f} reports among {structures.mean():.0f} structures,"
            f" by distance {distance:.3f}, by rank {rank:.3f}"
        )


def main(folder: str) -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ.update(INTEGRITY_HOME=home, DATABASE_URL="", DJANGO_SETTINGS_MODULE="integrity.settings")
        django.setup()
        from integrity.database import opened_database

        with opened_database():
            report(Path(folder))


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
