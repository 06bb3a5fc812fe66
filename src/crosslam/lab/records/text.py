"""Delimited text: finds the separator and the decimal mark, then feeds the rows to the layout."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from crosslam.io.tables.cells import MarkEvidence, Odd, is_number, read_cell
from crosslam.io.tables.decoding import decode_line
from crosslam.io.tables.limits import Effort
from crosslam.io.tables.spelling import tidy
from crosslam.lab.records.bulk import Bulk
from crosslam.lab.records.layout import Layout, Run
from crosslam.mechanics.errors import InputError

SEPARATORS = ("\t", ";", "|", ",", " ")
_MAX_LINE = 100_000
_SAMPLE_BYTES = 24_000
_LINE = re.compile(rb"[\r\n]*([^\r\n]{0,%d})" % (_MAX_LINE + 1))
_QUOTED_LINES = re.compile(rb'[^"\r\n]*(?:(?<![^\t;|,\r\n])"(?:[^"]|""){0,300}"(?![^\t;|,\r\n])[^"\r\n]*)+(?![^\r\n])')
_DECLARED = re.compile(rb'"?sep=([\t;|, ])', re.IGNORECASE)
_WRAPPING = re.compile(rb'"(?:(?<![^\r\n]")|(?![^\r\n]))')
_TELLING_MARK = re.compile(rb"[.,](?:(?<=[^0-9]0.)|[0-9]{1,2}(?![0-9.,])|[0-9]{4}|[0-9]{3}[.,])")
_ANY_MARK = re.compile(rb"[.,][0-9]")


class Text:
    """A place is an offset into the bytes. Lines are counted only when one has to be named."""

    def __init__(self, data: bytes, separator: str, mark: str) -> None:
        self.data = data
        self._counted = (0, 1)
        declared = _DECLARED.match(data)
        self._start = self._line(0)[2] if declared else 0
        sample = self._sample()
        if 2 * sum(_is_wrapped(line) for _, line in sample) > len(sample):
            self.data = _WRAPPING.sub(b"", data).replace(b'""', b'"')
            sample = self._sample()
        self.separator = separator or (declared[1].decode() if declared else _separator(sample, mark))
        rows = [(place, split(line, self.separator)) for place, line in sample]
        self._usual = _usual_row([cells for _, cells in rows])
        self.mark = mark or self._mark(rows)

    def line_number(self, place: int) -> int:
        """The line, from 1, that holds this byte offset."""
        start, line = self._counted if place >= self._counted[0] else (0, 1)
        count = self.data.count
        line += count(b"\n", start, place) + count(b"\r", start, place) - count(b"\r\n", start, place)
        self._counted = (place, line)
        return line

    def where(self, place: int) -> str:
        """That line as a message names it."""
        return f"line {self.line_number(place)}"

    def why_no_numbers(self) -> str:
        """The end of a message: a cell from late in the file that is nearly a number, if there is one."""
        for place, line in reversed(self._sample()):
            for text in split(line, self.separator):
                if isinstance(cell := read_cell(text, self.mark), Odd) and cell.kind == "garbled":
                    return f': "{tidy(text)}" in {self.where(place)} is not in a known number format'
        return ""

    def runs(self, effort: Effort) -> list[Run]:
        """The runs of numbers in the whole text."""
        layout = Layout(self.mark, self.separator, self.where, effort, self._usual)
        bulk = Bulk(self.data, self.separator, self.mark, effort)
        position = self._start
        while position < len(self.data):
            place, line, position = self._line(position)
            if len(line) > _MAX_LINE:
                raise InputError("content", f"{self.where(place)} is longer than {_MAX_LINE} bytes: this is no table")
            effort.spend(len(line) // 20)
            layout.add(place, split(decode_line(line), self.separator))
            if layout.open:
                position = bulk.read(layout.open, position)
        return layout.finish()

    def _line(self, position: int) -> tuple[int, bytes, int]:
        """The next line that is not empty: its place, its bytes and its end. A quoted cell may hold line breaks."""
        match = _LINE.match(self.data, position)
        assert match
        start, end = match.span(1)
        if match[1].count(b'"') % 2 and (quoted := _QUOTED_LINES.match(self.data, start, start + _MAX_LINE)):
            end = quoted.end()
        return start, self.data[start:end], end

    def _lines(self, position: int, budget: int) -> Iterator[tuple[int, str]]:
        stop = position + budget
        while position < min(stop, len(self.data)):
            place, line, position = self._line(position)
            yield place, decode_line(line[:_SAMPLE_BYTES])

    def _sample(self) -> list[tuple[int, str]]:
        """Lines from all over the file, so that a long preamble does not decide."""
        size = len(self.data)
        if size <= 4000:
            return list(islice(self._lines(self._start, size), 400))
        lines: dict[int, str] = {}
        for part in range(16):
            position = self._line(size * part // 16)[2] if part else self._start
            lines.update(islice(self._lines(position, _SAMPLE_BYTES // 16), 6))
        return list(lines.items())

    def _mark(self, rows: list[tuple[int, list[str]]]) -> str:
        evidence = MarkEvidence()

        def weigh(place: int, cells: list[str]) -> None:
            if sum(map(is_number, cells)) >= self._usual[0]:
                evidence.add(place, cells)

        for place, cells in rows:
            weigh(place, cells)
        if self.separator == "," and not any("," in cell and is_number(cell) for _, row in rows for cell in row):
            return "."
        for pattern in (_TELLING_MARK, _ANY_MARK):
            position, budget = self._start, 4 * _SAMPLE_BYTES
            while not evidence.decided and budget > 0 and (match := pattern.search(self.data, position)):
                low = max(0, match.start() - _MAX_LINE)
                start = max(self.data.rfind(end, low, match.start()) for end in (b"\n", b"\r")) + 1
                place, line, end = self._line(max(start, low))
                weigh(place, split(decode_line(line[:_SAMPLE_BYTES]), self.separator))
                position, budget = max(end, match.end()), budget - len(line) - 100
        return evidence.mark(self.where)


def split(line: str, separator: str) -> list[str]:
    """The stripped cells of a line. Quotes are honoured, and a space as separator stands for any white space."""
    if '"' in line:
        flat = " ".join(line.splitlines())
        flat = flat.replace("\t", " ").strip() if separator == " " else flat
        return [cell.strip() for cell in next(csv.reader([flat], delimiter=separator, skipinitialspace=True), [])]
    if separator != " ":
        return [cell.strip() for cell in line.split(separator)]
    cells = re.findall(r"[^ \t]+", line)
    # Names with spaces in them are told apart by the wider gaps between columns.
    wide = re.split(r" {2,}|\t", line.strip()) if cells and not is_number(cells[-1]) and not is_number(cells[0]) else []
    return wide if len(wide) > 1 and not any(map(is_number, wide)) else cells


def _is_wrapped(line: str) -> bool:
    """Whether a row of numbers is one quoted cell: Excel saves it so after opening it with another separator."""
    inner = line[1:-1]
    if line != f'"{inner}"' or '"' in inner or is_number(inner):
        return False
    return any(sum(map(is_number, split(inner, separator))) > 1 for separator in "\t;,")


def _separator(sample: list[tuple[int, str]], mark: str) -> str:
    """The separator that leaves most cells as numbers. A file of one column counts as separated by tabs."""

    def score(separator: str) -> float:
        total = 0.0
        for _, line in sample:
            if separator not in line or (separator == mark and '"' not in line):
                continue
            cells = [cell for cell in split(line, separator) if cell]
            if separator == " " and "\t" in line:
                continue
            if separator in ", " and any(other in cell for cell in cells for other in "\t;|"):
                continue
            total += sum(map(is_number, cells)) / max(len(cells), 1)
        return round(total, 6)

    scores = {separator: score(separator) for separator in SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    alone = sum(best not in line and is_number(line.strip()) for _, line in sample)
    return best if scores[best] > alone else "\t"


def _usual_row(rows: list[list[str]]) -> tuple[int, int]:
    """How many numbers and how many other cells the rows have that hold most of the numbers."""
    shapes: Counter[tuple[int, int]] = Counter()
    for cells in rows:
        numbers = [is_number(cell) for cell in cells]
        others = sum(
            not known and isinstance(read_cell(cell, "."), Odd) for cell, known in zip(cells, numbers, strict=True)
        )
        shapes[sum(numbers), others] += sum(numbers)
    return shapes.most_common(1)[0][0] if shapes else (0, 0)
