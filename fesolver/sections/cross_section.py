"""A meshed section with its materials, and its section factors in 1/m (EN 1993-1-2 Tables 4.2 and 4.3)."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from fesolver.materials.thermal import Material
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.sections.build_up import BuildUp, Protection, layers
from fesolver.sections.mesh import STEEL_LAYER, Mesh
from fesolver.sections.meshing import mesh_layers


@dataclass(frozen=True, eq=False)
class CrossSection:
    """Its layers are the steel and what is built on to it. Those of a material with a law carry load beside it."""

    mesh: Mesh
    layers: list[str]  # their names
    materials: list[Material]  # by layer
    groups: dict[str, Bools] = field(default_factory=dict)  # the edges that a user's mesh names

    @property
    def has_steel(self) -> bool:
        """False for a user's mesh that has no group of steel."""
        return self.layers[STEEL_LAYER] == "steel"

    @property
    def steel_material(self) -> Material:
        return self.materials[STEEL_LAYER]

    @cached_property
    def bearing_layers(self) -> list[int]:
        """Those that carry load, the steel first."""
        return [layer for layer, material in enumerate(self.materials) if layer == STEEL_LAYER or material.law]

    @cached_property
    def fibre_cells(self) -> Ints:
        """(fibres,): the number of the cell that each fibre of a beam stands for."""
        return self.mesh.cells_in(*self.bearing_layers)

    @cached_property
    def fibre_corners(self) -> Ints:
        """(fibres, 3): the nodes of those cells."""
        return self.mesh.cells[self.fibre_cells]

    @cached_property
    def steel_cells(self) -> Ints:
        """The steel's cells, by the whole mesh's nodes."""
        return np.asarray(self.mesh.cells[self.mesh.layer == STEEL_LAYER])

    @cached_property
    def steel_nodes(self) -> Ints:
        return np.unique(self.steel_cells)

    @cached_property
    def steel(self) -> Mesh:
        """The steel alone. Its nodes are `steel_nodes`, and its cells `steel_cells`, in their order."""
        return self.mesh.of_layers(STEEL_LAYER)

    @cached_property
    def slab_edges(self) -> Bools:
        return np.asarray(np.array([name == "slab" for name in self.layers])[self.mesh.edge_layers])

    @cached_property
    def bounds(self) -> Floats:
        """(2, 2): the least y and z of the member without its slab, then the greatest."""
        corners = self.mesh.points[self.mesh.edges[~self.slab_edges]].reshape(-1, 2)
        corners = np.vstack([corners, self.steel.points])
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    @property
    def mass(self) -> float:
        """kg/m of the steel and what it carries with it, which a slab is not."""
        densities = np.array([material.density for material in self.materials])
        densities[np.array(self.layers) == "slab"] = 0
        return float(self.mesh.areas @ densities[self.mesh.layer])


def mesh_build_up(build_up: BuildUp, size: float) -> CrossSection:
    """With cells of about `size` m in the steel."""
    regions = layers(build_up, size)
    mesh = mesh_layers(regions)
    return CrossSection(mesh, [layer.name for layer in regions], [layer.material for layer in regions])


@dataclass(frozen=True)
class SectionFactors:
    exposed: float  # A_m/V of bare steel; A_p/V under protection
    box: float  # the same for the least convex outline around it


def section_factors(section: CrossSection, on_fire: Bools, protection: Protection | None) -> SectionFactors:
    """A face of the steel counts if it is on fire; or if it is covered, and the nearest outer face is on fire."""
    steel = section.steel
    heated = _heated_edges(section, on_fire)
    is_boxed = protection is not None and protection.kind == "box"
    outline = shapely.convex_hull(shapely.linestrings(steel.points))
    if is_boxed:
        outline = shapely.envelope(outline)
    box = outline.length
    if not heated[steel.cavity < 0].all():
        corners = shapely.get_coordinates(shapely.segmentize(outline.exterior, outline.length / 300))
        lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
        box = lengths @ heated[_nearest(steel.points[steel.edges], (corners[1:] + corners[:-1]) / 2)]
    exposed = box if is_boxed else steel.edge_lengths @ heated
    return SectionFactors(float(exposed / steel.areas.sum()), float(box / steel.areas.sum()))


def _heated_edges(section: CrossSection, on_fire: Bools) -> Bools:
    """Of the steel. Those in a cavity or against concrete are not."""
    mesh, steel = section.mesh, section.steel
    outer = np.flatnonzero(((mesh.cavity < 0) | on_fire) & ~section.slab_edges)
    heated = steel.cavity < 0
    if not on_fire[outer].all():
        heated &= on_fire[outer[_nearest(mesh.points[mesh.edges[outer]], steel.edge_middles)]]
    just_outside = shapely.points(steel.edge_middles + 1e-7 * steel.edge_normals)
    is_concrete = np.array([material.is_concrete for material in section.materials])[mesh.layer]
    is_concrete[mesh.cells_in(STEEL_LAYER)] = False
    concrete = shapely.STRtree(shapely.polygons(mesh.points[mesh.cells[is_concrete]]))
    heated[concrete.query(just_outside, "intersects")[0]] = False
    return np.asarray(heated)


def _nearest(lines: Floats, points: Floats) -> Ints:
    return np.asarray(shapely.STRtree(shapely.linestrings(lines)).nearest(shapely.points(points)))
