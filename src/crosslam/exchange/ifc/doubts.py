"""What names say against a layup whose ply directions were assumed, or whose material is a catalogue's."""

import re
from collections.abc import Sequence

from crosslam.exchange.ifc.names import Hints
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice

OUTER_PLIES_IN_DOUBT = Notice(
    "OUTER_PLIES_IN_DOUBT",
    "A name says that the outer plies run across the panel, but the layup has them along its x axis. If they run "
    "across the element's x axis, give an orientation_deg of 90.",
)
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
        if re.fullmatch(r"C(1\d|2[0-3])", grade) and grade not in materials:
            return [Notice("MATERIAL_IN_DOUBT", f"A name gives {grade}, but the catalogue's material is used.")]
    return []
