"""Adding property sets to a model, in place of those that an earlier analysis added."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import ifcopenshell.guid

from crosslam.exchange.ifc.elements import Element
from crosslam.exchange.ifc.model import MALFORMED, Entity, Model, text
from crosslam.exchange.ifc.properties import Values
from crosslam.exchange.ifc.step import StepFile, quoted, real
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.notices import Notice

PANEL_SET = "Crosslam_Panel"
CHECK_SET = "Crosslam_SlabCheck"
_OURS = re.compile(rf"({PANEL_SET}|{CHECK_SET})(_\d+)?")
_HIGHEST_NUMBER = 2**31 - 1


class PropertySet(NamedTuple):
    """One set, shared by its elements. Empty values are left out."""

    name: str
    values: Values
    elements: Sequence[Element]


def numbered(name: str, count: int) -> str:
    """An element may not have two sets of one name."""
    return name if count == 1 else f"{name}_{count}"


def annotate(step: StepFile, model: Model, sets: Sequence[PropertySet]) -> tuple[bytes, list[Notice]]:
    """The annotated file. Numbers and GlobalIds follow from the content, so a second run gives the same bytes."""
    removed, earlier, notices = _earlier(model)
    if lost := earlier - {(group.name, element.number) for group in sets for element in group.elements}:
        message = f"Property sets of an earlier analysis that this one does not renew were removed ({len(lost)})."
        notices.append(Notice("EARLIER_RESULTS_REMOVED", message))
    number = model.file.get_max_id() if model.clean else step.highest_number(removed)
    while number in removed:
        number -= 1
    # IFC2X3 requires an owner history, and a new one would bring a person, an organisation and a time stamp.
    histories = model.file.by_type("IfcOwnerHistory") if model.file.schema == "IFC2X3" else ()
    owner = f"#{min(history.id() for history in histories)}" if histories else "$"
    lines: list[str] = []

    def add(instance: str) -> int:
        lines.append(f"#{number + len(lines) + 1}={instance};")
        return number + len(lines)

    for name, values, elements in sets:
        singles = [_single(key, value) for key, value in values.items() if value not in (None, "")]
        properties = _list(map(add, singles))
        seed = " ".join((name, properties, *singles, *(element.global_id for element in elements)))
        group = add(f"IFCPROPERTYSET('{_guid(seed)}',{owner},'{name}',$,{properties})")
        related = _list(element.number for element in elements)
        add(f"IFCRELDEFINESBYPROPERTIES('{_guid(seed + related)}',{owner},$,$,{related},#{group})")
    if lines and number + len(lines) > _HIGHEST_NUMBER:
        raise InputError("", f"has instance numbers up to #{number}, which leaves no room for new ones")
    return step.edited(removed, lines), notices


def _single(name: str, value: str | float | None) -> str:
    typed = f"IFCTEXT({quoted(value)})" if isinstance(value, str) else f"IFCREAL({real(value or 0.0)})"
    return f"IFCPROPERTYSINGLEVALUE('{name}',$,{typed},$)"


def _list(numbers: Iterable[int]) -> str:
    return "(" + ",".join(f"#{number}" for number in numbers) + ")"


def _guid(seed: str) -> str:
    return str(ifcopenshell.guid.compress(hashlib.sha256(seed.encode(errors="replace")).hexdigest()[:32]))


def _earlier(model: Model) -> tuple[set[int], set[tuple[str, int]], list[Notice]]:
    """The instances of earlier analyses that nothing else refers to, and which element had which set."""
    file = model.file
    removed: set[int] = set()
    earlier: set[tuple[str, int]] = set()
    properties: list[Entity] = []
    kept = 0
    for group in file.by_type("IfcPropertySet"):
        name = text(group, 2)
        if not _OURS.fullmatch(name):
            continue
        try:
            users = file.get_inverse(group)
            links = [u for u in users if u.is_a("IfcRelDefinesByProperties") and u[5] == group]
            links = [link for link in links if not file.get_total_inverses(link)]
            earlier.update((name, element.id()) for link in links for element in link[4])
            removed.update(link.id() for link in links)
            if len(links) == len(users):
                properties += [item for item in group[4] if item.is_a("IfcPropertySingleValue")]
                removed.add(group.id())
            else:
                kept += 1
        except MALFORMED:
            kept += 1
    removed.update([p.id() for p in properties if all(user.id() in removed for user in file.get_inverse(p))])
    message = f"Property sets of an earlier analysis that are now used elsewhere stay, and may be out of date ({kept})."
    return removed, earlier, [Notice("EARLIER_RESULTS_KEPT", message)] if kept else []
