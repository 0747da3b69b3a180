"""The kernel of a flame's radiation on all the edges of a section at once.

The flame is cut into cells, which are smaller the nearer they are to the section, and each cell into patches, which are
the points of a Gauss rule. Every edge sums the same patches, each from its own position, in a loop that vectorises. A
patch that the section's shadow cuts counts by the share of its width that is seen, so the error goes as the square of
the patches' spacing. An edge that is too near the flame is left to the exact integral.

The flame's axis is the z axis, and the middle of the section is at (ρ, 0, z).
"""

import math
from typing import NamedTuple

import numpy as np

from fesolver.fires.flux_table import Singles
from fesolver.numerics.arrays import Floats, Ints, Vector
from fesolver.numerics.compiled import inlined, kernel, subroutine
from fesolver.numerics.vectors import Matrix, cross, dot, plus, scaled, times, vector_at
from fesolver.radiation.flame_integral import SHORTEST_BAND, Emitters, emission_at

TOO_NEAR = -1.0  # in place of a flux
MOST_POINTS = 10  # in a rule

_CLEARANCE = 0.2  # of the section's half diagonal: nearer edges are too near
_ROUNDING = 1e-4  # m: so near the ceiling or the base, single precision cannot tell on which side an edge is
_MOST_SPACINGS = MOST_POINTS - 2  # each way across a cell
_LARGEST_CELL = 0.8  # of its distance from the section
_SPACING = 0.35  # of that distance, between patches
_SHADOW_SPACING = 0.09  # rad about the member's axis, between patches that face it and are as bright as _BRIGHT
_BRIGHT = 100e3  # W/m²
_AZIMUTH_SPACING = 0.8  # rad about the flame's axis
_SAME_LIMB = 0.06  # rad: edges that differ by less in how far round the flame they see are taken to see alike
_LIMB_SPACING = 0.3  # rad about the flame's axis, where they differ by more
_PENUMBRA = 0.75  # of a patch's width, over which it passes into shadow: more blurs the flux, and less makes it ragged
_DEEPEST = 200  # cells that may wait, which is one for each halving

_ZERO, _HALF = np.float32(0), np.float32(0.5)
# The rows of the work array, which has a column for each opening.
_SUM, _RADIUS, _LEVEL, _CLEAR, _AZIMUTH, _LIMB = range(6)

Band = tuple[float, float, float, float, float]  # start r and z, direction r and z, length
Cell = tuple[float, float, float, float]  # from and to along the band, then from and to in azimuth


class Sight(NamedTuple):
    """A section's openings, in its own plane and from the middle of its bounding box."""

    # (8, at least the openings): y and z of the point, of its normal, and of the inward normal of each side
    openings: Singles
    edge: Ints  # (openings,)
    half_size: tuple[float, float]


class _Pose(NamedTuple):
    centre: Vector
    axes: Matrix
    half_size: tuple[float, float]
    reach: float  # the half diagonal


class _Scratch(NamedTuple):
    work: Singles  # (6, openings)
    cells: Floats  # (_DEEPEST, 4)
    turns: Floats  # (MOST_POINTS, 3): the azimuth of each patch in a row, its cosine and its sine


@kernel
def sum_patches(
    sight: Sight,
    places: Floats,
    axes: Floats,
    pairs: tuple[Ints, Ints],
    flames: Emitters,
    ceiling: float,
    fineness: float,
    rules: Floats,
    flux: Singles,
) -> None:
    """Add W/m² or set TOO_NEAR in `flux` (pairs, edges), for `pairs` of a place and a state of the flame.

    `places` (n, 2) are ρ and z, and `axes` (n, 2, 3) the section's y and z there. `rules[k, :k]` is the Gauss rule
    of k points on 0 to 1. The patches are `fineness` times closer than by default.
    """
    openings, edge = sight.openings, sight.edge
    work = np.empty((6, openings.shape[1]), np.float32)
    scratch = _Scratch(work, np.empty((_DEEPEST, 4)), np.empty((MOST_POINTS, 3)))
    reach = math.hypot(sight.half_size[0], sight.half_size[1])
    for pair in range(len(flux)):
        place, state = pairs[0][pair], pairs[1][pair]
        solid = vector_at(flames.solids[state], 0)
        if solid[2] == 0:
            continue
        across, up = vector_at(axes[place, 0], 0), vector_at(axes[place, 1], 0)
        pose = _Pose((places[place, 0], 0.0, places[place, 1]), (cross(across, up), across, up), sight.half_size, reach)
        bands = flames.bands[state]
        if _locate_openings(openings, pose, bands, solid, ceiling, work):
            for number in range(len(bands)):
                band = _band_of(bands, number)
                if band[4] >= SHORTEST_BAND:
                    hiding = solid[1] if band[2] > 0 and band[3] == 0 else 0.0
                    emission = flames.emission[state, number]
                    _add_band(openings, pose, band, emission, hiding, fineness, rules, scratch)
        for k in range(len(edge)):
            if work[_LEVEL, k] > ceiling + _ROUNDING:
                continue
            if work[_CLEAR, k] > 0:
                flux[pair, edge[k]] += max(work[_SUM, k], _ZERO)
            else:
                flux[pair, edge[k]] = TOO_NEAR


