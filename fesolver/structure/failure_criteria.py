"""What the criteria of failure measure while a frame stands: struts' forces, beams' twists, and spans' deflections."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fesolver.numerics.arrays import Bools, Floats, Ints, cross_3d
from fesolver.structure.assembly import State
from fesolver.structure.beam.recovery import end_forces
from fesolver.structure.beam.section import AXIAL_STIFFNESS, EXPANSION
from fesolver.structure.frame import Frame
from fesolver.structure.imperfections import DefaultBow
from fesolver.structure.layout import Layout
from fesolver.structure.lines import STEEP, UPRIGHT, Line
from fesolver.structure.steps import Steps

SHED = 0.01  # of the cold force: a member whose force is fixed by statics loses less

_LEAST_STRESS = 0.01  # of the yield strength: under less compression a member has no load to shed
_TRACE = 0.005  # of the yield strength, by first-order analysis: less makes no strut
_MOST_BENDING = 10.0  # the stress of bending over that of compression, beyond which a member is a beam
_GIVING_WAY = 3.0  # times the elastic shortening that the cold force gives at that temperature
_LEAST_SHORTENING = 1e-3  # beyond the elastic: that of a bow of about a fiftieth of the length

TWIST_LIMIT = 0.1  # rad
_ABOUT_THE_SAME = 1.05  # times the cold moment, within which statics alone keeps it

_BEARS = 0.02  # of the greatest force across a line: a joint that gives less neither carries it nor loads it


class Struts:
    """The runs that the loads compress. `forces` are the sections', first order.

    A restrained column is usually taken to fail when its force falls back to the cold one. But in a frame a sound
    column also unloads, when a hotter neighbour lifts the floor or when it cools. So it must be giving way as well.
    """

    def __init__(self, frame: Frame, forces: Floats) -> None:
        self._frame = frame
        self.points = []  # the Gauss points of each strut
        self._ends = []
        stresses = frame.beams.stress_ratios(forces)
        for run, elements in zip(frame.layout.runs, frame.layout.run_elements, strict=True):
            points = (2 * elements[:, None] + np.arange(2)).ravel()
            compression = -stresses[points, 0].mean()
            bending = np.abs(stresses[points, 1:]).sum(axis=1).max()
            if compression > max(_TRACE, bending / _MOST_BENDING):
                self.points.append(points)
                self._ends.append(run.nodes[[0, -1]])
        self._lengths = np.repeat(frame.beams.lengths / 2, 2)
        self._all = np.concatenate([*self.points, np.empty(0, dtype=int)])
        self._starts = np.cumsum([0, *map(len, self.points)])[:-1]
        self._totals = np.array([self._lengths[points].sum() for points in self.points])

    def compression(self, state: State) -> Floats:
        """N (..., struts)."""
        return -self._means(state.beams.section_forces[..., 0])

    def loaded(self, cold: Floats) -> Floats:
        """The `cold` compression, but NaN where there is next to none, as in a brace that has gone slack."""
        squash_loads = np.empty(len(self._lengths))
        for part in self._frame.parts:
            squash_loads[part.points] = part.fibres.squash_load
        return np.where(cold > _LEAST_STRESS * self._means(squash_loads), cold, np.nan)

    def strains(self, steps: Steps) -> Floats:
        """(steps, 2, struts): the mean thermal strain of each, and how far its chord falls short of that."""
        first, last = np.transpose(self._ends)
        chords = self._frame.points[last] - self._frame.points[first]
        moved = chords + steps.state.translations[:, last] - steps.state.translations[:, first]
        stretch = np.linalg.norm(moved, axis=2) / np.linalg.norm(chords, axis=1) - 1
        expansion = self._means(steps.totals[EXPANSION])
        return np.stack([expansion, expansion - stretch], axis=1)

    def are_giving_way(self, cold: Floats, steps: Steps, strains: Floats, earlier: Floats) -> Bools:
        """(steps, struts): whether each gave way in that step, by far more than its `cold` compression explains.

        The `earlier` strains are those of the step before each.
        """
        elastic = cold * self._means(1 / steps.totals[AXIAL_STIFFNESS])
        is_giving_way = strains[:, 1] > np.maximum(_GIVING_WAY * elastic, elastic + _LEAST_SHORTENING)
        return np.asarray(is_giving_way & (strains[:, 1] > earlier[:, 1]) & (strains[:, 0] >= earlier[:, 0]))

    def _means(self, at_points: Floats) -> Floats:
        sums = np.add.reduceat((at_points * self._lengths)[..., self._all], self._starts, axis=-1)
        return np.asarray(sums / self._totals)


class Twists:
    """How far the beams that can roll have twisted, each over one length between restraints.

    A slender beam has no sharp limit: it rolls on to its weak axis, and may find equilibrium there. So it counts as
    having buckled at a limit of twist. But twisting also relieves the moment that heating adds to a continuous beam,
    and does no harm then. As with a restrained column, it counts once that moment has fallen back to the cold one.
    """

    def __init__(self, beams: list[DefaultBow]) -> None:
        rows: list[tuple[object, ...]] = []  # one for each node of each beam
        for beam in beams:
            line = beam.bow.line
            sideways = beam.bow.amplitude / np.linalg.norm(beam.bow.amplitude)
            ends = len(rows), len(rows) + len(line.elements)
            for place, node in enumerate(line.nodes):
                index = min(place, len(line.elements) - 1)
                depthwise = cross_3d(line.tangents[index], sideways)
                # How far it turns with the last end, rather than the first.
                share = {None: line.distances[place] / line.length, "first": 1.0, "last": 0.0}[beam.bow.free_end]
                rows.append((node, line.elements[index], beam.critical_element, sideways, depthwise, share, ends))
        columns = map(np.array, zip(*rows, strict=True))
        self._nodes, self.elements, self._critical, self._sideways, self._depthwise, self._shares, self._ends = columns

    def utilisations(self, state: State, cold_moments: Floats) -> Floats:
        """(steps, nodes): the twist from that of the ends, over the limit; but under one while the moment is raised."""
        pattern = self._depthwise[:, :, None] * self._sideways[:, None]
        twists = np.einsum("nij,snij->sn", pattern, state.rotations[:, self._nodes])
        first, last = twists[:, self._ends[:, 0]], twists[:, self._ends[:, 1]]
        twisted = np.abs(twists - first - self._shares * (last - first)) / np.sin(TWIST_LIMIT)
        if twisted.max() < 1:
            return np.asarray(twisted)
        relieved = _ABOUT_THE_SAME * cold_moments / np.maximum(self.moments(state), 1e-9)
        # Past both, it goes by the twist, so that its instant can be interpolated.
        goes_by_twist = (relieved > 1) | (twisted.max(axis=1, keepdims=True) < 1)
        return np.asarray(np.where(goes_by_twist, twisted, np.minimum(twisted, relieved)))

    def moments(self, state: State) -> Floats:
        """(steps, nodes): in the critical element of each node's beam."""
        moments = state.beams.section_forces[:, :, 1:3]
        at_both = moments[:, 2 * self._critical] + moments[:, 2 * self._critical + 1]
        return np.asarray(np.linalg.norm(at_both, axis=2) / 2)


