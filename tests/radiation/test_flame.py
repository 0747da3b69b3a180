"""The integral over the flame."""

import numpy as np
import pytest

from fesolver.fires.flux_table import read_curves
from fesolver.fires.history import History
from fesolver.fires.localised import Flame, LocalisedFire
from fesolver.fires.plume import core_height, flame_length
from fesolver.radiation.incident import FlameView, free_receivers
from fesolver.radiation.tabulation import StatePath, tabulate

RATE, DIAMETER = 12.566e6, 4.0
LENGTH, CORE = flame_length(RATE, DIAMETER), core_height(RATE, DIAMETER)
BLACK_BODY = 5.67e-8 * 1173.15**4


def fire(rate=RATE, **more):
    rate = rate if isinstance(rate, History) else History.constant(rate)
    return LocalisedFire((0.0, 0.0, 0.0), History.constant(DIAMETER), rate, **more)


def incident(source, positions, normal, order=4, rate=RATE):
    positions = np.array(positions, dtype=float)
    receivers = free_receivers(positions, np.tile(np.array(normal, dtype=float), (len(positions), 1)))
    return FlameView(source, receivers, order).incident(rate, DIAMETER)


@pytest.mark.parametrize("distance", [2.01, 3, 10, 100])
def test_a_cylinder_at_one_temperature_has_the_view_factor_of_the_closed_form(distance, monkeypatch):
    """A surface level with the base and facing the axis."""
    s, h = distance / 2, 3.0 / 2
    a, b = (1 + s) ** 2 + h**2, (1 - s) ** 2 + h**2
    factor = np.arctan(h / np.sqrt(s**2 - 1)) / s + h * (
        (a - 2 * s) / (s * np.sqrt(a * b)) * np.arctan(np.sqrt(a * (s - 1) / (b * (s + 1))))
        - np.arctan(np.sqrt((s - 1) / (s + 1))) / s
    )
    cylinder = Flame(np.array([[[2.0, 0.0, 2.0, 3.0]]]), np.full((1, 1, 129), 900.0), np.array([[2.0, 2.0, 3.0]]))
    monkeypatch.setattr("fesolver.radiation.incident.solid_flames", lambda *_: cylinder)
    assert incident(fire(), [[distance, 0, 0]], [-1, 0, 0]) == pytest.approx(BLACK_BODY * factor / np.pi, rel=1e-3)


def test_the_error_falls_faster_than_any_power_of_the_order():
    places = [[2.5, 0, 1], [2.5, 1, 3.5], [4, 0, 5]]
    *found, exact = (incident(fire(), places, [-1, 0.3, 0.2], order) for order in (1, 2, 4, 16))
    errors = [np.abs(each / exact - 1).max() for each in found]
    assert errors[0] / errors[1] > 4
    assert errors[1] / errors[2] > errors[0] / errors[1]
    assert errors[2] < 1e-3


@pytest.mark.parametrize("shape", ["cone", "cylinder"])
@pytest.mark.parametrize(
    ("point", "step", "normal"),
    [
        ((0, 0, LENGTH + 1), (1, 0, 0), (0, 0, -1)),
        ((0, 0, 2), (1, 0, 0), (1, 0, 0)),
        ((3, 0, 0), (0, 0, 1), (-1, 0, 0)),
        ((3, 0, CORE), (0, 0, 1), (-1, 0, 0)),
        ((3, 0, LENGTH), (0, 0, 1), (-1, 0, 0)),
        ((2, 0, 0.001), (1, 0, 0), (-1, 0, 0.33)),
        ((2 * (1 - 2 / LENGTH), 0, 2), (1, 0, 0), (-1, 0, -0.33)),
        ((0, 0, LENGTH), (0, 0, 1), (0, 0, -1)),
    ],
    ids=["above the tip", "on the axis", "base level", "between bands", "tip level", "rim", "surface", "tip"],
)
def test_there_is_no_dip_or_spike_at_a_special_place(shape, point, step, normal):
    before, at, after = incident(fire(shape=shape), point + 1e-3 * np.outer([-1, 0, 1], step), normal)
    assert 0.99 * min(before, after) <= at <= 1.01 * max(before, after) <= 1.02 * BLACK_BODY
    assert at > 0


@pytest.mark.parametrize("rate", [0.0, 1e5])
def test_a_fire_too_weak_for_its_diameter_radiates_nothing(rate):
    assert incident(fire(rate), [[3, 0, 1]], [-1, 0, 0], rate=rate) == 0


def test_nothing_above_the_ceiling_is_reached():
    below, above = incident(fire(ceiling=3.0), [[3, 0, 2.9], [3, 0, 3.1]], [-1, 0, 0])
    assert below > 1e4
    assert above == 0


def test_the_table_of_flame_states_is_as_good_as_the_integral():
    source, places = fire(History.through([0, 900, 1800], [0, RATE, 0]), ceiling=4.0), [[2.5, 0, 1], [4, 0, 3]]

    def exact(rate):
        return incident(source, places, [-1, 0, 0], rate=rate)

    def evaluate(states, state, place):
        return np.array(list(map(exact, states[0])), dtype=np.float32)[state, place, None]

    path = StatePath(source, 1800.0)
    curves = tabulate(path, path.pieces, (2, 1), evaluate, lambda *_: np.ones(1), 0.01)
    times = np.linspace(0, 1800, 201)
    found = read_curves(path.segments, curves, times)
    expected = np.array([exact(source.heat_release.at(time)) for time in times])
    assert np.all(np.abs(found - expected) <= 0.005 * np.maximum(expected, 1e4))
