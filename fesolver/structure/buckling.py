"""First-order forces and elastic buckling of the cold frame under its loads, and a mode as an imperfection."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from fesolver.errors import InputError, SolverError
from fesolver.numerics import cholesky
from fesolver.numerics.arrays import Floats, Ints, sum_by
from fesolver.structure.assembly import State, scatter, unloaded
from fesolver.structure.beam.loads import EccentricLoads, add_eccentric_loads
from fesolver.structure.beam.recovery import end_axes, moved_by
from fesolver.structure.beam.section import HotSections, thermal_forces
from fesolver.structure.frame import Frame
from fesolver.structure.initial_shape import InitialShape

_MOST_FOR_DENSE = 200  # degrees of freedom
_MOST_WITHOUT_PRELOAD = 1500  # degrees of freedom
_PRELOAD = 0.97  # of the lowest buckling load
_NEGLIGIBLE_LOAD = 1e-6  # 1/λ


@dataclass(frozen=True)
class Mode:
    """An elastic buckling mode."""

    load_factor: float
    motion: Floats  # (dofs,), scaled so that the point of a section which moves most moves by about 1 m


class LinearAnalysis:
    """The cold frame under its loads: elastic, and in its unloaded shape."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._elastic = frame.beams.elastic_sections()
        self._stiffness = frame.tangent.of_springs.copy()
        for number, block in enumerate(frame.blocks):
            _add_to_tiles(self._stiffness, frame, number, block.elastic_stiffness())
        self._factor = self._stiffness.copy()
        if not cholesky.factorise(frame.tangent.tiling, self._factor):
            raise SolverError("the cold structure has no stiffness against some motion: is it nearly a mechanism?")
        self.displacement = self.displacement_under(loads_on(frame))
        self.section_forces = self.section_forces_at(self.displacement)

    def displacement_under(self, load: Floats) -> Floats:
        """Both are (dofs,)."""
        return cholesky.solve(self._frame.tangent.tiling, self._factor, load)

    def work_of(self, load: Floats) -> float:
        """A load (dofs,) times the displacement that it gives. For a local load it is far quicker than that."""
        half = cholesky.solve_half(self._frame.tangent.tiling, self._factor, load, True)
        return float(half @ half)

    def section_forces_at(self, displacement: Floats) -> Floats:
        """(Gauss points, 7)."""
        # So small a multiple of it strains the sections linearly.
        small = 1e-6 / max(self._frame.size_of(displacement), 1e-30)
        strains = (self._strains(small * displacement) - self._strains(-small * displacement)) / (2 * small)
        return np.asarray(np.einsum("pij,pj->pi", self._elastic, strains))

    def _strains(self, motion: Floats) -> Floats:
        return self._frame.beams.strains_at(motion, moved_by(self._frame, motion).rotations)

    def displacement_by_heat(self, hot: HotSections) -> Floats:
        """That which the thermal strains of each part would give, were it as stiff as when cold."""
        frame = self._frame
        forces = frame.beams.response_at_rest(thermal_forces(frame.parts, hot))[0]
        return self.displacement_under(sum_by(frame.beams.dofs, forces, len(frame.free)))

    @property
    def axial_part(self) -> Floats:
        """The section forces that the axial force alone would give."""
        return np.asarray(self._elastic[:, 0] * self.section_forces[:, :1] / self._elastic[:, 0, :1])

    def state(self) -> State:
        """The unloaded shape, with the forces in its beam elements."""
        forces = self._frame.beams.response_at_rest(self.section_forces)[0]
        return unloaded(self._frame).with_beams(element_forces=forces)

    def modes(
        self, section_forces: Floats, count: int = 1, on_arms: EccentricLoads | None = None
    ) -> tuple[Floats, Floats]:
        """1/λ, ending with the `count` greatest, and φ of (K + λ K_G) φ = 0, where K_G is from these beam forces.

        `on_arms` stands for the frame's own eccentric loads.
        """
        if not section_forces.any():
            return np.zeros(1), np.zeros(0)
        frame = self._frame
        tangents = frame.beams.response_at_rest(section_forces)[1]
        unused = np.zeros(len(frame.free))
        add_eccentric_loads(on_arms or frame.eccentric_loads, 1.0, unloaded(frame).rotations, unused, tangents)
        softening = -_sparse_matrix(frame, frame.beams.dofs, tangents)
        if softening.shape[0] <= _MOST_FOR_DENSE:
            stiffness = frame.linear_stiffness.toarray()[np.ix_(frame.free, frame.free)]
            for block in frame.blocks:
                stiffness += _sparse_matrix(frame, block.dofs, block.elastic_stiffness()).toarray()
            values, vectors = linalg.eigh(softening.toarray(), stiffness)
            return values, vectors
        factor, preload, tolerance = self._factor, 0.0, 1e-8
        if count > 1 and softening.shape[0] > _MOST_WITHOUT_PRELOAD:
            factor, preload = self._preloaded(softening, tangents)
            tolerance = 1e-5  # the factors are right to about its square
        values, vectors = _lanczos(frame, softening, factor, count, tolerance)
        # The modes keep their scale, at which each has the same strain energy.
        return values / (1 + preload * values), vectors / np.sqrt(1 + preload * values)

    def _preloaded(self, softening: Any, tangents: Floats) -> tuple[Floats, float]:
        """The factor of K + λ K_G, and λ, which is just under the lowest.

        A large frame has many modes that are nearly alike. That spreads them apart, so that they converge sooner.
        """
        greatest = float(_lanczos(self._frame, softening, self._factor, 1, tolerance=0.01)[0][0])
        if greatest > _NEGLIGIBLE_LOAD:
            factor = self._stiffness.copy()
            _add_to_tiles(factor, self._frame, 0, _PRELOAD / greatest * tangents)
            if cholesky.factorise(self._frame.tangent.tiling, factor):  # so λ is indeed under the lowest
                return factor, _PRELOAD / greatest
        return self._factor, 0.0


