"""The checks of cross-sections, on states of the analysis at a known temperature, against closed forms."""

import math

import numpy as np
import pytest

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.section_checks import SectionChecks
from fesolver.structure.assembly import conditions_at
from fesolver.structure.beam.fibres import Part
from fesolver.structure.buckling import LinearAnalysis
from fesolver.structure.frame import build_frame
from fesolver.structure.initial_shape import given_bows, imperfect_shape
from fesolver.structure.stepping import solve_path
from fesolver.structure.steps import StepLog
from tests.building import FIXED, PIN, PLATES, ROLLER, imposed, member, support

K_Y, K_E = 0.78, 0.6  # at 500 °C
TAU = K_Y * 275e6 / math.sqrt(3)
W_PL, WEB = 0.3 * 0.019 * 0.281 + 0.011 * 0.262**2 / 4, 0.262 * 0.011
CLASS_3 = PLATES | {"tf_mm": 16}
UNEQUAL = {"shape": "I", "h_mm": 600, "b_mm": 200, "tf_mm": 16, "b_bottom_mm": 400, "tf_bottom_mm": 25, "tw_mm": 7}
UNEQUAL |= {"steel": "S355"}
TUBE = {"shape": "chs", "d_mm": 200, "t_mm": 10, "steel": "S275"}


def keys_of(section, length, load=0.0, holds=(PIN, ROLLER), member_keys=None, **more):
    ends = [0, 0, 0], [length, 0, 0]
    members = [member(*ends, load_kN_m=[0, 0, -load / 1e3], **(member_keys or {}))]
    supports = [support(at, fix) for at, fix in zip(ends, holds, strict=True) if fix]
    keys = {"duration_min": 1, "sections": {"main": section}, "fires": [imposed(500)], "supports": supports}
    return keys | {"members": members} | more


def at_tip(length, force=0.0, moments=(0.0, 0.0, 0.0)):
    return [{"at_m": [length, 0, 0], "force_kN": [0, 0, -force / 1e3], "moment_kNm": [m / 1e3 for m in moments]}]


def checks_of(keys, field=lambda y, z: 500.0):
    """With a frame that warms in a second from 20 °C to `field`."""
    model = prepare(fesolver.Case(**keys)._problem)
    frame_mesh, meshed = model.frame_mesh, model.sections["main"]
    elements = np.arange(len(frame_mesh.layout.element_member))
    rise = np.zeros((2 * len(elements), len(meshed.cross.steel.areas))) + field(*meshed.cross.steel.centres.T) - 20
    part = Part(meshed.fibres(model.members[0].offset), elements, lambda time: 20 + time * rise)
    structure, layout = frame_mesh.structure, frame_mesh.layout
    shape = imperfect_shape(structure, layout, given_bows(structure, layout), structure.sway)
    frame = build_frame(frame_mesh.structure, frame_mesh.layout, frame_mesh.joints, [part], shape)
    return SectionChecks(model, frame, [meshed], LinearAnalysis(frame).section_forces), frame


def used(keys, field=lambda y, z: 500.0):
    checks, frame = checks_of(keys, field)
    outcome = solve_path(frame, [0.25, 0.5, 0.75, 1.0], lambda *_: None)
    assert outcome.status == "survived"
    log = StepLog()
    log.add(conditions_at(frame, 1.0), outcome.state)
    found = checks.utilisations(log.take(), [lambda time, points: frame.parts[0].temperature(time)[points]])
    return {name: each.max() for name, each in found.items()}


def test_shear_is_taken_at_the_support_where_it_peaks():
    assert used(keys_of(PLATES, 1, 2 * 0.9 * WEB * TAU, plane="xz")) == {"shear": pytest.approx(0.9, rel=0.002)}


def test_shear_goes_by_the_temperature_of_the_web():
    keys = keys_of(PLATES, 1, 2 * 0.9 * WEB * TAU, plane="xz")
    found = used(keys, lambda y, z: np.where(np.abs(z) < 0.131, 500.0, 400.0))
    assert found["shear"] == pytest.approx(0.9, rel=0.015)


