"""Characteristic values by EN 14358

The factors ks of EN 14358:2016, table 1, for the 5 % fractile at 75 % confidence. They are second-hand: taken from
the repository nachoosuarez/Tarea-de-Maderas, not from the standard.
"""

from crosslam.lab.statistics import k_s

ROUTE = "tests:summarize"
PRINTED = {3: "3.15", 5: "2.46", 10: "2.10", 15: "1.99", 20: "1.93", 30: "1.87", 50: "1.81", 100: "1.76", 500: "1.69"}


def test_factors(table):
    rows = table.published("ks by the number of specimens (table 1)")
    for count, printed in PRINTED.items():
        rows.agrees(f"n = {count}", printed, k_s(count))
