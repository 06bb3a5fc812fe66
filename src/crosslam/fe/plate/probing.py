"""Values at given points, along sections and around columns."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from crosslam.fe.arrays import Bools, Floats, Ints
from crosslam.fe.linework import segments_of
from crosslam.fe.plate.layout import Layout
from crosslam.fe.plate.model import Path, Point
from crosslam.fe.plate.solution import PlateSolution, State
from crosslam.mechanics.errors import require

_FEWEST_STEPS = 64  # along a cut, so that a peak inside an element is not missed
_ASIDE = 1e-3  # tolerances to the right of a cut, where its elements are chosen


@dataclass(frozen=True)
class Probe:
    """Fixed points of a solution, at which any of its states can be read. `points` are in the model's coordinates."""

    points: Floats
    nodes: Ints
    weights: Floats
    mesh_dependent: Bools  # next to a singular point

    def read(self, state: State) -> State:
        """The state interpolated at the points."""
        return State(np.einsum("pn,pnf->pf", self.weights, state.values[self.nodes]))


@dataclass(frozen=True)
class Cut(Probe):
    """Points along a line. Each stands for `lengths_mm` of it, and `normals` point to the right of its direction."""

    distances_mm: Floats
    lengths_mm: Floats
    normals: Floats

    def across(self, state: State) -> Floats:
        """(points, 5): normal force, in-plane shear, bending moment, twisting moment and shear force on the cut.

        These are nx, nxy, mx, mxy and vx in axes with x along the normal and y along the line.
        """
        forces = self.read(state).forces
        c, s = self.normals.T
        columns = []
        for xx, yy, xy in (forces[:, :3].T, forces[:, 3:6].T):
            columns += [c * c * xx + s * s * yy + 2 * c * s * xy, c * s * (yy - xx) + (c * c - s * s) * xy]
        return np.column_stack([*columns, c * forces[:, 6] + s * forces[:, 7]])

    def totals(self, state: State) -> Floats:
        """The integrals of `across` over the length."""
        return self.lengths_mm @ self.across(state)


def probe(solution: PlateSolution, points: tuple[Point, ...]) -> Probe:
    """Points on the slab. On a line where forces jump, a point reads the side of greater x, or else of greater y."""
    layout = solution.layout
    local = np.array([layout.on_slab(point, f"points[{i}]") for i, point in enumerate(points)]).reshape(-1, 2)
    nodes, weights = solution.locate(local + 1e-4 * layout.tolerance * np.array([1.0, 0.1]))
    return Probe(local + layout.origin, nodes, weights, np.asarray(solution.singular[nodes].all(axis=1)))


def section_line(layout: Layout, points: Path) -> shapely.LineString:
    """A snapped polyline in local coordinates, which must cross the slab."""
    line = layout.snapped_line(points, "points")
    inside = line.intersection(layout.loose_region).length
    require(inside > 4 * layout.tolerance, "", "is off the slab, or only touches it")
    return line


def perimeter_line(layout: Layout, column: int, distance_mm: float) -> shapely.LineString:
    """The counter-clockwise ring at a distance from a column's face, with square corners, in local coordinates."""
    require(0 <= column < len(layout.columns), "column", f"must be below the number of columns, {len(layout.columns)}")
    require(distance_mm >= 0, "distance_mm", "must not be negative", distance_mm)
    patch = layout.columns[column].convex_hull
    ring = shapely.LineString(shapely.orient_polygons(patch.buffer(distance_mm, join_style="mitre")).exterior)
    inside = ring.intersection(layout.tight_region)
    require(not inside.is_empty, "distance_mm", "puts the whole perimeter off the slab", distance_mm)
    return ring


