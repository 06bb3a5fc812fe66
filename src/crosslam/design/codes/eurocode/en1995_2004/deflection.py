"""The limits on deflection: EN 1995-1-1:2004 2.2.3 and 7.2."""

from collections.abc import Sequence

from crosslam.design.codes.eurocode.en1990.combinations import characteristic, long_term
from crosslam.design.engine.actions import Action, Combination
from crosslam.design.engine.basis import Basis
from crosslam.design.engine.deflection import DeflectionLimit

_DEFLECTION_SOURCE = (
    "EN 1995-1-1:2004 2.2.3 for the deflection, with mean moduli and shear; the limit has the source of its parameter"
)
_RACKING_SOURCE = (
    "a cantilever with shear and bending deformation, w = V · l / (S_xy · L) + 4 · V · l³ / (EA · L³), with V the shear"
    " forces times their factors in the combination; the limit is common practice, and no clause gives it"
)


def span_ratio_limit(
    name: str, parameter: str, combinations: Sequence[Combination], basis: Basis, source: str = _DEFLECTION_SOURCE
) -> DeflectionLimit:
    """The reference length over the value of `parameter`, in mm."""
    creeps = any("k_def" in combination.parameters for combination in combinations)
    return DeflectionLimit(
        name=name,
        combinations=combinations,
        allowed=lambda length: length / basis.symbol(parameter, "n"),
        source=source,
        beside=[basis.symbol("k_def")] if creeps else [],
    )


def deflection_limits(actions: Sequence[Action], basis: Basis) -> list[DeflectionLimit]:
    """The instantaneous and the final deflection, under the characteristic combinations."""
    return [
        span_ratio_limit("instantaneous_deflection", "instantaneous_span_ratio", characteristic(actions, basis), basis),
        span_ratio_limit("final_deflection", "final_span_ratio", long_term(actions, basis), basis),
    ]


def racking_limit(actions: Sequence[Action], basis: Basis) -> DeflectionLimit:
    """The final sway of a wall in its plane against its height. The standard gives no limit."""
    return span_ratio_limit("racking", "racking_height_ratio", long_term(actions, basis), basis, _RACKING_SOURCE)
