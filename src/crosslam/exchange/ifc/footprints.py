"""What a body covers in plan. Triangles are in a slab's own axes, with z at right angles to its faces, in mm."""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from crosslam.exchange.ifc.bodies import FLAT_MM, normals
from crosslam.mechanics.numeric import Array

GRID_MM = 0.01


def covered(corners: Array) -> BaseGeometry:
    """The shadow of the triangles, without the hairline cracks that rounding leaves between them."""
    flat = np.asarray(shapely.polygons(np.round(corners[:, :, :2] / GRID_MM) * GRID_MM))
    shadow = shapely.union_all(flat[shapely.area(flat) > 1e-3])
    closed = shadow.buffer(5 * GRID_MM, join_style="mitre").buffer(-5 * GRID_MM, join_style="mitre")
    return _areas(shapely.set_precision(shapely.set_precision(closed.simplify(GRID_MM), GRID_MM), 0.0))


def _areas(shape: BaseGeometry) -> BaseGeometry:
    return shapely.MultiPolygon(pieces(shape))


def pieces(shape: BaseGeometry) -> list[shapely.Polygon]:
    """The polygons in a shape, without its loose lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


def wider_than(shape: BaseGeometry, width_mm: float) -> bool:
    """Whether a circle of that diameter fits into it somewhere."""
    return not shape.buffer(-width_mm / 2).is_empty


def thinned(corners: Array) -> BaseGeometry:
    """Where a body has less than its full depth: recesses, bevels, and hollows that reach neither face.

    Those are the shadows of all surfaces between its two faces, except where two solids lie against each other.
    """
    heights, each = corners[:, :, 2], normals(corners)
    lowest, highest = heights.min(axis=1), heights.max(axis=1)
    inner = (highest > heights.min() + FLAT_MM) & (lowest < heights.max() - FLAT_MM)
    level = highest - lowest < FLAT_MM
    found = [covered(corners[inner & ~level & ~_upright(corners)])]
    left = inner & level
    while left.any():
        here = left & (lowest < lowest[left].min() + FLAT_MM)
        upward, downward = covered(corners[here & (each[:, 2] > 0)]), covered(corners[here & (each[:, 2] < 0)])
        found.append(upward.symmetric_difference(downward))
        left &= ~here
    parts = pieces(shapely.union_all(found))
    return shapely.MultiPolygon([part for part in parts if wider_than(part, 10 * GRID_MM)])


def _upright(corners: Array) -> NDArray[np.bool_]:
    """Which triangles cast no more than a line as their shadow."""
    flat = corners[:, :, :2]
    longest = np.linalg.norm(flat - np.roll(flat, 1, axis=1), axis=2).max(axis=1)
    return np.asarray(abs(normals(corners)[:, 2]) <= 10 * GRID_MM * longest)


def between(corners: Array, low: float, high: float) -> tuple[BaseGeometry, BaseGeometry]:
    """The shadow of what a solid holds between two heights, and the part of that where it does not fill them."""
    clipped, cuts = [], []
    middle = (low + high) / 2 + 1e-4  # so that it meets no corner at a round height
    for triangle in corners:
        ring = _above(_above(list(triangle), low, 1.0), high, -1.0)
        clipped += [(ring[0], ring[index], ring[index + 1]) for index in range(1, len(ring) - 1)]
        ends = [point[:2] for point in _above(list(triangle), middle, 1.0) if point[2] == middle]
        if len(ends) == 2:
            cuts.append(shapely.LineString(ends))
    partly = covered(np.array(clipped).reshape(-1, 3, 3))
    rings = shapely.get_parts(shapely.union_all(cuts, grid_size=GRID_MM))
    section = shapely.union_all(shapely.get_parts(shapely.polygonize(rings))).intersection(covered(corners))
    return _areas(section).union(partly), partly


def _above(ring: list[Array], height: float, sense: float) -> list[Array]:
    """The part of a convex polygon above a height, or below it for a negative sense."""
    kept = []
    for start, end in zip(ring, ring[1:] + ring[:1], strict=True):
        start_inside, end_inside = (sense * (point[2] - height) >= 0 for point in (start, end))
        if start_inside:
            kept.append(start)
        if start_inside != end_inside:
            lower, upper = (start, end) if start[2] < end[2] else (end, start)
            point = lower + (upper - lower) * (height - lower[2]) / (upper[2] - lower[2])
            kept.append(np.array([point[0], point[1], height]))
    return kept


def seams(corners: Array, region: BaseGeometry) -> list[Array]:
    """The lines in the top or bottom face along which two solids meet. A lapped joint counts once."""
    heights, inside = corners[:, :, 2], region.buffer(-2 * FLAT_MM)
    sides = _upright(corners) & (np.ptp(heights, axis=1) > FLAT_MM)
    found: list[BaseGeometry] = []
    for level in (heights.max(), heights.min()):
        on_face = abs(heights - level) < FLAT_MM
        chosen = sides & (on_face.sum(axis=1) == 2)
        ends = corners[chosen][on_face[chosen]].reshape(-1, 2, 3)[:, :, :2]
        taken: BaseGeometry = shapely.union_all(found).buffer(150.0)
        new: list[BaseGeometry] = []
        for line in sorted(map(shapely.LineString, ends), key=lambda line: -line.length):
            rest = line.intersection(inside).difference(taken)
            if rest.length > 5 * FLAT_MM:
                new.append(line)
                taken = taken.union(line.buffer(FLAT_MM))
        found += new
    lines = shapely.line_merge(shapely.union_all(found, grid_size=GRID_MM))
    return [np.array(line.simplify(FLAT_MM).coords) for line in shapely.get_parts(lines)]
