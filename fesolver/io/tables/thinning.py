"""Fewer points for a long table, since the analysis must stop at every one.

Runs of rows are halved until each can stand as two straight pieces. Halving by row number keeps the times of
different columns of one file in step, so that together they have hardly more than the most detailed one.
"""

from collections.abc import Callable

import numpy as np

from fesolver.numerics.arrays import Bools, Floats, Ints

_CLOSE = 5e-4  # of the range of the values: how far any row may be left from the result, besides its noise
_NOISE_BAND = 6.0  # median deviations, which is four standard ones
_NOISE_WINDOW = 10.0  # s
_MOST_LAG = 0.1  # s: the heat is never early or late by more than its range of rates brings in this time

Rate = Callable[[Floats], Floats]  # at which values bring heat; it rises with them


def thinned(times: Floats, values: Floats, rate: Rate | None) -> tuple[Floats, Floats]:
    """A history that brings the same heat over each run of rows, within the range of that run. `times` must rise.

    Steady fluctuation is replaced by its mean, unless there is no `rate`. A row that stands out is always followed.
    """
    allowed = np.full(len(values), _CLOSE * np.ptp(values))
    if rate is None:
        rate = np.asarray
    else:
        allowed += _NOISE_BAND * _noise(times, values)
    heat = _running_heat(times, values, rate)
    most_lag = _MOST_LAG * np.ptp(rate(values))
    ends = np.array([0, len(times) - 1])
    while True:
        knots, levels, strays = _fit(times, values, heat, ends, rate)
        fitted = np.interp(times, times[knots], levels)
        lag = _running_heat(times, fitted, rate) - heat
        # Counted from each run's start, so that one run's fault is not laid on those after it.
        lag[1:] -= np.repeat(lag[ends[:-1]], np.diff(ends))
        is_far = np.abs(fitted - values) > allowed
        is_wrong = is_far | (np.abs(lag) > most_lag)
        failed = strays | is_far[ends[:-1]] | np.logical_or.reduceat(is_wrong[1:], ends[:-1])
        failed &= np.diff(ends) > 1
        if not failed.any() or not np.ptp(values):
            return times[knots], levels
        ends = np.union1d(ends, (ends[:-1] + ends[1:])[failed] // 2)


def _fit(times: Floats, values: Floats, heat: Floats, ends: Ints, rate: Rate) -> tuple[Ints, Floats, Bools]:
    """The rows that are kept, their new values, and whether no middle within a run's range gives it its heat."""
    first, last = ends[:-1], ends[1:]
    middles = (first + last) // 2
    lengths = times[last] - times[first]
    is_long = last - first > 1
    means = np.diff(heat[ends]) / lengths
    share = (times[middles] - times[first]) / lengths  # of a run that lies before its middle
    least = np.minimum(np.minimum.reduceat(values, first), values[last])
    most = np.maximum(np.maximum.reduceat(values, first), values[last])

    between = np.interp(times[ends[1:-1]], (times[first] + times[last]) / 2, _solve(rate, means, least, most))
    between = np.clip(between, np.maximum(least[:-1], least[1:]), np.minimum(most[:-1], most[1:]))
    at_ends = values[ends]
    at_ends[1:-1] = np.where(is_long[:-1] & is_long[1:], between, at_ends[1:-1])

    def mean_rate(middle: Floats) -> Floats:
        return share * _mean_rate(at_ends[:-1], middle, rate) + (1 - share) * _mean_rate(middle, at_ends[1:], rate)

    at_middles = _solve(mean_rate, means, least, most)
    knots = np.concatenate([ends, middles[is_long]])
    order = np.argsort(knots)
    strays = np.abs(mean_rate(at_middles) - means) > 1e-8 * np.abs(means).max()
    return knots[order], np.concatenate([at_ends, at_middles[is_long]])[order], strays


def _solve(rising: Rate, wanted: Floats, low: Floats, high: Floats) -> Floats:
    """By bisection, for every run at once."""
    for _ in range(36):
        middle = (low + high) / 2
        is_over = rising(middle) > wanted
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    return (low + high) / 2


def _noise(times: Floats, values: Floats) -> Floats:
    """The usual distance of a row from those around it. Medians make it nothing on a ramp, a step or a lone spike."""
    from scipy.ndimage import median_filter  # slow to import, and most tables are too short to be thinned

    rows = 2 * int(np.clip(_NOISE_WINDOW / np.median(np.diff(times)) / 2, 10, 250)) + 1
    deviations = np.abs(values - median_filter(values, rows, mode="nearest"))
    return np.asarray(median_filter(deviations, 3 * rows, mode="reflect"))


def _running_heat(times: Floats, values: Floats, rate: Rate) -> Floats:
    return np.concatenate([[0.0], np.cumsum(np.diff(times) * _mean_rate(values[:-1], values[1:], rate))])


def _mean_rate(start: Floats, end: Floats, rate: Rate) -> Floats:
    """While the value goes linearly from `start` to `end`, by Simpson's rule."""
    return (rate(start) + 4 * rate((start + end) / 2) + rate(end)) / 6
