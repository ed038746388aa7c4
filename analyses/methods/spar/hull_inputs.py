"""How a Spar's hull and its weights are described. z is measured up from the keel."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import NonNegative, Number, Positive, Schema

Fraction = Annotated[float, Field(strict=True, ge=0, le=1)]

# Section lengths are added up, so a level typed to the millimetre may miss their sum.
LEVEL_TOLERANCE_M = 1e-3
# Weights that miss the displacement at a known draft by more than this share are doubtful.
DOUBTFUL_SHARE = 0.02

WELL_TOO_LARGE = Notice("spar_well_too_large", _("Expected a well that fits in the hull: a side under {side_m}."))
BAND_UPSIDE_DOWN = Notice("spar_band_upside_down", _("Expected a top above the bottom, {bottom_z_m}."))
ABOVE_HULL = Notice("spar_above_hull", _("Expected a level within the hull, whose top is at {hull_length_m}."))
COMPARTMENT_TOO_LARGE = Notice(
    "spar_compartment_too_large",
    _("The compartment is larger than its hull section, which has {area_m2} left for it at {z_m} above the keel."),
)
SINKS = Notice("spar_sinks", _("The hull sinks: it weighs {displacement_kg} and can float {capacity_kg} at most."))
AGROUND = Notice("spar_aground", _("Expected a draft less than the water depth, {water_depth_m}."))
WEIGHTLESS = Notice("spar_weightless", _("Expected masses and loads that add up to a downward weight."))
COMPARTMENT_OUTSIDE = Notice(
    "spar_compartment_outside", _("Expected a compartment centred within {radius_m} of the hull's axis.")
)


def check_well(well_side_m: float, diameter_m: float) -> None:
    if well_side_m * math.sqrt(2) >= diameter_m:
        raise Refusal("well_side_m", WELL_TOO_LARGE(side_m=diameter_m / math.sqrt(2)))


class HullSection(Schema):
    length_m: Positive = Field(le=1000, title=_("Section length"))
    diameter_m: Positive = Field(le=1000, title=_("Diameter"))
    top_diameter_m: Positive | None = Field(None, le=1000, title=_("Diameter at the top"))
    well_side_m: NonNegative = Field(0.0, title=_("Side of the centre well"))
    drag_width_m: NonNegative | None = Field(None, title=_("Drag width"))

    def check(self) -> None:
        super().check()
        check_well(self.well_side_m, min(self.diameter_m, self.diameter_at(self.length_m)))

    def diameter_at(self, height_m: float) -> float:
        """At a height above the section's own bottom."""
        top_m = self.top_diameter_m or self.diameter_m
        return self.diameter_m + (top_m - self.diameter_m) * height_m / self.length_m


class Band(Schema):
    bottom_z_m: NonNegative = Field(title=_("Bottom above the keel"))
    top_z_m: NonNegative = Field(title=_("Top above the keel"))

    def check(self) -> None:
        super().check()
        if self.top_z_m <= self.bottom_z_m:
            raise Refusal("top_z_m", BAND_UPSIDE_DOWN(bottom_z_m=self.bottom_z_m))

    def covers(self, z_m: float) -> bool:
        return self.bottom_z_m < z_m < self.top_z_m


class GrowthBand(Band):
    thickness_m: NonNegative = Field(le=5, title=_("Marine growth thickness"))
    density_kg_m3: NonNegative = Field(1325.0, title=_("Marine growth density"))


class Compartment(Band):
    plan_area_m2: NonNegative = Field(title=_("Plan area"))
    permeability: Fraction = Field(0.95, title=_("Permeability"))
    x_m: Number = Field(0.0, title=_("Position along x"))
    y_m: Number = Field(0.0, title=_("Position along y"))

    @property
    def lost_area_m2(self) -> float:
        return self.permeability * self.plan_area_m2


class HeavePlate(Schema):
    z_m: NonNegative = Field(title=_("Height above the keel"))
    added_mass_kg: NonNegative = Field(title=_("Added mass"))


class VerticalLoad(Schema):
    force_n: Number = Field(title=_("Downward force"))
    z_m: Number = Field(title=_("Height above the keel"))


class Mass(Schema):
    name: str = Field("", max_length=300, title=_("Name"))
    mass_kg: NonNegative = Field(title=_("Mass"))
    z_m: Number = Field(title=_("Height above the keel"))
    x_m: Number = Field(0.0, title=_("Position along x"))
    y_m: Number = Field(0.0, title=_("Position along y"))
    radius_of_gyration_m: NonNegative = Field(0.0, title=_("Radius of gyration"))

    def unused(self) -> set[str]:
        return {"name"}


