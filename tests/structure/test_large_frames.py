"""The short cuts that keep a large frame's cost linear, each against the plain way."""

from itertools import product

import numpy as np
import pytest

import fesolver
from fesolver.analysis.cold_frame import cold_frame
from fesolver.analysis.discretise import prepare
from fesolver.simplified import calculation
from fesolver.structure import buckling
from fesolver.structure.nearby import near_each
from validation.benchmarks.frames import frame_keys


@pytest.fixture(scope="module")
def model():
    return prepare(fesolver.Case(**frame_keys(40) | {"duration_min": 1})._problem)


def test_the_things_near_each_member_are_those_whose_boxes_overlap():
    chance = np.random.default_rng(1)
    members, points = chance.integers(0, 6, (30, 2, 3)).astype(float), chance.uniform(-1, 7, (60, 3)).round(1)
    found = near_each(members, points, 0.25)
    for (member, near), (number, point) in product(zip(members, found, strict=True), enumerate(points)):
        is_near = ((point >= member.min(axis=0) - 0.25) & (point <= member.max(axis=0) + 0.25))[:2].all()
        assert (number in near) == is_near
    assert [len(near) for near in near_each(members, np.empty((0, 3)), 1.0)] == [0] * 30


def test_modes_that_are_found_under_a_preload_are_those_of_the_dense_solver(model, monkeypatch):
    linear = buckling.LinearAnalysis(cold_frame(model, model.frame_mesh, (0.003, 0.002)))
    monkeypatch.setattr(buckling, "_MOST_FOR_DENSE", 0)
    monkeypatch.setattr(buckling, "_MOST_WITHOUT_PRELOAD", 0)
    values, modes = linear.modes(linear.axial_part, 12)
    monkeypatch.setattr(buckling, "_MOST_FOR_DENSE", 10_000)
    expected, expected_modes = linear.modes(linear.axial_part, 12)
    assert values == pytest.approx(expected[-12:], rel=1e-7)
    assert np.abs(modes[:, -1]) == pytest.approx(np.abs(expected_modes[:, -1]), abs=1e-5 * np.abs(modes[:, -1]).max())


def test_screening_the_sways_finds_the_same_critical_temperatures(model, monkeypatch):
    screened, answers = calculation._lasts_beyond, []

    def critical_temperatures(lasts_beyond):
        monkeypatch.setattr(calculation, "_lasts_beyond", lasts_beyond)
        return [member.critical_temperature for member in calculation.calculate_worst(model).assessed.values()]

    quick = critical_temperatures(lambda *pair: answers.append(screened(*pair)) or answers[-1])
    assert set(answers) == {True, False}
    assert quick == pytest.approx(critical_temperatures(lambda *_: False), abs=1e-3)
