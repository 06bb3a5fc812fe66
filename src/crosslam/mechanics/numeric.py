"""Arithmetic that works alike on one value and on an array with one value per row.

A formula loops over layers in Python and leaves the rows to numpy. With floats it runs at the speed of plain
Python; with arrays the same lines compute a whole chunk of a sweep. Floats raise on division by zero and `where`
evaluates both branches, so use `divide` wherever a denominator can vanish. The helpers that run most often
test for plain floats and booleans first, which is several times quicker than ruling out an array.
"""

import math
from dataclasses import fields, replace
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

_Record = TypeVar("_Record", bound="DataclassInstance")

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | Array
Mask: TypeAlias = bool | np.bool_ | NDArray[np.bool_]


def where(condition: Mask, then: Real, otherwise: Real) -> Real:
    """`then` in the rows that meet the condition, and `otherwise` in the rest."""
    if type(condition) is not bool and isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def any_row(condition: Mask) -> bool:
    """Whether the condition holds in at least one row."""
    if type(condition) is bool:
        return condition
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)


def every_row(condition: Mask) -> bool:
    """Whether the condition holds in all rows."""
    return bool(condition.all() if isinstance(condition, np.ndarray) else condition)


def negate(condition: Mask) -> Mask:
    """The opposite condition, row by row."""
    return ~condition if isinstance(condition, np.ndarray) else not condition


def first(value: Real, condition: Mask = True) -> float:
    """The value in the first row that meets the condition, for quoting in a message."""
    if not isinstance(value, np.ndarray):
        return value
    return float(value.flat[int(np.argmax(condition))])


def first_row(record: _Record) -> _Record:
    """A dataclass with the first value in place of each of its arrays."""
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    firsts = {name: first(value) for name, value in values.items() if isinstance(value, np.ndarray)}
    return replace(record, **firsts) if firsts else record


def divide(numerator: Real, denominator: Real, fallback: Real = 0.0) -> Real:
    """The quotient, or `fallback` where the denominator is zero."""
    if type(denominator) is not float and isinstance(denominator, np.ndarray):
        zero = denominator == 0
        return np.where(zero, fallback, numerator / np.where(zero, 1.0, denominator))
    return numerator / denominator if denominator else fallback


def minimum(a: Real, b: Real) -> Real:
    """The smaller value, row by row."""
    if type(a) is float and type(b) is float:
        return b if b < a else a
    return np.minimum(a, b) if isinstance(a, np.ndarray) or isinstance(b, np.ndarray) else min(a, b)


def maximum(a: Real, b: Real) -> Real:
    """The larger value, row by row."""
    if type(a) is float and type(b) is float:
        return b if b > a else a
    return np.maximum(a, b) if isinstance(a, np.ndarray) or isinstance(b, np.ndarray) else max(a, b)


def tanh(value: Real) -> Real:
    """The hyperbolic tangent."""
    return np.tanh(value) if isinstance(value, np.ndarray) else math.tanh(value)


_QUARTER_TURNS = {0.0: (1.0, 0.0), 90.0: (0.0, 1.0), 180.0: (-1.0, 0.0), 270.0: (0.0, -1.0)}


def cos_sin(angle_deg: Real) -> tuple[Real, Real]:
    """Cosine and sine, exact at multiples of 90° so that orthogonal layups have no spurious coupling."""
    if isinstance(angle_deg, np.ndarray):
        radians = np.radians(angle_deg)
        half_turns = np.abs(np.fmod(angle_deg, 180.0))
        return np.where(half_turns == 90, 0.0, np.cos(radians)), np.where(half_turns == 0, 0.0, np.sin(radians))
    exact = _QUARTER_TURNS.get(angle_deg % 360.0)
    if exact is not None:
        return exact
    angle = math.radians(angle_deg)
    return math.cos(angle), math.sin(angle)


class RowsDiffer(Exception):
    """The rows of a vectorised call take different branches. The caller splits them by `rows` and calls again."""

    def __init__(self, rows: NDArray[np.bool_]) -> None:
        super().__init__("the rows take different branches")
        self.rows = rows


def branch(condition: Mask) -> bool:
    """A condition that decides the shape of a result, such as whether a method applies at all."""
    if not isinstance(condition, np.ndarray):
        return bool(condition)
    if condition.all():
        return True
    if not condition.any():
        return False
    raise RowsDiffer(condition)
