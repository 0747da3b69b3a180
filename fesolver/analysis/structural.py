"""The structure stage: each combination, set of fires and imperfection is solved, and the worst is kept."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fesolver.analysis.combinations import governing_combinations
from fesolver.analysis.criteria import Failure
from fesolver.analysis.discretise import Model
from fesolver.analysis.fire_subsets import FireSubsets
from fesolver.analysis.imperfections import Signs, first_signs, worse_signs
from fesolver.analysis.progress import Progress
from fesolver.analysis.scenario import CaseResult, FrameHeating, ImperfectionCase, LoadedFrame, Scenario, solve_each
from fesolver.analysis.thermal import Heated
from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.threads import spare_threads
from fesolver.structure.assembly import Conditions, State
from fesolver.structure.beam import recovery
from fesolver.structure.beam.block import FibreFields
from fesolver.structure.frame import Frame
from fesolver.structure.stepping import Outcome

_MOST_CELL_VALUES = 20_000_000  # over all output times; beyond it only some of them keep their fibres
_SOONER = 0.998  # of a time: a scenario that fails no sooner than this is no worse


@dataclass(frozen=True)
class Snapshot:
    """The structure at one output time."""

    time: float
    load_factor: float
    state: State  # without its fibres
    fibres: list[FibreFields]  # by part; empty where they are dropped
    plastic_strain: Floats  # (Gauss points,) the greatest of any fibre


class EndForces(NamedTuple):
    """What the joints apply to the ends of elements, at every step of one run from the loaded state on."""

    times: Floats
    forces: Floats  # (steps, ends, 6): global forces and moments


@dataclass(frozen=True, eq=False)
class Response:
    """How the structure behaves in its worst scenario."""

    run: CaseResult  # the one that is shown: of the worst scenario, the first to collapse, or else the first to fail
    outcome: Outcome
    snapshots: list[Snapshot]  # at the output times, and at the last stable instant
    joint_ends: Ints  # the ends of elements that are at a joint, each as 2 × element + its end
    end_forces: list[EndForces]  # of the run shown, and then of those with other imperfections
    tried: list[CaseResult]  # of every scenario
    combinations: tuple[Model, ...] = ()  # the model under each of those that can govern

    @property
    def frame(self) -> Frame:
        return self.run.case.frame

    @property
    def scenario(self) -> Scenario:
        return self.run.case.scenario

    @property
    def of_scenario(self) -> list[CaseResult]:
        """The runs that differ from the one shown only in their imperfections, itself among them."""
        return [run for run in self.tried if run.case.scenario is self.scenario]

    @property
    def signs_tried(self) -> list[Signs]:
        """Those of its scenario's imperfections, with the mirror images that needed no run of their own."""
        return [signs for run in self.of_scenario for signs in self.scenario.mirror_images(run.case.signs)]

    @property
    def resistance_time(self) -> float:
        return min(run.resistance_time for run in self.of_scenario)

    @property
    def failures(self) -> list[Failure]:
        """In order of time: the first instant at which each criterion is met, with any of the imperfections."""
        first: dict[str, Failure] = {}
        every = list(self.run.failures)
        for run in self.of_scenario:
            every += run.failures
        for failure in sorted(every, key=lambda failure: failure.time):
            if failure.time <= self.outcome.time or self.outcome.status == "survived":
                first.setdefault(failure.name, failure)
        return list(first.values())

    @property
    def failure(self) -> Failure | None:
        """That which ends the fire resistance."""
        return next((failure for failure in self.failures if failure.in_force), None)


