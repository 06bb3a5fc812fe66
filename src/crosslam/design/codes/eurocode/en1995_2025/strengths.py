"""The strength of narrow members of CLT: EN 1995-1-1:2025 5.4."""

from crosslam.design.engine.formula import Clause, Symbol, constant


def narrow_member_factor(width_mm: float) -> Clause | None:
    """Eq. 5.5: a member under 600 mm wide has too few boards for the full bending strength. None for a wider one."""
    if width_mm >= 600:
        return None
    factor = Symbol("b", width_mm, "mm") / constant(1200, "mm") + 0.5
    return Clause("k_red,b", factor, source="EN 1995-1-1:2025 eq. 5.5, second-hand")
