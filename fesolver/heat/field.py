"""Temperatures through time: the result of the heat stage."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from fesolver.fires.history import History
from fesolver.numerics.arrays import Floats, Ints, sum_by
from fesolver.numerics.compiled import kernel


class TemperatureField(Protocol):
    """The temperatures of a section at each of its stations: solved, imposed or recorded."""

    @property
    def breakpoints(self) -> Floats:
        """The instants, in s, at which the rate of heating may jump."""

    @property
    def energy_error(self) -> float:
        """The greatest gap between heat stored and heat let in, over the most heat stored."""

    def at(self, time: float) -> Floats:
        """°C (stations, nodes)."""

    def in_cells(self, time: float, cells: Ints) -> Floats:
        """°C (stations, cells): the mean over each of `cells` (cells, 3)."""

    def means_over(self, cells: Ints, weights: Any) -> Callable[[float], Floats]:
        """From a time to °C (stations, fibres), for sparse `weights` (fibres, cells) whose rows sum to one."""

    def traces(self, times: Floats, nodes: Ints) -> Floats:
        """°C (times, traces): a few curves that show when, and how fast, these nodes heat and cool."""

    def hottest(self, until: float, nodes: Ints) -> Floats:
        """°C (stations,): the most that any of these nodes reaches up to a time."""


@dataclass(frozen=True)
class Transient:
    """The solution for a block of sections that were stepped together."""

    times: Floats  # (2 steps + 1,): zero, then each step's inner stage and end
    frames: Floats  # (times, sections, nodes) °C
    energy_error: float

    def at(self, time: float) -> Floats:
        return np.asarray(_parabolas(self.times, self.frames, np.array([time]))[0])

    def traces(self, times: Floats, nodes: Ints) -> Floats:
        chosen = self.frames[..., nodes]
        return _parabolas(self.times, np.hstack([chosen.min(axis=2), chosen.max(axis=2)])[..., None], times)[..., 0]

    def hottest(self, until: float, nodes: Ints) -> Floats:
        earlier = self.frames[self.times <= until][..., nodes].max(axis=(0, 2))
        return np.asarray(np.maximum(earlier, self.at(until)[:, nodes].max(axis=1)))


def _parabolas(known_times: Floats, frames: Floats, times: Floats) -> Floats:
    """Through each step's three frames, and kept within their range."""
    first = 2 * np.minimum(np.maximum(np.searchsorted(known_times, times) - 1, 0) // 2, len(known_times) // 2 - 1)
    rows = first + np.arange(3)[:, None]
    t0, t1, t2 = known_times[rows] - times
    three = frames[rows].astype(np.float64)
    start, inner, end = three
    inner_weight = t0 * t2 / ((t1 - t0) * (t1 - t2))
    end_weight = t0 * t1 / ((t2 - t0) * (t2 - t1))
    parabola = start + inner_weight[:, None, None] * (inner - start) + end_weight[:, None, None] * (end - start)
    return np.asarray(np.minimum(np.maximum(parabola, three.min(axis=0)), three.max(axis=0)))


@kernel
def _interpolate(first: Ints, times: Floats, frames: Floats, solution_of: Ints, time: float) -> Floats:
    found = np.empty((len(solution_of), frames.shape[1]))
    for station, solution in enumerate(solution_of):
        row = first[solution]
        while row + 3 < first[solution + 1] and times[row + 2] < time:
            row += 2
        t0, t1, t2 = times[row] - time, times[row + 1] - time, times[row + 2] - time
        inner_weight, end_weight = t0 * t2 / ((t1 - t0) * (t1 - t2)), t0 * t1 / ((t2 - t0) * (t2 - t1))
        for column in range(frames.shape[1]):
            start, inner, end = frames[row, column], frames[row + 1, column], frames[row + 2, column]
            value = start + inner_weight * (inner - start) + end_weight * (end - start)
            found[station, column] = min(max(value, min(start, inner, end)), max(start, inner, end))
    return found


@dataclass(frozen=True)
class SolvedField:
    """The temperatures that the heat analysis found."""

    blocks: list[Transient]
    solution_of: Ints  # (stations,) counted through the blocks; stations heated alike share one
    breakpoints: Floats

    @property
    def energy_error(self) -> float:
        return max(block.energy_error for block in self.blocks)

    def at(self, time: float) -> Floats:
        return np.asarray(np.concatenate([block.at(time) for block in self.blocks])[self.solution_of])

    def in_cells(self, time: float, cells: Ints) -> Floats:
        nodal = np.concatenate([block.at(time) for block in self.blocks])
        return np.asarray((nodal[:, cells[:, 0]] + nodal[:, cells[:, 1]] + nodal[:, cells[:, 2]])[self.solution_of] / 3)

    def means_over(self, cells: Ints, weights: Any) -> Callable[[float], Floats]:
        nodes = self.blocks[0].frames.shape[2]
        thirds = (np.full(cells.size, 1 / 3), cells.ravel(), np.arange(0, cells.size + 1, 3))
        of_nodes = (weights @ sparse.csr_array(thirds, shape=(len(cells), nodes))).T
        times, frames = [], []
        for block in self.blocks:
            for section in range(block.frames.shape[1]):
                times.append(block.times)
                frames.append((block.frames[:, section] @ of_nodes).astype(np.float32))
        first = np.cumsum([0, *map(len, times)])
        all_times, all_frames = np.concatenate(times), np.ascontiguousarray(np.concatenate(frames))
        return lambda time: _interpolate(first, all_times, all_frames, self.solution_of, float(time))

    def traces(self, times: Floats, nodes: Ints) -> Floats:
        return np.hstack([block.traces(times, nodes).astype(np.float32) for block in self.blocks])

    def hottest(self, until: float, nodes: Ints) -> Floats:
        return np.asarray(np.concatenate([block.hottest(until, nodes) for block in self.blocks])[self.solution_of])


@dataclass(frozen=True)
class UniformField:
    """A temperature that is imposed, with no heat analysis."""

    history: History
    shape: tuple[int, int]
    energy_error: float = 0.0

    @property
    def breakpoints(self) -> Floats:
        return self.history.breakpoints

    def at(self, time: float) -> Floats:
        return np.full(self.shape, self.history.at(time))

    def in_cells(self, time: float, cells: Ints) -> Floats:
        return np.full((self.shape[0], len(cells)), self.history.at(time))

    def means_over(self, cells: Ints, weights: Any) -> Callable[[float], Floats]:
        return lambda time: np.full((self.shape[0], weights.shape[0]), self.history.at(time))

    def traces(self, times: Floats, nodes: Ints) -> Floats:
        return self.history.over(times)[:, None]

    def hottest(self, until: float, nodes: Ints) -> Floats:
        return np.full(self.shape[0], self.history.over(np.clip([0, *self.breakpoints, until], 0, until)).max())


@dataclass(frozen=True, eq=False)
class Record:
    """Fibres' temperatures that were read, not solved: linear between its times, and constant beyond the last."""

    times: Floats  # s, increasing from zero; two at least
    temperatures: Floats  # (times, fibres) °C

    def at(self, time: float) -> Floats:
        row, share = divmod(float(np.interp(time, self.times, np.arange(len(self.times)))), 1)
        rows = self.temperatures[int(row) : int(row) + 2].astype(float)
        return np.asarray(rows[0] + share * (rows[-1] - rows[0]))


@dataclass(frozen=True)
class RecordedField:
    """On a section that is all steel, each of whose cells is a fibre. A node has the mean of its cells."""

    records: list[Record]
    record_of: Ints  # (stations,)
    cells: Ints  # (fibres, 3)
    energy_error: float = 0.0

    @classmethod
    def of_stations(cls, records: list[Record], cells: Ints) -> "RecordedField":
        numbers: dict[Record, int] = {}
        record_of = np.array([numbers.setdefault(record, len(numbers)) for record in records])
        return cls(list(numbers), record_of, cells)

    @property
    def breakpoints(self) -> Floats:
        return np.unique(np.concatenate([record.times for record in self.records]))

    def at(self, time: float) -> Floats:
        sums = np.array([sum_by(self.cells, np.repeat(fibres, 3)) for fibres in self._of_fibres(time)])
        return np.asarray((sums / np.bincount(self.cells.ravel()))[self.record_of])

    def in_cells(self, time: float, cells: Ints) -> Floats:
        assert cells.shape == self.cells.shape, "a record is read for all the steel at once"
        return np.asarray(self._of_fibres(time)[self.record_of])

    def means_over(self, cells: Ints, weights: Any) -> Callable[[float], Floats]:
        assert cells.shape == self.cells.shape, "a record is read for all the steel at once"
        return lambda time: np.ascontiguousarray((weights @ self._of_fibres(time).T).T[self.record_of])

    def traces(self, times: Floats, nodes: Ints) -> Floats:
        fibres = np.isin(self.cells, nodes).any(axis=1)
        traces = []
        for record in self.records:
            temperatures = record.temperatures[:, fibres]
            traces.append(np.interp(times, record.times, temperatures.min(axis=1)))
            traces.append(np.interp(times, record.times, temperatures.max(axis=1)))
        return np.asarray(np.array(traces, dtype=np.float32).T)

    def hottest(self, until: float, nodes: Ints) -> Floats:
        fibres = np.isin(self.cells, nodes).any(axis=1)
        earlier = [record.temperatures[record.times <= until][:, fibres].max() for record in self.records]
        return np.asarray(np.maximum(earlier, self._of_fibres(until)[:, fibres].max(axis=1))[self.record_of])

    def _of_fibres(self, time: float) -> Floats:
        return np.array([record.at(time) for record in self.records])
