"""The structure stage: load the frame cold, then follow it through the fire, to the end or to collapse.

Where statics ends, a dynamic continuation lets the structure move, to see whether it comes to rest.
"""

from collections.abc import Callable, Container
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fesolver.errors import SolverError
from fesolver.numerics import cholesky
from fesolver.numerics.arrays import Floats
from fesolver.structure.assembly import Conditions, State, assemble, conditions_at, plastic_flow, unloaded
from fesolver.structure.collapse import Finding, diagnose, has_run_away
from fesolver.structure.frame import Frame
from fesolver.structure.newton import IN_MOTION, LEEWAY, ORDINARY, PRECISE, Equilibrium, find_equilibrium

# Statics ends only where a step shorter than all of these fails.
TIME_RESOLUTION = 0.25  # s
_TEMPERATURE_RESOLUTION = 0.05  # K
_LOAD_RESOLUTION = 2e-4  # of the load
_EVENT_MOTION = 0.005  # a smaller jump is the solver finding its way, and no event
_SURE_EVENT = 2.0  # times that: a fall that has gone so far will not spring back within it
_SAME_EVENT = 10.0  # s: one buckle may be passed in several jumps
_MOST_CONTINUATIONS = 500

# The dynamic continuation.
_FIRST_STEP = 0.02  # s
_SHORTEST_STEP = 1e-7  # s
_QUIET_STEP = 1.0  # s: so long that inertia counts for nothing
_LONGEST_STEP = 100.0  # s
_MOST_STEPS = 5000
# Steel that has flowed far is on its plateau, where longer steps lose nothing.
_WIDENING = 200.0  # of the step size, for a unit of plastic strain
_WIDEST = 5.0
_HOVERING_TURNS = 4
_FALL = 0.005  # a turn after less motion than this is only a vibration
_CREEPING_STEPS = 300
_CREEP = 1e-3  # the most that it has moved in those
_NUDGE = 1e-4  # rad in the first step, so that a perfect structure leaves an unstable equilibrium

Status = Literal["survived", "collapsed", "not_converged"]
Observer = Callable[[Conditions, State], bool]  # whether to go on


@dataclass(frozen=True)
class Event:
    """A snap or a buckle that the structure came through."""

    time: float
    finding: Finding


@dataclass(frozen=True)
class Outcome:
    """Where a path ended, and why."""

    status: Status
    time: float  # s: the end, or the last instant of stable equilibrium
    load_factor: float  # below one where the cold frame could not take all of its load
    state: State
    finding: Finding | None
    events: list[Event] = field(default_factory=list)


def solve_path(
    frame: Frame,
    step_times: list[float],
    observe: Observer,
    step_size: float = 1.0,
    load: float = 1.0,
    through_buckles: bool = True,
    shown: Container[float] | None = None,
) -> Outcome:
    """Step to each of `step_times` (s, after zero) at least, showing `observe` every state from the loaded one on.

    A smaller `step_size` shortens the steps that are limited by motion or yielding. `load` multiplies the loads.
    Unless it goes `through_buckles`, the first counts as collapse, which saves following the fall.
    If only some times are `shown`, equilibrium is found less precisely at the others.
    """
    path = _Path(frame, step_size, through_buckles, shown)
    is_loaded = path.advance(lambda share: conditions_at(frame, 0.0, share), 0.0, load, lambda *_: True)
    if is_loaded and observe(path.conditions, path.current.state):
        path.step = np.inf
        for end in step_times:
            if not path.advance(lambda time: conditions_at(frame, time, load), path.conditions.time, end, observe):
                break
    reached = path.conditions
    return Outcome(
        path.status, float(reached.time), float(reached.load_factor), path.current.state, path.finding, path.events
    )


