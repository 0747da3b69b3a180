"""Members cut into elements, and joined wherever they touch."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fesolver.errors import InputError
from fesolver.numerics.arrays import Floats, Ints, Vector
from fesolver.structure.division import add_restraint_joints, divide, find_joints, joints_along
from fesolver.structure.lines import Framing, Run, find_runs
from fesolver.structure.model import DIRECTIONS, TOUCH, Network, Structure, Support, describe_point
from fesolver.structure.nearby import near_each

_NEAR = 0.05  # m
GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


@dataclass(frozen=True)
class MemberLayout:
    """A member's nodes and elements, from its start."""

    nodes: Ints
    distances: Floats  # of those nodes along the member
    elements: Ints

    @classmethod
    def after(cls, others: list["MemberLayout"], nodes: Ints, distances: Floats) -> "MemberLayout":
        """With its elements numbered on from those of the `others`."""
        first = others[-1].elements[-1] + 1 if others else 0
        return cls(nodes, distances, first + np.arange(len(nodes) - 1))

    @property
    def gauss_distances(self) -> Floats:
        return np.asarray(self.distances[:-1, None] + np.diff(self.distances)[:, None] * GAUSS_POINTS).ravel()

    def locate(self, distance: float) -> tuple[int, float]:
        """The element at a distance along the member, and the share of its length."""
        index = int(np.clip(np.searchsorted(self.distances, distance) - 1, 0, len(self.elements) - 1))
        start, end = self.distances[index : index + 2]
        return int(self.elements[index]), float((distance - start) / (end - start))


@dataclass(frozen=True)
class Layout:
    """The nodes and beam elements of a structure."""

    points: Floats  # (nodes, 3), on the straight axes; the joints come first
    joints: int
    members: list[MemberLayout]
    directions: Floats  # (members, 3)
    runs: list[Run]
    supported: list[int]  # the node of each support
    held: Ints  # the joints at a support, or between members
    restrained: dict[str, list[int]]  # by member: the joints held at a spacing

    @cached_property
    def element_nodes(self) -> Ints:
        """(elements, 2)."""
        return np.vstack([np.column_stack([laid.nodes[:-1], laid.nodes[1:]]) for laid in self.members])

    @cached_property
    def element_member(self) -> Ints:
        return np.repeat(np.arange(len(self.members)), [len(laid.elements) for laid in self.members])

    @cached_property
    def runs_as_arrays(self) -> tuple[Ints, Ints, Floats]:
        """For a kernel: where each run starts among their nodes, those nodes, and the runs' chords."""
        starts = np.cumsum([0, *(len(run.nodes) for run in self.runs)])
        return starts, np.concatenate([run.nodes for run in self.runs]), np.array([run.chord for run in self.runs])

    @cached_property
    def run_elements(self) -> list[Ints]:
        """The elements of each run."""
        starting: dict[int, list[tuple[int, int]]] = {}  # by node: each element, and its other node
        for element, (first, second) in enumerate(self.element_nodes.tolist()):
            starting.setdefault(first, []).append((element, second))
        of_runs = []
        for run in self.runs:
            nodes, elements = set(run.nodes.tolist()), []
            for node in nodes:
                elements += [element for element, other in starting.get(node, []) if other in nodes]
            of_runs.append(np.array(sorted(elements), dtype=int))
        return of_runs

    @cached_property
    def framing(self) -> Framing:
        return Framing(self)

    def node_at(self, position: Vector) -> int:
        node = self._joint_at.get(tuple(position))
        return _nearest(self.points[: self.joints], position) if node is None else node

    @cached_property
    def _joint_at(self) -> dict[tuple[float, ...], int]:
        numbered = list(enumerate(self.points[: self.joints].tolist()))
        return {tuple(point): node for node, point in reversed(numbered)}


