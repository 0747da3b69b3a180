"""Where a structure's joints are, and where a member's nodes go between them."""

import math
from itertools import pairwise

import numpy as np

from fesolver.errors import InputError
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.structure.model import TOUCH, Member, Structure, describe_point
from fesolver.structure.nearby import near_each, pairs_near

FEWEST_RELIABLE = 4  # elements in a span, for its buckling and its hinges
_MOST_NEEDED = 8  # elements in a span
_USUAL_LENGTH = 0.25  # m, of an element
_NO_SPAN = 0.2  # m: a shorter one needs one element
_SHORT_END = 0.25  # of an element
_SHORTEST_BAY = 0.98  # of the spacing of restraints
_AT_A_JOINT = 0.025  # m: a restraint so near to a joint acts there
_REACH = 2 * TOUCH  # m: within which things may touch


def find_joints(structure: Structure) -> Floats:
    """(joints, 3): the members' ends and crossings, and the points of the supports and loads."""
    members = structure.members
    positions = np.array([item.position for item in structure.attachments]).reshape(-1, 3)
    is_on_member = np.zeros(len(positions), dtype=bool)
    for member, near in zip(members, near_each(structure.ends.reshape(-1, 2, 3), positions, _REACH), strict=True):
        if not is_on_member[near].all():
            is_on_member[near] |= member.project(positions[near])[1] <= TOUCH
    if not is_on_member.all():
        item = structure.attachments[is_on_member.argmin()]
        gaps = np.array([member.project(np.array([item.position]))[1] for member in members])
        name = members[gaps.argmin()].name
        cause = f'{describe_point(item.position)} is on no member; "{name}" is {gaps.min():.3g} m away'
        raise InputError(cause, item.label)
    crossings = _crossings([member for member in members if member.joins_crossings])
    candidates = np.vstack([structure.ends, crossings, positions], dtype=float)
    later, earlier = pairs_near(candidates, candidates, _REACH)
    is_repeated = (earlier < later) & (np.linalg.norm(candidates[later] - candidates[earlier], axis=1) <= TOUCH)
    return np.delete(candidates, later[is_repeated], axis=0)


def _crossings(members: list[Member]) -> Floats:
    ends = np.array([member.ends for member in members], dtype=float).reshape(-1, 2, 3)
    starts, spans = ends[:, 0], ends[:, 1] - ends[:, 0]
    later, earlier = pairs_near(ends, ends, _REACH)
    later, earlier = later[earlier < later], earlier[earlier < later]
    # The point of the earlier member that is nearest to the later one's line.
    normals = np.cross(spans[earlier], spans[later])
    areas = (normals**2).sum(axis=1)
    moments = np.cross(starts[later] - starts[earlier], spans[later])
    shares = (moments * normals).sum(axis=1) / np.maximum(areas, 1e-12)
    nearest = starts[earlier] + shares[:, None] * spans[earlier]
    along = ((nearest - starts[later]) * spans[later]).sum(axis=1) / (spans[later] ** 2).sum(axis=1)
    gaps = np.linalg.norm(starts[later] + np.clip(along, 0, 1)[:, None] * spans[later] - nearest, axis=1)
    return np.asarray(nearest[(areas > 1e-12) & (shares > 0) & (shares < 1) & (gaps <= TOUCH)])


def joints_along(joints: Floats, structure: Structure) -> list[tuple[Ints, Floats]]:
    """For each member: those that are on it, from its start, and their distances along it."""
    near = near_each(structure.ends.reshape(-1, 2, 3), joints, _REACH)
    return [_joints_on(joints, *pair, structure) for pair in zip(near, structure.members, strict=True)]


def _joints_on(joints: Floats, near: Ints, member: Member, structure: Structure) -> tuple[Ints, Floats]:
    along, off = member.project(joints[near])
    is_on = off <= TOUCH
    if not member.joins_crossings:  # two others may cross just where it passes
        meant = np.array([*structure.ends, *(item.position for item in structure.attachments)])
        is_on[is_on] = np.linalg.norm(joints[near[is_on], None] - meant, axis=2).min(axis=1) <= TOUCH
    order = np.argsort(along[is_on])
    along = along[is_on][order]
    along[[0, -1]] = 0.0, member.length
    return near[is_on][order], along


