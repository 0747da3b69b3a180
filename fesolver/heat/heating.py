"""What the surroundings do to a block of stations at one instant, as the kernels read it."""

from typing import NamedTuple

import numpy as np

from fesolver.fires.flux_table import FluxTable, read_flux
from fesolver.materials.constants import AMBIENT_C, STEFAN_BOLTZMANN, ZERO_C_IN_K
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.numerics.compiled import inlined, pasted, subroutine
from fesolver.numerics.lanes import LaneArray, Lanes, add_to, load, store


class Sources(NamedTuple):
    """The gases, and the fluxes that are given on faces. Each follows a history, and acts on each edge by weights."""

    around: Ints  # (sources,) the number of its surroundings
    is_gas: Bools
    datum: Floats  # (sources,) the value at which it does nothing to an edge at 20 °C
    # (sources, edges, 3): for each unit above that, the W/m² that are absorbed, and those that cool zinc would reflect
    # instead; then the share of a gas's radiation that falls on the edge.
    weights: Floats
    history: Floats  # (sources, lanes): at 1.25, a lane is a quarter of the way from the second history to the third
    first_point: Ints  # (histories + 1,) into the next two arrays
    times: Floats
    values: Floats


class Forcing(NamedTuple):
    """All that heats a block of stations. The flames belong to the first of the surroundings."""

    sources: Sources
    emissivity: Floats  # (edges,)
    emissivity_drop: Floats  # (edges,) by galvanising
    flames: FluxTable
    flames_if_galvanised: FluxTable
    has_flames: bool


class Heating(NamedTuple):
    """In W/m², as (surroundings × edges, lanes). Of several surroundings, each point takes the greatest net flux."""

    absorbed: LaneArray  # what an edge at 20 °C would take in directly
    reflected: LaneArray  # the direct radiation that it sends on
    from_gas: LaneArray  # the part of `absorbed` that a plume or a smoke layer adds
    off_zinc: LaneArray  # the part of `absorbed` that cool zinc reflects instead. No rows if nothing is galvanised
    source_values: LaneArray  # (sources, lanes) °C or W/m²


@inlined
def excess_emission(temperature: Lanes) -> Lanes:
    """A black body's emission above that at 20 °C, factored so as to be exactly zero there."""
    kelvin, ambient = temperature + ZERO_C_IN_K, AMBIENT_C + ZERO_C_IN_K
    return STEFAN_BOLTZMANN * (temperature - AMBIENT_C) * (kelvin + ambient) * (kelvin * kelvin + ambient * ambient)


@subroutine
def heating_at(forcing: Forcing, time: float, heating: Heating) -> None:
    absorbed, reflected, from_gas, off_zinc, source_values = heating
    sources, emissivity, drop = forcing.sources, forcing.emissivity, forcing.emissivity_drop
    edges = len(emissivity)
    if forcing.has_flames:
        _set_flames(forcing, time, heating)
    for row in range(edges if forcing.has_flames else 0, len(absorbed)):
        store(absorbed, row, 0.0)
        store(reflected, row, 0.0)
        store(from_gas, row, 0.0)
        if len(off_zinc):
            store(off_zinc, row, 0.0)
    for source in range(len(sources.around)):
        for lane in range(source_values.shape[1]):
            history, share = int(sources.history[source, lane]), sources.history[source, lane] % 1
            value = _history_at(sources, history, time)
            if share > 0:
                value += share * (_history_at(sources, history + 1, time) - value)
            source_values[source, lane] = value
        excess = load(source_values, source) - sources.datum[source]
        emission = excess_emission(load(source_values, source))
        for edge in range(edges):
            row = sources.around[source] * edges + edge
            incident = sources.weights[source, edge, 2] * emission
            add_to(absorbed, row, sources.weights[source, edge, 0] * excess + emissivity[edge] * incident)
            add_to(reflected, row, (1 - emissivity[edge]) * incident)
            if len(off_zinc):
                add_to(off_zinc, row, sources.weights[source, edge, 1] * excess + drop[edge] * incident)


@pasted
def _set_flames(forcing: Forcing, time: float, heating: Heating) -> None:
    absorbed, reflected, from_gas, off_zinc, _ = heating
    edges, lanes = len(forcing.emissivity), absorbed.shape[1]
    total, of_gas = np.zeros((edges, lanes), np.float32), np.zeros((edges, lanes), np.float32)
    read_flux(forcing.flames, time, total, of_gas)
    _copy(total, absorbed)
    _copy(of_gas, from_gas)
    for edge in range(edges):
        emissivity = forcing.emissivity[edge]
        reflected_per_absorbed = (1 - emissivity) / max(emissivity, 1e-30)
        store(reflected, edge, reflected_per_absorbed * (load(absorbed, edge) - load(from_gas, edge)))
    if len(off_zinc):
        read_flux(forcing.flames_if_galvanised, time, total, of_gas)
        _copy(total, off_zinc)
        for edge in range(edges):
            store(off_zinc, edge, load(absorbed, edge) - load(off_zinc, edge))


@subroutine
def _copy(flux: LaneArray, into: LaneArray) -> None:
    """Into the first rows, in their own precision."""
    source, target = flux.reshape(-1), into.reshape(-1)
    for index in range(len(source)):
        target[index] = source[index]


@subroutine
def _history_at(sources: Sources, history: int, time: float) -> float:
    """As `History.at`."""
    times, values = sources.times, sources.values
    before, after = sources.first_point[history], sources.first_point[history + 1] - 1
    if time <= times[before]:
        return float(values[before])
    if time >= times[after]:
        return float(values[after])
    while after - before > 1:
        middle = (before + after) // 2
        if times[middle] <= time:
            before = middle
        else:
            after = middle
    share = (time - times[before]) / (times[after] - times[before])
    return float(values[before] + share * (values[after] - values[before]))
