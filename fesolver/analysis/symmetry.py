"""The planes in which a lone member, its loads and its heating are all symmetric.

Imperfections that are mirror images in such a plane give mirror images of one response, so one of them is solved.
"""

import numpy as np

from fesolver.analysis.imperfections import Imperfections, Signs
from fesolver.analysis.section_resistance import Properties
from fesolver.numerics.arrays import Floats
from fesolver.structure.beam.fibres import Part
from fesolver.structure.buckling import loads_on
from fesolver.structure.frame import Frame
from fesolver.structure.imperfections import Imperfection

_ROUNDING = 1e-9
_EXPANSION = 2e-5  # 1/K, at most
_SLIGHT_BOW = 0.005  # of the imperfection: the thermal bow that a mesh with no symmetry of its own may leave


def reflections(imperfections: Imperfections, section: Properties, part: Part, times: list[float]) -> list[Signs]:
    """For each such plane, what a reflection does to the sign of each imperfection. `times` in s span the fire."""
    frame = imperfections.perfect
    if len(frame.structure.members) > 1 or len(frame.blocks) > 1 or len(part.fibres.groups) > 1:
        return []
    member = frame.structure.members[0]
    # Supports act along the global axes.
    is_square = np.abs(member.axes).max(axis=1).min() > 1 - _ROUNDING
    if not is_square or not section.is_doubly_symmetric:
        return []
    found = []
    for local in (0, 1):
        normal = np.abs(member.axes[1 + local]).round()
        if member.offset[local] or (local == 1 and member.restraint) or not _are_loads_symmetric(frame, normal):
            continue
        signs = tuple(_reflected(imperfection, normal) for imperfection in imperfections.all)
        bows = [one.size for one, sign in zip(imperfections.all, signs, strict=True) if sign < 0 and one.bow]
        if bows and all(signs) and _is_heated_evenly(part, local, times, _SLIGHT_BOW * min(bows) / member.length**2):
            found.append(signs)
    return found


def _reflected(imperfection: Imperfection, normal: Floats) -> int:
    """-1 if the reflection reverses it, 1 if it leaves it as it is, and 0 if it does neither."""
    if imperfection.kind == "sway":
        return 0 if normal[2] else -1 if normal[imperfection.axis] else 1
    if imperfection.bow is None:
        return 0
    amplitude = np.abs(imperfection.bow.amplitude)
    if amplitude @ (1 - normal) <= _ROUNDING * imperfection.size:
        return -1
    return int(amplitude @ normal <= _ROUNDING * imperfection.size and not imperfection.bow.twist)


def _are_loads_symmetric(frame: Frame, normal: Floats) -> bool:
    """With no force along the plane's normal, no moment but about it, and no arm out of the plane."""
    loads, on_arms = np.abs(frame.at_nodes(loads_on(frame))), frame.eccentric_loads
    if (loads @ np.append(normal, 1 - normal)).max() > _ROUNDING * loads.max():
        return False
    return bool((np.abs(on_arms.arms) @ normal <= _ROUNDING).all())


def _is_heated_evenly(part: Part, local: int, times: list[float], bow_over_length_squared: float) -> bool:
    """Whether heat never bends it along its `local` y (0) or z (1) by so much, nor its flanges in opposite ways."""
    group = part.fibres.groups[0]
    lever_arm, across = group.strain_matrix[2 - local], group.strain_matrix[1 + local]
    across = across - np.average(across, weights=group.area)
    patterns = [lever_arm, lever_arm * across / np.abs(across).max()]
    to_gradients = np.transpose(patterns) * group.area[:, None] / (group.area @ lever_arm**2)
    to_gradients -= np.outer(group.area / group.area.sum(), to_gradients.sum(axis=0))
    allowed = 8 * bow_over_length_squared / _EXPANSION  # K/m
    return all(np.abs(part.temperature(time) @ to_gradients).max() <= allowed for time in times)
