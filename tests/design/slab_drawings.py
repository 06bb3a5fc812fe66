"""Plans as the geometry of a slab sees them, without a mesh, and the way back to the coordinates they were drawn in."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely import affinity

from crosslam.design.members.slab.grid import support_grid
from crosslam.fe.plate.layout import Layout
from crosslam.fe.plate.model import Column, LineSupport, PlateModel, Polygon
from crosslam.fe.plate.panel import PlatePanel
from crosslam.mechanics.plies import Convention
from tests.design.builders import layup

PANEL = PlatePanel.of(layup(), Convention.NET_SECTION)


def polar(length, degrees, start=(0.0, 0.0)):
    return start[0] + length * math.cos(math.radians(degrees)), start[1] + length * math.sin(math.radians(degrees))


def _shape(given):
    return Polygon(given) if isinstance(given, tuple) else given


class Drawing:
    """Shapes may be tuples of corners, and a column its centre alone: it is then 100 mm square."""

    def __init__(self, outline, walls=(), columns=(), openings=(), **more):
        self.model = PlateModel(
            PANEL,
            _shape(outline),
            openings=tuple(map(_shape, openings)),
            line_supports=tuple(map(LineSupport, walls)),
            columns=tuple(Column(at, (100.0, 100.0)) if isinstance(at, tuple) else at for at in columns),
            **more,
        )
        self.layout = Layout(self.model)
        self.walls = self.layout.supports

    def grid(self, **options):
        return support_grid(self.layout, self.walls, **options)

    def local(self, *points):
        return np.array(points, dtype=float).reshape(-1, 2) - self.layout.origin

    def drawn(self, shape):
        return affinity.translate(shape, *self.layout.origin)

    def on_slab(self, lines):
        """As `segments` gives them, and cut off at the outline."""
        surround = self.layout.outline.buffer(1e-3, join_style="mitre")
        parts = shapely.get_parts([line.intersection(surround) for line in lines] or [shapely.LineString()])
        return segments(*(self.drawn(part).coords for part in parts if part.length > 1))


def segments(*paths):
    """The straight pieces of paths as a set, in whole mm and without a sense."""
    rounded = ([(round(x), round(y)) for x, y in path] for path in paths)
    return {tuple(sorted(ends)) for path in rounded for ends in pairwise(path)}


def closed(corners):
    return (*corners, corners[0])
