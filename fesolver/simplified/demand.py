"""What a member must carry in the fire, and at what forces it would buckle if it were cold and elastic."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fesolver.analysis.discretise import Model
from fesolver.analysis.section_resistance import Properties, class_under
from fesolver.analysis.sections import MeshedSection
from fesolver.numerics.arrays import Bools, Floats
from fesolver.sections.classification import Classification
from fesolver.simplified.working import Step, Working
from fesolver.structure.model import Member, Structure

UNIFORM_MOMENT = 1.1  # β_M for ψ = 1, the least
_BUCKLING_LENGTHS = {"pinned-pinned": 1.0, "fixed-pinned": 0.7, "fixed-fixed": 0.5, "fixed-free": 2.0}


@dataclass(frozen=True, eq=False)
class Demand:
    """In N and m, at cuts along the member. Each pair is for the major axis, then the minor."""

    axial: Floats  # (cuts,), tension positive
    moments: Floats  # (cuts, 2), without their signs
    shears: Floats  # (cuts, 2), likewise
    critical_forces: Floats | None  # (2,) N_cr, infinite where it is held; None where its compression is negligible
    critical_moment: float = math.inf  # M_cr
    moment_factors: tuple[float, float, float] = (UNIFORM_MOMENT,) * 3  # β_M, then β_M,LT
    steps: list[Step] = field(default_factory=list)
    classification: Classification | None = None  # None in tension, and where it is hardly stressed
    torques: Floats | float = 0.0  # (cuts,) about the shear centre, without their signs

    @cached_property
    def compression(self) -> float:
        return max(0.0, -float(self.axial.min()))

    @cached_property
    def tension(self) -> float:
        return max(0.0, float(self.axial.max()))

    @cached_property
    def greatest_moments(self) -> Floats:
        return np.asarray(self.moments.max(axis=0))

    @cached_property
    def can_buckle(self) -> bool:
        return (self.compression > 0 and self.critical_forces is not None) or math.isfinite(self.critical_moment)


def is_plain_column(model: Model, section: Properties) -> bool:
    """A [column] by itself, under a central load, whose symmetry keeps it from twisting as it buckles."""
    assert model.frame_mesh is not None
    structure = model.frame_mesh.structure
    counts = len(structure.members), len(structure.supports), len(structure.loads)
    if model.problem.column_ends is None or counts != (1, 2, 1) or not section.is_doubly_symmetric:
        return False
    member = structure.members[0]
    is_square_to_plane = structure.normal is None or held_by_plane(structure, member, section).any()
    return bool(is_square_to_plane) and not any((*structure.loads[0].arm, *structure.sway, *member.line_load[:2]))


def column_demand(structure: Structure, meshed: MeshedSection, section: Properties, ends: str) -> Demand:
    column, load = structure.members[0], structure.loads[0]
    note = Working()
    axial = load.force[2] + column.line_load[2] * np.array([column.length, 0.0])
    share = _BUCKLING_LENGTHS[ends]
    length = note("Buckling length l_fi", f"{share:g} L, {ends}", share * column.length, "m", "4.2.3.2 (3)")
    critical = np.pi**2 * section.steel.modulus * section.second_moments / length**2
    critical[held_by_plane(structure, column, section)] = np.inf
    for name, force in zip(section.names, critical, strict=True):
        if np.isfinite(force):
            note(f"N_cr,{name}", f"π² E I_{name} / l_fi²", force, "kN")
    section_class = class_under(meshed, np.array([[axial.min(), 0.0, 0.0]]))
    return Demand(axial, np.zeros((2, 2)), np.zeros((2, 2)), critical, steps=note.steps, classification=section_class)


def deflections(member: Member, section: Properties) -> Floats:
    """(2, 3): the global direction in which it moves when it bends about each axis."""
    return np.asarray(section.axes[::-1] @ member.axes[1:])


def held_by_plane(structure: Structure, member: Member, section: Properties) -> Bools:
    """(2,): whether bending about each axis would take it straight out of a plane frame."""
    if structure.normal is None:
        return np.zeros(2, dtype=bool)
    return np.asarray(np.abs(deflections(member, section)[:, structure.normal]) > 1 - 1e-6)