def test_a_slender_web_buckles_in_shear_at_its_hot_slenderness():
    girder = {"shape": "I", "h_mm": 860, "b_mm": 350, "tw_mm": 10, "tf_mm": 30, "steel": "S275"}
    slenderness = 80 / (86.4 * math.sqrt(235 / 275)) * math.sqrt(K_Y / K_E)
    keys = keys_of(girder, 2, 0.83 / slenderness * 0.008 * TAU, plane="xz")
    assert used(keys)["shear"] == pytest.approx(1, rel=0.002)
    assert checks_of(keys)[0].describe("shear", 0) == "shear buckling of the web"
    by_hand = fesolver.run_simplified(fesolver.Case(**keys)).summary
    assert by_hand["members"]["beam"]["utilisations"]["shear buckling"] == pytest.approx(1, rel=0.002)


def test_high_shear_takes_from_the_plastic_moment():
    shear = 0.9 * WEB * TAU
    moment = (W_PL - (2 * 0.9 - 1) ** 2 * WEB**2 / (4 * 0.011)) * K_Y * 275e6  # EN 1993-1-1, expression (6.30)
    length = moment / shear
    keys = keys_of(PLATES, length, holds=(FIXED, None), loads=at_tip(length, shear), plane="xz")
    assert used(keys)["shear"] == pytest.approx(1, rel=0.005)


def test_a_plastic_hinge_stands_with_ordinary_shear_and_a_trace_of_torque():
    moment = K_Y * 275e6 * (0.2**3 - 0.18**3) / 6
    load = 14.5 * moment / 4**2  # between the first hinges at 12 and the mechanism at 16
    sliding = [each for each in FIXED if each != "ux"]
    twist = [{"at_m": [2, 0, 0], "moment_kNm": [0.2 * TAU * math.pi * (0.2**3 - 0.18**3) / 12e3, 0, 0]}]
    found = used(keys_of(TUBE, 4, load, (FIXED, sliding), loads=twist))
    assert found["torsion"] == pytest.approx(math.hypot(0.97, 0.1), abs=0.005)
    assert found["shear"] < 1


def test_torsion_with_bending_by_von_mises():
    torque, moment = 0.8 * TAU * math.pi * (0.2**3 - 0.18**3) / 12, 0.6 * K_Y * 275e6 * (0.2**3 - 0.18**3) / 6
    keys = keys_of(TUBE, 0.5, holds=(FIXED, None), loads=at_tip(0.5, moments=(torque, moment, 0)))
    assert used(keys)["torsion"] == pytest.approx(1, rel=0.005)
    by_hand = fesolver.run_simplified(fesolver.Case(**keys)).summary
    assert by_hand["members"]["beam"]["utilisations"]["torsion with bending"] == pytest.approx(1, rel=0.005)


def test_the_plastic_torque_of_an_open_section():
    # By the sand heap on each plate; ours is an upper bound, and has the junctions too.
    modulus = 2 * 0.019**2 * (0.3 / 2 - 0.019 / 6) + 0.262 * 0.011**2 / 2
    keys = keys_of(PLATES, 1, holds=(FIXED[:-1], None), loads=at_tip(1, moments=(modulus * TAU, 0, 0)))
    assert 0.92 < used(keys)["torsion"] < 1


@pytest.mark.parametrize("offset", [[0, 0], [0, 150]])
def test_class_3_is_held_to_first_yield_at_the_extreme_fibre(offset):
    elastic = (0.3**4 - 0.289 * 0.268**3) / 12 / 0.15 * K_Y * 275e6
    keys = keys_of(CLASS_3, 3, 0, (FIXED, None), {"offset_mm": offset}, loads=at_tip(3, elastic / 3), plane="xz")
    assert used(keys)["class_3"] == pytest.approx(1, rel=0.012)


def test_class_3_goes_by_each_fibre_s_own_strength():
    elastic = (0.3**4 - 0.289 * 0.268**3) / 12 / 0.15 * K_Y * 275e6
    keys = keys_of(CLASS_3, 1, holds=(FIXED, None), loads=at_tip(1, moments=(0, 0.9 * elastic, 0)), plane="xz")
    assert used(keys, lambda y, z: np.where(np.abs(z) < 0.05, 600.0, 500.0))["class_3"] == pytest.approx(0.9, rel=0.002)


def test_an_angle_is_stressed_about_its_principal_axes():
    angle = {"shape": "angle", "h_mm": 100, "b_mm": 100, "t_mm": 10, "steel": "S460"}
    centroid = (1000 * 50 + 900 * 5) / 1900
    second = (10 * 100**3 + 90 * 10**3) / 3 - 1900 * centroid**2
    product = (10**2 * 100**2 + (100**2 - 10**2) * 10**2) / 4 - 1900 * centroid**2
    per_moment = (second * (100 - centroid) - product * (10 - centroid)) / (second**2 - product**2) * 1e9
    loads = at_tip(0.3, moments=(0, -0.9 * K_Y * 460e6 / per_moment, 0))
    assert used(keys_of(angle, 0.3, holds=(FIXED, None), loads=loads))["class_3"] == pytest.approx(0.9, rel=0.01)


