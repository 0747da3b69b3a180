"""The flux from flames on a section, in arrays that a kernel can read."""

from typing import Any, NamedTuple

import numpy as np

from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.compiled import kernel


class FluxTable(NamedTuple):
    """Each fire's flux is linear between the knots of one parameter, which is linear in time."""

    first: Ints  # (fires + 1, 3): into `times` and `parameter`, into `knots`, and into `flux`
    times: Floats
    parameter: Floats
    knots: Floats
    flux: Floats  # (knots × rows of each fire, stations) W/m². Rows beyond the edges hold the part that the gas adds
    cap: float


NO_FLAMES = FluxTable(np.zeros((1, 3), np.int64), np.zeros(0), np.zeros(0), np.zeros(0), np.zeros((0, 1), "f4"), 0.0)


@kernel
def read_flux(table: FluxTable, time: float, total: Any, from_gas: Any) -> None:
    """Set both, in W/m² (edges, stations): all that comes directly from the fires, and the part that their gas adds."""
    sums, of_gas, flux = total.reshape(-1), from_gas.reshape(-1), table.flux.reshape(-1)
    for index in range(len(sums)):
        sums[index] = of_gas[index] = 0.0
    for fire in range(len(table.first) - 1):
        first, last = table.first[fire], table.first[fire + 1]
        point, share = _place(table.times[first[0] : last[0]], time)
        before, after = table.parameter[first[0] + point], table.parameter[min(first[0] + point + 1, last[0] - 1)]
        knot, share = _place(table.knots[first[1] : last[1]], before + share * (after - before))
        size = (last[2] - first[2]) // (last[1] - first[1]) * total.shape[1]
        below = flux[first[2] * total.shape[1] + knot * size :]
        above, weight = below[size if share > 0 else 0 :], np.float32(share)
        for index in range(len(sums)):
            sums[index] += below[index] + weight * (above[index] - below[index])
        below, above = below[len(sums) :], above[len(sums) :]
        for index in range(size - len(sums)):
            of_gas[index] += below[index] + weight * (above[index] - below[index])
    for index in range(len(sums)):
        capped = min(sums[index], np.float32(table.cap))
        sums[index], of_gas[index] = capped, max(of_gas[index] + (capped - sums[index]), np.float32(0))


@kernel
def _place(points: Floats, value: float) -> tuple[int, float]:
    """The last point that is not beyond the value, and the share of the way to the next."""
    point = 0
    while point + 1 < len(points) and points[point + 1] <= value:
        point += 1
    if point + 1 == len(points) or value <= points[point]:
        return point, 0.0
    return point, (value - points[point]) / (points[point + 1] - points[point])
