"""The quick ways to a section's flux, against the exact integral at each edge and each instant."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.fires.flux_table import ABSORBED_CAP
from fesolver.fires.history import History
from fesolver.fires.localised import LocalisedFire
from fesolver.fires.plume import flame_length
from fesolver.radiation.exposure import FLUX_TOLERANCE, Target, expose, openings_at, outline_of
from fesolver.radiation.incident import FlameView, section_receivers
from fesolver.radiation.section_view import SectionView
from fesolver.radiation.view_factors import Openings
from fesolver.radiation.zones import absorbed_by_zone, place
from tests.building import pool

UPRIGHT = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
ALONG_X = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
ALONG_Y = [[0, 1, 0], [-1, 0, 0], [0, 0, 1]]
PROFILES = ["HE 300 A", "IPE 500", "UPN 200", "CHS 88.9x5"]
DURATION = 1800.0


@cache
def meshed(profile):
    section = {"profile": profile, "position_m": [5, 0, 0], "mesh_size_mm": 30}
    return prepare(fesolver.Case(duration_min=1, sections={"main": section}, fires=[pool()])._problem).sections["main"]


def openings(profile):
    mesh = meshed(profile).mesh
    return openings_at(mesh, "full", meshed(profile).faces.on_fire, np.arange(len(mesh.edges)), mesh.edge_middles)


def exact_view(profile, fire, centres, axes):
    mesh = meshed(profile).mesh
    return FlameView(fire, section_receivers(centres, axes, mesh.edge_middles, mesh.edge_normals, openings(profile)), 8)


def awkward_places(random, diameter, top):
    """Through the flame's surface and the ceiling, under the base, over the axis, and anywhere out to 30 m."""
    radius = diameter / 2 + np.geomspace(0.05, 30, 12)
    level = random.uniform(0, top, 12)
    level[1::4] = top - random.uniform(0, 0.3, 3)
    special = [(diameter / 2, 0.1), (diameter / 2 + 1, -1), (diameter + 6, -0.3), (0, top), (diameter / 2, top - 0.1)]
    radius, level = np.vstack([np.column_stack([radius, level]), special]).T
    turn = random.uniform(0, 2 * np.pi, len(radius))
    axes = Rotation.random(len(radius), random).as_matrix()
    axes[::3] = np.array([UPRIGHT, ALONG_X, ALONG_Y])[random.integers(3, size=len(axes[::3]))]
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn), level]), axes


def patch_errors(seed, orders):
    """For each order, (stations, edges) as shares of the station's greatest flux, or of 14 kW/m²."""
    random, profile = np.random.default_rng(seed), PROFILES[seed % 4]
    diameter = random.uniform(1, 8)
    rate = random.uniform(0.4e6, 1.2e6) * diameter**2
    length = flame_length(rate, diameter)
    ceiling = np.inf if seed % 3 == 0 else length * random.uniform(0.4, 0.98)
    shape = "cylinder" if seed % 5 < 2 else "cone"
    fire = LocalisedFire((0.0, 0.0, 0.0), History.constant(diameter), History.constant(rate), shape, ceiling)
    centres, axes = awkward_places(random, diameter, min(ceiling, length + 0.5))
    exact = exact_view(profile, fire, centres, axes).incident(rate, diameter).reshape(len(centres), -1)
    mesh, states, stations = meshed(profile).mesh, (np.array([rate]), np.array([diameter])), np.arange(len(centres))
    for order in orders:
        view = SectionView(mesh.edge_middles, mesh.edge_normals, openings(profile), order)
        found = view.incident(fire, states, centres, axes, 0 * stations, stations)
        yield (found - exact) / np.maximum(exact.max(axis=1, keepdims=True), 14e3)


@pytest.mark.parametrize("seed", range(12))
def test_patches_give_the_exact_integral_and_converge_to_it(seed):
    usual, refined = patch_errors(seed, [4, 16])
    assert np.abs(usual).max() < 0.015
    assert np.abs(usual.mean(axis=1)).max() < 0.001
    assert np.abs(refined).max() < 0.004


