"""The kernel of q = ∫ E cos φ₁ cos φ₂ / (π s²) dA over the part of a flame that a point sees.

Each band of the flame is swept by a straight generator. The point's horizon and its section's shadow are
planes through the point, so they clip each generator exactly, and the azimuths at which they cross a band's
rims split the sweep into smooth pieces. Gauss points are drawn towards the nearest part of the flame, so the
accuracy holds right up to its surface. The point is at (ρ, 0, z) and the flame's axis is the z axis.
"""

import math
from typing import NamedTuple

import numpy as np

from fesolver.numerics.arrays import Floats, Ints, Vector
from fesolver.numerics.compiled import inlined, kernel, subroutine
from fesolver.numerics.vectors import dot, plus, vector_at

Band = tuple[float, float, float, float, float]  # start r, start z above the point, direction r and z, length
View = tuple[Vector, Vector, Vector]  # the point's normal, then the inward normals of its opening's two sides
Occluder = tuple[float, float, float, float, float]  # see _ring_occluder

_PANEL = 1.5  # the widest range of stretched azimuth that one Gauss rule covers
SHORTEST_BAND = 1e-9  # m


class Emitters(NamedTuple):
    """A `Flame` in many states, which are the first axis of each array."""

    bands: Floats
    emission: Floats  # W/m², in place of the temperatures
    solids: Floats


@kernel
def integrate_flame(
    places: Floats, views: Floats, states: Ints, flames: Emitters, rules: tuple[Floats, Floats]
) -> Floats:
    """Incident flux for `places` (n, 2) of ρ and z outside the flame, with `views` (n, 9), each in one of its `states`.

    `rules` are Gauss rules (points, 2) on 0 to 1, around the flame and along it.
    """
    flux = np.zeros(len(places))
    breaks = np.empty(26)
    for i in range(len(places)):
        rho, z = places[i, 0], places[i, 1]
        view = (vector_at(views[i], 0), vector_at(views[i], 3), vector_at(views[i], 6))
        bands, emission = flames.bands[states[i]], flames.emission[states[i]]
        solid = vector_at(flames.solids[states[i]], 0)
        for b in range(len(bands)):
            run, rise = bands[b, 2] - bands[b, 0], bands[b, 3] - bands[b, 1]
            length = math.sqrt(run * run + rise * rise)
            if length < SHORTEST_BAND:
                continue
            band = (bands[b, 0], bands[b, 1] - z, run / length, rise / length, length)
            occluder = _ring_occluder(rho, z, solid) if rise == 0 and run > 0 else (0.0, 0.0, 0.0, 0.0, 0.0)
            count = _smooth_pieces(rho, view, band, occluder, breaks)
            for piece in range(count - 1):
                limits = (breaks[piece], breaks[piece + 1])
                flux[i] += _sweep(rho, view, band, occluder, limits, emission[b], rules)
    return flux


@subroutine
def _ring_occluder(rho: float, z: float, solid: Vector) -> Occluder:
    """The shadow that the solid flame casts on its own ring: the hull of its top and of a lower slice's image.

    Gives the top's radius, the azimuths at which the hull leaves the top and meets the image, and the image's
    centre (on the x axis) and radius.
    """
    base_radius, top_radius, height = solid
    level = max(0.0, z + 1e-6 * (height - z))
    radius = base_radius + (top_radius - base_radius) * level / height
    magnification = (height - z) / (level - z)
    centre, image = -rho * (magnification - 1), radius * magnification
    leaves = math.acos(min((image - top_radius) / max(-centre, 1e-300), 1.0))
    return (top_radius, leaves, math.atan2(image * math.sin(leaves), centre + image * math.cos(leaves)), centre, image)


@inlined
def _hidden_radius(azimuth: float, occluder: Occluder) -> float:
    top_radius, leaves, meets, centre, image = occluder
    if top_radius == 0 or abs(azimuth) <= leaves:
        return 0.0
    if abs(azimuth) <= meets:
        return top_radius / max(math.cos(abs(azimuth) - leaves), 1e-12)
    return centre * math.cos(azimuth) + math.sqrt(max(image**2 - (centre * math.sin(azimuth)) ** 2, 0.0))


@subroutine
def _smooth_pieces(rho: float, view: View, band: Band, occluder: Occluder, breaks: Floats) -> int:
    """Fill `breaks` with the sorted azimuths between which the visible part of a band changes smoothly."""
    r0, z0, dr, dz, length = band
    # The band faces the point where dz ρ cos φ exceeds this.
    threshold = dz * r0 - dr * z0
    if dz * rho <= threshold:
        return 0
    half = math.acos(threshold / (dz * rho)) if threshold > -dz * rho else math.pi
    breaks[0], breaks[1], count = -half, half, 2
    # Near the flame most of the flux comes from a short length of it, whose crossing is as abrupt as a rim's.
    nearest, gap = _nearest_point(rho, band)
    for side in (view[1], view[2]):
        reach, heading = math.sqrt(side[0] ** 2 + side[1] ** 2), math.atan2(side[1], side[0])
        for along in (0.0, nearest - 2 * gap, nearest, nearest + 2 * gap, length):
            radius, offset = r0 + along * dr, side[0] * rho - side[2] * (z0 + along * dz)
            if 0 <= along <= length and abs(offset) < radius * reach:
                spread = math.acos(offset / (radius * reach))
                count = _insert(breaks, _insert(breaks, count, heading - spread), heading + spread)
    if occluder[0] > 0:
        for radius in (r0, r0 + length):
            hidden_from = occluder[1] + math.acos(min(occluder[0] / radius, 1.0))
            count = _insert(breaks, _insert(breaks, count, -hidden_from), hidden_from)
    return count


