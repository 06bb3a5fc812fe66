"""What the columns of a table of layups hold, from English and German headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from crosslam.io.tables.headers import split_unit
from crosslam.io.tables.spelling import tidy
from crosslam.io.tables.units import scale
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.names import key

Cell = str | float

LENGTHS = ("thickness_mm", "board_width_mm", "gap_mm", "offset_mm")
NUMBERS = (*LENGTHS, "angle_deg")

_HEADERS = {
    "name": "name|id|mark|label|type|panel|element|layupname|panelname|bezeichnung|pos|position|typ|bauteil",
    "notation": "notation|layup|layers|buildup|stack|aufbau|schichtaufbau|lagenaufbau",
    "product": "product|productname|produkt",
    "material": "material|grade|strengthclass|class|festigkeitsklasse|gute|holzart",
    "thickness_mm": "t|d|thickness|layerthickness|totalthickness|dicke|starke|schichtdicke|gesamtdicke",
    "angle_deg": "angle|orientation|direction|theta|θ|o|winkel|orientierung|richtung",
    "board_width_mm": "boardwidth|lamellawidth|brettbreite|lamellenbreite",
    "gap_mm": "gap|gapwidth|fuge|fugenbreite|lucke",
    "offset_mm": "offset|versatz",
    "edge_glued": "edgeglued|gluededges|schmalseitenverklebt|schmalseitenverklebung",
    "layer": "layer|ply|layerno|layernumber|schicht|lage",
}
_FIELDS = {spelling: field for field, spellings in _HEADERS.items() for spelling in spellings.split("|")}
_NUMBERED = re.compile(r"(?:layer|ply|schicht|lage|l)?(\d{1,2})(\D*)|(\D+)(\d{1,2})")
_DEGREES = re.compile(r"[\s_(\[]*(?:°|(?<![a-z])(?:deg|degrees|grad))[)\]]?$", re.IGNORECASE)
_LENGTH_UNIT = re.compile(r"(.+?)(?:\s+in)?[\s_/,]+(mm|cm|m|in)")
_OF_A_LAYER = (*NUMBERS, "material")


@dataclass(frozen=True, slots=True)
class Column:
    """`layer` is the number in a header such as "t3", or 0. `unit_mm` is the size of the header's unit of length."""

    index: int
    header: str
    field: str
    layer: int = 0
    unit_mm: float = 1.0


def header_columns(cells: Sequence[Cell], units: Sequence[Cell] = ()) -> list[Column] | None:
    """The known columns, if this row is the header of a table that gives layers. `units` is a row of units below it."""
    columns = []
    for index, cell in enumerate(cells):
        unit = str(units[index]).strip("[]() ") if index < len(units) else ""
        if isinstance(cell, str) and (column := _column(index, cell, "" if unit in ("-", "°", "deg") else unit)):
            columns.append(column)
    if any(column.field == "layer" for column in columns) and not any(column.field == "name" for column in columns):
        # Beside a column of layer numbers, "Layup" names the layup.
        columns = [Column(c.index, c.header, "name") if c.field == "notation" else c for c in columns]
    found = {(column.field, bool(column.layer)) for column in columns}
    by_layer = {("thickness_mm", False), ("angle_deg", False)} <= found
    return columns if by_layer or found & {("notation", False), ("product", False), ("thickness_mm", True)} else None


def require_distinct(columns: Sequence[Column], row: int) -> None:
    """Raises InputError if two columns, other than names, hold the same field of the same layer."""
    seen: dict[tuple[str, int], Column] = {}
    for column in columns:
        other = seen.setdefault((column.field, column.layer), column)
        if other is not column and column.field != "name":
            problem = f'the columns "{other.header}" and "{column.header}" in row {row} mean the same; rename one'
            raise InputError("content", problem)


def is_unit_row(cells: Sequence[Cell]) -> bool:
    """Whether the filled cells are all units or dashes, and not dashes alone."""
    units = [str(cell).strip("[]() ") for cell in cells if cell != ""]
    return all(unit in ("-", "°", "deg") or scale(unit) for unit in units) and any(unit != "-" for unit in units)


def _column(index: int, header: str, unit_below: str) -> Column | None:
    text = _DEGREES.sub("", tidy(header))
    name, unit = suffixed.groups() if (suffixed := _LENGTH_UNIT.fullmatch(text)) else split_unit(text)
    spelling, layer = key(name), 0
    if numbered := not spelling.isdigit() and _NUMBERED.fullmatch(spelling):
        layer, spelling = int(numbered[1] or numbered[4]), numbered[2] or numbered[3] or "t"
    field = _FIELDS.get(spelling)
    if field is None or (numbered and (field not in _OF_A_LAYER or not layer)):
        return None
    if unit and unit_below and scale(unit) != scale(unit_below):
        raise InputError("content", f'the column "{tidy(header)}" has the unit {unit_below} in the row below it')
    unit = unit or unit_below
    known = scale(unit)
    if unit not in ("", "-") and field in NUMBERS and not (field in LENGTHS and known and known[0] == "length"):
        allowed = "mm, cm, m or in" if field in LENGTHS else "degrees"
        raise InputError("content", f'the column "{tidy(header)}" has the unit {unit}; use {allowed}')
    if field == "notation" and known and known[0] == "length" and known[1] != 1:
        raise InputError("content", f'the column "{tidy(header)}" has the unit {unit}; notation is always in mm')
    return Column(index, tidy(header), field, layer, known[1] if known and field in LENGTHS else 1.0)