def section(solution: PlateSolution, points: Path, count: int | None = None) -> Cut:
    """`count` evenly spaced points on the part of a polyline that is on the slab, ends included.

    Without a count the points are dense enough to integrate. Where forces jump, the right-hand side is read.
    """
    layout = solution.layout
    line, slab = section_line(layout, points), layout.smooth_region
    # A line along an edge may lie just outside it: through rounding, or by the bulge of a circle.
    for margin in (1e-3 * layout.tolerance, layout.reach if layout.circles else 0.0):
        wider = layout.smooth_region.buffer(margin, join_style="mitre")
        if line.intersection(wider).length > line.intersection(slab).length + 50 * margin + layout.tolerance:
            slab = wider
    return _cut(solution, line, slab, count)


def perimeter(solution: PlateSolution, column: int, distance_mm: float, count: int | None = None) -> Cut:
    """As `section`, around a column. The normals point away from it: a column that pushes up gives positive shear."""
    layout = solution.layout
    inner = layout.smooth_region.buffer(-1e-2 * layout.tolerance, join_style="mitre")
    return _cut(solution, perimeter_line(layout, column, distance_mm), inner, count)


def _stops(solution: PlateSolution, ends: Floats, share: float) -> Floats:
    """From 0 to 1 along a straight piece that is this share of a cut: even steps, and the borders of elements."""
    span = ends[1] - ends[0]
    least = _ASIDE * solution.layout.tolerance / np.linalg.norm(span)
    even = np.linspace(0, 1, math.ceil(_FEWEST_STEPS * share) + 1)
    stops = np.sort(np.concatenate([even, solution.crossings(*(ends + least * span[::-1] * [1, -1]))]))
    inner = (np.diff(stops, prepend=0.0) > 10 * least) & (stops > 10 * least) & (stops < 1 - 10 * least)
    return np.concatenate([[0.0], stops[inner], [1.0]])


def _cut(solution: PlateSolution, line: shapely.LineString, slab: BaseGeometry, count: int | None) -> Cut:
    pieces, offsets, passed = [], [], 0.0
    for start, end in segments_of([line]):
        length = float(np.linalg.norm(end - start))
        unit = (end - start) / length
        for span in np.sort(
            (segments_of([shapely.LineString([start, end]).intersection(slab)]) - start) @ unit
        ).tolist():
            pieces.append(start + np.outer(span, unit))
            offsets.append(passed + span[0])
        passed += length
    order = np.argsort(offsets)
    ends, starts = np.array(pieces)[order], np.array(offsets)[order]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    if count is None:
        # Simpson's rule within each element is exact, however small the element and wherever the forces jump.
        stops = [_stops(solution, pair, share) for pair, share in zip(ends, lengths / lengths.sum(), strict=True)]
        low, high = np.concatenate([s[:-1] for s in stops]), np.concatenate([s[1:] for s in stops])
        piece = np.repeat(np.arange(len(ends)), [3 * (len(s) - 1) for s in stops])
        along, middle = np.linspace(low, high, 3, axis=1).ravel(), np.repeat((low + high) / 2, 3)
        shares = lengths[piece] * np.outer(high - low, [1 / 6, 4 / 6, 1 / 6]).ravel()
    else:
        places = np.linspace(0, lengths.sum(), count)
        piece = np.minimum(np.searchsorted(np.cumsum(lengths), places), len(ends) - 1)
        along = middle = 1 - (np.cumsum(lengths)[piece] - places) / lengths[piece]
        shares = np.full(count, lengths.sum() / count)
    spans = (ends[:, 1] - ends[:, 0])[piece]
    local = ends[piece, 0] + along[:, None] * spans
    normals = spans[:, ::-1] * [1, -1] / lengths[piece, None]
    near = ends[piece, 0] + middle[:, None] * spans + _ASIDE * solution.layout.tolerance * normals
    nodes, weights = solution.locate(local, near)
    distances = starts[piece] + along * lengths[piece]
    return Cut(
        points=local + solution.layout.origin,
        nodes=nodes,
        weights=weights,
        mesh_dependent=np.asarray(solution.singular[nodes].all(axis=1)),
        distances_mm=distances,
        lengths_mm=shares,
        normals=normals,
    )
