"""Plate stiffness of CLT and DLT

Spruce with E0 11000, E90 370, G 690 and rolling shear 50 MPa, and a Poisson ratio
of 0.38. Arnold lists layers from the bottom, so they are reversed here. Units are MN and m.
"""

import pytest

from tests.mechanics.layups import stack
from tests.validation.measured import MUNICH_BENDING, MUNICH_O1_NOTE, MUNICH_SHEAR_STIFFNESS

ROUTE = "layups:computeStiffness"
SERIES = {
    "O1": (20, [0, 90, 0, 90, 0]),
    "O3": (20, [0, 90, 0]),
    "O5": (40, [0, 90, 0, 90, 0]),
    "O7": (30, [0, 90, 0, 90, 0]),
    "O8": (20, [0, 90, 0, 90, 0, 90, 0]),
    "D1": (40, [0, 45, 0, 45, 0]),
    "D3": (20, [0, 45, 90, -45, 0]),
    "D4": (20, [0, 30, 90, -30, 0]),
    "D5": (40, [0, 45, 90, -45, 0]),
    "D6": (40, [0, 30, 90, -30, 0]),
    "D7": (30, [0, 45, 90, -45, 0]),
    "D8": (20, [0, 90, 45, 0, -45, 90, 0]),
    "D9": (20, [0, 45, -45, 90, 45, -45, 0]),
}
RECOMPUTED = "Recomputed from Arnold's inputs, apart from the product's code."
G45 = "Arnold rounds G(45°) = 93.2 MPa up to 94."


@pytest.fixture
def series(call):
    def compute(name, **options):
        thickness, angles = SERIES[name]
        result = call("layups:computeStiffness", {"layup": stack([thickness] * len(angles), angles[::-1]), **options})
        blocks = {"A": "membrane_kn_m", "B": "coupling_kn", "D": "bending_knm", "S": "shear_kn_m"}
        blocks["SA "] = "shear_analogy_kn_m"
        figures = {
            symbol + term.removeprefix("c"): value / 1000
            for symbol, field in blocks.items()
            for term, value in result[field].items()
        }
        figures["Bxy"] = result["torsional_stiffness_knm"] / 1000
        figures["Bxy,eff"] = result["effective_torsional_stiffness_knm"] / 1000
        return result | figures

    return compute


def rows(text):
    return [line.split() for line in text.strip().splitlines()]


def test_measured_stiffness(table, series):
    note = "With the nominal moduli of the wood."
    bending = table.tested("Table 7.3: local bending stiffness, MNm²/m", note, topic="Bending stiffness of DLT")
    bending.compares("D1", MUNICH_BENDING, series("D1")["D11"])
    note += " The test shears a short block evenly, which a plate in bending does not."
    shear = table.tested(
        "Table 6.6: transverse shear stiffness along x, MN/m", note, topic="Transverse shear stiffness"
    )
    for name, measured in MUNICH_SHEAR_STIFFNESS.items():
        shear.compares(name, measured, series(name)["Sxz"], why=MUNICH_O1_NOTE if name == "O1" else "")


def test_recomputed_stiffness(table, series):
    checked = table.derived("Stiffness of seven series", f"{RECOMPUTED} SA is the shear analogy.")
    names = ("A11", "A66", "D11", "D22", "D66", "B16", "Sxz", "Syz", "SA xz", "SA yz")
    for name, *values in rows("""
        O1 678.1 69.0 0.736 0.216 0.0575 0.000 7.96 4.89 7.46 3.73
        D3 594.3 152.8 0.785 0.094 0.0938 -2.136 7.68 12.86 7.46 6.57
        D4 722.0 131.9 0.840 0.057 0.0847 -2.576 9.51 10.33 9.52 4.76
        O7 1017.1 103.5 2.484 0.729 0.1941 0.000 11.94 7.33 11.19 5.59
        O8 906.6 96.6 1.823 0.790 0.1578 0.000 11.35 8.31 11.19 7.46
        D8 822.8 180.4 1.701 0.839 0.1941 -2.136 11.63 8.02 11.19 7.46
        D9 738.9 264.3 1.906 0.360 0.3310 -2.136 11.17 14.12 11.19 9.52
    """):
        ours = series(name)
        for quantity, value in zip(names, values, strict=True):
            checked.agrees(f"{name} {quantity}", value, ours[quantity])


def test_table_5_1(table, call):
    moduli = table.published("Table 5.1: moduli at an angle to the grain (MPa)")
    request = {"layup": stack([20]), "angles_deg": list(range(0, 91, 15))}
    published = rows("""
        11000 11000 690
        5633 3761 371
        2088 1344 164
        958 716 93
        560 488 65
        410 396 53
        370 370 50
    """)
    results = call("layups:computeStiffness", request)["engineering_constants"]
    for result, (tensor, hankinson, shear) in zip(results, published, strict=True):
        angle, ours = f"{result['angle_deg']:g}°", result["laminations"][0]
        moduli.agrees(f"E({angle}), tensor", tensor, ours["e_mpa"])
        moduli.agrees(f"E({angle}), Hankinson", hankinson, ours["e_hankinson_mpa"])
        moduli.agrees(f"G({angle})", shear, ours["g_xz_mpa"])