def lay_out(structure: Structure) -> Layout:
    """There is a node at each end, crossing, support, load and point of restraint, and others between."""
    if structure.network is not None:
        return _as_given(structure, structure.network)
    joints = find_joints(structure)
    stations = joints_along(joints, structure)
    first_restraint = len(joints)
    joints, restrained = add_restraint_joints(structure, joints, stations)
    supported = [_nearest(joints, support.position) for support in structure.supports]
    is_shared = np.bincount(np.concatenate([numbers for numbers, _ in stations])) > 1
    held = np.union1d(np.flatnonzero(is_shared), supported).astype(int)
    is_held_joint = np.isin(np.arange(len(joints)), held)
    is_clamped = is_shared.copy()
    for support, node in zip(structure.supports, supported, strict=True):
        is_clamped[node] |= _clamps(structure, support)

    points = list(joints)
    members: list[MemberLayout] = []
    for member, (numbers, along) in zip(structure.members, stations, strict=True):
        is_bent = numbers < first_restraint
        for side, connection in zip((0, -1), member.connections, strict=True):
            is_bent[side] &= is_clamped[numbers[side]] and max(connection.stiffness[1:]) > 0
        is_held = is_held_joint[numbers]
        if member.name in restrained:
            is_held |= np.isin(numbers, restrained[member.name])
        nodes, distances = [numbers[0]], [0.0]
        for between, end, distance in zip(divide(member, along, is_held, is_bent), numbers[1:], along[1:], strict=True):
            nodes += [*range(len(points), len(points) + len(between)), end]
            distances += [*between, distance]
            points += list(member.points_at(between))
        members.append(MemberLayout.after(members, np.array(nodes), np.array(distances)))
    _refuse_overlaps(structure, len(joints), members)
    runs = find_runs(structure, np.array(points), [laid.nodes for laid in members], supported)
    return Layout(np.array(points), len(joints), members, structure.axes[:, 0], runs, supported, held, restrained)


def _clamps(structure: Structure, support: Support) -> bool:
    """Whether it can take a bending moment. One rotation alone is, as a rule, a member's twist."""
    rotations = support.fixed & set(DIRECTIONS[3:])
    in_plane = structure.normal is not None and DIRECTIONS[3 + structure.normal] in rotations
    return in_plane or len(rotations) > 1 or any(support.rotational_springs)


def _nearest(points: Floats, position: Vector) -> int:
    return int(np.linalg.norm(points - position, axis=1).argmin())


def _as_given(structure: Structure, network: Network) -> Layout:
    is_joint = np.bincount(np.concatenate(network.members)) > 1
    for nodes in network.members:
        is_joint[[nodes[0], nodes[-1]]] = True
    attached = {item.position for item in structure.attachments}
    is_joint |= [tuple(point) in attached for point in network.points.tolist()]
    joints = int(is_joint.sum())
    order = np.argsort(~is_joint, kind="stable")
    points, number = network.points[order], np.argsort(order)
    members: list[MemberLayout] = []
    for member, nodes in zip(structure.members, network.members, strict=True):
        distances = (network.points[nodes] - member.start) @ member.axes[0]
        members.append(MemberLayout.after(members, number[nodes], distances))
    runs = [Run.through(number[nodes], points) for nodes in network.runs]
    supported = [_nearest(points[:joints], support.position) for support in structure.supports]
    return Layout(points, joints, members, structure.axes[:, 0], runs, supported, np.arange(joints), {})


def near_misses(structure: Structure, layout: Layout) -> list[str]:
    """Ends that come close to a member and are not joined to it, which is seldom meant."""
    if structure.network is not None:
        return []
    ends = np.array([laid.nodes[[0, -1]] for laid in layout.members]).ravel()
    misses: dict[frozenset[str], str] = {}
    near_ends = near_each(structure.ends.reshape(-1, 2, 3), layout.points[ends], _NEAR)
    for member, laid, near in zip(structure.members, layout.members, near_ends, strict=True):
        gaps = member.project(layout.points[ends[near]])[1]
        is_miss = (gaps > TOUCH) & (gaps < _NEAR)
        for end, gap in zip(near[is_miss], gaps[is_miss], strict=True):
            other = structure.members[end // 2]
            if not np.isin(layout.members[end // 2].nodes, laid.nodes).any():
                misses[frozenset((member.name, other.name))] = (
                    f'The end of "{other.name}" at {describe_point(layout.points[ends[end]])} '
                    f'is {1e3 * gap:.3g} mm from "{member.name}", and is not joined to it (the limit is 1 mm)'
                )
    return list(misses.values())


def _refuse_overlaps(structure: Structure, joints: int, members: list[MemberLayout]) -> None:
    owners: dict[frozenset[int], str] = {}
    for member, laid in zip(structure.members, members, strict=True):
        for pair in pairwise(laid.nodes[laid.nodes < joints].tolist()):
            owner = owners.setdefault(frozenset(pair), member.name)
            if owner != member.name:
                raise InputError(f'"{member.name}" lies along "{owner}", so that steel would count twice', "members")
