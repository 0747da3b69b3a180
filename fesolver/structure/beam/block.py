"""The beam-columns of a frame, as an element block."""

from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fesolver.materials.law import Damage
from fesolver.numerics.arrays import Floats
from fesolver.structure.beam.element import Elements, element_response, packed, section_strains
from fesolver.structure.beam.fibres import SECTION_STRAINS
from fesolver.structure.beam.section import (
    MEAN_TEMPERATURE,
    GroupState,
    HotSections,
    heat_sections,
    section_response,
    unstrained,
)
from fesolver.structure.block import BlockInput


class FibreFields(NamedTuple):
    """What is shown of a part's fibres. Each is (Gauss points, fibres)."""

    stress: NDArray[np.float32]  # Pa
    plastic_strain: NDArray[np.float32]


@dataclass
class BeamState:
    """The state of the beam block."""

    fibres: list[list[GroupState]]  # by part, then by group
    strains: Floats  # (Gauss points, 7)
    section_forces: Floats  # (Gauss points, 7)
    element_forces: Floats  # (elements, 15 or 21)
    _damage: list[list[Damage]] | None = field(default=None, init=False, repr=False)

    @property
    def damage(self) -> list[list[Damage]]:
        """By part, then by group. It is asked for several times, but only of a state of equilibrium."""
        if self._damage is None:
            self._damage = [[group.law.damage(group.variables) for group in groups] for groups in self.fibres]
        return self._damage


class BeamBlock:
    """An `ElementBlock` of corotational fibre elements, with two Gauss points each."""

    def __init__(self, given: BlockInput) -> None:
        self.parts = given.parts
        self.dofs = given.beam_dofs
        nodes, shape = given.layout.element_nodes, given.shape
        chords = shape.points[nodes[:, 1]] - shape.points[nodes[:, 0]]
        self.elements = Elements(nodes, self.dofs, chords, shape.axes, shape.rates)
        shear_centres = np.empty((len(nodes), 2))
        for part in self.parts:
            shear_centres[part.elements] = part.fibres.shear_centre
        self._packed = packed(self.elements, shear_centres)
        self.lengths: Floats = np.linalg.norm(self.elements.chord, axis=1)
        self.mass = self._lumped_mass()
        self._at_rest = np.zeros(self.dofs.max() + 1), np.tile(np.eye(3), (len(given.shape.points), 1, 1))
        # The strains of the imperfections carry no stress.
        self._initial_strains = np.zeros((2 * len(nodes), SECTION_STRAINS))
        self._initial_strains = self.strains_at(*self._at_rest)

    def initial_state(self) -> BeamState:
        fibres = [unstrained(part) for part in self.parts]
        zeros = np.zeros_like(self._initial_strains)
        return BeamState(fibres, zeros, zeros, np.zeros(self.dofs.shape))

    def elastic_stiffness(self) -> Floats:
        return self.response_at_rest(np.zeros_like(self._initial_strains), self.elastic_sections())[1]

    def heat(self, time: float) -> tuple[HotSections, Floats]:
        hot = heat_sections(self.parts, len(self._initial_strains), time)
        return hot, hot.totals[MEAN_TEMPERATURE]

    def evaluate(
        self, displacement: Floats, rotations: Floats, hot: HotSections, committed: BeamState
    ) -> tuple[BeamState, Floats, Floats]:
        strains = self.strains_at(displacement, rotations)
        fibres, section_forces, section_tangents = section_response(self.parts, hot, committed.fibres, strains)
        forces, tangents = self._response(displacement, rotations, section_forces, section_tangents)
        return BeamState(fibres, strains, section_forces, forces), forces, tangents

    def plastic_strain(self, state: BeamState) -> float:
        return float(max([damage.accumulated.max() for damage in chain(*state.damage)]))

    def plastic_flow(self, before: BeamState, after: BeamState) -> float:
        pairs = zip(chain(*before.damage), chain(*after.damage), strict=True)
        return float(max([(new.accumulated - old.accumulated).max() for old, new in pairs]))

    def has_failed(self, state: BeamState) -> bool:
        """Whether some section is torn, with no strength left in any of its fibres."""
        for groups in state.damage:
            if np.count_nonzero(groups[0].ruptured):
                is_ruptured = [damage.ruptured.all(axis=1) for damage in groups]
                if np.logical_and.reduce(is_ruptured).any():
                    return True
        return False

    def plastic_strain_by_element(self, state: BeamState) -> Floats:
        """(elements,): the most that any of its fibres has accumulated."""
        at_points = np.empty(len(state.strains))
        for part, groups in zip(self.parts, state.damage, strict=True):
            at_points[part.points] = np.max([damage.accumulated.max(axis=1) for damage in groups], axis=0)
        return np.asarray(at_points.reshape(-1, 2).max(axis=1))

    def fields(self, state: BeamState) -> list[FibreFields]:
        """By part."""
        fields = []
        for groups, damages in zip(state.fibres, state.damage, strict=True):
            stress = np.concatenate([group.stress for group in groups], axis=1, dtype=np.float32)
            plastic_strain = np.concatenate([damage.plastic_strain for damage in damages], axis=1, dtype=np.float32)
            fields.append(FibreFields(stress, plastic_strain))
        return fields

    def stress_ratios(self, section_forces: Floats) -> Floats:
        """(Gauss points, 3): the greatest stress over strength from each of N, My and Mz, cold and elastic."""
        ratios = np.empty((len(section_forces), 3))
        for part in self.parts:
            ratios[part.points] = part.fibres.stress_ratios(section_forces[part.points])
        return ratios

    def elastic_sections(self) -> Floats:
        """(Gauss points, 7, 7): the tangents of the cold sections."""
        tangents = np.empty((*self._initial_strains.shape, SECTION_STRAINS))
        for part in self.parts:
            tangents[part.points] = part.fibres.elastic_tangent
        return tangents

    def strains_at(self, displacement: Floats, rotations: Floats) -> Floats:
        """(Gauss points, 7)."""
        strains = np.empty_like(self._initial_strains)
        section_strains(self._packed, displacement, rotations, self._initial_strains, strains)
        return strains

    def response_at_rest(self, section_forces: Floats, section_tangents: Floats | None = None) -> tuple[Floats, Floats]:
        """The elements' forces and tangents in the unloaded shape. With no `section_tangents`, those are geometric."""
        if section_tangents is None:
            section_tangents = np.zeros((*section_forces.shape, SECTION_STRAINS))
        return self._response(*self._at_rest, section_forces, section_tangents)

    def _response(
        self, displacement: Floats, rotations: Floats, section_forces: Floats, section_tangents: Floats
    ) -> tuple[Floats, Floats]:
        count, size = self.dofs.shape
        forces, tangents = np.empty((count, size)), np.empty((count, size, size))
        element_response(self._packed, displacement, rotations, section_forces, section_tangents, forces, tangents)
        return forces, tangents

    def _lumped_mass(self) -> Floats:
        masses = np.empty(self.dofs.shape)
        for part in self.parts:
            mass, matrix = part.fibres.mass, part.fibres.strain_matrix
            translation = [mass.sum()] * 3
            rotation = [mass @ matrix[4]] * 3
            warping = [mass @ matrix[3] ** 2] * 2
            per_length = 2 * (translation + rotation) + warping + translation[:1] + 2 * rotation
            masses[part.elements] = np.outer(self.lengths[part.elements] / 2, per_length[: self.dofs.shape[1]])
        return masses
