"""Picks the columns of a record that hold force, time and displacement. Where several could, the caller must say."""

import re
from collections.abc import Sequence

import numpy as np

from crosslam.io.tables.headers import split_unit
from crosslam.io.tables.spelling import tidy, words
from crosslam.io.tables.units import UNIT_EXAMPLES, Kind
from crosslam.lab.records.model import Block, Column
from crosslam.lab.records.roles import names_machine_travel
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

_NOT_MEASURED = re.compile(r"soll|command|\bcmd\b|set ?point|target|demand|error|fehler|\brate\b|geschw|\bm(ax|in)\b")


def listing(columns: Sequence[Column]) -> str:
    """The labels of up to twelve columns, for a message."""
    more = f" and {len(columns) - 12} more" if len(columns) > 12 else ""
    return ", ".join(column.label for column in columns[:12]) + more


def matching(block: Block, reference: str) -> list[Column]:
    """The columns of that name, in any case and with or without the unit, or of that number, written "#3"."""
    wanted = tidy(reference).casefold()
    for name in (wanted, split_unit(reference)[0].casefold()):
        found = [column for column in block.columns if name in (f"#{column.number}", column.name.casefold() or None)]
        if found:
            return found
    return []


def find_column(block: Block, reference: str, field: str) -> Column:
    """The one column that a name or "#3" refers to. Otherwise raises InputError for `field`."""
    found = matching(block, reference)
    if not found:
        raise InputError(field, f'the record has no column "{reference}"; it has {listing(block.columns)}')
    if len(found) > 1:
        raise InputError(field, f'"{reference}" names {listing(found)}; give the number, as "#{found[0].number}"')
    return found[0]


def measured(block: Block, kind: Kind) -> list[Column]:
    """The columns of a kind, without set points and the like."""
    return [column for column in block.columns if column.kind == kind and not _NOT_MEASURED.search(words(column.name))]


def candidates(block: Block, kind: Kind) -> list[Column]:
    """The columns of a kind, without set points and the like, and without those that are empty or never change."""
    columns = measured(block, kind)
    if len(columns) > 1:
        columns = [column for column in columns if column.problem or varies(column.values)] or columns
    return columns


def varies(values: Array) -> bool:
    """Whether the values, apart from NaN, are not all the same."""
    return bool(np.fmax.reduce(values) > np.fmin.reduce(values))


def still_twins(block: Block, column: Column) -> list[Column]:
    """The columns of its kind that never change and whose names start with the same word, as a dead partner's does."""
    stem = words(column.name).split(" ")[0]
    alike = [other for other in measured(block, column.kind) if words(other.name).split(" ")[0] == stem]
    return [other for other in alike if other is not column and not varies(other.values)]


def is_machine_travel(column: Column) -> bool:
    """Whether the column is named like the machine's own travel, and not like a gauge on the specimen."""
    return names_machine_travel(column.name)


def force_column(block: Block, reference: str = "") -> Column:
    """The column that `reference` names, or else the only one that holds a force."""
    if reference:
        return find_column(block, reference, "force_column")
    found = candidates(block, "force")
    if not found:
        problem = f"no column is named or has a unit like a force; name one of {listing(block.columns)}"
        if any(re.search("[À-ÿ]{3}", column.name) for column in block.columns):
            problem += ". If the names look garbled, give the file's encoding, such as cp1251 or shift_jis"
        raise InputError("force_column", problem)
    if len(found) > 1:
        raise InputError(
            "force_column",
            f"several columns hold a force: {listing(found)}. The total on the specimen is needed: list the load "
            "cells that share it in force_columns, which are summed, or name the one column that holds all of it",
        )
    return found[0]


def force_columns(block: Block, reference: str, references: Sequence[str]) -> list[Column]:
    """The load cells to be summed, or else the one column of the force."""
    columns: list[Column] = []
    for index, name in enumerate(references):
        field = f"force_columns[{index}]"
        column = find_column(block, name, field)
        require(all(column is not other for other in columns), field, f"names {column.label} a second time")
        columns.append(column)
    return columns or [force_column(block, reference)]


def overflow_notices(columns: Sequence[Column]) -> list[Notice]:
    """One notice for each column that held overflow markers."""
    return [overflow_notice(f"Column {one.label}", one.overflow_markers) for one in columns if one.overflow_markers]


def overflow_notice(subject: str, markers: Sequence[float]) -> Notice:
    """Says that these numbers were taken as missing readings."""
    written = " and ".join(f"{marker:.12g}" for marker in markers[:3])
    return Notice(
        "OVERFLOW_MARKERS",
        f"{subject} holds {written}, which loggers write for a signal that is invalid or out of range. Those readings "
        "were taken as missing. If the range was exceeded, the true maximum is lost.",
    )


def time_column(block: Block, reference: str = "") -> Column:
    """The column that `reference` names, or else the only one that holds a time. Days are the last resort."""
    if reference:
        return find_column(block, reference, "time_column")
    found = [column for column in candidates(block, "time") if column.unit != "d"] or candidates(block, "time")
    if not found:
        raise InputError(
            "time_column", f"no column holds a time; name one of {listing(block.columns)}, or give sample_rate_hz"
        )
    if len(found) > 1:
        raise InputError("time_column", f"several columns hold a time; name one of {listing(found)}")
    return found[0]


def trusted(column: Column) -> Array:
    """The column's values in its own unit. Raises InputError if reading it met a problem."""
    if column.problem:
        raise InputError("content", f"column {column.label} cannot be used: {column.problem}")
    return column.values


def converted(column: Column, kind: Kind) -> Array:
    """The column in N, mm, s or mm/mm."""
    values = trusted(column)
    if column.factor is None:
        raise InputError("units", f"column {column.label} has {_unit_problem(column)}; give one of {UNIT_EXAMPLES}")
    if column.kind != kind:
        raise InputError("units", f"column {column.label} is in {column.unit}, which is not a {kind}")
    return values if column.factor == 1 else values * column.factor


def _unit_problem(column: Column) -> str:
    bracketed = re.search(r"\(([^()]+)\)$|, ?(\S+)$", column.name)
    unit = column.unit or (bracketed and (bracketed[1] or bracketed[2]))
    if not unit:
        return "no unit"
    problem = f'the unknown unit "{unit}"' if column.unit else f'no unit, or the unknown unit "{unit}"'
    if unit.casefold() in ("kg", "t", "ton", "tons", "tonne", "tonnes"):
        return f"{problem}, which is a mass (its weight is in kgf, or in tf for metric tonnes)"
    if re.search("[À-ÿ]", unit):
        return f"{problem} (if that looks garbled, give the file's encoding, such as cp1251)"
    return problem
