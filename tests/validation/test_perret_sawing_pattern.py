"""Board stiffness from the sawing pattern

With the Norway spruce of table 1.
"""

import numpy as np

from crosslam.mechanics.sawing.bounds import board_bounds, board_stiffness, isotropic_averages
from crosslam.mechanics.sawing.section import Board
from crosslam.mechanics.sawing.wood import NORWAY_SPRUCE
from tests.sawing.quadrature import by_quadrature

ROUTE = "boards:computeStiffness"


def test_rolling_shear(table):
    rows = table.derived(
        "Rolling shear modulus of boards 30 mm thick, MPa",
        "Recomputed from the paper's inputs by quadrature, to 0.06 MPa.",
    )
    for distance, width, reuss, voigt in (
        (3, 120, "85.6", "126.4"),
        (45, 60, "65.0", "88.4"),
        (45, 180, "102.3", "145.8"),
    ):
        bounds = board_bounds(NORWAY_SPRUCE, Board(width, 30, distance))
        rows.agrees(f"Reuss, z1 = {distance}, width {width}", reuss, bounds.reuss.g_cz_mpa, abs=0.06)
        rows.agrees(f"Voigt, z1 = {distance}, width {width}", voigt, bounds.voigt.g_cz_mpa, abs=0.06)


def test_quadrature(table):
    rows = table.derived("Closed forms against Gauss quadrature, MPa", "A board of 100 × 40 mm with z1 = 20 mm.")
    for name, board in (
        ("shifted", Board(100, 40, 20)),
        ("paired, offset 70", Board(100, 40, 20, 70, paired=True)),
        ("single, offset 70", Board(100, 40, 20, 70)),
        ("single, offset 70, spiral grain 8°", Board(100, 40, 20, 70, spiral_grain_deg=8)),
    ):
        bounds = board_bounds(NORWAY_SPRUCE, board)
        for bound, expected in zip(("reuss", "voigt"), by_quadrature(NORWAY_SPRUCE, board), strict=True):
            ours = getattr(bounds, bound)
            rows.agrees(f"{name}: {bound.title()} E_C", 1 / expected[1, 1], ours.e_c_mpa, rel=1e-9)
            rows.agrees(f"{name}: {bound.title()} G_CZ", 1 / expected[3, 3], ours.g_cz_mpa, rel=1e-9)


def test_isotropic_averages(table):
    rows = table.published("Isotropic averages, MPa")
    averages, nu_tr = isotropic_averages(NORWAY_SPRUCE), 0.48 * 397 / 625
    why = "eq. 7 halves the terms in E; its own eq. 6 gives 81.56"
    rows.misprint("G_NN of the mean compliance", "92.2", averages.reuss.g_cz_mpa, corrected="81.56", why=why)
    rows.agrees("G_LN of the mean compliance", "602", averages.reuss.g_lz_mpa)
    rows.agrees("G_LN of the mean stiffness, eq. 10", "602", averages.voigt.g_lz_mpa)
    rows = table.derived("Eq. 7, evaluated by us, MPa")
    rows.agrees("E_N", 8 / ((3 - 0.48) / 625 + (3 - nu_tr) / 397 + 1 / 53), averages.reuss.e_c_mpa, rel=1e-9)


def test_statements(table):
    rows = table.published(
        "Statements of section 3",
        "Over widths of 1 to 20 thicknesses, and z1 up to 1.5 widths.",
        topic="Readings of the paper's curves",
    )
    width, relative = (grid.ravel() for grid in np.meshgrid(np.linspace(30, 600, 39), np.linspace(0, 1.5, 61)))
    bounds = board_bounds(NORWAY_SPRUCE, Board(width, 30, relative * width))
    why = "a rounded reading of figure 7"
    rows.compares("Lowest E_Z, MPa", 230, bounds.reuss.e_z_mpa.min(), why=why)
    rows.compares("Lowest E_C, MPa", 220, bounds.reuss.e_c_mpa.min(), why=why)
    assert np.max(bounds.voigt.e_l_mpa / bounds.reuss.e_l_mpa) < 1.0002
    assert np.max(bounds.voigt.g_lz_mpa / bounds.reuss.g_lz_mpa) < 1.001
    best = board_stiffness(NORWAY_SPRUCE, Board(180, 30, 0)).best
    rows.compares("Best z1 over the width, 180 × 30 mm", 0.25, best.pith_distance_mm / 180, why="0.2 to 0.3")
    rows.compares("Reuss G_CZ there, MPa", 100, best.reuss_g_cz_mpa, why=why)
    rows.compares("Voigt G_CZ there, MPa", 150, best.voigt_g_cz_mpa, why=why)
