"""The air in a section's closed cavities, which conducts across a narrow gap and circulates in a wide one.

Between parallel walls d apart it passes about the greater of λ/d and 2 W/m²K. It holds no heat.
"""

from typing import NamedTuple

import numpy as np
import shapely

from fesolver.heat.faces import UNEXPOSED_CONVECTION
from fesolver.numerics.arrays import Bools, Floats, Ints, sum_by
from fesolver.sections.mesh import Mesh, cross_2d

# m: conduction across this gap passes about as much as convection at both of its walls does.
WIDE_GAP = 0.025
_NARROWEST_GAP = 1e-5  # m: any less is as good as contact, and would tie neighbouring nodes of a wall together


class Gaps(NamedTuple):
    """Links through the air, from a node of one wall to a node of the wall that it faces."""

    nodes: Ints  # (links, 2)
    weight: Floats  # (links,) conductance per unit conductivity


class Circulation(NamedTuple):
    """Convection between each node of a cavity's wall and that cavity's air, which is well mixed."""

    node: Ints  # (walls,) one for each end of an edge
    cavity: Ints
    conductance: Floats  # W/mK
    share: Floats  # of the conductance of its cavity's whole wall


def cavity_air(mesh: Mesh, walls: Bools) -> tuple[Gaps, Circulation]:
    """For the edges that are `walls`. Each half of an edge goes with its node, and looks along its normal."""
    if not walls.any():
        none = np.zeros(0, dtype=int)
        return Gaps(none.reshape(0, 2), np.zeros(0)), Circulation(none, none, np.zeros(0), np.zeros(0))
    edges = np.repeat(np.flatnonzero(walls), 2)
    nodes = mesh.edges[walls].ravel()
    lengths = mesh.edge_lengths[edges] / 2
    distance, faced, along = _across(mesh, walls, (mesh.points[nodes] + mesh.edge_middles[edges]) / 2, edges)
    # As a gap widens, convection takes over just as much as this takes from the conduction.
    openness = distance / WIDE_GAP
    # Halved, since both walls of a gap look across it.
    weight = lengths * (1 - openness**2) / np.maximum(distance, _NARROWEST_GAP) / 2
    pairs = np.column_stack([np.repeat(nodes, 2), mesh.edges[faced].ravel()])
    weights = (weight[:, None] * np.column_stack([1 - along, along])).ravel()
    is_link = (weights > 0) & (pairs[:, 0] != pairs[:, 1])
    links, link_of_pair = np.unique(np.sort(pairs[is_link], axis=1), axis=0, return_inverse=True)
    gaps = Gaps(links, sum_by(link_of_pair, weights[is_link]))

    cavity = np.unique(mesh.cavity[edges], return_inverse=True)[1]
    conductance = UNEXPOSED_CONVECTION * lengths * openness
    return gaps, Circulation(nodes, cavity, conductance, conductance / sum_by(cavity, conductance)[cavity])


def _across(mesh: Mesh, walls: Bools, points: Floats, edges: Ints) -> tuple[Floats, Ints, Floats]:
    """From points on these edges: the distance to the wall ahead, its edge, and the share of the way along that edge.

    The distance is WIDE_GAP where there is no nearer wall.
    """
    distance, faced, along = np.full(len(points), WIDE_GAP), edges.copy(), np.zeros(len(points))
    normals = mesh.edge_normals[edges]
    lining = np.flatnonzero(mesh.cavity >= 0)
    rays = shapely.linestrings(np.stack([points, points + WIDE_GAP * normals], axis=1))
    ray, met = shapely.STRtree(shapely.linestrings(mesh.points[mesh.edges[lining]])).query(rays, "intersects")
    is_facing = (normals[ray] * mesh.edge_normals[lining[met]]).sum(axis=1) < -1e-9
    ray, met = ray[is_facing], lining[met[is_facing]]
    to_start = mesh.points[mesh.edges[met, 0]] - points[ray]
    crossing = cross_2d(normals[ray], mesh.edge_vectors[met])
    reach = cross_2d(to_start, mesh.edge_vectors[met]) / crossing
    order = np.argsort(reach)
    nearest = order[np.unique(ray[order], return_index=True)[1]]
    # An adiabatic part of a cavity's lining takes no heat from the air.
    nearest = nearest[walls[met[nearest]]]
    distance[ray[nearest]] = np.clip(reach[nearest], 1e-12, WIDE_GAP)
    faced[ray[nearest]] = met[nearest]
    along[ray[nearest]] = np.clip(cross_2d(to_start, normals[ray]) / crossing, 0, 1)[nearest]
    return distance, faced, along
