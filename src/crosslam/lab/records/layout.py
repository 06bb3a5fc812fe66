"""Finds the runs of numbers among the rows of a text file or a sheet, and the header above each."""

import math
import re
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from crosslam.io.tables.cells import Cell, Odd, number, read_cell
from crosslam.io.tables.headers import is_units_row, recognised, split_unit
from crosslam.io.tables.limits import Effort
from crosslam.io.tables.spelling import tidy
from crosslam.io.tables.units import is_unit
from crosslam.lab.records.labview import LabView
from crosslam.lab.records.names import names_with_numbers, spaced_names
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.numeric import Array

MAX_COLUMNS = 2000
_DIGIT = re.compile(r"\d")
_SUMMARY = re.compile(
    r"(grand )?totals?|sum(me)?|gesamt\w*|mean|average|mittel(wert)?|m(ax|in)(imum)?|median|std\w*", re.IGNORECASE
)


def is_remark(text: str) -> bool:
    """Whether a row that starts with this text is a comment or a summary, whatever numbers follow."""
    return text.startswith("#") or bool(_SUMMARY.fullmatch(text.rstrip(":. ")))


@dataclass(frozen=True, slots=True)
class TextRow:
    """A row outside the runs of numbers: a header, a setting or a remark."""

    place: int
    cells: list[str]
    has_numbers: bool
    is_setting: bool = False


