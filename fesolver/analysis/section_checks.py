"""The failures of a cross-section that the beam's fibres cannot show: local buckling, shear and torsion."""

import math
from collections.abc import Callable, Collection, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from fesolver.analysis.discretise import Model
from fesolver.analysis.section_resistance import (
    UNCLASSIFIED,
    HotSection,
    at_element_ends,
    classify_elements,
    properties_of,
    worst_class,
)
from fesolver.analysis.sections import MeshedSection
from fesolver.errors import listed
from fesolver.materials.law import MODULUS, STRENGTH
from fesolver.notices import Notice
from fesolver.numerics.arrays import Bools, Floats, Ints
from fesolver.sections.classification import CLASS_4_LIMIT_C, Classification
from fesolver.sections.shear import with_torsion
from fesolver.structure.beam.fibres import Part
from fesolver.structure.beam.recovery import end_axes, end_forces
from fesolver.structure.beam.section import HOTTEST, WEAKEST
from fesolver.structure.frame import Frame
from fesolver.structure.layout import GAUSS_POINTS
from fesolver.structure.steps import Steps

_WORTH_A_LOOK = 0.8  # a bound below this stands for the utilisation itself
# A plastic hinge may stand until shear or torsion would have taken 3 % of its moment.
_MOST_AT_A_HINGE = 0.97
_TRACE_OF_TORQUE = 0.02  # of the resistance

CellTemperatures = Callable[[float, Ints], Floats]  # °C (points, the steel's cells), at a time and some Gauss points


