"""Engineering constants of one lamination at an angle to its grain: Arnold (2023), section 5.2.4, in MPa."""

from typing import NamedTuple

from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import Material
from crosslam.mechanics.numeric import Real, cos_sin, divide, where
from crosslam.mechanics.plies import Convention, Creep, SmearedPly, plies


def off_axis_modulus(ply: SmearedPly, cc: Real, ss: Real) -> Real:
    """E(θ) in MPa by tensor transformation (eq. 5.17), from cos²θ and sin²θ. With E90 = 0 it is 0 off the grain."""
    e0, e90 = ply.e0, ply.e90
    compliance = cc * (cc / e0 + ss * (1 / ply.g_xy - 2 * ply.nu / e0))
    return divide(e90, e90 * compliance + ss * ss, e0)


def hankinson(along: Real, across: Real, cc: Real, ss: Real) -> Real:
    """Hankinson's interpolation (eq. 5.19). For transverse shear moduli it equals the tensor result (eq. 5.18)."""
    return divide(along * across, along * ss + across * cc, along)


class LaminationConstants(NamedTuple):
    """In axes x and y, with x at the given angle to the grain."""

    e_mpa: Real
    e_hankinson_mpa: Real
    g_xy_mpa: Real
    g_xz_mpa: Real
    g_yz_mpa: Real


def inner_ply(material: Material, convention: Convention, creep: Creep) -> SmearedPly:
    """The material as a gapless layer inside a panel, where PRG 320 leaves it its E90."""
    return plies(Layup.from_notation("1-1-1", material), convention, creep)[1]


def lamination_constants(ply: SmearedPly, angle_deg: Real) -> LaminationConstants:
    """The ply's constants for a load at `angle_deg` to the grain."""
    c, s = cos_sin(angle_deg)
    cc, ss = c * c, s * s
    twice = 4 * cc * ss
    compliance = (1 - twice) / ply.g_xy + twice * (1 + 2 * ply.nu) / ply.e0
    g_xy = where(twice == 0, ply.g_xy, divide(ply.e90, ply.e90 * compliance + twice))
    return LaminationConstants(
        off_axis_modulus(ply, cc, ss),
        hankinson(ply.e0, ply.e90, cc, ss),
        g_xy,
        hankinson(ply.g_xz, ply.g_rolling, cc, ss),
        hankinson(ply.g_xz, ply.g_rolling, ss, cc),
    )
