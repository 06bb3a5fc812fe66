"""Where loads really act: snapping to supports, lengths that look like metres, and asked against applied. In mm."""

from collections.abc import Iterable
from dataclasses import dataclass

from crosslam.design.engine.findings import Finding, doubt
from crosslam.mechanics.notices import Notice

SNAP_TOLERANCE_MM = 5.0


@dataclass(frozen=True, slots=True)
class LoadBalance:
    """The resultant of one load as asked, and the sum of its reactions: in kN, or kN/m for a floor.

    `moved_mm` is the farthest that snapping moved its position or its end.
    """

    path: str
    name: str
    asked: float
    applied: float
    moved_mm: float


def snapped(position_mm: float, supports: Iterable[tuple[float, float]], tolerance_mm: float) -> float:
    """The centre of a support, given with its width, if the position is on it and within the tolerance."""
    for centre, width in supports:
        if abs(position_mm - centre) <= min(tolerance_mm, width / 2):
            return centre
    return position_mm


def like_metres(position_mm: float, length_mm: float) -> bool:
    """Whether a position, read as metres, would lie on a member of this length or just beyond it."""
    return 0 < position_mm <= 1.1 * length_mm / 1000


def unusual_length(field: str, value_mm: float, remedy: str = "") -> Notice:
    """The notice for a length that was probably given in another unit."""
    message = f"{field} is {value_mm:g} mm. Lengths are in mm, not m, cm or feet. {remedy}"
    return Notice("UNUSUAL_LENGTH", message.strip())


def doubtful_length(field: str, value_mm: float, remedy: str = "") -> Finding:
    """The same, for a length whose slip would remove a load or add a resistance. It bars a pass."""
    return doubt("units", unusual_length(field, value_mm, remedy))


def position_doubts(field: str, position_mm: float | None, length_mm: float) -> list[Finding]:
    """A concentrated load whose position is in metres lands on the first support, and loads nothing."""
    if position_mm is None or not like_metres(position_mm, length_mm):
        return []
    return [doubtful_length(field, position_mm, "For a load on the very end, give 0.")]
