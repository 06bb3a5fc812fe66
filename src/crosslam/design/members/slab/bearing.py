"""The share of a slab's bearing area that has wood from face to face, for boards and supports in any direction.

Each layer's gaps lie where they do most harm.
"""

import math

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from crosslam.design.engine.formula import single
from crosslam.design.engine.strip import glued_shares
from crosslam.fe.linework import segments_of
from crosslam.mechanics.layup import Layup

_SLICES = 64
_OFFSETS = np.arange(16)[:, None] / 16  # of a pitch, from a gap on the middle of the area


def _least_wood(patch: BaseGeometry, width: float, gap: float) -> float:
    """The least share of the patch that lies on boards which run along x."""
    left, low, right, high = patch.bounds
    levels, pitch = np.linspace(low, high, _SLICES + 1), width + gap
    slices = shapely.area(shapely.intersection(patch, shapely.box([left], levels[:-1], [right], levels[1:])))
    below = np.append(0.0, np.cumsum(slices)) / slices.sum()
    count = math.ceil((high - low) / 2 / pitch) + 1
    starts = (low + high + gap) / 2 + pitch * (np.arange(-count - 1, count) + _OFFSETS)
    wood = np.interp(starts + width, levels, below) - np.interp(starts, levels, below)
    return round(float(wood.sum(axis=1).min()), 9)


def patch_share(layup: Layup, patch: BaseGeometry, orientation_deg: float) -> float:
    """For a patch in plan, under a panel that is turned by `orientation_deg`."""
    shares = []
    for layer, glued in zip(layup.layers, glued_shares(layup.layers), strict=True):
        share = single(glued)
        if layer.gap_mm > 0 and layer.board_width_mm is not None:
            turned = affinity.rotate(patch, -single(layer.angle_deg) - orientation_deg)
            share *= _least_wood(turned, single(layer.board_width_mm), single(layer.gap_mm)) / single(layer.fill)
        shares.append(share)
    return min(shares)


def line_share(layup: Layup, line: BaseGeometry, width_mm: float, orientation_deg: float) -> float:
    """For the worst stretch of a line support: in each of its directions, the shortest."""
    stretches = sorted(segments_of([line]), key=lambda ends: -math.dist(*ends))
    shortest = {round(math.degrees(math.atan2(*(ends[1] - ends[0])))) % 180: ends for ends in stretches}
    strips = (shapely.LineString(ends).buffer(width_mm / 2, cap_style="flat") for ends in shortest.values())
    return min(patch_share(layup, strip, orientation_deg) for strip in strips)
