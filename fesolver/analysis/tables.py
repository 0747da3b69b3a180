"""The results through time: of probes, gauges, members and supports. Columns are named with their units."""

from dataclasses import dataclass

import numpy as np

from fesolver.analysis.structural import Response, Solution
from fesolver.analysis.thermal import Group
from fesolver.fires.fire import flames_of
from fesolver.model.problem import Problem
from fesolver.numerics.arrays import Floats, Ints
from fesolver.radiation.exposure import openings_at
from fesolver.radiation.incident import free_receivers, incident_history, section_receivers
from fesolver.structure.beam.recovery import Cutter

Columns = dict[str, Floats]

DISPLACEMENTS = ("ux_mm", "uy_mm", "uz_mm")
FORCES = ("N_kN", "Vy_kN", "Vz_kN", "T_kNm", "My_kNm", "Mz_kNm")
_REACTIONS = ("Fx_kN", "Fy_kN", "Fz_kN", "Mx_kNm", "My_kNm", "Mz_kNm")
_SHARES = (0.0, 0.5, 1.0)
_MOST_ROWS = 2_000_000


def _joined(times: Floats, by_name: dict[str, Columns]) -> Columns:
    """One table, in which each column's name starts with that of its probe or member."""
    table = {"time_s": times}
    for name, columns in by_name.items():
        for key, column in columns.items():
            table[f"{name}_{key}"] = column
    return table


def result_tables(solution: Solution) -> dict[str, Columns]:
    """By the stem of their file."""
    response = solution.response
    along = along_members(response) if response else None
    tables = {
        "history": history_table(solution, along),
        "probes": probe_table(solution),
        "gauges": gauge_table(solution.model.problem),
    }
    if response and along:
        tables["members"] = member_table(solution, response, along)
        tables["reactions"] = reaction_table(solution, response)
    return tables


def gauge_table(problem: Problem) -> Columns:
    """Through the whole duration, since a gauge outlives the structure."""
    positions = np.array([gauge.position for gauge in problem.gauges]).reshape(-1, 3)
    normals = np.array([gauge.normal for gauge in problem.gauges]).reshape(-1, 3)
    flux = incident_history(
        problem.localised, free_receivers(positions, normals), problem.output_times, problem.numerics.flame_order
    )
    return {"time_s": problem.output_times} | {
        f"{gauge.name}_kW_m2": flux[:, k] / 1e3 for k, gauge in enumerate(problem.gauges)
    }


def probe_temperatures(solution: Solution) -> Columns:
    """°C at the output times, by the probe's name."""
    temperatures = {}
    for part in solution.heated:
        for name, station in part.group.station_of_probe.items():
            location = solution.model.probe_locations[name]
            temperatures[name] = part.field.ranges(solution.times, location.nodes, location.weights).mean[:, station]
    return {probe.name: temperatures[probe.name].copy() for probe in solution.model.problem.probes}


def probe_table(solution: Solution) -> Columns:
    readings: dict[str, Columns] = {probe.name: {} for probe in solution.model.problem.probes}
    for name, column in probe_temperatures(solution).items():
        readings[name]["C"] = column
    if solution.response is not None and readings:
        for name, columns in zip(readings, _motion_and_forces(solution, solution.response), strict=True):
            readings[name] |= columns
    for part in solution.heated:
        for name in part.group.station_of_probe:
            readings[name] |= _incident_flux(solution, part.group, name)
    return _joined(solution.times, readings)


def _motion_and_forces(solution: Solution, response: Response) -> list[Columns]:
    model, frame = solution.model, response.frame
    places = [
        frame.layout.members[model.member_numbers[probe.member or ""]].locate(probe.distance)
        for probe in model.problem.probes
    ]
    elements, shares = map(np.array, zip(*places, strict=True))
    values = _on_cuts(response, elements, shares)
    return [dict(zip(DISPLACEMENTS + FORCES, values[:, k].T, strict=True)) for k in range(len(places))]


def _on_cuts(response: Response, elements: Ints, shares: Floats) -> Floats:
    """(output times, cuts, DISPLACEMENTS + FORCES)"""
    cutter = Cutter(response.frame, elements, shares)
    values = np.empty((len(response.snapshots), len(elements), 9))
    for snapshot, at_time in zip(response.snapshots, values, strict=True):
        cuts = cutter.cuts_in(snapshot.state, snapshot.load_factor)
        at_time[:, :3], at_time[:, 3:] = cuts.displacements, cuts.forces
    values[..., :3] *= 1e3
    values[..., 3:] /= 1e3
    return values


