"""The places whose life is followed, each with a year of its stresses as built."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analyses.case import Case
from analyses.checks.fatigue.condition import REACH_M, State
from analyses.checks.fatigue.stored_stresses import LOCATION, stored_locations
from analyses.methods.fatigue.life import Block, Loading
from analyses.methods.fatigue.named_curves import SnCurve
from analyses.methods.fatigue.sea_blocks import factor_for_damage
from analyses.methods.notices import Note, Notice, _
from analyses.models import Run
from assets.models import Finding

METHOD = "remaining_life"
# Findings this close in level share one place.
_STEP_M = 0.5

PLAIN_PIPE = Notice("riser_plain_pipe", _("Pipe at level {z_m}, {distance_m} from the top"))
FROM_FRAME = Notice("riser_from_frame", _("From the fatigue run of the riser as built"))
SCALED = Notice("riser_scaled_blocks", _("The cycles of the nearest hot spot, scaled to the damage of this place"))
NO_STRESS = Notice("riser_no_stress_to_scale", _("The changed frame has stress where the frame as built has none."))


@dataclass
class HotSpot:
    name: str
    z_m: float | None
    # Its weld, wall and `blocks`.
    case: Case
    transfer_functions: list[dict[str, Any]]
    # The factor κ on its stresses in each changed frame.
    factors: dict[State, float] = field(default_factory=dict)
    # By which the transfer functions are to be multiplied.
    scale: float = 1.0

    def is_reached_by(self, finding: Finding, names: set[str]) -> bool:
        """A finding that names a known location holds only there. One that cannot be placed holds everywhere."""
        if (name := plain_name(finding.location)) in names:
            return name == plain_name(self.name)
        if finding.z_m is None or self.z_m is None:
            return True
        return finding.z_m - REACH_M <= self.z_m <= finding.z_m + finding.extent_m + REACH_M


def plain_name(location: str) -> str:
    return location.casefold().replace(" ", "_")


def stored_spots(riser: Any) -> list[HotSpot]:
    return [
        HotSpot(each.name, None, each.case.branch(method=METHOD), each.transfer_functions)
        for each in stored_locations(riser)
    ]


class FrameSpots:
    """Every support and bend, the worst point of every frame, and the places of the findings."""

    def __init__(self, built: Run, changed: Mapping[State, Run]) -> None:
        self.built, self.changed = built, changed
        drawing = built.intermediates["drawing"]
        self.levels_m, self.distances_m = np.array(drawing["nodes_m"])[:, 2], np.array(drawing["distances_m"])
        self.damage = np.array(drawing["values"])

    def all(self, findings: Sequence[Finding]) -> Iterator[HotSpot]:
        named = self.built.outputs["locations"]
        for name, point in named.items():
            damages = {state: run.outputs["locations"][name]["annual_damage"] for state, run in self.changed.items()}
            yield self._spot(name, LOCATION(location=name), point, damages)
        taken = {self._node_at(point["distance_m"]) for point in named.values()}
        for run in (self.built, *self.changed.values()):
            point = run.outputs["worst_point"]
            if run.outputs["critical_location"] is None:
                taken.add(node := self._node_at(point["distance_m"]))
                yield self._plain(node, point, point["distance_m"])
        for low_m, high_m in sorted({_band(finding) for finding in findings if finding.z_m is not None}):
            nodes = np.flatnonzero((low_m <= self.levels_m) & (self.levels_m <= high_m))
            if nodes.size and (node := int(nodes[self.damage[nodes].argmax()])) not in taken:
                taken.add(node)
                distance_m = float(self.distances_m[node])
                nearest = min(named.values(), key=lambda point: abs(point["distance_m"] - distance_m))
                yield self._plain(node, nearest, distance_m)

    def _node_at(self, distance_m: float) -> int:
        return int(np.abs(self.distances_m - distance_m).argmin())

    def _plain(self, node: int, like: dict[str, Any], distance_m: float) -> HotSpot:
        """A run keeps only the damage of plain pipe, so its cycles are taken to be `like` those of another point."""
        z_m, inputs = float(self.levels_m[node]), self.built.inputs
        layout = inputs["layout"]
        zones = [zone for zone in inputs.get("zones", ()) if zone["bottom_z_m"] <= z_m <= zone["top_z_m"]]
        on_the_bed = z_m < layout["bottom_bend_z_m"] + 1e-3
        point = like | {
            "z_m": z_m,
            "sn_curve": [*zones, inputs][0]["sn_curve"],
            "wall_thickness_m": layout["line_wall_thickness_m" if on_the_bed else "wall_thickness_m"],
        }
        scale = _factor(point, float(self.damage[node])) or 1.0
        point["blocks"] = [block | {"stress_std_pa": scale * block["stress_std_pa"]} for block in like["blocks"]]
        damages = {}
        for state, run in self.changed.items():
            drawing = run.intermediates["drawing"]
            damages[state] = drawing["values"][np.abs(np.subtract(drawing["distances_m"], distance_m)).argmin()]
        spot = self._spot("", PLAIN_PIPE(z_m=z_m, distance_m=distance_m), point, damages, SCALED)
        spot.scale = scale
        return spot

    def _spot(
        self, name: str, label: Note, point: dict[str, Any], damages: dict[State, float], basis: Notice = FROM_FRAME
    ) -> HotSpot:
        case = Case(METHOD, label)
        for key in ("wall_thickness_m", "sn_curve", "scf", "blocks"):
            case.put(key, point[key], basis() if key == "blocks" else FROM_FRAME(), run=self.built)
        spot = HotSpot(name, point["z_m"], case, point["transfer_functions"])
        for state, damage in damages.items():
            if factor := _factor(point, damage):
                spot.factors[state] = factor
            else:
                case.cannot(NO_STRESS())
        return spot


def _band(finding: Finding) -> tuple[float, float]:
    """Wide enough to hold a node, and narrow enough that the finding reaches all of it."""
    low_m, high_m = (round(z_m / _STEP_M) * _STEP_M for z_m in (finding.z_m, finding.z_m + finding.extent_m))
    return low_m - _STEP_M, high_m + _STEP_M


def loading_of(blocks: Sequence[Mapping[str, float]]) -> Loading:
    return Loading.of([Block.model_construct(None, **block) for block in blocks])


def _factor(point: Mapping[str, Any], damage: float) -> float | None:
    curve = SnCurve.read(point["sn_curve"]).curve()
    factor = point["scf"] * curve.thickness_factor(point["wall_thickness_m"])
    return factor_for_damage(loading_of(point["blocks"]), curve, factor, damage)
