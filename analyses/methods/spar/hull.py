"""The shape of a Spar's hull as found, and its hydrostatics. z is measured up from the keel."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analyses.methods.notices import Note, Notice, _
from analyses.methods.spar.hull_inputs import DOUBTFUL_SHARE, HullInputs
from analyses.methods.spar.numerics import Array, bisect, gauss_points

TOO_LIGHT = Notice(
    "spar_lighter_than_designed",
    _("The weights are {mass_kg} short of the design draft, {draft_m}. Complete them, or record a draft survey."),
    outside_validity=True,
)


@dataclass(frozen=True)
class Strips:
    """The hull at a set of levels. Multiply a value per metre by `weight_m` and add up to integrate it."""

    z_m: Array
    weight_m: Array
    diameter_m: Array
    drag_width_m: Array
    well_m2: Array
    flooded_m2: Array
    growth_kg_m: Array

    @property
    def gross_area_m2(self) -> Array:
        return np.pi * self.diameter_m**2 / 4

    @property
    def buoyant_area_m2(self) -> Array:
        return np.maximum(self.gross_area_m2 - self.well_m2 - self.flooded_m2, 0)

    def integral(self, per_metre: Array) -> float:
        return float(self.weight_m @ per_metre)


@dataclass(frozen=True)
class Hydrostatics:
    """The upright hull at one draft."""

    draft_m: float
    volume_m3: float
    kb_m: float
    buoyancy_xy_m: tuple[float, float]
    waterline_diameter_m: float
    waterplane_area_m2: float
    waterplane_inertia_m4: float

    @property
    def bm_m(self) -> float:
        return self.waterplane_inertia_m4 / self.volume_m3


class Hull:
    """The hull cut into stretches, within each of which every property is constant or linear."""

    def __init__(self, case: HullInputs) -> None:
        self.case = case
        self.length_m = case.hull_length_m
        rows = []
        for bottom_m, top_m, section, base_m in case.stretches():
            middle_m = (bottom_m + top_m) / 2
            diameter = section.diameter_at(bottom_m - base_m)
            taper = (section.diameter_at(top_m - base_m) - diameter) / (top_m - bottom_m)
            width, width_taper = (diameter, taper) if section.drag_width_m is None else (section.drag_width_m, 0.0)
            growth = growth_taper = 0.0
            # Where bands overlap, the later one lies on the earlier.
            for band in (band for band in case.marine_growth if band.covers(middle_m)):
                ring = band.density_kg_m3 * math.pi * band.thickness_m
                growth, growth_taper = growth + ring * (diameter + band.thickness_m), growth_taper + ring * taper
                diameter, width = diameter + 2 * band.thickness_m, width + 2 * band.thickness_m
            flooded = sum(room.lost_area_m2 for room in case.flooded_compartments if room.covers(middle_m))
            at_bottom = [diameter, width, section.well_side_m**2, flooded, growth]
            rows.append((bottom_m, at_bottom, [taper, width_taper, 0.0, 0.0, growth_taper]))
        self._bottoms_m, self._at_bottom, self._slopes = (np.array(column) for column in zip(*rows, strict=True))
        self.whole = self.strips(self.length_m)

    def _at(self, z_m: Array, weight_m: Array) -> Strips:
        # A joint belongs to the stretch below it.
        stretch = np.maximum(np.searchsorted(self._bottoms_m, z_m) - 1, 0)
        values = self._at_bottom[stretch] + self._slopes[stretch] * (z_m - self._bottoms_m[stretch])[:, None]
        return Strips(z_m, weight_m, *values.T)

    def level(self, z_m: float) -> Strips:
        """The hull just below one level."""
        return self._at(np.array([z_m]), np.ones(1))

    def strips(self, top_m: float, split_at_m: Iterable[float] = ()) -> Strips:
        """Gauss points from the keel to a level. Unsplit, they integrate the hull's own properties exactly."""
        inside = {z for z in (*self._bottoms_m, *split_at_m) if 0 < z < top_m}
        return self._at(*gauss_points([0.0, *sorted(inside), top_m]))

    @property
    def full_volume_m3(self) -> float:
        return self.whole.integral(self.whole.buoyant_area_m2)

    def draft_for(self, volume_m3: float) -> float:
        """The draft that displaces a volume, which is less than the whole hull's."""
        volumes = (self.whole.weight_m * self.whole.buoyant_area_m2).reshape(-1, 3).sum(axis=1)
        stretch = min(int(np.searchsorted(np.cumsum(volumes), volume_m3)), len(volumes) - 1)
        wanted = volume_m3 - float(volumes[:stretch].sum())
        d, _width, well, flooded, _growth = self._at_bottom[stretch].tolist()
        taper = float(self._slopes[stretch, 0])

        def excess(h: float) -> float:
            return h * (math.pi / 4 * (d * d + d * taper * h + (taper * h) ** 2 / 3) - well - flooded) - wanted

        bottom_m, top_m = [*self._bottoms_m.tolist(), self.length_m][stretch : stretch + 2]
        return bottom_m + bisect(excess, 0.0, top_m - bottom_m)

    def hydrostatics(self, draft_m: float) -> Hydrostatics:
        wet, waterline = self.strips(draft_m), self.level(draft_m)
        volume = wet.integral(wet.buoyant_area_m2)
        diameter, area = float(waterline.diameter_m[0]), float(waterline.buoyant_area_m2[0])

        rooms = self.case.flooded_compartments
        lost = [room.lost_area_m2 * max(min(room.top_z_m, draft_m) - room.bottom_z_m, 0) for room in rooms]
        x_b = -sum(lost_m3 * room.x_m for lost_m3, room in zip(lost, rooms, strict=True)) / volume
        y_b = -sum(lost_m3 * room.y_m for lost_m3, room in zip(lost, rooms, strict=True)) / volume

        inertia = math.pi * diameter**4 / 64 - float(waterline.well_m2[0]) ** 2 / 12
        cut = [room for room in rooms if room.bottom_z_m < draft_m <= room.top_z_m]
        inertia -= sum(room.lost_area_m2 * (room.plan_area_m2 / 12 + room.x_m**2 + room.y_m**2) for room in cut)
        if area > 0:
            # The waterplane that is left turns about its own centre, away from the flooding.
            first_x = sum(room.lost_area_m2 * room.x_m for room in cut)
            first_y = sum(room.lost_area_m2 * room.y_m for room in cut)
            inertia -= (first_x**2 + first_y**2) / area
        kb = wet.integral(wet.buoyant_area_m2 * wet.z_m) / volume
        return Hydrostatics(draft_m, volume, kb, (x_b, y_b), diameter, area, inertia)

    def lightness_notes(self, design_draft_m: float | None, displacement_kg: float) -> list[Note]:
        """A weight left out of the list raises GM and the air gap, and shows only in the draft."""
        if design_draft_m is None:
            return []
        # Of the hull intact, or flood water would stand in for the weight that is missing.
        wet = self.strips(design_draft_m)
        design_kg = self.case.water_density_kg_m3 * wet.integral(wet.gross_area_m2 - wet.well_m2)
        if design_kg - displacement_kg <= DOUBTFUL_SHARE * design_kg:
            return []
        return [TOO_LIGHT(draft_m=design_draft_m, mass_kg=design_kg - displacement_kg)]

    def heave_added_masses(self, draft_m: float) -> tuple[Array, Array]:
        """The level and added mass of the keel and of each heave plate under water."""
        keel = self.level(0.0)
        disc_kg = self.case.water_density_kg_m3 * np.pi * keel.diameter_m**3 / 12
        keel_kg = float((disc_kg * (1 - keel.well_m2 / keel.gross_area_m2))[0])
        plates = [plate for plate in self.case.heave_plates if plate.z_m <= draft_m]
        return np.array([0.0, *(p.z_m for p in plates)]), np.array([keel_kg, *(p.added_mass_kg for p in plates)])

    def is_wall_sided(self, bottom_m: float, top_m: float) -> bool:
        """Whether the steel hull runs between two levels with one diameter and one well, to 1 %."""
        if bottom_m < 0 or top_m > self.length_m * (1 + 1e-9):
            return False
        shapes = [
            (section.diameter_at(z - base_m), section.well_side_m)
            for low_m, high_m, section, base_m in self.case.stretches()
            if low_m <= top_m and high_m >= bottom_m
            for z in (max(low_m, bottom_m), min(high_m, top_m))
        ]
        return bool(np.ptp(shapes, axis=0).max() <= 0.01 * shapes[0][0])
