"""Sparse Cholesky factorisation of one matrix, in tiles of 4 × 4, so that every operation is on packs.

It is for a frame, whose unknowns come in groups with the same neighbours. Failure to factorise is the test of
stability. A matrix is stored as (tiles + 1, 4, 4), each tile by columns. The last takes what is not wanted.
"""

import math
from typing import NamedTuple

import numpy as np

from fesolver.numerics import ldl
from fesolver.numerics.arrays import Bools, Floats, Ints, kernel_indices
from fesolver.numerics.compiled import inlined, kernel, subroutine
from fesolver.numerics.packs import WIDTH, Pack, Packs, as_packs, lane_of, repeated


class Tiling(NamedTuple):
    """Which tiles are stored, and where the unknowns are among them."""

    tiles: ldl.Pattern  # as if each tile were one entry
    place: Ints  # (unknowns,): 4 × its row of tiles + its row in those. Those left out share one place, after the rest


class Slots:
    """Lays out the matrix between the unknowns that are `kept`.

    `owner` (unknowns,) is equal for those that belong together. Each row of each of `cliques` lists unknowns that
    are coupled to each other.
    """

    def __init__(self, owner: Ints, kept: Bools, cliques: list[Ints]) -> None:
        order = np.flatnonzero(kept)[np.argsort(owner[kept], kind="stable")]
        within = (np.arange(len(order)) - np.searchsorted(owner[order], owner[order])) % WIDTH
        rows = np.cumsum(within == 0) - 1
        self._size = size = max(int(rows.max(initial=0)) + 1, 1)
        place = np.full(len(kept), WIDTH * size)
        place[order] = WIDTH * rows + within

        pairs = [np.arange(size) * (size + 2)]  # each as (size + 1) × row + column
        for clique in cliques:
            tiles = place[clique] // WIDTH
            pairs.append(np.unique((size + 1) * tiles[:, :, None] + tiles[:, None, :]))
        self._pairs = np.unique(np.concatenate(pairs))
        first, second = np.divmod(self._pairs, size + 1)
        is_kept = (first < size) & (second < size)
        pattern, tile_of_pair, self._diagonal = ldl.analyse(size, first[is_kept], second[is_kept])
        self._tile_of_pair = np.full(len(self._pairs), len(pattern.unknown))
        self._tile_of_pair[is_kept] = tile_of_pair
        self.tiling = Tiling(pattern, kernel_indices(place))

    def of(self, rows: Ints, columns: Ints) -> Ints:
        """Where those entries are in the flattened matrix. An entry and its mirror image share a slot."""
        places = self.tiling.place.astype(np.int64)
        (row, in_row), (column, in_column) = np.divmod(places[rows], WIDTH), np.divmod(places[columns], WIDTH)
        pair = np.searchsorted(self._pairs, (self._size + 1) * row + column)
        tile = np.append(self._tile_of_pair, len(self.tiling.tiles.unknown))[pair]
        order = np.append(self._diagonal, 0)
        is_lower = np.where(row == column, in_row > in_column, order[row] > order[column])
        within = np.where(is_lower, WIDTH * in_column + in_row, WIDTH * in_row + in_column)
        return kernel_indices(WIDTH**2 * tile + within)

    def empty_matrix(self) -> Floats:
        """Zeros, but for a one on the diagonal in each row of a tile that no unknown fills."""
        matrix = np.zeros((len(self.tiling.tiles.unknown) + 1, WIDTH, WIDTH))
        rows, within = np.divmod(np.setdiff1d(np.arange(WIDTH * self._size), self.tiling.place), WIDTH)
        matrix[self._diagonal[rows], within, within] = 1.0
        return matrix


@kernel
def factorise(tiling: Tiling, matrix: Floats) -> bool:
    """Overwrite `matrix` with L, whose diagonal is inverted. False, and unfinished, if it is not positive definite."""
    pattern, tiles = tiling.tiles, as_packs(matrix)
    start, row_of = pattern.column_start, pattern.unknown
    in_this_column = np.empty(len(start) - 1, np.uint32)  # the tile of each row
    for column in range(len(start) - 1):
        for tile in range(start[column], start[column + 1]):
            in_this_column[row_of[tile]] = tile
        for entry in range(pattern.row_start[column], pattern.row_start[column + 1]):
            left = pattern.row_slot[entry]
            for source in range(left, start[pattern.row_column[entry] + 1]):
                target, columns = in_this_column[row_of[source]], _columns(tiles, source)
                for k in range(WIDTH):
                    weights = matrix[left, 0, k], matrix[left, 1, k], matrix[left, 2, k], matrix[left, 3, k]
                    tiles[target, k] -= _combined(columns, weights)
        diagonal = start[column]
        for k in range(WIDTH):
            for earlier in range(k):
                tiles[diagonal, k] -= tiles[diagonal, earlier] * matrix[diagonal, earlier, k]
            if not matrix[diagonal, k, k] > 0:
                return False
            inverse = 1 / math.sqrt(matrix[diagonal, k, k])
            tiles[diagonal, k] *= inverse
            matrix[diagonal, k, k] = inverse
        for tile in range(np.uint32(diagonal + 1), start[column + 1]):
            solved = _forward(matrix, diagonal, _columns(tiles, tile))
            for k in range(WIDTH):
                tiles[tile, k] = solved[k]
    return True


