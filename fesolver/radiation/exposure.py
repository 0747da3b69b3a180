"""The flux stage: what every edge of a section absorbs from localised fires, at each of its stations.

Each fire's flux is tabulated over the states of its flame, with the error of interpolation controlled.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from fesolver.fires import flux_table
from fesolver.fires.history import JUMP, History, spanning
from fesolver.fires.localised import LocalisedFire, State
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.radiation.incident import FLAME_ORDER, FlameView, section_receivers
from fesolver.radiation.view_factors import Openings, find_openings
from fesolver.radiation.zones import Outline, absorbed_by_zone, place
from fesolver.sections.cross_section import CrossSection
from fesolver.sections.mesh import Mesh

ABSORBED_CAP = 100e3  # W/m², on the sum of all fires
FLUX_TOLERANCE = 0.01  # the middle that is tested is kept too, so the error is about a quarter of this
_NEGLIGIBLE_FLUX = 10e3  # W/m²: below this the tolerance is a share of it, not of the flux
_BRIEF = 20.0  # s: in an interval that lasts less, it is the error in energy that is limited
_NARROWEST_SHARE = 5e-4  # where halving stops, at a jump such as a flame's first touch of the ceiling

Shadow = Literal["full", "direct", "none"]
# The flux (stations, edges) in a state of heat release and diameter, needed for the marked stations only.
FluxOfState = Callable[[State, Bools], Floats]


@dataclass(frozen=True)
class FluxTable:
    """The flux from one flame, linear between the knots of one parameter."""

    parameter: History  # the heat release, or time itself where the diameter varies too
    knots: Floats
    flux: Floats  # (knots, edges, stations) W/m²

    def at(self, time: float) -> Floats:
        position = float(np.interp(self.parameter.at(time), self.knots, np.arange(len(self.knots))))
        row = int(position)
        if position == row:
            return np.asarray(self.flux[row])
        return np.asarray(self.flux[row] + (position - row) * (self.flux[row + 1] - self.flux[row]))

    def only(self, stations: Ints) -> "FluxTable":
        return FluxTable(self.parameter, self.knots, np.ascontiguousarray(self.flux[..., stations]))


def tabulate_flux(
    fire: LocalisedFire, flux_of: FluxOfState, stations: int, duration: float, tolerance: float = FLUX_TOLERANCE
) -> FluxTable:
    """Halve each interval until its middle is within `tolerance` of the line between its ends."""
    breakpoints = spanning([fire.breakpoints], duration)
    steady_diameter = np.ptp(fire.diameter.over(breakpoints)) == 0
    parameter = fire.heat_release if steady_diameter else History.through([0, duration], [0, duration])
    lasting = np.diff(breakpoints) > 2 * JUMP
    values = parameter.over(breakpoints)
    ranges = np.sort(np.column_stack([values[:-1], values[1:]])[lasting], axis=1)
    if steady_diameter:
        ranges = _merged(ranges)

    def flux_at(knot: float, wanted: Bools) -> Floats:
        return flux_of((knot, fire.diameter.at(0)) if steady_diameter else fire.state_at(knot), wanted)

    # Several intervals from the start, so that a middle cannot lie on the line by chance.
    widest = max(np.ptp(values) / 8, 1e-9)
    seeds = [np.linspace(low, high, int(np.ceil((high - low) / widest)) + 1) for low, high in ranges]
    everywhere = np.ones(stations, dtype=bool)
    times = np.union1d(breakpoints, np.clip(parameter.times, 0, duration))
    at_times = parameter.over(times)
    table = {knot: flux_at(knot, everywhere) for knot in np.unique(np.concatenate([*seeds, values[[0, -1]]]))}
    for seed in seeds:
        narrowest = _NARROWEST_SHARE * (seed[-1] - seed[0])
        pending = [(low, high, everywhere) for low, high in pairwise(seed)]
        while pending:
            low, high, wanted = pending.pop()
            middle, line = (low + high) / 2, (table[low] + table[high]) / 2
            table[middle] = np.where(wanted[:, None], flux_at(middle, wanted), line)
            leeway = _BRIEF / min(max(_time_within(low, high, times, at_times), JUMP), _BRIEF)
            allowed = leeway * tolerance * np.maximum(table[middle].max(axis=1), _NEGLIGIBLE_FLUX)
            wanted = np.abs(table[middle] - line).max(axis=1) > allowed
            if wanted.any() and high - low > narrowest:
                pending += [(low, middle, wanted), (middle, high, wanted)]
    knots = sorted(table)
    return FluxTable(parameter, np.array(knots), np.array([table[knot].T for knot in knots], dtype=np.float32))


def _time_within(low: float, high: float, times: Floats, values: Floats) -> float:
    """The seconds for which a history is between two values."""
    least, most = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    overlap = np.minimum(most, high) - np.maximum(least, low)
    shares = np.where(most > least, np.maximum(overlap, 0) / np.maximum(most - least, 1e-30), overlap >= 0)
    return float(shares @ np.diff(times))


def _merged(ranges: Floats) -> Floats:
    """The union of ranges (n, 2), as separate ranges."""
    merged: list[list[float]] = []
    for low, high in sorted(ranges.tolist()):
        if merged and low <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], high)
        else:
            merged.append([low, high])
    return np.array(merged)


@dataclass(frozen=True)
class Target:
    """A section at each of its stations."""

    section: CrossSection
    shadow: Shadow
    on_fire: Bools  # (edges,)
    emissivity: Floats  # (edges,)
    centres: Floats  # (stations, 3)
    axes: Floats  # (stations, 3, 3): the local x, y and z, as rows
    galvanised_emissivity: Floats | None = None  # (edges,) while the zinc is cool, if any edge is galvanised


@dataclass(frozen=True)
class LocalisedExposure:
    """The flux from several flames on a section, through time."""

    fires: list[LocalisedFire]
    # What each edge absorbs. Where a fire's gas reaches the section, a second set of rows has the gas's part of it.
    tables: list[FluxTable]
    edges: int
    galvanised: "LocalisedExposure | None" = None  # the same, with the emissivity of cool zinc

    @property
    def breakpoints(self) -> Floats:
        return np.concatenate([fire.breakpoints for fire in self.fires])

    @property
    def table(self) -> flux_table.FluxTable:
        sizes = [(len(part.parameter.times), len(part.knots), part.flux[..., 0].size) for part in self.tables]
        return flux_table.FluxTable(
            np.cumsum([(0, 0, 0), *sizes], axis=0, dtype=np.int64),
            np.concatenate([part.parameter.times for part in self.tables]),
            np.concatenate([part.parameter.values for part in self.tables]),
            np.concatenate([part.knots for part in self.tables]),
            np.vstack([part.flux.reshape(-1, part.flux.shape[2]) for part in self.tables]),
            ABSORBED_CAP,
        )

    @property
    def galvanised_table(self) -> flux_table.FluxTable:
        return self.galvanised.table if self.galvanised else flux_table.NO_FLAMES

    def absorbed(self, time: float) -> tuple[Floats, Floats]:
        """W/m² (edges, stations): all that comes directly from the fires, and the part that their gas adds."""
        fluxes = [table.at(time) for table in self.tables]
        total = sum(flux[: self.edges].astype(np.float64) for flux in fluxes)
        from_gas = sum(flux[self.edges :] for flux in fluxes if len(flux) > self.edges)
        capped = np.minimum(total, ABSORBED_CAP)
        return capped, np.maximum(capped - (total - from_gas), 0)

    def absorbed_if_galvanised(self, time: float) -> Floats:
        return (self.galvanised or self).absorbed(time)[0]

    def only(self, stations: Ints) -> "LocalisedExposure":
        tables = [table.only(stations) for table in self.tables]
        return replace(self, tables=tables, galvanised=self.galvanised and self.galvanised.only(stations))

    def of_fires(self, numbers: list[int]) -> "LocalisedExposure":
        fires, tables = [self.fires[k] for k in numbers], [self.tables[k] for k in numbers]
        return LocalisedExposure(fires, tables, self.edges, self.galvanised and self.galvanised.of_fires(numbers))

    def fingerprints(self) -> list[bytes]:
        """Equal for stations whose exposure is the same throughout."""
        marks = []
        for station in range(self.tables[0].flux.shape[2]):
            marks.append(b"".join(table.flux[..., station].tobytes() for table in self.tables))
        return marks


def outline_of(section: CrossSection, on_fire: Bools) -> Outline:
    perimeter = float(section.mesh.edge_lengths @ (on_fire & ~section.slab_edges))
    return Outline(section.bounds, section.steel.bounds, perimeter)


def openings_at(mesh: Mesh, shadow: Shadow, on_fire: Bools, edges: Ints, points: Floats) -> Openings:
    """Through which angles the `points` on these edges see the flames. Only the edges `on_fire` see any."""
    exposed = np.flatnonzero(on_fire[edges])
    if shadow == "none":
        return Openings.unobstructed(exposed)
    openings = find_openings(mesh, points[exposed], mesh.edge_normals[edges[exposed]])
    return Openings(exposed[openings.point], openings.sines)


def expose(
    target: Target,
    fires: list[LocalisedFire],
    duration: float,
    order: int = FLAME_ORDER,
    tolerance: float = FLUX_TOLERANCE,
) -> LocalisedExposure:
    """Tabulate the flux from each flame. `order` is that of the flame's integral; `tolerance` that of the table."""
    mesh, centres, axes = target.section.mesh, target.centres, target.axes
    edges = len(mesh.edges)
    seeing = openings_at(mesh, target.shadow, target.on_fire, np.arange(edges), mesh.edge_middles)
    receivers = section_receivers(centres, axes, mesh.edge_middles, mesh.edge_normals, seeing)
    outline = outline_of(target.section, target.on_fire)

    def tabulate(fire: LocalisedFire) -> FluxTable:
        view = FlameView(fire, receivers, order)
        placed = place(fire, centres, axes, outline)

        def flux_of(state: State, wanted: Bools) -> Floats:
            radiated = wanted & (placed.radiated(state[1]) > 0) & (fire.method == "locafi")
            incident = view.incident(*state, np.repeat(radiated, edges)).reshape(-1, edges)
            absorbed = absorbed_by_zone(fire, state, placed, incident, target.emissivity)
            return np.hstack([part * target.on_fire for part in absorbed])

        table = tabulate_flux(fire, flux_of, len(centres), duration, tolerance)
        return table if table.flux[:, edges:].any() else replace(table, flux=table.flux[:, :edges].copy())

    galvanised = None
    if target.galvanised_emissivity is not None:
        cool = replace(target, emissivity=target.galvanised_emissivity, galvanised_emissivity=None)
        galvanised = expose(cool, fires, duration, order, tolerance)
    return LocalisedExposure(fires, list(map(tabulate, fires)), edges, galvanised)
