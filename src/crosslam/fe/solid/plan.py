"""The plan mesh: a convex outline cut along every board edge of every ply, and along graded lines beside them.

Every cut runs right across the outline, so the mesh conforms at any angles. Two directions give a tensor-product
mesh. Pieces that are not parallelograms become triangles: every element is then an affine image of its reference
element, and reproduces any quadratic displacement.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import shapely

from crosslam.fe.arrays import Floats, Ints
from crosslam.fe.solid.grading import Grading
from crosslam.fe.solid.groups import close_pairs, merge
from crosslam.fe.solid.plies import SolidPly, normal_to

SAME_LINE_MM = 1e-3
SAME_POINT_MM = 1e-6


@dataclass(frozen=True)
class Line:
    """A mesh line at `angle_deg` through a point. The mesh is refined towards a `graded` line as at a board edge."""

    angle_deg: float
    x_mm: float = 0.0
    y_mm: float = 0.0
    graded: bool = False


def at_x(x_mm: float, graded: bool = False) -> Line:
    """The mesh line parallel to y at this x."""
    return Line(90.0, x_mm, 0.0, graded)


def at_y(y_mm: float, graded: bool = False) -> Line:
    """The mesh line parallel to x at this y."""
    return Line(0.0, 0.0, y_mm, graded)


def rectangle(x_min: float, x_max: float, y_min: float, y_max: float) -> Floats:
    """The four corners, counter-clockwise from the lowest x and y."""
    return np.array([(x_min, y_min), (x_max, y_min), (x_max, y_max), (x_min, y_max)], dtype=float)


@dataclass(frozen=True, eq=False)
class Plan:
    """Cells list their corners counter-clockwise, then the midpoints of their sides."""

    points: Floats
    quads: Ints
    triangles: Ints


def direction(angle_deg: float) -> float:
    """The angle from 0 to 180°, rounded so that parallel lines compare equal."""
    return round(angle_deg % 180, 7) % 180


def cuts(
    outline: Floats, plies: Sequence[SolidPly], grading: Grading, lines: Sequence[Line] = ()
) -> dict[float, Floats]:
    """For each direction, where its lines cross the normal through the origin. Cheap, so it can size a model."""
    sides = [direction(math.degrees(math.atan2(y, x))) for x, y in np.roll(outline, -1, axis=0) - outline]
    sized = {direction(ply.angle_deg) for ply in plies if ply.patterned}
    if len(sized) < 2:
        sized |= set(sides)
    result = {}
    for angle in sorted(sized | {direction(line.angle_deg) for line in lines}):
        normal = normal_to(angle)
        low, high = float((outline @ normal).min()), float((outline @ normal).max())
        own = [line for line in lines if direction(line.angle_deg) == angle]
        fixed = [float(normal @ (line.x_mm, line.y_mm)) for line in own]
        edges = [at for at, line in zip(fixed, own, strict=True) if line.graded]
        for ply in plies:
            if direction(ply.angle_deg) == angle:
                sign = round(float(ply.normal @ normal))
                edges.extend(sign * ply.edges(*sorted((sign * low, sign * high))))
        size = grading.size_mm if angle in sized else math.inf
        result[angle] = _spaced(low, high, edges, fixed, grading, size, angle in sides)
    return result


def crossings(outline: Floats, families: dict[float, Floats]) -> int:
    """About how many corners the cells have in all: where the lines of `cuts` meet each other and the outline."""
    region = shapely.Polygon(outline)
    on_outline = len(outline) + 2 * sum(map(len, families.values()))
    inside, met = 0.0, [np.empty((0, 2))]
    for (a, first), (b, second) in combinations(families.items(), 2):
        if len(first) and len(second):
            some = [lines[:: len(lines) // 100 + 1] for lines in (first, second)]
            points = np.linalg.solve([normal_to(a), normal_to(b)], np.reshape(np.meshgrid(*some), (2, -1))).T
            met.append(points[shapely.contains_xy(region, *points.T)])
            inside += len(first) * len(second) * len(met[-1]) / len(points)
    every = np.round(np.vstack(met) @ (1, 1j), 5)  # three or four lines may meet in one point
    return round(on_outline + inside * len(np.unique(every)) / max(len(every), 1))


def _distinct(values: Sequence[float]) -> Floats:
    ordered = np.sort(values)
    return np.asarray(ordered[np.diff(ordered, prepend=-math.inf) > SAME_LINE_MM], dtype=float)


def _spaced(
    low: float, high: float, edges: list[float], fixed: list[float], grading: Grading, size: float, bounded: bool
) -> Floats:
    """The lines of one direction, strictly between `low` and `high`."""
    kept = [*edges, *fixed]
    if edges:
        # Beyond the last edge, grade as if its mirror image lay outside the outline.
        ends = _distinct([*edges, min(min(edges), 2 * low - min(edges)), max(max(edges), 2 * high - max(edges))])
        walls = np.array([*fixed, *((low, high) if bounded else ()), math.inf])
        for start, stop in pairwise(ends):
            graded = grading.between(start, stop)
            steps = np.diff([start, *graded, stop])
            clear = np.abs(graded[:, None] - walls).min(axis=1) > 0.25 * np.minimum(steps[:-1], steps[1:])
            kept.extend(graded[clear])
    ends = _distinct([low, high, *(at for at in kept if low + SAME_LINE_MM < at < high - SAME_LINE_MM)])
    parts = np.maximum(np.ceil(np.diff(ends) / size - 1e-9), 1).astype(int)
    return np.interp(np.arange(1, parts.sum()), np.concatenate([[0], np.cumsum(parts)]), ends)


def plan_mesh(outline: Floats, plies: Sequence[SolidPly], grading: Grading, lines: Sequence[Line] = ()) -> Plan:
    """Mesh a convex outline (n, 2) so that no cell straddles a board edge or one of `lines`."""
    centre, radius = outline.mean(axis=0), 2 * float(np.ptp(outline, axis=0).max())
    region = shapely.Polygon(outline)
    strokes = []
    for angle, positions in cuts(outline, plies, grading, lines).items():
        normal = normal_to(angle)
        along = radius * np.array([normal[1], -normal[0]])
        middles = centre + (positions - centre @ normal)[:, None] * normal
        strokes += [shapely.LineString([middle - along, middle + along]) for middle in middles]
    network = shapely.node(shapely.MultiLineString([shapely.LineString(region.exterior), *strokes]))
    pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))
    pieces = shapely.orient_polygons(pieces[shapely.contains(region, shapely.centroid(pieces))])
    xy, owner = shapely.get_coordinates(pieces, return_index=True)
    vertex = merge(len(xy), *close_pairs(xy, SAME_POINT_MM).T)
    points = np.empty((vertex.max() + 1, 2))
    points[vertex] = xy
    # Each ring ends where it began, and three lines through one point leave a piece of no size.
    step = (owner[1:] == owner[:-1]) & (vertex[1:] != vertex[:-1])
    vertex, owner = vertex[1:][step], owner[1:][step]
    corners = np.bincount(owner)[owner]
    quads = np.empty((0, 4), dtype=np.intp)
    triangles: list[Ints] = [np.empty((0, 3), dtype=np.intp)]
    for count in np.unique(corners[corners >= 3]):
        rings = vertex[corners == count].reshape(-1, count)
        if count == 4:
            skew = np.abs(points[rings[:, ::2]].sum(axis=1) - points[rings[:, 1::2]].sum(axis=1)).max(axis=1)
            quads, rings = rings[skew < SAME_POINT_MM], rings[skew >= SAME_POINT_MM]
        triangles += _triangulated(points, rings)
    return _with_midpoints(points, quads, np.vstack(triangles))


def _triangulated(points: Floats, rings: Ints) -> list[Ints]:
    """Cut corners off convex polygons, each time along the shortest diagonal."""
    triangles = []
    while (count := rings.shape[1]) > 3:
        diagonals = np.linalg.norm(points[np.roll(rings, -2, axis=1)] - points[rings], axis=2)
        start = np.round(diagonals, 7).argmin(axis=1)
        rings = np.take_along_axis(rings, (start[:, None] + np.arange(count)) % count, axis=1)
        triangles.append(rings[:, :3])
        rings = np.delete(rings, 1, axis=1)
    return [*triangles, rings]


def _with_midpoints(points: Floats, quads: Ints, triangles: Ints) -> Plan:
    start = np.concatenate([quads.ravel(), triangles.ravel()])
    stop = np.concatenate([np.roll(cells, -1, axis=1).ravel() for cells in (quads, triangles)])
    sides, side = np.unique(np.minimum(start, stop) * len(points) + np.maximum(start, stop), return_inverse=True)
    middle = len(points) + side
    return Plan(
        np.vstack([points, (points[sides // len(points)] + points[sides % len(points)]) / 2]),
        np.hstack([quads, middle[: quads.size].reshape(-1, 4)]),
        np.hstack([triangles, middle[quads.size :].reshape(-1, 3)]),
    )
