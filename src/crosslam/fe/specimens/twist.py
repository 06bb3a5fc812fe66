"""The plate twist test: three corners held and the fourth pushed down (Arnold 2023, sections 8.2 and 8.3)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.fe.specimens.rig import Bearing, Motion, Path, Readings, Rig, X, Y, Z, through_thickness
from crosslam.fe.specimens.specimen import Specimen
from crosslam.mechanics.errors import require


@dataclass(frozen=True)
class PlateTwist:
    """Square hinged plates, with their centres `inset_mm` from the edges. The corner at +x, +y is loaded.

    Readings, in mm: `deflection` of the bottom face below the load, against the plane of the three supports; and
    `elongation` of the top face along the loaded diagonal, over a gauge as long as the plates are apart on the
    shorter side.
    """

    name: ClassVar[str] = "plate_twist"
    force_n: float = 10e3
    inset_mm: float = 100.0
    plate_mm: float = 120.0

    def levers_mm(self, specimen: Specimen) -> tuple[float, float]:
        """The distances between the plates along x and y."""
        return specimen.length_mm - 2 * self.inset_mm, specimen.width_mm - 2 * self.inset_mm

    def rig(self, specimen: Specimen) -> Rig:
        """The four plates near the corners. Raises InputError if they do not fit the specimen."""
        require(self.force_n > 0, "force_kn", "must be positive", self.force_n / 1e3)
        problem = f"must stay on the specimen: at most twice inset_mm, {2 * self.inset_mm:g}"
        require(0 < self.plate_mm <= 2 * self.inset_mm, "plate_mm", problem, self.plate_mm)
        problem = "must leave more than a plate's width between the plates"
        require(min(self.levers_mm(specimen)) > 2 * self.plate_mm, "inset_mm", problem, self.inset_mm)
        gauges = self._gauges(specimen)
        specimen.require_wood(gauges[:1], -1, "inset_mm")
        specimen.require_wood(gauges[1:], 0, "inset_mm")
        x, y, z = self._plates(specimen)[0].centre_mm
        return Rig(
            bearings=self._plates(specimen),
            symmetries=((-1, -1, 1), (1, -1, -1), (-1, 1, -1)),
            coarsest_mm=max(3 * specimen.thickness_mm, min(x, y) / 4),
            paths=(
                through_thickness(specimen, "centre", 0, 0),
                Path("loaded diagonal, top face", (-x, -y, z), (x, y, z), 81),
            ),
            main_stress="xy",
            view="plan",
        )

    def read(self, specimen: Specimen, motion: Motion) -> Readings:
        """In mm: the deflection of the loaded corner from the plane of the other three, and the gauge's elongation."""
        points = self._gauges(specimen)
        below, start, end = motion.at(points)
        _, opposite, first, second = (motion.of_bearing(plate)[Z] for plate in self._plates(specimen))
        direction = (points[2] - points[1]) / np.linalg.norm(points[2] - points[1])
        return {
            "deflection": float(first + second - opposite - below[Z]),
            "elongation": float((end - start) @ direction),
        }

    def _gauges(self, specimen: Specimen) -> Floats:
        x, y, z = self._plates(specimen)[0].centre_mm
        share = min(x, y) / np.hypot(x, y)
        return np.array([(x, y, -z), (-share * x, -share * y, z), (share * x, share * y, z)])

    def _plates(self, specimen: Specimen) -> tuple[Bearing, ...]:
        """The load, the hold-down opposite it, and the two supports."""
        x, y = (lever / 2 for lever in self.levers_mm(specimen))
        z, half = specimen.half_mm[Z], self.plate_mm / 2
        return tuple(
            Bearing(
                f"{self.name}.plate_mm",
                (i * x, j * y, i * j * z),
                (half, half, 0),
                {Z: (X, Y)},
                (0, 0, -i * j * self.force_n),
            )
            for i, j in ((1, 1), (-1, -1), (1, -1), (-1, 1))
        )
