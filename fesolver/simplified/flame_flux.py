"""The hand method of LOCAFI+: a flame as a stack of cylinders and rings, and what a section's bounding box absorbs.

The view factors are in closed form. Their lengths are in any one unit, their heights are measured from the surface,
and their arguments broadcast.
"""

import math
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from fesolver.fires import plume
from fesolver.fires.flux_table import ABSORBED_CAP
from fesolver.fires.gas_flux import black_body, flux_from_gas
from fesolver.fires.localised import LocalisedFire
from fesolver.materials.constants import AMBIENT_C
from fesolver.materials.thermal import LAST_TABLE_C
from fesolver.numerics.arrays import Floats
from fesolver.radiation.exposure import FLUX_TOLERANCE
from fesolver.radiation.linear_table import tabulate_flux
from fesolver.radiation.zones import Outline, absorbed_by_zone, place

SLICE = 0.5  # m
_TOUCH = 1e-7  # m
_TINY = 1e-9
FACES = ("+y", "-y", "+z", "-z")  # in the order of radiation.sides.SIDES
NORMALS = np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]])


@dataclass(frozen=True)
class CylinderStack:
    """Each cylinder has the radius and temperature of its base.

    The ring on top of it has the temperature of the next, and the last ring is a lid.
    """

    levels: Floats  # (cylinders + 1,) m above the base
    radii: Floats  # (cylinders + 1,), ending with zero
    temperatures: Floats  # (cylinders + 1,) °C


@dataclass(frozen=True)
class Targets:
    """Small surfaces, located relative to one fire. Each field is (surfaces, 1), and lengths are in m."""

    level: Floats  # above the fire's base
    distance: Floats  # from its axis
    ahead: Floats  # s: of the axis, along the normal as seen in plan
    aside: Floats  # x: of the axis, across that normal
    rise: Floats  # the upward part of the unit normal


def stack_of(fire: LocalisedFire, heat_release: float, diameter: float) -> CylinderStack | None:
    """Up to the flame's tip or the ceiling, with no ring under the ceiling. None where there is no flame."""
    length = plume.flame_length(heat_release, diameter)
    if length <= 1e-6 or diameter <= 0:
        return None
    height = min(length, fire.ceiling)
    levels = np.append(SLICE * np.arange(math.ceil(height / SLICE - 1e-9)), height)
    taper = 1.0 if fire.shape == "cone" else 0.0
    radii = diameter / 2 * (1 - levels[:-1] / length * taper)
    return CylinderStack(levels, np.append(radii, 0.0), plume.plume_temperature(heat_release, diameter, levels))


def locate_targets(fire: LocalisedFire, positions: Floats, normals: Floats) -> Targets:
    """Of surfaces at `positions` (surfaces, 3)."""
    x, y, level = (positions - fire.position).T
    towards = -(x + 1j * y) * np.exp(-1j * np.arctan2(normals[:, 1], normals[:, 0]))
    rise = normals[:, 2] / np.linalg.norm(normals, axis=1)
    return Targets(*np.array([level, np.abs(towards), towards.real, np.abs(towards.imag), rise])[..., None])


def factors_of(stack: CylinderStack, targets: Targets) -> tuple[Floats, Floats]:
    """The view factors (surfaces, cylinders) to each cylinder, and to the ring on top of it.

    LOCAFI+ treats upright surfaces. Any other is resolved into an upright and a level one: that errs on the safe side.
    """
    outer, inner = stack.radii[:-1], stack.radii[1:]
    low, high = stack.levels[:-1] - targets.level, stack.levels[1:] - targets.level
    upright = partial(upright_to_cylinder, outer, targets.ahead, targets.aside)
    share = np.sqrt(np.maximum(1 - targets.rise**2, 0))
    cylinders = share * (upright(high) - upright(low))
    rings = share * upright_to_ring(inner, outer, targets.ahead, targets.distance, -high)
    if np.abs(targets.rise).max() > _TOUCH:
        level = partial(level_to_cylinder, outer, targets.distance)
        way = np.sign(targets.rise)
        cylinders += targets.rise * (level(way * high) - level(way * low))
        rings += np.maximum(-targets.rise, 0) * level_to_ring(inner, outer, targets.distance, -high)
    return np.maximum(cylinders, 0), np.maximum(rings, 0)


