"""Imperfections, and those that a structure gets where none is given. The defaults are this project's choice."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from fesolver.numerics.arrays import Floats, Ints
from fesolver.structure.beam.fibres import SECTION_STRAINS
from fesolver.structure.buckling import LinearAnalysis
from fesolver.structure.frame import Frame
from fesolver.structure.initial_shape import Bow
from fesolver.structure.lines import HOLDS, STRAIGHT, UPRIGHT, Line

BOW = 1 / 1000  # of the length between the points that are held, or of twice a cantilever's
# Of a beam that can buckle sideways, with the twist of its buckled shape. It stands for residual stresses too.
LATERAL_BOW = 1 / 500
SWAY = 1 / 200  # φ₀ of EN 1993-1-1 clause 5.3.2, with no reduction for height or for the number of columns

NEARLY_EQUAL = 1.05  # stiffnesses within this ratio leave no one weak direction
_FROM_COLUMN_TO_BEAM = (2.0, 5.0)  # the stress of bending over that of compression
_NEGLIGIBLE_STRESS = 1e-3  # of the yield strength
_STOCKY = 0.4  # λ_LT, under which a beam does not roll over
_FULL_BRACING = 16  # P_cr / L, for the stiffness at which a spring holds a strut as a support does


@dataclass(frozen=True, eq=False)
class DefaultBow:
    """The bow of one length of a line, in one direction."""

    bow: Bow
    is_lateral: bool = False  # that of a beam, in its weak direction
    can_roll: bool = False  # and the beam is slender enough to buckle laterally and torsionally
    critical_element: int = 0  # of such a beam: where the flange that is free is compressed most
    is_bent: bool = False  # that of a beam, in the direction in which its loads bend it far more


def default_bows(frame: Frame, forces: Floats) -> list[DefaultBow]:
    """One for each length and direction in which a line can buckle. `forces` are those of the sections, first order."""
    sections = _Sections(frame, forces)
    bows = []
    for line in frame.layout.framing.lines:
        for stretch, direction in _directions(frame, sections, line):
            held = set()
            for place, node in enumerate(stretch.nodes):
                ends_at_ridge = place in (0, len(stretch.elements)) and node in line.nodes[line.kinks]
                if ends_at_ridge or _is_held(frame, sections, stretch, place, direction):
                    held.add(place)
            for first, last in pairwise(sorted({0, *held, len(stretch.elements)})):
                part = stretch.part(first, last)
                bow = Bow(part, BOW * part.length * direction)
                if held and (first not in held or last not in held):
                    bow = Bow(part, 2 * bow.amplitude, free_end="first" if first not in held else "last")
                if len(part.elements) > 1 or bow.free_end:
                    bows.append(_as_beam(frame, sections, bow, direction))
    return bows


def column_bows(frame: Frame, member: int) -> list[Bow]:
    """A half sine between a member's ends, however they are held: in its weak direction, or in both if none is."""
    line = next(line for line in frame.layout.framing.lines if member in line.members).of_member(member)
    sections = _Sections(frame, np.zeros((2 * len(frame.beams.lengths), SECTION_STRAINS)))
    directions = [direction for _, direction in _directions(frame, sections, line)]
    stiffnesses = [sections.bending_stiffness(line, direction)[0] for direction in directions]
    weak = np.flatnonzero(np.array(stiffnesses) <= NEARLY_EQUAL * min(stiffnesses))
    return [Bow(line, BOW * line.length * directions[index]) for index in weak]


def can_sway(frame: Frame, axis: int) -> bool:
    """Whether some column leans on other members along X or Y. One that stands alone has its bow instead."""
    for line in frame.layout.framing.lines:
        if abs(line.tangents[0, 2]) > UPRIGHT:
            for node in line.nodes[1:].tolist():
                if frame.layout.framing.others_at(line, node) and np.isfinite(frame.joints.restraint[node, axis]):
                    return True
    return False


