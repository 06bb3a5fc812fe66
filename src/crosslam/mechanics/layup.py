"""Layers, their stack, and the short notation for it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.materials import Material
from crosslam.mechanics.numeric import Mask, Real, any_row, negate, where
from crosslam.mechanics.rounding import absolute

MAX_LAYERS = 64
_SAME_MM = 1e-6
_MOST_BOARDS_IN_A_PERIOD = 12


@dataclass(frozen=True, slots=True)
class Layer:
    """Parallel boards at a pitch of `board_width_mm + gap_mm`.

    The grain runs at `angle_deg`, counter-clockwise from x seen from above. The centre line of one board lies
    `offset_mm` from the origin, measured across the grain (towards `angle_deg` + 90°).
    """

    thickness_mm: Real
    angle_deg: Real
    material: Material
    board_width_mm: Real | None = None
    gap_mm: Real = 0.0
    offset_mm: Real = 0.0
    edge_glued: bool = False

    def __post_init__(self) -> None:
        thickness, width, gap = self.thickness_mm, self.board_width_mm, self.gap_mm
        require((thickness > 0) & (thickness < math.inf), "thickness_mm", "must be positive and finite", thickness)
        require(absolute(self.angle_deg) < math.inf, "angle_deg", "must be finite", self.angle_deg)
        require(absolute(self.offset_mm) < math.inf, "offset_mm", "must be finite", self.offset_mm)
        if width is None:
            require(gap == 0, "gap_mm", "needs board_width_mm, on this layer or on the layup", gap)
        else:
            require((width > 0) & (width < math.inf), "board_width_mm", "must be positive and finite", width)
            require((gap >= 0) & (gap < math.inf), "gap_mm", "must be zero or positive, and finite", gap)
        if self.edge_glued:
            require(gap == 0, "gap_mm", "must be 0 where edges are glued; set edge_glued to false on this layer", gap)

    @property
    def fill(self) -> Real:
        """The share of the layer that is wood, λ = a / (a + gap)."""
        width = self.board_width_mm
        return 1.0 if width is None else width / (width + self.gap_mm)


@dataclass(frozen=True, slots=True)
class Layup:
    """Layers from top to bottom. z points up from the mid-plane.

    `ambiguity` says why these may not be the layers that were meant, and what to give instead. It is empty unless
    they come from a product code that several manufacturers use. A design check does not pass such a layup.
    """

    layers: tuple[Layer, ...]
    ambiguity: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        if not 1 <= len(self.layers) <= MAX_LAYERS:
            raise InputError("layers", f"must hold 1 to {MAX_LAYERS} layers; got {len(self.layers)}")
        for index, (upper, lower) in enumerate(pairwise(self.layers), start=1):
            if any_row(loose := _loose(upper, lower)):
                problem = (
                    f"puts every board of this layer under a gap of the parallel layer {index - 1}, so nothing holds "
                    "the panel together. Give offsets at which their boards overlap, or narrower gaps"
                )
                require(negate(loose), f"layers[{index}].offset_mm", problem, lower.offset_mm)

    @classmethod
    def from_notation(
        cls, notation: str, material: Material, board_width_mm: Real | None = None, edge_glued: bool = False
    ) -> "Layup":
        """A layup of one material from notation such as "40-20-40"; see `parse_notation`."""
        stack = parse_notation(notation)
        return cls(
            tuple(
                Layer(
                    thickness_mm=t,
                    angle_deg=angle,
                    material=material,
                    board_width_mm=board_width_mm,
                    gap_mm=0.0,
                    offset_mm=0.0,
                    edge_glued=edge_glued,
                )
                for t, angle in stack
            )
        )

    @property
    def thickness_mm(self) -> Real:
        """The gross thickness Σt."""
        total: Real = 0.0
        for layer in self.layers:
            total = total + layer.thickness_mm
        return total

    @property
    def net_thickness_mm(self) -> Real:
        """Σ λ t: the volume of wood per unit area."""
        return sum(layer.fill * layer.thickness_mm for layer in self.layers)

    @property
    def mass_kg_m2(self) -> Real | None:
        """From the mean densities, without the gaps. None if a material has no density."""
        total: Real = 0.0
        for layer in self.layers:
            density = layer.material.density_kg_m3
            if density is None:
                return None
            total = total + layer.fill * layer.thickness_mm * density
        return total / 1000

    @property
    def interfaces_mm(self) -> list[Real]:
        """z of the top face, of each glue line and of the bottom face."""
        levels = [self.thickness_mm / 2]
        for layer in self.layers:
            levels.append(levels[-1] - layer.thickness_mm)
        return levels


def parallel(angle_deg: Real, other_deg: Real) -> Mask:
    """Whether two grain directions are the same, up to rounding and half turns."""
    return (angle_deg - other_deg + 1e-9) % 180.0 < 2e-9


def square(angle_deg: Real, other_deg: Real = 0.0) -> Mask:
    """Whether two directions are parallel or at right angles."""
    return (angle_deg - other_deg + 1e-9) % 90.0 < 2e-9


def board_shift(upper: Layer, lower: Layer) -> Real:
    """The distance in mm between board centres of parallel layers. Half a turn reverses the sense of an offset."""
    turned = (upper.angle_deg - lower.angle_deg + 90) % 360 > 180
    return where(turned, -lower.offset_mm, lower.offset_mm) - upper.offset_mm


def _from_multiple(length: Real, period: Real) -> Real:
    return absolute((length + period / 2) % period - period / 2)


def same_boards(upper: Layer, lower: Layer) -> Mask:
    """Whether two layers are parallel and have their gaps, if any, in the same places, as halves of one layer do."""
    same: Mask = (upper.gap_mm == 0) & (lower.gap_mm == 0)
    if upper.board_width_mm is not None and lower.board_width_mm is not None:
        unlike = absolute(upper.board_width_mm - lower.board_width_mm) + absolute(upper.gap_mm - lower.gap_mm)
        shift = _from_multiple(board_shift(upper, lower), upper.board_width_mm + upper.gap_mm)
        same = same | (unlike + shift < _SAME_MM)
    return same & parallel(upper.angle_deg, lower.angle_deg)


def _loose(upper: Layer, lower: Layer) -> Mask:
    """Whether adjacent layers share no area. Their board centres lie the shift plus any common period apart."""
    if upper.board_width_mm is None or lower.board_width_mm is None:
        return False
    spaced = (upper.gap_mm > 0) & (lower.gap_mm > 0) & parallel(upper.angle_deg, lower.angle_deg)
    if not any_row(spaced):
        return False
    reach, shift = (upper.board_width_mm + lower.board_width_mm) / 2, board_shift(upper, lower)
    apart: Mask = False
    for count in range(1, _MOST_BOARDS_IN_A_PERIOD + 1):
        period = (lower.board_width_mm + lower.gap_mm) / count
        common = _from_multiple(upper.board_width_mm + upper.gap_mm, period) < _SAME_MM
        apart = apart | (common & (_from_multiple(shift, period) > reach - _SAME_MM))
    return spaced & apart


_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_LAYER = re.compile(rf"\s*({_NUMBER})\s*(?:([lw])|@\s*([+-]?{_NUMBER})\s*°?)?\s*([-/]|\Z)", re.IGNORECASE)
_EXAMPLES = 'write "40-20-40", "40l-20w-40l" or "20@0/20@45/20@90"'


@lru_cache(maxsize=1024)
def parse_notation(notation: str) -> tuple[tuple[float, float], ...]:
    """The thickness and angle of each layer, from the top.

    Layers are separated by "-" or "/". Plain thicknesses alternate 0° and 90°; "l" marks 0°, "w" 90° and "@" any
    angle. Either every layer has a mark or none has, since a mixture has no single reading.
    """
    text = notation.replace("−", "-").replace("–", "-")
    stack: list[tuple[float, float]] = []
    marks = set()
    position, more = 0, True
    while more:
        match = _LAYER.match(text, position)
        if match is None:
            rest = repr(text[position : position + 20]) if text[position:] else "nothing"
            raise InputError("notation", f"expected layer {len(stack) + 1} and found {rest}; {_EXAMPLES}")
        thickness, letter, angle, separator = match.groups()
        marks.add(bool(letter or angle))
        across = letter.lower() == "w" if letter else len(stack) % 2 == 1
        stack.append((float(thickness), float(angle) if angle else 90.0 * across))
        position, more = match.end(), bool(separator)
    if len(marks) > 1:
        raise InputError("notation", f"give a direction for every layer or for none; {_EXAMPLES}")
    if len(stack) > MAX_LAYERS:
        raise InputError("notation", f"must hold at most {MAX_LAYERS} layers; got {len(stack)}")
    for number, (thickness_mm, angle_deg) in enumerate(stack, start=1):
        require(0.1 <= thickness_mm <= 1000, "notation", f"layer {number} must be 0.1 to 1000 mm thick", thickness_mm)
        require(abs(angle_deg) <= 360, "notation", f"the angle of layer {number} must be within ±360°", angle_deg)
    if marks == {False}:
        _refuse_totals(stack)
    return tuple(stack)


def _refuse_totals(stack: list[tuple[float, float]]) -> None:
    """Shorthand that holds the panel's whole thickness, such as "160/5" or "100/40/20/40", is no list of layers."""
    sizes = [thickness for thickness, _ in stack]
    smallest, largest = min(sizes), max(sizes)
    if len(sizes) == 2 and smallest in range(3, 12) and largest >= 10 * smallest:
        reading = f"{largest:g} mm in {smallest:g} layers, which does not say how thick each is"
    elif len(sizes) > 3 and largest in (sizes[0], sizes[-1]) and math.isclose(2 * largest, sum(sizes)):
        reading = f"a total of {largest:g} mm beside its layers"
    else:
        return
    literal = format_notation(stack)
    raise InputError("notation", f'reads as {reading}. List the layers alone, or write "{literal}" to mean just that')


def format_notation(stack: Sequence[tuple[float, float]]) -> str:
    """Notation for thicknesses and angles that `parse_notation` reads back, to six decimals."""

    def number(value: float) -> str:
        return f"{value:.6f}".rstrip("0").rstrip(".")

    if all(angle in (0, 90) for _, angle in stack):
        return "-".join(number(thickness) + ("w" if angle else "l") for thickness, angle in stack)
    return "/".join(f"{number(thickness)}@{number(angle)}" for thickness, angle in stack)
