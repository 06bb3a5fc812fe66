"""The few SVG elements that the drawings use.

They carry no ids, styles or scripts, so any number can be placed inline in a page. Text and outlines take the page's
text colour.
"""

import math
from collections.abc import Iterable

from crosslam.io.xml import escaped

BLUE, ORANGE = "#1f6fb2", "#d1600f"
CHARACTER_WIDTH = 6.6  # a generous mean for 12 px sans-serif type
BASELINE = 4  # of that type, in pixels below its middle

Point = tuple[float, float]


def document(width: float, height: float, title: str, parts: Iterable[str], paper: str = "") -> str:
    """A whole drawing, sized in pixels. With a `paper` colour it has that background, and black text on any page."""
    ink = "" if paper else ' fill="currentColor"'
    background = f'<rect width="{width:.0f}" height="{height:.0f}" fill="{paper}"/>' if paper else ""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" '
        f'height="{height:.0f}" role="img" font-family="sans-serif" font-size="12"{ink}>'
        f"<title>{escaped(title)}</title>{background}{''.join(parts)}</svg>"
    )


def with_tooltip(part: str, content: str) -> str:
    """The part, with text that stays in the file and shows when it is pointed at."""
    return f"<g><title>{escaped(content)}</title>{part}</g>"


def text(x: float, y: float, content: str, anchor: str = "start", more: str = "") -> str:
    """Text centred on the height y. `more` holds further attributes, and is never users' text."""
    return f'<text x="{x:.1f}" y="{y + BASELINE:.1f}" text-anchor="{anchor}" {more}>{escaped(content)}</text>'


def line(*points: Point, stroke: str = "currentColor", more: str = "") -> str:
    """A line through the points, in pixels. `more` holds further attributes, and is never users' text."""
    return f'<polyline points="{coordinates(points)}" fill="none" stroke="{stroke}" {more}/>'


def coordinates(points: Iterable[Point]) -> str:
    """The value of a `points` attribute, to a tenth of a pixel."""
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def shortened(content: str, length: int) -> str:
    """At most `length` characters, the last an ellipsis if some were cut."""
    return content if len(content) <= length else content[: length - 1] + "…"


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is no less than `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))
