"""A kind of fire that the package has never heard of goes through all of it, from one file and one registration."""

import numpy as np
import pytest

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.fire_subsets import FireSubsets
from fesolver.analysis.progress import Progress
from fesolver.analysis.thermal import choose_step_times, heat_up
from fesolver.case.translate.fires import FIRE_KINDS
from fesolver.studies.running.outcomes import WorkerCache
from tests.building import constant, imposed, pool
from tests.fires.layered_fire import CONVECTION, LayeredFire, LayersTable, translate_layers
from tests.output.reading import field, grid_in, series

BAR = {"shape": "rectangle", "h_mm": 40, "b_mm": 40, "fy_MPa": 355, "mesh_size_mm": 10}
# It neither radiates nor resists conduction, so it follows its gas with this time constant, ρ c V / (α A), in s.
LUMP = {
    "materials": {"ideal": constant(1000, 2000, 600, emissivity=0)},
    "sections": {"main": BAR | {"material": "ideal"}},
}
LAG = 2000 * 600 * 0.01 / CONVECTION

CASE_FILE = """
duration_min = 10
output_interval_s = 120
materials.ideal = { conductivity_W_mK = 1000, density_kg_m3 = 2000, specific_heat_J_kgK = 600, emissivity = 0 }
sections.main = { shape = "rectangle", h_mm = 40, b_mm = 40, fy_MPa = 355, mesh_size_mm = 10, material = "ideal" }
column = { section = "main", height_m = 2, axial_kN = 10, elements = 4 }
probes = [{ name = "low", at_m = 0.5 }, { name = "high", at_m = 1.5 }]

[[fires]]
kind = "layers"
interface_m = 1
upper_C = 420
lower_C = 120
end_min = 5.5
"""


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(FIRE_KINDS, LayersTable, translate_layers)


def layers(upper=420, **more):
    return {"kind": "layers", "interface_m": 1, "upper_C": upper, "end_min": 5.5, **more}


def column(*fires, **more):
    keys = {
        "duration_min": 10,
        "output_interval_s": 120,
        "sections": {"main": BAR},
        "column": {"section": "main", "height_m": 2, "axial_kN": 10, "elements": 4},
        "probes": [{"name": "low", "at_m": 0.5}, {"name": "high", "at_m": 1.5}],
    }
    return fesolver.Case(**keys | more, fires=fires)


def lumped(times, gas, end=330.0):
    """Newton's law of cooling, in a gas that is hot from zero until `end`."""
    rise = (gas - 20) * -np.expm1(-np.minimum(times, end) / LAG)
    return 20 + rise * np.exp(-np.maximum(times - end, 0) / LAG)


def codes(summary):
    return [notice["code"] for notice in summary["notices"]]


