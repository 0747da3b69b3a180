"""The class of a section in fire, under its own forces: EN 1993-1-1 Table 5.2, with the ε of EN 1993-1-2.

And what local buckling takes from class 4, by the effective widths of EN 1993-1-5 clause 4.4.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fesolver.numerics.arrays import Floats
from fesolver.sections.neutral_axes import moments_of_area, strain_matrix, stressed_shape
from fesolver.sections.shapes.shape import Plate, Shape

CLASS_4_LIMIT_C = 350.0  # the value recommended in EN 1993-1-2 clause 4.2.3.6
# N, My and Mz. Sagging compresses the top, which is the side of +z.
COMPRESSION = np.array([[-1.0, 0.0, 0.0]])
SAGGING = np.array([[0.0, -1.0, 0.0]])

_UNIFORM = (1.0, 1.0)
_LIGHT_COMPRESSION = 0.1  # of the section's greatest stress
_NEARLY_UNIFORM = 0.5  # ψ
_ANGLE_LIMITS = {"leg": (9.0, 10.0, 15.0), "legs": (9.0, 10.0, 11.5)}
_LEAST_OUTSTAND_K_SIGMA = 0.43

Limits = tuple[float, float, float]  # of classes 1, 2 and 3
AtEnds = Sequence[float]  # of a plate
Strip = tuple[float, float]  # where it starts and ends, as shares of a plate's width


@dataclass(frozen=True)
class Classification:
    number: int
    slender: list[str]  # the parts that keep it out of the class below, each with its slenderness and that limit
    towards_class_4: float = 0.0  # how far its worst plate lies from the limit of class 2 to that of class 3
    effective_stress: float = 1.0  # on the effective section of class 4, over that on the gross one


def epsilon_in_fire(yield_strength: float) -> float:
    """ε = 0.85 √(235/f_y) (EN 1993-1-2 clause 4.2.2), with f_y in Pa."""
    return 0.85 * math.sqrt(235e6 / yield_strength)


def classify(shape: Shape, yield_strength: float, forces: Floats) -> Classification:
    """The worst class under any of `forces` (cases, 3): N, My and Mz, of which only the signs and ratios matter.

    Classes 1 and 2 go by the plastic neutral axis, and class 3 by the elastic one. f_y is in Pa.
    """
    plates, epsilon = shape.plates() or [], epsilon_in_fire(yield_strength)
    if all(plate.slenderness <= _limits(plate, epsilon, _UNIFORM, _UNIFORM)[0] for plate in plates):
        return Classification(1, [])
    stressed = stressed_shape(shape)
    greatest = np.abs(stressed.elastic_stresses(forces)).max(axis=1)
    elastic = -stressed.elastic_at_plates(forces) / greatest[:, None, None]
    plastic = -stressed.plastic_at_plates(forces)
    # By class and by name: the slenderness and limit of the plate that is furthest beyond that limit.
    found: dict[int, dict[str, tuple[float, float]]] = {1: {}}
    towards_class_4 = 0.0
    for case, index in np.ndindex(elastic.shape[:2]):
        plate = plates[index]
        limits = _limits(plate, epsilon, elastic[case, index].tolist(), plastic[case, index].tolist())
        towards_class_4 = max(towards_class_4, _share_of_class_3(plate.slenderness, limits))
        number, limit = _class_of_plate(plate.slenderness, limits)
        if number > 1:
            worst = found.setdefault(number, {})
            slenderness, allowed = worst.get(plate.name, (0.0, 1.0))
            if plate.slenderness / limit > slenderness / allowed:
                worst[plate.name] = plate.slenderness, limit
    number = max(found)
    slender = [f"{name} {has:.1f} > {limit:.1f}" for name, (has, limit) in found[number].items()]
    effective_stress = stress_ratio(shape, yield_strength, forces) if number == 4 else 1.0
    return Classification(number, slender, towards_class_4, effective_stress)


def _class_of_plate(slenderness: float, limits: Limits) -> tuple[int, float]:
    """With the limit that keeps it out of the class below."""
    for number in (4, 3, 2):
        if slenderness > limits[number - 2]:
            return number, limits[number - 2]
    return 1, math.inf


def _share_of_class_3(slenderness: float, limits: Limits) -> float:
    """Zero up to the limit of class 2, and one from that of class 3."""
    _, class_2, class_3 = limits
    if slenderness <= min(class_2, class_3):
        return 0.0
    if slenderness >= class_3:
        return 1.0
    return (slenderness - class_2) / (class_3 - class_2)


def _limits(plate: Plate, epsilon: float, elastic: AtEnds, plastic: AtEnds) -> Limits:
    """From the compression at the plate's ends. The elastic one is a share of the section's greatest stress."""
    # The rules for an angle as a whole hold only where both legs are compressed.
    compression = min(elastic) if plate.kind in _ANGLE_LIMITS else max(elastic)
    if abs(compression) < _LIGHT_COMPRESSION:
        # Near the neutral axis, such as a web in weak-axis bending, a plate is far from yield: clause 5.5.2 (9).
        epsilon /= math.sqrt(max(abs(compression), 1e-9))
    if plate.kind in ("internal", "outstand"):
        limits = _flat_part_limits(plate.kind, elastic, plastic)
    elif compression <= 0:
        limits = (math.inf, math.inf, math.inf)
    elif plate.kind == "tube":
        limits = (50 * epsilon, 70 * epsilon, 90 * epsilon)
    else:
        limits = _ANGLE_LIMITS[plate.kind]
    return epsilon * limits[0], epsilon * limits[1], epsilon * limits[2]


def _flat_part_limits(kind: str, elastic: AtEnds, plastic: AtEnds) -> Limits:
    """Over ε. α is the share of its width that is compressed when plastic, and ψ the ratio of its elastic stresses."""
    alpha = round((max(plastic[0], 0) + max(plastic[1], 0)) / max(abs(plastic[0]) + abs(plastic[1]), 1e-300), 3)
    class_3 = math.inf
    if max(elastic) > 0:
        psi = round(min(elastic) / max(elastic), 3)
        if kind == "internal":
            class_3 = _internal_class_3(psi)
        else:
            class_3 = _outstand_class_3(psi, is_tip_compressed_most=elastic[1] >= elastic[0])
        if psi > _NEARLY_UNIFORM:
            alpha = 1.0  # though the plastic neutral axis may run within its thickness, as in a tee's flange
    if alpha == 0:
        return math.inf, math.inf, class_3
    if kind == "outstand":
        divisor = alpha if plastic[1] > 0 else alpha**1.5
        return 9 / divisor, 10 / divisor, class_3
    if alpha > 0.5:
        return 396 / (13 * alpha - 1), 456 / (13 * alpha - 1), class_3
    return 36 / alpha, 41.5 / alpha, class_3


def _internal_class_3(psi: float) -> float:
    if psi > -1:
        return 42 / (0.67 + 0.33 * psi)
    return 62 * (1 - psi) * math.sqrt(-psi)


def _outstand_class_3(psi: float, is_tip_compressed_most: bool) -> float:
    """21 √k_σ, and 14 in uniform compression. k_σ is from EN 1993-1-5 Table 4.2, and constant beyond its range."""
    if is_tip_compressed_most:
        psi = max(psi, -3.0)
        k_sigma = 0.57 - 0.21 * psi + 0.07 * psi**2
    elif psi > 0:
        k_sigma = 0.578 / (psi + 0.34)
    else:
        psi = max(psi, -1.0)
        k_sigma = 1.7 - 5 * psi + 17.1 * psi**2
    return max(14.0, 21 * math.sqrt(k_sigma))


def stress_ratio(shape: Shape, yield_strength: float, forces: Floats) -> float:
    """The greatest stress on the effective section over that on the gross one, for the worst of `forces` (cases, 3).

    The widths are those at 20 °C, for the stresses of the gross section, with no iteration. f_y is in Pa.
    A circular tube has no effective section, and gives 1.
    """
    stressed = stressed_shape(shape)
    ratio = 1.0
    for case, compressions in zip(forces, -stressed.elastic_at_plates(forces), strict=True):
        stiffness = moments_of_area(stressed.mesh)
        for plate, ends, compression in zip(shape.plates() or [], stressed.plate_ends, compressions, strict=True):
            if plate.kind in ("internal", "outstand") and compression.max() > 0:
                stiffness -= _moments_of_strip(plate, ends, _ineffective_strip(plate, compression, yield_strength))
        effective = np.abs(strain_matrix(stressed.mesh.points) @ np.linalg.solve(stiffness, case)).max()
        gross = np.abs(stressed.elastic_stresses(case[None])).max()
        ratio = max(ratio, float(effective / gross))
    return ratio


def _ineffective_strip(plate: Plate, compression: Floats, yield_strength: float) -> Strip:
    """Tables 4.1 and 4.2. `compression` is the stress at the plate's two ends."""
    psi = max(float(compression.min() / compression.max()), -3.0)
    compressed_share = 1 / (1 - min(psi, 0.0))
    slenderness = plate.slenderness / (28.4 * math.sqrt(235e6 / yield_strength))
    if plate.kind == "outstand":
        rho = _outstand_reduction(slenderness / math.sqrt(_LEAST_OUTSTAND_K_SIGMA))
        end = 1.0 if compression[1] >= compression[0] else compressed_share
        return end - (1 - rho) * compressed_share, end

    rho = _internal_reduction(slenderness / math.sqrt(_internal_k_sigma(psi)), psi)
    first_share = 2 / (5 - max(psi, 0.0))  # b_e1/b_eff, at the more compressed end
    start = rho * compressed_share * first_share
    end = start + (1 - rho) * compressed_share
    if compression[0] >= compression[1]:
        return start, end
    return 1 - end, 1 - start