def history(*points):
    return History.through(*np.transpose(points))


def delayed(fire, delay, position):
    histories = fire.diameter.delayed(delay, fire.diameter.at(0)), fire.heat_release.delayed(delay, 0.0)
    return replace(fire, position=position, diameter=histories[0], heat_release=histories[1], delay=delay)


def logged(scale):
    times = np.linspace(0, DURATION, 25)
    noise = np.random.default_rng(0).uniform(0.8, 1.2, 25)
    return History.through(times, scale * np.sin(times / DURATION * 3) * noise)


GROWING = LocalisedFire(
    (0.0, 0.0, 0.0), History.constant(3.0), history((0, 0), (600, 9e6), (900, 9e6), (1700, 0)), "cone", 3.5, 0.35
)
CAR = replace(
    GROWING,
    heat_release=history((0, 0), (60, 2.4e6), (400, 2.4e6), (700, 8.3e6), (900, 4.5e6), (1300, 1e6), (1700, 0)),
    diameter=history((0, 0), (60, 4), (900, 4), (1300, 2.6), (1700, 0)),
)
STEPS = replace(
    GROWING,
    heat_release=history((0, 2e6), (500, 2e6), (500, 8e6), (1100, 8e6), (1100, 0), (1800, 0), (1800, 5e6)),
    diameter=history((0, 2), (500, 2), (500, 3.5), (800, 3.5), (800, 2.5)),
)
FIRES = {
    "growing": [GROWING],
    "a cylinder in the open": [replace(GROWING, shape="cylinder", ceiling=np.inf, smoke_layer=0.0)],
    "a car": [CAR],
    "steps": [STEPS],
    "logged": [replace(GROWING, heat_release=logged(8e6), diameter=logged(3.5))],
    "like cars": [delayed(CAR, 400, (3.0, 1.0, 0.0)), CAR, delayed(replace(CAR, ceiling=3.2), 100, (0.0, 4.0, 0.0))],
    "like steps": [delayed(STEPS, 200, (0.0, 0.0, 0.0)), delayed(STEPS, 300, (4.0, 0.0, 0.5))],
    "by Hasemi": [replace(CAR, method="hasemi")],
    "two, one of them late": [
        CAR,
        replace(GROWING, position=(3.0, 1.0, 0.0), heat_release=GROWING.heat_release.delayed(500, 0)),
    ],
}
CENTRES = np.array([[2.3, 0.4, 1.0], [1.6, 0, 2.0], [0.5, 0, 3.0], [-3, 1, 3.3], [9, 2, 1.5], [1, 1, 4.5]])
AXES = np.array([UPRIGHT, UPRIGHT, ALONG_X, ALONG_Y, UPRIGHT, ALONG_X], dtype=float)


def target_of(profile, centres=CENTRES, axes=AXES):
    faces = meshed(profile).faces
    return Target(meshed(profile).cross, "full", faces.on_fire, faces.emissivity, centres, axes)


def exactly_absorbed(profile, target, fires, times):
    """(times, 2, edges, stations), as `absorbed` gives it."""
    parts = np.zeros((len(times), 2, len(target.centres), len(target.on_fire)))
    for fire in fires:
        view = exact_view(profile, fire, target.centres, target.axes)
        placed = place(fire, target.centres, target.axes, outline_of(target.section, target.on_fire))
        for row, state in enumerate(map(fire.state_at, times)):
            incident = view.incident(*state).reshape(len(target.centres), -1)
            parts[row] += absorbed_by_zone(fire, state, placed, incident, target.emissivity)
    total, from_gas = (parts * target.on_fire).transpose(1, 0, 3, 2)
    capped = np.minimum(total, ABSORBED_CAP)
    return np.stack([capped, np.maximum(capped - total + from_gas, 0)], axis=1)


