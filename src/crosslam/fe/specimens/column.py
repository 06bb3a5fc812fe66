"""The slab around a column, under a uniform load (Arnold 2023, section 10.2)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.fe.specimens.rig import Bearing, Motion, Path, Readings, Rig, X, Y, Z, through_thickness
from crosslam.fe.specimens.specimen import Specimen
from crosslam.mechanics.errors import require
from crosslam.mechanics.notices import Notice

_NOT_AN_INNER_BAY = Notice(
    "EDGES_NOT_AN_INNER_BAY",
    "The edges are held plane and upright, but with diagonal layers those of an inner bay do not stay so. A continuous "
    "slab can deflect more or less than this one: use plates:solve with several bays for it.",
)


@dataclass(frozen=True)
class ColumnSlab:
    """A rigid square column holds the middle of the bottom face, with friction unless it is `sliding`.

    The edges stay plane and upright, unless they are `free_edges`. That is the inner bay of a continuous slab only
    if its edges are mirror planes, which they are not with diagonal layers.

    Readings, in mm on the top face: `corner_deflection`, the largest of the four, and `x_edge_deflection` and
    `y_edge_deflection`, the means at the middles of the edges where x and y are largest and least.
    """

    name: ClassVar[str] = "column_slab"
    area_load_mpa: float = 5e-3
    column_mm: float = 200.0
    free_edges: bool = False
    sliding: bool = False

    def rig(self, specimen: Specimen) -> Rig:
        """The column under the middle and the load on the top face. Raises InputError if they do not fit."""
        x, y, z = specimen.half_mm
        half = self.column_mm / 2
        require(self.area_load_mpa > 0, "area_load_kn_m2", "must be positive", self.area_load_mpa * 1e3)
        problem = f"must be at most half the slab's shorter side, {min(x, y):g}"
        require(0 < self.column_mm <= min(x, y), "column_mm", problem, self.column_mm)
        specimen.require_wood(self._gauges(specimen), 0, "")
        grips: dict[int, tuple[int, ...]] = {Z: ()} if self.sliding else {X: (), Y: (), Z: ()}
        bearings = [Bearing(f"{self.name}.column_mm", (0, 0, -z), (half, half, 0), grips, fixed=True)]
        if not self.free_edges:
            bearings += [Bearing("length_mm", (end * x, 0, 0), (0, y, z), {X: ()}) for end in (-1, 1)]
            bearings += [Bearing("width_mm", (0, end * y, 0), (x, 0, z), {Y: ()}) for end in (-1, 1)]
        coarsest = max(3 * specimen.thickness_mm, min(x, y) / 4)
        steps = [step for step in z / 2 * 3.0 ** np.arange(8) if step < 0.7 * coarsest]
        rings = [side * (half + step) for side in (-1, 1) for step in steps]
        paths = []
        # Arnold's sections, at a quarter of the column's side and at two sides from its face.
        for label, distance in (("d/4", 1.5 * half), ("2d", 5 * half)):
            for name, (i, j) in (("x", (1, 0)), ("y", (0, 1)), ("the diagonal", (1, 1))):
                if i * distance <= x and j * distance <= y:
                    paths.append(through_thickness(specimen, f"{label} along {name}", i * distance, j * distance))
        return Rig(
            bearings=tuple(bearings),
            symmetries=((-1, 1, 1), (1, -1, 1), (-1, -1, 1)),
            coarsest_mm=coarsest,
            paths=(*paths, Path("mid-plane along x", (0, 0, 0), (x, 0, 0), 61)),
            main_stress="yz",
            view="plan",
            top_pressure_mpa=self.area_load_mpa,
            lines_mm=(rings, rings),
            notices=(_NOT_AN_INNER_BAY,) if specimen.skewed and not self.free_edges else (),
        )

    def read(self, specimen: Specimen, motion: Motion) -> Readings:
        """Downward deflections in mm: the largest at a corner, and the mean of each pair of opposite edges."""
        down = -motion.at(self._gauges(specimen))[:, Z]
        return {
            "corner_deflection": float(down[:4].max()),
            "x_edge_deflection": float(down[4:6].mean()),
            "y_edge_deflection": float(down[6:].mean()),
        }

    def _gauges(self, specimen: Specimen) -> Floats:
        places = [(1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)]
        return np.array([specimen.half_mm * (i, j, 1) for i, j in places])
