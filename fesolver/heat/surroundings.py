"""What surrounds a section through time. Temperatures and radiation are counted from their values at 20 °C."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import DTypeLike

from fesolver.fires.flux_table import NO_FLAMES, FluxTable
from fesolver.fires.gas_flux import black_body
from fesolver.fires.history import History, PointHistories, spanning
from fesolver.fires.localised import LocalisedFire
from fesolver.heat.faces import Faces
from fesolver.heat.heating import Forcing, Heating, Sources
from fesolver.materials.constants import AMBIENT_C
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.numerics.lanes import lane_zeros

_VALUES_AT_ONCE = 200_000
_AMBIENT_RADIATION = float(black_body(np.array(AMBIENT_C)))  # W/m²


class Flames(Protocol):
    """The flux from flames on every edge of a section, at each of its stations."""

    @property
    def breakpoints(self) -> Floats: ...

    @property
    def fires(self) -> list[LocalisedFire]: ...

    @property
    def table(self) -> FluxTable: ...

    @property
    def galvanised_table(self) -> FluxTable:
        """With the lower emissivity on the galvanised edges."""

    def absorbed(self, time: float) -> tuple[Floats, Floats]:
        """W/m² (edges, stations): all of it, and the part that a plume or a smoke layer adds to the radiation."""

    def absorbed_if_galvanised(self, time: float) -> Floats:
        """W/m² (edges, stations): all of it, with the lower emissivity on the galvanised edges."""

    def only(self, stations: Ints) -> Self: ...

    def fingerprints(self) -> list[bytes]:
        """Equal for stations whose exposure is the same throughout."""


class Gas(NamedTuple):
    """The gas at some edges, with its temperature at each station."""

    edges: Bools
    temperature: PointHistories


class Source(NamedTuple):
    """A gas, or a flux that is given on a face. See `Sources`."""

    history: PointHistories
    is_gas: bool
    datum: float
    weights: Floats  # (edges, 3)


@dataclass(frozen=True, eq=False)
class Surroundings:
    """One fire's gas, or all the flames in air at 20 °C, on the fire faces; and each other face's own condition."""

    faces: Faces
    convection: Floats  # (edges,) W/m²K
    exchange: Any  # sparse (edges, edges): what each edge receives of what another sends, reflections included
    open_share: Floats  # (edges,) of each edge's view, that which is not of other edges
    gases: list[Gas]
    flames: Flames | None = None
    # The label and the breakpoints of the fire whose gas this is.
    fire_label: str | None = None
    fire_breakpoints: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def breakpoints(self) -> Floats:
        times = [self.fire_breakpoints]
        times += [face.flux.breakpoints for face, _ in self.faces.conditions if face.flux is not None]
        for gas in self.gases:
            times += [history.breakpoints for history in gas.temperature.histories]
        if self.flames:
            times.append(self.flames.breakpoints)
        return np.concatenate(times)

    def sources(self, stations: int) -> list[Source]:
        faces = self.faces
        sources = []
        radiating, nothing = self.open_share.copy(), np.zeros(len(self.open_share))
        for face, edges in faces.conditions:
            if face.flux is None:
                continue
            flux = PointHistories([face.flux], np.zeros(stations))
            if face.kind == "flux":
                sources.append(Source(flux, False, 0.0, np.column_stack([edges, nothing, nothing])))
            else:
                weights = np.column_stack([faces.emissivity, faces.emissivity_drop, nothing]) * edges[:, None]
                sources.append(Source(flux, False, _AMBIENT_RADIATION, weights))
                radiating[edges] = 0.0
        for gas in self.gases:
            weights = np.column_stack([self.convection, nothing, radiating]) * gas.edges[:, None]
            sources.append(Source(gas.temperature, True, AMBIENT_C, weights))
        return sources


@dataclass(frozen=True, eq=False)
class Exposure:
    """All that heats the stations of one section."""

    surroundings: list[Surroundings]
    stations: int
    initial_temperature: float  # °C
    duration: float  # s

    @cached_property
    def breakpoints(self) -> Floats:
        """From zero to the end, the times that no step may cross."""
        return spanning([around.breakpoints for around in self.surroundings], self.duration)

    @property
    def flames(self) -> Flames | None:
        return self.surroundings[0].flames

    @cached_property
    def sources(self) -> Sources:
        """With a lane for every station."""
        found: list[Source] = []
        around: list[int] = []
        for number, surroundings in enumerate(self.surroundings):
            found += surroundings.sources(self.stations)
            around += [number] * (len(found) - len(around))
        histories: list[History] = []
        index = np.empty((len(found), self.stations))
        for row, source in enumerate(found):
            index[row] = len(histories) + source.history.index
            histories += source.history.histories
        edges = len(self.surroundings[0].convection)
        return Sources(
            around=np.array(around, dtype=np.int64),
            is_gas=np.array([source.is_gas for source in found], dtype=bool),
            datum=np.array([source.datum for source in found], dtype=float),
            weights=np.reshape([source.weights for source in found], (len(found), edges, 3)),
            history=index,
            first_point=np.cumsum([0, *(len(history.times) for history in histories)], dtype=np.int64),
            times=np.concatenate([np.zeros(0), *(history.times for history in histories)]),
            values=np.concatenate([np.zeros(0), *(history.values for history in histories)]),
        )

    def forcing(self, stations: Ints, edges: Ints) -> Forcing:
        """With these stations as its lanes, on these edges. Flames need all the edges."""
        faces, sources = self.surroundings[0].faces, self.sources
        sources = sources._replace(
            weights=sources.weights.take(edges, axis=1), history=sources.history.take(stations, axis=1)
        )
        tables = NO_FLAMES, NO_FLAMES
        if self.flames:
            flames = self.flames.only(stations)
            tables = flames.table, flames.galvanised_table
        return Forcing(sources, faces.emissivity[edges], faces.emissivity_drop[edges], *tables, bool(self.flames))

    def empty_heating(self, edges: int, precision: DTypeLike) -> Heating:
        rows = len(self.surroundings) * edges
        rows_of_zinc = rows if self.surroundings[0].faces.has_zinc else 0
        counts = rows, rows, rows, rows_of_zinc, len(self.sources.around)
        return Heating(*(lane_zeros(count, precision) for count in counts))

    def absorbed(self, time: float) -> Floats:
        """W/m² (edges, stations) that each edge would take directly, were it at 20 °C: the most of any surroundings."""
        return np.asarray(self._absorbed(np.array([time]), np.arange(self.stations))[0])

    def greatest_absorbed(self, times: Floats) -> Floats:
        """W/m² (times, stations): the most of `absorbed` on any fire face. An edge of any other face counts as zero."""
        on_fire, (distinct, set_of) = self.surroundings[0].faces.on_fire, self.distinct_stations
        batches = math.ceil(len(times) * len(on_fire) * len(distinct) / _VALUES_AT_ONCE)
        greatest = []
        for batch in np.array_split(times, min(batches, len(times))):
            absorbed = self._absorbed(batch, distinct)
            absorbed[:, ~on_fire] = 0.0
            greatest.append(absorbed.max(axis=1))
        return np.asarray(np.concatenate(greatest)[:, set_of])

    def _absorbed(self, times: Floats, stations: Ints) -> Floats:
        """(times, edges, stations)"""
        faces = self.surroundings[0].faces
        emissivity = faces.emissivity - faces.emissivity_drop
        absorbed = np.zeros((len(self.surroundings), len(times), len(emissivity), len(stations)))
        if self.flames:
            for row, time in enumerate(times):
                absorbed[0, row] = self.flames.absorbed_if_galvanised(time).take(stations, axis=1)
        for around, flux in zip(self.surroundings, absorbed, strict=True):
            for source in around.sources(self.stations):
                value = source.history.only(stations).over(times)[:, None]
                bare, off_zinc, incident = source.weights.T[..., None]
                flux += (bare - off_zinc) * (value - source.datum)
                flux += emissivity[:, None] * incident * (black_body(value) - _AMBIENT_RADIATION)
        return np.asarray(absorbed.max(axis=0) if len(absorbed) > 1 else absorbed[0])

    @property
    def temperature_bounds(self) -> tuple[float, float]:
        """The least and the most that a point could come to, but for the gases."""
        if not self.sources.is_gas.all():
            return -np.inf, np.inf
        if self.flames:
            return min(self.initial_temperature, AMBIENT_C), np.inf
        return self.initial_temperature, self.initial_temperature

    @cached_property
    def distinct_stations(self) -> tuple[Ints, Ints]:
        """The first of each set of stations whose exposure is the same throughout, and each station's set."""
        marks = [histories.tobytes() for histories in self.sources.history.T]
        if self.flames:
            marks = [of_gas + of_flames for of_gas, of_flames in zip(marks, self.flames.fingerprints(), strict=True)]
        numbers: dict[bytes, int] = {}
        set_of = np.array([numbers.setdefault(mark, len(numbers)) for mark in marks])
        return np.unique(set_of, return_index=True)[1], set_of


def uniform_gas(edges: Bools, temperature: History, stations: int) -> Gas:
    return Gas(edges, PointHistories([temperature], np.zeros(stations)))


def unexposed_gases(faces: Faces, stations: int) -> list[Gas]:
    """Those of the faces that have a temperature of their own."""
    gases = []
    for face, edges in faces.conditions:
        if face.kind in ("ambient", "temperature"):
            gases.append(uniform_gas(edges, face.temperature or History.constant(AMBIENT_C), stations))
    return gases
