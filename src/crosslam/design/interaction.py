"""A linear interaction of stresses, such as compression with bending, in a single layup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from crosslam.design.actions import Combination
from crosslam.design.envelope import Loading, Worst
from crosslam.design.parameters import Basis
from crosslam.design.results import Check, Finding, Value, layer_name, made, single
from crosslam.design.strengths import Capacity, Quantity, Strength
from crosslam.mechanics.layup import Layup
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
    strength: Strength
    reduction: Value | None = None
    signed: bool = False


@dataclass(frozen=True, slots=True)
class Situation:
    """A layup under a loading, in one design situation. `place` names a point of the loading's effects.

    `first_layer` is the index that the layup's first layer has in the whole panel, which a fire may have reduced.
    """

    layup: Layup
    loading: Loading
    combinations: Sequence[Combination]
    basis: Basis
    place: Callable[[int], str]
    prefix: str = ""
    first_layer: int = 0


def interaction(
    name: str,
    terms: Sequence[Term],
    at: Situation,
    source: str,
    values: Sequence[Value] = (),
    *,
    parameters: Sequence[str] = (),
    confirmed: bool = True,
) -> Finding:
    """The worst sum of the terms, which act together at one point in one combination.

    `values` and `parameters` are those behind the terms' reductions. Layers that lack a strength bar a pass, and the
    others can still fail.
    """
    name = at.prefix + name
    capacities = [Capacity(term.strength, at.layup, term.stresses, at.basis) for term in terms]
    reason = next((capacity.reason for capacity in capacities if capacity.reason), "")
    effects = np.broadcast_arrays(*(term.effect for term in terms))
    signs = list(product(*([1.0] if term.signed else [1.0, -1.0] for term in terms)))
    turned = [np.concatenate([sign[i] * effect for sign in signs], axis=1) for i, effect in enumerate(effects)]
    reductions = [term.reduction.value if term.reduction else 1.0 for term in terms]
    total = np.sum([e * c.usage / k for e, c, k in zip(turned, capacities, reductions, strict=True)], axis=0)
    case = Worst(at.loading, total, at.combinations).case()

    used = list(parameters)
    shown, fractions, layers = [], [], []
    for term, effect, capacity in zip(terms, turned, capacities, strict=True):
        if capacity.reason and not capacity.usage:
            continue
        strength = term.strength.design(at.layup.layers[capacity.layer].material, at.basis, case.combination)
        amount, symbol = case.value(effect), term.strength.symbol.removesuffix("k") + "d"
        stress = Value(term.stress, amount * single(term.stresses[capacity.layer]), "MPa")
        shown += [term.quantity.value(amount), stress, Value(symbol, strength.value, "MPa"), *strength.values]
        shown += [term.reduction] if term.reduction else []
        below = f"({{{term.reduction.symbol}}} · {{{symbol}}})" if term.reduction else f"{{{symbol}}}"
        fractions.append(f"{{{term.stress}}} / {below}")
        used += strength.parameters
        layers.append(layer_name(at.first_layer + capacity.layer))
    finding = made(
        Check(
            name,
            max(case.value(total) / case.combination.strength, 0.0),
            1.0,
            "",
            " + ".join(fractions) + " ≤ 1",
            source,
            tuple(dict.fromkeys([*shown, *values])),
            case.description,
            f"{at.place(case.point % effects[0].shape[1])}, {', and '.join(dict.fromkeys(layers))}",
            tuple(dict.fromkeys(used)),
            confirmed,
        )
    )
    return replace(finding, barred=bool(reason), reason=reason)
