"""Stora Enso's stiffness matrices

Stora Enso, *Stiffness matrix for CLT* (02/2015), second-hand from the tests of
github.com/lukegardner43/EngineeringTools, whose author inferred the layups. Net section with E0 12500, G 690 and
rolling shear 50 MPa; the twist factor is 0.65 and the in-plane shear factor 0.7. Units are kN and m.
"""

import pytest

from tests.mechanics.layups import NET, stack

ROUTE = "layups:computeStiffness"
FIELDS = {
    "D11": ("bending_knm", "c11"),
    "D22": ("bending_knm", "c22"),
    "D66": ("bending_knm", "c66"),
    "Sxz": ("shear_kn_m", "xz"),
    "Syz": ("shear_kn_m", "yz"),
    "κ xz": ("shear_correction_factor", "xz"),
    "κ yz": ("shear_correction_factor", "yz"),
    "A11": ("membrane_kn_m", "c11"),
    "A22": ("membrane_kn_m", "c22"),
    "A66": ("membrane_kn_m", "c66"),
}
PANELS = {
    "100 L5s": ([20] * 5, "825 216.67 37.375 7985.6 4437 0.184 0.145 750000 500000 48300"),
    "180 L7s": ([30, 20, 30, 20, 30, 20, 30], "4800 1275 217.9 17417 8295 0.203 0.175"),
}


@pytest.mark.parametrize("name", PANELS)
def test_panel(table, call, name):
    matrix = table.published(
        "CLT 100 L5s and 180 L7s", "The published shear stiffnesses use κ rounded to three decimals."
    )
    thicknesses, published = PANELS[name]
    factors = {"twist_factor": 0.65, "in_plane_shear_factor": 0.7}
    ours = call("layups:computeStiffness", {"layup": stack(thicknesses, e0_mpa=12500), "convention": NET, **factors})
    for (quantity, (field, term)), value in zip(FIELDS.items(), published.split(), strict=False):
        matrix.agrees(f"{name} {quantity}", value, ours[field][term], rel=0.004 if quantity[0] == "S" else 0.0005)
