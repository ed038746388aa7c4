"""The stresses in a riser under its weight, its operation and one regular wave (Espinosa Rivera 2002, §V.1)."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from pydantic import Field

from analyses.methods.chart import Axis, Chart
from analyses.methods.fatigue.frame import stresses, validity
from analyses.methods.fatigue.frame.case import FrameInputs
from analyses.methods.fatigue.frame.drawing import outline, riser_charts
from analyses.methods.fatigue.frame.model import Frame, Response
from analyses.methods.fatigue.frame.sea_loads import Waves
from analyses.methods.fatigue.frame.vortex import screen_spans
from analyses.methods.fatigue.riser_response_working import WORKING
from analyses.methods.fatigue.scatter import Heading
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.method import Method, Result, judged
from analyses.methods.notices import Note, _
from analyses.methods.schema import NonNegative, Positive
from analyses.methods.sea.dispersion import wave_number

_SEA_KEYS = {f"wave_{key}" for key in ("height_m", "period_s", "heading_deg")}
_SEA_KEYS |= {f"current_{key}" for key in ("speed_m_s", "profile", "heading_deg")}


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
    for support, reaction_n in zip(frame.riser.supports, reactions_n, strict=True):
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
    notes = list(frame.notes)
    if case.wave_height_m and case.wave_period_s:
        notes += validity.wave_notes(case.wave_height_m, case.wave_period_s, case.depth_with_tide_m)
        wavelength_m = math.tau / float(wave_number(case.wave_period_s, case.depth_with_tide_m))
        if (frame.elements.coated_m[frame.mesh.wet & ~frame.elements.on_soil] > wavelength_m / 5).any():
            notes.append(validity.WIDE_PIPE(wavelength_m=wavelength_m))
    if combined_pa > (frame.riser.smys_pa or math.inf):
        notes.append(validity.OVER_YIELD(stress_pa=combined_pa))
    if (travel := stresses.soil_travel(frame, total)) > 1:
        notes.append(validity.SOIL_SLIPS(multiple=travel))
    return notes


def compute(cases: Sequence[Inputs]) -> list[Result]:
    """Neighbouring cases that differ only in their sea share one frame."""
    results = []
    for _structure, group in groupby(cases, key=lambda case: case.model_dump_json(exclude=_SEA_KEYS)):
        alike = list(group)
        frame = Frame(alike[0])
        static, natural_hz = frame.static(), frame.natural_frequencies_hz()
        results += [_respond(case, frame.in_sea_of(case), static, natural_hz) for case in alike]
    return results


def _respond(case: Inputs, frame: Frame, static: Response, natural_hz: list[float]) -> Result:
    riser, period_s = frame.riser, case.wave_period_s or 1.0
    sea = frame.in_waves(Waves(period_s, np.array([case.wave_height_m]), np.array([case.wave_heading_deg])))
    total = static + sea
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
        "pipe": riser.model_dump(include={"outer_diameter_m", "smys_pa"}),
        "location_rows": [{"name": name, **values} for name, values in locations.items()],
        # The combined stress is often just the hoop stress, the same all along.
        **outline(frame.mesh, fields["longitudinal_stress_pa"]),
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
        "natural_frequencies_hz": natural_hz,
        "hoop_stress_pa": hoop_pa,
        **largest,
        "locations": locations,
        "spans": spans,
        **judged(**utilisations),
    }
    return Result(outputs, intermediates, _notes(case, frame, total, largest["max_combined_stress_pa"]))


def pictures(case: Inputs, result: Result) -> list[Chart]:
    drawn = result.intermediates["drawing"]
    return riser_charts(case, drawn, drawn["values"], Axis(_("Longitudinal stress"), "longitudinal_stress_pa"))[:1]


METHOD = Method("riser_response", 1, Inputs, compute, WORKING, pictures)
