"""Each member's check by EN 1993-1-2, beside the finite element result, as plain data for `summary.json`."""

import time

import numpy as np

from fesolver.analysis.result_checks import small_lateral_bows
from fesolver.analysis.structural import Response, Solution
from fesolver.analysis.summary import Summary
from fesolver.errors import InputError, SolverError, listed
from fesolver.materials.constants import AMBIENT_C
from fesolver.notices import Notice, notice_fields, notices_of, weigh
from fesolver.simplified.calculation import Assessment, Calculation, calculate_worst
from fesolver.simplified.resistance import Checks

_SAMPLES = 61  # instants at which the mean temperature of each section is taken
_CHECK_FIELDS = (
    "section_class", "check", "cold_utilisation", "critical_temperature_C", "utilisation", "steel_C",
    "failure_time_min", "passes", "utilisation_at_fe_temperature",
)  # fmt: skip


def with_eurocode(solution: Solution, summary: Summary) -> Summary:
    """The summary with its field `eurocode`, and a notice where that check fails what the analysis passes."""
    if solution.response is None:
        return summary | {"eurocode": None}
    started = time.perf_counter()
    model = solution.model
    try:
        calculation = calculate_worst(model, solution.response.combinations)
    except (InputError, SolverError, MemoryError) as error:  # the analysis is not to be lost for it
        reason = f"the hand check could not be made: {str(error) or 'out of memory'}"
        calculation = Calculation(model, np.zeros(1), {}, {}, dict.fromkeys(model.member_numbers, reason))
    eurocode = _side_by_side(calculation, solution, summary)
    notices = [*notices_of(summary), *_notices(eurocode, summary), *_check_lateral_bows(eurocode, solution.response)]
    summary = summary | notice_fields(notices, model.problem.accepted)
    summary["verdict"] = weigh(summary["verdict"], summary["notices"])
    summary["eurocode"] = eurocode
    summary["timings_s"] = summary["timings_s"] | {"eurocode": round(time.perf_counter() - started, 4)}
    return summary


def _side_by_side(calculation: Calculation, solution: Solution, summary: Summary) -> Summary:
    assert solution.response is not None
    problem = solution.model.problem
    until = problem.time_needed
    means, hottest = _fe_temperatures(solution.response, until)
    # The first to fail comes first, and those that are not covered last.
    members = {}
    for name in dict.fromkeys([*calculation.ranking, *solution.model.member_numbers]):
        assessment, combination = calculation.assessed.get(name), calculation.combinations.get(name)
        members[name] = {
            "not_covered": calculation.not_covered.get(name),
            "combination": combination.fields if combination else None,
            **(_check(assessment, means[name]) if assessment else dict.fromkeys(_CHECK_FIELDS)),
            "fe_mean_C": round(means[name], 2),
            "fe_hottest_C": round(hottest[name], 2),
            "fe_failure_time_min": _fe_failure(summary, name),
        }
    failing = [name for name, member in members.items() if member["passes"] is False]
    governing = next(iter(failing or calculation.ranking), None)
    passes = None if calculation.not_covered else True
    return {
        "until_min": until / 60,
        "passes": False if failing else passes,
        "member": governing,
        "failure_time_min": members[governing]["failure_time_min"] if governing else None,
        "members": members,
    }


def _check(assessment: Assessment, fe_temperature: float) -> Summary:
    """A utilisation is None for class 4, which has only its limit of temperature."""
    peak = assessment.peak_when_needed
    cold = hot = at_fe = None
    if not assessment.is_class_4:
        cold, hot, at_fe = Checks(assessment.checked, np.array([AMBIENT_C, peak, fe_temperature])).utilisation.tolist()
    lasts = assessment.failure_time is None or assessment.failure_time >= assessment.until
    return {
        "section_class": assessment.section_class,
        "check": assessment.governing,
        "cold_utilisation": cold,
        "critical_temperature_C": round(assessment.critical_temperature, 2),
        "utilisation": hot,
        "steel_C": round(peak, 2),
        "failure_time_min": assessment.failure_time_min,
        "passes": lasts and (hot is None or hot <= 1),
        "utilisation_at_fe_temperature": at_fe,
    }


