"""A verification as a result shows it: its formula, the values in it, and the steps that led to them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

_SYMBOL = re.compile(r"\{([^{}]+)\}(\^?)")


@dataclass(frozen=True, slots=True)
class Value:
    """A symbol of a formula with its number, in `unit`."""

    symbol: str
    value: float
    unit: str = ""

    def __str__(self) -> str:
        digits = f"{self.value:.0f}" if 1e4 <= abs(self.value) < 1e7 else f"{self.value:.4g}"
        return f"{digits} {self.unit}".strip()


def _in_symbols(template: str) -> str:
    return _SYMBOL.sub(r"\1\2", template)


def _with_values(template: str, values: Sequence[Value]) -> str:
    by_symbol = {value.symbol: value for value in values}

    def written(match: re.Match[str]) -> str:
        value, raised = by_symbol[match[1]], match[2]
        return f"({value})^" if raised and (value.unit or value.value < 0) else f"{value}{raised}"

    return _SYMBOL.sub(written, template)


@dataclass(frozen=True, slots=True)
class Step:
    """One clause behind a check. `template` is its right-hand side, with the symbols of `values` in braces."""

    result: Value
    template: str
    values: tuple[Value, ...]
    source: str

    @property
    def formula(self) -> str:
        """The clause in symbols."""
        return f"{self.result.symbol} = {_in_symbols(self.template)}"

    @property
    def substituted(self) -> str:
        """The clause with the numbers put in, and its result."""
        sides = self.result.symbol, _with_values(self.template, self.values), str(self.result)
        return " = ".join(dict.fromkeys(sides))


@dataclass(frozen=True, slots=True)
class Check:
    """One verification. `template` is its formula, with the symbols of `values` in braces.

    `parameters` names the code parameters it rests on; `confirmed` is false if no cited source gives its rule.
    `steps` are the clauses behind its values, each after those that it uses.
    """

    name: str
    demand: float
    resistance: float
    unit: str
    template: str
    source: str
    values: tuple[Value, ...] = ()
    combination: str = ""
    location: str = ""
    parameters: tuple[str, ...] = ()
    confirmed: bool = True
    steps: tuple[Step, ...] = ()

    @property
    def utilisation(self) -> float:
        """Demand over resistance. Infinite where nothing resists."""
        if self.resistance > 0:
            return self.demand / self.resistance
        return math.inf if self.demand else 0.0

    @property
    def passes(self) -> bool:
        """Whether the utilisation is at most 1."""
        return self.utilisation <= 1

    @property
    def formula(self) -> str:
        """The criterion in symbols."""
        return _in_symbols(self.template)

    @property
    def substituted(self) -> str:
        """The criterion with the numbers put in."""
        return _with_values(self.template, self.values)


@dataclass(frozen=True, slots=True)
class NotChecked:
    """`required` marks a check that was asked for and could not be made. It bars a pass."""

    name: str
    reason: str
    required: bool = False
