"""The gamma method of EN 1995-1-1, annex B, extended to any number of layers. Per unit width, in N and mm."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from crosslam.mechanics.numeric import Real, divide
from crosslam.mechanics.plies import SmearedPly
from crosslam.mechanics.rounding import chop


class GammaSection(NamedTuple):
    """`factors` has one γ for each layer along the span, from the top; glued neighbours share theirs."""

    bending_stiffness: Real
    factors: list[Real]


def gamma_section(stack: Sequence[SmearedPly], along: Sequence[bool], span_mm: Real) -> GammaSection:
    """EI_ef = Σ E I + Σ γ E A a² under a sinusoidal load. `along` marks the layers that run along the span.

    Adjacent such layers form one part. The cross layers between two parts carry no normal stress and are a joint
    of stiffness C = 1 / Σ t/Gr. Axial equilibrium of part i, with u = γ a, gives the tridiagonal system

        π² E A / l² · u[i] + C[i-1] (u[i] - u[i-1] - a[i] + a[i-1]) + C[i] (u[i] - u[i+1] - a[i] + a[i+1]) = 0.

    For a symmetric five-layer panel it reduces to γ = 1 / (1 + π² E t t_cross / (l² Gr)).
    """
    parts: list[list[SmearedPly]] = []
    joints: list[Real] = []
    slip: Real = 0.0
    for index, ply in enumerate(stack):
        if not along[index]:
            slip = slip + ply.thickness / ply.g_rolling
        elif index and along[index - 1]:
            parts[-1].append(ply)
        else:
            joints.append(1 / slip if parts else 0.0)
            parts.append([ply])
            slip = 0.0
    joints.append(0.0)

    axial = [sum(ply.e0 * ply.thickness for ply in part) for part in parts]
    heights = [sum(ply.e0 * ply.thickness * ply.z for ply in part) / ea for part, ea in zip(parts, axial, strict=True)]
    neutral = sum(ea * z for ea, z in zip(axial, heights, strict=True)) / sum(axial)
    arms = [chop(z - neutral, 1e-9 * stack[0].thickness) for z in heights]

    # Solved for the loss v = a - u, whose right-hand side is π² E A a / l², by Thomas's algorithm.
    carries: list[Real] = []
    losses: list[Real] = []
    for index, ea in enumerate(axial):
        spring, above, below = ea * (math.pi / span_mm) ** 2, joints[index], joints[index + 1]
        pivot = spring + below + (above * (1 - carries[-1]) if index else 0.0)
        losses.append((spring * arms[index] + (above * losses[-1] if index else 0.0)) / pivot)
        carries.append(below / pivot)
    for index in range(len(parts) - 2, -1, -1):
        losses[index] = losses[index] + carries[index] * losses[index + 1]

    stiffness: Real = 0.0
    factors = []
    for part, ea, height, arm, loss in zip(parts, axial, heights, arms, losses, strict=True):
        own = sum(ply.e0 * ply.thickness * (ply.thickness**2 / 12 + (ply.z - height) ** 2) for ply in part)
        stiffness = stiffness + own + ea * arm * (arm - loss)
        factors += [1 - divide(loss, arm)] * len(part)
    return GammaSection(stiffness, factors)
