"""An unstructured grid, and its `.vtu` file.

The file is written here, rather than by meshio, so that it can name the fields that ParaView should colour and warp
by, and so that the geometry of a series is compressed once and not for every frame.
"""

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fesolver.errors import SolverError
from fesolver.numerics.arrays import Floats, Ints

# VTK's numbers for the kinds of cell.
TRIANGLE = 5
QUAD = 9
TETRAHEDRON = 10

Fields = dict[str, Floats]

# Values are rounded to multiples of a power of two, far below their accuracy, which halves the compressed size.
_RESOLUTIONS = {"_C": 2.0**-6, "_kW_m2": 2.0**-8, "_MPa": 2.0**-4, "_m": 2.0**-20, "_strain": 2.0**-20}
_HARD_TO_COMPRESS = ("_C", "_MPa")  # compressing these would add a quarter to the time, and save a fifth of the size
_TYPES = {"float32": "Float32", "float64": "Float64", "int32": "Int32", "uint8": "UInt8"}
_SINGLE_PRECISION_REACH = 200.0  # m from the origin, within which single precision resolves 0.01 mm


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells of one kind."""

    cell_type: int
    points: Floats  # (points, 3)
    cells: Ints  # (cells, corners)
    labels: Mapping[str, Any] = field(default_factory=dict)  # cell data that is the same at all times

    @classmethod
    def joined(cls, grids: Sequence["Grid"]) -> "Grid":
        firsts = np.cumsum([0, *(len(grid.points) for grid in grids)])
        return cls(
            grids[0].cell_type,
            np.vstack([grid.points for grid in grids]),
            np.vstack([grid.cells + first for grid, first in zip(grids, firsts, strict=False)]),
            joined_fields([grid.labels for grid in grids]),
        )

    def write(self, path: Path, on_points: Fields, on_cells: Fields | None = None) -> None:
        vectors = ' Vectors="displacement_m"' if "displacement_m" in on_points else ""
        path.write_text(
            '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" '
            'header_type="UInt32" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n'
            f'<Piece NumberOfPoints="{len(self.points)}" NumberOfCells="{len(self.cells)}">\n{self._geometry}'
            f'<PointData Scalars="temperature_C"{vectors}>\n{_fields(on_points)}</PointData>\n'
            f"<CellData>\n{self._labels}{_fields(on_cells or {})}</CellData>\n"
            "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
            encoding="ascii",
        )

    @cached_property
    def _geometry(self) -> str:
        count, corners = self.cells.shape
        near = np.abs(self.points).max() < _SINGLE_PRECISION_REACH
        points = _array("Points", self.points.astype(np.float32 if near else np.float64))
        cells = (
            _array("connectivity", self.cells.ravel().astype(np.int32))
            + _array("offsets", corners * np.arange(1, count + 1, dtype=np.int32))
            + _array("types", np.full(count, self.cell_type, dtype=np.uint8))
        )
        return f"<Points>\n{points}</Points>\n<Cells>\n{cells}</Cells>\n"

    @cached_property
    def _labels(self) -> str:
        return _fields(self.labels)


def joined_fields(tables: Sequence[Mapping[str, Any]]) -> Fields:
    joined = {}
    for name in tables[0]:
        joined[name] = np.concatenate([table[name] for table in tables])
    return joined


def _fields(fields: Mapping[str, Any]) -> str:
    return "".join(_array(name, _rounded(name, values)) for name, values in fields.items())


def _rounded(name: str, values: Any) -> Any:
    if values.dtype.kind != "f":
        return values.astype(np.int32)
    if not np.isfinite(values).all():
        raise SolverError(f"the field {name} would hold a value that is not a number, so nothing was written")
    step = next(step for ending, step in _RESOLUTIONS.items() if name.endswith(ending))
    return (np.rint(values / step) * step + 0.0).astype(np.float32)


def _array(name: str, values: Any) -> str:
    """As one compressed block. The header holds the count of blocks, a full one's size, and this one's, twice."""
    packed = zlib.compress(
        values.astype(values.dtype.newbyteorder("<")).tobytes(), 0 if name.endswith(_HARD_TO_COMPRESS) else 1
    )
    header = np.array([1, values.nbytes, values.nbytes, len(packed)], dtype="<u4").tobytes()
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    text = (base64.b64encode(header) + base64.b64encode(packed)).decode()
    return (
        f'<DataArray type="{_TYPES[values.dtype.name]}" Name="{name}"{components} format="binary">{text}</DataArray>\n'
    )