class _Sections:
    """What the bows need of each element's section and forces."""

    def __init__(self, frame: Frame, forces: Floats) -> None:
        count = len(frame.elements.nodes)
        self.stiffness = np.empty((count, 2, 2))  # E ∫ (y, z)(y, z) dA
        self.torsional, self.warping = np.empty((2, count))  # G I_t and E I_w
        self.axial, self.moments = np.empty(count), np.empty((count, 2))  # N, and the first moments (y, z) of stress
        self.axial_stiffness, self.reach, self.yield_strain = np.empty((3, count))
        for part in frame.parts:
            fibres, elements = part.fibres, part.elements
            across = np.array([-fibres.central_strain_matrix[2], fibres.central_strain_matrix[1]])
            # About the centre of stiffness, which another material may move from the steel's centroid.
            across -= np.average(across, axis=1, weights=fibres.stiffness)[:, None]
            self.stiffness[elements] = (across * fibres.stiffness) @ across.T
            self.axial_stiffness[elements] = fibres.axial_stiffness
            self.torsional[elements] = fibres.torsional_stiffness
            self.warping[elements] = fibres.elastic_tangent[3, 3]
            self.reach[elements] = np.abs(across).max()
            self.yield_strain[elements] = fibres.groups[0].law.yield_strength / fibres.groups[0].law.modulus
            central = fibres.central_forces(forces[part.points]).reshape(-1, 2, 3).mean(axis=1)
            self.axial[elements] = central[:, 0]
            self.moments[elements] = central[:, [2, 1]] * [-1, 1]
        self.axes = frame.structure.axes[frame.layout.element_member, 1:]  # (elements, 2, 3): y and z

    def bending_stiffness(self, line: Line, direction: Floats) -> Floats:
        """E I of each element, for bending along a global direction: one for all, or one for each."""
        local = self._local(line, direction)
        return np.asarray(np.einsum("ei,eij,ej->e", local, self.stiffness[line.elements], local))

    def moment(self, line: Line, direction: Floats) -> Floats:
        """That of each element, positive where it stretches the side that faces in that direction."""
        return np.asarray((self.moments[line.elements] * self._local(line, direction)).sum(axis=1))

    def beam_share(self, line: Line, curvatures: Floats) -> float:
        """From 0 for a column to 1 for a beam, by the strain of that bending against that of its compression."""
        elements = line.elements
        bending = np.abs(curvatures) * self.reach[elements]
        if (bending / self.yield_strain[elements]).max() < _NEGLIGIBLE_STRESS:
            return 0.0
        compression = max(float((-self.axial[elements] / self.axial_stiffness[elements]).max()), 1e-12)
        return float(np.interp(bending.max() / compression, _FROM_COLUMN_TO_BEAM, (0, 1)))

    def _local(self, line: Line, direction: Floats) -> Floats:
        return np.asarray((self.axes[line.elements] @ direction[..., None])[..., 0])


def _directions(frame: Frame, sections: _Sections, line: Line) -> Iterator[tuple[Line, Floats]]:
    """Each principal direction of each straight stretch. One that is square to all of them takes the whole line."""
    normal = frame.structure.normal
    has_whole = False
    for first, last in pairwise([0, *line.kinks, len(line.elements)]):
        stretch = line.part(first, last)
        if normal is not None:
            yield stretch, _forwards(np.cross(np.eye(3)[normal], stretch.tangents[0]))
            continue
        weakest = stretch.elements[np.linalg.eigvalsh(sections.stiffness[stretch.elements])[:, 0].argmin()]
        for direction in _principal_directions(sections.stiffness[weakest]) @ sections.axes[weakest]:
            if not line.kinks or np.abs(line.tangents @ direction).max() > STRAIGHT:
                yield stretch, _forwards(direction)
            elif not has_whole:
                has_whole = True
                yield line, _forwards(direction)


def _principal_directions(stiffness: Floats) -> Floats:
    """(y, z) of each, the weak one first."""
    if np.ptp(np.linalg.eigvalsh(stiffness)) < 1e-3 * stiffness.trace():
        return np.eye(2)
    return np.asarray(np.linalg.eigh(np.where(np.abs(stiffness) > 1e-6 * stiffness.trace(), stiffness, 0))[1].T)


def _forwards(direction: Floats) -> Floats:
    """With its greatest component positive, however the member was drawn."""
    return np.asarray(direction * np.sign(direction[np.abs(direction).round(6).argmax()]))


def _is_held(frame: Frame, sections: _Sections, line: Line, place: int, direction: Floats) -> bool:
    node = int(line.nodes[place])
    if node >= frame.layout.joints:
        return False
    if place in (0, len(line.elements)) and frame.layout.framing.others_at(line, node):
        return True
    if frame.layout.framing.is_framed_along(line, node, direction):
        return True
    along = np.abs(direction) > HOLDS
    stiffness = float(frame.joints.restraint[node, :3][along] @ direction[along] ** 2)
    for index in set(line.members[max(place - 1, 0) : place + 1].tolist()):
        member = frame.structure.members[index]
        if member.restraint and node in frame.layout.restrained.get(member.name, ()):
            # It shortens the wave only if it is not on the flange that is stretched.
            stretch = member.restraint.height * sections.moments[line.elements[line.members == index], 1].sum()
            if abs(member.axes[1] @ direction) > HOLDS and stretch <= 1e-6:
                stiffness += member.restraint.stiffness
    euler = np.pi**2 * sections.bending_stiffness(line, direction).min() / line.length**2
    return bool(stiffness > _FULL_BRACING * euler / line.length)


