"""The time loop of a block of sections, with steps chosen by their error.

Each step is one of TR-BDF2 (Hosea and Shampine, 1996) on the enthalpy: second order, L-stable, with its error.
"""

import math
from typing import NamedTuple

from fesolver.heat.balance import Scratch, State, add_conduction, inflow_lost, iteration_matrix, look_up, surface_flow
from fesolver.heat.grid import Grid
from fesolver.heat.heating import Forcing, Heating, heating_at
from fesolver.materials.constants import AMBIENT_C
from fesolver.numerics import ldl
from fesolver.numerics.arrays import Bools, Floats
from fesolver.numerics.compiled import inlined, kernel, pasted, subroutine
from fesolver.numerics.lanes import (
    LaneArray,
    Lanes,
    add_to,
    all_positive,
    filled,
    greater,
    greatest,
    lesser,
    load,
    store,
)

SHORTEST_STEP = 1e-10  # s
_STAGE = 2 - math.sqrt(2)  # the share of the step at which its inner stage lies
# A step's ends are taken from just inside it, since a zone can change at a breakpoint.
_STAGE_SHARES = (1e-9, _STAGE, 1 - 1e-9)
_IMPLICIT_WEIGHT = _STAGE / 2  # of the flow at the stage that is being solved
_EARLIER_WEIGHT = math.sqrt(2) / 4  # of each of the two flows before the last
# Leaving the range of the start and the surroundings counts as this many times its size in error.
_OVERSHOOT_WEIGHT = 10.0
_SAFETY = 0.85  # on the length at which a step's error would just be the tolerance
_MOST_GROWTH = 4.0  # from one step to the next
_COLD_RISE = 30.0  # K
_WARM_RISE = 200.0  # K, up to which the tolerance of the iteration grows in proportion
_MOST_ITERATIONS = 10
_STALE = 0.1  # the change of any capacity at which the matrix is factorised anew
# Each correction is taken to be at least this share of the one before, and a larger share the longer it goes untested.
_LEAST_CONTRACTION = 0.01
_DISTRUST = 1.1


class Controls(NamedTuple):
    breakpoints: Floats  # s, from zero to the end
    tolerance: float  # K, on the error of a step
    iteration_tolerance: float  # K, on the error that the iteration leaves
    cold_iteration_tolerance: float  # K, the same near 20 °C, where that would be a large share of the heat gained
    first_step: float  # s
    longest_step: float  # s
    longest_cold_step: float  # s, while every point is near 20 °C


class Iteration(NamedTuple):
    """The arrays of Newton's method. Those with no shape given are (nodes, lanes)."""

    state: State
    known: LaneArray  # J/m: the energy that the earlier stages give
    correction: LaneArray
    expected: LaneArray  # J/m: the energy after the correction, were the capacities those in the matrix
    matrix: LaneArray  # (slots, lanes), factorised
    factored_capacity: LaneArray
    inflow: LaneArray  # (3, lanes) W/m through the whole boundary: at the step's start, its inner stage and its end
    contraction: Floats  # (1,) the ratio of each correction to the one before
    scratch: Scratch
    heating: Heating


class Course(NamedTuple):
    """What each step hands to the next. Those with no shape given are (nodes, lanes)."""

    start: LaneArray  # °C
    energy: LaneArray  # J/m
    flow: LaneArray  # W/m
    trend: LaneArray  # K/s
    bend: LaneArray  # K/s²: with the trend, the last step's parabola, which only seeds the iteration
    inner: LaneArray  # °C at the inner stage
    inner_flow: LaneArray
    bounds: LaneArray  # (4, lanes) °C: the least and the most that a point could be at the step's start, then its end
    ledger: LaneArray  # (4, lanes) J/m: the heat that was gained, that less the heat let in, and the most of each
    proposed: Floats  # (1,) s, for the next step


@kernel
def march(
    grid: Grid,
    forcing: Forcing,
    controls: Controls,
    work: Iteration,
    course: Course,
    time: float,
    times: Floats,
    frames: LaneArray,
) -> int:
    """From `time` on, write each step's inner stage and its end into `times` and `frames` (times × nodes, lanes).

    Stops at the end, when they are full, or when the proposed step is too short. Gives how many were added.
    """
    breakpoints, tolerance = controls.breakpoints, controls.tolerance
    nodes, proposed = len(course.start), course.proposed[0]
    added, following, most_growth, rise = 0, 0, _MOST_GROWTH, 0.0
    while added < len(times) and time < breakpoints[-1] and proposed >= SHORTEST_STEP:
        while breakpoints[following] <= time:
            following += 1
        left = breakpoints[following] - time
        steps_left = math.ceil(left / proposed - 1e-9)
        end = breakpoints[following] if steps_left <= 1 else time + left / steps_left
        length = end - time
        first_stage = 0 if time == breakpoints[following - 1] else 1
        allowed = max(controls.iteration_tolerance * min(rise / _WARM_RISE, 1.0), controls.cold_iteration_tolerance)
        error = _attempt(grid, forcing, allowed, work, course, time, length, first_stage)
        growth = max(_SAFETY * (tolerance / max(error, 1e-12)) ** (1 / 3), 0.2)
        if not (error <= tolerance and math.isfinite(error)):
            proposed = length * (growth if growth < 1 else 0.2)
            most_growth = 1.0  # since what spoilt this step probably lies just ahead
            continue
        is_telling = length > proposed / 4  # a step that a breakpoint cut short says little of the next
        rise = _accept(work, course, length, is_telling, frames, added * nodes)
        if is_telling:
            longest = controls.longest_cold_step if rise < _COLD_RISE else controls.longest_step
            proposed = min(growth * length, most_growth * proposed, longest)
            most_growth = _MOST_GROWTH
            work.contraction[0] *= max(proposed / length, 1.0)
        times[added], times[added + 1] = time + _STAGE * length, end
        time, added = end, added + 2
    course.proposed[0] = proposed
    return added