def incident(fire: LocalisedFire, targets: Targets, heat_release: float, diameter: float) -> Floats:
    """W/m² (surfaces,): Σ F σ T⁴, at most the flame's own emission. One inside a cylinder gets that cylinder's."""
    stack = stack_of(fire, heat_release, diameter)
    if stack is None or not len(targets.level):
        return np.zeros(len(targets.level))
    emission = black_body(stack.temperatures)
    cylinders, rings = factors_of(stack, targets)
    flux = np.minimum(cylinders @ emission[:-1] + rings @ emission[1:], emission[0])
    between = (targets.level >= stack.levels[:-1] - _TOUCH) & (targets.level <= stack.levels[1:] + _TOUCH)
    within = (emission[:-1] * (between & (targets.distance <= stack.radii[:-1] + _TOUCH))).max(axis=1)
    return np.where(targets.level[:, 0] > fire.ceiling + _TOUCH, 0.0, np.where(within > 0, within, flux))


def incident_through(fires: list[LocalisedFire], positions: Floats, normals: Floats, times: Floats) -> Floats:
    """W/m² (times, surfaces) from all the fires."""
    flux = np.zeros((len(times), len(positions)))
    if not len(positions):
        return flux
    for fire in fires:
        in_state = cache(partial(incident, fire, locate_targets(fire, positions, normals)))
        flux += [in_state(*fire.state_at(time)) for time in times]
    return flux


def visible_radius(radius: Floats, ahead: Floats) -> Floats:
    """Of the largest circle in that part of a circle which is in front of an upright surface (LOCAFI+).

    The circle's centre is `ahead` of the surface. Where the surface's plane cuts it, this is (s + r)/2.
    """
    return np.clip((ahead + radius) / 2, 0, radius)


def upright_to_cylinder(radius: Floats, ahead: Floats, aside: Floats, height: Floats) -> Floats:
    """To a cylinder from the surface's level to `height`, and with that height's sign (LOCAFI+).

    F = S/A - S/(2πA) (π + L1 - L2 L3 + L4), with S = s/r, X = x/r, H = h/r and A = S² + X². A cylinder that the
    surface's plane cuts gives way to the largest one in its visible part, which touches that plane.
    """
    visible = np.maximum(visible_radius(radius, ahead), _TINY)
    s = np.maximum(ahead / visible, 1)
    h = np.abs(height) / visible
    a = s**2 + (aside / visible) ** 2 + 1e-12
    cosine = np.clip((h**2 - a + 1) / (h**2 + a - 1), -1, 1)
    l2 = h * (h**2 + a + 1) / np.sqrt((h**2 + a - 1) ** 2 + 4 * h**2)
    angles = np.arccos(cosine) - l2 * np.arccos(cosine / np.sqrt(a)) + h * np.arccos(1 / np.sqrt(a))
    return np.asarray(np.sign(height) * (visible > _TINY) * s / (2 * np.pi * a) * (np.pi - angles))


def upright_to_ring(inner: Floats, outer: Floats, ahead: Floats, distance: Floats, drop: Floats) -> Floats:
    """To a ring `drop` below the surface, whose axis is at `distance` (LOCAFI+).

    F = H/2 (f(R_outer) - f(R_inner)), with f(R) = (H² + R² + 1)/√((H² + R² + 1)² - 4R²), H = drop/l and R the visible
    radius over l. The formula ends at R = 1, so a surface above the ring is taken as above its rim.
    """
    inner, outer = visible_radius(inner, ahead), visible_radius(outer, ahead)
    reach = np.maximum(np.maximum(distance, outer), _TINY)
    h = np.maximum(drop / reach, _TINY)
    first, second = ((h**2 + r**2 + 1) / _root(h, r, 1.0) for r in (inner / reach, outer / reach))
    return np.asarray((drop > _TINY) * h / 2 * (second - first))


def level_to_cylinder(radius: Floats, distance: Floats, height: Floats) -> Floats:
    """From a level surface to a cylinder that reaches `height` in front of it; nothing where that is negative.

    π F = atan √((S + 1)/(S - 1)) - (S² - 1 + H²)/√(a b) atan √((S - 1) a/((S + 1) b)),
    with S = l/r, H = h/r, a = (S + 1)² + H² and b = (S - 1)² + H².
    """
    radius = np.maximum(radius, _TINY)
    s = np.maximum(distance / radius, 1 + _TINY)
    h = np.maximum(height, 0) / radius
    a, b = (s + 1) ** 2 + h**2, (s - 1) ** 2 + h**2
    hidden = (s**2 - 1 + h**2) / np.sqrt(a * b) * np.arctan(np.sqrt((s - 1) * a / ((s + 1) * b)))
    return np.asarray((h > 0) * (np.arctan(np.sqrt((s + 1) / (s - 1))) - hidden) / np.pi)


