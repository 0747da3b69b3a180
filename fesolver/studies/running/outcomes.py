"""One run, reduced to its headline results. It reads no file, and reuses what it can of the run before."""

from dataclasses import replace
from threading import local

from fesolver.analysis.discretise import Model
from fesolver.analysis.progress import Progress
from fesolver.analysis.sections import MeshedSection, locate_probe, mesh_section
from fesolver.analysis.structural import Solution
from fesolver.analysis.tables import gauge_table, probe_temperatures
from fesolver.analysis.thermal import Heated, group_stations, heat_up
from fesolver.errors import InputError
from fesolver.floors.model import FloorProblem
from fesolver.floors.summary import analyse_floor
from fesolver.model.problem import Probe, Problem, Section
from fesolver.notices import Notice, notice_fields, notices_of
from fesolver.pipeline import Cache, analyse
from fesolver.studies.running.fingerprint import fingerprint
from fesolver.studies.runs import HOTTEST, RESERVE, RESISTANCE, Row

FLOOR_MEASURES = ("peak_utilisation", "deflection_mm", "mesh_temperature_C")
_OF_A_FLOOR = ("failure_time_min", "load_kN_m2", "capacity_kN_m2", "governing_zone", "notices")
_MESHES_KEPT = 24
_STRUCTURAL = (
    "structure",
    "self_weight",
    "automatic_imperfections",
    "loading",
    "column_ends",
    "combination",
    "buckling_mode",
    "required_time",
    "criteria",
    "accepted",
)
_ONLY_REPORTED = ("title", "settings", "notices", "gauges")


class WorkerCache(local, Cache):
    """The meshes and temperatures that are kept from run to run, by each thread, since a Dask worker may have several.

    Each is known by all of its problem except what is listed above as having no bearing on it. So a key that is added
    to the case later can only prevent sharing; it cannot cause a wrong one.
    """

    def __init__(self) -> None:
        self._meshes: dict[str, tuple[MeshedSection, list[Notice]]] = {}
        self._heated: dict[str, list[Heated]] = {}

    def mesh(self, section: Section, notices: list[Notice]) -> MeshedSection:
        key = fingerprint(_without_strength(section))
        if key in self._meshes:
            kept, of_meshing = self._meshes.pop(key)
        else:
            of_meshing = []
            kept = mesh_section(section, of_meshing)
        self._meshes[key] = kept, of_meshing  # last, as the most recently used
        if len(self._meshes) > _MESHES_KEPT:
            del self._meshes[next(iter(self._meshes))]
        notices += of_meshing
        meshed = replace(kept, section=section)
        vars(meshed)["torsion"] = kept.torsion
        return meshed

    def heat(self, model: Model, progress: Progress) -> list[Heated]:
        groups = group_stations(model)
        problem = {name: part for name, part in vars(model.problem).items() if name not in _STRUCTURAL + _ONLY_REPORTED}
        key = fingerprint(
            problem | {"sections": [_without_strength(section) for section in model.problem.sections.values()]},
            [vars(group) | {"meshed": group.meshed.section.name} for group in groups],
        )
        if key not in self._heated:
            self._heated.clear()  # first, so that two are never in memory at once
            self._heated[key] = heat_up(model, progress)
        return [replace(part, group=group) for part, group in zip(self._heated[key], groups, strict=True)]


def _without_strength(section: Section) -> Section:
    return replace(section, steel=None, residual_stress="none")


_cache = WorkerCache()


def floor_outcome(problem: FloorProblem) -> Row:
    summary = analyse_floor(problem, suggest_mesh=False).summary
    verdict = {"status": "adequate" if summary["adequate"] else "inadequate", "passed": summary["adequate"]}
    return verdict | {key: summary[key] for key in FLOOR_MEASURES + _OF_A_FLOOR}


def case_measures(problem: Problem) -> list[str]:
    """The results on which a limit can be set."""
    names = [HOTTEST] if problem.sections else []
    names += [f"{probe.name}_max_C" for probe in problem.probes]
    return names + [f"{gauge.name}_max_kW_m2" for gauge in problem.gauges]


def case_outcome(problem: Problem, with_reserve: bool) -> Row:
    problem, stray_probes = _with_probes_in_the_steel(problem)
    analysis = analyse(problem, with_reserve=with_reserve, cache=_cache, verdict_only=True)
    summary = analysis.summary
    criterion = summary["criterion"] or {}
    outcome = {key: summary[key] for key in ("status", "collapse_time_min", RESISTANCE)}
    outcome |= {"passed": None, "criterion": criterion.get("name")}
    if summary["reserve"]:
        outcome[RESERVE] = summary["reserve"]["fire_load_factor"]
    outcome |= _measured(analysis.solution, summary[HOTTEST])
    if problem.structure:
        # This is the structure's alone. The study weighs it with the limits and the notices.
        outcome["passed"] = summary["verdict"] != "fail" if summary["verdict"] else summary[RESISTANCE] is None
        for key in ("cause", "member", "load_carried", "end_time_min"):
            outcome[key] = summary[key]
        outcome["criterion_member"] = criterion.get("member")
    notices = notices_of(summary)
    for probe in stray_probes:
        outcome[f"{probe.name}_max_C"] = None
        notices = [notice for notice in notices if notice.place != probe.label]
        notices.append(Notice.at("probe_outside", probe.label, "it is outside this run's section, so it reads nothing"))
    return outcome | {"notices": notice_fields(notices, problem.accepted)["notices"]}


def _with_probes_in_the_steel(problem: Problem) -> tuple[Problem, list[Probe]]:
    """And those that had to be moved. A probe placed for one profile must not cost another profile its verdict."""
    stray = []
    meshed = {name: _cache.mesh(problem.sections[name], []) for name in {probe.section for probe in problem.probes}}
    for probe in problem.probes:
        try:
            locate_probe(probe, meshed[probe.section], [])
        except InputError:
            stray.append(probe)
    probes = [replace(probe, point=(0.0, 0.0)) if probe in stray else probe for probe in problem.probes]
    return replace(problem, probes=probes), stray


def _measured(solution: Solution, hottest: float | None) -> Row:
    """The values of `case_measures`."""
    problem = solution.model.problem
    measured = {HOTTEST: hottest} if problem.sections else {}
    temperatures = probe_temperatures(solution)
    for probe in problem.probes:
        measured[f"{probe.name}_max_C"] = round(float(temperatures[probe.name].max()), 2)
    fluxes = gauge_table(problem) if problem.gauges else {}
    for gauge in problem.gauges:
        measured[f"{gauge.name}_max_kW_m2"] = round(float(fluxes[f"{gauge.name}_kW_m2"].max()), 4)
    return measured
