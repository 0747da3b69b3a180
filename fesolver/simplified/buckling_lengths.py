"""The segments of a frame between restraints, and the elastic critical load factor of each.

A segment is checked as one, so that it does not matter how a beam or column was cut up or drawn.
"""

from dataclasses import dataclass
from itertools import compress
from typing import Literal

import numpy as np

from fesolver.analysis.discretise import Model
from fesolver.analysis.section_resistance import Properties
from fesolver.errors import SolverError
from fesolver.numerics.arrays import Floats, Ints
from fesolver.simplified.demand import deflections
from fesolver.structure.assembly import State
from fesolver.structure.beam.loads import EccentricLoads
from fesolver.structure.beam.recovery import cut
from fesolver.structure.buckling import LinearAnalysis
from fesolver.structure.frame import Frame
from fesolver.structure.model import Member

_SHARES = np.linspace(0, 1, 5)  # of each element, at which it is cut
_NEGLIGIBLE = 1e-5  # of a plastic resistance
_PARALLEL = 1 - 1e-6  # cosine
_MOST_MODES = 24
_TAKING_PART = 0.05  # of the greatest slope in a mode
_LEAST_INVERSE = 1e-9  # 1/α_cr
_ALONG = 0.5  # cosine


@dataclass(frozen=True, eq=False)
class Segment:
    """Members of one section, in one fire, that go on from each other between props. It runs as its first does."""

    members: list[Member]
    section: Properties
    elements: Ints
    nodes: Ints  # in order
    node_distances: Floats
    cut_distances: Floats  # in order
    # (cuts, 6): N, the shears that go with the two moments, T about the shear centre, and the major and minor moments.
    forces: Floats

    @property
    def span(self) -> float:
        return float(np.ptp(self.node_distances))

    @property
    def directions(self) -> Floats:
        """(2, 3): those in which it moves when it bends about each axis."""
        return deflections(self.members[0], self.section)


def find_segments(model: Model, frame: Frame, state: State, sections: dict[str, Properties]) -> list[Segment]:
    members = frame.structure.members
    together = {index: {index} for index in range(len(members))}
    for run in frame.layout.run_elements:
        in_line = frame.layout.element_member[run]
        if (in_line == in_line[0]).all():
            continue
        for index in np.unique(in_line).tolist():
            touching = np.isin(frame.layout.element_nodes[run], frame.layout.members[index].nodes).any(axis=1)
            for other in np.unique(in_line[touching]).tolist():
                if _are_alike(model, members[index], members[other], sections[members[index].section]):
                    joined = together[index] | together[other]
                    together.update(dict.fromkeys(joined, joined))
    groups = [sorted(group) for index, group in together.items() if index == min(group)]
    count = len(frame.layout.element_nodes)
    cuts = cut(frame, state, 1.0, np.repeat(np.arange(count), len(_SHARES)), np.tile(_SHARES, count))
    on_cuts = cuts.forces.reshape(count, len(_SHARES), 6)
    return [_segment(model, frame, on_cuts, group, sections[members[group[0]].section]) for group in groups]


def _are_alike(model: Model, first: Member, second: Member, section: Properties) -> bool:
    heating_of = model.problem.heating_of
    if first.section != second.section or heating_of(first.name) != heating_of(second.name):
        return False
    return bool(abs(deflections(first, section)[0] @ deflections(second, section)[0]) > _PARALLEL)


def _segment(model: Model, frame: Frame, on_cuts: Floats, group: list[int], section: Properties) -> Segment:
    """`on_cuts` are the forces (elements, cuts, 6) in the whole frame."""
    layout = frame.layout
    members = [frame.structure.members[index] for index in group]
    first = members[0]
    shear_centre = model.sections[first.section].torsion.shear_centre
    forces, distances = [], []
    for index, member in zip(group, members, strict=True):
        laid = layout.members[index]
        resultants = _about_principal_axes(on_cuts[laid.elements].reshape(-1, 6), shear_centre, section)
        # Drawn the other way, or turned over, it has the opposite sign for a moment that bends it the same way.
        resultants[:, 4:] *= np.sign((deflections(member, section) * deflections(first, section)).sum(axis=1))
        along = (laid.distances[:-1, None] + np.diff(laid.distances)[:, None] * _SHARES).ravel()
        sense = 1 if member.axes[0] @ first.axes[0] > 0 else -1
        forces.append(resultants[::sense])
        distances.append(((member.points_at(along) - first.start) @ first.axes[0])[::sense])
    order = np.argsort([along[0] for along in distances])
    nodes = np.unique(np.concatenate([layout.members[index].nodes for index in group]))
    node_distances = (layout.points[nodes] - first.start) @ first.axes[0]
    return Segment(
        members=members,
        section=section,
        elements=np.concatenate([layout.members[index].elements for index in group]),
        nodes=nodes[np.argsort(node_distances)],
        node_distances=np.sort(node_distances),
        cut_distances=np.concatenate([distances[k] for k in order]),
        forces=_without_rounding(np.vstack([forces[k] for k in order]), section, float(np.ptp(node_distances))),
    )


