"""The laws of EN 1993-1-2, against the standard's own tables and formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesolver.materials.carbon_steel import CarbonSteel, reduction_factors, thermal_strain
from fesolver.materials.thermal import FIRST_TABLE_C, carbon_steel


def strained(path):
    """The stress, tangent and plastic strain of S355 after a path of (°C, mechanical strain)."""
    law, state = CarbonSteel(355e6, 210e9), np.zeros((2, 1, 1))
    for temperature, strain in path:
        stress, tangent, state = law.update(law.at(np.full((1, 1), temperature)), np.full((1, 1), strain), state)
    return stress.item(), tangent.item(), state[0].item()


def after(*path):
    return strained(np.array(path, dtype=float))


def standard_stress(strain, k_y, k_p, k_e):
    """Figure 3.1 of the standard, on its ellipse."""
    f_y, f_p, e = 355e6 * k_y, 355e6 * k_p, 210e9 * k_e
    span = 0.02 - f_p / e
    c = (f_y - f_p) ** 2 / (span * e - 2 * (f_y - f_p))
    a, b = np.sqrt(span * (span + c / e)), np.sqrt(c * span * e + c**2)
    return f_p - c + b / a * np.sqrt(a**2 - (0.02 - strain) ** 2)


def test_reduction_factors_lie_between_the_rows_of_the_table():
    assert reduction_factors(550.0) == pytest.approx((0.625, 0.27, 0.455))
    assert reduction_factors(-20.0) == (1, 1, 1)


@pytest.mark.parametrize(("temperature", "strain"), [(20, 0), (600, 8.3984e-3), (800, 0.011), (1000, 0.0138)])
def test_thermal_strain(temperature, strain):
    assert thermal_strain(float(temperature)) == pytest.approx(strain)


@pytest.mark.parametrize(("strain", "share"), [(0.02, 1), (0.15, 1), (0.175, 0.5), (0.2, 0), (-0.05, -1)])
def test_the_plateau_and_the_descent(strain, share):
    assert after((600, strain))[0] == pytest.approx(share * 0.47 * 355e6, abs=1)


def test_a_cold_fibre_strained_to_one_per_cent_keeps_most_of_it():
    assert after((20, 0.01), (20, 0.00831))[::2] == pytest.approx((0, 0.00831), abs=2e5, rel=0)
    assert after((20, 0.01))[2] == pytest.approx(0.01 - 355 / 210e3)


def test_a_hot_fibre_unloads_elastically_and_keeps_its_plastic_strain_on_cooling():
    kept = 0.01 - standard_stress(0.01, 0.47, 0.18, 0.31) / (0.31 * 210e9)
    assert after((600, 0.01), (600, kept)) == pytest.approx((0, 0.31 * 210e9, kept), abs=1e-5)
    assert after((600, 0.01), (600, kept), (20, kept + 1e-4))[::2] == pytest.approx((21e6, kept))


@given(st.floats(150, 1100), st.floats(0.003, 0.019), st.integers(1, 20))
def test_loading_does_not_depend_on_its_steps(temperature, strain, steps):
    path = [(temperature, part) for part in np.linspace(0, strain, steps + 1)]
    stress, tangent, _ = after(*path)
    expected = [standard_stress(strain + step, *reduction_factors(temperature)) for step in (0, -1e-7, 1e-7)]
    assert stress == pytest.approx(expected[0])
    assert tangent == pytest.approx((expected[2] - expected[1]) / 2e-7, rel=1e-4)


def test_the_enthalpy_holds_the_whole_peak():
    enthalpy = carbon_steel().enthalpy
    exact = 666 * 135 + 13002 * np.log(138 / 3) + 545 * 165 + 17820 * np.log(169 / 4)
    assert enthalpy[int(900 - FIRST_TABLE_C)] - enthalpy[int(600 - FIRST_TABLE_C)] == pytest.approx(7850 * exact, 1e-4)
