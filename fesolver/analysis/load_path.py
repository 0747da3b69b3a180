"""How the loads reach the ground, for a checker: the joints' forces, and the total load against the total reaction.

A joint's forces are in each member's axes as it was drawn. So the tension at the end of a beam that hangs is the
horizontal pull on its joint, and the shear is the vertical load.
"""

from dataclasses import dataclass
from itertools import product, takewhile
from typing import Any, Literal

import numpy as np

from fesolver.analysis.structural import EndForces, Response, Snapshot, Solution
from fesolver.numerics.arrays import Floats, Ints
from fesolver.structure.beam import recovery
from fesolver.structure.frame import Frame

FORCES = ("tension_kN", "compression_kN", "shear_kN", "moment_kNm", "torsion_kNm")
TENSION, COMPRESSION, SHEAR, MOMENT, TORSION = range(len(FORCES))
_DECIMALS = 3  # of kN: a force that only rounding errors move is at its greatest when it is first reached
_SAME_TIME = 1e-6  # s


@dataclass(frozen=True)
class Junction:
    """Where one member meets a joint or a support."""

    member: int
    node: int
    end: Literal["start", "end", "through"]
    distance: float  # m along the member
    element_ends: tuple[int, ...]  # each is 2 × element + its end; so is the number of the Gauss point beside it