def _internal_k_sigma(psi: float) -> float:
    """The buckling factor of Table 4.1."""
    if psi >= 0:
        return 8.2 / (1.05 + psi)
    if psi > -1:
        return 7.81 - 6.29 * psi + 9.78 * psi**2
    return 5.98 * (1 - psi) ** 2


def _internal_reduction(slenderness: float, psi: float) -> float:
    """ρ from the plate slenderness λ_p: equation 4.2."""
    if slenderness <= 0.5 + math.sqrt(0.085 - 0.055 * psi):
        return 1.0
    return (slenderness - 0.055 * (3 + psi)) / slenderness**2


def _outstand_reduction(slenderness: float) -> float:
    """ρ from the plate slenderness λ_p: equation 4.3."""
    if slenderness <= 0.748:
        return 1.0
    return (slenderness - 0.188) / slenderness**2


def _moments_of_strip(plate: Plate, ends: Floats, strip: Strip) -> Floats:
    """(3, 3): its area, and its first and second moments, by Simpson's rule."""
    width = float(np.linalg.norm(ends[1] - ends[0]))
    at_points = strain_matrix(ends[0] + np.outer(np.linspace(*strip, 3), ends[1] - ends[0]))
    areas = width**2 / plate.slenderness * (strip[1] - strip[0]) * np.array([1, 4, 1]) / 6
    return np.asarray((at_points.T * areas) @ at_points)
