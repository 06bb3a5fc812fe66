"""Laminated shell examples

Examples 6.1.1.1, 6.2 and 6.4, second-hand from the tests of github.com/madil4/awatif. Units are kN and m.
"""

from crosslam.mechanics.inplane.stresses import in_plane_stresses
from tests.inplane import layups as in_plane
from tests.mechanics.layups import NET, by_method, stack
from tests.validation.strips import one_way

ROUTE = "layups:computeStiffness"


def test_unsymmetric_layup_of_two_materials(table, call):
    matrix = table.program("Example 6.1.1.1: 15-40-35 mm from the top, two materials", "It fixes the sign of B.")
    layup = stack([15, 40, 35], e0_mpa=11600, e90_mpa=450, nu_xy=0.4, g_rolling_mpa=100) | {"edge_glued": True}
    core = {"e0_mpa": 8000, "e90_mpa": 270, "g_xy_mpa": 500, "g_xz_mpa": 500, "g_rolling_mpa": 50}
    layup["layers"][1]["material"] = core
    ours = call("layups:computeStiffness", {"layup": layup})
    for symbol, field, values in (
        ("A", "membrane_kn_m", "594460 13400 344400 54500"),
        ("B", "coupling_kn", "-4560 -29 3036 -76"),
        ("D", "bending_knm", "602.7 10.33 98.35 40.14"),
    ):
        for term, value in zip(("11", "12", "22", "66"), values.split(), strict=True):
            matrix.agrees(symbol + term, value, ours[field][f"c{term}"], rel=0.001)
    matrix.agrees("Sxz", "5979", ours["shear_kn_m"]["xz"], rel=0.002)
    matrix.agrees("Syz", "21320", ours["shear_kn_m"]["yz"], rel=0.002)


def test_one_way_slab(table, call):
    slab = table.program(
        "Example 6.2: seven layers over 10 m",
        "The reference values are finite-element results.",
        route="layups:computeBeam",
    )
    panel = {"layup": stack([30, 40, 30, 40, 30, 40, 30], g_rolling_mpa=69), "convention": NET}
    ultimate = call("layups:computeBeam", panel | {"span_mm": 10000, "area_load_kn_m2": 4.335})
    moment, shear = ultimate["mid_span_moment_knm"], ultimate["support_reaction_kn"]
    stresses = call("layups:computeStresses", panel | {"resultants": {"m_x_knm_m": moment, "v_x_kn_m": shear}})
    final = call("layups:computeBeam", panel | {"span_mm": 10000, "area_load_kn_m2": 1.589, "creep": {"k_def": 0.8}})
    deflection = by_method(final["results"])["timoshenko"]["deflection"]["total_mm"]
    slab.agrees("Shear force", "21.67", shear, rel=0.001)
    slab.agrees("Moment", "54.25", moment, rel=0.002)
    slab.agrees("Final deflection (mm)", "47.0", deflection, rel=0.01)
    layers = table.program("Example 6.2: stresses, MPa", route="layups:computeStresses")
    layers.agrees("Bending", "8.75", stresses["extremes"]["tension_mpa"], rel=0.01)
    layers.agrees("Rolling shear", "0.1224", stresses["extremes"]["rolling_shear_mpa"], rel=0.01)


def test_torsion(table):
    rows = table.program(
        "Example 6.4: torsion in 40-20-40 under 264.65 kN/m, boards 150 mm, MPa", route="layups:computeInPlaneStresses"
    )
    result = in_plane_stresses(in_plane.layup("40-20-40", 150), 264.65)
    for method in ("equilibrium", "rvse", "flaig_beam"):
        rows.agrees(f"τT, {method}", 2.647, result.by(method).max_torsion_mpa, rel=0.001)
    utilisation = result.by("flaig_beam").max_torsion_mpa / 3.5 + 0.3292 / 1.5
    rows.agrees("τT/3.5 + 0.3292/1.5", 0.9758, utilisation, rel=0.001)


def test_one_way_slab_by_plate_elements(table, call):
    notation, material = "30-40-30-40-30-40-30", {"g_rolling_mpa": 69}
    ultimate, service = one_way(call, notation, material, 10000, 2450, [4.335, 1.589], creep={"k_def": 0.8})
    slab = table.program(
        "Example 6.2 by plate elements: a one-way slab of 10 m × 2.45 m",
        "The source's figures are finite-element results too.",
        route="plates:solve",
    )
    slab.agrees("Shear force (kN/m)", 21.67, ultimate["extremes"]["v_x_kn_m"]["max"]["value"], rel=0.01)
    slab.agrees("Moment (kNm/m)", 54.25, ultimate["extremes"]["m_x_knm_m"]["max"]["value"], rel=0.01)
    slab.agrees("Bending stress (MPa)", 8.75, ultimate["stresses"]["tension_mpa"]["value"], rel=0.01)
    slab.agrees("Rolling shear stress (MPa)", 0.1224, ultimate["stresses"]["rolling_shear_mpa"]["value"], rel=0.01)
    slab.agrees("Final deflection (mm)", 47.0, service["max_deflection_mm"], rel=0.01)
