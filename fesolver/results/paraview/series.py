"""`.pvd` collections of `.vtu` files, which find each other by relative paths; and the flames' surfaces."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from fesolver.analysis.structural import Solution
from fesolver.fires.localised import LocalisedFire, solid_flame
from fesolver.materials.constants import AMBIENT_C
from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.threads import in_threads, stop_if_abandoned
from fesolver.results.paraview.grid import QUAD, Fields, Grid, joined_fields
from fesolver.results.paraview.members import Solids
from fesolver.results.paraview.sections import Slices, chosen_slices

# Over all the frames of a series. They keep a run's files to some tens of megabytes, however large the model.
_MOST_FRAMES = 1000
_MOST_MEMBER_POINTS = 700_000
_MOST_SECTION_CELLS = 300_000

_AROUND = 36  # points round a flame
_EVERY = 32  # of the temperatures along a flame's band, every so many get a ring of points
_POINT = 1e-4  # m: the radius at a flame's tip, so that no cell is without area

Writer = Callable[[Path, int], None]  # to a file, the row of an output time


def write_series(solution: Solution, folder: Path) -> None:
    """One collection for each kind of thing, and `run.pvd` with them all."""
    response, fires = solution.response, solution.model.problem.localised
    solids = [Solids(solution, response, number) for number in range(len(solution.heated))] if response else []
    rows = _rows(solution, sum(len(solid.grid.points) for solid in solids))
    slices = chosen_slices(solution, _MOST_SECTION_CELLS / len(rows))
    writers = {name: _writer(pieces) for name, pieces in (("members", solids), ("sections", slices)) if pieces}

    def write_flames(path: Path, row: int) -> None:
        grid, fields = _flames_at(fires, solution.times[row])
        grid.write(path, fields)

    if fires:
        writers["flames"] = write_flames

    def write(row: int) -> None:
        stop_if_abandoned()
        for name, writer in writers.items():
            writer(folder / _file_name(name, row), row)

    for name in writers:
        (folder / name).mkdir(parents=True)
        _write_collection(folder / f"{name}.pvd", [name], rows, solution)
    if writers:
        in_threads(write, rows)
        _write_collection(folder / "run.pvd", list(writers), rows, solution)


def _writer(pieces: Sequence[Solids | Slices]) -> Writer:
    grid = Grid.joined([piece.grid for piece in pieces])

    def write(path: Path, row: int) -> None:
        on_points, on_cells = zip(*(piece.fields(row) for piece in pieces), strict=True)
        grid.write(path, joined_fields(on_points), joined_fields(on_cells))

    return write


def _rows(solution: Solution, member_points: int) -> list[int]:
    """Every output time, or every few of them; always the first and the last."""
    rows = list(range(len(solution.times)))
    if solution.response:
        rows = [row for row in rows if solution.response.snapshots[row].fibres]
    most = min(_MOST_FRAMES, max(_MOST_MEMBER_POINTS // max(member_points, 1), 10))
    return [*rows[: -1 : math.ceil(len(rows) / (most + 1))], rows[-1]]


def _file_name(name: str, row: int) -> str:
    return f"{name}/{name}_{row:05d}.vtu"


def _write_collection(path: Path, names: list[str], rows: list[int], solution: Solution) -> None:
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for row in rows:
        for part, name in enumerate(names):
            time = f"{solution.times[row]:.12g}"
            ElementTree.SubElement(
                collection, "DataSet", timestep=time, part=str(part), name=name, file=_file_name(name, row)
            )
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _flames_at(fires: list[LocalisedFire], time: float) -> tuple[Grid, Fields]:
    """Each fire's base is always drawn, so that it shows before and after its flame."""
    grids, temperatures = [], []
    for number, fire in enumerate(fires):
        heat_release, diameter = fire.state_at(time)
        flame = solid_flame(fire, heat_release, diameter)
        base = np.array([0, 0, max(diameter / 2, 2 * _POINT), 0])
        bands = [(base, np.full(2, flame.temperatures[0, 0] if flame else AMBIENT_C))]
        if flame:
            bands += zip(flame.bands, flame.temperatures[:, ::_EVERY], strict=True)
        for band, along in bands:
            along = along[:2] if np.ptp(along) == 0 else along
            grids.append(_revolved(fire, number, band, len(along)))
            temperatures.append(np.repeat(along, _AROUND))
    grid = Grid.joined(grids)
    # Flames do not move, but have the field so that the whole run can be warped at once.
    return grid, {"temperature_C": np.concatenate(temperatures), "displacement_m": np.zeros_like(grid.points)}


def _revolved(fire: LocalisedFire, number: int, band: Floats, rings: int) -> Grid:
    circle, quads = _tube(rings)
    radius, level = band[:2, None] + (band[2:] - band[:2])[:, None] * np.arange(rings) / (rings - 1)
    points = np.maximum(radius, _POINT)[:, None, None] * circle + fire.position
    points[..., 2] += level[:, None]
    return Grid(QUAD, points.reshape(-1, 3), quads, {"fire": np.full(len(quads), number)})


@cache
def _tube(rings: int) -> tuple[Floats, Ints]:
    """The points of a level ring of unit radius, and the quadrilaterals between so many rings."""
    angles = 2 * np.pi * np.arange(_AROUND) / _AROUND
    index = np.arange(rings * _AROUND).reshape(rings, _AROUND)
    following = np.roll(index, -1, axis=1)
    quads = np.stack([index[:-1], following[:-1], following[1:], index[1:]], axis=2).reshape(-1, 4)
    return np.column_stack([np.cos(angles), np.sin(angles), np.zeros(_AROUND)]), quads
