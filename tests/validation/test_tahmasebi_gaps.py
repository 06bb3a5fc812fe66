"""Strips with air gaps in the cross layers

Five layers of 20 mm, cross boards 120 mm wide, E0 11000, G 690 and rolling shear 50 MPa;
net section. The bending tests are 200 mm wide over 1800 mm, with 5 kN at each third point.
"""

import pytest

from tests.mechanics.layups import NET, by_method, gapped
from tests.validation.measured import CHALMERS_DEFLECTIONS, CHALMERS_MODULI, CHALMERS_STRENGTHS, ratio_to_solid

ROUTE = "layups:computeGapEffects"
# Gap, shifted; then volume ratio, bonded area ratio and overlap; then the smeared modulus and κ of table 5.
CONFIGURATIONS = {
    "I": (0, False, "1.00", "1.00", None, "50", "0.183"),
    "II": (60, False, "0.87", "0.67", None, "29", "0.111"),
    "III": (60, True, "0.87", "0.67", "30", "34.5", "0.131"),
    "IV": (120, False, "0.80", "0.50", None, "23.5", "0.091"),
    "V": (120, True, "0.80", "0.50", "0", "22", "0.086"),
    "VI": (80, True, "0.84", "0.60", "20", "30", "0.115"),
}
GAPS = {"A": 0, "B": 60, "C": 120}


@pytest.fixture
def bending_test(call):
    def compute(name):
        setup = {"span_mm": 1800, "width_mm": 200, "four_point_load_kn": 10, "convention": NET}
        results = by_method(call("layups:computeGapEffects", {"layup": gapped(GAPS[name]), **setup})["results"])
        return results["gamma"], results["timoshenko"]

    return compute


@pytest.mark.parametrize("name", CONFIGURATIONS)
def test_tables_4_and_5(table, call, name):
    gap, shifted, volume, bonded, overlap, modulus, kappa = CONFIGURATIONS[name]
    ours = call("layups:computeGapEffects", {"layup": gapped(gap, shifted), "convention": NET})
    assert ours["tested_configuration"] == name
    geometry = table.published("Table 4: geometry")
    geometry.agrees(f"{name} volume ratio", volume, ours["volume_ratio"])
    geometry.agrees(f"{name} bonded area ratio", bonded, ours["bonded_area_ratio"])
    if overlap:
        geometry.agrees(f"{name} overlap (mm)", overlap, ours["overlaps"][0]["overlap_mm"])
    smeared = table.published(
        "Table 5: smeared rolling shear modulus and κ", "The paper cuts κ off after three decimals."
    )
    smeared.agrees(f"{name} modulus (MPa)", modulus, ours["cross_layers"][0]["g_rolling_mpa"])
    smeared.agrees(f"{name} κ", kappa, ours["shear_correction_factor"], abs=0.001)


@pytest.mark.parametrize(
    ("name", "kappa", "stiffness", "by_gamma", "by_timoshenko"),
    [
        ("A", "0.184", "11.54", "8.97", "9.01"),
        ("B", "0.112", "10.07", "10.28", "10.29"),
        ("C", "0.092", "9.41", "11.00", "11.00"),
    ],
)
def test_recomputed_strips(table, bending_test, name, kappa, stiffness, by_gamma, by_timoshenko):
    checked = table.derived(
        "The three bending configurations", "Recomputed from the paper's inputs, apart from the product's code."
    )
    gamma, timoshenko = bending_test(name)
    checked.agrees(f"{name} κ", kappa, timoshenko["shear_correction_factor"])
    checked.agrees(f"{name} EI, gamma (10¹⁰ Nmm²)", stiffness, gamma["effective_bending_stiffness_knm2"] / 10)
    checked.agrees(f"{name} deflection, gamma (mm)", by_gamma, gamma["deflection"]["four_point_mm"])
    checked.agrees(f"{name} deflection, Timoshenko (mm)", by_timoshenko, timoshenko["deflection"]["four_point_mm"])


@pytest.mark.parametrize(("name", "effective"), [("A", "11.5"), ("B", "10.1"), ("C", "9.47")])
def test_table_6(table, bending_test, name, effective):
    stiffness = table.published(
        "Table 6: theoretical bending stiffness (10¹⁰ Nmm²)", topic="Gamma method with the widest gaps"
    )
    gamma, timoshenko = bending_test(name)
    ours = gamma["effective_bending_stiffness_knm2"] / 10
    if name == "C":
        why = "The printed value needs a rolling shear modulus of 24 MPa; table 5 has 23.5."
        stiffness.compares("C effective", effective, ours, why=why)
    else:
        stiffness.agrees(f"{name} effective", effective, ours)
    stiffness.agrees(f"{name} net", "14.5", timoshenko["bending_stiffness_knm2"] / 10)


@pytest.mark.parametrize(
    ("name", "by_gamma", "by_timoshenko"),
    [("A", "9.12", "9.16"), ("B", "10.4", "10.4"), ("C", "11.1", "11.1")],
)
def test_table_7(table, bending_test, name, by_gamma, by_timoshenko):
    note = "The paper's calculated deflections are 1 to 2 % above what its own equation 8 and inputs give."
    deflection = table.published("Table 7: mid-span deflection (mm)", note, topic="The paper's calculated deflections")
    gamma, timoshenko = (result["deflection"]["total_mm"] for result in bending_test(name))
    deflection.compares(f"{name} gamma", by_gamma, gamma)
    deflection.compares(f"{name} Timoshenko", by_timoshenko, timoshenko)
    note = "By Timoshenko's beam. The strips' wood was stiffer than the nominal 11,000 MPa."
    rows = table.tested(
        "Table 7: the tests, mm", note, topic="Deflection of strips with and without gaps", model="The paper"
    )
    rows.compares(name, CHALMERS_DEFLECTIONS[name], timoshenko, model=by_timoshenko)


@pytest.mark.parametrize(
    ("name", "modulus", "strength"),
    [("II", 0.58, 0.57), ("III", 0.69, 0.71), ("IV", 0.47, 0.52), ("V", 0.44, 0.44), ("VI", 0.60, 0.61)],
)
def test_area_rule_against_the_tests(table, call, name, modulus, strength):
    ours = call("layups:computeGapEffects", {"layup": gapped(*CONFIGURATIONS[name][:2])})
    cross = ours["cross_layers"][0]
    assert (cross["rolling_modulus_ratio"], cross["rolling_strength_ratio"]) == (modulus, strength)
    note = "What the rule, which serves all other geometries, would give here."
    for quantity, values in (("modulus", CHALMERS_MODULI), ("strength", CHALMERS_STRENGTHS)):
        topic = f"Loss of rolling shear {quantity} to gaps, by the area rule"
        rule = table.tested(f"The area rule against table 4: {quantity} ratio", note, topic=topic)
        rule.compares(name, ratio_to_solid(values, name), ours["bonded_area_ratio"])
