"""What each point on a section's boundary sees, in the plane of the section. It is exact for the polygon.

A member is prismatic, so whether it blocks a ray depends only on the ray's projection on that plane.
"""

import math
from typing import NamedTuple

import numpy as np

from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.compiled import kernel, pasted
from fesolver.sections.mesh import Mesh

OPEN = -1
_SECTORS_PER_BATCH = 2_000_000  # room is kept for the most that there could be


class Sightlines(NamedTuple):
    """The half-plane before each point, cut into sectors, in order. Angles are from its normal, anticlockwise."""

    point: Ints  # (sectors,)
    seen: Ints  # (sectors,) the edge that fills the sector, or OPEN
    sines: Floats  # (sectors, 2): the sine of each limit


def look_from(mesh: Mesh, points: Floats, normals: Floats) -> Sightlines:
    vertices, ends = np.unique(mesh.edges, return_inverse=True)
    polygon = mesh.points[vertices], ends.reshape(-1, 2)
    viewers = np.hstack([points, normals])
    size = max(_SECTORS_PER_BATCH // len(vertices), 1)
    batches = []
    for first in range(0, max(len(points), 1), size):
        batch = viewers[first : first + size]
        room = len(batch) * (len(vertices) + 1)
        found = Sightlines(np.empty(room, np.int32), np.empty(room, np.int32), np.empty((room, 2)))
        count = _find_sectors(*polygon, batch, found)
        batches.append((first + found.point[:count], found.seen[:count], found.sines[:count]))
    return Sightlines(*map(np.concatenate, zip(*batches, strict=True)))


@kernel
def _find_sectors(vertices: Floats, edges: Ints, viewers: Floats, found: Sightlines) -> int:
    """Fill `found` for `viewers` (n, 4) of a point and a normal, and count its sectors."""
    size = len(vertices)
    ahead, left, sines = np.empty(size), np.empty(size), np.empty(size)
    limits, cosines, depth = np.empty(size + 2), np.empty(size + 1), np.empty(size + 1)
    facing, rank, seen = np.empty(len(edges), np.int64), np.empty(size, np.int64), np.empty(size + 1, np.int64)
    order, buckets = np.empty(size, np.int64), np.empty(size + 2, np.int64)
    count = 0
    for point in range(len(viewers)):
        y, z, normal_y, normal_z = viewers[point, 0], viewers[point, 1], viewers[point, 2], viewers[point, 3]
        for vertex in range(size):
            dy, dz = vertices[vertex, 0] - y, vertices[vertex, 1] - z
            ahead[vertex], left[vertex] = dy * normal_y + dz * normal_z, dz * normal_y - dy * normal_z
            sines[vertex] = left[vertex] / max(math.sqrt(ahead[vertex] ** 2 + left[vertex] ** 2), 1e-300)
            rank[vertex] = 0
        # The ends of the edges that face the point, from in front of it, are the limits of its sectors.
        faces = 0
        for edge in range(len(edges)):
            start, end = edges[edge, 0], edges[edge, 1]
            if ahead[start] * left[end] - left[start] * ahead[end] < -1e-16 and max(ahead[start], ahead[end]) > 1e-12:
                facing[faces] = edge
                faces += 1
                rank[start], rank[end] = ahead[start] > 0, ahead[end] > 0
        sectors = _sort_marked(sines, rank, buckets, order) + 1
        limits[0], limits[sectors] = -1.0, 1.0
        for place in range(1, sectors):
            rank[order[place - 1]], limits[place] = place, sines[order[place - 1]]
        for sector in range(sectors):
            cosines[sector] = math.sqrt(max(1 - ((limits[sector] + limits[sector + 1]) / 2) ** 2, 0.0))
            seen[sector] = OPEN

        for face in range(faces):
            start, end = edges[facing[face], 0], edges[facing[face], 1]
            x0, y0, x1, y1 = ahead[start], left[start], ahead[end], left[end]
            # Seen from its front an edge runs clockwise; an end behind the point is cut off at the horizon.
            for sector in range(rank[end] if x1 > 0 else 0, rank[start] if x0 > 0 else sectors):
                sine = (limits[sector] + limits[sector + 1]) / 2
                distance = (x0 * y1 - y0 * x1) / (cosines[sector] * (y1 - y0) - sine * (x1 - x0))
                if seen[sector] == OPEN or distance < depth[sector]:
                    depth[sector], seen[sector] = distance, facing[face]

        for sector in range(sectors):
            if sector == 0 or seen[sector] != seen[sector - 1]:
                found.point[count], found.seen[count], found.sines[count, 0] = point, seen[sector], limits[sector]
                count += 1
            found.sines[count - 1, 1] = limits[sector + 1]
    return count


@pasted
def _sort_marked(sines: Floats, marks: Ints, buckets: Ints, order: Ints) -> int:
    """Start `order` with those that are marked, by their sines, and count them. Buckets leave little to insertion."""
    size = len(sines)
    for bucket in range(len(buckets)):
        buckets[bucket] = 0
    for vertex in range(size):
        if marks[vertex]:
            buckets[int((sines[vertex] + 1) / 2 * size) + 1] += 1
    for bucket in range(size + 1):
        buckets[bucket + 1] += buckets[bucket]
    for vertex in range(size):
        if marks[vertex]:
            bucket = int((sines[vertex] + 1) / 2 * size)
            order[buckets[bucket]] = vertex
            buckets[bucket] += 1
    for sorted_up_to in range(1, buckets[-1]):
        vertex, place = order[sorted_up_to], sorted_up_to
        while place > 0 and sines[order[place - 1]] > sines[vertex]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = vertex
    return int(buckets[-1])
