"""The large fleet: about the size of the US Gulf of Mexico at a scale of 1, made up from a seed.

Start Django before importing this. To fill the empty database of INTEGRITY_HOME:

    python manage.py shell -c "from benchmarks.fleet import generate_fleet; print(generate_fleet(0.1))"
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from random import Random
from typing import Any

from django.db import transaction

from assets import models
from assets.models.damage import Cause, DamageKind, Part
from assets.models.record import batches
from assets.transfer import writing
from benchmarks.fleet_assets import Maker

FULL_SIZE = {"fields": 40, "pipelines": 20_000, "platforms": 4000, "risers": 1000, "spars": 20}
FINDINGS, DAMAGE_RECORDS, SECTIONS_A_LINE = 1_000_000, 5000, 5
# Fixed, so that a seed gives the same fleet in any year.
FIRST_SURVEY_ON, SURVEY_DAYS = date(2016, 1, 1), 3650


def generate_fleet(scale: float = 1.0, seed: int = 1, stresses_given: float = 0.5) -> dict[str, int]:
    """Store the fleet, as one import, and return how many records of each kind it has. The Spars are platforms too."""
    size = {name: max(round(count * scale), 1) for name, count in FULL_SIZE.items()}
    random = Random(seed)
    make = Maker(random)
    stored: Counter[str] = Counter()

    def store(records: Iterable[Any]) -> None:
        for batch in batches(records, 10_000):
            if conflicts := writing.insert(origin, batch):
                raise ValueError(f"The fleet needs an empty database: {conflicts[0]}")
            stored[batch[0].kind_name] += len(batch)

    def kept(records: Iterable[Any]) -> list[Any]:
        store(records := list(records))
        return records

    with transaction.atomic():
        origin = models.Import.objects.create(kind="large_fleet", file_name=f"scale {scale:g}, seed {seed}")
        fields = kept(make.field(f"Shelf {number:02}") for number in range(size["fields"]))
        deep = kept(make.field(f"Deep {number:02}") for number in range(size["spars"]))
        soils = {soil.field: soil for soil in kept(map(make.soil, fields))}
        store(storm for field in fields for storm in make.design_storms(field, (10, 40, 100, 250)))
        store(storm for field in deep for storm in make.design_storms(field, (500, 1800)))
        store(cell for field in fields for cell in make.scatter(field))
        store(direction for field in fields for direction in make.wave_directions(field))

        lines = kept(make.pipeline(number, random.choice(fields)) for number in range(size["pipelines"]))
        store(point for line in lines for point in make.route(line))
        store(section for line in lines for section in make.sections(line, soils[line.field], SECTIONS_A_LINE))
        fixed = max(size["platforms"] - size["spars"], 1)
        platforms = kept(make.platform(number, random.choice(fields)) for number in range(fixed))
        hosts = random.choices(platforms, k=size["risers"])
        risers = kept(make.riser(number, host, soils[host.field]) for number, host in enumerate(hosts))
        store(clamp for riser in risers for clamp in make.clamps(riser))
        store(block for riser in risers for block in make.stress_ranges(riser, stresses_given))

        spars = kept(make.spar(number, field) for number, field in enumerate(deep))
        for part in (make.hull_sections, make.weights, make.wind_areas, make.compartments):
            store(record for spar in spars for record in part(spar))
        piles = kept(map(make.pile, spars))
        store(map(make.soil_layer, piles))
        moorings = kept(line for pile in piles for line in make.mooring_lines(pile))
        store(segment for line in moorings for segment in make.segments(line))

        # Most findings come from the few lines that are pigged, as in a real fleet.
        surveys = [
            (share, kept(_inspection(random, asset, survey_type) for asset in assets))
            for share, survey_type, assets in (
                (0.80, "in_line", random.sample(lines, math.ceil(len(lines) / 50))),
                (0.19, "rov", random.sample(lines, math.ceil(len(lines) / 2))),
                (0.01, "ultrasonic", risers),
            )
        ]
        for share, inspections in surveys:
            surveyed = sorted(random.choices(inspections, k=round(FINDINGS * scale * share)), key=lambda each: each.pk)
            store(_finding(random, inspection) for inspection in surveyed)
        store(_damage(random, lines, round(DAMAGE_RECORDS * scale)))
    return dict(stored)


def _inspection(random: Random, asset: Any, survey_type: str) -> models.Inspection:
    covered = {"in_line": ["metal_loss", "dent"], "rov": ["free_span", "burial"], "ultrasonic": ["wall_reading"]}
    day = FIRST_SURVEY_ON + timedelta(random.randrange(SURVEY_DAYS))
    return models.Inspection(asset=asset, survey_type=survey_type, inspected_on=day, covered_kinds=covered[survey_type])


def _finding(random: Random, inspection: Any) -> models.Finding:
    between, asset, draw = random.uniform, inspection.asset, random.random()
    if inspection.survey_type == "ultrasonic":
        z_m, wall_m = between(asset.bottom_bend_z_m, asset.top_bend_z_m), asset.wall_thickness_m * between(0.85, 1)
        return models.Finding(inspection=inspection, kind="wall_reading", z_m=z_m, wall_thickness_m=wall_m)
    values: dict[str, Any]
    if inspection.survey_type == "rov":
        if draw < 0.3:
            values = {"kind": "free_span", "span_length_m": between(2, 35), "gap_m": between(0.05, 1)}
        elif draw < 0.6:
            values = {"kind": "burial", "burial_depth_m": max(between(-1, 1.5), 0), "length_m": between(5, 50)}
        else:
            values = {"kind": "cathodic_potential", "potential_v": random.gauss(-1.0, 0.06)}
    elif draw < 0.3:
        values = {"kind": "girth_weld"}
    elif draw < 0.302:
        values = {"kind": "dent", "dent_depth_m": between(0.001, 0.015), "angle_deg": between(0, 360)}
    else:
        values = {
            "kind": "metal_loss",
            "angle_deg": between(0, 360),
            # Under the thinnest wall that a line can have.
            "defect_depth_m": 0.008 * random.betavariate(2, 7),
            "defect_length_m": random.lognormvariate(-3, 0.8),
            "defect_width_m": random.lognormvariate(-3.3, 0.6),
        }
    return models.Finding(inspection=inspection, kp_m=between(0, asset.length_m - 50), **values)


def _damage(random: Random, lines: list[Any], count: int) -> Iterator[models.DamageRecord]:
    for line in random.choices(lines, k=count):
        yield models.DamageRecord(
            asset=line,
            occurred_on=FIRST_SURVEY_ON + timedelta(random.randrange(SURVEY_DAYS)),
            offshore=True,
            kp_m=random.uniform(0, line.length_m),
            cause=random.choice(Cause.values),
            part=random.choice(Part.values),
            damage=random.sample(DamageKind.values, random.randint(1, 2)),
            cost_usd=random.lognormvariate(12, 1.5),
        )