@dataclass(frozen=True)
class Span:
    """A beam between props, an overhang, or a storey of a column."""

    members: list[int]
    is_column: bool
    is_overhang: bool  # which rises as the span beside it sags, and is none the worse for that
    length: float
    nodes: Ints  # from one end to the other; a column's from its foot
    shares: Floats  # of each node: how far it moves with the last end rather than the first

    def lowest_point(self, layout: Layout, rises: Floats) -> tuple[int, float]:
        """The member, and the distance along it, at which it has moved most from the line between its ends."""
        rises = rises[self.nodes] - rises[self.nodes[0]]
        node = self.nodes[-1 if self.is_column else np.abs(rises - self.shares * rises[-1]).argmax()]
        index = next(index for index in self.members if node in layout.members[index].nodes)
        return index, float(layout.members[index].distances[layout.members[index].nodes == node][0])


def find_spans(frame: Frame, loaded: State) -> list[Span]:
    """Members that go on from each other are taken together, and cut wherever they are propped.

    A beam is cut in two ways, and judged on both: at the columns and struts that meet it, and at the joints that carry
    it in the `loaded` state. So a joist spans between its girders, and a girder under a post spans past that post.
    """
    spans: dict[tuple[int, ...], Span] = {}
    for line in frame.layout.framing.lines:
        if _is_bar(frame, line):
            continue
        is_column = bool(abs(line.tangents[0, 2]) > UPRIGHT)
        supported = frame.joints.restraint[line.nodes, 2] > 0
        is_joined, is_propped = np.zeros((2, len(line.nodes)), dtype=bool)
        for place, node in enumerate(line.nodes.tolist()):
            for other in frame.layout.framing.others_at(line, node):
                is_joined[place] = True
                is_propped[place] |= (abs(frame.layout.directions[other, 2]) > STEEP) != is_column
        of_line = list(_spans_of(line, is_column, supported | is_propped, supported | is_joined))
        if not is_column:
            across = _forces_across(frame, loaded, line)
            carried = supported | (is_joined & (across > _BEARS))
            if carried.any():
                of_line += _spans_of(line, is_column, carried, supported | (is_joined & (across > -_BEARS)))
        for span in of_line:
            identity = (*span.nodes[[0, 1, -1]].tolist(), *np.sign(span.shares[[0, -1]]).astype(int))
            spans.setdefault(identity, span)
    return list(spans.values())


def _is_bar(frame: Frame, line: Line) -> bool:
    """Whether it is pin-ended or inclined, and carries nothing across its length but its own weight."""
    members = [frame.structure.members[index] for index in np.unique(line.members)]
    is_brace = STEEP < abs(line.tangents[0, 2]) <= UPRIGHT
    has_joints = (line.nodes < frame.layout.joints).sum() > len(members) + 1
    is_loaded = has_joints or any(member.raised_load for member in members)
    return (is_brace or all(member.is_bar for member in members)) and not is_loaded


def _forces_across(frame: Frame, loaded: State, line: Line) -> Floats:
    """(nodes,): the shear that each gives the line, positive upwards, as a share of the greatest."""
    on_ends = end_forces(frame, loaded, 1.0)[line.elements]
    upwards = np.array([frame.structure.members[index].upwards for index in line.members])
    shears = np.einsum("eki,ei->ek", on_ends[..., :3], upwards)
    shears = np.where(line.senses[:, None] > 0, shears, shears[:, ::-1])
    across = np.append(shears[:, 0], 0) + np.append(0, shears[:, 1])
    return np.asarray(across / max(np.abs(shears).max(), 1.0))


def _spans_of(line: Line, is_column: bool, propped: Bools, is_held: Bools) -> Iterator[Span]:
    """An end that is not held is the tip of a cantilever, whose deflection is counted from its root."""
    cuts = np.union1d([0, len(line.elements)], np.flatnonzero(propped))
    for first, last in pairwise(cuts.tolist()):
        part = line.part(first, last)
        shares = part.distances / part.length
        if not is_held[first] or not is_held[last]:
            shares = np.full_like(shares, 0.0 if is_held[first] else 1.0)
        is_overhang = len(cuts) > 2 and not (is_held[first] and is_held[last])
        yield Span(list(dict.fromkeys(part.members.tolist())), is_column, is_overhang, part.length, part.nodes, shares)
