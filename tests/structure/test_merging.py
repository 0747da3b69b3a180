"""Merged fibres against a fibre for each cell."""

import numpy as np
import pytest

import fesolver
from fesolver.analysis import reserve, scenario
from fesolver.analysis.discretise import prepare
from fesolver.materials.carbon_steel import yield_factor
from fesolver.structure.beam.merging import merged
from tests.building import PIN, ROLLER, member, pool, support

SECTIONS = {
    "rolled": {"profile": "HE 200 B", "residual_stress": "rolled"},
    "welded": {"shape": "I", "h_mm": 900, "b_mm": 300, "tw_mm": 14, "tf_mm": 30, "residual_stress": "welded"},
    "channel": {"profile": "UPE 240"},
    "angle": {"shape": "angle", "h_mm": 150, "b_mm": 100, "t_mm": 12},
    "box": {"shape": "rhs", "h_mm": 200, "b_mm": 120, "t_mm": 10},
    "tube": {"shape": "chs", "d_mm": 200, "t_mm": 8},
    "bar": {"shape": "rectangle", "h_mm": 160, "b_mm": 40},
}


def column(name, **keys):
    sections = {"main": SECTIONS[name] | {"steel": "S275"}}
    return fesolver.Case(
        duration_min=15,
        sections=sections,
        column={"section": "main", "height_m": 4, "axial_kN": 200},
        fires=[pool(2.3, 0.8, 15)],
        **keys,
    )


@pytest.fixture(scope="module", params=SECTIONS)
def cells(request):
    return prepare(column(request.param)._problem).sections["main"].fibres((0.02, -0.05))


def test_area_moments_and_the_effect_of_a_gradient_are_kept(cells):
    linear = 400 + cells.central_strain_matrix[1:].T @ [600, -900]
    fewer = merged(cells, linear[None])
    before, after = cells.groups[0], fewer.groups[0]
    assert 30 < fewer.count < 0.6 * cells.count

    def moments(group, values=1.0):
        return (group.strain_matrix[:3] * group.area * values) @ group.strain_matrix[:3].T

    assert moments(after) == pytest.approx(moments(before), rel=1e-9, abs=1e-15)
    assert moments(after, after.initial_strain)[0] == pytest.approx([0, 0, 0], abs=1e-15)
    assert after.torsion_share.sum() == pytest.approx(before.torsion_share.sum(), rel=1e-12)
    bending = [
        cells.central_forces((group.strain_matrix * group.area) @ temperatures)
        for group, temperatures in ((before, linear), (after, fewer.cell_shares @ linear))
    ]
    assert bending[1] == pytest.approx(bending[0], rel=1.5e-3)


def test_a_steep_front_of_heat_is_resolved(cells):
    """From 350 to 850 °C within some 30 mm, as where steel enters a wall."""
    height = cells.central_strain_matrix[1]
    temperatures = 600 + 250 * np.tanh((height - 0.4 * height.max()) / 0.015)
    fewer = merged(cells, temperatures[None])
    strength = fewer.groups[0].area @ yield_factor(fewer.cell_shares @ temperatures)
    assert strength == pytest.approx(cells.area @ yield_factor(temperatures), rel=1e-3)


def test_refinement_merges_fewer_cells_and_no_tolerance_merges_none(cells):
    even = np.full((1, cells.count), 500.0)
    assert merged(cells, even).count < merged(cells, even, 0.0015).count < merged(cells, even, 0).count == cells.count


@pytest.mark.parametrize(
    "name", ["rolled", *(pytest.param(name, marks=pytest.mark.slow) for name in list(SECTIONS)[2:])]
)
def test_the_load_that_is_carried_in_a_fire_hardly_moves(name, monkeypatch):
    monkeypatch.setattr(reserve, "PRECISION", 4e-4)
    ends = [0, 0, 2], [4, 0, 2]
    beam = fesolver.Case(
        duration_min=15,
        sections={"main": SECTIONS[name] | {"steel": "S275"}},
        members=[member(*ends, load_kN_m=[0, -1, -10])],
        supports=[support(ends[0], PIN), support(ends[1], ROLLER)],
        fires=[{"kind": "iso834"}],
    )

    def factors():
        return [
            fesolver.run(case, reserve=True).summary["reserve"]["fire_load_factor"] for case in (column(name), beam)
        ]

    with_fewer = factors()
    monkeypatch.setattr(scenario, "MERGING_TOLERANCE", 0.0)
    assert with_fewer == pytest.approx(factors(), rel=3e-3)