class HullInputs(Schema):
    water_density_kg_m3: Positive = Field(1025.0, title=_("Water density"))
    hull_sections: list[HullSection] = Field(min_length=1, max_length=100, title=_("Hull sections"))
    marine_growth: list[GrowthBand] = Field([], max_length=100, title=_("Marine growth"))
    flooded_compartments: list[Compartment] = Field([], max_length=100, title=_("Flooded compartments"))
    heave_plates: list[HeavePlate] = Field([], max_length=100, title=_("Heave plates"))
    vertical_loads: list[VerticalLoad] = Field([], max_length=200, title=_("Vertical loads"))
    inertia_coefficient: Annotated[float, Field(strict=True, ge=1)] = Field(2.0, title=_("Inertia coefficient"))

    @property
    def hull_length_m(self) -> float:
        return sum(section.length_m for section in self.hull_sections)

    def stretches(self) -> Iterator[tuple[float, float, HullSection, float]]:
        """Bottom, top, section and the section's own bottom, for each length over which nothing starts or ends."""
        bands = [*self.marine_growth, *self.flooded_compartments]
        edges = {z for band in bands for z in (band.bottom_z_m, band.top_z_m)}
        base_m = 0.0
        for section in self.hull_sections:
            end_m = base_m + section.length_m
            # A band that ends on a joint, but for rounding, must not leave a sliver in the next section.
            inside = sorted(z for z in edges if base_m + LEVEL_TOLERANCE_M < z < end_m - LEVEL_TOLERANCE_M)
            for bottom_m, top_m in pairwise([base_m, *inside, end_m]):
                yield bottom_m, top_m, section, base_m
            base_m = end_m

    def check(self) -> None:
        super().check()
        levels = {
            **{f"marine_growth.{i}.bottom_z_m": band.bottom_z_m for i, band in enumerate(self.marine_growth)},
            **{f"flooded_compartments.{i}.top_z_m": room.top_z_m for i, room in enumerate(self.flooded_compartments)},
            **{f"heave_plates.{i}.z_m": plate.z_m for i, plate in enumerate(self.heave_plates)},
        }
        for field, z_m in levels.items():
            self.check_level(field, z_m)
        if self.flooded_compartments:
            self._check_compartments()

    def check_level(self, field: str, z_m: float) -> None:
        if z_m > self.hull_length_m + LEVEL_TOLERANCE_M:
            raise Refusal(field, ABOVE_HULL(hull_length_m=self.hull_length_m))

    def _check_compartments(self) -> None:
        for bottom_m, top_m, section, base_m in self.stretches():
            diameter_m, z_m = min((section.diameter_at(z - base_m), z) for z in (bottom_m, top_m))
            left_m2 = math.pi * diameter_m * diameter_m / 4 - section.well_side_m * section.well_side_m
            for index, room in enumerate(self.flooded_compartments):
                if not room.covers((bottom_m + top_m) / 2):
                    continue
                # A compartment may fill its section, and its area is then typed rounded.
                if room.plan_area_m2 > left_m2 * 1.0001:
                    note = COMPARTMENT_TOO_LARGE(area_m2=max(left_m2, 0), z_m=z_m)
                    raise Refusal(f"flooded_compartments.{index}.plan_area_m2", note)
                if math.hypot(room.x_m, room.y_m) > diameter_m / 2:
                    axis = "x_m" if abs(room.x_m) >= abs(room.y_m) else "y_m"
                    raise Refusal(f"flooded_compartments.{index}.{axis}", COMPARTMENT_OUTSIDE(radius_m=diameter_m / 2))
                left_m2 -= room.plan_area_m2


class WeighedHullInputs(HullInputs):
    masses: list[Mass] = Field(min_length=1, max_length=5000, title=_("Masses"))
    removed_masses: list[Mass] = Field([], max_length=5000, title=_("Masses removed"))
    damping_ratio: Fraction = Field(0.03, title=_("Damping ratio"))

    def check(self) -> None:
        super().check()
        if sum(item.mass_kg for item in self.masses) <= sum(item.mass_kg for item in self.removed_masses):
            raise Refusal("masses", WEIGHTLESS())


def check_draft(case: HullInputs, draft_m: float, water_depth_m: float | None, field: str = "draft_m") -> None:
    case.check_level(field, draft_m)
    if water_depth_m is not None and draft_m >= water_depth_m:
        raise Refusal(field, AGROUND(water_depth_m=water_depth_m))
