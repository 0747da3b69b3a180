"""The heating by only some of a case's fires, where that could be worse for the structure than all of them.

Less fire leaves all steel cooler. It can be worse only by heating less evenly: a member bows further, or expands
against neighbours that no longer expand with it.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fesolver.analysis.discretise import Model
from fesolver.analysis.progress import Progress
from fesolver.analysis.thermal import Group, Heated, exposure_to_some, field_of
from fesolver.errors import SolverError
from fesolver.fires.fire import Fire
from fesolver.heat.plates import plate_rises
from fesolver.heat.surroundings import Exposure
from fesolver.materials.constants import AMBIENT_C
from fesolver.numerics.arrays import Floats, sum_by
from fesolver.numerics.threads import in_threads

# Each subset costs a heat analysis and a structural one.
_MOST_FOR_A_MEMBER = 3
_MOST_FOR_A_FRAME = 2
_SCREEN_STEPS = 40
_CLEAR_BOW = 2.0  # K across a section
_CLEAR_MISMATCH = 20.0  # K between members
_SAME_MISMATCH = 1e-6  # K
_WARM = 100.0  # °C: below this steel has lost nothing, and its expansion is slight
# Kelvins of difference that are forgiven for each kelvin by which the steel itself is cooler, as a best guess.
_ACROSS_FORGIVEN = 1.0
_BETWEEN_FORGIVEN = 6.0
_CAUTION = 3.0  # divides those two, before a subset is ruled out
_STEEL_CAPACITY = 4.7e6  # J/m³K, at about 400 °C
_PARALLEL = 0.95  # the cosine between two members

_Suspects = list[tuple[frozenset[Fire], list[Exposure | None]]]  # the fires that are kept, and each group's exposure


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


class FireSubsets:
    """Finds and heats the sets of fires that are worth a structural analysis. `heated` is by all of them."""

    def __init__(self, model: Model, heated: list[Heated]) -> None:
        self._model, self._heated = model, heated
        self._are_possible = len(model.problem.fires) > 1 and model.frame_mesh is not None
        self._screened: dict[float, tuple[_Screen, _Suspects]] = {}  # by the time up to which they are judged
        self._heated_ahead: dict[frozenset[Fire], list[Heated]] = {}

    def heat_ahead(self, until: float) -> None:
        """Those that `less_even` would want for that time, and so most likely for one near it."""
        if not self._are_possible or until == 0:
            return
        with suppress(SolverError):  # which comes again if that heating is needed
            for kept, exposures in self._suspects(until)[1]:
                self._heated_ahead[kept] = _reheated(self._model, self._heated, exposures)

    def less_even(self, progress: Progress, until: float | None = None) -> Iterator[FireSubset]:
        """Those that heat less evenly than all the fires, the most uneven first. Each is heated when it is asked for.

        Only times up to `until` are judged, such as the time of failure under all the fires. The heating that is
        returned always covers the whole duration.
        """
        problem = self._model.problem
        if not self._are_possible or until == 0:
            return
        with progress.stage("fewer fires"):
            screen, suspects = self._suspects(until or problem.duration)
        for kept, exposures in suspects:
            with progress.stage("fewer fires"):
                fewer = self._heated_ahead.pop(kept, None) or _reheated(self._model, self._heated, exposures)
                is_less_even = screen.solved(fewer).possible > 1
            if is_less_even:
                yield FireSubset([fire.label for fire in problem.fires if fire not in kept], fewer)
            del fewer  # before the next is heated

    def _suspects(self, until: float) -> tuple["_Screen", _Suspects]:
        if until not in self._screened:
            problem = self._model.problem
            screen = _Screen(self._heated, np.linspace(0, until, _SCREEN_STEPS + 1))

            def screened(kept: frozenset[Fire]) -> tuple[_Unevenness, frozenset[Fire], list[Exposure | None]]:
                exposures = [exposure_to_some(problem, part, kept) for part in self._heated]
                return screen.estimated(exposures), kept, exposures

            found = [each for each in in_threads(screened, _candidates(problem.fires)) if each[0].possible > 1]
            found.sort(key=lambda suspect: suspect[0], reverse=True)
            most = _MOST_FOR_A_MEMBER if len(self._model.members) == 1 else _MOST_FOR_A_FRAME
            self._screened[until] = screen, [(kept, exposures) for _, kept, exposures in found[:most]]
        return self._screened[until]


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
        self._shares = [_shares_of_length(part.group) for part in heated]
        self._directions = np.vstack([_member_directions(part.group) for part in heated])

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
        with_fewer, with_every = self._member_means(fewer), self._member_means(every)

        def judged(caution: float) -> float:
            bow = max(_greater_bow(some, whole, caution) for some, whole in zip(fewer, every, strict=True))
            mismatch = _greater_mismatch(self._directions, with_fewer, with_every, caution)
            # Rounded, so that of mirror images the first in the input is taken.
            return round(max(bow / _CLEAR_BOW, mismatch / _CLEAR_MISMATCH), 2)

        return _Unevenness(judged(1.0), judged(_CAUTION))

    def _member_means(self, planes: list[_Plane]) -> Floats:
        """°C (members, times), each along its length."""
        return np.vstack([shares @ plane.mean.T for shares, plane in zip(self._shares, planes, strict=True)])


def _scaled(estimate: _Plane, whole: _Plane, solved: _Plane) -> _Plane:
    """So that protection counts. `whole` is the estimate under all the fires, and `solved` the truth there."""
    one_kelvin = 1.0
    scale = (np.maximum(solved.mean - solved.mean[0], 0) + one_kelvin) / (whole.mean - whole.mean[0] + one_kelvin)
    scale = np.clip(scale, 0, 1)
    return _Plane(solved.mean + scale * (estimate.mean - whole.mean), scale[..., None] * estimate.across)


def _solved_plane(heated: Heated, times: Floats) -> _Plane:
    cross = heated.group.meshed.cross
    fit = _plane_fit(heated.group, cross.steel.points, cross.steel.node_areas)
    # A field gives only means, whose weights sum to one. Those of a difference sum to zero.
    mean, *tilted = (fit[:, 0], fit[:, 0] + fit[:, 1], fit[:, 0] + fit[:, 2])
    level = heated.field.ranges(times, cross.steel_nodes, mean).mean
    across = [heated.field.ranges(times, cross.steel_nodes, weights).mean - level for weights in tilted]
    return _Plane(level, np.stack(across, axis=2))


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


def _greater_mismatch(directions: Floats, fewer: Floats, every: Floats, caution: float) -> float:
    """K: the most by which fewer fires put a warm member further ahead of one that is parallel to it.

    Of members' `directions` (members, 3), and their means (members, times) under `fewer` fires and under `every` one.
    """
    cooler = np.maximum(every - fewer, 0)
    allowance = np.where(fewer > _WARM, _BETWEEN_FORGIVEN / caution * cooler, np.inf)
    # No member can be further ahead than this, so in a large frame few need be compared with the rest.
    at_most = np.minimum(fewer - fewer.min(axis=0), (fewer - every) - (fewer - every).min(axis=0)) - allowance
    most = 0.0
    for member in np.argsort(-at_most.max(axis=1)):
        if at_most[member].max() <= most + _SAME_MISMATCH:
            break
        parallel = np.abs(directions @ directions[member]) > _PARALLEL
        greater = fewer[member] - fewer[parallel] - np.maximum(every[member] - every[parallel], 0)
        most = max(most, float((greater - allowance[member]).max()))
    return most


def _member_directions(group: Group) -> Floats:
    return group.axes[[stations[0] for stations in group.stations_of.values()], 0]


def _shares_of_length(group: Group) -> Any:
    """Sparse (members, stations): the share of each member that each of its Gauss points stands for."""
    number_of = {name: number for number, name in enumerate(group.stations_of)}
    points = np.arange(group.gauss_points)
    member = np.array([number_of[owner] for owner in group.owners])[points]
    # An element's two Gauss points are apart in proportion to its length.
    lengths = np.repeat(np.diff(group.distances[points])[::2], 2)
    shares = lengths / sum_by(member, lengths)[member]
    return sparse.csr_array((shares, (member, points)), shape=(len(number_of), len(group.owners)))
