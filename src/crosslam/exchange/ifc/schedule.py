"""The panels of a model, grouped into types with one layup each."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from crosslam.exchange.ifc.axes import extruded_thickness_mm, listed_from_top, mirrored_body
from crosslam.exchange.ifc.bodies import plate_thickness_mm
from crosslam.exchange.ifc.buildups import BuildUp, Course
from crosslam.exchange.ifc.cores import sort_of
from crosslam.exchange.ifc.doubts import OUTER_PLIES_HORIZONTAL, OUTER_PLIES_IN_DOUBT
from crosslam.exchange.ifc.elements import Element, Survey, without_revit_id
from crosslam.exchange.ifc.model import MALFORMED, Model, text
from crosslam.exchange.ifc.names import Hints, merged, read_name, read_numbered_name
from crosslam.exchange.ifc.request import Options, comparable, is_global_id, same_thickness
from crosslam.exchange.ifc.resolve import Evidence, ResolvedLayup, Resolver, Source, stack_of
from crosslam.fe.arrays import Progress
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.layup import Layup, format_notation, parallel, square
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.plate import PlateStiffness, plate_stiffness

_THICKEST_MM = 1000.0  # a greater width or depth is a size in plan
_MIRRORED = Notice(
    "BODY_MIRRORED",
    "The body is a mirror image of its type's. The diagonal plies are taken as named, in the element's axes: if the "
    "panel is made as a mirror image too, give a mapping with the signs of their angles changed.",
)
_ORDER_ASSUMED = Notice(
    "LAYER_ORDER_ASSUMED",
    "The layup is unsymmetric, and the model does not say which face is on top. The first layer is taken as the top.",
)


@dataclass(frozen=True, eq=False)
class PanelType:
    """Panels that share a name, a layup and all that is said about it. The layers of `panel` run from the top.

    The stiffness is in the layup's own axes, whose x lies `orientation_deg` counter-clockwise from the element's.
    """

    name: str
    panel: ResolvedLayup
    stiffness: PlateStiffness | None = None
    orientation_deg: float | None = None
    orientation_assumed: bool = False
    grain: str = ""

    @property
    def notation(self) -> str:
        """The layup in short notation, or nothing if it is unresolved."""
        return format_notation(stack_of(self.panel.layup)) if self.panel.layup else ""

    @property
    def notices(self) -> tuple[Notice, ...]:
        """About the layup, the direction of its grain and its stiffness."""
        assumed = (Notice("GRAIN_DIRECTION_ASSUMED", self.grain),) if self.orientation_assumed else ()
        return self.panel.notices + assumed + (self.stiffness.notices if self.stiffness else ())


class Row(NamedTuple):
    """`leaf` counts an element's panels from 1, in the order of its layers."""

    element: Element
    leaf: int
    panel_type: PanelType


@dataclass(frozen=True)
class Schedule:
    """`others` are the slabs, walls, roofs and plates that are not mass timber.

    `wholes` are those that are listed as their parts.
    """

    rows: list[Row]
    others: list[Element]
    notices: list[Notice]
    wholes: tuple[Element, ...] = ()

    def types(self) -> Counter[PanelType]:
        """Each type in the order of its first row, with the number of its rows."""
        return Counter(row.panel_type for row in self.rows)


def make_schedule(model: Model, options: Options, progress: Progress) -> Schedule:
    """A row for each mass-timber panel of the model, in the order of the file, and the types that they share."""
    survey = Survey(model)
    elements = sorted(survey.elements(), key=lambda element: element.number)
    scheduler = _Scheduler(model, survey, options, elements)
    rows = []
    for count, element in enumerate(elements):
        if count % 500 == 0:
            progress(count / len(elements), "working out layups")
        rows += [Row(element, leaf, found) for leaf, found in enumerate(scheduler.types_of(element), start=1)]
    # A roof that consists of slabs is listed as those slabs.
    wholes = {whole for row in rows if (whole := row.element.whole) is not None and whole != row.element.number}
    listed = {row.element.number for row in rows} | wholes
    rows = [row for row in rows if row.element.number not in wholes]

    notices = []
    if not rows:
        message = "No slab, wall, roof or plate was recognised as mass timber. A mapping can name those that are."
        notices.append(Notice("NO_MASS_TIMBER", message))
    if unused := [f"mappings[{i}]" for i in range(len(options.mappings)) if i not in scheduler.used]:
        more = f" and {len(unused) - 20} more" * (len(unused) > 20)
        notices.append(Notice("MAPPING_UNUSED", f"No panel was resolved or turned by {', '.join(unused[:20])}{more}."))
    if skipped := list(survey.other_clt(listed)):
        counts = ", ".join(f"{count} {name}" for name, count in Counter(entity.is_a() for entity in skipped).items())
        first = ", ".join(text(entity, 0) for entity in skipped[:10])
        message = f"Elements of other classes have CLT in a name or a material, and are not listed: {counts}."
        notices.append(Notice("CLASS_NOT_ANALYSED", f"{message} They include {first}."))
    others = [element for element in elements if element.number not in listed]
    return Schedule(rows, others, notices, tuple(element for element in elements if element.number in wholes))


