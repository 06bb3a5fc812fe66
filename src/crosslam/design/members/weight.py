"""The weight of a panel."""

from crosslam.mechanics.constants import GRAVITY_M_S2
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.numeric import Real


def self_weight(layup: Layup, excluded: bool) -> Real:
    """The weight per area, in N/mm²."""
    if excluded:
        return 0.0
    mass = layup.mass_kg_m2
    if mass is None:
        index = next(i for i, layer in enumerate(layup.layers) if layer.material.density_kg_m3 is None)
        problem = "is needed for the self-weight; give it, or set exclude_self_weight and give the weight as a load"
        raise InputError(f"layup.layers[{index}].material.density_kg_m3", problem)
    return mass * GRAVITY_M_S2 * 1e-6
