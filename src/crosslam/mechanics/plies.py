"""A layer as the calculation sees it: its moduli after the convention, creep and gaps."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from crosslam.mechanics.errors import require
from crosslam.mechanics.layup import Layup, parallel
from crosslam.mechanics.numeric import Mask, Real, cos_sin, divide, where


class Convention(Enum):
    """Which moduli a layer is given."""

    LAMINATE_THEORY = 1  # the material's own
    NET_SECTION = 2  # E90 = 0 and nu = 0
    PRG_320 = 3  # E90 = E0/30 (0 in the outer layers), G = E0/16, Gr = G/10 and nu = 0


@dataclass(frozen=True, slots=True)
class Creep:
    """E0, E90 and the shear moduli are each divided by 1 + k: Arnold (2023), eq. 4.16 and 4.17."""

    k_longitudinal: Real = 0.0
    k_transverse: Real = 0.0
    k_shear: Real = 0.0

    def __post_init__(self) -> None:
        for name in ("k_longitudinal", "k_transverse", "k_shear"):
            value = getattr(self, name)
            require((value >= 0) & (value < math.inf), name, "must be zero or positive, and finite", value)

    @classmethod
    def uniform(cls, k_def: Real) -> "Creep":
        """One factor for all moduli, as in Eurocode 5."""
        return cls(k_def, k_def, k_def)


# Arnold (2023), table 4.5: at loading, at the end of primary creep (about 11 years), and after over 50 years.
CREEP_T0 = Creep()
CREEP_T_FIN = Creep(0.2, 1.2, 2.5)
CREEP_T_INF = Creep(0.2, 19.0, 19.0)


class Terms(NamedTuple):
    """A symmetric 3 × 3 matrix over the strains xx, yy and the engineering shear strain xy."""

    c11: Real
    c12: Real
    c16: Real
    c22: Real
    c26: Real
    c66: Real

    def rows(self) -> list[list[Real]]:
        """The full matrix."""
        c11, c12, c16, c22, c26, c66 = self
        return [[c11, c12, c16], [c12, c22, c26], [c16, c26, c66]]


class SmearedPly(NamedTuple):
    """A layer smeared over its gaps, in mm and MPa. The moduli are in its own axes and include the factor `fill`."""

    thickness: Real
    z: Real  # of its middle, up from the mid-plane
    cos: Real
    sin: Real
    fill: Real
    e0: Real
    e90: Real
    g_xy: Real
    g_xz: Real
    g_rolling: Real
    nu: Real

    def own_stiffness(self) -> tuple[Real, Real, Real, Real]:
        """Q11, Q12, Q22 and Q66 in MPa, in plane stress: Arnold (2023), eq. 5.7, with the reciprocal minor ratio."""
        q11 = divide(self.e0 * self.e0, self.e0 - self.nu * self.nu * self.e90)
        q22 = divide(q11 * self.e90, self.e0)
        return q11, self.nu * q22, q22, self.g_xy

    def stiffness(self) -> Terms:
        """The plane stress stiffness in MPa, in the panel's axes: Arnold (2023), eq. 5.13 to 5.15."""
        q11, q12, q22, q66 = self.own_stiffness()
        c, s = self.cos, self.sin
        cc, ss, cs = c * c, s * s, c * s
        along = q11 - q12 - 2 * q66
        across = q22 - q12 - 2 * q66
        mixed = (along + across) * cs * cs
        return Terms(
            c11=q11 * cc + q22 * ss - mixed,
            c12=q12 + mixed,
            c16=(along * cc - across * ss) * cs,
            c22=q11 * ss + q22 * cc - mixed,
            c26=(along * ss - across * cc) * cs,
            c66=q66 + mixed,
        )


def plies(
    layup: Layup, convention: Convention = Convention.LAMINATE_THEORY, creep: Creep = CREEP_T0
) -> list[SmearedPly]:
    """The layers from the top, with the moduli that the convention and the creep state give them."""
    stack = []
    top = layup.thickness_mm / 2
    outer = _outer_layers(layup) if convention is Convention.PRG_320 else None
    for index, layer in enumerate(layup.layers):
        material, thickness, fill = layer.material, layer.thickness_mm, layer.fill
        e0, e90, nu = material.e0_mpa, material.e90_mpa, material.nu_xy
        g_xy, g_xz, g_rolling = material.g_xy_mpa, material.g_xz_mpa, material.g_rolling_mpa
        if outer is not None:
            e90, nu = where(outer[index], 0.0, e0 / 30), 0.0
            g_xy = g_xz = e0 / 16
            g_rolling = g_xy / 10
        elif convention is Convention.NET_SECTION:
            e90 = nu = 0.0
        if creep is not CREEP_T0:
            e0, e90, slip = e0 / (1 + creep.k_longitudinal), e90 / (1 + creep.k_transverse), 1 + creep.k_shear
            g_xy, g_xz, g_rolling = g_xy / slip, g_xz / slip, g_rolling / slip
            problem = f"is so far above k_transverse that the Poisson ratio of layer {index} becomes impossible"
            require(nu * nu * e90 < e0, "creep.k_longitudinal", problem)
        if layer.board_width_mm is not None:
            e0, e90, g_xy, g_xz, g_rolling = e0 * fill, e90 * fill, g_xy * fill, g_xz * fill, g_rolling * fill
        c, s = cos_sin(layer.angle_deg)
        stack.append(
            SmearedPly(
                thickness=thickness,
                z=top - thickness / 2,
                cos=c,
                sin=s,
                fill=fill,
                e0=e0,
                e90=e90,
                g_xy=g_xy,
                g_xz=g_xz,
                g_rolling=g_rolling,
                nu=nu,
            )
        )
        top = top - thickness
    return stack


def _outer_layers(layup: Layup) -> list[Mask]:
    """Which layers lie at a face, counting adjacent parallel layers as one."""
    angles = [layer.angle_deg for layer in layup.layers]
    outer: list[Mask] = [False] * len(angles)
    for order in (range(len(angles)), range(len(angles) - 1, -1, -1)):
        unbroken: Mask = True
        for index in order:
            unbroken = unbroken & parallel(angles[index], angles[order[0]])
            outer[index] = outer[index] | unbroken
    return outer
