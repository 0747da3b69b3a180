"""The tiled factorisation against numpy's dense one, on random matrices that are assembled as a frame's are."""

import numpy as np
import pytest

from fesolver.numerics import cholesky


def assembled(seed):
    """Owners have from one to nine unknowns, in no order, and some of those are left out."""
    random = np.random.default_rng(seed)
    owner = random.permutation(np.repeat(np.arange(25), random.integers(1, 10, 25)))
    kept = random.random(len(owner)) > 0.2
    cliques = np.array([random.choice(len(owner), 5, replace=False) for _ in range(40)])
    dense = 0.1 * np.eye(len(owner))
    for clique in cliques:
        part = random.standard_normal((5, 3))
        dense[np.ix_(clique, clique)] += part @ part.T
    return cholesky.Slots(owner, kept, [cliques]), dense, kept


def in_tiles(slots, dense):
    rows, columns = np.nonzero(np.tril(dense))
    matrix = slots.empty_matrix()
    matrix.ravel()[slots.of(rows, columns)] = dense[rows, columns]
    return matrix


@pytest.mark.parametrize("seed", range(5))
def test_it_solves_for_the_unknowns_that_are_kept(seed):
    slots, dense, kept = assembled(seed)
    factor = in_tiles(slots, dense)
    assert cholesky.factorise(slots.tiling, factor)
    loads = np.random.default_rng(seed).standard_normal(len(kept))
    for load in (loads, loads * (np.arange(len(kept)) == kept.argmax())):
        expected = np.zeros(len(kept))
        expected[kept] = np.linalg.solve(dense[np.ix_(kept, kept)], load[kept])
        assert cholesky.solve(slots.tiling, factor, load) == pytest.approx(expected, abs=1e-10)
        half = cholesky.solve_half(slots.tiling, factor, load, True)
        assert half @ half == pytest.approx(load @ expected, rel=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_it_fails_just_where_the_matrix_stops_being_positive_definite(seed):
    slots, dense, kept = assembled(seed)
    least = np.linalg.eigvalsh(dense[np.ix_(kept, kept)])[0]
    for share, is_positive in ((0.999, True), (1.001, False)):
        shifted = in_tiles(slots, dense - share * least * np.eye(len(kept)))
        assert cholesky.factorise(slots.tiling, shifted) == is_positive
