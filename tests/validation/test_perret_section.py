"""Rolling shear of a board by finite elements

The ring model of section 4.2, for Norway spruce 30 mm thick with the pith under the board's centre line. The paper
gives curves only, so the references are our own recomputation from its inputs, apart from the product's code.
"""

import pytest

from crosslam.fe.section import solve_section
from crosslam.mechanics.sawing.section import Board
from crosslam.mechanics.sawing.wood import NORWAY_SPRUCE

ROUTE = "boards:solveSection"


@pytest.mark.parametrize(
    ("distance", "width", "free", "glued"),
    [(3, 120, "107.5", "114.2"), (45, 60, "67.9", "86.4"), (45, 180, "131.4", "144.0")],
)
def test_rolling_shear_modulus(table, distance, width, free, glued):
    result = solve_section(NORWAY_SPRUCE, Board(width, 30, distance))
    rows = table.derived("G_CZ in MPa")
    rows.agrees(f"z1 = {distance}, width {width}, free edges", free, result.free_edges.g_cz_mpa, rel=0.001)
    rows.agrees(f"z1 = {distance}, width {width}, glued edges", glued, result.glued_edges.g_cz_mpa, rel=0.001)
    assert result.bounds.reuss.g_cz_mpa < result.glued_edges.g_cz_mpa < result.bounds.voigt.g_cz_mpa
