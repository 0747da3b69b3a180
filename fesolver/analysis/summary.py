"""The verdict of a run and all that it rests on, as plain data for `summary.json`."""

from copy import deepcopy
from dataclasses import asdict
from typing import Any

import numpy as np

from fesolver.analysis import deflection_limits as limits
from fesolver.analysis.criteria import Failure
from fesolver.analysis.discretise import Model
from fesolver.analysis.reserve import Reserve
from fesolver.analysis.result_checks import check_results, verdict_notices
from fesolver.analysis.sections import MeshedSection
from fesolver.analysis.structural import Response, Solution
from fesolver.analysis.whole_fire import check_end, warming_of
from fesolver.notices import notice_fields, weigh
from fesolver.numerics.arrays import Bools
from fesolver.sections.build_up import BuildUp
from fesolver.sections.classification import COMPRESSION, SAGGING, classify
from fesolver.sections.cross_section import section_factors
from fesolver.structure.collapse import Finding
from fesolver.version import RESULT_FORMAT, __version__

Summary = dict[str, Any]


def summarise(solution: Solution, reserve: Reserve | None, timings: dict[str, float]) -> Summary:
    """The fields that bear on the verdict."""
    model, response = solution.model, solution.response
    peak = max(solution.peaks.values(), key=lambda peak: peak.temperature, default=None)
    notices = model.notices + check_results(solution) + (verdict_notices(response, reserve) if response else [])
    verdict = _verdict(response, model.problem.required_time)
    if verdict["fire_resistance_min"] is None and verdict["status"] != "not_converged":
        notices += check_end(model.problem, warming_of(solution))
    of_notices = notice_fields(notices, model.problem.accepted)
    verdict["verdict"] = weigh(verdict["verdict"], of_notices["notices"])
    hottest = None
    if peak:
        hottest = {"member": peak.owner, "at_m": round(peak.distance, 4)} if response else {"section": peak.owner}
    return {
        "format": RESULT_FORMAT,
        "version": __version__,
        "title": model.problem.title,
        **verdict,
        "end_time_min": float(solution.times[-1]) / 60,
        "max_steel_temperature_C": round(peak.temperature, 2) if peak else None,
        "hottest": hottest,
        **_of_structure(response),
        "reserve": reserve.fields(model.problem.required_time is not None) if reserve else None,
        "verification": None,
        **of_notices,
        "energy_error": max((part.field.energy_error for part in solution.heated), default=0.0),
        "timings_s": {stage: round(seconds, 4) for stage, seconds in timings.items()},
    }


def describe_input(solution: Solution) -> Summary:
    """The fields `sections`, `members` and `settings`."""
    return describe(solution.model) | {"settings": _settings(solution.model, solution.response)}


def _of_structure(response: Response | None) -> Summary:
    if response is None:
        nothing: Summary = {"events": [], "limits": [], "failures": [], "imperfections": None, "combination": None}
        return nothing | {"fires_left_out": []}
    events = [{"time_min": event.time / 60, **_finding(event.finding)} for event in response.outcome.events]
    failures = []
    for failure in response.failures:
        failures.append(_criterion(failure) | {"time_min": failure.time / 60, "in_force": failure.in_force})
    return {
        "events": events,
        "limits": _limits_passed(response),
        "failures": failures,
        "imperfections": _imperfections(response),
        "combination": _combination(response),
        "fires_left_out": response.scenario.fires_left_out,
    }


def _verdict(response: Response | None, required_time: float | None) -> Summary:
    outcome = response.outcome if response else None
    status = outcome.status if outcome else "heated"
    verdict: Summary = {
        "status": status,
        "collapse_time_min": outcome.time / 60 if outcome and status == "collapsed" else None,
        **_finding(outcome.finding if outcome else None),
        "load_carried": outcome.load_factor if outcome else None,
        "required_min": required_time / 60 if required_time else None,
        "verdict": None,
    }
    if status == "not_converged":
        verdict["cause"] = "the solver found neither a stable equilibrium nor evidence of collapse"
    elif outcome and outcome.load_factor < 1:
        verdict["cause"] += f", when cold, at {int(1000 * outcome.load_factor) / 10:g} % of the load"
    failure = response.failure if response else None
    verdict["fire_resistance_min"] = failure.time / 60 if failure else None
    verdict["criterion"] = _criterion(failure) if failure else None
    if outcome and required_time is not None and (failure or status != "not_converged"):
        verdict["verdict"] = "fail" if failure and failure.time < required_time else "pass"
    return verdict


def _criterion(failure: Failure) -> Summary:
    return {"name": failure.name, "text": failure.text, "member": failure.member, "at_m": round(failure.distance, 4)}


def _limits_passed(response: Response) -> list[Summary]:
    """In order of time, each limit that is passed while the structure still stands, with any of the imperfections."""
    times = np.min([run.limit_times for run in response.of_scenario], axis=0)
    spans = response.scenario.criteria.deflection.spans
    passed: list[Summary] = []
    for row, index in np.argwhere(times <= response.outcome.time).tolist():
        member = response.scenario.model.members[spans[index].members[0]].name
        minutes, length = float(times[row, index]) / 60, round(spans[index].length, 4)
        passed.append({"limit": limits.NAMES[row], "time_min": minutes, "member": member, "span_m": length})
    return sorted(passed, key=lambda limit: limit["time_min"])