class SectionChecks:
    """`frame` is the perfect one, `meshed` is by part, and `first_order_forces` are those of its linear analysis."""

    def __init__(self, model: Model, frame: Frame, meshed: list[MeshedSection], first_order_forces: Floats) -> None:
        self._frame = frame
        self._by_element = classify_elements(frame, meshed, first_order_forces)
        self._worst: dict[str, Classification | None] = {}  # by member
        for member, laid in zip(frame.structure.members, frame.layout.members, strict=True):
            self._worst[member.name] = worst_class([self._by_element[element] for element in laid.elements])
        self.classes: dict[str, int | None] = dict.fromkeys(self._worst)
        for name, classification in self._worst.items():
            if classification is not None and classification is not UNCLASSIFIED:
                self.classes[name] = classification.number
        self.notices: list[Notice] = list(self._notices(model.problem.criteria.member_failure))

        torques = _torques_of_loads(frame, first_order_forces)
        self.properties = {section: properties_of(section) for section in dict.fromkeys(meshed)}
        self._parts = []
        self._section_of_point = np.empty(len(torques), dtype=object)
        for part, section in zip(frame.parts, meshed, strict=True):
            of_loads = at_element_ends(part.fibres.central_forces(first_order_forces[part.points]))
            can_twist = section.has_mesh and frame.structure.plane is None
            part_torques = torques[part.points] if can_twist else None
            classes = [self._by_element[point // 2] or UNCLASSIFIED for point in part.points.tolist()]
            hot_section = HotSection(section, self.properties[section], part.fibres.groups[0].fibre_of_cell)
            self._parts.append(_PartChecks(part, hot_section, classes, of_loads, part_torques))
            self._section_of_point[part.points] = hot_section
        self._names = list(dict.fromkeys(chain.from_iterable(checks.names for checks in self._parts)))

    def utilisations(
        self, steps: Steps, cell_temperatures: list[CellTemperatures], left_out: Collection[str] = ()
    ) -> dict[str, Floats]:
        """By check, (steps, Gauss points): over 1 where the section has failed. One well below 1 may be only a bound.

        `cell_temperatures` are by part.
        """
        by_check = {name: np.zeros(steps.totals.shape[1:]) for name in self._names if name not in left_out}
        at_ends = self._forces_at_ends(steps)
        for checks, of_fibres, of_cells in zip(self._parts, steps.temperatures, cell_temperatures, strict=True):
            points = checks.part.points
            forces = _Forces(steps.load_factors, at_ends[:, points], steps.state.beams.section_forces[:, points])
            hottest, weakest = steps.totals[HOTTEST][:, points], steps.totals[WEAKEST][:, points]
            heating = _Heating(steps.times, hottest, weakest, of_fibres, of_cells)
            for name, utilisation in checks.utilisations(heating, forces, by_check).items():
                if name in by_check:
                    by_check[name][:, points] = utilisation
        return by_check

    def describe(self, name: str, point: int) -> str:
        """The failure of that name at a Gauss point, as a phrase."""
        if name == "torsion":
            return "torsion with bending and shear"
        if name == "shear":
            return "shear buckling of the web" if self._section_of_point[point].properties.slender_webs else "shear"
        classification = self._by_element[point // 2]
        assert classification is not None, "only a section with a class can fail by it"
        limit = f"{CLASS_4_LIMIT_C:g} °C in" if name == "class_4" else "the elastic resistance of"
        return f"{limit} a class {classification.number} section ({'; '.join(classification.slender)})"

    def _forces_at_ends(self, steps: Steps) -> Floats:
        """(steps, Gauss points, 6): N, Vy, Vz, T, My and Mz at the element's nearer end, in the deformed axes."""
        on_ends = end_forces(self._frame, steps.state, steps.load_factors)
        on_ends[:, :, 0] *= -1
        axes = end_axes(self._frame, steps.state, slice(None))
        in_axes = np.einsum("nij,nkj->nki", axes.reshape(-1, 3, 3), on_ends.reshape(-1, 2, 3))
        return np.asarray(in_axes.reshape(len(on_ends), -1, 6))

    def _notices(self, are_held: bool) -> Iterator[Notice]:
        members_by_class: dict[tuple[str, int, str], list[str]] = {}
        for member in self._frame.structure.members:
            classification = self._worst[member.name]
            if classification is not None and classification.number not in (1, 2):
                members_by_class.setdefault(
                    (member.section, classification.number, "; ".join(classification.slender)), []
                ).append(member.name)
        for (section, number, slender), members in members_by_class.items():
            place = f"sections.{section}"
            if number == UNCLASSIFIED.number:
                text = (
                    f'"{section}" cannot be classified, and may be class 4, in {listed(members)}. It is given its '
                    "plastic resistance, so the real member may fail sooner by local buckling"
                )
                yield Notice("unclassified", text, place, members[0])
                continue
            limit = f"{CLASS_4_LIMIT_C:g} °C" if number == 4 else "its elastic resistance"
            if number == 4:
                limit += " and to the elastic resistance of its effective section"
            text = f'"{section}" is class {number} in fire ({slender}) in {listed(members)}. '
            if are_held:
                text += f"Local buckling is not modelled, so it is held to {limit}"
            else:
                text += (
                    f"Local buckling is not modelled, and with criteria.member_failure = false it is NOT held to "
                    f"{limit}, so the real member may fail sooner"
                )
            yield Notice(f"class_{number}", text, place, members[0])


class _Forces(NamedTuple):
    """In a part, through several steps."""

    load_factors: Floats  # (steps,)
    at_ends: Floats  # (steps, points, 6)
    of_sections: Floats  # (steps, points, 7)


class _Heating(NamedTuple):
    """Of a part, through several steps."""

    times: Floats
    hottest: Floats  # °C (steps, points), of the steel's fibres
    weakest: Floats  # Pa, likewise
    of_fibres: Floats  # °C (steps, points, fibres)
    of_cells: CellTemperatures

    def in_cells(self, wanted: Bools) -> Floats:
        """°C (rows, cells), where `wanted` (steps, points). A flange's tip is hotter than the fibre that it is in."""
        steps = np.flatnonzero(wanted.any(axis=1))
        return np.concatenate([self.of_cells(self.times[step], np.flatnonzero(wanted[step])) for step in steps])


class _PartChecks:
    """Arrays are by the part's Gauss points. `of_loads` are the first-order N, My and Mz at the elements' ends."""

    def __init__(
        self, part: Part, section: HotSection, classes: list[Classification], of_loads: Floats, torques: Floats | None
    ) -> None:
        self.part, self._section, self._torques = part, section, torques
        self._steel = part.fibres.groups[0]
        numbers = np.array([classification.number for classification in classes])
        self._towards_class_4 = np.array([classification.towards_class_4 for classification in classes])
        self._effective_stress = np.array([classification.effective_stress for classification in classes])
        self._is_elastic, self._is_class_4 = numbers >= 3, numbers == 4
        self._first_order = of_loads
        self._of_loads = self._about_principal_axes(of_loads)
        self._least_shear_areas = section.least_shear_areas()
        self.names = ["shear"]
        if torques is not None:
            self.names.append("torsion")
        if self._is_elastic.any():
            self.names.append("class_3")
        if self._is_class_4.any():
            self.names.append("class_4")

    def utilisations(self, heating: _Heating, forces: _Forces, wanted: Collection[str]) -> dict[str, Floats]:
        """By check, (steps, points): the `wanted` ones at least."""
        by_check = {}
        if "class_4" in self.names and "class_4" in wanted:
            by_check["class_4"] = utilisation = self._is_class_4 * heating.hottest / CLASS_4_LIMIT_C
            if (near := utilisation > _WORTH_A_LOOK).any():
                utilisation[near] = heating.in_cells(near).max(axis=1) / CLASS_4_LIMIT_C
        if "class_3" in self.names and "class_3" in wanted:
            by_check["class_3"] = self._elastic(heating, forces)
        return by_check | self._shear_and_torsion(heating, forces)

    def _shear_and_torsion(self, heating: _Heating, forces: _Forces) -> dict[str, Floats]:
        """From bounds at the strength of the weakest fibre, and exactly where those come near to 1."""
        section, properties, weakest = self._section, self._section.properties, heating.weakest
        shears = np.abs(forces.at_ends[..., 1:3] @ properties.axes[::-1].T)
        # Shear can do no harm below half of the resistance, nor the torque of the loads below a trace.
        stresses = shears / self._least_shear_areas
        by_check = {"shear": 2 * math.sqrt(3) * np.maximum(stresses[..., 0], stresses[..., 1]) / weakest}
        twisting = of_loads = np.zeros(weakest.shape)
        if self._torques is not None:
            twisting = self._uniform_torque(forces)
            of_loads = np.minimum(twisting, forces.load_factors[:, None] * self._torques)
            worst = np.maximum(twisting, of_loads / _TRACE_OF_TORQUE)
            by_check["torsion"] = math.sqrt(3) * worst / (properties.torsion_modulus * weakest)
        near = np.maximum(by_check["shear"], by_check.get("torsion", 0.0)) > _WORTH_A_LOOK
        if not near.any():
            return by_check

        laws = self._steel.law.at(heating.of_fibres[near, self._steel.span])
        shear = shears[near] / section.shear_resistances(laws[STRENGTH], laws[MODULUS])
        greatest = shear.max(axis=1)
        direct = self._direct(near, laws[STRENGTH], forces)
        with_bending = properties.direct_utilisation(direct, shear)
        by_check["shear"][near] = np.maximum(greatest, np.minimum(2 * greatest, with_bending))
        if self._torques is not None:
            resistance = section.torsion_resistance(laws[STRENGTH])
            torque = of_loads[near] / resistance
            combined = with_torsion(properties.direct_utilisation(direct, shear, torque), greatest, torque)
            combined = np.minimum(combined, torque / _TRACE_OF_TORQUE)
            by_check["torsion"][near] = np.maximum(twisting[near] / resistance, combined)
        return by_check

    def _uniform_torque(self, forces: _Forces) -> Floats:
        """What the shear stresses carry. In an open section the rest is warping, which its fibres bear."""
        if self._section.properties.is_stiff_in_torsion:
            (y, z), at_ends = self.part.fibres.shear_centre, forces.at_ends
            return np.asarray(np.abs(at_ends[..., 3] - y * at_ends[..., 2] + z * at_ends[..., 1]))
        # Beside a restraint of warping it swings about its mean within an element.
        uniform = forces.of_sections[..., 5]
        return np.repeat(np.abs(uniform[:, 0::2] + uniform[:, 1::2]) / 2, 2, axis=1)

    def _elastic(self, heating: _Heating, forces: _Forces) -> Floats:
        """That of the first-order forces, which EN 1993-1-2 holds to the elastic resistance, and part of the rest.

        What deflection and restrained expansion add counts not at all at the limit of class 2, where the section can
        still yield throughout, and in full at that of class 4. It is taken at each Gauss point and element's end.
        """
        actual = np.stack([forces.at_ends[..., [0, 4, 5]], forces.of_sections[..., :3]])
        first_order = np.multiply.outer(forces.load_factors, self._first_order)
        all_three = np.concatenate([first_order[None], self.part.fibres.central_forces(actual)])
        scale = self._is_elastic * self._effective_stress

        def counted(ratios: Floats) -> Floats:
            return np.asarray(scale * (ratios[0] + self._towards_class_4 * (ratios.max(axis=0) - ratios[0])))

        ratios = self._section.elastic_bound(all_three, heating.weakest)
        if (near := counted(ratios) > _WORTH_A_LOOK).any():
            strength = self._steel.law.at(heating.in_cells(near))[STRENGTH]
            ratios[:, near] = [self._section.elastic_utilisation(force[near], strength) for force in all_three]
        return counted(ratios)

    def _direct(self, rows: Bools, strength: Floats, forces: _Forces) -> Floats:
        """(rows, 3): the shares of the plastic resistances to N and the moments that shear and torsion must leave.

        What restrained expansion adds to the forces of the loads is not counted, for yielding relieves it.
        """
        actual = self._about_principal_axes(self.part.fibres.central_forces(forces.at_ends[rows][:, [0, 4, 5]]))
        of_loads = np.multiply.outer(forces.load_factors, self._of_loads)[rows]
        utilisation = np.minimum(actual, of_loads) / self._section.plastic_resistances(strength)
        return np.asarray(utilisation / np.maximum(utilisation.sum(axis=1, keepdims=True) / _MOST_AT_A_HINGE, 1))

    def _about_principal_axes(self, forces: Floats) -> Floats:
        """N, My and Mz as N and the major and minor moments, without their signs."""
        return np.asarray(np.abs(np.column_stack([forces[:, 0], forces[:, 1:] @ self._section.properties.axes.T])))


def _torques_of_loads(frame: Frame, first_order_forces: Floats) -> Floats:
    """N m (Gauss points,): the greatest in each run, with what warping carries until the flanges yield."""
    pairs = first_order_forces.reshape(-1, 2, first_order_forces.shape[1])
    gaps = np.diff(GAUSS_POINTS) * np.linalg.norm(frame.elements.chord, axis=1)
    torques = np.abs(pairs[:, :, 5]).max(axis=1) + np.ptp(pairs[:, :, 3], axis=1) / gaps
    for run in frame.layout.run_elements:
        torques[run] = torques[run].max()
    return np.repeat(torques, 2)
