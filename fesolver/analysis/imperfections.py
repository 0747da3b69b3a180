"""The imperfections of a frame, given or by default, and the search for their worst signs.

That takes three analyses rather than 2ⁿ. The first gives each the sign in which the loads and the heating already
push it, and the second reverses them all. The shape in which the worse of those fails then says which to turn round.
A lone member simply tries every sign.
"""

from itertools import product
from typing import Any

import numpy as np

from fesolver.analysis.discretise import Model
from fesolver.errors import at_place
from fesolver.numerics.arrays import Floats
from fesolver.structure.beam.fibres import Part
from fesolver.structure.beam.section import heat_sections
from fesolver.structure.buckling import LinearAnalysis, Mode, buckling_mode, with_mode
from fesolver.structure.frame import Frame, reshaped
from fesolver.structure.imperfections import (
    NEARLY_EQUAL,
    SWAY,
    DefaultBow,
    Imperfection,
    can_sway,
    column_bows,
    default_bows,
    drifts_of,
)
from fesolver.structure.initial_shape import given_bows, imperfect_shape

Signs = tuple[int, ...]  # 1 or -1 for each imperfection, or 0 where it is left out

_IN_A_MODE = 0.5  # of its amplitude: a default of which a given mode holds so much is not added
_MOST_TO_TRY_ALL = 2
_TAKING_PART = 0.2  # of the greatest movement in a failure shape
_NO_TENDENCY = 1e-3  # of an imperfection's own size
_NEAR_FAILURE = 500.0  # °C, at which the direction of thermal bowing is taken
_INSTANTS = 10  # among which that temperature is looked for


