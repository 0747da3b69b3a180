"""The temperatures that were solved for a block of sections, and the kernels that read them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.compiled import inlined, kernel
from fesolver.numerics.lanes import LaneArray, Lanes, filled, greater, lesser, load, store


@dataclass(frozen=True, eq=False)
class Transient:
    """Quantities through time, for sections that were stepped together.

    Within a step, each follows the parabola through its three frames, kept within their range.
    """

    times: Floats  # (2 steps + 1,): zero, then each step's inner stage and end
    stored: LaneArray  # (times, columns, lanes): °C, or so many `levels`
    column_of: Ints  # (quantities,): nodes that are mirror images share a column
    energy_error: float
    levels: tuple[np.float32, np.float32] | None = None  # °C of the first, and K from each to the next
    _extremes: dict[bytes, "Transient"] = field(default_factory=dict)

    @property
    def frames(self) -> LaneArray:
        """(times, columns, lanes) °C."""
        return self._in_degrees(self.stored)

    def in_two_bytes(self) -> "Transient":
        """Of single precision, in half the memory. It is rounded by 1/131,070 of its range: 0.008 K in 1000."""
        least = self.stored.min()
        spacing = np.float32(max(self.stored.max() - least, 1e-3) / np.iinfo(np.uint16).max)
        stored = np.minimum(np.rint((self.stored - least) / spacing), np.iinfo(np.uint16).max).astype(np.uint16)
        return Transient(self.times, stored, self.column_of, self.energy_error, (least, spacing))

    def _in_degrees(self, stored: LaneArray) -> LaneArray:
        return stored if self.levels is None else self.levels[0] + self.levels[1] * stored

    def read(self, time: float, lanes: Ints, rows: Ints, into: Floats) -> None:
        """Set these `rows` of `into` (rows, quantities), each from its lane."""
        times, frames = self.times, self.stored
        if self.levels is not None:
            first = 2 * min(max(int(np.searchsorted(times[::2], time)) - 1, 0), len(times) // 2 - 1)
            times, frames = times[first : first + 3], self._in_degrees(frames[first : first + 3])
        _read(times, frames, self.column_of, time, lanes, rows, into)

    def over(self, times: Floats) -> LaneArray:
        """(times, columns, lanes)"""
        return _over(self.times, self.frames, times)

    def ranges(self, times: Floats, chosen: Ints, weights: Floats) -> LaneArray:
        """(times, 3, lanes): the least, the mean by `weights`, and the greatest of the `chosen` quantities."""
        frames = self.frames
        return _ranges(self.times, frames, times, self.column_of[chosen], weights.astype(frames.dtype))

    def weighted(self, weights: Any) -> "Transient":
        """Sums of the quantities, by the rows of a CSR matrix (sums, quantities)."""
        frames = self.frames
        shares = weights.data.astype(frames.dtype)
        sums = _weighted(frames, weights.indptr.astype(np.int64), self.column_of[weights.indices], shares)
        return Transient(self.times, sums, np.arange(weights.shape[0]), self.energy_error)

    def extremes(self, chosen: Ints) -> "Transient":
        """The least and the greatest of the `chosen` quantities."""
        columns = self.column_of[chosen]
        key = columns.tobytes()
        if key not in self._extremes:
            self._extremes[key] = Transient(self.times, _extremes(self.frames, columns), np.arange(2), 0.0)
        return self._extremes[key]


@inlined
def _step_at(times: Floats, time: float) -> tuple[int, float, float]:
    """The first frame of the step, and the weights of its other two."""
    first, beyond = 0, len(times) // 2
    while beyond - first > 1:
        middle = (first + beyond) // 2
        if times[2 * middle] < time:
            first = middle
        else:
            beyond = middle
    t0, t1, t2 = times[2 * first] - time, times[2 * first + 1] - time, times[2 * first + 2] - time
    return 2 * first, t0 * t2 / ((t1 - t0) * (t1 - t2)), t0 * t1 / ((t2 - t0) * (t2 - t1))


@inlined
def _parabola(start: Lanes, inner: Lanes, end: Lanes, inner_weight: float, end_weight: float) -> Lanes:
    value = start + inner_weight * (inner - start) + end_weight * (end - start)
    return lesser(greater(value, lesser(lesser(start, inner), end)), greater(greater(start, inner), end))


@inlined
def _set_at(times: Floats, frames: LaneArray, time: float, into: LaneArray) -> None:
    first, inner_weight, end_weight = _step_at(times, time)
    start, inner, end = frames[first], frames[first + 1], frames[first + 2]
    for column in range(len(into)):
        value = _parabola(load(start, column), load(inner, column), load(end, column), inner_weight, end_weight)
        store(into, column, value)


@kernel
def _read(
    times: Floats, frames: LaneArray, column_of: Ints, time: float, lanes: Ints, rows: Ints, into: Floats
) -> None:
    now = np.empty(frames.shape[1:], frames.dtype)
    _set_at(times, frames, time, now)
    for index in range(len(rows)):
        row, lane = np.uint32(rows[index]), np.uint32(lanes[index])
        for quantity in range(len(column_of)):
            into[row, quantity] = now[np.uint32(column_of[quantity]), lane]


@kernel
def _over(times: Floats, frames: LaneArray, wanted: Floats) -> LaneArray:
    found = np.empty((len(wanted), frames.shape[1], frames.shape[2]), frames.dtype)
    for index in range(len(wanted)):
        _set_at(times, frames, wanted[index], found[index])
    return found


@kernel
def _ranges(times: Floats, frames: LaneArray, wanted: Floats, columns: Ints, shares: Floats) -> LaneArray:
    found = np.empty((len(wanted), 3, frames.shape[2]), frames.dtype)
    for index in range(len(wanted)):
        first, inner_weight, end_weight = _step_at(times, wanted[index])
        start, inner, end = frames[first], frames[first + 1], frames[first + 2]
        least = most = datum = excess = filled(start, 0.0)
        for entry, column in enumerate(columns):
            value = _parabola(load(start, column), load(inner, column), load(end, column), inner_weight, end_weight)
            if entry == 0:  # the mean is counted from it, so that a uniform field stays exact
                least = most = datum = value
            least, most = lesser(value, least), greater(value, most)
            excess += shares[entry] * (value - datum)
        store(found[index], 0, least)
        store(found[index], 1, datum + excess)
        store(found[index], 2, most)
    return found


@kernel
def _weighted(frames: LaneArray, first_entry: Ints, columns: Ints, shares: Floats) -> LaneArray:
    """The shares of each sum add up to one, so it is counted from its first term, and a uniform field stays exact."""
    sums = np.empty((len(frames), len(first_entry) - 1, frames.shape[2]), frames.dtype)
    for index in range(len(frames)):
        frame, of_frame = frames[index], sums[index]
        for row in range(len(of_frame)):
            datum, excess = load(frame, columns[first_entry[row]]), filled(frame, 0.0)
            for entry in range(np.uint32(first_entry[row] + 1), np.uint32(first_entry[row + 1])):
                excess += shares[entry] * (load(frame, columns[entry]) - datum)
            store(of_frame, row, datum + excess)
    return sums


@kernel
def _extremes(frames: LaneArray, columns: Ints) -> LaneArray:
    found = np.empty((len(frames), 2, frames.shape[2]), frames.dtype)
    for index in range(len(frames)):
        frame = frames[index]
        least = most = load(frame, columns[0])
        for column in columns:
            least, most = lesser(load(frame, column), least), greater(load(frame, column), most)
        store(found[index], 0, least)
        store(found[index], 1, most)
    return found
