"""Compression of a column cut at 45° to the boards (KIT thesis, sections 4.2 and 5.3)."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import ClassVar

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.fe.specimens.rig import Bearing, Motion, Path, Readings, Rig, X, Y, Z
from crosslam.fe.specimens.specimen import Specimen, board_axes, nearest_board, pitch_mm
from crosslam.mechanics.errors import require
from crosslam.mechanics.layup import square
from crosslam.mechanics.notices import Notice

FACES = ("top", "bottom")


@dataclass(frozen=True)
class DiagonalCompression:
    """Hinged, frictionless platens press on both ends. Each face has a gauge cross at every x of `gauge_offsets_mm`.

    Readings, in mm: `shortening` along the force and `widening` across it, as means and for each cross under
    `cross_key`; and `platen_travel`.
    """

    name: ClassVar[str] = "diagonal_compression"
    force_n: float = 10e3
    gauge_length_mm: float = 400.0
    gauge_offsets_mm: tuple[float, ...] = (0.0,)

    def check(self, specimen: Specimen) -> tuple[Notice, ...]:
        """Raises InputError unless the force is positive and the gauges fit the specimen. Returns notices."""
        gauge = self.gauge_length_mm
        require(self.force_n > 0, "force_kn", "must be positive", self.force_n / 1e3)
        room = min(specimen.length_mm, specimen.width_mm)
        require(0 < gauge <= room, "gauge_length_mm", f"must fit on the specimen: at most {room:g}", gauge)
        require(len(self.gauge_offsets_mm) > 0, "gauge_offsets_mm", "needs at least one position")
        reach = (specimen.length_mm - gauge) / 2
        for index, offset in enumerate(self.gauge_offsets_mm):
            problem = f"must keep the gauge on the specimen: within ±{reach:g}"
            require(abs(offset) <= reach, f"gauge_offsets_mm[{index}]", problem, offset)
        for face in (0, -1):
            specimen.require_wood(self._points(), face, "gauge_length_mm")
        notices = []
        if not all(square(layer.angle_deg, 45.0) for layer in specimen.layers):
            message = (
                "Not every layer lies at 45° to the force. The moduli refer to axes at 45° to the force, and "
                "include any coupling between shear and stretching."
            )
            notices.append(Notice("LAYERS_NOT_DIAGONAL", message))
        if reach - max(map(abs, self.gauge_offsets_mm)) < specimen.width_mm / 2:
            notices.append(Notice("GAUGE_NEAR_PLATEN", "A gauge ends within half a width of a platen, and feels it."))
        pitch = max(
            (pitch_mm(layer) for layer in specimen.layers if layer.board_width_mm and not layer.edge_glued), default=0
        )
        if gauge < 2**0.5 * pitch:
            message = (
                f"The gauge spans less than one diagonal of the boards' pattern, {2**0.5 * pitch:.0f} mm. The result "
                "depends strongly on where the specimen is cut; cells:homogenize gives that of a large panel."
            )
            notices.append(Notice("FEW_BOARDS_IN_GAUGE", message))
        return tuple(notices)

    def rig(self, specimen: Specimen) -> Rig:
        """The platens at both ends, with the mesh lines and stress paths that the test needs."""
        notices = self.check(specimen)
        # Layers shear against each other near a free edge. With joints, the boards' own mesh is fine enough there.
        glued = all(layer.edge_glued for layer in specimen.layers)
        depths = [depth * specimen.thickness_mm for depth in (0.1, 0.4, 1.0) if glued]
        inner = [y for depth in depths if (y := specimen.width_mm / 2 - depth) > 0]
        return Rig(
            lines_mm=((), [side * y for y in inner for side in (-1, 1)]),
            bearings=self._platens(specimen),
            symmetries=tuple((x, y, z) for x, y, z in product((1, -1), repeat=3)),
            coarsest_mm=max(3 * specimen.thickness_mm, specimen.width_mm / 2),
            paths=tuple(_along_central_board(specimen, k) for k in range(min(len(specimen.layers), 9))),
            main_stress="xy",
            view="plan",
            notices=notices,
        )

    def read(self, specimen: Specimen, motion: Motion) -> Readings:
        """The readings of the gauge crosses and the approach of the platens, in mm."""

        def on_face(points: Floats, face: int) -> Floats:
            return motion.at(np.column_stack([points, np.full(len(points), specimen.levels_mm[face])]))

        low, high = (motion.of_bearing(platen)[X] for platen in self._platens(specimen))
        return self.read_crosses(on_face) | {"platen_travel": float(low - high)}

    def read_crosses(self, on_face: Callable[[Floats, int], Floats]) -> Readings:
        """`on_face` gives the displacements of plan points on the top face (0) or the bottom face (-1)."""
        moved = np.stack([on_face(self._points(), face) for face in (0, -1)]).reshape(2, -1, 4, 3)
        changes = {"shortening": moved[..., 0, X] - moved[..., 1, X], "widening": moved[..., 3, Y] - moved[..., 2, Y]}
        readings = {name: float(change.mean()) for name, change in changes.items()}
        for name, change in changes.items():
            for (face, cross), value in np.ndenumerate(change):
                readings[cross_key(name, FACES[face], cross)] = float(value)
        return readings

    def _points(self) -> Floats:
        arms = self.gauge_length_mm / 2 * np.array([(-1, 0), (1, 0), (0, -1), (0, 1)])
        return np.concatenate([arms + np.array([offset, 0]) for offset in self.gauge_offsets_mm])

    def _platens(self, specimen: Specimen) -> tuple[Bearing, ...]:
        x, y, z = specimen.half_mm
        return tuple(
            Bearing("length_mm", (end * x, 0, 0), (0, y, z), {X: (Y, Z)}, (-end * self.force_n, 0, 0))
            for end in (-1, 1)
        )


def cross_key(name: str, face: str, cross: int) -> str:
    """The key among the readings of one gauge of a cross, on one face."""
    return f"{name}/{face}/{cross}"


def _along_central_board(specimen: Specimen, index: int) -> Path:
    layer = specimen.layers[index]
    along, across = board_axes(layer)
    centre = np.zeros(2)
    if layer.board_width_mm is not None:
        centre = np.clip(-nearest_board(layer, centre[None])[1] * across, -specimen.half_mm[:2], specimen.half_mm[:2])
    reach = float(((specimen.half_mm[:2] - np.abs(centre)) / np.maximum(np.abs(along), 1e-12)).min())
    z = float(specimen.levels_mm[index : index + 2].mean())
    (x0, y0), (x1, y1) = centre - reach * along, centre + reach * along
    return Path(f"central board of layer {index}", (x0, y0, z), (x1, y1, z), 61)
