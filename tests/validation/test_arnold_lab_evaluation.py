"""Evaluation of Arnold's tests

Tables 6.6, 7.2, 7.3, 8.4, 8.5, 9.2 and 9.3.
The printed slopes and forces go in, and the printed results must come out.
"""

import math

from tests.lab.curves import by_method, series_of

MATERIAL = {"e0_mpa": 11000, "e90_mpa": 370, "g_xy_mpa": 690, "g_xz_mpa": 690, "g_rolling_mpa": 50, "nu_xy": 0.38}
LAYUPS = {"O1": "20-20-20-20-20", "D3": "20@0/20@-45/20@90/20@45/20@0", "D4": "20@0/20@-30/20@90/20@30/20@0"}
ROUNDED_SLOPE = "The slope is printed to three or four digits."

# Table 6.6: Fmax, slope, G, S and f_v.
INCLINED = {
    "O1-x": [
        (71.3, 179.6, "217.81", "21.02", "1.69"),
        (79.1, 170.7, "207.00", "20.07", "1.60"),
        (86.6, 153.9, "186.70", "18.27", "1.75"),
    ],
    "O1-y": [
        (67.8, 154.6, "187.46", "11.25", "1.37"),
        (77.7, 129.8, "157.43", "9.45", "1.57"),
        (83.5, 116.1, "140.76", "8.45", "1.69"),
    ],
    "D3-x": [
        (58.2, 76.1, "92.27", "9.42", "1.18"),
        (61.6, 73.4, "89.01", "9.10", "1.25"),
        (53.4, 79.0, "95.84", "9.77", "1.08"),
    ],
    "D3-y": [
        (72.1, 112.9, "136.98", "8.22", None),
        (55.8, 116.1, "140.84", "8.45", "1.13"),
        (52.3, 114.7, "139.07", "8.34", "1.06"),
    ],
    "D4-x": [
        (81.3, 81.6, "98.98", "10.08", "1.64"),
        (60.2, 67.7, "82.05", "8.42", "1.22"),
        (73.3, 74.8, "90.66", "9.26", "1.48"),
    ],
    "D4-y": [
        (74.3, 97.3, "118.01", "7.08", None),
        (67.5, 108.5, "131.62", "10.53", "1.37"),
        (63.5, 102.6, "124.40", "9.95", "1.28"),
    ],
}
# Tables 7.2 and 7.3: global and local slope, Bx, Bx,eff and Sxz.
BENDING = [
    (1847.52, 34696.09, "5.42", "5.24", None),
    (2031.11, 39045.22, "6.10", "5.76", "45.89"),
    (1871.52, 36424.43, "5.69", "5.31", "34.96"),
    (1907.71, 39533.63, "6.18", "5.41", "19.28"),
    (1987.71, 36931.13, "5.77", "5.62", None),
    (1824.02, 33635.95, "5.26", "5.18", None),
    (1851.81, 34052.12, "5.32", "5.25", None),
    (1782.09, 34336.11, "5.37", "5.06", "38.76"),
    (1767.58, 33412.82, "5.22", "5.02", "56.20"),
    (2020.56, 39349.33, "6.15", "5.73", "37.42"),
]
# Tables 8.4 and 8.5: slope and Bxy.
TWIST = {
    "O1": [(0.22, "0.16"), (0.22, "0.15"), (0.21, "0.15"), (0.21, "0.15")],
    "D3": [(0.28, "0.20"), (0.27, "0.20"), (0.28, "0.20")],
    "D4": [(0.28, "0.20"), (0.25, "0.18"), (0.26, "0.19")],
    "O5": [(1.247, "0.90"), (1.051, "0.76"), (1.034, "0.75"), (1.061, "0.76")],
    "D5": [(1.351, "0.97"), (1.364, "0.98"), (1.361, "0.98"), (1.512, "1.09")],
    "D6": [(1.371, "0.99"), (1.309, "0.94"), (1.430, "1.02"), (1.321, "0.95")],
}


def test_inclined_shear(call, table):
    rows = table.published(
        "Inclined shear (table 6.6)",
        "400 × 120 mm at 14°, slip across the inner 60 mm. G and f_v in MPa, S in MN/m.",
        route="tests:evaluateInclinedShear",
    )
    for series, printed in INCLINED.items():
        request = {"length_mm": 400, "width_mm": 120, "angle_deg": 14, "gauge_distance_mm": 60}
        request["layup"] = {"notation": LAYUPS[series[:2]], "material": MATERIAL}
        request["direction"] = f"DIRECTION_{series[-1].upper()}"
        request["specimens"] = [{"max_force_kn": force, "slope_kn_mm": slope} for force, slope, *_ in printed]
        results = call("tests:evaluateInclinedShear", request)["specimens"]
        for number, (ours, (_, _, modulus, stiffness, strength)) in enumerate(zip(results, printed, strict=True), 1):
            name, panel = series.replace("-", f"-{number}-"), ours["panel_shear_stiffness_kn_m"] / 1e3
            rows.agrees(f"{name} G", modulus, ours["shear_modulus_mpa"], rel=8e-4, why=ROUNDED_SLOPE)
            if name in ("D4-2-y", "D4-3-y"):
                why = "Printed as G times 80 mm; eq. 6.11 and the other rows take 60 mm."
                rows.misprint(f"{name} S", stiffness, panel, corrected=float(modulus) * 0.06, rel=8e-4, why=why)
            else:
                rows.agrees(f"{name} S", stiffness, panel, rel=1.5e-3, why=ROUNDED_SLOPE)
            if name == "O1-1-x":
                why = "71.3 kN · cos 14° over 400 × 120 mm is 1.44."
                rows.misprint(f"{name} f_v", strength, ours["shear_strength_mpa"], corrected="1.44", why=why)
            elif strength:
                rows.agrees(f"{name} f_v", strength, ours["shear_strength_mpa"], abs=0.006)  # Fmax is rounded too


