"""The ψ factors of EN 1990 table A1.1. The durations are a national choice, and are pins."""

import pytest

from crosslam.design.codes.eurocode.en1990.actions import action
from crosslam.design.engine.actions import Action, Category, Duration
from crosslam.mechanics.errors import InputError

TABLE_A1_1 = {
    Category.PERMANENT: ("permanent", Duration.PERMANENT, 1, 1, 1),
    Category.RESIDENTIAL: ("residential", Duration.MEDIUM_TERM, 0.7, 0.5, 0.3),  # category A
    Category.OFFICE: ("office", Duration.MEDIUM_TERM, 0.7, 0.5, 0.3),  # B
    Category.ASSEMBLY: ("assembly", Duration.MEDIUM_TERM, 0.7, 0.7, 0.6),  # C
    Category.SHOPPING: ("shopping", Duration.MEDIUM_TERM, 0.7, 0.7, 0.6),  # D
    Category.STORAGE: ("storage", Duration.LONG_TERM, 1, 0.9, 0.8),  # E
    Category.ROOF: ("roof", Duration.SHORT_TERM, 0, 0, 0),  # H
    Category.SNOW: ("snow", Duration.MEDIUM_TERM, 0.5, 0.2, 0),  # up to 1000 m
    Category.SNOW_HIGH: ("snow high", Duration.MEDIUM_TERM, 0.7, 0.5, 0.2),  # above, and in the Nordic countries
    Category.WIND: ("wind", Duration.SHORT_TERM, 0.6, 0.2, 0),
}


@pytest.mark.parametrize("category", Category)
def test_each_category_has_the_factors_of_the_table(category):
    name, *rest = TABLE_A1_1[category]
    assert action(category) == Action(name, category, *rest)


@pytest.mark.parametrize("psi", [(0.9, 0.6, 0.4), (1, 1, 1), (0, 0, 0)])
def test_given_values_replace_those_of_the_table(psi):
    given = action(Category.OFFICE, "desks", duration=Duration.LONG_TERM, psi_0=psi[0], psi_1=psi[1], psi_2=psi[2])
    assert given == Action("desks", Category.OFFICE, Duration.LONG_TERM, *psi)


@pytest.mark.parametrize(
    ("category", "field", "value"),
    [
        (Category.OFFICE, "psi_0", 1.01),
        (Category.OFFICE, "psi_0", -0.01),
        (Category.OFFICE, "psi_1", 0.29),  # under ψ2
        (Category.OFFICE, "psi_2", 0.51),  # over ψ1
        (Category.PERMANENT, "psi_0", 1.0),
        (Category.PERMANENT, "duration", Duration.LONG_TERM),
    ],
)
def test_an_impossible_value_is_refused_by_name(category, field, value):
    with pytest.raises(InputError) as refusal:
        action(category, **{field: value})
    assert refusal.value.field == field
