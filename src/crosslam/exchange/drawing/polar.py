"""A polar plot of one stiffness term as the axes turn."""

import math
from collections.abc import Sequence
from enum import Enum

from crosslam.io import svg
from crosslam.io.numbers import figure
from crosslam.mechanics.notices import as_text
from crosslam.mechanics.plate import PlateStiffness

_SIZE, _RADIUS, _TOP = 380.0, 140.0, 56.0
_CENTRE = (_SIZE / 2, _TOP + _RADIUS)
_ANGLES = range(0, 360, 2)
_STYLES = ((svg.BLUE, ""), (svg.ORANGE, 'stroke-dasharray="6 3"'))


class PolarQuantity(Enum):
    """The stiffness term that is plotted."""

    BENDING = 1
    MEMBRANE = 2
    TWIST = 3
    IN_PLANE_SHEAR = 4


_TITLES = {
    PolarQuantity.BENDING: "Bending stiffness D11 by direction, kNm",
    PolarQuantity.MEMBRANE: "Membrane stiffness A11 by direction, MN/m",
    PolarQuantity.TWIST: "Twisting stiffness D66 by direction, kNm",
    PolarQuantity.IN_PLANE_SHEAR: "In-plane shear stiffness A66 by direction, MN/m",
}


def turned_term(stiffness: PlateStiffness, quantity: PolarQuantity, angle_deg: float) -> float:
    """The term in axes turned counter-clockwise by the angle, in the plot's unit.

    It is eᵀ C e, where e is a unit strain of the turned axes written in x and y.
    """
    c, s = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    normal = quantity in (PolarQuantity.BENDING, PolarQuantity.MEMBRANE)
    x, y, xy = (c * c, s * s, 2 * c * s) if normal else (-c * s, c * s, c * c - s * s)
    bent = quantity in (PolarQuantity.BENDING, PolarQuantity.TWIST)
    t, unit = (stiffness.bending, 1e6) if bent else (stiffness.membrane, 1e3)
    energy = t.c11 * x * x + t.c22 * y * y + t.c66 * xy * xy + 2 * (t.c12 * x * y + t.c16 * x * xy + t.c26 * y * xy)
    return max(float(energy), 0.0) / unit


def polar_svg(
    curves: Sequence[tuple[str, PlateStiffness]], quantity: PolarQuantity = PolarQuantity.BENDING, convention: str = ""
) -> str:
    """One or two labelled stiffnesses on one linear scale, seen from above with x to the right.

    The convention is named under the legend, and each curve's notices are the tooltip of its label.
    """
    values = [[turned_term(stiffness, quantity, angle) for angle in _ANGLES[:90]] * 2 for _, stiffness in curves]
    peak = max(map(max, values)) or 1.0
    step = svg.round_step(peak / 5)
    rings = math.ceil(peak / step - 1e-9)
    parts = [svg.text(_SIZE / 2, 12, _TITLES[quantity], "middle", 'font-weight="bold"'), *_grid(rings)]
    y = _TOP + 2 * _RADIUS + 44
    for (label, stiffness), radii, (colour, dashes) in zip(curves, values, _STYLES[: len(curves)], strict=True):
        points = (_at(angle, _RADIUS * value / (rings * step)) for angle, value in zip(_ANGLES, radii, strict=True))
        paint = f'fill="{colour}" fill-opacity=".1" stroke="{colour}" stroke-width="2" {dashes}'
        parts.append(f'<polygon points="{svg.coordinates(points)}" {paint}/>')
        figures = ", ".join(f"{a}°: {figure(turned_term(stiffness, quantity, a))}" for a in (0, 45, 90))
        parts.append(svg.line((30, y), (54, y), stroke=colour, more=f'stroke-width="2" {dashes}'))
        name = svg.text(62, y, svg.shortened(label, 46))
        parts.append(svg.with_tooltip(name, as_text(stiffness.notices)) if stiffness.notices else name)
        parts.append(svg.text(62, y + 15, figures, more='fill-opacity=".75"'))
        y += 36
    for ring in range(1, rings + 1):
        x, height = _at(-90, _RADIUS * ring / rings)
        parts.append(svg.text(x + 3, height - 7, figure(ring * step), more='font-size="10" fill-opacity=".75"'))
    if convention:
        note = svg.text(30, y, svg.shortened(f"Convention: {convention}", 50), more='fill-opacity=".75"')
        parts.append(svg.with_tooltip(note, convention))
        y += 21
    return svg.document(_SIZE, y - 8, _TITLES[quantity], parts)


def _grid(rings: int) -> list[str]:
    x, y = _CENTRE
    lines = [f'<circle cx="{x}" cy="{y}" r="{_RADIUS * ring / rings:.1f}"/>' for ring in range(1, rings + 1)]
    lines += (svg.line(_at(angle, _RADIUS), _at(angle, -_RADIUS)) for angle in range(0, 180, 45))
    names = {0: "0° (x)", 90: "90° (y)"}
    marks = (
        svg.text(*_at(angle, _RADIUS + (14 if angle % 180 == 90 else 22)), names.get(angle, f"{angle}°"), "middle")
        for angle in range(0, 360, 45)
    )
    return [f'<g fill="none" stroke="currentColor" stroke-opacity=".2">{"".join(lines)}</g>', *marks]


def _at(angle_deg: float, radius: float) -> svg.Point:
    angle = math.radians(angle_deg)
    return _CENTRE[0] + radius * math.cos(angle), _CENTRE[1] - radius * math.sin(angle)
