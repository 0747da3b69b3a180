"""Each member's verdict in the domains of temperature, resistance and time, under its worst combination of actions."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fesolver.analysis.cold_frame import reloaded
from fesolver.analysis.combinations import governing_combinations
from fesolver.analysis.discretise import FrameMesh, Model
from fesolver.analysis.section_resistance import UNCLASSIFIED, Properties, properties_of
from fesolver.materials.carbon_steel import yield_factor
from fesolver.materials.constants import AMBIENT_C
from fesolver.materials.steel import HOTTEST_C
from fesolver.model.loads import Combination
from fesolver.numerics.arrays import Floats
from fesolver.sections.classification import CLASS_4_LIMIT_C, Classification
from fesolver.sections.shapes.flanged import IShape
from fesolver.simplified.demand import Demand, column_demand, is_plain_column
from fesolver.simplified.flame_flux import incident_through
from fesolver.simplified.frame_forces import frame_demands, straight_frame
from fesolver.simplified.heating import HeatedMember, heat_all, step_times
from fesolver.simplified.resistance import CheckedMember, Checks
from fesolver.simplified.working import NotCovered
from fesolver.structure.frame import Frame

LEAST_UTILISATION = 0.013  # clause 4.2.4 (3)
_REFINED_POINTS = 65
_TEMPERATURES = np.arange(AMBIENT_C, HOTTEST_C + 1, 20)  # °C
_LOAD_FACTORS = np.append(0, np.geomspace(1e-6, 1e9, 76))
_UNDER_SLAB = {False: 0.70, True: 0.85}  # κ₁, by whether it is protected: clause 4.2.3.3 (7)


def critical_without_buckling(utilisation: float) -> float:
    """θ_a,cr = 39.19 ln(1/(0.9674 μ0^3.833) - 1) + 482 in °C (4.22), for μ0 up to 1."""
    return 39.19 * math.log(1 / (0.9674 * max(utilisation, LEAST_UTILISATION) ** 3.833) - 1) + 482


@dataclass(frozen=True, eq=False)
class Assessment:
    """The whole member is taken to be at the temperature of its hottest station (clause 4.2.3.2 (6))."""

    checked: CheckedMember
    classification: Classification | None  # None in tension alone, and for a shape of unknown plates
    heated: HeatedMember
    times: Floats
    until: float  # s: the required time, or else the end

    @property
    def is_class_4(self) -> bool:
        return self.section_class == 4

    @cached_property
    def limit_of_resistance(self) -> float:
        """°C at which the first check is just met."""
        return first_past_one(lambda steel: Checks(self.checked, steel).utilisation, _TEMPERATURES) or HOTTEST_C

    @property
    def fails_cold(self) -> bool:
        return self.limit_of_resistance == AMBIENT_C

    @cached_property
    def strength_used(self) -> float | None:
        """μ0 for (4.22): the share of its strength that it needs. None where that formula does not apply."""
        if self.checked.demand.can_buckle or self.limit_of_resistance in (AMBIENT_C, HOTTEST_C):
            return None
        return float(yield_factor(np.array(self.limit_of_resistance)))

    @cached_property
    def critical_temperature(self) -> float:
        critical = critical_without_buckling(self.strength_used) if self.strength_used else self.limit_of_resistance
        return min(critical, CLASS_4_LIMIT_C) if self.is_class_4 else critical

    @cached_property
    def failure_time(self) -> float | None:
        """s. None if it lasts."""
        hottest = self.heated.hottest
        if self.fails_cold or hottest[0] > self.critical_temperature:
            return 0.0
        past = int(np.argmax(hottest > self.critical_temperature))
        pair = slice(past - 1, past + 1)
        return float(np.interp(self.critical_temperature, hottest[pair], self.times[pair])) if past else None

    @cached_property
    def governing(self) -> str | None:
        """The check that it fails first as it warms. None if it carries nothing."""
        if self.is_class_4 and self.critical_temperature == CLASS_4_LIMIT_C:
            return "local buckling (class 4)"
        used = Checks(self.checked, self.limit_of_resistance).utilisations
        return max(used, key=lambda name: used[name][0], default=None)

    @property
    def failure_time_min(self) -> float | None:
        return None if self.failure_time is None else self.failure_time / 60

    @property
    def section_class(self) -> int | None:
        return self.classification.number if self.classification else None

    def utilisation(self, temperature: float) -> float:
        return float(Checks(self.checked, temperature).utilisation[0])

    @property
    def peak_when_needed(self) -> float:
        return float(self.heated.hottest[self.times <= self.until + 1e-6].max())

    def load_factor(self, temperature: float) -> float | None:
        """On its loads, that it just carries at a temperature. None where it has no load, or is class 4."""
        if self.is_class_4:
            return None
        return first_past_one(lambda factor: Checks(self.checked, temperature, factor).utilisation, _LOAD_FACTORS)


def assess(section: Properties, demand: Demand, heated: HeatedMember, times: Floats, until: float) -> Assessment:
    classification = demand.classification
    is_plastic = classification is None or classification.number in (1, 2)
    checked = CheckedMember(section, demand, is_plastic, _adaptation(section, heated))
    return Assessment(checked, None if classification is UNCLASSIFIED else classification, heated, times, until)


def _adaptation(section: Properties, heated: HeatedMember) -> float:
    """κ₁. It stands for the cooler top flange of an I beam under a slab, in a fire that fills the room."""
    lump = heated.lump
    if lump is None or heated.absorbed is not None or not lump.is_under_slab:
        return 1.0
    is_upright_beam = isinstance(section.shape, IShape) and section.names == "yz"
    return _UNDER_SLAB[lump.protection is not None] if is_upright_beam else 1.0


def first_past_one(function: Callable[[Floats], Floats], grid: Floats, refinements: int = 2) -> float | None:
    """Where a function first passes 1 along `grid`, or None. A bracketing solver could settle on a later crossing."""
    for _ in range(refinements + 1):
        values = function(grid)
        past = int(np.argmax(values > 1))
        if past == 0:
            return float(grid[0]) if values[0] > 1 else None
        pair = slice(past - 1, past + 1)
        crossing = float(np.interp(1, values[pair], grid[pair]))
        grid = np.linspace(grid[past - 1], grid[past], _REFINED_POINTS)
    return crossing


@dataclass(frozen=True, eq=False)
class Calculation:
    """Each mapping is by member, or by section where there are no members."""

    model: Model
    times: Floats  # s, of the steps
    heated: dict[str, HeatedMember]
    assessed: dict[str, Assessment]
    not_covered: dict[str, str]  # why
    # Where there are variable actions: the combinations of them that were checked, and the worst for each member.
    tried: list[Combination] = field(default_factory=list)
    combinations: dict[str, Combination] = field(default_factory=dict)

    @cached_property
    def gauge_flux(self) -> Floats:
        """W/m² (output times, gauges)."""
        problem = self.model.problem
        positions = np.array([gauge.position for gauge in problem.gauges])
        normals = np.array([gauge.normal for gauge in problem.gauges])
        return incident_through(problem.localised, positions, normals, problem.output_times)

    @cached_property
    def ranking(self) -> list[str]:
        """The assessed members: the first to fail, or else the one nearest to its critical temperature, comes first."""

        def margin(name: str) -> tuple[float, bool, float]:
            member = self.assessed[name]
            time = np.inf if member.failure_time is None else member.failure_time
            return time, member.governing is None, member.critical_temperature - member.heated.hottest.max()

        return sorted(self.assessed, key=margin)

    @property
    def tables(self) -> dict[str, dict[str, Floats]]:
        """By the stem of their file. Columns are named with their units."""
        problem = self.model.problem
        times = {"time_s": problem.output_times}
        gauges = {f"{gauge.name}_kW_m2": self.gauge_flux[:, k] / 1e3 for k, gauge in enumerate(problem.gauges)}
        steel = {}
        for name, heated in self.heated.items():
            steel[f"{name}_C"] = np.interp(problem.output_times, self.times, heated.hottest)
        return {"gauges": times | gauges, "temperatures": times | steel}


def calculate_worst(model: Model, combined: Sequence[Model] = ()) -> Calculation:
    """Each member under the combination of actions that is worst for it. The model is that of the worst member.

    `combined` is the model under each of its `governing_combinations`, if those have been found already.
    """
    times = step_times(model.problem)
    heatings = heat_all(model, times)
    calculations, tried = [], []
    demands = _Demands(model)
    for loaded in combined or governing_combinations(model):
        calculations += [_check_members(swayed, demands, times, heatings) for swayed in _sway_cases(loaded)]
        if loaded.problem.combination:
            tried.append(loaded.problem.combination)
    worst: dict[str, Calculation] = {}
    not_covered: dict[str, str] = {}
    for calculation in calculations:
        not_covered = calculation.not_covered | not_covered
    for name in model.member_numbers:
        candidates = [calculation for calculation in calculations if name in calculation.assessed]
        if len(candidates) > 1:  # the likeliest first, since one that is milder is soon shown to be so
            candidates.sort(key=lambda calculation: -_roughly_used(calculation.assessed[name].checked))
        for calculation in candidates:
            if name not in worst or _is_worse(calculation.assessed[name], worst[name].assessed[name]):
                worst[name] = calculation
    assessed = {name: worst[name].assessed[name] for name in model.member_numbers if name in worst}
    combinations = {name: worst[name].tried[0] for name in worst if worst[name].tried}
    envelope = Calculation(model, times, calculations[0].heated, assessed, not_covered, tried, combinations)
    governing = worst[envelope.ranking[0]] if worst and len(calculations) > 1 else calculations[0]
    return replace(envelope, model=governing.model)


def _sway_cases(model: Model) -> list[Model]:
    """A given sway may relieve what the loads do, so each of its signs is tried."""
    frame_mesh = model.frame_mesh
    if frame_mesh is None or not model.problem.automatic_imperfections:
        return [model]
    x, y = frame_mesh.structure.sway
    sways = dict.fromkeys([(x, y), (-x, y), (x, -y), (-x, -y)])
    structures = [replace(frame_mesh.structure, sway=sway) for sway in sways]
    return [replace(model, frame_mesh=replace(frame_mesh, structure=structure)) for structure in structures]


def _roughly_used(member: CheckedMember) -> float:
    """Of its cold section. It is rounded, so that loads that are alike keep their order."""
    section, demand = member.section, member.demand
    stress = np.abs(demand.axial).max() / section.area + demand.greatest_moments @ (1 / section.plastic_moduli)
    return round(float(stress) / section.steel.yield_strength, 6)


def _is_worse(assessment: Assessment, other: Assessment) -> bool:
    """By its critical temperature, and then by its utilisation."""
    if _lasts_beyond(assessment, other):
        return False
    if assessment.critical_temperature != other.critical_temperature:
        return assessment.critical_temperature < other.critical_temperature
    return assessment.utilisation(assessment.peak_when_needed) > other.utilisation(other.peak_when_needed)


def _lasts_beyond(assessment: Assessment, other: Assessment) -> bool:
    """Whether one set of checks shows its critical temperature to be the higher, which spares the search for it."""
    limit, used = other.limit_of_resistance, other.strength_used
    is_alike = assessment.checked.demand.can_buckle == other.checked.demand.can_buckle
    # Otherwise the critical temperature need not rise with the limit of resistance.
    if not is_alike or assessment.is_class_4 or other.is_class_4 or limit == HOTTEST_C:
        return False
    if used is not None and not LEAST_UTILISATION < used < 1:
        return False
    temperatures = np.append(_TEMPERATURES[limit > _TEMPERATURES], limit)
    return bool(Checks(assessment.checked, temperatures).utilisation.max() < 1)


class _Demands:
    """Finds each member's demand under any loads and sway. What does not depend on those is found once."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._frame: Frame | None = None

    @cached_property
    def sections(self) -> dict[str, Properties]:
        return {name: properties_of(meshed) for name, meshed in self._model.sections.items()}

    def under(self, model: Model, frame_mesh: FrameMesh) -> dict[str, Demand | NotCovered]:
        name, ends = model.members[0].section, model.problem.column_ends
        if ends and is_plain_column(model, self.sections[name]):
            return {"column": column_demand(frame_mesh.structure, model.sections[name], self.sections[name], ends)}
        if self._frame is None:
            self._frame = straight_frame(model, frame_mesh)
        else:
            self._frame = reloaded(self._frame, frame_mesh.structure)
        return frame_demands(model, self._frame, self.sections)


def _check_members(
    model: Model, demands: _Demands, times: Floats, heatings: Mapping[str, HeatedMember | NotCovered]
) -> Calculation:
    heated = {name: heating for name, heating in heatings.items() if isinstance(heating, HeatedMember)}
    not_covered = {name: str(reason) for name, reason in heatings.items() if name not in heated}
    until = model.problem.time_needed
    assessed = {}
    if model.frame_mesh:
        for name, demand in demands.under(model, model.frame_mesh).items():
            if isinstance(demand, NotCovered):
                not_covered.setdefault(name, str(demand))
            elif name in heated:
                section = demands.sections[heated[name].stations.section]
                assessed[name] = assess(section, demand, heated[name], times, until)
    combination = model.problem.combination
    if combination is None:
        return Calculation(model, times, heated, assessed, not_covered)
    return Calculation(model, times, heated, assessed, not_covered, [combination], dict.fromkeys(assessed, combination))
