"""The layers of an element, from whichever kind of material definition the exporter wrote."""

from functools import cached_property
from typing import NamedTuple

from crosslam.exchange.ifc.model import MALFORMED, Entity, Model, text
from crosslam.exchange.ifc.names import is_glue


class Course(NamedTuple):
    """One layer of a build-up, of any material. `name` is that of the layer itself, which IFC2X3 lacks."""

    material: str
    name: str = ""
    thickness_mm: float | None = None
    ventilated: bool = False

    @property
    def label(self) -> str:
        """The material's name, with the layer's own where that differs."""
        return f"{self.material} ; {self.name}" if self.name and self.name != self.material else self.material


class BuildUp(NamedTuple):
    """Layers as listed. `ordered` is false for constituents, whose order IFC leaves open.

    `from_parts`: the layers are the bodies of the element's parts, from the top.
    """

    name: str = ""
    courses: tuple[Course, ...] = ()
    ordered: bool = True
    fault: str = ""
    from_parts: bool = False

    @property
    def thickness_mm(self) -> float | None:
        """The sum of the layers. None if there are none, or if one has no thickness."""
        sizes = [course.thickness_mm for course in self.courses if course.thickness_mm is not None]
        return round(sum(sizes), 3) if sizes and len(sizes) == len(self.courses) else None


class BuildUps:
    """Reads each material definition once."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._read: dict[int, BuildUp] = {}

    def of(self, element: Entity, definition: Entity | None) -> BuildUp:
        """The element's layers. A malformed definition gives a build-up with a `fault`, and no exception."""
        if definition is None:
            return BuildUp()
        try:
            if definition.is_a() == "IfcMaterialLayerSetUsage":
                definition = definition[0]
            if definition.is_a() == "IfcMaterialConstituentSet":
                return self._constituents(element, definition)
            number = definition.id()
            if number not in self._read:
                self._read[number] = self._shared(definition)
            return self._read[number]
        except MALFORMED:
            return BuildUp(fault="Its material definition is malformed.")

    def quantity_mm(self, element: Entity) -> float | None:
        """The thickness among an element's quantities. Its name differs between schemas, but it is the least."""
        lengths = [
            self._length(quantity)
            for quantity in self._quantities(element)
            if quantity.is_a() == "IfcQuantityLength" and quantity[0] in ("Width", "Depth", "Thickness")
        ]
        return min(filter(None, lengths), default=None)

    def _shared(self, definition: Entity) -> BuildUp:
        if definition.is_a("IfcMaterialLayerSet"):
            return self._layers(text(definition, 1), definition, definition[0])
        if definition.is_a("IfcMaterialLayer"):
            return self._layers("", definition, (definition,))
        if definition.is_a("IfcMaterialList"):
            return BuildUp("", tuple(Course(text(material, 0)) for material in definition[0]), ordered=False)
        if definition.is_a("IfcMaterialConstituent"):
            return BuildUp("", (Course(text(definition[2], 0), text(definition, 0)),))
        if definition.is_a("IfcMaterial"):
            return BuildUp("", (Course(text(definition, 0)),))
        if definition.is_a().startswith("IfcMaterialProfile"):
            materials = (item for item in self._model.file.traverse(definition) if item.is_a() == "IfcMaterial")
            return BuildUp("", tuple(Course(text(material, 0)) for material in materials), ordered=False)
        return BuildUp()

    def _layers(self, name: str, owner: Entity, layers: tuple[Entity, ...]) -> BuildUp:
        fault = self._fault(owner, *layers)
        courses = []
        for layer in layers:
            try:
                thickness = self._model.length_mm(layer[1])
            except MALFORMED:
                thickness, fault = None, f"Its layer #{layer.id()} has no valid thickness."
            courses.append(Course(text(layer[0], 0), text(layer, 3), thickness, layer[2] is True))
        return BuildUp(name, _solid(courses), fault=fault)

    def _constituents(self, element: Entity, definition: Entity) -> BuildUp:
        """Revit gives each constituent's width as a complex quantity of the same name. Others give fractions."""
        parts = definition[2] or ()
        widths: dict[str, list[float]] = {}
        for quantity in self._quantities(element):
            if quantity.is_a() == "IfcPhysicalComplexQuantity":
                lengths = [self._length(part) for part in quantity[2] if part.is_a() == "IfcQuantityLength"]
                widths.setdefault(text(quantity, 0), []).extend(lengths[:1])
        fractions = [part[3] or 0.0 for part in parts]
        total = self.quantity_mm(element) if abs(sum(fractions) - 1) < 1e-3 else None
        courses = []
        for part, fraction in zip(parts, fractions, strict=True):
            name, material = text(part, 0), text(part[2], 0)
            given = widths.get(name or material)
            thickness = given.pop(0) if given else round(fraction * total, 1) if total else None
            courses.append(Course(material, name, thickness))
        return BuildUp(text(definition, 0), _solid(courses), ordered=False, fault=self._fault(definition, *parts))

    def _fault(self, *entities: Entity) -> str:
        damaged = self._model.damaged
        broken = [entity.id() for entity in entities if entity.id() in damaged] if damaged else []
        return f"Its material definition is damaged at #{broken[0]}, so a layer may be missing." if broken else ""

    def _length(self, quantity: Entity) -> float:
        if quantity[2] is not None:  # a unit of its own
            return round(float(quantity[3]) * self._model.unit_of(quantity[2]), 3)
        return self._model.length_mm(quantity[3])

    def _quantities(self, element: Entity) -> list[Entity]:
        return [quantity for group in self._quantity_sets.get(element.id(), ()) for quantity in group[5] or ()]

    @cached_property
    def _quantity_sets(self) -> dict[int, list[Entity]]:
        found: dict[int, list[Entity]] = {}
        for definition, elements in self._model.links("IfcRelDefinesByProperties", only="IfcElementQuantity"):
            for element in elements:
                found.setdefault(element.id(), []).append(definition)
        return found


def _solid(courses: list[Course]) -> tuple[Course, ...]:
    """Without the membranes and glue lines that have no thickness to speak of."""
    return tuple(
        course
        for course in courses
        if course.thickness_mm is None or course.thickness_mm > (1.0 if is_glue(course.label) else 0.1)
    )
