"""Single precision, symmetry and the early end of the iteration, each against the plain way."""

from dataclasses import replace

import numpy as np
import pytest

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.thermal import exposure_of, group_stations
from fesolver.heat import transient
from fesolver.heat.symmetry import find_folding, unfolded
from fesolver.heat.transient import solve_heat
from tests.building import constant, pool

MINUTES = 8
TIMES = np.linspace(0, 60 * MINUTES, 25)
BOARD = {"kind": "box", "thickness_mm": 8, "gap_mm": 3, "material": "gypsum board"}
BOARDED = {"profile": "IPE 80", "protection": BOARD, "mesh_size_mm": 8}
UNDER_A_SLAB = {"profile": "IPE 80", "slab": {"thickness_mm": 20, "width_mm": 70}, "mesh_size_mm": 8}
FILLED = {"profile": "SHS 50x50x4", "filling": "concrete", "mesh_size_mm": 6}
BARE = {"profile": "HE 100 A", "mesh_size_mm": 12}
GALVANISED = BARE | {"profile": "IPE 100"}
ISO = {"kind": "iso834"}


def exposed(section, fires, **more):
    """A column's cross-section, and what heats its six stations."""
    column = {"section": "main", "height_m": 2.5, "axial_kN": 1, "elements": 3}
    sections = {"main": section | {"steel": "S275"}}
    problem = fesolver.Case(duration_min=MINUTES, sections=sections, column=column, fires=fires, **more)._problem
    (group,) = group_stations(prepare(problem))
    if section is GALVANISED:  # which only a SAFIR deck can say
        faces = replace(group.meshed.faces, material_is_galvanised=group.meshed.faces.on_fire)
        group = replace(group, meshed=replace(group.meshed, faces=faces))
    return group.meshed.cross, exposure_of(problem, group)


def temperatures(field):
    return np.array([field.at(time) for time in TIMES])


def random_fires(random):
    """A flame that may touch the column and the ceiling, and a gas that jumps."""
    peak, jump = random.uniform(3, 9), random.uniform(1, 7)
    flame = pool(*random.uniform(0.3, 1.3, 2), [[0, 0], [2, peak], [5, peak], [7, 0]], 2, ceiling_m=2.5)
    return [flame, {"kind": "gas", "temperature_C": [[0, 20], [jump, 60], [jump, random.uniform(100, 1100)]]}]


@pytest.mark.parametrize(
    ("seed", "section"), list(enumerate([BARE, GALVANISED, {"profile": "SHS 60x60x2"}, BOARDED, UNDER_A_SLAB]))
)
def test_single_precision_agrees_with_double_iterated_to_the_end(seed, section, monkeypatch):
    cross, exposure = exposed(section, random_fires(np.random.default_rng(seed)))
    quick, fine = solve_heat(cross, exposure), solve_heat(cross, exposure, 0.1 / 64)
    monkeypatch.setattr(transient, "_SINGLE_LEAST_TOLERANCE", np.inf)
    monkeypatch.setattr(transient, "_ITERATION_SHARE", 1e-3)
    plain = solve_heat(cross, exposure, 0.1 / 64)
    assert [field.blocks[0].frames.dtype for field in (quick, fine, plain)] == [np.float32, np.float32, np.float64]
    assert temperatures(plain).max() > 300
    assert np.abs(temperatures(quick) - temperatures(plain)).max() < 0.4
    assert np.abs(temperatures(fine) - temperatures(plain)).max() < 0.05  # each has its own steps, and their errors
    assert quick.energy_error < 1e-3


def test_temperatures_that_are_stored_in_two_bytes_are_rounded_by_under_a_hundredth_of_a_kelvin(monkeypatch):
    cross, exposure = exposed(BARE, random_fires(np.random.default_rng(0)))
    whole = solve_heat(cross, exposure)
    monkeypatch.setattr(transient, "_MANY_STATIONS", 2)
    rounded = solve_heat(cross, exposure)
    assert 2 * rounded.blocks[0].stored.nbytes == whole.blocks[0].stored.nbytes
    assert 0.002 < np.abs(temperatures(rounded) - temperatures(whole)).max() < 0.01
    assert (rounded.at(0.0) == 20).all()
    for until in (100.0, exposure.duration):
        hottest = whole.hottest(until, cross.steel_nodes)
        assert rounded.hottest(until, cross.steel_nodes) == pytest.approx(hottest, abs=0.01)


