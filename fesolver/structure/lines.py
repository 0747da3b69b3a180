"""Members that go on from each other, taken together, so that it does not matter how a beam or column was cut up."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise, product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fesolver.numerics.arrays import Floats, Ints
from fesolver.structure.model import Structure

if TYPE_CHECKING:
    from fesolver.structure.layout import Layout

STRAIGHT = 0.02  # rad: a smaller kink is no kink in a line
HOLDS = 0.3  # the least cosine between a direction and a member or support that holds a node along it
STEEP = 0.5  # the sine of the slope beyond which a member props a beam rather than being one
UPRIGHT = 0.98  # and that beyond which it is a column
_IN_LINE = 1 - 1e-6  # the cosine between the members of a run
_SHARPEST_RIDGE = 0.5  # the cosine of the kink

End = tuple[int, int]  # a member, and 0 for its start or -1 for its end


@dataclass(frozen=True, eq=False)
class Line:
    """Straight, or kinked as a pair of rafters is. Its sense does not depend on how its members were drawn."""

    nodes: Ints
    distances: Floats  # (nodes,) along it
    elements: Ints  # between those nodes
    members: Ints  # (elements,)
    tangents: Floats  # (elements, 3)
    senses: Floats  # (elements,) 1 where the element runs with the line, and -1 where against it

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    @cached_property
    def kinks(self) -> list[int]:
        """Among its nodes."""
        turns = np.linalg.norm(np.diff(self.tangents, axis=0), axis=1)
        return list((np.flatnonzero(turns > STRAIGHT) + 1).tolist())

    def of_member(self, member: int) -> Line:
        places = np.flatnonzero(self.members == member)
        return self.part(places[0], places[-1] + 1)

    def part(self, first: int, last: int) -> Line:
        """From one of its nodes to another."""
        nodes, between = slice(first, last + 1), slice(first, last)
        return Line(
            self.nodes[nodes],
            self.distances[nodes] - self.distances[first],
            self.elements[between],
            self.members[between],
            self.tangents[between],
            self.senses[between],
        )


class Framing:
    """The lines of a structure, and what frames into each."""

    def __init__(self, layout: Layout) -> None:
        self._directions = layout.directions
        self._meeting = _members_by_node([laid.nodes[laid.nodes < layout.joints] for laid in layout.members])
        self.lines = _find_lines(layout, self._meeting)
        self._supported = set(layout.supported)
        self._stubs: set[int] = set()
        self._find_stubs()

    def others_at(self, line: Line, node: int) -> list[int]:
        """The members that join the line at a node, but for brackets and other stubs, which hold nothing."""
        meeting = self._meeting.get(node, [])
        return [index for index in meeting if index not in line.members and index not in self._stubs]

    def is_attached(self, line: Line, node: int) -> bool:
        return node in self._supported or bool(self.others_at(line, node))

    def is_framed_along(self, line: Line, node: int, direction: Floats) -> bool:
        """Whether another member holds the line there by its axial force."""
        return bool((np.abs(self._directions[self.others_at(line, node)] @ direction) > HOLDS).any())

    def _find_stubs(self) -> None:
        """A stub hangs from one point. So does the member from which only stubs go on."""
        while True:
            known = len(self._stubs)
            for line in self.lines:
                held = [node for node in line.nodes.tolist() if self.is_attached(line, node)]
                if len(held) < 2 and not self._supported.intersection(held):
                    self._stubs.update(line.members.tolist())
            if len(self._stubs) == known:
                return


def _members_by_node(members: list[Ints]) -> dict[int, list[int]]:
    meeting: dict[int, list[int]] = {}
    for index, nodes in enumerate(members):
        for node in nodes.tolist():
            meeting.setdefault(node, []).append(index)
    return meeting


def _find_lines(layout: Layout, meeting: dict[int, list[int]]) -> list[Line]:
    following: dict[End, End] = {}
    for node, members in meeting.items():
        for first, second in _continuing_ends(layout, node, members):
            following[first], following[second] = second, first

    def position(end: End) -> list[float]:
        return list(layout.points[layout.members[end[0]].nodes[end[1]]].round(6)[::-1])

    # A line starts at its lower end. A closed ring has no end, and starts at its lowest joint.
    ends = list(product(range(len(layout.members)), (0, -1)))
    ends.sort(key=lambda end: (end in following, position(end), position(_far_end(end))))
    lines, used = [], set[int]()
    for start in ends:
        entered, end = [], start
        while end[0] not in used:
            used.add(end[0])
            entered.append(end)
            end = following.get(_far_end(end), end)
        if entered:
            lines.append(_line_through(layout, entered))
    return lines


def _far_end(end: End) -> End:
    return end[0], -1 - end[1]


def _continuing_ends(layout: Layout, node: int, members: list[int]) -> list[tuple[End, End]]:
    outwards: dict[End, Floats] = {}
    for index in members:
        for side, sign in ((0, 1), (-1, -1)):
            if layout.members[index].nodes[side] == node:
                outwards[index, side] = sign * layout.directions[index]
    pairs, paired = [], set[End]()
    for first, second in sorted(combinations(outwards, 2), key=lambda pair: outwards[pair[0]] @ outwards[pair[1]]):
        if first in paired or second in paired:
            continue
        others = [index for index in members if index not in (first[0], second[0])]
        is_straight = np.linalg.norm(outwards[first] + outwards[second]) < STRAIGHT
        if is_straight or _is_ridge(outwards[first], outwards[second], layout.directions[others]):
            pairs.append((first, second))
            paired |= {first, second}
    return pairs


def _is_ridge(first: Floats, second: Floats, others: Floats) -> bool:
    """Two beams that meet at a shallow angle, with no other member in their plane."""
    if max(abs(first[2]), abs(second[2])) > STEEP + 1e-6 or -first @ second < _SHARPEST_RIDGE - 1e-6:
        return False
    normal = np.cross(first, second)
    return bool((np.abs(others @ normal) > HOLDS * np.linalg.norm(normal)).all())


def _line_through(layout: Layout, entered: list[End]) -> Line:
    """`entered` is the end at which the line enters each of its members."""
    index, side = entered[0]
    nodes = [int(layout.members[index].nodes[side])]
    elements, senses = [], []
    for index, side in entered:
        laid = layout.members[index]
        sense = 1 if side == 0 else -1
        nodes += laid.nodes[::sense][1:].tolist()
        elements += laid.elements[::sense].tolist()
        senses += [float(sense)] * len(laid.elements)
    members = layout.element_member[elements]
    tangents = layout.directions[members] * np.array(senses)[:, None]
    distances = np.append(0, np.linalg.norm(np.diff(layout.points[nodes], axis=0), axis=1).cumsum())
    return Line(np.array(nodes), distances, np.array(elements), members, tangents, np.array(senses))


class Run(NamedTuple):
    """A straight length from prop to prop, on which displacements are judged. Unlike a line, it passes no kink."""

    nodes: Ints
    chord: Floats  # from its first node to its last
    length: float

    @classmethod
    def through(cls, nodes: Ints, points: Floats) -> Run:
        chord = points[nodes[-1]] - points[nodes[0]]
        return cls(nodes, chord, math.hypot(*chord))


def find_runs(structure: Structure, points: Floats, members: list[Ints], supported: list[int]) -> list[Run]:
    """`members` are the nodes of each, and `supported` the node of each support."""
    directions = structure.axes[:, 0]
    is_steep = np.abs(directions[:, 2]) > STEEP
    meeting = _members_by_node(members)
    beam_props, column_props = set[int](), set[int]()  # nodes
    for nodes, props_beams in zip(members, is_steep, strict=True):
        # A stub with a free end props nothing.
        if all(len(meeting[node]) > 1 or node in supported for node in nodes[[0, -1]].tolist()):
            (beam_props if props_beams else column_props).update(nodes.tolist())
    for support, node in zip(structure.supports, supported, strict=True):
        if "uz" in support.fixed or support.springs[2] > 0:
            beam_props.add(node)
        if support.fixed & {"ux", "uy"} or max(support.springs[:2]) > 0:
            column_props.add(node)

    runs = []
    for in_line in _collinear_members(directions, meeting):
        nodes = np.unique(np.concatenate([members[index] for index in in_line]))
        nodes = nodes[np.argsort(points[nodes] @ directions[in_line[0]])]
        props = column_props if is_steep[in_line[0]] else beam_props
        cuts = np.flatnonzero([node in props for node in nodes.tolist()])
        for first, last in pairwise(np.union1d([0, len(nodes) - 1], cuts)):
            runs.append(Run.through(nodes[first : last + 1], points))
    return runs


def _collinear_members(directions: Floats, meeting: dict[int, list[int]]) -> list[list[int]]:
    """The members, in sets that go on from each other in a straight line."""
    set_of = [[index] for index in range(len(directions))]
    for members in meeting.values():
        for first, second in combinations(members, 2):
            if abs(directions[first] @ directions[second]) > _IN_LINE and set_of[first] is not set_of[second]:
                joined = sorted(set_of[first] + set_of[second])
                for index in joined:
                    set_of[index] = joined
    return [members for index, members in enumerate(set_of) if members[0] == index]
