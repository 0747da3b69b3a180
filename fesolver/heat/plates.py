"""A quick estimate of a section's heating: each exposed edge as a bare plate that passes no heat to the others."""

import numpy as np

from fesolver.heat.heating import Forcing, Heating, heating_at
from fesolver.heat.surroundings import Exposure
from fesolver.materials.constants import AMBIENT_C, STEFAN_BOLTZMANN, ZERO_C_IN_K
from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.compiled import kernel
from fesolver.numerics.lanes import SINGLE_LANES, LaneArray, add_to, filled, greater, load, store


def plate_rises(exposure: Exposure, edges: Ints, capacity: float, weights: Floats, times: Floats) -> Floats:
    """K (times, stations, sums): the plates' rises, summed with `weights` (edges, sums). `capacity` is in J/m²K."""
    convection = np.array([around.convection for around in exposure.surroundings])
    all_edges = np.arange(convection.shape[1])
    heating, weights = exposure.empty_heating(len(all_edges), np.float32), np.ascontiguousarray(weights)
    distinct, solution_of = exposure.distinct_stations
    blocks = []
    for first in range(0, len(distinct), SINGLE_LANES):
        forcing = exposure.forcing(np.resize(distinct[first : first + SINGLE_LANES], SINGLE_LANES), all_edges)
        blocks.append(np.zeros((len(times), weights.shape[1], SINGLE_LANES), np.float32))
        _heat_plates(forcing, heating, convection, edges, capacity, weights, times, blocks[-1])
    return np.concatenate(blocks, axis=2, dtype=float).transpose(0, 2, 1)[:, solution_of]


@kernel
def _heat_plates(
    forcing: Forcing,
    heating: Heating,
    convection: Floats,
    edges: Ints,
    capacity: float,
    weights: Floats,
    times: Floats,
    sums: LaneArray,
) -> None:
    ambient = AMBIENT_C + ZERO_C_IN_K
    rises = np.zeros((len(edges), SINGLE_LANES), np.float32)
    for row in range(1, len(times)):
        step, now = times[row] - times[row - 1], sums[row]
        heating_at(forcing, times[row] - step / 2, heating)
        for plate in range(len(edges)):
            edge, rise = edges[plate], load(rises, plate)
            kelvin = ambient + rise
            radiating = forcing.emissivity[edge] * STEFAN_BOLTZMANN * (kelvin + ambient)
            radiating = radiating * (kelvin * kelvin + ambient * ambient)
            net, most_convection = filled(rises, -np.inf), 0.0
            for around in range(len(convection)):
                absorbed = load(heating.absorbed, around * convection.shape[1] + edge)
                net = greater(absorbed - convection[around, edge] * rise, net)
                most_convection = max(most_convection, convection[around, edge])
            # Implicit in the losses, whose slope is at most this, so that long steps are stable.
            rise += (net - radiating * rise) / (capacity / step + most_convection + 4 * radiating)
            store(rises, plate, rise)
            for column in range(len(now)):
                add_to(now, column, weights[plate, column] * rise)
