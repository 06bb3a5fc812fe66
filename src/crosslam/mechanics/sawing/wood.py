"""Clear wood at the scale of the annual rings: orthotropic in the longitudinal, radial and tangential directions."""

from dataclasses import dataclass, fields

import numpy as np

from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.numeric import Array, Real
from crosslam.mechanics.sawing import kelvin


@dataclass(frozen=True, slots=True)
class Wood:
    """Moduli in MPa. `nu_ij` is the contraction along j per strain along i, under a stress along i."""

    e_l_mpa: Real
    e_r_mpa: Real
    e_t_mpa: Real
    g_lr_mpa: Real
    g_lt_mpa: Real
    g_rt_mpa: Real
    nu_lr: Real
    nu_lt: Real
    nu_rt: Real
    name: str = ""

    def __post_init__(self) -> None:
        for constant in CONSTANTS[:6]:
            value = getattr(self, constant)
            require((value > 0) & (value < np.inf), constant, "must be positive and finite", value)
        lr = self.nu_lr**2 * self.e_r_mpa / self.e_l_mpa
        lt = self.nu_lt**2 * self.e_t_mpa / self.e_l_mpa
        rt = self.nu_rt**2 * self.e_t_mpa / self.e_r_mpa
        require(lr < 1, "nu_lr", "must be below sqrt(e_l_mpa / e_r_mpa) for a stable material", self.nu_lr)
        require(lt < 1, "nu_lt", "must be below sqrt(e_l_mpa / e_t_mpa) for a stable material", self.nu_lt)
        mixed = 2 * self.nu_lr * self.nu_lt * self.nu_rt * self.e_t_mpa / self.e_l_mpa
        require(
            1 - lr - lt - rt - mixed > 1e-9,
            "nu_rt",
            "together with nu_lr and nu_lt, is too large for these moduli: the material would be unstable",
            self.nu_rt,
        )


CONSTANTS = tuple(field.name for field in fields(Wood) if field.name != "name")

# Keunecke et al. (2007, 2008), as given in table 1 of Perret et al. (2019).
NORWAY_SPRUCE = Wood(
    e_l_mpa=12800.0,
    e_r_mpa=625.0,
    e_t_mpa=397.0,
    g_lr_mpa=617.0,
    g_lt_mpa=587.0,
    g_rt_mpa=53.0,
    nu_lr=0.36,
    nu_lt=0.45,
    nu_rt=0.48,
    name="norway-spruce",
)
NORWAY_SPRUCE_COV = dict(zip(CONSTANTS, (0.092, 0.204, 0.103, 0.121, 0.102, 0.109, 0.132, 0.082, 0.192), strict=True))

WOODS = {wood.name: wood for wood in (NORWAY_SPRUCE,)}


def named_wood(name: str) -> Wood:
    """The wood of this name in `WOODS`, in either case. Raises InputError for any other."""
    wood = WOODS.get(name.strip().lower())
    if wood is None:
        raise InputError("name", f"{name!r} is not a known wood; use {', '.join(WOODS)}, or give all nine constants")
    return wood


def ring_compliance(wood: Wood, spiral_grain_deg: Real = 0.0) -> Array:
    """Kelvin compliance in the frame L, R, T, in 1/MPa (Perret et al. 2019, eq. 2 and section 2.2.4).

    Spiral grain turns the fibres about R, from L towards T: a positive angle is a right-handed helix.
    """
    rows = np.broadcast_shapes(*(np.shape(getattr(wood, constant)) for constant in CONSTANTS))
    s = np.zeros((*rows, 6, 6))
    s[..., 0, 0] = 1 / wood.e_l_mpa
    s[..., 1, 1] = 1 / wood.e_r_mpa
    s[..., 2, 2] = 1 / wood.e_t_mpa
    s[..., 0, 1] = s[..., 1, 0] = -wood.nu_lr / wood.e_l_mpa
    s[..., 0, 2] = s[..., 2, 0] = -wood.nu_lt / wood.e_l_mpa
    s[..., 1, 2] = s[..., 2, 1] = -wood.nu_rt / wood.e_r_mpa
    s[..., 3, 3] = 0.5 / wood.g_rt_mpa
    s[..., 4, 4] = 0.5 / wood.g_lt_mpa
    s[..., 5, 5] = 0.5 / wood.g_lr_mpa
    return kelvin.rotate(s, 1, -spiral_grain_deg)


def local_stiffness(wood: Wood, ring_angle_deg: Real, spiral_grain_deg: Real = 0.0) -> Array:
    """Stiffness at a point of a board, in MPa, for the strains (εL, εC, εZ, γCZ, γLZ, γLC).

    The ring angle runs from C to the radial direction: atan2(Z, C) of the point, measured from the pith.
    """
    stiffness = kelvin.invert(ring_compliance(wood, spiral_grain_deg))
    return kelvin.engineering_stiffness(kelvin.rotate(stiffness, 0, ring_angle_deg))
