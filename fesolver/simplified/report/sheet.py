"""The working of the hand methods, as the tables of a calculation sheet."""

from typing import Any

import numpy as np

from fesolver.analysis.report.combination import written_out
from fesolver.fires import plume
from fesolver.fires.gas_flux import black_body
from fesolver.fires.localised import LocalisedFire, numbered
from fesolver.numerics.arrays import Floats
from fesolver.radiation.zones import plume_limit
from fesolver.report.document import Table, steps_table
from fesolver.report.text import Symbols
from fesolver.sections.classification import CLASS_4_LIMIT_C
from fesolver.simplified.calculation import Assessment, Calculation, critical_without_buckling
from fesolver.simplified.cylinders import Targets
from fesolver.simplified.flame_flux import FACES, Box, BoxView, factors_of, incident, locate_targets, stack_of
from fesolver.simplified.heating import HeatedMember
from fesolver.simplified.resistance import Checks
from fesolver.simplified.working import Step, Working


def member_tables(calculation: Calculation, name: str) -> list[Table]:
    heated, assessment, tables = calculation.heated[name], calculation.assessed.get(name), []
    if heated.absorbed is not None and heated.lump:
        tables += _flux_on_box(calculation, heated, heated.absorbed, heated.lump.box)
    if heated.lump:
        tables.append(steps_table("Heating", heated.lump.steps))
    tables += [_along(heated), _through_time(calculation.times, heated)]
    if assessment:
        caption = "Section and forces"
        if len(calculation.tried) > 1:
            factors = calculation.combinations[name].fields["factors"]
            caption += f", under {written_out(factors)}"
        tables += [steps_table(caption, _section(assessment)), *_resistance(assessment)]
    return tables


def gauge_tables(calculation: Calculation, number: int) -> list[Table]:
    problem = calculation.model.problem
    gauge, time = problem.gauges[number], problem.output_times[calculation.gauge_flux[:, number].argmax()]
    tables = []
    for name, fire in numbered(problem.localised).items():
        targets = locate_targets(fire, np.array([gauge.position]), np.array([gauge.normal]))
        tables += _flame(fire, f"Fire {name} at {time / 60:.4g} min", fire.state_at(time), targets, [gauge.name])
    return tables


def _flux_on_box(calculation: Calculation, heated: HeatedMember, absorbed: Floats, box: Box) -> list[Table]:
    """At the hottest station, at the instant when it absorbs most."""
    station, tables, total = heated.hottest_station, [], 0.0
    time, hottest = calculation.times[absorbed[:, station].argmax()], slice(station, station + 1)
    problem = calculation.model.problem
    for name, fire in numbered(problem.localised).items():
        view = BoxView(box, fire, heated.stations.centres[hottest], heated.stations.axes[hottest])
        state = fire.state_at(time)
        caption = f"Fire {name} at {time / 60:.4g} min, {heated.stations.distances[station]:.4g} m along"
        if state[0] > 0 and state[1] > 0:
            flame, *view_factors = _flame(fire, caption, state, view.targets, list(FACES))
            tables += [flame, *view_factors] if view.placement.radiated(state[1])[0] else [flame]
            tables.append(steps_table(f"{caption}: what the section absorbs", _zone(fire, state, view, box)))
            total += view.absorbed(state).item()
    step = Step(
        "Absorbed from all fires", f"{total / 1e3:.4g}, at most 100", absorbed[:, station].max() / 1e3, "kW/m²", ""
    )
    return [*tables, steps_table("All fires together", [step])] if len(problem.localised) > 1 else tables