@pytest.mark.parametrize("name", FIRES)
def test_the_table_gives_the_exact_flux_at_any_instant_and_converges_to_it(name):
    target, fires = target_of("UPN 200"), FIRES[name]
    times = np.concatenate([[0, 500, 1100, DURATION], np.random.default_rng(1).uniform(0, DURATION, 25)])
    exact = exactly_absorbed("UPN 200", target, fires, times)
    scale = np.maximum(exact[:, :1].max(axis=2, keepdims=True), 10e3)
    for refinement, allowed in ((1, 0.008), (3, 0.001)):
        exposure = expose(target, fires, DURATION, 4 * refinement, FLUX_TOLERANCE / refinement**2)
        errors = (np.array([exposure.absorbed(time) for time in times]) - exact) / scale
        assert np.abs(errors).max() < allowed
        assert np.abs(errors.mean(axis=(0, 2))).max() < allowed / 50


def test_a_fire_repeats_another_only_if_all_its_states_do():
    here = (0.0, 0.0, 0.0)
    assert delayed(CAR, 400, (3.0, 1.0, 0.0)).repeats(CAR)
    assert delayed(STEPS, 300, here).repeats(delayed(STEPS, 200, here))
    assert not delayed(STEPS, 300, here).repeats(STEPS)  # which is alight from the start
    assert not replace(CAR, delay=10.0).repeats(CAR)
    assert not replace(CAR, diameter=GROWING.diameter).repeats(CAR)
    assert not replace(CAR, shape="cylinder").repeats(CAR)


def test_cool_zinc_absorbs_as_a_section_of_its_emissivity_does():
    bare = target_of("UPN 200")
    galvanised = expose(replace(bare, galvanised_emissivity=bare.emissivity / 2), [GROWING], DURATION)
    exact = exactly_absorbed("UPN 200", replace(bare, emissivity=bare.emissivity / 2), [GROWING], [700.0])[0, 0]
    assert galvanised.only(np.arange(4)).absorbed_if_galvanised(700) == pytest.approx(exact[:, :4], abs=150)


def test_only_stations_that_see_a_fire_alike_share_their_flux():
    """A channel, with a mirror image, a turned image, and one that is mirrored in place but not in shape."""
    centres = np.array([[3.0, 1, 2], [3, -1, 2], [-1, 3, 2], [-3, 1, 2], [3, 1, 9]])
    axes = np.array([ALONG_Y, ALONG_Y, [[-1, 0, 0], [0, -1, 0], [0, 0, 1]], ALONG_Y, ALONG_Y], dtype=float)
    target = target_of("UPN 200", centres, axes)
    exposure = expose(target, [GROWING], DURATION)
    marks = exposure.fingerprints()
    assert [marks.index(mark) for mark in marks] == [0, 0, 0, 3, 4]
    assert exposure.reached().tolist() == [True, True, True, True, False]
    exact = exactly_absorbed("UPN 200", target, [GROWING], [700.0])[0, 0]
    assert exposure.absorbed(700)[0] == pytest.approx(exact, abs=200)


def test_a_station_takes_the_same_flux_whatever_else_is_solved_with_it():
    together = expose(target_of("UPN 200"), FIRES["two, one of them late"], DURATION)
    alone = expose(target_of("UPN 200", CENTRES[1:2], AXES[1:2]), [CAR], DURATION)
    for time in (30, 650, 1500):
        assert np.array_equal(together.of_fires([0]).only(np.array([1])).absorbed(time), alone.absorbed(time))


def test_a_section_with_no_opening_sees_no_flame():
    mesh, none = meshed("UPN 200").mesh, np.zeros(1, dtype=int)
    view = SectionView(mesh.edge_middles, mesh.edge_normals, Openings.unobstructed(none[:0]))
    assert not view.incident(GROWING, (np.array([9e6]), np.array([3.0])), CENTRES, AXES, none, none).any()


def test_far_stations_need_few_rows():
    """What keeps a large frame within memory. There are two ranges of smooth flame, with three rows for each."""
    centres = np.column_stack([np.linspace(30, 100, 50), np.zeros(50), np.ones(50)])
    table = expose(target_of("UPN 200", centres, AXES[[0] * 50]), [GROWING], DURATION).table
    assert len(table.incident.values) == 1 + 6 * 50
