"""EN 1991-1-2 Annex C: Heskestad's plume, and Hasemi's flux under a ceiling. D up to 10 m and Q up to 50 MW.

Q is in W and lengths are in m. H is the height from the fire's base to the ceiling. Arrays of states broadcast.
"""

from typing import Any, TypeVar, cast

import numpy as np

from fesolver.materials.constants import AMBIENT_C, ZERO_C_IN_K
from fesolver.numerics.arrays import Floats

GREATEST_DIAMETER = 10.0  # m
GREATEST_HEAT_RELEASE = 50e6  # W
FLAME_CORE_C = 900.0
PEAK_FLUX = 100e3  # W/m², under a ceiling
_END_OF_PEAK = 0.3  # Hasemi's y, up to which the flux is at its peak
LARGEST_SAFE_CONE = 8e6  # W
LARGE_CONE = (
    "above 8 MW the conical flame gave less flux than Sandia measured, by 5 % on average and by up to 16 %; "
    "the cylinder never did"
)

Real = TypeVar("Real", float, Floats)


def beyond_limits(heat_release: float, diameter: float) -> list[str]:
    """A warning for each limit of the method that a fire passes."""
    broken = []
    if diameter > GREATEST_DIAMETER:
        broken.append(f"a diameter of {diameter:.4g} m is beyond the method's limit of 10 m")
    if heat_release > GREATEST_HEAT_RELEASE:
        broken.append(f"a heat release of {heat_release / 1e6:.4g} MW is beyond the method's limit of 50 MW")
    return broken


def flame_length(heat_release: Real, diameter: Real) -> Real:
    """L_f = -1.02 D + 0.0148 Q^0.4 (C.1). There is no flame where this is not positive."""
    length: Real = -1.02 * diameter + 0.0148 * heat_release**0.4
    return length


def virtual_origin(heat_release: Real, diameter: Real) -> Real:
    """z0 = -1.02 D + 0.00524 Q^0.4 (C.3)."""
    origin: Real = -1.02 * diameter + 0.00524 * heat_release**0.4
    return origin


def core_height(heat_release: Real, diameter: Real) -> Real:
    """The height up to which the plume is at 900 °C."""
    above_origin: Real = (_strength(heat_release) / (FLAME_CORE_C - AMBIENT_C)) ** 0.6
    return virtual_origin(heat_release, diameter) + above_origin


def plume_temperature(heat_release: Real, diameter: Real, height: Floats) -> Floats:
    """θ = 20 + 0.25 (0.8 Q)^(2/3) (z - z0)^(-5/3), at most 900 °C (C.2), at heights above the base."""
    above_origin = np.maximum(height - virtual_origin(heat_release, diameter), 1e-9)
    return np.minimum(FLAME_CORE_C, AMBIENT_C + _strength(heat_release) * above_origin ** (-5 / 3))


def plume_radius(heat_release: Real, diameter: Real, height: Floats) -> Floats:
    """Heskestad's b = 0.12 √(T/T₂₀) (z - z0), at which the rise in temperature is half of that on the axis."""
    expansion = (plume_temperature(heat_release, diameter, height) + ZERO_C_IN_K) / (AMBIENT_C + ZERO_C_IN_K)
    return np.asarray(0.12 * np.sqrt(expansion) * np.maximum(height - virtual_origin(heat_release, diameter), 0))


def _strength(heat_release: Real) -> Real:
    strength: Real = 0.25 * (0.8 * heat_release) ** (2 / 3)
    return strength


def horizontal_flame_length(heat_release: Real, height: float) -> Real:
    """L_h = H (2.9 Q_H^0.33 - 1), with Q_H = Q / (1.11e6 H^2.5) (C.5, C.6)."""
    length: Real = height * (2.9 * (heat_release / (1.11e6 * height**2.5)) ** 0.33 - 1)
    return length


def virtual_source(heat_release: Real, diameter: Real) -> Real:
    """z' (C.7), from Q_D = Q / (1.11e6 D^2.5) (C.8)."""
    q_d = heat_release / (1.11e6 * diameter**2.5)
    factor: Any = np.where(q_d < 1, q_d**0.4 - q_d ** (2 / 3), 1 - q_d**0.4)
    source: Real = 2.4 * diameter * factor
    return source


def ceiling_flux(heat_release: Real, diameter: Real, height: float, radius: Floats) -> Floats:
    """ḣ in W/m² at a horizontal distance from the axis (C.4), with y = (r + H + z') / (L_h + H + z')."""
    offset, scale = _distance_scale(heat_release, diameter, height)
    y = (radius + offset) / scale
    return np.where(y < 1, np.minimum(PEAK_FLUX, 136300 - 121000 * y), 15000 * np.maximum(y, 1) ** -3.7)


def peak_radius(heat_release: Real, diameter: Real, height: float) -> Real:
    """The distance out to which ḣ is 100 kW/m²; negative where it is so nowhere."""
    offset, scale = _distance_scale(heat_release, diameter, height)
    return _END_OF_PEAK * scale - offset


def _distance_scale(heat_release: Real, diameter: Real, height: float) -> tuple[Real, Real]:
    offset = height + virtual_source(heat_release, diameter)
    return offset, cast(Real, np.maximum(horizontal_flame_length(heat_release, height) + offset, 1e-9))