def _as_beam(frame: Frame, sections: _Sections, bow: Bow, direction: Floats) -> DefaultBow:
    """The bow as it is; or larger, and with a twist, if the member is a beam and this is its weak direction."""
    line = bow.line
    elements = line.elements
    depthwise = np.cross(line.tangents, direction)
    weak, strong = sections.bending_stiffness(line, direction), sections.bending_stiffness(line, depthwise)
    plain = DefaultBow(bow, is_bent=sections.beam_share(line, sections.moment(line, direction) / weak) == 1)
    if frame.structure.plane is not None or not (strong > NEARLY_EQUAL * weak).any():
        return plain
    moments = sections.moment(line, depthwise)
    curvatures = moments / strong
    for place, index in enumerate(line.members):
        restraint = frame.structure.members[index].restraint
        if restraint and restraint.spacing is None and restraint.height * sections.moments[elements[place], 1] < 0:
            curvatures[place] = 0.0  # its compressed flange is held throughout
    share = sections.beam_share(line, curvatures)
    if share == 0:
        return plain

    length = line.length * (2 if bow.free_end else 1)
    euler = np.pi**2 * weak.min() / length**2
    torsional = sections.torsional[elements].min() + np.pi**2 * sections.warping[elements].min() / length**2
    critical_moment = np.sqrt(euler * torsional)
    # In the buckled shape, twist / bow = N_cr,z / M_cr. A span's compressed flange moves most; a cantilever's least.
    shape = bow.shape()[0]
    weights = np.diff(line.distances) * (-1.0 if bow.free_end else (shape[1:] + shape[:-1]) ** 2)
    amplitude = length * (BOW + share * (LATERAL_BOW - BOW))
    twist = share * np.sign(moments @ weights) * amplitude * euler / critical_moment
    first_yield = (strong * sections.yield_strain[elements] / sections.reach[elements]).max()
    can_roll = bool(first_yield > _STOCKY**2 * critical_moment)
    bow = replace(bow, amplitude=amplitude * direction, twist=float(twist))
    return DefaultBow(bow, True, can_roll, int(elements[np.abs(curvatures).argmax()]))


@dataclass(frozen=True, eq=False)
class Imperfection:
    """One imperfection, whose sign is free, and how far a motion of the frame goes with it."""

    frame: Frame  # the perfect one
    kind: Literal["bow", "sway", "mode"]
    is_given: bool
    size: float  # m, or the slope of a sway
    elements: Ints
    drifts: Floats  # (elements, 3) m: how far it moves the end of each against its start
    bow: Bow | None = None
    axis: int = 0  # of a sway

    @classmethod
    def of_bow(cls, frame: Frame, bow: Bow, is_given: bool) -> "Imperfection":
        drifts = np.outer(np.diff(bow.shape()[0]) * bow.line.senses, bow.amplitude)
        return cls(frame, "bow", is_given, float(np.linalg.norm(bow.amplitude)), bow.line.elements, drifts, bow)

    @classmethod
    def of_sway(cls, frame: Frame, axis: int, slope: float, is_given: bool) -> "Imperfection":
        """It moves the whole frame, but only the columns tell which way it tends."""
        chords = frame.elements.chord
        columns = np.flatnonzero(np.abs(chords[:, 2]) > UPRIGHT * frame.beams.lengths)
        if not len(columns):
            columns = np.arange(len(chords))
        drifts = np.outer(slope * chords[columns, 2], np.eye(3)[axis])
        return cls(frame, "sway", is_given, slope, columns, drifts, axis=axis)

    @classmethod
    def of_mode(cls, frame: Frame, motion: Floats, amplitude: float) -> "Imperfection":
        drifts = drifts_of(frame, amplitude * motion)
        return cls(frame, "mode", True, amplitude, np.arange(len(drifts)), drifts)

    def share_in(self, drifts: Floats) -> float:
        """The multiple of it that best fits the slopes of a motion, given by its `drifts` (all elements, 3)."""
        slopes = self._slopes()
        return float((drifts[self.elements] * slopes).sum() / max((self.drifts * slopes).sum(), 1e-30))

    def movement_in(self, drifts: Floats) -> float:
        """m: the amplitude of that multiple. A sway's is at the head of the tallest column."""
        movement = abs(self.share_in(drifts) * self.size)
        if self.kind == "sway":
            movement *= np.ptp(self.frame.points[self.frame.elements.nodes[self.elements], 2])
        return float(movement)

    def flexibility(self, linear: LinearAnalysis) -> float:
        """About 1/N_cr, within the frame: how much a unit of compression along it would add to it."""
        slopes = self._slopes()
        load = np.zeros(len(self.frame.free))
        forces = self.frame.at_nodes(load)[:, :3]
        np.add.at(forces, self.frame.elements.nodes[self.elements], np.stack([-slopes, slopes], axis=1))
        return max(linear.work_of(load) / max(float((self.drifts * slopes).sum()), 1e-30), 1e-30)

    def _slopes(self) -> Floats:
        return np.asarray(self.drifts / self.frame.beams.lengths[self.elements, None])


def drifts_of(frame: Frame, motion: Floats) -> Floats:
    """(elements, 3): how far a `motion` (dofs,) moves the end of each against its start."""
    moved = frame.at_nodes(motion)[frame.elements.nodes, :3]
    return np.asarray(moved[:, 1] - moved[:, 0])
