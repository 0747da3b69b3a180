"""The criteria of failure, watched through a run: collapse, deflection, and a member's own failure."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fesolver.analysis import deflection_limits as limits
from fesolver.analysis.discretise import Model
from fesolver.analysis.section_checks import CellTemperatures, SectionChecks
from fesolver.analysis.sections import MeshedSection
from fesolver.numerics.arrays import Floats
from fesolver.structure.assembly import Conditions, State
from fesolver.structure.buckling import LinearAnalysis
from fesolver.structure.failure_criteria import SHED, TWIST_LIMIT, Struts, Twists, find_spans
from fesolver.structure.frame import Frame
from fesolver.structure.imperfections import DefaultBow
from fesolver.structure.stepping import TIME_RESOLUTION, Outcome
from fesolver.structure.steps import StepLog, Steps

_STEPS_AT_ONCE = 32
_FIBRES_AT_ONCE = 500_000  # over all Gauss points and those steps

_Intervals = tuple[Floats, Floats]  # s: the start and the end of each step


@dataclass(frozen=True)
class Failure:
    """The first instant at which one criterion is met."""

    name: str  # of the criterion
    text: str
    member: str
    distance: float  # m along the member
    time: float  # s
    in_force: bool


class Criteria:
    """What is watched in one frame under one set of loads, whatever its imperfections and the factor on those loads."""

    def __init__(
        self, model: Model, perfect: Frame, meshed: list[MeshedSection], linear: LinearAnalysis, bows: list[DefaultBow]
    ) -> None:
        self.chosen = model.problem.criteria
        self.frame = perfect
        self.deflection = limits.DeflectionLimits(model, find_spans(perfect, linear.state()))
        self.sections = SectionChecks(model, perfect, meshed, linear.section_forces)
        self.struts = Struts(perfect, linear.section_forces)
        rolling = [bow for bow in bows if bow.can_roll]
        self.twists = Twists(rolling) if rolling else None


class Monitor:
    """Follows one run, and finds the instant at which each criterion is first met.

    It judges some tens of steps at once, so it learns of a failure a little late. `catch_up` must end the run.
    """

    def __init__(self, criteria: Criteria, cell_temperatures: list[CellTemperatures]) -> None:
        self._criteria = criteria
        self._cell_temperatures = cell_temperatures
        self.limit_times = np.full((len(limits.NAMES), len(criteria.deflection.spans)), np.inf)  # s
        self.failed_by = math.inf  # s: the end of the step in which a criterion in force was first met
        self.motion = np.zeros(len(criteria.frame.free))  # the displacements then; until then, the greatest
        self.greatest_translation = 0.0  # m
        self._failures: dict[str, Failure] = {}
        self._log = StepLog()
        self._steps_at_once = min(_STEPS_AT_ONCE, math.ceil(_FIBRES_AT_ONCE / criteria.frame.fibre_count))
        self._cold: dict[str, Floats] = {}
        self._last: dict[str, Floats] = {}
        self._times_and_deflections = np.empty((0, 1 + len(criteria.deflection.spans)))  # of the last minute
        self._fell_back = np.full(len(criteria.struts.points), np.inf)  # s: since when each has been giving way

    @property
    def has_failed(self) -> bool:
        return self.failed_by < math.inf

    def observe(self, conditions: Conditions, state: State) -> None:
        self._log.add(conditions, state)
        if len(self._log) >= self._steps_at_once:
            self.catch_up()

    def catch_up(self) -> None:
        """Judge the steps that have been observed since the last were."""
        if not self._log:
            return
        steps = self._log.take()
        intervals = self._earlier("times", steps.times), steps.times
        translations = np.abs(steps.state.translations).max(axis=(1, 2))
        if translations.max() > self.greatest_translation:
            self.greatest_translation = float(translations.max())
            if not self.has_failed:
                self.motion = steps.state.displacement[translations.argmax()].copy()
        self._watch_deflections(steps, intervals)
        self._watch_sections(steps, intervals)
        self._watch_struts(steps, intervals)
        self._watch_twists(steps, intervals)

    def failures(self, outcome: Outcome) -> list[Failure]:
        """In order of time, with the buckles and the collapse that the run ended with."""
        failures = []
        in_force = self._criteria.chosen.member_failure
        for event in outcome.events[:1]:
            cause, member, distance = event.finding.cause, event.finding.member, event.finding.distance
            failures.append(
                Failure("buckling", f"loss of stability by {cause}", member, distance, event.time, in_force)
            )
        if outcome.status == "collapsed" and (finding := outcome.finding):
            text = f"collapse by {finding.cause}"
            failures.append(Failure("collapse", text, finding.member, finding.distance, outcome.time, True))
        # A fall may pass other limits on its way, which are then no earlier than it is.
        for failure in self._failures.values():
            is_in_fall = any(0 < event.time - failure.time < TIME_RESOLUTION for event in outcome.events[:1])
            failures.append(replace(failure, time=outcome.events[0].time) if is_in_fall else failure)
        return sorted(failures, key=lambda failure: failure.time)

    def _earlier(self, name: str, values: Floats) -> Floats:
        """Those of the step before each. The very first step stands for itself."""
        earlier = np.concatenate([self._last.get(name, values[:1]), values[:-1]])
        self._last[name] = values[-1:]
        return earlier

    def _when_cold(self, name: str, values: Floats) -> Floats:
        return self._cold.setdefault(name, values[0])

    def _crossings(self, name: str, utilisation: Floats, intervals: _Intervals) -> Floats | None:
        """s, within each step, at which each utilisation passed one; infinite if it has not. None if none has."""
        before = self._earlier(name, utilisation)
        if not (utilisation > 1).any():
            return None
        start, end = (times.reshape(-1, *[1] * (utilisation.ndim - 1)) for times in intervals)
        shares = np.clip((1 - before) / np.maximum(utilisation - before, 1e-12), 0, 1)
        return np.where(utilisation > 1, start + shares * (end - start), np.inf)

    def _watch_deflections(self, steps: Steps, intervals: _Intervals) -> None:
        deflection, chosen = self._criteria.deflection, self._criteria.chosen.deflection
        if not deflection.spans:
            return
        rises = steps.state.translations[..., 2]
        now = deflection.deflections(rises)
        utilisation = deflection.utilisations(now, self._when_cold("deflection", now), self._a_minute_ago(steps, now))
        if (times := self._crossings("deflection", utilisation, intervals)) is None:
            return
        self.limit_times = np.minimum(self.limit_times, times.min(axis=0))
        names = limits.IN_FORCE[chosen] or limits.IN_FORCE["span/20"]
        times = times[:, [limits.NAMES.index(name) for name in names]]
        step, row, index = np.unravel_index(times.argmin(), times.shape)
        if "deflection" not in self._failures and np.isfinite(time := times[step, row, index]):
            frame, name = self._criteria.frame, names[row]
            member, distance = deflection.spans[index].lowest_point(frame.layout, rises[step])
            text = f"the limit of {name}" if name.startswith("EN") else f"deflection of {name}"
            owner = frame.structure.members[member].name
            self._record(Failure("deflection", text, owner, distance, float(time), chosen != "none"), steps, int(step))

    def _a_minute_ago(self, steps: Steps, deflections: Floats) -> Floats:
        known = np.vstack([self._times_and_deflections, np.column_stack([steps.times, deflections])])
        position = np.interp(steps.times - 60, known[:, 0], np.arange(len(known)))
        before = position.astype(int)
        after = np.minimum(before + 1, len(known) - 1)
        self._times_and_deflections = known[before[-1] :]
        return np.asarray(known[before] + (position - before)[:, None] * (known[after] - known[before]))[:, 1:]

    def _watch_sections(self, steps: Steps, intervals: _Intervals) -> None:
        checks = self._criteria.sections
        for name, utilisation in checks.utilisations(steps, self._cell_temperatures, self._failures).items():
            if (times := self._crossings(name, utilisation, intervals)) is not None:
                step, point = _first(times, utilisation)
                self._member_fails(name, checks.describe(name, point), point, times[step, point], steps, step)

    def _watch_struts(self, steps: Steps, intervals: _Intervals) -> None:
        struts = self._criteria.struts
        if not struts.points or "load_shedding" in self._failures:
            return
        compression, strains = struts.compression(steps.state), struts.strains(steps)
        cold = struts.loaded(self._when_cold("compression", compression))
        is_giving_way = struts.are_giving_way(cold, steps, strains, self._earlier("strains", strains))
        crossings = self._crossings("load_shedding", 2 - compression / cold, intervals)
        if crossings is None or not is_giving_way.any():
            self._fell_back[:] = np.inf
            return
        for step in range(len(crossings)):
            since = np.minimum(self._fell_back, crossings[step])
            self._fell_back = np.where(is_giving_way[step] & np.isfinite(crossings[step]), since, np.inf)
            # It counts from when it fell back, but only once it is clear that it has shed some of its load.
            shed = np.flatnonzero(np.isfinite(self._fell_back) & (compression[step] < (1 - SHED) * cold))
            if len(shed):
                index = shed[self._fell_back[shed].argmin()]
                points = struts.points[index]
                point = points[np.abs(steps.state.beams.strains[step, points, 1:3]).sum(axis=1).argmax()]
                text = f"its compression falls back to the cold {cold[index] / 1e3:.4g} kN"
                self._member_fails("load_shedding", text, int(point), self._fell_back[index], steps, step)
                return

    def _watch_twists(self, steps: Steps, intervals: _Intervals) -> None:
        twists = self._criteria.twists
        if twists is None or "buckling" in self._failures:
            return
        if "moments" not in self._cold:
            self._cold["moments"] = twists.moments(steps.state)[0]
        utilisation = twists.utilisations(steps.state, self._cold["moments"])
        if (times := self._crossings("buckling", utilisation, intervals)) is not None:
            step, index = _first(times, utilisation)
            text = f"lateral-torsional buckling, with a twist of {TWIST_LIMIT:g} rad"
            self._member_fails("buckling", text, 2 * int(twists.elements[index]), times[step, index], steps, step)

    def _member_fails(self, name: str, text: str, point: int, time: float, steps: Steps, step: int) -> None:
        in_force = self._criteria.chosen.member_failure
        self._record(Failure(name, text, *self._criteria.frame.place_of(point), float(time), in_force), steps, step)

    def _record(self, failure: Failure, steps: Steps, step: int) -> None:
        self._failures[failure.name] = failure
        if failure.in_force and steps.times[step] < self.failed_by:
            self.failed_by = float(steps.times[step])
            self.motion = steps.state.displacement[step].copy()


def _first(times: Floats, utilisation: Floats) -> tuple[int, int]:
    """The step and the place of the first crossing; of several at one instant, that which is used most."""
    step = int(np.isfinite(times).any(axis=1).argmax())
    return step, int(np.lexsort([-utilisation[step], times[step]])[0])