class _Scheduler:
    """Does each piece of work once for all the elements that it is the same for."""

    def __init__(self, model: Model, survey: Survey, options: Options, elements: list[Element]) -> None:
        self._model, self._survey, self._options = model, survey, options
        self.used: set[int] = set()
        self._by_name: dict[str, list[int]] = {}
        self._by_id: dict[str, list[int]] = {}
        global_ids = {element.global_id for element in elements} if options.mappings else set()
        for index, mapping in enumerate(options.mappings):
            if mapping.name.strip() not in global_ids:
                self._by_name.setdefault(comparable(mapping.name), []).append(index)
            self._by_id.setdefault(mapping.name.strip(), []).append(index)
        self._panels = cache(Resolver(options).panels)
        self._mappings = cache(self._mappings_named)
        self._hints = cache(_hints)
        self._names = cache(_name)
        self._stiffness = cache(
            lambda layup: plate_stiffness(layup, options.convention, options.creep, state_excess=True)
        )
        self._type = cache(self._new_type)
        self._lopsided = cache(lambda evidence: any(map(_lopsided, self._panels(evidence))))
        self._diagonal = cache(lambda evidence: any(map(_diagonal, self._panels(evidence))))
        self._types = cache(self._new_types)

    def types_of(self, element: Element) -> tuple[PanelType, ...]:
        """A fault in one element is reported on that element."""
        name = element.type_name or self._names(element.build_up) or without_revit_id(element.name)
        try:
            return self._analysed(element, name)
        except MALFORMED as error:
            reason = f"It could not be read ({type(error).__name__})."
            return (self._type(name, ResolvedLayup(Source.UNRESOLVED, None, reason=reason), False, None),)

    def _analysed(self, element: Element, name: str) -> tuple[PanelType, ...]:
        build_up, mappings = element.build_up, self._options.mappings
        own = without_revit_id(element.name)
        shared = (*element.names[1:], build_up.name)
        hints = self._hints(read_numbered_name(own.replace(element.global_id, "")), shared)
        layups: tuple[int, ...] = ()
        turns: tuple[int, ...] = ()
        if mappings:
            # GlobalIds differ by case alone.
            names = [name for name in (element.name, own, *shared) if name != element.global_id]
            levels = [self._by_id.get(element.global_id), *map(self._mappings, names)]
            for level in filter(None, levels):
                layups = layups or tuple(index for index in level if mappings[index].layup)
                turns += tuple(index for index in level if mappings[index].orientation_deg is not None)
        evidence = Evidence(build_up, hints, layups)
        if self._panels(evidence):
            evidence = self._measured(element, evidence)
        if self._diagonal(evidence):
            with suppress(*MALFORMED):
                if mirrored_body(element):
                    evidence = evidence._replace(notices=(*evidence.notices, _MIRRORED))
        from_top: bool | None = True
        if self._lopsided(evidence):
            from_top = None
            with suppress(*MALFORMED):
                from_top = listed_from_top(element)
        return self._types(name, evidence, element.kind == "wall", from_top, turns)

    def _mappings_named(self, name: str) -> list[int]:
        """Revit puts the family before the type, as in "Floor:CLT 180mm"."""
        for candidate in (name, name.partition(":")[2]):
            if candidate.strip() in self._by_id and is_global_id(candidate):
                return self._by_id[candidate.strip()]
            if found := self._by_name.get(comparable(candidate)):
                return found
        return []

    def _measured(self, element: Element, evidence: Evidence) -> Evidence:
        """Compare the thicknesses of the layers, the body and the quantities. The first that is known counts."""
        build_up = evidence.build_up
        single = len(build_up.courses) < 2 and build_up.thickness_mm is None
        sizes = {"layers": build_up.thickness_mm, "body": None, "quantities": None}
        with suppress(InputError, *MALFORMED):
            sizes["body"] = extruded_thickness_mm(self._model, element)
            if single and sizes["body"] is None:  # far slower, so only where no layers give the thickness
                sizes["body"] = plate_thickness_mm(element.entity)
        with suppress(*MALFORMED):
            sizes["quantities"] = self._survey.build_ups.quantity_mm(element.entity)
        known = [(source, size) for source, size in sizes.items() if size and size <= _THICKEST_MM]
        if not known:
            return evidence
        (source, size), *others = known
        if single:
            course = build_up.courses[0] if build_up.courses else Course("")
            evidence = evidence._replace(build_up=build_up._replace(courses=(course._replace(thickness_mm=size),)))
        # A body or a quantity may be that of the panel alone, without its finishes.
        agreeing = [size, *(panel.thickness_mm or 0.0 for panel in self._panels(evidence))]
        odd = [f"{value:g} mm by its {name}" for name, value in others if not _among(value, agreeing)]
        if odd:
            message = f"The element is {size:g} mm thick by its {source}, but {' and '.join(odd)}. The first is used."
            evidence = evidence._replace(notices=(Notice("THICKNESS_CONTRADICTED", message),))
        return evidence

    def _new_types(
        self, name: str, evidence: Evidence, wall: bool, from_top: bool | None, turns: tuple[int, ...]
    ) -> tuple[PanelType, ...]:
        mappings, types = self._options.mappings, []
        courses = evidence.build_up.courses
        turns += tuple(i for c in courses for i in self._by_name.get(comparable(c.material), ()))
        for panel in self._panels(evidence):
            layup = panel.layup
            if wall:  # whose outer plies are taken as vertical, whatever the layup's axes
                panel = replace(panel, notices=tuple(n for n in panel.notices if n != OUTER_PLIES_IN_DOUBT))
            if layup and _lopsided(panel):
                if from_top is None:
                    panel = replace(panel, notices=(*panel.notices, _ORDER_ASSUMED))
                elif not from_top:
                    panel = replace(panel, layup=Layup(layup.layers[::-1]))
            mine = (i for i in turns if i == panel.mapping or not mappings[i].layup)
            turn = next((i for i in mine if mappings[i].orientation_deg is not None), None) if panel.layup else None
            self.used.update(index for index in (panel.mapping, turn) if index is not None)
            types.append(self._type(name, panel, wall, None if turn is None else mappings[turn].orientation_deg))
        return tuple(types)

    def _new_type(self, name: str, panel: ResolvedLayup, wall: bool, orientation_deg: float | None) -> PanelType:
        if panel.layup is None:
            return PanelType(name, panel)
        top = float(panel.layup.layers[0].angle_deg)
        assumed = orientation_deg is None and not (wall and panel.in_wall_axes)
        if not (wall and assumed):
            panel = replace(panel, notices=tuple(n for n in panel.notices if n != OUTER_PLIES_HORIZONTAL))
        if orientation_deg is None:
            orientation_deg = 90.0 if wall and assumed and parallel(top, 0.0) else 0.0
        grain = describe_grain(top + orientation_deg, wall, assumed)
        return PanelType(
            name=name,
            panel=panel,
            stiffness=self._stiffness(panel.layup),
            orientation_deg=orientation_deg,
            orientation_assumed=assumed,
            grain=grain,
        )


