"""Incident flux over distance and height for one steady fire, and the distance at which a section stays cool enough."""

import math
import os
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import numpy as np

from fesolver.errors import InputError, at_place, encodable, not_among
from fesolver.fires import plume
from fesolver.fires.flux_table import ABSORBED_CAP
from fesolver.fires.gas_flux import flux_from_gas
from fesolver.fires.history import History
from fesolver.fires.localised import LocalisedFire
from fesolver.heat.lumped import LONGEST_STEP, bare_steel_temperature
from fesolver.io.folder import replacing
from fesolver.io.keys.fields import check_range, shown
from fesolver.io.writers import write_csv, write_json
from fesolver.materials.constants import AMBIENT_C, NATURAL_FIRE_CONVECTION
from fesolver.materials.thermal import STEEL_EMISSIVITY
from fesolver.notices import Notice, notice_fields
from fesolver.numerics.arrays import Floats
from fesolver.radiation.incident import FlameView, free_receivers
from fesolver.radiation.zones import LEAST_MARGIN, Outline, blended, plume_share
from fesolver.report.notices import in_terminal
from fesolver.sections.catalogue import read_profile
from fesolver.sections.shapes.shape import Shape
from fesolver.simplified.calculation import first_past_one
from fesolver.simplified.flame_flux import NORMALS, Box, incident, locate_targets
from fesolver.simplified.report.nomogram import contour_figure, nomogram_document, nomogram_verdict
from fesolver.version import RESULT_FORMAT, __version__

Method = Literal["hand", "exact"]

_FAINT = 3e3  # W/m²: the chart reaches out to this flux
_OFF_THE_EDGE = 1e-3  # m
_TURNS = np.radians(np.arange(0, 91, 15))

# Each number's least and greatest value, and the units in which a smaller or a larger one was probably given.
_RANGES = {
    "diameter_m": (0.05, 100.0, "", "mm or cm"),
    "hrr_density_kW_m2": (10.0, 50e3, "MW/m²", "W/m²"),
    "temperature_C": (25.0, 1200.0, "", ""),
    "duration_min": (0.1, 1440.0, "", "seconds"),
}
_CHOICES = {"method": ("hand", "exact"), "shape": ("cone", "cylinder")}


@dataclass(frozen=True, eq=False)
class Chart:
    """Of a steady fire at the origin. Distances are from its axis, and start at its edge."""

    fire: LocalisedFire
    method: Method

    @property
    def state(self) -> tuple[float, float]:
        return self.fire.state_at(0)

    @property
    def edge(self) -> float:
        return self.state[1] / 2 + _OFF_THE_EDGE

    @property
    def flame_length(self) -> float:
        return max(plume.flame_length(*self.state), 0.0)

    @cached_property
    def heights(self) -> Floats:
        top = 1.2 * max(self.flame_length, self.state[1] / 2)
        return _rounded_steps(0.0, top)

    @cached_property
    def distances(self) -> Floats:
        candidates = self.edge * np.geomspace(2, 200, 40)
        faint = self.flux(candidates, self.heights[::4], np.zeros(1)).max(axis=(1, 2)) < _FAINT
        steps = _rounded_steps(self.edge, candidates[faint.argmax() if faint.any() else -1])
        return np.append(self.edge, steps[steps > self.edge])

    @cached_property
    def grid(self) -> Floats:
        """W/m² (distances, heights, 2): facing the fire, and at 90° to it."""
        return self.flux(self.distances, self.heights, np.array([0, np.pi / 2]))

    def flux(self, distances: Floats, heights: Floats, turns: Floats) -> Floats:
        """W/m² (distances, heights, turns) on upright surfaces, turned by so many radians from facing the fire."""
        x, z, turn = np.reshape(np.meshgrid(distances, heights, turns, indexing="ij"), (3, -1))
        positions = np.column_stack([x, 0 * x, z])
        normals = np.column_stack([-np.cos(turn), np.sin(turn), 0 * x])
        if self.method == "hand":
            flux = incident(self.fire, locate_targets(self.fire, positions, normals), *self.state)
        else:
            flux = FlameView(self.fire, free_receivers(positions, normals)).incident(*self.state)
        return flux.reshape(len(distances), len(heights), len(turns))

    def safe_distance(self, shape: Shape, temperature: float, duration: float | None) -> float:
        """m from the axis to the nearest face of a bare column, at its worst height and turned its worst way.

        With a `duration` in s it stays under the temperature for so long; without one, for ever.
        """
        outline = shape.region(min(shape.thicknesses))
        bounds = np.reshape(outline.bounds, (2, 2))
        box = Box(bounds, np.ones(4), STEEL_EMISSIVITY, Outline(bounds, bounds, outline.length))
        allowed = _allowed_flux(temperature, duration, float(box.widths.sum() / outline.area))
        turns = (_TURNS[:, None] + np.arctan2(*NORMALS.T)).ravel()
        margin = max(float(np.ptp(bounds, axis=0).max()) / 2, LEAST_MARGIN)
        in_plume = flux_from_gas(plume.plume_temperature(*self.state, self.heights), box.emissivity)[:, None]

        def used(distances: Floats) -> Floats:
            means = box.mean(self.flux(distances, self.heights, turns)).reshape(len(distances), len(self.heights), -1)
            share = plume_share(self.state, self.heights, distances[:, None], margin)[..., None]
            return np.asarray(blended(box.emissivity * means, in_plume, share).max(axis=(1, 2)) / allowed)

        return first_past_one(used, self.edge * np.geomspace(1e4, 1, 25)) or self.state[1] / 2


