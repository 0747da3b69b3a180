"""The order of the heat solver, on problems with closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.thermal import exposure_of, group_stations
from fesolver.heat.transient import solve_heat
from tests.building import constant, order_of

COOLED = {"other": {"kind": "ambient", "temperature_C": 0, "convection_W_m2K": 20, "emissivity": 0}}


def mean_at_the_end(conductivity, size_mm, tolerance, step):
    """A 100 mm square that cools from 1000 °C for 2000 s."""
    section = {"shape": "rectangle", "h_mm": 100, "b_mm": 100, "material": "own", "mesh_size_mm": size_mm}
    problem = fesolver.Case(
        duration_min=2000 / 60,
        materials={"own": constant(conductivity, 1000, 1000)},
        sections={"block": section | {"faces": COOLED, "initial_temperature_C": 1000}},
    )._problem
    (group,) = group_stations(prepare(problem))
    exposure = exposure_of(problem, group)
    field = solve_heat(group.meshed.cross, exposure, tolerance, step)
    return field.at(2000.0)[0] @ group.meshed.mean_weights


def exact_mean(conductivity):
    biot, fourier = 20 * 0.05 / conductivity, conductivity / 1e6 * 2000 / 0.05**2
    roots = np.array([brentq(lambda x: x * np.tan(x) - biot, k * np.pi, (k + 0.5) * np.pi - 1e-9) for k in range(9)])
    return 1000 * np.sum(2 * biot**2 / (roots**2 * (roots**2 + biot**2 + biot)) * np.exp(-(roots**2) * fourier)) ** 2


def test_it_is_of_second_order_in_the_mesh():
    errors = [mean_at_the_end(1, size, 1e-3, 20) - exact_mean(1) for size in (20, 10, 5)]
    assert order_of(errors) == pytest.approx([2, 2], abs=0.3)


def test_it_is_of_second_order_in_time():
    errors = [mean_at_the_end(1e4, 50, np.inf, step) - exact_mean(1e4) for step in (500, 250, 125)]
    assert order_of(errors) == pytest.approx([2, 2], abs=0.1)
