"""Kernels of the heat balance, per metre of member. The lanes of each array are sections."""

from typing import NamedTuple

import numpy as np

from fesolver.heat.cavity_air import Circulation
from fesolver.heat.grid import ROWS_PER_TILE, Body, Exchange, Surface
from fesolver.heat.heating import Heating, excess_emission
from fesolver.materials.constants import AMBIENT_C, STEFAN_BOLTZMANN, ZERO_C_IN_K
from fesolver.materials.thermal import FIRST_TABLE_C, GALVANISED_LIMIT_C, LAST_TABLE_C
from fesolver.numerics.compiled import inlined, pasted, subroutine
from fesolver.numerics.lanes import (
    LaneArray,
    Lanes,
    add_to,
    filled,
    floor,
    greater,
    greatest,
    lesser,
    load,
    store,
    table_row,
    where_positive,
)

# Zinc's emissivity rises over this range about its limit, since the iteration could not settle on a jump.
_ZINC_RANGE = 4.0  # K
_RADIOSITY_TOLERANCE = 0.1  # W/m²
_MOST_REFLECTIONS = 40


class State(NamedTuple):
    """The temperatures, and the materials' properties at them."""

    temperature: LaneArray  # (nodes, lanes) °C
    energy: LaneArray  # (nodes, lanes) J/m
    capacity: LaneArray  # (nodes, lanes) J/mK
    conductivity: LaneArray  # (lumps, lanes) W/mK


class Scratch(NamedTuple):
    """Room for the terms of the flow through the surface."""

    emission: LaneArray  # (2 edges, lanes) W/m² of a black body, at both ends of each edge
    net: LaneArray  # (2 edges, lanes) W/m²
    sent: LaneArray  # (edges, lanes) W/m²
    received: LaneArray  # (edges + 1, lanes) W/m². The last row takes the padding of the exchange's tiles
    air_rise: LaneArray  # (cavities, lanes) K


@subroutine
def look_up(body: Body, state: State) -> None:
    """Bring the properties up to date with the temperatures."""
    temperature, energy, capacity, conductivity = state
    for lump in range(len(body.lump_node)):
        node, area = body.lump_node[lump], body.lump_area[lump]
        whole = floor(lesser(greater(load(temperature, node), FIRST_TABLE_C), LAST_TABLE_C - 1))
        beyond = load(temperature, node) - whole
        enthalpy, slope, conducting, its_slope = table_row(body.table, body.lump_table[lump], whole - FIRST_TABLE_C)
        store(conductivity, lump, conducting + beyond * its_slope)
        if lump == node:
            store(energy, node, area * (enthalpy + beyond * slope))
            store(capacity, node, area * slope)
        else:
            add_to(energy, node, area * (enthalpy + beyond * slope))
            add_to(capacity, node, area * slope)


@subroutine
def add_conduction(body: Body, state: State, flow: LaneArray) -> None:
    for link in range(len(body.link_weight)):
        first, second = body.link_nodes[link, 0], body.link_nodes[link, 1]
        difference = load(state.temperature, first) - load(state.temperature, second)
        passed = _conductance(body, state.conductivity, link) * difference
        add_to(flow, first, -passed)
        add_to(flow, second, passed)


@inlined
def _conductance(body: Body, conductivity: LaneArray, link: int) -> Lanes:
    both = load(conductivity, body.link_lumps[link, 0]) + load(conductivity, body.link_lumps[link, 1])
    return body.link_weight[link] * both


