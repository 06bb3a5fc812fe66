"""Merged cells of a workbook, whose value is stored in their first cell alone."""

import io
import re
import zipfile
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from crosslam.exchange.schedule.grid import Rows

_MERGE = re.compile(rb"""[<:]mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']""")


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends belong to the range."""

    top: int
    bottom: int
    left: int
    right: int


def merged_ranges(content: bytes, sheet: str) -> list[Merge]:
    """The merged ranges of a sheet that has been read without error, from the top."""
    # A workbook that is opened read-only does not list them, and any other makes an object of each of their cells.
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    paths = [link.target for page, link in reader.parser.find_sheets() if page.name == sheet]
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        found = _MERGE.findall(archive.read(paths[0])) if paths and paths[0] in archive.namelist() else []
    return sorted({Merge(int(top), int(bottom), _index(left), _index(right)) for left, top, right, bottom in found})


def spread(rows: Rows, merges: Sequence[Merge], columns: Sequence[int]) -> Rows:
    """The rows with each merged value repeated in its empty cells of these columns, if it begins in one of the rows."""
    given = dict(rows)
    filled = {row: list(cells) for row, cells in rows}
    merges = [merge for merge in merges if merge.left < len(given.get(merge.top, ()))]
    for column in columns:
        over = [merge for merge in merges if merge.left <= column <= merge.right and merge.left in columns]
        tops = [merge.top for merge in over]
        for row, cells in filled.items():
            index = bisect_right(tops, row) - 1
            if index >= 0 and row <= over[index].bottom:
                cells.extend([""] * (column + 1 - len(cells)))
                if cells[column] == "":
                    cells[column] = given[over[index].top][over[index].left]
    return list(filled.items())


def _index(letters: bytes) -> int:
    return int(sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))) - 1
