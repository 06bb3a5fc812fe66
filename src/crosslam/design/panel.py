"""What every member needs to know of its panel: weight, bearing, a given stiffness, and the limits of the code."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from crosslam.design.actions import GRAVITY, Combination, characteristic
from crosslam.design.envelope import Case, Loading, Worst
from crosslam.design.fire import Fire
from crosslam.design.parameters import Basis
from crosslam.design.results import (
    AMBIGUOUS_PRODUCT,
    ANGLE_IN_RADIANS,
    OUTSIDE_CODE,
    Check,
    Finding,
    NotChecked,
    Value,
    ratio,
    single,
)
from crosslam.design.strengths import BEARING, ROLLING_SHEAR, Capacity, Quantity
from crosslam.design.strip import WIDEST_GAP_MM, glued_shares, has_diagonals, runs_along
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, Real, any_row, cos_sin, maximum, minimum, where
from crosslam.mechanics.plate import GAPS_SMEARED, PlateStiffness
from crosslam.mechanics.plausibility import input_notices

_DEFLECTION_SOURCE = (
    "EN 1995-1-1:2004 2.2.3 for the deflection, with mean moduli and shear; the limit has the source of its parameter"
)
CONNECTIONS = NotChecked("connections", "Fasteners, joints between panels and the supporting members are not checked.")
ACCIDENTAL = NotChecked("other_situations", "Erection, earthquake, impact and robustness are not checked.")
CONCENTRATED = NotChecked(
    "concentrated_load", "The local effects of concentrated loads, such as Q_k of EN 1991-1-1, are not checked."
)
NO_VIBRATION = NotChecked("vibration", "Not asked for. Vibration often decides the depth of a timber floor.")
HIGHER_MODES = NotChecked(
    "vibration_higher_modes",
    "Velocity and acceleration are those of the first mode and the longest span. A balcony, a cantilever or another "
    "bay can respond more in a mode of its own.",
)


def fire_omission(fire: Fire | None) -> NotChecked:
    if fire is None:
        return NotChecked("fire", "Not asked for.")
    return NotChecked("fire_separation", "Only load-bearing (R) is checked, not integrity (E) or insulation (I).")


def self_weight(layup: Layup, excluded: bool) -> Real:
    """The weight per area, in N/mm²."""
    if excluded:
        return 0.0
    mass = layup.mass_kg_m2
    if mass is None:
        index = next(i for i, layer in enumerate(layup.layers) if layer.material.density_kg_m3 is None)
        problem = "is needed for the self-weight; give it, or set exclude_self_weight and give the weight as a load"
        raise InputError(f"layup.layers[{index}].material.density_kg_m3", problem)
    return mass * GRAVITY * 1e-6


def require_matching(stiffness: PlateStiffness, layup: Layup) -> None:
    """A given stiffness must be that of this panel, and be stable."""
    thickness = single(layup.thickness_mm)
    matches = abs(single(stiffness.thickness_mm) - thickness) <= 0.01 * thickness or not single(stiffness.thickness_mm)
    require(matches, "stiffness.thickness_mm", f"must be that of the layup, {thickness:g}", stiffness.thickness_mm)
    require(not any_row(stiffness.factorised().indefinite), "stiffness", "has a negative strain energy")


def given_stiffness_notice(**ratios: Real) -> Notice:
    listed = ", ".join(f"{name.replace('_', ' ')} {single(value):.2f}" for name, value in ratios.items())
    message = f"The given stiffness is used. Over the layup's own it is: {listed}. Stresses come from the layup."
    return Notice("GIVEN_STIFFNESS", message)


def panel_notices(layup: Layup, basis: Basis, *, one_way: bool = True) -> list[Notice]:
    """For a single layup."""
    layers, notices = layup.layers, []
    outside = "are outside Eurocode 5 and the product standards. The checks apply its rules by analogy"
    if layup.ambiguity:
        notices.append(Notice(AMBIGUOUS_PRODUCT, layup.ambiguity))
    if any(
        abs(abs(single(layer.angle_deg)) - np.pi / 2) < 0.005 for layer in layers
    ):  # a cross layer would count as along
        notices += [notice for notice in input_notices(layup) if notice.code == ANGLE_IN_RADIANS]
    if has_diagonals(layup):
        notices.append(Notice(OUTSIDE_CODE, f"Diagonal layers {outside}."))
    if any(layer.gap_mm > WIDEST_GAP_MM for layer in layers):
        message = (
            f"Gaps over {WIDEST_GAP_MM:g} mm {outside}, to the wood and the glued area that are left. The bending of "
            "boards across the gaps is not checked."
        )
        notices += [Notice(OUTSIDE_CODE, message), GAPS_SMEARED]
    if len(layers) < 3 or len({layer.angle_deg % 180 for layer in layers}) < 2:
        notices.append(Notice(OUTSIDE_CODE, f"Panels of under three layers, or without a cross layer, {outside}."))
    if one_way and not (runs_along(layers[0].angle_deg) and runs_along(layers[-1].angle_deg)):
        message = "An outer layer runs across x, the direction in which the member carries. Is the panel turned?"
        notices.append(Notice("OUTER_LAYER_ACROSS", message))
    unknown = any(layer.material.f_r_k_mpa is None for layer in layers)
    if unknown and not basis.parameters[ROLLING_SHEAR.fallback].overridden:
        message = f"Where a material has no rolling shear strength, {basis[ROLLING_SHEAR.fallback]:g} MPa is used."
        notices.append(Notice("ROLLING_SHEAR_STRENGTH_ASSUMED", message))
    return notices


def wood_within(layer: Layer, width_mm: Real) -> Real:
    """The least wood in a stretch of this width across a layer's boards, wherever it falls."""
    if layer.board_width_mm is None:
        return width_mm
    boards, rest = np.divmod(width_mm, layer.board_width_mm + layer.gap_mm)
    wood: Real = boards * layer.board_width_mm + maximum(rest - layer.gap_mm, 0.0)
    return wood


