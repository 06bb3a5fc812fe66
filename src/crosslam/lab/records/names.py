"""Rows of column names that are hard to tell: with numbers for names, or with spaces both in and between them."""

import re
from collections.abc import Sequence

from crosslam.io.tables.cells import is_number
from crosslam.io.tables.headers import kind_by_name, recognised
from crosslam.io.tables.spelling import words
from crosslam.io.tables.units import is_unit

_SERIAL = re.compile(r"[0-9]{1,12}(?:[./-][0-9]{1,6})?(?: ?[\[(][^\])]+[\])])?")
_SETTING = re.compile(r"\b(max\w*|min\w*|peak|rate|speed|range|offset|zero|limit|capacity|preload|start|end)\b")


def names_with_numbers(cells: Sequence[str]) -> bool:
    """Whether these are the names of channels, some by their serial numbers, and not a setting with its values."""
    numbers = [cell for cell in cells if is_number(cell)]
    texts = [cell for cell in cells if cell and cell not in numbers]
    if not texts or len(set(numbers)) < len(numbers):
        return False
    kinds = {kind_by_name(text) for text in texts} - {"other"}
    if len(kinds) < 2 and not all(map(_SERIAL.fullmatch, numbers)):
        return False
    if texts[0].endswith((":", "=")) or any(map(is_unit, texts)) or _SETTING.search(words(texts[0])):
        return False
    return recognised(texts) > 1 or bool(kinds)


def spaced_names(cells: list[str], count: int) -> list[str]:
    """The words of a line as `count` names. Empty if they are a sentence, or could be grouped in several ways."""
    if any(cell.endswith((":", "=")) for cell in cells[:-1]) and not all(cell.endswith(":") for cell in cells):
        return []
    if len(cells) > count:
        cells = re.sub(r"\t(?=[\[(])", " ", "\t".join(cells)).split("\t")
    if len(cells) <= count:
        return cells if len(cells) == count else []
    closed = [index + 1 for index, cell in enumerate(cells) if cell.endswith(("]", ")"))]
    if len(closed) == count and closed[-1] == len(cells):
        return _cut(cells, [0, *closed])
    quantities = [index for index, cell in enumerate(cells) if kind_by_name(cell) != "other"]
    if len(quantities) != count:
        return []
    # The quantity ends each name, as in "Ch 1 Force", or starts it, as in "Force left".
    ends, starts = quantities[-1] == len(cells) - 1, quantities[0] == 0
    if ends == starts:
        return []
    return _cut(cells, [0, *(index + 1 for index in quantities)] if ends else [*quantities, len(cells)])


def _cut(cells: list[str], bounds: list[int]) -> list[str]:
    return [" ".join(cells[bounds[index] : bounds[index + 1]]) for index in range(len(bounds) - 1)]
