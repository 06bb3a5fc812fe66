"""Bogensperger's shear modulus of crosswise boards, and the KIT thesis's two extensions of it to voids.

`ratio` is r = t/a, the mean layer thickness over the board width. `net_ratio` is ρ = Σλt/Σt.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from crosslam.mechanics.numeric import Real


@dataclass(frozen=True, slots=True)
class Correction:
    """α = p·r^q, fitted by its authors to finite-element models."""

    p: float
    q: float

    def alpha(self, ratio: Real) -> Real:
        """The dimensionless α at r = t/a (KIT thesis, eq. 2.5.29 to 2.5.32)."""
        alpha: Real = self.p * ratio**self.q
        return alpha


GENERAL = Correction(0.32, -0.77)  # thesis eq. 2.5.29
RVSE = Correction(0.3117, -0.7474)  # eq. 2.5.30
UNROUNDED = {3: Correction(0.5345, -0.7947), 5: Correction(0.4253, -0.7941)}  # eq. 2.5.31 and 2.5.32
BY_LAYER_COUNT = {3: Correction(0.53, -0.79), 5: Correction(0.43, -0.79), 7: Correction(0.39, -0.79)}  # table 15


def torsion_term(alpha: Real, ratio: Real) -> Real:
    """6·α·r²: the strain from twisting of the crossings, over that from shear of the boards."""
    return 6 * alpha * ratio**2


def effective_modulus(g0_mpa: Real, alpha: Real, ratio: Real) -> Real:
    """G0/(1 + 6·α·r²), in MPa (eq. 2.5.28)."""
    return g0_mpa / (1 + torsion_term(alpha, ratio))


def implied_alpha(g0_mpa: Real, g_mpa: Real, ratio: Real) -> Real:
    """The α that gives a measured modulus: (G0/G - 1)/(6·r²) (eq. 4.3.19)."""
    return (g0_mpa / g_mpa - 1) / torsion_term(1.0, ratio)


VoidForm: TypeAlias = Literal["power", "exponential"]


@dataclass(frozen=True, slots=True)
class VoidModel:
    """α = c1·r^c2·ρ^c3 (power, eq. 4.3.20) or α = c1·r^c2·exp(-c3·(1 - ρ)) (exponential, eq. 4.3.21).

    The ranges are those of the series that it was fitted to, where they are known.
    """

    form: VoidForm
    c1: Real
    c2: Real
    c3: Real
    ratio_range: tuple[Real, Real] | None = None
    net_ratio_range: tuple[Real, Real] | None = None

    def alpha(self, ratio: Real, net_ratio: Real) -> Real:
        """The dimensionless α at r = t/a and ρ = Σλt/Σt (KIT thesis, eq. 4.3.20 or 4.3.21)."""
        voids = net_ratio**self.c3 if self.form == "power" else np.exp(-self.c3 * (1 - net_ratio))
        alpha: Real = self.c1 * ratio**self.c2 * voids
        return alpha

    def net_modulus(self, g0_mpa: Real, ratio: Real, net_ratio: Real) -> Real:
        """The shear modulus on the net thickness Σλt, in MPa."""
        return effective_modulus(g0_mpa, self.alpha(ratio, net_ratio), ratio)


# Table 18, fitted with G0 = 690 MPa to the five Karlsruhe series.
VOID_POWER = VoidModel(
    form="power", c1=0.61723, c2=-0.49823, c3=-4.4098, ratio_range=(20 / 115, 20 / 75), net_ratio_range=(0.6, 1.0)
)
VOID_EXPONENTIAL = VoidModel(
    form="exponential", c1=0.7246, c2=-0.19501, c3=-6.4134, ratio_range=(20 / 115, 20 / 75), net_ratio_range=(0.6, 1.0)
)
