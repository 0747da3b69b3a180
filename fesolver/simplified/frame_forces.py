"""The demand on every member of any structure, from a first-order elastic analysis at 20 °C.

EN 1993-1-2 clause 2.4.2 lets a member's forces and restraints be those at the start of the fire.
"""

from dataclasses import replace

import numpy as np

from fesolver.analysis.cold_frame import cold_frame
from fesolver.analysis.discretise import FrameMesh, Model
from fesolver.analysis.section_resistance import Properties, classify_elements, worst_class
from fesolver.analysis.sections import MeshedSection
from fesolver.errors import listed
from fesolver.numerics.arrays import Floats, Ints
from fesolver.sections.classification import Classification
from fesolver.simplified.buckling_lengths import Segment, critical_factors, find_segments
from fesolver.simplified.demand import UNIFORM_MOMENT, Demand, held_by_plane
from fesolver.simplified.working import NotCovered, Working
from fesolver.structure.buckling import LinearAnalysis
from fesolver.structure.dofs import connect
from fesolver.structure.frame import Frame
from fesolver.structure.layout import lay_out
from fesolver.structure.model import Member

_FEWEST_ELEMENTS = 8  # in a member
_BETWEEN_JOINTS = 4  # elements
# EN 1993-1-1 clause 6.3.1.2 (4) neglects buckling under 4 % of N_cr, and hot steel keeps a tenth of its stiffness.
_TRACE_OF_EULER = 0.004  # of N_cr
_TRACE_OF_SQUASH = 0.01  # of A f_y
_TRACE_OF_MOMENT = 0.01  # of the greatest, of the other sign
_SLIGHT_TORSION = 0.2  # √3 τ over the direct stress, which it raises by 2 %
_NO_MINOR_AXIS = 1.05  # with second moments within this ratio, a beam cannot buckle sideways


def frame_demands(model: Model, frame: Frame, sections: dict[str, Properties]) -> dict[str, Demand | NotCovered]:
    """Of a `straight_frame`."""
    linear = LinearAnalysis(frame)
    segments = find_segments(model, frame, linear.state(), sections)
    struts = [_is_strut(segment) for segment in segments]
    beams = [_can_buckle_laterally(frame, segment) for segment in segments]
    axial = critical_factors(frame, linear, "compression", segments, struts)
    lateral = critical_factors(frame, linear, "bending", segments, beams)
    owners = [frame.structure.members[frame.layout.element_member[part.elements[0]]] for part in frame.parts]
    classes = classify_elements(frame, [model.sections[owner.section] for owner in owners], linear.section_forces)
    meeting = np.bincount(frame.layout.element_nodes.ravel())
    demands: dict[str, Demand | NotCovered] = {}
    for index, segment in enumerate(segments):
        names = [member.name for member in segment.members]
        try:
            _refuse_uncovered(segment, model.sections[segment.members[0].section])
            worst = worst_class([classes[element] for element in segment.elements])
            demand = _demand(frame, segment, axial[index], lateral[index, 1], worst, meeting)
            demands |= dict.fromkeys(names, demand)
        except NotCovered as reason:
            demands |= dict.fromkeys(names, reason)
    return {member.name: demands[member.name] for member in model.members}


def moment_factor(moments: Floats, distances: Floats, has_line_load: bool) -> float:
    """β_M = β_M,ψ + M_Q/ΔM (β_M,Q - β_M,ψ), with β_M,ψ = 1.8 - 0.7 ψ (EN 1993-1-2 Figure 4.2), for a diagram."""
    lesser, greater = sorted(moments[[0, -1]], key=abs)
    by_ends = 1.8 - 0.7 * (lesser / greater if greater else 0.0)
    from_loads = np.abs(moments - np.interp(distances, distances[[0, -1]], moments[[0, -1]])).max()
    spread = max(moments.max(), 0) - min(moments.min(), 0)
    return float(by_ends + min(from_loads / spread, 1) * ((1.3 if has_line_load else 1.4) - by_ends))


def straight_frame(model: Model, frame_mesh: FrameMesh) -> Frame:
    """Without the bows, which the buckling curves stand for, and with elements enough for its buckling modes."""
    members = []
    for member, laid in zip(frame_mesh.structure.members, frame_mesh.layout.members, strict=True):
        spans = int((laid.nodes < frame_mesh.layout.joints).sum()) - 1
        members.append(replace(member, elements=max(_FEWEST_ELEMENTS, _BETWEEN_JOINTS * spans)))
    structure = replace(frame_mesh.structure, members=tuple(members))
    layout = lay_out(structure)
    return cold_frame(model, FrameMesh(structure, layout, connect(structure, layout)), structure.sway)


def _is_strut(segment: Segment) -> bool:
    """Whether it is compressed, by more than the trace that most beams of a frame are."""
    section, forces = segment.section, segment.forces
    euler = np.pi**2 * section.steel.modulus * section.second_moments[1] / segment.span**2
    trace = min(_TRACE_OF_EULER * euler, _TRACE_OF_SQUASH * section.squash_load) if forces[:, 4:].any() else 0.0
    return bool(-forces[:, 0].min() > trace)


