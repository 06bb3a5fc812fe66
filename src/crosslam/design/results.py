"""What a design check returns, and the rule that turns its checks into a verdict."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import reduce

import numpy as np

from crosslam.design.actions import Action
from crosslam.design.parameters import Basis, Parameter
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, Mask, Real, any_row, first

OUTSIDE_CODE = "OUTSIDE_CODE"
AMBIGUOUS_PRODUCT, ANGLE_IN_RADIANS = "PRODUCT_CODE_AMBIGUOUS", "UNUSUAL_ANGLE"
# These notices say that the layup may not be the one meant. They bar the pass of any member, under these names.
_LAYUP_IN_DOUBT = {AMBIGUOUS_PRODUCT: "product", ANGLE_IN_RADIANS: "units"}
ROLLING_SYMBOL = "f_r,k"
_EDITION = re.compile(r"EN 1995-1-[12]:\d{4}")
_SYMBOL = re.compile(r"\{([^{}]+)\}")


@dataclass(frozen=True, slots=True)
class Value:
    symbol: str
    value: float
    unit: str = ""

    def __str__(self) -> str:
        digits = f"{self.value:.0f}" if 1e4 <= abs(self.value) < 1e7 else f"{self.value:.4g}"
        return f"{digits} {self.unit}".strip()


@dataclass(frozen=True, slots=True)
class Check:
    """One verification. `template` is its formula, with the symbols of `values` in braces.

    `parameters` names the code parameters it rests on; `confirmed` is false if no cited source gives its rule.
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

    @property
    def utilisation(self) -> float:
        """Infinite where nothing resists."""
        if self.resistance > 0:
            return self.demand / self.resistance
        return math.inf if self.demand else 0.0

    @property
    def passes(self) -> bool:
        return self.utilisation <= 1

    @property
    def formula(self) -> str:
        return _SYMBOL.sub(r"\1", self.template)

    @property
    def substituted(self) -> str:
        shown = {value.symbol: str(value) for value in self.values}
        return _SYMBOL.sub(lambda match: shown[match[1]], self.template)


@dataclass(frozen=True, slots=True)
class NotChecked:
    """`required` marks a check that was asked for and could not be made. It bars a pass."""

    name: str
    reason: str
    required: bool = False


@dataclass(frozen=True, slots=True)
class Finding:
    """A check of one layup or of many. `explain` writes it out, and is called for a single layup only.

    In the rows marked by `barred` the check cannot be made in full, for `reason`. Its utilisation is then a lower
    bound, which can fail the member but not pass it. `notices` is called like `explain`.
    """

    name: str
    utilisation: Real
    explain: Callable[[], Check] | None
    barred: Mask = False
    reason: str = ""
    notices: Callable[[], Iterable[Notice]] = tuple


def cannot(name: str, reason: str) -> Finding:
    return Finding(name, 0.0, None, True, reason)


def doubt(name: str, notice: Notice) -> Finding:
    """A finding that bars a pass for the reason in the notice, and gives that notice."""
    return Finding(name, 0.0, None, True, notice.message, lambda: [notice])


def if_failing(findings: Iterable[Finding]) -> list[Finding]:
    """Those lower bounds of a single layup that already fail. The others prove nothing."""
    return [finding for finding in findings if single(finding.utilisation) > 1]


def layer_name(index: int) -> str:
    """A layer by its index from 0, as field paths have it, and by its number from 1."""
    return f"layers[{index}], that is layer {index + 1}"


def made(check: Check) -> Finding:
    """The finding of a check that is already written out."""
    return Finding(check.name, check.utilisation, lambda: check)


def ratio(demand: Real, resistance: Real) -> Array:
    """`Check.utilisation` for rows."""
    resists = np.asarray(resistance) > 0
    return np.where(resists, demand / np.where(resists, resistance, 1.0), np.where(np.asarray(demand) != 0, np.inf, 0))


def highest(findings: Iterable[Finding]) -> Array:
    """The governing utilisation of each row: infinite where a check could not be made."""
    each = (np.where(f.barred, np.inf, f.utilisation) for f in findings)
    return np.atleast_1d(reduce(np.maximum, each))


class Verdict(IntEnum):
    PASSES = 1
    FAILS = 2
    INCOMPLETE = 3


