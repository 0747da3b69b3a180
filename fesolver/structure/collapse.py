"""When displacements count as having run away, and how and where the structure gave way.

A large-displacement model finds an equilibrium for almost any wreck: a column that hangs upside down, a beam
folded in two. These limits say where the structure has stopped being one. Elastic bending never counts.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from fesolver.numerics.arrays import Floats, Ints, cross_3d
from fesolver.numerics.compiled import kernel
from fesolver.numerics.vectors import dot, plus, vector_at
from fesolver.structure.assembly import State, plastic_strain
from fesolver.structure.beam.fibres import FIBRE_STRAINS
from fesolver.structure.frame import Frame

# Shares of a run's length.
_SHORTENING = 0.02  # between its ends, once it is at the yield plateau
_SHORTENING_IN_A_FRAME = 0.1  # since other members may yet take over from one that has buckled
_DEFLECTION = 0.25  # from either end

_STUB = 0.25  # of the longest run: a shorter one that has not yielded is judged as if it were this long
_STRAIGHT = 0.1  # of its deflection: a run that bows less has toppled on a spring, not bent
_FOLDED = 0.5  # the cosine of the angle through which an element has turned
_FIRST_YIELD = 0.002  # plastic strain
_PLATEAU = 0.02  # strain


@dataclass(frozen=True)
class Finding:
    """How and where a structure moved when it lost its equilibrium."""

    cause: str
    member: str
    distance: float  # m along the member
    motion: Floats = field(compare=False, repr=False)  # (dofs,): the shape of the fall


def has_run_away(frame: Frame, state: State, may_recover: bool = True) -> bool:
    """`may_recover` is false for a frame that was still falling when it could be followed no further."""
    for block, of_block in zip(frame.blocks, state.blocks, strict=True):
        if block.has_failed(of_block):
            return True
    runs, as_arrays = frame.layout.runs, frame.layout.runs_as_arrays
    measures = np.empty((2, len(runs)))
    is_folded, most_deflected, most_shortened = _measure(
        state.displacement, frame.elements.nodes, frame.elements.chord, *as_arrays, measures
    )
    shortening = _SHORTENING_IN_A_FRAME if may_recover and len(runs) > 1 else _SHORTENING
    if not is_folded and most_deflected <= _DEFLECTION and most_shortened <= shortening:
        return False
    has_yielded = plastic_strain(frame, state) > _FIRST_YIELD
    stub = _STUB * max(run.length for run in runs)
    if not has_yielded and np.linalg.norm(np.ptp(state.translations, axis=0)) < _DEFLECTION * stub:
        return False
    if has_yielded and is_folded:
        return True
    for number in np.flatnonzero((measures[0] > _DEFLECTION) | (measures[1] > shortening)):
        run = runs[number]
        deflection = measures[0, number] * run.length
        if deflection > _DEFLECTION * max(run.length, stub):
            points = frame.points[run.nodes] + state.translations[run.nodes]
            if has_yielded or (frame.springs.any() and _bow_of(points) < _STRAIGHT * deflection):  # or it has toppled
                return True
        strain = frame.beams.plastic_strain_by_element(state.beams)[frame.layout.run_elements[number]].max()
        if strain > (_FIRST_YIELD if measures[0, number] > _DEFLECTION else _PLATEAU):
            return True
    return False


@kernel
def _measure(
    displacement: Floats,
    element_nodes: Ints,
    element_chords: Floats,
    run_starts: Ints,
    run_nodes: Ints,
    run_chords: Floats,
    measures: Floats,
) -> tuple[bool, float, float]:
    """Fill `measures` (2, runs) with deflection and shortening, over the length.

    Gives whether an element has folded, and the greatest of each measure.
    """
    is_folded, most_deflected, most_shortened = False, 0.0, 0.0
    for run in range(len(run_chords)):
        first = vector_at(displacement, 6 * run_nodes[run_starts[run]])
        last = vector_at(displacement, 6 * run_nodes[run_starts[run + 1] - 1])
        squared = 0.0
        for place in range(run_starts[run], run_starts[run + 1]):
            moved = vector_at(displacement, 6 * run_nodes[place])
            from_first, from_last = plus(moved, -1.0, first), plus(moved, -1.0, last)
            squared = max(squared, dot(from_first, from_first), dot(from_last, from_last))
        before = vector_at(run_chords[run], 0)
        after = plus(before, 1.0, plus(last, -1.0, first))
        measures[0, run] = math.sqrt(squared / dot(before, before))
        measures[1, run] = 1 - math.sqrt(dot(after, after) / dot(before, before))
        most_deflected, most_shortened = max(most_deflected, measures[0, run]), max(most_shortened, measures[1, run])
    for element in range(len(element_nodes)):
        first = vector_at(displacement, 6 * element_nodes[element, 0])
        last = vector_at(displacement, 6 * element_nodes[element, 1])
        before = vector_at(element_chords[element], 0)
        after = plus(before, 1.0, plus(last, -1.0, first))
        is_folded |= dot(before, after) < _FOLDED * math.sqrt(dot(before, before) * dot(after, after))
    return is_folded, most_deflected, most_shortened


def _bow_of(points: Floats) -> float:
    """How far they lie from the line between the first and the last."""
    chord = points[-1] - points[0]
    length = np.linalg.norm(chord)
    if length < np.linalg.norm(points[1] - points[0]) / 2:
        return np.inf
    return float(np.linalg.norm(cross_3d(points - points[0], chord), axis=1).max() / length)


def diagnose(frame: Frame, before: State, after: State) -> Finding:
    """From the beams' Gauss point that strained most between the last stable state and a later one."""
    change = after.beams.strains - before.beams.strains
    straining = np.empty(len(change))
    for part in frame.parts:
        straining[part.points] = np.abs(change[part.points, :FIBRE_STRAINS] @ part.fibres.strain_matrix).max(axis=1)
    point = int(straining.round(12).argmax())
    if frame.beams.has_failed(after.beams) and before.beams.strains[point, 0] > 2 * _PLATEAU:
        cause = "tearing in tension"
    else:
        cause = _failure_mode(frame, before, change, point)
    return Finding(cause, *frame.place_of(point), after.displacement - before.displacement)


