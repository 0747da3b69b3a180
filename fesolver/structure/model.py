"""A structure as the engineer describes it, in N and m. Global Z is up."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from fesolver.numerics.arrays import Floats, Vector, cross_3d

DIRECTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")
ZERO = (0.0, 0.0, 0.0)
TOUCH = 1e-3  # m: points nearer than this are one
PLUMB = 1e-6  # the lean within which a member is vertical

Level = Literal["top", "centroid", "bottom"]


@dataclass(frozen=True)
class Connection:
    """How a member's end meets its joint."""

    stiffness: Vector = (math.inf, math.inf, math.inf)  # N m/rad about the member's x, y and z; zero is a release
    warping: Literal["continuous", "free", "held"] = "continuous"


@dataclass(frozen=True)
class Restraint:
    """Holds a member sideways, along its y."""

    level: Level
    spacing: float | None = None  # m; None where it is continuous
    stiffness: float = math.inf  # N/m at each point, or N/m² where it is continuous
    twist_stiffness: float = 0.0  # N m/rad about x, likewise at each point or for each metre
    height: float = 0.0  # m along z from the centroid, known once the section is meshed

    @property
    def is_rigid_throughout(self) -> bool:
        return self.spacing is None and math.isinf(self.stiffness)


@dataclass(frozen=True)
class Member:
    """A straight beam, column or bar of one section."""

    name: str
    section: str
    start: Vector
    end: Vector
    elements: int
    rotation: float = 0.0  # of the section about x, rad
    bow: tuple[float, float] = (0.0, 0.0)  # amplitude of a half sine, along y and z
    twist: float = 0.0  # amplitude of a half sine, rad
    offset: tuple[float, float] = (0.0, 0.0)  # of the centroid from the line through start and end, along y and z
    line_load: Vector = ZERO  # global, per initial length, on that line
    connections: tuple[Connection, Connection] = (Connection(), Connection())
    is_bar: bool = False  # pin-ended, and needing nothing else to hold its twist
    label: str = "member"  # its place in the input, for messages
    element_loads: tuple[Vector, ...] = ()  # beside `line_load`, on each of its elements in a Network
    # Where `elements` is only a default: the refinement to which each span gets enough of them. Otherwise zero.
    least_refinement: float = 0.0
    is_bow_given: bool = False  # if so, a bow of zero is meant
    restraint: Restraint | None = None
    joins_crossings: bool = True
    load_level: Level | None = None  # at which its vertical line loads act; None for the line through its ends
    raised_load: float = 0.0  # N/m along Z: the part of `line_load` that acts at that level
    load_height: float = 0.0  # m from that line, square to it and upwards, known once the section is meshed

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def ends(self) -> Floats:
        return np.array([self.start, self.end])

    @cached_property
    def axes(self) -> Floats:
        """The local x, y and z, as rows. Unturned, z is along Y on a vertical member, and otherwise upwards."""
        x = np.subtract(self.end, self.start) / self.length
        towards = np.array([0.0, 1.0, 0.0] if math.hypot(x[0], x[1]) < PLUMB else [0.0, 0.0, 1.0])
        z = towards - (towards @ x) * x
        z /= np.linalg.norm(z)
        y = cross_3d(z, x)
        cosine, sine = math.cos(self.rotation), math.sin(self.rotation)
        return np.array([x, cosine * y + sine * z, cosine * z - sine * y])

    @cached_property
    def upwards(self) -> Floats:
        """The direction in its section that is nearest to Z. Zero in a vertical member."""
        across = self.axes[1:, 2] @ self.axes[1:]
        size = np.linalg.norm(across)
        return np.asarray(across / size) if size > PLUMB else np.zeros(3)

    def points_at(self, distances: Floats) -> Floats:
        """On the straight axis."""
        return np.asarray(self.start + np.multiply.outer(distances / self.length, np.subtract(self.end, self.start)))

    def project(self, points: Floats) -> tuple[Floats, Floats]:
        """For each point, the distance along the member of its nearest point, and the distance from that."""
        along = np.clip((points - self.start) @ np.subtract(self.end, self.start) / self.length, 0, self.length)
        return along, np.linalg.norm(points - self.points_at(along), axis=1)


@dataclass(frozen=True)
class Support:
    """Holds a point against the ground."""

    position: Vector
    fixed: frozenset[str]  # from DIRECTIONS, and "warping"
    springs: Vector = ZERO  # N/m along X, Y and Z
    rotational_springs: Vector = ZERO  # N m/rad about them
    name: str = "support"
    label: str = "support"


@dataclass(frozen=True)
class Load:
    """A force and a moment at a point, in N and N m."""

    position: Vector
    force: Vector = ZERO  # keeps its direction
    moment: Vector = ZERO  # about fixed axes
    arm: Vector = ZERO  # from the node to the force; it turns with the node
    label: str = "load"


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes and elements that are given outright. Members are then joined only where they share a node."""

    points: Floats  # (nodes, 3); a member's may lie a little off its straight axis
    members: list[list[int]]  # the nodes of each, from its start
    runs: list[list[int]]  # those of each beam or column, which may be of several members


@dataclass(frozen=True)
class Structure:
    """Members with their supports and point loads."""

    members: tuple[Member, ...]
    supports: tuple[Support, ...]
    loads: tuple[Load, ...]
    plane: str | None = None  # such as "xz", to which a plane frame is kept
    sway: tuple[float, float] = (0.0, 0.0)  # initial lean along X and Y, per unit height
    network: Network | None = None
    is_sway_given: bool = False  # if so, a sway of zero is meant

    @cached_property
    def axes(self) -> Floats:
        """(members, 3, 3)."""
        return np.array([member.axes for member in self.members])

    @cached_property
    def ends(self) -> Floats:
        """(2 × members, 3)."""
        return np.vstack([member.ends for member in self.members])

    @property
    def attachments(self) -> tuple[Support | Load, ...]:
        return self.supports + self.loads

    @property
    def normal(self) -> int | None:
        """The axis that is normal to the plane."""
        if self.plane is None:
            return None
        return next(k for k, axis in enumerate("xyz") if axis not in self.plane)

    @property
    def held_everywhere(self) -> frozenset[str]:
        if self.plane is None:
            return frozenset()
        return frozenset({DIRECTIONS[self.normal or 0], f"r{self.plane[0]}", f"r{self.plane[1]}"})


def describe_point(point: Floats | Vector) -> str:
    return "[" + ", ".join(f"{round(value, 4) + 0.0:g}" for value in point) + "] m"
