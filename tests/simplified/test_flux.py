"""The hand method's view factors and flux."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesolver.fires.history import History
from fesolver.fires.localised import LocalisedFire
from fesolver.radiation.incident import FlameView, free_receivers
from fesolver.simplified import cylinders
from fesolver.simplified.flame_flux import incident, locate_targets

STATE = 12.566e6, 4.0
BLACK = 5.67e-8 * 1173.15**4
SHARES = (np.arange(400) + 0.5) / 400
AROUND = 2 * np.pi * SHARES[:, None]


def fire_of(**more):
    return LocalisedFire((0.0, 0.0, 0.0), History.constant(STATE[1]), History.constant(STATE[0]), **more)


def flux(positions, normals, **more):
    positions, normals = np.broadcast_arrays(np.atleast_2d(positions).astype(float), np.atleast_2d(normals))
    return incident(fire := fire_of(**more), locate_targets(fire, positions, normals), *STATE)


def summed(points, outwards, areas, normal):
    """The view factor from the origin, by adding up small patches."""
    x, y, z = np.broadcast_arrays(*points)
    seen = np.maximum(x * normal[0] + y * normal[1] + z * normal[2], 0)
    facing = np.maximum(-(x * outwards[0] + y * outwards[1] + z * outwards[2]), 0)
    return (seen * facing * areas / np.pi / (x**2 + y**2 + z**2) ** 2).sum()


def test_cylinders_against_quadrature():
    cosine, sine = np.cos(AROUND), np.sin(AROUND)
    patches = (2.0 + 1.5 * cosine, 1.2 + 1.5 * sine, 3 * SHARES), (cosine, sine, 0), 2 * np.pi * 1.5 * 3 / 400**2
    upright = cylinders.upright_to_cylinder(1.5, 2.0, 1.2, 3.0)
    assert upright == pytest.approx(summed(*patches, (1, 0, 0)), rel=1e-3)
    level = cylinders.level_to_cylinder(1.5, np.hypot(2.0, 1.2), 3.0)
    assert level == pytest.approx(summed(*patches, (0, 0, 1)), rel=1e-3)


def test_rings_against_quadrature():
    radii = 1 + SHARES
    patches = (2.5 + radii * np.cos(AROUND), radii * np.sin(AROUND), -0.8), (0, 0, 1), 2 * np.pi * radii / 400**2
    assert cylinders.upright_to_ring(1.0, 2.0, 2.5, 2.5, 0.8) == pytest.approx(summed(*patches, (1, 0, 0)), rel=1e-3)
    assert cylinders.level_to_ring(1.0, 2.0, 2.5, 0.8) == pytest.approx(summed(*patches, (0, 0, -1)), rel=1e-3)


@pytest.mark.parametrize("shape", ["cone", "cylinder"])
@pytest.mark.parametrize("place", [(2.5, 0, 1), (2.001, 0, 0.5), (2.2, 0, 0), (3, 0, 7), (1.5, 0, 4), (0, 0, 7)])
@pytest.mark.parametrize("about", ["vertical", "horizontal"])
def test_no_jump_as_a_surface_turns_through_the_flame(shape, place, about):
    angles = np.linspace(0, 2 * np.pi, 3601)
    turning = [np.sin(angles), 0 * angles][:: 1 if about == "vertical" else -1]
    found = flux(place, np.column_stack([np.cos(angles), *turning]), shape=shape)
    assert 0 <= found.min() <= found.max() <= BLACK * (1 + 1e-12)
    assert np.abs(np.diff(found)).max() < 0.005 * BLACK


def test_no_jump_as_a_surface_slides_past_the_flame():
    places = np.column_stack([np.linspace(-5, 5, 4001), np.full(4001, 2.5), np.full(4001, 1.0)])
    found = flux(places, [1.0, 0, 0])
    assert found[-1] == 0 < found[0]
    assert np.abs(np.diff(found)).max() < 0.005 * found.max()


@given(
    st.sampled_from([0, 1e-9, 0.0485, 1, 1.8374, 2, 2.5, 1e4]),
    st.sampled_from([-1, 0, 0.5, 1, 6, 6.149, 6.5, 1e3]),
    st.tuples(*[st.sampled_from([-1.0, 0.0, 1.0])] * 3).filter(any),
)
def test_flux_is_finite_at_every_awkward_place(radius, level, normal):
    nudges = np.array([[0, 0, 0], [1, 0, 0], [-1, 0, 0], [0, 0, 1], [0, 0, -1]]) * 1e-3
    found = flux(np.add([radius, 0, level], nudges), normal)
    assert ((found >= 0) & (found <= BLACK * (1 + 1e-12))).all()


@pytest.mark.parametrize("normal", [(-1, 0, 0), (0, 0, 1), (0, 0, -1), (-1, 0, 1), (-1, 0, -1)])
def test_the_stack_gives_more_than_the_cone_within_it_but_not_double(normal):
    places, normals = np.array([[3.0, 0, 1], [4, 0, 3], [8, 0, 2]]), np.tile(np.array(normal, dtype=float), (3, 1))
    ratio = flux(places, normals) / FlameView(fire_of(), free_receivers(places, normals)).incident(*STATE)
    assert ((ratio > 1) & (ratio < 2)).all()


def test_a_ceiling_cuts_the_stack_off_and_shields_what_is_above():
    below, above = flux([[2.5, 0, 1], [2.5, 0, 2.1]], [-1.0, 0, 0], ceiling=2.0)
    # The published view factors of the four lowest cylinders, and of the one ring in sight.
    assert below == pytest.approx(BLACK * (0.0726 + 0.2374 + 0.1893 + 0.0823 + 0.0555), rel=1e-3)
    assert above == 0
