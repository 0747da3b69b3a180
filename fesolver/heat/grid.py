"""A section's mesh as the heat solver sees it: capacities at nodes, and conducting links between them.

On linear triangles with lumped capacity this is the finite element method, written link by link. A node has one
"lump" for each material that meets there. The first lumps are the nodes themselves, in their order. The air in a
narrow gap is one more material, whose lumps have no area.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse

from fesolver.heat.cavity_air import Circulation, cavity_air
from fesolver.heat.surroundings import Surroundings
from fesolver.heat.symmetry import Folding
from fesolver.materials.constants import AMBIENT_C
from fesolver.materials.thermal import FIRST_TABLE_C, Material, still_air
from fesolver.numerics import ldl
from fesolver.numerics.arrays import Floats, Ints, kernel_indices, sum_by
from fesolver.sections.cross_section import CrossSection
from fesolver.sections.refinement import side_weights

ROWS_PER_TILE = 8


class Body(NamedTuple):
    """What stores and conducts heat."""

    lump_node: Ints  # (lumps,)
    lump_area: Floats  # m²
    lump_table: Ints  # the first row of its material's table
    link_nodes: Ints  # (links, 2)
    link_lumps: Ints  # (links, 2)
    link_weight: Floats  # (links,) conductance per unit of the sum of the conductivities at its ends
    link_slot: Ints  # (links,) in the matrix
    node_slot: Ints  # (nodes,)
    table: Floats  # (rows, 4): enthalpy and its slope, conductivity and its slope, material after material


class Exchange(NamedTuple):
    """What each edge receives of what the others send, in tiles: eight receivers, and every edge that they see."""

    first_tile: Ints  # (surroundings + 1,)
    receivers: Ints  # (tiles, 8), padded with the number of edges
    first_entry: Ints  # (tiles + 1,) into the next two arrays
    sender: Ints  # (entries,)
    shares: Floats  # (entries, 8)


class Surface(NamedTuple):
    """The edges through which heat enters."""

    ends: Ints  # (2 edges,) the nodes of each in turn
    half_length: Floats  # (edges,) m
    emissivity: Floats
    open_emissivity: Floats  # (edges,) times the share of its view that is not of other edges
    emissivity_drop: Floats  # (edges,) by galvanising
    convection: Floats  # (surroundings, edges) W/m²K
    exchange: Exchange
    air: Circulation


class Grid(NamedTuple):
    """All that the kernels need of a section."""

    body: Body
    surface: Surface
    pattern: ldl.Pattern


def build_grid(section: CrossSection, surroundings: list[Surroundings], folding: Folding) -> Grid:
    """Nodes that the `folding` joins are one, with the sum of their areas and of their links; and so are edges."""
    mesh, faces = section.mesh, surroundings[0].faces
    layers = len(section.materials) + 1
    gaps, air = cavity_air(mesh, faces.enclosed & faces.has_air)
    corners = folding.node_of[mesh.cells] * layers + mesh.layer[:, None]
    gap_ends = folding.node_of[gaps.nodes] * layers + layers - 1
    keys, lumps = _lumps(np.concatenate([corners.ravel(), gap_ends.ravel()]), layers)
    corner_lumps = lumps[: corners.size].reshape(-1, 3)
    pairs = np.vstack([corner_lumps[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), lumps[corners.size :].reshape(-1, 2)])
    link_lumps, link_weight = _links(pairs, np.append(side_weights(mesh), gaps.weight))

    lump_node = keys // layers
    link_nodes = lump_node[link_lumps]
    pattern, link_slots, node_slots = ldl.analyse(lump_node.max() + 1, *link_nodes.T)
    tables = [_table(material) for material in [*section.materials, still_air()]]
    body = Body(
        lump_node=kernel_indices(lump_node),
        lump_area=sum_by(corner_lumps, np.repeat(mesh.areas / 3, 3), len(lump_node)),
        lump_table=kernel_indices(keys % layers * len(tables[0])),
        link_nodes=kernel_indices(link_nodes),
        link_lumps=kernel_indices(link_lumps),
        link_weight=link_weight / 2,
        link_slot=kernel_indices(link_slots),
        node_slot=kernel_indices(node_slots),
        table=np.vstack(tables),
    )
    edges = folding.edges
    surface = Surface(
        ends=kernel_indices(folding.node_of[mesh.edges[edges]].ravel()),
        half_length=sum_by(folding.edge_of, mesh.edge_lengths / 2),
        emissivity=faces.emissivity[edges],
        open_emissivity=(faces.emissivity * surroundings[0].open_share)[edges],
        emissivity_drop=faces.emissivity_drop[edges],
        convection=np.array([around.convection[edges] for around in surroundings]),
        exchange=_in_tiles([around.exchange for around in surroundings], folding),
        air=air._replace(node=kernel_indices(folding.node_of[air.node]), cavity=kernel_indices(air.cavity)),
    )
    return Grid(body, surface, pattern)


def in_precision(part: Any, precision: DTypeLike) -> Any:
    """A grid, or a part of one, with all its real numbers in this precision."""
    if isinstance(part, tuple):
        return type(part)(*(in_precision(item, precision) for item in part))
    return np.ascontiguousarray(part, precision) if part.dtype.kind == "f" else part


def _lumps(keys: Ints, layers: int) -> tuple[Ints, Ints]:
    """For keys that are node × layers + layer: each lump's key, and each key's lump."""
    distinct, inverse = np.unique(keys, return_inverse=True)
    order = np.argsort(np.diff(distinct // layers, prepend=-1) == 0, kind="stable")
    return distinct[order], np.argsort(order)[inverse]


def _links(pairs: Ints, weights: Floats) -> tuple[Ints, Floats]:
    """The distinct pairs of different lumps, with the sums of their weights."""
    first, second = np.minimum(*pairs.T), np.maximum(*pairs.T)
    size, differ = second.max() + 1, first != second
    keys, link_of_pair = np.unique((first * size + second)[differ], return_inverse=True)
    first, second = np.divmod(keys, size)
    # Each lump's first link, then each one's second: links in a row that share no node need not wait for each other.
    order = np.argsort(np.arange(len(keys)) - np.searchsorted(first, first), kind="stable")
    return np.column_stack([first, second])[order], sum_by(link_of_pair, weights[differ])[order]


def _table(material: Material) -> Floats:
    """The enthalpy is counted from 20 °C, so that single precision resolves a slight warming."""
    enthalpy = material.enthalpy - material.enthalpy[int(AMBIENT_C - FIRST_TABLE_C)]
    conductivity = material.conductivity
    return np.column_stack([enthalpy[:-1], np.diff(enthalpy), conductivity[:-1], np.diff(conductivity)])


def _in_tiles(exchanges: list[Any], folding: Folding) -> Exchange:
    """From a sparse matrix (edges, edges) for each of the surroundings."""
    edges = len(folding.edges)
    first_tile, first_entry = [0], [0]
    receivers, senders, shares = [], [np.zeros(0)], [np.zeros((0, ROWS_PER_TILE))]
    for exchange in exchanges:
        matrix = sparse.csr_array(exchange)
        if edges < matrix.shape[0]:
            matrix = matrix[folding.edges] @ sparse.eye_array(edges, format="csr")[folding.edge_of]
            matrix.sort_indices()
        seeing = np.flatnonzero(np.diff(matrix.indptr))
        # After any number of reflections, the edges of a recess all see the same edges.
        first_seen = matrix.indices[matrix.indptr[seeing]]
        for recess in np.unique(first_seen):
            rows = seeing[first_seen == recess]
            block = matrix[rows].toarray()
            seen = np.flatnonzero(block.any(axis=0))
            padding = -len(rows) % ROWS_PER_TILE
            tiles = np.vstack([block[:, seen], np.zeros((padding, len(seen)))]).reshape(-1, ROWS_PER_TILE, len(seen))
            receivers += [*rows, *[edges] * padding]
            first_entry += [first_entry[-1] + len(seen) * (tile + 1) for tile in range(len(tiles))]
            senders.append(np.tile(seen, len(tiles)))
            shares.append(tiles.transpose(0, 2, 1).reshape(-1, ROWS_PER_TILE))
        first_tile.append(len(first_entry) - 1)
    return Exchange(
        first_tile=kernel_indices(np.array(first_tile)),
        receivers=kernel_indices(np.reshape(receivers, (-1, ROWS_PER_TILE))),
        first_entry=kernel_indices(np.array(first_entry)),
        sender=kernel_indices(np.concatenate(senders)),
        shares=np.vstack(shares),
    )
