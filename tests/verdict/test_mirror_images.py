"""Imperfections are left untried only where a reflection of the whole case gives their answer."""

import pytest

import fesolver
from fesolver.analysis import scenario
from tests.building import PIN, ROLLER, imposed, member, pool, support

SECTION = {"profile": "HE 200 B", "steel": "S355"}
RISING = imposed([[0, 20], [20, 900]])


def column(section=SECTION, fire=RISING, **keys):
    keys = {"section": "main", "height_m": 4, "axial_kN": 600, **keys}
    return {"sections": {"main": section}, "column": keys, "fires": [fire]}


def beam(end=(5, 0, 3), loads=(), **keys):
    ends = [0, 0, 3], list(end)
    return {
        "sections": {"main": {"profile": "IPE 300", "steel": "S355"}},
        "members": [member(*ends, **{"load_kN_m": [0, 0, -10], **keys})],
        "supports": [support(ends[0], PIN), support(ends[1], ROLLER)],
        "loads": list(loads),
        "fires": [RISING],
    }


SYMMETRIC = {
    "column": column(),
    "column in a furnace": column(fire={"kind": "iso834"}),
    "square tube": column({"shape": "rhs", "h_mm": 160, "b_mm": 160, "t_mm": 10, "steel": "S355"}),
    "beam": beam(),
}
NOT_SYMMETRIC = {
    "channel": column({"profile": "UPE 240", "steel": "S355"}, axial_kN=100),
    "flame on one side": column(fire=pool(2.2, 0.4, 20)),
    "one face unexposed": column(SECTION | {"faces": {"left": "adiabatic"}}, {"kind": "iso834"}),
    "load across": beam(load_kN_m=[0, 0.01, -10]),
    "torque": beam(loads=[{"at_m": [2.5, 0, 3], "moment_kNm": [0.01, 0, 0]}]),
    "offset": beam(offset_mm=[2, 0]),
    "rolled": beam(rotation_deg=1),
    "skew to its supports": beam(end=(5, 0.5, 3)),
}


def solved(keys):
    result = fesolver.run(fesolver.Case(duration_min=20, **keys))
    return result, len(result._analysis.solution.response.tried)


@pytest.mark.parametrize("name", SYMMETRIC)
def test_half_of_the_runs_give_the_answer_of_all(name, monkeypatch):
    quick, runs = solved(SYMMETRIC[name])
    monkeypatch.setattr(scenario, "reflections", lambda *_: [])
    whole, all_runs = solved(SYMMETRIC[name])
    assert 2 * runs == all_runs == quick.summary["imperfections"]["tried"]
    assert quick.fire_resistance_min == pytest.approx(whole.fire_resistance_min, rel=1e-3)
    assert quick.criterion["name"] == whole.criterion["name"]


@pytest.mark.parametrize("name", NOT_SYMMETRIC)
def test_the_least_lack_of_symmetry_has_both_signs_solved(name):
    result, runs = solved(NOT_SYMMETRIC[name])
    assert runs == result.summary["imperfections"]["tried"] >= 2
