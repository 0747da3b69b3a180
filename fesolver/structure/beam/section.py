"""The forces and the tangent that a section's fibres give at each Gauss point, at their temperatures."""

from typing import NamedTuple

import numpy as np

from fesolver.materials.law import MODULUS, STRENGTH, THERMAL_STRAIN, UniaxialLaw
from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.compiled import inlined, kernel
from fesolver.structure.beam.fibres import FIBRE_STRAINS, SECTION_STRAINS, Part

# The rows of `HotSections.totals`.
TORSIONAL_STIFFNESS = 0  # N m²
AXIAL_STIFFNESS = 1  # N
EXPANSION = 2  # the mean strain of heating, weighted by the cold stiffness
MEAN_TEMPERATURE = 3  # °C
HOTTEST = 4  # °C, of the steel's fibres
WEAKEST = 5  # Pa, of the steel's fibres
# Fully yielded steel has no stiffness; a trace in the tangent (never in the stress) keeps it solvable.
_LEAST_TANGENT = 1e-7  # of the modulus

_Sums = tuple[float, float, float, float, float]


class HotSections(NamedTuple):
    """The sections at all of a frame's Gauss points, at their temperatures."""

    temperatures: list[Floats]  # by part, °C (points, fibres)
    parameters: list[list[Floats]]  # by part and group, of its law (rows, points, fibres)
    totals: Floats  # (6, all Gauss points)


class GroupState(NamedTuple):
    """The state of a group at several Gauss points."""

    law: UniaxialLaw
    variables: Floats  # the law's own (state_size, points, fibres)
    stress: Floats  # Pa (points, fibres)


def unstrained(part: Part) -> list[GroupState]:
    states = []
    for group in part.fibres.groups:
        shape = (len(part.points), len(group.area))
        states.append(GroupState(group.law, np.zeros((group.law.state_size, *shape)), np.zeros(shape)))
    return states


def heat_sections(parts: list[Part], points: int, time: float) -> HotSections:
    """At a time in s. The shear modulus falls as E does."""
    hot = HotSections([], [], np.zeros((6, points)))
    for part in parts:
        fibres, temperature, of_groups = part.fibres, part.temperature(time), []
        for group in fibres.groups:
            law, of_group = group.law, np.ascontiguousarray(temperature[:, group.span])
            of_groups.append(law.at(of_group))
            scales = law.shear_modulus / law.modulus, law.modulus / fibres.axial_stiffness, 1 / fibres.total_area
            given = group.area, group.torsion_share, group.initial_strain
            _add_totals(of_group, of_groups[-1], *given, *scales, len(of_groups) == 1, part.points, hot.totals)
        if fibres.torsion_reduction < 1:
            unreduced = hot.totals[TORSIONAL_STIFFNESS, part.points] / fibres.torsion_reduction
            hot.totals[TORSIONAL_STIFFNESS, part.points] = np.minimum(unreduced, fibres.torsional_stiffness)
        hot.temperatures.append(temperature)
        hot.parameters.append(of_groups)
    return hot


def thermal_forces(parts: list[Part], hot: HotSections) -> Floats:
    """(Gauss points, 7): the forces that would strain the sections as heat does, were they as stiff as when cold."""
    forces = np.zeros((hot.totals.shape[1], SECTION_STRAINS))
    for part, of_groups in zip(parts, hot.parameters, strict=True):
        for group, parameters in zip(part.fibres.groups, of_groups, strict=True):
            held = (parameters[THERMAL_STRAIN] - group.initial_strain) * group.law.modulus * group.area
            forces[part.points, :FIBRE_STRAINS] += held @ group.strain_matrix.T
    return forces


def section_response(
    parts: list[Part], hot: HotSections, committed: list[list[GroupState]], strains: Floats
) -> tuple[list[list[GroupState]], Floats, Floats]:
    """The trial state by part and group, the forces (Gauss points, 7) and their tangents (Gauss points, 7, 7)."""
    forces, tangents = np.zeros(strains.shape), np.zeros((len(strains), SECTION_STRAINS, SECTION_STRAINS))
    trial = []
    for part, of_groups, before in zip(parts, hot.parameters, committed, strict=True):
        points, states = part.points, []
        for group, parameters, state in zip(part.fibres.groups, of_groups, before, strict=True):
            matrix, strain = group.strain_matrix, np.empty(state.stress.shape)
            _mechanical_strains(matrix, parameters, group.initial_strain, points, strains, strain)
            stress, tangent, variables = group.law.update(parameters, strain, state.variables)
            _integrate_fibres(group.area, matrix, stress, tangent, parameters, points, forces, tangents)
            states.append(GroupState(group.law, variables, stress))
        trial.append(states)
    _add_uniform_torsion(hot.totals, strains, forces, tangents)
    return trial, forces, tangents


