"""The side of a section on which each edge lies: the one through which it looks out."""

import numpy as np

from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.radiation.view_factors import find_openings
from fesolver.sections.cross_section import CrossSection
from fesolver.sections.mesh import convex_hull

SIDES = ("right", "left", "top", "bottom")  # towards +y, -y, +z and -z
SLAB_TOP = "slab_top"
SLAB_ENDS = "slab_ends"
CAVITY = "cavity"

_DIRECTIONS = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])


def named_sides(section: CrossSection) -> dict[str, Bools]:
    """Each edge is in just one. A slab's underside goes with the side of the member next to it."""
    mesh = section.mesh
    outer = np.flatnonzero((mesh.cavity < 0) & ~section.slab_edges)
    side = np.full(len(mesh.edges), -1)
    looking = np.zeros((len(mesh.edges), 2))
    looking[outer] = _way_out(section, outer)
    side[outer] = (looking[outer] @ _DIRECTIONS.T).round(6).argmax(axis=1)
    slab = section.slab_edges & (mesh.cavity < 0)
    underside = slab & (mesh.edge_normals[:, 1] < -0.5)
    side[underside] = mesh.edge_middles[underside, 0] < 0
    named = {name: side == number for number, name in enumerate(SIDES)} | {CAVITY: mesh.cavity >= 0}
    if slab.any():
        named[SLAB_TOP] = slab & (mesh.edge_normals[:, 1] > 0.5)
        named[SLAB_ENDS] = slab & (np.abs(mesh.edge_normals[:, 0]) > 0.5)
    return named


def _way_out(section: CrossSection, edges: Ints) -> Floats:
    """The normal of the convex hull where the middle of each edge's widest opening passes through it."""
    mesh = section.mesh
    points, normals = mesh.edge_middles[edges], mesh.edge_normals[edges]
    openings = find_openings(mesh, points, normals, section.slab_edges)
    widest_last = np.argsort(np.diff(openings.sines, axis=1)[:, 0])
    angles = np.zeros(len(edges))
    angles[openings.point[widest_last]] = np.arcsin(np.clip(openings.sines[widest_last], -1, 1)).mean(axis=1)
    rays = np.cos(angles)[:, None] * normals + np.sin(angles)[:, None] * normals[:, ::-1] * np.array([-1, 1])
    corners = convex_hull(np.vstack([mesh.points[mesh.edges[edges]].reshape(-1, 2), section.steel.points]))
    sides = np.roll(corners, -1, axis=0) - corners
    outwards = sides[:, ::-1] * np.array([-1, 1]) / np.linalg.norm(sides, axis=1, keepdims=True)
    closing = rays @ outwards.T
    gap = (corners * outwards).sum(axis=1) - points @ outwards.T
    distance = np.where(closing > 1e-9, gap / np.maximum(closing, 1e-9), np.inf)
    return np.asarray(outwards[distance.argmin(axis=1)])
