"""The cell to be meshed: its axes, its outline, and the mirror planes that cut it down to an eighth at best."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.fe.cell.period import Period, find_period, require_connected
from crosslam.fe.solid.grading import Grading
from crosslam.fe.solid.mesh import SolidMesh, board_mesh, estimate_unknowns
from crosslam.fe.solid.plan import Line, at_x, at_y, direction, rectangle
from crosslam.fe.solid.plies import SolidPly, normal_to

_SAME_MM = 1e-7


@dataclass(frozen=True, eq=False)
class Cell:
    """Everything is in the cell's own axes, which are turned by `angle_deg` from the panel's.

    The model spans `sides` from `origin`: half the period along an axis with `mirrors`, and then z ≥ 0 only.
    """

    period: Period
    angle_deg: float
    origin: Floats
    sides: Floats
    mirrors: tuple[bool, bool, bool]
    lines: tuple[Line, ...] = ()
    wide_mm: float = math.inf  # boards and gaps wider than this get more elements

    @property
    def outline(self) -> Floats:
        """The four corners of the meshed part in plan, in mm."""
        return self.origin + rectangle(0, 1, 0, 1) @ self.sides

    @property
    def panel_sides(self) -> Floats:
        """The sides of the whole period in the panel's axes."""
        return self.period.sides @ np.stack([normal_to(self.angle_deg - 90), normal_to(self.angle_deg)]) + 0.0

    def mesh(self, grading: Grading) -> SolidMesh:
        """The solid mesh of the part that the mirror planes leave."""
        grading = replace(grading, wide_mm=self.wide_mm)
        return board_mesh(self.outline, self.period.plies, grading, self.lines, self.mirrors[2])

    def unknowns(self, grading: Grading) -> int:
        """An estimate of that mesh's number of unknowns, without building it."""
        grading = replace(grading, wide_mm=self.wide_mm)
        return estimate_unknowns(self.outline, self.period.plies, grading, self.lines, self.mirrors[2])


def make_cell(plies: Sequence[SolidPly], use_symmetry: bool = True) -> Cell:
    """Without `use_symmetry` the whole period is modelled, on the mirrored mesh of the reduced cell."""
    orthogonal = all(direction(2 * (ply.angle_deg - plies[0].angle_deg)) == 0 for ply in plies)
    angle = plies[0].angle_deg % 90 if orthogonal else 0.0
    period = find_period([replace(ply, angle_deg=round(ply.angle_deg - angle, 7)) for ply in plies])
    require_connected(period)
    if orthogonal:
        period = replace(period, sides=np.diag(np.abs(period.sides).max(axis=0)))
    origin = _on_board_edges(period)
    sides, mirrors, lines = period.sides.copy(), [False, False], []
    for axis, line in enumerate((at_x, at_y) if orthogonal else ()):
        plane = _mirror_plane(period, axis)
        if plane is not None:
            origin[axis], mirrors[axis] = plane, use_symmetry
            if use_symmetry:
                sides[axis] /= 2
            else:
                lines.append(line(plane + sides[axis, axis] / 2))
    in_depth = use_symmetry and _mirrors_in_depth(period.plies)
    return Cell(
        period=period,
        angle_deg=angle,
        origin=origin,
        sides=sides,
        mirrors=(mirrors[0], mirrors[1], in_depth),
        lines=tuple(lines),
    )


def _on_board_edges(period: Period) -> Floats:
    """A corner for the cell that puts its sides on board edges, where the mesh has lines anyway."""
    normals, distances = np.asarray(np.linalg.inv(period.sides).T, dtype=float), np.zeros(2)
    for axis in range(2):
        for ply in period.plies:
            if ply.patterned and runs_along(ply, period.sides[1 - axis]):
                normals[axis], distances[axis] = ply.normal, ply.edges(0, 0)[0]
                break
    return np.asarray(np.linalg.solve(normals, distances), dtype=float)


def runs_along(ply: SolidPly, side: Floats) -> bool:
    """Whether the ply's grain is parallel to this vector in plan."""
    return bool(abs(ply.normal @ side) < 1e-8 * np.linalg.norm(side))


def _is_multiple(length: float, step: float) -> bool:
    return abs(length - step * round(length / step)) < _SAME_MM


def _mirror_plane(period: Period, axis: int) -> float | None:
    """Where a plane normal to x (0) or y (1) mirrors every ply of an orthogonal layup."""
    if any(ply.rings and (ply.rings.pith_across_mm or ply.rings.spiral_grain_deg) for ply in period.plies):
        return None
    crossed = [ply for ply in period.plies if ply.patterned and abs(ply.normal[axis]) > 0.5]
    if not crossed:
        return 0.0
    centres = [float(ply.centre_mm * ply.normal[axis]) for ply in crossed]
    for step in range(round(period.sides[axis, axis] / crossed[0].period_mm)):
        plane = centres[0] + step * crossed[0].period_mm / 2
        if all(_is_multiple(plane - at, ply.period_mm / 2) for at, ply in zip(centres, crossed, strict=True)):
            return plane
    return None


def _mirrors_in_depth(plies: Sequence[SolidPly]) -> bool:
    glue = [ply.glue_below for ply in plies[:-1]]
    if glue != glue[::-1] or (len(plies) % 2 == 0 and glue[len(glue) // 2] is not None):
        return False
    return all(_mirror_images(upper, lower) for upper, lower in zip(plies, reversed(plies), strict=True))


def _mirror_images(a: SolidPly, b: SolidPly) -> bool:
    if (a.thickness_mm, direction(a.angle_deg), a.jointed) != (b.thickness_mm, direction(b.angle_deg), b.jointed):
        return False
    if a.rings or b.rings:
        if not a.rings or a.rings.pith_across_mm or a.rings.spiral_grain_deg:
            return False
        if replace(a.rings, pith_up_mm=-a.rings.pith_up_mm) != b.rings:
            return False
    elif not np.array_equal(a.stiffness, b.stiffness):
        return False
    if not a.patterned:
        return True
    shift = a.centre_mm - b.centre_mm * float(a.normal @ b.normal)
    return abs(a.pitch_mm - b.pitch_mm) + abs(a.gap_mm - b.gap_mm) < _SAME_MM and _is_multiple(shift, a.period_mm)
