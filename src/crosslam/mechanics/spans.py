"""Mid-span deflection of a simply supported beam, by exact solutions. N and mm; downward is positive."""

from typing import NamedTuple

import numpy as np

from crosslam.mechanics.numeric import Real


class Loads(NamedTuple):
    """On the whole width of the strip."""

    uniform: Real = 0.0  # per unit length
    point: Real = 0.0  # at mid-span
    four_point: Real = 0.0  # the sum of two equal forces
    load_distance: Real = 0.0  # from a support to the nearer of those two


class Deflections(NamedTuple):
    """Under each load on its own."""

    uniform_mm: Real
    point_mm: Real
    four_point_mm: Real

    @property
    def total_mm(self) -> Real:
        """Under all the loads together."""
        return self.uniform_mm + self.point_mm + self.four_point_mm


def mid_span_moments(span: Real, loads: Loads) -> tuple[Real, Real, Real]:
    """In Nmm, under the uniform, the point and the four-point load: q l²/8, F l/4 and F a/2."""
    return loads.uniform * span**2 / 8, loads.point * span / 4, loads.four_point * loads.load_distance / 2


def support_reaction(span: Real, loads: Loads) -> Real:
    """The force on each support in N: half of all the load."""
    return (loads.uniform * span + loads.point + loads.four_point) / 2


def bernoulli(span: Real, loads: Loads, bending: Real) -> Deflections:
    """Euler-Bernoulli deflections in mm, with EI in Nmm²: 5 q l⁴/384 EI, F l³/48 EI, F a (3 l² - 4 a²)/48 EI."""
    a = loads.load_distance
    return Deflections(
        5 * loads.uniform * span**4 / (384 * bending),
        loads.point * span**3 / (48 * bending),
        loads.four_point * a * (3 * span**2 - 4 * a**2) / (48 * bending),
    )


def timoshenko(span: Real, loads: Loads, bending: Real, shear: Real) -> Deflections:
    """Timoshenko's deflections in mm: shear adds the mid-span moment over the shear stiffness, which is in N."""
    pairs = zip(bernoulli(span, loads, bending), mid_span_moments(span, loads), strict=True)
    return Deflections(*(deflection + moment / shear for deflection, moment in pairs))


def coupled_beams(span: Real, loads: Loads, own: Real, steiner: Real, shear: Real) -> Deflections:
    """Kreuzinger's two beams of equal deflection: one rigid in shear (B_A), one flexible (B_B, S).

    A sine wave of wave number k meets the stiffness B_A + B_B / (1 + B_B k² / S). Summing the waves gives
    w = w_Bernoulli + (B_B / B)² (M - M_λ) / S with B = B_A + B_B, where M_λ solves -M'' + λ² M = q and
    λ² = S B / (B_A B_B).
    """
    bending = own + steiner
    decay = (shear * bending / (own * steiner)) ** 0.5
    half = span / 2
    ends = 1 + np.exp(-decay * span)

    def pair(distance: Real) -> Real:
        local: Real = np.exp(decay * (distance - half)) * -np.expm1(-2 * decay * distance) / (2 * decay * ends)
        return local

    local_moments = (
        loads.uniform * np.expm1(-decay * half) ** 2 / (decay**2 * ends),
        loads.point * pair(half),
        loads.four_point * pair(loads.load_distance),
    )
    terms = zip(bernoulli(span, loads, bending), mid_span_moments(span, loads), local_moments, strict=True)
    return Deflections(*(w + (steiner / bending) ** 2 * (moment - local) / shear for w, moment, local in terms))
