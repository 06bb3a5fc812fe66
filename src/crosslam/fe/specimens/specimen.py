"""A rectangle cut from a panel. Its origin is its centre, x runs along its length and z points up."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.layup import Layer, Layup, square

WIDEST_JOINT_MM = 10.0  # a gauge point bridges a gap up to this wide


@dataclass(frozen=True)
class Specimen:
    """The layup's x axis lies `orientation_deg` counter-clockwise from the specimen's. Both share their origin."""

    layup: Layup
    length_mm: float
    width_mm: float
    orientation_deg: float = 0.0

    def __post_init__(self) -> None:
        for field in ("length_mm", "width_mm"):
            require(0 < getattr(self, field) < math.inf, field, "must be positive and finite", getattr(self, field))
        require(math.isfinite(self.orientation_deg), "orientation_deg", "must be finite", self.orientation_deg)

    @cached_property
    def layers(self) -> tuple[Layer, ...]:
        """The layers with their angles in the specimen's axes."""
        return tuple(replace(layer, angle_deg=layer.angle_deg + self.orientation_deg) for layer in self.layup.layers)

    @property
    def skewed(self) -> bool:
        """Whether some layer runs along neither side."""
        return not all(square(layer.angle_deg) for layer in self.layers)

    @property
    def thickness_mm(self) -> float:
        """The layup's gross thickness."""
        return float(self.layup.thickness_mm)

    @property
    def levels_mm(self) -> Floats:
        """z of the top face, of each glue line and of the bottom face."""
        return np.array(self.layup.interfaces_mm, dtype=float)

    @property
    def half_mm(self) -> Floats:
        """Half the length, width and thickness."""
        return np.array([self.length_mm / 2, self.width_mm / 2, self.thickness_mm / 2])

    def footings(self, point: Floats) -> tuple[Floats, Floats]:
        """Where a gauge point is fixed, with weights: itself, or the edges of the joint that it falls into."""
        layer = self.layers[int((self.levels_mm[1:-1] > point[2]).sum())]
        if layer.board_width_mm is not None and layer.gap_mm > 0:
            across = float(nearest_board(layer, point[None])[1][0])
            into = (abs(across) - float(layer.board_width_mm) / 2) / float(layer.gap_mm)
            step = math.copysign(layer.gap_mm, across) * np.append(board_axes(layer)[1], 0)
            edges = point + np.outer([-into, 1 - into], step)
            inside = (np.abs(edges) <= self.half_mm + 1e-9).all(axis=1)
            if into > 0 and inside.any():
                weights = np.array([1 - into, into])[inside]
                return edges[inside], weights / weights.sum()
        return point[None], np.ones(1)

    def require_wood(self, points: Floats, index: int, field: str) -> None:
        """Refuse gauge points (n, 2 or 3) that lie in a gap of layer `index` too wide to bridge."""
        layer = self.layers[index]
        if layer.board_width_mm is None or layer.gap_mm <= WIDEST_JOINT_MM:
            return
        outside = np.abs(nearest_board(layer, points)[1]) > layer.board_width_mm / 2 + 1e-9
        if outside.any():
            x, y = points[outside][0, :2]
            raise InputError(
                field,
                f"puts a gauge at x = {x:g}, y = {y:g} mm, in a gap of layup.layers[{index % len(self.layers)}]; "
                "change the gauge, the specimen's size or that layer's offset_mm",
            )


def board_axes(layer: Layer) -> Floats:
    """Unit vectors along the grain and across it, as rows."""
    angle = math.radians(layer.angle_deg)
    return np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]).round(15)


def pitch_mm(layer: Layer) -> float:
    """Board width plus gap, of a layer that is known to have a board width."""
    assert layer.board_width_mm is not None
    return float(layer.board_width_mm + layer.gap_mm)


def nearest_board(layer: Layer, points: Floats) -> tuple[Floats, Floats]:
    """The number of the board nearest to each point, and the signed distance from its centre line."""
    across = points[:, :2] @ board_axes(layer)[1] - layer.offset_mm
    number = np.rint(across / pitch_mm(layer))
    return number, across - number * pitch_mm(layer)
