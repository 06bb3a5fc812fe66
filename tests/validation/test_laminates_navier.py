"""Plate finite elements against series solutions

`plates:solve` at its default mesh, against exact solutions of the same Reissner-Mindlin theory. The Navier series are
summed in tests/plate/exact.py, from a stiffness computed there. The twisted plate is Arnold's (2023) eq. 8.11 turned
round: the free corner of a plate in pure twist sinks by F a b / (4 D66).
"""

import numpy as np
import pytest

from tests.plate.exact import laminate, navier
from tests.plate.models import MX, MXY, MY, VX, VY, WOOD, Q, W, stiffness_message, xy

ROUTE = "plates:solve"
PLATES = {
    "Cross-ply 30/20/30/20/30": ([(30, 0), (20, 90), (30, 0), (20, 90), (30, 0)], False),
    "Unsymmetric cross-ply 60 at 0°, 40 at 90°": ([(60, 0), (40, 90)], False),
    "Angle-ply ±45°, two layers of 60": ([(60, 45), (60, -45)], True),
    "Angle-ply ±30°, four layers of 30": ([(30, 30), (30, -30)] * 2, True),
}


@pytest.mark.parametrize("name", PLATES)
def test_navier_series(table, call, name):
    layers, angle_ply = PLATES[name]
    matrix = laminate(layers)
    in_plane = "IN_PLANE_RESTRAINT_NORMAL" if angle_ply else "IN_PLANE_RESTRAINT_TANGENTIAL"
    rows = [
        ("deflection at the centre (mm)", (2000, 1500), W, None, 1),
        ("mx at the centre (kNm/m)", (2000, 1500), MX, "m_x_knm_m", 1e3),
        ("my at the centre (kNm/m)", (2000, 1500), MY, "m_y_knm_m", 1e3),
        ("mxy at a corner (kNm/m)", (0, 0), MXY, "m_xy_knm_m", 1e3),
        ("vx at the short edge (kN/m)", (0, 1500), VX, "v_x_kn_m", 1),
        ("vy at the long edge (kN/m)", (2000, 0), VY, "v_y_kn_m", 1),
    ]
    places = [row[1] for row in rows]
    request = {
        "stiffness": stiffness_message(matrix, sum(thickness for thickness, _ in layers)),
        "rectangle": xy(4000, 3000),
        "edge_supports": [{"edge": "EDGE_ALL", "kind": "SUPPORT_KIND_SIMPLE", "in_plane": in_plane}],
        "load_cases": [{"area_load_kn_m2": 5}],
        "points": [xy(*place) for place in places],
    }
    points = call("plates:solve", request)["load_cases"][0]["points"]
    long, short = (navier(matrix, 4000, 3000, places, Q, angle_ply=angle_ply, terms=n) for n in (240, 120))
    plates = table.exact("Simply supported plates of 4 m × 3 m under 5 kN/m²", "Layer thicknesses are in mm.")
    for (label, _, column, key, unit), point, exact in zip(rows, points, 2 * long - short, strict=True):
        ours = point["resultants"][key] if key else point["deflection_mm"]
        plates.agrees(f"{name}: {label}", exact[column] / unit, ours, rel=0.005)


@pytest.mark.parametrize("notation", ["20-20-20-20-20", "20@0/20@-45/20@90/20@45/20@0"])
def test_twisted_plate(table, call, notation):
    """Twisting moments of F/2 on the edges stand for corner forces F; three small columns take out the rigid motion."""
    layers = [(20, angle) for angle in ((0, 90, 0, 90, 0) if "@" not in notation else (0, -45, 90, 45, 0))]
    compliance = np.linalg.inv(laminate(layers)[:6, :6])[5, 5]
    moments = {"X_MIN": ("x", -1), "X_MAX": ("x", 1), "Y_MIN": ("y", 1), "Y_MAX": ("y", -1)}
    loads = [{"edge": f"EDGE_{edge}", f"moment_{axis}_knm_m": -0.5 * sign} for edge, (axis, sign) in moments.items()]
    request = {
        "layup": {"notation": notation, "material": WOOD},
        "rectangle": xy(1400, 1200),
        "columns": [xy(*at) | {"diameter_mm": 100} for at in ((100, 100), (1300, 100), (100, 1100))],
        "load_cases": [{"line_loads": loads}],
        "points": [xy(1300, 1100)],
    }
    point = call("plates:solve", request)["load_cases"][0]["points"][0]
    twisted = table.exact(
        "A plate twisted by corner forces of 1 kN, 1.2 m × 1 m apart", "With coupling, D66 is that at N = 0."
    )
    twisted.agrees(
        f"{notation}: corner deflection (mm)", 1e3 * 1200 * 1000 * compliance / 4, point["deflection_mm"], rel=0.005
    )
    twisted.agrees(f"{notation}: mxy (kNm/m)", -0.5, point["resultants"]["m_xy_knm_m"], rel=0.005)