def add_restraint_joints(
    structure: Structure, joints: Floats, stations: list[tuple[Ints, Floats]]
) -> tuple[Floats, dict[str, list[int]]]:
    """Adds each point of restraint to its own member's `stations`, unless a joint is already about there."""
    restrained: dict[str, list[int]] = {}
    points = _restraint_points(structure.members)
    for index, member in enumerate(structure.members):
        for point in points.get(member.name, ()):
            numbers, along = stations[index]
            distance = float(member.project(point[None])[0][0])
            number = int(numbers[np.abs(along - distance).argmin()])
            if np.abs(along - distance).min() > _AT_A_JOINT:
                number = len(joints)
                joints = np.vstack([joints, point])
                place = np.searchsorted(along, distance)
                stations[index] = np.insert(numbers, place, number), np.insert(along, place, distance)
            restrained.setdefault(member.name, []).append(number)
    return joints, restrained


def divide(member: Member, joints: Floats, held: Bools, bent: Bools) -> list[Floats]:
    """The distances of the nodes within each stretch between the member's `joints`.

    Each joint may be `held` by a support or another member, and so end a span; and may be `bent`, so that the moment
    can peak there. A hinge forms at a Gauss point, not at the joint, and is too strong unless that element is short.
    """
    spans = joints[np.union1d([0, len(joints) - 1], np.flatnonzero(held))]
    between = []
    for index, (start, end) in enumerate(pairwise(joints)):
        span = np.diff(spans)[np.searchsorted(spans, start, "right") - 1]
        per_length = max(member.elements / member.length, member.least_refinement * _elements_needed(span) / span)
        pieces = max(round(per_length * (end - start)), 1)
        shares = np.arange(1.0, pieces)
        if member.least_refinement and pieces > 2:
            shares = np.union1d(shares, np.array([_SHORT_END, pieces - _SHORT_END])[bent[index : index + 2]])
        between.append(start + (end - start) * shares / pieces)
    return between


def _restraint_points(members: tuple[Member, ...]) -> dict[str, Floats]:
    """(points, 3) by member: where restraints at a spacing hold it.

    Members that go on from each other with the same restraint are divided together, into equal bays from end to end.
    The bays are never much shorter than the spacing, so that a length that it does not divide errs on the safe side.
    """
    points = {}
    spaced = [member for member in members if member.restraint and member.restraint.spacing]
    while spaced:
        together = [spaced.pop(0)]
        for member in together:  # which grows as its neighbours are points
            together += [other for other in spaced if _goes_on_from(member, other)]
            spaced = [other for other in spaced if other not in together]
        first = together[0]
        assert first.restraint is not None and first.restraint.spacing is not None
        extents = [np.sort((member.ends - first.start) @ first.axes[0]) for member in together]
        bays = math.floor(np.ptp(extents) / first.restraint.spacing / _SHORTEST_BAY)
        distances = np.linspace(np.min(extents), np.max(extents), bays + 1) if bays else np.empty(0)
        for member, (start, end) in zip(together, extents, strict=True):
            is_on = (distances > start - TOUCH) & (distances < end + TOUCH)
            points[member.name] = first.points_at(distances[is_on])
            distances = distances[~is_on]
    return points


def _goes_on_from(first: Member, second: Member) -> bool:
    gap = np.linalg.norm(first.ends[:, None] - second.ends, axis=2).min()
    is_parallel = abs(first.axes[0] @ second.axes[0]) > 1 - 1e-8
    return bool(gap <= TOUCH and is_parallel and first.restraint == second.restraint)


def _elements_needed(span: float) -> int:
    if span < _NO_SPAN:
        return 1
    return min(max(2 * math.ceil(span / _USUAL_LENGTH / 2), FEWEST_RELIABLE), _MOST_NEEDED)
