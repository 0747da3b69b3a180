"""The kernel of a flame's radiation on all the edges of a section at once.

The flame is cut into cells, which are smaller the nearer they are to the section, and each cell into patches, which are
the points of a Gauss rule. Every edge sums the same patches, each from its own position, in a loop that vectorises. A
patch that the section's shadow cuts counts by the share of its width that is seen, so the error falls as the square of
the patches' spacing. An edge that is too near the flame is left to the exact integral.

The flame's axis is the z axis, and the middle of the section is at (ρ, 0, z).
"""

import math
from typing import NamedTuple

import numpy as np

from fesolver.fires.flux_table import Singles
from fesolver.numerics.arrays import Floats, Ints, Vector
from fesolver.numerics.compiled import inlined, kernel, pasted
from fesolver.numerics.lanes import SINGLE_LANES, Lanes, add_to, filled, greater, greatest, lesser, load
from fesolver.numerics.vectors import Matrix, cross, dot, plus, scaled, times, vector_at
from fesolver.radiation.flame_integral import SHORTEST_BAND, Emitters, emission_at

TOO_NEAR = -1.0  # in place of a flux
MOST_POINTS = 10  # in a rule

_CLEARANCE = 0.2  # of the section's half diagonal: nearer edges are too near
_ROUNDING = 1e-4  # m: so near the ceiling or the base, single precision cannot tell on which side an edge is
_MOST_SPACINGS = MOST_POINTS - 2  # each way across a cell
_LARGEST_CELL = 0.8  # of its distance from the section
_SPACING = 0.35  # of that distance, between patches
_SHADOW_SPACING = 0.08  # rad about the member's axis, between patches that face it and are as bright as _BRIGHT
_BRIGHT = 100e3  # W/m²
_AZIMUTH_SPACING = 0.8  # rad about the flame's axis
_SAME_LIMB = 0.06  # of how far round the flame they see, or of 1 rad: edges that differ by less are taken as alike
_LIMB_SPACING = 0.3  # rad about the flame's axis, where they differ by more
# A patch passes into shadow along a ramp as wide as itself, less 1/8 of one twice as wide. That cancels the second
# moment of the blur, which would bias the flux. This is the height of the two together.
_RAMPS = 1 - 2 / 8
_DEEPEST = 200  # cells that may wait, which is one for each halving

_ZERO = np.float32(0)
# The rows of `_Scratch.work`.
_SUM, _RADIUS, _LEVEL, _CLEAR, _AZIMUTH, _LIMB = range(6)
# The rows of `_Scratch.nodes`. A patch is `depth` along its band and `angle` around the flame.
_COSINE, _SINE, _ALONG, _DEPTH, _ANGLE, _EMITTED = range(6)
# The rows of `_Scratch.patches`, in the section's axes. See _add_patches.
_X_SQUARED, _Y, _Z, _FACING, _FACING_Y, _FACING_Z, _HALF_WIDTH, _TURN, _UNSEEN, _PER_RADIAN = range(10)

Band = tuple[float, float, float, float, float]  # start r and z, direction r and z, length
Cell = tuple[float, float, float, float]  # from and to along the band, then from and to in azimuth


class Sight(NamedTuple):
    """A section's openings, in its own plane and from the middle of its bounding box."""

    # (8, openings, padded to whole lanes): y and z of the point, of its normal, and of each side's inward normal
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
    cells: Floats  # (_DEEPEST, 4): those that are waiting
    nodes: Floats  # (6, patches): where on its band each patch of one cell is
    patches: Singles  # (10, patches): the same, as the section finds them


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
    most = MOST_POINTS**2
    scratch = _Scratch(work, np.empty((_DEEPEST, 4)), np.empty((6, most)), np.empty((10, most), np.float32))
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


@pasted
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
        # From below the base, a ray to the ring may pass under the flame, which patches do not allow for.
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


