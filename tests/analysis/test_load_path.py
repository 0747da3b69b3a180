"""The balance of loads and reactions, and the forces on the joints, against statics."""

from dataclasses import replace

import numpy as np
import pytest

import fesolver
from fesolver.analysis.load_path import equilibrium
from fesolver.pipeline import analyse
from tests.building import BAR, BAR_AREA, FIXED, E, imposed, member, solve, support

COARSE = {"main": BAR | {"mesh_size_mm": 25}}
AS_DRAWN = {"imperfections": {"automatic": False}}


def joint(result, name, end):
    return next(each for each in result.summary["joints"] if (each["member"], each["end"]) == (name, end))


def bracket():
    """A post 2 m tall with an arm of 1 m along X, and a load on its tip along all three axes."""
    return {
        "duration_min": 1,
        "sections": COARSE,
        "members": [member([0, 0, 0], [0, 0, 2], "post"), member([0, 0, 2], [1, 0, 2], "arm", load_kN_m=[0, 0, -0.02])],
        "supports": [support([0, 0, 0], FIXED, name="foot")],
        "loads": [{"at_m": [1, 0, 2], "force_kN": [0.1, 0.03, -0.04]}],
        **AS_DRAWN,
    }


def test_the_forces_on_a_bracket_are_those_of_statics():
    result = solve(**bracket())
    arm = {"tension_kN": 0.1, "compression_kN": 0, "shear_kN": np.hypot(0.03, 0.06), "torsion_kNm": 0}
    assert joint(result, "arm", "start")["cold"] == pytest.approx(arm | {"moment_kNm": np.hypot(0.03, 0.05)}, abs=1e-3)
    foot = {"tension_kN": 0, "compression_kN": 0.06, "shear_kN": np.hypot(0.1, 0.03), "torsion_kNm": 0.03}
    base = joint(result, "post", "start")
    assert base["cold"] == pytest.approx(foot | {"moment_kNm": np.hypot(0.06, 0.25)}, abs=1e-3)
    assert (base["support"], base["position_m"], base["required"]) == ("foot", [0, 0, 0], None)
    assert len(result.summary["joints"]) == 3  # the tip is no joint
    for totals in result.summary["equilibrium"].values():
        assert totals["load_kN"] == pytest.approx([0.1, 0.03, -0.06], abs=1e-6)
        assert totals["supports_kN"] == pytest.approx([-0.1, -0.03, 0.06], abs=1e-4)


def test_a_state_that_is_not_in_equilibrium_is_out_of_balance():
    response = analyse(fesolver.Case(**bracket())._problem).solution.response
    overloaded = replace(response, snapshots=[replace(response.snapshots[0], load_factor=2.0)])
    assert equilibrium(overloaded)["end"]["out_of_balance_kN"] == pytest.approx([0.1, 0.03, -0.06], abs=1e-4)


def test_a_beam_that_passes_over_a_support_gives_it_five_eighths_of_the_load():
    supports = [support([0, 0, 0], ["ux", "uz"]), support([2, 0, 0], ["uz"]), support([4, 0, 0], ["uz"])]
    beam = member([0, 0, 0], [4, 0, 0], load_kN_m=[0, 0, -2])
    result = solve(sections=COARSE, members=[beam], supports=supports, plane="xz", **AS_DRAWN)
    over = joint(result, "beam", "through")
    assert (over["at_m"], over["cold"]["moment_kNm"]) == (2, 0)
    assert over["cold"]["shear_kN"] == pytest.approx(5, abs=0.01)
    assert joint(result, "beam", "end")["cold"]["shear_kN"] == pytest.approx(1.5, abs=0.01)


def test_the_thrust_of_a_held_bar_is_given_to_the_required_time_and_in_the_whole_run():
    supports = [support([0, 0, 0], FIXED), support([0.5, 0, 0], FIXED)]
    result = solve(
        duration_min=3,
        required_min=1,
        sections=COARSE,
        members=[member([0, 0, 0], [0.5, 0, 0])],
        supports=supports,
        fires=[imposed([[0, 20], [2, 80], [3, 20]])],
        **AS_DRAWN,
    )
    found = joint(result, "beam", "end")
    for period, minutes, celsius in (("required", 1, 50), ("whole", 2, 80)):
        strain = 1.2e-5 * celsius + 0.4e-8 * celsius**2 - 2.416e-4  # EN 1993-1-2, 3.4.1.1
        expected = {"value": E * BAR_AREA * strain / 1e3, "time_min": minutes, "steel_C": celsius}
        assert found[period]["compression_kN"] == pytest.approx(expected, rel=2e-3)
    assert found["cold"]["compression_kN"] == 0


def test_a_spring_is_among_the_supports():
    column = {"section": "main", "height_m": 1, "axial_kN": 100, "axial_restraint_kN_m": 1e6}
    totals = solve(sections=COARSE, column=column, fires=[imposed([[0, 20], [1, 100]])]).summary["equilibrium"]["end"]
    assert totals["supports_kN"] == pytest.approx([0, 0, 100], abs=0.01)
    assert totals["out_of_balance_kN"] == pytest.approx([0, 0, 0], abs=0.01)


def test_joints_take_the_worst_of_the_imperfections_so_a_symmetric_portal_has_equal_feet():
    """Its sway adds to the moment at one foot, and takes as much from the other."""
    feet = [0, 0, 0], [2, 0, 0]
    members = [member(foot, [foot[0], 0, 1.5], name, bow_mm=[0, 0]) for foot, name in zip(feet, "AB", strict=True)]
    members.append(member([0, 0, 1.5], [2, 0, 1.5], load_kN_m=[0, 0, -10], bow_mm=[0, 0]))
    keys = {"sections": COARSE, "members": members, "supports": [support(foot, FIXED) for foot in feet], "plane": "xz"}

    def at_feet(**imperfections):
        result = solve(**keys, imperfections={"sway": [0.01, 0], **imperfections})
        return [joint(result, name, "start")["whole"]["moment_kNm"]["value"] for name in "AB"]

    one_way = at_feet(automatic=False)
    assert max(one_way) > 1.05 * min(one_way)
    assert at_feet() == pytest.approx([max(one_way)] * 2, abs=2e-3)
