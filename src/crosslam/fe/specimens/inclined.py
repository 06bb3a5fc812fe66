"""The inclined shear test of a short block (Tahmasebi et al. 2025, section 2.4; Arnold 2023, sections 6.2 and 6.3)."""

import math
from dataclasses import dataclass
from itertools import product
from typing import ClassVar

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.fe.specimens.rig import Bearing, Motion, Path, Readings, Rig, X, Y, Z, through_thickness
from crosslam.fe.specimens.specimen import Specimen
from crosslam.mechanics.errors import require


@dataclass(frozen=True)
class InclinedShear:
    """Hinged platens grip the end of the top `loaded_layers` at -x, and of as many bottom layers at +x.

    The force runs from the centre of one platen to the centre of the other, which sets its angle. Readings, in mm:
    `platen_travel` along the force, and `slip` across the inner layers at mid-length, the mean of both sides.
    """

    name: ClassVar[str] = "inclined_shear"
    force_n: float = 10e3
    loaded_layers: int = 1

    def angle_deg(self, specimen: Specimen) -> float:
        """The angle between the layers and the force, which joins the centres of the two loaded faces."""
        upper, lower = self._faces(specimen)
        return math.degrees(math.atan2((sum(upper) - sum(lower)) / 2, specimen.length_mm))

    def inner_thickness_mm(self, specimen: Specimen) -> float:
        """The thickness of the layers between the loaded ones."""
        upper, lower = self._faces(specimen)
        return upper[1] - lower[0]

    def rig(self, specimen: Specimen) -> Rig:
        """The two platens on opposite ends. Raises InputError if the specimen does not suit them."""
        count, length = len(specimen.layers), specimen.length_mm
        require(self.force_n > 0, "force_kn", "must be positive", self.force_n / 1e3)
        problem = f"must leave an inner layer between the platens, and the layup has {count} layers"
        require(0 < 2 * self.loaded_layers < count, "loaded_layers", problem, self.loaded_layers)
        problem = "must keep the force within 45° of the layers; use a longer specimen"
        require(self.angle_deg(specimen) <= 45, "", problem, self.angle_deg(specimen))
        for index in (self.loaded_layers - 1, -self.loaded_layers):
            specimen.require_wood(self._gauges(specimen), index, "")
        middles = (specimen.levels_mm[:-1] + specimen.levels_mm[1:]) / 2
        along = [
            Path(f"middle of layer {k}", (-length / 2, 0, middles[k]), (length / 2, 0, middles[k]), 61)
            for k in range(self.loaded_layers, count - self.loaded_layers)
        ]
        return Rig(
            bearings=self._platens(specimen),
            symmetries=((1, -1, 1), (-1, 1, -1), (-1, -1, -1)),
            coarsest_mm=1.5 * specimen.thickness_mm,
            paths=(through_thickness(specimen, "mid-length", 0, 0), *along[:7]),
            main_stress="xz",
            view="side",
        )

    def read(self, specimen: Specimen, motion: Motion) -> Readings:
        """In mm: the platens' approach along the force, and the slip of the inner layers without rigid rotation."""
        first, second = self._platens(specimen)
        direction = np.array(first.force_n) / self.force_n
        travel = (motion.of_bearing(first) - motion.of_bearing(second)) @ direction
        # The transducers turn with the block, whose rotation is that of the chords of the two gauged glue lines.
        moved = motion.at(self._gauges(specimen)).reshape(3, 2, 2, 3).mean(axis=1)
        slope = (moved[2, :, Z] - moved[0, :, Z]).mean() / specimen.half_mm[X]
        slip = moved[1, 0, X] - moved[1, 1, X] + slope * self.inner_thickness_mm(specimen)
        return {"platen_travel": float(travel), "slip": float(slip)}

    def _gauges(self, specimen: Specimen) -> Floats:
        """Just within the loaded layers, so that the slip includes that of their glue lines."""
        (_, upper), (lower, _) = self._faces(specimen)
        x, y, _ = specimen.half_mm
        return np.array(list(product((-x / 2, 0, x / 2), (-y, y), (upper + 1e-4, lower - 1e-4))))

    def _faces(self, specimen: Specimen) -> tuple[tuple[float, float], tuple[float, float]]:
        """Top and bottom z of each loaded face."""
        levels = specimen.levels_mm.tolist()
        return (levels[0], levels[self.loaded_layers]), (levels[-1 - self.loaded_layers], levels[-1])

    def _platens(self, specimen: Specimen) -> tuple[Bearing, ...]:
        angle = math.radians(self.angle_deg(specimen))
        x, y, _ = specimen.half_mm
        return tuple(
            Bearing(
                f"{self.name}.loaded_layers",
                (end * x, 0, (top + bottom) / 2),
                (0, y, (top - bottom) / 2),
                {X: (Y, Z), Z: (Y,)},
                (-end * self.force_n * math.cos(angle), 0, end * self.force_n * math.sin(angle)),
            )
            for end, (top, bottom) in zip((-1, 1), self._faces(specimen), strict=True)
        )
