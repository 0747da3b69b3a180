"""Cutting the time into pieces over which many temperatures are all nearly linear."""

from itertools import pairwise

import numpy as np

from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.compiled import kernel
from fesolver.numerics.lanes import SINGLE_LANES, LaneArray, filled, greater, greatest, load


def straight_pieces(times: Floats, traces: list[Floats], cuts: Ints, bend: float) -> list[tuple[int, int, float]]:
    """Each piece's first and last row of `times`, and the greatest change of any trace between them, in order.

    Each of `traces` is (times, any). A piece between two of the rows in `cuts` is cut again where a trace is furthest
    from its chord, until none is further than `bend`.
    """
    padding = np.zeros((len(times), -sum(part.shape[1] for part in traces) % SINGLE_LANES))
    lanes = np.hstack([*traces, padding], dtype=np.float32).reshape(len(times), -1, SINGLE_LANES)
    lanes = np.ascontiguousarray(lanes)
    pieces = []
    pending = list(pairwise(cuts.tolist()))[::-1]
    while pending:
        first, last = pending.pop()
        turn, off_line, change = _furthest_from_chord(times, lanes, first, last)
        if off_line > bend:
            pending += [(turn, last), (first, turn)]
        else:
            pieces.append((first, last, change))
    return pieces


@kernel
def _furthest_from_chord(times: Floats, traces: LaneArray, first: int, last: int) -> tuple[int, float, float]:
    """The row in which a trace is furthest from its chord, how far it is, and the greatest change along a chord."""
    start, end = traces[first], traces[last]
    turn, furthest = first, 0.0
    for row in range(first + 1, last):
        share, now = (times[row] - times[first]) / (times[last] - times[first]), traces[row]
        off_line = filled(now, 0.0)
        for trace in range(len(now)):
            rise = load(now, trace) - load(start, trace)
            off_line = greater(abs(rise - share * (load(end, trace) - load(start, trace))), off_line)
        if greatest(off_line) > furthest:
            turn, furthest = row, greatest(off_line)
    change = filled(start, 0.0)
    for trace in range(len(start)):
        change = greater(abs(load(end, trace) - load(start, trace)), change)
    return turn, furthest, greatest(change)