@dataclass(frozen=True, eq=False)
class JointForces:
    """The forces at every junction, through time."""

    solution: Solution
    junctions: list[Junction]
    times: Floats  # s
    values: Floats  # (times, junctions, FORCES), none of them negative

    def steps_until(self, time: float) -> int:
        return int(np.searchsorted(self.times, time + _SAME_TIME))

    def steel_temperatures(self, steps: Ints, junctions: Ints) -> Floats:
        """°C, for pairs of a step and a junction: the hottest steel of the section that is nearest to the joint."""
        points = np.array([junction.element_ends[0] for junction in self.junctions])[junctions]
        temperatures = np.empty(len(steps))
        for part in self.solution.heated:
            group = part.group
            in_group = np.isin(points // 2, group.elements)
            stations = 2 * np.searchsorted(group.elements, points // 2) + points % 2
            distinct, row = np.unique(steps[in_group], return_inverse=True)
            temperatures[in_group] = part.steel_over(self.times[distinct]).most[row, stations[in_group]]
        return temperatures


def describe_load_path(solution: Solution, failures: list[dict[str, Any]]) -> dict[str, Any]:
    """The fields `equilibrium`, `reliance` and `joints` of a summary, which has these `failures`."""
    response = solution.response
    if response is None:
        return {"equilibrium": None, "joints": [], "reliance": []}
    shown = _of_run_shown(response)
    return {
        "equilibrium": equilibrium(response),
        "reliance": reliance(joint_forces(solution, response, shown), failures),
        "joints": describe_joints(joint_forces(solution, response, _together(shown, response.end_forces[1:]))),
    }


def joint_forces(solution: Solution, response: Response, end_forces: EndForces) -> JointForces:
    frame = response.frame
    junctions = _junctions(frame)
    times, on_ends = end_forces
    columns = [np.searchsorted(response.joint_ends, junction.element_ends) for junction in junctions]
    on_members = np.stack([on_ends[:, ends].sum(axis=1) for ends in columns], axis=1)
    axes = np.array([frame.structure.members[junction.member].axes for junction in junctions])
    force = np.einsum("jab,tjb->tja", axes, on_members[..., :3]) / 1e3
    moment = np.einsum("jab,tjb->tja", axes, on_members[..., 3:]) / 1e3

    outwards = np.array([{"start": -1, "end": 1, "through": 0}[junction.end] for junction in junctions])
    values = np.empty((len(times), len(junctions), len(FORCES)))
    values[..., TENSION] = np.maximum(outwards * force[..., 0], 0)
    values[..., COMPRESSION] = np.maximum(-outwards * force[..., 0], 0)
    # A joint on the side of a member can neither pull it nor push it: a force along the member shears that joint too.
    values[..., SHEAR] = np.hypot(np.linalg.norm(force[..., 1:], axis=2), force[..., 0] * (outwards == 0))
    values[..., MOMENT] = np.linalg.norm(moment[..., 1:], axis=2)
    values[..., TORSION] = np.abs(moment[..., 0])
    return JointForces(solution, junctions, times, values.round(_DECIMALS) + 0.0)


def _of_run_shown(response: Response) -> EndForces:
    """A frame that collapsed cold has only the last load that it carried."""
    if len(response.end_forces[0].times):
        return response.end_forces[0]
    last = response.snapshots[-1]
    forces = recovery.end_forces(response.frame, last.state, last.load_factor)
    return EndForces(np.zeros(1), forces.reshape(1, -1, 6)[:, response.joint_ends])


def _together(shown: EndForces, others: list[EndForces]) -> EndForces:
    """The steps of several runs in order of time, for as long as the one that is `shown` stands."""
    runs = [shown, *others] if len(shown.times) > 1 else [shown]
    times = np.concatenate([run.times for run in runs])
    order = np.argsort(times, kind="stable")[: np.count_nonzero(times <= shown.times[-1])]
    return EndForces(times[order], np.concatenate([run.forces for run in runs])[order])


def _junctions(frame: Frame) -> list[Junction]:
    """Joint after joint."""
    layout = frame.layout
    is_joint = np.bincount(np.concatenate([laid.nodes for laid in layout.members])) > 1
    is_joint[[layout.node_at(support.position) for support in frame.structure.supports]] = True
    junctions = []
    for member, laid in enumerate(layout.members):
        first, last = 2 * int(laid.elements[0]), len(laid.nodes) - 1
        for index in np.flatnonzero(is_joint[laid.nodes]).tolist():
            node, distance, after = int(laid.nodes[index]), float(laid.distances[index]), first + 2 * index
            if index == 0:
                junctions.append(Junction(member, node, "start", distance, (after,)))
            elif index == last:
                junctions.append(Junction(member, node, "end", distance, (after - 1,)))
            else:
                junctions.append(Junction(member, node, "through", distance, (after - 1, after)))
    return sorted(junctions, key=lambda junction: junction.node)


def describe_joints(forces: JointForces) -> list[dict[str, Any]]:
    """The field `joints` of a summary."""
    model, response = forces.solution.model, forces.solution.response
    assert response is not None
    layout, required_time = response.frame.layout, model.problem.required_time
    supports = {
        layout.node_at(support.position): support.name for support in reversed(response.frame.structure.supports)
    }
    cold = forces.values[: forces.steps_until(0.0)].max(axis=0)
    whole = _extremes(forces, len(forces.times))
    required = None
    if required_time is not None:
        steps = forces.steps_until(required_time)
        required = whole if steps == len(forces.times) else _extremes(forces, steps)
    return [
        {
            "position_m": (layout.points[junction.node].round(4) + 0.0).tolist(),
            "support": supports.get(junction.node),
            "member": model.members[junction.member].name,
            "end": junction.end,
            "at_m": round(junction.distance, 4),
            "cold": dict(zip(FORCES, cold[number].tolist(), strict=True)),
            "required": required[number] if required else None,
            "whole": whole[number],
        }
        for number, junction in enumerate(forces.junctions)
    ]


def _extremes(forces: JointForces, count: int) -> list[dict[str, Any]]:
    """For each junction, the greatest of each force in the first `count` steps."""
    steps = forces.values[:count].argmax(axis=0)
    junctions = np.repeat(np.arange(len(forces.junctions)), len(FORCES))
    temperatures = forces.steel_temperatures(steps.ravel(), junctions).reshape(steps.shape)
    extremes: list[dict[str, Any]] = [{} for _ in forces.junctions]
    for number, kind in product(range(len(steps)), range(len(FORCES))):
        step = int(steps[number, kind])
        value = forces.values[step, number, kind]
        extremes[number][FORCES[kind]] = instant(value, forces.times[step], temperatures[number, kind])
    return extremes


def instant(value: float, time: float, temperature: float) -> dict[str, float]:
    """A force, with when it acts and how hot the steel is then."""
    return {
        "value": round(float(value), _DECIMALS),
        "time_min": round(float(time) / 60, 3),
        "steel_C": round(float(temperature), 1),
    }


def equilibrium(response: Response) -> dict[str, Any]:
    """When loaded and cold, and at the last stable instant."""
    first, last = response.snapshots[0], response.snapshots[-1]
    return {"cold": _totals(response.frame, first), "end": _totals(response.frame, last)}


def _totals(frame: Frame, snapshot: Snapshot) -> dict[str, Any]:
    """Along X, Y and Z. Only what is held gives a reaction, so a force left over at a free node is out of balance."""
    load = snapshot.load_factor * _forces_at_nodes(frame, frame.load).sum(axis=0)
    reactions = _forces_at_nodes(frame, snapshot.state.reactions)
    held = frame.joints.restraint[:, :3] > 0
    at_support = np.zeros_like(held)
    at_support[[frame.layout.node_at(support.position) for support in frame.structure.supports]] = True
    by_supports = (reactions * (held & at_support)).sum(axis=0)
    by_restraints = (reactions * (held & ~at_support)).sum(axis=0)
    of_springs = -_forces_at_nodes(frame, frame.linear_stiffness @ snapshot.state.displacement)
    by_restraints += (of_springs * ~held).sum(axis=0)
    return {
        "time_min": snapshot.time / 60,
        "load_kN": _in_kilo(load),
        "supports_kN": _in_kilo(by_supports),
        "restraints_kN": _in_kilo(by_restraints),
        "out_of_balance_kN": _in_kilo(load + by_supports + by_restraints),
    }


def _forces_at_nodes(frame: Frame, on_dofs: Floats) -> Floats:
    return on_dofs[: 6 * len(frame.points)].reshape(-1, 6)[:, :3]


def _in_kilo(forces: Floats) -> list[float]:
    return [round(force / 1e3, 6) + 0.0 for force in forces.tolist()]


def reliance(forces: JointForces, failures: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The field `reliance` of a summary, from its `failures`: an entry for each that comes before any in force."""
    return [_after(forces, failure) for failure in takewhile(lambda failure: not failure["in_force"], failures)]


def _after(forces: JointForces, failure: dict[str, Any]) -> dict[str, Any]:
    """At the member's joints, from its failure to the required time; or to the end, if it fails later than that."""
    model, start = forces.solution.model, 60 * failure["time_min"]
    required, last = model.problem.required_time, len(forces.times) - 1
    if required is not None and start < required:
        last = forces.steps_until(required) - 1
    first = min(int(np.searchsorted(forces.times, start)), last)
    number = model.member_numbers[failure["member"]]
    of_member = [index for index, junction in enumerate(forces.junctions) if junction.member == number]
    values = forces.values[:, of_member]
    compression = values[..., COMPRESSION] - values[..., TENSION]
    # Of the compression that it carried when cold, what it no longer does.
    shed = np.maximum(compression[0] - compression, 0) * (compression[0] > 0)

    def greatest(history: Floats, since: int = first) -> dict[str, float]:
        row, column = np.unravel_index(history[since : last + 1].argmax(), (last + 1 - since, len(of_member)))
        step = since + int(row)
        temperature = forces.steel_temperatures(np.array([step]), np.array([of_member[column]]))[0]
        return instant(history[step, column], forces.times[step], temperature)

    return {
        **{key: failure[key] for key in ("name", "text", "member", "time_min")},
        "until_min": float(forces.times[last]) / 60,
        "tension_kN": greatest(values[..., TENSION]),
        "last_tension_kN": greatest(values[..., TENSION], since=last),
        "shear_kN": greatest(values[..., SHEAR]),
        "moment_kNm": greatest(values[..., MOMENT]),
        "cold_compression_kN": float(values[0, :, COMPRESSION].max()),
        "shed_kN": greatest(shed),
    }
