"""The hand method of LOCAFI+: a flame as a stack of cylinders and rings, and what a section's bounding box absorbs."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesolver.fires import plume
from fesolver.fires.flux_table import ABSORBED_CAP, Singles, absorbed_in_zones, read_curves
from fesolver.fires.gas_flux import black_body, flux_from_gas
from fesolver.fires.localised import LocalisedFire, States
from fesolver.materials.constants import AMBIENT_C
from fesolver.materials.thermal import LAST_TABLE_C
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.radiation.exposure import FLUX_TOLERANCE
from fesolver.radiation.tabulation import StatePath, tabulate
from fesolver.radiation.zones import Outline, place, zone_terms
from fesolver.simplified.cylinders import Stacks, Targets, incident_from, view_factors

SLICE = 0.5  # m
FACES = ("+y", "-y", "+z", "-z")  # in the order of radiation.sides.SIDES
NORMALS = np.array([[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]])


class CylinderStack(NamedTuple):
    """One of `Stacks`."""

    levels: Floats  # (cylinders + 1,) m above the base
    radii: Floats
    temperatures: Floats  # °C


def stacks_of(fire: LocalisedFire, heat_release: Floats, diameter: Floats) -> Stacks:
    """In each of some states: up to the flame's tip or the ceiling, with no ring under the ceiling."""
    length = plume.flame_length(heat_release, diameter)
    has_flame = (length > 1e-6) & (diameter > 0)
    length = np.where(has_flame, length, 1.0)[:, None]
    height = np.minimum(length, fire.ceiling)
    cylinders = np.ceil(height / SLICE - 1e-9).astype(np.int64) * has_flame[:, None]
    entries = np.arange(cylinders.max() + 1)
    levels = np.where(entries < cylinders, SLICE * entries, height)
    taper = 1.0 if fire.shape == "cone" else 0.0
    radii = np.where(entries < cylinders, diameter[:, None] / 2 * (1 - levels / length * taper), 0.0)
    temperatures = plume.plume_temperature(heat_release[:, None], diameter[:, None], levels)
    return Stacks(cylinders.ravel(), levels, radii, temperatures, black_body(temperatures))


def stack_of(fire: LocalisedFire, heat_release: float, diameter: float) -> CylinderStack | None:
    """None where there is no flame."""
    stacks = stacks_of(fire, np.array([heat_release], dtype=float), np.array([diameter], dtype=float))
    return CylinderStack(stacks.levels[0], stacks.radii[0], stacks.temperatures[0]) if stacks.cylinders[0] else None


def locate_targets(fire: LocalisedFire, positions: Floats, normals: Floats) -> Targets:
    """Of surfaces at `positions` (surfaces, 3)."""
    x, y, level = (positions - fire.position).T
    towards = -(x + 1j * y) * np.exp(-1j * np.arctan2(normals[:, 1], normals[:, 0]))
    rise = normals[:, 2] / np.linalg.norm(normals, axis=1)
    return Targets(*np.array([level, np.abs(towards), towards.real, np.abs(towards.imag), rise]))


def factors_of(stack: CylinderStack, targets: Targets) -> tuple[Floats, Floats]:
    """The view factors (surfaces, cylinders) to each cylinder, and to the ring on top of it."""
    cylinders, rings = view_factors(stack.levels, stack.radii, targets)
    return cylinders, rings


def incident(fire: LocalisedFire, targets: Targets, heat_release: float, diameter: float) -> Floats:
    """W/m² (surfaces,) in one state."""
    state = np.array([heat_release], dtype=float), np.array([diameter], dtype=float)
    return np.asarray(_incident_on_all(fire, targets, *state)[0])


def _incident_on_all(fire: LocalisedFire, targets: Targets, heat_release: Floats, diameter: Floats) -> Floats:
    wanted = np.ones((len(heat_release), len(targets.level)), dtype=bool)
    return incident_from(stacks_of(fire, heat_release, diameter), targets, float(fire.ceiling), wanted)


def incident_through(fires: list[LocalisedFire], positions: Floats, normals: Floats, times: Floats) -> Floats:
    """W/m² (times, surfaces) from all the fires."""
    flux = np.zeros((len(times), len(positions)))
    if not len(positions):
        return flux
    for fire in fires:
        every = np.column_stack([fire.heat_release.over(times), fire.diameter.over(times)])
        states, state_of_time = np.unique(every, axis=0, return_inverse=True)
        flux += _incident_on_all(fire, locate_targets(fire, positions, normals), *states.T)[state_of_time.ravel()]
    return flux


@dataclass(frozen=True, eq=False)
class Box:
    """A section's bounding box."""

    bounds: Floats  # (2, 2): the least y and z, then the greatest
    exposed: Floats  # (4,) the share of each face that the fire reaches
    emissivity: float
    outline: Outline  # of the real section, so that its zones are those of the finite elements

    @cached_property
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
        """W/m² (stations,) at a heat release and diameter."""
        heat_release, diameter = np.array(state, dtype=float)[:, None]
        everywhere = np.ones((1, len(self.placement.level)), dtype=bool)
        return np.asarray(self.absorbed_in_states(heat_release, diameter, everywhere)[0])

    def absorbed_in_pairs(self, states: States, state: Ints, station: Ints) -> Singles:
        """W/m² (pairs, 1), for pairs of a number among the `states` and a station."""
        wanted = np.zeros((len(states[0]), len(self.placement.level)), dtype=bool)
        wanted[state, station] = True
        return self.absorbed_in_states(*states, wanted)[state, station, None].astype(np.float32)

    def absorbed_in_states(self, heat_release: Floats, diameter: Floats, wanted: Bools) -> Floats:
        """W/m² (states, stations), by the zone that each station is in. It is right only where it is `wanted`."""
        fire, box = self._fire, self._box
        terms = zone_terms(fire, (heat_release[:, None], diameter[:, None]), self.placement, box.emissivity)
        faces = ((wanted & (terms.radiated > 0))[..., None] & (box.widths > 0)).reshape(len(wanted), -1)
        on_faces = incident_from(stacks_of(fire, heat_release, diameter), self.targets, float(fire.ceiling), faces)
        return np.asarray(absorbed_in_zones(terms, box.mean(on_faces).reshape(wanted.shape), box.emissivity)[0])


def absorbed_through(box: Box, fires: list[LocalisedFire], centres: Floats, axes: Floats, times: Floats) -> Floats:
    """W/m² (times, stations): the sum over the fires, at most 100 kW/m²."""
    absorbed = np.zeros((len(times), len(centres)))
    for fire in fires:
        view = BoxView(box, fire, centres, axes)
        path = StatePath(fire, times[-1])
        pieces, shape = path.narrow_pieces(), (len(centres), 1)
        curves = tabulate(path, pieces, shape, view.absorbed_in_pairs, lambda *_: np.ones(1), FLUX_TOLERANCE)
        absorbed += read_curves(path.segments, curves, times)
    return np.minimum(absorbed, ABSORBED_CAP)


def steady_temperature(absorbed: Floats, emissivity: float) -> Floats:
    """°C at which the losses to 20 °C, ε σ (T⁴ - T₂₀⁴) + 35 (θ - 20), equal the `absorbed` W/m²."""
    # The last is far enough for a surface that hardly radiates.
    known = np.arange(AMBIENT_C, 2 * LAST_TABLE_C)
    return np.asarray(np.interp(absorbed, flux_from_gas(known, emissivity), known))
