"""How far the default settings are from `refinement = 4`: `python -m validation.refinement [EXAMPLE or SEED ...]`.

A time of failure says little where the steel's temperature is nearly steady, so it is turned into a load: the factor
on the loads at which the default model lasts just as long as the fine one does under the loads as they are.
"""

import sys
from pathlib import Path
from unittest.mock import patch

import numpy as np

import fesolver
from validation.benchmarks.parts import BAY, EXAMPLES
from validation.sweep.cases import random_case

_PRECISION = 5e-4  # of a load factor


def case_named(name):
    if name.isdecimal():
        return fesolver.Case(**random_case(int(name))[1])
    return fesolver.load(Path(__file__).parent.parent / "inputs" / f"{name}.toml")


def with_reserve(case):
    with patch("fesolver.analysis.reserve.PRECISION", _PRECISION):
        return fesolver.run(case, reserve=True)


def fine_answer(case):
    """Its temperatures, its fire resistance, and the load factor if nothing fails."""
    fine = case.with_changes({"solver.refinement": 4})
    is_expected_to_last = fesolver.run(case).fire_resistance_min is None
    result = with_reserve(fine) if is_expected_to_last else fesolver.run(fine)
    factor = result.summary["reserve"]["fire_load_factor"] if is_expected_to_last else None
    return _temperatures(result), result.fire_resistance_min, factor


def gaps(case, fine):
    """The greatest difference of temperature in K, and the share by which the default model carries more load."""
    temperatures, resistance, factor = fine
    result = with_reserve(case.with_changes({"required_min": resistance}) if resistance else case)
    found = _temperatures(result)
    # The last row of each is at its own time of collapse.
    rows = max(min(len(found), len(temperatures)) - 1, 1)
    kelvin = float(np.abs(found[:rows] - temperatures[:rows]).max())
    reserve = result.summary["reserve"]
    carried, by_fine = (reserve["required_load_factor"], 1.0) if resistance else (reserve["fire_load_factor"], factor)
    return kelvin, carried / by_fine - 1 if carried is not None and by_fine else None


def _temperatures(result):
    """(output times, columns): each member's hottest steel, and each probe."""
    of_members = [values for name, values in result.history.items() if name.endswith("_max_C")]
    return np.column_stack(of_members + [values for name, values in result.probes.items() if name.endswith("_C")])


if __name__ == "__main__":
    for name in sys.argv[1:] or (*EXAMPLES, BAY):
        case = case_named(name)
        kelvin, load = gaps(case, fine_answer(case))
        print(f"{name}: {kelvin:.2f} K,", "no load factor" if load is None else f"{load:+.2%} of the load", flush=True)
