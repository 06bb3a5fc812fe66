"""A check of footfall as it is asked for, and what a member finds out for it."""

from collections.abc import Sequence
from dataclasses import dataclass

from crosslam.mechanics.numeric import Real


@dataclass(frozen=True, slots=True)
class Vibration:
    """`topping_bending_knm` is the own bending stiffness of a screed, added in both directions.

    `two_edges_unconnected` states that the floor bears on two edges only and has no transverse connection, which
    makes its modal mass m·l·b/2 in place of m·l·b/4.
    """

    floor_width_mm: float
    performance_level: int | None = None
    response_factor_limit: float | None = None
    deflection_limit_mm: float | None = None
    topping_bending_knm: float = 0.0
    two_edges_unconnected: bool = False


@dataclass(frozen=True, kw_only=True)
class Footfall:
    """A span or a cantilever as a strip under a point load. Stiffnesses are in Nmm, per mm of width.

    `flexibility` is its deflection in mm under 1 N per mm of width, and `width_mm` the most that can share the load.
    `place` says in words where the load stands.
    """

    flexibility: Real
    span_mm: float
    width_mm: float
    bending_along: Real
    bending_across: Real
    place: str = ""


@dataclass(frozen=True, kw_only=True)
class FloorDynamics:
    """What the criteria need to know of a floor. `anisotropy` is (EI)_across / (EI)_along.

    `modal_mass_kg` is that of the computed mode. `as_strip` says that this mode was taken to move evenly over the
    width. The deflection under 1 kN is the worst of the `strips`, by the code's own rule, and of
    `computed_deflection_mm`, which a plate model gives.
    """

    frequency_hz: Real
    modal_mass_kg: Real
    mass_kg_m2: Real
    span_mm: float
    anisotropy: Real
    strips: Sequence[Footfall] = ()
    computed_deflection_mm: Real | None = None
    as_strip: bool = False
