"""Reuss and Voigt bounds on the constants of a board (Perret et al. 2019, section 2)."""

from dataclasses import dataclass, replace

import numpy as np

from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, Real, any_row, branch
from crosslam.mechanics.sawing import kelvin
from crosslam.mechanics.sawing.section import Board, isotropic_mean, mean_cos4, section_means
from crosslam.mechanics.sawing.wood import Wood, ring_compliance

SOURCE = "Perret, Lebée, Douthe and Sab (2019), Eur. J. Wood Wood Prod. 77(3), section 2"
_COMPONENTS = ("l", "c", "z", "cz", "lz", "lc")
_FREE_EDGE_ASPECT_RATIO = 4

_NARROW = Notice(
    "NARROW_BOARD_FREE_EDGES",
    f"The board is less than {_FREE_EDGE_ASPECT_RATIO} times as wide as thick and its edges are not glued. Its rolling "
    "shear modulus can then lie below the Reuss value: use boards:solveSection.",
)
_FREE_EDGES = Notice(
    "BOUNDS_ASSUME_GLUED_EDGES",
    "With unglued edges the Reuss values of e_c_mpa, g_lc_mpa and g_cz_mpa are not lower bounds. The rest hold.",
)
_COUPLED = Notice(
    "BOARD_NOT_ORTHOTROPIC",
    "An offset from the pith or spiral grain couples shear with the other strains: see the coupling terms. Each "
    "modulus holds where those strains are free to develop.",
)
_NO_BEST = Notice(
    "NO_BEST_PITH_POSITION",
    "This wood is no stiffer in shear at 45° to the rings than along them, so no pith distance is best.",
)


def _real(value: Array) -> Real:
    return value if value.ndim else float(value)


@dataclass(frozen=True, slots=True)
class BoardConstants:
    """`compliance` gives (εL, εC, εZ, γCZ, γLZ, γLC) from the stresses, in 1/MPa, with the shape (..., 6, 6)."""

    e_l_mpa: Real
    e_c_mpa: Real
    e_z_mpa: Real
    g_cz_mpa: Real
    g_lz_mpa: Real
    g_lc_mpa: Real
    nu_lc: Real
    nu_lz: Real
    nu_cz: Real
    compliance: Array

    def coupling(self) -> dict[str, Real]:
        """`<shear>_per_<load>`: that shear strain per direct strain, under the stress `load` alone."""
        s = self.compliance
        return {
            f"{_COMPONENTS[shear]}_per_{_COMPONENTS[load]}": _real(s[..., shear, load] / s[..., load, load] + 0.0)
            for shear in range(3, 6)
            for load in range(shear)
        }


@dataclass(frozen=True, slots=True)
class Bounds:
    """The Young's and shear moduli of a board with glued edges lie between the two. Poisson's ratios need not."""

    reuss: BoardConstants
    voigt: BoardConstants


@dataclass(frozen=True, slots=True)
class BestPosition:
    """The distance from the pith that gives the highest rolling shear modulus, and both bounds there."""

    pith_distance_mm: Real
    reuss_g_cz_mpa: Real
    voigt_g_cz_mpa: Real


@dataclass(frozen=True, slots=True)
class BoardStiffness:
    """The bounds of a board, those for an unknown sawing pattern, and its best place in the log. In MPa."""

    bounds: Bounds
    isotropic: Bounds
    best: BestPosition | None
    notices: tuple[Notice, ...]


def _constants(kelvin_compliance: Array) -> BoardConstants:
    """Eq. 16, with the minus sign that its Poisson's ratios lack."""
    s = kelvin.engineering_compliance(kelvin_compliance)
    e_l, e_c, e_z, g_cz, g_lz, g_lc = (_real(1 / s[..., i, i]) for i in range(6))
    nu_lc, nu_lz, nu_cz = (_real(-s[..., i, j] / s[..., i, i]) for i, j in ((0, 1), (0, 2), (1, 2)))
    return BoardConstants(
        e_l_mpa=e_l,
        e_c_mpa=e_c,
        e_z_mpa=e_z,
        g_cz_mpa=g_cz,
        g_lz_mpa=g_lz,
        g_lc_mpa=g_lc,
        nu_lc=nu_lc,
        nu_lz=nu_lz,
        nu_cz=nu_cz,
        compliance=s,
    )