class Imperfections:
    """Those of one frame under one set of loads. `perfect` has none, and `linear` is its first-order analysis."""

    def __init__(self, model: Model, perfect: Frame, linear: LinearAnalysis) -> None:
        self.perfect = perfect
        self.linear = linear
        self.automatic = model.problem.automatic_imperfections
        structure = perfect.structure
        self.defaults = default_bows(perfect, linear.section_forces)
        self.all = [Imperfection.of_bow(perfect, bow, True) for bow in given_bows(structure, perfect.layout)]
        for axis, slope in enumerate(structure.sway):
            if slope:
                self.all.append(Imperfection.of_sway(perfect, axis, slope, True))
        self.mode: Mode | None = None
        if model.problem.buckling_mode is not None:
            number, amplitude = model.problem.buckling_mode
            with at_place("imperfections.mode_amplitude_mm"):
                self.mode = buckling_mode(perfect, number)
            self.all.append(Imperfection.of_mode(perfect, self.mode.motion, amplitude))

        self.overridden: list[DefaultBow] = []  # the default bows that give way to what the case gives
        # These three are by place in `all`.
        self.rivals: dict[int, list[int]] = {}  # of a default bow: those on the same steel in the other direction
        self.strong: set[int] = set()  # default bows in a strong direction, left out unless a failure calls for them
        self.lateral: set[int] = set()  # those of beams, in their weak direction
        if self.automatic:
            self._add_default_bows()
            self._add_default_sway()
        else:
            self.overridden = self.defaults
            self._add_column_bows()

    def frame_with(self, signs: Signs, parts: list[Part]) -> Frame:
        """`parts` are those of the perfect frame, with any temperatures."""
        perfect = self.perfect
        bows = [
            imperfection.bow.scaled(sign)
            for sign, imperfection in zip(signs, self.all, strict=True)
            if imperfection.bow and sign
        ]
        shape = imperfect_shape(perfect.structure, perfect.layout, bows, self.sway_with(signs))
        frame = reshaped(perfect, parts, shape)
        for sign, imperfection in zip(signs, self.all, strict=True):
            if imperfection.kind == "mode" and self.mode and sign:
                frame = reshaped(perfect, parts, with_mode(frame, sign * imperfection.size * self.mode.motion))
        return frame

    def sway_with(self, signs: Signs) -> tuple[float, float]:
        slopes = [0.0, 0.0]
        for sign, imperfection in zip(signs, self.all, strict=True):
            if imperfection.kind == "sway":
                slopes[imperfection.axis] = sign * imperfection.size
        return slopes[0], slopes[1]

    def bows_with(self, signs: Signs) -> dict[str, dict[str, Any]]:
        """By member: the amplitudes of the greatest bows that pass along it, in its own axes, and of their twist."""
        members = self.perfect.structure.members
        bows = np.zeros((len(members), 2))
        twists = np.zeros(len(members))
        automatic: set[int] = set()
        for sign, imperfection in zip(signs, self.all, strict=True):
            if imperfection.bow is None or not sign:
                continue
            senses = dict(zip(imperfection.bow.line.members.tolist(), imperfection.bow.line.senses, strict=True))
            for index, sense in senses.items():
                in_own_axes = members[index].axes[1:] @ (sign * imperfection.bow.amplitude)
                bows[index] = np.where(np.abs(in_own_axes) > np.abs(bows[index]) + 1e-12, in_own_axes, bows[index])
                twists[index] = max(twists[index], sign * sense * imperfection.bow.twist, key=abs)
                if not imperfection.is_given:
                    automatic.add(index)
        return {
            member.name: {
                "bow_mm": ((1e3 * bows[index]).round(6) + 0.0).tolist(),
                "twist_deg": round(float(np.degrees(twists[index])), 6) + 0.0,
                "automatic": index in automatic,
            }
            for index, member in enumerate(members)
        }

    def _add_column_bows(self) -> None:
        """Where imperfections are not automatic, `[column]` still has its bow: it is part of that shorthand."""
        for index, member in enumerate(self.perfect.structure.members):
            if member.label == "column" and not member.is_bow_given and self.mode is None:
                first = len(self.all)
                for bow in column_bows(self.perfect, index):
                    self.all.append(Imperfection.of_bow(self.perfect, bow, False))
                added = range(first, len(self.all))
                for place in added:
                    self.rivals[place] = [other for other in added if other != place]

    def _add_default_bows(self) -> None:
        candidates = [Imperfection.of_bow(self.perfect, imperfection.bow, False) for imperfection in self.defaults]
        flexibilities = np.array([imperfection.flexibility(self.linear) for imperfection in candidates])
        greatest = np.zeros(len(self.perfect.elements.nodes))  # flexibility, of the bows on each element
        on_element: dict[int, set[int]] = {}
        for number, imperfection in enumerate(candidates):
            greatest[imperfection.elements] = np.maximum(greatest[imperfection.elements], flexibilities[number])
            for element in imperfection.elements.tolist():
                on_element.setdefault(element, set()).add(number)

        places, rivals_of = {}, {}  # by candidate
        can_buckle = self._can_be_compressed()
        for number, (default, imperfection) in enumerate(zip(self.defaults, candidates, strict=True)):
            if not default.is_lateral and (default.is_bent or not can_buckle):
                continue
            rivals = sorted(
                set().union(*(on_element[element] for element in imperfection.elements.tolist())) - {number}
            )
            is_weakest = not rivals or flexibilities[number] > NEARLY_EQUAL * flexibilities[rivals].min()
            if self._mode_gives(imperfection) or self._gives_way(default, default.is_lateral or is_weakest):
                self.overridden.append(default)
                continue
            places[number], rivals_of[number] = len(self.all), rivals
            if default.is_lateral:
                self.lateral.add(len(self.all))
            elif NEARLY_EQUAL * flexibilities[number] < greatest[imperfection.elements].min():
                self.strong.add(len(self.all))
            self.all.append(imperfection)
        for number, place in places.items():
            self.rivals[place] = [places[other] for other in rivals_of[number] if other in places]

    def _gives_way(self, default: DefaultBow, is_weakest: bool) -> bool:
        """To a bow of zero, or to one of its own shape. To any other bow too, unless its direction is the weakest."""
        bow, numbers = default.bow, np.unique(default.bow.line.members)
        members = [self.perfect.structure.members[index] for index in numbers]
        if not all(member.is_bow_given for member in members):
            return False
        if not is_weakest or not any(any(member.bow) for member in members):
            return True
        member, laid = members[0], self.perfect.layout.members[numbers[0]]
        is_same_wave = len(members) == 1 and len(laid.elements) == len(bow.line.elements) and bow.free_end is None
        return is_same_wave and bool(abs(member.bow @ member.axes[1:] @ bow.amplitude) > 1e-12)

    def _add_default_sway(self) -> None:
        structure = self.perfect.structure
        if structure.is_sway_given and not any(structure.sway):
            return
        for axis in (0, 1):
            if not structure.sway[axis] and can_sway(self.perfect, axis):
                sway = Imperfection.of_sway(self.perfect, axis, SWAY, False)
                if not self._mode_gives(sway):
                    self.all.append(sway)

    def _mode_gives(self, default: Imperfection) -> bool:
        """Whether a buckling mode that the case gives is in good part of this shape."""
        modes = [imperfection for imperfection in self.all if imperfection.kind == "mode"] if self.mode else []
        return any(default.movement_in(mode.drifts) > _IN_A_MODE * mode.size for mode in modes)

    def _can_be_compressed(self) -> bool:
        """Any member of a frame can. A lone one only by its loads, or by heating between supports."""
        line, *others = self.perfect.layout.framing.lines
        if others or line.kinks:
            return True
        along = np.abs(line.tangents[0]) > 1e-6
        holding = (self.perfect.joints.restraint[line.nodes][:, :3][:, along] > 0).any(axis=1)
        least_force = self.linear.section_forces[:, 0].min()
        return bool(holding.sum() > 1 or least_force < -1e-6 * np.abs(self.perfect.load).max())


