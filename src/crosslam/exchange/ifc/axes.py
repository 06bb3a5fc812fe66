"""A panel's axes, and which way its layers run.

x is the element's own x axis. The top of a slab or roof faces up. In a wall y points up, so that its top is the face
on the negative side of the element's y axis.
"""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from crosslam.exchange.ifc.model import Entity, Model
from crosslam.mechanics.numeric import Array

if TYPE_CHECKING:
    from crosslam.exchange.ifc.elements import Element


def rotation(entity: Entity) -> Array:
    """The element's axes in those of the project, as columns."""
    matrix = np.eye(3)
    placement, seen = entity[5], set()
    while placement is not None:
        if not placement.is_a("IfcLocalPlacement") or placement.id() in seen:
            raise ValueError("its placement is not a chain of local placements")
        seen.add(placement.id())
        matrix = _axes(placement[1]) @ matrix
        placement = placement[0]
    return matrix


def _axes(placement: Entity | None) -> Array:
    """RefDirection need not be at right angles to Axis: only its projection counts."""
    if placement is None:
        return np.eye(3)
    flat = placement.is_a("IfcAxis2Placement2D")
    axis, reference = (None, placement[1]) if flat else (placement[1], placement[2])
    z = _unit(axis[0] if axis is not None else (0, 0, 1))
    x = np.array((*reference[0], 0.0)[:3] if reference is not None else (1, 0, 0) if abs(z[0]) < 1 else (0, 1, 0))
    x = _unit(x - (x @ z) * z)
    return np.array([x, (z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0]), z]).T


def _unit(ratios: Any) -> Array:
    vector = np.array(ratios, dtype=float)
    return np.asarray(vector * (1 / float(vector @ vector) ** 0.5))


def _solids(entity: Entity) -> list[Entity]:
    """The items of the body, without what is clipped off them."""
    shapes = entity[6][2] if entity[6] is not None else ()
    return _unclipped(item for shape in shapes if shape[1] == "Body" for item in shape[3])


def _unclipped(items: Iterable[Entity]) -> list[Entity]:
    solids = []
    for item in items:
        for _ in range(100):
            if not item.is_a("IfcBooleanResult"):
                break
            item = item[1]
        solids.append(item)
    return solids


def _upright(item: Entity, depth: int = 0) -> bool:
    """Whether every z axis in a mapped item is the element's own."""
    if item.is_a("IfcExtrudedAreaSolid"):
        return bool(_axes(item[1])[2, 2] > 0.99 and item[2][0][2] > 0)
    if not item.is_a("IfcMappedItem"):
        return True
    (origin, shape), target = (item[0][0], item[0][1]), item[1]
    axis = target[4] if target.is_a("IfcCartesianTransformationOperator3D") else None
    level = _axes(origin)[2, 2] > 0.99 and (axis is None or _unit(axis[0])[2] > 0.99)
    return bool(level) and depth < 5 and all(_upright(inner, depth + 1) for inner in _unclipped(shape[3]))


def mirrored_body(element: "Element") -> bool:
    """Whether a mapped item shows the body as its mirror image."""
    return any(_mirrors(solid) for solid in _solids(element.entity))


def _mirrors(item: Entity, depth: int = 0) -> bool:
    if not item.is_a("IfcMappedItem") or depth >= 5:
        return False
    target = item[1]
    given = (target[0], target[1], target[4] if target.is_a("IfcCartesianTransformationOperator3D") else None)
    axes = np.eye(3)
    for index, axis in enumerate(given):
        if axis is not None:
            axes[index] = (*axis[0], 0.0)[:3]
    inner = any(_mirrors(solid, depth + 1) for solid in _unclipped(item[0][1][3]))
    return bool(np.linalg.det(axes) < 0) != inner


def listed_from_top(element: "Element") -> bool | None:
    """Whether the first layer is the top one. None where the model does not say.

    IfcMaterialLayerSetUsage stacks layers along the y axis of a wall, and along the z axis of the position of a
    slab's extruded solid, which may point down.
    """
    if element.build_up.from_parts:
        return True
    usage = element.definition
    if usage is None or usage.is_a() != "IfcMaterialLayerSetUsage" or usage[2] not in ("POSITIVE", "NEGATIVE"):
        return None
    sense = 1 if usage[2] == "POSITIVE" else -1
    if element.kind == "wall":
        return sense > 0 if usage[1] == "AXIS2" else None
    if usage[1] != "AXIS3":
        return None
    solids = _solids(element.entity)
    extruded = [solid for solid in solids if solid.is_a("IfcExtrudedAreaSolid")]
    if not all(_upright(solid) for solid in solids if solid.is_a("IfcMappedItem")):
        return None  # the usage may refer to the axes inside the map or to those outside
    if extruded and extruded[0][2][0][2] < 0 < sense and not usage[3]:
        return None  # the layers would lie on one side of the profile, and the body on the other
    rise = float(rotation(element.entity)[2] @ _axes(extruded[0][1] if extruded else None)[:, 2])
    return sense * rise < 0 if abs(rise) > 0.01 else None


def extruded_thickness_mm(model: Model, element: "Element") -> float | None:
    """The thickness of a body that is one extruded rectangle, or one profile extruded through the panel."""
    solids = _solids(element.entity)
    if len(solids) != 1 or solids[0].is_a() != "IfcExtrudedAreaSolid":
        return None
    profile, direction = solids[0][0], solids[0][2][0]
    sizes = [solids[0][3] * abs(direction[2]) / math.hypot(*direction)]
    if profile.is_a() == "IfcRectangleProfileDef":
        sizes += [profile[3], profile[4]]
    elif element.kind == "wall":
        return None
    thickness = model.length_mm(min(sizes))
    return thickness if 0 < thickness <= 600 else None
