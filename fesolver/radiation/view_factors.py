"""The openings through which a section sees out, and the grey, diffuse radiation between its own faces."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fesolver.errors import InputError
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.radiation.sightlines import OPEN, look_from
from fesolver.sections.mesh import Mesh

MOST_EXCHANGING_EDGES = 8000
_SCALINGS = 100


@dataclass(frozen=True)
class Openings:
    """The ranges of angle through which points see out. A point may have several, or none."""

    point: Ints  # (openings,)
    sines: Floats  # (openings, 2)

    @classmethod
    def unobstructed(cls, points: Ints) -> "Openings":
        return cls(points, np.tile([-1.0, 1.0], (len(points), 1)))


def find_openings(mesh: Mesh, points: Floats, normals: Floats, ignored: Bools | None = None) -> Openings:
    """Neighbouring open sectors, joined. A view of one of the `ignored` edges counts as open."""
    point, seen, sines = look_from(mesh, points, normals)
    clear = seen == OPEN if ignored is None else (seen == OPEN) | ignored[seen]
    goes_on = clear[:-1] & clear[1:] & (point[:-1] == point[1:])
    first, last = clear & ~np.append(False, goes_on), clear & ~np.append(goes_on, False)
    limits = np.column_stack([sines[first, 0], sines[last, 1]])
    wide = limits[:, 1] - limits[:, 0] > 1e-9
    return Openings(point[first][wide].astype(int), limits[wide])


def view_factors(mesh: Mesh, taking_part: Bools) -> Any:
    """Sparse F (edges, edges), from the sightlines of the edges' middles: dF = d(sin φ)/2 in two dimensions.

    Corrected so that it is reciprocal and each row, with its view of the surroundings, sums to one. An edge that
    takes no part sees, and is seen as, the surroundings.
    """
    count, viewers = len(mesh.edges), np.flatnonzero(taking_part)
    if len(viewers) > MOST_EXCHANGING_EDGES:
        raise InputError(
            f"{len(viewers):,} edges exchange radiation; the limit is {MOST_EXCHANGING_EDGES:,}. Use larger cells"
        )
    point, seen, sines = look_from(mesh, mesh.edge_middles[viewers], mesh.edge_normals[viewers])
    shares = (sines[:, 1] - sines[:, 0]) / 2
    counts = (seen != OPEN) & taking_part[seen] & (shares > 1e-12)
    starts = np.searchsorted(viewers[point[counts]], np.arange(count + 1))
    factors = sparse.csr_array((shares[counts], seen[counts], starts), (count, count))
    corrected = []
    for edges, block in _recesses(factors):
        lengths = mesh.edge_lengths[edges, None]
        corrected.append((edges, _reciprocal(block * lengths) / lengths))
    return _assembled(corrected, count)


def _reciprocal(areas: Floats) -> Floats:
    """A symmetric matrix near to this one, whose rows have the same sums."""
    wanted = areas.sum(axis=1)
    areas = (areas + areas.T) / 2
    scale = np.ones(len(areas))
    for _ in range(_SCALINGS):
        scale = np.sqrt(scale * wanted / np.maximum(areas @ scale, 1e-100))
    areas *= scale
    areas *= scale[:, None]
    # What scaling cannot mend is cut back where it is too much, and left to an edge's view of itself where too little.
    excess = np.maximum(areas.sum(axis=1) / np.maximum(wanted, 1e-100), 1)
    areas /= np.maximum(excess, excess[:, None])
    areas[np.diag_indices(len(areas))] += np.maximum(wanted - areas.sum(axis=1), 0)
    return np.asarray(areas)


def with_reflections(factors: Any, emissivity: Floats) -> Any:
    """Sparse X = (I - F ρ)⁻¹ F: what each edge receives, after any number of reflections, of what another sends."""
    blocks = []
    for edges, block in _recesses(factors):
        # A cavity of perfect mirrors exchanges nothing, and its equations have no solution.
        if emissivity[edges].any():
            received = np.linalg.solve(np.eye(len(edges)) - block * (1 - emissivity[edges]), block)
            blocks.append((edges, received * (received > 1e-14)))
    return _assembled(blocks, factors.shape[0])


def _recesses(factors: Any) -> Iterator[tuple[Ints, Floats]]:
    """Each set of edges that see one another, and its part of the sparse matrix."""
    recess = connected_components(factors, directed=False)[1]
    for number in np.flatnonzero(np.bincount(recess) > 1):
        edges = np.flatnonzero(recess == number)
        yield edges, factors[edges].toarray()[:, edges]


def _assembled(blocks: list[tuple[Ints, Floats]], count: int) -> Any:
    """The sparse matrix of the recesses' parts."""
    starts = np.zeros(count + 1, dtype=np.int32)
    for edges, _ in blocks:
        starts[edges + 1] = len(edges)
    starts = starts.cumsum(dtype=np.int32)
    values, columns = np.empty(starts[-1]), np.empty(starts[-1], dtype=np.int32)
    for edges, block in blocks:
        places = starts[edges, None] + np.arange(len(edges))
        values[places], columns[places] = block, edges
    matrix = sparse.csr_array((values, columns, starts), (count, count))
    matrix.eliminate_zeros()
    return matrix