def test_four_point_bending(call, table):
    rows = table.published(
        "Four-point bending of D1 (tables 7.2 and 7.3)", "B in MNm²/m, S in MN/m.", route="tests:evaluateBending"
    )
    request = {
        "span_mm": 4600,
        "load_distance_mm": 1500,
        "width_mm": 600,
        "depth_mm": 200,
        "local_gauge_length_mm": 1000,
    }
    request["specimens"] = [{"global_slope_kn_mm": a / 1e3, "local_slope_kn_mm": b / 1e3} for a, b, *_ in BENDING]
    response = call("tests:evaluateBending", request)
    for number, (ours, (_, _, local, apparent, shear)) in enumerate(
        zip(response["specimens"], BENDING, strict=True), 1
    ):
        stiffness = {one["method"]: one.get("bending_stiffness_per_width_knm", 0) / 1e3 for one in ours["results"]}
        rows.agrees(f"D1-{number} Bx", local, stiffness["local"])
        if number == 5:
            why = "The slope of 1987.71 N/mm gives 5.64 by eq. 7.5."
            rows.misprint("D1-5 Bx,eff", apparent, stiffness["apparent"], corrected="5.64", why=why)
        else:
            rows.agrees(f"D1-{number} Bx,eff", apparent, stiffness["apparent"])
        if shear:
            rows.agrees(f"D1-{number} Sxz", shear, ours["shear_stiffness_per_width_kn_m"] / 1e3, rel=5e-4)
    for method, mean, variation in (("local", "5.65", "6.8"), ("apparent", "5.36", "5.0")):
        series = series_of(response, f"results[{method}].bending_stiffness_per_width_knm")
        rows.agrees(f"Mean, {method}", mean, series["mean"] / 1e3)
        why = "The printed figure rests on the misprinted D1-5." if method == "apparent" else ""
        rows.agrees(
            f"Variation in %, {method}",
            variation,
            100 * series["coefficient_of_variation"],
            abs=0.1 * bool(why),
            why=why,
        )


def test_plate_twist(call, table):
    rows = table.published(
        "Plate twist (tables 8.4 and 8.5)",
        "Bxy in MNm²/m, with the plate's side of 1200 mm as the lever, as printed.",
        route="tests:evaluatePlateTwist",
    )
    for series, printed in TWIST.items():
        request = {"lever_x_mm": 1200, "specimens": [{"slope_kn_mm": slope} for slope, _ in printed]}
        results = call("tests:evaluatePlateTwist", request)["specimens"]
        for number, (ours, (slope, value)) in enumerate(zip(results, printed, strict=True), 1):
            name, stiffness = f"{series}-{number}", ours["torsional_stiffness_knm"] / 1e3
            if corrected := {"O5-3": "0.744", "D6-3": "1.030"}.get(name):
                rows.misprint(name, value, stiffness, corrected=corrected, why=f"{slope} · 1.2²/2 is {corrected}.")
            elif slope < 1:
                rows.agrees(name, value, stiffness, abs=0.005 + 0.72 * 0.005, why="The slope is printed to two digits.")
            else:
                rows.agrees(name, value, stiffness, abs=0.005 + 0.72 * 0.0005)


def test_shear_frame(call, table):
    note = (
        "G in MPa. The printed slope is taken as force per change of one diagonal, as eq. 9.3 requires. The text "
        "defines it by the sum of both diagonals; if that is what was measured, the moduli are twice these."
    )
    rows = table.published("Shear frame (table 9.2)", note, route="tests:evaluateShearFrame")
    printed = {"O1": (105.89, "243.02"), "D3": (194.44, "446.24"), "D4": (139.72, "320.65")}
    request = {"side_mm": 1130, "thickness_mm": 100, "frame": "FRAME_KIND_SHEAR_FRAME"}
    request["specimens"] = [{"name": name, "slope_kn_mm": slope} for name, (slope, _) in printed.items()]
    for ours in call("tests:evaluateShearFrame", request)["specimens"]:
        rows.agrees(ours["name"], printed[ours["name"]][1], ours["g_gross_mpa"], rel=5e-5)


def test_kreuzinger_sieder(call, table):
    note = "G in MPa from the printed Ey', Ex = 6748 and Ey = 4400. The printed strains do not give the printed Ey'."
    note += " Ey' is taken as vertical, as eq. 9.9 requires. The text adds the horizontal strain; G is then Ey'/2."
    rows = table.published("Diagonal compression (table 9.3)", note, route="tests:evaluateDiagonalCompression")
    printed = [(1261.8, "315.5"), (1190.2, "297.5"), (1085.5, "271.4")]
    request = {"width_mm": 500, "thickness_mm": 100, "gauge_length_mm": 300, "ex_mpa": 6748, "ey_mpa": 4400}
    request["specimens"] = [{"vertical_slope_kn_mm": modulus * 500 * 100 / 300 / 1e3} for modulus, _ in printed]
    results = call("tests:evaluateDiagonalCompression", request)["specimens"]
    for number, (ours, (_, value), corrected) in enumerate(
        zip(results, printed, ("357.8", "335.0", "302.2"), strict=True), 1
    ):
        modulus = by_method(ours, "kreuzinger_sieder")["g_gross_mpa"]
        rows.misprint(f"O1-{number}", value, modulus, corrected=corrected, why="The table prints Ey'/4, not eq. 9.9.")
        assert math.isclose(ours["vertical_modulus_mpa"] / 4, float(value), abs_tol=0.06)
