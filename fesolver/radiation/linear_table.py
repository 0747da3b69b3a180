"""The hand method's table of flux over the states of a flame, with the error of interpolation controlled."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fesolver.fires.history import JUMP, History, spanning
from fesolver.fires.localised import LocalisedFire
from fesolver.numerics.arrays import Bools, Floats
from fesolver.radiation.tabulation import _BRIEF, _NEGLIGIBLE_FLUX, merged

_VALUES_AT_ONCE = 100_000
_NARROWEST_SHARE = 5e-4  # where halving stops, at a jump such as a flame's first touch of the ceiling

# The flux (states, stations) at some heat releases and diameters, needed only where it is marked.
FluxOfStates = Callable[[Floats, Floats, Bools], Floats]


@dataclass(frozen=True)
class LinearTable:
    """The flux from one flame, linear between the knots of one parameter."""

    parameter: History  # the heat release, or time itself where the diameter varies too
    knots: Floats
    flux: Floats  # (knots, stations) W/m²

    def over(self, times: Floats) -> Floats:
        """(times, stations)"""
        position = np.interp(self.parameter.over(times), self.knots, np.arange(len(self.knots)))
        row = position.astype(int)
        rises = np.diff(self.flux, axis=0, append=self.flux[-1:])
        return np.asarray(self.flux[row] + (position - row)[:, None] * rises[row])


def tabulate_flux(
    fire: LocalisedFire, flux_of: FluxOfStates, stations: int, duration: float, tolerance: float
) -> LinearTable:
    """Halve each interval until its middle is within `tolerance` of the line between its ends."""
    breakpoints = spanning([fire.breakpoints], duration)
    steady_diameter = np.ptp(fire.diameter.over(breakpoints)) == 0
    parameter = fire.heat_release if steady_diameter else History.through([0, duration], [0, duration])
    lasting = np.diff(breakpoints) > 2 * JUMP
    values = parameter.over(breakpoints)
    ranges = np.sort(np.column_stack([values[:-1], values[1:]])[lasting], axis=1)
    if steady_diameter:
        ranges = merged(ranges)

    def flux_at(knots: Floats, wanted: Bools) -> Floats:
        if steady_diameter:
            return flux_of(knots, np.full(len(knots), fire.diameter.at(0)), wanted)
        return flux_of(fire.heat_release.over(knots), fire.diameter.over(knots), wanted)

    # Several intervals from the start, so that a middle cannot lie on the line by chance.
    widest = max(np.ptp(values) / 8, 1e-9)
    seeds = [np.linspace(low, high, int(np.ceil((high - low) / widest)) + 1) for low, high in ranges]
    times = np.union1d(breakpoints, np.clip(parameter.times, 0, duration))
    at_times = parameter.over(times)
    knots = np.unique(np.concatenate([*seeds, values[[0, -1]]]))
    flux = flux_at(knots, np.ones((len(knots), stations), dtype=bool))
    # Each interval is the rows of its two ends. All those of one size are halved together.
    ends = np.searchsorted(knots, np.reshape([pair for seed in seeds for pair in pairwise(seed)], (-1, 2)))
    narrowest = _NARROWEST_SHARE * np.array([seed[-1] - seed[0] for seed in seeds for _ in seed[1:]])
    wanted = np.ones((len(ends), stations), dtype=bool)
    while len(ends):
        (low, high), line = knots[ends.T], (flux[ends[:, 0]] + flux[ends[:, 1]]) / 2
        at_middles = np.where(wanted, flux_at((low + high) / 2, wanted), line)
        middles = len(knots) + np.arange(len(ends))
        knots, flux = np.append(knots, (low + high) / 2), np.vstack([flux, at_middles])
        leeway = _BRIEF / np.clip(_time_within(low, high, times, at_times), JUMP, _BRIEF)
        wanted = np.abs(at_middles - line) > leeway[:, None] * tolerance * np.maximum(at_middles, _NEGLIGIBLE_FLUX)
        again = np.flatnonzero(wanted.any(axis=1) & (high - low > narrowest))
        ends = np.column_stack([ends[:, 0], middles, middles, ends[:, 1]])[again].reshape(-1, 2)
        wanted, narrowest = np.repeat(wanted[again], 2, axis=0), np.repeat(narrowest[again], 2)
    knots, rows = np.unique(knots, return_index=True)
    return LinearTable(parameter, knots, flux[rows])


def _time_within(lows: Floats, highs: Floats, times: Floats, values: Floats) -> Floats:
    """The seconds for which a history is between each pair of values."""
    least, most = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    seconds = []
    at_once = math.ceil(_VALUES_AT_ONCE / len(times))
    for first in range(0, len(lows), at_once):
        pairs = slice(first, first + at_once)
        overlap = np.minimum(most, highs[pairs, None]) - np.maximum(least, lows[pairs, None])
        shares = np.where(most > least, np.maximum(overlap, 0) / np.maximum(most - least, 1e-30), overlap >= 0)
        seconds.append(shares @ np.diff(times))
    return np.concatenate(seconds)