def test_table_6_1(table, series):
    shear = table.published(
        "Table 6.1: transverse shear stiffness", f"By the energy integral (S) and shear analogy (SA). {G45}"
    )
    for name, *values in rows("""
        O3 4.41 11.88 3.73 -
        O1 7.96 4.89 7.46 3.73
        D3 7.68 12.86 7.49 6.62
        D4 9.52 10.33 9.51 4.75
        O5 15.92 9.78 14.92 7.46
        D5 15.36 25.72 14.98 13.24
        D6 19.03 20.66 19.02 9.50
        D1 28.08 9.94 26.47 5.22
        O8 11.35 8.31 11.19 7.46
        D8 11.65 8.05 11.22 7.49
        D9 11.23 14.22 11.25 9.59
        O7 11.94 7.34 11.19 7.33
        D7 11.52 19.29 11.23 9.93
    """):
        ours = series(name)
        for quantity, value in zip(("Sxz", "Syz", "SA xz", "SA yz"), values, strict=True):
            if value == "-":
                assert quantity not in ours, "the table has no solution for three layers either"
            elif (name, quantity) == ("O7", "SA yz"):
                why = "The table repeats Syz. The value must be 1.5 times that of O1."
                shear.misprint(f"{name} {quantity}", value, ours[quantity], corrected="5.59", why=why)
            else:
                shear.agrees(f"{name} {quantity}", value, ours[quantity], rel=0.009 if name[0] == "D" else 0.002)


def test_shear_correction_factors(table, series):
    kappa = table.published("Section 5.2.7: shear correction factors")
    o1, d3 = (series(name)["shear_correction_factor"] for name in ("O1", "D3"))
    why = "The printed factor does not give the printed stiffness, which is {} over a sum of G t of {}."
    kappa.misprint("O1 xz", "0.181", o1["xz"], corrected=7.96 / 43.4, rel=1e-3, why=why.format(7.96, 43.4))
    kappa.misprint("O1 yz", "0.163", o1["yz"], corrected=4.89 / 30.6, rel=1e-3, why=why.format(4.89, 30.6))
    kappa.agrees("D3 xz", "0.238", d3["xz"])
    kappa.agrees("D3 yz", "0.659", d3["yz"], rel=0.002)


def test_equations_5_27_and_5_28(table, series):
    matrix = table.published("Equations 5.27 and 5.28", "D is printed negative; the magnitudes are compared.")
    o1, d3 = series("O1"), series("D3")
    matrix.agrees("O1 A11", "679", o1["A11"], rel=0.002)
    matrix.misprint("O1 A12", "141", o1["A12"], corrected="14.1", why="The decimal point has slipped.")
    matrix.agrees("O1 A22", "465", o1["A22"], rel=0.002)
    matrix.misprint("O1 D11", "-0.74", o1["D11"], corrected="0.74", why="A bending stiffness is positive.")
    matrix.misprint("D3 B16", "0.002", d3["B16"], corrected="-2.136", why="Too small by 1000; A24 has the sign.")


def test_equations_a22_to_a26(table, series):
    matrix = table.published("Equations A22 to A26", f"D is printed negative; the magnitudes are compared. {G45}")
    names = ("A11", "A12", "A22", "A66", "B16", "B26", "D11", "D12", "D22", "D66", "Sxz", "Syz")
    misprints = {
        ("O7", "Sxz"): ("11.94", "Sxz and Syz are swapped; table 6.1 has them right."),
        ("O7", "Syz"): ("7.33", "Sxz and Syz are swapped; table 6.1 has them right."),
        ("O8", "D66"): ("0.1578", "This series alone carries a twist factor of 0.65."),
        ("D8", "A11"): ("822.8", "One digit is wrong: the printed A11 + A22 + 2 A12 must equal that of D9."),
    }
    for name, *values in rows("""
        O7 1017 21.19 696.68 103.50 0.000 0.000 2.484 0.040 0.730 0.194 7.33 11.94
        O8 906.6 19.78 693.0 96.60 0.000 0.000 1.822 0.032 0.790 0.102557 11.35 8.31
        D7 891.4 146.9 570.9 229.24 -4.806 -4.806 2.650 0.162 0.318 0.316 11.52 19.29
        D8 823.78 103.61 609.14 180.43 -2.136 -2.136 1.701 0.069 0.839 0.194 11.65 8.05
        D9 738.9 187.4 525.3 264.26 -2.136 -2.136 1.906 0.206 0.360 0.331 11.23 14.22
    """):
        ours = series(name)
        for quantity, value in zip(names, values, strict=True):
            if (name, quantity) in misprints:
                corrected, why = misprints[name, quantity]
                matrix.misprint(f"{name} {quantity}", value, ours[quantity], corrected=corrected, why=why)
            else:
                loose = quantity[0] == "S" and name[0] == "D"
                matrix.agrees(f"{name} {quantity}", value, ours[quantity], rel=0.008 if loose else 0.001, abs=0.001)
    matrix.agrees("O8 D66 with twist_factor 0.65", "0.102557", series("O8", twist_factor=0.65)["D66"])


