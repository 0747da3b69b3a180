"""The strains of a beam element's sections, from its deformations.

In its corotational frame an element has ten deformations q: the elongation, the rotation vectors of the two ends, the
two rates of twist, and the inner displacement. Deflections and twist are cubic, and strains are of second order in q.
"""

import numpy as np

from fesolver.numerics.arrays import Floats, Ints
from fesolver.structure.beam.fibres import SECTION_STRAINS
from fesolver.structure.layout import GAUSS_POINTS

DEFORMATIONS = 10
# With a one after the deformations, a term of first order is a product too.
_ELONGATION, _X1, _Y1, _Z1, _X2, _Y2, _Z2, _RATE1, _RATE2, _INNER, _ONE = np.eye(DEFORMATIONS + 1)
_HERMITE = [[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]]  # a row for each power
_CUBICS = [np.polynomial.polynomial.polyder(_HERMITE, order) for order in range(3)]


def hermite(share: Floats | float, derivative: int = 0) -> Floats:
    """The cubics for (start value, start slope, end value, end slope) on a unit length."""
    return np.asarray(np.polynomial.polynomial.polyval(share, _CUBICS[derivative]))


_AT_GAUSS_POINTS = [[hermite(share, order) for order in range(3)] for share in GAUSS_POINTS]


def strain_terms(lengths: Floats, shear_centres: Floats) -> tuple[Ints, Floats]:
    """Each strain as a sum of terms c qᵢ qⱼ. Gives (terms, 4): Gauss point, strain, i and j; and c (elements, terms).

    `shear_centres` are y and z from each element's axis. A node's rotation is that of the section's mean plane, so
    that a moment passed through a joint brings no bimoment with it.
    """
    kinds, kind = np.unique(np.column_stack([lengths, shear_centres]).round(12), axis=0, return_inverse=True)
    matrices = _quadratic_forms(*kinds.T[..., None])
    upper = np.triu(matrices) + np.triu(matrices.swapaxes(3, 4), 1)
    is_term = upper.any(axis=0)
    return np.argwhere(is_term), upper[:, is_term][kind.ravel()]


def _quadratic_forms(length: Floats, centre_y: Floats, centre_z: Floats) -> Floats:
    """H (kinds, 2, 7, 11, 11) such that the strains are qᵀ H q. The arguments are (kinds, 1)."""
    forms = np.zeros((len(length), 2, SECTION_STRAINS, DEFORMATIONS + 1, DEFORMATIONS + 1))
    twist_values = np.stack(np.broadcast_arrays(_X1, length * _RATE1, _X2, length * _RATE2), axis=1)
    v_slopes = np.stack([_Z1 + centre_z * _RATE1, _Z2 + centre_z * _RATE2], axis=1)
    w_slopes = -np.stack([_Y1 + centre_y * _RATE1, _Y2 + centre_y * _RATE2], axis=1)
    # A rotation vector gives the slopes v' = θz + θx θy / 2 and w' = -θy + θx θz / 2.
    # The slope that the rate of twist adds turns with the section.
    v_extra = [_product(x, y / 2 + centre_y * rate) for x, y, rate in ((_X1, _Y1, _RATE1), (_X2, _Y2, _RATE2))]
    w_extra = [_product(x, z / 2 + centre_z * rate) for x, z, rate in ((_X1, _Z1, _RATE1), (_X2, _Z2, _RATE2))]
    bowing = np.zeros_like(v_extra[0])
    for first, second in (v_slopes.swapaxes(0, 1), w_slopes.swapaxes(0, 1)):
        bowing += (2 * _product(first, first) - _product(first, second) + 2 * _product(second, second)) / 30
    # Two points miss the parabolic part of the rate of twist, which would be free where nothing resists warping.
    missed_rate = ((_RATE1 + _RATE2) / 2 - (_X2 - _X1) / length) / np.sqrt(5)
    for point, cubics in enumerate(_AT_GAUSS_POINTS):
        twist, rate, gradient = (cubics[order] @ twist_values / length**order for order in range(3))
        slope, bend = cubics[1][1::2], cubics[2][1::2]
        v1, w1, v2, w2 = slope @ v_slopes, slope @ w_slopes, bend @ v_slopes / length, bend @ w_slopes / length
        axial = (_ELONGATION + (2 * point - 1) * _INNER) / length
        strains = forms[:, point].swapaxes(0, 1)
        strains[[0, 1, 2, 3, 5, 6]] = _product(np.array([axial, -w2, v2, gradient, rate, missed_rate]), _ONE)
        strains[0] += bowing
        strains[1] += _product(twist, v2) - (bend[0] * w_extra[0] + bend[1] * w_extra[1]) / length[..., None]
        strains[2] += _product(twist, w2) + (bend[0] * v_extra[0] + bend[1] * v_extra[1]) / length[..., None]
        strains[4] += _product(rate, rate) / 2
        strains[5] += (_product(w1, v2) - _product(v1, w2)) / 2
    return forms


def _product(first: Floats, second: Floats) -> Floats:
    """The form of (first · q)(second · q)."""
    return first[..., :, None] * second[..., None, :]