@pasted
def _restart(grid: Grid, work: Iteration, course: Course, is_first: bool) -> None:
    """Find the flow anew, under the present heating. Elsewhere a step starts with the flow that ended the last."""
    state = work.state
    for node in range(len(course.start)):
        store(state.temperature, node, load(course.start, node))
        store(course.bend, node, 0.0)
    look_up(grid.body, state)
    if is_first:
        for node in range(len(course.start)):
            store(course.energy, node, load(state.energy, node))
    store(work.inflow, 0, surface_flow(grid.surface, state.temperature, work.heating, work.scratch, course.flow))
    add_conduction(grid.body, state, course.flow)
    work.contraction[0] = 1.0


@pasted
def _attempt(
    grid: Grid,
    forcing: Forcing,
    tolerance: float,
    work: Iteration,
    course: Course,
    time: float,
    length: float,
    first_stage: int,
) -> float:
    """Solve a step, whose stage 0 is its start. Gives its error in K, which is infinite if the iteration failed."""
    for stage in range(first_stage, 3):
        heating_at(forcing, time + _STAGE_SHARES[stage] * length, work.heating)
        if stage == 0:
            _restart(grid, work, course, time == 0)
            continue
        if stage == 1:
            _begin_inner_stage(work, course, length)
        else:
            _begin_last_stage(work, course, length)
        if not _solve_stage(grid, work, _IMPLICIT_WEIGHT * length, tolerance, stage):
            return math.inf
    return _step_error(grid.pattern, forcing.sources.is_gas, work, course, length)


@subroutine
def _begin_inner_stage(work: Iteration, course: Course, length: float) -> None:
    for node in range(len(course.start)):
        rate = load(course.trend, node) + _STAGE * length * load(course.bend, node)
        store(work.state.temperature, node, load(course.start, node) + _STAGE * length * rate)
        store(work.known, node, load(course.energy, node) + _IMPLICIT_WEIGHT * length * load(course.flow, node))


@subroutine
def _begin_last_stage(work: Iteration, course: Course, length: float) -> None:
    """Keep the inner stage, and seed the end with the parabola through it that starts with the trend."""
    temperature = work.state.temperature
    for node in range(len(course.start)):
        start, inner, straight = load(course.start, node), load(temperature, node), length * load(course.trend, node)
        inner_flow = _stage_flow(work, node, length)
        store(course.inner, node, inner)
        store(course.inner_flow, node, inner_flow)
        store(temperature, node, start + straight + (inner - start - _STAGE * straight) * (1 / _STAGE**2))
        earlier = _EARLIER_WEIGHT * length * (load(course.flow, node) + inner_flow)
        store(work.known, node, load(course.energy, node) + earlier)


@inlined
def _stage_flow(work: Iteration, node: int, length: float) -> Lanes:
    """W/m at the stage that was just solved, from its own equation."""
    return (load(work.state.energy, node) - load(work.known, node)) * (1 / (_IMPLICIT_WEIGHT * length))


@subroutine
def _step_error(pattern: ldl.Pattern, is_gas: Bools, work: Iteration, course: Course, length: float) -> float:
    temperature, known = work.state.temperature, work.known
    # The difference from the embedded third-order result, filtered so that stiff parts do not inflate it.
    for node in range(len(known)):
        end_flow = _stage_flow(work, node, length)
        flows = (1 - 4 * _EARLIER_WEIGHT) * load(course.flow, node) + load(course.inner_flow, node) - _STAGE * end_flow
        store(work.correction, node, length / 3 * flows)
    ldl.substitute(pattern, work.matrix, work.correction)
    low, high = load(course.bounds, 0), load(course.bounds, 1)
    for source in range(len(is_gas)):
        if is_gas[source]:
            gas = load(work.heating.source_values, source)
            low, high = lesser(low, gas), greater(high, gas)
    store(course.bounds, 2, low)
    store(course.bounds, 3, high)
    error = filled(known, 0.0)
    for node in range(len(known)):
        overshoot = greater(low - load(temperature, node), load(temperature, node) - high)
        error = greater(greater(abs(load(work.correction, node)), _OVERSHOOT_WEIGHT * overshoot), error)
    return greatest(error)


