"""Sparse LDLᵀ for several symmetric matrices that share one pattern.

The matrices are the lanes of an array: one in double precision, or eight in single. No library offers that.
It is for heat; a frame takes only the ordering from here, and is factorised in `cholesky.py`.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fesolver.numerics.arrays import Ints, kernel_indices
from fesolver.numerics.compiled import kernel
from fesolver.numerics.lanes import LaneArray, add_to, all_positive, load, store


class Pattern(NamedTuple):
    """Where the entries of L are stored. Columns are in elimination order, each with its diagonal first."""

    column_start: Ints  # (n + 1,) first slot of each column
    unknown: Ints  # (slots,) the row of each slot, in the caller's numbering
    row_start: Ints  # (n + 1,) into the next two arrays
    row_slot: Ints  # the slots left of the diagonal, row by row
    row_column: Ints  # and their columns


def analyse(size: int, rows: Ints, columns: Ints) -> tuple[Pattern, Ints, Ints]:
    """Order the unknowns for little fill. Gives the pattern, each entry's slot and each diagonal's slot."""
    coupled = sparse.coo_array((np.ones(rows.size), (rows.ravel(), columns.ravel())), shape=(size, size))
    coupled = (coupled + coupled.T).tocsc()
    # In an M-matrix no fill can cancel, so its numerical factor has the whole symbolic pattern.
    model = sparse.diags_array(coupled.sum(axis=0) * (1 + 1e-9) + 1e-9) - coupled
    factor = splu(model.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    rank, lower = factor.perm_c.astype(np.int64), factor.L.tocsc()
    lower.eliminate_zeros()
    lower.sort_indices()
    slot_row = lower.indices.astype(np.int64)
    slot_column = np.repeat(np.arange(size), np.diff(lower.indptr))
    below = np.flatnonzero(slot_row > slot_column)
    row_slot = below[np.argsort(slot_row[below], kind="stable")]
    row_start = np.searchsorted(slot_row[row_slot], np.arange(size + 1))
    arrays = (lower.indptr, np.argsort(rank)[slot_row], row_start, row_slot, slot_column[row_slot])
    first, second = np.minimum(rank[rows], rank[columns]), np.maximum(rank[rows], rank[columns])
    slots = np.searchsorted(slot_column * size + slot_row, first * size + second)
    return Pattern(*map(kernel_indices, arrays)), slots, lower.indptr[rank]


@kernel
def factorise(pattern: Pattern, values: LaneArray) -> bool:
    """Overwrite `values` (slots, lanes) with L and D. False, and unfinished, if not positive definite."""
    start, unknown = pattern.column_start, pattern.unknown
    size = start.size - 1
    column = np.zeros((size, values.shape[1]), values.dtype)
    for j in range(size):
        for entry in range(pattern.row_start[j], pattern.row_start[j + 1]):
            slot, k = pattern.row_slot[entry], pattern.row_column[entry]
            scale = load(values, slot) * load(values, start[k])
            for source in range(slot, start[k + 1]):
                add_to(column, unknown[source], load(values, source) * scale)
        diagonal = start[j]
        pivot = load(values, diagonal) - load(column, unknown[diagonal])
        if not all_positive(pivot):
            return False
        store(values, diagonal, pivot)
        scale = 1.0 / pivot
        for slot in range(np.uint32(diagonal + 1), start[j + 1]):
            row = unknown[slot]
            store(values, slot, (load(values, slot) - load(column, row)) * scale)
            store(column, row, 0.0)
    return True


@kernel
def substitute(pattern: Pattern, factor: LaneArray, right_side: LaneArray) -> None:
    """Overwrite `right_side` (n, lanes) with the solution."""
    start, unknown, size = pattern.column_start, pattern.unknown, len(right_side)
    for j in range(size):
        diagonal = start[j]
        eliminated = -load(right_side, unknown[diagonal])
        for slot in range(np.uint32(diagonal + 1), start[j + 1]):
            add_to(right_side, unknown[slot], load(factor, slot) * eliminated)
    for j in range(size - 1, -1, -1):
        diagonal = start[j]
        solved = load(right_side, unknown[diagonal]) / load(factor, diagonal)
        for slot in range(np.uint32(diagonal + 1), start[j + 1]):
            solved -= load(factor, slot) * load(right_side, unknown[slot])
        store(right_side, unknown[diagonal], solved)
