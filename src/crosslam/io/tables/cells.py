"""What one cell holds. The grammar is strict: a cell that is nearly a number is never read as one."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crosslam.io.tables.units import is_unit
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.numeric import Array

_WINDOWS_NANS = ("inf", "inf00", "ind", "ind00", "qnan", "qnan0")
MISSING = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "nan", "-nan", "na", "n/a", "n.a.", "null", "none", "overflow", "ovfl"}
    | {"inf", "-inf", "+inf", "infinity", "-infinity", "∞", "#n/a", "#nv", "#div/0!", "#value!", "#wert!", "#num!"}
    | {"#zahl!", "#ref!", "#bezug!", "#name?", "#null!"}
    | {"over", "+over", "-over", "overload", "overrange", "ovld", "underflow", "burnout", "+++++++", "-------"}
    | {f"{sign}1{mark}#{word}" for sign in ("", "-") for mark in ".," for word in _WINDOWS_NANS}
)


@dataclass(frozen=True, slots=True)
class Odd:
    """A cell that is not a plain number. A quantity has a value and a unit; a clock has seconds since midnight."""

    kind: Literal["quantity", "clock", "date", "garbled", "word"]
    text: str
    value: float = math.nan
    unit: str = ""


Cell: TypeAlias = float | Odd  # NaN is an empty cell


def _grammar(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9][0-9]{{0,2}}(?P<group>[{grouping} '’])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*|[0-9]+"
    digits = rf"(?:{whole})(?:[{mark}][0-9]+|\.(?![0-9]))?|[{mark}][0-9]+"
    power = r"[eE][+-]?[0-9]{1,5}|[dD][+-][0-9]{1,5}"  # Fortran writes D for double precision
    return re.compile(
        rf"(?P<open>\()?(?P<sign>[+-])?(?P<digits>{digits})(?P<power>{power})?"
        r"(?(open)\)|(?(sign)|(?P<minus>-)?)) ?(?P<unit>[^0-9 .,][^ ]{0,10})?"
    )


_PLAIN = {
    mark: re.compile(rf"[+-]?[0-9]{{1,40}}(?:[{mark}][0-9]+)?(?:[eE][+-]?0{{0,3}}[0-9]{{1,2}})?") for mark in ".,"
}
_FULL = {".": _grammar(".", ","), ",": _grammar(",", ".")}
# Fortran drops the letter before an exponent of three digits.
_LETTERLESS = {mark: re.compile(rf"([+-]?[0-9]?[{mark}][0-9]{{3,}})([+-][12][0-9]{{2}})") for mark in ".,"}
_DATE = r"[0-9]{1,4}[./-][0-9]{1,2}[./-][0-9]{2,4}"
_CLOCK = re.compile(
    rf"(?:{_DATE}[ T]+)?([0-9]{{1,3}}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?)|([.,][0-9]+))?"
    r" ?([AaPp][Mm])?(?:Z| ?[+-][0-9]{2}:?[0-9]{2})?"
)
_DATE_ONLY = re.compile(_DATE)
_NEARLY_A_NUMBER = re.compile(r"[<>~≈=+(\s-]*[.,]?\d")
_SPELLING = str.maketrans({"−": "-", "–": "-", "\x00": None, "\u200b": None, "\ufeff": None})
_LONGEST_NUMBER = 64


def read_cell(text: str, mark: str) -> Cell:
    """Read a cell, already stripped of spaces, whose decimal mark is `mark`."""
    if _PLAIN[mark].fullmatch(text):
        return float(text if mark == "." else text.replace(",", "."))
    if len(text) > _LONGEST_NUMBER:
        return Odd("word", text)
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    plain = plain.translate(_SPELLING).strip().removeprefix("'")
    if plain.lower() in MISSING:
        return math.nan
    if letterless := _LETTERLESS[mark].fullmatch(plain):
        return float(f"{letterless[1].replace(',', '.')}e{letterless[2]}")
    match = _FULL[mark].fullmatch(plain)
    if match and (not match["unit"] or (match["unit"] != "-" and is_unit(match["unit"]))):
        digits = match["digits"].replace(match["group"], "") if match["group"] else match["digits"]
        value = float(digits.replace(",", ".") + (f"e{match['power'][1:]}" if match["power"] else ""))
        if math.isinf(value):
            return math.nan
        value = -value if match["open"] or match["minus"] or match["sign"] == "-" else value
        return Odd("quantity", text, value, match["unit"]) if match["unit"] else value
    if clock := _CLOCK.fullmatch(plain):
        return Odd("clock", text, _seconds(clock))
    if _DATE_ONLY.fullmatch(plain):
        return Odd("date", text)
    return Odd("garbled" if _NEARLY_A_NUMBER.match(plain) else "word", text)


def _seconds(clock: re.Match[str]) -> float:
    """NaN for "12:30", which may be hours and minutes or minutes and seconds."""
    first, second, seconds, fraction, half = clock.groups()
    if fraction:
        return 60 * int(first) + float(second + fraction.replace(",", "."))
    if not seconds:
        return math.nan
    hours = int(first) % 12 + 12 * (half.lower() == "pm") if half else int(first)
    return 3600 * hours + 60 * int(second) + float(seconds.replace(",", "."))


def read_clocks(texts: NDArray[np.object_]) -> Array | None:
    """As `read_cell`, at once for 24-hour time stamps that all have their digits in the same places; else None."""
    clock = _CLOCK.fullmatch(texts[0]) if isinstance(texts[0], str) else None
    if not clock or not clock[3] or clock[5]:
        return None
    try:
        table = texts.astype(f"S{len(texts[0]) + 1}").view(np.uint8).reshape(len(texts), -1)
    except UnicodeError:
        return None
    digits = table - np.uint8(ord("0"))
    if not np.where(digits[0] < 10, digits < 10, table == table[0]).all():
        return None
    (hour, colon), minute, (second, end) = clock.span(1), clock.start(2), clock.span(3)
    weights = {at: 3600.0 * 10 ** (colon - 1 - at) for at in range(hour, colon)}
    weights |= {minute: 600.0, minute + 1: 60.0, second: 10.0, second + 1: 1.0}
    weights |= {at: 10.0 ** (second + 2 - at) for at in range(second + 3, end)}
    return np.asarray(digits[:, list(weights)] @ np.array(list(weights.values())))


def number(cell: Cell) -> float | None:
    """The value of a number or a quantity, in the cell's own unit. None for anything else."""
    if isinstance(cell, float):
        return None if math.isnan(cell) else cell
    return cell.value if cell.kind == "quantity" else None


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    if _PLAIN[","].fullmatch(text):
        return True
    return number(read_cell(text, ".")) is not None or number(read_cell(text, ",")) is not None


