"""Meshing the layers of a section with gmsh, so that they share their nodes where they touch."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from fesolver.errors import InputError, SolverError
from fesolver.numerics.arrays import Floats
from fesolver.sections.build_up import Layer
from fesolver.sections.gmsh_model import node_table, own_model
from fesolver.sections.mesh import MIRRORS, Mesh
from fesolver.sections.outlines import Region
from fesolver.sections.refinement import made_monotone

MOST_NODES = 200_000

_GRID = 2.0**-30  # m: points nearer than this are one
_AREA_TOLERANCE = 1e-4  # far more than snapping to that grid can move
_ASYMMETRY = 1e-8  # of a layer's area: what rounding may leave
_COARSER_ON_TOP = 3.0  # of a slab, where the gradients are slight


def mesh_layers(layers: list[Layer]) -> Mesh:
    """A built-up section that is symmetric gets a symmetric mesh, of which a gas fire needs only a part solved."""
    mirrored = _coordinates_of_symmetry(layers) if len(layers) > 1 else []
    faces = _faces(layers, mirrored)
    refuse_too_many(2 ** len(mirrored) * sum(likely_nodes(face.area, layers[number].size) for number, face in faces))
    sizes: dict[tuple[float, float], float] = {}
    for number, face in faces:
        layer = layers[number]
        for y, z in shapely.get_coordinates(face).tolist():
            size = layer.size
            if layer.name == "slab" and z > face.centroid.y:
                size *= _COARSER_ON_TOP
            sizes[y, z] = min(size, sizes.get((y, z), size))
    with own_model() as gmsh:
        drawing = _Drawing(gmsh.model.geo, sizes)
        try:
            surfaces = [drawing.surface(face) for _, face in faces]
            gmsh.model.geo.synchronize()
            gmsh.model.mesh.generate(2)
        except Exception as error:  # gmsh raises nothing narrower
            raise SolverError(f"gmsh could not mesh the section: {error}") from error
        points, rows_of = node_table(gmsh)
        cells, layer_of_cell = [], []
        for (number, _), surface in zip(faces, surfaces, strict=True):
            triangles = rows_of(gmsh.model.mesh.getElementsByType(2, surface)[1]).reshape(-1, 3)
            cells.append(triangles)
            layer_of_cell.append(np.full(len(triangles), number))
    mesh = made_monotone(Mesh.tidy(points[:, :2], np.vstack(cells), np.concatenate(layer_of_cell)))
    for coordinate in mirrored:
        mesh = _with_mirror_image(mesh, coordinate)
    _check_cover(mesh, layers)
    return mesh


def _coordinates_of_symmetry(layers: list[Layer]) -> list[int]:
    """Of y (0) and z (1), those whose sign can be changed with no change to any layer."""
    regions = [layer.region for layer in layers]
    found = []
    for coordinate, mirror in enumerate(MIRRORS):
        images = shapely.transform(regions, partial(np.multiply, mirror))
        if (shapely.area(shapely.symmetric_difference(regions, images)) <= _ASYMMETRY * shapely.area(regions)).all():
            found.append(coordinate)
    return found


def _with_mirror_image(mesh: Mesh, coordinate: int) -> Mesh:
    count = len(mesh.points)
    on_axis = np.abs(mesh.points[:, coordinate]) < _GRID / 2
    points = mesh.points.copy()
    points[on_axis, coordinate] = 0.0
    images = np.arange(count) + np.where(on_axis, 0, count)
    cells = np.vstack([mesh.cells, images[mesh.cells]])
    return Mesh.tidy(np.vstack([points, points * MIRRORS[coordinate]]), cells, np.tile(mesh.layer, 2))


def _check_cover(mesh: Mesh, layers: list[Layer]) -> None:
    """Each layer must have cells over all of its region that no earlier layer takes."""
    taken = shapely.Polygon()
    for number, layer in enumerate(layers):
        wanted = layer.region.difference(taken).area
        meshed = mesh.areas[mesh.layer == number].sum()
        if meshed == 0 or abs(meshed - wanted) > _AREA_TOLERANCE * wanted:
            raise SolverError(
                f"the section's {layer.name} was meshed over {1e6 * meshed:.6g} mm² of its {1e6 * wanted:.6g} mm². "
                "This is an internal error; please report it"
            )
        taken = taken.union(layer.region)


def likely_nodes(area: float, size: float) -> float:
    """In an area of equilateral triangles with sides of `size`."""
    return 1.16 * area / size**2


def refuse_too_many(nodes: float) -> None:
    if nodes > MOST_NODES:
        raise InputError(f"this mesh has about {nodes:,.0f} nodes; the limit is {MOST_NODES:,}. Use larger cells")


def _faces(layers: list[Layer], mirrored: list[int]) -> list[tuple[int, Region]]:
    """The polygons into which all the outlines cut the plane, each with the first layer that covers it.

    Only those in which the `mirrored` coordinates are positive.
    """
    if len(layers) == 1:
        return [(0, shapely.remove_repeated_points(part)) for part in shapely.get_parts(layers[0].region)]
    lines = [layer.region.boundary for layer in layers]
    reach = 2 * np.abs(shapely.total_bounds(lines)).max()
    axes = shapely.linestrings([[(0, -reach), (0, reach)], [(-reach, 0), (reach, 0)]])
    outlines = shapely.union_all([*lines, *axes[mirrored]], grid_size=_GRID)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(outlines)))
    found = []
    for face in faces:
        inner_point = shapely.point_on_surface(face)
        if (shapely.get_coordinates(inner_point)[0, mirrored] < 0).any():
            continue
        for number, layer in enumerate(layers):
            if layer.region.contains(inner_point):
                found.append((number, face))
                break
    return found


class _Drawing:
    """Adds each point and line to gmsh only once."""

    def __init__(self, geo: Any, sizes: dict[tuple[float, float], float]) -> None:
        self._geo = geo
        self._points = {point: geo.addPoint(*point, 0, size) for point, size in sizes.items()}
        self._lines: dict[tuple[int, int], int] = {}

    def surface(self, face: Region) -> int:
        loops = [self._loop(shapely.get_coordinates(ring)) for ring in shapely.get_rings(face)]
        return int(self._geo.addPlaneSurface(loops))

    def _loop(self, ring: Floats) -> int:
        ends = list(pairwise(self._points[y, z] for y, z in ring.tolist()))
        for start, end in ends:
            if (start, end) not in self._lines:
                self._lines[start, end] = self._geo.addLine(start, end)
                self._lines[end, start] = -self._lines[start, end]
        return int(self._geo.addCurveLoop([self._lines[pair] for pair in ends]))