def run_structure(model: Model, heated: list[Heated], progress: Progress, keeps_every_run: bool) -> Response:
    """Unless it `keeps_every_run`, a large frame forgets sets of fires that were not the worst, to spare memory."""
    subsets = FireSubsets(model, heated)
    with progress.stage("structure"):
        by_all = FrameHeating(model, heated, [])
        combinations = [LoadedFrame(combined, heated, by_all.parts) for combined in governing_combinations(model)]
        first, *others = (Scenario(loaded, by_all) for loaded in combinations)
        with spare_threads() as start:

            def look_ahead(run: CaseResult) -> None:
                # A small frame keeps only one core busy, and a large one has no memory to spare.
                if not first.is_large:
                    start(partial(subsets.heat_ahead, min(run.resistance_time, model.problem.duration)))

            worst = _solve_to_collapse(first, progress, look_ahead)
            for scenario in others:
                worst = _worse_of(worst, scenario, progress)
    for subset in subsets.less_even(progress, min(worst.resistance_time, model.problem.duration)):
        with progress.stage("fewer fires"):
            by_fewer = FrameHeating(model, subset.heated, subset.left_out, by_all.fibres)
            for loaded in combinations:
                worst = _worse_of(worst, Scenario(loaded, by_fewer), progress)
        if worst.scenario.is_large and not keeps_every_run:
            worst = _without_milder_fires(worst)
        del subset, by_fewer  # before the next is heated
    return replace(worst, combinations=tuple(loaded.model for loaded in combinations))


def _without_milder_fires(response: Response) -> Response:
    """Each run with fewer fires holds on to its own temperatures."""
    needed = response.scenario, min(response.tried, key=lambda run: run.order).case.scenario
    tried = [run for run in response.tried if not run.case.scenario.fires_left_out or run.case.scenario in needed]
    return replace(response, tried=tried)


def _worse_of(worst: Response, scenario: Scenario, progress: Progress) -> Response:
    """Most scenarios are not the worst, and need be solved only as long as the worst so far lasts."""
    runs = solve_each(lambda case: case.solve(1.0, worst.resistance_time, False)[0], _screening_cases(scenario, worst))
    if min(run.resistance_time for run in runs) >= _SOONER * worst.resistance_time:
        return replace(worst, tried=worst.tried + runs)
    worse = _solve_to_collapse(scenario, progress)
    return replace(worse, tried=worst.tried + worse.tried)


def worse_cases(runs: list[CaseResult]) -> list[ImperfectionCase]:
    """The case, if it is a new one, that the worst of some runs of one scenario points to."""
    worst = min(runs, key=lambda run: run.order)
    scenario = worst.case.scenario
    signs = worse_signs(scenario.imperfections, worst.case.signs, worst.motion)
    is_known = any(signs in scenario.mirror_images(run.case.signs) for run in runs)
    return [] if is_known else [ImperfectionCase(scenario, signs)]


def _first_cases(scenario: Scenario) -> list[ImperfectionCase]:
    cases: list[ImperfectionCase] = []
    for signs in first_signs(scenario.imperfections, scenario.parts, scenario.step_times):
        if not any(signs in scenario.mirror_images(case.signs) for case in cases):
            cases.append(ImperfectionCase(scenario, signs))
    return cases


def _screening_cases(scenario: Scenario, worst: Response) -> list[ImperfectionCase]:
    """All of a lone member's. In a frame, the signs that this scenario tends to, and those that are worst so far."""
    cases = _first_cases(scenario)
    if len(scenario.perfect.layout.runs) == 1:
        return cases
    signs = min(worst.of_scenario, key=lambda run: run.order).case.signs
    if scenario.is_large:
        return cases[:1]
    if len(signs) != len(cases[0].signs) or not scenario.imperfections.automatic:
        return cases
    return list(dict.fromkeys([cases[0], ImperfectionCase(scenario, signs)]))


def _solve_to_collapse(
    scenario: Scenario, progress: Progress, after_first: Callable[[CaseResult], None] = lambda run: None
) -> Response:
    cases = _first_cases(scenario)

    def record(case: ImperfectionCase) -> Response:
        response = _record(case, progress, 0.9 / len(cases))
        if case is cases[0]:
            after_first(response.run)
        return response

    responses = solve_each(record, cases)
    tried = [response.run for response in responses]
    end_forces = [response.end_forces[0] for response in responses]
    shown = min(responses, key=_order_of_showing)
    del responses  # with their snapshots, which are most of a large frame's memory
    for case in worse_cases(tried):
        response = _record(case, progress, 0.1)
        tried.append(response.run)
        end_forces += response.end_forces
        shown = min(shown, response, key=_order_of_showing)
    others = [forces for forces in end_forces if forces is not shown.end_forces[0]]
    return replace(shown, tried=tried, end_forces=shown.end_forces + others)


