"""EN 1990 eq. 6.7 on given reactions: 1.1 or 1.5 on those that lift, and 0.9 on permanent ones that hold."""

import math

import numpy as np
import pytest

from crosslam.design.codes.eurocode.en1990.actions import action
from crosslam.design.codes.eurocode.en1990.combinations import equilibrium
from crosslam.design.codes.eurocode.en1990.uplift import uplift_findings
from crosslam.design.engine.actions import Category
from crosslam.design.engine.envelope import Loading
from tests.design.codes.specimen import assert_shows, basis, exactly, written

ACTIONS = (action(Category.PERMANENT), action(Category.OFFICE), action(Category.WIND))
LOADING = Loading(ACTIONS, owners=(0, 0, 1, 2), labels=("span", "cantilever", "", ""))


def uplift(*reactions, hold_down=0.0):
    """Each set of reactions has a row for each part of the loading, and a column for each support."""
    sets = [(LOADING, np.atleast_3d(np.array(r, dtype=float)), equilibrium(ACTIONS, basis())) for r in reactions]
    return uplift_findings(sets, hold_down, "kN", lambda support: f"support {support}")


def test_the_worst_support_and_leading_action_govern():
    (finding,) = uplift([[9, 9, 0.5], [1, 1, -0.1], [-2, 3, -0.2], [-1, -1, -0.4]], hold_down=2.0)
    check, lifting = written(finding), 1.1 * 0.1 + 1.5 * 0.7 * 0.2 + 1.5 * 0.4
    assert (check.name, check.location, check.unit) == ("uplift", "support 2", "kN")
    assert (check.demand, check.resistance) == exactly((lifting, 0.9 * 0.5 + 2))
    assert_shows(check, {"R_dst,d": (lifting, "kN"), "R_stb,d": (0.45, "kN"), "R_hold,d": (2, "kN")})
    assert check.combination == (
        "0.9 × permanent (span) + 1.1 × permanent (cantilever) + 1.05 × office + 1.5 × wind; EN 1990 eq. 6.10, EQU"
    )
    assert "gamma_g_stabilising" in check.parameters


def test_a_variable_load_never_holds_a_support_down_and_an_idle_one_is_not_named():
    check = written(uplift([[4], [0], [50], [-2]])[0])
    assert check.utilisation == exactly(1.5 * 2 / (0.9 * 4))
    assert check.combination.startswith("0.9 × permanent (span, cantilever) + 1.5 × wind;")


def test_the_worst_of_several_sets_governs():
    (finding,) = uplift([[4], [0], [-1], [0]], [[4], [0], [-3], [0]])
    assert written(finding).utilisation == exactly(1.5 * 3 / (0.9 * 4))


def test_each_layup_of_a_stack_has_its_own_utilisation():
    (finding,) = uplift([[[4, 2]], [[0, 0]], [[-1, -1]], [[0, 0]]])
    assert finding.utilisation == exactly([1.5 / 3.6, 1.5 / 1.8])


def test_a_support_that_nothing_holds_fails():
    assert written(uplift([[0], [0], [0], [-1]])[0]).utilisation == math.inf


@pytest.mark.parametrize(("reaction", "checks"), [(1, 0), (0, 0), (-1e-7, 0), (-1e-5, 1)])
def test_there_is_a_check_only_if_a_load_lifts_by_more_than_rounding(reaction, checks):
    assert len(uplift([[5, 5], [0, 0], [1000, reaction], [0, 0]])) == checks
