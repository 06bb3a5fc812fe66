"""Layers whose material is given as wood plus sawing pattern."""

from dataclasses import replace
from typing import Any

from crosslam.mechanics.errors import within
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.materials import NUMERIC_FIELDS, Material
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.sawing.bounds import isotropic_averages
from crosslam.mechanics.sawing.layer import SawingPattern, material_values, sawn_values
from crosslam.v1 import sawing_pb2 as pb
from crosslam_services.convert.presence import given
from crosslam_services.convert.sawing import wood_from

_CLEAR_WOOD = Notice(
    "MODULI_FROM_CLEAR_WOOD",
    "A sawing pattern sets all elastic constants of its layers from clear wood, which is stiffer along the grain "
    "than graded timber with knots. Give e0_mpa beside it to keep the value of a strength class.",
)


def _pattern_from(message: pb.SawingPattern) -> SawingPattern:
    distance = given(message, "pith_distance_mm")
    upper = message.bound == pb.SAWING_BOUND_VOIGT
    return SawingPattern(wood_from(message.wood), distance, message.pith_offset_mm, message.spiral_grain_deg, upper)


def unsawn_material(message: pb.SawingPattern) -> Material:
    """What a material without a name starts from, until `with_sawing` knows the size of its boards."""
    with within("sawing"):
        values: dict[str, Any] = material_values(isotropic_averages(wood_from(message.wood)).reuss)
        return Material(**values)


def _sawn(layer: Layer, materials: list[Any], notices: list[Notice]) -> Layer:
    """The first material message holds the pattern. Values given beside it, or in the second, take precedence."""
    with within("sawing"):
        values, found = sawn_values(_pattern_from(materials[0].sawing), layer)
    stated = [name for name in NUMERIC_FIELDS if any(material.HasField(name) for material in materials)]
    values |= {name: getattr(layer.material, name) for name in stated}
    if "e0_mpa" not in stated:
        found.append(_CLEAR_WOOD)
    notices += [notice for notice in found if notice not in notices]
    return replace(layer, material=layer.material.overridden(**values))


def with_sawing(layup: Layup, message: Any, notices: list[Notice]) -> Layup:
    """The layup with the constants of each sawing pattern in the Layup message, for each layer's own boards.

    A layer takes the layup's pattern unless it has its own, or names another material.
    """
    shared = message.HasField("material") and message.material.HasField("sawing")
    own = {index: layer.material for index, layer in enumerate(message.layers) if layer.HasField("material")}
    if not shared and not own:
        return layup
    layers = list(layup.layers)
    for index, layer in enumerate(layers):
        material = own.get(index)
        if material is not None and material.HasField("sawing"):
            with within(f"layers[{index}].material"):
                layers[index] = _sawn(layer, [material], notices)
        elif shared and (material is None or not material.name):
            with within("material"):
                materials = [message.material] if material is None else [message.material, material]
                layers[index] = _sawn(layer, materials, notices)
    return replace(layup, layers=tuple(layers))
