"""What a section absorbs from one localised fire, by the zones of LOCAFI+.

A section that is partly in a zone is taken to be wholly in it, and the zone's flux fades over a margin beyond.

The zones engulf a whole section in a gas that it cannot cool. That is right for a fire much larger than the section.
For a small one, the gas's flux is scaled down until a cold member would take just the whole heat release. The member
is taken as endless and through the fire's axis, so that cutting it into pieces changes nothing.
"""

from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from fesolver.fires.flux_table import ZoneTerms, absorbed_in_zones
from fesolver.fires.gas_flux import flux_from_gas
from fesolver.fires.localised import LocalisedFire, State
from fesolver.fires.plume import ceiling_flux, plume_radius, plume_temperature
from fesolver.materials.thermal import STEEL_EMISSIVITY
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.sections.mesh import cross_2d

LEAST_MARGIN = 0.1  # m
PLUME_REACH = 1.6  # times the plume's radius: there the rise in temperature is a sixth of that on the axis
_FAINT_FLUX = 1e3  # W/m²
_ON_THE_LIMIT = 1e-7  # m
_DISTANCES = np.append(0, np.geomspace(1e-3, 300, 150))  # m, for integrals from the fire outwards

AnyState = tuple[Any, Any]  # one heat release and diameter, or a column (states, 1) of each


class Outline(NamedTuple):
    """The size of a section. Bounds are (2, 2): the least y and z, then the greatest."""

    bounds: Floats  # with its protection
    steel_bounds: Floats  # these set the zones, so that more protection cannot bring a section into one
    perimeter: float  # m that the fire heats


class Absorbed(NamedTuple):
    """W/m² (stations, edges)."""

    total: Floats
    from_gas: Floats  # by how much the plume or the smoke layer gives more than the flame's radiation alone


@dataclass(frozen=True)
class Placement:
    """Where the stations of a section are, in m from the centre of one fire's base."""

    level: Floats
    centre_radius: Floats
    face_radius: Floats  # in plan, to the nearest point of the section's bounding box
    steel_radius: Floats  # the same for the steel alone
    margin: Floats  # in plan
    # Shares, which are 1 within each limit and fade to 0 beyond it.
    above_base: Floats
    under_ceiling: Floats
    in_smoke: Floats
    steepness: Floats  # the sine of the member's slope
    perimeter: float

    def only(self, stations: Ints) -> "Placement":
        arrays = [field.name for field in fields(self) if field.name != "perimeter"]
        return replace(self, **{name: getattr(self, name)[stations] for name in arrays})

    def in_plume(self, state: AnyState) -> Floats:
        """The share of the plume's flux that each station takes."""
        return plume_share(state, np.maximum(self.level, 0), self.steel_radius, self.margin) * self.above_base

    def radiated(self, diameter: Floats | float) -> Floats:
        """The share of the flame's radiation that each station takes. It fades once the centre is within the fire."""
        within = np.where(self.level < -_ON_THE_LIMIT, 0.0, diameter / 2 - self.centre_radius)
        return _fading(within, self.margin) * (self.under_ceiling > 0)


def place(fire: LocalisedFire, centres: Floats, axes: Floats, outline: Outline) -> Placement:
    offset = centres - fire.position
    level = offset[:, 2]
    steepness = np.minimum(np.abs(axes[:, 0, 2]), 1)
    steel = _corners(offset, axes, outline.steel_bounds)
    lowest, highest = steel[..., 2].min(axis=1), steel[..., 2].max(axis=1)
    sides_in_plan = np.ptp(outline.steel_bounds, axis=0) * np.linalg.norm(axes[:, 1:, :2], axis=2)
    in_smoke = _fading(fire.ceiling - fire.smoke_layer - highest, np.maximum((highest - lowest) / 2, LEAST_MARGIN))
    return Placement(
        level=level,
        centre_radius=np.hypot(*offset[:, :2].T),
        face_radius=_distance_from_origin(_corners(offset, axes, outline.bounds)[..., :2]),
        steel_radius=_distance_from_origin(steel[..., :2]),
        margin=np.maximum(sides_in_plan.max(axis=1) / 2, LEAST_MARGIN),
        above_base=_beyond_floor(-level, highest - level, steepness),
        under_ceiling=_beyond_floor(level - fire.ceiling, level - lowest, steepness),
        in_smoke=in_smoke * (fire.smoke_layer > 0),
        steepness=steepness,
        perimeter=outline.perimeter,
    )


def plume_share(state: AnyState, level: Floats, radius: Floats, margin: Floats | float) -> Floats:
    """1 for steel whose nearest point, at `radius`, is over the fire's base or within the plume's own radius."""
    plume = plume_radius(*state, level)
    edge = np.maximum(state[1] / 2, plume)
    return _fading(radius - edge, np.maximum(PLUME_REACH * plume - edge, margin))