def _failure_mode(frame: Frame, before: State, change: Floats, point: int) -> str:
    """From the forces at that Gauss point, and the `change` of the strains there and along its member."""
    laid = frame.layout.members[frame.layout.element_member[point // 2]]
    fibres = next(part.fibres for part in frame.parts if point in part.points)
    reach = np.abs(fibres.central_strain_matrix[1:]).max()
    stiffness_y, stiffness_z = fibres.central_strain_matrix[1:] ** 2 @ fibres.stiffness
    strong_axis = "y" if stiffness_y >= stiffness_z else "z"

    forces = before.beams.section_forces[point]
    axial, about_y, about_z = fibres.stress_ratios(forces)
    bending = abs(about_y) + abs(about_z)
    stretch = change[point, :FIBRE_STRAINS] @ fibres.strain_matrix
    along_member = change.reshape(-1, 2, change.shape[1])[laid.elements]
    elongation, turn_y, turn_z, _, _, twist, _ = np.abs(along_member).sum(axis=(0, 1))
    turn = max(turn_y, turn_z)
    axis = "y" if turn_y > turn_z else "z"
    strong_bending, weak_turn = (abs(about_y), turn_z) if strong_axis == "y" else (abs(about_z), turn_y)

    if axial > bending and stretch.mean() > 0:
        return "yielding in tension"
    if strong_bending > abs(axial) and min(twist, weak_turn) > 0.15 * turn:
        return "lateral-torsional buckling"
    if twist > turn and twist * reach > elongation:
        return "torsional buckling" if axial < 0 else "twisting"
    if stretch.max() < 0.5 * stretch.min():
        return "crushing"
    # In a strut that has already bowed far, most of the moment is the thrust times the deflection.
    deflection = _bow_of(frame.points[laid.nodes] + before.translations[laid.nodes])
    force, *moments = fibres.central_forces(forces)
    if -axial > 0.1 * bending or -force * deflection > 0.8 * np.hypot(*moments):
        if abs(stiffness_y - stiffness_z) < 0.02 * stiffness_y:
            return f"flexural buckling about {axis}"
        return f"flexural buckling about the {'strong' if axis == strong_axis else 'weak'} axis ({axis})"
    if axial > 0.2 * bending:
        return f"bending about {axis} with tension"
    return f"bending about {axis}"