class _Path:
    """The stable equilibria of a frame, followed one step at a time."""

    def __init__(self, frame: Frame, step_size: float, through_buckles: bool, shown: Container[float] | None) -> None:
        self.shown = shown
        self.frame = frame
        self.step_size = step_size
        self.longest_fall = np.inf if through_buckles else _SURE_EVENT * _EVENT_MOTION
        self.conditions = conditions_at(frame, 0.0, 0.0)
        state = unloaded(frame)
        tangent = assemble(frame, self.conditions, state, state, state.displacement)[2]
        if not cholesky.factorise(frame.tangent.tiling, tangent):
            raise SolverError("the unloaded structure has no stiffness to working precision: is a spring too soft?")
        self.current = Equilibrium(state, tangent)
        self.step = 0.25 * step_size  # of the load factor, or of time
        self.last_motion = state.displacement
        self.last_increment = self._increment_to(self.conditions)
        self.continuations = 0
        self.status: Status = "survived"
        self.finding: Finding | None = None
        self.events: list[Event] = []

    def advance(
        self, conditions_of: Callable[[float], Conditions], start: float, end: float, observe: Observer
    ) -> bool:
        """Move a parameter (the load factor, or time) from `start` to `end`. False if the path ends first."""
        just_failed = has_failed = False
        while start < end:
            target = end if start + 1.01 * self.step >= end else start + self.step
            conditions = conditions_of(target)
            increment = self._increment_to(conditions)
            is_precise = self.shown is None or conditions.time in self.shown or has_failed
            precision = PRECISE if is_precise else ORDINARY
            reached = find_equilibrium(self.frame, conditions, self.current, self._predictor(increment), precision)
            if reached is not None and self._accepts(reached):
                self.last_motion = reached.state.displacement - self.current.state.displacement
                self._adapt_step(target - start, reached.step_size, just_failed)
            elif not self._resolved(conditions):
                self.step = (target - start) / 3
                just_failed = has_failed = True
                continue
            else:
                reached = self._pass_instability(conditions)
                if reached is None:
                    return False
                self.last_motion = np.zeros_like(self.last_motion)
                self.step = 2 * (target - start)
            self.current = reached
            self.conditions = conditions
            self.last_increment = increment
            start = target
            just_failed = False
            if not observe(conditions, reached.state):
                return False
        return True

    def _predictor(self, increment: Floats) -> Floats:
        """The last step's motion, in proportion to how far this `increment` goes the same way."""
        last = self.last_increment
        ratio = float(increment.dot(last)) / max(float(last.dot(last)), 1e-12)
        return min(max(ratio, 0.0), 3.0) * self.last_motion

    def _accepts(self, reached: Equilibrium) -> bool:
        return reached.step_size <= LEEWAY * self.step_size and not has_run_away(self.frame, reached.state)

    def _adapt_step(self, taken: float, its_size: float, just_failed: bool) -> None:
        growth = min(1.0 if just_failed else 2.0, 0.9 * (self.step_size / max(its_size, 1e-9)) ** 0.5)
        # A step that was cut short to land on a given time is no reason to shorten the next.
        self.step = growth * taken if growth < 2 else max(self.step, 2 * taken)

    def _increment_to(self, conditions: Conditions) -> Floats:
        """The change of load and temperature from the current state; the whole load counts as 1000 K."""
        warming = conditions.mean_temperatures - self.conditions.mean_temperatures
        return np.concatenate([warming, [1000 * (conditions.load_factor - self.conditions.load_factor)]])

    def _resolved(self, conditions: Conditions) -> bool:
        before = self.conditions
        return bool(
            conditions.time - before.time <= TIME_RESOLUTION
            and np.abs(conditions.mean_temperatures - before.mean_temperatures).max() <= _TEMPERATURE_RESOLUTION
            and conditions.load_factor - before.load_factor <= _LOAD_RESOLUTION * max(before.load_factor, 1e-3)
        )

    def _pass_instability(self, conditions: Conditions) -> Equilibrium | None:
        """The state of rest beyond the end of statics; or None, with the status and finding set."""
        self.continuations += 1
        reached, at_rest = continue_dynamically(self.frame, conditions, self.current, self.step_size, self.longest_fall)
        finding = diagnose(self.frame, self.current.state, reached.state)
        motion = self.frame.size_of(finding.motion)
        ran_away = motion > self.longest_fall or has_run_away(self.frame, reached.state, may_recover=at_rest)
        if at_rest and not ran_away and self.continuations <= _MOST_CONTINUATIONS:
            if motion > _EVENT_MOTION and not self._continues_last_event(conditions.time, finding):
                self.events.append(Event(float(conditions.time), finding))
            return reached
        if ran_away and self._continues_last_event(
            conditions.time, finding
        ):  # so the structure did not come through it
            self.events.pop()
        self.status = "collapsed" if ran_away else "not_converged"
        self.finding = finding
        return None

    def _continues_last_event(self, time: float, finding: Finding) -> bool:
        if not self.events or time - self.events[-1].time >= _SAME_EVENT:
            return False
        last = self.events[-1].finding
        return last.member == finding.member and last.cause == finding.cause


