"""Laying out a figure with matplotlib, as a picture that a page can hold within itself."""

import base64
import io
import math
import warnings
from collections.abc import Mapping
from itertools import cycle, islice
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from fesolver.numerics.arrays import Floats
from fesolver.report import document
from fesolver.report.graphics import COLOURS, ColourScale, Drawing, Plot
from fesolver.report.marks import Painter, contour_levels, plain
from fesolver.report.rulers import Key, RuledAxes
from fesolver.report.text import in_svg

# Lettering comes out the same size in a figure of half the page's width and in a wide one.
_HALF = 5.0  # inches
_WIDE = 10.2  # inches
_HEIGHT = 3.4  # inches
_LEFT = 0.75  # inches for the lettering beside a view
_BELOW = 0.55  # inches for that under it
_GAP = 0.1  # inches
_COLOUR_BAR = 0.95  # inches
_KEY_LINE = 0.25  # inches
_SLIMMEST = 0.22  # of a drawing's greatest extent
_GRID = "#e3e3e3"
_DASHES = ("-", "--", "-.", ":")  # they tell curves apart on a grey print
_KEY: dict[str, Any] = {"fontsize": 9, "frameon": False, "columnspacing": 1, "handletextpad": 0.2, "borderaxespad": 0}


def drawn(block: document.Figure) -> Figure:
    picture = block.picture
    if isinstance(picture, Drawing):
        return _draw_to_scale(picture, block.wide)
    if isinstance(picture, Plot) and not (block.wide or picture.x_names or picture.y_names or picture.is_to_scale):
        return _draw_with_fixed_margins(picture)
    plots = [picture] if isinstance(picture, Plot) else picture
    figure = new_figure(block.wide, block.height)
    if block.title:
        figure.suptitle(plain(block.title, 100), fontsize=11)
    for number, plot in enumerate(plots, start=1):
        painter = _draw_plot(plot, figure, 100 + 10 * len(plots) + number)
        if plot.title and painter.key:  # the title stands where the key would
            painter.axes.legend(painter.key.values(), map(plain, painter.key), fontsize=9, loc="upper right")
        else:
            legend(painter.axes, painter.key)
    return figure


def embedded(block: document.Figure) -> str:
    """The figure as the address of an SVG image."""
    figure, stream = drawn(block), io.BytesIO()
    # Text stays text: that is smaller and quicker, and the browser has the letters of any language.
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "fesolver"}):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format="svg", dpi=150, metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return "data:image/svg+xml;base64," + base64.b64encode(in_svg(stream.getvalue().decode()).encode()).decode()


def slider_data(slider: document.ContourSlider) -> dict[str, Any]:
    """For slider.js: the block's fields, with the levels of the contours and their colours."""
    data = {name: np.asarray(value).tolist() for name, value in vars(slider).items()}
    levels = contour_levels(np.divide(slider.frames, 10), 20)
    middles = (np.arange(len(levels) - 1) + 0.5) / (len(levels) - 1)
    colours = matplotlib.colormaps[ColourScale.colour_map](middles)
    return data | {"levels": levels.round(3).tolist(), "colours": list(map(to_hex, colours))}


def new_figure(wide: bool = False, height: float = _HEIGHT) -> Figure:
    return Figure(figsize=(_WIDE if wide else _HALF, height), layout="constrained")


def _fixed_figure(width: float, height: float) -> Figure:
    """With no layout engine, whatever the user's matplotlibrc asks for."""
    figure = Figure(figsize=(width, height))
    figure.set_layout_engine("none")
    return figure


def new_axes(x_label: str, y_label: str, figure: Figure, place: int = 111) -> Axes:
    """Axes in the reports' style, at a `place` as for `add_subplot`."""
    axes: Axes
    if not figure.get_constrained_layout():
        axes = RuledAxes(figure, (0, 0, 1, 1), _GRID)
    else:
        axes = figure.add_subplot(place, axisbelow=True)
        axes.grid(color=_GRID, linewidth=0.6)
    axes.set_xlabel(x_label)
    axes.set_ylabel(y_label)
    axes.set_prop_cycle(color=COLOURS, linestyle=list(islice(cycle(_DASHES), len(COLOURS))))
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def legend(axes: Axes, key: Mapping[str, Artist]) -> int:
    """Puts the key above the axes, where it hides nothing. Gives the number of its lines."""
    if not key:
        return 0
    labels = _key_labels(key)
    inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
    columns = max(1, int(inches / (0.42 + 0.065 * max(map(len, labels)))))
    if isinstance(axes, RuledAxes):
        corner = Affine2D().translate(0, 1.01) + axes.transAxes
        axes.figure.add_artist(Key(list(key.values()), labels, columns, corner, is_centred=False))
    else:
        axes.legend(key.values(), labels, loc="lower left", bbox_to_anchor=(0, 1.01), ncols=columns, **_KEY)
    return math.ceil(len(labels) / columns)


def _key_labels(key: Mapping[str, Artist]) -> list[str]:
    # The space keeps matplotlib from dropping a name that starts with an underscore.
    return [f" {plain(name)}" for name in key]


