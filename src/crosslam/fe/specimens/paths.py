"""Displacements and stresses along straight lines through a solved specimen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crosslam.fe.arrays import Bools, Floats, Ints
from crosslam.fe.solid.elasticity import in_grain_axes
from crosslam.fe.specimens.rig import Path, Z
from crosslam.fe.specimens.solution import Problem, Solution
from crosslam.fe.specimens.specimen import Specimen
from crosslam.mechanics.errors import InputError, require

MAX_PATH_POINTS = 1_000
_NEAR = 0.25  # of the thinnest layer: the reach of a singular edge


@dataclass(frozen=True, eq=False)
class PathResult:
    """`layer` is -1 in a gap. Stresses (point, 6) are xx, yy, zz, yz, xz, xy, in the specimen's or the grain's axes.

    `mesh_change_mpa` is the largest change of a component from the coarser mesh, if there was one.
    """

    name: str
    distance_mm: Floats
    mesh_change_mpa: Floats | None
    points_mm: Floats
    layer: Ints
    displacement_mm: Floats
    stress_mpa: Floats
    grain_stress_mpa: Floats
    mesh_dependent: Bools


def check_paths(specimen: Specimen, paths: Sequence[Path]) -> None:
    """Raises InputError if a path leaves the specimen, or the paths have too few or too many points."""
    total = sum(path.point_count for path in paths)
    require(total <= MAX_PATH_POINTS, "paths", f"may hold {MAX_PATH_POINTS} points in all", total)
    x, y, z = specimen.half_mm
    for index, path in enumerate(paths):
        require(path.point_count >= 2, f"paths[{index}].point_count", "must be at least 2", path.point_count)
        for field, point in (("start", path.start_mm), ("end", path.end_mm)):
            if not (np.abs(point) <= specimen.half_mm + 1e-6).all():
                problem = f"must lie in the specimen, which spans x ±{x:g}, y ±{y:g} and z ±{z:g} mm about its centre"
                raise InputError(f"paths[{index}].{field}", problem)


def trace(solution: Solution, paths: Sequence[Path], coarser: Sequence[PathResult] = ()) -> tuple[PathResult, ...]:
    """Displacements in mm and stresses in MPa along each path. `coarser` holds the same paths on the mesh before."""
    lines = [np.linspace(path.start_mm, path.end_mm, path.point_count, dtype=float) for path in paths]
    points = np.concatenate(lines)
    # A hair lower, so that a point on a glue line belongs to the lower layer in every image of the mesh.
    lowered = points.copy()
    lowered[:, Z] = np.maximum(points[:, Z] - 1e-4, solution.problem.specimen.levels_mm[-1])
    layer, displacement, stress = solution.sample(lowered)
    singular = near_singularity(solution.problem, points) & (layer >= 0)
    columns = (points, layer, displacement, stress, grain_stresses(solution.problem, layer, stress), singular)
    results, start = [], 0
    for index, (path, line) in enumerate(zip(paths, lines, strict=True)):
        rows = slice(start, start := start + len(line))
        change = np.abs(stress[rows] - coarser[index].stress_mpa).max(axis=1) if coarser else None
        own: list[Any] = [column[rows] for column in columns]
        results.append(PathResult(path.name, np.linalg.norm(line - line[0], axis=1), change, *own))
    return tuple(results)


def grain_stresses(problem: Problem, layer: Ints, stress: Floats) -> Floats:
    """Stresses (n, 6) in the axes of each point's layer."""
    grain = stress.copy()
    for index, ply in enumerate(problem.plies):
        grain[layer == index] = in_grain_axes(stress[layer == index], ply.angle_deg)
    return grain


def near_singularity(problem: Problem, points: Floats) -> Bools:
    """Near the rim of a bearing, or where a glue line meets the edge of a board or of the specimen."""
    specimen, plies = problem.specimen, problem.plies
    to_side = (specimen.half_mm[:2] - np.abs(points[:, :2])).min(axis=1)
    distances = [np.full(len(points), np.inf)]
    for index, level in enumerate(specimen.levels_mm[1:-1]):
        distances.append(np.hypot(to_side, points[:, Z] - level))
        for ply in plies[index : index + 2]:
            if ply.jointed and ply.width_mm is not None:
                to_edge = np.abs(ply.across(points[:, :2])[1]) - ply.width_mm / 2
                distances.append(np.hypot(to_edge, points[:, Z] - level))
    for bearing in problem.rig.bearings:
        beyond = np.abs(points - bearing.centre_mm) - bearing.half_mm
        in_plane = np.greater(bearing.half_mm, 0)
        for axis in np.flatnonzero(in_plane):
            if bearing.half_mm[axis] < specimen.half_mm[axis]:
                offsets = np.where(np.arange(3) == axis, beyond, np.maximum(beyond, 0))
                distances.append(np.linalg.norm(offsets, axis=1))
    return np.asarray(np.min(distances, axis=0) < _NEAR * min(ply.thickness_mm for ply in plies))
