"""What a result says about rules of another edition, and about a rolling shear strength from the catalogue."""

import pytest

from crosslam.design.codes.eurocode.assessment import assess_member, listed_rolling_shear
from crosslam.design.engine.criterion import Criterion
from crosslam.design.engine.formula import Clause, Symbol, constant
from tests.design.codes.specimen import basis, basis_2004, panel

LISTED = panel(name="setra-c24", f_r_k_mpa=1.4)  # twice the code's 0.7 MPa


def finding(name, utilisation, strength="f_r,k"):
    return Criterion(demand=constant(utilisation), resistance=Symbol(strength, 1.0), source="").finding(name)


def assess(findings, layups, resolved):
    assessment = assess_member(findings, not_checked=(), notices=(), actions=(), layups=layups, basis=resolved)
    return assessment, {notice.code: notice.message for notice in assessment.notices}


@pytest.mark.parametrize(
    ("layup", "overrides", "listed"),
    [
        (LISTED, {}, 1.4),
        (LISTED, {"f_r_k_mpa": 1.0}, 0),
        (panel(name="setra-c24", f_r_k_mpa=1.3), {}, 0),  # the caller's own value
        (panel(name="zublin-c24", f_r_k_mpa=0.7), {}, 0),
        (panel(f_r_k_mpa=None), {}, 0),
    ],
)
def test_only_a_catalogues_strength_above_the_codes_is_in_doubt(layup, overrides, listed):
    assert listed_rolling_shear(layup, basis(**overrides)) == listed


def test_the_passes_that_need_the_catalogues_strength_are_named():
    findings = [finding("safe", 0.5), finding("hanging", 0.6), finding("failed", 1.1), finding("other", 0.9, "f_m,k")]
    assessment, notices = assess(findings, [panel(), LISTED], basis())
    assert [check.confirmed for check in assessment.checks] == [False, False, False, True]
    assert "up to 1.4 MPa" in notices["ROLLING_SHEAR_STRENGTH_UNCONFIRMED"]
    assert notices["PASS_NEEDS_ROLLING_SHEAR_STRENGTH"].endswith("With 0.7 MPa: hanging up to 1.20.")


@pytest.mark.parametrize(
    ("layup", "strength", "codes"),
    [(LISTED, "f_r,k", ["ROLLING_SHEAR_STRENGTH_UNCONFIRMED"]), (LISTED, "f_m,k", []), (panel(), "f_r,k", [])],
)
def test_nothing_is_said_of_a_strength_on_which_nothing_rests(layup, strength, codes):
    assert list(assess([finding("check", 0.4, strength)], [layup], basis())[1]) == codes


@pytest.mark.parametrize(
    ("resolved", "year", "borrowed"),
    [
        (basis, 2025, "From EN 1995-1-1:2004: buckling, beta_c. From EN 1995-1-2:2004: k_fi."),
        (basis_2004, 2004, "From EN 1995-1-1:2025: k_red."),
    ],
)
def test_rules_steps_and_values_of_the_other_edition_are_named(resolved, year, borrowed):
    step = Clause("k_red", constant(1), source="EN 1995-1-1:2025 eq. 5.5")
    criterion = Criterion(demand=constant(0.5), resistance=step, source="EN 1995-1-1:2004 eq. 6.23")
    _, notices = assess([criterion.finding("buckling", parameters=["beta_c", "k_fi"])], [panel()], resolved())
    assert notices == {"OTHER_EDITION_APPLIED": f"Not every rule and value here is of the {year} edition. {borrowed}"}
