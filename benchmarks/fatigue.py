"""The riser's frame against PyNiteFEA, a sixteen-heading life, and rainflow counting against two packages.

Run with `python -m benchmarks.fatigue`, with the `benchmarks` extra installed. Times are CPU times.
"""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import fatpack
import numpy as np
import rainflow
from Pynite import FEModel3D

from analyses.methods import calculate
from analyses.methods.fatigue.frame.model import Frame
from analyses.methods.fatigue.frame.sea_loads import PHASES, Waves, sea_loads
from analyses.methods.fatigue.rainflow import count_cycles
from analyses.methods.fatigue.riser_response import Inputs
from analyses.methods.reference import reference_cases


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def case_inputs(method: str, name: str) -> dict[str, Any]:
    return next(case["inputs"] for case in reference_cases(method) if case["id"] == name)


def in_pynite(frame: Frame, waves: Waves, bases_m: Any) -> FEModel3D:
    """The same nodes, sections, springs and loads, with the soil lumped at the nodes."""
    model, mesh, elements, riser = FEModel3D(), frame.mesh, frame.elements, frame.case.riser
    shear_pa = riser.youngs_modulus_pa / (2 + 2 * riser.poisson_ratio)
    model.add_material("steel", riser.youngs_modulus_pa, shear_pa, riser.poisson_ratio, riser.steel_density_kg_m3)
    springs, loads = np.zeros((len(mesh.nodes_m), 3, 3)), np.zeros((len(mesh.nodes_m), 6, len(PHASES)))
    for node, position in enumerate(mesh.nodes_m):
        model.add_node(f"N{node}", *position)
    for index, (axes, length_m) in enumerate(zip(mesh.axes, mesh.lengths_m, strict=True)):
        inertia_m4 = elements.inertia_m4[index]
        bending_m4 = inertia_m4 / elements.flexibility[index]
        model.add_section(f"S{index}", elements.area_m2[index], bending_m4, bending_m4, 2 * inertia_m4)
        model.add_member(f"M{index}", f"N{index}", f"N{index + 1}", "steel", f"S{index}")
        springs[index : index + 2] += axes.T * elements.soil_pa[index] @ axes * length_m / 2
    for support, node, matrix, base_m in zip(riser.supports, mesh.support_nodes, frame.springs, bases_m, strict=True):
        springs[node] += matrix[:3, :3]
        loads[node, :3] += matrix[:3, :3] @ base_m[..., 0]
        if support.kind == "anchor":
            model.def_support(f"N{node}", support_RX=True, support_RY=True, support_RZ=True)
    for node, matrix in enumerate(springs):
        add_springs(model, node, mesh.nodes_m[node], matrix)
    rows, element_loads = sea_loads(elements, waves)
    loads[rows] += element_loads[:, :6]
    loads[rows + 1] += element_loads[:, 6:]
    for phase in range(len(PHASES)):
        model.add_load_combo(str(phase), {str(phase): 1})
    for (node, freedom, phase), load in np.ndenumerate(loads):
        if load:
            model.add_node_load(f"N{node}", ("FX", "FY", "FZ", "MX", "MY", "MZ")[freedom], load, str(phase))
    return model


def add_springs(model: FEModel3D, node: int, position_m: Any, matrix: Any) -> None:
    """Support springs where they lie along the axes, which is PyNite's fast way; elsewhere, springs to fixed nodes."""
    if np.allclose(matrix, np.diag(matrix.diagonal()), atol=1e-3):
        for freedom, stiffness in zip(("DX", "DY", "DZ"), matrix.diagonal(), strict=True):
            if stiffness > 1:
                model.def_support_spring(f"N{node}", freedom, stiffness)
        return
    stiffnesses, directions = np.linalg.eigh(matrix)
    for axis in np.flatnonzero(stiffnesses > 1):
        ground = model.add_node(f"G{node}.{axis}", *(position_m + 0.123 * directions[:, axis]))
        model.def_support(ground, *[True] * 6)
        model.add_spring(ground, f"N{node}", ground, stiffnesses[axis])


def frame_against_pynite() -> None:
    inputs = case_inputs("riser_response", "e-ku-g-8in-3m-wave")
    # Turned so that the loop lies along the axes.
    points = inputs["riser"]["points"]
    turn = np.exp(-1j * np.arctan2(points[3]["y_m"], points[3]["x_m"]))
    for point in points:
        place = complex(point["x_m"], point["y_m"]) * turn
        point.update(x_m=round(place.real, 3), y_m=round(place.imag, 3))
    case = Inputs.read(inputs)
    waves = Waves(inputs["wave_period_s"], np.array([case.wave_height_m]), np.array([case.wave_heading_deg]))
    frame = Frame(case)
    ours, our_s = timed(lambda: Frame(case).in_waves(waves))
    model = in_pynite(frame, waves, ours.bases_m)
    _, peer_s = timed(lambda: model.analyze_linear(check_stability=False))
    nodes = [model.nodes[f"N{node}"] for node in range(len(frame.mesh.nodes_m))]
    theirs = np.array([[list(moves.values()) for moves in (node.DX, node.DY, node.DZ)] for node in nodes])
    difference = np.abs(theirs - ours.displacements_m[..., 0]).max() / np.abs(theirs).max()
    print(
        f"One wave, {len(PHASES)} phases, {len(nodes) - 1} elements: {our_s:.3f} s with mesh and loads; PyNiteFEA's "
        f"solve {peer_s:.1f} s; {peer_s / our_s:.0f} times faster; displacements differ by {difference:.2%}"
    )


def spectral_life() -> None:
    inputs = case_inputs("riser_fatigue", "e-ku-g-sixteen-headings")
    outputs, seconds = timed(lambda: calculate("riser_fatigue", inputs))
    _, doubled_s = timed(lambda: calculate("riser_fatigue", inputs | {"sway_sensitivity": True}))
    tracemalloc.start()
    calculate("riser_fatigue", inputs)
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"Sixteen headings: {seconds:.1f} s and {peak_mb:.0f} MB; with the sway doubled too, {doubled_s:.1f} s")
    spot = outputs["worst_point"]
    reading = {
        **{key: spot[key] for key in ("blocks", "sn_curve", "scf", "wall_thickness_m")},
        "outer_diameter_m": inputs["riser"]["outer_diameter_m"],
        "age_years": 0.5,
        "wall_history": "linear",
        "inspections": [{"age_years": 0.5, "wall_thickness_m": 0.012}],
    }
    print(f"A wall reading on the stored stresses: {timed(lambda: calculate('remaining_life', reading))[1]:.2f} s")


def rainflow_against_peers() -> None:
    noise = np.random.default_rng(1).normal(size=1_000_000)
    for name, history in (("white noise", noise), ("smooth", np.convolve(noise, np.hanning(15), "same"))):
        (ranges, cycles), our_s = timed(lambda history=history: count_cycles(history))
        counted, rainflow_s = timed(lambda history=history: rainflow.count_cycles(history.tolist()))
        _, fatpack_s = timed(lambda history=history: fatpack.find_rainflow_ranges(history))
        if counted != list(zip(ranges.tolist(), cycles.tolist(), strict=True)):
            raise SystemExit("The rainflow package counts other cycles.")
        print(
            f"Rainflow, a million samples, {name}: {our_s:.3f} s; {rainflow_s / our_s:.0f} times as fast as rainflow, "
            f"with the same counts, and {fatpack_s / our_s:.0f} times as fast as fatpack"
        )


if __name__ == "__main__":
    frame_against_pynite()
    spectral_life()
    rainflow_against_peers()
