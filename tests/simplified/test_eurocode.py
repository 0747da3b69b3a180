"""The hand check that stands beside every finite element result."""

import pytest

import fesolver
from fesolver.errors import SolverError
from tests.building import BAR, BAR_AREA, FIXED, imposed, member, solve, support


def hanger(celsius, **more):
    """A tie at half of its cold strength, which EN 1993-1-2 (4.22) fails at 584.7 °C. It warms for 10 min."""
    return {
        "duration_min": 10,
        "sections": {"main": BAR | {"mesh_size_mm": 25}},
        "members": [member([0, 0, 1], [0, 0, 0], "tie", elements=2)],
        "supports": [support([0, 0, 1], FIXED)],
        "loads": [{"at_m": [0, 0, 0], "force_kN": [0, 0, -0.5 * 355e3 * BAR_AREA]}],
        "fires": [imposed([[0, 20], [10, celsius]])],
        "criteria": {"deflection": "none"},
        **more,
    }


def remarks(result):
    return [notice for notice in result.summary["notices"] if notice["code"] == "eurocode_fails"]


def test_a_tie_that_passes_has_the_values_of_the_standard():
    result = solve(**hanger(980, duration_min=6, required_min=5))
    found = result.summary["eurocode"]
    assert (found["passes"], found["until_min"], found["member"], remarks(result)) == (True, 5, "tie", [])
    tie = found["members"]["tie"]
    expected = {"cold_utilisation": 0.5, "critical_temperature_C": 584.7, "steel_C": 500, "fe_mean_C": 500}
    expected |= dict.fromkeys(["utilisation", "utilisation_at_fe_temperature"], 0.5 / 0.78)
    assert {key: tie[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert (tie["check"], tie["failure_time_min"]) == ("tension", pytest.approx(564.7 / 96, rel=1e-3))
    assert tie["fe_failure_time_min"] == result.summary["fire_resistance_min"] == pytest.approx(570.3 / 96, rel=5e-3)


@pytest.mark.parametrize("required", [{"required_min": 10}, {}])
def test_a_pass_that_the_standard_fails_is_remarked(required):
    """Table 3.1 halves the strength at 590.3 °C, so the analysis still holds at 587 °C."""
    result = solve(**hanger(587, **required))
    assert (result.status, result.summary["verdict"]) == ("survived", "pass" if required else None)
    (notice,) = remarks(result)
    assert (notice["member"], notice["grave"]) == ("tie", False)
    assert '"tie" (tension) at 10.0 min, at its critical 585 °C; this analysis finds no failure in 10' in notice["text"]
    assert notice["text"] in result.warnings
    assert "the hand check FAILS for 10 min" in str(result)


def test_a_failure_by_both_needs_no_remark():
    result = solve(**hanger(700, required_min=10))
    assert (result.summary["verdict"], result.summary["eurocode"]["passes"], remarks(result)) == ("fail", False, [])


def test_a_member_that_is_not_covered_is_named_and_does_not_pass():
    tube = {"shape": "chs", "d_mm": 200, "t_mm": 10, "fy_MPa": 355, "filling": {"material": "concrete"}}
    column = {"section": "main", "height_m": 1, "axial_kN": 10, "elements": 2}
    result = solve(sections={"main": tube | {"mesh_size_mm": 30}}, column=column, fires=[{"kind": "iso834"}])
    found = result.summary["eurocode"]
    assert found["passes"] is None
    assert "filled" in found["members"]["column"]["not_covered"]
    assert 'NOT CHECKED by hand: "column"' in str(result)


def test_the_analysis_is_kept_if_the_hand_check_cannot_be_made(monkeypatch, tmp_path):
    def give_up(*_):
        raise SolverError("no modes")

    monkeypatch.setattr("fesolver.simplified.eurocode.calculate_worst", give_up)
    result = fesolver.run(fesolver.Case(**hanger(100)))
    assert (result.status, result.summary["eurocode"]["passes"]) == ("survived", None)
    assert "could not be made: no modes" in str(result)