@inlined
def _nearest_point(rho: float, band: Band) -> tuple[float, float]:
    """How far along the band it is nearest to the point, and how near."""
    r0, z0, dr, dz, length = band
    along = min(max((rho - r0) * dr - z0 * dz, 0.0), length)
    return along, math.sqrt((r0 + along * dr - rho) ** 2 + (z0 + along * dz) ** 2)


@subroutine
def _insert(breaks: Floats, count: int, azimuth: float) -> int:
    azimuth -= 2 * math.pi * math.floor(azimuth / (2 * math.pi) + 0.5)
    if not breaks[0] < azimuth < breaks[count - 1]:
        return count
    place = count
    while breaks[place - 1] > azimuth:
        breaks[place] = breaks[place - 1]
        place -= 1
    breaks[place] = azimuth
    return count + 1


@subroutine
def _sweep(
    rho: float,
    view: View,
    band: Band,
    occluder: Occluder,
    limits: tuple[float, float],
    emission: Floats,
    rules: tuple[Floats, Floats],
) -> float:
    """The integral between two azimuths, with φ = w sinh u, where w is the width of the peak at φ = 0."""
    r0, _, dr, _, length = band
    start, direction = _generator(rho, band, (limits[0] + limits[1]) / 2)
    end = plus(start, length, direction)
    behind_first = max(dot(view[1], start), dot(view[1], end)) < -1e-12
    behind_second = max(dot(view[2], start), dot(view[2], end)) < -1e-12
    if behind_first or behind_second or limits[1] - limits[0] < 1e-12:
        return 0.0
    nearest, gap = _nearest_point(rho, band)
    width = min(max(gap, 1e-10) / math.sqrt(max(rho * (r0 + nearest * dr), 1e-20)), 1.0)
    low, high = math.asinh(limits[0] / width), math.asinh(limits[1] / width)
    panels = int((high - low) / _PANEL) + 1
    step, total = (high - low) / panels, 0.0
    around, along = rules
    for panel in range(panels):
        for k in range(len(around)):
            growth = math.exp(low + (panel + around[k, 0]) * step)
            azimuth = width * (growth - 1 / growth) / 2
            first = max(_hidden_radius(azimuth, occluder) - r0, 0.0)
            strip = _along_generator(rho, view, band, azimuth, first, emission, along)
            total += around[k, 1] * (growth + 1 / growth) / 2 * strip
    return total * step * width


@inlined
def _generator(rho: float, band: Band, azimuth: float) -> tuple[Vector, Vector]:
    """Its start, from the point, and its direction."""
    r0, z0, dr, dz, _ = band
    cosine, sine = math.cos(azimuth), math.sin(azimuth)
    return (r0 * cosine - rho, r0 * sine, z0), (dr * cosine, dr * sine, dz)


@inlined
def _along_generator(
    rho: float, view: View, band: Band, azimuth: float, first: float, emission: Floats, rule: Floats
) -> float:
    """The flux per radian from one generator, integrated over the half-angle tangent that it subtends."""
    r0, z0, dr, dz, length = band
    start, direction = _generator(rho, band, azimuth)
    last = length
    for side in (view[1], view[2]):
        clearance, rate = dot(side, start), dot(side, direction)
        if rate > 0:
            first = max(first, -clearance / rate)
        elif clearance + last * rate < 0:
            last = -clearance / rate if clearance > 0 else 0.0
    facing = dz * (rho * math.cos(azimuth) - r0) + dr * z0
    if last <= first or facing <= 1e-12:
        return 0.0
    foot = -dot(start, direction)
    to_foot = plus(start, foot, direction)
    gap = math.sqrt(dot(to_foot, to_foot))
    low = (first - foot) / (gap + math.sqrt(gap * gap + (first - foot) ** 2))
    high = (last - foot) / (gap + math.sqrt(gap * gap + (last - foot) ** 2))
    ahead, ahead_rate = dot(view[0], start), dot(view[0], direction)
    total = 0.0
    for k in range(len(rule)):
        tangent = low + (high - low) * rule[k, 0]
        narrowing = max(1 - tangent * tangent, 1e-16)
        along = foot + 2 * gap * tangent / narrowing
        emitted = emission_at(emission, along / length)
        geometry = (r0 + along * dr) * (ahead + along * ahead_rate) * narrowing**2 / (2 - narrowing) ** 3
        total += rule[k, 1] * emitted * geometry
    return max(2 * total * (high - low) * facing / (math.pi * gap**3), 0.0)


@inlined
def emission_at(emission: Floats, share: float) -> float:
    """W/m² at a share of the way along a band."""
    samples = len(emission) - 1
    position = min(max(share * samples, 0.0), samples - 1e-9)
    row = int(position)
    return float(emission[row] + (position - row) * (emission[row + 1] - emission[row]))
