"""Released calls whose work is done under other arguments. `crosslam.moved` forwards their old imports here.

Nothing else in the library uses them. Each is the Eurocode's, and takes and gives N and mm.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crosslam.design.codes import code_of
from crosslam.design.codes.eurocode.assessment import with_source_notices
from crosslam.design.codes.eurocode.en1990.combinations import characteristic
from crosslam.design.codes.eurocode.en1995_2004.deflection import span_ratio_limit
from crosslam.design.codes.eurocode.en1995_2004.sections import flatwise_bending, transverse_shear
from crosslam.design.codes.eurocode.en1995_2004.stability import (
    critical_bending_moment,
    engesser_load,
    instability_factor,
    lateral_instability_factor,
)
from crosslam.design.codes.eurocode.footfall import point_deflection, sharing_width
from crosslam.design.codes.eurocode.sources import STRESS_SOURCE
from crosslam.design.engine.actions import Action, Combination
from crosslam.design.engine.basis import Basis
from crosslam.design.engine.checks import Check, NotChecked, Value
from crosslam.design.engine.deflection import limited_deflection
from crosslam.design.engine.effects import Bearing
from crosslam.design.engine.envelope import Case, Loading, Worst
from crosslam.design.engine.findings import Finding
from crosslam.design.engine.formula import Quantity, Symbol, constant, single
from crosslam.design.engine.interaction import Term, interaction_finding
from crosslam.design.engine.layer_checks import StressRule, weakest_layer_findings
from crosslam.design.engine.situation import Situation
from crosslam.design.engine.strip import Strip
from crosslam.design.engine.verdict import Assessment, write_out
from crosslam.design.engine.vibration import FloorDynamics, Vibration
from crosslam.design.members.slab.dynamics import slab_dynamics_range
from crosslam.design.members.slab.fields import SlabFields
from crosslam.design.members.slab.model import Slab, SlabLoading
from crosslam.design.members.vibration import require_vibration
from crosslam.fe.arrays import Progress
from crosslam.fe.plate.solution import PlateSolution
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, Real


def critical_force(bending: float, shear: float, length: float) -> float:
    """The value of `engesser_load`."""
    return single(engesser_load("N_cr", constant(bending), constant(shear), constant(length)).value)


def buckling_factor(slenderness: float, beta_c: float) -> float:
    """The value of `instability_factor`."""
    return single(instability_factor(constant(slenderness), constant(beta_c)).value)


def critical_moment(lateral_bending: float, torsion: float, length: float) -> float:
    """The value of `critical_bending_moment`."""
    return single(critical_bending_moment(constant(lateral_bending), constant(torsion), constant(length)).value)


def lateral_buckling_factor(slenderness: float) -> float:
    """The value of `lateral_instability_factor`."""
    return single(lateral_instability_factor(constant(slenderness)).value)


def effective_width(span_mm: float, anisotropy: Real, floor_width_mm: float) -> Array:
    """The value of `sharing_width`."""
    return np.asarray(sharing_width(span_mm, floor_width_mm, along=1.0, across=anisotropy).value)


def assess(
    findings: Sequence[Finding],
    not_checked: Iterable[NotChecked],
    actions: Sequence[Action],
    basis: Basis,
    notices: Iterable[Notice],
    listed_rolling_mpa: float = 0.0,
) -> Assessment:
    """`Code.assess`, given the result of `listed_rolling_shear` in place of the layups."""
    return with_source_notices(write_out(findings, not_checked, actions, basis, notices), listed_rolling_mpa)


@dataclass(frozen=True, slots=True)
class Rule(StressRule):
    """A `StressRule` with the usual source."""

    source: str = STRESS_SOURCE


def _at_worst(layup: Layup, worst: Worst, basis: Basis, place: Callable[[Case], str], prefix: str = "") -> Situation:
    return Situation(layup, worst.loading, worst.combinations, basis, lambda _: place(worst.case()), prefix)


def _edited(finding: Finding, edit: Callable[[Check], Check]) -> Finding:
    explain = finding.explain
    return replace(finding, explain=explain and (lambda: edit(explain())))


def _with_values(finding: Finding, values: Callable[[], Sequence[Value]]) -> Finding:
    return _edited(finding, lambda check: replace(check, values=(*check.values, *values())))


def stress_findings(
    name: str,
    rule: Rule,
    layup: Layup,
    stresses: Sequence[Real],
    worst: Worst,
    basis: Basis,
    place: Callable[[Case], str],
    extra: Callable[[Case], tuple[Value, ...]] = lambda case: (),
) -> list[Finding]:
    """`weakest_layer_findings`, with `extra` values."""
    findings = weakest_layer_findings(name, rule, stresses, worst, _at_worst(layup, worst, basis, place))
    return [_with_values(finding, lambda: extra(worst.case())) for finding in findings]


def bending_findings(
    part: Strip, moment: Worst, basis: Basis, place: Callable[[Case], str], prefix: str
) -> list[Finding]:
    """`flatwise_bending`."""
    return flatwise_bending(part, moment, _at_worst(part.layup, moment, basis, place, prefix))


def shear_findings(part: Strip, shear: Worst, basis: Basis, place: Callable[[Case], str], prefix: str) -> list[Finding]:
    """`transverse_shear`."""
    return transverse_shear(part, shear, _at_worst(part.layup, shear, basis, place, prefix))


def interaction(
    name: str,
    terms: Sequence[Term],
    at: Situation,
    source: str,
    values: Sequence[Value] = (),
    *,
    parameters: Sequence[str] = (),
    confirmed: bool = True,
) -> Finding:
    """`interaction_finding`, for terms whose reductions are `Value`s."""

    def as_symbol(reduction: Symbol | Value | None) -> Symbol | None:
        return Symbol(reduction.symbol, reduction.value, reduction.unit) if isinstance(reduction, Value) else reduction

    terms = [replace(term, reduction=as_symbol(term.reduction)) for term in terms]
    finding = _with_values(interaction_finding(name, terms, at, source, confirmed=confirmed), lambda: values)
    return _edited(finding, lambda check: replace(check, parameters=(*parameters, *check.parameters)))


def bearing_finding(
    name: str,
    layup: Layup,
    loading: Loading,
    reactions: Array,
    areas: Array,
    combinations: list[Combination],
    basis: Basis,
    quantities: tuple[Quantity, Quantity],
    place: Callable[[Case], str],
) -> Finding:
    """`Code.bearing`."""
    bearing = Bearing(name=name, forces=reactions, areas=areas, force=quantities[0], area=quantities[1])
    worst = Worst(loading, reactions, combinations, 1 / np.maximum(areas, 1e-9))
    return code_of(basis).bearing(bearing, _at_worst(layup, worst, basis, place))


def deflection_finding(
    name: str,
    parameter: str,
    loading: Loading,
    deflection: Array,
    combinations: list[Combination],
    lengths: tuple[Array, Array],
    basis: Basis,
    place: Callable[[Case], str],
    values: Callable[[], tuple[Value, ...]] = tuple,
) -> Finding:
    """`limited_deflection` against a `span_ratio_limit`."""
    limit = span_ratio_limit(name, parameter, combinations, basis)
    worst = Worst(loading, deflection, combinations, *(1 / length[:, None] for length in lengths))
    return _with_values(limited_deflection(limit, deflection, lengths, loading, lambda _: place(worst.case())), values)


def deflection_findings(
    loading: Loading,
    deflection: Array,
    lengths: tuple[Array, Array],
    basis: Basis,
    place: Callable[[Case], str],
    values: Callable[[], tuple[Value, ...]] = tuple,
) -> list[Finding]:
    """The instantaneous and the final deflection, under the characteristic combinations."""
    return [
        deflection_finding(
            f"{state}_deflection",
            f"{state}_span_ratio",
            loading,
            deflection,
            characteristic(loading.actions, basis, final=state == "final"),
            lengths,
            basis,
            place,
            values,
        )
        for state in ("instantaneous", "final")
    ]


@dataclass(frozen=True, slots=True)
class Dynamics:
    """`FloorDynamics`, with the deflection under 1 kN already found, and its formula as text."""

    frequency_hz: Real
    modal_mass_kg: Real
    mass_kg_m2: Real
    point_deflection_mm: Real
    span_mm: float
    anisotropy: Real
    point_formula: str
    point_values: tuple[tuple[str, Real, str], ...] = ()


def validate_vibration(vibration: Vibration, basis: Basis) -> None:
    """`Code.validate_vibration`, and that the floor has a width."""
    require_vibration(vibration, basis)


def vibration_findings(floor: Dynamics, vibration: Vibration, basis: Basis) -> list[Finding]:
    """`Code.vibration`."""

    def with_formula(check: Check) -> Check:
        values = (Value(symbol, single(value), unit) for symbol, value, unit in floor.point_values)
        return replace(check, template=f"{floor.point_formula} ≤ {{w_lim}}", values=(*values, *check.values))

    dynamics = FloorDynamics(
        frequency_hz=floor.frequency_hz,
        modal_mass_kg=floor.modal_mass_kg,
        mass_kg_m2=floor.mass_kg_m2,
        span_mm=floor.span_mm,
        anisotropy=floor.anisotropy,
        computed_deflection_mm=floor.point_deflection_mm,
    )
    findings = code_of(basis).vibration(dynamics, vibration, basis)
    return [_edited(f, with_formula) if f.name == "vibration_stiffness" else f for f in findings]


def slab_dynamics(
    slab: Slab,
    vibration: Vibration,
    loads: SlabLoading,
    static: PlateSolution,
    weight_mpa: float,
    span_mm: float,
    progress: Progress,
) -> Dynamics:
    """The first of `slab_dynamics_range`."""
    found = slab_dynamics_range(slab, vibration, loads, SlabFields.of(static), weight_mpa, span_mm, progress)[0]
    deflection = point_deflection(found).value
    return Dynamics(
        frequency_hz=found.frequency_hz,
        modal_mass_kg=found.modal_mass_kg,
        mass_kg_m2=found.mass_kg_m2,
        point_deflection_mm=deflection,
        span_mm=found.span_mm,
        anisotropy=found.anisotropy,
        point_formula="{w_1kN}",
        point_values=(("w_1kN", deflection, "mm"),),
    )
