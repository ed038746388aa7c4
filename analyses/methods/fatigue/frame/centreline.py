"""The path of the pipe: straight runs and tangent arcs. A place on it is its distance from the first point."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.fatigue.frame.inputs import Riser
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.notices import Notice, Refusal, _

# Places closer than this are one node: a shorter element would drown its neighbours' stiffness in rounding.
SAME_PLACE_M = 0.005
_SAME_LEVEL_M = 1e-6

SAME_POINT = Notice("riser_same_point", _("This point coincides with the one before."))
BEND_ON_END = Notice("riser_bend_on_end", _("An end of the pipe cannot be a bend."))
BEND_NO_TURN = Notice("riser_bend_no_turn", _("The pipe does not turn at this bend."))
BEND_TOO_LARGE = Notice("riser_bend_too_large", _("The bend does not fit on its leg, which is {length_m} long."))
INSIDE_BEND = Notice("riser_inside_bend", _("This place is inside {name}. Move it to a straight part."))
OFF_PIPE = Notice("riser_off_pipe", _("The pipe never reaches the level {z_m}."))


@dataclass(frozen=True)
class Run:
    """A straight run or an arc, with the properties of the leg numbered `leg`."""

    leg: int
    start_m: float
    length_m: float
    origin_m: Floats
    direction: Floats
    # Of the bend's plane; on a straight run, the horizontal normal.
    normal: Floats
    radius_m: float = math.inf
    bend: str = ""

    @property
    def end_m(self) -> float:
        return self.start_m + self.length_m

    def at(self, places_m: Floats) -> tuple[Floats, Floats]:
        """Positions and tangents."""
        along_m = (places_m - self.start_m)[:, None]
        if not self.bend:
            return self.origin_m + along_m * self.direction, np.tile(self.direction, (len(places_m), 1))
        inward = np.cross(self.normal, self.direction)
        sine, cosine = np.sin(along_m / self.radius_m), np.cos(along_m / self.radius_m)
        positions_m = self.origin_m + self.radius_m * (sine * self.direction + (1 - cosine) * inward)
        return positions_m, cosine * self.direction + sine * inward

    def reaches(self, z_m: float) -> float | None:
        """The first place on this run at a level."""
        places_m = np.linspace(self.start_m, self.end_m, 65 if self.bend else 2)
        above_m = self.at(places_m)[0][:, 2] - z_m
        sides = np.sign(above_m) * (np.abs(above_m) > _SAME_LEVEL_M)
        if not sides[0]:
            return self.start_m
        if (sides == sides[0]).all():
            return None
        after = int(np.argmax(sides != sides[0]))
        share = above_m[after - 1] / (above_m[after - 1] - above_m[after])
        return float(places_m[after - 1] + min(share, 1) * (places_m[after] - places_m[after - 1]))


def heading_vectors(headings_deg: ArrayLike) -> Floats:
    """[xyz, heading], for headings clockwise from north."""
    angles = np.radians(np.atleast_1d(headings_deg))
    return np.stack([np.sin(angles), np.cos(angles), np.zeros_like(angles)])


def along_profile(levels: ArrayLike, pairs: list[tuple[float, float]]) -> Floats:
    """Linear between the pairs, in any order, and held beyond them."""
    known, values = np.array(sorted(pairs)).T
    return np.interp(np.asarray(levels, dtype=np.float64), known, values)


def horizontal_normal(directions: Floats) -> Floats:
    """East, where the pipe is vertical."""
    normals = np.cross([0.0, 0.0, 1.0], directions)
    size = np.linalg.norm(normals, axis=-1, keepdims=True)
    return np.where(size > 1e-9, normals / np.maximum(size, 1e-9), [1.0, 0.0, 0.0])


class Centreline:
    def __init__(self, riser: Riser) -> None:
        corners_m = np.array([(point.x_m, point.y_m, point.z_m) for point in riser.points])
        legs_m = np.linalg.norm(np.diff(corners_m, axis=0), axis=1)
        if (legs_m < SAME_PLACE_M).any():
            raise Refusal(f"riser.points.{np.argmax(legs_m < SAME_PLACE_M) + 1}", SAME_POINT())
        directions = np.diff(corners_m, axis=0) / legs_m[:, None]
        self.bends = riser.bend_names()
        radii_m = [point.bend_radius_m or 0.0 for point in riser.points]
        turns = np.array([self._turn(index, directions) for index in range(len(corners_m))])
        setbacks_m = radii_m * np.tan(turns / 2)

        self.runs: list[Run] = []
        self._corner_places_m = [0.0]
        place_m = 0.0
        for leg, direction in enumerate(directions):
            straight_m = legs_m[leg] - setbacks_m[leg] - setbacks_m[leg + 1]
            if straight_m < -SAME_PLACE_M:
                blamed = leg + int(setbacks_m[leg + 1] >= setbacks_m[leg])
                raise Refusal(f"riser.points.{blamed}.bend_radius_m", BEND_TOO_LARGE(length_m=legs_m[leg]))
            if straight_m >= SAME_PLACE_M:
                origin_m = corners_m[leg] + setbacks_m[leg] * direction
                self.runs.append(Run(leg, place_m, straight_m, origin_m, direction, horizontal_normal(direction)))
                place_m += straight_m
            self._corner_places_m.append(place_m)
            if name := self.bends.get(leg + 1):
                radius_m, turn = radii_m[leg + 1], turns[leg + 1]
                if radius_m * turn < SAME_PLACE_M:
                    raise Refusal(f"riser.points.{leg + 1}.bend_radius_m", BEND_NO_TURN())
                origin_m = corners_m[leg + 1] - setbacks_m[leg + 1] * direction
                normal = np.cross(direction, directions[leg + 1]) / math.sin(turn)
                self.runs.append(Run(leg, place_m, radius_m * turn, origin_m, direction, normal, radius_m, name))
                place_m += radius_m * turn

    def _turn(self, index: int, directions: Floats) -> float:
        if index not in self.bends:
            return 0.0
        if index in (0, len(directions)):
            raise Refusal(f"riser.points.{index}.bend_radius_m", BEND_ON_END())
        before, after = directions[index - 1], directions[index]
        return math.atan2(np.linalg.norm(np.cross(before, after)), before @ after)

    def place_of_point(self, index: int, field: str) -> float:
        if index in self.bends:
            raise Refusal(field, INSIDE_BEND(name=self.bends[index]))
        return self._corner_places_m[index]

    def place_of_level(self, z_m: float, field: str) -> float:
        for run in self.runs:
            place_m = run.reaches(z_m)
            if place_m is None:
                continue
            if run.bend and run.start_m + SAME_PLACE_M < place_m < run.end_m - SAME_PLACE_M:
                raise Refusal(field, INSIDE_BEND(name=run.bend))
            return place_m
        raise Refusal(field, OFF_PIPE(z_m=z_m))
