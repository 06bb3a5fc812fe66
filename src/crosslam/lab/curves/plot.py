"""Plots of fitted curves as SVG of a few kilobytes.

They are written directly: a series of a hundred specimens then takes milliseconds, and the pictures need no ids or
styles that could clash when several share a page.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crosslam.io.svg import BASELINE, document, line, text
from crosslam.lab.curves.fitting import Fit
from crosslam.lab.curves.history import History, extremes
from crosslam.mechanics.numeric import Array

_WIDTH, _HEIGHT = 440, 330
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 424, 48, 282
_GREY, _BLUE, _RED = "#777", "#0b62a4", "#c0392b"


@dataclass(frozen=True, slots=True)
class Subplot:
    """`fitted` is drawn over the curve, `line` dashed through it, and each level as a labelled horizontal line."""

    title: str
    caption: str
    x_label: str
    y_label: str
    curve: tuple[Array, Array]
    fitted: tuple[Array, Array] | None = None
    line: tuple[Array, Array] | None = None
    levels: tuple[tuple[float, str], ...] = ()


def thinned(x: Array, y: Array, buckets: int = 70) -> tuple[Array, Array]:
    """A few hundred points that keep every extreme of either coordinate."""
    if (gaps := np.isnan(x)).any():
        x, y = x[~gaps], y[~gaps]
    keep = np.union1d(extremes(x, buckets), extremes(y, buckets))
    return x[keep], y[keep]


def fit_panel(name: str, history: History, gauge: Array, fit: Fit) -> Subplot:
    """Force in kN over displacement in mm, with the fitted part, its line and the failure loads."""
    sign = math.copysign(1.0, fit.line.compliance)
    zero = sign * fit.line.intercept - fit.seating_offset_mm

    def shown(x: Array, y: Array) -> tuple[Array, Array]:
        return sign * x - zero, y / 1e3

    # A gauge that jumps when the specimen breaks would squeeze the curve into a corner.
    x, y = shown(*thinned(gauge[: history.peak + 1], history.force[: history.peak + 1]))
    after_x, after_y = shown(*thinned(gauge[history.peak :], history.force[history.peak :], 40))
    near = np.logical_and.accumulate((after_x >= x.min()) & (after_x <= x.max() + np.ptp(x)))
    rows = slice(fit.rows[0], fit.rows[1] + 1)
    inside = (history.force[rows] >= fit.lower_force_n) & (history.force[rows] <= fit.upper_force_n)
    ends = np.array([0.0, min(2 * fit.upper_force_n, history.maximum)])
    levels = [(history.maximum / 1e3, f"maximum {history.maximum / 1e3:.4g} kN")]
    if history.first_failure is not None:
        first = float(history.force[history.first_failure]) / 1e3
        levels.append((first, f"first failure {first:.4g} kN"))
    return Subplot(
        title=name + (": poor fit" if fit.poor else ""),
        caption=f"{fit.slope / 1e3:.4g} kN/mm from {fit.lower_force_n / 1e3:.3g} to {fit.upper_force_n / 1e3:.3g} kN, "
        f"r = {fit.line.correlation:.4f}",
        x_label="Displacement in mm",
        y_label="Force in kN",
        curve=(np.concatenate([x, after_x[near]]), np.concatenate([y, after_y[near]])),
        fitted=shown(*thinned(gauge[rows][inside], history.force[rows][inside], 15)),
        line=shown(fit.line.intercept + fit.line.compliance * ends, ends),
        levels=tuple(levels),
    )


def svg(title: str, panels: Sequence[Subplot]) -> str:
    """The panels, two abreast."""
    width, height = _WIDTH * min(len(panels), 2), _HEIGHT * math.ceil(len(panels) / 2)
    body = "".join(
        f'<g transform="translate({index % 2 * _WIDTH} {index // 2 * _HEIGHT})">{_panel(title, panel)}</g>'
        for index, panel in enumerate(panels)
    )
    return document(width, height, title, [body], paper="#fff")


def _text(x: float, y: float, content: str, anchor: str = "middle", more: str = "") -> str:
    """Text on the baseline y, at whole pixels."""
    return text(round(x), round(y) - BASELINE, content, anchor, more)


def _ticks(values: Array) -> list[float]:
    """Round values that enclose the data and zero, give or take the noise around zero."""
    low, high = min(float(values.min()), 0.0), max(float(values.max()), 0.0)
    span = max(high - low, 1e-12)
    unit = 10.0 ** math.floor(math.log10(span / 6))
    step = next(unit * factor for factor in (1, 2, 5, 10, 20) if span / (unit * factor) <= 6)
    return [index * step for index in range(math.floor(low / step + 0.15), math.floor(high / step) + 2)]


def _panel(title: str, panel: Subplot) -> str:
    strokes = [
        (panel.curve, _GREY, ""),
        (panel.fitted, _BLUE, 'stroke-width="4"'),
        (panel.line, _RED, 'stroke-dasharray="6 4"'),
    ]
    drawn = [(points, colour, style) for points, colour, style in strokes if points is not None]
    x_ticks = _ticks(np.concatenate([x for (x, _), _, _ in drawn]))
    y_ticks = _ticks(np.concatenate([*(y for (_, y), _, _ in drawn), [1.06 * level for level, _ in panel.levels]]))

    def across(x: Array | float) -> Array:
        return np.asarray(np.interp(x, [x_ticks[0], x_ticks[-1]], [_LEFT, _RIGHT]))

    def down(y: Array | float) -> Array:
        return np.asarray(np.interp(y, [y_ticks[0], y_ticks[-1]], [_BOTTOM, _TOP]))

    grid = "".join(f"M{across(x):.0f} {_TOP}V{_BOTTOM}" for x in x_ticks)
    grid += "".join(f"M{_LEFT} {down(y):.0f}H{_RIGHT}" for y in y_ticks)
    middle = (_LEFT + _RIGHT) / 2
    parts = [
        f'<path d="{grid}" stroke="#e2e2e2"/>',
        _text(middle, 18, ", ".join(filter(None, [title[:24], panel.title])), more='font-weight="bold"'),
        _text(middle, 36, panel.caption, more=f'fill="{_BLUE}"'),
        _text(middle, _HEIGHT - 12, panel.x_label),
        _text(-(_TOP + _BOTTOM) / 2, 16, panel.y_label, more='transform="rotate(-90)"'),
        *(_text(float(across(x)), _BOTTOM + 16, f"{x:.4g}") for x in x_ticks),
        *(_text(_LEFT - 6, float(down(y)) + 4, f"{y:.4g}", "end") for y in y_ticks),
    ]
    for index, (level, label) in enumerate(panel.levels):
        parts.append(f'<path d="M{_LEFT} {down(level):.0f}H{_RIGHT}" stroke="{_GREY}" stroke-dasharray="2 3"/>')
        parts.append(_text(_LEFT + 4, float(down(level)) + (13 if index else -4), label, "start"))
    for (x, y), colour, style in drawn:
        points = zip(across(x).tolist(), down(y).tolist(), strict=True)
        parts.append(line(*points, stroke=colour, more=f'stroke-linejoin="round" {style}'))
    return "".join(parts)
