"""The cross-section of a strip of unit width along x or y, and its transverse shear stiffness. N and mm."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from crosslam.mechanics.lamination import hankinson, off_axis_modulus
from crosslam.mechanics.numeric import Mask, Real, any_row, branch, divide, maximum, minimum, where
from crosslam.mechanics.plies import SmearedPly
from crosslam.mechanics.rounding import chop

Direction: TypeAlias = Literal["x", "y"]

# Added to every modulus, so that a direction with no stiffness at all gets the limit of a small, uniform E90.
_TRACE_MPA = 1e-40
_ACROSS = math.sin(math.radians(5.0)) ** 2


class Section(NamedTuple):
    """The lists run over the layers from the top."""

    neutral_axis: Real
    axial_stiffness: Real  # Σ E t
    bending_stiffness: Real  # about the neutral axis
    shear_stiffness: Real  # by the energy integral
    gross_shear_stiffness: Real  # Σ G t
    moduli: list[Real]
    shear_moduli: list[Real]
    first_moments: list[tuple[Real, Real, Real]]  # ∫ E z dz from the top face to the layer's top, middle and bottom


def lacks_e90(ply: SmearedPly) -> Mask:
    """Whether E90 is zero or stands in for zero. No wood comes near this ratio, even after creep."""
    return ply.e90 * 2000 < ply.e0


def section(stack: Sequence[SmearedPly], direction: Direction) -> Section:
    """The energy integral S = (EI)² / ∫ (ES)² / G dz about the neutral axis: Arnold (2023), eq. 5.31.

    E and G are the engineering constants along the strip (eq. 5.17 and 5.18). Without E90, eq. 5.17 falls from E0
    to nothing at the smallest angle, although its neighbours hold the layer. Such a layer gets its stiffness
    term (eq. 5.15) instead, which is the same at 0° and 90° and continuous between them.
    """
    moduli, shear_moduli = [], []
    axial: Real = 0.0
    moment: Real = 0.0
    gross: Real = 0.0
    for ply in stack:
        cc, ss = ply.cos * ply.cos, ply.sin * ply.sin
        if direction == "y":
            cc, ss = ss, cc
        e = off_axis_modulus(ply, cc, ss)
        held = lacks_e90(ply)
        if held is not False and any_row(held):
            e = where(held, cc * (ply.e0 * cc + 4 * ply.g_xy * ss) + ply.e90 * ss * ss + _TRACE_MPA, e)
        g = hankinson(ply.g_xz, ply.g_rolling, cc, ss)
        moduli.append(e)
        shear_moduli.append(g)
        force = e * ply.thickness
        axial = axial + force
        moment = moment + force * ply.z
        gross = gross + g * ply.thickness
    neutral = moment / axial
    first_moments = []
    bending: Real = 0.0
    energy: Real = 0.0
    top: Real = 0.0
    for ply, e, g in zip(stack, moduli, shear_moduli, strict=True):
        t, arm = ply.thickness, ply.z - neutral
        force = e * t
        bottom = top + force * arm
        shape = (top, (top + bottom) / 2 + force * t / 8, bottom)
        first_moments.append(shape)
        bending = bending + force * (arm * arm + t * t / 12)
        energy = energy + _mean_product(shape, shape) * t / g
        top = bottom
    return Section(
        neutral_axis=neutral,
        axial_stiffness=axial,
        bending_stiffness=bending,
        shear_stiffness=bending * bending / energy,
        gross_shear_stiffness=gross,
        moduli=moduli,
        shear_moduli=shear_moduli,
        first_moments=first_moments,
    )


def _mean_product(f: tuple[Real, Real, Real], g: tuple[Real, Real, Real]) -> Real:
    """The mean over a layer of the product of two parabolas, each given at the top, middle and bottom."""
    f0, f1, f2 = f
    g0, g1, g2 = g
    return (f0 * (4 * g0 + 2 * g1 - g2) + 2 * f1 * (g0 + 8 * g1 + g2) + f2 * (4 * g2 + 2 * g1 - g0)) / 30


def shear_coupling(stack: Sequence[SmearedPly], x: Section, y: Section) -> Real:
    """The mixed term of the same energy integral, as a share of the direct terms: between -1 and 1.

    A shear force along x strains a diagonal layer along y too. With this ratio ρ the shear compliance is
    [[1/Sxz, ρ/√(Sxz Syz)], [ρ/√(Sxz Syz), 1/Syz]], which is exact for a single layer at any angle.
    """
    mixed: Real = 0.0
    for ply, along_x, along_y in zip(stack, x.first_moments, y.first_moments, strict=True):
        turn = ply.cos * ply.sin
        if any_row(turn != 0):
            compliance = turn * (1 / ply.g_xz - 1 / ply.g_rolling)
            mixed = mixed + compliance * ply.thickness * _mean_product(along_x, along_y)
    ratio: Real = mixed / (x.bending_stiffness * y.bending_stiffness) * (x.shear_stiffness * y.shear_stiffness) ** 0.5
    return chop(ratio, 1e-12)


def _aligned(ply: SmearedPly, other: SmearedPly) -> Mask:
    return (ply.cos * other.sin - ply.sin * other.cos) ** 2 < _ACROSS


def parallel_runs(stack: Sequence[SmearedPly]) -> list[slice]:
    """The runs of adjacent layers that are parallel to within 5°, and so act as one layer. May branch."""
    starts = [index for index in range(1, len(stack)) if not branch(_aligned(stack[index - 1], stack[index]))]
    return [slice(start, stop) for start, stop in pairwise([0, *starts, len(stack)])]


def _face_run(stack: Sequence[SmearedPly]) -> tuple[Real, Mask]:
    """The thickness of the first of `parallel_runs`, and whether it is the only one."""
    thickness = stack[0].thickness
    unbroken: Mask = True
    for above, ply in pairwise(stack):
        unbroken = unbroken & _aligned(above, ply)
        if not any_row(unbroken):
            break
        thickness = thickness + where(unbroken, ply.thickness, 0.0)
    return thickness, unbroken


def shear_analogy(stack: Sequence[SmearedPly], shear_moduli: Sequence[Real]) -> Real:
    """Kreuzinger's S = a² / (t1/2G1 + Σ t/G + tn/2Gn): Arnold (2023), eq. 6.5. One layer alone has 5/6 G t.

    Parallel layers at a face count as one, so the lever a runs between the middles of the two outer runs.
    """
    (top, alone), (bottom, _) = _face_run(stack), _face_run(stack[::-1])
    start, stop = top / 2, sum(ply.thickness for ply in stack) - bottom / 2
    depth: Real = 0.0
    slip: Real = 0.0
    gross: Real = 0.0
    for ply, modulus in zip(stack, shear_moduli, strict=True):
        slip = slip + maximum(minimum(depth + ply.thickness, stop) - maximum(depth, start), 0.0) / modulus
        gross = gross + modulus * ply.thickness
        depth = depth + ply.thickness
    return where(alone, 5 / 6 * gross, divide((stop - start) ** 2, slip))


def load_bearing_core(stack: Sequence[SmearedPly], direction: Direction) -> slice:
    """The layers left without those at the faces that run across the strip, to within 5°. May branch."""
    start, stop = 0, len(stack)
    along = [ply.cos if direction == "x" else ply.sin for ply in stack]
    while start < stop and branch(along[start] * along[start] < _ACROSS):
        start += 1
    while start < stop and branch(along[stop - 1] * along[stop - 1] < _ACROSS):
        stop -= 1
    return slice(start, stop)
