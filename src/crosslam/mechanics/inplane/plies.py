"""A layup as the in-plane methods see it: plies along x and y in turn, each made of adjacent parallel layers."""

from dataclasses import dataclass
from itertools import groupby

from crosslam.mechanics.layup import Layer, Layup, parallel, square
from crosslam.mechanics.numeric import Real, any_row, branch
from crosslam.mechanics.rounding import absolute


@dataclass(frozen=True, slots=True)
class CrosswisePly:
    """`shear` is ΣG·t and `axial` is ΣE0·t, in N/mm, as if there were no gaps. The width is the mean by thickness."""

    layers: range
    along_x: bool
    thickness_mm: Real
    net_thickness_mm: Real
    board_width_mm: Real | None
    shear: Real
    axial: Real

    @property
    def fill(self) -> Real:
        """λ: the share of the ply that is wood."""
        return self.net_thickness_mm / self.thickness_mm


@dataclass(frozen=True, slots=True)
class Crosswise:
    """Plies that cross at right angles, with their gross and net thickness and mean board width."""

    plies: tuple[CrosswisePly, ...]
    thickness_mm: Real
    net_thickness_mm: Real
    board_width_mm: Real | None

    @property
    def crossings(self) -> int:
        """The number of glue lines at which boards cross."""
        return len(self.plies) - 1

    @property
    def widths_mm(self) -> list[Real]:
        """The board width of each ply. Empty unless every layer has one."""
        widths = [ply.board_width_mm for ply in self.plies if ply.board_width_mm is not None]
        return widths if len(widths) == len(self.plies) else []

    @property
    def ratio(self) -> Real:
        """r: the mean ply thickness over the mean board width. Needs a width in every layer."""
        if self.board_width_mm is None:
            raise ValueError("the layup has no board width")
        return self.thickness_mm / len(self.plies) / self.board_width_mm

    @property
    def net_ratio(self) -> Real:
        """ρ: the net thickness Σλt over the gross."""
        return self.net_thickness_mm / self.thickness_mm

    @property
    def g0_mpa(self) -> Real:
        """The boards' shear modulus, as the mean over the wood."""
        return sum(ply.shear * ply.fill for ply in self.plies) / self.net_thickness_mm

    def boards_in_depth(self, depth_mm: Real) -> Real:
        """m: how many boards along x lie above one another in a beam of this depth. Needs their widths."""
        along = [
            (ply.thickness_mm, width) for ply, width in zip(self.plies, self.widths_mm, strict=True) if ply.along_x
        ]
        return depth_mm * sum(t for t, _ in along) / sum(t * width for t, width in along)


def _mean_width(layers: tuple[Layer, ...]) -> Real | None:
    total: Real = 0.0
    for layer in layers:
        if layer.board_width_mm is None:
            return None
        total = total + layer.board_width_mm * layer.thickness_mm
    return total / sum(layer.thickness_mm for layer in layers)


def _ply(layup: Layup, indices: range, along_x: bool) -> CrosswisePly:
    layers = layup.layers[indices.start : indices.stop]
    return CrosswisePly(
        indices,
        along_x,
        thickness_mm=sum(layer.thickness_mm for layer in layers),
        net_thickness_mm=sum(layer.thickness_mm * layer.fill for layer in layers),
        board_width_mm=_mean_width(layers),
        shear=sum(layer.thickness_mm * layer.material.g_xy_mpa for layer in layers),
        axial=sum(layer.thickness_mm * layer.material.e0_mpa for layer in layers),
    )


def crosswise(layup: Layup) -> Crosswise | None:
    """The plies of a layup whose layers all run along x or y, and None for any other."""
    if not all(branch(square(layer.angle_deg)) for layer in layup.layers):
        return None
    directions = [branch(parallel(layer.angle_deg, 0.0)) for layer in layup.layers]
    plies, start = [], 0
    for along_x, group in groupby(directions):
        stop = start + len(list(group))
        plies.append(_ply(layup, range(start, stop), along_x))
        start = stop
    return Crosswise(tuple(plies), layup.thickness_mm, layup.net_thickness_mm, _mean_width(layup.layers))


def differ(values: list[Real]) -> bool:
    """Whether the layers' values are unequal, in any row."""
    return any(any_row(absolute(value - values[0]) > 1e-9 * values[0]) for value in values[1:])


DIAGONAL = "It is for layers at 0° and 90° only, and this layup has a diagonal layer."
NO_CROSSING = "It needs crossing boards, and all layers of this layup are parallel."
NO_WIDTH = "It needs board_width_mm in every layer."