def _can_buckle_laterally(frame: Frame, segment: Segment) -> bool:
    major, minor = segment.section.second_moments
    if frame.structure.plane is not None or major <= _NO_MINOR_AXIS * minor or not segment.forces[:, 4].any():
        return False
    return not all(_is_held_all_along(frame, segment, member) for member in segment.members)


def _is_held_all_along(frame: Frame, segment: Segment, member: Member) -> bool:
    """Rigidly, by the flange that is compressed (EN 1993-1-1 clause 6.3.2.1 (2)), or where nothing could twist it."""
    restraint = member.restraint
    if restraint is None or not restraint.is_rigid_throughout or segment.section.names != "yz":
        return False
    if restraint.level == "centroid":
        return segment.section.is_doubly_symmetric and not np.isin(frame.eccentric_loads.nodes, segment.nodes).any()
    moments = segment.forces[:, 4]  # a positive one stretches the first member's side of +z
    side = np.sign(restraint.height * (member.axes[2] @ segment.directions[0]))
    return bool((side * moments).max() <= _TRACE_OF_MOMENT * np.abs(moments).max())


def _refuse_uncovered(segment: Segment, meshed: MeshedSection) -> None:
    section = segment.section
    greatest = np.abs(segment.forces).max(axis=0)
    direct = greatest[0] / section.area + greatest[4:] @ (1 / section.elastic_moduli)
    # The root mean square of the shear stress in uniform torsion.
    twisting = np.sqrt(3) * greatest[3] / np.sqrt(meshed.torsion.constant * section.area)
    is_slight = twisting <= max(_SLIGHT_TORSION * direct, 0.01 * section.steel.yield_strength)
    if not is_slight and not section.is_stiff_in_torsion:
        raise NotCovered(f"it carries {greatest[3] / 1e3:.3g} kNm of torsion, under which its section twists and warps")
    if greatest[1:3][section.shear_areas < 1e-6 * section.area].any():
        raise NotCovered("its shear must cross a gap between the pieces of its section")


def _demand(
    frame: Frame, segment: Segment, axial: Floats, lateral: float, worst: Classification | None, meeting: Ints
) -> Demand:
    """`axial` (2,) and `lateral` are the elastic critical factors on its compression and its moment."""
    if np.isnan([*axial, lateral]).any():
        raise NotCovered("no buckling mode of the structure could be found")
    section, forces = segment.section, segment.forces
    note = Working()
    if len(segment.members) > 1:
        note("Length", f"of {listed([member.name for member in segment.members])}, checked as one", segment.span, "m")
    critical = None
    if _is_strut(segment):
        compression = -forces[:, 0].min()
        critical = np.where(held_by_plane(frame.structure, segment.members[0], section), np.inf, axial * compression)
        for axis in np.flatnonzero(np.isfinite(critical)):
            name = section.names[axis]
            stiffness = section.steel.modulus * section.second_moments[axis]
            note(f"N_cr,{name}", f"α_cr N_Ed, α_cr = {axial[axis]:.4g} by elastic analysis", critical[axis], "kN")
            note(f"l_fi,{name}", f"π √(E I_{name} / N_cr,{name})", np.pi * np.sqrt(stiffness / critical[axis]), "m")
    critical_moment = np.inf
    if np.isfinite(lateral):
        formula = f"α_cr M_Ed, α_cr = {lateral:.4g} by elastic analysis"
        critical_moment = note("M_cr", formula, float(lateral * np.abs(forces[:, 4]).max()), "kNm")
    return Demand(
        axial=forces[:, 0],
        moments=np.abs(forces[:, 4:]),
        shears=np.abs(forces[:, 1:3]),
        critical_forces=critical,
        critical_moment=critical_moment,
        moment_factors=_moment_factors(frame, segment, meeting),
        steps=note.steps,
        classification=worst,
        torques=np.abs(forces[:, 3]) if section.is_stiff_in_torsion else 0.0,
    )


def _moment_factors(frame: Frame, segment: Segment, meeting: Ints) -> tuple[float, float, float]:
    """The diagram's shape earns credit only for one span between supports that hold it rigidly.

    `meeting` counts the elements at each node.
    """
    if (meeting[segment.nodes[1:-1]] > 2).any():
        return UNIFORM_MOMENT, UNIFORM_MOMENT, UNIFORM_MOMENT
    factors, is_held_between = [], []
    for axis, direction in enumerate(segment.directions):
        holding = frame.joints.restraint[segment.nodes][:, :3][:, np.abs(direction) > 1e-6]
        is_restrained = any(part.restraint and abs(part.axes[1] @ direction) > 1e-6 for part in segment.members)
        is_held_between.append(is_restrained or holding[1:-1].any())
        moments = segment.forces[:, 4 + axis]
        if is_held_between[axis] or np.isfinite(holding[[0, -1]]).any() or not moments.any():
            factors.append(UNIFORM_MOMENT)
        else:
            has_line_load = any(abs(direction @ part.line_load) > 1e-6 for part in segment.members)
            factors.append(moment_factor(moments, segment.cut_distances, has_line_load))
    # Lateral-torsional buckling goes by the major moments between the points that hold it sideways.
    return factors[0], factors[1], UNIFORM_MOMENT if is_held_between[1] else factors[0]