def _bounds(mean_compliance: Array, mean_stiffness: Array) -> Bounds:
    return Bounds(_constants(mean_compliance), _constants(kelvin.invert(mean_stiffness)))


def board_bounds(wood: Wood, board: Board) -> Bounds:
    """Reuss from the mean compliance over the section (eq. 11), Voigt from the mean stiffness (eq. 19)."""
    compliance = ring_compliance(wood, board.spiral_grain_deg)
    return _bounds(*section_means(board, compliance, kelvin.invert(compliance)))


def isotropic_averages(wood: Wood, spiral_grain_deg: Real = 0.0) -> Bounds:
    """The same two means over all ring angles, for an unknown sawing pattern (eq. 6 and 9)."""
    compliance = ring_compliance(wood, spiral_grain_deg)
    return _bounds(isotropic_mean(compliance), isotropic_mean(kelvin.invert(compliance)))


def best_board(wood: Wood, board: Board) -> Board | None:
    """The board moved to the pith distance of highest rolling shear modulus, at its given offset (section 3.3).

    Both means are linear in the mean of cos 4θ, so its minimum is the best place for any wood that is stiffer in
    shear at 45° to the rings than along them. For any other wood there is no best distance, and this returns None.
    Coupling terms can shift the peak of the Voigt modulus a little; that of the Reuss modulus is exact.
    """
    s = ring_compliance(wood, board.spiral_grain_deg)
    if not branch(s[..., 1, 1] + s[..., 2, 2] - 2 * s[..., 1, 2] < 2 * s[..., 3, 3] * (1 - 1e-9)):
        return None
    width, thickness, offset = (
        np.asarray(value)[..., None] for value in (board.width_mm, board.thickness_mm, board.pith_offset_mm)
    )
    lowest = -thickness / 2
    low, high = lowest, np.abs(offset) + width + thickness
    steps = np.linspace(0.0, 1.0, 21)
    for _ in range(6):
        step = (high - low) * steps[1]
        index = np.argmin(mean_cos4(width, thickness, low + (high - low) * steps, offset), axis=-1, keepdims=True)
        best = low + index * step
        low, high = np.maximum(best - step, lowest), best + step
    return replace(board, pith_distance_mm=_real(best[..., 0]))


def edge_notices(board: Board, edge_glued: bool) -> tuple[Notice, ...]:
    """Where free narrow edges undercut the lower bound on the rolling shear modulus (section 4.3)."""
    narrow = any_row(board.width_mm < _FREE_EDGE_ASPECT_RATIO * board.thickness_mm)
    return (_NARROW,) if narrow and not edge_glued else ()


def board_stiffness(wood: Wood, board: Board, edge_glued: bool = False) -> BoardStiffness:
    """The bounds, the isotropic averages and the best pith position together."""
    notices = [*edge_notices(board, edge_glued)]
    if not edge_glued:
        notices.append(_FREE_EDGES)
    if any_row(board.spiral_grain_deg != 0) or (not board.paired and any_row(board.pith_offset_mm != 0)):
        notices.append(_COUPLED)
    moved, best = best_board(wood, board), None
    if moved is None:
        notices.append(_NO_BEST)
    else:
        there = board_bounds(wood, moved)
        best = BestPosition(moved.pith_distance_mm, there.reuss.g_cz_mpa, there.voigt.g_cz_mpa)
    isotropic = isotropic_averages(wood, board.spiral_grain_deg)
    return BoardStiffness(board_bounds(wood, board), isotropic, best, tuple(notices))
