"""Notices about a structure that may not be the one that was meant, or that leaves something to the engineer."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fesolver.analysis.sections import MeshedSection
from fesolver.errors import listed
from fesolver.materials.insulation import GENERIC
from fesolver.materials.thermal import Material
from fesolver.model.loads import PERMANENT
from fesolver.model.problem import Problem
from fesolver.notices import Notice
from fesolver.sections.shapes.flanged import Channel, IShape
from fesolver.structure.division import FEWEST_RELIABLE
from fesolver.structure.dofs import Joints
from fesolver.structure.layout import Layout
from fesolver.structure.lines import STEEP
from fesolver.structure.model import PLUMB, Structure, describe_point
from fesolver.structure.restraints import braced_by_restraint

_CROSSINGS_SHOWN = 6
_NEARLY_PLUMB = math.sin(math.radians(3))
_SHORT_SPAN = 1.0  # m
_HEAVY_ON_A_WEB = 0.3  # of its cold resistance under a knife edge: about what is left of that at 650 °C


def check_crossings(structure: Structure, layout: Layout) -> Iterator[Notice]:
    """A member that ends on another is meant to be joined to it. Two that both go on may only pass each other."""
    if structure.network is not None:
        return
    passing: dict[int, list[str]] = defaultdict(list)
    for member, laid in zip(structure.members, layout.members, strict=True):
        inner = laid.nodes[1:-1]
        for node in inner[inner < layout.joints].tolist():
            passing[node].append(member.name)
    crossings = [(node, names) for node, names in passing.items() if len(names) > 1]
    if not crossings:
        return
    shown = [f"{listed(names)} at {describe_point(layout.points[node])}" for node, names in crossings]
    if len(shown) > _CROSSINGS_SHOWN:
        shown[_CROSSINGS_SHOWN:] = [f"and {len(shown) - _CROSSINGS_SHOWN} more"]
    text = (
        f"members that cross within their spans are joined rigidly there: {'; '.join(shown)}. "
        "If they only pass each other, give one of them join_crossings = false"
    )
    yield Notice("joint_within_span", text, "members", crossings[0][1][0])


def check_materials(problem: Problem, sections: dict[str, MeshedSection]) -> Iterator[Notice]:
    used = set()
    sprayed = []
    heated = _heated_sections(problem)
    for name, meshed in sections.items():
        used |= {material.name for material in meshed.cross.materials}
        if name in heated and any(_is_generic_spray(layer, problem.own_materials) for layer in meshed.cross.materials):
            sprayed.append(name)
    for name in problem.own_materials:
        if name not in used:
            yield Notice.at("unused_material", f"materials.{name}", "no section that is analysed is made of this")
    if sprayed:
        text = (
            f"the spray of {listed(sprayed)} has generic properties. Real sprays conduct more when hot: with these, "
            "a sprayed beam ran 146 K too cool in a test by NIST. Give the product's tested conductivity"
        )
        yield Notice("generic_spray", text, f"sections.{sprayed[0]}")


def _heated_sections(problem: Problem) -> list[str]:
    """Those whose temperature is solved, and not imposed."""
    if problem.structure:
        section_of = {member.name: member.section for member in problem.structure.members}
    else:
        section_of = {name: name for name in problem.sections}
    solved = [section for name, section in section_of.items() if name not in problem.prescribed]
    return list(dict.fromkeys(solved))


def _is_generic_spray(material: Material, bases: dict[str, str | None]) -> bool:
    """Whether it is a built-in spray, under any name, and still has that spray's conductivity."""
    base = bases.get(material.name) or material.name
    if base not in GENERIC or not base.endswith("spray"):
        return False
    return bool(np.allclose(material.conductivity, GENERIC[base].conductivity))


def check_members(structure: Structure, layout: Layout) -> list[Notice]:
    # Members whose nodes are given outright have their axes and their elements given too.
    return [] if structure.network else [*_of_leaning(structure), *_of_elements(structure, layout)]


def _of_leaning(structure: Structure) -> Iterator[Notice]:
    names = [member.name for member in structure.members if PLUMB <= math.hypot(*member.axes[0, :2]) < _NEARLY_PLUMB]
    if names:
        text = (
            f"{listed(names)} is nearly vertical, but not quite, so its z lies in the plane in which it leans, and not "
            "along Y. Check which way its section faces; for a lean alone, use imperfections.sway"
        )
        yield Notice("nearly_vertical", text, member=names[0])


def _of_elements(structure: Structure, layout: Layout) -> Iterator[Notice]:
    names = []
    is_held = np.isin(np.arange(len(layout.points)), layout.held)
    for member, laid in zip(structure.members, layout.members, strict=True):
        if member.least_refinement:
            continue
        ends = np.union1d([0, len(laid.nodes) - 1], np.flatnonzero(is_held[laid.nodes]))
        if ((np.diff(ends) < FEWEST_RELIABLE) & (np.diff(laid.distances[ends]) > _SHORT_SPAN)).any():
            names.append(member.name)
    if names:
        text = (
            f"{listed(names)} has fewer than {FEWEST_RELIABLE} elements between supports or joints, so buckling and "
            "yielding are resolved poorly, on the unsafe side. Give more elements, or leave the number to the default"
        )
        yield Notice("few_elements", text, member=names[0])


