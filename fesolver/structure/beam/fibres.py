"""A section's cells as fibres, in a group for each material.

The strains of a section are, in order: axial strain, the curvatures about y and z, the gradient of the rate
of twist (warping), half the square of the rate of twist (Wagner), and two of uniform torsion.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from fesolver.materials.law import THERMAL_STRAIN, UniaxialLaw
from fesolver.numerics.arrays import Floats, Ints
from fesolver.sections.fibre_table import FibreTable
from fesolver.sections.mesh import Mesh
from fesolver.sections.torsion import Torsion

SECTION_STRAINS = 7
FIBRE_STRAINS = 5  # those that stretch the fibres


class BearingLayer(NamedTuple):
    """The cells of a section that are of one material, and carry load."""

    cells: Mesh | FibreTable
    law: UniaxialLaw
    density: float  # kg/m³
    residual_stress: Floats | None = None  # Pa (cells,); it is balanced within the layer


@dataclass(frozen=True, eq=False)
class FibreGroup:
    """The fibres that follow one law."""

    law: UniaxialLaw
    density: float  # kg/m³
    span: slice  # among the section's fibres
    fibre_of_cell: Ints  # (its cells,), counted within the group
    cell_share: Floats  # (its cells,): the weight of each in the temperature of its fibre
    area: Floats  # (fibres,) m²
    strain_matrix: Floats  # (5, fibres): each fibre's strain for a unit of each section strain
    torsion_share: Floats  # (fibres,) m⁴
    initial_strain: Floats  # (fibres,): the thermal strain at the start, plus that of any residual stress


class Fibres:
    """The section of a beam. Its centroid is that of the steel, which is the first group. Stiffnesses are at 20 °C.

    It is made with a fibre for each cell. Its elastic properties stay those of the cells when the fibres are merged.
    """

    def __init__(
        self, groups: list[FibreGroup], offset: Floats, shear_centre: Floats, torsion_reduction: float
    ) -> None:
        self.groups = groups
        self.shear_centre = shear_centre  # y and z from the element's axis, as the centroid's `offset` is
        self.torsion_reduction = torsion_reduction  # by which the groups' shares were reduced beforehand
        self.area = np.concatenate([group.area for group in groups])
        self.strain_matrix = np.hstack([group.strain_matrix for group in groups])
        self._at_centroid = np.array([0.0, offset[1], -offset[0]])
        self.central_strain_matrix = self.strain_matrix[:3] - self._at_centroid[:, None]  # for N, My and Mz

        properties = [(group.law.modulus, group.law.yield_strength, group.density) for group in groups]
        modulus, strength, density = np.repeat(properties, [len(group.area) for group in groups], axis=0).T
        self.stiffness = modulus * self.area  # (cells,) N
        self.mass = density * self.area  # (cells,) kg/m
        self.yield_strain = strength / modulus  # (cells,)
        self.total_area = float(self.area.sum())
        self.axial_stiffness = float(self.stiffness.sum())
        self.squash_load = float(strength @ self.area)
        self.torsional_stiffness = sum(group.law.shear_modulus * group.torsion_share.sum() for group in groups)

    @cached_property
    def elastic_tangent(self) -> Floats:
        """(7, 7)."""
        of_fibres = (self.strain_matrix * self.stiffness) @ self.strain_matrix.T
        return np.asarray(block_diag(of_fibres, self.torsional_stiffness * np.eye(2)))

    def central_forces(self, forces: Floats) -> Floats:
        """N, My and Mz (..., 3) about the centroid, from section forces (..., 7)."""
        return np.asarray(forces[..., :3] - forces[..., :1] * self._at_centroid)

    def stress_ratios(self, forces: Floats) -> Floats:
        """(..., 3): the greatest stress over strength that each of N, My and Mz would give, cold and elastic."""
        matrix = self.central_strain_matrix
        strains = self.central_forces(forces) / (matrix**2 @ self.stiffness)
        return np.asarray(strains * np.abs(matrix / self.yield_strain).max(axis=1))

    @property
    def count(self) -> int:
        return int(self.groups[-1].span.stop)

    @property
    def fibre_of_cell(self) -> Ints:
        """(cells,)."""
        return np.concatenate([group.span.start + group.fibre_of_cell for group in self.groups])

    @property
    def cell_shares(self) -> Any:
        """Sparse (fibres, cells): from the cells' temperatures to the fibres'."""
        shares = np.concatenate([group.cell_share for group in self.groups])
        return sparse.csr_array((shares, (self.fibre_of_cell, np.arange(len(shares)))))


@dataclass(frozen=True, eq=False)
class Part:
    """Beam elements that share a section and a source of temperature."""

    fibres: Fibres
    elements: Ints
    temperature: Callable[[float], Floats]  # °C (Gauss points, fibres) at a time in s

    @cached_property
    def points(self) -> Ints:
        """Its Gauss points, of which each element has two."""
        return (2 * self.elements[:, None] + np.arange(2)).ravel()


def make_fibres(
    layers: list[BearingLayer], torsion: Torsion, offset: tuple[float, float], initial_temperature: float
) -> Fibres:
    """One fibre a cell. `torsion` is that of the `layers` together, and `offset` the centroid's from the axis."""
    positions = [with_moments(cells.centres.T, cells.areas, cells.second_moments) for cells, *_ in layers]
    central = np.hstack(positions)
    stiffness = np.concatenate([layer.law.modulus * layer.cells.areas for layer in layers])
    y, z = central + np.array(offset)[:, None]
    shear_centre = torsion.shear_centre + offset
    # About the shear centre, warping does no work on a plane's stresses; then its pole is moved to the axis.
    warping = less_best_fit(torsion.warping, np.vstack([np.ones_like(y), central]), stiffness)
    warping = warping + shear_centre[1] * y - shear_centre[0] * z
    strain_matrix = np.array([np.ones_like(y), z, -y, warping, y**2 + z**2])

    groups, span = [], slice(0, 0)
    for cells, law, density, residual_stress in layers:
        span = slice(span.stop, span.stop + len(cells.areas))
        columns = strain_matrix[:, span].copy()
        initial_strain = law.at(np.full((1, len(cells.areas)), float(initial_temperature)))[THERMAL_STRAIN, 0]
        if residual_stress is not None:
            balanced = less_best_fit(residual_stress, columns[:4], cells.areas)
            excess = max(np.abs(balanced).max() / (0.999 * law.yield_strength), 1)
            initial_strain += balanced / excess / law.modulus
        one_each = np.arange(len(cells.areas)), np.ones(len(cells.areas))
        shares = torsion.shares[span]
        groups.append(FibreGroup(law, density, span, *one_each, cells.areas, columns, shares, initial_strain))
    return Fibres(groups, np.array(offset), shear_centre, torsion.reduction)


def with_moments(centres: Floats, areas: Floats, second_moments: Floats) -> Floats:
    """The `centres` (2, fibres), moved out very slightly so that they have exactly those `second_moments` (2, 2)."""
    at_centres = (centres * areas) @ centres.T
    return _square_root(second_moments) @ np.linalg.solve(_square_root(at_centres), centres)


def _square_root(matrix: Floats) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors * np.sqrt(values) @ vectors.T)


def less_best_fit(values: Floats, patterns: Floats, weights: Floats) -> Floats:
    """`values` (fibres,) less their weighted least-squares fit by the `patterns` (patterns, fibres)."""
    root = np.sqrt(weights)
    return np.asarray(values - np.linalg.lstsq((patterns * root).T, values * root, rcond=1e-12)[0] @ patterns)
