"""The factor on its loads that a structure just carries: when cold, up to the required time, and through the fire."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fesolver.analysis.progress import Progress
from fesolver.analysis.scenario import CaseResult, ImperfectionCase, solve_each
from fesolver.analysis.structural import Response, worse_cases
from fesolver.errors import InputError
from fesolver.materials.carbon_steel import modulus_factor, yield_factor
from fesolver.structure.stepping import Outcome, solve_path

WithReserve = bool | Literal["default"]  # the last is as much as is cheap

PRECISION = 0.005
# By default a frame's factor is found less precisely, and least so where it decides nothing.
_NEAR_ONE = (0.9, 1.25)
_ROUGH_NEAR_ONE = 0.02
_ROUGH_ELSEWHERE = 0.05
SMALL_MARGIN = 1.1  # a load factor under this gets a notice
_ONWARDS = 0.3  # of the bracket: the step up from a guess that proved too low
_GREATEST = 1e6  # of the loads
_LEAST = 1e-3  # of the cold capacity


@dataclass(frozen=True)
class Reserve:
    """Each is None if the solver gave up on the way to it, or if it was not sought."""

    cold_load_factor: float | None  # at which it collapses
    fire_load_factor: float | None  # meets no criterion in the whole fire, and is just under one that does
    required_load_factor: float | None  # the same, up to the required time
    is_lower_bound: bool = False

    def fields(self, has_requirement: bool) -> dict[str, float | bool | None]:
        """For a summary, which has the last two only where they apply."""
        fields: dict[str, float | bool | None] = {
            "cold_load_factor": self.cold_load_factor,
            "fire_load_factor": self.fire_load_factor,
        }
        if has_requirement:
            fields["required_load_factor"] = self.required_load_factor
        if self.is_lower_bound:
            fields["is_lower_bound"] = True
        return fields


def find_margin(response: Response, progress: Progress) -> Reserve | None:
    """The reserve where that is cheap, and a lower bound on it for a large frame. None where there is no load."""
    if not response.frame.load[response.frame.free].any() and not len(response.frame.eccentric_loads.nodes):
        return None
    if not response.scenario.is_large:
        try:
            return find_reserve(response, progress, roughly=len(response.frame.layout.runs) > 1)
        except InputError:
            return None
    problem, worst = response.scenario.model.problem, min(response.tried, key=lambda run: run.order)
    heavier = worst
    if worst.resistance_time >= problem.time_needed:
        heavier = worst.case.solve(SMALL_MARGIN, problem.duration, to_collapse=False)[0]

    def at_least(until: float) -> float | None:
        return next(
            (run.load for run in (heavier, worst) if min(run.resistance_time, worst.resistance_time) >= until), None
        )

    required = at_least(problem.required_time) if problem.required_time else None
    return Reserve(None, at_least(problem.duration), required, True)


def find_reserve(response: Response, progress: Progress, roughly: bool = False) -> Reserve:
    """On the temperatures that are already known. More load is taken never to help."""
    problem = response.scenario.model.problem
    cold = _cold_capacity(response)
    if cold.status == "survived":
        raise InputError("the structure has no load to speak of, so it has no reserve to find", "loads")
    if cold.status == "not_converged":
        return Reserve(None, None, None)
    search = _Search(response, cold.load_factor, progress, roughly)
    required = search.factor_lasting(problem.required_time) if problem.required_time else None
    return Reserve(cold.load_factor, search.factor_lasting(problem.duration), required)


def _cold_capacity(response: Response) -> Outcome:
    step_size = response.scenario.model.problem.numerics.structure_stride
    # When it is cold, the fires make no difference.
    cases = [run.case for run in response.tried if not run.case.scenario.fires_left_out]
    outcomes = solve_each(lambda case: solve_path(case.frame, [], lambda *_: True, step_size, _GREATEST), cases)
    return min(outcomes, key=lambda outcome: outcome.load_factor)


class _Search:
    """A secant search with the case that seems the worst. The others are run only at its answer."""

    def __init__(self, response: Response, cold_capacity: float, progress: Progress, roughly: bool) -> None:
        self._cold_capacity, self._progress, self._roughly = cold_capacity, progress, roughly
        self._duration = response.scenario.model.problem.duration
        self._worst = min(response.tried, key=lambda run: run.order).case
        self._runs: dict[ImperfectionCase, list[CaseResult]] = {run.case: [run] for run in response.tried}

    def factor_lasting(self, until: float) -> float | None:
        """`until` is in s. None if the solver gave up."""
        ceiling, has_turned = self._cold_capacity, False
        while True:
            load = self._search(self._worst, until, ceiling)
            if not load:
                return load
            failing = self._failing(self._worst, until)
            if failing and not has_turned:
                # Near its limit it may fail in another shape than under the loads as they are.
                has_turned = True
                for case in worse_cases([min(failing, key=lambda run: run.load)]):
                    self._runs.setdefault(case, [])
            unproved = [case for case in self._runs if self._bracket(case, until, ceiling)[0] < load]
            runs = self._solve(unproved, load, until)
            if all(run.resistance_time >= until for run in runs):
                return load
            self._worst, ceiling = min(runs, key=lambda run: run.order).case, load

    def _search(self, case: ImperfectionCase, until: float, ceiling: float) -> float | None:
        step_down = 0.98  # down from a failure, in precisions; it grows while the secant makes no headway
        while True:
            survived, failed = self._bracket(case, until, ceiling)
            failing = self._failing(case, until)
            if any(run.failure is None and run.load == failed for run in failing):
                return None
            if any(run.failure and run.failure.name == "class_4" for run in failing):
                return 0.0  # its limit is a temperature, whatever the load
            precision = self._precision(survived, failed)
            if failed - survived <= precision * failed or failed <= _LEAST * self._cold_capacity:
                return survived
            # A little high, since only a run that fails says how far off it was.
            load = self._guess(case, until) * (1 + precision / 3)
            if load >= failed * (1 - step_down * precision):
                load = max(failed * (1 - step_down * precision), (survived + failed) / 2)
                step_down *= 3
            elif load <= survived * (1 + precision):
                load = max(survived * (1 + precision), survived * (failed / survived) ** _ONWARDS)
            self._solve([case], max(load, 0.1 * failed), self._duration)

    def _failing(self, case: ImperfectionCase, until: float) -> list[CaseResult]:
        return [run for run in self._runs[case] if run.resistance_time < until]

    def _precision(self, survived: float, failed: float) -> float:
        if not self._roughly:
            return PRECISION
        return _ROUGH_NEAR_ONE if survived < _NEAR_ONE[1] and failed > _NEAR_ONE[0] else _ROUGH_ELSEWHERE

    def _bracket(self, case: ImperfectionCase, until: float, ceiling: float) -> tuple[float, float]:
        """The greatest factor that is known to last so long, and the least that is known not to."""
        runs = self._runs[case]
        failed = min([ceiling] + [run.load for run in self._failing(case, until)])
        lasting = [run.load for run in runs if run.resistance_time >= until and run.end >= until and run.load <= failed]
        return max(lasting, default=0.0), failed

    def _solve(self, cases: list[ImperfectionCase], load: float, until: float) -> list[CaseResult]:
        runs = solve_each(lambda case: case.solve(load, until, to_collapse=False)[0], cases)
        for run in runs:
            self._runs[run.case].append(run)
        self._progress.advance(1 / 15)
        return runs

    def _guess(self, case: ImperfectionCase, until: float) -> float:
        """The load is about in proportion to the strength that the failing member has left; two failures say how."""
        failed = [(run.load, run.failure) for run in self._runs[case] if run.failure is not None]
        member = min(failed, key=lambda pair: pair[0])[1].member if failed else None
        target = _strength_left(case, member, until)
        points = [(_strength_left(case, member, failure.time), load) for load, failure in failed if failure.time > 0]
        points = sorted(points, key=lambda point: (abs(math.log(point[0] / target)), point[1]))
        (strength, load), *others = [*points, (1.0, self._cold_capacity)]
        power = 1.0
        if others and abs(math.log(strength / others[0][0])) > 1e-4:
            power = math.log(load / others[0][1]) / math.log(strength / others[0][0])
        return float(load * (target / strength) ** np.clip(power, 0.1, 10))


def _strength_left(case: ImperfectionCase, member: str | None, until: float) -> float:
    """√(k_y k_E) of the member's hottest steel up to then, which falls from 100 °C on."""
    hottest = 0.0
    for part in case.scenario.heated:
        in_member = [member in (None, owner) for owner in part.group.owners]
        if any(in_member):
            hottest = max(
                hottest, float(part.field.hottest(until, part.group.meshed.cross.steel_nodes)[in_member].max())
            )
    return float(np.sqrt(yield_factor(np.array(hottest)) * modulus_factor(np.array(hottest))))
