"""Walls that a drawing holds twice. Lengths in mm."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from crosslam.fe.arrays import Ints

_MOST = 0.5  # the share of a line's length beyond which it repeats another


def repeats(walls: Sequence[BaseGeometry], within_mm: float) -> list[tuple[int, int]]:
    """The pairs of a wall and a longer or earlier one, within a distance of which most of it runs."""
    lines = np.array(walls, dtype=object)
    strips, lengths = shapely.buffer(lines, within_mm, cap_style="flat"), shapely.length(lines)
    one, other = shapely.STRtree(strips).query(lines, "intersects")
    rank = np.argsort(np.argsort(-lengths.round(), kind="stable"))
    shared = shapely.length(shapely.intersection(lines[one], strips[other]))
    found = (rank[other] < rank[one]) & (shared > _MOST * lengths[one]) & (shared > 2 * within_mm)
    return list(zip(one[found].tolist(), other[found].tolist(), strict=True))


def originals(walls: Sequence[BaseGeometry], tolerance_mm: float) -> Ints:
    """For each wall, the one that it is a copy of, or else itself."""
    found = np.arange(len(walls))
    for copy, original in repeats(walls, tolerance_mm):
        found[copy] = original
    while (found[found] != found).any():
        found = found[found]
    return found
