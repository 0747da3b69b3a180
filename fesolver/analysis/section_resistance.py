"""The class and the resistances of a cross-section, cold and in fire. Pairs are for the major axis, then the minor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy import sparse

from fesolver.analysis.sections import MeshedSection
from fesolver.materials.steel import Steel
from fesolver.numerics.arrays import Floats, Ints
from fesolver.sections.classification import Classification, classify
from fesolver.sections.fibre_table import FibreTable
from fesolver.sections.mesh import Mesh, convex_hull
from fesolver.sections.neutral_axes import unit_stresses
from fesolver.sections.shapes.closed import CircularTube, Rectangle, RectangularTube, RoundBar
from fesolver.sections.shapes.flanged import IShape
from fesolver.sections.shapes.shape import Shape
from fesolver.sections.shear import Web, carries_shear, shear_areas, strength_lost_to_shear, webs_of
from fesolver.structure.frame import Frame
from fesolver.structure.layout import GAUSS_POINTS

_CUTS = 40
_STOCKY = 3.0  # the ratio of a solid rectangle's sides
_NEUTRAL_AXES = np.linspace(0, 1, 21)  # those tried, by the share of the area on one side
UNCLASSIFIED = Classification(0, [])  # compressed, but of unknown plates
_NEGLIGIBLE_STRESS = 0.01  # of f_y
_NEGLIGIBLE_SIGN = 0.05  # of the greatest moment of the other sign


@dataclass(frozen=True, eq=False)
class Properties:
    """What the checks of resistance need of a section."""

    steel: Steel
    shape: Shape | None
    area: float
    names: str  # of the axes: "yz", "zy", or "uv" where they are inclined
    axes: Floats  # (2, 2): their directions, by y and z
    second_moments: Floats
    elastic_moduli: Floats
    plastic_moduli: Floats
    shear_areas: Floats  # for the shear that goes with bending about each axis
    webs: dict[int, Web]  # by the axis whose shear they carry
    torsion_modulus: float  # T_pl/τ_y in uniform torsion; zero where it is unknown
    is_hollow: bool

    @property
    def squash_load(self) -> float:
        return self.area * self.steel.yield_strength

    @property
    def is_doubly_symmetric(self) -> bool:
        if isinstance(self.shape, IShape):
            return self.shape.bottom == (self.shape.width, self.shape.flange)
        return isinstance(self.shape, Rectangle | RoundBar | RectangularTube | CircularTube)

    @property
    def is_stiff_in_torsion(self) -> bool:
        """Whether it twists and warps so little that uniform torsion alone describes it."""
        if isinstance(self.shape, Rectangle):
            return max(self.shape.depth, self.shape.width) <= _STOCKY * min(self.shape.depth, self.shape.width)
        return isinstance(self.shape, RoundBar | RectangularTube | CircularTube)

    @cached_property
    def slender_webs(self) -> dict[int, Web]:
        return {axis: web for axis, web in self.webs.items() if web.can_buckle(self.steel.yield_strength)}

    def direct_utilisation(self, direct: Floats, shear: Floats, torque: Floats | float = 0.0) -> Floats:
        """N/N_Rd + Σ M/M_Rd, with each resistance less what shear takes (EN 1993-1-1 clauses 6.2.1 and 6.2.8).

        The arguments are the separate utilisations: in N and the moments (..., 3), shear (..., 2) and torsion (...).
        """
        rho = strength_lost_to_shear(shear / np.maximum(1 - np.asarray(torque), 1e-9)[..., None])
        used = np.zeros(direct.shape[:-1])
        for force, (first, second) in enumerate(self._shares_of_shear_areas.T.tolist()):
            used += direct[..., force] / np.maximum((1 - first * rho[..., 0]) * (1 - second * rho[..., 1]), 1e-3)
        return used

    @cached_property
    def _shares_of_shear_areas(self) -> Floats:
        """(2, 3): their parts in the resistance to N and to the two moments. Only a web's is less than the whole."""
        shares = np.ones((2, 3))
        for axis, web in self.webs.items():
            if not self.is_hollow:
                shares[axis] = self.shear_areas[axis] / self.area
            shares[axis, 1 + axis] = web.number * web.thickness * web.depth**2 / 4 / self.plastic_moduli[axis]
        return shares


