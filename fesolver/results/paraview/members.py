"""The members' steel as light solids in their unloaded shape, with the values on their surface."""

from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse

from fesolver.analysis.structural import Response, Solution
from fesolver.analysis.thermal import Heated
from fesolver.numerics.arrays import Floats, Ints
from fesolver.results.paraview.grid import TETRAHEDRON, Fields, Grid
from fesolver.results.paraview.sections import absorbed_on_nodes, placed_on
from fesolver.sections.mesh import Mesh, cross_2d
from fesolver.structure.assembly import unloaded
from fesolver.structure.beam.recovery import Cutter
from fesolver.structure.layout import GAUSS_POINTS

_MOST_DETAILED = 200  # elements; a larger frame is drawn by its sections' corners, at its nodes
_CHORD_ERROR = 0.08  # of the mean thickness: how far a chord may leave an arc
_ACROSS = 4  # pieces across a section's greater dimension


class Solids:
    """The members of one group. Their rings of points stand at the nodes and the Gauss points."""

    def __init__(self, solution: Solution, response: Response, number: int) -> None:
        self._response, self._number, self._part = response, number, solution.heated[number]
        layout, steel = response.frame.layout, self._part.group.meshed.cross.steel
        detailed = len(layout.element_nodes) <= _MOST_DETAILED
        spacing = np.ptp(steel.bounds, axis=0).max() / _ACROSS if detailed else np.inf
        self._points, nodes, triangles = _outline_of(steel, spacing, self._part.group.meshed.has_mesh)
        self._nodes = self._part.group.meshed.cross.steel_nodes[nodes]
        self._from_fibres = _around_nodes(steel)[nodes]
        self._steel = response.frame.parts[number].fibres.groups[0].fibre_of_cell
        members = layout.element_member[self._part.group.elements]
        self._index, self._shares = _rings(members, np.append(0.0, GAUSS_POINTS) if detailed else np.zeros(1))
        self._along = _from_gauss_points(self._part, members, self._index, self._shares)
        self._elements = self._part.group.elements[self._index]
        self._cutter = Cutter(response.frame, self._elements, self._shares)
        at_rest = placed_on(self._cutter, unloaded(response.frame), self._points)
        lower, prism = np.flatnonzero(self._shares < 1), _tetrahedra(self._points, triangles)
        cells = (prism + len(nodes) * lower[:, None, None]).reshape(-1, 4)
        self.grid = Grid(TETRAHEDRON, at_rest, cells, {"member": np.repeat(members[self._index[lower]], len(prism))})

    def fields(self, row: int) -> tuple[Fields, Fields]:
        snapshot, part = self._response.snapshots[row], self._part
        fibres = snapshot.fibres[self._number]
        at_gauss_points = {
            "temperature_C": part.field.at(snapshot.time)[:, self._nodes],
            "absorbed_flux_kW_m2": absorbed_on_nodes(part, snapshot.time)[:, self._nodes],
            "stress_MPa": (self._from_fibres @ fibres.stress[:, self._steel].T).T / 1e6,
            "plastic_strain": (self._from_fibres @ fibres.plastic_strain[:, self._steel].T).T,
        }
        fields = {
            name: (self._along @ values[: len(fibres.stress)]).ravel() for name, values in at_gauss_points.items()
        }
        moved = placed_on(self._cutter, snapshot.state, self._points)
        return fields | {"displacement_m": moved - self.grid.points}, {}


def _rings(members: Ints, within: Floats) -> tuple[Ints, Floats]:
    """The element (counted in the group) and the share of its length, for each ring. A member's last has share 1."""
    index, shares = np.repeat(np.arange(len(members)), len(within)), np.tile(within, len(members))
    last = np.flatnonzero(np.diff(members, append=-1))
    after = (last + 1) * len(within)
    return np.insert(index, after, last), np.insert(shares, after, 1.0)


