"""Hands long regular stretches of a large file to pandas, whose parser is several times faster than numpy's.

A stretch is taken only if it reads as the rows before it did. Anything else goes back to the row-by-row reader, which
alone decides what is a header, a note or an error.
"""

import io
import re
from typing import Any

import numpy as np

from crosslam.io.tables.cells import MISSING, Odd, number, read_cell, read_clocks
from crosslam.io.tables.limits import Effort
from crosslam.lab.records.layout import Run, Tally, is_remark
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.numeric import Array

SMALLEST_FILE = 32_000
_SMALLEST, _LARGEST = 4_000, 4_000_000
_TAIL = 1_000  # totals and cut-off lines sit at the end
_MAX_CELLS = 30_000_000
_LINE_END = re.compile(rb"[\r\n]|\Z")
_FIRST_LINE = re.compile(rb"\s*?([^\r\n]+)")
_TEXT_LINE = re.compile(rb'\n"?[A-Za-z#]')
_EMPTY = sorted({spelling for word in MISSING for spelling in (word, word.upper())} | {"NaN"})


class Bulk:
    """Reads the regular stretches of one file's `data`, and leaves the rest to be read line by line."""

    def __init__(self, data: bytes, separator: str, mark: str, effort: Effort) -> None:
        self.data = data
        self.separator = separator
        self.mark = mark
        self.effort = effort
        self._size = _LARGEST // 4
        self._resume = 0 if len(data) >= SMALLEST_FILE else len(data)
        self._interrupted = False
        self._cells = 0

    def read(self, run: Run, position: int) -> int:
        """Add to the run what can be read in bulk from the line end at `position`, and return where that ends."""
        while position >= self._resume and run.row_count >= 5:
            stop = min(position + self._size, len(self.data) - _TAIL)
            if self._interrupted and run.tallies[0].numeric and (text := _TEXT_LINE.search(self.data, position, stop)):
                stop = text.start()
            if stop - position < _SMALLEST // 2:
                self._resume = max(stop, position) + 2
                break
            line_end = _LINE_END.search(self.data, stop)
            assert line_end
            columns = self._parse(self.data[position : line_end.start()], run)
            if columns is not None:
                run.extend(columns)
                position = line_end.start()
                self._size = min(4 * self._size, _LARGEST)
            else:
                self.effort.spend((stop - position) // 40)
                self._interrupted = True
                self._size = max((stop - position) // 8, _SMALLEST)
                if stop - position <= _SMALLEST:
                    self._resume = stop
        return position

    def _parse(self, chunk: bytes, run: Run) -> list[Array] | None:
        import pandas as pd

        self.effort.spend(400 + 40 * run.cell_count)
        # pandas pads every row to the width of the first, so a wide row above many short ones could fill the memory.
        first = _FIRST_LINE.match(chunk)
        if not first:
            return None
        width = len(first[1].split()) if self.separator == " " else first[1].count(self.separator.encode()) + 1
        if b"\x00" in chunk or (width > 8 and width * (chunk.count(b"\n") or chunk.count(b"\r")) > 2 * len(chunk)):
            return None
        try:
            frame = pd.read_csv(
                io.BytesIO(chunk),
                sep=r"\s+" if self.separator == " " else self.separator,
                decimal=self.mark,
                header=None,
                skipinitialspace=b" " in chunk,  # which slows the parser by a third
                keep_default_na=False,
                na_values=_EMPTY if b"N" in chunk or b"n" in chunk else [""],  # a long list slows it too
                encoding_errors="replace",
                engine="c",
                dtype={
                    index: object
                    for index, tally in enumerate(run.tallies)
                    if tally.texts + tally.clocks > tally.numbers
                }
                or None,
                low_memory=False,
            )
        except (ValueError, OverflowError):
            return None
        if frame.shape[1] != run.cell_count:
            return None
        self._cells += len(frame) * len(run.tallies)
        if self._cells > _MAX_CELLS:
            raise InputError("content", f"the file has more than {_MAX_CELLS} cells; export fewer channels")
        read = [self._column(frame[index].to_numpy(), run.tallies[index]) for index in range(run.cell_count)]
        columns = [values for values in read if values is not None]
        numeric = [index for index in range(run.cell_count) if run.tallies[index].numeric]
        if len(columns) < len(read) or not numeric:
            return None
        if self.separator == " " and frame[run.cell_count - 1].isna().any():
            return None
        if (empty := np.isnan(columns[numeric[0]])).any():
            for values in columns:
                empty &= np.isnan(values)
            if frame[empty].notna().to_numpy().any():
                return None
            columns = [values[~empty] for values in columns]
        for values, tally in zip(columns, run.tallies, strict=False):
            count = len(values) - int(np.count_nonzero(np.isnan(values)))
            if tally.clocks > tally.numbers:
                tally.clocks += count
            else:
                tally.texts += len(values) - count if tally.texts > tally.numbers else 0
                tally.numbers += count
        return columns

    def _column(self, cells: Any, tally: Tally) -> Array | None:
        """None if a cell is of a kind that the column has not held before."""
        if cells.dtype.kind in "fiu":
            values: Array = cells.astype(np.float64, copy=False)
            infinite = np.isinf(values)
            return np.where(infinite, np.nan, values) if infinite.any() else values
        if tally.clocks > tally.numbers and (seconds := read_clocks(cells)) is not None:
            return seconds
        import pandas as pd

        codes, texts = pd.factorize(cells, use_na_sentinel=False)
        if len(texts) > 1000 and not tally.numbers and not tally.clocks:
            sample = (read_cell(str(text).strip(), self.mark) for text in texts[:: len(texts) // 200])
            if all(number(cell) is None for cell in sample):  # names of images, say
                return np.full(len(cells), np.nan)
        self.effort.spend(len(texts) // 2)
        read = [read_cell(str(text).strip(), self.mark) for text in texts]
        for cell in read:
            if isinstance(cell, Odd) and (cell.kind not in tally.first_odd or cell.unit not in ("", *tally.units)):
                return None
            if isinstance(cell, Odd) and is_remark(cell.text):
                return None
        distinct: Array = np.array([cell.value if isinstance(cell, Odd) else cell for cell in read])
        return distinct[np.asarray(codes, dtype=np.intp)]