def _allowed_flux(temperature: float, duration: float | None, section_factor: float) -> float:
    """W/m² absorbed that just brings the steel to the temperature."""
    steady = float(flux_from_gas(np.array(temperature), STEEL_EMISSIVITY))
    if duration is None or steady >= ABSORBED_CAP:
        return steady
    times = np.linspace(0, duration, math.ceil(duration / LONGEST_STEP) + 1)
    fluxes = np.geomspace(steady, ABSORBED_CAP, 200)
    air = np.full(len(times), AMBIENT_C)
    absorbed = np.tile(fluxes, (len(times), 1))
    factors = np.full(len(fluxes), section_factor)
    reached = bare_steel_temperature(times, air, factors, NATURAL_FIRE_CONVECTION, absorbed=absorbed)[-1]
    return float(np.interp(temperature, reached, fluxes))


def _rounded_steps(start: float, end: float) -> Floats:
    """Some 25 to 60 multiples of a round step, which cover the range."""
    rough = (end - start) / 60
    round_steps = np.array([1, 2.5, 5, 10]) * 10.0 ** math.floor(math.log10(rough))
    step = round_steps[round_steps >= rough][0]
    return np.asarray((step * np.arange(math.floor(start / step), math.ceil(end / step) + 1)).round(9))


class Nomogram:
    """The outcome of `nomogram`.

    Attributes:
        summary: The content of nomogram.json, with the `warnings`.
        table: The columns of nomogram.csv.
        safe_distance_m: From the fire's axis to the column's nearest face. None without a profile.
    """

    def __init__(self, chart: Chart, summary: dict[str, Any]) -> None:
        self._chart, self.summary = chart, summary
        self.safe_distance_m: float | None = summary["safe_distance_m"]
        self.warnings: list[str] = summary["warnings"]
        distances, heights = np.meshgrid(chart.distances, chart.heights, indexing="ij")
        self.table: dict[str, Floats] = {
            "distance_m": distances.ravel(),
            "height_m": heights.ravel(),
            "facing_kW_m2": chart.grid[..., 0].ravel() / 1e3,
            "side_kW_m2": chart.grid[..., 1].ravel() / 1e3,
        }

    def write(self, folder: str | os.PathLike[str], *, report: bool = True) -> None:
        """Write the files of `fesolver nomogram` to `folder`, in place of earlier ones; the chart with `report`."""
        with replacing(Path(folder), "nomogram") as new:
            write_json(new / "nomogram.json", self.summary)
            write_csv(new / "nomogram.csv", self.table)
            if report:
                from fesolver.report.page import write_page  # late: matplotlib is slow to import
                from fesolver.report.plots import drawn

                picture = drawn(contour_figure(self._chart, self.safe_distance_m))
                picture.savefig(new / "nomogram.png", dpi=130, metadata={"Software": None})
                write_page(nomogram_document(self._chart, self.summary), new / "report.html")

    def __str__(self) -> str:
        return in_terminal(nomogram_verdict(self.summary), {"warnings": self.warnings})

    def __repr__(self) -> str:
        return encodable(f"<Nomogram {nomogram_verdict(self.summary).headline}>")


