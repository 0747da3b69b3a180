"""Which of a case's fires are worth leaving out, and the heating that is then found."""

import numpy as np
import pytest

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.fire_subsets import FireSubsets
from fesolver.analysis.progress import Progress
from fesolver.analysis.thermal import heat_up
from fesolver.studies.running.outcomes import WorkerCache
from tests.building import FIXED, member, pool, support

SECTIONS = {"main": {"profile": "HE 100 A", "steel": "S275", "mesh_size_mm": 10}}
COLUMN = {"column": {"section": "main", "height_m": 3, "axial_kN": 50, "elements": 4}}
NEAR = pool(1.5, 0, 4, 2)


def gas(temperature, **more):
    return {"kind": "gas", "temperature_C": temperature, **more}


def heating(fires, structure=COLUMN):
    model = prepare(fesolver.Case(duration_min=10, sections=SECTIONS, fires=fires, **structure)._problem)
    return model, heat_up(model, Progress())


def subsets(fires, structure=COLUMN, **more):
    return list(FireSubsets(*heating(fires, structure)).less_even(Progress(), **more))


@pytest.mark.parametrize("other", [gas(150), gas(80), pool(-3, 0, 3, 2)], ids=["warm gas", "tepid gas", "opposite"])
def test_what_evens_out_the_bow_is_left_out(other):
    found = subsets([NEAR, other])[0]
    assert found.left_out == ["fires.1"]
    alone = heating([NEAR])[1]
    assert found.heated[0].field.at(500) == pytest.approx(alone[0].field.at(500), abs=1e-6)


@pytest.mark.parametrize(
    "fires",
    [[NEAR], [NEAR, pool(2, 0, 4, 2)], [NEAR, pool(-80, 0, 1, 1)], [pool(12, 0, 4, 2), pool(-12, 0, 4, 2)]],
    ids=["one fire", "from the same side", "too far to count", "too cool to matter"],
)
def test_nothing_is_left_out_where_that_could_not_be_worse(fires):
    assert subsets(fires) == []


def test_a_fire_that_starts_after_the_failure_is_not_left_out():
    fires = [NEAR, pool(-1.5, 0, 4, 2, delay_min=6)]
    assert subsets(fires, until=300) == []
    assert ["fires.1"] in [found.left_out for found in subsets(fires)]


def test_the_gas_that_lets_a_neighbour_expand_too_is_left_out():
    ends = {"a": 0, "b": 4}
    portal = {
        "members": [member([x, 0, 0], [x, 0, 3], name, elements=4) for name, x in ends.items()]
        + [member([0, 0, 3], [4, 0, 3], elements=4)],
        "supports": [support([x, 0, 0], FIXED) for x in ends.values()],
    }
    found = subsets([gas(600, members=["a"]), gas(500, members=["b"])], portal)
    assert sorted(each.left_out for each in found) == [["fires.0"], ["fires.1"]]
    hottest = {part.group.owners[0]: part.field.at(600).max() for part in found[0].heated}
    assert np.count_nonzero(np.array(list(hottest.values())) == 20) == 2


def test_the_temperatures_that_a_study_kept_from_an_earlier_run_give_the_same_subsets():
    fires = [NEAR, pool(-3, 0, 3, 2)]
    cache = WorkerCache()
    for _ in range(2):
        model = prepare(fesolver.Case(duration_min=10, sections=SECTIONS, fires=fires, **COLUMN)._problem)
        found = list(FireSubsets(model, cache.heat(model, Progress())).less_even(Progress()))
        assert [subset.left_out for subset in found[:1]] == [["fires.1"]]


@pytest.mark.parametrize("axial_kN", [50, 200], ids=["lasts", "fails"])
def test_heating_them_ahead_on_a_spare_thread_changes_nothing(axial_kN, monkeypatch):
    column = COLUMN["column"] | {"axial_kN": axial_kN}
    case = fesolver.Case(duration_min=10, sections=SECTIONS, fires=[NEAR, gas(150), pool(-3, 0, 3, 2)], column=column)

    def runs_with(threads):
        monkeypatch.setenv("FESOLVER_THREADS", threads)
        tried = fesolver.run(case)._analysis.solution.response.tried
        return [(run.case.scenario.fires_left_out, run.resistance_time, run.greatest_displacement) for run in tried]

    alone = runs_with("1")
    assert any(left_out for left_out, _, _ in alone)
    assert any(0 < time < 600 for _, time, _ in alone) == (axial_kN > 100)
    assert runs_with("3") == alone
