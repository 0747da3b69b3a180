"""Steel at one temperature throughout its section, bare or protected (EN 1993-1-2 clause 4.2.5).

Times are in s, temperatures in °C and section factors in 1/m. A gas is (times,), or (times, members).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fesolver.fires.gas_flux import black_body
from fesolver.materials.constants import AMBIENT_C, ZERO_C_IN_K
from fesolver.materials.thermal import FIRST_TABLE_C, STEEL_EMISSIVITY, TABLE_C, Material, carbon_steel
from fesolver.numerics.arrays import Floats
from fesolver.numerics.compiled import inlined, kernel

LONGEST_STEP = 5.0  # s: clause 4.2.5.1 (4)

_LEAST_CAPACITY = 3.4e6  # J/m³K, of steel at 20 °C


@dataclass(frozen=True, eq=False)
class Heating:
    """What surrounds bare steel. The section factors include any shadow factor."""

    gas: Floats
    section_factors: Floats  # (members,)
    convection: float  # W/m²K
    emissivity: float = STEEL_EMISSIVITY
    absorbed: Floats | None = None  # W/m² (times, members), on top of what the gas gives

    def exchange(self, temperature: Floats) -> Floats:
        """W/m²: the net flux is the gas's value of this, less the steel's (EN 1991-1-2 clause 3.1)."""
        return self.convection * temperature + self.emissivity * black_body(temperature)

    def supply(self) -> Floats:
        """W/m² (times, members): the part of the net flux that does not depend on the steel."""
        absorbed = np.zeros(len(self.section_factors)) if self.absorbed is None else self.absorbed
        return self.exchange(_by_member(self.gas)) + absorbed


def bare_steel_temperature(
    times: Floats,
    gas: Floats,
    section_factors: Floats,
    convection: float,
    emissivity: float = STEEL_EMISSIVITY,
    absorbed: Floats | None = None,
    initial: float = AMBIENT_C,
) -> Floats:
    """(times, members), from ρ c(θ) dθ/dt = k_sh (A_m/V) ḣ_net (4.25), with the times at most 5 s apart."""
    factors = np.atleast_1d(np.asarray(section_factors, dtype=float))
    return heated_by_greatest(times, [Heating(gas, factors, convection, emissivity, absorbed)], initial)


def heated_by_greatest(times: Floats, heatings: Sequence[Heating], initial: float = AMBIENT_C) -> Floats:
    """As `bare_steel_temperature`, for steel that at each instant takes the greatest of several net fluxes.

    Heun's method on the enthalpy, so that no step jumps the peak of the specific heat.
    """
    table = carbon_steel().enthalpy
    parts = _parts_of_a_step(times, heatings)
    fine = np.arange((len(times) - 1) * parts + 1) / parts
    supplies = np.array([_between_rows(heating.supply(), fine) for heating in heatings])
    losses = np.array([heating.exchange(TABLE_C) for heating in heatings])
    factors = np.array([heating.section_factors for heating in heatings], dtype=float)
    steel = np.full(supplies.shape[1:], float(initial))
    _step_bare(np.diff(_between_rows(times, fine)).astype(float), supplies, losses, factors, table, steel)
    return steel[::parts].copy() if parts > 1 else steel


@kernel
def _step_bare(steps: Floats, supplies: Floats, losses: Floats, factors: Floats, table: Floats, steel: Floats) -> None:
    """Fill in `steel` (times, members) from its first row.

    `supplies` is (heatings, times, members), and `factors` (heatings, members). `losses` (heatings, kelvins) and the
    `table` of enthalpy have a value at each of TABLE_C.
    """
    for member in range(steel.shape[1]):
        place = steel[0, member] - FIRST_TABLE_C
        enthalpy = _read(table, place)
        for row in range(len(steps)):
            first = _greatest_rate(supplies, losses, factors, row, member, place)
            place = _place_in(table, enthalpy + steps[row] * first, place)
            enthalpy += steps[row] / 2 * (first + _greatest_rate(supplies, losses, factors, row + 1, member, place))
            place = _place_in(table, enthalpy, place)
            steel[row + 1, member] = FIRST_TABLE_C + place


@inlined
def _greatest_rate(supplies: Floats, losses: Floats, factors: Floats, row: int, member: int, place: float) -> float:
    """W/m³."""
    rate = -math.inf
    for heating in range(len(supplies)):
        rate = max(rate, factors[heating, member] * (supplies[heating, row, member] - _read(losses[heating], place)))
    return rate


@inlined
def _read(table: Floats, place: float) -> float:
    """Linear between its rows, and constant beyond them."""
    place = min(max(place, 0.0), len(table) - 1.0)
    row = max(min(int(place), len(table) - 2), 0)
    return float(table[row] + (place - row) * (table[row + 1] - table[row]))


@inlined
def _place_in(table: Floats, value: float, near: float) -> float:
    """The inverse of `_read`, for a table that rises. The search starts `near` the answer."""
    row = max(min(int(near), len(table) - 2), 0)
    while row > 0 and table[row] > value:
        row -= 1
    while row < len(table) - 2 and table[row + 1] < value:
        row += 1
    return float(row + min(max((value - table[row]) / (table[row + 1] - table[row]), 0.0), 1.0))


def protected_steel_temperature(
    times: Floats,
    gas: Floats,
    section_factors: Floats,
    thickness: float,
    protection: Material,
    initial: float = AMBIENT_C,
) -> Floats:
    """(times, members) under `thickness` m of protection, whose surface is at the gas's temperature (4.27).

        Δθ = λ_p (A_p/V) (θ_g - θ) Δt / (d_p ρ c (1 + φ/3)) - (e^(φ/10) - 1) Δθ_g,   φ = ρ_p c_p d_p (A_p/V) / (ρ c)

    Δθ is not negative while the gas warms. λ_p is read midway between gas and steel, and ρ_p c_p is the material's
    least, so that moisture earns no delay. The steel never passes the hottest that the gas has been.
    """
    factors = np.atleast_1d(np.asarray(section_factors, dtype=float))
    gas = np.broadcast_to(_by_member(gas), (len(times), len(factors))).copy()
    capacities = np.gradient(carbon_steel().enthalpy)
    stored = dry_heat_capacity(protection) * thickness * factors
    conductivity = np.array(protection.conductivity, dtype=float)
    steel = np.full(gas.shape, float(initial))
    _step_protected(np.diff(times).astype(float), gas, factors / thickness, stored, capacities, conductivity, steel)
    return steel


@kernel
def _step_protected(
    steps: Floats, gas: Floats, reach: Floats, stored: Floats, capacities: Floats, conductivity: Floats, steel: Floats
) -> None:
    """Fill in `steel` (times, members) from its first row. `reach` is (A_p/V)/d_p, and `stored` ρ_p c_p d_p A_p/V."""
    for member in range(steel.shape[1]):
        hottest = max(steel[0, member], gas[0, member])
        for row in range(len(steps)):
            now, before, after = steel[row, member], gas[row, member], gas[row + 1, member]
            around, rise, hottest = (before + after) / 2, after - before, max(hottest, after)
            capacity = _read(capacities, now - FIRST_TABLE_C)
            conductance = _read(conductivity, (around + now) / 2 - FIRST_TABLE_C) * reach[member]
            # The exponential is the formula's first term for a short step, and is stable for a thin, conducting coat.
            change = (now - around) * math.expm1(-conductance * steps[row] / (capacity + stored[member] / 3))
            change -= math.expm1(min(stored[member] / capacity / 10, 50.0)) * rise
            steel[row + 1, member] = min(now + (max(change, 0.0) if rise > 0 else change), hottest)


def dry_heat_capacity(material: Material) -> float:
    """The least ρc, in J/m³K."""
    return float(np.diff(material.enthalpy).min())


def _parts_of_a_step(times: Floats, heatings: Sequence[Heating]) -> int:
    """Thin steel follows its fire within seconds, and needs shorter steps than the clause asks for."""
    quickest = 0.0
    for heating in heatings:
        hottest = np.interp(heating.supply().max(), heating.exchange(TABLE_C), TABLE_C)
        coefficient = heating.convection + 4 * heating.emissivity * black_body(hottest) / (hottest + ZERO_C_IN_K)
        quickest = max(quickest, float(coefficient * heating.section_factors.max()) / _LEAST_CAPACITY)
    return max(1, math.ceil(2 * quickest * np.diff(times).max(initial=0)))


def _by_member(gas: Floats) -> Floats:
    return np.asarray(gas, dtype=float).reshape(len(gas), -1)


def _between_rows(values: Floats, rows: Floats) -> Floats:
    """Linear between the rows, at fractional row numbers."""
    if len(rows) == len(values):
        return values
    lower = rows.astype(int)
    below, above = values[lower], values[np.minimum(lower + 1, len(values) - 1)]
    return np.asarray(below + ((rows - lower) * (above - below).T).T)
