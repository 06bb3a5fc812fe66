"""Joins runs of numbers into tables and gives each column its name, unit and kind."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from crosslam.io.tables.headers import kind_by_name, split_unit
from crosslam.io.tables.spelling import tidy
from crosslam.io.tables.units import bare_unit, scale
from crosslam.lab.records.layout import Header, Run, Tally
from crosslam.lab.records.model import Block, Column
from crosslam.lab.records.totals import unlabelled_totals
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

MAX_BLOCKS = 200
_MAX_CELLS = 30_000_000


def assemble(runs: list[Run], sheet: str, first_number: int, line_of: Callable[[int], int]) -> list[Block]:
    """The tables of one sheet, numbered from `first_number`. `line_of` turns a place into a line or row number."""
    groups: list[list[Run]] = []
    for run in runs:
        if groups and _continues(groups[-1][-1], run):
            groups[-1].append(run)
        else:
            groups.append([run])
    if first_number + len(groups) > MAX_BLOCKS + 1:
        raise InputError("content", f"the file has more than {MAX_BLOCKS} separate tables; export one test a file")
    if sum(sum(run.row_count for run in group) * _width(group) for group in groups) > _MAX_CELLS:
        raise InputError("content", f"the file has more than {_MAX_CELLS} cells; export fewer channels")
    return [_block(group, first_number + index, sheet, line_of) for index, group in enumerate(groups)]


def _width(runs: list[Run]) -> int:
    return max(len(run.tallies) for run in runs)


def _continues(before: Run, run: Run) -> bool:
    """A repeated header continues a table only if time runs on; a mere note does unless time starts again."""
    old, new = before.header, run.header
    if run.own_header and not (old and new and (old.names, old.units) == (new.names, new.units)):
        return False
    last, first = before.pieces[-1], run.pieces[0]
    steps = [
        first[index][0] - last[index][-1]
        for index, (name, unit) in enumerate(_titles(new, min(len(last), len(first))))
        if len(last[index]) and (scale(unit) or (kind_by_name(name),))[0] == "time"
    ]
    if any(step < 0 for step in steps):
        return False
    return not run.own_header or any(step >= 0 for step in steps)


def _titles(header: Header | None, width: int) -> list[tuple[str, str]]:
    """Name and unit of each column. Names that repeat are told apart by the row beside them, where there is one."""
    if header is None:
        return [("", "")] * width
    names, units, groups = ([*row, *[""] * width][:width] for row in (header.names, header.units, header.groups))
    titles = []
    for text, below in zip(names, map(bare_unit, units), strict=True):
        name, unit = split_unit(text)
        if below in ("", "-"):
            titles.append((name, unit))
        elif not scale(unit):
            titles.append((text, below))
        else:
            titles.append((name, below if scale(unit) == scale(below) else f"{unit} or {below}"))
    counts = Counter(name for name, _ in titles)
    group = ""
    for index, (name, unit) in enumerate(titles):
        group = groups[index] or group
        if name and counts[name] > 1:
            titles[index] = (f"{group} {name}".strip(), unit)
    return titles


def _block(runs: list[Run], number: int, sheet: str, line_of: Callable[[int], int]) -> Block:
    width = _width(runs)
    pieces = [piece for run in runs for piece in run.pieces]
    first_line = line_of(runs[0].place)
    word = "row" if sheet else "line"
    columns = []
    for index, (name, unit) in enumerate(_titles(runs[0].header, width)):
        values = np.concatenate(
            [piece[index] if index < len(piece) else np.full(len(piece[0]), np.nan) for piece in pieces]
        )
        tally = _merged([run.tallies[index] for run in runs if index < len(run.tallies)])
        if name or tally.numbers or not np.isnan(values).all():
            columns.append(_column(index + 1, name, unit, values, tally, lambda place: f"{word} {line_of(place)}"))
    notices = []
    if stray := [row for run in runs for row in run.stray]:
        text = ', "' + tidy(" ".join(stray[0].cells)) + '"' if stray[0].cells else ""
        notices.append(
            Notice(
                "LINES_SKIPPED",
                f"{len(stray)} {word}(s) in or below the table were not taken as readings; "
                f"the first is {word} {line_of(stray[0].place)}{text}.",
            )
        )
    row_count = sum(run.row_count for run in runs)
    if totals := unlabelled_totals(columns):
        row_count -= totals
        columns = [replace(column, values=column.values[:row_count]) for column in columns]
        text = f"The last {totals} {word}(s) have no time and hold totals of the readings above, so they were left out."
        notices.append(Notice("LINES_SKIPPED", text))
    preamble = tuple(tidy(" | ".join(cell for cell in row.cells if cell)) for row in runs[0].above[:50])
    return Block(
        number=number,
        sheet=sheet,
        first_line=first_line,
        row_count=row_count,
        columns=tuple(columns),
        preamble=preamble,
        notices=tuple(notices),
    )


def _merged(tallies: list[Tally]) -> Tally:
    total = Tally()
    for tally in tallies:
        total.numbers += tally.numbers
        total.clocks += tally.clocks
        total.texts += tally.texts
        total.first_odd = tally.first_odd | total.first_odd
        total.units |= tally.units
    return total


def _column(number: int, name: str, unit: str, values: Array, tally: Tally, where: Callable[[int], str]) -> Column:
    if tally.clocks > tally.numbers + tally.texts:
        days = np.cumsum(np.diff(values, prepend=values[0]) < -43200)
        return Column(number=number, name=name, unit="s", kind="time", factor=1.0, values=values + 86400.0 * days)
    problem = ""
    suspects = ("garbled", "clock", "date") if tally.numbers else tuple(tally.first_odd)
    if odd := [tally.first_odd[kind] for kind in suspects if kind in tally.first_odd]:
        place, text = min(odd)
        problem = f'"{tidy(text)}" in {where(place)} is not a number'
    if tally.units:
        spellings = sorted(tally.units | ({unit} if unit else set()))
        if len({scale(spelling) or spelling for spelling in spellings}) > 1:
            problem = f"it mixes the units {' and '.join(spellings[:4])}"
        unit = unit or spellings[0]
    known = scale(unit)
    kind = known[0] if known else kind_by_name(name)
    return Column(
        number=number,
        name=name,
        unit=unit,
        kind=kind,
        factor=known[1] if known else None,
        values=values,
        problem=problem,
    )
