"""The frame that turns with an element, which takes out rigid motion of any size.

After Battini and Pacoste (Comput. Methods Appl. Mech. Engrg. 191, 2002): x is along the chord, and the plane
xy holds the mean of the two ends' y axes. Variations of rotation are spins about fixed axes.
Except in `turn`, each number here is a pack, for four elements.
"""

import math

from fesolver.numerics.arrays import Floats, Vector
from fesolver.numerics.compiled import inlined, kernel, subroutine
from fesolver.numerics.vectors import Matrix, cross, dot, matrix_of, plus, scaled, times, unit, vector_at

End = tuple[Vector, Vector]  # an end's rotation vector and its y axis, both in the turning frame
Pose = tuple[Matrix, float, End, End]  # the frame's axes as rows, the chord's length, and the two ends
Triple = tuple[Vector, Vector, Vector]  # for the second end against the first, then for each end's rotation


@subroutine
def corotate(chord: Vector, first: Matrix, second: Matrix) -> Pose:
    """From the chord and the section's axes (as rows) at each end."""
    x = unit(chord)
    z = unit(cross(x, plus(first[1], 1.0, second[1])))
    frame = (x, cross(z, x), z)
    return frame, math.sqrt(dot(chord, chord)), _end_in(frame, first), _end_in(frame, second)


@subroutine
def _end_in(frame: Matrix, axes: Matrix) -> End:
    x, y, z = times(frame, axes[0]), times(frame, axes[1]), times(frame, axes[2])
    axis = ((y[2] - z[1]) / 2, (z[0] - x[2]) / 2, (x[1] - y[0]) / 2)  # of length sin α
    # α / sin α, from the series of arctan in tan(α/4): to 1e-10 for angles up to one radian.
    half_cosine = math.sqrt(x[0] + y[1] + z[2] + 1) / 2
    square = (1 - half_cosine) / (1 + half_cosine)
    series = 0.0
    for power in range(15, 0, -2):
        series = 1 / power - square * series
    return scaled(2 * series / (half_cosine * (1 + half_cosine)), axis), y


@inlined
def _series(rotation: Vector) -> tuple[float, float]:
    """η = (1 - (α/2) cot(α/2)) / α² and (dη/dα) / α, to 1e-7 for angles α up to one radian."""
    square = dot(rotation, rotation)
    eta = 1 / 12 + square * (1 / 720 + square * (1 / 30240 + square / 1209600))
    return eta, 1 / 360 + square * (1 / 7560 + square / 201600)


@inlined
def _through_rotation(rotation: Vector, sign: float, vector: Vector) -> Vector:
    """With sign -1, a spin as a change of the rotation vector. With +1, the transpose, for moments."""
    once = cross(rotation, vector)
    return plus(plus(vector, sign / 2, once), _series(rotation)[0], cross(rotation, once))


@inlined
def _moment_change(rotation: Vector, change: Vector, moment: Vector) -> Vector:
    eta, slope = _series(rotation)
    once, changed = cross(rotation, moment), cross(change, moment)
    total = plus(scaled(0.5, changed), eta, plus(cross(change, once), 1.0, cross(rotation, changed)))
    return plus(total, slope * dot(rotation, change), cross(rotation, once))


@inlined
def _frame_spin(pose: Pose, motion: Triple) -> Vector:
    _, length, (_, y1), (_, y2) = pose
    shift, spin1, spin2 = motion
    roll = cross(spin1, y1)[2] + cross(spin2, y2)[2] - (y1[0] + y2[0]) * shift[2] / length
    return roll / (y1[1] + y2[1]), -shift[2] / length, shift[1] / length


@subroutine
def end_actions(pose: Pose, axial: float, conjugate1: Vector, conjugate2: Vector) -> Triple:
    """The force on the second end and the moment on each, from those conjugate to the deformations."""
    _, length, (rotation1, y1), (rotation2, y2) = pose
    moment1, moment2 = (_through_rotation(rotation1, 1.0, conjugate1), _through_rotation(rotation2, 1.0, conjugate2))
    total = plus(moment1, 1.0, moment2)
    roll = total[0] / (y1[1] + y2[1])
    force = (axial, -total[2] / length, (total[1] + roll * (y1[0] + y2[0])) / length)
    return force, plus(moment1, -roll, (y1[1], -y1[0], 0.0)), plus(moment2, -roll, (y2[1], -y2[0], 0.0))


@inlined
def changes_under(
    motion: Triple, pose: Pose, actions: Triple, conjugate1: Vector, conjugate2: Vector
) -> tuple[Vector, Vector, Triple]:
    """What a small `motion`, given in the turning frame, does to each end's rotation vector, and to `end_actions`.

    The conjugate forces stay as they are.
    """
    _, length, (rotation1, y1), (rotation2, y2) = pose
    spin = _frame_spin(pose, motion)
    spin1, spin2 = plus(motion[1], -1.0, spin), plus(motion[2], -1.0, spin)
    change1, change2 = _through_rotation(rotation1, -1.0, spin1), _through_rotation(rotation2, -1.0, spin2)
    dy1, dy2 = cross(spin1, y1), cross(spin2, y2)
    moment1, moment2 = (_moment_change(rotation1, change1, conjugate1), _moment_change(rotation2, change2, conjugate2))
    total = plus(moment1, 1.0, moment2)
    torque = _through_rotation(rotation1, 1.0, conjugate1)[0] + _through_rotation(rotation2, 1.0, conjugate2)[0]
    roll = torque / (y1[1] + y2[1])
    roll_change = (total[0] - roll * (dy1[1] + dy2[1])) / (y1[1] + y2[1])
    shear_y = -total[2] - actions[0][1] * motion[0][0]
    shear_z = total[1] + roll_change * (y1[0] + y2[0]) + roll * (dy1[0] + dy2[0]) - actions[0][2] * motion[0][0]
    moment1 = plus(plus(moment1, -roll_change, (y1[1], -y1[0], 0.0)), -roll, (dy1[1], -dy1[0], 0.0))
    moment2 = plus(plus(moment2, -roll_change, (y2[1], -y2[0], 0.0)), -roll, (dy2[1], -dy2[0], 0.0))
    action_changes = (
        plus((0.0, shear_y / length, shear_z / length), 1.0, cross(spin, actions[0])),
        plus(moment1, 1.0, cross(spin, actions[1])),
        plus(moment2, 1.0, cross(spin, actions[2])),
    )
    return change1, change2, action_changes


@kernel
def turn(rotations: Floats, motion: Floats, turned: Floats) -> None:
    """Rodrigues' formula: `turned` (nodes, 3, 3) is `rotations` after the spins in `motion` (six a node)."""
    for node in range(len(rotations)):
        spin, before = vector_at(motion, 6 * node + 3), matrix_of(rotations[node])
        angle = max(math.sqrt(dot(spin, spin)), 1e-30)
        first, second = math.sin(angle) / angle, 2 * (math.sin(angle / 2) / angle) ** 2
        for k in range(3):
            column = (before[0][k], before[1][k], before[2][k])
            once = cross(spin, column)
            after = plus(plus(column, first, once), second, cross(spin, once))
            for i in range(3):
                turned[node, i, k] = after[i]