def _from_gauss_points(part: Heated, members: Ints, index: Ints, shares: Floats) -> sparse.csr_array:
    """(rings, Gauss points): linear between a member's Gauss points, and constant beyond them."""
    first, second = part.group.distances[: 2 * len(members)].reshape(-1, 2)[index].T
    distance = first + (second - first) * (shares - GAUSS_POINTS[0]) / np.diff(GAUSS_POINTS)
    owner = np.repeat(members, 2)
    near = 2 * index + (shares > 0.5)
    other = np.maximum(near - (shares == 0), 0)
    other = np.where(owner[other] == owner[near], other, near)
    gap = part.group.distances[near] - part.group.distances[other]
    weight = (part.group.distances[near] - distance) / np.where(gap > 0, gap, np.inf)
    rows = np.tile(np.arange(len(index)), 2)
    return sparse.csr_array((np.append(1 - weight, weight), (rows, np.append(near, other))), (len(index), len(owner)))


def _around_nodes(mesh: Mesh) -> sparse.csr_array:
    """(nodes, cells): the mean, by area, of the cells at each node."""
    weights = mesh.areas[:, None] / 3 / mesh.node_areas[mesh.cells]
    return sparse.csr_array((weights.ravel(), (mesh.cells.ravel(), np.repeat(np.arange(len(mesh.cells)), 3))))


def _tetrahedra(points: Floats, triangles: Ints) -> Ints:
    """Those that fill the prisms between a ring and the next; each face is cut from its lowest corner, to match.

    Wedges would be fewer, but one whose volume is positive in VTK 9.7 is negative in VTK 9.2.
    """
    a, b, c = np.sort(triangles, axis=1).T
    above = len(points)
    cells = np.array([[a, b, c, c + above], [a, b, c + above, b + above], [a, a + above, b + above, c + above]])
    clockwise = cross_2d(points[b] - points[a], points[c] - points[a]) < 0
    return np.asarray(np.where(clockwise, cells[:, [1, 0, 2, 3]], cells).transpose(2, 0, 1).reshape(-1, 4))


def _outline_of(mesh: Mesh, spacing: float, is_whole: bool = True) -> tuple[Floats, Ints, Ints]:
    """Points (its corners, and others about `spacing` m apart), the mesh's node at each, and triangles among them.

    The cells of a mesh that is not whole only stand for fibres, and the outline is a sketch around them.
    """
    region = _region_of(mesh) if is_whole else _around_fibres(mesh)
    corners = shapely.simplify(region, _CHORD_ERROR * 2 * region.area / region.length)
    is_corner = set(map(tuple, shapely.get_coordinates(corners).tolist()))
    pieces = []
    for piece in shapely.get_parts(region):
        shell, *holes = (_thinned(np.array(ring.coords), is_corner, spacing) for ring in shapely.get_rings(piece))
        pieces.append(shapely.Polygon(shell, holes))
    triangles = shapely.constrained_delaunay_triangles(pieces if shapely.is_valid(pieces).all() else region)
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
    areas = np.abs(cross_2d(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    points, cells = np.unique(corners[areas > 1e-7 * region.area].reshape(-1, 2), axis=0, return_inverse=True)
    nodes = shapely.STRtree(shapely.points(mesh.points)).nearest(shapely.points(points))
    return points, nodes, cells.reshape(-1, 3)


def _region_of(mesh: Mesh) -> shapely.Geometry:
    """Of the faces that the boundary encloses, those that are not cavities."""
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(mesh.points[mesh.edges])))
    y, z = mesh.centres.T
    return shapely.multipolygons([face for face in faces if shapely.contains_xy(face, y, z).any()])


def _around_fibres(mesh: Mesh) -> shapely.Geometry:
    size = np.sqrt(mesh.areas)
    squares = shapely.union_all(shapely.buffer(shapely.points(mesh.centres), size / 2, cap_style="square"))
    closed = squares.buffer(size.max(), join_style="mitre").buffer(-size.max(), join_style="mitre")
    return shapely.simplify(closed, 0.6 * closed.area / closed.length)


def _thinned(ring: Floats, is_corner: set[tuple[float, ...]], spacing: float) -> Floats:
    keep = np.array([tuple(point) in is_corner for point in ring.tolist()])
    keep[[0, -1]] = True
    along = np.append(0, np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum())
    for start, end in pairwise(along[keep]):
        wanted = np.linspace(start, end, round((end - start) / spacing) + 1)
        keep[np.abs(along - wanted[:, None]).argmin(axis=1)] = True
    return np.asarray(ring[keep])
