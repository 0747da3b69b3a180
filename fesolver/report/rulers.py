"""Axes and keys for figures whose margins are fixed, and which are saved as SVG.

matplotlib's own make five artists for every tick and measure each several times, which was most of a report's time.
These look the same, and take their places and their numbers from the same locators and formatters.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform, Transform

from fesolver.numerics.arrays import Floats

# In points, which are the pixels of SVG.
_TICK = 3.5
_TO_NUMBER = 7.0  # from the frame
_TO_LABEL = 4.0  # from the numbers
_LETTERS = 10.0
_CAPITAL = 7.6  # the height of a digit
_FRAME_WIDTH = 0.8
_GRID_WIDTH = 0.6
_KEY_LETTERS = 9.0
_KEY_MARGIN = 3.6
_KEY_ROW = 13.5
_KEY_SAMPLE = 18.0
_KEY_GAP = 9.0  # between columns

Segment = tuple[float, float, float, float]  # x and y of each end


class _WithoutTicks:
    """Whatever would have an axis make its ticks is left undone."""

    def set_tick_params(self, *_: Any, **__: Any) -> None:
        pass

    def set_clip_path(self, *_: Any, **__: Any) -> None:
        pass


class _Level(_WithoutTicks, XAxis):
    def draw(self, renderer: RendererBase) -> None:
        left, bottom, right, top = self.axes.bbox.extents
        places, numbers = _ticks(self, left, right)
        _stroke(renderer, [(x, bottom, x, top) for x in places], _grid_colour(self), _GRID_WIDTH)
        _stroke(renderer, [(x, bottom, x, bottom - _TICK) for x in places], "black", _FRAME_WIDTH)
        baseline = bottom - _TO_NUMBER - _CAPITAL
        _write(renderer, numbers, [(x, baseline) for x in places], "center")
        below = bottom - _TO_NUMBER - _LETTERS - _TO_LABEL
        _write(renderer, [self.get_major_formatter().get_offset()], [(right, below - _CAPITAL)], "right")
        _write(renderer, [self.get_label_text()], [((left + right) / 2, below - _CAPITAL)], "center")


class _Upright(_WithoutTicks, YAxis):
    def draw(self, renderer: RendererBase) -> None:
        left, bottom, right, top = self.axes.bbox.extents
        is_right = str(self.get_label_position()) == "right"  # as on a colour bar
        edge, outwards = (right, 1) if is_right else (left, -1)
        places, numbers = _ticks(self, bottom, top)
        _stroke(renderer, [(left, y, right, y) for y in places], _grid_colour(self), _GRID_WIDTH)
        _stroke(renderer, [(edge, y, edge + outwards * _TICK, y) for y in places], "black", _FRAME_WIDTH)
        x = edge + outwards * _TO_NUMBER
        _write(renderer, numbers, [(x, y - _CAPITAL / 2) for y in places], "left" if is_right else "right")
        _write(renderer, [self.get_major_formatter().get_offset()], [(left, top + _TICK)], "left")
        longest, font = max(numbers, key=len, default=""), self.label.get_fontproperties()
        width = renderer.get_text_width_height_descent(longest, font, False)[0]
        baseline = x + outwards * (width + _TO_LABEL) + (_CAPITAL if is_right else _CAPITAL - _LETTERS)
        _write(renderer, [self.get_label_text()], [(baseline, (bottom + top) / 2)], "center", rotation=90)


class RuledAxes(Axes):
    """Linear axes, with major ticks alone. They have a grid if they are given its colour."""

    def __init__(self, figure: Figure, place: Sequence[float] | Floats, grid_colour: str | None = None) -> None:
        """`place` is left, bottom, width and height, as shares of the figure, to which they are added."""
        left, bottom, width, height = place
        super().__init__(figure, (left, bottom, width, height))
        self.grid_colour = grid_colour
        self.set_axisbelow(True)
        for spine in self.spines.values():
            spine.set_position(("outward", 0.0))  # which matplotlib leaves until the first tick is made
        figure.add_axes(self)

    def _init_axis(self) -> None:
        """The hook that matplotlib gives to other kinds of axes."""
        self.xaxis, self.yaxis = _Level(self, clear=False), _Upright(self, clear=False)


class Key(Artist):
    """In columns, upwards from a point. It is to the right of that point, unless it `is_centred` on it."""

    zorder = 5

    def __init__(
        self, samples: Sequence[Artist], labels: Sequence[str], columns: int, place: Transform, is_centred: bool
    ) -> None:
        """`place` takes (0, 0) to that point."""
        super().__init__()
        self._samples, self._labels, self._place, self._is_centred = samples, labels, place, is_centred
        self._columns = np.array_split(np.arange(len(labels)), min(columns, len(labels)))

    def draw(self, renderer: RendererBase) -> None:
        font = FontProperties(size=_KEY_LETTERS)
        widths = np.array([renderer.get_text_width_height_descent(label, font, False)[0] for label in self._labels])
        steps = [_KEY_SAMPLE + widths[column].max() + _KEY_GAP for column in self._columns]
        x, y = self._place.transform((0, 0))
        x += (_KEY_GAP - sum(steps)) / 2 if self._is_centred else _KEY_MARGIN
        top = y + _KEY_ROW * len(self._columns[0]) - _KEY_ROW / 3
        places = []
        for column, step in zip(self._columns, steps, strict=True):
            for row, index in enumerate(column):
                middle = top - row * _KEY_ROW
                sample = _sample_of(self._samples[index], x, middle)
                sample.set_figure(self.figure)
                sample.draw(renderer)
                places.append((x + _KEY_SAMPLE + _KEY_LETTERS / 5, middle - _KEY_LETTERS / 3))
            x += step
        _write(renderer, self._labels, places, "left", _KEY_LETTERS)


def _sample_of(artist: Artist, left: float, middle: float) -> Artist:
    sample: Artist = Rectangle((left, middle - _KEY_LETTERS / 3), _KEY_SAMPLE, 2 * _KEY_LETTERS / 3)
    if isinstance(artist, Line2D):
        sample = Line2D(left + _KEY_SAMPLE * np.array([0, 0.5, 1]), np.full(3, middle), markevery=[1])
    sample.update_from(artist)
    sample.set_transform(IdentityTransform())
    sample.set_clip_on(False)
    return sample


def _grid_colour(axis: Axis) -> str | None:
    return axis.axes.grid_colour if isinstance(axis.axes, RuledAxes) else None


def _ticks(axis: Axis, start: float, end: float) -> tuple[list[float], list[str]]:
    """The place and the number of each tick that is in view, on an axis from one place to another."""
    values = list(axis.get_majorticklocs())
    numbers = axis.get_major_formatter().format_ticks(values)
    shares = axis.axes.transLimits.transform(axis.axes.transScale.transform(np.column_stack([values, values])))
    along = shares[:, int(isinstance(axis, YAxis))]
    seen = np.flatnonzero(np.abs(along - 0.5) <= 0.5 + 1e-9)
    return (start + along[seen] * (end - start)).tolist(), [numbers[index] for index in seen]


def _write(
    renderer: RendererBase,
    words: Sequence[str],
    places: Sequence[tuple[float, float]],
    alignment: Any,
    size: float = _LETTERS,
    rotation: float = 0.0,
) -> None:
    """Each on its baseline. SVG aligns them itself, so they need not be measured."""
    if not any(words):
        return
    text = Text(fontsize=size, horizontalalignment=alignment, rotation=rotation, rotation_mode="anchor")
    pen, height = renderer.new_gc(), renderer.get_canvas_width_height()[1]
    for word, (x, y) in zip(words, places, strict=True):
        text.set_position((x, y))
        renderer.draw_text(
            pen, x, height - y, word.replace(r"\$", "$"), text.get_fontproperties(), rotation, mtext=text
        )


def _stroke(renderer: RendererBase, segments: Sequence[Segment], colour: str | None, width: float) -> None:
    if not segments or colour is None:
        return
    pen = renderer.new_gc()
    pen.set_foreground(colour)
    pen.set_linewidth(width)
    path = Path(np.reshape(segments, (-1, 2)), [Path.MOVETO, Path.LINETO] * len(segments))
    renderer.draw_path(pen, path, IdentityTransform())