class MarkEvidence:
    """Which decimal mark the cells seen so far call for. "1.250" proves nothing; "0.250" and "1.25" do."""

    def __init__(self) -> None:
        self.proofs: dict[str, list[tuple[int, str]]] = {".": [], ",": []}
        self.doubts: list[tuple[int, str]] = []

    def add(self, place: int, cells: Iterable[str]) -> None:
        """Notes each cell of a row that only one mark can read, or that the two read differently."""
        for text in cells:
            point, comma = number(read_cell(text, ".")), number(read_cell(text, ","))
            if (point is None) != (comma is None):
                self.proofs["." if comma is None else ","].append((place, text))
            elif point != comma:
                self.doubts.append((place, text))

    @property
    def decided(self) -> bool:
        """Whether any cell has proved a mark."""
        return any(self.proofs.values())

    def mark(self, where: Callable[[int], str]) -> str:
        """The mark; a stray cell with the other one is reported later, if its column is used."""
        points, commas = self.proofs["."], self.proofs[","]
        if points and commas and 20 * min(len(points), len(commas)) > len(points) + len(commas):
            raise InputError(
                "decimal_mark",
                f'the file mixes decimal marks: "{points[0][1]}" in {where(points[0][0])} needs a point and '
                f'"{commas[0][1]}" in {where(commas[0][0])} a comma. Export it again, or say which mark is right',
            )
        if self.doubts and not self.decided:
            place, text = self.doubts[0]
            raise InputError(
                "decimal_mark",
                f'"{text}" in {where(place)} may have a decimal mark or a thousands separator, and no other number '
                'settles it. Give the decimal mark as "." or ","',
            )
        return "," if len(commas) > len(points) else "."
