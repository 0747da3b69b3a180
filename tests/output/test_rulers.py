"""The quick axes, against matplotlib's own."""

import io
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.figure import Figure

from fesolver.report.rulers import RuledAxes

PLACE = (0.2, 0.2, 0.7, 0.7)


def lettering(make_axes, x_range, y_range):
    """Where each number stands, in points."""
    figure, stream = Figure(figsize=(5, 3)), io.BytesIO()
    make_axes(figure).set(xlim=x_range, ylim=y_range)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(stream, format="svg")
    texts = [each for each in ElementTree.fromstring(stream.getvalue()).iter() if each.tag.endswith("}text")]
    return [(text.text, float(text.get("x")), float(text.get("y"))) for text in texts]


@pytest.mark.parametrize(
    ("x_range", "y_range"), [((0, 10.2), (-31, 1)), ((500_001, 500_004), (0.013, 0.02)), ((3, -3), (1e7, 5e7))]
)
def test_the_numbers_are_matplotlibs_and_in_its_places(x_range, y_range):
    ours = lettering(lambda figure: RuledAxes(figure, PLACE), x_range, y_range)
    theirs = lettering(lambda figure: figure.add_axes(PLACE), x_range, y_range)
    assert len(theirs) > 8
    assert [text for text, *_ in ours] == [text for text, *_ in theirs]
    for (_, *place), (_, *expected) in zip(ours, theirs, strict=True):
        assert place == pytest.approx(expected, abs=1.5)
