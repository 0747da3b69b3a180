"""Which members and points may touch, without comparing each with every other."""

import numpy as np
import shapely

from fesolver.numerics.arrays import Floats, Ints


def pairs_near(first: Floats, second: Floats, reach: float) -> tuple[Ints, Ints]:
    """The numbers of each pair, in order, whose bounding boxes come within `reach` in plan.

    Each argument is points (n, 3), or the ends of members (n, 2, 3).
    """
    ones, others = shapely.STRtree(_boxes(second, 0.0)).query(_boxes(first, reach))
    order = np.lexsort([others, ones])
    return ones[order], others[order]


def near_each(first: Floats, second: Floats, reach: float) -> list[Ints]:
    """The same pairs, as those of `second` for each of `first`."""
    ones, others = pairs_near(first, second, reach)
    return np.split(others, np.searchsorted(ones, np.arange(1, len(first))))


def _boxes(things: Floats, margin: float) -> Floats:
    corners = things[:, None, :2] if things.ndim == 2 else things[..., :2]
    return np.asarray(shapely.box(*(corners.min(axis=1) - margin).T, *(corners.max(axis=1) + margin).T))
