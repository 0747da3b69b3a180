"""First-order forces and elastic buckling of the cold frame under its loads, and a mode as an imperfection."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh, splu

from fesolver.errors import InputError, SolverError
from fesolver.numerics.arrays import Floats, Ints, sum_by
from fesolver.structure.assembly import State, unloaded
from fesolver.structure.beam.loads import EccentricLoads, add_eccentric_loads
from fesolver.structure.beam.recovery import end_axes, moved_by
from fesolver.structure.beam.section import HotSections, thermal_forces
from fesolver.structure.frame import Frame
from fesolver.structure.initial_shape import InitialShape

_MOST_FOR_DENSE = 200  # degrees of freedom
_MOST_WITHOUT_SHIFT = 1500  # degrees of freedom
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
        self._stiffness = frame.linear_stiffness[frame.free][:, frame.free]
        for block in frame.blocks:
            self._stiffness = _sparse_matrix(frame, block.dofs, block.elastic_stiffness()) + self._stiffness
        self._solve = _factors_of(self._stiffness).solve
        self.displacement = self.displacement_under(loads_on(frame))
        self.section_forces = self.section_forces_at(self.displacement)

    def displacement_under(self, load: Floats) -> Floats:
        """Both are (dofs,)."""
        displacement = np.zeros(len(load))
        displacement[self._frame.free] = self._solve(load[self._frame.free])
        return displacement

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
        return _greatest_eigenpairs(
            -_sparse_matrix(frame, frame.beams.dofs, tangents), self._stiffness, count, self._solve
        )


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


def _sparse_matrix(frame: Frame, dofs: Ints, tangents: Floats) -> Any:
    """The symmetric part of elements' tangents, assembled between the free degrees of freedom."""
    rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
    size = len(frame.free)
    matrix = sparse.csc_array((tangents.ravel(), (rows.ravel(), columns.ravel())), (size, size))
    matrix = matrix[frame.free][:, frame.free]
    return sparse.csc_array((matrix + matrix.T) / 2)


def _greatest_eigenpairs(softening: Any, stiffness: Any, count: int, solve: Any) -> tuple[Floats, Floats]:
    if stiffness.shape[0] <= _MOST_FOR_DENSE:
        values, vectors = linalg.eigh(softening.toarray(), stiffness.toarray())
        return values, vectors
    try:
        shift = 0.0
        if count > 1 and stiffness.shape[0] > _MOST_WITHOUT_SHIFT:
            # A large frame has many modes that are nearly alike. A preload just under the lowest spreads them apart.
            greatest = float(_lanczos(softening, stiffness, solve, 1, tolerance=0.01)[0][0])
            if greatest > _NEGLIGIBLE_LOAD:
                preloaded = stiffness - _PRELOAD / greatest * softening
                factors = _factors_of(preloaded)
                if (factors.U.diagonal() > 0).all():  # so the preload is indeed under the lowest
                    stiffness, solve, shift = preloaded, factors.solve, _PRELOAD / greatest
        values, vectors = _lanczos(softening, stiffness, solve, count, tolerance=1e-8)
    except ArpackNoConvergence:
        raise SolverError("no buckling mode was found: do these loads compress anything?") from None
    # The modes keep their scale, at which each has the same strain energy.
    return values / (1 + shift * values), vectors / np.sqrt(1 + shift * values)


def _lanczos(softening: Any, stiffness: Any, solve: Any, count: int, tolerance: float) -> tuple[Floats, Floats]:
    start = np.random.default_rng(0).standard_normal(stiffness.shape[0])
    inverse = LinearOperator(stiffness.shape, solve, dtype=float)
    # Both are symmetric, and their transposes are stored by rows, which multiply faster.
    values, vectors = eigsh(
        softening.T,
        count,
        stiffness.T,
        Minv=inverse,
        which="LA",
        v0=start,
        ncv=2 * count + 20,
        maxiter=600,
        tol=tolerance,
    )
    return values, vectors


def _factors_of(stiffness: Any) -> Any:
    """Of a symmetric matrix, with its pivots on the diagonal: that gives half the fill of the general method."""
    return splu(sparse.csc_array(stiffness), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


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
