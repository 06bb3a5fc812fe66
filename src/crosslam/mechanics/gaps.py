"""Air gaps in the cross layers of a strip: their geometry, and the smeared rolling shear properties.

After Tahmasebi, Kurzawinska, Jockwer and Goto (2025), Constr. Build. Mater. 481, 141577.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.layup import Layer, Layup, board_shift, parallel, same_boards
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Mask, Real, any_row, branch, maximum, minimum, where
from crosslam.mechanics.plies import SmearedPly
from crosslam.mechanics.rounding import absolute
from crosslam.mechanics.section import Direction

SOURCE = "Tahmasebi et al. (2025), eq. 15 to 17 and tables 4 and 5; shear correction by Arnold (2023), eq. 5.31"

Basis: TypeAlias = Literal["solid", "measured", "given", "area_rule"]


class Tested(NamedTuple):
    """Five layers of 20 mm with cross boards 120 mm wide. The ratios are to the solid panel, configuration I."""

    name: str
    gap_mm: float
    shifted: bool
    modulus_ratio: float
    strength_ratio: float


# Tahmasebi et al. (2025), table 4: means of four specimens each.
TESTED = (
    Tested("I", 0.0, False, 1.0, 1.0),
    Tested("II", 60.0, False, 0.58, 0.57),
    Tested("III", 60.0, True, 0.69, 0.71),
    Tested("IV", 120.0, False, 0.47, 0.52),
    Tested("V", 120.0, True, 0.44, 0.44),
    Tested("VI", 80.0, True, 0.60, 0.61),
)

_AREA_RULE = Notice(
    "GAP_AREA_RULE",
    "This is none of the six geometries that Tahmasebi et al. tested, so rolling shear is scaled by the bonded area. "
    "Their tests gave as little as 0.85 of that rule, and wider gaps give less. Give a measured ratio, or check with "
    "cells:homogenize.",
)
_BEYOND_TESTS = Notice(
    "OUTSIDE_TESTED_RANGE",
    "Less than half of a cross layer is bonded. The layers that bridge such gaps bend locally, which smeared moduli "
    "leave out: the shear stiffness is overestimated.",
)


class CrossLayer(NamedTuple):
    """A layer that does not run along the strip. The ratios multiply its wood's rolling shear properties."""

    layer: int
    bonded_area_ratio: Real
    modulus_ratio: Real
    strength_ratio: Real


class Overlap(NamedTuple):
    """How the boards of a cross layer lie over those of the next one below."""

    upper_layer: int
    lower_layer: int
    overlap_ratio: Real  # the share of an upper board's width that lies over boards
    overlap_mm: Real | None  # the longest overlap of two boards, the paper's S; None if the pitches differ


@dataclass(frozen=True, slots=True)
class Smearing:
    """`configuration` is the paper's name for the geometry, if it was tested."""

    cross_layers: tuple[CrossLayer, ...]
    modulus_basis: Basis
    strength_basis: Basis
    configuration: str
    notices: tuple[Notice, ...]

    def applied_to(self, plies: list[SmearedPly]) -> list[SmearedPly]:
        """The plies with the smeared rolling shear modulus in place of the one scaled by λ."""
        stack = list(plies)
        for cross in self.cross_layers:
            ply = plies[cross.layer]
            stack[cross.layer] = ply._replace(g_rolling=ply.g_rolling / ply.fill * cross.modulus_ratio)
        return stack


def has_gaps(layup: Layup) -> bool:
    """May branch."""
    return any(branch(layer.gap_mm > 0) for layer in layup.layers)


def smearing(
    layup: Layup, direction: Direction = "x", modulus_ratio: Real | None = None, strength_ratio: Real | None = None
) -> Smearing:
    """The ratios for each cross layer: those given, else those measured on this geometry, else the area rule.

    A given ratio holds for every cross layer that has gaps or is glued to a layer with gaps. May branch.
    """
    span = 0.0 if direction == "x" else 90.0
    across = [index for index, layer in enumerate(layup.layers) if not branch(parallel(layer.angle_deg, span))]
    bonded = {index: bonded_area_ratio(layup, index) for index in across}
    gapped = [index for index in across if branch(bonded[index] < 1)]
    for field, given in (("rolling_modulus_ratio", modulus_ratio), ("rolling_strength_ratio", strength_ratio)):
        if given is not None:
            require((given > 0) & (given <= 1), field, "must be above 0 and at most 1", given)
            if not gapped:
                raise InputError(field, "applies to cross layers weakened by gaps, and this strip has none")
    tested = _tested_geometry(layup, span)

    def ratios(given: Real | None, measured: float | None) -> tuple[Basis, dict[int, Real]]:
        if not gapped:
            return "solid", bonded
        if given is not None:
            return "given", bonded | dict.fromkeys(gapped, given)
        if measured is not None:
            return "measured", bonded | dict.fromkeys(gapped, measured)
        return "area_rule", bonded

    modulus_basis, moduli = ratios(modulus_ratio, tested.modulus_ratio if tested else None)
    strength_basis, strengths = ratios(strength_ratio, tested.strength_ratio if tested else None)
    notices = []
    if tested and "measured" in (modulus_basis, strength_basis):
        text = f"Rolling shear ratios are those measured on configuration {tested.name} of Tahmasebi et al. (2025)"
        notices.append(Notice("GAP_RATIOS_MEASURED", f"{text}: means of four C24 specimens, not design values."))
    if "area_rule" in (modulus_basis, strength_basis):
        notices.append(_AREA_RULE)
        if any(branch(bonded[index] < 0.5) for index in gapped):
            notices.append(_BEYOND_TESTS)
    layers = tuple(CrossLayer(index, bonded[index], moduli[index], strengths[index]) for index in across)
    return Smearing(layers, modulus_basis, strength_basis, tested.name if tested else "", tuple(notices))


