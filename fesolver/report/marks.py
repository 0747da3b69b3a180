"""Each kind of mark in `graphics.py`, drawn on matplotlib's axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fesolver.errors import printable
from fesolver.numerics.arrays import Floats
from fesolver.report.graphics import (
    PLAN,
    Arrows,
    ColourScale,
    Contours,
    Grid,
    Label,
    Line,
    Mark,
    Points,
    Rule,
    Shapes,
    View,
)
from fesolver.report.text import Symbols, marked

_LONGEST_NAME = 32  # characters
_SHADES = 48  # of the colours of shapes, between their least value and their greatest
_LABEL_ROOM = np.array([0.3, 0.2])  # inches
# More than these go into the page as pixels, which keeps it small.
_MOST_POINTS = 300
_MOST_COLOURED_LINES = 400
_MOST_POLYGONS = 2500


class Painter:
    """Draws marks in one view, and gathers their key and their colour bars."""

    def __init__(self, axes: Axes, marks: Sequence[Mark], view: View = PLAN) -> None:
        self.axes = axes
        self.view = view
        self.key: dict[str, Artist] = {}
        self.colour_bars: list[tuple[Any, str]] = []  # what is coloured, and the bar's label
        self._boxes: list[Floats] = []  # inches: where the boxed labels are
        for mark in marks:
            if mark.only_in in (None, view):
                sample = self._draw(mark)
                if mark.label and sample is not None:
                    self.key[mark.label] = sample

    def _draw(self, mark: Mark) -> Artist | None:
        """Gives what stands for the mark in a key."""
        match mark:
            case Line():
                return self._line(mark)
            case Rule() if mark.coordinate == self.view.across:
                return self.axes.axvline(mark.value, clip_on=False, **_stroke(mark))
            case Rule() if mark.coordinate == self.view.up:
                return self.axes.axhline(mark.value, **_stroke(mark))
            case Shapes() if mark.scale:
                self._coloured_shapes(mark, mark.scale)
            case Shapes():
                return self._shapes(mark)
            case Arrows():
                look: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "inches"}
                ends = np.hstack([mark.tails, mark.vectors]).T
                self.axes.quiver(*ends, color=mark.colour, zorder=mark.layer, clip_on=False, width=0.02, **look)
                return Line2D([], [], marker="v", linestyle="none", color=mark.colour, markersize=5)
            case Label():
                self._label(mark)
            case Contours():
                self._contours(mark)
            case Grid():
                self._grid(mark)
        return None

    def _line(self, line: Line) -> Artist:
        coordinates = (line.x, line.y, line.z)
        x = np.asarray(coordinates[self.view.across], dtype=float)
        y = np.asarray(coordinates[self.view.up], dtype=float)
        look = _stroke(line)
        look |= {"marker": line.marker, "markersize": line.size, "markeredgecolor": line.edge}
        if line.is_hollow:
            look["fillstyle"] = "none"
        if isinstance(line, Points):
            look |= {"linestyle": "none", "markeredgewidth": line.width, "rasterized": x.size > _MOST_POINTS}
            look["clip_on"] = False  # one on the edge of the plot is shown whole
        return self.axes.plot(x, y, **look)[0]

    def _shapes(self, shapes: Shapes) -> Artist:
        """As one path, which is far quicker and smaller than one for each."""
        corners = self.view.of(shapes.corners)
        look: dict[str, Any] = {"edgecolor": shapes.colour or "none", "linewidth": shapes.width, "zorder": shapes.layer}
        if shapes.fill:
            corners = np.concatenate([corners, corners[:, :1]], axis=1)
            look |= {"facecolor": shapes.fill, "rasterized": len(corners) > _MOST_POLYGONS}
            sample: Artist = Patch(facecolor=shapes.fill, edgecolor=look["edgecolor"], linewidth=0.4)
        else:
            look["fill"] = False
            sample = Line2D([], [], color=shapes.colour, linewidth=shapes.width)
        path = _joined(corners)
        self.axes.add_artist(PathPatch(path, joinstyle="round", capstyle="round", **look))
        self.axes.update_datalim(path.vertices)
        return sample

    def _coloured_shapes(self, shapes: Shapes, scale: ColourScale) -> None:
        """Those of nearly one colour are one path. The greater values are drawn over the lesser."""
        corners, values = self.view.of(shapes.corners), np.asarray(shapes.values, dtype=float)
        if shapes.fill:
            corners = np.concatenate([corners, corners[:, :1]], axis=1)
        shade = np.rint((values - values.min()) / (np.ptp(values) or 1.0) * _SHADES)
        alike = [shade == each for each in np.unique(shade)]
        paths = [_joined(corners[chosen]) for chosen in alike]
        coloured = PathCollection(paths, transform=self.axes.transData, capstyle="round", joinstyle="round")
        if shapes.fill:
            coloured.set_edgecolor("face")
        else:
            coloured.set(facecolor="none", rasterized=len(corners) >= _MOST_COLOURED_LINES)
        shades = [values[chosen].mean() for chosen in alike]
        coloured.set(array=shades, cmap=scale.colour_map, linewidth=shapes.width, zorder=shapes.layer)
        coloured.set_clim(scale.low, scale.high)
        self.colour_bars.append((self.axes.add_collection(coloured), scale.label))

    def _label(self, label: Label) -> None:
        point = self.view.of(label.point)
        look: dict[str, Any] = {"color": label.colour, "ha": "center", "va": "center", "annotation_clip": False}
        if label.is_boxed:
            inches = self.axes.transData.transform(point) / self.axes.figure.dpi
            if any((np.abs(inches - other) <= _LABEL_ROOM).all() for other in self._boxes):
                return
            self._boxes.append(inches)
            box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": label.colour, "linewidth": 0.5}
            look |= {"bbox": box, "size": 8, "zorder": 7}
        elif label.arrow_to is not None:
            look |= {"xytext": tuple(point), "arrowprops": {"arrowstyle": "-|>", "color": label.colour}}
            point = self.view.of(label.arrow_to)
        else:
            look["weight"] = "bold"
        self.axes.annotate(plain(label.text), tuple(point), **look)

    def _contours(self, contours: Contours) -> None:
        y, z = np.transpose(contours.points)
        grid = Triangulation(y, z, contours.cells)
        if scale := contours.scale:
            bands = self.axes.tricontourf(grid, contours.values, contour_levels(contours.values), cmap=scale.colour_map)
            self.colour_bars.append((bands, scale.label))
        else:
            self.axes.tricontourf(grid, np.zeros(len(y)), [-1, 1], colors=contours.colour)

    def _grid(self, grid: Grid) -> None:
        values = np.asarray(grid.values, dtype=float)
        if grid.scale:
            extent = (grid.x[0], grid.x[-1], grid.y[0], grid.y[-1])
            pixels = self.axes.imshow(values, grid.scale.colour_map, origin="lower", extent=extent)
            pixels.set(clim=(grid.scale.low, grid.scale.high), interpolation="nearest")
            self.axes.use_sticky_edges = False
            self.colour_bars.append((pixels, grid.scale.label))
        elif levels := [level for level in grid.levels if values.min() < level < values.max()]:
            shading: dict[str, Any] = {"cmap": "YlOrRd", "norm": BoundaryNorm(grid.levels, 256), "alpha": 0.55}
            self.axes.contourf(grid.x, grid.y, values, [*levels, max(1e3, values.max())], **shading)
            lines = self.axes.contour(grid.x, grid.y, values, levels, colors="black", linewidths=0.7)
            self.axes.clabel(lines, fmt="%g", fontsize=8)


def _joined(corners: Floats) -> Path:
    """One path for some shapes (shapes, corners, 2)."""
    return Path(corners.reshape(-1, 2), np.tile([Path.MOVETO] + [Path.LINETO] * (corners.shape[1] - 1), len(corners)))


def _stroke(mark: Mark) -> dict[str, Any]:
    dash = mark.dash if isinstance(mark.dash, str | None) else (0, tuple(mark.dash))
    return {"color": mark.colour, "linestyle": dash, "linewidth": mark.width, "zorder": mark.layer}


def contour_levels(values: Floats, most: int = 14) -> Floats:
    """Round, and about a kelvin apart at least, so that an even temperature is not drawn as a gradient."""
    least, greatest = float(np.min(values)), float(np.max(values))
    margin = max((most - 2 - (greatest - least)) / 2, 1e-3)
    ticks = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(least - margin, greatest + margin)
    return np.asarray(ticks, dtype=float)


def plain(name: str, longest: int = _LONGEST_NAME) -> str:
    """A user's name as a label: never a formula, and never so long that it squeezes the plot."""
    text = printable(name)
    if isinstance(name, Symbols):
        text = marked(text)
    elif len(text) > longest:
        text = f"{text[: longest - 9]}…{text[-8:]}"
    return text.replace("$", r"\$")
