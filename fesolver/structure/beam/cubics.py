"""The kernel that cuts elements: their shape between two nodes, and the forces on the cut."""

import math

from fesolver.numerics.arrays import Floats, Vector
from fesolver.numerics.compiled import inlined, kernel, subroutine
from fesolver.numerics.vectors import Matrix, cross, dot, plus, scaled, times, unit, vector_at


@kernel
def place_cuts(ends: Floats, end_axes: Floats, shares: Floats, offsets: Floats, places: Floats) -> None:
    """Set `places` (cuts, 15): the point on the element's axis, the centroid, and the section's x, y and z.

    The axis is the cubic through `ends` (cuts, 6) along the first of the `end_axes` (cuts, 18) at each.
    """
    for cut in range(len(shares)):
        point, axes = _on_cubic(ends[cut], end_axes[cut], shares[cut])
        centre = plus(plus(point, offsets[cut, 0], axes[1]), offsets[cut, 1], axes[2])
        for index, vector in enumerate((point, centre, axes[0], axes[1], axes[2])):
            _put(vector, places[cut], 3 * index)


@subroutine
def _on_cubic(ends: Floats, end_axes: Floats, share: float) -> tuple[Vector, Matrix]:
    start = vector_at(ends, 0)
    chord = plus(vector_at(ends, 3), -1.0, start)
    length, rest = math.sqrt(dot(chord, chord)), 1 - share
    first, second = scaled(length, vector_at(end_axes, 0)), scaled(length, vector_at(end_axes, 9))
    point = plus(start, share**2 * (3 - 2 * share), chord)
    point = plus(plus(point, share * rest**2, first), -(share**2) * rest, second)
    x = plus(plus(scaled(6 * share * rest, chord), rest * (1 - 3 * share), first), share * (3 * share - 2), second)
    z = cross(x, plus(scaled(rest, vector_at(end_axes, 3)), share, vector_at(end_axes, 12)))
    return point, (unit(x), unit(cross(z, x)), unit(z))


@kernel
def forces_on_cuts(ends: Floats, places: Floats, at_start: Floats, carried: Floats, forces: Floats) -> None:
    """Set `forces` (cuts, 6), in the section's axes, from the equilibrium of the part before each cut.

    That part takes the force and moment `at_start` (cuts, 6) from its node, and has `carried` (cuts, 3) of line load.
    """
    for cut in range(len(forces)):
        place, load, from_node = places[cut], vector_at(carried[cut], 0), vector_at(at_start[cut], 0)
        point, axes = vector_at(place, 0), (vector_at(place, 6), vector_at(place, 9), vector_at(place, 12))
        force = scaled(-1.0, plus(from_node, 1.0, load))
        moment = cross(plus(point, -1.0, vector_at(ends[cut], 0)), plus(from_node, 0.5, load))
        moment = plus(moment, 1.0, cross(plus(point, -1.0, vector_at(place, 3)), force))
        _put(times(axes, force), forces[cut], 0)
        _put(times(axes, plus(moment, -1.0, vector_at(at_start[cut], 3))), forces[cut], 3)


@inlined
def _put(vector: Vector, array: Floats, start: int) -> None:
    array[start], array[start + 1], array[start + 2] = vector
