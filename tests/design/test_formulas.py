"""Formulas print what they compute. Python's own parser and arithmetic are the reference."""

import math
import operator
import random
import re

import numpy as np
import pytest

from crosslam.design.engine.actions import Combination
from crosslam.design.engine.basis import Basis, Parameter
from crosslam.design.engine.checks import Check, Step, Value
from crosslam.design.engine.criterion import Criterion, parameters_of, steps_of, values_of
from crosslam.design.engine.envelope import Case
from crosslam.design.engine.formula import (
    PI,
    Clause,
    Quantity,
    Symbol,
    choose,
    constant,
    greatest,
    least,
    ratio,
    single,
    sqrt,
    worst_of,
)

A, B, C = Symbol("a", 2.0), Symbol("b", 3.0), Symbol("c", 5.0)
ROWS = {"a": (2.0, -1.5, 0.25), "b": (-3.0, 0.75, 7.0), "c": (0.5, 4.0, -1.25), "d": (1.75, 2.5, 6.0)}
ARITHMETIC = operator.add, operator.sub, operator.mul, operator.truediv


class Root:
    """`root**x` is √x, and binds as tightly."""

    def __pow__(self, radicand):
        return math.sqrt(radicand)


def evaluated(text):
    """The printed text as Python reads it. A root applies to the one number or bracket that follows it."""
    python = text.replace("·", "*").replace("^", "**").replace("√", "root**").replace("π", "pi")
    return eval(python, {"root": Root(), "pi": math.pi})


def random_formula(draw, rows, depth):
    """A formula whose shape depends on `draw` alone, with the symbols' values in these rows of `ROWS`."""

    def inner():
        return random_formula(draw, rows, depth - 1)

    def number():
        return draw.choice([-2.5, -1.0, 0.3, 2.0, 12.0])

    def positive():
        return draw.choice([lambda: greatest(inner(), 0.5), lambda: inner() ** 2 + 1, lambda: 2 * PI, lambda: PI / 4])()

    if depth == 0:
        name = draw.choice(sorted(ROWS))
        return draw.choice([Symbol(name, np.array(ROWS[name])[rows])] * 4 + [constant(number()), PI])
    return draw.choice(
        [
            *[lambda: draw.choice(ARITHMETIC[:3])(inner(), inner())] * 4,
            lambda: inner() / draw.choice([positive, lambda: positive() * positive(), lambda: 3 / positive()])(),
            lambda: draw.choice(ARITHMETIC)(inner(), number()),
            lambda: draw.choice(ARITHMETIC)(draw.choice([float, np.float64])(number()), positive()),
            lambda: inner() ** draw.choice([2, 3]),
            lambda: positive() ** draw.choice([-2, 0.25, constant(1) / 3, constant(2) - 3, constant(2) ** -1]),
            lambda: draw.choice([sqrt(positive()), sqrt(positive()) ** 3, 1 / sqrt(positive())]),
            lambda: draw.choice([least, greatest])(inner(), draw.choice([inner, number])()),
            lambda: choose(inner().value > 0.9, inner(), draw.choice([inner, number])()),
            lambda: worst_of([inner(), inner(), inner()]),
        ]
    )()


@pytest.mark.parametrize("first_seed", [0, 100, 200])
def test_a_printed_formula_evaluates_to_its_own_value_in_each_row(first_seed):
    for seed in range(first_seed, first_seed + 100):
        stacked = random_formula(random.Random(seed), slice(None), depth=3)
        for row in range(3):
            alone = random_formula(random.Random(seed), row, depth=3)
            text = Criterion(demand=alone, resistance=constant(1), source="").check("any").substituted
            expected = pytest.approx(evaluated(text.removesuffix(" ≤ 1")), rel=1e-9, abs=1e-9)
            assert alone.value == expected, text
            assert np.broadcast_to(stacked.value, 3)[row] == expected, text
            if row == 0:
                assert stacked.template == alone.template


