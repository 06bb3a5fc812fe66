"""Finds where a hard simple support would clamp the plate, and must let its edge twist.

A hard support holds the slope along itself. Where it changes direction, the two slopes together hold both rotations.
At a square corner that is what the series solutions assume. At a slight kink or a small step it is a clamp that no
wall gives, and many of them make a faceted curve far too stiff (Babuška's paradox).
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from crosslam.fe.arrays import Floats
from crosslam.fe.linework import follow, segments_of
from crosslam.fe.plate.layout import Layout
from crosslam.fe.plate.model import PlateModel, SupportKind
from crosslam.fe.snapping import turn_deg

_STRAIGHT_DEG = 0.3
_CORNER_DEG = 40.0  # a sharper turn is a corner of the plan
_U_TURN_DEG = 135.0  # two turns that add up to more are the end of a narrow strip, and no step
_SOFT_ZONES = 3.0


def soft_reach_mm(model: PlateModel) -> float:
    """How far from a kink the twist is free: a few times the length over which a twisting moment fades."""
    return _SOFT_ZONES * max(model.panel.edge_zone_mm, model.panel.thickness_mm)


def hard_kinks(model: PlateModel, layout: Layout, anchors: Floats) -> Floats:
    """The points (n, 2) at which hard supports, one or several, turn a blunt corner or make a step.

    A step is a piece between two turns that is shorter than the panel is thick.
    """
    pairs = zip(model.supports.values(), layout.supports, strict=True)
    lines = [line for support, line in pairs if support.kind is SupportKind.SIMPLE]
    if not lines:
        return np.zeros((0, 2))
    links = np.unique(np.sort(follow(anchors, segments_of(lines), layout.tolerance)[0], axis=1), axis=0)
    chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(anchors[links])))
    found = [np.zeros((0, 2)), *(_kinks_of(chain, model.panel.thickness_mm, layout.tolerance) for chain in chains)]
    kinks = np.concatenate(found)
    for _, _, ring in layout.circles:
        kinks = kinks[~shapely.dwithin(ring, shapely.points(kinks), layout.tolerance)]
    return kinks


def _kinks_of(chain: BaseGeometry, step_mm: float, tolerance: float) -> Floats:
    path = shapely.get_coordinates(chain.simplify(1e-3 * tolerance))
    if chain.is_closed:
        path = np.concatenate([path, path[1:3]])
    sides = np.diff(path, axis=0)
    turns, points = turn_deg(sides[:-1], sides[1:]), path[1:-1]
    bent = np.abs(turns) > _STRAIGHT_DEG
    turns, points = turns[bent], points[bent]
    short = np.linalg.norm(np.diff(points, axis=0), axis=1) < step_mm
    steps = short & (np.abs(turns[:-1] + turns[1:]) < _U_TURN_DEG)
    marked = np.abs(turns) < _CORNER_DEG
    marked[:-1] |= steps
    marked[1:] |= steps
    return np.asarray(np.unique(points[marked], axis=0))
