"""The view factors of LOCAFI+, in closed form, from a small surface to a flame that is a stack of cylinders and rings.

Lengths are in any one unit, and heights are measured from the surface.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numpy as np
from numba.extending import register_jitable

from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.numerics.compiled import kernel, subroutine

TOUCH = 1e-7  # m
_TINY = 1e-9

Function = TypeVar("Function", bound=Callable[..., float])


def formula(function: Function) -> Function:
    """For kernels, and for Python."""
    return cast(Function, register_jitable(error_model="numpy")(function))


class Targets(NamedTuple):
    """Small surfaces, located relative to one fire. Each field is (surfaces,), and lengths are in m."""

    level: Floats  # above the fire's base
    distance: Floats  # from its axis
    ahead: Floats  # s: of the axis, along the normal as seen in plan
    aside: Floats  # x: of the axis, across that normal
    rise: Floats  # the upward part of the unit normal


class Stacks(NamedTuple):
    """A flame in several states. Each cylinder has the radius and emission of its base.

    The ring on top of it has the emission of the next, and the last ring is a lid. A state uses the first
    `cylinders` + 1 entries of its rows.
    """

    cylinders: Ints  # (states,), zero where there is no flame
    levels: Floats  # (states, entries) m above the base
    radii: Floats  # ending with zero
    temperatures: Floats  # °C
    emission: Floats  # W/m²


@kernel
def incident_from(stacks: Stacks, targets: Targets, ceiling: float, wanted: Bools) -> Floats:
    """W/m² (states, surfaces): Σ F σ T⁴, at most the flame's own emission. One inside a cylinder gets that cylinder's.

    It is zero where it is not `wanted`.
    """
    flux = np.zeros(wanted.shape)
    for state in range(len(flux)):
        levels, radii, emission = stacks.levels[state], stacks.radii[state], stacks.emission[state]
        for surface in range(len(targets.level)):
            level, distance, ahead = targets.level[surface], targets.distance[surface], targets.ahead[surface]
            if not wanted[state, surface] or level > ceiling + TOUCH:
                continue
            total = within = 0.0
            place = distance, ahead, targets.aside[surface], targets.rise[surface]
            for k in range(stacks.cylinders[state]):
                low, high = levels[k] - level, levels[k + 1] - level
                if low <= TOUCH and high >= -TOUCH and distance <= radii[k] + TOUCH:
                    within = max(within, emission[k])
                to_cylinder, to_ring = _factors(place, radii[k], radii[k + 1], low, high)
                total += to_cylinder * emission[k] + to_ring * emission[k + 1]
            flux[state, surface] = within if within > 0 else min(total, emission[0])
    return flux


@kernel
def view_factors(levels: Floats, radii: Floats, targets: Targets) -> Floats:
    """(2, surfaces, cylinders): to each cylinder of one stack, and to the ring on top of it."""
    factors = np.empty((2, len(targets.level), len(levels) - 1))
    for surface in range(len(targets.level)):
        place = targets.distance[surface], targets.ahead[surface], targets.aside[surface], targets.rise[surface]
        for k in range(len(levels) - 1):
            low, high = levels[k] - targets.level[surface], levels[k + 1] - targets.level[surface]
            factors[0, surface, k], factors[1, surface, k] = _factors(place, radii[k], radii[k + 1], low, high)
    return factors


@subroutine
def _factors(place: tuple[float, ...], outer: float, inner: float, low: float, high: float) -> tuple[float, float]:
    """To a cylinder between two heights, and to the ring on top of it.

    LOCAFI+ treats upright surfaces. Any other is resolved into an upright and a level one: that errs on the safe side.
    """
    distance, ahead, aside, rise = place
    share = math.sqrt(max(1 - rise**2, 0.0))
    cylinder = ring = 0.0
    if share > 0:
        cylinder = share * (
            upright_to_cylinder(outer, ahead, aside, high) - upright_to_cylinder(outer, ahead, aside, low)
        )
        ring = share * upright_to_ring(inner, outer, ahead, distance, -high)
    if abs(rise) > TOUCH:
        way = math.copysign(1.0, rise)
        cylinder += rise * (
            level_to_cylinder(outer, distance, way * high) - level_to_cylinder(outer, distance, way * low)
        )
        if rise < 0:
            ring -= rise * level_to_ring(inner, outer, distance, -high)
    return max(cylinder, 0.0), max(ring, 0.0)


@formula
def visible_radius(radius: float, ahead: float) -> float:
    """Of the largest circle in that part of a circle which is in front of an upright surface (LOCAFI+).

    The circle's centre is `ahead` of the surface. Where the surface's plane cuts it, this is (s + r)/2.
    """
    return min(max((ahead + radius) / 2, 0.0), radius)


@formula
def upright_to_cylinder(radius: float, ahead: float, aside: float, height: float) -> float:
    """To a cylinder from the surface's level to `height`, and with that height's sign (LOCAFI+).

    F = S/A - S/(2πA) (π + L1 - L2 L3 + L4), with S = s/r, X = x/r, H = h/r and A = S² + X². A cylinder that the
    surface's plane cuts gives way to the largest one in its visible part, which touches that plane.
    """
    visible = visible_radius(radius, ahead)
    if visible <= _TINY or height == 0:
        return 0.0
    s = max(ahead / visible, 1.0)
    h = abs(height) / visible
    a = s**2 + (aside / visible) ** 2 + 1e-12
    cosine = min(max((h**2 - a + 1) / (h**2 + a - 1), -1.0), 1.0)
    l2 = h * (h**2 + a + 1) / math.sqrt((h**2 + a - 1) ** 2 + 4 * h**2)
    angles = math.acos(cosine) - l2 * math.acos(cosine / math.sqrt(a)) + h * math.acos(1 / math.sqrt(a))
    return math.copysign(1.0, height) * s / (2 * math.pi * a) * (math.pi - angles)


@formula
def upright_to_ring(inner: float, outer: float, ahead: float, distance: float, drop: float) -> float:
    """To a ring `drop` below the surface, whose axis is at `distance` (LOCAFI+).

    F = H/2 (f(R_outer) - f(R_inner)), with f(R) = (H² + R² + 1)/√((H² + R² + 1)² - 4R²), H = drop/l and R the visible
    radius over l. The formula ends at R = 1, so a surface above the ring is taken as above its rim.
    """
    if drop <= _TINY:
        return 0.0
    inner, outer = visible_radius(inner, ahead), visible_radius(outer, ahead)
    reach = max(distance, outer, _TINY)
    h, inner, outer = max(drop / reach, _TINY), inner / reach, outer / reach
    return h / 2 * ((h**2 + outer**2 + 1) / _root(h, outer, 1.0) - (h**2 + inner**2 + 1) / _root(h, inner, 1.0))


@formula
def level_to_cylinder(radius: float, distance: float, height: float) -> float:
    """From a level surface to a cylinder that reaches `height` in front of it; nothing where that is negative.

    π F = atan √((S + 1)/(S - 1)) - (S² - 1 + H²)/√(a b) atan √((S - 1) a/((S + 1) b)),
    with S = l/r, H = h/r, a = (S + 1)² + H² and b = (S - 1)² + H².
    """
    if height <= 0:
        return 0.0
    radius = max(radius, _TINY)
    s, h = max(distance / radius, 1 + _TINY), height / radius
    a, b = (s + 1) ** 2 + h**2, (s - 1) ** 2 + h**2
    hidden = (s**2 - 1 + h**2) / math.sqrt(a * b) * math.atan(math.sqrt((s - 1) * a / ((s + 1) * b)))
    return (math.atan(math.sqrt((s + 1) / (s - 1))) - hidden) / math.pi


@formula
def level_to_ring(inner: float, outer: float, distance: float, drop: float) -> float:
    """From a surface that faces down. To a disc, F = 1/2 - (h² + l² - r²)/(2 √((h² + l² + r²)² - 4 r² l²))."""
    if drop <= _TINY:
        return 0.0
    to_inner = (drop**2 + distance**2 - inner**2) / _root(drop, inner, distance)
    return (to_inner - (drop**2 + distance**2 - outer**2) / _root(drop, outer, distance)) / 2


@formula
def _root(height: float, radius: float, distance: float) -> float:
    """√((h² + r² + l²)² - 4 r² l²), factored so that it stays positive at the rim."""
    return math.sqrt((height**2 + (radius + distance) ** 2) * (height**2 + (radius - distance) ** 2))
