"""The flux stage: what every edge of a section absorbs from localised fires, at each of its stations."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fesolver.fires.flux_table import Curves, FluxTable, Singles, ZoneTerms, read_flux
from fesolver.fires.localised import LocalisedFire, States
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.numerics.threads import in_threads
from fesolver.radiation.incident import FLAME_ORDER, turned_to_fire
from fesolver.radiation.section_view import SectionView
from fesolver.radiation.tabulation import StatePath, joined, tabulate
from fesolver.radiation.view_factors import Openings, find_openings
from fesolver.radiation.zones import Outline, Placement, place, zone_terms
from fesolver.sections.cross_section import CrossSection
from fesolver.sections.mesh import Mesh

FLUX_TOLERANCE = 0.01  # of the greatest flux on the section: see `tabulate`
_ZONE_TOLERANCE = 1 / 8  # of that, since the zones cost little
_SHARE_WORTH = 30e3  # W/m², a usual flux for a zone's share to act on
_ZONE_WORTH = np.array(ZoneTerms(_SHARE_WORTH, _SHARE_WORTH, 1, 1, 0, 1))
_IS_FLUX = np.array(ZoneTerms(False, False, True, True, False, True))
_STATIONS_PER_TASK = 500

Shadow = Literal["full", "direct", "none"]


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


@dataclass(frozen=True, eq=False)
class LocalisedExposure:
    """The flux from several flames on a section, through time."""

    fires: list[LocalisedFire]
    table: FluxTable
    galvanised_table: FluxTable  # with the emissivity of cool zinc; the same object if no edge is galvanised

    @property
    def breakpoints(self) -> Floats:
        return np.concatenate([fire.breakpoints for fire in self.fires])

    def absorbed(self, time: float) -> tuple[Floats, Floats]:
        """W/m² (edges, stations): all that comes directly from the fires, and the part that their gas adds."""
        return _read(self.table, time)

    def absorbed_if_galvanised(self, time: float) -> Floats:
        return _read(self.galvanised_table, time)[0]

    def only(self, stations: Ints) -> "LocalisedExposure":
        return self._with(self.fires, self.table.segments_of, np.ascontiguousarray(self.table.curve_of[:, stations]))

    def of_fires(self, numbers: list[int]) -> "LocalisedExposure":
        fires = [self.fires[number] for number in numbers]
        return self._with(fires, self.table.segments_of[numbers], self.table.curve_of[numbers])

    def reached(self) -> Bools:
        """Whether each station ever takes any flux."""
        return np.asarray((self.table.curve_of >= 0).any(axis=0))

    def fingerprints(self) -> list[bytes]:
        """Equal for stations whose exposure is the same throughout."""
        return [curves.tobytes() for curves in self.table.curve_of.T]

    def _with(self, fires: list[LocalisedFire], segments_of: Ints, curve_of: Ints) -> "LocalisedExposure":
        table = self.table._replace(segments_of=segments_of, curve_of=curve_of)
        if self.galvanised_table is self.table:
            return LocalisedExposure(fires, table, table)
        galvanised = self.galvanised_table._replace(segments_of=segments_of, curve_of=curve_of)
        return LocalisedExposure(fires, table, galvanised)


def _read(table: FluxTable, time: float) -> tuple[Floats, Floats]:
    parts = np.empty((2, len(table.emissivity), table.curve_of.shape[1]), np.float32)
    read_flux(table, float(time), parts[0], parts[1])
    total, from_gas = parts.astype(float)
    return total, from_gas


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


class _Task(NamedTuple):
    """Some stations, all unlike, beside one fire."""

    fire: LocalisedFire
    path: StatePath
    centres: Floats
    axes: Floats


def expose(
    target: Target,
    fires: list[LocalisedFire],
    duration: float,
    order: int = FLAME_ORDER,
    tolerance: float = FLUX_TOLERANCE,
) -> LocalisedExposure:
    """Tabulate the flux from each flame. `order` is that of the flame's integral; `tolerance` that of the table."""
    mesh = target.section.mesh
    seeing = openings_at(mesh, target.shadow, target.on_fire, np.arange(len(mesh.edges)), mesh.edge_middles)
    view = SectionView(mesh.edge_middles, mesh.edge_normals, seeing, order)
    outline = outline_of(target.section, target.on_fire)
    emissivities = [target.emissivity]
    if target.galvanised_emissivity is not None:
        emissivities.append(target.galvanised_emissivity)

    tasks: list[_Task] = []
    segments: dict[int, Floats] = {}
    curve_of = np.empty((len(fires), len(target.centres)), dtype=int)
    for numbers in _like_fires(fires):
        # The first stands for them all, with the stations moved to match.
        first = fires[numbers[0]]
        path = StatePath(first, duration)
        centres = np.vstack([target.centres - fires[number].position + first.position for number in numbers])
        axes = np.tile(target.axes, (len(numbers), 1, 1))
        unlike, like = _unlike_stations(first, centres, axes)
        curve_of[numbers] = like.reshape(len(numbers), -1) + sum(len(task.centres) for task in tasks)
        for part in np.array_split(unlike, len(unlike) // _STATIONS_PER_TASK + 1):
            tasks.append(_Task(first, path, centres[part], axes[part]))
        for number in numbers:
            later = fires[number].delay - first.delay
            segments[number] = path.segments + np.array([later, later, 0, 0])

    def curves_of(task: _Task) -> list[Curves]:
        placed = place(task.fire, task.centres, task.axes, outline)
        incident = _incident_curves(task, view, placed, target.emissivity.max(), tolerance)
        return [incident, *(_zone_curves(task, placed, each.max(), tolerance) for each in emissivities)]

    incident, *zones = map(joined, zip(*in_threads(curves_of, tasks), strict=True))
    has_gas = np.asarray(zones[0].values[:, _IS_FLUX].any(axis=1))[zones[0].rows].any(axis=1)
    is_reached = np.logical_or.reduceat(has_gas, zones[0].first[:-1])
    is_reached |= np.logical_or.reduceat(incident.rows.any(axis=1), incident.first[:-1])
    in_order = [segments[number] for number in range(len(fires))]
    ends = np.cumsum([0, *map(len, in_order)])
    table = FluxTable(
        segments=np.vstack(in_order),
        segments_of=np.column_stack([ends[:-1], ends[1:]]),
        curve_of=np.where(is_reached[curve_of], curve_of, -1),
        incident=incident,
        zones=zones[0],
        emissivity=target.emissivity.astype(np.float32),
        on_fire=target.on_fire.astype(np.float32),
    )
    if target.galvanised_emissivity is None:
        return LocalisedExposure(fires, table, table)
    galvanised = table._replace(zones=zones[1], emissivity=target.galvanised_emissivity.astype(np.float32))
    return LocalisedExposure(fires, table, galvanised)


def _like_fires(fires: list[LocalisedFire]) -> list[list[int]]:
    """The numbers of those that differ only in their position and their delay, with the earliest first."""
    sets: list[list[int]] = []
    for number in sorted(range(len(fires)), key=lambda number: fires[number].delay):
        for numbers in sets:
            if fires[number].repeats(fires[numbers[0]]):
                numbers.append(number)
                break
        else:
            sets.append([number])
    return sets


def _unlike_stations(fire: LocalisedFire, centres: Floats, axes: Floats) -> tuple[Ints, Ints]:
    """Those that no turn about the fire's axis, or mirror through it, makes alike; and which of them each is like."""
    places, turned = turned_to_fire(fire, centres, axes[:, 1:])
    places, turned = places.round(9), turned.round(9)
    sideways = turned[..., 1]
    sideways *= np.sign(np.where(sideways[:, :1] != 0, sideways[:, :1], sideways[:, 1:]))
    keys = places[:, :1] if fire.method == "hasemi" else np.hstack([places, turned.reshape(-1, 6)])
    _, unlike, like = np.unique(keys + 0.0, axis=0, return_index=True, return_inverse=True)  # + 0 drops a zero's sign
    return unlike, like.ravel()


def _incident_curves(task: _Task, view: SectionView, placed: Placement, emissivity: float, tolerance: float) -> Curves:
    fire, path, centres, axes = task

    def evaluate(states: States, state: Ints, station: Ints) -> Singles:
        return view.incident(fire, states, centres, axes, state, station)

    def worth(station: Ints, bounds: Floats) -> Floats:
        if fire.method != "locafi":
            return np.zeros((len(station), 1))
        least_diameter = path.states(bounds)[1].min(axis=1)
        return np.asarray(emissivity * placed.only(station).radiated(least_diameter)[:, None])

    return tabulate(path, path.pieces, (len(centres), view.edges), evaluate, worth, tolerance)


def _zone_curves(task: _Task, placed: Placement, emissivity: float, tolerance: float) -> Curves:
    fire, path, centres, _ = task

    def evaluate(states: States, state: Ints, station: Ints) -> Singles:
        wanted, column = np.unique(station, return_inverse=True)
        terms = zone_terms(fire, (states[0][:, None], states[1][:, None]), placed.only(wanted), emissivity)
        return np.stack(terms, axis=2, dtype=np.float32)[state, column]

    shape = len(centres), len(_ZONE_WORTH)
    return tabulate(path, path.narrow_pieces(), shape, evaluate, lambda *_: _ZONE_WORTH, _ZONE_TOLERANCE * tolerance)