def continue_dynamically(
    frame: Frame, conditions: Conditions, start: Equilibrium, step_size: float, longest_fall: float
) -> tuple[Equilibrium, bool]:
    """From the last stable state, under `conditions` just beyond it: the state reached, and whether at rest.

    The fire is held still, since the motion takes about a second. Steps are kept short enough to follow the motion.
    They are of second order (BDF2) until the fall first turns back, since damping there would hide an overshoot that
    may bring the structure down. After that they are backward Euler, whose own damping brings the vibration to rest.
    It is not followed beyond a motion of `longest_fall`, in radians or as a share of the longest member.
    """
    mass = frame.mass * frame.free
    current = start
    velocity = _NUDGE / _FIRST_STEP * _softest_mode(frame, start)
    motion, last_velocity = np.zeros((2, len(velocity)))
    step, last_step = _FIRST_STEP, np.inf
    is_falling = True
    slow_turns = 0
    for count in range(_MOST_STEPS):
        # BDF2 with a variable step. Backward Euler is the case of no history.
        ratio = step / last_step if is_falling and step < _QUIET_STEP else 0.0
        history = ratio**2 / (1 + 2 * ratio)
        span = step * (1 + ratio) / (1 + 2 * ratio)
        predictor = history * motion + span * (velocity + history * (velocity - last_velocity))
        moved = find_equilibrium(frame, conditions, current, predictor, IN_MOTION, mass / span**2)
        allowed = step_size * min(1 + _WIDENING * plastic_flow(frame, start.state, current.state), _WIDEST)
        if moved is None or moved.step_size > LEEWAY * allowed:
            step /= 2.5
            if step < _SHORTEST_STEP:
                break
            continue

        last_motion, motion = motion, moved.state.displacement - current.state.displacement
        has_turned = (frame.motion_scale**2 * motion) @ velocity < 0
        last_velocity, velocity = velocity, (motion - history * last_motion) / span
        current = moved
        last_step = step
        fall = frame.size_of(current.state.displacement - start.state.displacement)
        if has_turned and fall > _FALL:
            is_falling = False
        if has_turned and step >= _QUIET_STEP:
            slow_turns += 1

        if fall > longest_fall or has_run_away(frame, current.state):
            return current, False
        if step >= _QUIET_STEP and moved.step_size < 0.1 * step_size:
            resting = find_equilibrium(frame, conditions, current, np.zeros_like(velocity), PRECISE)
            if resting is not None and resting.step_size <= step_size:
                return resting, True
        # Just past a stable bifurcation there is almost no stiffness, and rest cannot be located to working precision.
        # A frame that keeps turning back, so slowly that inertia is nothing, is at rest for the fire's purposes.
        if slow_turns >= _HOVERING_TURNS:
            return current, True
        # Barely past its limit it creeps, too unstable for long steps and too slow for short ones. The fire goes on.
        if count > _CREEPING_STEPS and fall < _CREEP:
            return current, True
        step = min(step * min(2.5, (allowed / max(moved.step_size, 1e-9)) ** 0.5), _LONGEST_STEP)
    return current, False


def _softest_mode(frame: Frame, stable: Equilibrium) -> Floats:
    """By inverse iteration; of unit size, and the way that the frame already leans."""
    scale = frame.motion_scale
    mode = np.random.default_rng(0).standard_normal(len(scale))
    for _ in range(10):
        mode = cholesky.solve(frame.tangent.tiling, stable.factor, scale**2 * mode * frame.free)
        mode /= max(frame.size_of(mode), 1e-300)
    return mode if (scale**2 * mode) @ stable.state.displacement >= 0 else -mode
