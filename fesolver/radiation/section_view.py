"""A flame's radiation on every edge of a section: by patches, or by the exact integral for edges that are too near."""

from functools import cache

import numpy as np

from fesolver.fires.flux_table import Singles
from fesolver.fires.localised import LocalisedFire, States
from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.lanes import SINGLE_LANES
from fesolver.numerics.threads import in_threads
from fesolver.radiation.flame_patches import MOST_POINTS, TOO_NEAR, Sight, sum_patches
from fesolver.radiation.incident import (
    FLAME_ORDER,
    FlameView,
    Receivers,
    emitters,
    gauss_rule,
    turned_to_fire,
    views_in_section,
)
from fesolver.radiation.view_factors import Openings

_PAIRS_PER_TASK = 400
_SHARP = 1e4  # on the side of an opening that is the horizon: the flux is zero there, so there is no step to smooth


class SectionView:
    """The `points` of a section, which see out through `openings`. `order` is that of the flame's integral."""

    def __init__(self, points: Floats, normals: Floats, openings: Openings, order: int = FLAME_ORDER) -> None:
        self.edges = len(points)
        self._order = order
        # Openings that look the same way go together, so that whole blocks of them can pass over a patch.
        heading = np.arctan2(*normals[openings.point].T[::-1]) + np.arcsin(np.clip(openings.sines, -1, 1)).mean(axis=1)
        by_heading = np.argsort(heading % (2 * np.pi), kind="stable")
        openings = Openings(openings.point[by_heading], openings.sines[by_heading])
        self._edge = openings.point
        self._points = points[openings.point]
        self._views = views_in_section(normals, openings)
        least, most = points.min(axis=0), points.max(axis=0)
        self._middle = (least + most) / 2
        views = self._views.copy()
        views[:, 1:][np.abs(openings.sines) > 1 - 1e-9] *= _SHARP
        rows = np.hstack([self._points - self._middle, views.reshape(-1, 6)])
        rows = np.pad(rows, ((0, -len(rows) % SINGLE_LANES), (0, 0)), mode="edge")
        half_width, half_depth = ((most - least) / 2).tolist()
        self._sight = Sight(np.ascontiguousarray(rows.T, np.float32), self._edge.astype(int), (half_width, half_depth))

    def incident(
        self, fire: LocalisedFire, states: States, centres: Floats, axes: Floats, state: Ints, station: Ints
    ) -> Singles:
        """W/m² (pairs, edges), for pairs of a number among the `states` and one among the stations."""
        flames = emitters(fire, states)
        places, turned = turned_to_fire(fire, centres + self._middle @ axes[:, 1:], axes[:, 1:])
        flux = np.zeros((len(state), self.edges), np.float32)
        ceiling, fineness = float(fire.ceiling), self._order / FLAME_ORDER

        def add(first: int) -> None:
            part = slice(first, first + _PAIRS_PER_TASK)
            pairs = station[part], state[part]
            sum_patches(self._sight, places, turned, pairs, flames, ceiling, fineness, _rules(), flux[part])

        in_threads(add, range(0, len(state), _PAIRS_PER_TASK))

        near = np.flatnonzero(flux.min(axis=1) == TOO_NEAR)
        if len(near):
            row, opening = np.nonzero(flux[near][:, self._edge] == TOO_NEAR)
            pair, each = near[row], np.arange(len(row))
            in_space = axes[station[pair], 1:]
            positions = centres[station[pair]] + (self._points[opening, None] @ in_space)[:, 0]
            exact = FlameView(fire, Receivers(len(each), each, positions, self._views[opening] @ in_space), self._order)
            flux[pair, self._edge[opening]] = 0
            found = exact.through_openings(each, state[pair], states, flames)
            np.add.at(flux, (pair, self._edge[opening]), found.astype(np.float32))
        return flux


@cache
def _rules() -> Floats:
    rules = np.zeros((MOST_POINTS + 1, MOST_POINTS, 2))
    for points in range(1, MOST_POINTS + 1):
        rules[points, :points] = gauss_rule(points)
    return rules
