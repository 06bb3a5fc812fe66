"""The few SVG elements that the drawings use.

They carry no ids, styles or scripts, so any number can be placed inline in a page. Text and outlines take the page's
text colour.
"""

import math
import re
from collections.abc import Iterable
from html import escape

BLUE, ORANGE = "#1f6fb2", "#d1600f"
CHARACTER_WIDTH = 6.6  # a generous mean for 12 px sans-serif type

Point = tuple[float, float]

_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def document(width: float, height: float, title: str, parts: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" '
        f'height="{height:.0f}" role="img" font-family="sans-serif" font-size="12" fill="currentColor">'
        f"<title>{_escaped(title)}</title>{''.join(parts)}</svg>"
    )


def with_tooltip(part: str, content: str) -> str:
    """The part, with text that stays in the file and shows when it is pointed at."""
    return f"<g><title>{_escaped(content)}</title>{part}</g>"


def text(x: float, y: float, content: str, anchor: str = "start", more: str = "") -> str:
    """Text centred on the height y. `more` holds further attributes, and is never users' text."""
    return f'<text x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}" {more}>{_escaped(content)}</text>'


def line(*points: Point, stroke: str = "currentColor", more: str = "") -> str:
    return f'<polyline points="{coordinates(points)}" fill="none" stroke="{stroke}" {more}/>'


def coordinates(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def shortened(content: str, length: int) -> str:
    return content if len(content) <= length else content[: length - 1] + "…"


def figure(value: float) -> str:
    """Four digits, without an exponent for everyday sizes."""
    return f"{value:.0f}" if 1000 <= abs(value) < 1e7 else f"{round(value, 12):.4g}"


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is no less than `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def _escaped(content: str) -> str:
    return escape(_NOT_IN_XML.sub(" ", content))
