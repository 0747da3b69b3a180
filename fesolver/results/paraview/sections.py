"""Cross-sections with their whole mesh, each where it stands in the unloaded structure."""

from itertools import pairwise

import numpy as np

from fesolver.analysis.structural import Solution
from fesolver.analysis.thermal import Heated
from fesolver.numerics.arrays import Floats, Ints
from fesolver.results.paraview.grid import TRIANGLE, Fields, Grid
from fesolver.structure.assembly import State, unloaded
from fesolver.structure.beam.recovery import Cutter

_GAP = 0.05  # m, between sections that stand nowhere


class Slices:
    """Some of the stations of one group."""

    def __init__(self, solution: Solution, number: int, stations: Ints) -> None:
        self._solution, self._number, self._stations = solution, number, stations
        group = solution.heated[number].group
        mesh = group.meshed.mesh
        labels = {
            "at_m": np.repeat(group.distances[stations], len(mesh.cells)),
            "layer": np.tile(mesh.layer, len(stations)),
        }
        if response := solution.response:
            members = [solution.model.member_numbers[group.owners[station]] for station in stations]
            places = []
            for member, distance in zip(members, group.distances[stations], strict=True):
                places.append(response.frame.layout.members[member].locate(distance))
            self._elements, self._shares = map(np.array, zip(*places, strict=True))
            self._cutter = Cutter(response.frame, self._elements, self._shares)
            points = placed_on(self._cutter, unloaded(response.frame), mesh.points)
            labels["member"] = np.repeat(members, len(mesh.cells))
        else:
            points = placed(mesh.points, group.centres, group.axes) + _shift(solution, number)
        cells = mesh.cells + len(mesh.points) * np.arange(len(stations))[:, None, None]
        self.grid = Grid(TRIANGLE, points, cells.reshape(-1, 3), labels)

    def fields(self, row: int) -> tuple[Fields, Fields]:
        part, time, response = self._solution.heated[self._number], self._solution.times[row], self._solution.response
        on_points = {
            "temperature_C": part.field.at(time)[self._stations].ravel(),
            "absorbed_flux_kW_m2": absorbed_on_nodes(part, time, self._stations).ravel(),
        }
        if response is None:
            return on_points, {}
        state, mesh = response.snapshots[row].state, part.group.meshed.mesh
        moved = placed_on(self._cutter, state, mesh.points)
        # A probe's station has no fibres of its own, and shows those of the nearest Gauss point.
        nearest = 2 * np.searchsorted(part.group.elements, self._elements) + (self._shares > 0.5)
        fibres, values = response.snapshots[row].fibres[self._number], np.zeros((2, len(nearest), len(mesh.cells)))
        cells = part.group.meshed.cross.fibre_cells
        where = nearest[:, None], response.frame.parts[self._number].fibres.fibre_of_cell
        values[..., cells] = fibres.stress[where] / 1e6, fibres.plastic_strain[where]
        on_cells = {"fibre_stress_MPa": values[0].ravel(), "fibre_plastic_strain": values[1].ravel()}
        return on_points | {"displacement_m": moved - self.grid.points}, on_cells


def chosen_slices(solution: Solution, most_cells: float) -> list[Slices]:
    """Every station if there is room. If not: the critical ones, then each member's hottest, then others spread out."""
    peaks = {(peak.owner, peak.distance): peak.temperature for peak in solution.peaks.values()}
    needed = set(solution.critical_places)
    ranked = []
    for number, part in enumerate(solution.heated):
        group = part.group
        for station, place in enumerate(zip(group.owners, group.distances.tolist(), strict=True)):
            is_needed = place in needed or station in group.station_of_probe.values() or not solution.response
            # Multiples of the golden ratio leave no long gaps, however few of them are taken.
            ranked.append((not is_needed, -peaks.get(place, -np.inf), station * 0.618034 % 1, number, station))
    chosen: dict[int, list[int]] = {}
    for is_optional, *_, number, station in sorted(ranked):
        most_cells -= len(solution.heated[int(number)].group.meshed.mesh.cells)
        if most_cells >= 0 or not is_optional:
            chosen.setdefault(int(number), []).append(int(station))
    return [Slices(solution, number, np.sort(chosen[number])) for number in sorted(chosen)]


def _shift(solution: Solution, number: int) -> Floats:
    """Sections that stand nowhere are set side by side along X, the first at the origin."""
    if solution.heated[number].group.is_placed:
        return np.zeros(3)
    row = [part.group.meshed.mesh.bounds[:, 0] for part in solution.heated[: number + 1] if not part.group.is_placed]
    return np.array([sum(left[1] + _GAP - right[0] for left, right in pairwise(row)), 0.0, 0.0])


def placed(points: Floats, centres: Floats, axes: Floats) -> Floats:
    """(stations × points, 3): a section's points (y, z) at each station."""
    return np.asarray(centres[:, None] + points @ axes[:, 1:]).reshape(-1, 3)


def placed_on(cutter: Cutter, state: State, points: Floats) -> Floats:
    """The same, on a frame's cuts in one of its states."""
    cuts = cutter.cuts_in(state, 0.0)
    return placed(points, cuts.centres, cuts.axes)


def absorbed_on_nodes(part: Heated, time: float, stations: Ints | slice = slice(None)) -> Floats:
    """kW/m² (stations, nodes): the mean of a node's two edges, and zero off the boundary."""
    mesh, halves = part.group.meshed.mesh, part.absorbed(time)[stations].T / 2e3
    values = np.zeros((len(mesh.points), halves.shape[1]))
    for end in mesh.edges.T:
        values[end] += halves
    return values.T