def _about_principal_axes(forces: Floats, shear_centre: Floats, section: Properties) -> Floats:
    """With T moved from the centroid to the shear centre: a channel that is loaded through its centroid twists."""
    torque = forces[:, 3] - shear_centre[0] * forces[:, 2] + shear_centre[1] * forces[:, 1]
    axes = section.axes
    return np.column_stack([forces[:, 0], forces[:, 1:3] @ axes[::-1].T, torque, forces[:, 4:] @ axes.T])


def _without_rounding(forces: Floats, section: Properties, span: float) -> Floats:
    moments = section.plastic_moduli * section.steel.yield_strength
    scales = np.array([section.squash_load, *moments / span, moments[1], *moments])
    return np.asarray(forces * (np.abs(forces) > _NEGLIGIBLE * scales))


def critical_factors(
    frame: Frame,
    linear: LinearAnalysis,
    under: Literal["compression", "bending"],
    segments: list[Segment],
    wanted: list[bool],
) -> Floats:
    """α_cr (segments, 2) of the lowest mode that moves each along its two directions, or twists it (the second).

    One that moves in none of the modes found gets the factor of the last, which is below its own. The factors are
    infinite for those not `wanted`, and NaN where the search fails.
    """
    factors = np.full((len(wanted), 2), np.inf)
    if not any(wanted):
        return factors
    # Asking for more modes than the loaded members have would never converge.
    count = min(_MOST_MODES, sum(len(segment.elements) for segment in compress(segments, wanted)))
    forces = linear.axial_part if under == "compression" else linear.section_forces - linear.axial_part
    inverse, vectors = _lowest_modes(linear, forces, _loads_on_arms(frame, under == "compression"), count)
    if not len(inverse):
        return np.where(np.array(wanted)[:, None], np.nan, factors)
    motions = np.zeros((len(frame.free), len(inverse)))
    motions[frame.free] = vectors
    nodal = motions[: 6 * len(frame.points)].reshape(-1, 6, len(inverse))
    slopes = np.array([_slopes(segment, nodal) for segment in segments])
    moving = slopes >= _TAKING_PART * slopes.max(axis=(0, 1))
    moving[..., -1] = True
    first_mode = inverse[moving.argmax(axis=2)]
    np.divide(1, first_mode, out=factors, where=np.array(wanted)[:, None] & (first_mode > _LEAST_INVERSE))
    return factors


def _loads_on_arms(frame: Frame, is_axial: bool) -> EccentricLoads:
    """The height of a load across a member lowers M_cr, and not N_cr. One along a member bears on both."""
    loads = frame.eccentric_loads
    if not is_axial:
        return loads
    axes = frame.elements.axes[:, :, 0]
    # The share of a line load at a beam's end is along the column there, but it is the beam's. Point loads come first.
    is_along = np.zeros(len(loads.nodes), dtype=bool)
    for index in range(sum(any(load.arm) for load in frame.structure.loads)):
        node, force = loads.nodes[index], loads.forces[index]
        is_along[index] = (np.abs(axes[frame.elements.nodes == node] @ force) > _ALONG * np.linalg.norm(force)).any()
    return EccentricLoads._make(values[is_along] for values in loads)


def _lowest_modes(linear: LinearAnalysis, forces: Floats, loads: EccentricLoads, count: int) -> tuple[Floats, Floats]:
    """1/α_cr from the greatest down, and the modes as columns."""
    for asked in (count, 1):
        try:
            inverse, vectors = linear.modes(forces, asked, loads)
        except SolverError:
            continue
        return inverse[::-1][:_MOST_MODES], vectors[:, ::-1][:, :_MOST_MODES]
    return np.empty(0), np.empty(0)


def _slopes(segment: Segment, nodal: Floats) -> Floats:
    """(2, modes): its greatest slope along each direction."""
    moved = np.einsum("di,nim->ndm", segment.directions, nodal[segment.nodes, :3])
    slopes = np.abs(np.diff(moved, axis=0) / np.diff(segment.node_distances)[:, None, None]).max(axis=0)
    # Its ends may be hinged to their joints, so only the nodes between them show its own twist.
    twist = np.einsum("i,nim->nm", segment.members[0].axes[0], nodal[segment.nodes[1:-1], 3:])
    slopes[1] = np.maximum(slopes[1], np.ptp(twist, axis=0))
    return np.asarray(slopes)
