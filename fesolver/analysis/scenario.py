"""One structural analysis among the several that a case needs: its loads, its fires and its imperfections."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from operator import mul
from typing import TypeVar

import numpy as np

from fesolver.analysis.criteria import Criteria, Failure, Monitor
from fesolver.analysis.discretise import Model
from fesolver.analysis.imperfections import Imperfections, Signs
from fesolver.analysis.symmetry import reflections
from fesolver.analysis.thermal import Heated, choose_step_times
from fesolver.model.problem import Numerics
from fesolver.numerics.arrays import Floats
from fesolver.numerics.threads import in_threads
from fesolver.structure.assembly import Conditions, State
from fesolver.structure.beam.fibres import Fibres, Part
from fesolver.structure.beam.merging import MERGING_TOLERANCE, merged
from fesolver.structure.buckling import LinearAnalysis
from fesolver.structure.frame import Frame, build_frame
from fesolver.structure.initial_shape import imperfect_shape
from fesolver.structure.stepping import Outcome, Status, solve_path

LARGE_FRAME = 150  # elements, beyond which fewer runs are made
_SAMPLES = 6  # of the temperatures, by which cells are merged into fibres
_FIBRES_FOR_THREADS = 30_000

Found = TypeVar("Found")


class LoadedFrame:
    """All that depends on the combination of actions, and not on the fires. `parts` are heated by all of them."""

    def __init__(self, model: Model, heated: list[Heated], parts: list[Part]) -> None:
        assert model.frame_mesh is not None
        self.model = model
        structure, layout = model.frame_mesh.structure, model.frame_mesh.layout
        shape = imperfect_shape(structure, layout, [], (0.0, 0.0))
        self.perfect = build_frame(structure, layout, model.frame_mesh.joints, parts, shape)
        linear = LinearAnalysis(self.perfect)
        self.imperfections = Imperfections(model, self.perfect, linear)
        meshed = [heating.group.meshed for heating in heated]
        self.criteria = Criteria(model, self.perfect, meshed, linear, self.imperfections.defaults)


class FrameHeating:
    """All that depends on the fires, and not on the loads. Fewer fires take the `fibres` that all of them have."""

    def __init__(
        self, model: Model, heated: list[Heated], fires_left_out: list[str], fibres: list[Fibres] | None = None
    ) -> None:
        self.heated = heated
        self.fires_left_out = fires_left_out
        problem = model.problem
        self.step_times = choose_step_times(heated, problem.output_times, problem.numerics.structure_step_K)
        self.fibres = fibres or [_merged_fibres(heating, self.step_times, problem.numerics) for heating in heated]
        self.parts = [_part_of(*pair) for pair in zip(heated, self.fibres, strict=True)]


def _merged_fibres(heated: Heated, step_times: list[float], numerics: Numerics) -> Fibres:
    """Steps are even in temperature, so some of them sample the heating, each at its least even section."""
    group, samples = heated.group, []
    corners = group.meshed.cross.fibre_corners
    nodes = np.unique(corners)
    for step in np.unique(np.linspace(0, len(step_times) - 1, _SAMPLES + 1)[1:].astype(int)):
        least_even = np.ptp(heated.field.at(step_times[step])[:, nodes], axis=1).argmax(keepdims=True)
        samples.append(heated.field.in_cells(step_times[step], corners, least_even)[0])
    return merged(group.meshed.fibres(group.offset), np.array(samples), MERGING_TOLERANCE / numerics.refinement**2)


def _part_of(heated: Heated, fibres: Fibres) -> Part:
    group = heated.group
    means, points = heated.field.means_over(group.meshed.cross.fibre_corners, fibres.cell_shares), group.gauss_points
    return Part(fibres, group.elements, lambda time: means(time)[:points])


class Scenario:
    """One combination of actions, heated by all the fires or by some of them."""

    def __init__(self, loaded: LoadedFrame, heating: FrameHeating) -> None:
        self.model, self.perfect = loaded.model, loaded.perfect
        self.imperfections, self.criteria = loaded.imperfections, loaded.criteria
        self.heated, self.fires_left_out = heating.heated, heating.fires_left_out
        self.parts, self.step_times = heating.parts, heating.step_times

    @cached_property
    def _reflections(self) -> list[Signs]:
        section = self.criteria.sections.properties[self.heated[0].group.meshed]
        return reflections(self.imperfections, section, self.parts[0], self.step_times)

    def mirror_images(self, signs: Signs) -> list[Signs]:
        """These signs of the imperfections, and then any others whose response is only a reflection of theirs."""
        images = [signs]
        for reflection in self._reflections:
            images += [tuple(map(mul, image, reflection)) for image in images]
        return list(dict.fromkeys(images))

    @property
    def is_large(self) -> bool:
        return len(self.perfect.elements.nodes) > LARGE_FRAME


@dataclass(frozen=True)
class ImperfectionCase:
    """A scenario with a sign for each of its imperfections."""

    scenario: Scenario
    signs: Signs

    @cached_property
    def frame(self) -> Frame:
        return self.scenario.imperfections.frame_with(self.signs, self.scenario.parts)

    def solve(
        self, load: float, until: float, to_collapse: bool, observe: Callable[[Conditions, State], None] | None = None
    ) -> tuple["CaseResult", Outcome]:
        """Under a factor on the loads, to at least `until` in s. Unless `to_collapse`, it stops once it fails."""
        scenario = self.scenario
        monitor = Monitor(scenario.criteria, [heated.steel_temperatures for heated in scenario.heated])

        def watch(conditions: Conditions, state: State) -> bool:
            monitor.observe(conditions, state)
            if observe is not None:
                observe(conditions, state)
            return to_collapse or not monitor.has_failed

        step_times = scenario.step_times[: int(np.searchsorted(scenario.step_times, until)) + 1]
        through_buckles = to_collapse or not scenario.criteria.chosen.member_failure
        step_size = scenario.model.problem.numerics.structure_stride
        shown = scenario.model.problem.output_times.tolist() if observe else []
        outcome = solve_path(self.frame, step_times, watch, step_size, load, through_buckles, set(shown))
        monitor.catch_up()
        if monitor.has_failed and not to_collapse:  # what came of the steps beyond that does not count
            events = [event for event in outcome.events if event.time <= monitor.failed_by]
            outcome = replace(outcome, status="survived", time=monitor.failed_by, finding=None, events=events)
        failures = monitor.failures(outcome)
        first = next((failure for failure in failures if failure.in_force), None)
        motion = monitor.motion
        # Where a loss of stability is what ended the resistance, the shape of that fall says more.
        if first and outcome.events and outcome.events[0].time == first.time:
            motion = outcome.events[0].finding.motion
        elif first and outcome.finding and outcome.time == first.time:
            motion = outcome.finding.motion
        result = CaseResult(
            case=self,
            load=load,
            status=outcome.status,
            end=outcome.time,
            load_carried=outcome.load_factor,
            failures=failures,
            failure=first,
            limit_times=monitor.limit_times,
            motion=motion,
            greatest_displacement=monitor.greatest_translation,
        )
        return result, outcome


def solve_each(solve: Callable[[ImperfectionCase], Found], cases: list[ImperfectionCase]) -> list[Found]:
    """In threads, if the frame's kernels are long enough to pay for passing the interpreter's lock to and fro."""
    if cases and cases[0].scenario.perfect.fibre_count >= _FIBRES_FOR_THREADS:
        return in_threads(solve, cases)
    return [solve(case) for case in cases]


@dataclass(frozen=True, eq=False)
class CaseResult:
    """What is kept of the analysis of every imperfection case."""

    case: ImperfectionCase
    load: float  # the factor on the loads
    status: Status
    end: float  # s
    load_carried: float
    failures: list[Failure]
    failure: Failure | None  # the first that is in force
    limit_times: Floats  # s (limits, spans), infinite where it is not passed
    motion: Floats  # (dofs,): the shape in which it failed, or else that in which it moved most
    greatest_displacement: float  # m

    @property
    def resistance_time(self) -> float:
        """s until it fails or the solver gives up. Infinite if neither happens."""
        if self.failure is not None:
            return self.failure.time
        return self.end if self.status == "not_converged" else math.inf

    @property
    def order(self) -> tuple[float, float, float, float]:
        """Least for the worst: the first to fail, then the first to collapse, then the one that moves most."""
        end = math.inf if self.status == "survived" else self.end
        return self.resistance_time, end, self.load_carried, -round(self.greatest_displacement, 9)
