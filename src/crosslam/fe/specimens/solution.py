"""One solid mesh of a specimen in its rig, solved. Units: N, mm and MPa."""

from dataclasses import dataclass, replace

import numpy as np

from crosslam.fe.arrays import Floats, Ints, Progress, portion, silent
from crosslam.fe.solid.grading import Grading
from crosslam.fe.solid.loads import nodal_areas
from crosslam.fe.solid.mesh import SolidMesh, board_mesh, estimate_unknowns, ply_heights
from crosslam.fe.solid.plan import Line, at_x, at_y, rectangle
from crosslam.fe.solid.plies import SolidPly
from crosslam.fe.solid.recovery import sample
from crosslam.fe.solid.stiffness import stiffness_matrix
from crosslam.fe.solver import SingularError, factorize
from crosslam.fe.specimens.restraint import Restraint, restrain
from crosslam.fe.specimens.rig import Bearing, Rig, X, Y, Z
from crosslam.fe.specimens.smoothing import ElementField
from crosslam.fe.specimens.specimen import Specimen
from crosslam.fe.specimens.symmetry import ON_PLANE_MM, Symmetry
from crosslam.mechanics.errors import InputError

# Where a joint ends on a crossing board, displacements go as r^λ with λ near 1/3. With this grading the error in a
# compliance then falls as divisions^-2.
GRADING_POWER = 3.0
_LOOSE = "cannot carry the load in this set-up: part of it can move freely"


@dataclass(frozen=True, eq=False)
class Problem:
    """A specimen in its rig, ready to be meshed at any fineness."""

    specimen: Specimen
    rig: Rig
    plies: tuple[SolidPly, ...]
    symmetry: Symmetry

    def estimate_unknowns(self, divisions: int) -> int:
        """Without meshing, to about a third."""
        whole = estimate_unknowns(self._outline(), self.plies, self._grading(divisions), self._lines())
        return round(whole / len(self.symmetry.images))

    def elements_through(self, divisions: int) -> float:
        """Through the thickness of the meshed part."""
        count = sum(len(heights) - 1 for heights in ply_heights(self.plies, self._grading(divisions)))
        return count / 2 if Z in self.symmetry.halved else count

    def mesh(self, divisions: int) -> SolidMesh:
        """The solid mesh of the part that the symmetry leaves. More `divisions` make it finer."""
        # The whole plan is cut up and then masked, so that its lines mirror on the cuts of symmetry.
        plies = [replace(ply, covers=self.symmetry.meshed) for ply in self.plies]
        return board_mesh(self._outline(), plies, self._grading(divisions), self._lines(), Z in self.symmetry.halved)

    def _outline(self) -> Floats:
        x, y, _ = self.specimen.half_mm
        return rectangle(-x, x, -y, y)

    def _grading(self, divisions: int) -> Grading:
        widest = max((ply.width_mm or 0.0 for ply in self.plies if ply.jointed), default=0.0)
        size = max(self.rig.coarsest_mm, 2.2 * widest) if self._crosswise() else self.rig.coarsest_mm
        return Grading(divisions, divisions, size / divisions, GRADING_POWER)

    def _crosswise(self) -> bool:
        """Whether joints run in two directions, so that the boards alone set the size of the elements."""
        return len({round(ply.angle_deg % 180, 6) for ply in self.plies if ply.jointed}) > 1

    def _lines(self) -> list[Line]:
        lines = []
        for axis, line in ((X, at_x), (Y, at_y)):
            places = {*self.rig.lines_mm[axis], 0.0}
            places |= {b.centre_mm[axis] + side * b.half_mm[axis] for b in self.rig.bearings for side in (-1, 1)}
            lines += [line(float(at)) for at in sorted(places) if abs(at) < self.specimen.half_mm[axis] - ON_PLANE_MM]
        return lines


