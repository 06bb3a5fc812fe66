"""Finds the sides of an outline that a named edge stands for."""

from dataclasses import dataclass

import numpy as np
import shapely

from crosslam.fe.arrays import Floats
from crosslam.fe.linework import segments_of
from crosslam.fe.plate.model import Edge
from crosslam.fe.snapping import cross, turn_deg

ASKEW_DEG = 1.0
_NEAR_MISS_DEG = 10.0
_NEAR_MISS_TOLERANCES = 20
_OUTWARD = {Edge.X_MIN: (-1.0, 0.0), Edge.X_MAX: (1.0, 0.0), Edge.Y_MIN: (0.0, -1.0), Edge.Y_MAX: (0.0, 1.0)}


@dataclass(frozen=True)
class NamedSides:
    """Segments (n, 2, 2). `askew` are those of `taken` that leave the bounding box; `missed` are nearly taken."""

    taken: Floats
    askew: Floats
    missed: Floats


def named_sides(outline: shapely.Polygon, edge: Edge, tolerance: float) -> NamedSides:
    """The sides within `tolerance` of one side of the bounding box.

    A side that touches it and is up to a degree askew counts too, with the sides that lie in line with it.
    """
    outward = np.array(_OUTWARD[edge])
    sides = segments_of([shapely.orient_polygons(outline)])
    spans = sides[:, 1] - sides[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    tilt = np.abs(turn_deg(outward, spans[:, ::-1] * [1, -1]))
    depth = (sides @ outward).max() - sides @ outward
    square = (depth.max(axis=1) < tolerance) & (tilt < 45.0)
    level = tilt < ASKEW_DEG + 1e-6
    taken = square | (level & (depth.min(axis=1) < tolerance))
    for index in np.flatnonzero(taken):
        taken |= level & (np.abs(cross(sides - sides[index, 0], spans[index])).max(axis=1) < tolerance * lengths[index])
    reach = depth[taken].max(initial=0.0) + _NEAR_MISS_TOLERANCES * tolerance
    missed = ~taken & (tilt < _NEAR_MISS_DEG) & (depth.min(axis=1) < reach)
    return NamedSides(sides[taken], sides[taken & ~square], sides[missed])
