"""Arithmetic that remembers how it was written, so that a printed formula cannot differ from the computed one.

    span = Symbol("l", 4500.0, "mm")
    limit = Clause("w_lim", span / 300, "mm", source="a handbook, 5.7")

`limit.value` is 15.0 and `limit.formula.template` is "{l} / 300". A value may be an array with one row per layup. The
text is built only when it is asked for, and shows the first row.
"""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from crosslam.design.engine.checks import Value
from crosslam.mechanics.numeric import Array, Mask, Real, divide, first, maximum, minimum, where

# How tightly a formula binds, which decides where it needs parentheses.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)

Operand: TypeAlias = "Formula | float"


def ratio(demand: Real, resistance: Real) -> Array:
    """Demand over resistance, row by row. Where nothing resists it is infinite, or zero if nothing is demanded."""
    resists = np.asarray(resistance) > 0
    return np.where(resists, demand / np.where(resists, resistance, 1.0), np.where(np.asarray(demand) != 0, np.inf, 0))


def single(value: Real) -> float:
    """The one value of a call on a single layup."""
    return float(first(value))


class Formula:
    """A value with its text. In `template`, each of the `symbols` stands in braces."""

    __array_ufunc__ = None  # so that a numpy number on the left leaves the operation to this class

    def __init__(self, value: Real, parts: Sequence["str | Formula"], rank: int = _ATOM) -> None:
        self.value, self._parts, self._rank = value, parts, rank

    @property
    def template(self) -> str:
        """The text, such as "{k} · {f} / {γ}"."""
        return "".join(part if isinstance(part, str) else part.template for part in self._parts)

    def symbols(self) -> Iterator["Symbol"]:
        """The symbols that the text shows, from left to right."""
        for part in self._parts:
            if isinstance(part, Formula):
                yield from part.symbols()

    def _binding(self, rank: int) -> list["str | Formula"]:
        return [self] if self._rank >= rank else ["(", self, ")"]

    def __add__(self, other: Operand) -> "Formula":
        right = _formula(other)
        return Formula(self.value + right.value, [self, " + ", right], _SUM)

    def __sub__(self, other: Operand) -> "Formula":
        right = _formula(other)
        return Formula(self.value - right.value, [self, " - ", *right._binding(_PRODUCT)], _SUM)

    def __mul__(self, other: Operand) -> "Formula":
        right = _formula(other)
        return Formula(self.value * right.value, [*self._binding(_PRODUCT), " · ", *right._binding(_PRODUCT)], _PRODUCT)

    def __truediv__(self, other: Operand) -> "Formula":
        """A division by zero is infinite, as a utilisation is where nothing resists."""
        right = _formula(other)
        value = divide(self.value, right.value, where(self.value == 0, 0.0, math.inf))
        return Formula(value, [*self._binding(_PRODUCT), " / ", *right._binding(_POWER)], _PRODUCT)

    def __pow__(self, other: Operand) -> "Formula":
        right = _formula(other)
        return Formula(self.value**right.value, [*self._binding(_ATOM), "^", *right._binding(_ATOM)], _POWER)

    def __radd__(self, other: float) -> "Formula":
        return constant(other) + self

    def __rsub__(self, other: float) -> "Formula":
        return constant(other) - self

    def __rmul__(self, other: float) -> "Formula":
        return constant(other) * self

    def __rtruediv__(self, other: float) -> "Formula":
        return constant(other) / self


class Symbol(Formula):
    """A named quantity. `value` is in the units of the calculation, in which one `unit` measures `size`.

    `parameter` names the code parameter that it is, if any.
    """

    def __init__(self, name: str, value: Real, unit: str = "", size: float = 1.0, *, parameter: str = "") -> None:
        super().__init__(value, [f"{{{name}}}"])
        self.name, self.unit, self.size, self.parameter = name, unit, size, parameter

    def symbols(self) -> Iterator["Symbol"]:
        """The symbol itself."""
        yield self


class Clause(Symbol):
    """A quantity as a rule defines it: its value, its formula and its source. In other formulas it is a symbol."""

    def __init__(self, name: str, formula: Formula, unit: str = "", size: float = 1.0, *, source: str) -> None:
        super().__init__(name, formula.value, unit, size)
        self.formula, self.source = formula, source


class Quantity(NamedTuple):
    """A symbol and its unit. `size` is that unit in N and mm."""

    symbol: str
    unit: str
    size: float = 1.0

    def of(self, amount: Real) -> Symbol:
        """The symbol with this amount, which is in N and mm."""
        return Symbol(self.symbol, amount, self.unit, self.size)

    def value(self, amount: Real) -> Value:
        """The same for a single layup, as a result lists it."""
        return Value(self.symbol, single(amount) / self.size, self.unit)


def constant(number: float, unit: str = "", size: float = 1.0) -> Formula:
    """A number as a rule prints it. One `unit` measures `size` in the units of the calculation."""
    text = f"{number:.12g} {unit}".strip()
    return Formula(number * size, [text], _SUM if number < 0 else _PRODUCT if unit else _ATOM)


def _formula(operand: Operand) -> Formula:
    return operand if isinstance(operand, Formula) else constant(operand)


PI = Formula(math.pi, ["π"])


def sqrt(operand: Operand) -> Formula:
    """The square root. What rounding has left just below zero counts as zero."""
    inner = _formula(operand)
    return Formula(maximum(inner.value, 0.0) ** 0.5, ["√", *inner._binding(_ATOM)], _POWER)


def least(left: Operand, right: Operand) -> Formula:
    """The smaller of two, row by row."""
    a, b = _formula(left), _formula(right)
    return Formula(minimum(a.value, b.value), ["min(", a, ", ", b, ")"])


def greatest(left: Operand, right: Operand) -> Formula:
    """The larger of two, row by row."""
    a, b = _formula(left), _formula(right)
    return Formula(maximum(a.value, b.value), ["max(", a, ", ", b, ")"])


def choose(condition: Mask, then: Operand, otherwise: Operand) -> Formula:
    """One of two branches, row by row. The text is that of the branch which the first row takes."""
    a, b = _formula(then), _formula(otherwise)
    taken = a if np.ravel(condition)[0] else b
    return Formula(where(condition, a.value, b.value), [taken], taken._rank)


def worst_of(formulas: Sequence[Formula]) -> Formula:
    """The largest, row by row, with the text of the one that governs the first row: the last of equal ones."""
    return reduce(lambda worst, other: choose(other.value >= worst.value, other, worst), formulas)