@pytest.mark.parametrize(
    ("build", "text"),
    [
        (lambda: A + (B - C), "a + b - c"),
        (lambda: A - (B + C), "a - (b + c)"),
        (lambda: A - B * C, "a - b · c"),
        (lambda: A * (B / C), "a · b / c"),
        (lambda: A / (B * C), "a / (b · c)"),
        (lambda: A / B**2, "a / b^2"),
        (lambda: (A**2) ** 3, "(a^2)^3"),
        (lambda: A / sqrt(B) * PI, "a / √b · π"),
        (lambda: sqrt(A**2), "√(a^2)"),
        (lambda: sqrt(A) ** 2, "(√a)^2"),
        (lambda: A * -0.5 - 0, "a · (-0.5) - 0"),
        (lambda: A * 0.5 / 0.123456789012, "a · 0.5 / 0.123456789012"),
        (lambda: constant(70, "kg") * A / constant(3, "m"), "70 kg · a / (3 m)"),
        (lambda: least(A + B, 1) * greatest(2, C), "min(a + b, 1) · max(2, c)"),
        (lambda: 2 * choose(False, A, B + C), "2 · (b + c)"),
    ],
)
def test_parentheses_stand_only_where_they_are_needed(build, text):
    assert re.sub("[{}]", "", build().template) == text


@pytest.mark.parametrize("operation", ARITHMETIC)
def test_a_number_may_stand_on_either_side(operation):
    results = operation(5.0, A), operation(np.float64(5), A), operation(C, 2.0), operation(C, A)
    assert [result.value for result in results] == [operation(5.0, 2.0)] * 4


def test_a_parameter_is_confirmed_and_the_codes_own_unless_it_says_otherwise():
    assert Parameter(1.0, "a table") == Parameter(1.0, "a table", confirmed=True, overridden=False)


def test_a_division_by_zero_is_infinite_unless_nothing_is_divided():
    assert (Symbol("x", np.array([1.0, 0.0, 6.0])) / Symbol("y", np.array([0.0, 0.0, 4.0]))).value.tolist() == [
        math.inf,
        0.0,
        1.5,
    ]
    assert ((A / 0).value, (constant(0) / 0).value) == (math.inf, 0.0)


@pytest.mark.parametrize(
    ("demand", "resistance", "expected"),
    [(3, 4, 0.75), (0.25, 0.5, 0.5), (1, 0, math.inf), (0.5, -2, math.inf), (0, 0, 0), (0, -1, 0), (0, 2, 0)],
)
def test_utilisation_is_infinite_where_nothing_resists_a_demand(demand, resistance, expected):
    check = Check("any", demand, resistance, "", "", "")
    assert ratio(demand, resistance) == check.utilisation == expected
    assert check.passes is (expected <= 1)


@pytest.mark.parametrize(("demand", "passes"), [(2.0, True), (2.0 + 1e-12, False), (math.nan, False)])
def test_a_check_passes_up_to_a_utilisation_of_exactly_one(demand, passes):
    assert Check("any", demand, 2.0, "", "", "").passes is passes


def test_the_root_of_a_rounding_error_below_zero_is_zero():
    assert [sqrt(x).value for x in (-1e-17, 0.25)] == [0.0, 0.5]


def test_of_equal_formulas_the_last_is_shown():
    assert worst_of([B, A, Symbol("e", 3.0)]).template == "{e}"
    assert worst_of([B, C, A]).template == "{c}"


def test_a_unit_scales_what_is_shown_and_not_what_is_computed():
    moment = Quantity("M", "kNm", 1e6)
    assert (moment.of(3e6) * 2).value == 6e6
    assert values_of([moment.of(3e6)]) == (moment.value(np.array([3e6])),) == (Value("M", 3.0, "kNm"),)
    assert Quantity("V", "N").value(4.0) == Value("V", 4.0, "N")
    assert constant(1.5, "kN", 1e3).value == 1500.0
    assert single(np.array([4.0, 5.0])) == 4.0


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1.23456, "1.235"),
        (9999.0, "9999"),
        (1e4, "10000"),
        (-123456.7, "-123457"),
        (9999999.0, "9999999"),
        (1e7, "1e+07"),
    ],
)
def test_values_have_four_digits_and_no_exponent_below_ten_million(value, text):
    assert (str(Value("x", value)), str(Value("x", value, "N"))) == (text, f"{text} N")


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [(3, "", "3^2 + 3"), (0, "", "0^2 + 0"), (-0.5, "", "(-0.5)^2 + -0.5"), (3, "m", "(3 m)^2 + 3 m")],
)
def test_a_power_covers_the_sign_and_the_unit(value, unit, text):
    check = Check("any", 0.0, 1.0, "", "{x}^2 + {x}", "", (Value("x", value, unit),))
    assert (check.formula, check.substituted, check.confirmed) == ("x^2 + x", text, True)


