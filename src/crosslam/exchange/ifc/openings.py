"""The openings that a model relates to a slab, held against the slab's body. None may be missing from its plan."""

from collections.abc import Callable
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from crosslam.exchange.ifc.bodies import (
    FLAT_MM,
    is_built,
    label,
    openings_of,
    parts_of,
    representations,
    require_undamaged,
    stray_openings,
    triangles,
    wholes_of,
)
from crosslam.exchange.ifc.footprints import GRID_MM, between, covered, pieces, wider_than
from crosslam.exchange.ifc.model import MALFORMED, Entity, Model
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.numeric import Array


class Cut(NamedTuple):
    """What an opening takes out of the slab's depth, in plan, and the part of that which it does not cut through."""

    name: str
    area: BaseGeometry
    partly: BaseGeometry


class Openings(NamedTuple):
    """`lost` says of each opening that cannot be put into the plan why not."""

    cuts: list[Cut]
    lost: list[str]


def related_openings(model: Model, entity: Entity) -> tuple[list[Entity], list[Entity]]:
    """Those of the element and its parts, and those of its wholes, which may be meant for another part."""
    members, wholes = [entity, *parts_of(entity)], wholes_of(entity)
    require_undamaged(model, members)
    if model.damaged:
        require_undamaged(model, [link for whole in wholes for link in whole.HasOpenings])
    own, shared = openings_of(members), openings_of(wholes)
    for opening in (*own, *shared):
        if not representations(opening):
            raise InputError("", f"has no body for its opening {label(opening)}, so the plan may lack it")
    return own, shared


def read_openings(
    model: Model, entity: Entity, local: Callable[[Array], Array], depth: tuple[float, float]
) -> Openings:
    """`local` takes triangles to the slab's axes, in which the panel lies between the heights of `depth`."""
    own, shared = related_openings(model, entity)
    low, high = depth[0] + FLAT_MM, depth[1] - FLAT_MM
    shadows, finishes = [], []
    for member in (entity, *parts_of(entity)):
        if is_built(member) and representations(member):
            body = local(triangles(member, cut=False))
            if body[:, :, 2].max() > low and body[:, :, 2].min() < high:
                shadows.append(covered(body))
            else:
                finishes.append(member)
    uncut = shapely.union_all([shapely.Polygon(piece.exterior) for shadow in shadows for piece in pieces(shadow)])
    extent, of_finishes = uncut.convex_hull, openings_of(finishes)
    cuts, lost = [], []
    for opening in (*own, *shared):
        corners = local(triangles(opening))
        if opening not in own and not covered(corners).intersection(uncut).area:
            continue
        cut = Cut(label(opening), *between(corners, low, high))
        if cut.area.is_empty:
            if opening not in of_finishes:
                lost.append(f"{cut.name} cuts nothing out of the slab's depth")
        # A notch that the body already lacks borders on it, and lies within its extent.
        elif cut.area.distance(uncut) < FLAT_MM and wider_than(cut.area.intersection(extent), 10 * GRID_MM):
            cuts.append(cut)
        else:
            lost.append(f"{cut.name} lies beside the slab")
    for opening in stray_openings(model):
        if _may_belong(opening, entity, local, extent, (low, high)):
            lost.append(f"{label(opening)} lies in the slab, but is related to no element")
    return Openings(cuts, lost)


def _may_belong(
    opening: Entity, entity: Entity, local: Callable[[Array], Array], extent: BaseGeometry, depth: tuple[float, float]
) -> bool:
    """By its body, or by its placement where the body cannot be built."""
    try:
        return wider_than(between(local(triangles(opening)), *depth)[0].intersection(extent), FLAT_MM)
    except (InputError, *MALFORMED):
        placement = opening[5]
        return placement is None or getattr(placement, "PlacementRelTo", None) == entity[5]


def missing_from(region: shapely.Polygon, cuts: list[Cut]) -> list[str]:
    """The openings that the finished plan covers again, since they are too small to be meshed."""
    solid = region.buffer(-0.25)
    hidden = [cut for cut in cuts if cut.area.intersection(solid).area > 0.5 * cut.area.area]
    return [f"{cut.name} is too small to be part of the plan" for cut in hidden]
