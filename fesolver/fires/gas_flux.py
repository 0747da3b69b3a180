"""The flux that a gas at a given temperature delivers, and the reverse."""

import numpy as np

from fesolver.materials.constants import AMBIENT_C, NATURAL_FIRE_CONVECTION, STEFAN_BOLTZMANN, ZERO_C_IN_K
from fesolver.numerics.arrays import Floats


def black_body(temperature: Floats) -> Floats:
    """σ T⁴ in W/m², from °C."""
    return STEFAN_BOLTZMANN * np.square(np.square(temperature + ZERO_C_IN_K))  # several times quicker than a power


def flux_from_gas(temperature: Floats, emissivity: Floats | float) -> Floats:
    """W/m² into a surface at 20 °C: ε σ (T⁴ - T₂₀⁴) + 35 (θ - 20) (EN 1991-1-2 clause 3.1)."""
    radiation = black_body(temperature) - black_body(np.array(AMBIENT_C))
    return emissivity * radiation + NATURAL_FIRE_CONVECTION * (temperature - AMBIENT_C)


def equivalent_temperature(flux: Floats) -> Floats:
    """The gas temperature in °C that gives a black surface this flux, for 0 to 100 kW/m²."""
    guesses = np.linspace(AMBIENT_C, 900.0, 45)
    temperature = np.interp(flux, flux_from_gas(guesses, 1.0), guesses)
    for _ in range(2):  # Newton's method, from within 0.1 K: converged to rounding
        slope = 4 * black_body(temperature) / (temperature + ZERO_C_IN_K) + NATURAL_FIRE_CONVECTION
        temperature = temperature - (flux_from_gas(temperature, 1.0) - flux) / slope
    return np.asarray(temperature)
