"""The choices of the beam grid (KIT thesis, section 5.2.2), and the springs and sections that follow from them."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.fe.grid.beam import SteppedBeam
from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane import springs
from crosslam.mechanics.layup import Layer

SHEAR_FACTOR = 1.2  # of a rectangle
# Franzoni's crossing does not slip. A spring of this many times E·t stands for that.
_NO_SLIP = 1e4


class CrossingSpring(Enum):
    """Whose springs join the lamellae at a crossing; see `crossing_springs`."""

    BLASS = "blass"
    FRANZONI = "franzoni"


class LamellaShear(Enum):
    """Which shear modulus the lamellae are given."""

    BOARD = "board"  # the material's in-plane modulus
    EQUIVALENT = "equivalent"  # eq. 5.2.8
    RIGID = "rigid"  # Bernoulli beams, in the stiffened zones too


@dataclass(frozen=True)
class StiffenedZones:
    """Moduli of a lamella at its crossings (table 23), over `length_ratio` times the width of the crossing board."""

    e_mpa: float = 1.1e6
    g_mpa: float = 1000.0
    length_ratio: float = 1.0


@dataclass(frozen=True)
class GridOptions:
    """The base slides freely, unless it has a lateral spring at each lamella: a given one, or one from friction."""

    spring: CrossingSpring = CrossingSpring.BLASS
    glue_stiffness_n_mm3: float = springs.SLIP_MODULUS_N_MM3
    lamella_shear: LamellaShear = LamellaShear.BOARD
    stiffened_zones: StiffenedZones | None = None
    base_spring_n_mm: float = 0.0
    base_friction: float = 0.0

    def __post_init__(self) -> None:
        require(self.glue_stiffness_n_mm3 > 0, "glue_stiffness_n_mm3", "must be positive", self.glue_stiffness_n_mm3)
        for field in ("base_spring_n_mm", "base_friction"):
            require(getattr(self, field) >= 0, field, "must be zero or positive", getattr(self, field))
        require(not (self.base_spring_n_mm and self.base_friction), "base_friction", "excludes base_spring_n_mm")
        if zones := self.stiffened_zones:
            for field in ("e_mpa", "g_mpa", "length_ratio"):
                require(getattr(zones, field) > 0, f"stiffened_zones.{field}", "must be positive")


def equivalent_shear_modulus(
    width_mm: float, crossing_width_mm: float, thickness_mm: float, g_mpa: float, g_rolling_mpa: float
) -> float:
    """Geq in MPa of a lamella that also stands for the rolling shear at its crossings (eq. 5.2.8 to 5.2.10)."""
    a, b, t = width_mm, crossing_width_mm, thickness_mm
    along = SHEAR_FACTOR * b / (a * t * g_mpa)
    rolling = b**2 * t / (float(springs.polar_moment(a, b)) * g_rolling_mpa)
    return SHEAR_FACTOR * b / (a * t * (along + rolling))


def width_mm(layer: Layer) -> float:
    """The board width of a layer that is known to have one."""
    assert layer.board_width_mm is not None
    return float(layer.board_width_mm)


def crossing_springs(upper: Layer, lower: Layer, options: GridOptions) -> tuple[float, float]:
    """Against slip in N/mm, and against rotation in Nmm/rad.

    Franzoni's is written for equal boards. Unequal ones enter as the square of equal area and their mean properties.
    """
    a, b = width_mm(upper), width_mm(lower)
    if options.spring is CrossingSpring.BLASS:
        k = options.glue_stiffness_n_mm3
        return float(springs.blass_translation(a, b, k)), float(springs.blass_rotation(a, b, k))
    both = [(x.thickness_mm, x.material.e0_mpa, x.material.g_xy_mpa, x.material.g_rolling_mpa) for x in (upper, lower)]
    thickness, e0, g, rolling = np.array(both).mean(axis=0)
    return float(_NO_SLIP * e0 * thickness), float(springs.franzoni_rotation((a * b) ** 0.5, thickness, g, rolling))


def opening_spring(upper: Layer, lower: Layer) -> float:
    """Across the glue line in N/mm: half of each layer in series. Loads in the plane do not strain it."""
    compliance = 0.0
    for layer in (upper, lower):
        e_z = layer.material.e_z_mpa or layer.material.e90_mpa
        if not e_z:
            return 0.0
        compliance += 1 / float(springs.normal_spring(width_mm(upper), width_mm(lower), layer.thickness_mm / 2, e_z))
    return 1 / compliance


def shear_modulus(layers: tuple[Layer, ...], index: int, options: GridOptions) -> float | None:
    """G in MPa of that layer's lamellae outside the stiffened zones. None if they are rigid in shear."""
    layer = layers[index]
    g = float(layer.material.g_xy_mpa)
    if options.lamella_shear is not LamellaShear.EQUIVALENT:
        return g if options.lamella_shear is LamellaShear.BOARD else None
    crossing = float(np.mean([width_mm(layers[k]) for k in (index - 1, index + 1) if 0 <= k < len(layers)]))
    rolling = float(layer.material.g_rolling_mpa)
    return equivalent_shear_modulus(width_mm(layer), crossing, float(layer.thickness_mm), g, rolling)


def lamella_beam(
    layer: Layer, g_mpa: float | None, ends: Floats, crossings: Floats, widths: Floats, zones: StiffenedZones | None
) -> SteppedBeam:
    """The lamella between `ends`, crossed at the positions `crossings` by boards of those `widths`."""
    e = np.array([layer.material.e0_mpa], dtype=float)
    g = np.array([g_mpa or np.inf])
    edges = ends
    if zones is not None:
        reach = zones.length_ratio * widths / 2
        edges = np.unique(np.clip(np.concatenate([ends, crossings - reach, crossings + reach]), *ends))
        stiff = (np.abs((edges[:-1] + edges[1:])[:, None] / 2 - crossings) < reach).any(axis=1)
        e = np.where(stiff, zones.e_mpa, e)
        g = np.where(stiff, zones.g_mpa if g_mpa else np.inf, g)
    area = width_mm(layer) * float(layer.thickness_mm)
    return SteppedBeam(edges, 1 / (e * area), SHEAR_FACTOR / (g * area), 12 / (e * area * width_mm(layer) ** 2))
