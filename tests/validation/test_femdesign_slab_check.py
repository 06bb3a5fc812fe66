"""The one-way slab as a design check

Example 6.2 through `slabs:check`, with a load factor of 1. It is second-hand, like the other examples.
"""

import pytest

ROUTE = "slabs:check"


def demands(call, load):
    slab = {
        "rectangle": {"x_mm": 10000, "y_mm": 2450},
        "edge_supports": [{"edge": "EDGE_X_MIN"}, {"edge": "EDGE_X_MAX"}],
        "loads": [{"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "load_case": {"area_load_kn_m2": load}}],
        "exclude_self_weight": True,
        "basis": {"overrides": {"gamma_g_sup": 1, "k_def": 0.8}},
    }
    layup = {"notation": "30-40-30-40-30-40-30", "material": {"name": "C24", "g_rolling_mpa": 69}}
    checks = call(ROUTE, {"layup": layup, "slab": slab})["assessment"]["checks"]
    return {check["name"]: check["demand"] for check in checks}


def test_one_way_slab(table, call):
    rows = table.program("Example 6.2: seven layers over 10 m", topic="Rolling shear beside the support")
    ultimate = demands(call, 4.335)
    rows.agrees("Bending stress (MPa)", "8.75", ultimate["bending"], rel=0.01)
    why = "The check takes it 84 mm from the support, where a spread of 35° meets the mid-plane."
    rows.compares("Rolling shear stress (MPa)", "0.1224", ultimate["rolling_shear"], why=why)
    assert ultimate["rolling_shear"] == pytest.approx(0.1224 * (1 - 84 / 5000), rel=0.002)
    rows.agrees("Final deflection (mm)", "47.0", demands(call, 1.589)["final_deflection"], rel=0.01)
