"""Temperatures through time: the result of the heat stage."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import sparse

from fesolver.fires.history import History
from fesolver.heat.frames import Transient
from fesolver.numerics.arrays import Floats, Ints, sum_by


class Ranges(NamedTuple):
    """°C (times, stations), of some of a section's nodes."""

    least: Floats
    mean: Floats
    most: Floats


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

    def in_cells(self, time: float, cells: Ints, stations: Ints) -> Floats:
        """°C (stations, cells): the mean over each of `cells` (cells, 3), at those stations."""

    def means_over(self, cells: Ints, weights: Any) -> Callable[[float], Floats]:
        """From a time to °C (stations, fibres), for sparse `weights` (fibres, cells) whose rows sum to one."""

    def ranges(self, times: Floats, nodes: Ints, weights: Floats) -> Ranges:
        """The mean is by `weights` (nodes,), which sum to one."""

    def traces(self, times: Floats, nodes: Ints) -> Floats:
        """°C (times, traces): a few curves that show when, and how fast, these nodes heat and cool."""

    def hottest(self, until: float, nodes: Ints) -> Floats:
        """°C (stations,): the most that any of these nodes reaches up to a time."""


@dataclass(frozen=True, eq=False)
class SolvedField:
    """The temperatures that the heat analysis found. Stations that are heated alike share a lane of a block."""

    blocks: list[Transient]
    block_of: Ints  # (stations,)
    lane_of: Ints
    breakpoints: Floats

    @cached_property
    def _parts(self) -> list[tuple[Transient, Ints, Ints]]:
        """Each block that is in use, with the lanes that are read from it and the stations that they are for."""
        order = np.argsort(self.block_of, kind="stable")
        parts: list[tuple[Transient, Ints, Ints]] = []
        for stations in np.split(order, np.flatnonzero(np.diff(self.block_of[order])) + 1):
            parts.append((self.blocks[self.block_of[stations[0]]], self.lane_of[stations], stations))
        return parts

    @property
    def energy_error(self) -> float:
        return max(block.energy_error for block, _, _ in self._parts)

    def at(self, time: float) -> Floats:
        found = np.empty((len(self.block_of), len(self.blocks[0].column_of)))
        for block, lanes, stations in self._parts:
            block.read(float(time), lanes, stations, found)
        return found

    def in_cells(self, time: float, cells: Ints, stations: Ints) -> Floats:
        nodal = replace(self, block_of=self.block_of[stations], lane_of=self.lane_of[stations]).at(time)
        return np.asarray((nodal[:, cells[:, 0]] + nodal[:, cells[:, 1]] + nodal[:, cells[:, 2]]) / 3)

    def means_over(self, cells: Ints, weights: Any) -> Callable[[float], Floats]:
        thirds = (np.full(cells.size, 1 / 3), cells.ravel(), np.arange(0, cells.size + 1, 3))
        of_nodes = weights @ sparse.csr_array(thirds, shape=(len(cells), len(self.blocks[0].column_of)))
        if not np.allclose(of_nodes.sum(axis=1), 1):
            raise ValueError("the weights of a mean must sum to one")
        return replace(self, blocks=[block.weighted(of_nodes) for block in self.blocks]).at

    def ranges(self, times: Floats, nodes: Ints, weights: Floats) -> Ranges:
        times, found = np.array(times, dtype=float), np.empty((len(times), 3, len(self.block_of)))
        for block, lanes, stations in self._parts:
            found[..., stations] = block.ranges(times, nodes, weights)[..., lanes]
        return Ranges(*found.swapaxes(0, 1))

    def traces(self, times: Floats, nodes: Ints) -> Floats:
        traces = []
        for block, lanes, _ in self._parts:
            traces.append(block.extremes(nodes).over(times)[..., np.unique(lanes)].reshape(len(times), -1))
        return np.hstack(traces, dtype=np.float32)

    def hottest(self, until: float, nodes: Ints) -> Floats:
        hottest = self.ranges(np.array([until]), nodes, np.zeros(len(nodes))).most[0]
        for block, lanes, stations in self._parts:
            earlier = block.extremes(nodes).frames[block.times <= until, 1].max(axis=0)
            hottest[stations] = np.maximum(hottest[stations], earlier[lanes])
        return np.asarray(hottest)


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

    def in_cells(self, time: float, cells: Ints, stations: Ints) -> Floats:
        return np.full((len(stations), len(cells)), self.history.at(time))

    def means_over(self, cells: Ints, weights: Any) -> Callable[[float], Floats]:
        return lambda time: np.full((self.shape[0], weights.shape[0]), self.history.at(time))

    def ranges(self, times: Floats, nodes: Ints, weights: Floats) -> Ranges:
        uniform = np.repeat(self.history.over(times)[:, None], self.shape[0], axis=1)
        return Ranges(uniform, uniform, uniform)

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

    def in_cells(self, time: float, cells: Ints, stations: Ints) -> Floats:
        assert cells.shape == self.cells.shape, "a record is read for all the steel at once"
        return np.asarray(self._of_fibres(time)[self.record_of[stations]])

    def means_over(self, cells: Ints, weights: Any) -> Callable[[float], Floats]:
        assert cells.shape == self.cells.shape, "a record is read for all the steel at once"
        return lambda time: np.ascontiguousarray((weights @ self._of_fibres(time).T).T[self.record_of])

    def ranges(self, times: Floats, nodes: Ints, weights: Floats) -> Ranges:
        found = np.empty((3, len(times), len(self.record_of)))
        for row, time in enumerate(times):
            chosen = self.at(time)[:, nodes]
            found[:, row] = chosen.min(axis=1), chosen @ weights, chosen.max(axis=1)
        return Ranges(*found)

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