def _imperfections(response: Response) -> Summary:
    imperfections, signs = response.scenario.imperfections, response.run.case.signs
    sway = list(imperfections.sway_with(signs))
    return {"tried": len(response.signs_tried), "sway": sway, "members": imperfections.bows_with(signs)}


def _combination(response: Response) -> Summary | None:
    used = response.scenario.model.problem.combination
    if used is None:
        return None
    tried = []
    for run in response.tried:
        combination = run.case.scenario.model.problem.combination
        if combination and combination.fields not in tried:
            tried.append(combination.fields)
    return used.fields | {"tried": tried}


def _finding(finding: Finding | None) -> Summary:
    if finding is None:
        return {"cause": None, "member": None, "at_m": None}
    return {"cause": finding.cause, "member": finding.member, "at_m": round(finding.distance, 4)}


def _settings(model: Model, response: Response | None) -> Summary:
    settings = deepcopy(model.problem.settings)
    settings["solver"] |= asdict(model.problem.numerics)
    if response is None:
        return settings
    imperfections, signs = response.scenario.imperfections, response.run.case.signs
    for sign, imperfection in zip(signs, imperfections.all, strict=True):
        if imperfection.kind == "mode" and imperfections.mode:
            settings["imperfections"] |= {"mode_sign": sign, "critical_load_factor": imperfections.mode.load_factor}
    if "column" in settings:
        bows = [imperfections.bows_with(each)["column"]["bow_mm"] for each in (*response.signs_tried, signs)]
        tried = [list(bow) for bow in dict.fromkeys(map(tuple, bows))]
        settings["column"] |= {"bow_mm": bows[-1], "bows_tried_mm": tried}
    return settings


def describe(model: Model) -> dict[str, Any]:
    laid_out = zip(model.members, model.frame_mesh.layout.members if model.frame_mesh else [], strict=True)
    return {
        "sections": {name: _describe_section(meshed) for name, meshed in model.sections.items()},
        "members": {
            member.name: {
                "length_m": member.length,
                "elements": len(laid.elements),
                "gauss_points": len(laid.gauss_distances),
            }
            for member, laid in laid_out
        },
    }


def _describe_section(meshed: MeshedSection) -> dict[str, Any]:
    steel, torsion, section = meshed.bearing, meshed.torsion, meshed.section
    (about_z, product), (_, about_y) = steel.second_moments.tolist()
    protection = section.geometry.protection if isinstance(section.geometry, BuildUp) else None
    factors = section_factors(meshed.cross, meshed.faces.on_fire, protection) if meshed.has_faces else None
    reach_y, reach_z = np.abs(meshed.cross.steel.bounds if meshed.has_mesh else steel.centres).max(axis=0).tolist()
    classes: list[int | None] = [None, None]
    if section.steel and section.shape and section.shape.plates() is not None:
        strength = section.steel.yield_strength
        classes = [classify(section.shape, strength, forces).number for forces in (COMPRESSION, SAGGING)]
    lengths: dict[str, float] = {}
    conditions: list[tuple[str, Bools]] = [(face.kind, edges) for face, edges in meshed.faces.conditions]
    for kind, edges in [*conditions, ("cavity", meshed.faces.enclosed)]:
        lengths[kind] = lengths.get(kind, 0.0) + 1e3 * float(meshed.mesh.edge_lengths[edges].sum())
    return {
        "has_mesh": meshed.has_mesh,
        "nodes": len(meshed.mesh.points) if meshed.has_mesh else 0,
        "cells": len(meshed.mesh.cells),
        "cavities": len(np.unique(meshed.mesh.cavity[meshed.faces.enclosed])) if meshed.has_mesh else 0,
        "faces_mm": {kind: length for kind, length in lengths.items() if length and meshed.has_faces},
        "area_cm2": float(steel.areas.sum()) * 1e4,
        "mass_kg_m": meshed.cross.mass,
        "Iy_cm4": about_y * 1e8,
        "Iz_cm4": about_z * 1e8,
        "Iyz_cm4": round(product * 1e8, 6) + 0.0,
        "Wel_y_cm3": about_y / reach_z * 1e6,
        "Wel_z_cm3": about_z / reach_y * 1e6,
        "Wpl_y_cm3": steel.plastic_modulus(1) * 1e6,
        "Wpl_z_cm3": steel.plastic_modulus(0) * 1e6,
        "It_cm4": torsion.constant * 1e8,
        "Iw_cm6": torsion.warping_constant * 1e12,
        "shear_centre_mm": ((torsion.shear_centre * 1e3).round(2) + 0.0).tolist(),
        "section_factor_1_m": factors.exposed if factors else None,
        "box_factor_1_m": factors.box if factors else None,
        "class_in_compression": classes[0],
        "class_in_bending": classes[1],
    }
