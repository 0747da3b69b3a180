"""The usual limits of deflection, for each span of a beam and each storey of a column."""

import numpy as np

from fesolver.analysis.discretise import Model
from fesolver.numerics.arrays import Floats
from fesolver.structure.failure_criteria import Span

# The limits that each value of `criteria.deflection` puts in force.
IN_FORCE = {
    "span/20": ("span/20",),
    "span/30": ("span/30",),
    "en1363": (
        "EN 1363-1 deflection",
        "EN 1363-1 rate of deflection",
        "EN 1363-1 shortening",
        "EN 1363-1 rate of shortening",
    ),
    "none": (),
}
NAMES = ("span/30", "span/20", *IN_FORCE["en1363"])


class DeflectionLimits:
    """span/30, span/20, and those of EN 1363-1: L²/400d and L²/9000d a minute, or h/100 and 3h/1000 a minute."""

    def __init__(self, model: Model, spans: list[Span]) -> None:
        self.spans = spans
        counts = [len(span.nodes) for span in spans]
        self._starts = np.cumsum([0, *counts[:-1]])
        self._nodes = np.concatenate([span.nodes for span in spans]) if spans else np.empty(0, dtype=int)
        self._shares = np.concatenate([span.shares for span in spans]) if spans else np.empty(0)
        self._ends = np.repeat(np.reshape([span.nodes[[0, -1]] for span in spans], (-1, 2)), counts, axis=0).T
        self._is_column = np.array([span.is_column for span in spans], dtype=bool)
        self._counts_rising = np.repeat([not (span.is_column or span.is_overhang) for span in spans], counts)
        lengths = np.array([span.length for span in spans])
        depths = np.array([_depth(model, span) for span in spans])
        of_beams = [lengths / 30, lengths / 20, lengths**2 / (400 * depths), lengths**2 / (9000 * depths)]
        of_columns = [lengths / 100, 3 * lengths / 1000]
        self._limits = np.vstack(
            [np.where(self._is_column, np.inf, of_beams), np.where(self._is_column, of_columns, np.inf)]
        )

    def deflections(self, rises: Floats) -> Floats:
        """(steps, spans): a beam's greatest vertical movement from the line between its ends; a column's shortening."""
        first, last = rises[:, self._ends[0]], rises[:, self._ends[1]]
        sag = first + self._shares * (last - first) - rises[:, self._nodes]
        greatest = np.maximum.reduceat(np.where(self._counts_rising, np.abs(sag), sag), self._starts, axis=1)
        return np.where(self._is_column, (first - last)[:, self._starts], greatest)

    def utilisations(self, now: Floats, when_cold: Floats, a_minute_ago: Floats) -> Floats:
        """(steps, NAMES, spans), from the deflections. Those of EN 1363-1 count from the loaded state."""
        in_fire, per_minute = now - when_cold, now - a_minute_ago
        utilisation = np.stack([now, now, in_fire, per_minute, in_fire, per_minute], axis=1) / self._limits
        # A beam's rate counts only past span/30.
        utilisation[:, 3] = np.minimum(utilisation[:, 3], in_fire / self._limits[0])
        return np.asarray(utilisation)


def _depth(model: Model, span: Span) -> float:
    if span.is_column:
        return 1.0
    depths = []
    for number in span.members:
        member = model.members[number]
        depths.append(np.ptp(model.sections[member.section].cross.steel.points @ member.axes[1:, 2]))
    return float(min(depths))
