"""Residential floors under footfall: EN 1995-1-1:2004 7.3.3."""

from crosslam.design.codes.eurocode.footfall import (
    breadth,
    least_frequency,
    plan_of,
    point_stiffness,
    vibration_finding,
)
from crosslam.design.codes.eurocode.sources import VIBRATION_2004
from crosslam.design.engine.basis import Basis
from crosslam.design.engine.criterion import Criterion
from crosslam.design.engine.findings import Finding
from crosslam.design.engine.formula import Clause, Symbol, choose, constant, greatest
from crosslam.design.engine.vibration import FloorDynamics, Vibration
from crosslam.mechanics.errors import require
from crosslam.mechanics.numeric import any_row

_LOWEST_HZ = 8.0  # below which 7.3.3 asks for a special investigation
_HIGHEST_EXPONENT = 10.0  # keeps the limit on velocity finite for a very stiff floor


def refuse_later_fields(vibration: Vibration, basis: Basis) -> None:
    """Raises InputError for the fields that only the second generation's criteria have."""
    problem = "belongs to the set EN_1995_2025; the 2004 criteria have none"
    require(vibration.performance_level is None, "performance_level", problem)
    require(vibration.response_factor_limit is None, "response_factor_limit", problem)
    problem = "belongs to the set EN_1995_2025; the 2004 criteria have no modal mass"
    require(not vibration.two_edges_unconnected, "two_edges_unconnected", problem)
    problem = "with the set EN_1995_2004, override point_deflection_limit_mm"
    require(vibration.deflection_limit_mm is None, "deflection_limit_mm", problem)


def unit_impulse_velocity(floor: FloorDynamics, vibration: Vibration, basis: Basis) -> Criterion:
    """Eq. 7.4, 7.6 and 7.7, in m/(N·s²)."""
    f_1, mass = Symbol("f_1", floor.frequency_hz, "Hz"), Symbol("m", floor.mass_kg_m2, "kg/m²")
    width, span = plan_of(floor, vibration)
    modes = greatest((constant(40, "Hz") / f_1) ** 2 - 1, 0) ** 0.25 * breadth(floor, vibration)
    n_40 = Clause("n_40", modes, source=VIBRATION_2004.replace("7.3.3", "eq. 7.7"))
    exponent = f_1 * basis.symbol("damping_ratio", "ζ") - 1
    exponent = choose(exponent.value <= _HIGHEST_EXPONENT, exponent, _HIGHEST_EXPONENT)
    return Criterion(
        named="v",
        demand=4 * (0.4 + 0.6 * n_40) / (mass * width * span + 200),
        resistance=basis.symbol("velocity_base", "b") ** exponent,
        unit="m/(N·s²)",
        source=VIBRATION_2004,
    )


def residential_floor_findings(floor: FloorDynamics, vibration: Vibration, basis: Basis) -> list[Finding]:
    """Frequency, the deflection under 1 kN (eq. 7.3) and velocity. Below 8 Hz these cannot pass a floor."""
    findings = [
        least_frequency(floor, basis.symbol("min_frequency_hz", "f_min", "Hz"), VIBRATION_2004, confirmed=True),
        point_stiffness(floor, basis.symbol("point_deflection_limit_mm", "w_lim", "mm"), VIBRATION_2004),
        vibration_finding("velocity", unit_impulse_velocity(floor, vibration, basis), "damping_ratio"),
    ]
    if any_row(resonant := floor.frequency_hz < _LOWEST_HZ):
        reason = (
            f"The 2004 criteria hold above {_LOWEST_HZ:g} Hz only, and ask for a special investigation below. "
            "The set EN_1995_2025 checks the acceleration of such a floor."
        )
        findings.append(Finding("vibration_acceleration", 0.0, None, barred=resonant, reason=reason))
    return findings
