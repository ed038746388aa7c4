"""The fatigue life at every point of a riser (the procedure of Espinosa Rivera 2002, §V.1 to §V.3)."""

from typing import Any

import numpy as np

from analyses.methods.chart import Axis, Chart
from analyses.methods.fatigue import life, pictures
from analyses.methods.fatigue import stress_spectrum as spectrum
from analyses.methods.fatigue.frame import validity
from analyses.methods.fatigue.frame.drawing import outline, riser_charts
from analyses.methods.fatigue.frame.model import Frame
from analyses.methods.fatigue.frame.stresses import ANGLES_DEG, station_walls_m
from analyses.methods.fatigue.named_curves import SnCurve
from analyses.methods.fatigue.riser_cycles import FIRST_HZ, LAST_HZ, Deterministic, Exposures, Spectral
from analyses.methods.fatigue.riser_fatigue_inputs import Inputs
from analyses.methods.fatigue.riser_fatigue_working import WORKING
from analyses.methods.fatigue.scatter import probability_notes
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.method import Method, Result, case_by_case, ratio
from analyses.methods.notices import Note, _
from analyses.methods.sea.columns import blocks

# Lives further than this from the shortest share one colour.
_DECADES_DRAWN = 4


class Assessment:
    """The annual damage of every point, summed over all seas and headings before any largest is taken."""

    def __init__(self, case: Inputs) -> None:
        self.case, self.frame, self.exposures = case, Frame(case), Exposures.of(case)
        self.natural_hz = self.frame.natural_frequencies_hz()
        self.analysis = (
            Spectral(self.frame, self.exposures, case, self.natural_hz)
            if case.analysis == "spectral"
            else Deterministic(self.frame, self.exposures, case)
        )
        mesh = self.frame.mesh
        self.levels_m, self.walls_m = mesh.nodes_m[mesh.station_nodes, 2].round(9), station_walls_m(self.frame)
        # The general weld comes last, as a zone that holds every level.
        self.welds = [(zone.sn_curve or case.sn_curve, zone.scf or case.scf) for zone in case.zones]
        self.welds.append((case.sn_curve, case.scf))
        held = [(zone.bottom_z_m <= self.levels_m) & (self.levels_m <= zone.top_z_m) for zone in case.zones]
        self.zones = np.argmax([*held, np.ones(len(self.levels_m), dtype=bool)], axis=0)
        self.damage = self.annual_damage()

    def annual_damage(self, sway: int = 0) -> Floats:
        """[station, angle]"""
        damage = np.zeros(len(self.zones) * len(ANGLES_DEG))
        for zone, (sn_curve, scf) in enumerate(self.welds):
            curve = sn_curve.curve()
            factors = np.repeat([scf * curve.thickness_factor(wall_m) for wall_m in self.walls_m], len(ANGLES_DEG))
            in_zone = np.flatnonzero(np.repeat(self.zones == zone, len(ANGLES_DEG)))
            for block in blocks(len(in_zone), 1024):
                points = in_zone[block]
                for cycles in self.analysis.cycles(points, sway):
                    damage[points] += cycles.damage(curve, factors[points]).sum(axis=0)
        return damage.reshape(len(self.zones), -1)

    def hot_spot(self, stations: Any) -> tuple[dict[str, Any], Floats]:
        """The worst point of some stations, with all that `remaining_life` needs; and its damage in each exposure."""
        row, angle = divmod(int(self.damage[stations].argmax()), len(ANGLES_DEG))
        station = int(stations[row])
        point, (sn_curve, scf) = station * len(ANGLES_DEG) + angle, self.welds[self.zones[station]]
        curve, mesh = sn_curve.curve(), self.frame.mesh
        thickness_factor = curve.thickness_factor(self.walls_m[station])
        stress_pa, counts, damage = np.zeros((3, len(self.exposures.seas)))
        for cycles in self.analysis.cycles(np.array([point])):
            stress_pa[cycles.exposures], counts[cycles.exposures] = cycles.stress_pa[:, 0], cycles.counts[:, 0]
            damage[cycles.exposures] = cycles.damage(curve, np.array(scf * thickness_factor))[:, 0]
        spot = {
            **life.life_outputs(self.damage[station, angle], self.case),
            "z_m": self.levels_m[station],
            "distance_m": mesh.places_m[mesh.station_nodes[station]],
            "angle_deg": ANGLES_DEG[angle],
            "wall_thickness_m": self.walls_m[station],
            "sn_curve": sn_curve.model_dump(by_alias=True, exclude_unset=True),
            "scf": scf,
            "thickness_factor": thickness_factor,
            "blocks": [
                {self.analysis.stress_key: stress, "cycles": count}
                for stress, count in zip(stress_pa.tolist(), counts.tolist(), strict=True)
            ],
            "transfer_functions": self.analysis.transfer_functions(point),
        }
        return spot, damage

    def notes(self) -> list[Note]:
        case, waves = self.case, self.analysis.waves
        notes = self.frame.notes + probability_notes(case.scatter, case.directions if case.shares_directions else ())
        notes += validity.wave_notes(waves.heights_m, waves.periods_s, case.depth_with_tide_m)
        if case.analysis == "spectral":
            notes += spectrum.enhancement_notes(case.peak_enhancement)
            notes += spectrum.coverage_notes(
                [(sea.peak_period_s, FIRST_HZ, LAST_HZ) for sea in case.scatter if sea.probability]
            )
        if (amplitude_pa := waves.ranges_pa[0].max() / 2) > (self.frame.riser.smys_pa or np.inf):
            notes.append(validity.OVER_YIELD(stress_pa=amplitude_pa))
        if waves.soil_travel > 1:
            notes.append(validity.SOIL_SLIPS_IN_WAVES(multiple=waves.soil_travel))
        return notes


