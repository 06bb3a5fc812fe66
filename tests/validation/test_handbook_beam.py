"""A floor strip from the CLT Handbook

Section 3.6 of "The CLT Handbook" (by its numbering, Swedish Wood's), second-hand from the examples of
github.com/madil4/awatif. Layers 20-40-20-40-20 mm with E0 11000, G 650 and rolling shear 50 MPa; net section; a
span of 6 m under 3 kN/m².
"""

from tests.mechanics.layups import NET, by_method, stack
from tests.validation.strips import one_way

ROUTE = "layups:computeBeam"


def test_section_and_deflection(table, call):
    strip = table.published("Section properties and deflection of a strip 1 m wide")
    panel = {"layup": stack([20, 40, 20, 40, 20], g_xy_mpa=650, g_xz_mpa=650), "convention": NET}
    beam = call("layups:computeBeam", panel | {"span_mm": 6000, "area_load_kn_m2": 3})
    timoshenko = by_method(beam["results"])["timoshenko"]
    stresses = call("layups:computeStresses", panel | {"resultants": {"m_x_knm_m": 1}})["extremes"]
    strip.agrees("Neutral axis above the bottom (mm)", "70", 70 + beam["neutral_axis_mm"])
    strip.agrees("I net (10⁶ mm⁴)", "146.0", timoshenko["bending_stiffness_knm2"] * 1e3 / 11000)
    faces = table.published("Section moduli", route="layups:computeStresses")
    faces.agrees("W bottom (10⁶ mm³)", "2.086", 1 / stresses["tension_mpa"])
    faces.agrees("W top (10⁶ mm³)", "2.086", -1 / stresses["compression_mpa"])
    strip.agrees("Deflection (mm)", "33.0", timoshenko["deflection"]["total_mm"], rel=0.005)


def test_plate_elements(table, call):
    (case,) = one_way(call, "20-40-20-40-20", {"g_xy_mpa": 650, "g_xz_mpa": 650}, 6000, 1000, [3])
    table.published("The same strip by plate elements", route="plates:solve").agrees(
        "Deflection (mm)", 33.0, case["max_deflection_mm"], rel=0.005
    )
