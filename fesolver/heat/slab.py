"""Temperatures through the thickness of a flat slab with a fire below it, from the finite element heat solver."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy import sparse

from fesolver.fires.history import History
from fesolver.heat.faces import Face, Faces
from fesolver.heat.surroundings import Exposure, Surroundings, unexposed_gases, uniform_gas
from fesolver.heat.transient import solve_heat
from fesolver.materials.constants import AMBIENT_C
from fesolver.materials.thermal import Material
from fesolver.numerics.arrays import Floats
from fesolver.sections.cross_section import CrossSection
from fesolver.sections.mesh import Mesh

_FINEST_CELL = 1e-3  # m, at the soffit
_GROWTH = 1.03  # from each cell to the next


@dataclass(frozen=True, eq=False)
class Profile:
    """The temperatures through a slab."""

    times: Floats  # s
    levels: Floats  # m above the soffit
    temperatures: Floats  # (levels, times) °C

    def at(self, level: float) -> Floats:
        """°C (times,). A level above the slab reads its top."""
        position = float(np.interp(level, self.levels, np.arange(len(self.levels))))
        below = min(int(position), len(self.levels) - 2)
        lower, upper = self.temperatures[below : below + 2]
        return np.asarray(lower + (position - below) * (upper - lower))


@dataclass(frozen=True)
class _Request:
    """Two are equal if all their numbers are, whichever objects hold them."""

    numbers: tuple[bytes, ...]
    arguments: tuple[float, Material, History, float, Floats] = field(compare=False)


def heat_slab(thickness: float, concrete: Material, gas: History, convection: float, times: Floats) -> Profile:
    """The top loses heat to air at 20 °C. The steel deck is left out, which heats the concrete a little faster."""
    scalars = np.array([thickness, convection, concrete.emissivity])
    arrays = scalars, concrete.enthalpy, concrete.conductivity, gas.times, gas.values, gas.breakpoints, times
    numbers = tuple(array.tobytes() for array in arrays)
    return _remembered(_Request(numbers, (thickness, concrete, gas, convection, times)))


# The zones of a floor, and the runs of a study, mostly share their slab and their fire.
@lru_cache(maxsize=8)
def _remembered(request: _Request) -> Profile:
    return _solve(*request.arguments)


def _solve(thickness: float, concrete: Material, gas: History, convection: float, times: Floats) -> Profile:
    cells = int(np.ceil(np.log1p(thickness / _FINEST_CELL * (_GROWTH - 1)) / np.log(_GROWTH)))
    levels = _GROWTH ** np.arange(cells + 1.0) - 1
    levels *= thickness / levels[-1]
    strip = _strip(levels)
    soffit, top = strip.edge_normals[:, 1] < -0.5, strip.edge_normals[:, 1] > 0.5
    conditions = [(Face("fire"), soffit), (Face("ambient"), top), (Face("adiabatic"), ~soffit & ~top)]
    edges = len(strip.edges)
    faces = Faces(conditions, np.full(edges, concrete.emissivity))
    gases = [uniform_gas(soffit, gas, 1), *unexposed_gases(faces, 1)]
    no_exchange = sparse.csr_array((edges, edges))
    around = [Surroundings(faces, faces.convection(convection), no_exchange, np.ones(edges), gases)]
    solved = solve_heat(CrossSection(strip, ["slab"], [concrete]), Exposure(around, 1, AMBIENT_C, float(times[-1])))
    traces = [solved.traces(times, np.array([2 * level]))[:, 0] for level in range(len(levels))]
    return Profile(times, levels, np.array(traces, dtype=float))


def _strip(levels: Floats) -> Mesh:
    """One cell wide, with two nodes at each level."""
    points = np.column_stack([np.tile([0.0, _FINEST_CELL / 4], len(levels)), np.repeat(levels, 2)])
    cells = (2 * np.arange(len(levels) - 1)[:, None, None] + np.array([[0, 1, 3], [0, 3, 2]])).reshape(-1, 3)
    return Mesh(points, cells, np.zeros(len(cells), dtype=int))