def loads_on(frame: Frame) -> Floats:
    """(dofs,): the loads on the unloaded shape, with the moments of their arms."""
    load = frame.load.copy()
    unused = np.zeros((*frame.beams.dofs.shape, frame.beams.dofs.shape[1]))
    add_eccentric_loads(frame.eccentric_loads, 1.0, unloaded(frame).rotations, load, unused)
    return load


def buckling_mode(frame: Frame, number: int = 1) -> Mode:
    """The `number`th solution of (K + λ K_G) φ = 0 with λ > 0, where K_G is from a linear analysis."""
    linear = LinearAnalysis(frame)
    inverse_factors, vectors = linear.modes(linear.section_forces, number)
    if len(inverse_factors) < number or inverse_factors[-number] < _NEGLIGIBLE_LOAD:
        raise InputError(f"the cold structure has no buckling mode {number} under these loads")
    motion = np.zeros(len(frame.free))
    motion[frame.free] = vectors[:, -number]
    return Mode(float(1 / inverse_factors[-number]), motion / _amplitude(frame, motion))


def with_mode(frame: Frame, motion: Floats) -> InitialShape:
    """The frame's unloaded shape, moved by `motion` without stress."""
    state = moved_by(frame, motion)
    every = np.arange(len(frame.elements.nodes))
    rates = frame.elements.rates + motion[frame.elements.dofs[:, 12:14]]
    return InitialShape(frame.points + state.translations, end_axes(frame, state, every), rates)


def _add_to_tiles(matrix: Floats, frame: Frame, number: int, tangents: Floats) -> None:
    """Of the elements of that block."""
    dofs, slots = frame.blocks[number].dofs, frame.tangent.block_slots[number]
    scatter(dofs, slots, np.zeros(dofs.shape), tangents, np.zeros(len(frame.free)), matrix)


def _sparse_matrix(frame: Frame, dofs: Ints, tangents: Floats) -> Any:
    """The symmetric part of elements' tangents, assembled between the free degrees of freedom."""
    number = np.where(frame.free, np.cumsum(frame.free) - 1, -1).astype(np.int32)[dofs]
    rows, columns = np.broadcast_arrays(number[:, :, None], number[:, None, :])
    values = (tangents + tangents.swapaxes(1, 2)) / 2
    kept, size = (rows >= 0) & (columns >= 0) & (values != 0), int(frame.free.sum())
    return sparse.csr_array((values[kept], (rows[kept], columns[kept])), (size, size))


def _lanczos(frame: Frame, softening: Any, factor: Floats, count: int, tolerance: float) -> tuple[Floats, Floats]:
    """The greatest μ, and φ, of S φ = μ L Lᵀ φ, as those of the symmetric L⁻¹ S L⁻ᵀ. `factor` is L."""
    free, on_dofs = np.flatnonzero(frame.free), np.zeros(len(frame.free))

    def through_factor(vector: Floats, is_forward: bool) -> Floats:
        on_dofs[free] = vector
        return cholesky.solve_half(frame.tangent.tiling, factor, on_dofs, is_forward)[free]

    def product(vector: Floats) -> Floats:
        return through_factor(softening @ through_factor(vector.ravel(), False), True)

    operator = LinearOperator(softening.shape, product, dtype=float)
    start = np.random.default_rng(0).standard_normal(len(free))
    try:
        values, vectors = eigsh(operator, count, which="LA", v0=start, ncv=2 * count + 20, maxiter=600, tol=tolerance)
    except ArpackError:
        raise SolverError("no buckling mode was found: do these loads compress anything?") from None
    return values, np.column_stack([through_factor(vector, False) for vector in vectors.T])


def _amplitude(frame: Frame, motion: Floats) -> float:
    """Signed so that the greatest component is positive, which makes the mode's sign repeatable."""
    nodal = frame.at_nodes(motion)[frame.elements.nodes]
    reach = np.empty(len(nodal))
    for part in frame.parts:
        reach[part.elements] = np.sqrt(part.fibres.strain_matrix[4].max())
    twist = np.abs(np.einsum("eki,eki->ek", nodal[..., 3:], frame.elements.axes[:, :, 0]))
    moved = np.maximum(np.linalg.norm(nodal[..., :3], axis=2), twist * reach[:, None]).max()
    if not moved or moved < 1e-3 * np.abs(nodal[..., 3:]).max(initial=0) * frame.beams.lengths.min():
        raise InputError("this buckling mode moves no node; use more elements")
    scaled = (frame.motion_scale * motion / moved).round(6)
    return float(np.copysign(moved, scaled[np.abs(scaled).argmax()]))
