"""Direct flame radiation on small surfaces in space."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from fesolver.fires.gas_flux import black_body
from fesolver.fires.localised import LocalisedFire, States, solid_flames
from fesolver.fires.plume import plume_temperature
from fesolver.numerics.arrays import Floats, Ints, sum_by
from fesolver.numerics.threads import in_threads
from fesolver.radiation.flame_integral import Emitters, integrate_flame
from fesolver.radiation.view_factors import Openings

FLAME_ORDER = 4  # Gauss points in each panel around a flame
_OPENINGS_PER_TASK = 1000
_STATES_AT_ONCE = 200
ON_THE_CEILING = 1e-6  # m
_TOUCHING = 1e-7  # m


@dataclass(frozen=True)
class Receivers:
    """Surfaces, as one row for each opening through which one of them sees out."""

    count: int
    surface: Ints  # (openings,)
    position: Floats  # (openings, 3)
    view: Floats  # (openings, 3, 3): the surface's normal, then the inward normals of the opening's sides


def free_receivers(positions: Floats, normals: Floats) -> Receivers:
    """Surfaces that see their whole hemisphere."""
    view = np.repeat((normals / np.linalg.norm(normals, axis=1, keepdims=True))[:, None], 3, axis=1)
    return Receivers(len(positions), np.arange(len(positions)), positions, view)


def views_in_section(normals: Floats, openings: Openings) -> Floats:
    """(openings, 3, 2): as `Receivers.view`, in the plane of a section whose points have these `normals`."""
    normal = normals[openings.point]
    left = normal[:, ::-1] * np.array([-1, 1])
    sine, cosine = openings.sines, np.sqrt(1 - np.minimum(openings.sines**2, 1))
    sides = [cosine[:, :1] * left - sine[:, :1] * normal, sine[:, 1:] * normal - cosine[:, 1:] * left]
    return np.stack([normal, *sides], axis=1)


def section_receivers(centres: Floats, axes: Floats, points: Floats, normals: Floats, openings: Openings) -> Receivers:
    """The same `points` (n, 2) of a section at each station, numbered station by station.

    `centres` is (stations, 3), and `axes` (stations, 3, 3) has the local x, y and z as its rows.
    """
    view = views_in_section(normals, openings) @ axes[:, None, 1:]
    position = centres[:, None] + points[openings.point] @ axes[:, 1:]
    surface = len(points) * np.arange(len(centres))[:, None] + openings.point
    return Receivers(len(centres) * len(points), surface.ravel(), position.reshape(-1, 3), view.reshape(-1, 3, 3))


def emitters(fire: LocalisedFire, states: States) -> Emitters:
    flames = solid_flames(fire, *states)
    return Emitters(flames.bands, black_body(flames.temperatures), flames.solid)


def turned_to_fire(fire: LocalisedFire, positions: Floats, vectors: Floats) -> tuple[Floats, Floats]:
    """Each point's ρ and z, and its `vectors` (points, n, 3), once it is turned about the fire's axis to y = 0."""
    x, y, level = (positions - fire.position).T
    level_part = (vectors[..., 0] + 1j * vectors[..., 1]) * np.exp(-1j * np.arctan2(y, x))[:, None]
    turned = np.stack([level_part.real, level_part.imag, vectors[..., 2]], axis=2)
    return np.column_stack([np.hypot(x, y), level]), turned


class FlameView:
    """Receivers as one fire finds them."""

    def __init__(self, fire: LocalisedFire, receivers: Receivers, order: int = FLAME_ORDER) -> None:
        self._fire, self._surface, self._count = fire, receivers.surface, receivers.count
        self._rules = (gauss_rule(order), gauss_rule(order + 2))
        self._open_share = (receivers.view[:, :1] * receivers.view[:, 1:]).sum(axis=(1, 2)) / 2
        self._places, views = turned_to_fire(fire, receivers.position, receivers.view)
        self._under_ceiling = self._places[:, 1] <= fire.ceiling + ON_THE_CEILING
        self._places[:, 1] = np.minimum(self._places[:, 1], fire.ceiling - ON_THE_CEILING)
        self._views = views.reshape(-1, 9)

    def incident(self, heat_release: float, diameter: float) -> Floats:
        """W/m² on each surface."""
        return np.asarray(self.in_states((np.array([heat_release]), np.array([diameter])))[0])

    def in_states(self, states: States) -> Floats:
        """W/m² (states, surfaces)."""
        count = len(states[0])
        state, opening = np.indices((count, len(self._surface))).reshape(2, -1)
        flux = self.through_openings(opening, state, states, emitters(self._fire, states))
        return sum_by(state * self._count + self._surface[opening], flux, count * self._count).reshape(count, -1)

    def through_openings(self, opening: Ints, state: Ints, states: States, flames: Emitters) -> Floats:
        """W/m² for pairs of an opening and a state. A point in the flame sees only flame through its openings."""
        flux = np.zeros(len(opening))
        radius, level = self._places[opening].T
        base_radius, top_radius, height = flames.solids[state].T
        lit = self._under_ceiling[opening] & (height > 0)
        surface = base_radius + (top_radius - base_radius) * np.clip(level / np.where(lit, height, 1), 0, 1)
        inside = lit & (level >= -_TOUCHING) & (level <= height + _TOUCHING) & (radius <= surface + _TOUCHING)
        around = plume_temperature(states[0][state[inside]], states[1][state[inside]], level[inside])
        flux[inside] = black_body(around) * self._open_share[opening[inside]]

        def integrate(pairs: Ints) -> Floats:
            rows = opening[pairs]
            return integrate_flame(self._places[rows], self._views[rows], state[pairs], flames, self._rules)

        outside = np.flatnonzero(lit & ~inside)
        parts = in_threads(integrate, np.array_split(outside, len(outside) // _OPENINGS_PER_TASK + 1))
        flux[outside] = np.concatenate(parts)
        return flux


def incident_history(
    fires: list[LocalisedFire], receivers: Receivers, times: Floats, order: int = FLAME_ORDER
) -> Floats:
    """W/m² (times, surfaces) from all the fires, integrated afresh for each state of each flame."""
    flux = np.zeros((len(times), receivers.count))
    if not receivers.count:
        return flux
    for fire in fires:
        view = FlameView(fire, receivers, order)
        for first in range(0, len(times), _STATES_AT_ONCE):
            rows = slice(first, first + _STATES_AT_ONCE)
            # As complex numbers, pairs are quick to sort.
            pairs = fire.heat_release.over(times[rows]) + 1j * fire.diameter.over(times[rows])
            states, state_of_time = np.unique(pairs, return_inverse=True)
            flux[rows] += view.in_states((states.real, states.imag))[state_of_time]
    return flux


@cache
def gauss_rule(order: int) -> Floats:
    """(points, 2): places from 0 to 1, and weights."""
    points, weights = np.polynomial.legendre.leggauss(order)
    return np.column_stack([(points + 1) / 2, weights / 2])
