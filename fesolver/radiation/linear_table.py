"""The hand method's table of flux over the states of a flame, with the error of interpolation controlled."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fesolver.fires.history import JUMP, History, spanning
from fesolver.fires.localised import LocalisedFire, State
from fesolver.numerics.arrays import Bools, Floats
from fesolver.radiation.tabulation import _BRIEF, _NEGLIGIBLE_FLUX, merged

_NARROWEST_SHARE = 5e-4  # where halving stops, at a jump such as a flame's first touch of the ceiling

# The flux (stations, edges) in a state of heat release and diameter, needed for the marked stations only.
FluxOfState = Callable[[State, Bools], Floats]


@dataclass(frozen=True)
class LinearTable:
    """The flux from one flame, linear between the knots of one parameter."""

    parameter: History  # the heat release, or time itself where the diameter varies too
    knots: Floats
    flux: Floats  # (knots, edges, stations) W/m²

    def at(self, time: float) -> Floats:
        position = float(np.interp(self.parameter.at(time), self.knots, np.arange(len(self.knots))))
        row = int(position)
        if position == row:
            return np.asarray(self.flux[row])
        return np.asarray(self.flux[row] + (position - row) * (self.flux[row + 1] - self.flux[row]))


def tabulate_flux(
    fire: LocalisedFire, flux_of: FluxOfState, stations: int, duration: float, tolerance: float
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

    def flux_at(knot: float, wanted: Bools) -> Floats:
        return flux_of((knot, fire.diameter.at(0)) if steady_diameter else fire.state_at(knot), wanted)

    # Several intervals from the start, so that a middle cannot lie on the line by chance.
    widest = max(np.ptp(values) / 8, 1e-9)
    seeds = [np.linspace(low, high, int(np.ceil((high - low) / widest)) + 1) for low, high in ranges]
    everywhere = np.ones(stations, dtype=bool)
    times = np.union1d(breakpoints, np.clip(parameter.times, 0, duration))
    at_times = parameter.over(times)
    table = {knot: flux_at(knot, everywhere) for knot in np.unique(np.concatenate([*seeds, values[[0, -1]]]))}
    for seed in seeds:
        narrowest = _NARROWEST_SHARE * (seed[-1] - seed[0])
        pending = [(low, high, everywhere) for low, high in pairwise(seed)]
        while pending:
            low, high, wanted = pending.pop()
            middle, line = (low + high) / 2, (table[low] + table[high]) / 2
            table[middle] = np.where(wanted[:, None], flux_at(middle, wanted), line)
            leeway = _BRIEF / min(max(_time_within(low, high, times, at_times), JUMP), _BRIEF)
            allowed = leeway * tolerance * np.maximum(table[middle].max(axis=1), _NEGLIGIBLE_FLUX)
            wanted = np.abs(table[middle] - line).max(axis=1) > allowed
            if wanted.any() and high - low > narrowest:
                pending += [(low, middle, wanted), (middle, high, wanted)]
    knots = sorted(table)
    return LinearTable(parameter, np.array(knots), np.array([table[knot].T for knot in knots], dtype=np.float32))


def _time_within(low: float, high: float, times: Floats, values: Floats) -> float:
    """The seconds for which a history is between two values."""
    least, most = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    overlap = np.minimum(most, high) - np.maximum(least, low)
    shares = np.where(most > least, np.maximum(overlap, 0) / np.maximum(most - least, 1e-30), overlap >= 0)
    return float(shares @ np.diff(times))
