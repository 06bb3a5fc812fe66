"""A stiffness that the caller gives in place of the layup's own, and the in-plane shear stiffness of either."""

from crosslam.design.engine.formula import single
from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane.stiffness import in_plane_stiffness
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Real, any_row
from crosslam.mechanics.plate import PlateStiffness

NO_SHEAR_STIFFNESS = "No closed form gives this layup's in-plane shear stiffness. Give that of cells:homogenize."


def require_matching(stiffness: PlateStiffness, layup: Layup) -> None:
    """A given stiffness must be that of this panel, and be stable."""
    thickness = single(layup.thickness_mm)
    matches = abs(single(stiffness.thickness_mm) - thickness) <= 0.01 * thickness or not single(stiffness.thickness_mm)
    require(matches, "stiffness.thickness_mm", f"must be that of the layup, {thickness:g}", stiffness.thickness_mm)
    require(not any_row(stiffness.factorised().indefinite), "stiffness", "has a negative strain energy")


def given_stiffness_notice(**ratios: Real) -> Notice:
    """Lists each given stiffness over the layup's own."""
    listed = ", ".join(f"{name.replace('_', ' ')} {single(value):.2f}" for name, value in ratios.items())
    message = f"The given stiffness is used. Over the layup's own it is: {listed}. Stresses come from the layup."
    return Notice("GIVEN_STIFFNESS", message)


def membrane_shear_stiffness(layup: Layup, given: PlateStiffness | None) -> tuple[float | None, list[Notice]]:
    """The given stiffness in N/mm, or the recommended closed form, of a panel that is free to stretch.

    None if no method covers the layup.
    """
    if given is not None:
        stiffness = single(given.factorised().stiffness_under([0.0, 0.0, 1.0, 0.0, 0.0, 0.0]))
        require(stiffness > 0, "stiffness.membrane_kn_m.c66", "must be positive")
        return stiffness, []
    result = in_plane_stiffness(layup)
    if result.recommended is None or result.recommended.stiffness_kn_m is None:
        return None, list(result.notices)
    chosen = Notice("IN_PLANE_METHOD", f"The in-plane shear stiffness is {result.recommended.method}. {result.reason}")
    return single(result.recommended.stiffness_kn_m * result.free_share), [chosen, *result.notices]


def given_shear_ratio(layup: Layup, given: PlateStiffness) -> dict[str, Real]:
    """The given in-plane shear stiffness over the layup's own, if a closed form gives that."""
    own, new = (membrane_shear_stiffness(layup, stiffness)[0] for stiffness in (None, given))
    return {"membrane_shear": new / own} if own and new else {}
