"""Nodes, elements and stations along a centreline. Element e joins nodes e and e + 1."""

import math
from itertools import pairwise

import numpy as np

from analyses.methods.fatigue.frame.centreline import SAME_PLACE_M, Centreline, Run, horizontal_normal
from analyses.methods.fatigue.frame.inputs import Riser
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.sea.columns import Rows

MAX_ELEMENTS = 6000
_ELEMENT_M, _ELEMENT_ON_SOIL_M, _CHORD_DEG = 0.5, 1.0, 7.5

TOO_LONG = Notice("riser_too_long", _("The pipe needs {count} elements, and the model takes {limit} at most."))


class Mesh:
    """A station is an end of an element. Of two that meet in plain pipe, and so carry the same forces, one is kept."""

    def __init__(self, riser: Riser, refinement: int, tide_m: float) -> None:
        self.riser, self.centreline = riser, Centreline(riser)
        support_places_m = [
            self.centreline.place_of_level(support.z_m or 0.0, f"riser.supports.{index}.z_m")
            if support.point is None
            else self.centreline.place_of_point(support.point, f"riser.supports.{index}.point")
            for index, support in enumerate(riser.supports)
        ]
        parts = [
            (run, *ends) for run in self.centreline.runs for ends in pairwise(_cuts(run, support_places_m, tide_m))
        ]
        counts = [refinement * self._divisions(run, end_m - start_m) for run, start_m, end_m in parts]
        if sum(counts) > MAX_ELEMENTS:
            raise Refusal("riser.points", TOO_LONG(count=sum(counts), limit=MAX_ELEMENTS))
        runs = [run for run, _start, _end in parts]
        places_m = [np.linspace(start, end, n + 1) for (_run, start, end), n in zip(parts, counts, strict=True)]
        positions_m, tangents = zip(*(run.at(each) for run, each in zip(runs, places_m, strict=True)), strict=True)

        self.places_m = np.concatenate([[0.0], *(each[1:] for each in places_m)])
        self.nodes_m = np.concatenate([positions_m[0][:1], *(each[1:] for each in positions_m)])
        # At a sharp corner, that of the pipe which arrives.
        self.node_tangents = np.concatenate([tangents[0][:1], *(each[1:] for each in tangents)])
        self.support_nodes = np.array([self.node_at(place_m) for place_m in support_places_m], dtype=np.intp)

        chords_m = np.diff(self.nodes_m, axis=0)
        self.lengths_m = np.linalg.norm(chords_m, axis=1)
        along = chords_m / self.lengths_m[:, None]
        lateral = horizontal_normal(along)
        # [element, (axial, lateral, vertical), xyz]
        self.axes = np.stack([along, lateral, np.cross(along, lateral)], axis=1)
        self.legs = np.repeat([run.leg for run in runs], counts)
        self.bend_radii_m = np.repeat([run.radius_m for run in runs], counts)
        self.wet = self.nodes_m[:-1, 2] + self.nodes_m[1:, 2] < 2 * tide_m - 1e-9

        firsts = np.cumsum([0, *counts[:-1]])
        self.station_nodes = np.concatenate([first + np.arange(n + 1) for first, n in zip(firsts, counts, strict=True)])
        station_parts = np.repeat(np.arange(len(parts)), np.add(counts, 1))
        self.station_elements = np.minimum(self.station_nodes, (firsts + counts - 1)[station_parts])
        # Stations that follow one another on elements that do too.
        edges = [0, *(np.flatnonzero(np.diff(self.station_elements) == 0) + 1), len(self.station_elements)]
        self.stretches = [
            (slice(first, last), slice(self.station_elements[first], self.station_elements[last - 1] + 1))
            for first, last in pairwise(edges)
        ]
        self.station_tangents = np.concatenate(tangents)
        self.station_normals = np.array([run.normal for run in runs])[station_parts]
        self._station_bends = np.array([run.bend for run in runs])[station_parts]

    def _divisions(self, run: Run, length_m: float) -> int:
        if run.bend:
            # With two chords the peak of a shallow bend can fall between stations, and move its life by 2 %.
            return max(
                4 if length_m > 8 * SAME_PLACE_M else 2,
                math.ceil(math.degrees(length_m / run.radius_m) / _CHORD_DEG - 1e-6),
            )
        return math.ceil(length_m / (_ELEMENT_ON_SOIL_M if self.riser.points[run.leg].soil else _ELEMENT_M) - 1e-9)

    def node_at(self, place_m: float) -> int:
        return int(np.abs(self.places_m - place_m).argmin())

    def locations(self) -> dict[str, Rows]:
        """The stations of each support and each bend, in order along the pipe."""
        found = {
            support.name: np.flatnonzero(self.station_nodes == node)
            for support, node in zip(self.riser.supports, self.support_nodes, strict=True)
        } | {name: np.flatnonzero(self._station_bends == name) for name in self.centreline.bends.values()}
        return dict(sorted(found.items(), key=lambda item: item[1][0]))


def _cuts(run: Run, support_places_m: list[float], tide_m: float) -> list[float]:
    """The ends of a run and, if it is straight, its supports and the waterline."""
    cuts = [run.start_m, run.end_m]
    if not run.bend:
        for place_m in [*support_places_m, run.reaches(tide_m) or 0.0]:
            if run.start_m < place_m < run.end_m and min(abs(place_m - cut) for cut in cuts) >= SAME_PLACE_M:
                cuts.append(place_m)
    return sorted(cuts)
