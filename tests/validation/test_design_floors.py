"""Design checks of floors

StruSoft FEM-Design, *Theory of Laminated Composite Shells*, example 6.2; Slotboom's CLT deflection tables; and example
3.6.1 of a CLT handbook (all second-hand). Swedish Wood, *KL-trähandbok* (2017), example 5.7.1, read on traguiden.se.
"""

import pytest

from tests.design.builders import basis, checked, floor, layup, value

ROUTE = "floors:check"
BARE = {"exclude_self_weight": True}


def test_fem_design_one_way_slab(table):
    rows = table.program(
        "FEM-Design one-way slab, by floors:check", "Seven layers over 10 m. The references are finite-element results."
    )
    panel = layup("30-40-30-40-30-40-30", g_rolling_mpa=69.0)
    ultimate = checked(panel, floor(10000.0, dead=4.335, live=0, basis=basis(gamma_g_sup=1.0), **BARE))
    rows.agrees("V, kN/m", "21.67", value(ultimate["shear"], "V_d"), rel=0.001)
    rows.agrees("M, kNm/m", "54.25", value(ultimate["bending"], "M_d"), rel=0.002)
    rows.agrees("σ, MPa", "8.75", ultimate["bending"].demand, rel=0.005)
    rows.agrees("Rolling shear, MPa", "0.1224", ultimate["rolling_shear"].demand, rel=0.01)
    service = checked(panel, floor(10000.0, dead=1.589, live=0, **BARE))
    rows.agrees("Final deflection, mm", "47.0", service["final_deflection"].demand, rel=0.01)


def test_handbook_deflection(table):
    rows = table.published("Handbook example 3.6.1, by floors:check", "20-40-20-40-20 over 6 m under 3 kN/m².")
    assessment = checked(layup("20-40-20-40-20", g_xz_mpa=650.0), floor(6000.0, dead=0, live=3.0, **BARE))
    rows.agrees("W_net, cm³/m", "2086", value(assessment["bending"], "W_net"))
    rows.agrees("Deflection, mm", "33.0", assessment["instantaneous_deflection"].demand, rel=0.005)


def test_swedish_handbook_floor(table):
    rows = table.published(
        "Swedish handbook example 5.7.1",
        "40-20-40-20-40 of C24 over 4.5 m, by eq. 6.10b with ξ = 0.89.",
        topic="A handbook's floor",
    )
    assessment = checked(layup(), floor(4500.0, dead=1.1, basis=basis(xi=0.89), **BARE))
    rows.agrees("M_d, kNm/m", "10.93", value(assessment["bending"], "M_d"), rel=0.001)
    rows.agrees("V_d, kN/m", "9.72", value(assessment["shear"], "V_d"))
    for name, demand, resistance in (
        ("bending", "2.88", "15.36"),
        ("shear", "0.083", "2.56"),
    ):
        label = name.replace("_", " ").capitalize()
        rows.agrees(f"{label} stress, MPa", demand, assessment[name].demand)
        rows.agrees(f"{label} strength, MPa", resistance, assessment[name].resistance)
    rolling, why = assessment["rolling_shear"], "The print is cut off, not rounded: its own inputs give 0.0767."
    rows.compares("Rolling shear stress, MPa", "0.076", rolling.demand, why=why)
    assert rolling.demand == pytest.approx(0.0767, rel=0.001)
    rows.agrees("Rolling shear strength, MPa", "0.45", rolling.resistance)
    alone = checked(layup(), floor(4500.0, dead=1.1, live=0, **BARE))["instantaneous_deflection"].demand
    rows.compares("Deflection under g_k, mm", "1.89", alone, within=0.02, why="The handbook uses the gamma method.")


def deflection(call, spans_mm, flexibility_m2):
    """Under an even load on all spans, with the given ratio of EI to GA."""
    layup = {"notation": "40-20-40-20-40", "material": {"name": "C24"}}
    stiffness = call("layups:computeStiffness", {"layup": layup})
    given = {key: stiffness[key] for key in ("thickness_mm", "membrane_kn_m", "shear_kn_m")}
    given["bending_knm"] = {"c11": 1000, "c22": 1000, "c66": 100}
    given["shear_kn_m"]["xz"] = 1000 / flexibility_m2
    loads = [{"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "area_load_kn_m2": 1}]
    request = {
        "layup": layup,
        "stiffness": given,
        "floor": {"spans_mm": spans_mm, "support_widths_mm": [100], "loads": loads, **BARE},
    }
    checks = call(ROUTE, request)["assessment"]["checks"]
    return next(check["demand"] for check in checks if check["name"] == "final_deflection")


@pytest.mark.parametrize(
    ("count", "published"),
    [
        (1, ["1.24 1.11 1.06 1.03", "1.72 1.32 1.18 1.08", "2.68 1.75 1.42 1.19"]),
        (2, ["1.66 1.29 1.17 1.07", "2.97 1.88 1.50 1.22", "5.50 3.04 2.16 1.52"]),
    ],
)
def test_span_factors(table, call, count, published):
    rows = table.program(f"Shear-flexible over shear-rigid deflection, {count} span{'s' * (count - 1)}")
    for flexibility, line in zip((0.1, 0.3, 0.7), published, strict=True):
        for span, factor in zip((2, 3, 4, 6), line.split(), strict=True):
            soft, rigid = (deflection(call, [1000 * span] * count, ratio) for ratio in (flexibility, 1e-5))
            rows.agrees(f"EI/GA {flexibility} m², span {span} m", factor, soft / rigid, rel=0.005)
