"""Carbon steel in fire: the stress-strain law of EN 1993-1-2 section 3, and the reduction factors of hand methods."""

import inspect
import math
from functools import cache

import numpy as np

from fesolver.materials.law import MODULUS, STRENGTH, THERMAL_STRAIN, Damage
from fesolver.materials.steel import Steel
from fesolver.numerics.arrays import Floats
from fesolver.numerics.compiled import inlined, kernel

YIELD_STRAIN = 0.02
LIMIT_STRAIN = 0.15
ULTIMATE_STRAIN = 0.20
# Above this f_y/E the ellipse of the law does not exist at 700 °C.
GREATEST_ELASTIC_STRAIN = 0.0065

_HUNDREDS = np.arange(0.0, 1201, 100)  # °C, the rows of the tables
# Table 3.1.
_YIELD = np.array([1, 1, 1, 1, 1, 0.78, 0.47, 0.23, 0.11, 0.06, 0.04, 0.02, 0])
_PROPORTIONAL = np.array([1, 1, 0.807, 0.613, 0.42, 0.36, 0.18, 0.075, 0.05, 0.0375, 0.025, 0.0125, 0])
_MODULUS = np.array([1, 1, 0.9, 0.8, 0.7, 0.6, 0.31, 0.13, 0.09, 0.0675, 0.045, 0.0225, 0])
# A trace is kept at 1200 °C, as for structural steel, so that no formula divides by zero.
_COLD_WORKED = (1, 1, 1, 1, 0.94, 0.67, 0.40, 0.12, 0.11, 0.08, 0.05, 0.03, 1e-6)

# E, f_p, f_y, then the ellipse's a², b/a and c.
Curve = tuple[float, float, float, float, float, float]


class CarbonSteel(Steel):
    """A `UniaxialLaw`, with elastic unloading. Its state is the plastic strain, and the accumulated plastic strain."""

    state_size = 2

    def at(self, temperature: Floats) -> Floats:
        parameters = np.empty((7, *temperature.shape))
        _fill_parameters(np.ascontiguousarray(temperature), float(self.yield_strength), float(self.modulus), parameters)
        return parameters

    def update(self, parameters: Floats, strain: Floats, committed: Floats) -> tuple[Floats, Floats, Floats]:
        stress, tangent, trial = np.empty(strain.shape), np.empty(strain.shape), np.empty(committed.shape)
        _update_fibres(parameters, strain, committed, stress, tangent, trial)
        return stress, tangent, trial

    def damage(self, state: Floats) -> Damage:
        plastic_strain, accumulated = state[0], state[1]
        return Damage(plastic_strain, accumulated, accumulated > ULTIMATE_STRAIN)


@kernel
def reduction_factors(temperature: float) -> tuple[float, float, float]:
    """k_y, k_p and k_E at a temperature in °C (Table 3.1). A trace is kept at 1200 °C, so that E > 0."""
    position = min(max(temperature, 0.0), 1199.99) / 100
    row = np.uint32(position)
    weight = position - row
    return (
        _YIELD[row] + weight * (_YIELD[row + 1] - _YIELD[row]),
        _PROPORTIONAL[row] + weight * (_PROPORTIONAL[row + 1] - _PROPORTIONAL[row]),
        _MODULUS[row] + weight * (_MODULUS[row + 1] - _MODULUS[row]),
    )


@kernel
def thermal_strain(temperature: float) -> float:
    """Elongation from 20 °C (clause 3.4.1.1, 20 to 1200 °C), factored so as to be exactly zero there."""
    if temperature < 750:
        return (temperature - 20) * (1.2e-5 + 0.4e-8 * (temperature + 20))
    if temperature <= 860:
        return 1.1e-2
    return 2e-5 * temperature - 6.2e-3


@inlined
def ellipse_of(modulus: float, proportional_limit: float, strength: float) -> tuple[float, float, float]:
    """a², b/a and c of Figure 3.1, from E, f_p and f_y at a temperature, in Pa."""
    compliance, excess = 1 / modulus, strength - proportional_limit
    span = YIELD_STRAIN - proportional_limit * compliance
    c = excess * excess / (span * modulus - 2 * excess)
    return span * (span + c * compliance), math.sqrt(c * modulus / span), c