@inlined
def _band_of(bands: Floats, number: int) -> Band:
    run, rise = bands[number, 2] - bands[number, 0], bands[number, 3] - bands[number, 1]
    length = math.sqrt(run * run + rise * rise)
    return bands[number, 0], bands[number, 1], run / length, rise / length, length


@inlined
def _position(pose: _Pose, y: float, z: float) -> Vector:
    return plus(plus(pose.centre, y, pose.axes[1]), z, pose.axes[2])


@subroutine
def _locate_openings(
    openings: Singles, pose: _Pose, bands: Floats, solid: Vector, ceiling: float, work: Singles
) -> bool:
    """Start the work array afresh. True if any opening is clear of the flame, so that patches will do for it."""
    base_radius, top_radius, height = solid
    taper = (top_radius - base_radius) / height
    ring_radius = bands[3, 2] if bands[3, 2] > top_radius else 0.0
    count = openings.shape[1]
    for k in range(count):
        x, y, z = _position(pose, openings[0, k], openings[1, k])
        radius = math.sqrt(x * x + y * y)
        is_inside = (z >= -_ROUNDING) & (z <= height) & (radius <= base_radius + taper * z)
        # From below the base, a ray to the ring may pass under the flame, which _add_patch does not allow for.
        sees_under = (z < 0) & (ring_radius > 0) & (-z * (radius + ring_radius) > (height - z) * (radius - base_radius))
        work[_SUM, k], work[_RADIUS, k], work[_LEVEL, k] = 0, radius, z
        work[_CLEAR, k] = 0 if is_inside | sees_under | (z > ceiling - _ROUNDING) else 1
    least = np.float32((_CLEARANCE * pose.reach) ** 2)
    for number in range(len(bands)):
        band = _band_of(bands, number)
        if band[4] >= SHORTEST_BAND:
            r0, z0 = np.float32(band[0]), np.float32(band[1])
            dr, dz, length = np.float32(band[2]), np.float32(band[3]), np.float32(band[4])
            for k in range(count):
                out, up = work[_RADIUS, k] - r0, work[_LEVEL, k] - z0
                along = min(max(out * dr + up * dz, _ZERO), length)
                out, up = out - along * dr, up - along * dz
                work[_CLEAR, k] *= np.float32(out * out + up * up >= least)
    clear = _ZERO
    for k in range(count):
        clear += work[_CLEAR, k]
    if clear > 0 and ring_radius > 0:
        for k in range(count):
            x, y, z = _position(pose, openings[0, k], openings[1, k])
            work[_AZIMUTH, k] = math.copysign(_arccos(x / max(work[_RADIUS, k], 1e-12)), y)
            work[_LIMB, k] = _arccos((base_radius + taper * z) / max(work[_RADIUS, k], 1e-12))
    return bool(clear > 0)


@inlined
def _arccos(cosine: float) -> float:
    """Within 7e-5 rad. Unlike the library's, it vectorises."""
    x = min(abs(cosine), 1.0)
    angle = math.sqrt(1 - x) * (1.5707288 + x * (-0.2121144 + x * (0.0742610 - x * 0.0187293)))
    return angle if cosine >= 0 else math.pi - angle


@inlined
def _seen_up_to(band: Band, point: Vector) -> float:
    """The greatest azimuth, either way, at which a band faces a point."""
    r0, z0, dr, dz, _ = band
    radius = max(math.sqrt(point[0] ** 2 + point[1] ** 2), 1e-12)
    threshold = dz * r0 - dr * (z0 - point[2])
    if dz * radius <= threshold:
        return 0.0
    if dz * radius <= -threshold:
        return math.pi
    return min(_arccos(threshold / (dz * radius)) + _arccos(point[0] / radius), math.pi)


