"""Footfall vibration: frequency, stiffness under 1 kN and response, by either generation of Eurocode 5."""

from dataclasses import dataclass, replace

import numpy as np

from crosslam.design.actions import Action
from crosslam.design.parameters import DRAFT, Basis, ParameterSet
from crosslam.design.results import Check, Finding, Value, ratio, single
from crosslam.mechanics.errors import require
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, Real, any_row, divide

# Response factor and greatest deflection under 1 kN in mm, by floor performance level: EN 1995-1-1:2025 table 9.1.
_LEVELS = {
    1: (4.0, 0.25),
    2: (8.0, 0.25),
    3: (12.0, 0.5),
    4: (16.0, 1.0),
    5: (24.0, 1.25),
    6: (36.0, 1.5),
    7: (42.0, 1.75),
    8: (48.0, 2.0),
}
_LAST_RESONANT_LEVEL = 4
_LOWEST_2004_HZ = 8.0  # at and below which 7.3.3 asks for a special investigation
_HIGHEST_FIT_HZ = 40.0  # the velocity falls with frequency, to zero at 65 Hz, so holding it here is on the safe side
_EN_2004 = "EN 1995-1-1:2004 7.3.3, second-hand (eurocodepy)"


@dataclass(frozen=True, slots=True)
class Vibration:
    """`topping_bending_knm` is the own bending stiffness of a screed, added in both directions.

    `two_edges_unconnected` states that the floor bears on two edges only and has no transverse connection, which
    makes its modal mass m·l·b/2 in place of m·l·b/4.
    """

    floor_width_mm: float
    performance_level: int | None = None
    response_factor_limit: float | None = None
    deflection_limit_mm: float | None = None
    topping_bending_knm: float = 0.0
    two_edges_unconnected: bool = False


@dataclass(frozen=True, slots=True)
class Dynamics:
    """What the criteria need to know of a floor. `anisotropy` is (EI)_across / (EI)_along.

    `modal_mass_kg` is that of the computed mode; the criteria cap it. `as_strip` says that this mode was taken to
    move evenly over the width, so that half of its mass counts unless the floor bears on two edges, unconnected.
    """

    frequency_hz: Real
    modal_mass_kg: Real
    mass_kg_m2: Real
    point_deflection_mm: Real
    span_mm: float
    anisotropy: Real
    point_formula: str
    point_values: tuple[tuple[str, Real, str], ...] = ()
    as_strip: bool = False


def validate_vibration(vibration: Vibration, basis: Basis) -> None:
    require(vibration.floor_width_mm > 0, "floor_width_mm", "must be positive", vibration.floor_width_mm)
    level, response = vibration.performance_level, vibration.response_factor_limit
    if basis.parameter_set is ParameterSet.EN_1995_2004:
        for field, value in (("performance_level", level), ("response_factor_limit", response)):
            require(value is None, field, "belongs to the set EN_1995_2025; the 2004 criteria have none")
        problem = "belongs to the set EN_1995_2025; the 2004 criteria have no modal mass"
        require(not vibration.two_edges_unconnected, "two_edges_unconnected", problem)
        twice = vibration.deflection_limit_mm is not None
        require(not twice, "deflection_limit_mm", "with the set EN_1995_2004, override point_deflection_limit_mm")
    elif level is not None or response is None or vibration.deflection_limit_mm is None:
        problem = "must be 1 (best) to 8, unless response_factor_limit and deflection_limit_mm are both given"
        require(level in _LEVELS, "performance_level", problem)


def vibrating_share(action: Action, basis: Basis) -> float:
    """The part of a load that counts as mass."""
    return 1.0 if action.permanent else basis["vibrating_imposed_share"] * action.imposed


def effective_width(span_mm: float, anisotropy: Real, floor_width_mm: float) -> Array:
    """b_ef = min(0.95·l·(EI_T/EI_L)^0.25, B), the width that shares a footfall (EN 1995-1-1:2025 eq. 9.18)."""
    return np.asarray(np.minimum(0.95 * span_mm * anisotropy**0.25, floor_width_mm))


def _finding(
    name: str,
    demand: Real,
    resistance: Real,
    unit: str,
    template: str,
    values: tuple[tuple[str, Real, str], ...],
    parameters: tuple[str, ...],
    source: str,
    confirmed: bool = True,
) -> Finding:
    def explain() -> Check:
        return Check(
            f"vibration_{name}",
            single(demand),
            single(resistance),
            unit,
            template,
            source,
            tuple(Value(symbol, single(value), its_unit) for symbol, value, its_unit in values),
            "mass of the permanent loads, and of the vibrating share of the imposed ones",
            parameters=("vibrating_imposed_share", *parameters),
            confirmed=confirmed and source != DRAFT,
        )

    return Finding(f"vibration_{name}", ratio(demand, resistance), explain)


