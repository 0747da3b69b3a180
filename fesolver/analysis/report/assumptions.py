"""What an analysis of this model assumes, each with its source."""

from collections.abc import Iterator

from fesolver.analysis.discretise import Model
from fesolver.fires.flux_table import ABSORBED_CAP
from fesolver.fires.gas import GasFire
from fesolver.fires.history import History
from fesolver.fires.localised import LocalisedFire
from fesolver.heat.faces import UNEXPOSED_CONVECTION
from fesolver.materials.constants import NATURAL_FIRE_CONVECTION
from fesolver.model.problem import Criteria
from fesolver.radiation.zones import LEAST_MARGIN
from fesolver.report.document import Assumption
from fesolver.sections.classification import CLASS_4_LIMIT_C
from fesolver.structure.failure_criteria import TWIST_LIMIT
from fesolver.structure.imperfections import BOW, LATERAL_BOW, SWAY
from fesolver.structure.stepping import TIME_RESOLUTION

_OURS = "fesolver's choice"
_SHADOWS = {
    "full": "The section blocks rays from the flames, and its faces exchange radiation with each other.",
    "direct": "The section blocks rays from the flames; every face loses heat over its whole hemisphere.",
    "none": "Every face sees the whole flame in front of it, and loses heat over its whole hemisphere.",
}
_CURVES = {
    "iso834": "EN 1991-1-2, 3.2.1",
    "external": "EN 1991-1-2, 3.2.2",
    "hydrocarbon": "EN 1991-1-2, 3.2.3",
    "parametric": "EN 1991-1-2, Annex A",
    "astm_e119": "ASTM E119",
}
_DEFLECTIONS = {
    "span/20": ("A span fails when it sags by 1/20 of its length, the cold deflection included.", _OURS),
    "span/30": ("A span fails when it sags by 1/30 of its length, the cold deflection included.", "the input"),
    "en1363": (
        "From the loaded state, a beam fails at L²/400d, or at L²/9000d a minute once past L/30; "
        "a column at h/100, or at 3h/1000 a minute.",
        "after EN 1363-1",
    ),
    "none": ("Waived. A beam may hang as a catenary from its joints, which are not checked.", "the input"),
}


def assumptions(model: Model) -> list[Assumption]:
    """Only those that bear on this model."""
    rows = [*_of_flames(model)] if model.problem.localised else []
    rows += _of_heat(model)
    if model.frame_mesh:
        rows += [*_of_structure(model), *_of_failure(model.problem.criteria)]
    return rows


def _of_flames(model: Model) -> Iterator[Assumption]:
    problem = model.problem
    if any(fire.method == "hasemi" for fire in problem.localised):
        text = (
            "Every exposed face takes the flux under the ceiling, whatever its level, and loses heat to 20 °C. "
            f"Fluxes add up, to at most {ABSORBED_CAP / 1e3:g} kW/m²."
        )
        yield "Hasemi's method", text, "EN 1991-1-2, Annex C"
        return
    yield (
        "Flame",
        "Height L = −1.02 D + 0.0148 Q^0.4, with the plume's temperature on its axis, at most 900 °C. "
        "It holds for D up to 10 m and Q up to 50 MW. There is no wind.",
        "EN 1991-1-2, Annex C",
    )
    yield "Radiation", "A flame is a black solid, at each height at the temperature of its axis.", "LOCAFI+"
    if any(table.get("design") for table in problem.settings.get("fires", [])):
        yield "Design fire", "Growth with t², a plateau, and linear decay once 70 % has burnt.", "EN 1991-1-2, Annex E"
    if any(fire.ceiling < float("inf") for fire in problem.localised):
        text = "It cuts the flame off; a ring under it radiates Hasemi's flux. Steel wholly above it is not heated."
        yield "Ceiling", text, "EN 1991-1-2, Annex C; LOCAFI+"
    if not model.sections:
        return
    if any(fire.smoke_layer for fire in problem.localised):
        yield "Smoke layer", "A section in it takes Hasemi's flux where that is greater.", f"LOCAFI+; depth: {_OURS}"
    text = "A section over the burning base is engulfed in the plume's gas. A member absorbs at most the heat released."
    yield "Within a fire", text, f"LOCAFI+; limits: {_OURS}"
    text = f"A section partly in a zone takes its whole flux, which fades over {LEAST_MARGIN:g} m or more beyond."
    yield "Edges of zones", text, _OURS
    text = f"Fluxes add up, to at most {ABSORBED_CAP / 1e3:g} kW/m². Fires and other members hide nothing."
    yield "Several fires", text, "EN 1991-1-2, Annex C; LOCAFI+"
    text = f"Faces lose heat to 20 °C by radiation and by convection of {NATURAL_FIRE_CONVECTION:g} W/m²K."
    yield "Losses", f"{text} No hot layer builds up beyond the smoke layer.", "EN 1991-1-2, 3.3.1.1; LOCAFI+"
    for shadow in dict.fromkeys(meshed.section.shadow for meshed in model.sections.values()):
        yield f'Shadow "{shadow}"', _SHADOWS[shadow], _OURS
    if not all(isinstance(fire, LocalisedFire) for fire in problem.fires):
        yield "Flames and gas", "Each point takes the greater of the two net fluxes.", _OURS