def test_a_step_shows_its_result_once():
    step = Step(Value("w", 15.0, "mm"), "{l} / 300", (Value("l", 4500.0, "mm"),), "a rule")
    assert (step.formula, step.substituted) == ("w = l / 300", "w = 4500 mm / 300 = 15 mm")
    assert Step(Value("k", 1.0), "1", (), "a rule").substituted == "k = 1"


def strength():
    """f_d = k · f_k / γ = 0.8 · 25 / 1.25, where k is itself a clause and γ a parameter."""
    basis = Basis(None, 1, {"gamma_m": Parameter(1.25, "a table"), "f_k": Parameter(25.0, "a table")})
    k = Clause("k", Symbol("h", 0.4) * 2, source="rule 1")
    return Clause("f_d", k * basis.symbol("f_k", unit="MPa") / basis.symbol("gamma_m", "γ"), "MPa", source="rule 2")


def test_clauses_are_listed_once_each_after_those_that_they_use():
    assert [(step.substituted, step.source) for step in steps_of([strength() * A, strength()])] == [
        ("k = 0.4 · 2 = 0.8", "rule 1"),
        ("f_d = 0.8 · 25 MPa / 1.25 = 16 MPa", "rule 2"),
    ]
    assert parameters_of([strength(), strength()]) == ("f_k", "gamma_m")


def test_values_leave_out_the_infinite_and_keep_the_outer_of_two_namesakes():
    values = values_of([strength(), Symbol("k", 7.0), Symbol("S", math.inf)])
    assert {v.symbol: v.value for v in values} == {"f_d": 16.0, "k": 7.0, "f_k": 25.0, "γ": 1.25, "h": 0.4}


def test_a_criterion_is_written_out_in_its_own_unit():
    force = Symbol("F", 3000.0, "kN", 1e3)
    criterion = Criterion(
        named="N",
        demand=2 * force,
        resistance=strength() * Symbol("A", 500.0, "mm²"),
        unit="kN",
        size=1e3,
        source="rule 3",
        beside=[A],
    )
    case = Case(Combination("eq. 1", (), (), ("gamma_q", "gamma_m")), "1.5 × snow", 0, 1.0, np.zeros(0))
    check = criterion.in_case("tension", case, "the middle")
    assert (check.demand, check.resistance, check.unit, check.confirmed) == (6.0, 8.0, "kN", True)
    assert (check.formula, check.substituted) == ("N = 2 · F ≤ f_d · A", "N = 2 · 3 kN ≤ 16 MPa · 500 mm²")
    assert (check.combination, check.location, check.source) == ("1.5 × snow", "the middle", "rule 3")
    assert check.parameters == ("gamma_q", "gamma_m", "f_k")
    assert Value("a", 2.0) in check.values
    assert len(check.steps) == 2


def test_a_criterion_of_many_rows_gives_each_rows_utilisation_and_explains_the_first():
    demand = Symbol("x", np.array([0.5, 6.0]))
    finding = Criterion(demand=demand, resistance=A, source="", confirmed=False).finding("any", parameters=["p"])
    check = finding.explain()
    assert finding.utilisation.tolist() == [0.25, 3.0]
    assert (check.demand, check.formula, check.parameters, check.confirmed) == (0.5, "x ≤ a", ("p",), False)


def test_a_negative_demand_is_shown_as_none():
    assert Criterion(demand=A - B, resistance=A, source="").check("any").demand == 0
