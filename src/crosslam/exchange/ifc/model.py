"""A parsed model, its length unit, and what the parser could not read.

Throughout this package attributes are read by position, which is ten times faster than by name. The positions used
are the same in all three schemas.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import ifcopenshell
import ifcopenshell.util.unit

from crosslam.exchange.ifc.step import StepFile
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.notices import Notice

Entity: TypeAlias = Any

MAX_BROKEN_LINES = 20

# What ifcopenshell raises for an attribute that is missing, or of another type than its schema says.
MALFORMED = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)

_INSTANCE_LINE = re.compile(r"\s*#\d+\s*=.*;\s*")


@dataclass(frozen=True)
class Model:
    """`damaged` holds the numbers of instances that the parser complained of.

    It leaves a missing instance out of a list without trace, so a layer set among them may have lost a ply.
    """

    file: Any
    unit_mm: float
    damaged: frozenset[int]
    clean: bool
    notices: tuple[Notice, ...]

    @property
    def doubts(self) -> tuple[Notice, ...]:
        """Those of its notices that could bear on a figure."""
        return tuple(notice for notice in self.notices if notice.code in ("MODEL_DAMAGED", "LENGTH_UNIT_ASSUMED"))

    def length_mm(self, value: Any) -> float:
        """Rounded to a micrometre, which takes off the noise of a conversion from feet."""
        length = round(float(value) * self.unit_mm, 3)
        if not 0 <= length < 1e9:
            raise ValueError(f"a length is {length:g} mm")
        return length

    def unit_of(self, unit: Entity) -> float:
        """The size of a length unit in mm."""
        if unit.is_a("IfcConversionBasedUnit"):
            return float(unit[3][0][0]) * self.unit_of(unit[3][1])
        return float(ifcopenshell.util.unit.get_prefix_multiplier(unit[2])) * 1000  # type: ignore[no-untyped-call]

    def links(self, relation: str, relating: int = 5, only: str = "") -> Iterator[tuple[Entity, tuple[Entity, ...]]]:
        """The relating instance, of the class `only` if given, and the related ones of each sound relation."""
        instance: Any = ifcopenshell.entity_instance
        for link in self.file.by_type(relation):
            try:
                one = link[relating]
                if isinstance(one, instance) and (not only or one.is_a() == only):
                    many = link[4 if relating == 5 else 5]
                    if isinstance(many, tuple) and many and isinstance(many[0], instance):
                        yield one, many
            except MALFORMED:
                continue


def text(entity: Entity, position: int) -> str:
    """A text attribute; empty if it is unset, or absent from this schema."""
    try:
        value = entity.get_argument(position)
    except MALFORMED:
        return ""
    return value if isinstance(value, str) else ""


def parser_log() -> str:
    """What ifcopenshell has logged in this process since the last call."""
    return str(ifcopenshell.get_log())  # type: ignore[no-untyped-call]


def open_model(step: StepFile) -> Model:
    """Parses the file. What the parser had to skip is reported as MODEL_DAMAGED."""
    source, notices = step.for_parser()
    file, log, skipped = _parse(source)
    if skipped:
        lines = ", ".join(map(str, skipped))
        notices.append(Notice("MODEL_DAMAGED", f"These lines are not valid STEP and were not read: {lines}."))
    faults = re.findall(r"^\[(?:error|warning)\] (?:\[[^]]*\] )*(.*?)(?: at offset \d+)?$", log, re.MULTILINE)
    if faults:
        message = f"The parser found faults in the model ({len(faults)}). The first: {faults[0][:200]}"
        notices.append(Notice("MODEL_DAMAGED", message))
    damaged = frozenset(map(int, re.findall(r"#(\d{1,10})", log)))
    return Model(file, _unit_mm(file, notices), damaged, not faults and not skipped, tuple(notices))


def _parse(source: str) -> tuple[Any, str, list[int]]:
    """A syntax error ends the parse, so the line that holds it is left out and the parse repeated."""
    skipped: list[int] = []
    while True:
        parser_log()
        try:
            file: Any = ifcopenshell.file.from_string(source)
        except (ifcopenshell.Error, *MALFORMED):
            raise InputError("", "has a header or data that cannot be parsed as IFC") from None
        log = parser_log()
        if file.good():
            return file, log, skipped
        offsets = re.findall(r"at offset (\d+)", log)
        if not offsets:
            raise InputError("", "has a header or data that cannot be parsed as IFC")
        offset = min(int(offsets[-1]), len(source) - 1)
        start, end = source.rfind("\n", 0, offset) + 1, source.find("\n", offset)
        line = source.count("\n", 0, start) + 1
        if len(skipped) == MAX_BROKEN_LINES or not _INSTANCE_LINE.fullmatch(source, start, end):
            raise InputError("", f"is not valid STEP at line {line}")
        skipped.append(line)
        source = source[:start] + source[end:]


def _unit_mm(file: Any, notices: list[Notice]) -> float:
    try:
        if file.by_type("IfcProject") and ifcopenshell.util.unit.get_project_unit(file, "LENGTHUNIT"):
            scale = float(ifcopenshell.util.unit.calculate_unit_scale(file)) * 1000
            if 0 < scale < math.inf:
                return scale
    except MALFORMED:
        pass
    notices.append(Notice("LENGTH_UNIT_ASSUMED", "The project has no readable length unit, so metres are assumed."))
    return 1000.0