def zone_terms(fire: LocalisedFire, state: AnyState, placement: Placement, emissivity: float) -> ZoneTerms:
    """For each station, or (states, stations) for a column of states. `emissivity` is the section's greatest."""
    is_burning = (state[0] > 0) & (state[1] > 0)
    # So that the shares are continuous where the fire starts and ends.
    state = np.maximum(state[0], 1e-9), np.maximum(state[1], 1e-9)
    nothing = np.zeros(np.broadcast_shapes(np.shape(is_burning), placement.level.shape))
    if fire.method == "hasemi":
        under_jet = is_burning * ceiling_flux(*state, fire.ceiling, placement.centre_radius)
        return ZoneTerms(nothing, nothing, nothing, nothing, nothing + 1, under_jet)
    reached = is_burning * placement.under_ceiling
    in_plume = placement.in_plume(state)
    radiation, convection, smoke = nothing, nothing, nothing
    if in_plume.any():
        level = np.clip(placement.level, 0, fire.ceiling)
        limit = plume_limit(fire, state, level, placement.steepness, placement.perimeter, emissivity)
        temperature = plume_temperature(*state, level)
        convection = reached * in_plume * limit * flux_from_gas(temperature, 0.0)
        radiation = reached * in_plume * limit * flux_from_gas(temperature, 1.0) - convection
    in_smoke = placement.in_smoke * placement.above_base
    if in_smoke.any():
        smoke = ceiling_flux(*state, fire.ceiling, placement.face_radius)
        smoke *= reached * in_smoke * smoke_limit(fire, state, smoke, placement.steepness, placement.perimeter)
    radiated = placement.radiated(state[1]) * placement.under_ceiling
    return ZoneTerms(radiated, in_plume, radiation, convection, nothing + in_smoke, smoke)


def absorbed_by_zone(
    fire: LocalisedFire, state: State, placement: Placement, incident: Floats, emissivity: Floats
) -> Absorbed:
    """From a fire in one state, and the radiation `incident` (stations, edges) on the section."""
    terms = ZoneTerms(*(term[:, None] for term in zone_terms(fire, state, placement, float(emissivity.max()))))
    total, radiated = absorbed_in_zones(terms, incident, emissivity)
    return Absorbed(total, total - radiated)


def greatest_state(fire: LocalisedFire) -> State:
    return float(fire.heat_release.values.max()), float(fire.diameter.values.max())


def is_in_hot_gas(fire: LocalisedFire, placement: Placement) -> Bools:
    """Whether the plume or the smoke layer of a fire at its greatest gives each station a flux that counts."""
    no_radiation = np.zeros((len(placement.level), 1))
    absorbed = absorbed_by_zone(fire, greatest_state(fire), placement, no_radiation, np.array([STEEL_EMISSIVITY]))
    return absorbed.total[:, 0] > _FAINT_FLUX


def blended(outside: Floats, inside: Floats, share: Floats) -> Floats:
    """Never less than the flux `outside` a zone; with a share of 1, never less than that `inside` it."""
    return np.asarray(outside + share * np.maximum(inside - outside, 0))


def _fading(beyond: Floats, margin: Floats | float) -> Floats:
    """From 1 at a limit to 0 at `margin` beyond it: as a square, as does the flux of a gas that cools evenly."""
    return np.asarray(np.clip(1 - (beyond - _ON_THE_LIMIT) / margin, 0, 1) ** 2)


def _beyond_floor(centre_beyond: Floats, reach_back: Floats, steepness: Floats) -> Floats:
    """The share for a section whose centre is under the fire's base or over its ceiling.

    Either may be a solid floor, so the share is gone once the steel, which has this `reach_back` from its centre, is
    wholly beyond. Only a shallow section has a margin past that, and a column has none.
    """
    margin = np.maximum(LEAST_MARGIN * np.sqrt(1 - steepness**2), _ON_THE_LIMIT)
    return _fading(centre_beyond - np.maximum(reach_back - margin, 0), margin)


def _corners(centres: Floats, axes: Floats, bounds: Floats) -> Floats:
    """(stations, 4, 3): those of a bounding box, in order around it."""
    box = np.column_stack([bounds[[0, 1, 1, 0], 0], bounds[[0, 0, 1, 1], 1]])
    return np.asarray(centres[:, None] + box @ axes[:, 1:])


def _distance_from_origin(corners: Floats) -> Floats:
    """To each convex polygon of `corners` (polygons, vertices, 2)."""
    sides = np.roll(corners, -1, axis=1) - corners
    share = np.clip(-(corners * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=2), 1e-30), 0, 1)
    distance = np.linalg.norm(corners + share[..., None] * sides, axis=2).min(axis=1)
    turns = cross_2d(corners, sides)
    return np.where((turns > 1e-12).all(axis=1) | (turns < -1e-12).all(axis=1), 0.0, distance)


def plume_limit(
    fire: LocalisedFire, state: AnyState, level: Floats, steepness: Floats, perimeter: float, emissivity: float
) -> Floats:
    """The factor, at most 1, on the plume's flux at each station, for a heat release and diameter."""
    heights = np.minimum(_DISTANCES, fire.ceiling)
    upwards = np.trapezoid(flux_from_gas(plume_temperature(*state, heights), emissivity), heights)[..., None]
    width = np.maximum(state[1], 2 * plume_radius(*state, level))
    across = width * flux_from_gas(plume_temperature(*state, level), emissivity)
    return _limit(state[0], perimeter * upwards, perimeter * across, steepness)


def smoke_limit(fire: LocalisedFire, state: AnyState, flux: Floats, steepness: Floats, perimeter: float) -> Floats:
    """The same for Hasemi's `flux`."""
    across = 2 * np.trapezoid(ceiling_flux(*state, fire.ceiling, _DISTANCES), _DISTANCES)[..., None]
    return _limit(state[0], perimeter * fire.smoke_layer * flux, perimeter * across, steepness)


def _limit(heat_release: Floats | float, upright: Floats | float, level: Floats | float, steepness: Floats) -> Floats:
    """From the W that an upright and a level member would absorb. A sloping one leaves the gas by the nearer way."""
    absorbed = np.minimum(upright / np.maximum(steepness, 1e-9), level / np.maximum(np.sqrt(1 - steepness**2), 1e-9))
    return np.asarray(heat_release / np.maximum(absorbed, heat_release))
