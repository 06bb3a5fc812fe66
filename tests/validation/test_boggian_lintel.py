"""The tested beams as lintels

The beams of table 3 go through `beams:check` under their mean force at failure, with a load factor of 1. Its bending
stress must be that of table 4. Its shear stresses follow other methods of the paper, and are not compared.
"""

import pytest

ROUTE = "beams:check"
# Layers, board width, the mean of the maximum forces in kN, and σm of table 4.
SERIES = {
    "A5": ("29-21-29-21-29", 100, 510.5, "34.20"),
    "B5": ("27-27-27-27-27", 80, 411, "29.59"),
    "C5": ("34-21-34-21-34", 150, 530, "30.31"),
}


@pytest.mark.parametrize("name", SERIES)
def test_bending_stress(table, call, name):
    notation, width, force, printed = SERIES[name]
    permanent = {"category": "ACTION_CATEGORY_PERMANENT"}
    lintel = {
        "span_mm": 3000,
        "depth_mm": 600,
        "support_width_mm": 150,
        "loads": [{"action": permanent, "point_load_kn": force / 2, "position_mm": at} for at in (700, 2300)],
        "exclude_self_weight": True,
        "laterally_restrained": True,
        "basis": {"overrides": {"gamma_g_sup": 1}},
    }
    layup = {"notation": notation, "material": {"name": "C24"}, "board_width_mm": width}
    checks = call(ROUTE, {"layup": layup, "lintel": lintel})["assessment"]["checks"]
    (bending,) = (check for check in checks if check["name"] == "bending")
    (stress,) = (value["value"] for value in bending["values"] if value["symbol"] == "σ_m,edge,d")
    rows = table.published("Table 4: bending stress, MPa", "The forces are printed to whole kN.")
    rows.agrees(name, printed, stress, rel=1.5e-3)