def point_deflection_limit(vibration: Vibration, basis: Basis, span_mm: float) -> float:
    """The limit under 1 kN, in mm. That of levels IV to VIII falls beyond a span of 3.6 m, but not below 0.5 mm."""
    if basis.parameter_set is ParameterSet.EN_1995_2004:
        return basis["point_deflection_limit_mm"]
    if vibration.deflection_limit_mm is not None:
        return vibration.deflection_limit_mm
    greatest = _LEVELS[vibration.performance_level or 0][1]
    return min(greatest, max(0.5, greatest * 3600 / span_mm))


def _frequency(floor: Dynamics, lowest: float, parameters: tuple[str, ...], source: str) -> Finding:
    values = (("f_min", lowest, "Hz"), ("f_1", floor.frequency_hz, "Hz"), ("m", floor.mass_kg_m2, "kg/m²"))
    return _finding("frequency", lowest, floor.frequency_hz, "Hz", "{f_min} ≤ {f_1}", values, parameters, source)


def _stiffness(floor: Dynamics, limit: float, parameters: tuple[str, ...], source: str) -> Finding:
    template, values = floor.point_formula + " ≤ {w_lim}", (*floor.point_values, ("w_lim", limit, "mm"))
    deflection = floor.point_deflection_mm
    return _finding("stiffness", deflection, limit, "mm", template, values, parameters, source, confirmed=False)


def vibration_findings(floor: Dynamics, vibration: Vibration, basis: Basis) -> list[Finding]:
    """The frequency, stiffness and response criteria of the basis's parameter set."""
    limit = point_deflection_limit(vibration, basis, floor.span_mm)
    if basis.parameter_set is ParameterSet.EN_1995_2004:
        findings = [
            _frequency(floor, basis["min_frequency_hz"], ("min_frequency_hz",), _EN_2004),
            _stiffness(floor, limit, ("point_deflection_limit_mm",), _EN_2004),
            _unit_impulse(floor, vibration, basis),
        ]
        if any_row(resonant := floor.frequency_hz < _LOWEST_2004_HZ):
            reason = (
                f"The 2004 criteria hold above {_LOWEST_2004_HZ:g} Hz only, and ask for a special investigation below. "
                "The set EN_1995_2025 checks the acceleration of such a floor."
            )
            findings.append(Finding("vibration_acceleration", 0.0, None, resonant, reason))
        return findings
    level = vibration.performance_level or 0
    response = vibration.response_factor_limit or _LEVELS[level][0]
    may_resonate = level <= _LAST_RESONANT_LEVEL and response <= _LEVELS[_LAST_RESONANT_LEVEL][0]
    bounds = ("min_frequency_hz",) if may_resonate else ("min_frequency_hz", "resonance_limit_hz")
    findings = [
        _frequency(floor, max(basis[name] for name in bounds), bounds, DRAFT),
        _stiffness(floor, limit, (), DRAFT),
    ]
    mass = _modal_mass(floor, vibration, unconnected=vibration.two_edges_unconnected)
    velocity = _velocity(floor, vibration, basis, response, mass)
    findings.append(replace(velocity, notices=lambda: _notices(floor, vibration, basis)))
    if may_resonate and any_row(floor.frequency_hz < basis["resonance_limit_hz"]):
        findings.append(_acceleration(floor, vibration, basis, response, mass))
    return findings


def _modal_mass(floor: Dynamics, vibration: Vibration, *, unconnected: bool) -> Real:
    """M* in kg by EN 1995-1-1:2025 eq. 9.23, or that of the computed mode where it is less."""
    share = 1.0 if unconnected else 0.5
    by_formula = share * floor.mass_kg_m2 * floor.span_mm * vibration.floor_width_mm / 2e6
    mass: Real = np.minimum(by_formula, floor.modal_mass_kg * (share if floor.as_strip else 1.0))
    return mass


def _notices(floor: Dynamics, vibration: Vibration, basis: Basis) -> list[Notice]:
    quarter, half = (single(_modal_mass(floor, vibration, unconnected=stated)) for stated in (False, True))
    if vibration.two_edges_unconnected:
        message = (
            f"The modal mass is {half:.0f} kg, at most m·l·b/2, because two_edges_unconnected is set. Without that "
            f"condition it is {quarter:.0f} kg, at most m·l·b/4, which can double the response."
        )
    else:
        message = (
            f"The modal mass is {quarter:.0f} kg, at most m·l·b/4. A floor that bears on two edges only and has no "
            f"transverse connection may take m·l·b/2, here {half:.0f} kg: set vibration.two_edges_unconnected."
        )
    notices = [Notice("MODAL_MASS_CONVENTION", message)]
    limit, best = basis["resonance_limit_hz"], vibration.performance_level in (1, 2)
    if limit < (least := max(4 * basis["walking_frequency_hz"], 8.0 if best else 0.0)):
        message = f"resonance_limit_hz is given as {limit:g} Hz. For this pace and level the rule is {least:g} Hz."
        notices.append(Notice("RESONANCE_LIMIT_LOWERED", message))
    return notices


