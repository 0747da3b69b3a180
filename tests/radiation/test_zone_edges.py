"""No cliff at the edge of a zone, by finite elements or by hand; and no more heat from a fire than it releases."""

import numpy as np
import pytest

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.thermal import exposure_of, group_stations
from fesolver.radiation.exposure import Target, expose
from fesolver.simplified.flame_flux import absorbed_through
from fesolver.simplified.heating import lump_of
from tests.building import member, pool, solve, support

UPRIGHT = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
ALONG_Y = [[0, 1, 0], [-1, 0, 0], [0, 0, 1]]
TUTORIAL_FIRE = [[0, 0], [8, 20], [25, 20], [40, 0]]


def codes(result):
    return {notice["code"] for notice in result.summary["notices"]}


def model_of(section, fire, position=(0, 0, 0), **more):
    section = section | {"position_m": position, "mesh_size_mm": 15, **more}
    return prepare(fesolver.Case(duration_min=1, sections={"main": section}, fires=[fire])._problem)


def mean_flux(method, section, fire, centres, axes):
    """kW/m² over the section's outside, at each of the centres; and the perimeter that takes it."""
    model = model_of(section, fire)
    meshed, fires, axes = model.sections["main"], model.problem.localised, np.tile(axes, (len(centres), 1, 1))
    if method == "hand":
        box = lump_of(meshed, None, is_nominal=False, localised=True).box
        return absorbed_through(box, fires, centres, axes, np.array([0.0, 60.0]))[0] / 1e3, box.outline.perimeter
    target = Target(meshed.cross, "full", meshed.faces.on_fire, meshed.faces.emissivity, centres, axes)
    lengths = meshed.mesh.edge_lengths * meshed.faces.on_fire
    return lengths @ expose(target, fires, 60).absorbed(30)[0] / lengths.sum() / 1e3, lengths.sum()


CROSSINGS = {
    "the plan": ({"profile": "HE 220 A"}, pool(), [1.7, 0, 1], [2.5, 0, 1], UPRIGHT),
    "the plan, by a thin bar": ({"shape": "round", "d_mm": 20}, pool(), [1.7, 0, 1], [2.5, 0, 1], UPRIGHT),
    "the plume, high up": ({"profile": "CHS 88.9x5"}, pool(hrr=6, diameter=2), [0.7, 0, 6], [2, 0, 6], ALONG_Y),
    "the smoke layer": ({"profile": "IPE 550"}, pool(ceiling_m=3), [3, 0, 2.8], [3, 0, 2], ALONG_Y),
    "the base": ({"profile": "IPE 300"}, pool(), [1, 0, 0.2], [1, 0, -0.2], ALONG_Y),
    "the ceiling": ({"profile": "IPE 120"}, pool(ceiling_m=3), [1, 0, 2.9], [1, 0, 3.2], ALONG_Y),
}


@pytest.mark.parametrize("method", ["fe", "hand"])
@pytest.mark.parametrize("edge", CROSSINGS)
def test_the_flux_has_no_jump_across_an_edge(edge, method):
    """The steepest that (1 - x/0.1)² falls is a tenth in 5 mm."""
    section, fire, inside, outside, axes = CROSSINGS[edge]
    centres = np.linspace(inside, outside, round(np.linalg.norm(np.subtract(inside, outside)) / 0.005) + 1)
    flux = mean_flux(method, section, fire, centres, axes)[0]
    assert flux[-1] < 0.6 * flux[0]
    assert np.abs(np.diff(flux)).max() < 0.1 * flux[0]


@pytest.mark.parametrize("method", ["fe", "hand"])
def test_a_deep_beam_whose_centre_is_under_the_smoke_layer_takes_hasemis_flux(method):
    """LOCAFI+'s example, with the nearest face 2.5 m from the axis. The layer is 0.35 m deep."""
    hasemi = 136.3 - 121 * (2.5 + 3.5 + 1.535) / (4.54 + 3.5 + 1.535)
    tube = {"shape": "rhs", "h_mm": 800, "b_mm": 100, "t_mm": 10}
    flux = mean_flux(method, tube, pool(ceiling_m=3.5), np.array([[-2.55, 0, 3.1]]), ALONG_Y)[0]
    assert flux[0] == pytest.approx(hasemi, rel=0.01)


