"""Design strengths in MPa: EN 1995-1-1:2004 2.4.1, and EN 1995-1-2:2004 2.3 in fire."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import mul
from typing import NamedTuple

from crosslam.design.engine.actions import Combination, Duration
from crosslam.design.engine.basis import Basis
from crosslam.design.engine.checks import Value
from crosslam.design.engine.criterion import parameters_of, values_of
from crosslam.design.engine.formula import Clause, Formula, Symbol, single
from crosslam.mechanics.materials import Material
from crosslam.mechanics.numeric import Real

ROLLING_SYMBOL = "f_r,k"


def design_strength(name: str, characteristic: Sequence[Formula], basis: Basis, duration: Duration | None) -> Clause:
    """Eq. 2.14, or eq. 2.1 and 2.4 of part 1-2 in a fire, which has no `duration`.

    `characteristic` is the strength, after any factors on it.
    """
    if duration is None:
        over, under = basis.symbol("k_fi"), basis.symbol("gamma_m_fi", "γ_M,fi")
        source = "EN 1995-1-2, the design strength in fire (2004 edition: eq. 2.1 and 2.4), second-hand"
    else:
        over, under = basis.symbol(duration.k_mod_name, "k_mod"), basis.symbol("gamma_m", "γ_M")
        source = "EN 1995-1-1, the design strength (2004 edition: eq. 2.14), second-hand"
    return Clause(name, reduce(mul, characteristic, over) / under, "MPa", source=source)


def strength_factor(basis: Basis, duration: Duration | None) -> float:
    """The design strength for a characteristic one of 1 MPa."""
    return single(design_strength("f_d", [], basis, duration).value)


class DesignStrength(NamedTuple):
    """A design strength of a single layup in MPa, written out."""

    value: float
    template: str
    values: tuple[Value, ...]
    parameters: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Strength:
    """`field` is the material's. `fallback` is the parameter that stands in for it, `factor` one that multiplies it."""

    symbol: str
    field: str
    fallback: str = ""
    factor: str = ""

    def _characteristic(self, material: Material, basis: Basis) -> list[Formula]:
        """The factor and the strength; nothing if the strength is unknown."""
        given = getattr(material, self.field, None)
        if self.fallback and (given is None or basis.parameters[self.fallback].overridden):
            strength = basis.symbol(self.fallback, self.symbol, "MPa")
        elif given is None:
            return []
        else:
            strength = Symbol(self.symbol, given, "MPa")
        return [basis.symbol(self.factor), strength] if self.factor else [strength]

    def of(self, material: Material, basis: Basis) -> Real | None:
        """The characteristic value in MPa, with its factor. None if it is unknown."""
        parts = self._characteristic(material, basis)
        return reduce(mul, (part.value for part in parts)) if parts else None

    def clause(self, material: Material, basis: Basis, combination: Combination) -> Clause:
        """The design value in this combination. An unknown strength counts as zero."""
        parts = self._characteristic(material, basis) or [Symbol(self.symbol, 0.0, "MPa")]
        return design_strength(self.symbol.removesuffix("k") + "d", parts, basis, combination.duration)

    def design(self, material: Material, basis: Basis, combination: Combination) -> DesignStrength:
        """The `clause` of a single layup, written out."""
        formula = self.clause(material, basis, combination).formula
        used = tuple(dict.fromkeys([*combination.parameters, *parameters_of([formula])]))
        return DesignStrength(single(formula.value), formula.template, values_of([formula]), used)

    def missing(self, layer: int) -> str:
        """Why this layer cannot be checked."""
        return f"layup.layers[{layer}].material has no {self.field}."


BENDING = Strength("f_m,k", "f_m_k_mpa", factor="k_sys")
TENSION = Strength("f_t,0,k", "f_t0_k_mpa")
COMPRESSION = Strength("f_c,0,k", "f_c0_k_mpa")
BEARING = Strength("f_c,90,k", "f_c90_k_mpa", factor="k_c90")
SHEAR = Strength("f_v,k", "f_v_k_mpa")
ROLLING_SHEAR = Strength(ROLLING_SYMBOL, "f_r_k_mpa", "f_r_k_mpa")
