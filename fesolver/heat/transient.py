"""The heat stage: one transient for each station of a section. Eight at a time are solved where that is safe."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import DTypeLike

from fesolver.errors import SolverError
from fesolver.heat.balance import Scratch, State
from fesolver.heat.field import SolvedField
from fesolver.heat.frames import Transient
from fesolver.heat.grid import Grid, build_grid, in_precision
from fesolver.heat.stepping import SHORTEST_STEP, Controls, Course, Iteration, march
from fesolver.heat.surroundings import Exposure
from fesolver.heat.symmetry import Folding, find_folding
from fesolver.materials.thermal import FIRST_TABLE_C, LAST_TABLE_C
from fesolver.numerics.arrays import Ints, sum_by
from fesolver.numerics.lanes import lane_count, lane_zeros
from fesolver.numerics.threads import in_threads, stop_if_abandoned
from fesolver.sections.cross_section import CrossSection

STEP_TOLERANCE = 0.1  # K
LONGEST_STEP = 120.0  # s
_COLD_STRIDE = 5
_ITERATION_SHARE = 0.05  # of the step's tolerance
_COLD_ITERATION_SHARE = 0.06  # of that
# Single precision resolves 1000 °C to 0.00006 K. So that this cannot show, it is used only within these limits.
_SINGLE_ROUNDING = 3e-4  # K: the least error that the iteration is asked for
_SINGLE_LEAST_TOLERANCE = 1e-3  # K
_SINGLE_MOST_BREAKPOINTS = 2000
_SINGLE_MOST_STIFFNESS = 1e5  # of a node: the longest step times its conductance, over its capacity
# From so many stations of one section, temperatures are stored rounded.
_MANY_STATIONS = 400
_ROUNDED_LEAST_TOLERANCE = 0.05  # K
# The kernel returns after so many steps of a node, to report progress and to hear Ctrl-C.
_NODE_STEPS_PER_CALL = 100_000
_TABLE_ROWS = int(LAST_TABLE_C - FIRST_TABLE_C)


def solve_heat(
    section: CrossSection,
    exposure: Exposure,
    tolerance: float = STEP_TOLERANCE,
    longest_step: float = LONGEST_STEP,
    advance: Callable[[float], None] = lambda share: None,
) -> SolvedField:
    """`advance` is told of each further share of the work that is done. An infinite tolerance gives even steps."""
    distinct, solution_of = exposure.distinct_stations
    folding = find_folding(section.mesh, exposure)
    grid = build_grid(section, exposure.surroundings, folding)
    controls = _controls(exposure, float(tolerance), float(longest_step))
    precision: DTypeLike = np.float64
    if len(distinct) > 1 and _suits_single_precision(grid, exposure, controls):
        precision = np.float32
        controls = controls._replace(cold_iteration_tolerance=max(controls.cold_iteration_tolerance, _SINGLE_ROUNDING))
    grid, lanes = in_precision(grid, precision), lane_count(precision)

    def solve_block(first: int) -> Transient:
        stations = distinct[first : first + lanes]
        share_per_second = len(stations) / len(distinct) / exposure.duration
        filling_lanes = np.resize(stations, lanes)
        block = _solve_block(grid, folding, exposure, filling_lanes, controls, lambda s: advance(s * share_per_second))
        is_large = len(distinct) >= _MANY_STATIONS and precision == np.float32 and tolerance >= _ROUNDED_LEAST_TOLERANCE
        return block.in_two_bytes() if is_large else block

    blocks = in_threads(solve_block, range(0, len(distinct), lanes))
    return SolvedField(blocks, *np.divmod(solution_of, lanes), exposure.breakpoints)


def _controls(exposure: Exposure, tolerance: float, longest_step: float) -> Controls:
    """The longest step keeps a brief peak of the flux from falling between the instants at which it is read.

    Flames of steady diameter have no such peak between breakpoints, so the many stations far from them may stride.
    """
    first_step, longest_cold_step = min(1.0, longest_step), longest_step
    if not math.isfinite(tolerance):
        first_step = longest_step
    elif exposure.flames and all(np.ptp(fire.diameter.values) == 0 for fire in exposure.flames.fires):
        first_step, longest_cold_step = longest_step / _COLD_STRIDE, longest_step * _COLD_STRIDE
    warm = _ITERATION_SHARE * min(tolerance, 1.0)
    return Controls(
        exposure.breakpoints, tolerance, warm, _COLD_ITERATION_SHARE * warm, first_step, longest_step, longest_cold_step
    )


def _suits_single_precision(grid: Grid, exposure: Exposure, controls: Controls) -> bool:
    if controls.tolerance < _SINGLE_LEAST_TOLERANCE or len(controls.breakpoints) > _SINGLE_MOST_BREAKPOINTS:
        return False
    if exposure.surroundings[0].faces.of_kind("temperature").any():  # its inflow is a difference of huge numbers
        return False
    body, nodes = grid.body, len(grid.body.node_slot)
    tables, material = body.table.T.reshape(4, -1, _TABLE_ROWS), body.lump_table // _TABLE_ROWS
    capacity = sum_by(body.lump_node, body.lump_area * tables[1].min(axis=1)[material])
    of_links = body.link_weight * tables[2].max(axis=1)[material[body.link_lumps]].sum(axis=1)
    conductance = sum_by(body.link_nodes, np.repeat(np.abs(of_links), 2), nodes)
    return bool((controls.longest_cold_step * conductance <= _SINGLE_MOST_STIFFNESS * capacity).all())


def _solve_block(
    grid: Grid,
    folding: Folding,
    exposure: Exposure,
    stations: Ints,
    controls: Controls,
    advance: Callable[[float], None],
) -> Transient:
    forcing = exposure.forcing(stations, folding.edges)
    work, course = _iteration_arrays(grid, exposure), _start(grid, exposure, controls)
    nodes, lanes = course.start.shape
    room = 2 * max(_NODE_STEPS_PER_CALL // nodes, 1)
    time = 0.0
    all_times, all_frames = [np.zeros(1)], [course.start[None].copy()]
    while time < exposure.duration:
        stop_if_abandoned()
        times, frames = np.empty(room), np.empty((room, nodes, lanes), course.start.dtype)
        added = march(grid, forcing, controls, work, course, time, times, frames.reshape(-1, lanes))
        all_times.append(times[:added])
        all_frames.append(frames[:added])
        if course.proposed[0] < SHORTEST_STEP:
            raise SolverError(f"the heat analysis could not step past {np.concatenate(all_times)[-1]:.1f} s")
        advance(times[added - 1] - time)
        time = float(times[added - 1])
    # Judged against at least one kelvin's worth, so that a section which stays cold has no error.
    _, _, most_gained, worst = course.ledger
    energy_error = float((worst / np.maximum(most_gained, work.state.capacity.sum(axis=0))).max())
    return Transient(np.concatenate(all_times), np.concatenate(all_frames), folding.node_of, energy_error)


def _iteration_arrays(grid: Grid, exposure: Exposure) -> Iteration:
    body, surface = grid.body, grid.surface
    nodes, edges, precision = len(body.node_slot), len(surface.emissivity), body.table.dtype
    cavities = len(np.bincount(surface.air.cavity))
    return Iteration(
        state=State(*(lane_zeros(rows, precision) for rows in (nodes, nodes, nodes, len(body.lump_node)))),
        known=lane_zeros(nodes, precision),
        correction=lane_zeros(nodes, precision),
        expected=lane_zeros(nodes, precision),
        matrix=lane_zeros(len(grid.pattern.unknown), precision),
        factored_capacity=lane_zeros(nodes, precision),
        inflow=lane_zeros(3, precision),
        contraction=np.ones(1),
        scratch=Scratch(*(lane_zeros(rows, precision) for rows in (2 * edges, 2 * edges, edges, edges + 1, cavities))),
        heating=exposure.empty_heating(edges, precision),
    )


def _start(grid: Grid, exposure: Exposure, controls: Controls) -> Course:
    nodes, precision = len(grid.body.node_slot), grid.body.table.dtype
    start, energy, flow, trend, bend, inner, inner_flow = (lane_zeros(nodes, precision) for _ in range(7))
    bounds, ledger = lane_zeros(4, precision), lane_zeros(4, precision)
    start[:] = exposure.initial_temperature
    bounds[0], bounds[1] = exposure.temperature_bounds
    return Course(start, energy, flow, trend, bend, inner, inner_flow, bounds, ledger, np.array([controls.first_step]))
