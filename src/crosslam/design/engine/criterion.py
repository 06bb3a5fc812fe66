"""A demand against a resistance, and how it is written out from the formulas that computed both."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from crosslam.design.engine.checks import Check, Step, Value
from crosslam.design.engine.envelope import Case
from crosslam.design.engine.findings import Finding
from crosslam.design.engine.formula import Clause, Formula, Symbol, ratio, single


def _shown(symbol: Symbol) -> Value:
    return Value(symbol.name, single(symbol.value) / symbol.size, symbol.unit)


def _behind(formulas: Iterable[Formula]) -> list[Symbol]:
    """The symbols of the formulas, and then those of the clauses among them, level by level."""
    found = [symbol for formula in formulas for symbol in formula.symbols()]
    for symbol in found:
        if isinstance(symbol, Clause):
            found.extend(symbol.formula.symbols())
    return found


def values_of(formulas: Iterable[Formula]) -> tuple[Value, ...]:
    """Each finite symbol behind the formulas, in its own unit and for a single layup. Of two namesakes, the outer."""
    by_name: dict[str, Value] = {}
    for value in map(_shown, _behind(formulas)):
        if math.isfinite(value.value):
            by_name.setdefault(value.symbol, value)
    return tuple(by_name.values())


def parameters_of(formulas: Iterable[Formula]) -> tuple[str, ...]:
    """The names of the code parameters behind the formulas."""
    return tuple(dict.fromkeys(symbol.parameter for symbol in _behind(formulas) if symbol.parameter))


def steps_of(formulas: Iterable[Formula]) -> tuple[Step, ...]:
    """The clauses behind the formulas for a single layup, each after those that it uses."""
    steps: list[Step] = []
    for symbol in (symbol for formula in formulas for symbol in formula.symbols()):
        if isinstance(symbol, Clause):
            values = tuple(map(_shown, symbol.formula.symbols()))
            steps += [*steps_of([symbol.formula]), Step(_shown(symbol), symbol.formula.template, values, symbol.source)]
    return tuple(dict.fromkeys(steps))


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """`demand` ≤ `resistance`, both shown in `unit`, which measures `size`. `named` is the demand's own symbol.

    `beside` are further quantities that a reader needs. `confirmed` is false if no cited source gives the rule.
    """

    demand: Formula
    resistance: Formula
    source: str
    named: str = ""
    unit: str = ""
    size: float = 1.0
    beside: Sequence[Symbol] = ()
    confirmed: bool = True

    def check(self, name: str, *, combination: str = "", location: str = "", parameters: Sequence[str] = ()) -> Check:
        """The criterion of a single layup, written out. `parameters` are those that act outside its formulas."""
        formulas = [self.demand, self.resistance, *self.beside]
        left = f"{self.named} = {self.demand.template}" if self.named else self.demand.template
        return Check(
            name=name,
            demand=max(single(self.demand.value), 0.0) / self.size,
            resistance=single(self.resistance.value) / self.size,
            unit=self.unit,
            template=f"{left} ≤ {self.resistance.template}",
            source=self.source,
            values=values_of(formulas),
            combination=combination,
            location=location,
            parameters=tuple(dict.fromkeys([*parameters, *parameters_of(formulas)])),
            confirmed=self.confirmed,
            steps=steps_of(formulas),
        )

    def in_case(self, name: str, case: Case, location: str) -> Check:
        """The check under the combination and pattern that govern."""
        used = case.combination.parameters
        return self.check(name, combination=case.description, location=location, parameters=used)

    def finding(self, name: str, *, combination: str = "", parameters: Sequence[str] = ()) -> Finding:
        """The criterion for all rows at once."""
        utilisation = ratio(self.demand.value, self.resistance.value)
        return Finding(name, utilisation, lambda: self.check(name, combination=combination, parameters=parameters))
