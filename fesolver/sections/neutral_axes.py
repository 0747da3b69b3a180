"""Where a shape is compressed under N, My and Mz: while it is elastic, and when it is fully plastic.

Forces are (cases, 3) in N and N m about the centroid. N is positive in tension, My stretches the side of +z, and Mz
the side of -y.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from fesolver.numerics.arrays import Floats
from fesolver.numerics.compiled import kernel
from fesolver.numerics.vectors import cross, dot, scaled, times, vector_at
from fesolver.sections.mesh import Mesh
from fesolver.sections.shapes.shape import Shape

_CELLS_ACROSS = 60
_ELASTIC_CORE = 0.03  # of the greatest strain. It lets the plastic neutral axis lie between two cells
_MOST_ITERATIONS = 200
_TOLERANCE = 2e-5


def strain_matrix(points: Floats) -> Floats:
    """(..., 3): the strain at points (..., 2) for a unit of the axial strain and of each curvature."""
    return np.stack([np.ones(points.shape[:-1]), points[..., 1], -points[..., 0]], axis=-1)


def unit_stresses(mesh: Mesh, points: Floats) -> Floats:
    """(..., 3): the elastic stress at points (..., 2) for a unit of N, My and Mz. The axes need not be principal."""
    return strain_matrix(points) @ np.linalg.inv(moments_of_area(mesh))


def moments_of_area(mesh: Mesh) -> Floats:
    """(3, 3): N, My and Mz for a unit of the axial strain and of each curvature, were E one."""
    (yy, yz), (_, zz) = mesh.second_moments
    return np.array([[mesh.areas.sum(), 0, 0], [0, zz, -yz], [0, -yz, yy]])


@dataclass(frozen=True, eq=False)
class StressedShape:
    mesh: Mesh  # about the centroid
    plate_ends: Floats  # (plates, 2, 2), likewise

    @cached_property
    def _at_nodes(self) -> Floats:
        return unit_stresses(self.mesh, self.mesh.points)

    @cached_property
    def _at_plates(self) -> Floats:
        return unit_stresses(self.mesh, self.plate_ends)

    def elastic_stresses(self, forces: Floats) -> Floats:
        """Pa (cases, nodes), all over the section."""
        return np.asarray(forces @ self._at_nodes.T)

    def elastic_at_plates(self, forces: Floats) -> Floats:
        """Pa (cases, plates, 2), at the ends of each plate."""
        return np.asarray(np.einsum("ci,pei->cpe", forces, self._at_plates))

    def plastic_at_plates(self, forces: Floats) -> Floats:
        """(cases, plates, 2): the strains, to any scale, when the forces have grown together to yield it all.

        The secant stiffness of each cell is corrected until the strains settle.
        """
        planes = np.array(forces, dtype=float, order="C")
        y, z = self.mesh.centres.T.copy()
        _yield_fully(y, z, self.mesh.areas, planes)
        return np.asarray(np.einsum("ci,pei->cpe", planes, strain_matrix(self.plate_ends)))


@kernel
def _yield_fully(y: Floats, z: Floats, areas: Floats, planes: Floats) -> None:
    """Replace each row of `planes`, which holds N, My and Mz, by the axial strain and the curvatures."""
    for case in range(len(planes)):
        forces, strains, plane = vector_at(planes[case], 0), np.ones(len(areas)), (0.0, 0.0, 0.0)
        for _ in range(_MOST_ITERATIONS):
            area = of_y = of_z = of_yy = of_yz = of_zz = 0.0
            for cell in range(len(areas)):
                secant = areas[cell] / max(abs(strains[cell]), _ELASTIC_CORE)
                area, of_y, of_z = area + secant, of_y + secant * y[cell], of_z + secant * z[cell]
                of_yy += secant * y[cell] * y[cell]
                of_yz += secant * y[cell] * z[cell]
                of_zz += secant * z[cell] * z[cell]
            first, second, third = (area, of_z, -of_y), (of_z, of_zz, -of_yz), (-of_y, -of_yz, of_yy)
            cofactors = cross(second, third), cross(third, first), cross(first, second)
            plane = scaled(1 / dot(first, cofactors[0]), times(cofactors, forces))
            greatest, unsettled = 0.0, 0
            for cell in range(len(areas)):
                greatest = max(greatest, abs(plane[0] + plane[1] * z[cell] - plane[2] * y[cell]))
            for cell in range(len(areas)):
                strain = (plane[0] + plane[1] * z[cell] - plane[2] * y[cell]) / greatest
                unsettled += abs(strain - strains[cell]) >= _TOLERANCE
                strains[cell] = strain
            if not unsettled:
                break
        planes[case, 0], planes[case, 1], planes[case, 2] = plane


@lru_cache(maxsize=64)
def stressed_shape(shape: Shape) -> StressedShape:
    """With cells of its own, so that a section's class does not depend on the mesh of its heat analysis."""
    size = np.ptp(np.reshape(shape.region(np.inf).bounds, (2, 2)), axis=0).max() / _CELLS_ACROSS
    region = shapely.segmentize(shape.region(size), size)
    centroid = shapely.get_coordinates(region.centroid)[0]
    triangles = shapely.get_coordinates(shapely.constrained_delaunay_triangles(region)).reshape(-1, 4, 2)
    corners = triangles[:, :3].reshape(-1, 2) - centroid
    mesh = Mesh.tidy(corners, np.arange(len(corners)).reshape(-1, 3), np.zeros(len(triangles), dtype=int))
    ends = np.array([plate.ends for plate in shape.plates() or []], dtype=float).reshape(-1, 2, 2)
    return StressedShape(mesh, ends - centroid)