@dataclass(frozen=True, slots=True)
class Assessment:
    checks: tuple[Check, ...]
    not_checked: tuple[NotChecked, ...]
    actions: tuple[Action, ...]
    basis: Basis
    parameters: dict[str, Parameter]
    notices: tuple[Notice, ...]

    @property
    def verdict(self) -> Verdict:
        if not all(check.passes for check in self.checks):
            return Verdict.FAILS
        complete = self.checks and not any(item.required for item in self.not_checked)
        return Verdict.PASSES if complete else Verdict.INCOMPLETE

    @property
    def passes(self) -> bool:
        return self.verdict is Verdict.PASSES

    @property
    def governing(self) -> Check | None:
        return max(self.checks, key=lambda check: check.utilisation, default=None)

    @property
    def within_code(self) -> bool:
        return all(notice.code != OUTSIDE_CODE for notice in self.notices)

    def unconfirmed(self, check: Check) -> bool:
        return not (check.confirmed and all(self.parameters[name].confirmed for name in check.parameters))

    def __getitem__(self, name: str) -> Check:
        return {check.name: check for check in self.checks}[name]


def _on_listed_strength(checks: Sequence[Check], listed: float, code: float) -> tuple[tuple[Check, ...], list[Notice]]:
    """Mark the checks that use a catalogue's rolling shear strength, and name those that may pass only by it."""
    uses = [any(value.symbol == ROLLING_SYMBOL for value in check.values) for check in checks]
    marked = tuple(replace(c, confirmed=False) if used else c for c, used in zip(checks, uses, strict=True))
    if not any(uses):
        return marked, []
    message = (
        f"The catalogue's rolling shear strength, up to {listed:g} MPa, is second-hand and above the code's {code:g} "
        "MPa. Give the value of the product's approval as the override f_r_k_mpa."
    )
    notices = [Notice("ROLLING_SHEAR_STRENGTH_UNCONFIRMED", message)]
    bounds = {c.name: c.utilisation * listed / code for c, used in zip(checks, uses, strict=True) if used and c.passes}
    if hanging := [f"{name} up to {bound:.2f}" for name, bound in bounds.items() if bound > 1]:
        message = f"A pass rests on the catalogue's rolling shear strength. With {code:g} MPa: {', '.join(hanging)}."
        notices.append(Notice("PASS_NEEDS_ROLLING_SHEAR_STRENGTH", message))
    return marked, notices


def _other_editions(checks: Sequence[Check], parameters: dict[str, Parameter], basis: Basis) -> list[Notice]:
    """Names the rules and values that come from another edition of Eurocode 5 than the parameter set's."""
    year = basis.parameter_set.name[-4:]
    sources = [(check.name, check.source) for check in checks] + [(name, p.source) for name, p in parameters.items()]
    borrowed: dict[str, list[str]] = {}
    for name, source in sources:
        for edition in dict.fromkeys(_EDITION.findall(source)):
            if not edition.endswith(year):
                borrowed.setdefault(edition, []).append(name)
    if not borrowed:
        return []
    listed = " ".join(f"From {edition}: {', '.join(names)}." for edition, names in borrowed.items())
    return [Notice("OTHER_EDITION_APPLIED", f"Not every rule and value here is of the {year} edition. {listed}")]


def assess(
    findings: Sequence[Finding],
    not_checked: Iterable[NotChecked],
    actions: Sequence[Action],
    basis: Basis,
    notices: Iterable[Notice],
    listed_rolling_mpa: float = 0.0,
) -> Assessment:
    """Write out the findings of a single layup. `listed_rolling_mpa` is that of `strengths.listed_rolling_shear`."""
    checks = tuple(f.explain() for f in findings if f.explain and (not any_row(f.barred) or if_failing([f])))
    barred = [NotChecked(f.name, f.reason, required=True) for f in findings if any_row(f.barred)]
    used = {name for check in checks for name in check.parameters}
    parameters = {name: p for name, p in basis.parameters.items() if name in used or p.overridden}
    notes = list(dict.fromkeys([*notices, *(notice for finding in findings for notice in finding.notices())]))
    barred += [NotChecked(_LAYUP_IN_DOUBT[n.code], n.message, True) for n in notes if n.code in _LAYUP_IN_DOUBT]
    notes += _other_editions(checks, parameters, basis)
    doubtful = [name for name, p in parameters.items() if not p.confirmed]
    doubtful += [f"the rule of {check.name}" for check in checks if not check.confirmed]
    if doubtful:
        message = f"Not confirmed from a published standard: {', '.join(doubtful)}. Verify them before signing."
        notes.append(Notice("UNCONFIRMED_VALUES", message))
    if listed_rolling_mpa:
        checks, warnings = _on_listed_strength(checks, listed_rolling_mpa, basis["f_r_k_mpa"])
        notes += warnings
    if idle := [name for name in parameters if name not in used]:
        notes.append(Notice("OVERRIDE_UNUSED", f"No governing case here depends on {', '.join(idle)}."))
    return Assessment(checks, (*barred, *not_checked), tuple(actions), basis, parameters, tuple(notes))


def single(value: Real) -> float:
    """The one value of a call on a single layup."""
    return float(first(value))
