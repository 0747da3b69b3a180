"""The beam element: its sections' strains, and its forces and tangent. The kernels do four elements at once.

Its fifteen degrees of freedom are each end's displacement and spin, the two rates of twist, and an inner axial
displacement. The last lets the axial strain differ between the Gauss points, so the element does not lock when heating
moves its centre of stiffness. In a frame with hinges six more follow: each joint's rotation beyond that of the
element's end, in its own axes.
"""

import math
from typing import NamedTuple

import numpy as np

from fesolver.numerics.arrays import Floats, Ints, kernel_indices
from fesolver.numerics.compiled import inlined, kernel, subroutine
from fesolver.numerics.packs import WIDTH, Packs, as_packs, lane_of, local_packs, pack_of, repeated
from fesolver.numerics.vectors import Matrix, dot, plus, scaled, transposed_times, vector_at
from fesolver.structure.beam.corotation import Pose, Triple, changes_under, corotate, end_actions
from fesolver.structure.beam.fibres import SECTION_STRAINS
from fesolver.structure.beam.strains import DEFORMATIONS, strain_terms

BEAM_DOFS = 15
_MOST_DOFS = 21
_FACTORS = DEFORMATIONS + 1  # of the terms of the strains
_BOTH_POINTS = 2 * SECTION_STRAINS
# Where each is in an element's packed geometry.
_CHORD = 0
_AXES = 3
_RATES = 21


class Elements(NamedTuple):
    """The unloaded geometry of the beam elements."""

    nodes: Ints  # (elements, 2)
    dofs: Ints  # (elements, 15 or 21)
    chord: Floats  # (elements, 3), unloaded
    axes: Floats  # (elements, 2, 3, 3): the section's unloaded axes at each end, as rows
    rates: Floats  # (elements, 2): the unloaded rate of twist at each end


class PackedElements(NamedTuple):
    """The same in fours, as the kernels take it. The last element fills up the last four."""

    dofs: Ints  # (fours, 15 or 21, 4)
    geometry: Floats  # (fours, 23, 4): the chord, the axes and the rates
    terms: Ints  # (terms, 3) of the strains: 7 × Gauss point + strain, and the two factors
    coefficients: Floats  # (fours, terms, 4)


def packed(elements: Elements, shear_centres: Floats) -> PackedElements:
    """`shear_centres` (elements, 2) are y and z from each one's axis."""
    count = len(elements.nodes)
    fours = np.minimum(np.arange(count + -count % WIDTH), count - 1).reshape(-1, WIDTH)
    geometry = np.hstack([elements.chord, elements.axes.reshape(count, -1), elements.rates])
    terms, coefficients = strain_terms(np.linalg.norm(elements.chord, axis=1), shear_centres)
    terms = np.column_stack([SECTION_STRAINS * terms[:, 0] + terms[:, 1], terms[:, 2:]])
    return PackedElements(
        dofs=kernel_indices(elements.dofs[fours].swapaxes(1, 2)),
        geometry=geometry[fours].swapaxes(1, 2).copy(),
        terms=kernel_indices(terms),
        coefficients=coefficients[fours].swapaxes(1, 2).copy(),
    )


