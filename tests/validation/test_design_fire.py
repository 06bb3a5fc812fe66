"""The section after a fire

Swedish Wood, *KL-trähandbok* (2017), examples 7.4.1 to 7.4.4, read on traguiden.se, and example 8.5.10 of the Canadian
CLT Handbook (second-hand). Each takes the zero-strength layer that its source gives. The examples stop at the section;
the stresses in it are tested against our own derivations only.
"""

from tests.mechanics.layups import by_method

ROUTE = "floors:check"
PERMANENT = {"category": "ACTION_CATEGORY_PERMANENT"}
MEMBERS = {
    "floor": {"spans_mm": [4000], "support_widths_mm": [100], "loads": [{"action": PERMANENT, "area_load_kn_m2": 1}]},
    "wall": {"height_mm": 3000, "length_mm": 2400, "loads": [{"action": PERMANENT, "vertical_kn_m": 10}]},
}


def fire(duration_min, zero_strength_layer_mm, *, bonded=True, gypsum_mm=None):
    asked = {
        "duration_min": duration_min,
        "zero_strength_layer_mm": zero_strength_layer_mm,
        "layers_stay_bonded": bonded,
    }
    if gypsum_mm:
        asked |= {"protection_min": 45, "cladding": {"kind": "CLADDING_KIND_GYPSUM_F", "thickness_mm": gypsum_mm}}
    return asked


def residual_section(call, member, layup, **options):
    return call(f"{member}s:check", {"layup": layup, member: MEMBERS[member] | options})["residual_section"]


def test_swedish_handbook(table, call):
    note = "Layers of 19 mm. The gypsum is of type F, and falls after 45 min."
    tables = {
        member: table.published(f"Swedish handbook: {member}s", note, route=f"{member}s:check") for member in MEMBERS
    }
    for member, label, count, asked, char, left in (
        ("floor", "60 min, bonded", 7, fire(60, 25), "39", "69"),
        ("floor", "60 min, layers fall off", 7, fire(60, 25, bonded=False), "59", "49"),
        ("floor", "60 min, behind 12.5 mm of gypsum (7.4.2)", 7, fire(60, 25, gypsum_mm=12.5), "28", "80"),
        ("wall", "30 min, bonded", 5, fire(30, 17), "20", "58"),
        ("wall", "60 min, behind 15 mm of gypsum (7.4.4)", 5, fire(60, 20, gypsum_mm=15), "26", "49"),
    ):
        layup = {"notation": "-".join(["19"] * count), "material": {"name": "C24"}, "board_width_mm": 150}
        residual = residual_section(call, member, layup, fire=asked)
        tables[member].agrees(f"{label}: char, mm", char, residual["char_depth_bottom_mm"])
        tables[member].agrees(f"{label}: left, mm", left, residual["thickness_mm"])


def test_canadian_handbook(table, call):
    note = "5 × 35 mm after 90 min at 0.8 mm/min, with 7 mm, and E90 = 300 MPa."
    rows = table.published("Canadian handbook", note, topic="Shear stiffness after a fire")
    moduli = {"e0_mpa": 11700, "e90_mpa": 300, "g_xy_mpa": 731, "g_xz_mpa": 731, "g_rolling_mpa": 56.2, "nu_xy": 0}
    layup = {"notation": "35-35-35-35-35", "material": {"name": "C24", **moduli}}
    basis = {"overrides": {"charring_rate_mm_min": 0.8}}
    residual = residual_section(call, "floor", layup, fire=fire(90, 7), basis=basis)
    rows.agrees("Thickness, mm", "96", residual["thickness_mm"])
    rows.agrees("Third layer, mm", "26", residual["layer_thicknesses_mm"][2])
    left = "-".join(f"{thickness:g}" for thickness in residual["layer_thicknesses_mm"] if thickness)
    beam = call("layups:computeBeam", {"layup": layup | {"notation": left, "edge_glued": True}, "span_mm": 4000})
    strip = by_method(beam["results"])["timoshenko"]
    rows.agrees("Neutral axis from the cool face, mm", "45.4", 48 - beam["neutral_axis_mm"], rel=0.005)
    rows.agrees("EI, kNm²/m", "807.8", strip["bending_stiffness_knm2"], rel=0.005)
    why = "The handbook's shear analogy takes its lever arm to the charred face; ours is the energy integral."
    rows.compares("GA, MN/m", "9.03", strip["shear_stiffness_kn"] / 1e3, why=why)
