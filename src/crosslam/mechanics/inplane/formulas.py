"""In-plane shear stiffness of crosswise plies with unglued edges, in N/mm, which is kN/m."""

from itertools import pairwise

from crosslam.mechanics.inplane import bogensperger
from crosslam.mechanics.inplane.bogensperger import Correction, VoidModel
from crosslam.mechanics.inplane.plies import Crosswise, CrosswisePly
from crosslam.mechanics.numeric import Real

_SHEAR_FACTOR = 6 / 5  # of a rectangular section


def bogensperger_stiffness(stack: Crosswise, correction: Correction) -> Real:
    """G0·t/(1 + 6·α·r²) in N/mm, blind to gaps (KIT thesis, eq. 2.5.28)."""
    modulus = bogensperger.effective_modulus(stack.g0_mpa, correction.alpha(stack.ratio), stack.ratio)
    return modulus * stack.thickness_mm


def void_stiffness(stack: Crosswise, model: VoidModel) -> Real:
    """The fitted modulus times the net thickness, in N/mm (KIT thesis, eq. 4.3.20 and 4.3.21)."""
    return model.net_modulus(stack.g0_mpa, stack.ratio, stack.net_ratio) * stack.net_thickness_mm


def turesson_factor(width_to_thickness: Real, layers: int) -> Real:
    """The dimensionless k88 = 0.04·a/t + 0.025·(n - 3) + 0.5 (KIT thesis, eq. 2.5.26)."""
    return 0.04 * width_to_thickness + 0.025 * (layers - 3) + 0.5


def flaig_blass_stiffness(stack: Crosswise, glue_stiffness_n_mm3: Real, boards_in_depth: Real | None) -> Real:
    """1/G = 1/G0 + 1/G_CA, with G_CA = K·a²·n/(5·t)·m²/(m² + 1) for n crossing glue lines and m boards in the depth.

    This is eq. 2.5.33 and 2.5.34, with the strains 2·τ_T/(K·a) and 2·τ_zx/(K·a·(m - 1)) from the stresses of
    Boggian et al. (2019), eq. 26 and 29. Without m, it is the limit of a deep beam.
    """
    depth_factor = 1.0 if boards_in_depth is None else 1 / (1 + boards_in_depth**-2)
    squares = sum((a**2 + b**2) / 2 for a, b in pairwise(stack.widths_mm))
    crossings = glue_stiffness_n_mm3 * squares / 5 * depth_factor
    return 1 / (1 / (stack.g0_mpa * stack.thickness_mm) + 1 / crossings)


def _bridge_compliance(ply: CrosswisePly, width: Real, part: float, other: CrosswisePly, other_width: Real) -> Real:
    """Of `part` of a ply's thickness, whose boards span the other ply's gaps as Timoshenko beams in double curvature.

    The bending moment falls linearly to zero at the middle of the crossing.
    """
    gap = other_width * (1 / other.fill - 1)
    shear = _SHEAR_FACTOR * (1 - other.fill) / ply.shear
    return (shear + (gap / width) ** 2 / ply.axial) / (part * ply.fill)


def crossing_spring_stiffness(stack: Crosswise) -> Real:
    """Our estimate for gaps: boards as beams, joined by rotational springs. No coefficient is fitted to a test.

    Each glue line is a grid of two plies, to which an inner ply gives half its thickness and an outer ply all of it.
    The grids act in parallel. Within one, with S = ΣG·t and the wood shares λa and λb, four compliances add:

    - shear of the crossing, (λa + λb - 1)²/(λa·λb·S), from equilibrium as in the panel zone of a frame;
    - twist of the crossing, 6·α·r²/(λa·λb·S), with Bogensperger's α for three layers at an outer glue line and his
      α for the RVSE at an inner one;
    - the two bridges.

    Without gaps this gives his published results for three, five and seven equal layers to within 1 %.
    """
    total: Real = 0.0
    for index, ((a, b), (width_a, width_b)) in enumerate(
        zip(pairwise(stack.plies), pairwise(stack.widths_mm), strict=True)
    ):
        part_a, part_b = 1.0 if index == 0 else 0.5, 1.0 if index == stack.crossings - 1 else 0.5
        ratio = (part_a * a.thickness_mm + part_b * b.thickness_mm) / ((width_a**2 + width_b**2) / 2) ** 0.5
        correction = bogensperger.RVSE
        if part_a != part_b:
            correction, ratio = bogensperger.UNROUNDED[3], ratio / 1.5
        crossing = (a.fill + b.fill - 1) ** 2 + bogensperger.torsion_term(correction.alpha(ratio), ratio)
        total = total + 1 / (
            crossing / (a.fill * b.fill * (part_a * a.shear + part_b * b.shear))
            + _bridge_compliance(a, width_a, part_a, b, width_b)
            + _bridge_compliance(b, width_b, part_b, a, width_a)
        )
    return total
