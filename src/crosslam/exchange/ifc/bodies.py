"""The bodies of elements as triangles, and the parts and openings that the model relates to an element."""

import math
import re
from typing import Any

import ifcopenshell.geom
import numpy as np

from crosslam.exchange.ifc.model import Entity, Model, parser_log, text
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.numeric import Array

FLAT_MM = 1.0  # points this near in height lie in one face
_BUILT = ("IfcBuildingElement", "IfcBuiltElement", "IfcElementAssembly", "IfcBuildingElementPart")
_SOLID = ("body", "body-fallback", "facetation", "")
_FAILED = re.compile(r"\[error\]|\[warning\].*(?:fail|unable|skip|ignor)", re.IGNORECASE)


def label(entity: Entity) -> str:
    """How a message refers to an element."""
    name = text(entity, 2)[:60]
    return f'{text(entity, 0)} ("{name}")' if name else text(entity, 0)


def is_built(entity: Entity) -> bool:
    """Whether it could be a panel or a layer, unlike a fastener, a duct or an opening."""
    return any(map(entity.is_a, _BUILT))


def representations(entity: Entity) -> list[Entity]:
    """Those that are solid; a bounding box or a footprint is not. An opening may have one for reference only."""
    shapes = entity[6][2] if entity[6] is not None else ()
    found = [shape for shape in shapes if text(shape, 1).lower() in _SOLID]
    found = [shape for shape in found if text(shape, 1).lower() == "body"] or found
    if not found and entity.is_a("IfcFeatureElementSubtraction"):
        return [shape for shape in shapes if text(shape, 1).lower() == "reference"]
    return found


def triangles(entity: Entity, *, cut: bool = True) -> Array:
    """The corners of the body's triangles in the project's axes, in mm. `cut` takes the openings out of it."""
    bodies = [_built(entity, shape, cut) for shape in representations(entity)]
    if not bodies:
        raise InputError("", "has no body")
    areas = [float(np.linalg.norm(normals(body), axis=1).sum()) for body in bodies]
    if not math.isclose(min(areas), max(areas), rel_tol=1e-4):
        raise InputError("", f"has {len(bodies)} different bodies at {label(entity)}; export it with one")
    return bodies[0]


def _built(entity: Entity, representation: Entity, cut: bool) -> Array:
    geom: Any = ifcopenshell.geom
    settings = geom.settings()
    settings.set("disable-opening-subtractions", not cut)
    parser_log()
    try:
        shape = geom.create_shape(settings, entity, representation)
    except RuntimeError:
        shape = None
    # A solid, a clipping or an opening that cannot be built is only logged, and the rest is returned.
    if _FAILED.search(parser_log()) or shape is None:
        raise InputError("", "has a body or an opening that could not be built")
    matrix = np.reshape(shape.transformation.matrix, (4, 4)).T
    points = (np.reshape(shape.geometry.verts, (-1, 3)) @ matrix[:3, :3].T + matrix[:3, 3]) * 1000
    if not len(shape.geometry.faces) or not np.isfinite(points).all():
        raise InputError("", "has an empty body")
    return np.asarray(points[np.reshape(shape.geometry.faces, (-1, 3))])


def normals(corners: Array) -> Array:
    """Of each triangle, and twice as long as its area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def face_normal(corners: Array) -> Array:
    """The unit normal of a plate's faces, in the sense that does not point down."""
    each = normals(corners)
    mean = np.linalg.eigh(each.T @ (each / np.maximum(np.linalg.norm(each, axis=1), 1e-9)[:, None]))[1][:, 2]
    # Bevelled edges tilt that mean, so take the normal of the largest triangle which lies along it.
    normal = each[np.argmax(np.abs(each @ mean))]
    return np.asarray(normal / math.copysign(float(np.linalg.norm(normal)), normal[2]))


def plate_thickness_mm(entity: Entity) -> float | None:
    """The distance between the two faces of any body. None unless it is mostly those faces, as a flat plate is."""
    corners = triangles(entity, cut=False)
    heights = (corners - corners[0, 0]) @ face_normal(corners)
    areas = np.linalg.norm(normals(corners), axis=1)
    edges = areas[np.ptp(heights, axis=1) > FLAT_MM].sum()
    faces = [areas[(abs(heights - level) < FLAT_MM).all(axis=1)].sum() for level in (heights.min(), heights.max())]
    if min(faces) < 0.5 * max(edges, *faces):
        return None
    return round(float(np.ptp(heights)), 2)


def parts_of(entity: Entity) -> list[Entity]:
    """Its parts, their parts, and so on."""
    found, seen = [entity], {entity.id()}
    for whole in found:
        for part in (part for link in whole.IsDecomposedBy for part in link[5]):
            if part.id() not in seen:
                seen.add(part.id())
                found.append(part)
    return found[1:]


def wholes_of(entity: Entity) -> list[Entity]:
    """The elements that it is a part of, such as a roof or an assembly."""
    found, seen = [entity], {entity.id()}
    for part in found:
        for whole in (link[4] for link in part.Decomposes):
            if whole.is_a("IfcElement") and whole.id() not in seen:
                seen.add(whole.id())
                found.append(whole)
    return found[1:]


def openings_of(owners: list[Entity]) -> list[Entity]:
    """The openings, recesses and other voiding features of these elements."""
    found = (link[5] for owner in owners if owner.is_a("IfcElement") for link in owner.HasOpenings)
    return list({opening.id(): opening for opening in found}.values())


def stray_openings(model: Model) -> list[Entity]:
    """Openings that are related to no element, as when the line that held the relation is broken."""
    openings = model.file.by_type("IfcFeatureElementSubtraction")
    return [opening for opening in openings if not any(_voids_element(link) for link in opening.VoidsElements)]


def _voids_element(link: Entity) -> bool:
    return hasattr(link[4], "is_a") and bool(link[4].is_a("IfcElement"))


def require_undamaged(model: Model, owners: list[Entity]) -> None:
    """The parser drops what it cannot read, so a damaged element may have lost a solid, a part or an opening."""
    if not model.damaged:
        return
    elements = [owner for owner in owners if owner.is_a("IfcElement")]
    links = [link for owner in elements for link in (*owner.HasOpenings, *owner.IsDecomposedBy)]
    for root in (*owners, *links):
        for instance in model.file.traverse(root):
            if instance.id() in model.damaged:
                raise InputError("", f"has geometry that is damaged at #{instance.id()}")
