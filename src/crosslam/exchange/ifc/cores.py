"""Which layers of a build-up make up mass-timber panels."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from crosslam.exchange.ifc.buildups import Course
from crosslam.exchange.ifc.names import MAX_PLY_MM, Sort, read_grain, read_material
from crosslam.exchange.ifc.request import same_thickness

_THINNEST_PLY_MM = 5.0
_THINNEST_PANEL_MM = 40.0


class Core(NamedTuple):
    """The layers of one panel. It has none where the model lists none, or where they cannot be told: see `doubt`."""

    courses: tuple[Course, ...] = ()
    doubt: str = ""

    @property
    def thickness_mm(self) -> float | None:
        """The sum of its layers, or None if that is not known."""
        return _thickness(self.courses) or None


def sort_of(course: Course) -> Sort:
    """What the layer is made of, by its label. An unknown material with a grain direction is wood."""
    if course.ventilated:
        return Sort.OTHER
    sort = read_material(course.label).sort
    return Sort.WOOD if sort is Sort.UNKNOWN and read_grain(course.label) else sort


def mirrored(courses: Sequence[Course]) -> bool:
    """An odd number of layers whose thicknesses are symmetric, as in nearly all CLT."""
    sizes = [course.thickness_mm for course in courses]
    return len(sizes) % 2 == 1 and sizes == sizes[::-1]


def find_cores(
    courses: Sequence[Course], named: bool, stated_mm: Sequence[float], mapped_mm: Sequence[float], mapped: set[Course]
) -> list[Core]:
    """The panels in a build-up; none if nothing points to mass timber.

    `named`: the element's names speak of mass timber. `stated_mm` are the thicknesses in them, and `mapped_mm` those
    of the caller's layups for it. `mapped` are layers whose material the caller gave a layup.
    """
    named = named or bool(mapped_mm)
    wanted = [*mapped_mm, *stated_mm]
    sorts = {course: Sort.CLT if course in mapped else sort_of(course) for course in courses}
    sure: list[Core] = []
    likely: list[Core] = []
    for run in _runs(courses, sorts, wanted):
        best, thickness = max(sorts[course] for course in run), _thickness(run)
        if best is Sort.CLT or (best is Sort.MASS_TIMBER and not 0 < thickness < _THINNEST_PANEL_MM):
            sure.append(Core(run))
        elif len(run) >= 3 and thickness >= _THINNEST_PANEL_MM:
            marked = len({read_grain(course.label) for course in run} - {None}) > 1
            if marked or (best is Sort.WOOD and (named or mirrored(run))) or (named and _fits(thickness, wanted)):
                likely.append(Core(run))
    if sure or likely or not named:
        return sure or likely
    return [_by_elimination(courses, sorts, wanted, mapped_mm)]


def _thickness(courses: Sequence[Course]) -> float:
    return round(sum(course.thickness_mm or 0.0 for course in courses), 3)


def _fits(thickness_mm: float, wanted_mm: Sequence[float]) -> bool:
    return any(same_thickness(thickness_mm, wanted) for wanted in wanted_mm)


def _runs(courses: Sequence[Course], sorts: dict[Course, Sort], wanted: list[float]) -> Iterator[tuple[Course, ...]]:
    """Each stretch of layers that could be plies, and each other layer by itself."""

    def could_be_ply(course: Course) -> bool:
        return sorts[course] > Sort.OTHER and _THINNEST_PLY_MM <= (course.thickness_mm or 0.0) <= MAX_PLY_MM

    if len(courses) > 1 and not _thickness(courses):  # a bare list of materials, which may be the plies of one panel
        yield (max(courses, key=sorts.__getitem__),)
        return
    for plies, group in groupby(courses, could_be_ply):
        run = tuple(group)
        if plies:
            yield _trimmed(run, sorts, wanted)
        else:
            yield from ((course,) for course in run)


def _trimmed(run: tuple[Course, ...], sorts: dict[Course, Sort], wanted: list[float]) -> tuple[Course, ...]:
    """Without the boarding or unnamed layers that lie against the panel."""
    for belongs in (
        lambda course: sorts[course] >= Sort.MASS_TIMBER or read_grain(course.label),
        lambda course: read_material(course.label).grades,
        lambda course: sorts[course] is Sort.WOOD,
    ):
        if inside := [index for index, course in enumerate(run) if belongs(course)]:
            core = run[inside[0] : inside[-1] + 1]
            whole = mirrored(run) and _fits(_thickness(run), wanted) and not _fits(_thickness(core), wanted)
            # A name may give the thickness of the whole build-up, so only nameless layers are taken in on its word.
            nameless = not any(course.label for course in run[: inside[0]] + run[inside[-1] + 1 :])
            if whole and nameless:
                return run
            if len(core) >= 3 or max(sorts[course] for course in core) >= Sort.MASS_TIMBER:
                return core
    return run


def _by_elimination(
    courses: Sequence[Course], sorts: dict[Course, Sort], wanted: list[float], mapped_mm: Sequence[float]
) -> Core:
    """The panel of an element that is known for mass timber, although none of its materials says so."""
    if not courses:
        return Core()
    possible = [c for c in courses if sorts[c] > Sort.OTHER and (c.thickness_mm or 1e9) >= _THINNEST_PANEL_MM]
    for choice in (
        [course for course in possible if _fits(course.thickness_mm or 0.0, wanted)],
        [course for course in possible if sorts[course] is Sort.WOOD],
        [course for course in courses if _fits(course.thickness_mm or 0.0, mapped_mm)],
        possible,
    ):
        if len(choice) == 1:
            return Core((choice[0],))
    if mapped_mm and (len(courses) == 1 or not _thickness(courses) or _fits(_thickness(courses), mapped_mm)):
        return Core(tuple(courses))
    if possible:
        return Core(doubt="Several of its layers could be the panel, and no material name says which.")
    return Core(doubt="It is named as mass timber, but none of its layers is a timber panel.")