@subroutine
def surface_flow(surface: Surface, temperature: LaneArray, heating: Heating, room: Scratch, flow: LaneArray) -> Lanes:
    """Set `flow` (nodes, lanes) to the W/m that enter through the boundary, and give their sum.

    Of the net fluxes from any number of surroundings, each point takes the greatest.
    """
    ends = surface.ends
    for end in range(len(ends)):
        store(room.emission, end, excess_emission(load(temperature, ends[end])))
    for around in range(len(surface.convection)):
        _gain(surface, temperature, heating, around, room)
        for end in range(len(ends)):
            convected = surface.convection[around, end // 2] * (load(temperature, ends[end]) - AMBIENT_C)
            net = load(room.received, end // 2) - convected
            store(room.net, end, greater(net, load(room.net, end)) if around else net)
    for node in range(len(flow)):
        store(flow, node, 0.0)
    total = filled(flow, 0.0)
    for edge in range(len(surface.emissivity)):
        emissivity, half = surface.emissivity[edge], surface.half_length[edge]
        at_start = half * (load(room.net, 2 * edge) - emissivity * load(room.emission, 2 * edge))
        at_end = half * (load(room.net, 2 * edge + 1) - emissivity * load(room.emission, 2 * edge + 1))
        add_to(flow, ends[2 * edge], at_start)
        add_to(flow, ends[2 * edge + 1], at_end)
        total += at_start + at_end
    _add_circulation(surface.air, temperature, room.air_rise, flow)
    return total


@subroutine
def _add_circulation(air: Circulation, temperature: LaneArray, air_rise: LaneArray, flow: LaneArray) -> None:
    """A cavity's air is at the temperature at which it gives to its walls as much as it takes from them."""
    for cavity in range(len(air_rise)):
        store(air_rise, cavity, 0.0)
    for wall in range(len(air.node)):
        add_to(air_rise, air.cavity[wall], air.share[wall] * (load(temperature, air.node[wall]) - AMBIENT_C))
    for wall in range(len(air.node)):
        rise = load(temperature, air.node[wall]) - AMBIENT_C
        add_to(flow, air.node[wall], air.conductance[wall] * (load(air_rise, air.cavity[wall]) - rise))


@pasted
def _gain(surface: Surface, temperature: LaneArray, heating: Heating, around: int, room: Scratch) -> None:
    """Leave in `room.received` what each edge absorbs, directly and from the other edges.

    The exchange matrix holds for the hot emissivity. An edge whose emissivity is lower by Δε while its zinc is cool
    sends on Δε (G - E) more, for an irradiation G and a black body's emission E, and gains as much less. G depends on
    that, and is iterated.
    """
    edges, has_zinc = len(surface.emissivity), len(heating.off_zinc) > 0
    sent, received, first_row = room.sent, room.received, around * edges
    for reflection in range(_MOST_REFLECTIONS):
        change = filled(sent, 0.0)
        for edge in range(edges):
            emitted = (load(room.emission, 2 * edge) + load(room.emission, 2 * edge + 1)) * 0.5
            sending = surface.emissivity[edge] * emitted + load(heating.reflected, first_row + edge)
            if reflection:
                of_direct, of_faces = _kept_off_by_zinc(surface, temperature, heating, first_row, edge, room)
                sending += of_direct + of_faces
                change = greater(abs(sending - load(sent, edge)), change)
            store(sent, edge, sending)
        if reflection and greatest(change) < _RADIOSITY_TOLERANCE:
            break
        _receive(surface.exchange, around, sent, received)
        if not has_zinc:
            break
    for edge in range(edges):
        direct, from_gas = load(heating.absorbed, first_row + edge), load(heating.from_gas, first_row + edge)
        from_faces = surface.emissivity[edge] * load(received, edge)
        if has_zinc:
            of_direct, of_faces = _kept_off_by_zinc(surface, temperature, heating, first_row, edge, room)
            direct -= of_direct
            from_faces -= of_faces
        # Gas that heats a face also hides the other faces from it, so it takes the greater of the two.
        store(received, edge, direct + where_positive(from_gas, greater(from_faces - from_gas, 0.0), from_faces))


@inlined
def _kept_off_by_zinc(
    surface: Surface, temperature: LaneArray, heating: Heating, first_row: int, edge: int, room: Scratch
) -> tuple[Lanes, Lanes]:
    """W/m²: of the direct radiation, less the emission that is saved; and of that from the other edges."""
    mean = (load(temperature, surface.ends[2 * edge]) + load(temperature, surface.ends[2 * edge + 1])) * 0.5
    cool_share = lesser(greater(0.5 + (GALVANISED_LIMIT_C - mean) / _ZINC_RANGE, 0.0), 1.0)
    drop = cool_share * surface.emissivity_drop[edge]
    emitted = (load(room.emission, 2 * edge) + load(room.emission, 2 * edge + 1)) * 0.5
    return cool_share * load(heating.off_zinc, first_row + edge) - drop * emitted, drop * load(room.received, edge)


@subroutine
def _receive(exchange: Exchange, around: int, sent: LaneArray, received: LaneArray) -> None:
    """The exchange matrix times `sent`. A tile's eight sums are written out, so that they stay in registers."""
    shares, receivers = exchange.shares, exchange.receivers
    for edge in range(len(received)):
        store(received, edge, 0.0)
    for tile in range(exchange.first_tile[around], exchange.first_tile[around + 1]):
        a = b = c = d = e = f = g = h = filled(sent, 0.0)
        for entry in range(exchange.first_entry[tile], exchange.first_entry[tile + 1]):
            sending = load(sent, exchange.sender[entry])
            a += shares[entry, 0] * sending
            b += shares[entry, 1] * sending
            c += shares[entry, 2] * sending
            d += shares[entry, 3] * sending
            e += shares[entry, 4] * sending
            f += shares[entry, 5] * sending
            g += shares[entry, 6] * sending
            h += shares[entry, 7] * sending
        sums = a, b, c, d, e, f, g, h
        for row in range(ROWS_PER_TILE):
            store(received, receivers[tile, row], sums[row])


@inlined
def _emission_slope(temperature: Lanes) -> Lanes:
    kelvin = temperature + ZERO_C_IN_K
    return 4 * STEFAN_BOLTZMANN * kelvin * kelvin * kelvin


@subroutine
def inflow_lost(surface: Surface, temperature: LaneArray, correction: LaneArray) -> Lanes:
    """The W/m by which a last `correction` of the temperatures lessens the inflow."""
    lost = filled(temperature, 0.0)
    for edge in range(len(surface.emissivity)):
        first, second = surface.ends[2 * edge], surface.ends[2 * edge + 1]
        radiating = surface.open_emissivity[edge] * _emission_slope(load(temperature, first))
        conductance = surface.half_length[edge] * (surface.convection[0, edge] + radiating)
        lost += conductance * (load(correction, first) + load(correction, second))
    return lost


@subroutine
def iteration_matrix(body: Body, surface: Surface, state: State, span: float, matrix: LaneArray) -> None:
    """Set `matrix` (slots, lanes) to capacity + span × conductance.

    The exchange between faces is left to the iteration, so that the matrix stays sparse and symmetric.
    """
    spans, node_slot = filled(matrix, span), body.node_slot
    for slot in range(len(matrix)):
        store(matrix, slot, 0.0)
    for node in range(len(node_slot)):
        store(matrix, node_slot[node], load(state.capacity, node))
    for link in range(len(body.link_weight)):
        conductance = spans * _conductance(body, state.conductivity, link)
        add_to(matrix, body.link_slot[link], -conductance)
        add_to(matrix, node_slot[body.link_nodes[link, 0]], conductance)
        add_to(matrix, node_slot[body.link_nodes[link, 1]], conductance)
    for end in range(len(surface.ends)):
        node, edge = surface.ends[end], np.uint32(end // 2)
        radiating = surface.emissivity[edge] * _emission_slope(load(state.temperature, node))
        add_to(matrix, node_slot[node], spans * surface.half_length[edge] * (surface.convection[0, edge] + radiating))
    for wall in range(len(surface.air.node)):
        add_to(matrix, node_slot[surface.air.node[wall]], spans * surface.air.conductance[wall])
