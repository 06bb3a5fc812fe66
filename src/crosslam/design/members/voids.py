"""Where tests contradict the checks of a panel with voids, which refer the stresses to the wood that is left."""

from functools import reduce
from operator import or_

from crosslam.design.engine.findings import Finding
from crosslam.design.engine.strip import WIDEST_GAP_MM
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Mask, any_row, cos_sin

_SHEAR = (
    "In the Karlsruhe tests (KIT thesis, table 13 and section 4.5), panels with voids failed in in-plane shear at "
    "loads down to less than the characteristic resistance of these checks."
)
_BUCKLING = (
    "In Christl's tests at Karlsruhe (KIT thesis, table 35), voids cost 27 to 61 % of the buckling load, where these "
    "checks lose 12 to 19 %."
)


def has_voids(layup: Layup) -> Mask:
    """The rows with a gap wider than ordinary CLT has."""
    return reduce(or_, (layer.gap_mm > WIDEST_GAP_MM for layer in layup.layers))


def _contradicted(name: str, rows: Mask, evidence: str) -> list[Finding]:
    if not any_row(rows):
        return []
    message = (
        f"{evidence} With gaps over {WIDEST_GAP_MM:g} mm they can fail a member but not pass it: take its resistance "
        "from tests or an approval."
    )
    notice = Notice("CONTRADICTED_BY_TESTS", message)
    return [Finding(name, 0.0, None, barred=rows, reason=message, notices=lambda: [notice])]


def sheared_void_findings(layup: Layup) -> list[Finding]:
    """Bars the pass of a panel with voids that carries shear in the plane of its layers."""
    return _contradicted("in_plane_shear_with_voids", has_voids(layup), _SHEAR)


def compressed_void_findings(layup: Layup) -> list[Finding]:
    """Bars the pass of a panel with voids that can buckle."""
    return _contradicted("buckling_with_voids", has_voids(layup), _BUCKLING)


def bent_void_findings(layup: Layup) -> list[Finding]:
    """Bars the pass of a strip with voids and diagonal layers, since bending shears its layers in their plane."""
    turns = (cos_sin(layer.angle_deg) for layer in layup.layers)
    diagonal = reduce(or_, (cos * sin != 0 for cos, sin in turns))
    return _contradicted("in_plane_shear_with_voids", has_voids(layup) & diagonal, _SHEAR)