def test_each_point_follows_its_own_layer_into_the_report_and_paraview(tmp_path):
    (tmp_path / "case.toml").write_text(CASE_FILE, encoding="utf-8")
    result = fesolver.run(fesolver.load(tmp_path / "case.toml"))
    times = result.probes["time_s"]
    assert result.probes["high_C"] == pytest.approx(lumped(times, 420), abs=0.2)
    assert result.probes["low_C"] == pytest.approx(lumped(times, 120), abs=0.2)
    # The peak falls between two output times.
    assert result.max_steel_temperature_C == pytest.approx(lumped(330, 420), abs=0.2)
    assert "still_heating" not in codes(result.summary)

    result.write(tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "The layers" in page and "Above Z, m" in page and "fires.0: layers" in page
    frames = series(next((tmp_path / "out").rglob("members.pvd")))
    drawn = field(grid_in(frames[240.0]), "temperature_C")
    assert [drawn.min(), drawn.max()] == pytest.approx([lumped(240, 120), lumped(240, 420)], abs=0.2)


def test_the_command_describes_it_and_checks_its_keys(command, tmp_path):
    (tmp_path / "case.toml").write_text(CASE_FILE, encoding="utf-8")
    assert "Layers: up to 420 °C above Z = 1 m" in command("check", "case.toml").out
    assert "LayersTable" in command("schema").out
    with pytest.raises(fesolver.InputError, match=r"fires\.0\.uper_C: unknown key; the nearest is upper_C"):
        column(layers(uper_C=1))
    with pytest.raises(fesolver.InputError, match="position_m: is required: a layers fire heats a section by where"):
        fesolver.Case(duration_min=1, sections={"main": BAR}, fires=[layers()])


@pytest.mark.parametrize("hottest", [0, 1, 2])
def test_of_three_gases_a_face_takes_the_greatest_flux(hottest):
    fires = [layers(520 if number == hottest else 220, end_min=10) for number in range(3)]
    probes = fesolver.run(column(*fires, **LUMP)).probes
    assert probes["high_C"] == pytest.approx(lumped(probes["time_s"], 520, 600), abs=0.2)


def test_the_hand_method_heats_each_station_by_its_layer_and_refuses_two_gases():
    by_hand = fesolver.run_simplified(column(layers(lower_C=120))).temperatures["column_C"]
    gas = {"kind": "gas", "temperature_C": [[0, 420], [5.5, 420], [5.5, 20]], "convection_W_m2K": CONVECTION}
    assert by_hand == pytest.approx(fesolver.run_simplified(column(gas)).temperatures["column_C"], abs=1e-6)
    assert by_hand.max() > 100
    both = fesolver.run_simplified(column(layers(), {"kind": "iso834"}))
    assert any("in the gas of several fires" in warning for warning in both.warnings)


def test_an_analysis_that_ends_too_soon_is_told_so():
    early = fesolver.run(column(layers(end_min=30)))
    assert any("still warms" in warning for warning in early.warnings)
    late = fesolver.run(column(layers(start_min=20, end_min=30)))
    assert any("a fire has yet to peak, at 20 min" in warning for warning in late.warnings)


def test_the_time_before_it_starts_is_not_taken_for_fire_resistance():
    result = fesolver.run(column(layers(start_min=4), required_min=8))
    assert any("no fire starts until 4 min" in warning for warning in result.warnings)


def test_the_structure_is_solved_at_the_peak_and_has_the_shorter_elements():
    model = prepare(column(layers(), **LUMP)._problem)
    step_times = choose_step_times(heat_up(model, Progress()), model.problem.output_times, 20.0)
    assert np.abs(np.array(step_times) - 330).min() < 0.01
    tall = column(layers(), column={"section": "main", "height_m": 10, "axial_kN": 1})
    assert tall._problem.structure.members[0].elements == 20


def test_it_is_left_out_where_it_evens_out_the_heating_by_a_flame():
    profile = {"main": {"profile": "HE 100 A", "steel": "S275", "mesh_size_mm": 10}}
    model = prepare(column(pool(1.5, 0, 4, 2), layers(150, lower_C=150, end_min=10), sections=profile)._problem)
    assert next(FireSubsets(model, heat_up(model, Progress())).less_even(Progress())).left_out == ["fires.1"]


def test_a_kind_with_a_flame_too_heats_and_is_read_as_the_two_fires_are(monkeypatch):
    gauges = [{"name": "g", "position_m": [0, 1, 1.5], "normal": [1, 0, 0]}]
    apart = column(pool(1.5, 0, 4, 2), layers(620), gauges=gauges)
    monkeypatch.setattr(LayeredFire, "flames", apart._problem.localised)
    joined = column(layers(620), gauges=gauges)
    together = fesolver.run(joined), fesolver.run_simplified(joined)
    monkeypatch.setattr(LayeredFire, "flames", ())
    expected = fesolver.run(apart), fesolver.run_simplified(apart)
    assert expected[0].probes["low_C"].max() > 100
    for name in ("low_C", "high_C"):
        assert together[0].probes[name] == pytest.approx(expected[0].probes[name], abs=1e-6)
    assert together[0].gauges["g_kW_m2"] == pytest.approx(expected[0].gauges["g_kW_m2"])
    assert together[1].temperatures["column_C"] == pytest.approx(expected[1].temperatures["column_C"])


def test_what_it_does_not_reach_is_warned_of():
    gauges = [{"name": "g", "position_m": [0, 1, 1.5], "normal": [1, 0, 0]}]
    warnings = column(pool(4), layers(), gauges=gauges)._problem.warnings
    assert "fires.1: gauges read the radiation of flames, and not this fire's gas" in warnings
    warnings = column(layers(), imposed(100))._problem.warnings
    assert any('the layers fires do not act on "column"' in warning for warning in warnings)


def test_a_study_shares_temperatures_only_between_runs_with_the_same_layers():
    cache = WorkerCache()

    def temperatures(case):
        return cache.heat(prepare(case._problem), Progress())[0].field

    case = column(layers(), **LUMP)
    first = temperatures(case)
    assert temperatures(case.with_changes({"column.axial_kN": 20})) is first
    raised = temperatures(case.with_changes({"fires.0.interface_m": 3}))
    assert [first.at(240).max(), raised.at(240).max()] == pytest.approx([lumped(240, 420), 20], abs=0.2)
