"""How large a case may be. Each limit is far above real use, and is checked before the memory is spent."""

import math
from collections.abc import Iterator, Mapping, Sized
from typing import Any, NamedTuple

from fesolver.errors import InputError
from fesolver.fires.fire import Fire, flames_of
from fesolver.fires.history import History, spanning
from fesolver.model.problem import Problem, Section
from fesolver.numerics.machine import container_memory, physical_memory
from fesolver.sections.build_up import BuildUp
from fesolver.sections.meshing import MOST_NODES, likely_nodes

LARGEST_MESH_FILE = 100_000_000  # bytes
MOST_OF = {
    "materials": 200,
    "sections": 1000,
    "members": 10_000,
    "supports": 10_000,
    "loads": 50_000,
    "fires": 2000,
    "probes": 10_000,
    "gauges": 50_000,
}
MOST_READINGS = 1000
MOST_OUTLINE_POINTS = 10_000
_MOST_MEMBERS_TIMES_FIRES = 500_000

# Bytes for each, counted from the arrays that are kept. They are on the low side, so that nothing that fits is refused.
_CELL_AT_A_GAUSS_POINT = 30  # several cells share a fibre
_NODE_IN_A_STEP = 8
_EDGE_IN_A_FLAME_STATE = 4
_ELEMENT_IN_AN_OUTPUT = 1000
_VALUE_IN_A_TABLE = 40

_FEWEST_HEAT_STEPS = 15
_FEWEST_FLAME_STATES = 5


class MeshSize(NamedTuple):
    nodes: float
    edges: float
    fibres: float


def refuse_long_lists(keys: Mapping[str, Any]) -> None:
    """Of a case's keys as they were given, before any time is spent on checking them."""
    for key, most in MOST_OF.items():
        given = keys.get(key)
        if isinstance(given, list | tuple | dict) and len(given) > most:
            raise InputError(f"there are {len(given):,}; the limit is {most:,}", key)


def at_most(most: int, items: Sized, what: str, place: str) -> None:
    if len(items) > most:
        raise InputError(f"there are {len(items):,} {what}; the limit is {most:,}", place)


def refuse_many_pairs(members: int, localised_fires: int) -> None:
    if members * localised_fires > _MOST_MEMBERS_TIMES_FIRES:
        cause = f"{localised_fires:,} localised fires on {members:,} members are too many"
        raise InputError(f"{cause}; the limit on their product is {_MOST_MEMBERS_TIMES_FIRES:,}", "fires")


def least_size(section: Section) -> MeshSize:
    """Known before meshing: that of the steel alone. A mesh file counts as nothing until it is read."""
    if not isinstance(section.geometry, BuildUp):
        return MeshSize(0, 0, 0)
    region = section.geometry.shape.region(math.inf)
    nodes = min(likely_nodes(region.area, section.mesh_size), MOST_NODES)
    return MeshSize(nodes, region.length / section.mesh_size, 2 * nodes)


def refuse_too_large(problem: Problem, sizes: Mapping[str, MeshSize]) -> None:
    """Sizes that are each within their limits can still multiply to more memory than the machine has."""
    needs: dict[tuple[str, str], float] = {}
    for place, remedy, count in _memory(problem, sizes):
        needs[place, remedy] = needs.get((place, remedy), 0) + count
    total, available = sum(needs.values()), machine_memory()
    if total <= available:
        return
    place, remedy = max(needs, key=needs.__getitem__)
    holder = "this container or job is limited to" if available == container_memory() else "this machine has"
    cause = f"the analysis would need over {_gigabytes(total)} of memory, and {holder} {_gigabytes(available)}"
    raise InputError(f"{cause}. Most of it is for {remedy}", place)


def machine_memory() -> float:
    """The bytes that this process may use."""
    return min(physical_memory(), container_memory())


def _gigabytes(size: float) -> str:
    return f"{size / 1e9:,.0f} GB" if size >= 100e9 else f"{size / 1e9:.3g} GB"


def _memory(problem: Problem, sizes: Mapping[str, MeshSize]) -> Iterator[tuple[str, str, float]]:
    """The key to change, what the memory is for, and its bytes."""
    members = problem.structure.members if problem.structure else ()
    elements, outputs = sum(member.elements for member in members), len(problem.output_times)
    columns = len(problem.gauges) + (10 if members else 1) * len(problem.probes) + 10 * len(members)
    yield (
        "output_interval_s",
        f"{outputs:,} output times of {elements:,} elements and {columns:,} columns: lengthen the interval",
        outputs * (elements * _ELEMENT_IN_AN_OUTPUT + columns * _VALUE_IN_A_TABLE),
    )
    stations: dict[tuple[str, tuple[Fire, ...] | History], int] = {}
    owners = [(member.name, member.section, 2 * member.elements) for member in members]
    for owner, section, count in owners or [(name, name, 1) for name in problem.sections]:
        group = section, problem.heating_of(owner)
        stations[group] = stations.get(group, 0) + count
    for (section, heating), count in stations.items():
        size, place = sizes[section], f"sections.{section}"
        where = f"about {size.nodes:,.0f} nodes at each of {count:,} places"
        if members:
            yield (
                place,
                f"the fibres of {where}: use larger cells or fewer elements",
                _CELL_AT_A_GAUSS_POINT * count * size.fibres,
            )
        if not isinstance(heating, History):
            yield from _heating(problem, heating, size, count, place, where)


def _heating(
    problem: Problem, fires: tuple[Fire, ...], size: MeshSize, count: int, place: str, where: str
) -> Iterator[tuple[str, str, float]]:
    flames = flames_of(fires)
    breakpoints = len(spanning([fire.breakpoints for fire in fires], problem.duration))
    steps = max(breakpoints, problem.duration / problem.numerics.longest_heat_step_s, _FEWEST_HEAT_STEPS)
    # Places that are heated alike are solved once.
    distinct = count if flames else min(count, sum(len(fire.histories) for fire in fires))
    yield (
        place,
        f"the temperatures of {where}, in {steps:,.0f} steps: use larger cells, fewer elements or shorter histories",
        _NODE_IN_A_STEP * distinct * size.nodes * steps,
    )
    yield (
        "fires",
        f"the flux from {len(flames):,} fires on every edge of every element: use fewer of any of these",
        _EDGE_IN_A_FLAME_STATE * count * size.edges * sum(_flame_states(flame.heat_release) for flame in flames),
    )


def _flame_states(heat_release: History) -> int:
    return _FEWEST_FLAME_STATES if heat_release.values.min() < heat_release.values.max() else 1
