"""The state of a frame, and its residual forces and tangent, assembled from its element blocks."""

from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.numerics.compiled import kernel
from fesolver.structure.beam.block import BeamState
from fesolver.structure.beam.corotation import turn
from fesolver.structure.beam.loads import add_eccentric_loads
from fesolver.structure.beam.section import HotSections
from fesolver.structure.frame import Frame


class Conditions(NamedTuple):
    """What acts on the frame at one instant."""

    time: float  # s
    load_factor: float
    blocks: list[Any]  # what each block makes of its temperatures
    mean_temperatures: Floats  # °C, at the points of every block

    @property
    def beams(self) -> HotSections:
        return cast(HotSections, self.blocks[0])


class State(NamedTuple):
    """The frame's displacements, and the state of each of its blocks. That of several `Steps` has a row for each."""

    displacement: Floats  # (dofs,); the entries for rotation are sums of spins
    rotations: Floats  # (nodes, 3, 3)
    blocks: list[Any]
    reactions: Floats  # (dofs,): what supports, springs and restraints must supply, in equilibrium

    @property
    def translations(self) -> Floats:
        nodes = self.rotations.shape[:-2]
        return self.displacement[..., : 6 * nodes[-1]].reshape(*nodes, 6)[..., :3]

    @property
    def beams(self) -> BeamState:
        return cast(BeamState, self.blocks[0])

    def with_beams(self, **changes: Any) -> "State":
        """With those fields of the beams' state replaced."""
        return self._replace(blocks=[replace(self.beams, **changes), *self.blocks[1:]])


def conditions_at(frame: Frame, time: float, load_factor: float = 1.0) -> Conditions:
    heated = [block.heat(time) for block in frame.blocks]
    temperatures = np.concatenate([temperatures for _, temperatures in heated])
    return Conditions(time, load_factor, [hot for hot, _ in heated], temperatures)


def unloaded(frame: Frame) -> State:
    rotations = np.tile(np.eye(3), (len(frame.points), 1, 1))
    blocks = [block.initial_state() for block in frame.blocks]
    return State(np.zeros(len(frame.free)), rotations, blocks, np.zeros(len(frame.free)))


def plastic_strain(frame: Frame, state: State) -> float:
    """The most that any point of the frame has accumulated."""
    return max(block.plastic_strain(of_block) for block, of_block in zip(frame.blocks, state.blocks, strict=True))


def plastic_flow(frame: Frame, before: State, after: State) -> float:
    """The most plastic strain that any point of the frame has gathered between two states."""
    changes = zip(frame.blocks, before.blocks, after.blocks, strict=True)
    return max(block.plastic_flow(old, new) for block, old, new in changes)


def assemble(
    frame: Frame, conditions: Conditions, committed: State, latest: State, correction: Floats
) -> tuple[State, Floats, Floats]:
    """The trial state `correction` beyond `latest`, its residual forces, and its tangent.

    Plastic strain is always counted from the `committed` state, so iterations leave no trace in it.
    """
    displacement = latest.displacement + correction
    rotations = np.empty_like(latest.rotations)
    turn(latest.rotations, correction, rotations)
    residual = conditions.load_factor * frame.load
    matrix = frame.tangent.of_springs.copy()

    trial = []
    for number, block in enumerate(frame.blocks):
        hot, before = conditions.blocks[number], committed.blocks[number]
        state, forces, tangents = block.evaluate(displacement, rotations, hot, before)
        if number == 0:
            add_eccentric_loads(frame.eccentric_loads, conditions.load_factor, rotations, residual, tangents)
        scatter(block.dofs, frame.tangent.block_slots[number], forces, tangents, residual, matrix)
        trial.append(state)

    reactions, linear = -residual, frame.linear_stiffness
    _subtract_springs(linear.indptr, linear.indices, linear.data, displacement, frame.free, residual)
    return State(displacement, rotations, trial, reactions), residual, matrix


@kernel
def scatter(dofs: Ints, slots: Ints, forces: Floats, tangents: Floats, residual: Floats, matrix: Floats) -> None:
    """Only the symmetric part of the tangent is kept: the rest vanishes at equilibrium under forces."""
    entries = matrix.reshape(-1)
    for e in range(len(dofs)):
        entry = 0
        for i in range(dofs.shape[1]):
            residual[dofs[e, i]] -= forces[e, i]
            for j in range(i + 1):
                entries[slots[e, np.uint32(entry + j)]] += (tangents[e, i, j] + tangents[e, j, i]) / 2
            entry += i + 1


@kernel
def _subtract_springs(
    starts: Ints, columns: Ints, stiffness: Floats, displacement: Floats, free: Bools, residual: Floats
) -> None:
    """The first three are a CSR matrix. Nothing is left at a fixed degree of freedom."""
    for row in range(len(residual)):
        for entry in range(starts[row], starts[row + 1]):
            residual[row] -= stiffness[entry] * displacement[columns[entry]]
        if not free[row]:
            residual[row] = 0.0