def properties_of(meshed: MeshedSection) -> Properties:
    mesh, shape, steel = meshed.cross.steel, meshed.section.shape, meshed.grade
    names, axes = _principal_axes(mesh.second_moments)
    # Its first coordinate is the lever arm for bending about the major axis.
    turned = Mesh.tidy(mesh.points @ axes[::-1].T, mesh.cells, mesh.layer)
    area, second_moments = float(mesh.areas.sum()), turned.second_moments.diagonal()
    plastic = np.array([turned.plastic_modulus(0), turned.plastic_modulus(1)])
    if (by_name := shear_areas(shape, area)) and names != "uv":
        in_shear = np.array([by_name[name] for name in names])
    elif isinstance(meshed.bearing, FibreTable):
        in_shear = np.array([meshed.bearing.shear_area(direction) for direction in axes[::-1]])
    else:
        in_shear = np.array([_elastic_shear_area(turned, coordinate) for coordinate in (0, 1)])
    elastic = second_moments / np.abs(turned.bounds).max(axis=0)
    webs = {names.index(name): web for name, web in webs_of(shape).items() if name in names}
    shares = meshed.torsion.plastic_shares
    torsion = 0.0 if shares is None else float(shares.sum())
    # By Euler's formula, each hole leaves a mesh with one side more.
    is_hollow = bool(mesh.side_numbers.max() + 1 > len(mesh.points) + len(mesh.cells) - (mesh.piece.max() + 1))
    return Properties(
        steel, shape, area, names, axes, second_moments, elastic, plastic, in_shear, webs, torsion, is_hollow
    )


def _principal_axes(moments: Floats) -> tuple[str, Floats]:
    if abs(moments[0, 1]) > 1e-3 * moments.trace():
        return "uv", np.linalg.eigh(moments)[1].T
    return ("yz", np.eye(2)) if moments[1, 1] > 0.999 * moments[0, 0] else ("zy", np.eye(2)[::-1])


def _elastic_shear_area(mesh: Mesh, coordinate: int) -> float:
    """The least I t/S (EN 1993-1-1, 6.20) of cuts across that coordinate. The centroid may lie in a wide flange."""
    low, high = mesh.bounds[:, coordinate]
    levels = np.append(0.0, np.linspace(low, high, _CUTS + 2)[1:-1])
    first_moments = (mesh.centres[:, coordinate] > levels[:, None]) @ (mesh.areas * mesh.centres[:, coordinate])
    # Towards a tip S is small, and too coarsely known.
    inner = np.flatnonzero(first_moments > first_moments[0] / 4)
    least = min(_width_at(mesh, coordinate, levels[cut]) / first_moments[cut] for cut in inner)
    return float(mesh.second_moments[coordinate, coordinate] * least)


def _width_at(mesh: Mesh, coordinate: int, level: float) -> float:
    """Of the steel, along the line on which that coordinate has this level."""
    starts, ends = mesh.points[mesh.edges.T]
    crossing = (starts[:, coordinate] > level) != (ends[:, coordinate] > level)
    starts, spans = starts[crossing], mesh.edge_vectors[crossing]
    places = (
        starts[:, 1 - coordinate] + (level - starts[:, coordinate]) / spans[:, coordinate] * spans[:, 1 - coordinate]
    )
    return abs(float(places @ np.sign(spans[:, coordinate])))


class HotSection:
    """`strength` and `modulus` are f_y,θ and E_θ in Pa (points, fibres). Pairs have the major axis first."""

    def __init__(self, meshed: MeshedSection, properties: Properties, fibre_of_cell: Ints) -> None:
        mesh, self.properties = meshed.cross.steel, properties
        cells = np.arange(len(fibre_of_cell))
        by_fibre = sparse.csr_array((np.ones(len(cells)), (fibre_of_cell, cells)))
        self._areas: Floats = by_fibre @ mesh.areas
        self._at_corners = unit_stresses(mesh, mesh.points[mesh.cells.T]).reshape(-1, 3).T
        self._at_hull = unit_stresses(mesh, convex_hull(mesh.points)).T

        carrying = np.array([mesh.areas * carries_shear(properties.shape, n, mesh.centres) for n in properties.names])
        self._shear_weights: Floats = by_fibre @ (carrying / carrying.sum(axis=1, keepdims=True)).T
        # Separate pieces are taken as battened, so shear can cross the gap between them.
        is_known = properties.shear_areas > 1e-6 * properties.area
        self._shear_areas = np.where(is_known, properties.shear_areas, properties.area / 2)

        lever_arms = properties.axes[::-1] @ mesh.centres.T
        self._first_moments = []
        for lever_arm in lever_arms:
            levels = np.quantile(lever_arm, _NEUTRAL_AXES, weights=mesh.areas, method="inverted_cdf")
            self._first_moments.append(by_fibre @ (mesh.areas[:, None] * np.abs(lever_arm[:, None] - levels)))
        shares = meshed.torsion.plastic_shares
        self._torsion_shares = None if shares is None else by_fibre @ shares

    def elastic_bound(self, forces: Floats, weakest: Floats) -> Floats:
        """At least `elastic_utilisation`, from the strength of each point's weakest fibre."""
        return np.asarray(np.abs(forces @ self._at_hull).max(axis=-1) / weakest)

    def elastic_utilisation(self, forces: Floats, strength: Floats) -> Floats:
        """The greatest ratio of elastic stress to strength, under N, My and Mz (points, 3). `strength` is by cell."""
        stresses = np.abs(forces @ self._at_corners).reshape(len(forces), 3, -1).max(axis=1)
        return np.asarray((stresses / strength).max(axis=1))

    def plastic_resistances(self, strength: Floats) -> Floats:
        """(points, 3): to N and to the two moments, each about the neutral axis that gives the least."""
        moments = [(strength @ first_moments).min(axis=1) for first_moments in self._first_moments]
        return np.column_stack([strength @ self._areas, *moments])

    def shear_resistances(self, strength: Floats, modulus: Floats) -> Floats:
        """(points, 2), at the mean strength and stiffness of the steel that carries each shear."""
        strength = strength @ self._shear_weights
        areas = np.tile(self._shear_areas, (len(strength), 1))
        for axis, web in self.properties.slender_webs.items():
            buckled = web.effective_area(strength[:, axis], modulus @ self._shear_weights[:, axis])
            areas[:, axis] = np.minimum(areas[:, axis], buckled)
        return np.asarray(areas * strength / math.sqrt(3))

    def least_shear_areas(self) -> Floats:
        """(2,): at any temperature. k_y/k_E is greatest at 700 °C."""
        steel, areas = self.properties.steel, self._shear_areas.copy()
        for axis, web in self.properties.slender_webs.items():
            least = web.effective_area(np.array(0.23 * steel.yield_strength), np.array(0.13 * steel.modulus))
            areas[axis] = min(areas[axis], least)
        return areas

    def torsion_resistance(self, strength: Floats) -> Floats:
        """(points,). The shear flow round a hollow section is limited by its weakest wall."""
        assert self._torsion_shares is not None
        if self.properties.is_hollow:
            return np.asarray(strength.min(axis=1) * self._torsion_shares.sum() / math.sqrt(3))
        return np.asarray(strength @ self._torsion_shares / math.sqrt(3))


