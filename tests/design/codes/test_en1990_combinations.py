"""The combinations of EN 1990, written out for a permanent load, storage, an office and wind."""

import pytest

from crosslam.design.codes.eurocode.en1990 import combinations
from crosslam.design.codes.eurocode.en1990.actions import action
from crosslam.design.engine.actions import Category, Duration
from tests.design.codes.specimen import basis, exactly

DEAD, STORE, OFFICE, WIND = (action(Category[name]) for name in ("PERMANENT", "STORAGE", "OFFICE", "WIND"))


def factors(found):
    return [exactly(combination.unfavourable) for combination in found]


def test_eq_6_10_has_each_leading_action_in_each_duration_class():
    """The loads on floors lead together. Each class has the k_mod of its shortest load: EN 1995-1-1 3.1.3(2)."""
    found = combinations.ultimate([DEAD, WIND, STORE, OFFICE], basis())
    assert factors(found) == [
        (1.35, 0, 0, 0),
        (1.35, 0, 1.5, 0),
        (1.35, 0, 1.5, 1.5),
        (1.35, 1.5, 1.5 * 1.0, 1.5 * 0.7),
        (1.35, 1.5 * 0.6, 1.5, 1.5),
    ]
    assert [c.strength * 1.25 for c in found] == exactly([0.6, 0.7, 0.8, 0.9, 0.9])
    assert [c.duration for c in found] == [Duration(number) for number in (1, 2, 3, 4, 4)]
    assert {(c.equation, c.favourable) for c in found} == {("EN 1990 eq. 6.10", (1, 0, 0, 0))}
    assert set(found[1].parameters) == {"gamma_g_sup", "gamma_g_inf", "gamma_q", "xi", "gamma_m", "k_mod_long_term"}


def test_eq_6_10a_has_no_leading_action_and_6_10b_reduces_the_permanent_one():
    found = combinations.ultimate([DEAD, OFFICE], basis(xi=0.85))
    assert factors(found) == [(1.35, 0), (0.85 * 1.35, 0), (1.35, 1.5 * 0.7), (0.85 * 1.35, 1.5)]
    assert [c.equation for c in found] == ["EN 1990 eq. 6.10a", "EN 1990 eq. 6.10b"] * 2


def test_xi_never_takes_an_unfavourable_load_below_a_favourable_one():
    assert factors(combinations.ultimate([DEAD], basis(xi=0.7))) == [(1.35,), (1.0,)]


def test_equilibrium_has_the_factors_of_table_a1_2_a():
    found = combinations.equilibrium([DEAD, OFFICE, WIND], basis())
    assert factors(found) == [(1.1, 1.5, 1.5 * 0.6), (1.1, 1.5 * 0.7, 1.5)]
    assert {c.favourable for c in found} == {(0.9, 0, 0)}


def test_eq_6_14b_has_no_creep():
    found = combinations.characteristic([DEAD, OFFICE, WIND], basis())
    assert factors(found) == [(1, 1, 0.6), (1, 0.7, 1)]
    assert {(c.equation, c.favourable, c.parameters) for c in found} == {("EN 1990 eq. 6.14b", (1, 0, 0), ())}


def test_the_final_deflection_has_the_creep_of_en_1995_eq_2_3_to_2_5():
    found = combinations.long_term([DEAD, OFFICE, WIND], basis())
    assert factors(found) == [(1 + 0.8, 1 + 0.3 * 0.8, 0.6), (1 + 0.8, 0.7 + 0.3 * 0.8, 1)]
    assert {(c.favourable, c.parameters) for c in found} == {((1.8, 0, 0), ("k_def",))}


def test_eq_6_11b_has_the_frequent_or_the_quasi_permanent_share_of_the_leading_action():
    found = combinations.in_fire([DEAD, OFFICE, WIND], basis())
    assert factors(found) == [(1, 0.5, 0), (1, 0.3, 0.2)]
    assert {(c.favourable, c.strength, c.duration) for c in found} == {((1, 0, 0), 1.15, None)}
    assert factors(combinations.in_fire([DEAD, OFFICE, WIND], basis(), quasi_permanent=True)) == [(1, 0.3, 0)]


@pytest.mark.parametrize(("load", "share"), [(DEAD, 1), (OFFICE, 0.1), (STORE, 0.1), (WIND, 0)])
def test_the_permanent_loads_and_a_tenth_of_the_imposed_ones_vibrate(load, share):
    assert combinations.vibrating_share(load, basis()) == share
