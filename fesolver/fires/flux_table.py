"""What a section absorbs from localised fires, as plain arrays that a kernel can read at any instant.

A flame's state is one parameter, which is linear in time between its fire's segments. The radiation on each edge, and
the terms of the zones, are each a curve over that parameter. They are combined only as they are read, since the greater
of two smooth fluxes has a kink that a table would need many rows for.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from fesolver.numerics.arrays import Floats, Ints
from fesolver.numerics.compiled import inlined, kernel

ABSORBED_CAP = 100e3  # W/m², on the sum of all fires

Singles = NDArray[np.float32]
Stencil = tuple[tuple[int, int, int], tuple[np.float32, np.float32, np.float32]]  # rows, and their weights

_ZERO = np.float32(0)


class ZoneTerms(NamedTuple):
    """All that the zones of one fire do at a station. Each is a number or an array; each flux includes its share."""

    radiated: Any  # the share of the flame's radiation that counts
    in_plume: Any  # the share of the plume's flux
    plume_radiation: Any  # W/m² on a black face at 20 °C
    plume_convection: Any  # W/m²
    in_smoke: Any  # the share of the smoke layer's flux
    smoke: Any  # W/m²


class Curves(NamedTuple):
    """Rows of values over a parameter: quadratic within each interval, and linear across any gap between two."""

    first: Ints  # (curves + 1,) the first interval of each curve
    bounds: Floats  # (intervals, 2), increasing within a curve
    rows: Ints  # (intervals, 3) into `values`, at the start, the middle and the end. Row 0 is all zeros
    values: Singles  # (rows, width)


class FluxTable(NamedTuple):
    """For several fires, and the stations of one section."""

    segments: Floats  # (segments, 4): a start and an end in s, and the parameter at each
    segments_of: Ints  # (fires, 2): the first, and one past the last
    curve_of: Ints  # (fires, stations), in both `incident` and `zones`; negative where the fire gives nothing
    incident: Curves  # W/m² on each edge
    zones: Curves  # of ZoneTerms
    emissivity: Singles  # (edges,)
    on_fire: Singles  # (edges,) 1 or 0


_NO_CURVES = Curves(np.zeros(1, int), np.zeros((0, 2)), np.zeros((0, 3), int), np.zeros((1, 0), np.float32))
NO_FLAMES = FluxTable(
    segments=np.zeros((0, 4)),
    segments_of=np.zeros((0, 2), int),
    curve_of=np.zeros((0, 0), int),
    incident=_NO_CURVES,
    zones=_NO_CURVES,
    emissivity=np.zeros(0, np.float32),
    on_fire=np.zeros(0, np.float32),
)


@register_jitable(inline="always")  # type: ignore[untyped-decorator]
def absorbed_in_zones(terms: ZoneTerms, incident: Any, emissivity: Any) -> tuple[Any, Any]:
    """W/m²: all that a face absorbs, and the part that is the flame's radiation. For kernels, and for arrays.

    Outside the fire, ε q. Within it the flux of the plume's gas, and in the smoke layer Hasemi's, where greater.
    """
    radiated = terms.radiated * emissivity * incident
    plume = emissivity * terms.plume_radiation + terms.plume_convection
    total = radiated + np.maximum(plume - terms.in_plume * radiated, _ZERO)
    return total + np.maximum(terms.smoke - terms.in_smoke * total, _ZERO), radiated


@kernel
def read_flux(table: FluxTable, time: float, total: Singles, from_gas: Singles) -> None:
    """Set W/m² (edges, stations): all that comes directly from the fires, and the part that their gas adds."""
    fires, stations = table.curve_of.shape
    if fires == 0:
        for edge in range(total.shape[0]):
            for station in range(total.shape[1]):
                total[edge, station] = from_gas[edge, station] = 0
        return
    incident, zones, emissivity, on_fire = table.incident, table.zones, table.emissivity, table.on_fire
    edges = len(emissivity)
    parameters = np.empty(fires)
    for fire in range(fires):
        parameters[fire] = _parameter_at(table.segments, table.segments_of[fire, 0], table.segments_of[fire, 1], time)
    all_parts, radiated_parts = np.empty(edges, np.float32), np.empty(edges, np.float32)
    for station in range(stations):
        for edge in range(edges):
            all_parts[edge] = radiated_parts[edge] = 0
        for fire in range(fires):
            curve = table.curve_of[fire, station]
            if curve < 0:
                continue
            terms = _terms_at(zones.values, _stencil(zones, curve, parameters[fire]))
            stencil = _stencil(incident, curve, parameters[fire])
            for edge in range(edges):
                flux, radiated = absorbed_in_zones(terms, _value(incident.values, stencil, edge), emissivity[edge])
                all_parts[edge] += flux
                radiated_parts[edge] += radiated
        for edge in range(edges):
            capped = min(all_parts[edge] * on_fire[edge], np.float32(ABSORBED_CAP))
            total[edge, station] = capped
            from_gas[edge, station] = max(capped - radiated_parts[edge], _ZERO)


@kernel
def read_curves(segments: Floats, curves: Curves, times: Floats) -> Floats:
    """(times, curves): the first value of each, for the one fire that has these segments."""
    values = np.empty((len(times), len(curves.first) - 1))
    for row in range(len(times)):
        parameter = _parameter_at(segments, 0, len(segments), times[row])
        for curve in range(values.shape[1]):
            values[row, curve] = _value(curves.values, _stencil(curves, curve, parameter), 0)
    return values


@inlined
def _last_from(starts: Floats, first: int, end: int, value: float) -> int:
    """Of the rows from `first` to before `end`, the last that starts no later than `value`; or else the first."""
    while end - first > 1:
        middle = (first + end) // 2
        if starts[middle, 0] <= value:
            first = middle
        else:
            end = middle
    return first


@inlined
def _share(value: float, start: float, end: float) -> float:
    return min(max((value - start) / (end - start), 0.0), 1.0) if end > start else 0.0


@inlined
def _parameter_at(segments: Floats, first: int, end: int, time: float) -> float:
    row = _last_from(segments, first, end, time)
    share = _share(time, segments[row, 0], segments[row, 1])
    return float(segments[row, 2] + share * (segments[row, 3] - segments[row, 2]))


@inlined
def _stencil(curves: Curves, curve: int, parameter: float) -> Stencil:
    bounds, rows, end = curves.bounds, curves.rows, curves.first[curve + 1]
    k = _last_from(bounds, curves.first[curve], end, parameter)
    if parameter > bounds[k, 1] and k + 1 < end:
        s = _share(parameter, bounds[k, 1], bounds[k + 1, 0])
        return (rows[k, 2], 0, rows[k + 1, 0]), (np.float32(1 - s), _ZERO, np.float32(s))
    s = _share(parameter, bounds[k, 0], bounds[k, 1])
    weights = np.float32((1 - s) * (1 - 2 * s)), np.float32(4 * s * (1 - s)), np.float32(s * (2 * s - 1))
    return (rows[k, 0], rows[k, 1], rows[k, 2]), weights


@inlined
def _value(values: Singles, stencil: Stencil, column: int) -> Any:
    """Never negative, though a parabola may be."""
    (first, second, third), weights = stencil
    value = weights[0] * values[first, column] + weights[1] * values[second, column]
    return max(value + weights[2] * values[third, column], _ZERO)


@inlined
def _terms_at(values: Singles, stencil: Stencil) -> ZoneTerms:
    return ZoneTerms(
        _value(values, stencil, 0),
        _value(values, stencil, 1),
        _value(values, stencil, 2),
        _value(values, stencil, 3),
        _value(values, stencil, 4),
        _value(values, stencil, 5),
    )
