"""Our heat stage on the baseline's section and hour of fire: `python -m validation.benchmarks.heat SIZE_MM SECTIONS`.

The first section is in ISO 834, and each further one in a gas that is a little cooler. It prints one JSON line.
"""

import json
import sys
import time
from dataclasses import replace

import numpy as np

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.thermal import exposure_of, group_stations
from fesolver.fires.gas import Reading
from fesolver.heat.transient import STEP_TOLERANCE, solve_heat

_COOLEST = 0.7  # of the standard fire's rise


def heated_group(size_mm, sections):
    section = {"profile": "HE 300 B", "shadow": "none", "mesh_size_mm": size_mm}
    problem = fesolver.Case(duration_min=60, sections={"main": section}, fires=[{"kind": "iso834"}])._problem
    (group,) = group_stations(prepare(problem))
    (fire,) = group.fires
    (standard,) = fire.readings
    cooler = replace(standard.temperature, values=20 + _COOLEST * (standard.temperature.values - 20))
    fire = replace(fire, readings=(standard, Reading(cooler, 1.0)))
    group = replace(group, fires=(fire,), distances=np.linspace(0, 1, sections), centres=np.zeros((sections, 3)))
    return problem, group


def solve(problem, group, tolerance=STEP_TOLERANCE):
    start, exposure = time.perf_counter(), exposure_of(problem, group)
    field = solve_heat(group.meshed.cross, exposure, tolerance)
    return field, time.perf_counter() - start


if __name__ == "__main__":
    solve(*heated_group(20, 2))  # loads the compiled code
    problem, group = heated_group(float(sys.argv[1]), int(sys.argv[2]))
    mesh, is_small = group.meshed.mesh, len(group.meshed.mesh.points) < 1000
    field, seconds = min((solve(problem, group) for _ in range(5 if is_small else 1)), key=lambda run: run[1])
    nodes, weights = mesh.interpolation_at(np.zeros(2))
    found = {"nodes": len(mesh.points), "seconds": seconds, "web_C_at_30_min": field.at(1800.0)[0, nodes] @ weights}
    if is_small:
        exact = solve(problem, group, STEP_TOLERANCE / 1000)[0]
        found["step_error_K"] = max(np.abs(field.at(t) - exact.at(t)).max() for t in np.arange(60.0, 3601, 60))
    print(json.dumps(found))
