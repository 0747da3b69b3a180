"""Whether an analysis has seen the worst of its fire. EN 1991-1-2 clause 2.4 asks for the whole of a natural one."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fesolver.analysis.structural import Solution
from fesolver.errors import listed
from fesolver.fires.fire import Fire
from fesolver.fires.history import History, start_of
from fesolver.model.problem import Problem
from fesolver.notices import Notice
from fesolver.numerics.arrays import Floats

LAST_SHARE = 0.02  # of the duration: the final rate of heating is the mean over this
_LEVELLED_SHARE = 0.1  # of the rise so far. An exponential approach to a steady state then has under 3 % to go
_LEVELLED_K = 5.0
_FLARE = 0.05  # of a fire's range: a smaller rise after the end is noise
_MINOR_PEAK = 0.5  # of a fire's range
_NO_HEAT = 50.0  # W or °C: a history that stays below this is no fire


class Warming(NamedTuple):
    """Of one member, by the mean temperatures of its sections."""

    rise: float  # K: of the hottest, at the end
    rate: float  # K/s: the fastest of any, at the end

    @classmethod
    def between(cls, start: float, before: Floats, end: Floats, duration: float) -> "Warming":
        """From its sections' temperatures at the end, and LAST_SHARE of the duration before that."""
        return cls(float(np.max(end)) - start, float(np.max(end - before)) / (LAST_SHARE * duration))

    def goes_on(self, duration: float) -> bool:
        """Steel has levelled off if, at its final rate, as long again would add little to its rise."""
        return self.rate * duration > max(_LEVELLED_SHARE * self.rise, _LEVELLED_K)


def warming_of(solution: Solution) -> dict[str, Warming]:
    """By member, or by section where there are none."""
    problem = solution.model.problem
    warming: dict[str, Warming] = {}
    for part in solution.heated:
        group, meshed = part.group, part.group.meshed
        if not is_in_natural_fire(problem, group.owners[0]):
            continue
        before, end = part.steel_over(np.array([1 - LAST_SHARE, 1]) * problem.duration).mean
        initial = meshed.section.initial_temperature
        for name, of_member in group.stations_of.items():
            warming[name] = Warming.between(initial, before[of_member], end[of_member], problem.duration)
    return warming


def is_in_natural_fire(problem: Problem, name: str) -> bool:
    """A nominal curve and an imposed temperature have no end to wait for."""
    fires = problem.fires_on(name)
    return bool(fires) and all(fire.is_natural for fire in fires)


def is_fire_expected(problem: Problem) -> bool:
    """A case with neither a fire nor a required time is meant to be cold."""
    return bool(problem.fires or problem.prescribed or problem.required_time)


def check_end(problem: Problem, warming: Mapping[str, Warming]) -> Iterator[Notice]:
    """For steel that has not failed by the end. `warming` holds the members that are in a natural fire."""
    names = [name for name in warming if warming[name].goes_on(problem.duration)]
    names.sort(key=lambda name: -warming[name].rate)
    fires: set[Fire] = set()
    for name in warming:
        fires.update(problem.fires_on(name))
    later = []
    for fire in fires:
        later += [_later_peak(history, problem.duration) for history in fire.histories]
    findings = []
    if names:
        findings.append(f"the steel of {listed(names)} still warms, by up to {60 * warming[names[0]].rate:.2g} K/min")
    if any(later):
        findings.append(f"a fire has yet to peak, at {max(later) / 60:.4g} min")
    if findings:
        text = (
            f"at {problem.duration / 60:g} min {', and '.join(findings)}. "
            "A natural fire must be followed until the steel cools or levels off: analyse for longer"
        )
        yield Notice.at("still_heating", "duration_min", text, names[0] if names and problem.structure else None)


def check_required_time(problem: Problem, failure: float | None, member: str | None) -> Iterator[Notice]:
    """Of a required time that is met, but says less than it seems to. `failure` is in s."""
    required = problem.required_time
    if required is None or (failure is not None and failure < required):
        return
    if failure is not None and member is not None and is_in_natural_fire(problem, member):
        text = (
            f'it is met, but "{member}" fails at {failure / 60:.1f} min in a natural fire. EN 1991-1-2 clause 2.4 asks '
            "that a structure outlast such a fire, cooling included, unless the national rules set a limited time"
        )
        yield Notice.at("fails_before_burn_out", "required_min", text, member)
    delay = _ignition(problem)
    if delay > 0 and (failure or problem.duration) - delay < required:
        text = (
            f"no fire starts until {delay / 60:.3g} min, and that time counts towards it. The structure is shown to "
            f"last only {((failure or problem.duration) - delay) / 60:.4g} min of fire"
        )
        yield Notice.at("late_fire", "required_min", text)


def _ignition(problem: Problem) -> float:
    """s until anything heats the structure."""
    starts = []
    for fire in problem.fires:
        starts += [start_of(history, fire.delay) for history in fire.histories if history.values.max() > _NO_HEAT]
    for prescribed in problem.prescribed.values():
        if not isinstance(prescribed, History):
            return 0.0
        if prescribed.values.max() > _NO_HEAT:
            starts.append(start_of(prescribed))
    return min(starts, default=0.0)


def _later_peak(history: History, end: float) -> float:
    """When the fire is at its strongest after the end, if it grows again to anything like its full size; else zero."""
    later = history.times > end
    if not later.any():
        return 0.0
    peak = history.values[later].max()
    span = np.ptp(history.values)
    if peak - history.at(end) > _FLARE * span and peak - history.values.min() > _MINOR_PEAK * span:
        return float(history.times[later][history.values[later].argmax()])
    return 0.0