def bearing_share(layup: Layup, width_mm: Real) -> Real:
    """The share of a support along y through which wood runs from face to face.

    Each layer's gaps lie where they do most harm, so a bearing narrower than a gap has no wood at all.
    """
    if not any(any_row(layer.gap_mm > 0) for layer in layup.layers):
        return 1.0
    shares = (
        where(cos_sin(layer.angle_deg)[0] == 0, glued / layer.fill * wood_within(layer, width_mm) / width_mm, glued)
        for layer, glued in zip(layup.layers, glued_shares(layup.layers), strict=True)
    )
    return reduce(minimum, shares)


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
    """Compression across the grain on `areas` of wood, of shape (supports, rows or 1)."""
    capacity = Capacity(BEARING, layup, [1.0] * len(layup.layers), basis)
    bare = (areas <= 0).any(axis=0)
    worst = Worst(loading, reactions, combinations, 1 / np.maximum(areas, 1e-9))

    def explain() -> Check:
        case = worst.case()
        force, area = max(case.value(reactions), 0.0), float(areas[case.point, 0])
        strength = BEARING.design(layup.layers[capacity.layer].material, basis, case.combination)
        return Check(
            name,
            single(ratio(force, area)),
            strength.value,
            "MPa",
            f"σ_c,90,d = {{{quantities[0].symbol}}} / {{{quantities[1].symbol}}} ≤ {strength.template}",
            "EN 1995-1-1:2004 6.1.5, second-hand, on the contact area without spreading",
            (quantities[0].value(force), quantities[1].value(area), *strength.values),
            case.description,
            place(case),
            strength.parameters,
        )

    return Finding(
        name, np.where(bare, np.inf, worst.ratio * capacity.usage), explain, capacity.unknown, capacity.reason
    )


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
    source: str = _DEFLECTION_SOURCE,
) -> Finding:
    """`lengths` are the reference lengths of each point, for positive and for negative deflection."""
    divisor = basis[parameter]
    worst = Worst(loading, deflection, combinations, *(divisor / length[:, None] for length in lengths))

    def explain() -> Check:
        case = worst.case()
        w, length = abs(case.value(deflection)), float(lengths[case.sign < 0][case.point])
        creep = [Value("k_def", basis["k_def"])] * ("k_def" in case.combination.parameters)
        return Check(
            name,
            w,
            length / divisor,
            "mm",
            "{w} ≤ {l} / {n}",
            source,
            (Value("w", w, "mm"), Value("l", length, "mm"), Value("n", divisor), *creep, *values()),
            case.description,
            place(case),
            (parameter, *case.combination.parameters),
        )

    return Finding(name, worst.ratio, explain)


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
