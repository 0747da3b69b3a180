"""The flux and heat stages. A station is a place where a section's heating is solved; alike ones form a group."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesolver.analysis.discretise import FrameMesh, Model
from fesolver.analysis.progress import Progress
from fesolver.analysis.sections import MeshedSection
from fesolver.errors import InputError, at_place
from fesolver.fires.fire import Fire, GasExposure, Points, flames_of
from fesolver.fires.history import History, PointHistories, distinct_times
from fesolver.heat.faces import UNEXPOSED_CONVECTION
from fesolver.heat.field import Ranges, Record, RecordedField, TemperatureField, UniformField
from fesolver.heat.straight_pieces import straight_pieces
from fesolver.heat.surroundings import Exposure, Flames, Gas, Surroundings, unexposed_gases, uniform_gas
from fesolver.heat.transient import solve_heat
from fesolver.materials.constants import AMBIENT_C, NATURAL_FIRE_CONVECTION
from fesolver.model.problem import Numerics, Prescribed, Problem
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.numerics.threads import in_threads
from fesolver.radiation.exposure import LocalisedExposure, Target, expose
from fesolver.radiation.sides import named_sides
from fesolver.radiation.view_factors import view_factors, with_reflections

# A section that stands nowhere is drawn with its y and z along X and Y.
_FLAT = np.array([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
_SAMPLES = 2000  # instants at which the temperatures are looked at, to choose the structure's steps
_STATIONS_AT_ONCE = 250
_MOST_READINGS = 10
_BEND_SHARE = 1 / 40  # of the step in kelvin: how far a temperature may leave the line between two steps
_ROUNDING = 1e-4  # of the step in kelvin: what single precision may add to a change


@dataclass(frozen=True, eq=False)
class Group:
    """Stations that share a section and its fires: its elements' Gauss points, in order, then its probes' places."""

    meshed: MeshedSection
    fires: tuple[Fire, ...]
    prescribed: Prescribed | None  # in place of any fire; records are by station
    is_placed: bool
    offset: tuple[float, float]
    elements: Ints
    owners: list[str]  # (stations,) the member, or the section where there are no members
    distances: Floats  # (stations,) m along the member
    centres: Floats  # (stations, 3)
    axes: Floats  # (stations, 3, 3)
    station_of_probe: dict[str, int]

    @property
    def gauss_points(self) -> int:
        return 2 * len(self.elements)

    @cached_property
    def stations_of(self) -> dict[str, list[int]]:
        """By their owner."""
        stations: dict[str, list[int]] = {}
        for station, owner in enumerate(self.owners):
            stations.setdefault(owner, []).append(station)
        return stations


@dataclass(frozen=True, eq=False)
class Heated:
    """A group, what heats it, and its temperatures."""

    group: Group
    exposure: Exposure | None
    field: TemperatureField

    @property
    def flames(self) -> Flames | None:
        return self.exposure.flames if self.exposure else None

    def steel_temperatures(self, time: float, stations: Ints) -> Floats:
        """°C (those stations, the steel's cells)."""
        return self.field.in_cells(time, self.group.meshed.cross.steel_cells, stations)

    def steel_over(self, times: Floats) -> Ranges:
        meshed = self.group.meshed
        return self.field.ranges(times, meshed.cross.steel_nodes, meshed.mean_weights)

    def absorbed(self, time: float) -> Floats:
        """W/m² (stations, edges) that each fire face would take directly from its fires, were it at 20 °C."""
        on_fire = self.group.meshed.faces.on_fire
        if self.exposure is None:
            return np.zeros((len(self.group.centres), len(on_fire)))
        return np.asarray(self.exposure.absorbed(time).T * on_fire)


def heat_up(model: Model, progress: Progress) -> list[Heated]:
    groups = group_stations(model)
    sizes = [len(group.centres) * len(group.meshed.mesh.points) for group in groups]
    shares = [size / sum(sizes) for size in sizes]

    def exposure(index: int) -> Exposure | None:
        found = exposure_of(model.problem, groups[index])
        progress.advance(shares[index])
        return found

    with progress.stage("flux"):
        exposures = in_threads(exposure, range(len(groups)))

    def heat(index: int) -> Heated:
        group, exposure = groups[index], exposures[index]
        return Heated(group, exposure, field_of(group, exposure, model.problem.numerics, progress, shares[index]))

    with progress.stage("heat"):
        return in_threads(heat, range(len(groups)))


def group_stations(model: Model) -> list[Group]:
    if model.frame_mesh is None:
        return [_section_alone(model, meshed) for meshed in model.sections.values()]
    alike: dict[object, list[int]] = {}
    for index, member in enumerate(model.members):
        alike.setdefault((member.section, member.offset, model.problem.heating_of(member.name)), []).append(index)
    return [_members_alike(model, model.frame_mesh, members) for members in alike.values()]


def _members_alike(model: Model, frame_mesh: FrameMesh, members: list[int]) -> Group:
    problem = model.problem
    laid_out = frame_mesh.layout.members
    first = model.members[members[0]]
    stations: list[tuple[int, float]] = []  # each a member's number and a distance along it
    records: list[Record] = []
    for index in members:
        stations += [(index, distance) for distance in laid_out[index].gauss_distances.tolist()]
        prescribed = problem.prescribed.get(model.members[index].name)
        if isinstance(prescribed, list):
            records += prescribed
    station_of_probe = {}
    for probe in problem.probes:
        station = (model.member_numbers[probe.member or ""], probe.distance)
        if station[0] in members:
            if station not in stations:
                stations.append(station)
            station_of_probe[probe.name] = stations.index(station)
    owners = [model.members[index] for index, _ in stations]
    distances = np.array([distance for _, distance in stations])
    axes = np.array([member.axes for member in owners])
    on_axis = np.array([member.start for member in owners]) + distances[:, None] * axes[:, 0]
    return Group(
        meshed=model.sections[first.section],
        fires=problem.fires_on(first.name),
        prescribed=records or problem.prescribed.get(first.name),
        is_placed=True,
        offset=first.offset,
        elements=np.concatenate([laid_out[index].elements for index in members]),
        owners=[member.name for member in owners],
        distances=distances,
        centres=on_axis + first.offset @ axes[:, 1:],
        axes=axes,
        station_of_probe=station_of_probe,
    )


def _section_alone(model: Model, meshed: MeshedSection) -> Group:
    section = meshed.section
    places = [section.placement, *section.further_placements]
    return Group(
        meshed=meshed,
        fires=model.problem.fires_on(section.name),
        prescribed=model.problem.prescribed.get(section.name),
        is_placed=section.placement is not None,
        offset=(0.0, 0.0),
        elements=np.zeros(0, dtype=int),
        owners=[section.name] * len(places),
        distances=np.zeros(len(places)),
        centres=np.array([place.start if place else (0.0, 0.0, 0.0) for place in places]),
        axes=np.array([place.axes if place else _FLAT for place in places]),
        station_of_probe={probe.name: 0 for probe in model.problem.probes if probe.section == section.name},
    )


def exposure_of(problem: Problem, group: Group) -> Exposure | None:
    """None where no heat analysis is needed: the temperature is prescribed, or nothing could change it."""
    if group.prescribed is not None:
        return None
    meshed = group.meshed
    faces, section = meshed.faces, meshed.section
    stations = len(group.centres)
    surroundings = []
    flames = flames_of(group.fires)
    if flames and group.is_placed and faces.on_fire.any():
        target = Target(meshed.cross, section.shadow, faces.on_fire, faces.emissivity, group.centres, group.axes)
        if faces.has_zinc:
            target = replace(target, galvanised_emissivity=faces.emissivity - faces.emissivity_drop)
        flux = expose(target, flames, problem.duration, problem.numerics.flame_order, problem.numerics.flux_tolerance)
        surroundings.append(replace(_surroundings(group, faces.on_fire, NATURAL_FIRE_CONVECTION, []), flames=flux))
    points = Points(section.name, group.distances, group.centres if group.is_placed else None)
    for fire in group.fires:
        gas = fire.gas_at(points)
        if gas is not None:
            surroundings.append(_in_gas(group, fire, gas))
    if not surroundings:
        has_own_heat = any(face.temperature or face.flux for face, _ in faces.conditions)
        if not has_own_heat and section.initial_temperature == AMBIENT_C:
            return None
        air = uniform_gas(faces.on_fire, History.constant(AMBIENT_C), stations)
        surroundings.append(_surroundings(group, faces.on_fire, UNEXPOSED_CONVECTION, [air]))
    return Exposure(surroundings, stations, section.initial_temperature, problem.duration)


def exposure_to_some(problem: Problem, heated: Heated, kept: Collection[Fire]) -> Exposure | None:
    """What is left of a group's exposure with only some of the fires: the same object, if it loses none.

    A study shares one exposure between runs, so its fires are known here by their labels and their order.
    """
    group, whole = heated.group, heated.exposure
    if whole is None:
        return None
    left_out = [fire for fire in group.fires if fire not in kept]
    labels_left_out = {fire.label for fire in left_out}
    flames_left_out = set(flames_of(left_out))
    flames_kept = [number for number, flame in enumerate(flames_of(group.fires)) if flame not in flames_left_out]
    surroundings = []
    for around in whole.surroundings:
        if isinstance(around.flames, LocalisedExposure) and flames_left_out:
            if flames_kept:
                surroundings.append(replace(around, flames=around.flames.of_fires(flames_kept)))
        elif around.fire_label not in labels_left_out:
            surroundings.append(around)
    if not surroundings:
        return exposure_of(problem, replace(group, fires=()))
    return whole if surroundings == whole.surroundings else replace(whole, surroundings=surroundings)


def _in_gas(group: Group, fire: Fire, gas: GasExposure) -> Surroundings:
    meshed = group.meshed
    on_fire = meshed.faces.on_fire
    sides = named_sides(meshed.cross) if gas.by_side else {"": on_fire}
    edges_in: dict[PointHistories, Bools] = {}
    for side, edges in sides.items():
        if not (edges & on_fire).any():
            continue
        temperature = gas.by_side.get(side, gas.temperature)
        if temperature is None:
            cause = f'the {side} of "{group.owners[0]}" is exposed, and has no reading. Add one, or one with no side'
            raise InputError(cause, f"{fire.label}.readings")
        edges_in[temperature] = (edges & on_fire) | edges_in.get(temperature, False)
    gases = [Gas(edges, temperature) for temperature, edges in edges_in.items()]
    # The gas between steel and a slab radiates too, so concrete neither shades nor is shaded.
    is_concrete = np.array([material.is_concrete for material in meshed.cross.materials])[meshed.mesh.edge_layers]
    around = _surroundings(group, on_fire & ~is_concrete, gas.convection, gases)
    return replace(around, fire_label=fire.label, fire_breakpoints=fire.breakpoints)


def _surroundings(group: Group, shading: Bools, convection: float, gases: list[Gas]) -> Surroundings:
    """With these `gases` on the fire faces. Of the outer edges, only those marked `shading` see each other."""
    mesh, faces, section = group.meshed.mesh, group.meshed.faces, group.meshed.section
    # An adiabatic part of a cavity's wall is a mirror in it.
    taking_part = np.isin(mesh.cavity, mesh.cavity[faces.enclosed])
    if section.shadow == "full":
        taking_part |= shading & (mesh.cavity < 0)
    with at_place(f"sections.{section.name}.mesh_size_mm"):
        factors = view_factors(mesh, taking_part)
    return Surroundings(
        faces=faces,
        convection=faces.convection(convection),
        exchange=with_reflections(factors, faces.emissivity),
        open_share=1 - factors.sum(axis=1),
        gases=gases + unexposed_gases(faces, len(group.centres)),
    )


def field_of(
    group: Group, exposure: Exposure | None, numerics: Numerics, progress: Progress, share: float
) -> TemperatureField:
    """The temperatures of a group, which is this `share` of the stage's work."""
    if isinstance(group.prescribed, list):
        return RecordedField.of_stations(group.prescribed, group.meshed.cross.steel_cells)
    if exposure is not None:
        tolerance, longest_step = numerics.heat_tolerance_K, numerics.longest_heat_step_s
        return solve_heat(
            group.meshed.cross, exposure, tolerance, longest_step, lambda done: progress.advance(share * done)
        )
    initial = group.meshed.section.initial_temperature
    history = group.prescribed or History.constant(initial)
    # Loads go on before any heating, so a temperature that starts elsewhere is reached just afterwards.
    if history.at(0) != initial:
        history = history.after_start(initial)
    return UniformField(history, (len(group.centres), len(group.meshed.mesh.points)))


def choose_step_times(heated: list[Heated], output_times: Floats, step_kelvin: float) -> list[float]:
    """The instants after zero at which the structure is solved, so that no peak or turn of the heating is missed.

    They are the output times, and enough more that every temperature is nearly linear between them.
    """
    end = output_times[-1]
    samples = np.concatenate([np.linspace(0, end, _SAMPLES), *(part.field.breakpoints for part in heated)])
    nearest_output = output_times[np.searchsorted((output_times[1:] + output_times[:-1]) / 2, samples)]
    samples = samples[(samples > 0) & (samples < end) & (np.abs(samples - nearest_output) > 1e-6)]
    times = np.union1d(distinct_times(samples), output_times)
    cuts = np.searchsorted(times, output_times)
    # A large frame's traces are read for some of the outputs at a time, to spare memory.
    stations = sum(len(part.group.centres) for part in heated)
    at_once = math.ceil((len(cuts) - 1) / min(math.ceil(stations / _STATIONS_AT_ONCE), _MOST_READINGS))
    step_times: list[float] = []
    for first in range(0, len(cuts) - 1, at_once):
        some = cuts[first : first + at_once + 1]
        step_times += _steps_between(heated, times[some[0] : some[-1] + 1], some - some[0], step_kelvin)
    return step_times


def _steps_between(heated: list[Heated], times: Floats, cuts: Ints, step_kelvin: float) -> list[float]:
    traces = [part.field.traces(times, part.group.meshed.cross.steel_nodes) for part in heated]
    step_times: list[float] = []
    for first, last, change in straight_pieces(times, traces, cuts, _BEND_SHARE * step_kelvin):
        steps = max(math.ceil(change / step_kelvin - _ROUNDING), 1)
        start, stop = float(times[first]), float(times[last])
        step_times += [start + (stop - start) * step / steps for step in range(1, steps)]
        step_times.append(stop)
    return step_times