def _order_of_showing(response: Response) -> tuple[float, ...]:
    resistance, end, carried, stiffness = response.run.order
    return end, carried, resistance, stiffness


def _record(case: ImperfectionCase, progress: Progress, share: float) -> Response:
    frame, output_times = case.frame, case.scenario.model.problem.output_times
    values = sum(len(part.points) * len(part.fibres.area) for part in frame.parts)
    keep_every = math.ceil(values * len(output_times) / _MOST_CELL_VALUES)
    joint_ends = np.flatnonzero(frame.elements.nodes.ravel() < frame.layout.joints)
    end_forces = []
    snapshots: list[Snapshot] = []
    times = [0.0]

    def observe(conditions: Conditions, state: State) -> None:
        time, load_factor = conditions.time, conditions.load_factor
        if time == output_times[len(snapshots)]:
            snapshots.append(_snapshot(frame, time, load_factor, state, len(snapshots) % keep_every == 0))
        progress.advance(share * (time - times[-1]) / output_times[-1])
        times.append(time)
        on_elements = recovery.end_forces(frame, state, load_factor)
        end_forces.append(on_elements.reshape(-1, 6)[joint_ends])

    run, outcome = case.solve(1.0, math.inf, to_collapse=True, observe=observe)
    earlier = [snapshot for snapshot in snapshots if snapshot.time < outcome.time]
    last = _snapshot(frame, outcome.time, outcome.load_factor, outcome.state, True)
    forces = np.reshape(end_forces, (-1, len(joint_ends), 6))
    return Response(run, outcome, [*earlier, last], joint_ends, [EndForces(np.array(times[1:]), forces)], [run])


def _snapshot(frame: Frame, time: float, load_factor: float, state: State, keep_fibres: bool) -> Snapshot:
    plastic_strain = np.empty(len(state.beams.strains))
    fields = frame.beams.fields(state.beams)
    for part, fibres in zip(frame.parts, fields, strict=True):
        plastic_strain[part.points] = np.abs(fibres.plastic_strain).max(axis=1)
    kept = fields if keep_fibres else []
    return Snapshot(float(time), float(load_factor), state.with_beams(fibres=[]), kept, plastic_strain)


@dataclass(frozen=True)
class Peak:
    """The hottest steel of a member."""

    temperature: float
    owner: str  # the member, or the section where there are no members
    distance: float


@dataclass(frozen=True, eq=False)
class Solution:
    """Everything that the stages computed."""

    model: Model
    heated: list[Heated]
    response: Response | None

    @cached_property
    def times(self) -> Floats:
        """The output times, which end where the structure does."""
        if self.response is None:
            return self.model.problem.output_times
        return np.array([snapshot.time for snapshot in self.response.snapshots])

    @cached_property
    def peaks(self) -> dict[str, Peak]:
        """The hottest steel of each member, up to the end or the collapse."""
        peaks: dict[str, Peak] = {}
        for part in self.heated:
            group = part.group
            hottest = part.field.hottest(float(self.times[-1]), group.meshed.cross.steel_nodes)
            for station in np.argsort(-hottest, kind="stable"):
                owner = group.owners[station]
                peaks.setdefault(owner, Peak(float(hottest[station]), owner, float(group.distances[station])))
        return peaks

    @cached_property
    def place_of_failure(self) -> tuple[str, float] | None:
        """The member and the Gauss point's distance at which the fire resistance ended, or the solver gave up."""
        if self.response is None:
            return None
        found = self.response.failure or self.response.outcome.finding
        if found is None:
            return None
        distances = self.response.frame.layout.members[self.model.member_numbers[found.member]].gauss_distances
        return found.member, float(distances[np.abs(distances - found.distance).argmin()])

    @cached_property
    def critical_places(self) -> list[tuple[str, float]]:
        """The owner and distance of the station where the structure failed, if it did, and of the hottest."""
        hottest = sorted(self.peaks.values(), key=lambda peak: -peak.temperature)[:1]
        places = [self.place_of_failure] if self.place_of_failure else []
        return list(dict.fromkeys(places + [(peak.owner, peak.distance) for peak in hottest]))