@pasted
def _solve_stage(grid: Grid, work: Iteration, span: float, tolerance: float, stage: int) -> bool:
    """Newton's method on energy(θ) - span × flow(θ) = known, from the temperatures in the state.

    The error that is left has two parts: that of the energy, which is measured, and that of the flow, which is the
    last correction times the rate at which corrections have been shrinking (Hairer and Wanner, 1996, section IV.8).
    """
    body, surface, state, correction = grid.body, grid.surface, work.state, work.correction
    look_up(body, state)
    last_size = 0.0
    for iteration in range(_MOST_ITERATIONS):
        if (stage == 1 and iteration == 0) or _is_stale(work.factored_capacity, state.capacity):
            iteration_matrix(body, surface, state, span, work.matrix)
            if not ldl.factorise(grid.pattern, work.matrix):
                return False
            for node in range(len(correction)):
                store(work.factored_capacity, node, load(state.capacity, node))
        inflow = surface_flow(surface, state.temperature, work.heating, work.scratch, correction)
        add_conduction(body, state, correction)
        for node in range(len(correction)):
            store(correction, node, load(work.known, node) - load(state.energy, node) + span * load(correction, node))
        ldl.substitute(grid.pattern, work.matrix, correction)

        size = _correct(work)
        if math.isnan(size):
            return False
        look_up(body, state)
        contraction = max(size / last_size, _LEAST_CONTRACTION) if iteration else work.contraction[0] * _DISTRUST
        work.contraction[0] = contraction = min(contraction, 0.5)
        if min(size, _energy_miss(work) + size * contraction / (1 - contraction)) <= tolerance:
            store(work.inflow, stage, inflow - inflow_lost(surface, state.temperature, correction))
            return True
        last_size = size
    return False


@subroutine
def _correct(work: Iteration) -> float:
    """Apply the correction, and give its size in K."""
    sizes, total = filled(work.correction, 0.0), filled(work.correction, 1.0)
    for node in range(len(work.correction)):
        change = load(work.correction, node)
        add_to(work.state.temperature, node, change)
        store(work.expected, node, load(work.state.energy, node) + load(work.factored_capacity, node) * change)
        sizes, total = greater(abs(change), sizes), total + abs(change)
    return greatest(sizes) if all_positive(total) else math.nan


@subroutine
def _energy_miss(work: Iteration) -> float:
    """In K."""
    misses = filled(work.expected, 0.0)
    for node in range(len(work.expected)):
        miss = (load(work.state.energy, node) - load(work.expected, node)) / load(work.state.capacity, node)
        misses = greater(abs(miss), misses)
    return greatest(misses)


@subroutine
def _is_stale(kept: LaneArray, capacity: LaneArray) -> bool:
    excess = filled(kept, 0.0)
    for node in range(len(kept)):
        excess = greater(abs(load(capacity, node) - load(kept, node)) - _STALE * load(kept, node), excess)
    return greatest(excess) > 0


@subroutine
def _accept(work: Iteration, course: Course, length: float, is_telling: bool, frames: LaneArray, row: int) -> float:
    """Move on to the attempted step's end, and write its frames from this `row` on. Gives the most K from 20 °C."""
    nodes, inflow, ledger = len(course.start), work.inflow, course.ledger
    low, high = load(course.bounds, 2), load(course.bounds, 3)
    gained = rise = filled(frames, 0.0)
    for node in range(nodes):
        start, inner, end = load(course.start, node), load(course.inner, node), load(work.state.temperature, node)
        if is_telling:
            first_rate = (inner - start) * (1 / (_STAGE * length))
            second_rate = (end - inner) * (1 / ((1 - _STAGE) * length))
            store(course.bend, node, (second_rate - first_rate) * (1 / length))
            store(course.trend, node, second_rate + (1 - _STAGE) * (second_rate - first_rate))
        within = lesser(greater(end, low), high)
        energy = load(work.state.energy, node)
        store(course.flow, node, _stage_flow(work, node, length))
        energy += load(work.state.capacity, node) * (within - end)
        gained += energy - load(course.energy, node)
        store(course.energy, node, energy)
        store(course.start, node, within)
        rise = greater(abs(within - AMBIENT_C), rise)
        store(frames, row + node, lesser(greater(inner, low), high))
        store(frames, row + nodes + node, within)
    entered = length * (_EARLIER_WEIGHT * (load(inflow, 0) + load(inflow, 1)) + _IMPLICIT_WEIGHT * load(inflow, 2))
    add_to(ledger, 0, gained)
    add_to(ledger, 1, gained - entered)
    store(ledger, 2, greater(abs(load(ledger, 0)), load(ledger, 2)))
    store(ledger, 3, greater(abs(load(ledger, 1)), load(ledger, 3)))
    store(inflow, 0, load(inflow, 2))
    store(course.bounds, 0, low)
    store(course.bounds, 1, high)
    return greatest(rise)