def _incident_flux(solution: Solution, group: Group, probe: str) -> Columns:
    problem, surface = solution.model.problem, solution.model.probe_locations[probe].surface
    if surface is None or not problem.localised or not group.is_placed:
        return {}
    mesh, station = group.meshed.mesh, [group.station_of_probe[probe]]
    edges, points = np.array([surface[0]]), surface[1][None]
    seeing = openings_at(mesh, group.meshed.section.shadow, group.meshed.faces.on_fire, edges, points)
    receivers = section_receivers(group.centres[station], group.axes[station], points, mesh.edge_normals[edges], seeing)
    left_out = solution.response.scenario.fires_left_out if solution.response else []
    fires = flames_of(fire for fire in problem.fires if fire.label not in left_out)
    return {"flux_kW_m2": incident_history(fires, receivers, solution.times, problem.numerics.flame_order)[:, 0] / 1e3}


@dataclass(frozen=True)
class AlongMembers:
    """At the start, middle and end of every element: (output times, elements, 3, components)."""

    displacements: Floats  # mm
    forces: Floats  # kN and kNm


def along_members(response: Response) -> AlongMembers:
    count = len(response.frame.layout.element_nodes)
    elements, shares = np.repeat(np.arange(count), 3), np.tile(_SHARES, count)
    values = _on_cuts(response, elements, shares).reshape(-1, count, 3, 9)
    return AlongMembers(values[..., :3], values[..., 3:])


def history_table(solution: Solution, along: AlongMembers | None) -> Columns:
    extremes: dict[str, Columns] = {member.name: {} for member in solution.model.members}
    for part in solution.heated:
        least, mean, most = part.steel_over(solution.times)
        flux = part.exposure.greatest_absorbed(solution.times) if part.exposure else np.zeros_like(most)
        for owner, stations in part.group.stations_of.items():
            extremes[owner] = {
                "max_C": most[:, stations].max(axis=1),
                "mean_C": mean[:, stations].max(axis=1),
                "min_C": least[:, stations].min(axis=1),
                "absorbed_kW_m2": flux[:, stations].max(axis=1) / 1e3,
            }
    if solution.response is not None and along is not None:
        plastic = np.array([snapshot.plastic_strain for snapshot in solution.response.snapshots])
        for member, laid in zip(solution.model.members, solution.response.frame.layout.members, strict=True):
            forces = along.forces[:, laid.elements].reshape(len(plastic), -1, 6)
            extremes[member.name] |= {
                "displacement_mm": np.linalg.norm(along.displacements[:, laid.elements], axis=3).max(axis=(1, 2)),
                "min_N_kN": forces[..., 0].min(axis=1),
                "max_N_kN": forces[..., 0].max(axis=1),
                "My_kNm": np.abs(forces[..., 4]).max(axis=1),
                "Mz_kNm": np.abs(forces[..., 5]).max(axis=1),
                "plastic_strain": plastic[:, 2 * laid.elements[0] : 2 * laid.elements[-1] + 2].max(axis=1),
            }
    return _joined(solution.times, extremes)


def member_table(solution: Solution, response: Response, along: AlongMembers) -> Columns:
    """A row for each time and each node of each member; two at a joint, where the forces may jump."""
    layout, places = response.frame.layout, []
    for member, laid in zip(solution.model.members, layout.members, strict=True):
        for index, element in enumerate(laid.elements):
            ends = (0, 1) if laid.nodes[index + 1] < layout.joints else (0,)
            places += [(member.name, laid.distances[index + end], element, 2 * end) for end in ends]
    names, distances, elements, shares = map(np.array, zip(*places, strict=True))
    count = len(solution.times)
    rows = np.union1d(np.arange(0, count, count * len(places) // _MOST_ROWS + 1), [count - 1])
    where = rows[:, None], elements, shares
    values = np.concatenate([along.displacements[where], along.forces[where]], axis=2).reshape(-1, 9)
    placing = {
        "time_s": np.repeat(solution.times[rows], len(places)),
        "member": np.tile(names, len(rows)),
        "at_m": np.tile(distances, len(rows)),
    }
    return placing | dict(zip(DISPLACEMENTS + FORCES, values.T, strict=True))


def reaction_table(solution: Solution, response: Response) -> Columns:
    """What each support does to the structure, in global axes. Supports at one node are reported as the first."""
    frame, columns = response.frame, {"time_s": solution.times}
    reactions = np.array([snapshot.state.reactions[: 6 * len(frame.points)] for snapshot in response.snapshots]) / 1e3
    names: dict[int, str] = {}
    for support in frame.structure.supports:
        names.setdefault(frame.layout.node_at(support.position), support.name)
    for node, name in names.items():
        held = frame.joints.restraint[node] > 0
        columns |= {f"{name}_{key}": reactions[:, 6 * node + k] * held[k] for k, key in enumerate(_REACTIONS)}
    return columns