@dataclass(frozen=True, slots=True)
class Header:
    """The names and units of a run's columns. `groups` is the row of text beside the names, if there is one."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    groups: tuple[str, ...]
    cell_count: int


@dataclass(slots=True)
class Tally:
    """What the cells of one column have been. `first_odd` keeps the first cell of each kind, with its place."""

    numbers: int = 0
    clocks: int = 0
    texts: int = 0
    first_odd: dict[str, tuple[int, str]] = field(default_factory=dict)
    units: set[str] = field(default_factory=set)

    @property
    def numeric(self) -> bool:
        """Whether plain numbers outnumber the other filled cells."""
        return self.numbers > self.clocks + self.texts


class Run:
    """Rows of numbers with no text between them. `pieces` holds them in order, one array a column in each piece."""

    def __init__(self, place: int, header: Header | None, own_header: bool, above: list[TextRow]) -> None:
        self.place = place
        self.header = header
        self.own_header = own_header
        self.above = above
        self.stray: list[TextRow] = []
        self.tallies: list[Tally] = []
        self.pieces: list[list[Array]] = []
        self.row_count = 0
        self.cell_count = 0
        self._rows: list[list[float]] = []

    def add(self, place: int, cells: Sequence[Cell]) -> None:
        """Appends one row and tallies its cells. A longer row widens the run."""
        if len(cells) > len(self.tallies):
            self.flush()
            self.tallies += [Tally() for _ in range(len(cells) - len(self.tallies))]
        row = [math.nan] * len(self.tallies)
        for index, (cell, tally) in enumerate(zip(cells, self.tallies, strict=False)):
            if isinstance(cell, float):
                row[index] = cell
                tally.numbers += not math.isnan(cell)
                continue
            row[index] = cell.value
            tally.first_odd.setdefault(cell.kind, (place, cell.text))
            if cell.kind == "quantity":
                tally.numbers += 1
                tally.units.add(cell.unit)
            elif cell.kind == "clock":
                tally.clocks += 1
            else:
                tally.texts += 1
                if cell.kind == "word" and _DIGIT.search(cell.text):  # such as "approx. 41", which must not be lost
                    tally.first_odd.setdefault("garbled", (place, cell.text))
        self._rows.append(row)
        self.row_count += 1
        self.cell_count = len(cells)

    def extend(self, columns: list[Array]) -> None:
        """Appends many rows, given as columns."""
        self.flush()
        self.pieces.append(columns)
        self.row_count += len(columns[0])

    def flush(self) -> None:
        """Turns the rows that were added singly into columns."""
        if self._rows:
            self.pieces.append(list(np.array(self._rows).T))
            self._rows = []


class Layout:
    """Takes rows in order. `where` turns a row's place into words; `separator` is empty for a sheet."""

    def __init__(
        self, mark: str, separator: str, where: Callable[[int], str], effort: Effort, usual: tuple[int, int] = (0, 0)
    ) -> None:
        self.mark = mark
        self.separator = separator
        self.where = where
        self.effort = effort
        self.usual = usual  # how many numbers and how many other cells most rows of the file have
        self.runs: list[Run] = []
        self.open: Run | None = None
        self._text: deque[TextRow] = deque(maxlen=200)
        self._labview = LabView()

    def add(self, place: int, raw: Sequence[str | float]) -> None:
        """Takes the next row, which continues a run, starts one or is kept as text."""
        if len(raw) > MAX_COLUMNS:
            raise InputError("content", f"{self.where(place)} has more than {MAX_COLUMNS} columns")
        self.effort.spend(3 + max(len(raw), len(self.open.tallies) if self.open else 0))
        if self._labview.is_setting(raw):
            self._text.append(TextRow(place, _texts(raw), has_numbers=False, is_setting=True))
            self.open = None
            return
        if names := self._labview.names(raw):
            self._text.append(TextRow(place, _texts(names), has_numbers=False))
            self.open = None
            return
        cells = [read_cell(cell, self.mark) if isinstance(cell, str) else cell for cell in raw]
        odd = [cell for cell in cells if isinstance(cell, Odd)]
        self.effort.spend(5 * len(odd))
        filled = [index for index, cell in enumerate(cells) if number(cell) is not None]
        if not filled and not odd:
            return
        if not self._is_data(cells, filled, odd) or self._is_header(raw, len(filled), len(odd)):
            self._text.append(TextRow(place, _texts(raw), bool(filled)))
            self.open = None
            return
        if self.open is None:
            self.open = self._start(place, filled, len(cells))
        self._check_width(self.open, place, len(cells), filled[-1] + 1)
        self.open.add(place, cells)

    def finish(self) -> list[Run]:
        """The runs, once the last row has been added."""
        if self.runs:
            self.runs[-1].stray += [row for row in self._text if row.has_numbers]
        for run in self.runs:
            run.flush()
        return self.runs

    def _is_data(self, cells: list[Cell], filled: list[int], odd: list[Odd]) -> bool:
        texts = [cell for cell in odd if cell.kind in ("word", "garbled")]
        if not filled or not texts:
            return bool(filled)
        lead = next(index for index, cell in enumerate(cells) if isinstance(cell, Odd) or not math.isnan(cell))
        label = cells[lead]
        labelled = isinstance(label, Odd) and label.kind == "word"
        if isinstance(label, Odd) and is_remark(label.text):
            return False
        run = self.open or (self.runs[-1] if self.runs else None)
        if run and labelled and lead < len(run.tallies) and run.tallies[lead].numeric:
            return False
        if self.open:
            tallies = self.open.tallies
            expected = sum(tally.numeric for tally in tallies)
            found = sum(tallies[index].numeric for index in filled if index < len(tallies))
            return 2 * found >= expected and (found > 1 or not labelled)
        usual = (len(filled), len(odd)) == self.usual and (len(filled) > 1 or not labelled)
        return usual or (len(filled) > 1 and (len(filled) > len(texts) or not labelled))

    def _is_header(self, raw: Sequence[str | float], numbers: int, others: int) -> bool:
        """Whether a row that would pass for readings is one of names, some of which are numbers."""
        return self.open is None and others > 0 and (numbers, others) != self.usual and names_with_numbers(_texts(raw))

    def _start(self, place: int, filled: list[int], cell_count: int) -> Run:
        above = list(self._text)
        self._text.clear()
        self.effort.spend(200 + 10 * cell_count + 30 * sum(len(row.cells) for row in above))
        last = self.runs[-1] if self.runs else None
        known = last.header if last and last.row_count > 5 else None
        header, start = _find_header(above, filled, cell_count if self.separator == " " else 0, known)
        if last and last.header and header:
            same = (header.names, header.units) == (last.header.names, last.header.units)
            if not (same or header.units or recognised(header.names) or cell_count != last.cell_count):
                header = None
        wide = sum(len(row.cells) >= len(filled) and not row.is_setting for row in above)
        has_units = bool(header and (header.units or any(is_unit(split_unit(name)[1]) for name in header.names)))
        if last and last.own_header and last.header and last.row_count <= 2 and wide >= 2 and not has_units:
            # A few numbers amid a long header are the channels' settings, as catman writes them.
            run = Run(place, last.header, True, self.runs.pop().above)
            run.stray = [TextRow(last.place, [], True)]
        elif header or not last or (not last.header and cell_count != last.cell_count):
            run = Run(place, header, True, above[:start])
            run.stray = [row for row in above[start + 1 :] if row.has_numbers]
            if last:
                last.stray += [row for row in above[:start] if row.has_numbers and len(row.cells) == last.cell_count]
        else:
            run = Run(place, last.header, False, [])
            run.stray = above
        self.runs.append(run)
        return run

    def _check_width(self, run: Run, place: int, cell_count: int, extent: int) -> None:
        """A surplus cell shifts the columns, and so does a missing one where spaces separate them."""
        if not self.separator:
            return
        expected = run.header.cell_count if run.header else run.cell_count or cell_count
        named = len(run.header.names) if run.header else expected
        if (cell_count > expected and extent > named) or (self.separator == " " and cell_count < run.cell_count):
            cause = {
                ",": "; if commas are also decimal marks or thousands separators, export with semicolons or tabs",
                " ": "; with spaces between the cells there is no telling which is which",
            }.get(self.separator, "")
            raise InputError(
                "content", f"{self.where(place)} has {cell_count} cells where the table has {expected} columns{cause}"
            )


