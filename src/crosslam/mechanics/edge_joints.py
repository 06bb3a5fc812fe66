"""What open joints between boards take from the in-plane shear and twisting stiffness."""

import math
from collections.abc import Sequence

from crosslam.mechanics.abd import abd
from crosslam.mechanics.inplane.bogensperger import BY_LAYER_COUNT, Correction, effective_modulus
from crosslam.mechanics.inplane.shear_lag import ASSUMED_BOARD_WIDTH_MM as ASSUMED_BOARD_WIDTH_MM
from crosslam.mechanics.inplane.shear_lag import alignments, joint_factor
from crosslam.mechanics.layup import Layup, parallel
from crosslam.mechanics.numeric import Mask, Real, any_row, maximum, minimum, where
from crosslam.mechanics.plies import SmearedPly, Terms, plies

# α = p r^q for the twisting stiffness, by layer count.
_TWIST = {3: Correction(0.89, -0.67), 5: Correction(0.67, -0.74), 7: Correction(0.55, -0.77)}


def factors_from_boards(
    layup: Layup, stack: Sequence[SmearedPly] | None = None, links: Sequence[Real] | None = None
) -> tuple[Real, Real]:
    """The factors on the in-plane shear and the twisting stiffness of the layers that are not edge-glued.

    In-plane shear: `shear_lag.joint_factor` for the moduli in `stack`, or else the materials' own. Where no boards
    cross that is zero, and the fit for three layers stands in (KIT thesis, eq. 4.3.16 and table 15). `links` are the
    stack's `alignments`, if they are at hand.

    Twist: Silly's fit as given in ÖNORM B 1995-1-1, on the thickest layer; its coefficients have not been checked
    against the standard. Adjacent parallel layers count as one, the narrowest board counts, and a layer count
    between those of the fits (3, 5 and 7) takes the lower, softer one.
    """
    count: Real = 0.0
    run: Real = 0.0
    thickest: Real = 0.0
    width: Real = float("inf")
    for index, layer in enumerate(layup.layers):
        continues: Mask = index > 0 and parallel(layer.angle_deg, layup.layers[index - 1].angle_deg)
        count = count + where(continues, 0.0, 1.0)
        run = where(continues, run, 0.0) + layer.thickness_mm
        thickest = maximum(thickest, run)
        if not layer.edge_glued:
            width = minimum(width, ASSUMED_BOARD_WIDTH_MM if layer.board_width_mm is None else layer.board_width_mm)

    def reduction(fits: dict[int, Correction], ratio: Real) -> Real:
        alpha = where(count < 5, fits[3].alpha(ratio), where(count < 7, fits[5].alpha(ratio), fits[7].alpha(ratio)))
        return effective_modulus(1.0, alpha, ratio)

    stack = plies(layup) if stack is None else stack
    links = alignments(stack) if links is None else links
    in_plane = joint_factor(layup, stack, links)
    uncrossed = math.prod(links)
    if any_row(uncrossed > 0):
        ratio = layup.thickness_mm / width
        in_plane = maximum(in_plane, uncrossed * effective_modulus(1.0, BY_LAYER_COUNT[3].alpha(ratio), ratio))
    return in_plane, reduction(_TWIST, thickest / width)


def weakened(
    layup: Layup, stack: Sequence[SmearedPly], matrices: tuple[Terms, Terms, Terms], in_plane: Real, twist: Real
) -> tuple[Terms, Terms, Terms]:
    """A, B and D with the factors applied to the shear modulus of each layer that is not edge-glued.

    In an orthogonal layup that scales A66 and D66. In a diagonal layer it spares what the fibres contribute, and
    so keeps the matrix positive definite.
    """
    shear_only = [
        ply._replace(e0=0.0, e90=0.0) for ply, layer in zip(stack, layup.layers, strict=True) if not layer.edge_glued
    ]
    factors = (in_plane, (in_plane * twist) ** 0.5, twist)
    a, b, d = (
        Terms._make([term - (1 - factor) * share for term, share in zip(whole, shares, strict=True)])
        for whole, shares, factor in zip(matrices, abd(shear_only), factors, strict=True)
    )
    return a, b, d
