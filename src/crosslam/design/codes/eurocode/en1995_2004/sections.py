"""Stresses in one direction, layer by layer in the net section: EN 1995-1-1:2004 6.1.4 to 6.1.7."""

from collections.abc import Sequence

from crosslam.design.codes.eurocode.en1995_2004.strengths import BEARING, BENDING, COMPRESSION, ROLLING_SHEAR, SHEAR
from crosslam.design.codes.eurocode.sources import LAYER_SHEAR_SOURCE, STRESS_SOURCE
from crosslam.design.engine.effects import Bearing
from crosslam.design.engine.envelope import Worst
from crosslam.design.engine.findings import Finding
from crosslam.design.engine.formula import Quantity
from crosslam.design.engine.layer_checks import StressRule, contact_finding, weakest_layer_findings
from crosslam.design.engine.situation import Situation
from crosslam.design.engine.strip import Strip
from crosslam.mechanics.numeric import Array, Real

MOMENT = Quantity("M_d", "kNm/m", 1e3)
SHEAR_FORCE = Quantity("V_d", "kN/m")

_BENDING = StressRule("σ_m,d", MOMENT, Quantity("W_net", "cm³/m"), BENDING, STRESS_SOURCE)
_LAYER_SHEAR = StressRule("τ_12,d", MOMENT, Quantity("W_12", "cm³/m"), SHEAR, LAYER_SHEAR_SOURCE)
_SHEAR = StressRule("τ_v,d", SHEAR_FORCE, Quantity("(I/S)_net", "mm"), SHEAR, STRESS_SOURCE)
_ROLLING = StressRule("τ_r,d", SHEAR_FORCE, Quantity("(I/S)_r", "mm"), ROLLING_SHEAR, STRESS_SOURCE)
_END_GRAIN = StressRule(
    "σ_c,0,d", Quantity("R_d", "kN", 1e3), Quantity("A_net", "cm²", 100.0), COMPRESSION, "equilibrium"
)
_CROSS_GRAIN_SOURCE = "EN 1995-1-1:2004 6.1.5, second-hand, on the contact area without spreading"


def end_grain_bearing(reactions: Array, stresses: Sequence[Real], at: Situation) -> list[Finding]:
    """6.1.4: compression along the grain, given reactions in N and each layer's stress per N."""
    return weakest_layer_findings("bearing", _END_GRAIN, stresses, Worst(at.loading, reactions, at.combinations), at)


def cross_grain_bearing(bearing: Bearing, at: Situation) -> Finding:
    """6.1.5: compression across the grain, in MPa."""
    rule = StressRule("σ_c,90,d", bearing.force, bearing.area, BEARING, _CROSS_GRAIN_SOURCE)
    return contact_finding(bearing, rule, at)


def flatwise_bending(section: Strip, moment: Worst, at: Situation) -> list[Finding]:
    """6.1.6: stress along the grain, and the shear that bending causes in the plane of diagonal layers, in MPa."""
    return [
        *weakest_layer_findings("bending", _BENDING, section.bending, moment, at),
        *weakest_layer_findings("layer_shear", _LAYER_SHEAR, section.layer_shear, moment, at),
    ]


def transverse_shear(section: Strip, shear: Worst, at: Situation) -> list[Finding]:
    """6.1.7: shear along the grain, and rolling shear, in MPa."""
    return [
        *weakest_layer_findings("shear", _SHEAR, section.shear, shear, at),
        *weakest_layer_findings("rolling_shear", _ROLLING, section.rolling, shear, at),
    ]


def flatwise_findings(section: Strip, moment: Array, shear: Array, at: Situation) -> list[Finding]:
    """6.1.6 and 6.1.7, for a moment in Nmm/mm and a shear force in N/mm."""
    return [*flatwise_bending(section, at.either_way(moment), at), *transverse_shear(section, at.either_way(shear), at)]