def at_element_ends(values: Floats) -> Floats:
    """Values (Gauss points, ...) carried along a straight line to the nearer end of each element."""
    pairs = values.reshape(-1, 2, *values.shape[1:])
    beyond = GAUSS_POINTS[0] / (GAUSS_POINTS[1] - GAUSS_POINTS[0])
    return np.asarray((pairs + beyond * (pairs - pairs[:, ::-1])).reshape(values.shape))


def classify_elements(
    frame: Frame, meshed: Sequence[MeshedSection], first_order_forces: Floats
) -> list[Classification | None]:
    """None where the steel is in tension or hardly stressed. `meshed` is by part.

    A whole run is classified under its greatest compression with its greatest moments, so the class is the same
    however it was cut into members.
    """
    layout = frame.layout
    central = np.empty((len(first_order_forces), 3))
    part_of = np.empty(len(layout.element_member), dtype=int)
    for number, part in enumerate(frame.parts):
        central[part.points] = part.fibres.central_forces(first_order_forces[part.points])
        part_of[part.elements] = number
    forces = at_element_ends(central).reshape(-1, 2, 3)
    axes = np.array([member.axes for member in frame.structure.members])[layout.element_member]
    moments = forces[:, :, 1:] @ axes[:, 1:]  # global
    classes: list[Classification | None] = [None] * len(part_of)
    for run in layout.run_elements:
        for member in np.unique(layout.element_member[run]):
            elements = run[layout.element_member[run] == member]
            # A member that is drawn the other way has its forces on the opposite faces.
            facing = np.sign(axes[run, 0] @ axes[elements[0], 0])
            in_own_axes = (facing[:, None, None] * moments[run] @ axes[elements[0], 1:].T).reshape(-1, 2)
            cases = np.array(
                list(product([forces[run, :, 0].min()], _extremes(in_own_axes[:, 0]), _extremes(in_own_axes[:, 1])))
            )
            classification = class_under(meshed[part_of[elements[0]]], cases)
            for element in elements:
                classes[element] = classification
    return classes


def worst_class(classes: Sequence[Classification | None]) -> Classification | None:
    return max((one for one in classes if one is not None), key=lambda one: one.number, default=None)


def _extremes(moments: Floats) -> list[float]:
    """The greatest moment, with each sign that occurs. At the lesser's own size, a trace of N could outweigh it."""
    greatest = float(np.abs(moments).max())
    return [sign * greatest for sign in (1, -1) if (sign * moments).max() > _NEGLIGIBLE_SIGN * greatest] or [0.0]


def class_under(meshed: MeshedSection, cases: Floats) -> Classification | None:
    """Under N, My and Mz (cases, 3), in N and N m. None if none of them compresses it by more than a trace."""
    shape, steel, mesh = meshed.section.shape, meshed.grade, meshed.cross.steel
    compression = -(cases @ unit_stresses(mesh, mesh.points).T).min(axis=1)
    cases = cases[compression > _NEGLIGIBLE_STRESS * steel.yield_strength]
    if not len(cases):
        return None
    if shape is None or shape.plates() is None:
        return UNCLASSIFIED
    return classify(shape, steel.yield_strength, cases)
