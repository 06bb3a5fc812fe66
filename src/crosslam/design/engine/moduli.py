"""The 5 % moduli that stability checks use."""

from dataclasses import replace

from crosslam.mechanics.layup import Layup


def lacks_fifth_percentile(layup: Layup) -> str:
    """Why stability cannot be checked, or nothing. The mean modulus never stands in."""
    for index, layer in enumerate(layup.layers):
        if layer.material.e0_05_mpa is None:
            return f"layup.layers[{index}].material has no e0_05_mpa. Give it from the product's declaration."
    return ""


def fifth_percentile(layup: Layup) -> Layup:
    """The layup with each material's 5 % moduli in place of its mean ones."""
    return Layup(tuple(replace(layer, material=layer.material.fifth_percentile()) for layer in layup.layers))
