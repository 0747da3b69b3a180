"""The whole analysis, stage by stage: mesh, flux, heat, structure, margin and hand check.

Runs, studies, comparisons and SAFIR's decks all come through here, so a new stage reaches every one of them.
"""

from dataclasses import dataclass

from fesolver.analysis.discretise import Model, prepare
from fesolver.analysis.load_path import describe_load_path
from fesolver.analysis.progress import Listener, Progress
from fesolver.analysis.reserve import Reserve, WithReserve, find_margin, find_reserve
from fesolver.analysis.sections import MeshedSection, mesh_section
from fesolver.analysis.structural import Solution, run_structure
from fesolver.analysis.summary import Summary, describe_input, summarise
from fesolver.analysis.tables import Columns, result_tables
from fesolver.analysis.thermal import Heated, heat_up
from fesolver.errors import InputError
from fesolver.model.problem import Problem, Section
from fesolver.notices import Notice
from fesolver.simplified.eurocode import with_eurocode


@dataclass(frozen=True, eq=False)
class Analysis:
    """All that comes of one problem."""

    solution: Solution
    summary: Summary
    tables: dict[str, Columns]  # by the stem of their file


class Cache:
    """Where meshes and temperatures come from. This one keeps none; a study's reuses them from run to run."""

    def mesh(self, section: Section, notices: list[Notice]) -> MeshedSection:
        return mesh_section(section, notices)

    def heat(self, model: Model, progress: Progress) -> list[Heated]:
        return heat_up(model, progress)


def analyse(
    problem: Problem,
    listener: Listener | None = None,
    with_reserve: WithReserve = False,
    *,
    cache: Cache | None = None,
    verdict_only: bool = False,
    hand_check: bool = True,
) -> Analysis:
    """Solve a problem, and sum it up.

    Args:
        problem: What is to be solved.
        listener: Is told each stage's name and the share of it that is done.
        with_reserve: Whether to find the factor on the loads that the structure just carries.
        cache: Gives the meshes and the temperatures, which it may have kept from an earlier problem.
        verdict_only: Leave out what cannot change the verdict: the tables, the description of the input, the joints'
            forces, and the hand check of a structure that has already failed.
        hand_check: Whether each member is also checked by EN 1993-1-2.
    """
    if with_reserve is True and problem.structure is None:
        raise InputError("there is no structure whose reserve could be found")
    cache = cache or Cache()
    progress = Progress(listener)
    with progress.stage("mesh"):
        model = prepare(problem, cache.mesh)
    heated = cache.heat(model, progress)
    solution, reserve = _solve_structure(model, heated, progress, with_reserve)

    tables = {}
    if not verdict_only:
        with progress.stage("tables"):
            tables = result_tables(solution)
    summary = summarise(solution, reserve, progress.timings)
    if not verdict_only:
        summary |= describe_input(solution) | describe_load_path(solution, summary["failures"])
    has_failed = solution.response is not None and solution.response.resistance_time < problem.time_needed
    if hand_check and not (verdict_only and has_failed):
        summary = with_eurocode(solution, summary)
    return Analysis(solution, summary, tables)


def _solve_structure(
    model: Model, heated: list[Heated], progress: Progress, with_reserve: WithReserve
) -> tuple[Solution, Reserve | None]:
    if model.frame_mesh is None:
        return Solution(model, heated, None), None
    response = run_structure(model, heated, progress, keeps_every_run=with_reserve is True)
    reserve = None
    if with_reserve:
        find = find_margin if with_reserve == "default" else find_reserve
        with progress.stage("reserve"):
            reserve = find(response, progress)
    return Solution(response.scenario.model, response.scenario.heated, response), reserve
