"""The stress checks of a plate, in each layer's own axes: Arnold (2023), section 10.4."""

from dataclasses import replace

from crosslam.design.codes.eurocode.en1995_2004.strengths import BENDING, ROLLING_SHEAR, SHEAR
from crosslam.design.codes.eurocode.sources import LAYER_SHEAR_SOURCE
from crosslam.design.engine.layer_checks import PlateRule

_RULES = {
    "bending": PlateRule("σ_m,d", BENDING, "Arnold (2023) eq. 11.2"),
    "layer_shear": PlateRule("τ_12,d", SHEAR, LAYER_SHEAR_SOURCE),
    "shear": PlateRule("τ_v,d", SHEAR, "Arnold (2023) eq. 11.3"),
    "rolling_shear": PlateRule("τ_r,d", ROLLING_SHEAR, "Arnold (2023) eq. 11.4"),
    "punching": PlateRule(
        "τ_r,d",
        replace(ROLLING_SHEAR, factor="k_r_punching"),
        "Arnold (2023) eq. 11.4, from the perimeter at 35° of its section 10.2.2",
    ),
}


def plate_rule(check: str) -> PlateRule:
    """The stress, strength and source of the named check."""
    return _RULES[check]
