"""Figures derived from a plate's stiffness, for comparing layups. N and mm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crosslam.mechanics.abd import Factorised
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.numeric import Real, cos_sin, divide, maximum, minimum
from crosslam.mechanics.plate import PlateStiffness
from crosslam.mechanics.plies import SmearedPly, plies
from crosslam.mechanics.section import Direction, Section, load_bearing_core, parallel_runs, shear_analogy


def torsional_stiffness(plate: PlateStiffness) -> Real:
    """Bxy = 2 D66 in Nmm: Arnold (2023), eq. 8.4."""
    return 2 * plate.bending.c66


def effective_torsional_stiffness(plate: PlateStiffness, side_mm: Real = 1000.0) -> Real:
    """The girder-grid estimate for a square plate: Arnold (2023), eq. 8.8.

    The shear terms are divided by the side squared, as eq. 8.7 requires; eq. 8.8 prints the side alone, which is
    the same for the 1 m of its examples.
    """
    d11, d22 = plate.bending.c11, plate.bending.c22
    flexibility = 1 / torsional_stiffness(plate) + (1 / plate.shear_xz + 1 / plate.shear_yz) / (2 * side_mm * side_mm)
    return divide(d11 * d22, d11 * d22 * flexibility + (d11 + d22) / 6)


def homogenisation_ratio(stack: Sequence[SmearedPly], thickness_mm: Real) -> Real:
    """ξ = Σ t sin²θ / h: Arnold (2023), eq. 10.1."""
    return minimum(sum([ply.thickness * ply.sin * ply.sin for ply in stack]) / thickness_mm, 1.0)


def about_neutral_axis(a: Real, b: Real, d: Real) -> tuple[Real, Real]:
    """The neutral axis's height B/A in mm, and the stiffness D - B²/A about it in Nmm, from like terms."""
    height = divide(b, a)
    return height, maximum(d - b * height, 0.0)


def branch_on_cores(layup: Layup) -> None:
    """Takes the branches of `core_shear_analogy`, which depend on the angles alone.

    A vectorised call starts again at each branch, so it is far cheaper to take them before any stiffness is computed.
    """
    if any(isinstance(layer.angle_deg, np.ndarray) for layer in layup.layers):
        stack = plies(layup)
        parallel_runs(stack[load_bearing_core(stack, "x")])
        parallel_runs(stack[load_bearing_core(stack, "y")])


def core_shear_analogy(stack: Sequence[SmearedPly], strip: Section, direction: Direction) -> Real | None:
    """The shear analogy without outer layers that run across the strip: Arnold (2023), section 6.1.2.

    None where fewer than two layers remain, counting parallel neighbours as one. May branch.
    """
    core = load_bearing_core(stack, direction)
    return shear_analogy(stack[core], strip.shear_moduli[core]) if len(parallel_runs(stack[core])) > 1 else None


class PanelConstants(NamedTuple):
    """Moduli of a homogeneous plate of the same gross thickness, in MPa."""

    membrane_e_mpa: Real
    bending_e_mpa: Real
    membrane_g_mpa: Real


def panel_constants(matrix: Factorised, thickness_mm: Real, angle_deg: Real) -> PanelConstants:
    """Each under one resultant in axes turned by `angle_deg`, with the panel free to deform in every other way."""
    c, s = cos_sin(angle_deg)
    direct, shear, none = [c * c, s * s, c * s], [-2 * c * s, 2 * c * s, c * c - s * s], [0.0] * 3
    return PanelConstants(
        matrix.stiffness_under([*direct, *none]) / thickness_mm,
        matrix.stiffness_under([*none, *direct]) * 12 / thickness_mm**3,
        matrix.stiffness_under([*shear, *none]) / thickness_mm,
    )