@kernel
def solve(tiling: Tiling, factor: Floats, right_side: Floats) -> Floats:
    """Both are (unknowns,). The solution is zero for those that were left out."""
    return _solve(tiling, factor, right_side, True, True)


@kernel
def solve_half(tiling: Tiling, factor: Floats, right_side: Floats, is_forward: bool) -> Floats:
    """With L alone if it `is_forward`, and otherwise with its transpose alone."""
    return _solve(tiling, factor, right_side, is_forward, not is_forward)


@subroutine
def _solve(tiling: Tiling, factor: Floats, right_side: Floats, forward: bool, backward: bool) -> Floats:
    rows = np.zeros((len(tiling.tiles.column_start), WIDTH))
    for unknown, place in enumerate(tiling.place):
        rows[place // WIDTH, place % WIDTH] = right_side[unknown]
    rows[-1, 0] = 0.0
    if forward:
        _substitute_forward(tiling.tiles, factor, rows)
    if backward:
        _substitute_backward(tiling.tiles, factor, rows)
    solution = np.empty(len(right_side))
    for unknown, place in enumerate(tiling.place):
        solution[unknown] = rows[place // WIDTH, place % WIDTH]
    return solution


@inlined
def _substitute_forward(pattern: ldl.Pattern, factor: Floats, rows: Floats) -> None:
    start, row_of, tiles, packs = pattern.column_start, pattern.unknown, as_packs(factor), as_packs(rows)
    for column in range(len(start) - 1):
        diagonal = start[column]
        own = row_of[diagonal]
        given = rows[own, 0], rows[own, 1], rows[own, 2], rows[own, 3]
        if given[0] == given[1] == given[2] == given[3] == 0:  # as most are, under a load on one member
            continue
        solved = _forward(factor, diagonal, given)
        for k in range(WIDTH):
            rows[own, k] = solved[k]
        for tile in range(np.uint32(diagonal + 1), start[column + 1]):
            packs[row_of[tile]] -= _combined(_columns(tiles, tile), solved)


@inlined
def _substitute_backward(pattern: ldl.Pattern, factor: Floats, rows: Floats) -> None:
    start, row_of, tiles, packs = pattern.column_start, pattern.unknown, as_packs(factor), as_packs(rows)
    for column in range(len(start) - 2, -1, -1):
        diagonal = start[column]
        own = row_of[diagonal]
        for k in range(WIDTH - 1, -1, -1):
            below = repeated(0.0)
            for tile in range(np.uint32(diagonal + 1), start[column + 1]):
                below += tiles[tile, k] * packs[row_of[tile]]
            total = lane_of(below, 0) + lane_of(below, 1) + lane_of(below, 2) + lane_of(below, 3)
            for later in range(k + 1, WIDTH):
                total += factor[diagonal, k, later] * rows[own, later]
            rows[own, k] = (rows[own, k] - total) * factor[diagonal, k, k]


@inlined
def _columns(tiles: Packs, tile: int) -> tuple[Pack, ...]:
    return tiles[tile, 0], tiles[tile, 1], tiles[tile, 2], tiles[tile, 3]


@inlined
def _combined(columns: tuple[Pack, ...], weights: tuple[float, ...]) -> Pack:
    return columns[0] * weights[0] + columns[1] * weights[1] + columns[2] * weights[2] + columns[3] * weights[3]


@inlined
def _forward(factor: Floats, tile: int, given: tuple[Pack, ...]) -> tuple[Pack, ...]:
    """Forward substitution with a tile of the diagonal, for four numbers or four packs."""
    a = given[0] * factor[tile, 0, 0]
    b = (given[1] - a * factor[tile, 0, 1]) * factor[tile, 1, 1]
    c = (given[2] - a * factor[tile, 0, 2] - b * factor[tile, 1, 2]) * factor[tile, 2, 2]
    d = (given[3] - a * factor[tile, 0, 3] - b * factor[tile, 1, 3] - c * factor[tile, 2, 3]) * factor[tile, 3, 3]
    return a, b, c, d
