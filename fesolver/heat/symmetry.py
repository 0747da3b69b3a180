"""Where a section's mesh and all that heats it are mirror images about y or z, only a half or a quarter is solved."""

from typing import NamedTuple

import numpy as np

from fesolver.heat.surroundings import Exposure
from fesolver.numerics.arrays import Floats, Ints
from fesolver.sections.mesh import MIRRORS, Mesh

_SAME_PLACE = 2.0**-34  # m
_SAME_NUMBER = 1e-7


class Folding(NamedTuple):
    """Nodes that are mirror images share one that is solved, and so do edges."""

    node_of: Ints  # (nodes,)
    edge_of: Ints  # (edges,)
    edges: Ints  # for each solved edge, one of those that it stands for


def unfolded(mesh: Mesh) -> Folding:
    return Folding(np.arange(len(mesh.points)), np.arange(len(mesh.edges)), np.arange(len(mesh.edges)))


def find_folding(mesh: Mesh, exposure: Exposure) -> Folding:
    node_of, edge_of, _ = unfolded(mesh)
    if exposure.flames:
        return unfolded(mesh)
    for mirror in MIRRORS:
        nodes = _images(mesh.points, mirror)
        if nodes is None or not _has_mirrored_cells(mesh, nodes):
            continue
        edges = _places_among(np.sort(mesh.edges, axis=1), np.sort(nodes[mesh.edges], axis=1))
        if edges is not None and _is_heated_alike(exposure, edges):
            node_of, edge_of = np.minimum(node_of, node_of[nodes]), np.minimum(edge_of, edge_of[edges])
    edges, edge_of = np.unique(edge_of, return_inverse=True)
    return Folding(np.unique(node_of, return_inverse=True)[1], edge_of, edges)


def _images(points: Floats, mirror: Floats) -> Ints | None:
    places = np.round(points / _SAME_PLACE)
    return _places_among(places, places * mirror)


def _places_among(rows: Floats | Ints, images: Floats | Ints) -> Ints | None:
    """For each image, the number of the row that equals it. None unless they are the same rows, each only once."""
    order, image_order = np.lexsort(rows.T), np.lexsort(images.T)
    ordered = rows[order]
    if (ordered != images[image_order]).any() or (ordered[1:] == ordered[:-1]).all(axis=1).any():
        return None
    return order[np.argsort(image_order)]


def _has_mirrored_cells(mesh: Mesh, nodes: Ints) -> bool:
    cells = _places_among(np.sort(mesh.cells, axis=1), np.sort(nodes[mesh.cells], axis=1))
    return cells is not None and bool((mesh.layer[cells] == mesh.layer).all())


def _is_heated_alike(exposure: Exposure, images: Ints) -> bool:
    """Whether each edge has the same conditions as its image, and exchanges the same with the others' images."""
    faces = exposure.surroundings[0].faces
    of_edges = [faces.emissivity, faces.emissivity_drop, faces.enclosed, *exposure.sources.weights]
    of_edges += [around.convection for around in exposure.surroundings]
    table = np.column_stack(of_edges)
    if np.abs(table[images] - table).max() > _SAME_NUMBER:
        return False
    # Any difference between the two matrices shows in their products with numbers that follow no pattern.
    sent = np.random.default_rng(0).random(len(images))
    for around in exposure.surroundings:
        if np.abs((around.exchange @ sent)[images] - around.exchange @ sent[images]).max() > _SAME_NUMBER:
            return False
    return True
