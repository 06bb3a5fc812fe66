"""What floors and slabs share in a check of footfall."""

from crosslam.design.codes import code_of
from crosslam.design.engine.basis import Basis
from crosslam.design.engine.vibration import Vibration
from crosslam.mechanics.errors import require
from crosslam.mechanics.numeric import Real


def require_vibration(vibration: Vibration, basis: Basis) -> None:
    """Raises InputError unless the floor has a width, and the fields are those that the code's criteria take."""
    require(vibration.floor_width_mm > 0, "floor_width_mm", "must be positive", vibration.floor_width_mm)
    code_of(basis).validate_vibration(vibration, basis)


def midspan_flexibility(span_mm: float, bending: Real, shear: Real) -> Real:
    """The deflection in mm of a simply supported Timoshenko beam under 1 N at mid-span: l³/(48·EI) + l/(4·GA)."""
    return span_mm**3 / (48 * bending) + span_mm / (4 * shear)
