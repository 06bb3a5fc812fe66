"""The wanted element size at each point of a plane mesh."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from crosslam.fe.arrays import Floats

DEFAULT_GROWTH = 0.3


@dataclass(frozen=True)
class Refinement:
    """Elements of `size` on a point or a line, or within a polygon."""

    geometry: BaseGeometry
    size: float


class SizeField:
    """The size rises from each refinement by `growth` per unit of distance, up to `size`."""

    def __init__(self, size: float, refinements: Iterable[Refinement], growth: float) -> None:
        self.size = size
        self.growth = growth
        # Similar sizes share a search tree, so that the cost does not grow with the number of refinements.
        classes: dict[int, list[Refinement]] = defaultdict(list)
        for refinement in refinements:
            if refinement.size < size and not refinement.geometry.is_empty:
                classes[int(4 * np.log2(size / refinement.size))].append(refinement)
        self._sources = []
        for members in classes.values():
            fine = min(member.size for member in members)
            shapes = np.array([member.geometry for member in members])
            samples = shapely.get_coordinates(shapely.segmentize(shapes, fine))
            area = shapely.union_all(shapes[shapely.area(shapes) > 0])
            shapely.prepare(area)
            self._sources.append((fine, KDTree(samples), area))

    def __call__(self, points: Floats) -> Floats:
        """The element size in mm that is wanted at each point."""
        sizes = np.full(len(points), float(self.size))
        for fine, tree, area in self._sources:
            distance = np.asarray(tree.query(points, distance_upper_bound=(self.size - fine) / self.growth)[0])
            distance[shapely.contains_xy(area, points[:, 0], points[:, 1])] = 0.0
            sizes = np.minimum(sizes, fine + self.growth * distance)
        return sizes
