"""Newton's method for a stable equilibrium, static or with inertia."""

import math
from typing import NamedTuple

from fesolver.numerics import cholesky
from fesolver.numerics.arrays import Floats
from fesolver.numerics.threads import stop_if_abandoned
from fesolver.structure.assembly import Conditions, State, assemble, plastic_flow, plastic_strain
from fesolver.structure.frame import Frame

# What a step of size one may do. Motion is in radians, or as a share of the longest member.
_MOTION_PER_STEP = 0.02
_PREDICTOR_ERROR_PER_STEP = 0.002
_PLASTIC_STRAIN_PER_STEP = 0.004
LEEWAY = 1.5  # times the size aimed at, beyond which a step is repeated
# Beyond this plastic strain steel has no stiffness to spread the flow, and where it gathers decides when a tie tears.
_FAR_ON_THE_PLATEAU = 0.05
_PLATEAU_REFINEMENT = 4.0

# Of the frame's yield energy, so stresses are right to about its square root times f_y.
PRECISE = 1e-12  # for a state that is shown, or that may be the last
ORDINARY = 1e-9  # errors do not add up, since each step finds equilibrium anew
IN_MOTION = 1e-8
_MOST_ITERATIONS = 25
_MOST_UNSTABLE = 4  # iterations whose tangent is not positive definite
_OVERSHOOT = 0.8  # of a correction's work, beyond which the line search shortens it
_DIVERGED = 0.1  # the motion away from the predictor


class Equilibrium(NamedTuple):
    """A stable state."""

    state: State
    factor: Floats  # of its tangent, which is therefore positive definite
    step_size: float = 0.0  # of the step that led here, as a share of what one step may do


def find_equilibrium(
    frame: Frame,
    conditions: Conditions,
    start: Equilibrium,
    predictor: Floats,
    precision: float,
    inertia: Floats | None = None,
) -> Equilibrium | None:
    """The stable equilibrium near `start` + `predictor`, or None if none was found.

    `inertia` makes this a step in time: for backward Euler it is mass / Δt², with `predictor` = velocity × Δt.
    """
    is_static = inertia is None
    tolerance = precision * frame.yield_energy
    committed = latest = start.state
    factor = start.factor
    correction = predictor
    predicted = committed.displacement + predictor
    work = math.inf
    unstable = 0
    stop_if_abandoned()
    for iteration in range(_MOST_ITERATIONS):
        share = 1.0
        for _ in range(6):  # the line search
            trial, residual, matrix = assemble(
                frame, conditions, committed, latest, correction if share == 1 else share * correction
            )
            predictor_error = trial.displacement - predicted
            if inertia is not None:
                residual -= inertia * predictor_error
            # Early overshoots come from large rotations and mend themselves; later ones from yielding, and cycle.
            if iteration < 3 or (remaining := float(correction @ residual)) >= -_OVERSHOOT * work:
                break
            share *= max(work / (work - remaining), 0.1)
        latest = trial
        if inertia is not None:
            matrix.ravel()[frame.tangent.diagonal_slots] += inertia
        is_stable = cholesky.factorise(frame.tangent.tiling, matrix)
        if is_stable:
            factor = matrix
        else:
            unstable += 1
        correction = cholesky.solve(frame.tangent.tiling, factor, residual)
        work = float(correction.dot(residual))
        departure = frame.size_of(predictor_error)
        if work <= tolerance:
            if not is_stable:
                return None
            return Equilibrium(trial, factor, _step_size(frame, committed, trial, departure, is_static))
        if unstable >= _MOST_UNSTABLE or not departure < _DIVERGED or not math.isfinite(work):
            return None
    return None


def _step_size(frame: Frame, before: State, after: State, departure: float, is_static: bool) -> float:
    """A limit on the `departure` from the predictor keeps a step from landing on another branch."""
    motion = frame.size_of(after.displacement - before.displacement)
    size = max(motion / _MOTION_PER_STEP, departure / _PREDICTOR_ERROR_PER_STEP)
    flow = plastic_flow(frame, before, after) / _PLASTIC_STRAIN_PER_STEP
    if is_static and _PLATEAU_REFINEMENT * flow > size and plastic_strain(frame, before) > _FAR_ON_THE_PLATEAU:
        flow *= _PLATEAU_REFINEMENT
    return max(size, flow)
