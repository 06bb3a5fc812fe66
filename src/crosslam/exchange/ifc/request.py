"""What a caller may say about a model."""

import re
from dataclasses import dataclass

from crosslam.design.members.slab.model import Slab
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import Material
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.plies import CREEP_T0, Convention, Creep

TOLERANCE_MM = 1.0


def same_thickness(one_mm: float, other_mm: float) -> bool:
    """Equal but for the rounding of a thickness in inches to whole millimetres."""
    return abs(one_mm - other_mm) < TOLERANCE_MM


def comparable(name: str) -> str:
    """A name without its case and surplus spaces. Punctuation stays: "4-20" is not "42-0"."""
    return " ".join(name.casefold().split())


def is_global_id(name: str) -> bool:
    """Whether it has the form of one: 128 bits in 22 digits of base 64, in which case matters."""
    return bool(re.fullmatch(r"[0-3][0-9A-Za-z_$]{21}", name.strip()))


@dataclass(frozen=True)
class Mapping:
    """The layup or orientation of whatever has this name or GlobalId. `notices` are those about the layup."""

    name: str
    layup: Layup | None = None
    orientation_deg: float | None = None
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        require(bool(self.name.strip()), "name", "is required")
        require(self.layup is not None or self.orientation_deg is not None, "layup", "give it, orientation_deg or both")


@dataclass(frozen=True)
class SlabCheck:
    """Loads and supports for the element with this GlobalId or name.

    The element's outline replaces that of `slab`, and its openings are added. Coordinates are in the element's axes,
    from the corner of its bounding box, or with `project_axes` in those of the project.
    """

    element: str
    slab: Slab
    orientation_deg: float | None = None
    project_axes: bool = False

    def __post_init__(self) -> None:
        require(bool(self.element.strip()), "element", "is required: the GlobalId or name of a slab")
        problem = "is not used here: give orientation_deg beside slab, measured from the element's x axis"
        require(self.slab.orientation_deg == 0, "slab.orientation_deg", problem)


@dataclass(frozen=True)
class Options:
    """`material`, `board_width_mm` and `edge_glued` complete the layups that are read from the model."""

    mappings: tuple[Mapping, ...] = ()
    slab_checks: tuple[SlabCheck, ...] = ()
    material: Material | None = None
    board_width_mm: float | None = None
    edge_glued: bool = False
    convention: Convention = Convention.LAMINATE_THEORY
    creep: Creep = CREEP_T0

    def __post_init__(self) -> None:
        earlier: dict[str, list[tuple[int, Mapping]]] = {}
        for index, mapping in enumerate(self.mappings):
            key = mapping.name.strip() if is_global_id(mapping.name) else comparable(mapping.name)
            namesakes = earlier.setdefault(key, [])
            for other_index, other in namesakes:
                one, two = mapping.layup, other.layup
                if not one or not two or abs(float(one.thickness_mm - two.thickness_mm)) < 2 * TOLERANCE_MM:
                    problem = f"repeats mappings[{other_index}]; a name may recur only with layups of other thicknesses"
                    raise InputError(f"mappings[{index}].name", problem)
            namesakes.append((index, mapping))