@dataclass(frozen=True, eq=False)
class Solution:
    """`displacement` (node, xyz) is that of the meshed part. Its methods answer for the whole specimen."""

    problem: Problem
    mesh: SolidMesh
    restraint: Restraint
    reduced: Floats
    displacement: Floats

    def sample(self, points: Floats) -> tuple[Ints, Floats, Floats]:
        """The layer of each point, or -1 in a gap; its displacement; and its stress."""
        signs = self.problem.symmetry.folding(points)
        ply, displacement, stress = ElementField(self.mesh, self.displacement).at(points * signs)
        layer = np.where(ply < 0, -1, self.mirrored_ply(ply, signs[:, Z]))
        return layer, displacement * signs, stress * tensor_signs(signs)

    def mirrored_ply(self, ply: Ints, z_sign: Floats | int) -> Ints:
        """The index of each ply in an image, which is counted from the bottom where `z_sign` is negative."""
        return np.where(np.less(z_sign, 0), len(self.problem.plies) - 1 - ply, ply)

    def at(self, points: Floats) -> Floats:
        """The displacement in mm that a gauge at each point reads, (point, xyz)."""
        footings = map(self.problem.specimen.footings, points)
        return np.array([weights @ self._in_wood(places) for places, weights in footings])

    def _in_wood(self, points: Floats) -> Floats:
        """A point on a cut or on a joint of zero width gets the mean of all sides."""
        symmetry = self.problem.symmetry
        total, count = np.zeros_like(points), np.zeros(len(points))
        for image in symmetry.images:
            here = np.flatnonzero(symmetry.meshed(points * image))
            found = sample(self.mesh, self.displacement, points[here] * image)
            total[here] += found.displacement * image
            count[here] += found.ply >= 0
        loose = np.flatnonzero(~self.restraint.attached)
        if not count.all() or (len(loose) and not np.abs(total).sum(axis=1).all()):
            raise InputError("layup", "leaves a gauge of this set-up in a gap or on a loose offcut; change offset_mm")
        return total / count[:, None]

    def of_bearing(self, bearing: Bearing) -> Floats:
        """The translation of a rigid bearing along x, y and z, in mm."""
        centre, signs = self.problem.symmetry.leading(bearing.centre_mm)
        unknowns = [self.restraint.plates.get((centre, component)) for component in range(3)]
        return np.multiply(signs, [0.0 if unknown is None else self.reduced[unknown] for unknown in unknowns])


def tensor_signs(signs: Floats) -> Floats:
    """The factors on the six stresses of the images with these signs (..., 3)."""
    return np.asarray(signs[..., [0, 1, 2, 1, 0, 0]] * signs[..., [0, 1, 2, 2, 2, 1]])


def solve(problem: Problem, divisions: int, progress: Progress = silent) -> Solution:
    """Meshes the specimen and solves it by linear elasticity. Raises InputError if its boards cannot carry the load."""
    from scipy.linalg import qr

    progress(0.0, "meshing")
    mesh = problem.mesh(divisions)
    if not mesh.blocks:
        raise InputError("layup", "has no wood within the specimen")
    restraint = restrain(mesh, problem.symmetry, problem.rig.bearings)
    progress(0.05, "assembling")
    reduce = restraint.matrix
    forces = restraint.forces + reduce.T @ _pressure(problem, mesh, restraint).ravel()
    if np.abs(forces @ restraint.floating).max(initial=0) > 1e-5 * np.abs(forces).sum():
        raise InputError("layup", _LOOSE)
    # The loads balance, so pins against the rigid-body motions carry nothing.
    free = np.ones(len(forces), dtype=bool)
    if count := restraint.floating.shape[1]:
        free[qr(restraint.floating.T, mode="r", pivoting=True)[1][:count]] = False
    kept = reduce[:, np.flatnonzero(free)]
    stiffness = kept.T.tocsr() @ (stiffness_matrix(mesh) @ kept)
    reduced = np.zeros(len(forces))
    try:
        reduced[free] = factorize(stiffness, restraint.places[free], portion(progress, 0.2, 1.0)).solve(forces[free])
    except SingularError:
        raise InputError("layup", _LOOSE) from None
    return Solution(problem, mesh, restraint, reduced, (reduce @ reduced).reshape(-1, 3))


def _pressure(problem: Problem, mesh: SolidMesh, restraint: Restraint) -> Floats:
    """The load on the top face. Its share over gaps and offcuts goes to the rest."""
    forces = np.zeros_like(mesh.points)
    if pressure := problem.rig.top_pressure_mpa:
        areas = nodal_areas(mesh, lambda points: (points[:, Z] > mesh.levels[0] - 1e-6) & restraint.attached, [0])
        if not areas.sum() > 0:
            raise InputError("layup", "has no top layer within the specimen")
        area = problem.specimen.length_mm * problem.specimen.width_mm / len(problem.symmetry.images)
        forces[:, Z] = -pressure * area * areas / areas.sum()
    return forces
