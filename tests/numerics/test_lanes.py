"""The compiled form of each operation on lanes, against its plain one."""

import numba
import numpy as np
import pytest

from fesolver.numerics import lanes
from fesolver.numerics.lanes import add_to, all_positive, filled, floor, greater, greatest, lesser, load, store


def every_operation(given, table, found):
    a, b = load(given, 0), load(given, 1)
    store(found, 0, (2 - a) * b / 3 + abs(-a) - filled(given, 0.5))
    store(found, 1, lanes.where_positive(a, greater(a, b), lesser(b, 0.25)))
    add_to(found, 1, 7.0)
    store(found, 2, greater(load(given, 2), -1.0))
    columns = lanes.table_row(table, 2, floor(abs(a) * 5))
    for column in range(4):
        store(found, 3 + column, columns[column])
    return greatest(a), all_positive(a), all_positive(abs(a)), all_positive(load(given, 2))


@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_the_compiled_operations_are_the_plain_ones(precision):
    random = np.random.default_rng(3)
    given, plain, compiled = (lanes.lane_zeros(7, precision) for _ in range(3))
    given[:] = random.uniform(-1, 1, given.shape)
    given[2] = 1.0
    given[2, -1] = np.nan
    table = random.random((8, 4)).astype(precision)
    assert numba.njit(every_operation)(given, table, compiled) == every_operation(given, table, plain)
    assert compiled == pytest.approx(plain, abs=1e-6)
