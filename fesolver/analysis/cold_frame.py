"""The perfect frame at 20 °C, for analyses that need no heating."""

from dataclasses import replace

import numpy as np

from fesolver.analysis.discretise import FrameMesh, Model
from fesolver.structure.beam.fibres import Part
from fesolver.structure.frame import Frame, build_frame, reshaped
from fesolver.structure.initial_shape import imperfect_shape
from fesolver.structure.model import Structure


def cold_frame(model: Model, frame_mesh: FrameMesh, sway: tuple[float, float] = (0.0, 0.0)) -> Frame:
    structure, layout, parts = frame_mesh.structure, frame_mesh.layout, []
    kinds: dict[tuple[str, tuple[float, float]], int] = {}
    kind_of = np.array([kinds.setdefault((member.section, member.offset), len(kinds)) for member in structure.members])
    for (name, offset), kind in kinds.items():
        fibres, elements = model.sections[name].fibres(offset), np.flatnonzero(kind_of[layout.element_member] == kind)
        parts.append(Part(fibres, elements, lambda _: np.empty(0)))  # a linear analysis asks for no temperatures
    return build_frame(structure, layout, frame_mesh.joints, parts, imperfect_shape(structure, layout, [], sway))


def reloaded(frame: Frame, structure: Structure) -> Frame:
    """A cold frame with the loads and the sway of a structure that differs in nothing else."""
    shape = imperfect_shape(structure, frame.layout, [], structure.sway)
    return reshaped(replace(frame, structure=structure), frame.parts, shape)