def test_a_beam_under_the_floor_of_the_fire_stays_cold():
    assert mean_flux("fe", {"profile": "IPE 300"}, pool(), np.array([[1, 0, -0.151]]), ALONG_Y)[0] == 0


@pytest.mark.parametrize(
    ("position", "is_at_edge"),
    [([1.9, 0, 1], False), ([2.05, 0, 1], True), ([2.15, 0, 1], True), ([2.25, 0, 1], False), ([4, 0, 3.1], True)],
)
def test_a_section_in_a_margin_gets_a_notice(position, is_at_edge):
    model = model_of({"profile": "HE 220 A"}, pool(ceiling_m=3.5), position)
    assert ("zone_edge" in [notice.code for notice in model.notices]) == is_at_edge


def test_steel_at_the_edge_of_a_flame_never_passes_the_flames_temperature():
    section = {"profile": "IPE 100", "position_m": [2.0, 0, 0.01], "mesh_size_mm": 8}
    fire = pool(diameter=3.99, shape="cylinder")
    assert 870 < solve(duration_min=15, sections={"main": section}, fires=[fire]).max_steel_temperature_C <= 900


def test_protection_does_not_bring_a_section_into_the_plume():
    board = {"kind": "box", "thickness_mm": 10, "gap_mm": 80, "material": "gypsum board"}
    model = model_of({"profile": "HE 100 A"}, pool(), [2.16, 0, 3], protection=board)
    assert not exposure_of(model.problem, group_stations(model)[0]).flames.absorbed(30)[1].any()


def column(fire, load, minutes):
    section = {"profile": "HE 220 A", "steel": "S275"}
    keys = {"section": "main", "height_m": 6, "axial_kN": load}
    return solve(duration_min=minutes, sections={"main": section}, column=keys, fires=[fire])


def test_a_column_half_in_the_fire_fails_as_one_within_it_does():
    """With its centre 10 mm inside, the first release gave 4.66 min; with it 10 mm outside, no collapse."""
    result = column(pool(2.26, hrr=TUTORIAL_FIRE, diameter=4.5), 250, 6)
    assert result.collapse_time_min == pytest.approx(4.66, rel=0.02)
    assert "zone_edge" in codes(result)


def test_a_tie_just_beside_the_plan_high_above_breaks_as_one_over_it_does():
    def breaks(distance):
        return solve(
            duration_min=5,
            plane="xz",
            sections={"main": {"profile": "CHS 88.9x5", "steel": "S355"}},
            members=[member([-3, 0, 4], [3, 0, 4])],
            supports=[support([-3, 0, 4], ["ux", "uz"]), support([3, 0, 4], ["uz"])],
            loads=[{"at_m": [3, 0, 4], "force_kN": [150, 0, 0]}],
            fires=[pool(0, distance, 6, 2)],
        ).collapse_time_min

    assert breaks(1.05) == pytest.approx(breaks(0.95), rel=0.04)


@pytest.mark.parametrize("method", ["fe", "hand"])
@pytest.mark.parametrize(("kilowatts", "diameter"), [(5, 0.3), (30, 0.25)])
def test_a_column_in_a_small_fire_absorbs_what_is_released(kilowatts, diameter, method):
    heights = np.append(0, np.geomspace(0.01, 300, 120))
    centres = np.outer(heights, [0, 0, 1])
    fire = pool(hrr=kilowatts / 1e3, diameter=diameter)
    flux, perimeter = mean_flux(method, {"profile": "HE 220 A"}, fire, centres, UPRIGHT)
    assert perimeter * np.trapezoid(flux, heights) == pytest.approx(kilowatts, rel=0.02)


def test_a_beam_in_the_smoke_of_a_small_fire_absorbs_no_more_than_is_released():
    along = np.linspace(-4, 4, 161)
    centres = np.column_stack([np.full(161, 0.3), along, np.full(161, 0.2)])
    fire = pool(hrr=0.01, diameter=0.1, ceiling_m=0.3)
    flux, perimeter = mean_flux("fe", {"profile": "HE 220 A"}, fire, centres, ALONG_Y)
    assert 2 < perimeter * np.trapezoid(flux, along) < 10


def test_a_fire_of_five_kilowatts_does_not_fell_a_column():
    result = column(pool(hrr=0.005, diameter=0.3), 500, 40)
    assert result.summary["status"] == "survived"
    assert "small_fire" in codes(result)
