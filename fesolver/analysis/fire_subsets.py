"""The heating by only some of a case's fires, where that could be worse for the structure than all of them.

Less fire leaves all steel cooler. It can be worse only by heating less evenly: a member bows further, or expands
against neighbours that no longer expand with it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesolver.analysis.discretise import Model
from fesolver.analysis.progress import Progress
from fesolver.analysis.thermal import Group, Heated, exposure_to_some, field_of
from fesolver.fires.fire import Fire
from fesolver.heat.plates import plate_rises
from fesolver.heat.surroundings import Exposure
from fesolver.materials.constants import AMBIENT_C
from fesolver.numerics.arrays import Floats
from fesolver.numerics.threads import in_threads

# Each subset costs a heat analysis and a structural one.
_MOST_FOR_A_MEMBER = 3
_MOST_FOR_A_FRAME = 2
_SCREEN_STEPS = 40
_CLEAR_BOW = 2.0  # K across a section
_CLEAR_MISMATCH = 20.0  # K between members
_WARM = 100.0  # °C: below this steel has lost nothing, and its expansion is slight
# Kelvins of difference that are forgiven for each kelvin by which the steel itself is cooler, as a best guess.
_ACROSS_FORGIVEN = 1.0
_BETWEEN_FORGIVEN = 6.0
_CAUTION = 3.0  # divides those two, before a subset is ruled out
_STEEL_CAPACITY = 4.7e6  # J/m³K, at about 400 °C
_PARALLEL = 0.95  # the cosine between two members


@dataclass(frozen=True, eq=False)
class FireSubset:
    """The heating with some fires left out."""

    left_out: list[str]  # places in the input, such as "fires.1"
    heated: list[Heated]  # for the same groups as under all the fires, in their order


class _Plane(NamedTuple):
    """The plane that best fits the temperatures of each section."""

    mean: Floats  # (times, stations) °C
    across: Floats  # (times, stations, 2) K from one side of the steel to the other, along its y and z


class _Unevenness(NamedTuple):
    """How much less evenly some of the fires heat than all of them. Over 1, the difference is clear."""

    likely: float  # by which subsets are ranked
    possible: float  # by which they are ruled out


def fire_subsets(
    model: Model, heated: list[Heated], progress: Progress, until: float | None = None
) -> list[FireSubset]:
    """Those that heat less evenly than all the fires do, the most uneven first.

    Only times up to `until` are judged, such as the time of failure under all the fires. The heating that is returned
    always covers the whole duration.
    """
    problem = model.problem
    if len(problem.fires) < 2 or model.frame_mesh is None or until == 0:
        return []
    with progress.stage("fewer fires"):
        screen = _Screen(heated, np.linspace(0, until or problem.duration, _SCREEN_STEPS + 1))
        suspects = []
        for kept in _candidates(problem.fires):
            exposures = [exposure_to_some(problem, part, kept) for part in heated]
            unevenness = screen.estimated(exposures)
            if unevenness.possible > 1:
                suspects.append((unevenness, kept, exposures))
        suspects.sort(key=lambda suspect: suspect[0], reverse=True)
        del suspects[_MOST_FOR_A_MEMBER if len(model.members) == 1 else _MOST_FOR_A_FRAME :]
        subsets = []
        for _, kept, exposures in suspects:
            fewer = _reheated(model, heated, exposures)
            progress.advance(1 / len(suspects))
            if screen.solved(fewer).possible > 1:
                subsets.append(FireSubset([fire.label for fire in problem.fires if fire not in kept], fewer))
    return subsets


def _candidates(fires: list[Fire]) -> list[frozenset[Fire]]:
    """The fires with flames, the gases, each fire alone, each fire with flames and the gases, and all but each."""
    every = frozenset(fires)
    flaming = [fire for fire in fires if fire.flames]
    gases = every.difference(flaming)
    candidates = [frozenset(flaming), gases]
    candidates += [frozenset([fire]) for fire in fires]
    candidates += [gases | {fire} for fire in flaming]
    candidates += [every - {fire} for fire in fires]
    return [kept for kept in dict.fromkeys(candidates) if kept and kept != every]


def _reheated(model: Model, heated: list[Heated], exposures: list[Exposure | None]) -> list[Heated]:
    def heat(index: int) -> Heated:
        part, exposure = heated[index], exposures[index]
        if exposure is part.exposure:
            return part
        return Heated(part.group, exposure, field_of(part.group, exposure, model.problem.numerics, Progress(), 0.0))

    return in_threads(heat, range(len(heated)))


class _Screen:
    """Compares the heating by some of the fires with that by all of them."""

    def __init__(self, heated: list[Heated], times: Floats) -> None:
        self._heated = heated
        self._times = times
        self._solved = [_solved_plane(part, times) for part in heated]
        self._estimated = [_estimated_plane(part.group, part.exposure, times) for part in heated]

    def estimated(self, exposures: list[Exposure | None]) -> _Unevenness:
        """Before any heat analysis. Each estimate is scaled by how far it is out under all the fires."""
        fewer, every = [], []
        for part, exposure, solved, whole in zip(self._heated, exposures, self._solved, self._estimated, strict=True):
            estimate = whole if exposure is part.exposure else _estimated_plane(part.group, exposure, self._times)
            fewer.append(_scaled(estimate, whole, solved))
            every.append(_scaled(whole, whole, solved))
        return self._compare(fewer, every)

    def solved(self, fewer: list[Heated]) -> _Unevenness:
        return self._compare([_solved_plane(part, self._times) for part in fewer], self._solved)

    def _compare(self, fewer: list[_Plane], every: list[_Plane]) -> _Unevenness:
        def judged(caution: float) -> float:
            bow = max(_greater_bow(some, whole, caution) for some, whole in zip(fewer, every, strict=True))
            mismatch = _greater_mismatch([part.group for part in self._heated], fewer, every, caution)
            # Rounded, so that of mirror images the first in the input is taken.
            return round(max(bow / _CLEAR_BOW, mismatch / _CLEAR_MISMATCH), 2)

        return _Unevenness(judged(1.0), judged(_CAUTION))


def _scaled(estimate: _Plane, whole: _Plane, solved: _Plane) -> _Plane:
    """So that protection counts. `whole` is the estimate under all the fires, and `solved` the truth there."""
    one_kelvin = 1.0
    scale = (np.maximum(solved.mean - solved.mean[0], 0) + one_kelvin) / (whole.mean - whole.mean[0] + one_kelvin)
    scale = np.clip(scale, 0, 1)
    return _Plane(solved.mean + scale * (estimate.mean - whole.mean), scale[..., None] * estimate.across)


def _solved_plane(heated: Heated, times: Floats) -> _Plane:
    cross = heated.group.meshed.cross
    fit = _plane_fit(heated.group, cross.steel.points, cross.steel.node_areas)
    fitted = np.array([heated.field.at(time)[:, cross.steel_nodes] @ fit for time in times])
    return _Plane(fitted[..., 0], fitted[..., 1:])


def _estimated_plane(group: Group, exposure: Exposure | None, times: Floats) -> _Plane:
    """With each exposed edge as a bare plate that passes no heat to the others, which overstates the differences."""
    mesh, faces = group.meshed.mesh, group.meshed.faces
    edges = np.flatnonzero(faces.on_fire)
    fitted = np.zeros((len(times), len(group.centres), 3))
    fitted[..., 0] = AMBIENT_C
    if exposure is None or not len(edges):
        return _Plane(fitted[..., 0], fitted[..., 1:])
    lengths = mesh.edge_lengths[edges]
    capacity = float(_STEEL_CAPACITY * group.meshed.cross.steel.areas.sum() / lengths.sum())
    fitted += plate_rises(exposure, edges, capacity, _plane_fit(group, mesh.edge_middles[edges], lengths), times)
    return _Plane(fitted[..., 0], fitted[..., 1:])


def _plane_fit(group: Group, points: Floats, weights: Floats) -> Floats:
    """(points, 3): the matrix that turns temperatures into their mean and their differences along y and z."""
    centred = (points - np.average(points, axis=0, weights=weights)) / np.ptp(group.meshed.cross.steel.bounds, axis=0)
    root = np.sqrt(weights)[:, None]
    return np.asarray(root * np.linalg.pinv(root * np.column_stack([np.ones(len(points)), centred])).T)


def _greater_bow(fewer: _Plane, every: _Plane, caution: float) -> float:
    """K: the most by which fewer fires give a greater or an opposite difference across a section that they warm."""
    size = np.abs(fewer.across)
    greater = size - np.maximum(np.sign(fewer.across) * every.across, 0)
    cooler = np.maximum(every.mean - fewer.mean, 0)
    is_warm = fewer.mean + size.sum(axis=2) / 2 > _WARM
    return float(((greater.max(axis=2) - _ACROSS_FORGIVEN / caution * cooler) * is_warm).max(initial=0))


def _greater_mismatch(groups: list[Group], fewer: list[_Plane], every: list[_Plane], caution: float) -> float:
    """K: the most by which fewer fires put a warm member further ahead of one that is parallel to it."""
    directions = np.vstack([group.axes[_first_stations(group), 0] for group in groups])
    with_fewer = _member_means(groups, fewer)
    with_every = _member_means(groups, every)
    most = 0.0
    for member, direction in enumerate(directions):
        parallel = np.abs(directions @ direction) > _PARALLEL
        mean_fewer, mean_every = with_fewer[:, member, None], with_every[:, member, None]
        greater = mean_fewer - with_fewer[:, parallel] - np.maximum(mean_every - with_every[:, parallel], 0)
        cooler = np.maximum(mean_every - mean_fewer, 0)
        most = max(most, float(((greater - _BETWEEN_FORGIVEN / caution * cooler) * (mean_fewer > _WARM)).max()))
    return most


def _first_stations(group: Group) -> list[int]:
    return [group.owners.index(name) for name in dict.fromkeys(group.owners)]


def _member_means(groups: list[Group], planes: list[_Plane]) -> Floats:
    """°C (times, members), each along its length."""
    means = []
    for group, plane in zip(groups, planes, strict=True):
        owners = np.array(group.owners[: group.gauss_points])
        for name in dict.fromkeys(group.owners):
            stations = np.flatnonzero(owners == name)
            # An element's two Gauss points are apart in proportion to its length.
            lengths = np.repeat(np.diff(group.distances[stations])[::2], 2)
            means.append(np.average(plane.mean[:, stations], axis=1, weights=lengths))
    return np.column_stack(means)
