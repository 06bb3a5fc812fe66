"""The reduced cross-section after a standard fire: Swedish Wood, CLT handbook (2017), 7.2 and 7.4."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise

import numpy as np

from crosslam.design.lengths import doubtful_length
from crosslam.design.parameters import HANDBOOK, Basis
from crosslam.design.results import Check, Finding, Value, doubt, single
from crosslam.design.strip import WIDEST_GAP_MM
from crosslam.mechanics.errors import require
from crosslam.mechanics.layup import Layer, Layup, parallel
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Mask, Real, any_row, every_row, maximum, minimum, negate, where

_OPEN_GAP_MM = 2.0  # from which a layer chars faster: 7.2.1
_RECOVERY_MM = 25.0  # of new char, after which the rate is back to normal
_THICKEST_BOARD_MM = 25.0  # of gypsum: a thicker cladding is of several boards, which protect for less time
_LONGEST_HOURS = 4.0
_SOURCE = f"{HANDBOOK} 7.2 and 7.4, after EN 1995-1-2:2004"
TRACE_MM = 1e-6  # stands in for a burnt layer, so that all rows keep one number of layers


class Exposure(IntEnum):
    BOTTOM = 1
    TOP = 2
    BOTH = 3


class CladdingKind(IntEnum):
    GYPSUM_F = 1


@dataclass(frozen=True, slots=True)
class Cladding:
    """One board with filled joints, fixed directly to each face that burns."""

    kind: CladdingKind
    thickness_mm: float

    def __post_init__(self) -> None:
        require(6 <= self.thickness_mm <= 50, "thickness_mm", "must be from 6 to 50", self.thickness_mm)

    @property
    def charring_start_min(self) -> float:
        """t_ch = 2.8·h_p - 14: handbook, examples 7.4.2 and 7.4.4."""
        return 2.8 * self.thickness_mm - 14

    @property
    def charring_factor(self) -> float:
        """k_2 = 1 - 0.018·h_p, on the charring rate while the board is in place: the same examples."""
        return 1 - 0.018 * self.thickness_mm


@dataclass(frozen=True, slots=True)
class Fire:
    """`protection_min` is the time at which a cladding falls. Wood chars before that only if `cladding` is given."""

    duration_min: float
    zero_strength_layer_mm: float
    layers_stay_bonded: bool = False
    exposure: Exposure = Exposure.BOTTOM
    protection_min: float = 0.0
    quasi_permanent: bool = False
    cladding: Cladding | None = None

    def __post_init__(self) -> None:
        require(self.duration_min > 0, "duration_min", "must be positive", self.duration_min)
        for name in ("zero_strength_layer_mm", "protection_min"):
            require(getattr(self, name) >= 0, name, "must be zero or positive", getattr(self, name))

    @property
    def fall_min(self) -> float:
        """t_f. A cladding whose time is not given falls as soon as the wood behind it starts to char."""
        if self.cladding and not self.protection_min:
            return self.cladding.charring_start_min
        return self.protection_min

    @property
    def charring_start_min(self) -> float:
        """t_ch, which is no later than the fall."""
        return min(self.cladding.charring_start_min, self.fall_min) if self.cladding else self.fall_min


@dataclass(frozen=True, slots=True)
class Residual:
    """`layup` keeps a trace of each burnt layer. `centre_mm` is its mid-plane, up from that of the whole panel.

    `open_gaps` marks the rows in which the fire reaches gaps too wide for a charring rate.
    """

    layup: Layup
    layer_thicknesses_mm: list[Real]
    char_depth_top_mm: Real
    char_depth_bottom_mm: Real
    thickness_mm: Real
    centre_mm: Real
    open_gaps: Mask
    parameters: tuple[str, ...]

    @property
    def present(self) -> list[Mask]:
        return [thickness > 0 for thickness in self.layer_thicknesses_mm]


def char_depth(layers: Sequence[Layer], fire: Fire, basis: Basis) -> Real:
    """The depth of char, for layers listed from the exposed face.

    Wood chars slowly behind a cladding. Once it loses its cover, the cladding or the char of a fallen layer, it burns
    twice as fast until the new char is 25 mm deep.
    """
    covered: Real = max(min(fire.duration_min, fire.fall_min) - fire.charring_start_min, 0.0)
    bare: Real = max(fire.duration_min - fire.fall_min, 0.0)
    slowing = fire.cladding.charring_factor if fire.cladding else 1.0
    depth: Real = 0.0
    fast_until: Real = _RECOVERY_MM if fire.fall_min else 0.0
    for layer in layers:
        rate = where(layer.gap_mm >= _OPEN_GAP_MM, basis["gap_charring_rate_mm_min"], basis["charring_rate_mm_min"])
        spent = minimum(covered, layer.thickness_mm / (slowing * rate))
        slow = spent * slowing * rate
        depth, covered, rest = depth + slow, covered - spent, maximum(layer.thickness_mm - slow, 0.0)
        fast = minimum(maximum(fast_until - depth, 0.0), rest)
        for stretch, speed in ((fast, 2 * rate), (rest - fast, rate)):
            spent = minimum(bare, stretch / speed)
            depth, bare = depth + spent * speed, bare - spent
        if every_row(covered + bare == 0):
            break
        if not fire.layers_stay_bonded:
            fast_until = depth + _RECOVERY_MM
    return depth


def _run_totals(layers: Sequence[Layer], amounts: Sequence[Real]) -> list[Real]:
    """For each layer, the sum of the amounts over the adjacent parallel layers with which it acts as one."""
    joined = [parallel(above.angle_deg, below.angle_deg) for above, below in pairwise(layers)]
    totals = list(amounts)
    for index, same in enumerate(joined):
        totals[index + 1] = totals[index + 1] + where(same, totals[index], 0.0)
    for index, same in reversed(list(enumerate(joined))):
        totals[index] = where(same, totals[index + 1], totals[index])
    return totals


def residual_section(layup: Layup, fire: Fire, basis: Basis) -> Residual:
    """What is left behind the char and the zero-strength layer.

    A thin remnant of a layer is not counted, unless a parallel layer backs it.
    """
    from_top, from_bottom = fire.exposure is not Exposure.BOTTOM, fire.exposure is not Exposure.TOP
    char_top = char_depth(layup.layers, fire, basis) if from_top else 0.0
    char_bottom = char_depth(layup.layers[::-1], fire, basis) if from_bottom else 0.0
    start = char_top + fire.zero_strength_layer_mm * from_top
    end = layup.thickness_mm - char_bottom - fire.zero_strength_layer_mm * from_bottom
    faces = [layup.thickness_mm / 2 - z for z in layup.interfaces_mm]
    kept = [(maximum(top, start), minimum(bottom, end)) for top, bottom in pairwise(faces)]
    unburnt = [where(lower - upper > TRACE_MM, lower - upper, 0.0) for upper, lower in kept]
    remnants = _run_totals(layup.layers, unburnt)
    wholes = _run_totals(layup.layers, [layer.thickness_mm for layer in layup.layers])
    moment: Real = 0.0
    open_gaps: Mask = False
    left: list[Real] = []
    for index, (layer, (upper, lower)) in enumerate(zip(layup.layers, kept, strict=True)):
        thin = (remnants[index] < wholes[index] - 1e-9) & (remnants[index] < basis["least_remnant_mm"] - 1e-9)
        left.append(where(thin, 0.0, unburnt[index]))
        moment = moment + left[-1] * (layup.thickness_mm - upper - lower) / 2
        open_gaps = open_gaps | ((unburnt[index] < layer.thickness_mm - 1e-9) & (layer.gap_mm > WIDEST_GAP_MM))
    layers = (replace(layer, thickness_mm=maximum(t, TRACE_MM)) for layer, t in zip(layup.layers, left, strict=True))
    gapped = any(any_row(layer.gap_mm >= _OPEN_GAP_MM) for layer in layup.layers)
    parameters = ("charring_rate_mm_min", "least_remnant_mm", *["gap_charring_rate_mm_min"] * gapped)
    centre = moment / maximum(sum(left), TRACE_MM)
    return Residual(
        Layup(tuple(layers)), left, char_top, char_bottom, maximum(end - start, 0.0), centre, open_gaps, parameters
    )


def _input_findings(fire: Fire) -> list[Finding]:
    """What the description of the fire leaves open, and the slips of units that would make it harmless."""
    findings = []
    if fire.protection_min and fire.cladding is None:
        message = (
            f"The wood is taken as untouched for {fire.protection_min:g} min: charring behind the cladding is not "
            "counted. Give fire.cladding to count it, or give the time at which charring starts as protection_min."
        )
        uncounted = Notice("CHARRING_BEHIND_CLADDING_NOT_COUNTED", message)
        findings.append(Finding("fire_cladding", 0.0, None, notices=lambda: [uncounted]))
    if fire.cladding and not fire.protection_min:
        message = (
            f"The cladding is taken to fall when charring starts, after {fire.fall_min:g} min. Give the time from its "
            "approval as protection_min."
        )
        assumed = Notice("CLADDING_FALL_ASSUMED", message)
        findings.append(Finding("fire_cladding", 0.0, None, notices=lambda: [assumed]))
    if fire.cladding and fire.cladding.thickness_mm > _THICKEST_BOARD_MM:
        message = (
            f"The rule for a cladding holds for one board, up to {_THICKEST_BOARD_MM:g} mm thick. Of several boards, "
            "give the thickness of one, or leave out cladding and give the start of charring as protection_min."
        )
        findings.append(doubt("fire_cladding", Notice("OUTSIDE_TESTED_RANGE", message)))
    if 0 < fire.zero_strength_layer_mm < 1:
        findings.append(doubtful_length("fire.zero_strength_layer_mm", fire.zero_strength_layer_mm))
    if fire.duration_min <= _LONGEST_HOURS:
        message = f"fire.duration_min is {fire.duration_min:g}. The duration is in minutes, not hours."
        findings.append(doubt("units", Notice("UNUSUAL_DURATION", message)))
    return findings


def after_fire(findings: Sequence[Finding], residual: Residual, carries: Mask, fire: Fire) -> list[Finding]:
    """The findings on the residual section where it `carries`, and one failing check where it does not."""

    def sizes() -> tuple[Value, ...]:
        char = single(residual.char_depth_top_mm + residual.char_depth_bottom_mm)
        phases: tuple[Value, ...] = ()
        if fire.cladding:
            times = Value("t_ch", fire.charring_start_min, "min"), Value("t_f", fire.fall_min, "min")
            phases = (*times, Value("k_2", fire.cladding.charring_factor))
        return (
            Value("t", fire.duration_min, "min"),
            *phases,
            Value("d_char", char, "mm"),
            Value("d_0", fire.zero_strength_layer_mm, "mm"),
            Value("h_ef", single(residual.thickness_mm), "mm"),
        )

    def burnt() -> Check:
        template = "After {t}, with {d_char} of char, {h_ef} are left, without the layers that carry the load"
        return Check(
            "fire_residual_section",
            1.0,
            0.0,
            "",
            template,
            _SOURCE,
            sizes(),
            parameters=residual.parameters,
        )

    def extended(finding: Finding) -> Finding:
        def explain() -> Check:
            assert finding.explain is not None
            check = finding.explain()
            return replace(
                check,
                source=f"{check.source}; the section by {_SOURCE}",
                values=check.values + sizes(),
                parameters=check.parameters + residual.parameters,
            )

        gaps = f"The fire reaches gaps over {WIDEST_GAP_MM:g} mm wide, for which no charring rate is published."
        reason = gaps if any_row(residual.open_gaps) else finding.reason
        barred = finding.barred | residual.open_gaps
        return replace(finding, explain=finding.explain and explain, barred=barred, reason=reason)

    checked = _input_findings(fire)
    if any_row(negate(carries)):
        checked.append(Finding("fire_residual_section", where(carries, 0.0, np.inf), burnt))
    if any_row(carries):
        checked += [extended(finding) for finding in findings]
    return checked