def describe_grain(angle_deg: float, wall: bool, assumed: bool) -> str:
    """A sentence on the top layer's grain, which lies at that angle to the element's x axis."""
    if parallel(angle_deg, 0.0):
        way = "horizontally" if wall else "along the element's x axis"
    elif parallel(angle_deg, 90.0):
        way = "vertically" if wall else "across the element's x axis"
    else:
        way = f"at {angle_deg % 180:g} degrees to the element's x axis"
    if assumed:
        return f"The top layer's grain is assumed to run {way}. Give orientation_deg to confirm or change it."
    return f"The top layer's grain runs {way}."


def _among(size_mm: float, sizes_mm: list[float]) -> bool:
    return any(same_thickness(size_mm, other) for other in sizes_mm)


def _name(build_up: BuildUp) -> str:
    """Its own, or that of its likeliest timber, which unlike an element's name is shared and so makes few types."""
    return build_up.name or max(build_up.courses, key=sort_of, default=Course("")).material


def _hints(own: Hints, shared: tuple[str, ...]) -> Hints:
    """In an element's own name "C16" is as likely a mark as a strength class, and "T12" is a mark in any name."""
    weaker = tuple(grade for grade in own.grades if re.fullmatch(r"C(1\d|2[0-3])", grade))
    own = own._replace(grades=(), unread_grades=own.unread_grades + weaker)
    hints = merged((own, *(read_name(without_revit_id(name)) for name in shared)))
    return hints._replace(grades=tuple(grade for grade in hints.grades if grade.startswith("C")))


def _diagonal(panel: ResolvedLayup) -> bool:
    """Whether the model names plies that a mirror would turn."""
    layers = panel.layup.layers if panel.layup and panel.source is not Source.MAPPING else ()
    return not all(square(layer.angle_deg) for layer in layers)


def _lopsided(panel: ResolvedLayup) -> bool:
    """Whether it matters which way up the model's layers are listed."""
    return panel.source is Source.PLIES and panel.layup is not None and panel.layup.layers != panel.layup.layers[::-1]