def _of_heat(model: Model) -> Iterator[Assumption]:
    problem = model.problem
    gases = dict.fromkeys((fire.name, fire.convection) for fire in problem.fires if isinstance(fire, GasFire))
    for name, convection in gases:
        text = f"The gas radiates as a black body, with convection of {convection:g} W/m²K."
        yield f"Fire {name}", text, "; ".join(filter(None, [_CURVES.get(name), "EN 1991-1-2, 3.1"]))
    if any(isinstance(given, History) for given in problem.prescribed.values()):
        yield "Imposed temperature", "It is uniform through the member, with no heat analysis.", "the input"
    if any(isinstance(given, list) for given in problem.prescribed.values()):
        yield "Given temperatures", "Those of the fibres are read from files, with no heat analysis.", "the input"
    if len(problem.prescribed) == len(model.members or model.sections):
        return
    along = " at each of the two Gauss points of every element. None flows along a member" if model.members else ""
    yield "Heat transfer", f"Heat flows in the plane of the section{along}.", _OURS
    yield "Steel, thermal", "Conductivity and specific heat of carbon steel, to 1200 °C.", "EN 1993-1-2, 3.4.1"
    sections = model.sections.values()
    if any(meshed.faces.has_zinc for meshed in sections):
        yield "Galvanising", "It lowers the emissivity to 0.35 wherever the surface is under 500 °C.", "DASt 027"
    if any(material.is_concrete for meshed in sections for material in meshed.cross.materials):
        text = "It takes heat, with the peak of its moisture. It carries no load, and does not spall."
        yield "Concrete", text, "EN 1992-1-2, 3.3; EN 1994-1-2, 3.3.3"
    if any(len(meshed.cross.layers) > 1 for meshed in sections):
        yield "Layers", "They are in perfect contact, and stay in place.", _OURS
    if any(meshed.faces.of_kind("ambient").any() for meshed in sections):
        text = f"Radiation, and convection of {UNEXPOSED_CONVECTION:g} W/m²K unless another is given."
        yield "Unexposed faces", text, "EN 1991-1-2, 3.1"
    if any(meshed.faces.enclosed.any() for meshed in sections):
        yield "Cavities", "Their walls exchange grey, diffuse radiation.", _OURS
    for has_air in dict.fromkeys(meshed.faces.has_air for meshed in sections if meshed.faces.enclosed.any()):
        text = "It conducts across narrow gaps, and convects in wide ones." if has_air else "It carries no heat."
        yield "Air in cavities", text, _OURS if has_air else "the input"