def nomogram(
    diameter_m: float,
    hrr_density_kW_m2: float,
    *,
    method: Method = "hand",
    shape: Literal["cone", "cylinder"] = "cone",
    profile: str | None = None,
    temperature_C: float | None = None,
    duration_min: float | None = None,
) -> Nomogram:
    """Incident flux on upright surfaces that face a fire or stand at 90° to it, and a column's safe distance.

    Args:
        diameter_m: Of the fire.
        hrr_density_kW_m2: Its steady heat release rate per unit area.
        method: "hand" for the stacked cylinders of LOCAFI+, or "exact" to integrate over the flame.
        shape: Of the flame.
        profile: A section of the catalogue, to find the distance beyond which a bare column of it is safe.
        temperature_C: That the column must stay under. It goes with `profile`.
        duration_min: For how long it must; by default, however long the fire lasts.

    Raises:
        InputError: If an argument is out of range, or the profile is unknown.

    Example:
        >>> fesolver.nomogram(4, 1000, profile="HE 300 B", temperature_C=500).safe_distance_m
    """
    fire_keys = {"diameter_m": diameter_m, "hrr_density_kW_m2": hrr_density_kW_m2, "method": method, "shape": shape}
    column_keys = {"profile": profile, "temperature_C": temperature_C, "duration_min": duration_min}
    settings = _check_input(fire_keys | {key: value for key, value in column_keys.items() if value is not None})
    heat_release = 1e3 * settings["hrr_density_kW_m2"] * math.pi / 4 * settings["diameter_m"] ** 2
    fire = LocalisedFire((0.0, 0.0, 0.0), History.constant(diameter_m), History.constant(heat_release), shape)
    chart = Chart(fire, method)
    notices = _check_scope(chart)
    distance = None
    if profile is not None and temperature_C is not None:
        with at_place("profile"):
            settings["profile"], section, assumptions = read_profile(str(profile))
        notices += [Notice.at("name_assumed", "profile", text) for text in assumptions]
        duration = None if duration_min is None else 60 * duration_min
        distance = round(chart.safe_distance(section, temperature_C, duration), 3)
    summary = {
        "format": RESULT_FORMAT,
        "version": __version__,
        "hrr_MW": heat_release / 1e6,
        "flame_length_m": chart.flame_length,
        "safe_distance_m": distance,
        **notice_fields(notices, accepted=()),
        "settings": settings,
    }
    return Nomogram(chart, summary)


def _check_input(given: dict[str, Any]) -> dict[str, Any]:
    settings = dict(given)
    for key in [key for key in _RANGES if key in given]:
        if isinstance(given[key], bool) or not isinstance(given[key], Real) or not math.isfinite(given[key]):
            raise InputError(f"must be a number, but is {shown(given[key])}", key)
        try:
            check_range(given[key], *_RANGES[key])
        except ValueError as error:
            raise InputError(str(error), key) from None
        settings[key] = float(given[key])
    for key, choices in _CHOICES.items():
        if given[key] not in choices:
            raise InputError(not_among(str(given[key]), choices, f"a {key}"), key)
    if given.keys() & {"profile", "temperature_C", "duration_min"}:
        for key in sorted({"profile", "temperature_C"} - given.keys()):
            raise InputError("is required: a safe distance is for one profile and one temperature", key)
    return settings


def _check_scope(chart: Chart) -> list[Notice]:
    notices = [Notice("beyond_scope", text) for text in plume.beyond_limits(*chart.state)]
    if chart.fire.shape == "cone" and chart.state[0] > plume.LARGEST_SAFE_CONE:
        notices.append(Notice("large_cone", plume.LARGE_CONE, "shape"))
    if not chart.flame_length:
        text = (
            "this fire is too weak for its diameter to have a flame (flame length ≤ 0). It then radiates nothing, "
            "which is unsafe: give the diameter of the area that really burns"
        )
        notices.append(Notice("no_flame", text, "diameter_m"))
    return notices