def _breadth(floor: Dynamics, vibration: Vibration) -> Real:
    """(B/l)·(EI_L/EI_T)^0.25, which measures how many modes lie close to the first."""
    return vibration.floor_width_mm / floor.span_mm * divide(1.0, floor.anisotropy**0.25)


def _unit_impulse(floor: Dynamics, vibration: Vibration, basis: Basis) -> Finding:
    """EN 1995-1-1:2004 eq. 7.4, 7.6 and 7.7, in m/(N·s²)."""
    f1, damping, base = floor.frequency_hz, basis["damping_ratio"], basis["velocity_base"]
    n40 = np.maximum((40 / f1) ** 2 - 1, 0.0) ** 0.25 * _breadth(floor, vibration)
    width, span = vibration.floor_width_mm / 1e3, floor.span_mm / 1e3
    velocity = 4 * (0.4 + 0.6 * n40) / (floor.mass_kg_m2 * width * span + 200)
    values = (("n_40", n40, ""), ("m", floor.mass_kg_m2, "kg/m²"), ("B", width, "m"), ("l", span, "m"))
    return _finding(
        "velocity",
        velocity,
        base ** np.minimum(f1 * damping - 1, 10.0),
        "m/(N·s²)",
        "v = 4 · (0.4 + 0.6 · {n_40}) / ({m} · {B} · {l} + 200) ≤ {b}^({f_1} · {ζ} - 1)",
        (*values, ("b", base, ""), ("f_1", f1, "Hz"), ("ζ", damping, "")),
        ("damping_ratio", "velocity_base"),
        _EN_2004,
    )


def _velocity(floor: Dynamics, vibration: Vibration, basis: Basis, limit: float, mass: Real) -> Finding:
    """The transient response of every floor, in mm/s: EN 1995-1-1:2025 eq. 9.21 to 9.27."""
    damping, f1 = basis["damping_ratio"], np.minimum(floor.frequency_hz, _HIGHEST_FIT_HZ)
    impulse = 42 * basis["walking_frequency_hz"] ** 1.43 / f1**1.3
    k_imp = np.maximum(0.48 * _breadth(floor, vibration), 1.0)
    eta = np.maximum(1.35 - 0.4 * k_imp, 0.67)
    velocity = 1e3 * k_imp * 0.7 * impulse / (mass + 70) * (0.65 - 0.01 * f1) * (1.22 - 11 * damping) * eta
    values = (("k_imp", k_imp, ""), ("I_m", impulse, "N·s"), ("f_1", f1, "Hz"), ("η", eta, ""))
    return _finding(
        "velocity",
        velocity,
        0.1 * limit,
        "mm/s",
        "v_rms = {k_imp} · 0.7 · {I_m} / ({M*} + 70 kg) · (0.65 - 0.01 · {f_1}) · (1.22 - 11 · {ζ}) · {η}"
        " ≤ {R} · 0.1 mm/s",
        (*values, ("M*", mass, "kg"), ("ζ", damping, ""), ("R", limit, "")),
        ("damping_ratio", "walking_frequency_hz", "resonance_limit_hz"),
        DRAFT,
    )


def _acceleration(floor: Dynamics, vibration: Vibration, basis: Basis, limit: float, mass: Real) -> Finding:
    """The resonant response in m/s², which is zero from the resonance limit up: eq. 9.28 and 9.29."""
    damping, build_up = basis["damping_ratio"], basis["resonant_build_up_factor"]
    k_res = np.maximum(0.19 * _breadth(floor, vibration), 1.0)
    resonant = np.asarray(floor.frequency_hz) < basis["resonance_limit_hz"]
    return _finding(
        "acceleration",
        np.where(resonant, k_res * build_up * 50 / (2**0.5 * 2 * damping * mass), 0.0),
        0.005 * limit,
        "m/s²",
        "a_rms = {k_res} · {μ_res} · 50 N / (√2 · 2 · {ζ} · {M*}) ≤ {R} · 0.005 m/s²",
        (("k_res", k_res, ""), ("μ_res", build_up, ""), ("M*", mass, "kg"), ("ζ", damping, ""), ("R", limit, "")),
        ("damping_ratio", "resonance_limit_hz", "resonant_build_up_factor"),
        DRAFT,
    )
