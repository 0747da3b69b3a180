"""A section's mesh of linear triangles, and what follows from its geometry alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fesolver.numerics.arrays import Floats, Ints, sum_by

STEEL_LAYER = 0  # the shape itself, on which protection, a slab or a filling is built
MIRRORS = np.array([[-1.0, 1.0], [1.0, -1.0]])  # the factors on a point that change the sign of its y, and of its z


def cross_2d(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def convex_hull(points: Floats) -> Floats:
    """(corners, 2), clockwise. By shapely, since scipy.spatial is slow to import."""
    return np.asarray(shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))[:-1])


@dataclass(frozen=True, eq=False)
class Mesh:
    """Linear triangles in the plane of a section."""

    points: Floats  # (nodes, 2): y and z in m, about the steel's centroid
    cells: Ints  # (cells, 3), anticlockwise
    layer: Ints  # (cells,) the part of the section that each is in; the steel is STEEL_LAYER

    @classmethod
    def tidy(cls, points: Floats, cells: Ints, layer: Ints) -> "Mesh":
        """Without unused nodes, and with every cell turned anticlockwise."""
        used, renumbered = np.unique(cells, return_inverse=True)
        mesh = cls(points[used], renumbered.reshape(-1, 3), layer)
        return cls(mesh.points, np.where(mesh.areas[:, None] > 0, mesh.cells, mesh.cells[:, ::-1]), layer)

    def of_layers(self, *numbers: int) -> "Mesh":
        """Those layers alone, one after another."""
        chosen = self.cells_in(*numbers)
        return Mesh.tidy(self.points, self.cells[chosen], self.layer[chosen])

    def cells_in(self, *numbers: int) -> Ints:
        """The numbers of the cells of those layers, one layer after another."""
        return np.concatenate([np.flatnonzero(self.layer == number) for number in numbers])

    @cached_property
    def areas(self) -> Floats:
        first, second, third = self.points[self.cells.T]
        return cross_2d(second - first, third - first) / 2

    @cached_property
    def centres(self) -> Floats:
        return np.asarray(self.points[self.cells].mean(axis=1))

    @cached_property
    def node_areas(self) -> Floats:
        return sum_by(self.cells, np.repeat(self.areas / 3, 3), len(self.points))

    @cached_property
    def gradients(self) -> Floats:
        """(cells, 3, 2): the gradient of each corner's shape function."""
        opposite = self.points[self.cells[:, [2, 0, 1]]] - self.points[self.cells[:, [1, 2, 0]]]
        return np.asarray(opposite[..., ::-1] * np.array([-0.5, 0.5]) / self.areas[:, None, None])

    @cached_property
    def second_moments(self) -> Floats:
        """(2, 2): the integrals of y², yz and z² over the section."""
        middles = self.points[self.cell_sides].mean(axis=2)
        return np.asarray(np.einsum("c,csi,csj->ij", self.areas / 3, middles, middles))

    @cached_property
    def cell_sides(self) -> Ints:
        """(cells, 3, 2): the nodes of each side."""
        return self.cells[:, [[0, 1], [1, 2], [2, 0]]]

    @cached_property
    def side_numbers(self) -> Ints:
        """(cells, 3): a number for each side, the same in both cells that share it."""
        ends = np.sort(self.cell_sides, axis=2).astype(np.int64)
        return np.unique(ends[..., 0] * len(self.points) + ends[..., 1], return_inverse=True)[1].reshape(-1, 3)

    @cached_property
    def piece(self) -> Ints:
        """(cells,) a number for each set of cells that hang together."""
        size, sides = len(self.points), self.cell_sides.reshape(-1, 2)
        joined = sparse.coo_array((np.ones(len(sides)), tuple(sides.T)), shape=(size, size))
        return np.asarray(connected_components(joined, directed=False)[1][self.cells[:, 0]])

    @cached_property
    def edge_sides(self) -> Ints:
        """(edges,) the sides on the boundary, each as 3 × cell + side."""
        return np.flatnonzero(np.bincount(self.side_numbers.ravel())[self.side_numbers] == 1)

    @cached_property
    def edges(self) -> Ints:
        """(edges, 2): the nodes of each side on the boundary, with the solid on its left."""
        return np.asarray(self.cell_sides.reshape(-1, 2)[self.edge_sides])

    @cached_property
    def edge_layers(self) -> Ints:
        return np.asarray(self.layer[self.edge_sides // 3])

    @cached_property
    def edge_vectors(self) -> Floats:
        return self.points[self.edges[:, 1]] - self.points[self.edges[:, 0]]

    @cached_property
    def edge_lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.edge_vectors, axis=1))

    @cached_property
    def edge_middles(self) -> Floats:
        return np.asarray(self.points[self.edges].mean(axis=1))

    @cached_property
    def edge_normals(self) -> Floats:
        """Unit normals out of the solid."""
        return np.asarray(self.edge_vectors[:, ::-1] * np.array([1, -1]) / self.edge_lengths[:, None])

    @cached_property
    def cavity(self) -> Ints:
        """(edges,) a number for the closed cavity that each edge lines; -1 for an edge that faces outwards."""
        enclosed = shapely.get_parts(shapely.polygonize(shapely.linestrings(self.points[self.edges])))
        just_outside = shapely.points(self.edge_middles + 1e-8 * self.edge_normals)
        face, edge = shapely.STRtree(just_outside).query(enclosed, "contains")
        cavity = np.full(len(self.edges), -1)
        cavity[edge] = np.unique(face, return_inverse=True)[1]
        return cavity

    @cached_property
    def bounds(self) -> Floats:
        """(2, 2): the least y and z, then the greatest."""
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    def plastic_modulus(self, coordinate: int) -> float:
        """The least ∫ |s - s₀| dA, where s is y (0) or z (1). Each cell is sampled at the middles of its sides."""
        levels, weights = self.points[self.cell_sides, coordinate].mean(axis=2).ravel(), np.repeat(self.areas / 3, 3)
        neutral = np.quantile(levels, 0.5, weights=weights, method="inverted_cdf")
        return float(weights @ np.abs(levels - neutral))

    def nearest_edge(self, point: Floats) -> tuple[int, Floats]:
        """The boundary edge nearest to a point, and the nearest point on it."""
        starts = self.points[self.edges[:, 0]]
        share = ((point - starts) * self.edge_vectors).sum(axis=1) / self.edge_lengths**2
        # Off the very corner, where the normal is undefined.
        feet = starts + np.clip(share, 1e-6, 1 - 1e-6)[:, None] * self.edge_vectors
        edge = int(np.linalg.norm(feet - point, axis=1).argmin())
        return edge, feet[edge]

    def interpolation_at(self, point: Floats) -> tuple[Ints, Floats] | None:
        """The nodes and weights that give a field's value at a point; None outside the section."""
        weights = 1 / 3 + np.einsum("cki,ci->ck", self.gradients, point - self.centres)
        cell = weights.min(axis=1).argmax()
        return (self.cells[cell], weights[cell]) if weights[cell].min() > -1e-9 else None


def describe_spot(point: Floats) -> str:
    y, z = (point * 1e3).round(2) + 0.0
    return f"[{y:g}, {z:g}] mm"