def _flame(
    fire: LocalisedFire, caption: str, state: tuple[float, float], targets: Targets, names: list[str]
) -> list[Table]:
    note, annex = Working(), "EN 1991-1-2, Annex C"
    note("Heat release Q", "", state[0] / 1e6, "MW")
    note("Diameter D", "", state[1], "m")
    note("Flame length L_f", "-1.02 D + 0.0148 Q^0.4", plume.flame_length(*state), "m", annex)
    note("Virtual origin z_0", "-1.02 D + 0.00524 Q^0.4", plume.virtual_origin(*state), "m", annex)
    note("Height above the base z", "", targets.level[0], "m")
    note("Distance from the axis l", "", targets.distance[0], "m")
    stack, tables = stack_of(fire, *state), [steps_table(caption, note.steps)]
    if stack is None:
        return tables
    emission, (cylinders, rings) = black_body(stack.temperatures) / 1e3, factors_of(stack, targets)
    rows: list[list[Any]] = [["Axis ahead s, m", *[""] * 4, *targets.ahead.round(3) + 0.0]]
    rows.append(["Axis aside x, m", *[""] * 4, *targets.aside.round(3)])
    for k, (low, high) in enumerate(zip(stack.levels, stack.levels[1:], strict=False)):
        outer, inner = stack.radii[k : k + 2]
        rows.append(["Cylinder", f"{low:.2f} to {high:.2f}", f"{outer:.3f}", stack.temperatures[k], emission[k]])
        rows[-1] += [f"{factor:.4f}" for factor in cylinders[:, k]]
        if rings[:, k].any():
            rows.append(
                ["Ring", f"{high:.2f}", f"{inner:.3f} to {outer:.3f}", stack.temperatures[k + 1], emission[k + 1]]
            )
            rows[-1] += [f"{factor:.4f}" for factor in rings[:, k]]
    rows.append(["Incident Σ F σT⁴, kW/m²", *[""] * 4, *(incident(fire, targets, *state) / 1e3).round(3)])
    headings = ("Part", "z, m", "r, m", Symbols("θ_f, °C"), "σT⁴, kW/m²", *(f"F: {name}" for name in names))
    return [*tables, Table(f"{caption}: view factors", headings, rows)]


def _zone(fire: LocalisedFire, state: tuple[float, float], view: BoxView, box: Box) -> list[Step]:
    note, placed, annex = Working(), view.placement, "EN 1991-1-2, Annex C"
    formulas = []
    if placed.radiated(state[1])[0]:
        widths = ", ".join(f"{1e3 * width:.4g}" for width in box.widths)
        mean = box.mean(incident(fire, view.targets, *state))[0]
        note("Mean incident q", f"weighted by the faces' widths: {widths} mm", mean / 1e3, "kW/m²", "LOCAFI+")
        formulas.append("outside the fire: ε q")
    if placed.in_plume(state)[0] and placed.under_ceiling[0]:
        level = np.clip(placed.level, 0, fire.ceiling)
        gas = plume.plume_temperature(*state, level)[0]
        note("Plume θ_f", "20 + 0.25 (0.8 Q)^(2/3) (z - z_0)^(-5/3) ≤ 900", gas, "°C", annex)
        if (limit := plume_limit(fire, state, level, placed.steepness, placed.perimeter, box.emissivity)[0]) < 1:
            note("Factor for a small fire", "so that the member absorbs no more than Q", limit)
        if (share := placed.in_plume(state)[0]) < 1:
            note("Share of the plume's excess", "in the margin of the fire", share)
        formulas.append("within the fire: ε σ (T_f⁴ - T₂₀⁴) + 35 (θ_f - 20)")
    formula = ", or if greater, ".join(formulas) or "above the ceiling"
    if placed.in_smoke[0] and placed.under_ceiling[0]:
        reach, source = plume.horizontal_flame_length(state[0], fire.ceiling), plume.virtual_source(*state)
        note("Flame under the ceiling L_h", "H (2.9 Q_H^0.33 - 1)", reach, "m", annex)
        note("Virtual source z'", "from Q_D = Q / (1.11e6 D^2.5)", source, "m", annex)
        note("Distance to the nearest face r", "", placed.face_radius[0], "m")
        flux = plume.ceiling_flux(*state, fire.ceiling, placed.face_radius)[0]
        note("Hasemi's flux ḣ", "from y = (r + H + z') / (L_h + H + z')", flux / 1e3, "kW/m²", annex)
        if placed.in_smoke[0] < 1:
            note("Share of the smoke layer's excess", "in the margin under the layer", placed.in_smoke[0])
        formula = f"in the smoke layer, the greater of ḣ and the value {formula}"
    note("Absorbed", formula, view.absorbed(state).item() / 1e3, "kW/m²", "LOCAFI+")
    return note.steps


def _along(heated: HeatedMember) -> Table:
    columns = {"Along it, m": heated.stations.distances}
    if heated.absorbed is not None and (steady := heated.steady) is not None:
        columns |= {"Absorbed, kW/m²": (heated.absorbed.max(axis=0) / 1e3).round(2), "Steady, °C": steady.round(1)}
    if heated.gas is not None:
        columns["Gas, °C"] = heated.gas.max(axis=0).round(1)
    columns["Steel, °C"] = heated.temperature.max(axis=0).round(1)
    rows = np.column_stack(list(columns.values())).tolist()
    if all(row[1:] == rows[0][1:] for row in rows):
        rows = [["everywhere", *rows[0][1:]]]
    return Table("The greatest values during the fire", list(columns), rows)


