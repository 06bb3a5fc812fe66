"""How much wood a support meets, where a panel has gaps. In mm."""

from functools import reduce

import numpy as np

from crosslam.design.engine.strip import glued_shares
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.numeric import Real, any_row, cos_sin, maximum, minimum, where


def wood_within(layer: Layer, width_mm: Real) -> Real:
    """The least wood in a stretch of this width across a layer's boards, wherever it falls."""
    if layer.board_width_mm is None:
        return width_mm
    boards, rest = np.divmod(width_mm, layer.board_width_mm + layer.gap_mm)
    wood: Real = boards * layer.board_width_mm + maximum(rest - layer.gap_mm, 0.0)
    return wood


def bearing_share(layup: Layup, width_mm: Real) -> Real:
    """The share of a support along y through which wood runs from face to face.

    Each layer's gaps lie where they do most harm, so a bearing narrower than a gap has no wood at all.
    """
    if not any(any_row(layer.gap_mm > 0) for layer in layup.layers):
        return 1.0
    shares = (
        where(cos_sin(layer.angle_deg)[0] == 0, glued / layer.fill * wood_within(layer, width_mm) / width_mm, glued)
        for layer, glued in zip(layup.layers, glued_shares(layup.layers), strict=True)
    )
    return reduce(minimum, shares)
