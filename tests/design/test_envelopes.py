"""The worst combination, pattern and place, against trying each in turn and against sums done on paper."""

from itertools import product

import numpy as np
import pytest

from crosslam.design.engine.actions import SELF_WEIGHT, Action, Category, Combination, Duration
from crosslam.design.engine.checks import Value
from crosslam.design.engine.deflection import DeflectionLimit, limited_deflection
from crosslam.design.engine.envelope import Loading, Worst, either_way
from crosslam.design.engine.formula import Symbol
from crosslam.design.engine.situation import Situation
from tests.design.builders import HOME

LOADING = Loading((SELF_WEIGHT, HOME), (0, 1, 1), ("", "span 1", "span 2"))
LASTING = Combination("eq. A", (1.35, 0.0), (1.0, 0.0), strength=0.5, duration=Duration.PERMANENT)
FULL = Combination("eq. B", (1.35, 1.5), (1.0, 0.0), ("gamma_q",), 0.8, Duration.MEDIUM_TERM)
SERVICE = Combination("eq. C", (1.0, 1.0), (1.0, 0.0))


def effect(*parts):
    """One row, from each part's value at each point."""
    return np.array(parts, dtype=float)[:, :, None]


def every_pattern(values, combination):
    choices = [(combination.unfavourable[owner], combination.favourable[owner]) for owner in LOADING.owners]
    return np.array([np.tensordot(factors, values, 1) for factors in product(*choices)])


@pytest.mark.parametrize("seed", range(6))
def test_the_worst_is_that_of_every_pattern_tried_in_turn(seed):
    draw = np.random.default_rng(seed)
    values, (up, down), combinations = draw.normal(size=(3, 4, 2)), draw.uniform(0.2, 2, (2, 4, 1)), [LASTING, FULL]
    tried = np.array([every_pattern(values, combination) for combination in combinations])
    assert np.array(LOADING.extremes(values, combinations)) == pytest.approx(np.array([tried.max(1), tried.min(1)]))
    at = Situation(None, LOADING, combinations, None, str)
    assert at.extremes(values) == pytest.approx((tried.max(), tried.min()))

    tried /= np.array([0.5, 0.8])[:, None, None, None]
    for worst, measure in [
        (Worst(LOADING, values, combinations), tried),
        (Worst(LOADING, values, combinations, up, down), np.maximum(tried * up, -tried * down)),
        (either_way(LOADING, values, combinations, up), abs(tried) * up),
        (at.either_way(values), abs(tried)),
    ]:
        assert worst.ratio == pytest.approx(measure.max(axis=(0, 1, 2)))
        index, _, point = np.unravel_index(measure[..., 0].argmax(), measure.shape[:3])
        case, signed = worst.case(), tried[..., 0].flat[measure[..., 0].argmax()]
        assert (case.combination, case.point, case.sign) == (combinations[index], point, np.sign(signed))
        assert case.value(values) / case.combination.strength == pytest.approx(signed)


def test_an_effect_of_the_harmless_sign_uses_nothing():
    worst = Worst(LOADING, effect([-3, -1], [-1, -1], [-1, -1]), [SERVICE])
    assert (worst.ratio.tolist(), worst.case().point) == ([0.0], 1)


def test_a_combination_leaves_the_strength_as_it_is_unless_it_says_otherwise():
    assert Worst(LOADING, effect([3], [1], [-1]), [SERVICE]).ratio.tolist() == [4.0]


@pytest.mark.parametrize(("excess", "point"), [(0.0, 0), (1e-13, 0), (1e-8, 1)])
@pytest.mark.parametrize("size", [1e-6, 1e6])
def test_of_places_equal_but_for_rounding_the_first_is_named(size, excess, point):
    assert Worst(LOADING, size * effect([1, 1 + excess], [0, 0], [0, 0]), [SERVICE]).case().point == point


@pytest.mark.parametrize(
    ("parts", "text"),
    [
        ((5, 1, 1), "1.35 × self-weight + 1.5 × residential (span 1, span 2)"),
        ((5, -1, 1), "1.35 × self-weight + 1.5 × residential (span 2)"),
        ((-1, 5, 0), "1 × self-weight + 1.5 × residential (span 1)"),
        ((5e6, 1e-6, 1), "1.35 × self-weight + 1.5 × residential (span 2)"),
        ((0, 0, 0), "1 × self-weight"),
    ],
)
def test_a_case_names_the_parts_that_act_and_ignores_rounding_noise(parts, text):
    case = Worst(LOADING, effect(*([part] for part in parts)), [FULL]).case()
    assert case.description == f"{text}; eq. B; medium-term"


def test_a_description_keeps_different_factors_of_one_action_apart():
    assert LOADING.describe(SERVICE, np.array([0, 1.1, 0.9])) == (
        "1.1 × residential (span 1) + 0.9 × residential (span 2); eq. C"
    )
    assert LOADING.describe(SERVICE, np.zeros(3)) == "no load; eq. C"


@pytest.mark.parametrize(("rise", "expected"), [(-1.0, (0, 6.0, 3000.0)), (-3.0, (1, 4.0, 1200.0))])
def test_a_deflection_is_limited_by_the_length_of_its_own_place_and_sign(rise, expected):
    limit = DeflectionLimit(
        name="sag", combinations=[SERVICE], allowed=lambda span: span / 300, source="a rule", beside=[Symbol("k", 2.0)]
    )
    lengths = np.array([3000.0, 600.0]), np.array([9000.0, 1200.0])
    deflection = effect([2, -1], [4, rise], [-1, 0.5])
    finding = limited_deflection(limit, deflection, lengths, LOADING, str, [Symbol("EI", 7.0)])
    check, (point, size, length) = finding.explain(), expected
    assert (check.name, check.location, check.demand, check.resistance) == ("sag", str(point), size, length / 300)
    assert check.values == (Value("w", size, "mm"), Value("l", length, "mm"), Value("k", 2.0), Value("EI", 7.0))
    assert finding.utilisation == pytest.approx([size * 300 / length])


def test_the_loads_from_the_use_of_floors_lead_together():
    """EN 1991-1-1 categories A to E."""
    actions = {category: Action("any", category, Duration.SHORT_TERM, 1, 1, 1) for category in Category}
    imposed = [category for category, action in actions.items() if action.imposed]
    assert [category.name for category in imposed] == ["RESIDENTIAL", "OFFICE", "ASSEMBLY", "SHOPPING", "STORAGE"]
    assert [category for category, action in actions.items() if action.permanent] == [Category.PERMANENT]
    for category, action in actions.items():
        assert action.leads_as is (Category.RESIDENTIAL if category in imposed else category)


def test_self_weight_always_acts_in_full():
    assert (SELF_WEIGHT.psi_0, SELF_WEIGHT.psi_1, SELF_WEIGHT.psi_2) == (1, 1, 1)
    assert (SELF_WEIGHT.permanent, SELF_WEIGHT.duration.k_mod_name) == (True, "k_mod_permanent")