def _of_structure(model: Model) -> Iterator[Assumption]:
    problem, structure = model.problem, model.problem.structure
    assert structure is not None
    text = "The stress-strain law and thermal strain of carbon steel, with no partial factor. Creep is implicit in it."
    yield "Steel, mechanical", text, "EN 1993-1-2, section 3"
    yield "Unloading", "It is elastic, and plastic strain is kept through a change of temperature.", "Franssen (1990)"
    text = "Fibre beams with large displacements and warping. The failure of joints is not modelled."
    yield "Members", text, _OURS
    weight = (
        "The weight of the members is added, but not that of a slab."
        if problem.self_weight
        else "Self-weight is not added."
    )
    yield "Loads", f"They are applied cold and then held, in fixed directions. {weight}", "the input"
    if any(member.raised_load and member.load_height for member in model.members):
        text = "Vertical line loads act at the level in the table, so that on top they help a beam to roll over."
        yield "Height of loads", text, _OURS
    if problem.combination:
        text = "Each variable action may lead, and any may be absent. Those that are worst for some member are run."
        yield "Combinations", text, "EN 1990, 6.4.3.3"
    yield "Imperfections", _imperfections(model), _OURS if problem.automatic_imperfections else "the input"
    if any(member.restraint for member in model.members):
        text = (
            "What holds a member sideways lasts through the fire, and carries no gravity load. It holds the member "
            "in line between the supports or members that hold it sideways; where there are none, to the ground."
        )
        yield "Restraint", text, "the input"
    if structure.plane:
        yield "Plane frame", f"It is held in the plane {structure.plane}, and cannot buckle out of it.", "the input"
    if problem.localised:
        yield "Exposure", "The flux is that on the unloaded shape, however far the members move.", _OURS


def _imperfections(model: Model) -> str:
    problem = model.problem
    if problem.automatic_imperfections:
        parts = [
            f"Unless the case gives its own: a bow of L/{1 / BOW:.0f} in the direction in which a member buckles; "
            f"L/{1 / LATERAL_BOW:.0f}, with a twist, in a beam that can buckle sideways; "
            f"and a sway of 1/{1 / SWAY:.0f} in a frame that can sway. Their worst signs are sought."
        ]
    else:
        parts = ["Only those that are given, with their signs."]
    if problem.buckling_mode:
        parts.append(f"Buckling mode {problem.buckling_mode[0]} is added, with either sign.")
    stresses = {section.residual_stress for section in problem.sections.values()} - {"none"}
    return " ".join([*parts, f"Residual stresses: {', '.join(sorted(stresses)) or 'none'}."])


def _of_failure(criteria: Criteria) -> Iterator[Assumption]:
    """The fire resistance ends with the first of these that is in force."""
    text = f"No stable equilibrium remains, and a dynamic continuation runs away; located to {TIME_RESOLUTION:g} s."
    yield "Collapse", f"{text} The analysis goes on past every other criterion.", _OURS
    yield "Deflection", *_DEFLECTIONS[criteria.deflection]
    if not criteria.member_failure:
        text = (
            "Waived. A member that buckles or sheds its load is left to its surroundings. Plates do not buckle in the "
            "model, nor do webs shear, so every section keeps its plastic resistance, whatever its class."
        )
        yield "A member's own failure", text, "the input"
        return
    text = (
        f"A member fails when it buckles, whatever catches it; when it twists by {TWIST_LIMIT:g} rad as a beam; or "
        "when, as a restrained strut that has given way, its force falls back to the cold one."
    )
    yield "Buckling", text, _OURS
    text = (
        "Plates do not buckle in the model. Sections are classified with ε = 0.85 √(235/f_y). Class 3 fails at its "
        f"elastic resistance, and class 4 at that of its effective section or at {CLASS_4_LIMIT_C:g} °C."
    )
    yield "Local buckling", text, "EN 1993-1-2, 4.2.2, 4.2.3.4, 4.2.3.6"
    text = (
        "Each section is checked at every step for shear, with the buckling of its web, and for torsion with bending."
        " A web is not checked under a point load or at a support."
    )
    yield "Shear and torsion", text, "EN 1993-1-2, 4.2.3.3; EN 1993-1-5, 5.3"
