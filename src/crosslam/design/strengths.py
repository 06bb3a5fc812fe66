"""The strengths of a layer, and the check of a stress against one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from crosslam.design.actions import Combination
from crosslam.design.envelope import Case, Worst
from crosslam.design.parameters import HANDBOOK, Basis
from crosslam.design.results import ROLLING_SYMBOL, Check, Finding, Value, layer_name, single
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import Material, material_records
from crosslam.mechanics.numeric import Mask, Real, any_row, maximum


@dataclass(frozen=True, slots=True)
class Strength:
    """`field` is the material's. `fallback` is the parameter that stands in for it, `factor` one that multiplies it."""

    symbol: str
    field: str
    fallback: str = ""
    factor: str = ""

    def _falls_back(self, material: Material, basis: Basis) -> bool:
        given = getattr(material, self.field, None)
        return bool(self.fallback) and (given is None or basis.parameters[self.fallback].overridden)

    def of(self, material: Material, basis: Basis) -> Real | None:
        """The characteristic value in MPa, with its factor. None if it is unknown."""
        value = basis[self.fallback] if self._falls_back(material, basis) else getattr(material, self.field)
        return value * basis[self.factor] if self.factor and value is not None else value

    def design(self, material: Material, basis: Basis, combination: Combination) -> "DesignStrength":
        value = single(self.of(material, basis) or 0.0)
        factor = basis[self.factor] if self.factor else 1.0
        if combination.duration:
            over, under = Value("k_mod", basis[combination.duration.k_mod_name]), Value("γ_M", basis["gamma_m"])
        else:
            over, under = Value("k_fi", basis["k_fi"]), Value("γ_M,fi", basis["gamma_m_fi"])
        product = [over, *[Value(self.factor, factor)] * bool(self.factor), Value(self.symbol, value / factor, "MPa")]
        template = " · ".join(f"{{{v.symbol}}}" for v in product) + f" / {{{under.symbol}}}"
        used = [self.factor] * bool(self.factor) + [self.fallback] * self._falls_back(material, basis)
        return DesignStrength(
            value * combination.strength, template, (*product, under), (*combination.parameters, *used)
        )

    def missing(self, layer: int) -> str:
        return f"layup.layers[{layer}].material has no {self.field}."


class DesignStrength(NamedTuple):
    value: float
    template: str
    values: tuple[Value, ...]
    parameters: tuple[str, ...]


BENDING = Strength("f_m,k", "f_m_k_mpa", factor="k_sys")
TENSION = Strength("f_t,0,k", "f_t0_k_mpa")
COMPRESSION = Strength("f_c,0,k", "f_c0_k_mpa")
BEARING = Strength("f_c,90,k", "f_c90_k_mpa", factor="k_c90")
SHEAR = Strength("f_v,k", "f_v_k_mpa")
ROLLING_SHEAR = Strength(ROLLING_SYMBOL, "f_r_k_mpa", "f_r_k_mpa")

STRESS_SOURCE = f"Arnold (2023) eq. 11.2 to 11.5; {HANDBOOK} 3.3.5 and 5.7.1"


@cache
def _listed_rolling_shear() -> dict[str, Real | None]:
    return {r.material.name: r.material.f_r_k_mpa for r in material_records() if r.group == "manufacturer"}


def listed_rolling_shear(layup: Layup, basis: Basis) -> float:
    """The highest rolling shear strength that a single layup takes from the catalogue, if above the code's; else 0."""
    code, listed = basis.parameters[ROLLING_SHEAR.fallback], _listed_rolling_shear()
    materials = (layer.material for layer in layup.layers)
    highest = max(single(m.f_r_k_mpa) if m.f_r_k_mpa and m.f_r_k_mpa == listed.get(m.name) else 0.0 for m in materials)
    return highest if highest > code.value and not code.overridden else 0.0


class Quantity(NamedTuple):
    """A symbol and its unit. `size` is that unit in N and mm."""

    symbol: str
    unit: str
    size: float = 1.0

    def value(self, amount: Real) -> Value:
        return Value(self.symbol, single(amount) / self.size, self.unit)


@dataclass(frozen=True, slots=True)
class Rule:
    """stress = effect / section property ≤ design strength."""

    stress: str
    effect: Quantity
    section: Quantity
    strength: Strength
    source: str = STRESS_SOURCE


class Capacity:
    """The weakest layer under one effect, given each layer's stress per unit of that effect.

    `usage` is the largest stress over characteristic strength, the inverse of the characteristic resistance.
    """

    def __init__(self, strength: Strength, layup: Layup, stresses: Sequence[Real], basis: Basis) -> None:
        self.stresses = stresses
        self.unknown: Mask = False
        self.reason = ""
        self._usages: list[Real] = []
        for index, (layer, stress) in enumerate(zip(layup.layers, stresses, strict=True)):
            value = strength.of(layer.material, basis)
            self._usages.append(0.0 if value is None else stress / value)
            if value is None and any_row(stress > 0):
                self.unknown, self.reason = self.unknown | (stress > 0), self.reason or strength.missing(index)
        self.usage: Real = reduce(maximum, self._usages)

    @property
    def layer(self) -> int:
        """The weakest layer of a single layup."""
        return int(np.argmax([single(usage) >= single(self.usage) * (1 - 1e-9) for usage in self._usages]))


def stress_findings(
    name: str,
    rule: Rule,
    layup: Layup,
    stresses: Sequence[Real],
    worst: Worst,
    basis: Basis,
    place: Callable[[Case], str],
    extra: Callable[[Case], tuple[Value, ...]] = lambda case: (),
    first_layer: int = 0,
) -> list[Finding]:
    """The check of the weakest layer under the worst effect; none if no layer is stressed in this way.

    Layers that lack the strength bar a pass, and the others can still fail. `first_layer` is the index that the
    first of these layers has in the whole panel.
    """
    if not any(any_row(stress > 0) for stress in stresses):
        return []
    capacity = Capacity(rule.strength, layup, stresses, basis)

    def explain() -> Check:
        case, layer = worst.case(), capacity.layer
        effect, stress = max(case.sign * case.value(worst.effect), 0.0), single(stresses[layer])
        strength = rule.strength.design(layup.layers[layer].material, basis, case.combination)
        return Check(
            name,
            effect * stress,
            strength.value,
            "MPa",
            f"{rule.stress} = {{{rule.effect.symbol}}} / {{{rule.section.symbol}}} ≤ {strength.template}",
            rule.source,
            (rule.effect.value(effect), rule.section.value(1 / stress), *strength.values, *extra(case)),
            case.description,
            f"{place(case)}, {layer_name(first_layer + layer)}",
            strength.parameters,
        )

    return [Finding(name, worst.ratio * capacity.usage, explain, capacity.unknown, capacity.reason)]