@inlined
def envelope(strain: float, curve: Curve) -> tuple[float, float]:
    """Stress and tangent on first loading, for a strain beyond the limit of proportionality."""
    _, f_p, f_y, a_squared, b_over_a, c = curve
    to_yield = YIELD_STRAIN - strain
    root = math.sqrt(max(a_squared - to_yield * to_yield, 1e-30))
    descent = -f_y / (ULTIMATE_STRAIN - LIMIT_STRAIN)
    stress, tangent = f_p - c + b_over_a * root, b_over_a * to_yield / root
    if strain >= YIELD_STRAIN:
        stress, tangent = f_y, 0.0
    if strain > LIMIT_STRAIN:
        stress, tangent = descent * (strain - ULTIMATE_STRAIN), descent
    if strain >= ULTIMATE_STRAIN:
        stress, tangent = 0.0, 0.0
    return stress, tangent


@inlined
def return_to_curve(elastic_strain: float, accumulated: float, curve: Curve) -> tuple[float, float, float]:
    """Stress, tangent and the increment of plastic strain, in closed form.

    `elastic_strain` is the trial value: total less thermal less plastic. Plastic strain stays constant
    through a change of temperature (Franssen, Fire Safety Journal 16, 1990), so the strength is the
    envelope's at the `accumulated` plastic strain plus the trial strain.
    """
    modulus, proportional_limit = curve[0], curve[1]
    trial = modulus * abs(elastic_strain)
    reach = accumulated + abs(elastic_strain)
    stress, tangent = envelope(reach, curve)
    if modulus * reach <= proportional_limit or trial < stress:
        stress, tangent = trial, modulus
    sign = math.copysign(1.0, elastic_strain)
    return sign * stress, tangent, sign * (trial - stress) / modulus


@kernel
def _fill_parameters(temperature: Floats, yield_strength: float, modulus: float, parameters: Floats) -> None:
    """After the three rows of every law come f_p, and the ellipse's a², b/a and c."""
    degrees, rows = temperature.reshape(-1), parameters.reshape(7, -1)
    for f in range(len(degrees)):
        k_y, k_p, k_e = reduction_factors(degrees[f])
        rows[MODULUS, f], rows[STRENGTH, f], rows[3, f] = k_e * modulus, k_y * yield_strength, k_p * yield_strength
    # Apart from the tables, this vectorises.
    for f in range(len(degrees)):
        rows[THERMAL_STRAIN, f] = thermal_strain(degrees[f])
        rows[4, f], rows[5, f], rows[6, f] = ellipse_of(rows[MODULUS, f], rows[3, f], rows[STRENGTH, f])


@kernel
def _update_fibres(
    parameters: Floats, strain: Floats, committed: Floats, stress: Floats, tangent: Floats, trial: Floats
) -> None:
    """As one long loop, which vectorises better than one for each Gauss point."""
    rows, before, after = parameters.reshape(7, -1), committed.reshape(2, -1), trial.reshape(2, -1)
    strains, stresses, tangents = strain.reshape(-1), stress.reshape(-1), tangent.reshape(-1)
    for f in range(len(strains)):
        plastic, accumulated = before[0, f], before[1, f]
        curve = rows[MODULUS, f], rows[3, f], rows[STRENGTH, f], rows[4, f], rows[5, f], rows[6, f]
        stresses[f], tangents[f], flow = return_to_curve(strains[f] - plastic, accumulated, curve)
        after[0, f] = plastic + flow
        after[1, f] = accumulated + abs(flow)


def mesh_factor(temperature: Floats) -> Floats:
    """k_s of cold-worked reinforcement (EN 1994-1-2 Table 3.4)."""
    return np.asarray(np.interp(temperature, _HUNDREDS, _COLD_WORKED))


def yield_factor(temperature: Floats) -> Floats:
    """k_y of structural steel (EN 1993-1-2 Table 3.1)."""
    return np.asarray(np.interp(temperature, _HUNDREDS, _steel_table()[:, 0]))


def modulus_factor(temperature: Floats) -> Floats:
    """k_E of structural steel (EN 1993-1-2 Table 3.1)."""
    return np.asarray(np.interp(temperature, _HUNDREDS, _steel_table()[:, 2]))


def stud_factor(temperature: Floats) -> Floats:
    """k_u: 1.25 up to 300 °C, and k_y from 400 °C (EN 1994-1-2 Table 3.2)."""
    return np.asarray(yield_factor(temperature) * np.interp(temperature, [300, 400], [1.25, 1]))


@cache
def _steel_table() -> Floats:
    """Read without compiling the law, which would take longer than a whole hand check."""
    return np.array([inspect.unwrap(reduction_factors)(temperature) for temperature in _HUNDREDS])
