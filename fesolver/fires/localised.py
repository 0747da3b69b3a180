"""A localised fire, and its virtual solid flame at one instant (LOCAFI+, RFCS grant 754072)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fesolver.fires import plume
from fesolver.fires.gas_flux import equivalent_temperature
from fesolver.fires.history import History, spanning
from fesolver.numerics.arrays import Floats, Vector
from fesolver.report.document import Figure, ReportSection
from fesolver.report.graphics import MOST_NAMED, time_plot
from fesolver.report.text import vector_text

_ALONG_BAND = np.linspace(0, 1, 129)
SHORTEST_FLAME = 1e-6  # m
_SAME_HISTORY = 1e-8  # of its greatest value
_MOST_CEILINGS = 2  # in a plot

State = tuple[float, float]  # heat release in W and diameter in m: all that a flame depends on
States = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class LocalisedFire:
    """A `Fire` that is one flame on a round base, and heats whatever stands near it."""

    position: Vector  # centre of the base, m
    diameter: History  # m
    heat_release: History  # W
    shape: Literal["cone", "cylinder"] = "cone"
    ceiling: float = math.inf  # m above the base
    smoke_layer: float = 0.0  # depth under the ceiling, m
    label: str = "fires"
    # By Hasemi's method there is no flame or plume: every face takes the flux under the ceiling, whatever its level.
    method: Literal["locafi", "hasemi"] = "locafi"
    delay: float = 0.0  # s, which the histories include
    name = "localised"
    members = None
    is_natural = True

    @property
    def histories(self) -> list[History]:
        return [self.heat_release]

    @property
    def breakpoints(self) -> Floats:
        return np.concatenate([self.heat_release.breakpoints, self.diameter.breakpoints])

    @property
    def flames(self) -> list["LocalisedFire"]:
        return [self]

    def gas_at(self, points: object) -> None:
        """None, since its plume and its smoke layer are zones of its flame's flux."""

    def describe(self, duration: float) -> str:
        tallest, heat_release, diameter = self.peak_states(duration)
        text = (
            f"Fire at {vector_text(self.position)} m: up to {heat_release / 1e6:.4g} MW, "
            f"diameter {diameter:.3g} m, flame {max(plume.flame_length(*tallest), 0):.2f} m"
        )
        if math.isfinite(self.ceiling):
            text += f", ceiling {self.ceiling:g} m above its base"
        return text

    @classmethod
    def report(cls, fires: Sequence["LocalisedFire"], duration: float) -> ReportSection:
        """Their heat release, and the height of their flames."""
        times = spanning([*(fire.breakpoints for fire in fires), np.linspace(0, duration, 301)], duration)
        rates, heights = {}, {}
        ceilings: dict[str, float] = {}
        for number, fire in numbered(fires).items():
            rates[f"F{number}"] = fire.heat_release.over(times) / 1e6
            heights[f"F{number}"] = fire.flame_lengths(times)
            if math.isfinite(fire.ceiling) and len(ceilings) < _MOST_CEILINGS:
                ceilings[f"ceiling at {fire.ceiling:g} m"] = fire.ceiling
        if len(rates) > 1:
            total = {"all together": np.sum(list(rates.values()), axis=0)}
            rates = rates | total if len(rates) < MOST_NAMED else total | rates  # so that it is in the key
        uncut = ", were no ceiling to cut it off" if ceilings else ""
        caption = f"Flame height above the fire's base{uncut}."
        figures = [
            Figure("Heat release.", time_plot(times, rates, "Heat release, MW")),
            Figure(caption, time_plot(times, heights, "Flame height, m", ceilings)),
        ]
        return ReportSection("The fires", figures)

    def flame_lengths(self, times: Floats) -> Floats:
        """m, were there no ceiling. Zero where there is no flame."""
        diameters = self.diameter.over(times)
        lengths = plume.flame_length(self.heat_release.over(times), diameters)
        return np.where(diameters > 0, np.maximum(lengths, 0.0), 0.0)

    def state_at(self, time: float) -> State:
        return self.heat_release.at(time), self.diameter.at(time)

    def repeats(self, earlier: "LocalisedFire") -> bool:
        """Whether it is the same fire but for its position and its delay, and waits in that fire's first state."""
        if any(getattr(self, name) != getattr(earlier, name) for name in ("shape", "ceiling", "smoke_layer", "method")):
            return False
        later = self.delay - earlier.delay
        for own, other in ((self.heat_release, earlier.heat_release), (self.diameter, earlier.diameter)):
            times = np.concatenate([own.times, other.times + later, [later]])
            difference = own.over(times) - other.over(np.maximum(times - later, 0))
            if np.abs(difference).max() > _SAME_HISTORY * other.values.max():
                return False
        return True

    def peak_states(self, duration: float) -> tuple[State, float, float]:
        """The state in which the flame is longest; the greatest heat release; the greatest diameter."""
        states = [self.state_at(time) for time in spanning([self.breakpoints], duration)]
        tallest = max(states, key=lambda state: plume.flame_length(*state) if state[1] > 0 else -math.inf)
        return tallest, self.heat_release.peak(duration), self.diameter.peak(duration)