def _texts(raw: Sequence[str | float]) -> list[str]:
    return [cell if isinstance(cell, str) else f"{cell:.12g}" for cell in raw]


def _header_rows(rows: list[TextRow], width: int, spaced_count: int, known: Header | None) -> dict[int, list[str]]:
    """The rows that may belong to the header, by their index. `known` is the header of a table that is under way."""
    cells = {index: _header_cells(row.cells, spaced_count) for index, row in enumerate(rows) if not row.is_setting}
    tidied = {index: row for index, row in cells.items() if not rows[index].has_numbers}
    last = len(rows) - 1
    if last in tidied and is_units_row(tidied[last]):
        last -= 1
    if last in cells and last not in tidied and len(cells[last]) >= width and names_with_numbers(cells[last]):
        rival = max((recognised(row) for row in tidied.values() if len(row) >= width), default=0)
        repeats = known is not None and tuple(cells[last][: len(known.names)]) == known.names
        if repeats or (known is None and recognised(cells[last]) >= rival + (last - 1 in tidied and rival > 0)):
            tidied = {index: row for index, row in cells.items() if index >= last}
    if spaced_count:
        # Any sentence of the preamble may have as many words as there are columns, so names must adjoin the table.
        fitting = [index for index, row in tidied.items() if row]
        unfit = [index for index in range(max(fitting, default=0)) if not tidied.get(index)]
        tidied = {index: row for index, row in tidied.items() if index > max(unfit, default=-1)}
        if fitting and fitting[-1] < len(rows) - 1 and not any(map(recognised, tidied.values())):
            tidied = {index: row for index, row in tidied.items() if is_units_row(row)}
    return tidied


def _find_header(
    rows: list[TextRow], filled: list[int], spaced_count: int, known: Header | None
) -> tuple[Header | None, int]:
    """The header for numbers in the columns `filled`, and the index of its first row."""
    tidied = _header_rows(rows, filled[-1] + 1, spaced_count, known)

    def covers(cells: list[str]) -> int:
        return sum(index < len(cells) and bool(cells[index]) for index in filled)

    wide = [
        index
        for index, cells in tidied.items()
        if 2 * covers(cells) >= len(filled) and covers(cells) >= min(2, len(filled))
    ]
    units_at = next((index for index in reversed(tidied) if is_units_row(tidied[index]) and index in wide), None)
    if units_at is None and wide:
        units_at = next((index for index in tidied if index > wide[-1] and is_units_row(tidied[index])), None)
    named = [index for index in wide if index != units_at]
    if units_at is not None:
        named = [index for index in named if index < units_at][-2:] or named[:1]
    if not named and units_at is None:
        return None, len(rows)
    units = tidied[units_at] if units_at is not None else []
    if not named:
        return Header(("",) * len(units), tuple(units), (), len(units)), units_at or 0
    names_at = max(named, key=lambda index: (covers(tidied[index]), recognised(tidied[index]), index))
    names = tidied[names_at]
    beside = [index for index in (names_at + 1, names_at - 1) if index in tidied and index != units_at]
    groups = tidied[beside[0]] if beside else []
    count = max(len(names), len(units))
    extent = max(index + 1 for row in (names, units) for index, cell in enumerate(row) if cell)
    return Header(tuple((names + [""] * extent)[:extent]), tuple(units), tuple(groups), count), names_at


def _header_cells(raw: list[str], spaced_count: int) -> list[str]:
    cells = [tidy(cell) for cell in raw]
    cells[0] = cells[0].lstrip("#").strip()
    if not spaced_count:
        return cells
    return spaced_names([cell for cell in cells if cell], spaced_count)
