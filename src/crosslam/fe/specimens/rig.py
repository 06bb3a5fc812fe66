"""What a test set-up tells the solid model: bearings, loads, symmetry and gauges. Units: N and mm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Protocol, TypeAlias

from crosslam.fe.arrays import Floats
from crosslam.fe.specimens.specimen import Specimen
from crosslam.mechanics.notices import Notice

X, Y, Z = 0, 1, 2
Vector: TypeAlias = tuple[float, float, float]
# The factors on x, y and z of a mirror image, a half turn or the inversion.
Signs: TypeAlias = tuple[int, int, int]
# Gauge readings by name. Each is linear in the load.
Readings: TypeAlias = dict[str, float]


@dataclass(frozen=True)
class Bearing:
    """A rigid plate on a rectangle of the surface: `half_mm` is zero along its normal. The force acts at its centre.

    `grips` maps each displacement component that the plate imposes to the axes along which it may vary linearly,
    which is how the plate tilts. The wood slides freely in the other components. A `fixed` plate does not move.
    """

    field: str  # of the request, to blame if the plate finds no wood
    centre_mm: Vector
    half_mm: Vector
    grips: Mapping[int, tuple[int, ...]]
    force_n: Vector = (0.0, 0.0, 0.0)
    fixed: bool = False


@dataclass(frozen=True)
class Path:
    """A straight line with `point_count` evenly spaced points, ends included."""

    name: str
    start_mm: Vector
    end_mm: Vector
    point_count: int = 41


@dataclass(frozen=True)
class Rig:
    """`symmetries` leave bearings and loads unchanged; those that the layup shares shrink the model.

    The forces must balance unless a bearing is fixed. `lines_mm` adds mesh lines at these x and y to the bearings'
    edges. `coarsest_mm` is the longest element of a mesh with one division.
    """

    bearings: tuple[Bearing, ...]
    symmetries: tuple[Signs, ...]
    coarsest_mm: float
    paths: tuple[Path, ...]
    main_stress: Literal["xz", "yz", "xy"]
    view: Literal["plan", "side"]
    top_pressure_mpa: float = 0.0
    lines_mm: tuple[Sequence[float], Sequence[float]] = ((), ())
    notices: tuple[Notice, ...] = ()


class Motion(Protocol):
    """A solved specimen, as the gauges see it."""

    def at(self, points: Floats) -> Floats:
        """Displacements (n, 3) of points in the wood."""

    def of_bearing(self, bearing: Bearing) -> Floats:
        """The displacement of a plate's centre, in the components that it grips."""


class Setup(Protocol):
    """A test. `rig` raises InputError, with a field relative to the set-up, if it does not fit the specimen."""

    name: ClassVar[str]

    def rig(self, specimen: Specimen) -> Rig:
        """The bearings, loads and symmetry with which this specimen is tested."""

    def read(self, specimen: Specimen, motion: Motion) -> Readings:
        """What the gauges show, in mm, by name."""


def through_thickness(specimen: Specimen, name: str, x_mm: float, y_mm: float) -> Path:
    """A path from the top face to the bottom at this point, with eight steps for each layer."""
    top = specimen.thickness_mm / 2
    return Path(name, (x_mm, y_mm, top), (x_mm, y_mm, -top), 8 * len(specimen.layers) + 1)
