import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesolver.numerics import ldl


@given(st.integers(2, 30), st.sampled_from([1, 8]), st.floats(0.5, 1.5).filter(lambda shift: abs(shift - 1) > 0.01))
def test_it_solves_as_numpy_does_and_knows_an_indefinite_matrix(size, lanes, shift):
    rng = np.random.default_rng(size)
    rows, columns = np.nonzero(np.triu(rng.random((size, size)) < 0.2, 1) | np.eye(size, k=1, dtype=bool))
    pattern, slots, diagonal = ldl.analyse(size, rows, columns)
    dense = np.zeros((lanes, size, size))
    dense[:, rows, columns] = dense[:, columns, rows] = rng.standard_normal((lanes, len(rows)))
    dense -= shift * np.linalg.eigvalsh(dense)[:, :1, None] * np.eye(size)
    values, right_side = np.zeros((len(pattern.unknown), lanes)), rng.standard_normal((size, lanes))
    values[slots], values[diagonal] = dense[:, rows, columns].T, dense.diagonal(axis1=1, axis2=2).T
    expected = np.linalg.solve(dense, right_side.T[..., None])[..., 0].T
    precision, error = (np.float64, 1e-9) if lanes == 1 else (np.float32, 1e-4)
    values, right_side = values.astype(precision), right_side.astype(precision)

    assert ldl.factorise(pattern, values) == (shift > 1)
    if shift > 1:
        ldl.substitute(pattern, values, right_side)
        assert right_side == pytest.approx(expected, abs=error * np.abs(expected).max())
