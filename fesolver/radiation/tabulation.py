"""Curves over the states of a flame, each with its own knots and with the error of interpolation controlled."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesolver.fires.flux_table import Curves, Singles
from fesolver.fires.history import JUMP, spanning
from fesolver.fires.localised import SHORTEST_FLAME, LocalisedFire, States
from fesolver.fires.plume import flame_length
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.numerics.threads import stop_if_abandoned

_NEGLIGIBLE_FLUX = 10e3  # W/m²: below this the tolerance is a share of it, not of the flux
# Steel sums its flux over time, so the tolerance is for an interval that lasts this long. It is wider in proportion
# for a briefer one, and narrower for a longer one.
_BRIEF = 20.0  # s
_LEAST_LEEWAY = 0.4
_MOST_HALVINGS = 10
_NARROW = 1 / 8  # of the greatest heat release and diameter: over more, a middle could lie on a line by chance
_OTHER_HALF = 0.5  # the share of its error that counts against a narrow half
_FLAT = 4.0  # times the error allowed: a curve that changes by less can hide nothing
_INSTANTS = 4000  # at which the parameter is sampled, to find how long it stays in an interval
_AT_QUARTERS = np.array([[3, 6, -1], [-1, 6, 3]], np.float32) / 8  # a parabola, from its ends and its middle
_SEARCH = np.linspace(0, 1, 33)
_SEARCHES = 4  # each narrows a jump 32 times

# The values (pairs, width), given some states, and pairs of a number among them and a curve.
Evaluate = Callable[[States, Ints, Ints], Singles]
# The W/m² that a unit of each value is worth, (intervals, 1) or (width,), given each interval's curve and bounds.
Worth = Callable[[Ints, Floats], Floats]


class StatePath:
    """The states that a fire goes through, as one parameter.

    At the one steady diameter at which its heat release changes most, the parameter is -1 - Q, so that growth and decay
    share their states. Otherwise it is the time.
    """

    def __init__(self, fire: LocalisedFire, duration: float) -> None:
        self._fire = fire
        breakpoints = spanning([fire.breakpoints], duration)
        rates, diameters = fire.heat_release.over(breakpoints), fire.diameter.over(breakpoints)
        is_level = diameters[:-1] == diameters[1:]
        kept, which = np.unique(diameters[:-1], return_inverse=True)
        self._diameter = kept[np.bincount(which, np.abs(np.diff(rates)) * is_level).argmax()]
        is_steady = is_level & (diameters[:-1] == self._diameter)
        # A step in a history is not tabulated, unless it starts or ends the analysis.
        lasts = np.diff(breakpoints) > 2 * JUMP
        lasts[[0, -1]] = True

        ranges = np.sort(self._segments(breakpoints, is_steady)[:, 2:], axis=1)
        pieces = np.vstack([_merged(ranges[lasts & is_steady]), ranges[lasts & ~is_steady]])
        self.pieces = self._cut_at_jumps(pieces)  # (pieces, 2), increasing: ranges over which the flame is continuous

        times = np.union1d(breakpoints, np.clip(fire.heat_release.times, 0, duration))
        within = np.searchsorted(breakpoints[1:-1], times[:-1], side="right")
        self.segments = self._segments(times, is_steady[within])[(lasts | is_steady)[within]]  # as in FluxTable
        self._instant = duration / _INSTANTS
        instants = (np.arange(_INSTANTS) + 0.5) * self._instant
        by_heat = is_steady[np.searchsorted(breakpoints[1:-1], instants)]
        self._visited = np.sort(np.where(by_heat, -1 - fire.heat_release.over(instants), instants))
        self._greatest = max(rates.max(), 1e-9), max(diameters.max(), 1e-9)

    def states(self, parameters: Floats) -> States:
        by_heat = parameters < 0
        heat_release = np.where(by_heat, np.maximum(-1 - parameters, 0), self._fire.heat_release.over(parameters))
        return heat_release, np.where(by_heat, self._diameter, self._fire.diameter.over(parameters))

    def seconds_within(self, bounds: Floats) -> Floats:
        """For how long the parameter is in each range (n, 2), rounded up."""
        count = self._visited.searchsorted(bounds[:, 1], side="right") - self._visited.searchsorted(bounds[:, 0])
        return np.asarray((count + 1) * self._instant)

    def widths(self, bounds: Floats) -> Floats:
        """How much the state changes over each range (n, 2), where 1 is narrow."""
        changes = [np.ptp(part, axis=1) / most for part, most in zip(self.states(bounds), self._greatest, strict=True)]
        return np.asarray(np.maximum(*changes) / _NARROW)

    def narrow_pieces(self) -> Floats:
        """The pieces, each cut evenly into parts that are about narrow."""
        counts = np.maximum(np.ceil(self.widths(self.pieces) - 1e-9), 1).astype(int)
        piece = np.repeat(np.arange(len(counts)), counts)
        part = np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]
        return _between(self.pieces[piece], (part[:, None] + np.arange(2)) / counts[piece, None])

    def _segments(self, times: Floats, is_steady: Bools) -> Floats:
        ends = np.column_stack([times[:-1], times[1:]])
        return np.hstack([ends, np.where(is_steady[:, None], -1 - self._fire.heat_release.over(ends), ends)])

    def _cut_at_jumps(self, pieces: Floats) -> Floats:
        """With a tiny gap wherever the flame appears or touches the ceiling, since its radiation jumps there."""
        gaps = pieces
        for _ in range(_SEARCHES):
            samples = _between(gaps, _SEARCH)
            heat_release, diameter = self.states(samples)
            length = flame_length(heat_release, diameter) * (diameter > 0)
            regime = np.searchsorted([SHORTEST_FLAME, self._fire.ceiling], length)
            row, column = np.nonzero(np.diff(regime, axis=1))
            gaps = np.column_stack([samples[row, column], samples[row, column + 1]])
        return np.sort(np.concatenate([pieces.ravel(), gaps.ravel()])).reshape(-1, 2)


def _between(bounds: Floats, shares: Floats) -> Floats:
    """Points at shares of each range (n, 2). Those at its ends are exact."""
    return np.where(shares == 1, bounds[:, 1:], bounds[:, :1] + shares * (bounds[:, 1:] - bounds[:, :1]))


def _merged(ranges: Floats) -> Floats:
    """The union of ranges (n, 2), as separate ranges."""
    merged: list[list[float]] = []
    for low, high in sorted(ranges.tolist()):
        if merged and low <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], high)
        else:
            merged.append([low, high])
    return np.array(merged).reshape(-1, 2)


class _Intervals(NamedTuple):
    curve: Ints
    bounds: Floats
    rows: Ints

    def only(self, chosen: Bools) -> "_Intervals":
        return _Intervals(self.curve[chosen], self.bounds[chosen], self.rows[chosen])


@dataclass
class _Rows:
    """The values that have been found so far. Row 0 stands for all that are wholly zero."""

    path: StatePath
    evaluate: Evaluate
    values: Singles  # with room for more
    count: int = 1

    def add(self, curves: Ints, parameters: Floats) -> Ints:
        """The rows for each curve's `parameters` (curves, n)."""
        knots, knot = np.unique(parameters, return_inverse=True)
        pairs, pair = np.unique(curves[:, None] * len(knots) + knot.reshape(parameters.shape), return_inverse=True)
        values = self.evaluate(self.path.states(knots), pairs % len(knots), pairs // len(knots))
        is_kept = values.any(axis=1)
        rows = np.where(is_kept, self.count + np.cumsum(is_kept) - 1, 0)
        before, self.count = self.count, self.count + int(is_kept.sum())
        if self.count > len(self.values):
            roomier = np.empty((3 * self.count, values.shape[1]), np.float32)
            roomier[:before], self.values = self.values[:before], roomier
        self.values[before : self.count] = values[is_kept]
        return np.asarray(rows[pair].reshape(parameters.shape))


def tabulate(
    path: StatePath, pieces: Floats, shape: tuple[int, int], evaluate: Evaluate, worth: Worth, tolerance: float
) -> Curves:
    """Halve each interval until the middles of its halves are within `tolerance` of the parabola through it.

    Those middles are kept too, so a smooth curve has about an eighth of that error left. `shape` is the number of
    curves, and of the values in each. Where values are worth nothing, they are not found.
    """
    count, width = shape
    table = _Rows(path, evaluate, np.zeros((1, width), np.float32))
    curve, bounds = np.repeat(np.arange(count), len(pieces)), np.tile(pieces, (count, 1))
    intervals = _Intervals(curve, bounds, np.zeros((len(curve), 3), dtype=int))

    def error_ratio(judged: _Intervals, error: Singles | Floats, middle: Singles) -> Floats:
        weights = worth(judged.curve, judged.bounds).astype(np.float32)
        leeway = np.maximum(_BRIEF / path.seconds_within(judged.bounds), _LEAST_LEEWAY)
        allowed = leeway * tolerance * np.maximum((middle * weights).max(axis=1), _NEGLIGIBLE_FLUX)
        return np.asarray((np.abs(error) * weights).max(axis=1) / allowed)

    is_wanted = np.broadcast_to(worth(curve, bounds).any(axis=-1), len(curve))
    if is_wanted.any():
        intervals.rows[is_wanted] = table.add(curve[is_wanted], _between(bounds[is_wanted], np.array([0, 0.5, 1])))
    is_zero = ~intervals.rows.any(axis=1) & (~is_wanted | (path.widths(bounds) <= 1))
    settled, pending = [intervals.only(is_zero)], intervals.only(~is_zero)

    start, middle, end = table.values[pending.rows.T]
    is_straight = error_ratio(pending, middle - (start + end) / 2, middle) <= 1
    is_straight &= (path.widths(pending.bounds) <= 1 + 1e-9) | (error_ratio(pending, end - start, middle) <= _FLAT)
    settled.append(pending.only(is_straight))
    pending = pending.only(~is_straight)

    for _ in range(_MOST_HALVINGS):
        if not len(pending.curve):
            break
        stop_if_abandoned()
        knots = _between(pending.bounds, np.linspace(0, 1, 5))
        quarters = table.add(pending.curve, knots[:, 1::2])
        rows = np.hstack([pending.rows, quarters])[:, [0, 3, 1, 1, 4, 2]].reshape(-1, 3)
        halves = _Intervals(np.repeat(pending.curve, 2), knots[:, [0, 2, 2, 4]].reshape(-1, 2), rows)
        parabola = (_AT_QUARTERS @ table.values[pending.rows]).reshape(-1, width)
        found = table.values[quarters.ravel()]
        ratios = error_ratio(halves, found - parabola, found)
        # A half may be close by chance, above all a wide one, so the other half's error counts too.
        others = ratios.reshape(-1, 2)[:, ::-1].ravel()
        is_close = np.maximum(ratios, others * np.where(path.widths(halves.bounds) > 1, 1, _OTHER_HALF)) <= 1
        settled.append(halves.only(is_close))
        pending = halves.only(~is_close)

    curve, bounds, rows = map(np.concatenate, zip(*settled, pending, strict=True))
    order = np.lexsort((bounds[:, 1], bounds[:, 0], curve))
    first = np.searchsorted(curve[order], np.arange(count + 1))
    return Curves(first, bounds[order], rows[order], table.values[: table.count])


def joined(parts: Sequence[Curves]) -> Curves:
    """The curves of each part, one after another."""
    first, rows = [np.zeros(1, dtype=int)], []
    intervals_before, rows_before = 0, 0
    for part in parts:
        first.append(part.first[1:] + intervals_before)
        rows.append(np.where(part.rows > 0, part.rows + rows_before, 0))
        intervals_before += len(part.bounds)
        rows_before += len(part.values)
    bounds = np.vstack([part.bounds for part in parts])
    return Curves(np.concatenate(first), bounds, np.vstack(rows), np.vstack([part.values for part in parts]))
