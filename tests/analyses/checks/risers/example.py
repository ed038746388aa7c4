"""EX-RISER at any age. Expected damage is a rate from a separate run of a method, times the years it lasted."""

import math
from datetime import date, timedelta

from analyses.assessing import assess, load_facts
from analyses.methods import calculate
from assets.models import (
    Finding,
    Inspection,
    Repair,
)
from tests.builders import saved

INSTALLED_ON = date(2008, 6, 1)
# The worst place as built, at −26 m.
FOOT = "guide_5"
WELD = ("sn_curve", "scf", "wall_thickness_m")
STORM = {"significant_wave_height_m": 6, "peak_period_s": 11, "duration_s": 21600}


def at(age_years):
    """A multiple of four years is a whole number of days."""
    return INSTALLED_ON + timedelta(days=age_years * 365.25)


class Seen:
    """A riser at an age."""

    def __init__(self, riser, age_years=16, subject="asset"):
        (self.assessed,) = assess(load_facts([riser.pk], at(age_years)))
        assert "check_broke" not in str([run.notes for run in self.assessed.runs])
        self.entries = {(entry.check.name, entry.subject.key): entry for entry in self.assessed.entries}
        entry = self.entries["remaining_life", subject]
        self.life, self.codes = entry.run, [note["code"] for note in entry.run.notes]
        self.outcomes = {
            label.values.get("location", "pipe"): each for each in entry.outcomes for label in each.case.label
        }

    def __getitem__(self, location):
        return self.outcomes[location].outputs

    def run(self, check, subject="asset"):
        return self.entries[check, subject].run


def survey(riser, age_years, *covered):
    return saved(Inspection(asset=riser, inspected_on=at(age_years), covered_kinds=list(covered)))


def found(riser, age_years, kind, **values):
    return saved(Finding(inspection=survey(riser, age_years), kind=kind, **values))


def mend(riser, age_years, kind):
    saved(Repair(asset=riser, kind=kind, repaired_on=at(age_years), bottom_z_m=-32, top_z_m=9))


def rate(built, location=FOOT, **changes):
    point = built.outputs["locations"][location]
    return calculate("fatigue_miner", {key: point[key] for key in (*WELD, "blocks")} | changes)["annual_damage"]


def rerun(built, clamp=None, layout=None, **changes):
    """The annual damage of each location in a changed frame."""
    layout = built.inputs["layout"] | (layout or {})
    layout["clamps"] = [each | (clamp or {}).get(each["z_m"], {}) for each in layout["clamps"]]
    outputs = calculate("riser_fatigue", built.inputs | {"layout": layout, "sway_sensitivity": False} | changes)
    return {name: spot["annual_damage"] for name, spot in outputs["locations"].items()}


def modulus(diameter_m, wall_m):
    return math.pi * (diameter_m**4 - (diameter_m - 2 * wall_m) ** 4) / (32 * diameter_m)