TABLE_8_8 = {
    "T0": """
        D11 0.74 0.79 0.84 5.90 6.29 6.74 6.35
        D22 0.22 0.09 0.06 1.73 0.76 0.46 0.70
        Bxy 0.12 0.19 0.17 0.92 1.50 1.36 1.50
        Sxz 7.96 7.68 9.52 15.92 15.36 19.03 28.08
        Syz 4.89 12.86 10.33 9.78 25.72 20.66 9.94""",
    "T_FIN": """
        D11 0.61 0.65 0.70 4.90 5.18 5.57 5.23
        D22 0.17 0.06 0.03 1.37 0.50 0.26 0.45
        Bxy 0.03 0.11 0.09 0.26 0.85 0.70 0.85
        Sxz 2.32 2.26 2.86 4.64 4.52 5.73 8.31
        Syz 1.34 4.19 3.49 2.68 8.38 6.97 2.91""",
    "T_INF": """
        D11 0.61 0.64 0.69 4.87 5.15 5.55 5.21
        D22 0.16 0.05 0.02 1.29 0.39 0.14 0.42
        Bxy 0.01 0.09 0.07 0.05 0.68 0.52 0.68
        Sxz 0.41 0.40 0.52 0.82 0.80 1.03 1.47
        Syz 0.22 0.78 0.75 0.45 1.56 1.49 0.50""",
}


@pytest.mark.parametrize("state", TABLE_8_8)
def test_table_8_8(table, series, state):
    note = "Ours divides each modulus by 1 + k. After creep Arnold's values differ, most in shear. In bending, his "
    note += "eq. 5.10 keeps the Poisson factor at its initial value."
    creep = table.published("Table 8.8: creep", note, topic="Stiffness after creep")
    names = ("O1", "D3", "D4", "O5", "D5", "D6", "D1")
    ours = {name: series(name, creep={"state": f"CREEP_STATE_{state}"}) for name in names}
    for quantity, *values in rows(TABLE_8_8[state]):
        for name, value in zip(names, values, strict=True):
            label = f"{name} {quantity}, {state.lower()}"
            if label == "D1 D22, t_inf":
                why = "D1 is D5 with its middle layer turned, which takes 0.049 off the printed 0.39."
                creep.misprint(label, value, ours[name][quantity], corrected=0.39 - 0.049, abs=0.01, why=why)
            elif state == "T0":
                creep.agrees(label, value, ours[name][quantity], rel=0.01)
            else:
                creep.compares(label, value, ours[name][quantity])


def test_recomputed_creep_and_torsion(table, series):
    checked = table.derived("Creep and the effective torsional stiffness of eq. 8.8", RECOMPUTED)
    final = series("O1", creep={"state": "CREEP_STATE_T_FIN"})
    for quantity, value in (("D11", "0.610"), ("D22", "0.170"), ("Sxz", "2.28"), ("Syz", "1.34")):
        checked.agrees(f"O1 {quantity}, t_fin", value, final[quantity])
    for name, value in (("O1", "0.101"), ("O5", "0.773"), ("D3", "0.135")):
        checked.agrees(f"{name} Bxy,eff", value, series(name)["Bxy,eff"])


def test_table_8_9(table, series):
    creep = table.published(
        "Table 8.9: creep with given coefficients",
        "k = 0.1, 0.8 and 2.3 at t_fin. Series O1.",
        topic="Stiffness after creep",
    )
    ours = series("O1", creep={"k_longitudinal": 0.1, "k_transverse": 0.8, "k_shear": 2.3})
    why = "The bending rows repeat the values at t0. Twist depends on G alone here: 0.115 / 3.3."
    creep.misprint("Bxy", "0.12", ours["Bxy"], corrected=0.115 / 3.3, rel=1e-9, why=why)
    for quantity, value in (("Sxz", "2.46"), ("Syz", "1.43")):
        creep.compares(quantity, value, ours[quantity], why="As in table 8.8.")


def test_table_9_1_and_homogenization(table, series):
    other = table.published("Tables 9.1 and 10.9")
    for name, value in (("O1", "17.25"), ("D3", "38.25"), ("D4", "33.00")):
        other.agrees(f"{name} A66 / 4", value, series(name, in_plane_shear_factor=0.25)["A66"], rel=0.002)
    why = "Eq. 10.1 sums t sin²θ, which is 3/7. The table prints 4/7, the sum of t cos²θ."
    for name in ("O8", "D8"):
        ours = series(name)["homogenisation_ratio"]
        other.misprint(f"{name} homogenisation ratio", "0.571", ours, corrected=3 / 7, rel=1e-9, why=why)