def test_class_4_goes_by_its_hottest_steel():
    keys = keys_of(UNEQUAL, 8, 50e3, plane="xz")
    assert used(keys, lambda y, z: np.where(z > 0.3, 280.0, 250.0))["class_4"] == pytest.approx(0.8)
    checks = checks_of(keys)[0]
    assert checks.describe("class_4", 0) == "350 °C in a class 4 section (web c/t 79.9 > 54.3)"
    assert [(notice.code, "NOT" in notice.text) for notice in checks.notices] == [("class_4", False)]
    assert "NOT held" in checks_of(keys | {"criteria": {"member_failure": False}})[0].notices[0].text


def split_at(keys, cuts, backwards):
    (whole,) = keys["members"]
    stations = [whole["start_m"], *([x, 0, 0] for x in cuts), whole["end_m"]]
    members = []
    for index in range(len(cuts) + 1):
        start, end = stations[index : index + 2][:: -1 if index in backwards else 1]
        members.append(whole | {"name": f"part {index}", "start_m": start, "end_m": end})
    return keys | {"members": members}


IPE = {"profile": "IPE 400", "steel": "S355"}


@pytest.mark.parametrize(
    ("section", "load", "thrust", "holds", "number"),
    [
        (UNEQUAL, 50e3, 0, (PIN, ROLLER), 4),
        (UNEQUAL, -50e3, 0, (PIN, ROLLER), 3),
        (UNEQUAL, 10e3, 0, (FIXED, None), 3),
        (UNEQUAL, 50e3, 0, (FIXED, ROLLER), 4),
        (IPE, 20e3, 20, (FIXED, ROLLER), 1),
        (IPE, 0, 300, (PIN, ROLLER), 4),
        (IPE, 0.1e3, -300, (PIN, ROLLER), None),
        (IPE, 0, 0.1, (PIN, ROLLER), None),
    ],
)
def test_the_class_is_that_of_the_whole_span_however_it_is_drawn(section, load, thrust, holds, number):
    loads = [{"at_m": [8, 0, 0], "force_kN": [-thrust, 0, 0]}] if thrust else []
    whole = keys_of(section, 8, load, holds, loads=loads, plane="xz")
    for keys in (whole, split_at(whole, [1.9, 2.1], backwards=[1, 2])):
        assert set(checks_of(keys)[0].classes.values()) == {number}
        by_hand = fesolver.run_simplified(fesolver.Case(**keys)).summary["members"]
        assert {each["section_class"] for each in by_hand.values()} == {number}


def test_a_polygon_stays_plastic_and_says_so():
    polygon = {"shape": "polygon", "points_mm": [[0, 0], [50, 0], [50, 100], [0, 100]], "steel": "S275"}
    checks = checks_of(keys_of(polygon, 2, 10e3, plane="xz"))[0]
    assert checks.classes == {"beam": None}
    assert [notice.code for notice in checks.notices] == ["unclassified"]


def test_a_tee_whose_centroid_is_in_its_flange_still_shears_through_its_stem():
    outline = [[-5, 0], [5, 0], [5, 80], [150, 80], [150, 110], [-150, 110], [-150, 80], [-5, 80]]
    centroid = (800 * 40 + 9000 * 95) / 9800
    second = 10 * 80**3 / 12 + 800 * (centroid - 40) ** 2 + 300 * 30**3 / 12 + 9000 * (95 - centroid) ** 2
    polygon = {"shape": "polygon", "points_mm": outline}, second * 10 / (800 * (centroid - 40))
    tee = {"shape": "tee", "h_mm": 110, "b_mm": 300, "tw_mm": 10, "tf_mm": 30}, 10 * (110 - 30 / 2)
    for section, area in (polygon, tee):
        keys = keys_of(section | {"steel": "S275"}, 1, 10e3, plane="xz")
        found = fesolver.run_simplified(fesolver.Case(**keys)).summary["members"]["beam"]
        assert found["shear_resistance_kN"] == pytest.approx(area * 1e-6 * TAU / 1e3, rel=0.01)
