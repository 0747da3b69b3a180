"""What is read for many times at once, against the same read one instant at a time."""

import numpy as np
import pytest

import fesolver
from fesolver.analysis.discretise import prepare
from fesolver.analysis.progress import Progress
from fesolver.analysis.thermal import heat_up

POOL = {"kind": "localised", "position_m": [1.6, 0.4, 0], "diameter_m": 2, "hrr_MW": [[0, 0], [2, 5], [4, 1]]}
IMPOSED = {"kind": "steel_temperature", "temperature_C": [[0, 20], [2, 500], [4, 300]]}


@pytest.mark.parametrize("fires", [[POOL], [{"kind": "iso834"}], [POOL, {"kind": "iso834"}], [IMPOSED]])
def test_ranges_and_the_greatest_flux_are_those_of_each_instant(fires):
    case = fesolver.Case(
        duration_min=4,
        sections={"main": {"profile": "IPE 200", "steel": "S275", "mesh_size_mm": 12}},
        column={"section": "main", "height_m": 3, "axial_kN": 50},
        fires=fires,
    )
    (part,) = heat_up(prepare(case._problem), Progress(None))
    meshed, times = part.group.meshed, np.append(np.random.default_rng(0).uniform(0, 240, 9), [0, 240])
    steel = np.array([part.field.at(time)[:, meshed.cross.steel_nodes] for time in times])
    least, mean, most = part.steel_over(times)
    assert most.max() > 100
    assert least == pytest.approx(steel.min(axis=2), abs=1e-3)
    assert mean == pytest.approx(steel @ meshed.mean_weights, abs=1e-3)
    assert most == pytest.approx(steel.max(axis=2), abs=1e-3)
    if part.exposure:
        flux = np.array([part.absorbed(time).max(axis=1) for time in times])
        assert part.exposure.greatest_absorbed(times) == pytest.approx(flux, rel=1e-6, abs=1e-3)