def bonded_area_ratio(layup: Layup, index: int) -> Real:
    """The glued share of the panel's area, at the layer's weaker face: the paper's η_A.

    Adjacent layers with the same boards count as one layer.
    """
    ratio = _bonded_at_own_faces(layup, index)
    for others in (range(index - 1, -1, -1), range(index + 1, len(layup.layers))):
        joined: Mask = True
        for other in others:
            joined = joined & same_boards(layup.layers[index], layup.layers[other])
            if not any_row(joined):
                break
            ratio = where(joined, minimum(ratio, _bonded_at_own_faces(layup, other)), ratio)
    return ratio


def _bonded_at_own_faces(layup: Layup, index: int) -> Real:
    layer = layup.layers[index]
    ratio = layer.fill
    for other in (*layup.layers[max(index - 1, 0) : index], *layup.layers[index + 1 : index + 2]):
        covered = where(parallel(layer.angle_deg, other.angle_deg), _overlap(layer, other)[0], other.fill)
        ratio = minimum(ratio, layer.fill * covered)
    return ratio


def _overlap(upper: Layer, lower: Layer) -> tuple[Real, Real, Mask]:
    """For parallel layers: the overlap ratio, the longest overlap, and whether the pitches are equal.

    Boards at different pitches pass through every relative position, so the ratio is then the mean, λ.
    """
    if upper.board_width_mm is None or lower.board_width_mm is None:
        return lower.fill, 0.0, False
    a, b, pitch = upper.board_width_mm, lower.board_width_mm, upper.board_width_mm + upper.gap_mm
    periodic = absolute(b + lower.gap_mm - pitch) < 1e-6
    shift = board_shift(upper, lower) % pitch
    near, far = (maximum(minimum((a + b) / 2 - distance, minimum(a, b)), 0.0) for distance in (shift, pitch - shift))
    ratio = where(periodic & (lower.gap_mm > 0), minimum((near + far) / a, 1.0), lower.fill)
    return ratio, maximum(near, far), periodic


def parallel_bond(upper: Layer, lower: Layer) -> Real:
    """The glued area of two adjacent parallel layers, over the most that their boards could share. 1 if they cross."""
    share = upper.fill * _overlap(upper, lower)[0] / minimum(upper.fill, lower.fill)
    return where(parallel(upper.angle_deg, lower.angle_deg), share, 1.0)


def overlaps(layup: Layup, smeared: Smearing) -> list[Overlap]:
    """For each pair of successive cross layers that are parallel. May branch."""
    found = []
    for above, below in pairwise(cross.layer for cross in smeared.cross_layers):
        upper, lower = layup.layers[above], layup.layers[below]
        if branch(parallel(upper.angle_deg, lower.angle_deg)):
            ratio, longest, periodic = _overlap(upper, lower)
            found.append(Overlap(above, below, ratio, longest if branch(periodic) else None))
    return found


def _whole_layers(layup: Layup) -> list[Layer]:
    """The geometry, with adjacent layers that have the same boards as one. May branch."""
    layers = [layup.layers[0]]
    for layer in layup.layers[1:]:
        if branch(same_boards(layers[-1], layer)):
            layers[-1] = replace(layers[-1], thickness_mm=layers[-1].thickness_mm + layer.thickness_mm)
        else:
            layers.append(layer)
    return layers


def _tested_geometry(layup: Layup, span_deg: float) -> Tested | None:
    """The tested configuration that this layup equals, to half a millimetre."""

    def near(value: Real, target: Real) -> Mask:
        return absolute(value - target) <= 0.5

    layers = _whole_layers(layup)
    if len(layers) != 5:
        return None
    same: Mask = True
    for index, layer in enumerate(layers):
        same = same & near(layer.thickness_mm, 20.0) & parallel(layer.angle_deg, span_deg + 90.0 * index)
        if index % 2 == 0:
            same = same & (layer.gap_mm == 0)
        else:
            same = same & (layer.board_width_mm is not None and near(layer.board_width_mm, 120.0))
    if not branch(same):
        return None
    upper, lower = layers[1], layers[3]
    for tested in TESTED:
        pitch = 120.0 + tested.gap_mm
        from_tested = (board_shift(upper, lower) + (0.0 if tested.shifted else pitch / 2)) % pitch - pitch / 2
        if tested.gap_mm:
            matches = near(upper.gap_mm, tested.gap_mm) & near(lower.gap_mm, tested.gap_mm) & near(from_tested, 0.0)
        else:
            matches = (upper.gap_mm == 0) & (lower.gap_mm == 0)
        if branch(matches):
            return tested
    return None