def _through_time(times: Floats, heated: HeatedMember) -> Table:
    rows, station = np.searchsorted(times, np.linspace(0, times[-1], 7) - 1e-6), heated.hottest_station
    columns = {"Time, min": times[rows] / 60}
    if heated.absorbed is not None:
        columns["Absorbed, kW/m²"] = (heated.absorbed[rows, station] / 1e3).round(2)
    if heated.gas is not None:
        columns["Gas, °C"] = heated.gas[rows, station].round(1)
    columns["Steel, °C"] = heated.temperature[rows, station].round(1)
    cells = np.column_stack(list(columns.values())).tolist()
    return Table("The hottest section through the fire", list(columns), cells)


def _section(assessment: Assessment) -> list[Step]:
    note, member, classified = Working(), assessment.checked, assessment.classification
    section, demand = member.section, member.demand
    note("Yield strength f_y", "", section.steel.yield_strength, "MPa")
    note("Modulus E", "", section.steel.modulus, "GPa")
    note("Area A", "", section.area, "cm²")
    for force, symbol in ((demand.compression, "Compression N_Ed"), (demand.tension, "Tension N_t,Ed")):
        if force:
            note(symbol, "the greatest along it", force, "kN")
    for axis, (name, other) in enumerate(zip(section.names, section.names[::-1], strict=True)):
        note(f"I_{name}", "", section.second_moments[axis], "cm⁴")
        if demand.greatest_moments[axis]:
            moduli = section.plastic_moduli if member.is_plastic else section.elastic_moduli
            note(f"W_{name}", "plastic" if member.is_plastic else "elastic", moduli[axis], "cm³")
            note(f"M_{name},Ed", "the greatest along it", demand.greatest_moments[axis], "kNm")
        if demand.shears[:, axis].any():
            note(f"A_v,{other}", "", section.shear_areas[axis], "cm²", "EN 1993-1-1, 6.2.6")
            note(f"V_{other},Ed", "the greatest along it", demand.shears[:, axis].max(), "kN")
    if classified and section.shape:
        ratios = dict.fromkeys(f"; {plate.name} = {plate.slenderness:.1f}" for plate in section.shape.plates() or ())
        plates = "".join([*ratios, *(f"; {part}" for part in classified.slender)])
        note("Class", f"ε = 0.85 √(235 / f_y){plates}", classified.number, "", "4.2.2; EN 1993-1-1, Table 5.2")
    if member.adaptation < 1:
        note("Adaptation factor κ₁", "under a slab", member.adaptation, "", "4.2.3.3 (7)")
    return note.steps + demand.steps


def _resistance(assessment: Assessment) -> list[Table]:
    peak, note = assessment.peak_when_needed, Working()
    if assessment.is_class_4:
        peak = min(peak, CLASS_4_LIMIT_C)
    steps = [step._replace(value=np.ravel(step.value)[0]) for step in Checks(assessment.checked, peak).note.steps]
    note("Limit of resistance", "the θ at which the greatest utilisation is 1", assessment.limit_of_resistance, "°C")
    if used := assessment.strength_used:
        note("Degree of utilisation μ_0", "k_y at that θ, at least 0.013", used, "", "4.2.4 (3)")
        formula = "39.19 ln(1 / (0.9674 μ_0^3.833) - 1) + 482"
        note("With no buckling", formula, critical_without_buckling(used), "°C", "(4.22)")
    if assessment.is_class_4:
        note("Limit for class 4", "", CLASS_4_LIMIT_C, "°C", "4.2.3.6")
    note("Critical temperature θ_cr", "", assessment.critical_temperature, "°C")
    time = assessment.failure_time
    value, unit = ("never", "") if time is None else (time / 60, "min")
    note("Time of failure", "when the steel reaches θ_cr", value, unit)
    caption = f"Resistance at {peak:.1f} °C, the hottest that it is by {assessment.until / 60:g} min"
    if assessment.is_class_4:
        caption = f"Resistance at {peak:.1f} °C, of the gross section: an upper bound for class 4"
    return [steps_table(caption, steps), steps_table("Critical temperature and time", note.steps)]
