"""Fewer fibres than cells: neighbours that strain and heat alike are merged, and the section keeps its moments."""

from copy import copy
from dataclasses import replace

import numpy as np

from fesolver.numerics.arrays import Floats, Ints, sum_by
from fesolver.structure.beam.fibres import FibreGroup, Fibres, less_best_fit, with_moments

# The shares of the second moments and of the warping constant that may lie within the fibres, added up. The fibres are
# then moved out to restore them, which adds to a plastic modulus about half of what it had lost.
MERGING_TOLERANCE = 0.006
# A variance of temperature, or of residual stress, counts as a share of the square of these.
_TEMPERATURE_SCALE = 120.0  # K
_STRESS_SCALE = 2.0  # times the yield strength
_WARPING_LENGTH = 2.0  # polar radii of gyration: warping that is slight beside uniform torsion over this is not kept
_MOST_WARPING_GAIN = 1.05
_LEAST_SPREAD = 0.01  # radii of gyration: across a thinner fibre no gradient is read


def merged(fibres: Fibres, temperatures: Floats, tolerance: float = MERGING_TOLERANCE) -> Fibres:
    """From a fibre for each cell. `temperatures` (samples, cells) in °C are some of the least even that will occur."""
    groups, start = [], 0
    for group in fibres.groups:
        fibre_of_cell = _split(_features(group, temperatures[:, group.span]), group.area, tolerance)
        groups.append(_merge(group, fibre_of_cell, start))
        start = groups[-1].span.stop
    fewer = copy(fibres)
    fewer.groups = groups
    return fewer


def _features(group: FibreGroup, temperatures: Floats) -> Floats:
    """(features, cells): what must vary little within a fibre, each scaled so that its variance there is a loss."""
    area, matrix = group.area, group.strain_matrix
    total = area.sum()
    centres = matrix[1:3] - (matrix[1:3] @ area / total)[:, None]
    moments, axes = np.linalg.eigh((centres * area) @ centres.T / total)
    if moments[1] < 1.01 * moments[0]:  # any axes are principal, and those of the section keep its symmetry
        axes = np.eye(2)
    warping = less_best_fit(matrix[3], matrix[:3], area)
    resisting = warping**2 @ area + _WARPING_LENGTH**2 * moments.sum() * group.torsion_share.sum()
    return np.vstack(
        [
            axes.T @ centres / np.sqrt(moments)[:, None],
            warping * np.sqrt(total / max(resisting, 1e-300)),
            group.initial_strain * group.law.modulus / (_STRESS_SCALE * group.law.yield_strength),
            temperatures / (_TEMPERATURE_SCALE * np.sqrt(len(temperatures))),
        ]
    )


def _split(features: Floats, area: Floats, tolerance: float) -> Ints:
    """The fibre of each cell. Those that lose most are cut in two, across the feature that varies most in them."""
    weights = area / area.sum()
    fibre = np.zeros(len(area), dtype=int)
    cells, rows = np.arange(len(area)), np.arange(len(features))[:, None]
    while True:
        index = len(features) * fibre + rows
        sums = sum_by(index, weights * features).reshape(-1, len(features))
        deviations = features - (sums / sum_by(fibre, weights)[:, None]).ravel()[index]
        variances = sum_by(index, weights * deviations**2).reshape(sums.shape)
        losses = variances.sum(axis=1)
        if losses.sum() <= max(tolerance, 1e-12):
            return fibre
        is_beyond = deviations[variances.argmax(axis=1)[fibre], cells] > 0
        fibre = np.unique(2 * fibre + (is_beyond & (losses > losses.max() / 2)[fibre]), return_inverse=True)[1]


def _merge(group: FibreGroup, fibre_of_cell: Ints, start: int) -> FibreGroup:
    area, matrix = sum_by(fibre_of_cell, group.area), group.strain_matrix

    def mean(values: Floats) -> Floats:
        return sum_by(fibre_of_cell, group.area * values) / area

    centroid = (matrix[1:3] @ group.area / area.sum())[:, None]
    of_cells = matrix[1:3] - centroid
    centres = np.array([mean(row) for row in of_cells])
    moments = (of_cells * group.area) @ of_cells.T
    positions = with_moments(centres, area, moments)
    plane = np.vstack([np.ones(len(area)), positions + centroid])

    # Its temperature is that where it now lies, and not at its centre, so that a gradient bows the section as before.
    within = of_cells - centres[:, fibre_of_cell]
    spread = np.array([[mean(first * second) for second in within] for first in within]).T
    leaning = np.linalg.solve(spread + _LEAST_SPREAD**2 * moments / area.sum(), (positions - centres).T[..., None])
    cell_share = group.area / area[fibre_of_cell] * (1 + (leaning[fibre_of_cell, :, 0] * within.T).sum(axis=1))

    # Warping and residual stress keep the part that is a plane, and the rest is balanced again.
    def with_plane_kept(values: Floats, most_gain: float) -> Floats:
        fit = np.linalg.solve((matrix[:3] * group.area) @ matrix[:3].T, matrix[:3] @ (group.area * values))
        rest = values - fit @ matrix[:3]
        kept = less_best_fit(mean(rest), plane, area)
        gain = float(np.sqrt(rest**2 @ group.area / max(float(kept**2 @ area), 1e-300)))
        return np.asarray(fit @ plane + min(gain, most_gain) * kept)

    return replace(
        group,
        span=slice(start, start + len(area)),
        fibre_of_cell=fibre_of_cell,
        cell_share=cell_share,
        area=area,
        strain_matrix=np.vstack([plane, with_plane_kept(matrix[3], _MOST_WARPING_GAIN), mean(matrix[4])]),
        torsion_share=sum_by(fibre_of_cell, group.torsion_share),
        initial_strain=with_plane_kept(group.initial_strain, 1.0),
    )
