"""The share of a slab's bearing area that has wood from face to face, for boards and supports in any direction.

Each layer's gaps lie where they do most harm.
"""

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from crosslam.design.engine.formula import single
from crosslam.design.engine.strip import glued_shares
from crosslam.fe.linework import segments_of
from crosslam.mechanics.layup import Layup

_SLICES = 64


def _least_wood(patch: BaseGeometry, width: float, gap: float) -> float:
    """The least share of the patch that lies on boards which run along x."""
    left, low, right, high = patch.bounds
    levels, pitch = np.linspace(low, high, _SLICES + 1), width + gap
    slices = shapely.area(shapely.intersection(patch, shapely.box([left], levels[:-1], [right], levels[1:])))
    below = np.append(0.0, np.cumsum(slices)) / slices.sum()
    # The wood varies linearly with the boards' place, so it is least where the edge of a board is on a level.
    offsets = (np.append(levels, levels - width) - low) % pitch
    starts = low + offsets[:, None] + np.arange(-pitch, high - low, pitch)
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
    """For the worst straight stretch of a line support that is `width_mm` wide."""
    strips = (shapely.LineString(ends).buffer(width_mm / 2, cap_style="flat") for ends in segments_of([line]))
    return min(patch_share(layup, strip, orientation_deg) for strip in strips)