def level_to_ring(inner: Floats, outer: Floats, distance: Floats, drop: Floats) -> Floats:
    """From a surface that faces down. To a disc, F = 1/2 - (h² + l² - r²)/(2 √((h² + l² + r²)² - 4 r² l²))."""
    h = np.maximum(drop, _TINY)
    first, second = ((h**2 + distance**2 - r**2) / _root(h, r, distance) for r in (inner, outer))
    return np.asarray((drop > _TINY) * (first - second) / 2)


def _root(height: Floats, radius: Floats, distance: Floats | float) -> Floats:
    """√((h² + r² + l²)² - 4 r² l²), factored so that it stays positive at the rim."""
    return np.asarray(np.hypot(height, radius + distance) * np.hypot(height, radius - distance))


@dataclass(frozen=True, eq=False)
class Box:
    """A section's bounding box."""

    bounds: Floats  # (2, 2): the least y and z, then the greatest
    exposed: Floats  # (4,) the share of each face that the fire reaches
    emissivity: float
    outline: Outline  # of the real section, so that its zones are those of the finite elements

    @property
    def widths(self) -> Floats:
        """(4,) m: the exposed part of each face."""
        return np.asarray(np.abs(NORMALS[:, ::-1]) @ np.ptp(self.bounds, axis=0) * self.exposed)

    def mean(self, on_faces: Floats) -> Floats:
        """(stations,) from (stations × 4,), weighted by width."""
        return np.asarray(on_faces.reshape(-1, 4) @ self.widths / max(self.widths.sum(), 1e-30))


class BoxView:
    """A box at its stations, as one fire finds it. `centres` is (stations, 3), and `axes` (stations, 3, 3)."""

    def __init__(self, box: Box, fire: LocalisedFire, centres: Floats, axes: Floats) -> None:
        self._box, self._fire = box, fire
        self.placement = place(fire, centres, axes, box.outline)
        middles = centres[:, None] + (box.bounds.mean(axis=0) + NORMALS * np.ptp(box.bounds, axis=0) / 2) @ axes[:, 1:]
        nearest = np.linalg.norm(middles - fire.position, axis=2).round(9).argmin(axis=1)
        # All four faces are taken to be at the middle of the nearest.
        points = np.repeat(middles[np.arange(len(centres)), nearest], 4, axis=0)
        self.targets: Targets = locate_targets(fire, points, (NORMALS @ axes[:, 1:]).reshape(-1, 3))

    def absorbed(self, state: tuple[float, float]) -> Floats:
        """W/m² (stations, 1) at a heat release and diameter, by the zone that each station is in."""
        mean = self._box.mean(incident(self._fire, self.targets, *state))
        emissivity = np.array([self._box.emissivity])
        return absorbed_by_zone(self._fire, state, self.placement, mean[:, None], emissivity).total


def absorbed_through(box: Box, fires: list[LocalisedFire], centres: Floats, axes: Floats, times: Floats) -> Floats:
    """W/m² (times, stations): the sum over the fires, at most 100 kW/m²."""

    def from_one(fire: LocalisedFire) -> Floats:
        view = BoxView(box, fire, centres, axes)
        table = tabulate_flux(fire, lambda state, _: view.absorbed(state), len(centres), times[-1], FLUX_TOLERANCE)
        values = table.parameter.over(times)
        return np.column_stack([np.interp(values, table.knots, flux) for flux in table.flux[:, 0].T])

    return np.asarray(np.minimum(sum(map(from_one, fires)), ABSORBED_CAP))


def steady_temperature(absorbed: Floats, emissivity: float) -> Floats:
    """°C at which the losses to 20 °C, ε σ (T⁴ - T₂₀⁴) + 35 (θ - 20), equal the `absorbed` W/m²."""
    # The last is far enough for a surface that hardly radiates.
    known = np.arange(AMBIENT_C, 2 * LAST_TABLE_C)
    return np.asarray(np.interp(absorbed, flux_from_gas(known, emissivity), known))
