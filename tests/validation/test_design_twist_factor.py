"""The twist factor of open joints

The coefficients of Silly's fit have no confirmed source. Here the fit is compared with our own three-dimensional unit
cell, which shares nothing with it.
"""

import pytest

ROUTE = "layups:computeStiffness"


@pytest.mark.parametrize(
    ("notation", "width"),
    [
        ("30-30-30", 150),
        pytest.param("40-20-40-20-40", 120, marks=pytest.mark.slow),
        pytest.param("30-30-30-30-30-30-30", 150, marks=pytest.mark.slow),
    ],
)
def test_against_the_unit_cell(table, call, notation, width):
    rows = table.own_model(
        "D66, kNm", "C24 without edge glue, by the net section.", topic="Twist factor against the unit cell"
    )
    layup = {"notation": notation, "material": {"name": "C24"}, "board_width_mm": width}
    cell = call("cells:homogenize", {"layup": layup})["stiffness"]
    fit = call("layups:computeStiffness", {"layup": layup, "convention": "CONVENTION_NET_SECTION"})
    rows.compares(f"{notation}, boards of {width} mm", cell["bending_knm"]["c66"], fit["bending_knm"]["c66"])