@kernel
def section_strains(
    elements: PackedElements, displacement: Floats, rotations: Floats, initial: Floats, strains: Floats
) -> None:
    """Fill `strains` (Gauss points, 7) with those beyond the `initial` ones."""
    coefficients, terms = as_packs(elements.coefficients), elements.terms
    q, total = local_packs(1, _FACTORS)[0], local_packs(1, _BOTH_POINTS)[0]
    for four in range(len(elements.dofs)):
        _deform(elements, four, displacement, rotations, q)
        for k in range(_BOTH_POINTS):
            total[k] = 0.0
        for term in range(len(terms)):
            total[terms[term, 0]] += coefficients[four, term] * q[terms[term, 1]] * q[terms[term, 2]]
        for lane in range(min(WIDTH, len(strains) // 2 - WIDTH * four)):
            for side in range(2):
                point = 2 * (WIDTH * four + lane) + side
                for k in range(SECTION_STRAINS):
                    strains[point, k] = lane_of(total[SECTION_STRAINS * side + k], lane) - initial[point, k]


@kernel
def element_response(
    elements: PackedElements,
    displacement: Floats,
    rotations: Floats,
    section_forces: Floats,
    section_tangents: Floats,
    forces: Floats,
    tangents: Floats,
) -> None:
    """Fill `forces` (elements, n) and `tangents` (elements, n, n) from those of the sections."""
    count, size = forces.shape
    q, conjugate = local_packs(1, _FACTORS)[0], local_packs(1, _FACTORS)[0]
    local = local_packs(_FACTORS, _FACTORS)
    transform = local_packs(_MOST_DOFS, DEFORMATIONS)  # what each degree of freedom does to the deformations
    force, tangent = local_packs(1, _MOST_DOFS)[0], local_packs(_MOST_DOFS, _MOST_DOFS)
    for i in range(size):
        for k in range(DEFORMATIONS):
            transform[i, k] = 0.0
    for k in range(3):
        transform[12 + k, 7 + k] = 1.0
    for k in range(size - BEAM_DOFS):
        transform[BEAM_DOFS + k, 1 + k] = -1.0
    for four in range(len(elements.dofs)):
        pose = _deform(elements, four, displacement, rotations, q)
        _integrate(elements, four, q, section_forces, section_tangents, conjugate, local)
        for i in range(size):
            for j in range(size):
                tangent[i, j] = 0.0
        _turn_to_global(pose, conjugate, transform, force, tangent)
        for k in range(3):
            force[12 + k] = conjugate[7 + k]
        for k in range(size - BEAM_DOFS):
            force[BEAM_DOFS + k] = -conjugate[1 + k]
        _add_congruent(transform, size, local, DEFORMATIONS, tangent)
        for lane in range(min(WIDTH, count - WIDTH * four)):
            for i in range(size):
                forces[WIDTH * four + lane, i] = lane_of(force[i], lane)
                for j in range(size):
                    tangents[WIDTH * four + lane, i, j] = lane_of(tangent[i, j], lane)


@subroutine
def _deform(elements: PackedElements, four: int, displacement: Floats, rotations: Floats, q: Packs) -> Pose:
    """Fill the deformations `q` of four elements, and give their corotational frames."""
    dofs, geometry = elements.dofs[four], as_packs(elements.geometry)[four]
    moved = local_packs(1, _MOST_DOFS)[0]
    for k in range(len(dofs)):
        moved[k] = pack_of(
            displacement[dofs[k, 0]], displacement[dofs[k, 1]], displacement[dofs[k, 2]], displacement[dofs[k, 3]]
        )
    axes = local_packs(2, 9)
    for end in range(2):
        a, b, c, d = dofs[6 * end, 0] // 6, dofs[6 * end, 1] // 6, dofs[6 * end, 2] // 6, dofs[6 * end, 3] // 6
        for i in range(3):
            x = pack_of(rotations[a, i, 0], rotations[b, i, 0], rotations[c, i, 0], rotations[d, i, 0])
            y = pack_of(rotations[a, i, 1], rotations[b, i, 1], rotations[c, i, 1], rotations[d, i, 1])
            z = pack_of(rotations[a, i, 2], rotations[b, i, 2], rotations[c, i, 2], rotations[d, i, 2])
            for axis in range(3):
                axes[end, 3 * axis + i] = dot((x, y, z), vector_at(geometry, _AXES + 9 * end + 3 * axis))
    chord = vector_at(geometry, _CHORD)
    shift = plus(vector_at(moved, 6), -1.0, vector_at(moved, 0))
    pose = corotate(plus(chord, 1.0, shift), _rows(axes[0]), _rows(axes[1]))
    # Not as a difference of lengths, which would lose a small elongation to rounding.
    q[0] = (2 * dot(chord, shift) + dot(shift, shift)) / (pose[1] + math.sqrt(dot(chord, chord)))
    for k in range(3):
        q[1 + k], q[4 + k], q[7 + k] = pose[2][0][k], pose[3][0][k], moved[12 + k]
    q[7] += geometry[_RATES]
    q[8] += geometry[_RATES + 1]
    for k in range(len(dofs) - BEAM_DOFS):
        q[1 + k] -= moved[BEAM_DOFS + k]
    q[DEFORMATIONS] = 1.0
    return pose


@inlined
def _rows(nine: Packs) -> Matrix:
    return vector_at(nine, 0), vector_at(nine, 3), vector_at(nine, 6)


@inlined
def _integrate(
    elements: PackedElements,
    four: int,
    q: Packs,
    section_forces: Floats,
    section_tangents: Floats,
    force: Packs,
    tangent: Packs,
) -> None:
    """The forces conjugate to the deformations, and their tangent."""
    coefficients, terms = as_packs(elements.coefficients)[four], elements.terms
    chord = vector_at(as_packs(elements.geometry)[four], _CHORD)
    weight = math.sqrt(dot(chord, chord)) / 2
    resultants = local_packs(1, _BOTH_POINTS)[0]
    stiffness = local_packs(SECTION_STRAINS, SECTION_STRAINS)
    b_matrix = local_packs(_FACTORS, _BOTH_POINTS)  # transposed
    last = len(section_forces) - 2
    a, b, c, d = 8 * four, min(8 * four + 2, last), min(8 * four + 4, last), min(8 * four + 6, last)
    for side in range(2):
        for k in range(SECTION_STRAINS):
            of = section_forces[side:, k]
            resultants[SECTION_STRAINS * side + k] = weight * pack_of(of[a], of[b], of[c], of[d])
    for i in range(_FACTORS):
        for k in range(_BOTH_POINTS):
            b_matrix[i, k] = 0.0
        for j in range(_FACTORS):
            tangent[i, j] = 0.0
    for term in range(len(terms)):
        k, i, j, coefficient = terms[term, 0], terms[term, 1], terms[term, 2], coefficients[term]
        b_matrix[i, k] += coefficient * q[j]
        b_matrix[j, k] += coefficient * q[i]
        tangent[i, j] += coefficient * resultants[k]
        tangent[j, i] += coefficient * resultants[k]
    for i in range(DEFORMATIONS):
        total = repeated(0.0)
        for k in range(_BOTH_POINTS):
            total += b_matrix[i, k] * resultants[k]
        force[i] = total
    for side in range(2):
        for k in range(SECTION_STRAINS):
            for m in range(SECTION_STRAINS):
                of = section_tangents[side:, k, m]
                stiffness[k, m] = weight * pack_of(of[a], of[b], of[c], of[d])
        _add_congruent(b_matrix[:, SECTION_STRAINS * side :], DEFORMATIONS, stiffness, SECTION_STRAINS, tangent)


@inlined
def _turn_to_global(pose: Pose, conjugate: Packs, transform: Packs, force: Packs, tangent: Packs) -> None:
    """For the ends' displacements and spins: the forces, the stiffness that turning gives, and the `transform`."""
    frame = pose[0]
    first, second = vector_at(conjugate, 1), vector_at(conjugate, 4)
    actions = end_actions(pose, conjugate[0], first, second)
    _store(frame, actions, force)
    for j in range(3, 12):
        block = j // 3  # the first end's spin, then the second's displacement and spin
        axis = (frame[0][j % 3], frame[1][j % 3], frame[2][j % 3])
        motion = (scaled(1.0 * (block == 2), axis), scaled(1.0 * (block == 1), axis), scaled(1.0 * (block == 3), axis))
        change1, change2, action_changes = changes_under(motion, pose, actions, first, second)
        transform[j, 0] = motion[0][0]
        for k in range(3):
            transform[j, 1 + k], transform[j, 4 + k] = change1[k], change2[k]
        _store(frame, action_changes, tangent[j])
    # To move the first end is to move the second the other way.
    for j in range(3):
        for k in range(DEFORMATIONS):
            transform[j, k] = -transform[6 + j, k]
        for k in range(12):
            tangent[j, k] = -tangent[6 + j, k]


@inlined
def _add_congruent(outer: Packs, rows: int, inner: Packs, columns: int, total: Packs) -> None:
    """total += outer inner outerᵀ, for so many `rows` and `columns` of `outer`. `inner` is symmetric."""
    product = local_packs(1, DEFORMATIONS)[0]
    for i in range(rows):
        for k in range(columns):
            value = repeated(0.0)
            for m in range(columns):
                value += inner[k, m] * outer[i, m]
            product[k] = value
        for j in range(i + 1):
            value = repeated(0.0)
            for k in range(columns):
                value += product[k] * outer[j, k]
            total[i, j] += value
            if j < i:
                total[j, i] += value


@inlined
def _store(frame: Matrix, actions: Triple, into: Packs) -> None:
    """The first twelve entries, in global axes."""
    force, moment1 = transposed_times(frame, actions[0]), transposed_times(frame, actions[1])
    moment2 = transposed_times(frame, actions[2])
    for k in range(3):
        into[k], into[3 + k], into[6 + k], into[9 + k] = -force[k], moment1[k], force[k], moment2[k]