def numbered(fires: Sequence[LocalisedFire]) -> dict[str, LocalisedFire]:
    """By their numbers among all the case's fires, counted from 0 as in messages. In order, if a file gave any."""
    by_label = {fire.label.removeprefix("fires."): fire for fire in fires}
    if len(by_label) == len(fires) and all(label.isdigit() for label in by_label):
        return by_label
    return {str(number): fire for number, fire in enumerate(fires)}


class Flame(NamedTuple):
    """A black surface of revolution, as bands that are straight in elevation. Lengths from the base's centre.

    A band radiates to the right of its direction in (r, z): outwards on the way up, upwards on the way in
    (a lid), downwards on the way out (the ring under a ceiling).
    """

    bands: Floats  # (bands, 4): r and z at the start, r and z at the end
    temperatures: Floats  # (bands, samples) °C, evenly spaced along each band
    solid: Floats  # (3,): the base's radius, the top's radius and the height


def solid_flame(fire: LocalisedFire, heat_release: float, diameter: float) -> Flame | None:
    """The flame of `fire` in one state; None where the fire is too weak for its diameter to have one."""
    flames = solid_flames(fire, np.array([heat_release]), np.array([diameter]))
    bands, temperatures, solid = (part[0] for part in flames)
    present = (bands[:, :2] != bands[:, 2:]).any(axis=1)
    return Flame(bands[present], temperatures[present], solid) if present.any() else None


def solid_flames(fire: LocalisedFire, heat_release: Floats, diameter: Floats) -> Flame:
    """The flame in many states, which are the first axis of each array. Each has four bands, some of no length."""
    count = len(heat_release)
    flames = Flame(np.zeros((count, 4, 4)), np.zeros((count, 4, len(_ALONG_BAND))), np.zeros((count, 3)))
    length = plume.flame_length(heat_release, diameter)
    burning = np.flatnonzero((length > SHORTEST_FLAME) & (diameter > 0))
    heat_release, diameter, length = heat_release[burning], diameter[burning], length[burning]
    height = np.minimum(length, fire.ceiling)

    levels = _split(np.zeros_like(height), plume.core_height(heat_release, diameter), height)
    taper = 1.0 if fire.shape == "cone" else 0.0
    radii = diameter[:, None, None] / 2 * (1 - taper * levels / length[:, None, None])
    top_radius = radii[:, 1, 1]
    flames.bands[burning, :2, ::2] = radii
    flames.bands[burning, :2, 1::2] = levels
    state = heat_release[:, None, None], diameter[:, None, None]
    flames.temperatures[burning, :2] = plume.plume_temperature(*state, _along(levels))
    flames.solid[burning] = np.column_stack([diameter / 2, top_radius, height])

    is_cut = length > fire.ceiling
    if fire.shape == "cylinder":
        lidded = burning[~is_cut]
        flames.bands[lidded, 2, 0] = top_radius[~is_cut]
        flames.bands[lidded, 2, 1::2] = height[~is_cut, None]
        flames.temperatures[lidded, 2] = flames.temperatures[lidded, 1, -1:]
    if is_cut.any():
        heat_release, diameter, top_radius = heat_release[is_cut], diameter[is_cut], top_radius[is_cut]
        reach = np.maximum(plume.horizontal_flame_length(heat_release, fire.ceiling), top_radius)
        radii = _split(top_radius, plume.peak_radius(heat_release, diameter, fire.ceiling), reach)
        flux = plume.ceiling_flux(heat_release[:, None, None], diameter[:, None, None], fire.ceiling, _along(radii))
        flames.bands[burning[is_cut], 2:, ::2] = radii
        flames.bands[burning[is_cut], 2:, 1::2] = fire.ceiling
        flames.temperatures[burning[is_cut], 2:] = equivalent_temperature(flux)
    return flames


def _split(start: Floats, kink: Floats, end: Floats) -> Floats:
    """(ranges, 2, 2): each in two parts, which are smooth. One part has no length unless the kink is inside."""
    middle = np.where((start + 1e-6 < kink) & (kink < end - 1e-6), kink, start)
    return np.column_stack([start, middle, middle, end]).reshape(-1, 2, 2)


def _along(ranges: Floats) -> Floats:
    return ranges[..., :1] + (ranges[..., 1:] - ranges[..., :1]) * _ALONG_BAND
