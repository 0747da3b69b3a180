"""The imperfections that every member and frame gets, and the search for their signs."""

import math
from itertools import pairwise, product

import numpy as np
import pytest

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.progress import Progress
from fesolver.analysis.scenario import FrameHeating, ImperfectionCase, LoadedFrame, Scenario
from fesolver.analysis.thermal import heat_up
from tests.building import BAR, FIXED, PIN, ROLLER, E, last, member, solve, support
from tests.verdict.building import BASE, HEAD, RAMP, STOCKY, codes, down, failing_at, heated

WEAK_STIFFNESS = E * 0.1 * 0.05**3 / 12 / 1e3  # kN m², of the bar
STRONG_BAR = {"main": BAR | {"fy_MPa": 1350}}


def strut(cuts, height=4.0, supports=(BASE, HEAD), load=None, extra=(), **keys):
    """A cold bar under a third of its pinned Euler load, which makes a half sine grow by half."""
    levels = [0, *cuts, height]
    members = [member([0, 0, a], [0, 0, b], f"part {a}", **keys) for a, b in pairwise(levels)]
    held = [support([0, 0, z], fix) for z, fix in zip((0, height), supports, strict=True) if fix]
    load = load or np.pi**2 * WEAK_STIFFNESS / 16 / 3
    return solve(sections=STRONG_BAR, members=members, supports=[*held, *extra], loads=[down([0, 0, height], load)])


def greatest_displacement(result):
    return np.abs(result.members["ux_mm"]).max()


@pytest.mark.parametrize("cuts", [(), (2,), (1, 2, 3)])
def test_the_bow_runs_across_the_joints_of_a_split_member(cuts):
    assert greatest_displacement(strut(cuts)) == pytest.approx(4 / 2, rel=0.01)


def test_a_cantilever_gets_the_bow_of_a_column_twice_as_high():
    assert greatest_displacement(strut((), 2.0, (FIXED, None))) == pytest.approx(4 / 2, rel=0.01)


def test_a_braced_column_bows_between_its_braces():
    result = strut((), 8.0, extra=[support([0, 0, 4], ["ux", "uy"])])
    assert greatest_displacement(result) == pytest.approx(4 / 2, rel=0.01)
    assert result.members["ux_mm"].min() == pytest.approx(-result.members["ux_mm"].max(), rel=0.01)


def test_a_spring_that_is_too_soft_to_brace_it_does_not_shorten_the_bow():
    soft = support([0, 0, 2], [], springs_kN_m=[0.01, 0, 0])
    assert greatest_displacement(strut((), extra=[soft])) == pytest.approx(4 / 2, rel=0.01)


def test_a_bow_of_zero_stays_and_is_remarked():
    result = strut((), bow_mm=[0, 0])
    assert greatest_displacement(result) == pytest.approx(0, abs=1e-9)
    assert "perfect_member" in codes(result)


def test_a_column_that_is_clamped_only_about_its_weak_axis_bows_about_the_other():
    result = heated(
        members=[member([0, 0, 0], [0, 0, 6])],
        supports=[support([0, 0, 0], [*BASE, "ry"]), support([0, 0, 6], [*HEAD, "ry"])],
        loads=[down([0, 0, 6], 600)],
    )
    assert np.abs(result.summary["imperfections"]["members"]["beam"]["bow_mm"]).tolist() == [0, 6]


def portal(**more):
    posts = [member([x, 0, 0], [x, 0, 4], f"post {x}", rotation_deg=90) for x in (0, 6)]
    return {
        "plane": "xz",
        "members": [*posts, member([0, 0, 4], [6, 0, 4])],
        "supports": [support([x, 0, 0], ["ux", "uz"]) for x in (0, 6)],
        "loads": [down([x, 0, 4], 300) for x in (0, 6)],
        **more,
    }


def test_a_frame_sways_by_a_two_hundredth_unless_its_sway_is_given():
    def sway(**keys):
        return solve(sections={"main": STOCKY}, **portal(**keys)).summary["imperfections"]["sway"]

    assert np.abs(sway()).tolist() == [1 / 200, 0]
    assert sway(imperfections={"sway": [0, 0]}) == [0, 0]
    assert sway(imperfections={"sway": [-0.002, 0], "automatic": False}) == [-0.002, 0]


def test_a_given_sway_is_turned_to_go_with_the_wind():
    def temperature(slope, automatic):
        keys = portal(imperfections={"sway": [slope, 0], "automatic": automatic})
        keys["loads"].append({"at_m": [0, 0, 4], "force_kN": [2, 0, 0]})
        return failing_at(heated(**keys))

    with_wind, against = temperature(0.005, False), temperature(-0.005, False)
    assert against > with_wind + 30
    assert with_wind - 10 < temperature(-0.005, True) <= with_wind


def test_three_trials_find_what_trying_every_sign_does():
    keys = {**RAMP, "sections": {"main": STOCKY}, **portal()}
    keys["loads"] = [down([0, 0, 4], 500), down([6, 0, 4], 300)]
    keys["fires"] = [keys["fires"][0] | {"members": ["post 0"]}]
    case = fesolver.Case(**keys)
    model = prepare(case._problem)
    heating = FrameHeating(model, heat_up(model, Progress()), [])
    scenario = Scenario(LoadedFrame(model, heating.heated, heating.parts), heating)
    every = product((1, -1), repeat=len(scenario.imperfections.all))
    times = [ImperfectionCase(scenario, signs).solve(1.0, math.inf, False)[0].resistance_time / 60 for signs in every]
    summary = fesolver.run(case).summary
    assert summary["imperfections"]["tried"] <= 3
    assert max(times) > 1.05 * min(times)
    assert summary["fire_resistance_min"] == pytest.approx(min(times), rel=0.005)


def test_a_beam_twists_as_its_buckled_shape_does():
    """Under a uniform moment of a third of M_cr, bow and twist both grow by half."""
    section = {"shape": "rectangle", "h_mm": 200, "b_mm": 10, "fy_MPa": 1350}
    torsion = E / 2.6 * 0.2 * 0.01**3 / 3 * (1 - 0.63 / 20)
    moment = np.pi / 4 * np.sqrt(E * 0.2 * 0.01**3 / 12 * torsion) / 3e3
    result = solve(
        sections={"main": section},
        members=[member([0, 0, 0], [4, 0, 0])],
        supports=[support([0, 0, 0], PIN), support([4, 0, 0], ROLLER)],
        loads=[{"at_m": [x, 0, 0], "moment_kNm": [0, sign * moment, 0]} for x, sign in ((0, 1), (4, -1))],
        probes=[{"name": "mid", "at_m": 2}],
    )
    assert abs(last(result, "mid_uy_mm")) == pytest.approx(4000 / 500 / 2, rel=0.02)
