"""Layups from a table with a header, or from CLTdesigner's lines.

A table gives a layup in each row (as notation, a product or numbered columns) or a layer in each row. The result
is plain data under the field names of the API's layup. A material is only a name here.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from crosslam.exchange.schedule.columns import (
    LENGTHS,
    NUMBERS,
    Cell,
    Column,
    header_columns,
    is_unit_row,
    require_distinct,
)
from crosslam.exchange.schedule.directions import WORDS, doubts, heading_angles, plain_count
from crosslam.exchange.schedule.grid import Rows, read_rows
from crosslam.exchange.schedule.merged import Merge, merged_ranges, spread
from crosslam.io.tables.cells import MarkEvidence, Odd, is_number, number, read_cell
from crosslam.io.tables.spelling import tidy
from crosslam.io.tables.units import scale
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.names import key
from crosslam.mechanics.notices import Notice

MAX_LAYUPS = 2000

Fields = dict[str, Any]
Layout = Literal["layup_rows", "layer_rows", "cltdesigner"]

_HEADER_WITHIN = 50
_YES_NO = dict.fromkeys(("1", "true", "yes", "y", "x", "ja", "j", "wahr"), True)
_YES_NO |= dict.fromkeys(("0", "false", "no", "n", "nein", "falsch"), False)
# A merged thickness may be that of each layer or their sum, so it is not repeated.
_MERGEABLE = ("material", "board_width_mm", "edge_glued", "angle_deg", "gap_mm", "offset_mm")
_SUMS = ("total", "sum", "summe", "gesamt")
_BLANK = ("", "-", "–", "—")
_UNKNOWN = (
    "the file has no table of layups. It needs a header with a column notation or product, columns t1, t2 and so "
    "on, or thickness and angle; or lines as CLTdesigner writes them: name;3;0.03;0.02;0.03;0;90;0;C24"
)
_CLTDESIGNER = Notice(
    "LAYER_ORDER_ASSUMED", "CLTdesigner's layers are taken from the top down, with its 0° along x and thicknesses in m."
)


@dataclass(frozen=True, slots=True)
class Entry:
    """A layup, or why the row that it starts in gives none. `total_mm` is a thickness that the row states for it."""

    row: int
    name: str
    layup: Fields
    problem: str = ""
    total_mm: float | None = None


@dataclass(frozen=True, slots=True)
class Schedule:
    """The entries of a table of layups, with the layout and the sheet that they were read from."""

    layout: Layout
    sheet: str
    entries: list[Entry]
    notices: list[Notice]


def read_schedule(content: bytes, *, encoding: str = "", sheet: str = "", decimal_mark: str = "") -> Schedule:
    """What concerns the whole file raises InputError. A bad row is an entry with a problem."""
    require(decimal_mark in ("", ".", ","), "decimal_mark", 'must be "." or ","')
    rows, title, notices = read_rows(content, encoding, sheet, _score)
    require(_score(rows) > 0, "content", _UNKNOWN)
    layout: Layout
    if (start := _header_index(rows)) is None or any(_is_line(cells) for _, cells in rows[:start]):
        mark = decimal_mark or _mark([(row, cells[2:-1]) for row, cells in rows])
        layout, notices = "cltdesigner", [*notices, _CLTDESIGNER]
        entries = [_entry(row, _text(cells[0]), partial(_line, cells, mark)) for row, cells in _limited(rows)]
        if not _is_line(rows[0][1]) and all(entry.problem for entry in entries):
            entries[0] = replace(entries[0], problem=_UNKNOWN)
    else:
        table = _Table(rows[start:], decimal_mark, merged_ranges(content, title) if title else [])
        layout, entries = "layer_rows" if table.by_layer else "layup_rows", table.entries()
        notices += table.notices
        if start:
            notices.append(
                Notice("ROWS_SKIPPED", f"What stands above the header in row {rows[start][0]} was not read.")
            )
    require(bool(entries), "content", "the table has a header but no rows")
    return Schedule(layout, title, entries, notices)


def _score(rows: Rows) -> int:
    start = _header_index(rows)
    columns = [] if start is None else header_columns(rows[start][1]) or []
    return len(columns) + 10 * sum(_is_line(cells) for _, cells in rows[:_HEADER_WITHIN][:start])


def _header_index(rows: Rows) -> int | None:
    """The row with the most known columns: a title such as "Layup" may stand above it."""
    counts = [0 if _is_line(cells) else len(header_columns(cells) or ()) for _, cells in rows[:_HEADER_WITHIN]]
    return counts.index(max(counts)) if any(counts) else None


def _limited(groups: list[Any]) -> list[Any]:
    require(len(groups) <= MAX_LAYUPS, "content", f"the file has {len(groups)} layups and the limit is {MAX_LAYUPS}")
    return groups


def _entry(row: int, name: str, read: Callable[[], tuple[Fields, float | None]]) -> Entry:
    try:
        layup, total = read()
    except InputError as error:
        return Entry(row, name, {}, str(error))
    return Entry(row, name, layup, "", total)


def _is_line(cells: Sequence[Cell]) -> bool:
    return len(cells) >= 4 and all(is_number(_text(cell)) for cell in cells[1:4])


def _line(cells: Sequence[Cell], mark: str) -> tuple[Fields, None]:
    """name; n; n thicknesses in m; n angles; material."""
    require(len(cells) > 1, "", "is not a layup: it has no number of layers after its name")
    count = _number(cells[1], mark, "the number of layers")
    require(count.is_integer() and 1 <= count <= 64, "the number of layers", "must be from 1 to 64", count)
    n = int(count)
    unnamed = len(cells) == 2 * n + 2 and is_number(_text(cells[-1]))
    problem = f"{n} layers need {2 * n + 3} cells: name, count, thicknesses, angles and material"
    require(len(cells) == 2 * n + 3 or unnamed, "", problem, len(cells))
    layers = []
    for index in range(n):
        thickness = _number(cells[2 + index], mark, f"thickness {index + 1}", 1000.0)
        require(thickness <= 1000, f"thickness {index + 1}", "must be in m, such as 0.03", thickness / 1000)
        angle = _number(cells[2 + n + index], mark, f"angle {index + 1}")
        layers.append({"thickness_mm": thickness, "angle_deg": angle})
    return {"layers": layers} | ({} if unnamed else {"material": _text(cells[-1])}), None


class _Table:
    """The rows from the header on."""

    def __init__(self, rows: Rows, mark: str, merges: Sequence[Merge]) -> None:
        (self.row, self.header), *self.rows = rows
        units = self.rows.pop(0)[1] if self.rows and is_unit_row(self.rows[0][1]) else []
        self.rows = [(row, cells) for row, cells in self.rows if cells != self.header]
        columns = header_columns(self.header, units) or []
        require_distinct(columns, self.row)
        names = sorted((c for c in columns if c.field == "name"), key=lambda column: key(column.header) != "name")
        self.columns = [column for column in columns if column not in names[1:]]
        self.by_layer = not any(c.layer or c.field in ("notation", "product") for c in self.columns)
        self.rows = spread(self.rows, merges, [c.index for c in self.columns if c.field in _MERGEABLE])
        numeric = [column for column in self.columns if column.field in NUMBERS]
        self.mark = mark or _mark([(row, [_at(cells, column) for column in numeric]) for row, cells in self.rows])
        read = {column.index for column in self.columns}
        others = [f'"{_text(cell)[:40]}"' for i, cell in enumerate(self.header) if i not in read and cell != ""]
        self.notices: list[Notice] = []
        if others:
            self.notices.append(Notice("COLUMNS_IGNORED", f"These columns were not read: {', '.join(others)}."))

    def entries(self) -> list[Entry]:
        if self.by_layer:
            groups = _limited(list(self._groups()))
            counts = Counter(_folded(self._name(rows[0][1])) for rows in groups)
            if short := [str(rows[0][0]) for rows in groups if len(rows) < 3][:20]:
                text = f"The layups from row {', '.join(short)} have fewer than three layers. Check their names."
                self.notices.append(Notice("FEW_LAYERS", text))
            return [_entry(rows[0][0], self._name(rows[0][1]), partial(self._stack, rows, counts)) for rows in groups]
        return self._layup_entries()

    def _layup_entries(self) -> list[Entry]:
        """A layup from each row, except that a row of directions is a heading for those below it."""
        plies = [column for column in self.columns if column.layer and column.field == "thickness_mm"]
        angled = any(column.field == "angle_deg" and column.layer for column in self.columns)
        data = {column.index for column in self.columns if column.field != "name"}
        entries = []
        angles: dict[int, float] = {}
        doubted: dict[Notice, list[int]] = {}
        for row, cells in _limited(self.rows):
            if heading := heading_angles({c.layer: _text(_at(cells, c)) for c in plies if _at(cells, c) not in _BLANK}):
                angles = heading
                continue
            entry = _entry(row, self._name(cells), partial(self._layup, cells, angles, angled or bool(angles)))
            entries.append(entry)
            count = plain_count(entry.layup.get("notation", ""))
            if not count and not angled and not angles:
                count = len(entry.layup.get("layers", ()))
            if count:
                remarks = [cell for index, cell in enumerate(cells) if isinstance(cell, str) and index not in data]
                for notice in doubts(count, remarks):
                    doubted.setdefault(notice, []).append(row)
        for notice, rows in doubted.items():
            listed = f"{'rows' if len(rows) > 1 else 'row'} {', '.join(map(str, rows))}"
            self.notices.append(Notice(notice.code, f"{notice.message} See {listed}."))
        return entries

    def _name(self, cells: Sequence[Cell]) -> str:
        return next((_text(_at(cells, column)) for column in self.columns if column.field == "name"), "")

    def _groups(self) -> Iterator[Rows]:
        """A row continues the layup above if it has the same name, or none."""
        group: Rows = []
        for row, cells in self.rows:
            if group and _folded(self._name(cells)) not in ("", _folded(self._name(group[0][1]))):
                yield group
                group = []
            group.append((row, cells))
        if group:
            yield group

    def _values(self, cells: Sequence[Cell]) -> dict[int, Fields]:
        """The filled cells by field, under the number of their layer; 0 holds those of the whole row."""
        problem = f"has {len(cells)} cells and the header {len(self.header)}; a separator in a cell needs quotes"
        require(len(cells) <= len(self.header), "", problem)
        values: dict[int, Fields] = {0: {}}
        for column in self.columns:
            cell = _at(cells, column)
            if column.field != "name" and cell not in _BLANK:
                values.setdefault(column.layer, {})[column.field] = self._value(cell, column)
        return values

    def _value(self, cell: Cell, column: Column) -> Any:
        text = _text(cell).removeprefix("'")
        if column.field == "edge_glued":
            require(text.casefold() in _YES_NO, column.header, f'must be yes or no; got "{text[:40]}"')
            return _YES_NO[text.casefold()]
        if column.field == "angle_deg" and text.casefold() in WORDS:
            return WORDS[text.casefold()]
        if column.field in (*NUMBERS, "layer"):
            return _number(cell, self.mark, column.header, column.unit_mm if column.field in LENGTHS else None)
        if column.field == "notation":
            date = read_cell(text, ".")
            changed = isinstance(date, Odd) and (date.kind == "clock" or (date.kind == "date" and text.count(".") == 2))
            problem = (
                f'"{text[:40]}" is a date. The spreadsheet has changed the cell: format it as text and type it again'
            )
            require(not changed, column.header, problem)
            return text.replace(",", ".") if self.mark == "," or "-" in text or "/" in text else text
        return text

    def _layup(self, cells: Sequence[Cell], angles: dict[int, float], angled: bool) -> tuple[Fields, float | None]:
        values = self._values(cells)
        layup = values.pop(0)
        total = layup.pop("thickness_mm", None)
        for field in ("angle_deg", "gap_mm", "offset_mm", "layer"):
            require(not layup.pop(field, 0), field, "belongs to a layer: number the column, as in gap 2")
        # Sheets with more columns than a layup has layers are often filled up with zeros.
        while values and not any(values[max(values)].values()):
            del values[max(values)]
        if values:
            layers = layup["layers"] = [values.get(index, {}) for index in range(1, max(values) + 1)]
            for index, layer in enumerate(layers):
                if index + 1 in angles:
                    layer.setdefault("angle_deg", angles[index + 1])
                require("thickness_mm" in layer, f"layer {index + 1}", "has no thickness")
                require("angle_deg" in layer or not angled, f"layer {index + 1}", "has no angle")
                layer.setdefault("angle_deg", 90.0 * (index % 2))
            if str(layup.get("notation", "")) == str(len(layers)):  # a column "layers" that counts them
                del layup["notation"]
        return layup, total

    def _stack(self, rows: Rows, counts: Counter[str]) -> tuple[Fields, None]:
        name = _folded(self._name(rows[0][1]))
        require(counts[name] == 1, "", "has layers in several places of the table; put them together, from the top")
        require(name not in _SUMS, "", "is a sum, and no layup")
        layers = []
        for position, (row, cells) in enumerate(rows, 1):
            try:
                layer = self._values(cells)[0]
                require("thickness_mm" in layer, "", "has no thickness")
                require("angle_deg" in layer, "", "has no angle")
                follows = position == 1 or row == rows[position - 2][0] + 1 or "layer" in layer
                require(follows or bool(self._name(cells)), "", "follows an empty row, so it needs its layup's name")
                given = layer.pop("layer", position)
                require(given == position, "", f"must be layer {position} of its layup, counted from the top", given)
            except InputError as error:
                raise InputError(f"row {row}", str(error)) from None
            layers.append(layer)
        # What only the first row gives, as merged cells do, holds for the whole layup.
        shared = [f for f in ("material", "board_width_mm", "edge_glued") if not any(f in rest for rest in layers[1:])]
        return {field: layers[0].pop(field) for field in shared if field in layers[0]} | {"layers": layers}, None


def _folded(name: str) -> str:
    """A name typed again a little differently must not split a layup in two."""
    return tidy(name).casefold().rstrip(".:")


def _at(cells: Sequence[Cell], column: Column) -> Cell:
    return cells[column.index] if column.index < len(cells) else ""


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _mark(rows: Rows) -> str:
    evidence = MarkEvidence()
    for row, cells in rows:
        evidence.add(row, (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)))
    return evidence.mark(lambda row: f"row {row}")


def _number(cell: Cell, mark: str, what: str, unit_mm: float | None = None) -> float:
    """A length in mm if `unit_mm` is given. A unit in the cell comes before that of its column."""
    value = read_cell(cell if unit_mm else cell.removesuffix("°").strip(), mark) if isinstance(cell, str) else cell
    if isinstance(value, Odd) and unit_mm and (known := scale(value.unit)) and known[0] == "length":
        value, unit_mm = value.value, known[1]
    if isinstance(value, Odd) or number(value) is None:
        raise InputError(what, f'must be a number; got "{_text(cell)[:40]}"')
    return round(value * (unit_mm or 1.0), 9)
