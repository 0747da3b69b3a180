"""The finite element model of a structure: its element blocks, supports, loads and masses."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from scipy import sparse

from fesolver.materials.constants import GRAVITY
from fesolver.numerics import cholesky
from fesolver.numerics.arrays import Bools, Floats, Ints, sum_by
from fesolver.numerics.compiled import kernel
from fesolver.structure.beam.block import BeamBlock
from fesolver.structure.beam.element import Elements
from fesolver.structure.beam.fibres import Part
from fesolver.structure.beam.loads import EccentricLoads, find_eccentric_loads, load_vector
from fesolver.structure.block import BlockInput, ElementBlock
from fesolver.structure.dofs import Joints, number_dofs
from fesolver.structure.initial_shape import InitialShape
from fesolver.structure.layout import Layout
from fesolver.structure.model import Structure
from fesolver.structure.restraints import restraint_springs, stiffness_of

# Each makes a frame's block of one kind, or None if the frame has no such elements. The beams come first.
ELEMENT_KINDS: list[Callable[[BlockInput], ElementBlock | None]] = [BeamBlock]


class Tangent(NamedTuple):
    """How the tangent stiffness is stored, and its constant part."""

    tiling: cholesky.Tiling
    block_slots: list[Ints]  # by block (elements, n (n + 1) / 2), for the lower triangle row by row
    diagonal_slots: Ints  # (dofs,)
    of_springs: Floats  # the matrix with the springs and restraints alone


@dataclass(frozen=True, eq=False)
class Frame:
    """A structure that is ready to be solved."""

    structure: Structure
    layout: Layout
    joints: Joints
    points: Floats  # (nodes, 3), unloaded, with the imperfections
    blocks: list[ElementBlock]
    free: Bools  # (dofs,)
    springs: Floats  # (dofs,): against the ground, or across a hinge
    load: Floats  # (dofs,)
    line_load_shares: Floats  # (beam elements, 12): each one's part of `load`
    mass: Floats  # (dofs,)
    linear_stiffness: Any  # CSR (dofs, dofs): that of the `springs` and of the members' lateral restraints
    tangent: Tangent

    @property
    def beams(self) -> BeamBlock:
        return cast(BeamBlock, self.blocks[0])

    @property
    def parts(self) -> list[Part]:
        return self.beams.parts

    @property
    def elements(self) -> Elements:
        return self.beams.elements

    @property
    def fibre_count(self) -> int:
        """Over all the Gauss points."""
        return sum(len(part.points) * part.fibres.count for part in self.parts)

    @cached_property
    def motion_scale(self) -> Floats:
        """Turns displacements into shares of the longest member, keeps rotations, and drops the rest."""
        scale = np.zeros(len(self.free))
        self.at_nodes(scale)[:, :3] = 1 / max(run.length for run in self.layout.runs)
        self.at_nodes(scale)[:, 3:] = 1.0
        return scale

    @cached_property
    def yield_energy(self) -> float:
        """J: the strain energy of the weakest member at yield, a scale for convergence."""
        per_length = np.empty(len(self.beams.lengths))
        for part in self.parts:
            per_length[part.elements] = part.fibres.stiffness @ part.fibres.yield_strain**2
        return float(sum_by(self.layout.element_member, per_length * self.beams.lengths).min())

    @cached_property
    def eccentric_loads(self) -> EccentricLoads:
        return find_eccentric_loads(self.structure, self.layout)

    @cached_property
    def offsets(self) -> Floats:
        """(elements, 2): y and z of the centroid from the element's axis."""
        return np.array([member.offset for member in self.structure.members], dtype=float)[self.layout.element_member]

    def at_nodes(self, values: Floats) -> Floats:
        """A view (nodes, 6) of values (dofs,)."""
        return values[: 6 * len(self.points)].reshape(-1, 6)

    def size_of(self, motion: Floats) -> float:
        """The greatest of a motion (dofs,), in radians or as a share of the longest member."""
        return _greatest_product(self.motion_scale, motion)

    def place_of(self, point: int) -> tuple[str, float]:
        """The member of a Gauss point, and the distance along it in m."""
        index = self.layout.element_member[point // 2]
        laid = self.layout.members[index]
        return self.structure.members[index].name, float(laid.gauss_distances[point - 2 * laid.elements[0]])


@kernel
def _greatest_product(first: Floats, second: Floats) -> float:
    """In size; NaN if any is."""
    greatest = total = 0.0
    for index in range(len(first)):
        size = abs(first[index] * second[index])
        greatest, total = max(greatest, size), total + size
    return total if math.isnan(total) else greatest


def build_frame(structure: Structure, layout: Layout, joints: Joints, parts: list[Part], shape: InitialShape) -> Frame:
    beam_dofs, stiffness = number_dofs(structure, layout, joints)
    free = np.isfinite(stiffness)
    springs = np.where(free, stiffness, 0.0)
    linear = sparse.csr_array(sparse.diags_array(springs))
    if restraints := restraint_springs(structure, layout, joints, beam_dofs[:, 12:14]):
        linear = sparse.csr_array(linear + stiffness_of(restraints, len(free)))
    linear.indptr, linear.indices = linear.indptr.astype(np.int32), linear.indices.astype(np.int32)  # for one kernel
    blocks, load, shares, mass = _in_shape(BlockInput(structure, layout, shape, parts, beam_dofs), len(free))
    tangent = _lay_out_tangent(layout, blocks, free, linear)
    return Frame(structure, layout, joints, shape.points, blocks, free, springs, load, shares, mass, linear, tangent)


def reshaped(frame: Frame, parts: list[Part], shape: InitialShape) -> Frame:
    """The same frame, with other imperfections or temperatures."""
    given = BlockInput(frame.structure, frame.layout, shape, parts, frame.beams.dofs)
    blocks, load, shares, mass = _in_shape(given, len(frame.free))
    return replace(frame, points=shape.points, blocks=blocks, load=load, line_load_shares=shares, mass=mass)


def _in_shape(given: BlockInput, size: int) -> tuple[list[ElementBlock], Floats, Floats, Floats]:
    """The blocks, the loads, the line loads' shares and the masses."""
    blocks = []
    for make_block in ELEMENT_KINDS:
        block = make_block(given)
        if block is not None:
            blocks.append(block)
    load, shares = load_vector(given.structure, given.layout, cast(BeamBlock, blocks[0]).elements, size)
    mass = np.sum([sum_by(block.dofs, block.mass, size) for block in blocks], axis=0)
    # What weighs on a node moves with it.
    nodal = slice(6 * len(given.shape.points))
    mass[nodal].reshape(-1, 6)[:, :3] += np.abs(load[nodal].reshape(-1, 6)[:, 2:3]) / GRAVITY
    return blocks, load, shares, mass


def with_loads(frame: Frame, structure: Structure) -> Frame:
    """The same frame, with the loads of a structure that differs in nothing else. Its masses stay."""
    load, shares = load_vector(structure, frame.layout, frame.elements, len(frame.free))
    return replace(frame, structure=structure, load=load, line_load_shares=shares)


def _lay_out_tangent(layout: Layout, blocks: list[ElementBlock], free: Bools, linear: Any) -> Tangent:
    # Each further degree of freedom of a beam element goes with the node at its end, and the inner one with the second.
    beam_dofs, owner = blocks[0].dofs, np.arange(len(free)) // 6
    ends = [0, 1, 1, 0, 0, 0, 1, 1, 1][: beam_dofs.shape[1] - 12]
    owner[beam_dofs[:, 12:]] = layout.element_nodes[:, ends]
    lower = sparse.coo_array(sparse.tril(linear))
    slots = cholesky.Slots(owner, free, [*(block.dofs for block in blocks), np.column_stack([lower.row, lower.col])])
    block_slots = []
    for block in blocks:
        rows, columns = np.tril_indices(block.dofs.shape[1])
        block_slots.append(slots.of(block.dofs[:, rows], block.dofs[:, columns]))
    of_springs = slots.empty_matrix()
    np.add.at(of_springs.ravel(), slots.of(lower.row, lower.col), lower.data)
    every = np.arange(len(free))
    return Tangent(slots.tiling, block_slots, slots.of(every, every), of_springs)
