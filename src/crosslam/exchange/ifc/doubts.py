"""What names say against a layup that was read from the model: its ply directions, materials and gaps."""

import re
from collections.abc import Sequence

from crosslam.exchange.ifc.names import Hints
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import named_material
from crosslam.mechanics.notices import Notice

OUTER_PLIES_IN_DOUBT = Notice(
    "OUTER_PLIES_IN_DOUBT",
    "A name says that the outer plies run across the panel, but the layup has them along its x axis. If they run "
    "across the element's x axis, give an orientation_deg of 90.",
)
OUTER_PLIES_HORIZONTAL = Notice(
    "OUTER_PLIES_IN_DOUBT",
    "A name says that the outer plies are horizontal, but they are taken as vertical. Give orientation_deg in a "
    "mapping: 0 lays the layup's x axis horizontally.",
)
_BELOW_C24 = re.compile(r"C(1\d|2[0-3])")
_AXIS = re.compile(r"(?<![a-z\d])(?<!\d )[xy](?![a-z\d]|[ -]?lam)")


def against_directions(layup: Layup, hints: Hints, labels: Sequence[str]) -> str:
    """Why the assumed directions are not those that the names or the plies' labels list, even after a quarter turn."""
    assumed = [float(layer.angle_deg) % 180 for layer in layup.layers]
    lists = list(hints.directions)
    axes = [_AXIS.findall(label.casefold()) for label in labels]
    if {tuple(found) for found in axes} == {("x",), ("y",)}:
        lists.append(tuple(0.0 if found == ["x"] else 90.0 for found in axes))
    for angles in lists:
        turns = {(angle - other) % 180 for angle, other in zip(angles, assumed, strict=False)}
        if len(angles) == len(assumed) and turns not in ({0.0}, {90.0}):
            listed = "/".join(f"{angle:g}" for angle in angles)
            return f"Its names list the ply directions {listed}, which its thicknesses alone do not give."
    return ""


def outer_ply_notices(layup: Layup, hints: Hints) -> list[Notice]:
    """A notice if the outer plies were assumed along x, and a name puts them across."""
    across = hints.outer_across or any(angles[0] == 90 for angles in hints.directions)
    return [OUTER_PLIES_IN_DOUBT] if across and layup.layers[0].angle_deg == 0 else []


def product_grade_notices(layup: Layup, hints: Hints) -> list[Notice]:
    """A notice if a name gives a class below C24 that none of the product's layers has."""
    materials = " ".join(layer.material.name for layer in layup.layers).upper()
    for grade in hints.grades:
        if _BELOW_C24.fullmatch(grade) and grade not in materials:
            return [Notice("MATERIAL_IN_DOUBT", f"A name gives {grade}, but the catalogue's material is used.")]
    return []


def unread_notices(layup: Layup, hints: Hints, *, product: bool) -> list[Notice]:
    """Notices of what the names say and the layup lacks: gaps, a low class, or a wall's horizontal outer plies."""
    found = product_grade_notices(layup, hints) if product else _ply_grade_notices(layup, hints)
    if hints.gaps:
        text = "A name speaks of gaps, which are not read from names: the boards are taken to lie side by side."
        found.append(Notice("NAME_CONTRADICTS_LAYERS", text))
    if hints.outer_horizontal:
        found.append(OUTER_PLIES_HORIZONTAL)
    return found


def _ply_grade_notices(layup: Layup, hints: Hints) -> list[Notice]:
    least = min(float(layer.material.e0_mpa) for layer in layup.layers)
    for grade in filter(_BELOW_C24.fullmatch, hints.grades):
        if float(named_material(grade).e0_mpa) < least:
            return [Notice("MATERIAL_IN_DOUBT", f"A name gives {grade}, but the plies' own classes are used.")]
    return []
