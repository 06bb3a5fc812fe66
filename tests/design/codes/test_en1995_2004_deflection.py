"""The limits on deflection, and the combinations of EN 1995-1-1:2004 2.2.3 that each one meets."""

import numpy as np

from crosslam.design.codes.eurocode.en1990.actions import action
from crosslam.design.codes.eurocode.en1995_2004.deflection import deflection_limits, racking_limit
from crosslam.design.engine.actions import Category
from tests.design.codes.specimen import basis, exactly

ACTIONS = [action(Category.PERMANENT), action(Category.OFFICE)]


def described(limit):
    """Its name, the limit on 6 m, the factors on the loads, and the factors shown beside it."""
    (combination,) = limit.combinations
    beside = {symbol.name: symbol.value for symbol in limit.beside}
    return limit.name, limit.allowed_mm(np.array([6000.0]))[0], combination.unfavourable, beside


def test_a_span_has_a_limit_without_creep_and_one_with_it():
    instantaneous, final = map(described, deflection_limits(ACTIONS, basis()))
    assert instantaneous == ("instantaneous_deflection", 6000 / 300, (1, 1), {})
    assert final == ("final_deflection", 6000 / 250, exactly((1.8, 1.24)), {"k_def": 0.8})


def test_the_sway_of_a_wall_includes_creep():
    assert described(racking_limit(ACTIONS, basis())) == ("racking", 6000 / 500, exactly((1.8, 1.24)), {"k_def": 0.8})
