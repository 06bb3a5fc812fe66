"""Exported sections in CalculiX

The composite section of `layups:export` is run in CalculiX, on S8R shells, against exact solutions. "Ours" is
CalculiX's result. The laminate's matrix for the exact solution comes from the Python package `composites`.
"""

import numpy as np

from tests.exchange.calculix import Rectangle, needs_ccx
from tests.exchange.panels import ANGLES, HOSTILE, SKEW, THICKNESSES, peer_abd
from tests.mechanics.layups import NET, stack

ROUTE = "layups:export"
pytestmark = needs_ccx
FORMAT = {"format": "EXPORT_FORMAT_CALCULIX"}


def test_unsymmetric_angled_layup_in_tension(table, call, tmp_path):
    rows = table.exact(
        "A large free plate of 40@0/25@30/20@90/30@-50 under n_x = 100 kN/m",
        "Strains and curvatures are uniform, and follow from the inverse of the laminate's matrix. Their signs test "
        "the order of the layers and the sense of the angles. Strains are in 1e-6, curvatures in 1e-6/m.",
    )
    plate = Rectangle(24000, 12000, 8, 4)
    loads = ["*CLOAD"]
    for (i, j), node in plate.nodes.items():
        if i in (0, 16):
            share = 4 if j % 2 else 1 if j in (0, 8) else 2
            loads.append(f"{node},1,{(100 if i else -100) * plate.dy * share / 3}")
    held = [((0, 0), 1), ((0, 0), 2), ((0, 0), 3), ((16, 0), 2), ((16, 0), 3), ((0, 8), 3)]
    moved = plate.solve(tmp_path, call("layups:export", FORMAT | {"layup": SKEW, "name": HOSTILE}), held, loads)

    def at(i, j):
        return moved[8 + 2 * i, 4 + 2 * j]

    h = 2 * plate.dx
    along_x, along_y = (at(1, 0) - at(-1, 0)) / (2 * h), (at(0, 1) - at(0, -1)) / (2 * h)
    w_xx, w_yy = ((at(*d) - 2 * at(0, 0) + at(-d[0], -d[1]))[2] / h**2 for d in ((1, 0), (0, 1)))
    w_xy = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1))[2] / (4 * h**2)
    ours = [along_x[0], along_y[1], along_x[1] + along_y[0], -w_xx, -w_yy, -2 * w_xy]
    exact = np.linalg.solve(peer_abd(THICKNESSES[::-1], ANGLES[::-1]), [100, 0, 0, 0, 0, 0])
    for name, expected, value in zip(("εx", "εy", "γxy", "κx", "κy", "κxy"), exact, ours, strict=True):
        unit = 1e9 if name[0] == "κ" else 1e6
        rows.agrees(name, expected * unit, value * unit, rel=0.005)


def test_strip_with_rolling_shear(table, call, tmp_path):
    rows = table.exact(
        "Five layers of 20 mm on a span of 1.5 m, under 10 kN/m²",
        "Timoshenko's 5qL⁴/(384 EI) + qL²/(8 S), with EI and S of Stora Enso's CLT 100 L5s (second-hand). Shear is "
        "31 % of the deflection along x.",
    )
    for name, angles, bending, shear in (("x", [0, 90], 825e6, 7985.6), ("y", [90, 0], 216.67e6, 4437)):
        layup = stack([20] * 5, (angles * 3)[:5], e0_mpa=12500) | {"edge_glued": True}
        exported = call("layups:export", FORMAT | {"layup": layup, "convention": NET})
        plate = Rectangle(1500, 300, 10, 2)
        held = [((i, j), 3) for i, j in plate.nodes if i in (0, 20)] + [((0, 0), 1), ((0, 0), 2), ((20, 0), 2)]
        moved = plate.solve(tmp_path, exported, held, ["*DLOAD", "LAYUP_1,P,0.01"])
        exact = 5 * 0.01 * 1500**4 / (384 * bending) + 0.01 * 1500**2 / (8 * shear)
        rows.agrees(f"Deflection of a strip along {name}, mm", exact, abs(moved[10, 2][2]), rel=0.005)