def first_signs(imperfections: Imperfections, parts: list[Part], step_times: list[float]) -> list[Signs]:
    """Those of the first cases. `step_times` are instants in s that span the fire."""
    given_signs = [0] * len(imperfections.all)
    free = []  # those whose signs are tried
    for index, imperfection in enumerate(imperfections.all):
        if not imperfections.automatic and imperfection.is_given and imperfection.kind != "mode":
            given_signs[index] = 1
        elif index not in imperfections.strong:
            free.append(index)

    choices: list[tuple[int, ...]]
    if len(free) > _MOST_TO_TRY_ALL:
        tendencies = np.array(_tendencies(imperfections, parts, step_times))[free]
        choices = [tuple(tendencies), tuple(-tendencies)]
    elif len(free) == 2 and free[1] in imperfections.rivals.get(free[0], []) and not imperfections.lateral:
        choices = [(1, 0), (-1, 0), (0, 1), (0, -1)]  # it is as weak one way as the other, and bows one way at a time
    else:
        choices = list(product((1, -1), repeat=len(free)))
    signs = np.tile(given_signs, (len(choices), 1))
    signs[:, free] = choices
    return [tuple(row) for row in signs.astype(int).tolist()]


def worse_signs(imperfections: Imperfections, signs: Signs, motion: Floats) -> Signs:
    """With those turned round that resist the `motion` (dofs,) in which a case failed, or moved most."""
    if not imperfections.automatic or not imperfections.all:
        return signs
    drifts, turned = drifts_of(imperfections.perfect, motion), list(signs)
    moved = np.array([imperfection.movement_in(drifts) for imperfection in imperfections.all])
    for index in np.flatnonzero(moved > _TAKING_PART * moved.max()).tolist():
        imperfection, rivals = imperfections.all[index], imperfections.rivals.get(index, [])
        if not signs[index]:
            # A strut that fails in a direction in which it is straight gets its bow there instead.
            is_compressed = imperfections.linear.section_forces[2 * imperfection.elements, 0].min() < 0
            if not is_compressed or any(moved[rival] >= moved[index] for rival in rivals):
                continue
            for rival in set(rivals) - imperfections.lateral:
                turned[rival] = 0
        turned[index] = 1 if imperfection.share_in(drifts) > 0 else -1
    return tuple(turned)


def _tendencies(imperfections: Imperfections, parts: list[Part], step_times: list[float]) -> list[int]:
    """The sign in which loads and heating move each. Where they do not, the waves along a line alternate."""
    frame, linear = imperfections.perfect, imperfections.linear
    times = step_times[:: max(len(step_times) // _INSTANTS, 1)]
    hottest = [max(part.temperature(time).max() for part in parts) for time in times]
    hot = heat_sections(parts, len(linear.section_forces), times[int(np.minimum(hottest, _NEAR_FAILURE).argmax())])
    drifts = drifts_of(frame, linear.displacement + linear.displacement_by_heat(hot))
    signs = []
    ending_at: dict[int, list[Floats]] = {}  # the directions of the bows that end at each node
    for imperfection in imperfections.all:
        share = imperfection.share_in(drifts)
        sign = 1 if share > 0 else -1
        if abs(share) < _NO_TENDENCY:
            sign = _alternating(imperfection, ending_at)
        if imperfection.bow and imperfection.size:
            ending_at.setdefault(imperfection.bow.line.nodes[-1], []).append(
                sign * imperfection.bow.amplitude / imperfection.size
            )
        signs.append(sign)
    return signs


def _alternating(imperfection: Imperfection, ending_at: dict[int, list[Floats]]) -> int:
    """Opposite to the bow before it; or else with its greatest component positive, however it was written."""
    if imperfection.bow is None:
        return 1 if imperfection.size > 0 else -1
    amplitude = imperfection.bow.amplitude
    for direction in ending_at.get(imperfection.bow.line.nodes[0], []):
        if abs(amplitude @ direction) > 0.9 * imperfection.size:
            return -1 if amplitude @ direction > 0 else 1
    return -1 if amplitude[np.abs(amplitude).round(9).argmax()] < 0 else 1
