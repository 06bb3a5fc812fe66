"""The cross-section of a plate model: its stiffness and mass in the model's axes, and its layer stresses."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.numeric import cos_sin
from crosslam.mechanics.plate import PlateStiffness, plate_stiffness
from crosslam.mechanics.plies import CREEP_T0, Convention, Creep
from crosslam.mechanics.stresses import Resultants, StressResult, layer_stresses


@dataclass(frozen=True)
class PlatePanel:
    """`stiffness` is in the panel's own axes, whose x lies `orientation_deg` counter-clockwise from the model's.

    Without a `layup` there are no layer stresses, and the mass is taken as even through the thickness.
    """

    stiffness: PlateStiffness
    mass_kg_m2: float | None = None
    orientation_deg: float = 0.0
    ignore_coupling: bool = False
    layup: Layup | None = None
    convention: Convention = Convention.LAMINATE_THEORY
    creep: Creep = CREEP_T0

    def __post_init__(self) -> None:
        require(math.isfinite(self.orientation_deg), "orientation_deg", "must be finite")
        require(self.mass_kg_m2 is None or 0 < self.mass_kg_m2 < math.inf, "mass_kg_m2", "must be positive")
        require(0 < self.thickness_mm < math.inf, "stiffness.thickness_mm", "must be positive", self.thickness_mm)
        matrix = self.stiffness.factorised()
        if matrix.singular or matrix.indefinite or not np.linalg.eigvalsh(self.shear)[0] > 0:
            raise InputError(
                "stiffness" if self.layup is None else "layup",
                "the plate would be a mechanism, as some deformation meets no stiffness. This happens when all layers "
                "are parallel and E90 is 0, or when a twist or in-plane shear factor is too low for a diagonal layup",
            )

    @classmethod
    def of(
        cls,
        layup: Layup,
        convention: Convention = Convention.LAMINATE_THEORY,
        creep: Creep = CREEP_T0,
        *,
        twist_factor: float | None = None,
        in_plane_shear_factor: float | None = None,
        orientation_deg: float = 0.0,
        ignore_coupling: bool = False,
        mass_kg_m2: float | None = None,
    ) -> "PlatePanel":
        """The panel of a layup. Its mass comes from the densities unless it is given."""
        stiffness = plate_stiffness(
            layup,
            convention,
            creep,
            twist_factor=twist_factor,
            in_plane_shear_factor=in_plane_shear_factor,
            state_excess=True,
        )
        if mass_kg_m2 is None and layup.mass_kg_m2 is not None:
            mass_kg_m2 = float(layup.mass_kg_m2)
        return cls(
            stiffness=stiffness,
            mass_kg_m2=mass_kg_m2,
            orientation_deg=orientation_deg,
            ignore_coupling=ignore_coupling,
            layup=layup,
            convention=convention,
            creep=creep,
        )

    @cached_property
    def constitutive(self) -> Floats:
        """8 × 8, from (ε, κ, γ) to (N, M, Q) of laminate theory, in the model's axes."""
        a, b, d, s = self.stiffness.matrices()
        own = np.zeros((8, 8))
        own[:6, :6], own[6:, 6:] = np.block([[a, b], [b, d]]), s
        if self.ignore_coupling:
            own[:3, 3:6] = own[3:6, :3] = 0.0
        turn = rotation(-self.orientation_deg)
        return turn @ own @ turn.T

    @property
    def thickness_mm(self) -> float:
        """The gross thickness."""
        return float(self.stiffness.thickness_mm)

    @property
    def bending(self) -> Floats:
        """D in the model's axes, 3 × 3, in Nmm."""
        return self.constitutive[3:6, 3:6]

    @property
    def shear(self) -> Floats:
        """The transverse shear stiffness in the model's axes, 2 × 2, in N/mm."""
        return self.constitutive[6:, 6:]

    @property
    def coupled(self) -> bool:
        """Whether B matters. Terms at the level of rounding, as from a unit cell, do not."""
        matrix = self.constitutive
        return bool(np.abs(matrix[:3, 3:6]).max() > 1e-7 * math.sqrt(matrix[:3, :3].trace() * self.bending.trace()))

    @property
    def edge_zone_mm(self) -> float:
        """√(D66 / S): the distance over which the twisting moment fades at a free edge."""
        return math.sqrt(self.bending[2, 2] / np.linalg.eigvalsh(self.shear)[1])

    @property
    def gyration_mm2(self) -> float:
        """Rotary inertia about the mid-plane, over the mass."""
        if self.layup is None or self.layup.mass_kg_m2 is None:
            return self.thickness_mm**2 / 12
        levels = np.array(self.layup.interfaces_mm, dtype=float)
        densities = np.array([layer.fill * (layer.material.density_kg_m3 or 0.0) for layer in self.layup.layers])
        return float(densities @ np.diff(levels**3) / (3 * densities @ np.diff(levels)))

    def stresses(self, resultants: Floats) -> StressResult:
        """Layer stresses from (points, 8) resultants in the model's axes. τxz and τyz are in the panel's own."""
        if self.layup is None:
            raise InputError("layup", "is needed for layer stresses; a stiffness matrix does not determine them")
        own = Resultants(*(rotation(self.orientation_deg) @ resultants.T))
        return layer_stresses(self.layup, own, self.convention, self.creep)


def rotation(angle_deg: float) -> Floats:
    """8 × 8: takes (n, m, v) to axes that are turned counter-clockwise by the angle."""
    c, s = map(float, cos_sin(angle_deg))
    matrix = np.zeros((8, 8))
    matrix[:3, :3] = matrix[3:6, 3:6] = [
        [c * c, s * s, 2 * c * s],
        [s * s, c * c, -2 * c * s],
        [-c * s, c * s, c * c - s * s],
    ]
    matrix[6:, 6:] = [[c, s], [-s, c]]
    return matrix