@kernel
def _add_totals(
    temperature: Floats,
    parameters: Floats,
    area: Floats,
    torsion_share: Floats,
    initial_strain: Floats,
    shear_over_modulus: float,
    stiffness_per_area: float,
    share_per_area: float,
    is_steel: bool,
    points: Ints,
    totals: Floats,
) -> None:
    """Add one group's part. The two numbers `per_area` give a fibre's share of the section's cold E A, and of its A."""
    for row, point in enumerate(points):
        torsional = axial = expansion = warmth = 0.0
        for f in range(len(area)):
            torsional += parameters[MODULUS, row, f] * torsion_share[f]
            axial += parameters[MODULUS, row, f] * area[f]
            expansion += (parameters[THERMAL_STRAIN, row, f] - initial_strain[f]) * area[f]
            warmth += temperature[row, f] * area[f]
        totals[TORSIONAL_STIFFNESS, point] += shear_over_modulus * torsional
        totals[AXIAL_STIFFNESS, point] += axial
        totals[EXPANSION, point] += stiffness_per_area * expansion
        totals[MEAN_TEMPERATURE, point] += share_per_area * warmth
        if is_steel:
            hottest, weakest = -np.inf, np.inf
            for f in range(len(area)):
                hottest, weakest = max(hottest, temperature[row, f]), min(weakest, parameters[STRENGTH, row, f])
            totals[HOTTEST, point], totals[WEAKEST, point] = hottest, weakest


@kernel
def _mechanical_strains(
    matrix: Floats, parameters: Floats, initial_strain: Floats, points: Ints, strains: Floats, strain: Floats
) -> None:
    """Fill `strain` (points, fibres) from the rows `points` of the sections' `strains`."""
    for row, point in enumerate(points):
        axial, about_y, about_z = strains[point, 0], strains[point, 1], strains[point, 2]
        warping, wagner = strains[point, 3], strains[point, 4]
        for f in range(strain.shape[1]):
            total = axial + about_y * matrix[1, f] + about_z * matrix[2, f] + warping * matrix[3, f]
            strain[row, f] = total + wagner * matrix[4, f] - (parameters[THERMAL_STRAIN, row, f] - initial_strain[f])


@kernel
def _integrate_fibres(
    area: Floats,
    matrix: Floats,
    stress: Floats,
    tangent: Floats,
    parameters: Floats,
    points: Ints,
    forces: Floats,
    tangents: Floats,
) -> None:
    """Add Σ σ A b to the rows `points` of `forces`, and Σ E_t A b bᵀ to `tangents`. b is a column of the `matrix`."""
    for row, point in enumerate(points):
        # Each is the sum of a weight times b. In one loop they vectorise together, and the tangent is symmetric.
        force = of_axial = of_y = of_z = of_warping = of_wagner = (0.0, 0.0, 0.0, 0.0, 0.0)
        for f in range(len(area)):
            b = matrix[1, f], matrix[2, f], matrix[3, f], matrix[4, f]
            stiffness = area[f] * (tangent[row, f] + _LEAST_TANGENT * parameters[MODULUS, row, f])
            force = _added(force, area[f] * stress[row, f], b, 0)
            of_axial = _added(of_axial, stiffness, b, 0)
            of_y = _added(of_y, stiffness * b[0], b, 1)
            of_z = _added(of_z, stiffness * b[1], b, 2)
            of_warping = _added(of_warping, stiffness * b[2], b, 3)
            of_wagner = _added(of_wagner, stiffness * b[3], b, 4)
        upper = of_axial, of_y, of_z, of_warping, of_wagner
        for i in range(FIBRE_STRAINS):
            forces[point, i] += force[i]
            for j in range(i, FIBRE_STRAINS):
                tangents[point, i, j] += upper[i][j]
                tangents[point, j, i] = tangents[point, i, j]


@inlined
def _added(sums: _Sums, weight: float, b: tuple[float, ...], first: int) -> _Sums:
    """sums + weight × (1, *b), from the `first` on."""
    return (
        sums[0] + weight if first <= 0 else 0.0,
        sums[1] + weight * b[0] if first <= 1 else 0.0,
        sums[2] + weight * b[1] if first <= 2 else 0.0,
        sums[3] + weight * b[2] if first <= 3 else 0.0,
        sums[4] + weight * b[3],
    )


@kernel
def _add_uniform_torsion(totals: Floats, strains: Floats, forces: Floats, tangents: Floats) -> None:
    for point in range(len(strains)):
        for i in range(FIBRE_STRAINS, SECTION_STRAINS):
            forces[point, i] = totals[TORSIONAL_STIFFNESS, point] * strains[point, i]
            tangents[point, i, i] = totals[TORSIONAL_STIFFNESS, point]