def check_beams(
    problem: Problem, structure: Structure, layout: Layout, joints: Joints, sections: dict[str, MeshedSection]
) -> list[Notice]:
    if structure.network is not None:
        return []
    notices = [*_of_slabs(problem, structure, sections), *_of_bracing(structure, layout, joints)]
    notices += _of_shielding(structure, sections)
    return [*notices, *_of_webs(structure, layout, sections), *_of_patterns(problem, structure, layout, joints)]


def _of_slabs(problem: Problem, structure: Structure, sections: dict[str, MeshedSection]) -> Iterator[Notice]:
    with_slab = {name for name, meshed in sections.items() if getattr(meshed.section.geometry, "slab", None)}
    beams = [member for member in structure.members if member.section in with_slab]
    if structure.plane is None and (free := [member for member in beams if member.restraint is None]):
        text = (
            f"{listed([member.name for member in free])} has a slab but no restraint, so it is free to buckle "
            'sideways. If the slab holds its top flange, give restraint = { at = "top" }'
        )
        yield Notice("no_restraint", text, f"{free[0].label}.restraint", free[0].name)
    loading = problem.loading
    if not beams or loading is None or not loading.variable:
        return
    permanent = loading.alone(PERMANENT)
    if not loading.along_members(structure, permanent).any() and not loading.at_points(structure, permanent).any():
        text = f'"{beams[0].name}" has a slab, but the case has no permanent load. self_weight leaves out the slab'
        yield Notice.at("light_permanent_load", "loads", text, beams[0].name)


def _of_shielding(structure: Structure, sections: dict[str, MeshedSection]) -> Iterator[Notice]:
    for name, meshed in sections.items():
        beams = [member.name for member in structure.members if member.section == name and member.upwards[2] > STEEP]
        sides = [meshed.section.faces.get(side) for side in ("left", "right")]
        if beams and all(face is not None and face.kind == "adiabatic" for face in sides):
            text = (
                f"neither side of {listed(beams)} is in the fire, as if it were built into its floor. "
                'A beam under a slab has exposed = ["bottom", "left", "right"]'
            )
            yield Notice.at("sides_shielded", f"sections.{name}", text, beams[0])


def _of_bracing(structure: Structure, layout: Layout, joints: Joints) -> Iterator[Notice]:
    if members := [structure.members[index] for index in braced_by_restraint(structure, layout, joints)]:
        text = (
            f"nothing else holds {listed([member.name for member in members])} sideways at both ends, so its restraint "
            "braces the frame in that direction. The building must have bracing that does so through the fire"
        )
        yield Notice("restraint_braces", text, f"{members[0].label}.restraint", members[0].name)


def _of_webs(structure: Structure, layout: Layout, sections: dict[str, MeshedSection]) -> Iterator[Notice]:
    """Against F = f_y t_w 2 t_f (1 + √(b/t_w)), at which a web yields under no length of bearing."""
    heavy: dict[str, None] = {}
    meeting = defaultdict(list)
    for member, laid in zip(structure.members, layout.members, strict=True):
        for node in laid.nodes.tolist():
            meeting[node].append(member)
    for load in structure.loads:
        there = meeting[layout.node_at(load.position)]
        if any(abs(member.axes[0] @ load.force) > STEEP * np.linalg.norm(load.force) for member in there):
            continue  # a column or a strut takes it
        for member in there:
            shape, steel = sections[member.section].section.shape, sections[member.section].section.steel
            if isinstance(shape, IShape | Channel) and steel is not None:
                length = 2 * shape.flange * (1 + math.sqrt(shape.width / shape.web))
                if abs(member.axes[2] @ load.force) > _HEAVY_ON_A_WEB * steel.yield_strength * shape.web * length:
                    heavy[member.name] = None
    if heavy:
        text = (
            f"{listed(list(heavy))} carries a point load that could crush or buckle its web in the fire. That is not "
            "checked: stiffen the web there and at the supports, or check it by EN 1993-1-5 section 6"
        )
        yield Notice("web_bearing", text, "loads", next(iter(heavy)))


def _of_patterns(problem: Problem, structure: Structure, layout: Layout, joints: Joints) -> Iterator[Notice]:
    """Of a variable action that lies on both sides of a support over which a beam is continuous."""
    loading = problem.loading
    if loading is None or not loading.variable:
        return
    framing = layout.framing
    hinged = set(layout.element_nodes[(joints.hinges[..., 1] == 0)].tolist())
    crossings = []  # the members on the two sides of each such support
    for line in framing.lines:
        for node, sides in zip(line.nodes[1:].tolist(), pairwise(line.members.tolist()), strict=False):
            others = [structure.members[index] for index in framing.others_at(line, node)]
            is_propped = joints.restraint[node, 2] > 0 or any(abs(other.axes[0, 2]) > 0.99 for other in others)
            if is_propped and node not in hinged and abs(line.tangents[0, 2]) < STEEP:
                crossings.append(list(sides))
    for name, action in loading.variable.items():
        line_loads = loading.along_members(structure, loading.alone(name))
        loaded = [sides for sides in crossings if line_loads[sides, 2].all()]
        if loaded and action.leading:
            beam = structure.members[loaded[0][0]].name
            text = (
                f'it is on or off as a whole, but "{beam}" is continuous, and may be worse off with only some spans '
                "loaded. Give each span an action of its own, all in one group"
            )
            yield Notice.at("pattern_loading", f"actions.{name}", text, beam)