def _draw_plot(plot: Plot, figure: Figure, place: int = 111) -> Painter:
    axes = new_axes(plain(plot.x_label), plain(plot.y_label), figure, place)
    if plot.title:
        axes.set_title(plain(plot.title), fontsize=10)
    painter = Painter(axes, plot.marks)
    for coloured, label in painter.colour_bars:
        figure.colorbar(coloured, ax=axes, label=plain(label), shrink=0.8, pad=0.02)
    if plot.x_names:
        places, names = zip(*plot.x_names, strict=True)
        axes.set_xticks(places, list(map(plain, names)), rotation=40, ha="right", fontsize=8)
    if plot.y_names:
        places, names = zip(*plot.y_names, strict=True)
        axes.set_yticks(places, list(map(plain, names)))
    if plot.is_to_scale:
        axes.set_aspect("equal", adjustable="box" if painter.colour_bars else "datalim")
        axes.grid(visible=False)
    axes.update_datalim([(x, 0) for x in plot.x_in_view], updatey=False)
    axes.update_datalim([(0, y) for y in plot.y_in_view], updatex=False)
    axes.autoscale()
    axes.set_xlim(*plot.x_range, auto=None if plot.is_to_scale else False)
    axes.set_ylim(*plot.y_range, auto=None if plot.is_to_scale else False)
    return painter


def _draw_with_fixed_margins(plot: Plot) -> Figure:
    """A layout engine doubles the time that a figure takes."""
    figure = _fixed_figure(_HALF, _HEIGHT)
    painter = _draw_plot(plot, figure)
    axes = painter.axes
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_position((0.17, 0, 0.79, 1))
    height = _HEIGHT - 0.4 + 0.2 * max(legend(axes, painter.key), 2)
    figure.set_figheight(height)
    axes.set_position((0.17, 0.5 / height, 0.79, (_HEIGHT - 1.0) / height))
    return figure


def _draw_to_scale(drawing: Drawing, wide: bool) -> Figure:
    """The views are arranged so as to draw them largest, with the same length to the inch in each."""
    low, high = np.asarray(drawing.bounds, dtype=float)
    greatest = float((high - low).max()) or 1.0
    extent = np.maximum(high - low + 0.14 * greatest, _SLIMMEST * greatest)
    sizes = np.array([view.of(extent) for view in drawing.views])
    width = _WIDE if wide else _HALF
    room = np.array([width, 3.6])
    if wide:
        is_upright = extent[-1] > 0.8 * extent.max()
        room[1] = 4.2 if is_upright else 6.0
    if any(getattr(mark, "scale", None) for mark in drawing.marks):
        room[0] -= _COLOUR_BAR
    arrangements = [_arranged(sizes, columns, room) for columns in range(len(sizes), 0, -1)]
    rows, scale = max(arrangements, key=lambda arrangement: arrangement[1])
    row_heights = [sizes[row, 1].max() * scale + _BELOW + _GAP for row in rows]
    widest = max(sizes[row, 0].sum() * scale + len(row) * (_LEFT + _GAP) for row in rows)

    top = height = sum(row_heights)
    figure = _fixed_figure(width, height)
    inches = np.array([width, height, width, height])
    key: dict[str, Artist] = {}
    for row, row_height in zip(rows, row_heights, strict=True):
        left = (room[0] - widest) / 2
        for index in row:
            view, (across, up) = drawing.views[index], sizes[index] * scale
            axes = RuledAxes(figure, (left + _LEFT, top - _GAP - up, across, up) / inches, "#ececec")
            axes.set(xlabel=plain(drawing.axis_labels[view.across]), ylabel=plain(drawing.axis_labels[view.up]))
            _set_limits(axes, view.of((low + high) / 2), sizes[index], scale)
            painter = Painter(axes, drawing.marks, view)
            key |= painter.key
            left += _LEFT + across + _GAP
        top -= row_height
    for coloured, label in painter.colour_bars:
        place = ((room[0] + widest) / 2 + 0.05, _BELOW, 0.14, height - _BELOW - _GAP)
        figure.colorbar(coloured, cax=RuledAxes(figure, place / inches), label=plain(label), format="%g")
    if key:
        _add_key_above(figure, key)
    return figure


def _arranged(sizes: Floats, columns: int, room: Floats) -> tuple[list[list[int]], float]:
    """The views in rows of so many, and the inches that a unit of length then gets."""
    numbers = list(range(len(sizes)))
    rows = [numbers[first : first + columns] for first in numbers[::columns]]
    by_width = min((room[0] - len(row) * (_LEFT + _GAP)) / sizes[row, 0].sum() for row in rows)
    by_height = (room[1] - len(rows) * (_BELOW + _GAP)) / sum(sizes[row, 1].max() for row in rows)
    return rows, float(min(by_width, by_height))


def _set_limits(axes: Axes, middle: Floats, size: Floats, scale: float) -> None:
    low, high = middle - size / 2, middle + size / 2
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    for axis, length, inches in zip((axes.xaxis, axes.yaxis), size * scale, (0.7, 0.4), strict=True):
        fewest = 2 if length > 2 * inches else 1  # numbers side by side need more room than those in a column
        axis.set_major_locator(MaxNLocator(max(int(length / inches), fewest), steps=[1, 2, 5, 10], min_n_ticks=fewest))


def _add_key_above(figure: Figure, key: Mapping[str, Artist]) -> None:
    """The figure grows to hold it."""
    labels = _key_labels(key)
    columns = max(1, int(figure.get_figwidth() / (0.6 + 0.07 * max(map(len, labels)))))
    height = figure.get_figheight() + _KEY_LINE * (0.5 + math.ceil(len(labels) / columns))
    share = figure.get_figheight() / height
    for axes in figure.axes:
        box = axes.get_position()
        axes.set_position((box.x0, box.y0 * share, box.width, box.height * share))
    figure.set_figheight(height)
    foot = Affine2D().translate(0.5, share + _GAP / height) + figure.transFigure
    figure.add_artist(Key(list(key.values()), labels, columns, foot, is_centred=True))
