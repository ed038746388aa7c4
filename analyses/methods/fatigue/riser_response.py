"""The stresses in a riser under its weight, its operation and one regular wave (Espinosa Rivera 2002, §V.1)."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from analyses.methods.chart import Axis, Chart
from analyses.methods.fatigue.frame import stresses, validity
from analyses.methods.fatigue.frame.drawing import outline, riser_charts
from analyses.methods.fatigue.frame.inputs import FrameInputs
from analyses.methods.fatigue.frame.model import Frame, Response
from analyses.methods.fatigue.frame.sea_loads import Waves
from analyses.methods.fatigue.frame.vortex import screen_spans
from analyses.methods.fatigue.riser_response_working import WORKING
from analyses.methods.fatigue.scatter import Heading
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.method import Method, Result, case_by_case, judged
from analyses.methods.notices import Note, _
from analyses.methods.schema import NonNegative, Positive
from analyses.methods.sea.dispersion import wave_number


class Inputs(FrameInputs):
    wave_height_m: NonNegative = Field(0.0, le=100, title=_("Wave height"))
    wave_period_s: Positive | None = Field(None, ge=0.01, le=1e4, title=_("Wave period"))
    wave_heading_deg: Heading = Field(0.0, title=_("Wave heading"))

    def check(self) -> None:
        super().check()
        if self.wave_height_m:
            self.require("wave_period_s")
        self.check_height(self.wave_height_m, "wave_height_m")

    def unused(self) -> set[str]:
        return super().unused() | (set() if self.wave_height_m else {"stretching", "dynamic"})


def _locations(frame: Frame, total: Response, fields: dict[str, Floats]) -> dict[str, dict[str, Any]]:
    mesh, elements, stations = frame.mesh, frame.elements, frame.mesh.locations()
    found = {name: {key: values[rows].max() for key, values in fields.items()} for name, rows in stations.items()}
    reactions_n = np.linalg.norm(frame.reactions_n(total), axis=1).max(axis=(1, 2))
    for support, reaction_n in zip(frame.case.riser.supports, reactions_n, strict=True):
        found[support.name]["reaction_n"] = reaction_n
    for name in mesh.centreline.bends.values():
        element = mesh.station_elements[stations[name][0]]
        found[name] |= {
            "flexibility_factor": elements.flexibility[element],
            "sif_in_plane": elements.sif_in_plane[element],
            "sif_out_of_plane": elements.sif_out_of_plane[element],
        }
    return found


def _notes(case: Inputs, frame: Frame, total: Response, combined_pa: float) -> list[Note]:
    notes = []
    if case.wave_height_m and case.wave_period_s:
        notes += validity.wave_notes(case.wave_height_m, case.wave_period_s, case.water_depth_m)
        wavelength_m = math.tau / float(wave_number(case.wave_period_s, case.water_depth_m))
        if (frame.elements.coated_m[frame.mesh.wet & ~frame.elements.on_soil] > wavelength_m / 5).any():
            notes.append(validity.WIDE_PIPE(wavelength_m=wavelength_m))
    if combined_pa > (case.riser.smys_pa or math.inf):
        notes.append(validity.OVER_YIELD(stress_pa=combined_pa))
    if (travel := stresses.soil_travel(frame, total)) > 1:
        notes.append(validity.SOIL_SLIPS(multiple=travel))
    return notes


def compute(case: Inputs) -> Result:
    frame, riser, period_s = Frame(case), case.riser, case.wave_period_s or 1.0
    sea = frame.in_waves(Waves(period_s, np.array([case.wave_height_m]), np.array([case.wave_heading_deg])))
    total = frame.static() + sea
    fields = {
        "stress_range_pa": stresses.stress_ranges_pa(frame, sea.forces)[0].max(axis=1) * (case.wave_height_m > 0),
        **stresses.peak_stresses(frame, total),
    }
    hoop_pa = fields.pop("hoop_stress_pa").max()
    largest = {f"max_{key}": values.max() for key, values in fields.items()}
    locations, spans = _locations(frame, total, fields), screen_spans(frame, case.wave_height_m, period_s)
    thinnest_m = frame.elements.wall_m.min() - riser.corrosion_allowance_m
    intermediates = {
        "least_wall_m": thinnest_m,
        "elements": len(frame.mesh.lengths_m),
        "location_rows": [{"name": name, **values} for name, values in locations.items()],
        "drawing": outline(frame.mesh, fields["combined_stress_pa"]),
    }
    utilisations = {}
    if riser.smys_pa:
        utilisations = {
            "hoop": case.operating_pressure_pa * riser.outer_diameter_m / (2 * thinnest_m) / (0.5 * riser.smys_pa),
            "longitudinal": largest["max_longitudinal_stress_pa"] / (0.8 * riser.smys_pa),
            "combined": largest["max_combined_stress_pa"] / (0.9 * riser.smys_pa),
        }
    for flow in ("in_line", "cross_flow") if spans else ():
        worst = spans[int(np.argmax([span[f"{flow}_utilisation"] for span in spans]))]
        utilisations[f"viv_{flow}"], intermediates[f"{flow}_span"] = worst[f"{flow}_utilisation"], worst
    outputs = {
        "natural_frequencies_hz": frame.natural_frequencies_hz(),
        "hoop_stress_pa": hoop_pa,
        **largest,
        "locations": locations,
        "spans": spans,
        **judged(**utilisations),
    }
    return Result(outputs, intermediates, _notes(case, frame, total, largest["max_combined_stress_pa"]))


def pictures(case: Inputs, result: Result) -> list[Chart]:
    drawn = result.intermediates["drawing"]
    return riser_charts(case, drawn, drawn["values"], Axis(_("Combined stress"), "combined_stress_pa"))


METHOD = Method("riser_response", 1, Inputs, case_by_case(compute), WORKING, pictures)
