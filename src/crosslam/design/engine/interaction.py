"""A linear interaction of stresses, such as compression with bending, in a single layup."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from operator import add

import numpy as np

from crosslam.design.engine.criterion import Criterion
from crosslam.design.engine.envelope import Worst
from crosslam.design.engine.findings import Finding, cannot, layer_name, made
from crosslam.design.engine.formula import Formula, Quantity, Symbol, constant
from crosslam.design.engine.layer_checks import Capacity, LayerStrength
from crosslam.design.engine.situation import Situation
from crosslam.mechanics.numeric import Array, Real


@dataclass(frozen=True, slots=True)
class Term:
    """stress / (reduction · design strength), in the layer where that is largest.

    `stresses` are each layer's per unit of `effect`. The effect counts by its magnitude unless `signed`.
    """

    stress: str
    quantity: Quantity
    effect: Array
    stresses: Sequence[Real]
    strength: LayerStrength
    reduction: Symbol | None = None
    signed: bool = False

    def fraction(self, stress_mpa: Real, strength: Formula) -> Formula:
        """The term's share of the resistance."""
        return Symbol(self.stress, stress_mpa, "MPa") / (self.reduction * strength if self.reduction else strength)


def interaction_finding(
    name: str,
    terms: Sequence[Term],
    at: Situation,
    source: str,
    *,
    beside: Sequence[Symbol] = (),
    confirmed: bool = True,
) -> Finding:
    """The worst sum of the terms, which act together at one point in one combination.

    Layers that lack a strength bar a pass, and the others can still fail.
    """
    capacities = [Capacity(term.strength, at.layup, term.stresses, at.basis) for term in terms]
    reason = next((capacity.reason for capacity in capacities if capacity.reason), "")
    if all(capacity.reason and not capacity.usage for capacity in capacities):
        return cannot(at.prefix + name, reason)
    effects = np.broadcast_arrays(*(term.effect for term in terms))
    signs = list(product(*([1.0] if term.signed else [1.0, -1.0] for term in terms)))
    turned = [np.concatenate([sign[i] * effect for sign in signs], axis=1) for i, effect in enumerate(effects)]
    rows = list(zip(terms, turned, capacities, strict=True))
    shares = [effect * term.fraction(capacity.usage, constant(1.0)).value for term, effect, capacity in rows]
    case = Worst(at.loading, np.sum(shares, axis=0), at.combinations).case()

    fractions, forces, layers = [], [], []
    for term, effect, capacity in rows:
        if capacity.reason and not capacity.usage:
            continue
        amount, layer = case.value(effect), capacity.layer
        strength = term.strength.clause(at.layup.layers[layer].material, at.basis, case.combination)
        fractions.append(term.fraction(amount * term.stresses[layer], strength))
        forces.append(term.quantity.of(amount))
        layers.append(layer_name(at.first_layer + layer))
    criterion = Criterion(
        demand=reduce(add, fractions),
        resistance=constant(1.0),
        source=source,
        beside=[*forces, *beside],
        confirmed=confirmed,
    )
    location = f"{at.place(case.point % effects[0].shape[1])}, {', and '.join(dict.fromkeys(layers))}"
    return replace(made(criterion.in_case(at.prefix + name, case, location)), barred=bool(reason), reason=reason)