@subroutine
def _add_band(
    openings: Singles,
    pose: _Pose,
    band: Band,
    emission: Floats,
    hiding: float,
    fineness: float,
    rules: Floats,
    scratch: _Scratch,
) -> None:
    """Halve the band's cells until a Gauss rule will do for each. `hiding` is the radius of the flame within a ring."""
    work, cells, turns = scratch
    length = band[4]
    limb = widest = _seen_up_to(band, pose.centre)
    for corner in range(4):
        y, z = pose.half_size[0] * (corner % 2 * 2 - 1), pose.half_size[1] * (corner // 2 * 2 - 1)
        widest = max(widest, _seen_up_to(band, _position(pose, y, z)))
    azimuth_spacing = _AZIMUTH_SPACING
    if widest - limb > _SAME_LIMB / fineness:
        limb, azimuth_spacing = widest, _LIMB_SPACING
    if limb == 0:
        return
    first_hidden = math.inf
    if hiding > 0:
        for k in range(work.shape[1]):
            first_hidden = min(first_hidden, work[_LIMB, k] - abs(work[_AZIMUTH, k]))
    spacings_along = 1 + abs(math.log(emission[0] / emission[-1]))
    waiting = _push(cells, 0, (0.0, length, -limb, limb))
    while waiting:
        waiting -= 1
        cell = cells[waiting, 0], cells[waiting, 1], cells[waiting, 2], cells[waiting, 3]
        start, end, left, right = cell
        along, around = _spacings_needed(pose, band, cell, emission, fineness)
        along = max(along, fineness * spacings_along * (end - start) / length)
        around = max(around, fineness * (right - left) / azimuth_spacing)
        if max(along, around) <= _MOST_SPACINGS:
            counts = math.ceil(along + 0.5), math.ceil(around + 0.5)
            _add_cell(openings, pose, band, emission, (hiding, first_hidden), cell, counts, rules, turns, work)
        elif along > around:
            waiting = _push(cells, waiting, (start, (start + end) / 2, left, right))
            waiting = _push(cells, waiting, ((start + end) / 2, end, left, right))
        else:
            waiting = _push(cells, waiting, (start, end, left, (left + right) / 2))
            waiting = _push(cells, waiting, (start, end, (left + right) / 2, right))


@inlined
def _add_cell(
    openings: Singles,
    pose: _Pose,
    band: Band,
    emission: Floats,
    occluder: tuple[float, float],
    cell: Cell,
    counts: tuple[int, int],
    rules: Floats,
    turns: Floats,
    work: Singles,
) -> None:
    """Add so many rows of so many patches.

    `occluder` is the radius of the flame within a ring, and the azimuth up to which every opening sees that flame.
    """
    start, end, left, right = cell
    hiding, first_hidden = occluder
    rows = counts[0]
    # Alternate rows have one patch more, so that a shadow along the band does not cut them all alike.
    for stagger in range(min(rows, 2)):
        columns = counts[1] + stagger
        for column in range(columns):
            azimuth = left + (right - left) * rules[columns, column, 0]
            turns[column, 0], turns[column, 1], turns[column, 2] = azimuth, math.cos(azimuth), math.sin(azimuth)
        for row in range(stagger, rows, 2):
            along, depth = start + (end - start) * rules[rows, row, 0], (end - start) * rules[rows, row, 1]
            radius = band[0] + along * band[2]
            emitted = emission_at(emission, along / band[4])
            # A patch of the ring sees so far round the flame within it, and further from its outer side than its inner.
            limb = _arccos(hiding / radius)
            blur = _arccos(hiding / (radius + depth / 2)) - _arccos(hiding / max(radius - depth / 2, 1e-12))
            for column in range(columns):
                angle = (right - left) * rules[columns, column, 1]
                arc = radius * angle
                point, normal, outwards, sideways = _surface(pose, band, along, turns[column, 1], turns[column, 2])
                width = math.sqrt(depth**2 * _across(pose, point, outwards) + arc**2 * _across(pose, point, sideways))
                strength = scaled(emitted * depth * arc / math.pi, normal)
                behind = turns[column, 0], limb, math.sqrt(angle * angle + blur * blur)
                # Two calls, so that the commoner loop is compiled without the test.
                if abs(turns[column, 0]) + behind[2] / 2 > limb + first_hidden:
                    _add_patch(openings, point, strength, _PENUMBRA * width, behind, True, work)
                else:
                    _add_patch(openings, point, strength, _PENUMBRA * width, behind, False, work)


@inlined
def _push(cells: Floats, waiting: int, cell: Cell) -> int:
    cells[waiting, 0], cells[waiting, 1], cells[waiting, 2], cells[waiting, 3] = cell
    return waiting + 1


@inlined
def _surface(
    pose: _Pose, band: Band, along: float, cosine: float, sine: float
) -> tuple[Vector, Vector, Vector, Vector]:
    """In the section's axes: a point of a band, its normal, and its directions along the band and around the flame."""
    r0, z0, dr, dz, _ = band
    radius = r0 + along * dr
    point = radius * cosine - pose.centre[0], radius * sine, z0 + along * dz - pose.centre[2]
    return (
        times(pose.axes, point),
        times(pose.axes, (dz * cosine, dz * sine, -dr)),
        times(pose.axes, (dr * cosine, dr * sine, dz)),
        times(pose.axes, (-sine, cosine, 0.0)),
    )


@inlined
def _across(pose: _Pose, point: Vector, direction: Vector) -> float:
    """The square of a direction's part across the line of sight, in the section's plane. From near by, a mean."""
    spread = pose.reach**2 / 2
    turning = point[1] * direction[2] - point[2] * direction[1]
    in_plane = direction[1] ** 2 + direction[2] ** 2
    return (turning**2 + spread * in_plane / 2) / (point[1] ** 2 + point[2] ** 2 + spread)


@inlined
def _spacings_needed(pose: _Pose, band: Band, cell: Cell, emission: Floats, fineness: float) -> tuple[float, float]:
    """Along the band and around the flame, to follow both the fall with distance and the edges of shadows."""
    start, end, left, right = cell
    middle, azimuth = (start + end) / 2, (left + right) / 2
    point, normal, outwards, sideways = _surface(pose, band, middle, math.cos(azimuth), math.sin(azimuth))
    beyond = point[0], max(abs(point[1]) - pose.half_size[0], 0.0), max(abs(point[2]) - pose.half_size[1], 0.0)
    nearest = max(math.sqrt(dot(beyond, beyond)), _CLEARANCE * pose.reach)
    depth = end - start
    width = (right - left) * (band[0] + max(start * band[2], end * band[2]))
    largest = _LARGEST_CELL * nearest
    if max(depth, width) > largest:
        return _MOST_SPACINGS * depth / largest, _MOST_SPACINGS * width / largest
    distance = math.sqrt(dot(point, point) + pose.reach**2)
    # The error of a shadow goes as the brightness and the spacing squared; this spacing makes it least for the work.
    brightness = emission_at(emission, middle / band[4]) * (abs(dot(point, normal)) + pose.reach) / distance
    in_shadows = math.sqrt(math.sqrt(brightness / _BRIGHT)) / (_SHADOW_SPACING * distance)
    along = max(1 / (_SPACING * nearest), in_shadows * math.sqrt(_across(pose, point, outwards)))
    around = max(1 / (_SPACING * nearest), in_shadows * math.sqrt(_across(pose, point, sideways)))
    return fineness * depth * along, fineness * width * around


@inlined
def _ramp(value: np.float32) -> np.float32:
    return min(max(value, -_HALF), _HALF)


@inlined
def _add_patch(
    openings: Singles, point: Vector, strength: Vector, width: float, behind: Vector, may_hide: bool, work: Singles
) -> None:
    """Add E dA cos φ₁ cos φ₂ / (π s²) for each opening. `strength` is the patch's normal times E dA / π.

    A patch of the ring and a point see each other if both see one generator of the flame. `behind` is the patch's
    azimuth, how far round the flame it sees, and the range of those over the patch.
    """
    ahead, y, z = np.float32(point[0] ** 2), np.float32(point[1]), np.float32(point[2])
    facing_y, facing_z = np.float32(-strength[1] / width), np.float32(-strength[2] / width)
    facing_x, half_width = np.float32(-strength[0] * point[0] / width), np.float32(width / 2)
    azimuth, unseen, per_radian = np.float32(behind[0]), np.float32(math.pi - behind[1]), np.float32(1 / behind[2])
    for k in range(openings.shape[1]):
        dy, dz = y - openings[0, k], z - openings[1, k]
        squared = ahead + dy * dy + dz * dz
        facing = max(facing_x + facing_y * dy + facing_z * dz, _ZERO)
        faced = openings[2, k] * dy + openings[3, k] * dz
        first = min(openings[4, k] * dy + openings[5, k] * dz, half_width)
        second = min(openings[6, k] * dy + openings[7, k] * dz, half_width)
        seen = max(first + second, _ZERO)
        if may_hide:
            from_opposite = np.float32(math.pi) - abs(azimuth - work[_AZIMUTH, k])
            half = unseen - work[_LIMB, k]
            hidden = _ramp(per_radian * (half - from_opposite)) + _ramp(per_radian * (half + from_opposite))
            seen -= seen * hidden
        work[_SUM, k] += facing * faced * seen / (squared * squared)
