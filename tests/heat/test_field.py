"""Reading a solved field."""

import numpy as np
import pytest
from scipy import sparse

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.progress import Progress
from fesolver.analysis.thermal import heat_up
from fesolver.heat.straight_pieces import straight_pieces


@pytest.fixture(scope="module")
def heated():
    case = fesolver.Case(
        duration_min=10,
        sections={"main": {"profile": "HE 200 B", "steel": "S275", "mesh_size_mm": 25}},
        column={"section": "main", "height_m": 4, "axial_kN": 100, "elements": 6},
        fires=[{"kind": "localised", "position_m": [1.5, 0.5, 0], "diameter_m": 2, "hrr_MW": [[0, 0], [5, 5]]}],
    )
    return heat_up(prepare(case._problem), Progress())[0]


def test_a_fibre_has_the_weighted_mean_of_its_cells(heated):
    cells = heated.group.meshed.cross.fibre_corners
    weights = np.random.default_rng(0).random((7, len(cells))) ** 20
    weights /= weights.sum(axis=1, keepdims=True)
    means = heated.field.means_over(cells, sparse.csr_array(weights))
    for time in (0, 77.7, 300, 600):
        assert means(time).flags.c_contiguous
        every = np.arange(len(heated.group.centres))
        assert means(time) == pytest.approx(heated.field.in_cells(time, cells, every) @ weights.T, abs=1e-3)


def test_the_pieces_are_straight_and_end_at_the_cuts_and_the_corners():
    times = np.arange(101.0)
    tent, ramp = 50 - np.abs(times - 37), np.clip(3 * (times - 80), 0, None)
    traces = [np.column_stack([tent, *[times] * 8]), ramp[:, None]]
    pieces = straight_pieces(times, traces, np.array([0, 60, 100]), 0.5)
    assert pieces == [(0, 37, 37), (37, 60, 23), (60, 80, 20), (80, 100, 60)]
