"""Statistics of the rolling shear tests with air gaps

Table 4 from the single values
of table 3, taken four to a configuration (its labels are shifted). The single values are printed to two or three
digits, so the variation is held to 0.1 of a percentage point.
"""

from tests.validation.measured import CHALMERS_MODULI, CHALMERS_STRENGTHS

ROUTE = "tests:summarize"
# The mean, the variation in per cent, and the ratio to the solid panel.
STRENGTHS = {
    "I": ("1.31", "14.0", "1.00"),
    "II": ("0.75", "14.5", "0.57"),
    "III": ("0.92", "4.01", "0.71"),
    "IV": ("0.67", "7.45", "0.52"),
    "V": ("0.57", "22.6", "0.44"),
    "VI": ("0.80", "11.5", "0.61"),
}
MODULI = {
    "I": ("74.3", "7.12", "1.00"),
    "II": ("43.3", "6.03", "0.58"),
    "III": ("51.4", "14.4", "0.69"),
    "IV": ("35.1", "8.88", "0.47"),
    "V": ("32.5", "20.0", "0.44"),
    "VI": ("44.7", "9.5", "0.60"),
}


def test_table_4(call, table):
    for title, single, printed in (
        ("Rolling shear strength in MPa", CHALMERS_STRENGTHS, STRENGTHS),
        ("Smeared shear modulus in MPa", CHALMERS_MODULI, MODULI),
    ):
        rows = table.published(f"{title} (table 4)")
        series = [{"name": name, "values": values} for name, values in single.items()]
        for ours in call("tests:summarize", {"series": series, "reference": "I"})["series"]:
            name = ours["name"]
            mean, variation, ratio = printed[name]
            rows.agrees(f"{name} mean", mean, ours["mean"])
            rows.agrees(f"{name} variation in %", variation, 100 * ours["coefficient_of_variation"], abs=0.1)
            rows.agrees(f"{name} ratio", ratio, ours["ratio_to_reference"])
