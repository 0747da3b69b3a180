"""What is amiss with a .tem file whose temperatures are used: it is printed too seldom, or is not that of its deck."""

from dataclasses import replace

import numpy as np

from fesolver.analysis.discretise import prepare
from fesolver.analysis.progress import Progress
from fesolver.analysis.thermal import heat_up
from fesolver.errors import InputError
from fesolver.notices import Notice
from fesolver.numerics.arrays import Floats
from fesolver.safir.beam_types import TypeInput, TypeSection, from_thermal_deck
from fesolver.safir.deck import Deck, read_deck
from fesolver.safir.functions import notices_of_functions
from fesolver.safir.problem import blank_problem
from fesolver.safir.solids import section_point
from fesolver.safir.tem import Tem

_LONG_INTERVAL = 60.0  # s
_LARGE_CHANGE = 100.0  # K
_TEMPERATURE_TOLERANCE = 15.0  # K, in the steel's mean
_AREA_TOLERANCE = 0.01  # of the steel's area
_NODE_LINE_TOLERANCE = 1e-4  # m


def check_tem(given: TypeInput, tem: Tem, own: TypeSection, duration: float) -> list[Notice]:
    """On the `tem` file of the `given` type, whose section `own` has its records, for a `duration` in s."""
    notices = _coarse_intervals(tem, own, duration)
    for path in given.files.decks:
        try:
            deck = read_deck(path)
            if deck.kind == "thermal":
                return notices + _against_deck(given, tem, own, deck, duration)
        except InputError:  # `from_tem` has said that it cannot be read
            continue
    return notices


def _coarse_intervals(tem: Tem, own: TypeSection, duration: float) -> list[Notice]:
    """Steel heats along a curve, which a straight line between distant times cuts off."""
    for record in dict.fromkeys(record for pair in own.records.values() for record in pair):
        starts, intervals = record.times[:-1], np.diff(record.times)
        for row in np.flatnonzero((starts < duration) & (intervals > _LONG_INTERVAL + 0.01)):
            change = np.abs(record.temperatures[row + 1] - record.temperatures[row]).max()
            if change > _LARGE_CHANGE:
                text = (
                    f"there are no temperatures between {starts[row]:g} and {record.times[row + 1]:g} s, while the "
                    f"steel changes by {change:.0f} K. A straight line is taken, which may be unsafe: "
                    f"print every {_LONG_INTERVAL:g} s or less"
                )
                return [Notice.at("tem_too_coarse", tem.path.name, text)]
    return []


def _against_deck(given: TypeInput, tem: Tem, own: TypeSection, deck: Deck, duration: float) -> list[Notice]:
    if tem.record is not None:
        duration = min(duration, float(tem.record.times[-1]))
    notices = notices_of_functions(deck, duration)
    differences = []
    node_line = section_point(deck.card("NODELINE")) if "NODELINE" in deck else np.zeros(2)
    if (gap := np.linalg.norm(node_line - tem.node_line)) > _NODE_LINE_TOLERANCE:
        differences.append(f"its NODELINE is {1000 * gap:.1f} mm away")
    text = f"the temperatures are read from {tem.path.name}, and not solved from {deck.path.name}"
    try:
        differences += _differences_in_steel(given, tem, own, deck, duration)
    except InputError as error:
        text += f". They are not checked against that deck: {error.cause}"
        if deck.path.stat().st_mtime > tem.path.stat().st_mtime:
            text += ". The deck is the newer file, so they may be out of date"
    notices.append(Notice.at("safir_differs", given.card.place, text))
    if differences:
        text = (
            f"it is used, but does not match {deck.path.name}: {'; '.join(differences)}. "
            "Run that deck again, or move away whichever is out of date"
        )
        notices.append(Notice.at("tem_out_of_date", tem.path.name, text))
    return notices


def _differences_in_steel(given: TypeInput, tem: Tem, own: TypeSection, deck: Deck, duration: float) -> list[str]:
    """A .tem file does not name its fire or its materials, so only solving the deck shows that they have changed."""
    if deck.localised_card:
        raise InputError("it has a localised fire")
    record = next(iter(own.records.values()))[0]
    times = np.append(record.times[record.times < duration], duration)
    solved_area, solved = _solve(given, deck, times)
    rows, columns = np.unique(own.fibres, return_index=True)  # a quadrilateral is two fibres here
    areas = tem.areas[rows]
    read = np.array([np.average(record.at(time)[columns], weights=areas) for time in times])
    differences = []
    if abs(areas.sum() / solved_area - 1) > _AREA_TOLERANCE:
        differences.append(f"it has {1e4 * areas.sum():.1f} cm² of steel, against {1e4 * solved_area:.1f} cm²")
    worst = np.abs(read - solved).argmax()
    if abs(read[worst] - solved[worst]) > _TEMPERATURE_TOLERANCE:
        differences.append(
            f"at {times[worst]:g} s its steel averages {read[worst]:.0f} °C, against {solved[worst]:.0f} °C"
        )
    return differences


def _solve(given: TypeInput, deck: Deck, times: Floats) -> tuple[float, Floats]:
    """The steel's area in m², and its mean temperature in °C at these `times`."""
    solved = from_thermal_deck(given, deck, float(times[-1]), False, [])
    problem = blank_problem(deck, times, [solved.section], [])
    if solved.fire:
        problem = replace(problem, fires=[solved.fire])
    (heated,) = heat_up(prepare(problem), Progress(None))
    cross = heated.group.meshed.cross
    in_fibres = np.array([heated.field.in_cells(time, cross.fibre_corners, np.array([0]))[0] for time in times])
    return float(cross.steel.areas.sum()), np.average(in_fibres, axis=1, weights=cross.steel.areas)
