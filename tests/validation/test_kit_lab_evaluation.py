"""Evaluation of the Karlsruhe diagonal compression tests

Tables 18, 19, 21 and 22. The printed stresses need a
specimen width of 450 mm, not the 500 mm of the text. Corrected values are our own recomputation from the
thesis's inputs by its eq. 4.5.27 to 4.6.36.
"""

import pytest

from tests.lab.curves import voided

ROUTE = "tests:evaluateDiagonalCompression"
# Board width, gap, Fmax and the measured modulus.
SERIES = {
    "A0": (75, 0, 325.32, 495.92),
    "A1": (75, 75, 96.06, 173.17),
    "A2": (75, 150, 46.27, 125.21),
    "B1": (95, 95, 86.96, 244.56),
    "B2": (115, 115, 110.49, 305.92),
}
# Tables 21 and 22: τ, σ90, f_v,net, f_v,gross and τ_tor.
PRINTED = {
    "A0": ("3.61", "0.29", "8.71", "3.29", "3.29"),
    "A1": ("1.07", "0.24", "5.18", "1.26", "1.80"),
    "A2": ("0.51", "0.20", "3.35", "0.64", "1.06"),
    "B1": ("0.97", "0.21", "4.69", "1.14", "1.63"),
    "B2": ("1.23", "0.27", "5.96", "1.45", "2.07"),
}
WHY = (
    "The table puts τ/ρ into eq. 4.5.27, although EyM refers to the gross thickness.",
    "The table divides by ρ twice, eq. 4.5.32 once; and its σ90 is too high.",
    "It follows from the table's σ90.",
    "It follows from the table's σ90; for B1 and B2 the table also keeps the board width of 75 mm.",
)


def by_the_equations(stress, fill, width, first=1.0):
    """|σ90|, f_v,net, f_v,gross and τ_tor. With `first` = 1/ρ, the stress is divided as the tables divide it."""
    rho = (40 + 60 * fill) / 100
    across = stress * first * 370 / ((11000 * 40 * fill + 370 * (40 + 20 * fill)) / 100)
    gain = 1.15 * across - 0.13 * across**2
    gross = stress / rho - gain
    return across, stress * first * 100 / 40 / rho - gain, gross, 3 * gross * 100 / 80 * 20 / (width * rho)


@pytest.mark.parametrize("name", SERIES)
def test_strengths(call, table, name):
    rows = table.published("Stresses at failure in MPa (tables 21 and 22)")
    width, gap, force, _ = SERIES[name]
    request = {"width_mm": 450, "layup": voided(width, gap), "specimens": [{"max_force_kn": force}]}
    result = call("tests:evaluateDiagonalCompression", request)["specimens"][0]
    rows.agrees(f"{name} τ", PRINTED[name][0], result["shear_stress_mpa"])
    fields = ("cross_grain_stress", "net_shear_strength", "gross_shear_strength", "torsional_strength")
    stress, fill = force * 1e3 / (2 * 450 * 100), width / (width + gap)
    corrected = by_the_equations(stress, fill, width)
    as_tabulated = by_the_equations(stress, fill, 75, first=100 / (40 + 60 * fill))
    for index, symbol in enumerate(("|σ90|", "f_v,net", "f_v,gross", "τ_tor")):
        printed, ours = PRINTED[name][index + 1], abs(result[f"{fields[index]}_mpa"])
        assert as_tabulated[index] == pytest.approx(float(printed), abs=0.01), "the stated cause explains the print"
        if gap:
            rows.misprint(f"{name} {symbol}", printed, ours, corrected=corrected[index], rel=1e-9, why=WHY[index])
        else:
            rows.agrees(f"{name} {symbol}", printed, ours)
    gain = stress / ((40 + 60 * fill) / 100) - corrected[2]
    assert result["wood_shear_strength_mpa"] == pytest.approx(stress * 100 / (40 * fill) - gain)


def test_void_coefficients(call, table):
    note = (
        "Moduli in MPa on the net thickness. The coefficients follow from least squares on (α − αEN)/√αEN for the "
        "power form and on G for the exponential one, not from the printed eq. 4.3.22."
    )
    rows = table.published(
        "Void formulas refitted to the five series (tables 18 and 19)", note, route="tests:fitVoidModel"
    )
    series = [
        {"name": name, "layup": voided(width, gap), "g_net_mpa": g} for name, (width, gap, _, g) in SERIES.items()
    ]
    printed = {
        "void_power": (("0.61723", "-0.49823", "-4.4098"), ("457.32", "199.85", "118.15", "253.71", "301.21")),
        "void_exponential": (("0.7246", "-0.19501", "-6.4134"), ("492.83", "184.50", "111.24", "247.47", "304.42")),
    }
    for fit in call("tests:fitVoidModel", {"series": series})["results"]:
        coefficients, moduli = printed[fit["method"]]
        for name, value in zip(("c1", "c2", "c3"), coefficients, strict=True):
            rows.agrees(f"{fit['method']} {name}", value, fit["void_model"][name], rel=1e-4)
        for ours, value in zip(fit["series"], moduli, strict=True):
            rows.agrees(f"{fit['method']} {ours['name']}", value, ours["fitted_mpa"], rel=2e-4)