@pytest.mark.parametrize(
    ("section", "tolerance"),
    [
        (BARE, 1e-4),
        (BARE | {"faces": {"top": {"kind": "temperature", "temperature_C": 50}}}, 0.1),
        (BARE | {"material": "own"}, 0.1),
    ],
    ids=["a fine tolerance", "a held face", "a stiff mesh"],
)
def test_double_precision_is_used_where_rounding_could_show(section, tolerance):
    gas = {"kind": "gas", "readings": [{"at_m": 0, "temperature_C": 30}, {"at_m": 2.5, "temperature_C": 40}]}
    field = solve_heat(*exposed(section, [gas], materials={"own": constant(1e4, 100, 500)}), tolerance)
    assert len(field.blocks) > 1
    assert field.blocks[0].frames.dtype == np.float64


def by_side(**temperatures):
    readings = [{"side": side, "temperature_C": value} for side, value in temperatures.items()]
    return {"kind": "gas", "readings": [*readings, {"temperature_C": 500}]}


@pytest.mark.parametrize(
    ("section", "fire", "parts"),
    [
        (BOARDED, ISO, 4),
        (FILLED, ISO, 4),
        (UNDER_A_SLAB, ISO, 2),
        (BOARDED | {"profile": "UPN 80"}, ISO, 2),
        (BOARDED | {"exposed": ["bottom", "left", "right"]}, ISO, 2),
        (FILLED, by_side(left=501), 2),
        (FILLED, by_side(left=501, top=300), 1),
        (FILLED | {"faces": {"left": {"kind": "flux", "flux_kW_m2": 3}}}, ISO, 2),
        (FILLED, pool(2, 0, 4, 2), 1),
    ],
)
def test_the_part_that_is_solved_gives_the_whole(section, fire, parts, monkeypatch):
    cross, exposure = exposed(section, [fire])
    folded = solve_heat(cross, exposure, np.inf, 10)
    monkeypatch.setattr(transient, "find_folding", lambda mesh, exposure: unfolded(mesh))
    whole = solve_heat(cross, exposure, np.inf, 10)
    assert round(len(cross.mesh.points) / folded.blocks[0].frames.shape[1] + 0.3) == parts
    assert np.abs(temperatures(folded) - temperatures(whole)).max() < 1e-3


def test_a_mesh_is_not_folded_if_one_cell_is_of_another_material():
    cross, exposure = exposed(FILLED, [ISO])
    layer = cross.mesh.layer.copy()
    layer[-1] = 1 - layer[-1]
    assert find_folding(replace(cross.mesh, layer=layer), exposure).node_of.max() + 1 == len(cross.mesh.points)


def test_far_from_a_flame_long_steps_lose_nothing():
    cross, exposure = exposed(BARE, [pool(25, 3, [[0, 0], [8, 10]], 3)])
    striding, short = solve_heat(cross, exposure), solve_heat(cross, exposure, np.inf, 4)
    assert np.diff(striding.blocks[0].times[::2]).max() > transient.LONGEST_STEP
    assert temperatures(short).max() > 21
    assert np.abs(temperatures(striding) - temperatures(short)).max() < 0.1


def test_steps_stay_short_beside_a_flame_whose_diameter_varies():
    """This one is soon put out by its growing base, so a long step could miss it."""
    cross, exposure = exposed(BARE, [pool(6, 0, [[0, 0], [8, 1]], [[0, 0.1], [8, 10]])])
    assert np.diff(solve_heat(cross, exposure).blocks[0].times[::2]).max() <= transient.LONGEST_STEP


def test_the_energy_balances_in_steel_that_a_brief_flare_hardly_warms():
    flare = pool(1.9, 0.7, [[0, 0.14], [4, 0.14], [4.3, 0.7], [4.6, 0.14], [7, 0]], 1.15, ceiling_m=3.1)
    field = solve_heat(*exposed({"profile": "SHS 60x60x2"}, [flare]))
    assert 21 < temperatures(field).max() < 80
    assert field.energy_error < 3e-4
