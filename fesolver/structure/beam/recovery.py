"""Displacements and forces anywhere along a member, from a state of the frame."""

from dataclasses import dataclass

import numpy as np

from fesolver.numerics.arrays import Floats, Ints
from fesolver.structure.assembly import State, unloaded
from fesolver.structure.beam.corotation import turn
from fesolver.structure.beam.cubics import forces_on_cuts, place_cuts
from fesolver.structure.beam.element import BEAM_DOFS
from fesolver.structure.frame import Frame


@dataclass(frozen=True)
class Cuts:
    """Cross-sections of the deformed structure."""

    centres: Floats  # (cuts, 3) m: the centroids
    displacements: Floats  # (cuts, 3) m, from the unloaded shape
    axes: Floats  # (cuts, 3, 3): the section's x, y and z, as rows
    forces: Floats  # (cuts, 6): N, Vy, Vz, T, My, Mz on the face that looks along x, in the section's axes


def cut(frame: Frame, state: State, load_factor: float, elements: Ints, shares: Floats) -> Cuts:
    """At a share of the length of each of `elements`. Forces follow from the equilibrium of the part before it."""
    return Cutter(frame, elements, shares).cuts_in(state, load_factor)


class Cutter:
    """Makes the same cuts as `cut`, in one state after another."""

    def __init__(self, frame: Frame, elements: Ints, shares: Floats) -> None:
        self._frame, self._elements, self._shares = frame, elements, np.array(shares, dtype=float)
        self._nodes, self._offsets = frame.elements.nodes[elements], frame.offsets[elements]
        self._at_rest = frame.points[self._nodes]
        self._origins = self._places(self._at_rest, frame.elements.axes[elements])[:, 3:6]
        self._at_start = frame.line_load_shares[elements, :6]
        self._carried = 2 * self._at_start[:, :3] * self._shares[:, None]

    def cuts_in(self, state: State, load_factor: float) -> Cuts:
        ends = self._at_rest + state.translations[self._nodes]
        places = self._places(ends, end_axes(self._frame, state, self._elements))
        at_start = state.beams.element_forces[self._elements, :6] - load_factor * self._at_start
        forces = np.empty((len(places), 6))
        forces_on_cuts(ends.reshape(-1, 6), places, at_start, load_factor * self._carried, forces)
        return Cuts(places[:, 3:6], places[:, 3:6] - self._origins, places[:, 6:].reshape(-1, 3, 3), forces)

    def _places(self, ends: Floats, axes: Floats) -> Floats:
        places = np.empty((len(ends), 15))
        place_cuts(ends.reshape(-1, 6), np.ascontiguousarray(axes).reshape(-1, 18), self._shares, self._offsets, places)
        return places


def end_forces(frame: Frame, state: State, load_factor: Floats | float) -> Floats:
    """(..., elements, 2, 6): the global force and moment that each end of a beam element takes from its node."""
    forces = state.beams.element_forces[..., :12] - np.asarray(load_factor)[..., None, None] * frame.line_load_shares
    return np.asarray(forces.reshape(*forces.shape[:-1], 2, 6))


def end_axes(frame: Frame, state: State, elements: Ints | slice) -> Floats:
    """(..., elements, 2, 3, 3): the section's axes at the ends of each, this side of any hinge."""
    turned = state.rotations.swapaxes(-1, -2).take(frame.elements.nodes[elements], axis=-3)
    axes = frame.elements.axes[elements] @ turned
    hinges = state.displacement[..., frame.elements.dofs[elements, BEAM_DOFS:]].reshape(-1, 3)
    return np.asarray(_rotations(hinges).reshape(axes.shape) @ axes if hinges.size else axes)


def moved_by(frame: Frame, motion: Floats) -> State:
    """The unloaded frame displaced by `motion`, with no account of its stresses."""
    return unloaded(frame)._replace(displacement=motion, rotations=_rotations(frame.at_nodes(motion)[:, 3:]))


def _rotations(vectors: Floats) -> Floats:
    turned = np.empty((len(vectors), 3, 3))
    turn(np.tile(np.eye(3), (len(vectors), 1, 1)), np.pad(vectors, ((0, 0), (3, 0))).ravel(), turned)
    return turned