def _fe_temperatures(response: Response, until: float) -> tuple[dict[str, float], dict[str, float]]:
    """By member, up to a time: the greatest mean of a section, and the hottest point. Heating goes on past collapse."""
    means, hottest = {}, {}
    # As in the hand check, all the fires burn, though the run that is shown may leave some out.
    for part in next(run.case.scenario for run in response.tried if not run.case.scenario.fires_left_out).heated:
        times = np.linspace(0, until, _SAMPLES)
        if len(part.field.breakpoints) < _SAMPLES:  # an imposed temperature peaks at one
            times = np.union1d(times, np.minimum(part.field.breakpoints, until))
        mean = part.steel_over(times).mean.max(axis=0)
        point = part.field.hottest(until, part.group.meshed.cross.steel_nodes)
        for name, stations in part.group.stations_of.items():
            means[name] = float(mean[stations].max())
            hottest[name] = float(point[stations].max())
    return means, hottest


def _fe_failure(summary: Summary, name: str) -> float | None:
    """When the analysis finds this member to fail. It tells only the first member to meet each criterion."""
    times = [event["time_min"] for event in summary["failures"] if event["in_force"] and event["member"] == name]
    return min(times, default=None)


def _notices(eurocode: Summary, summary: Summary) -> list[Notice]:
    """Where the analysis lasts to the time that is asked about, and a member's check does not."""
    by_fe = summary["fire_resistance_min"]
    until, members = eurocode["until_min"], eurocode["members"]
    if summary["end_time_min"] < until or (by_fe is not None and by_fe < until):
        return []
    notices = []
    if uncovered := [name for name, member in members.items() if member["not_covered"]]:
        text = f"no check by EN 1993-1-2 stands beside the analysis of {listed(uncovered)}"
        notices.append(Notice("not_covered", f"{text}: {members[uncovered[0]]['not_covered']}", member=uncovered[0]))
    failing = [name for name, member in members.items() if member["passes"] is False]
    failing += [name for name, member in members.items() if member["passes"] and _fails_at_fe_temperature(member)]
    if not failing:
        return notices
    name, *others = failing
    analysed = f"no failure in {summary['end_time_min']:.4g} min" if by_fe is None else f"failure at {by_fe:.1f} min"
    text = f'EN 1993-1-2 fails "{name}" {_how_it_fails(members[name], until)}; this analysis finds {analysed}'
    if others:
        text += f". It also fails {listed(others)} by {until:g} min"
    text += ". Justify the difference, or design to the hand check: `fesolver simplified` gives its working"
    return [Notice("eurocode_fails", text, member=name), *notices]


def _check_lateral_bows(eurocode: Summary, response: Response) -> list[Notice]:
    """Where a beam lasts only with less imperfection than that which makes the analysis agree with the standard."""
    if response.resistance_time < 60 * eurocode["until_min"]:
        return []
    for name, (given, default) in small_lateral_bows(response).items():
        member = eurocode["members"][name]
        if member["passes"] is False and "lateral-torsional" in (member["check"] or ""):
            text = (
                f'"{name}" has a sideways bow of {1e3 * given:.3g} mm, and EN 1993-1-2 fails it by lateral-torsional '
                f"buckling. Only the default of {1e3 * default:.3g} mm, with its twist, stands for residual stresses "
                "as the standard does: leave its imperfections automatic, or give its restraint"
            )
            return [Notice("small_imperfection", text, member=name)]
    return []


def _fails_at_fe_temperature(member: Summary) -> bool:
    if member["check"] is None:
        return False
    if member["utilisation_at_fe_temperature"] is None:
        return bool(member["fe_mean_C"] > member["critical_temperature_C"])
    return bool(member["utilisation_at_fe_temperature"] > 1)


def _how_it_fails(member: Summary, until: float) -> str:
    check = f"({member['check'] or 'temperature'})"
    time = member["failure_time_min"]
    critical = f"its critical {member['critical_temperature_C']:.0f} °C"
    if member["passes"]:
        heated = f"the {member['fe_mean_C']:.0f} °C to which this analysis heats it by {until:g} min"
        return f"{check} at {heated} ({member['steel_C']:.0f} °C by hand), against {critical}"
    if time == 0:
        return f"{check} from the start"
    if time is not None and time < until:
        return f"{check} at {time:.1f} min, at {critical}"
    return f"{check} by {until:g} min, with a utilisation of {member['utilisation']:.3f}"