@pasted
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
    work, cells, nodes, patches = scratch
    length = band[4]
    limb = widest = _seen_up_to(band, pose.centre)
    for corner in range(4):
        y, z = pose.half_size[0] * (corner % 2 * 2 - 1), pose.half_size[1] * (corner // 2 * 2 - 1)
        widest = max(widest, _seen_up_to(band, _position(pose, y, z)))
    azimuth_spacing = _AZIMUTH_SPACING
    if widest - limb > _SAME_LIMB * min(widest, 1.0) / fineness:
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
            count = _place_patches(band, emission, hiding, cell, counts, rules, nodes, patches)
            _turn_to_section(pose, band, count, nodes, patches)
            _add_patches(openings, patches, count, first_hidden, work)
        elif waiting + 2 > len(cells):
            raise OverflowError("a flame is too large beside a section to be divided")
        elif along > around:
            waiting = _push(cells, waiting, (start, (start + end) / 2, left, right))
            waiting = _push(cells, waiting, ((start + end) / 2, end, left, right))
        else:
            waiting = _push(cells, waiting, (start, end, left, (left + right) / 2))
            waiting = _push(cells, waiting, (start, end, (left + right) / 2, right))


@pasted
def _place_patches(
    band: Band,
    emission: Floats,
    hiding: float,
    cell: Cell,
    counts: tuple[int, int],
    rules: Floats,
    nodes: Floats,
    patches: Singles,
) -> int:
    """Lay so many rows of so many patches on a cell, and count them."""
    start, end, left, right = cell
    rows, count = counts[0], 0
    # Alternate rows have one patch more, so that a shadow along the band does not cut them all alike.
    for stagger in range(2):
        columns = counts[1] + stagger
        for row in range(stagger, rows, 2):
            along, depth = start + (end - start) * rules[rows, row, 0], (end - start) * rules[rows, row, 1]
            emitted = emission_at(emission, along / band[4])
            limb = blur = 0.0
            if hiding > 0:
                # A patch of the ring sees so far round the flame, and further from its outer side than from its inner.
                radius = band[0] + along
                limb = _arccos(hiding / radius)
                blur = _arccos(hiding / (radius + depth / 2)) - _arccos(hiding / max(radius - depth / 2, hiding))
            for column in range(columns):
                azimuth = left + (right - left) * rules[columns, column, 0]
                angle = (right - left) * rules[columns, column, 1]
                if row == stagger:
                    cosine, sine = math.cos(azimuth), math.sin(azimuth)
                else:
                    cosine, sine = nodes[_COSINE, count - columns], nodes[_SINE, count - columns]
                nodes[_COSINE, count], nodes[_SINE, count] = cosine, sine
                nodes[_ALONG, count], nodes[_DEPTH, count] = along, depth
                nodes[_ANGLE, count], nodes[_EMITTED, count] = angle, emitted
                if hiding > 0:
                    patches[_TURN, count], patches[_UNSEEN, count] = azimuth, math.pi - limb
                    patches[_PER_RADIAN, count] = 1 / math.sqrt(angle * angle + blur * blur)
                count += 1
    return count


@pasted
def _turn_to_section(pose: _Pose, band: Band, count: int, nodes: Floats, patches: Singles) -> None:
    for k in range(count):
        along, depth = nodes[_ALONG, k], nodes[_DEPTH, k]
        arc = (band[0] + along * band[2]) * nodes[_ANGLE, k]
        point, normal, outwards, sideways = _surface(pose, band, along, nodes[_COSINE, k], nodes[_SINE, k])
        width = math.sqrt(depth**2 * _across(pose, point, outwards) + arc**2 * _across(pose, point, sideways))
        strength = scaled(-nodes[_EMITTED, k] * depth * arc / (_RAMPS * math.pi * width), normal)
        patches[_X_SQUARED, k], patches[_Y, k], patches[_Z, k] = point[0] ** 2, point[1], point[2]
        patches[_FACING, k], patches[_HALF_WIDTH, k] = strength[0] * point[0], width / 2
        patches[_FACING_Y, k], patches[_FACING_Z, k] = strength[1], strength[2]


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


@pasted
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
    across_along, across_around = _across(pose, point, outwards), _across(pose, point, sideways)
    for share in (0.2, 0.8):
        # A direction that is along the line of sight in the middle of a cell is not so at its sides.
        azimuth = left + share * (right - left)
        point, _, outwards, sideways = _surface(pose, band, middle, math.cos(azimuth), math.sin(azimuth))
        across_along = max(across_along, _across(pose, point, outwards))
        across_around = max(across_around, _across(pose, point, sideways))
    along = max(1 / (_SPACING * nearest), in_shadows * math.sqrt(across_along))
    around = max(1 / (_SPACING * nearest), in_shadows * math.sqrt(across_around))
    return fineness * depth * along, fineness * width * around


@pasted
def _add_patches(openings: Singles, patches: Singles, count: int, first_hidden: float, work: Singles) -> None:
    """Add E dA cos φ₁ cos φ₂ / (π s²) for each opening, times the share of the patch's width that is within it.

    A patch's "facing" is E dA s cos φ₁ / π for each metre of that width. A patch of the ring and a point see each other
    if both see one generator of the flame, as every opening does up to the azimuth `first_hidden`.
    """
    least_y = least_z = np.float32(np.inf)
    most_y = most_z = np.float32(-np.inf)
    for k in range(count):
        y, z, half = patches[_Y, k], patches[_Z, k], np.float32(2) * patches[_HALF_WIDTH, k]
        least_y, most_y = min(least_y, y - half), max(most_y, y + half)
        least_z, most_z = min(least_z, z - half), max(most_z, z + half)
    may_hide = False
    for k in range(count if first_hidden < math.inf else 0):
        furthest_round = abs(patches[_TURN, k]) + 0.5 / patches[_PER_RADIAN, k]
        may_hide |= furthest_round > math.pi - patches[_UNSEEN, k] + first_hidden

    given, found = openings.reshape(-1, SINGLE_LANES), work.reshape(-1, SINGLE_LANES)
    blocks = openings.shape[1] // SINGLE_LANES
    for block in range(blocks):
        point_y, point_z = load(given, block), load(given, blocks + block)
        first_y, first_z = load(given, 4 * blocks + block), load(given, 5 * blocks + block)
        second_y, second_z = load(given, 6 * blocks + block), load(given, 7 * blocks + block)
        box = least_y - point_y, most_y - point_y, least_z - point_z, most_z - point_z
        if greatest(lesser(_furthest(first_y, first_z, box), _furthest(second_y, second_z, box))) <= 0:
            continue
        normal_y, normal_z = load(given, 2 * blocks + block), load(given, 3 * blocks + block)
        total = filled(given, 0.0)
        for k in range(count):
            dy, dz = patches[_Y, k] - point_y, patches[_Z, k] - point_z
            squared = patches[_X_SQUARED, k] + dy * dy + dz * dz
            facing = greater(patches[_FACING, k] + patches[_FACING_Y, k] * dy + patches[_FACING_Z, k] * dz, _ZERO)
            first, second = first_y * dy + first_z * dz, second_y * dy + second_z * dz
            half = patches[_HALF_WIDTH, k]
            seen = _within(first, second, half) - _within(first, second, half + half) * (1 / 8)
            if may_hide:
                from_opposite = math.pi - abs(patches[_TURN, k] - load(found, _AZIMUTH * blocks + block))
                hidden = patches[_UNSEEN, k] - load(found, _LIMB * blocks + block)
                scale = patches[_PER_RADIAN, k]
                seen -= seen * _within(scale * (hidden - from_opposite), scale * (hidden + from_opposite), 0.5)
            total += facing * (normal_y * dy + normal_z * dz) * seen / (squared * squared)
        add_to(found, _SUM * blocks + block, total)


@inlined
def _within(first: Lanes, second: Lanes, half: float) -> Lanes:
    """How much of a width of twice `half` is between two limits, from how far its middle is inside each."""
    return greater(lesser(first, half) + lesser(second, half), _ZERO)


@inlined
def _furthest(along_y: Lanes, along_z: Lanes, box: tuple[Lanes, Lanes, Lanes, Lanes]) -> Lanes:
    """How far a box reaches in a direction."""
    return greater(along_y * box[0], along_y * box[1]) + greater(along_z * box[2], along_z * box[3])
