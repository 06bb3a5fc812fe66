"""Elements that are exported as one part for each layer."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crosslam.exchange.ifc.axes import rotation
from crosslam.exchange.ifc.bodies import FLAT_MM, face_normal, normals, representations, triangles
from crosslam.exchange.ifc.buildups import BuildUp, Course
from crosslam.exchange.ifc.cores import sort_of
from crosslam.exchange.ifc.model import MALFORMED, Entity
from crosslam.exchange.ifc.names import MAX_PLY_MM, Sort, read_grain
from crosslam.exchange.ifc.request import same_thickness
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.numeric import Array


class Part(NamedTuple):
    """`course` holds its material and name, without a thickness."""

    entity: Entity
    course: Course


class _Placed(NamedTuple):
    """A part's body, and the heights of its faces."""

    course: Course
    corners: Array
    low: float
    high: float


def _placed(parts: Sequence[Part], up: Array, *, cut: bool) -> list[_Placed]:
    """From the top, which is the face on the side of `up`."""
    bodies = [triangles(part.entity, cut=cut) for part in parts]
    normal = face_normal(max(bodies, key=lambda body: np.linalg.norm(normals(body), axis=1).sum()))
    if normal @ up < 0:
        normal = -normal
    placed = []
    for part, body in zip(parts, bodies, strict=True):
        heights = (body - bodies[0][0, 0]) @ normal
        placed.append(_Placed(part.course, body, float(heights.min()), float(heights.max())))
    return sorted(placed, key=lambda part: -part.high)


def stacked(whole: Entity, parts: Sequence[Part], *, wall: bool, named: bool) -> BuildUp | None:
    """The layers that the parts make, from the top. None unless at least three of them could be plies.

    `named`: the whole is known for mass timber, so that a part of unknown material could be one.
    """
    least = Sort.UNKNOWN if named else Sort.WOOD
    if sum(sort_of(part.course) >= least for part in parts) < 3:
        return None
    try:
        solid = [part for part in parts if representations(part.entity)]
        up = -rotation(whole)[:, 1] if wall else np.array([0.0, 0.0, 1.0])
        courses, fault = _courses(_placed(solid, up, cut=False))
    except (InputError, *MALFORMED):
        return None
    if sum(sort_of(course) >= least and (course.thickness_mm or 0.0) <= MAX_PLY_MM for course in courses) < 3:
        return None
    if any(sort_of(part.course) >= least for part in parts if part not in solid):
        fault = "One of its parts has no body, so a layer may be missing."
    return BuildUp(courses=tuple(courses), fault=fault, from_parts=True)


def _courses(placed: list[_Placed]) -> tuple[list[Course], str]:
    """Parts at one height make one layer, and a space between two parts is a cavity."""
    courses: list[Course] = []
    fault, last = "", None
    for part in placed:
        course = part.course._replace(thickness_mm=round(part.high - part.low, 2))
        if last is not None and part.high > last.low + FLAT_MM:
            beside = same_thickness(part.high, last.high) and same_thickness(part.low, last.low)
            if beside and _alike(part.course, last.course):
                continue
            if max(sort_of(part.course), sort_of(last.course)) > Sort.OTHER:
                if not beside or min(sort_of(part.course), sort_of(last.course)) > Sort.OTHER:
                    fault = "Its parts overlap or differ within one layer, so they do not make a stack of plies."
                courses[-1] = min(courses[-1], course, key=sort_of)
            if beside or part.low > last.low:
                continue
            course = course._replace(thickness_mm=round(last.low - part.low, 2))
        elif last is not None and part.high < last.low - FLAT_MM:
            courses.append(Course("", thickness_mm=round(last.low - part.high, 2), ventilated=True))
        if part.high - part.low > FLAT_MM:  # not a glue line or a membrane
            courses.append(course)
        last = part
    return courses, fault


def _alike(one: Course, other: Course) -> bool:
    return one.material == other.material and read_grain(one.label) == read_grain(other.label)


def panel_body(parts: Sequence[Part], thickness_mm: float | None) -> Array:
    """The triangles of the parts within the panel, whose finishes may have other outlines; else those of all parts."""
    solid = [part for part in parts if representations(part.entity)]
    if not solid:
        raise InputError("", "has no body")
    if any(sort_of(part.course) > Sort.OTHER and not part.entity.IsDecomposedBy for part in parts if part not in solid):
        raise InputError("", "has a part without a body")
    placed = _placed(solid, np.array([0.0, 0.0, 1.0]), cut=True)
    for least in (Sort.MASS_TIMBER, Sort.WOOD, Sort.UNKNOWN):
        timber = [part for part in placed if sort_of(part.course) >= least]
        low, high = min((part.low for part in timber), default=0.0), max((part.high for part in timber), default=0.0)
        if thickness_mm and same_thickness(high - low, thickness_mm):
            placed = [part for part in placed if part.high > low + FLAT_MM and part.low < high - FLAT_MM]
            break
    return np.concatenate([part.corners for part in placed])