def compute(case: Inputs) -> Result:
    found = Assessment(case)
    mesh, exposures = found.frame.mesh, found.exposures
    stations, by_station = mesh.locations(), found.damage.max(axis=1)
    locations = {name: found.hot_spot(rows)[0] for name, rows in stations.items()}
    worst, damage = found.hot_spot(np.arange(len(by_station)))
    names = [name for name, rows in stations.items() if by_station.argmax() in rows]
    outputs = {
        "analysis": case.analysis,
        **life.life_outputs(by_station.max(), case),
        "critical_z_m": worst["z_m"],
        "critical_location": names[0] if names else None,
        "natural_frequencies_hz": found.natural_hz,
        "locations": locations,
        "worst_point": worst,
    }
    if case.doubles_sway:
        outputs["doubled_sway_life_years"] = life.reciprocal(found.annual_damage(sway=1).max())
        outputs["doubled_sway_life_ratio"] = ratio(outputs["doubled_sway_life_years"], outputs["life_years"])
    listed = ("z_m", "scf", "annual_damage", "life_years", "factored_life_years")
    headings_deg, heading_of = np.unique(exposures.headings_deg, return_inverse=True)
    intermediates = {
        "location_rows": [{"name": name} | {key: spot[key] for key in listed} for name, spot in locations.items()],
        "sea_state_damage": np.bincount(exposures.seas, damage),
        "headings": [
            {"heading_deg": heading_deg, "annual_damage": part}
            for heading_deg, part in zip(headings_deg, np.bincount(heading_of, damage), strict=True)
        ],
        **outline(mesh, by_station),
    }
    return Result(outputs, intermediates, found.notes())


def draw(case: Inputs, result: Result) -> list[Chart]:
    drawn, worst = result.intermediates["drawing"], result.outputs["worst_point"]
    if worst["life_years"] is None:
        return riser_charts(case, drawn, drawn["values"], Axis(_("Annual damage")))
    lives_years = 1 / np.maximum(drawn["values"], worst["annual_damage"] / 10**_DECADES_DRAWN)
    loading = life.Loading.of([life.Block.model_construct(**block) for block in worst["blocks"]])
    charts = [
        *riser_charts(case, drawn, lives_years, Axis(_("Fatigue life"), "life_years", log=True)),
        *pictures.sn_chart(SnCurve.read(worst["sn_curve"]).curve(), loading, worst["scf"] * worst["thickness_factor"]),
        *pictures.damage_by_sea_state(case.scatter, result.intermediates["sea_state_damage"]),
    ]
    if worst["transfer_functions"]:
        heading = int(np.argmax([row["annual_damage"] for row in result.intermediates["headings"]]))
        points = worst["transfer_functions"][heading]["transfer_function"]
        charts.append(pictures.transfer_chart(points, _("Transfer function at the hot spot, on the worst heading")))
    return charts


METHOD = Method("riser_fatigue", 1, Inputs, case_by_case(compute), WORKING, draw)
