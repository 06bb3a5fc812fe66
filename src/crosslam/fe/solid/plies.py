"""A layer of a solid model: boards side by side, or a continuous sheet."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crosslam.fe.arrays import Bools, Floats, Ints
from crosslam.fe.solid.elasticity import rotated
from crosslam.fe.solid.rings import Rings


@dataclass(frozen=True)
class Glue:
    """A compliant glue line: stress per unit slip and per unit opening, in N/mm³."""

    shear_n_mm3: float
    normal_n_mm3: float


@dataclass(frozen=True, eq=False)
class SolidPly:
    """`stiffness` is in the axes of the grain. `rings`, where given, take its place.

    Without `width_mm` the ply is one sheet. Otherwise board 0 has its centre line at `centre_mm` from the origin,
    measured along `normal`, and the others follow at the pitch. Boards without a gap meet in an open joint of zero
    width unless `edge_glued`.
    """

    thickness_mm: float
    stiffness: Floats
    angle_deg: float = 0.0
    width_mm: float | None = None
    gap_mm: float = 0.0
    centre_mm: float = 0.0
    edge_glued: bool = False
    rings: Rings | None = None
    glue_below: Glue | None = None  # None ties the ply rigidly to the next one down
    covers: Callable[[Floats], Bools] | None = None  # which plan points (n, 2) the ply reaches; needs mesh lines

    @property
    def normal(self) -> Floats:
        """The unit vector across the grain, 90° counter-clockwise from it."""
        return normal_to(self.angle_deg)

    @property
    def jointed(self) -> bool:
        """Whether neighbouring boards are apart."""
        return self.width_mm is not None and (self.gap_mm > 0 or not self.edge_glued)

    @property
    def patterned(self) -> bool:
        """Whether anything changes from board to board, so that the mesh must follow the edges."""
        return self.jointed or (self.width_mm is not None and self.rings is not None)

    @property
    def pitch_mm(self) -> float:
        """The distance between the centres of neighbouring boards. It is infinite for a sheet."""
        return math.inf if self.width_mm is None else self.width_mm + self.gap_mm

    @property
    def period_mm(self) -> float:
        """The distance after which the ply repeats."""
        return self.pitch_mm * (2 if self.rings and (self.rings.alternating or self.rings.paired) else 1)

    def edges(self, low: float, high: float) -> Floats:
        """Where board edges lie along `normal`, from a pitch before `low` to a pitch past `high`."""
        if self.width_mm is None or not self.patterned:
            return np.empty(0)
        first, last = ((end - self.centre_mm) / self.pitch_mm for end in (low, high))
        centres = self.centre_mm + self.pitch_mm * np.arange(math.floor(first) - 1, math.ceil(last) + 2)
        return np.concatenate([centres - self.width_mm / 2, centres + self.width_mm / 2])

    def across(self, plan: Floats) -> tuple[Ints, Floats]:
        """The nearest board of each plan point, and the distance from that board's centre line."""
        distance = plan @ self.normal - self.centre_mm
        if self.width_mm is None:
            return np.zeros(distance.shape, dtype=np.intp), distance
        board = np.rint(distance / self.pitch_mm).astype(np.intp)
        return board, distance - board * self.pitch_mm

    def piece(self, plan: Floats) -> tuple[Bools, Ints]:
        """Whether each plan point has material, and a number shared by points that no joint parts."""
        board, distance = self.across(plan)
        present = np.abs(distance) <= (math.inf if self.width_mm is None else self.width_mm / 2)
        if self.covers is not None:
            present &= self.covers(plan)
        return present, board * self.jointed

    def stiffness_at(self, plan: Floats, above_middle_mm: Floats) -> Floats:
        """Stiffness in x, y, z: (6, 6), or (..., 6, 6) where the rings make it vary."""
        local = self.stiffness if self.rings is None else self.rings.stiffness(*self.across(plan), above_middle_mm)
        return rotated(local, 2, math.radians(self.angle_deg))


def normal_to(angle_deg: float) -> Floats:
    """The unit vector in plan at 90° counter-clockwise from this direction."""
    angle = math.radians(angle_deg)
    return np.round([-math.sin(angle), math.cos(angle)], 15)
