"""A whole Spar's recompute; then mean positions against MoorPy, for 16 headings by 7 states of the mooring.

Run on Linux with `python -m benchmarks.spar`, after `pip install -e .[benchmarks]`. Times are CPU seconds.
"""

import os
import subprocess
import sys
import tempfile
import time

import moorpy
import numpy as np

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.reference import reference_cases
from analyses.methods.spar.mooring_inputs import SparMooring
from analyses.methods.spar.numerics import Array
from analyses.methods.spar.station import MooredHull
from analyses.methods.spar.sweep import mean_load, mean_positions
from analyses.methods.spar.waves import Storm

LOAD = "from integrity.sample_fleet import load_sample_fleet; load_sample_fleet()"
HEADINGS_DEG = [22.5 * step for step in range(16)]
STATES: list[list[int]] = [[], *([line] for line in range(6))]


def peer_system(moored: MooredHull, lost: list[int]) -> moorpy.System:
    """The same hull and lines in MoorPy, with yaw held, as it is here."""
    case, upright, lines = moored.case, moored.upright, moored.spread.lines
    system = moorpy.System(depth=case.water_depth_m, rho=case.water_density_kg_m3, g=GRAVITY_M_S2)
    system.addBody(
        0,
        np.zeros(6),
        m=moored.masses.total_kg,
        v=upright.volume_m3,
        rCG=moored.masses.centre_m - [0, 0, case.draft_m],
        AWP=upright.waterplane_area_m2,
        rM=np.array([0, 0, upright.kb_m + upright.bm_m - case.draft_m]),
        DOFs=[0, 1, 2, 3, 4],
    )
    body = system.bodyList[-1]
    for index, (anchor, fairlead) in enumerate(zip(moored.spread.anchors_m, moored.spread.fairleads_m, strict=True)):
        if index in lost:
            continue
        lengths = lines.length_m[index]
        system.addPoint(1, anchor)
        for segment, share in enumerate(np.cumsum(lengths) / lengths.sum()):
            system.addPoint(int(segment == len(lengths) - 1), anchor + share * (fairlead - anchor))
            weight, stiffness = lines.weight_n_m[index, segment], lines.stiffness_n[index, segment]
            kind = {"name": "line", "w": weight, "m": weight / GRAVITY_M_S2, "d_vol": 0.0, "EA": stiffness}
            ends = len(system.pointList) - 1, len(system.pointList)
            system.addLine(lengths[segment], kind, pointA=ends[0], pointB=ends[1])
        body.attachPoint(len(system.pointList), fairlead)
    system.initialize()
    return system


def peer_positions(moored: MooredHull, load: Array) -> Array:
    """Each heading starts from the last one's answer, which favours the peer."""
    case, (force, moment) = moored.case, load
    tide_n = case.water_density_kg_m3 * GRAVITY_M_S2 * moored.upright.waterplane_area_m2 * case.tide_m
    poses = []
    for lost in STATES:
        system = peer_system(moored, lost)
        for heading in np.radians(HEADINGS_DEG):
            cos, sin = np.cos(heading), np.sin(heading)
            system.bodyList[0].f6Ext = np.array([force * cos, force * sin, tide_n, -moment * sin, moment * cos, 0])
            system.solveEquilibrium(tol=0.01)
            poses.append(system.bodyList[0].r6[:5].copy())
    return np.array(poses)


def whole_spar() -> None:
    """Every check of the example Spar, through the command, start-up included."""
    with tempfile.TemporaryDirectory() as home:
        environment = {key: value for key, value in os.environ.items() if key != "DATABASE_URL"}
        environment["INTEGRITY_HOME"] = home
        command = [sys.executable, "-m", "integrity"]
        subprocess.run([*command, "shell", "-v0", "-c", LOAD], env=environment, check=True)
        process = subprocess.Popen([*command, "recompute", "--asset", "EX-SPAR"], env=environment)
        _pid, status, used = os.wait4(process.pid, 0)
    assert status == 0
    print(f"The example Spar: {used.ru_utime + used.ru_stime:.1f} s, {used.ru_maxrss / 1024:.0f} MB at most")


def main() -> None:
    whole_spar()
    inputs = next(case["inputs"] for case in reference_cases("spar_mooring") if case["id"] == "neptune-100yr-intact")
    case = SparMooring.read(inputs)
    load = mean_load(case, Storm.on(case, MooredHull(case).hull, case.draft_m))

    start = time.process_time()
    # Our time includes setting the lengths from the pretension; the peer is handed them.
    moored = MooredHull(case)
    rest = mean_positions(moored, load, [(heading, lost) for lost in STATES for heading in HEADINGS_DEG])[0]
    ours_s = time.process_time() - start

    start = time.process_time()
    peer = peer_positions(moored, load)
    peer_s = time.process_time() - start

    assert rest.found.all()
    print(f"{len(peer)} mean positions: {ours_s:.3f} s here, {peer_s:.1f} s in MoorPy: ratio {peer_s / ours_s:.0f}")
    for name, parts in (("position", slice(0, 3)), ("tilt", slice(3, 5))):
        error = np.linalg.norm((rest.pose - peer)[:, parts], axis=1) / np.linalg.norm(peer[:, parts], axis=1)
        print(f"Largest difference in {name}: {error.max():.3%}")


if __name__ == "__main__":
    main()
