"""Successive equilibria of a frame as arrays with a row for each, so that many are judged at the cost of one."""

from typing import NamedTuple

import numpy as np

from fesolver.numerics.arrays import Floats
from fesolver.structure.assembly import Conditions, State
from fesolver.structure.beam.block import BeamState


class Steps(NamedTuple):
    """What the criteria of failure read. They know only the beams."""

    times: Floats  # s
    load_factors: Floats
    state: State  # without its fibres and reactions
    totals: Floats  # (6, steps, Gauss points): those of the hot sections
    temperatures: list[Floats]  # by part, °C (steps, points, fibres)


class StepLog:
    """Gathers `Steps`, and holds on to no more of each state than they need."""

    def __init__(self) -> None:
        self._rows: list[tuple[Floats | float, ...]] = []

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, conditions: Conditions, state: State) -> None:
        beams, hot = state.beams, conditions.beams
        of_state = state.displacement, state.rotations, beams.strains, beams.section_forces, beams.element_forces
        self._rows.append((conditions.time, conditions.load_factor, *of_state, hot.totals, *hot.temperatures))

    def take(self) -> Steps:
        """Those added since the last were taken."""
        columns = [np.array(column) for column in zip(*self._rows, strict=True)]
        self._rows = []
        times, load_factors, displacement, rotations, strains, section_forces, element_forces, totals = columns[:8]
        state = State(displacement, rotations, [BeamState([], strains, section_forces, element_forces)], np.empty(0))
        return Steps(times, load_factors, state, totals.swapaxes(0, 1), columns[8:])
