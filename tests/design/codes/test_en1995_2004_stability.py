"""The buckling curves of EN 1995-1-1:2004 6.3, against the conditions from which they are derived."""

import math

import pytest

from crosslam.design.codes.eurocode.en1995_2004 import stability
from crosslam.design.engine.formula import constant
from tests.design.codes.specimen import exactly


def k_c(slenderness, straightness=0.1):
    return stability.instability_factor(constant(slenderness), constant(straightness)).value


def test_engessers_load_is_eulers_reduced_for_shear():
    euler = math.pi**2 * 7e8 / 3000**2
    load = stability.engesser_load("N_cr", constant(7e8), constant(9000), constant(3000))
    assert (load.value, load.unit) == (exactly(euler / (1 + euler / 9000)), "kN/m")


def test_a_relative_slenderness_is_the_root_of_the_resistance_over_the_critical_load():
    assert stability.relative_slenderness(constant(900), constant(400)).value == exactly(1.5)
    assert stability.slenderness_in_bending(constant(900), constant(400)).value == exactly(1.5)


@pytest.mark.parametrize("slenderness", [0, 0.1, 0.29, 0.3])
def test_a_stocky_column_does_not_buckle(slenderness):
    assert k_c(slenderness) == exactly(1)


@pytest.mark.parametrize("straightness", [0.1, 0.2])
@pytest.mark.parametrize("slenderness", [0.31, 0.7, 1, 1.6, 3])
def test_k_c_is_the_lower_root_of_the_ayrton_perry_equation(slenderness, straightness):
    """Eq. 6.25 and 6.27 solve (1 - k_c)·(1 - k_c·λ²) = β_c·(λ - 0.3)·k_c, for a bowed column whose edge crushes."""
    factor = k_c(slenderness, straightness)
    assert (1 - factor) * (1 - factor * slenderness**2) == exactly(straightness * (slenderness - 0.3) * factor)
    assert 0 < factor < min(1, slenderness**-2)


def test_the_critical_moment_is_that_of_a_beam_in_forks_under_a_constant_moment():
    moment = stability.critical_bending_moment(constant(9e10), constant(4e10), constant(3000))
    assert (moment.value / moment.size, moment.unit) == (exactly(20 * math.pi), "kNm")


@pytest.mark.parametrize(
    ("slenderness", "k_crit"),
    [(0.2, 1), (0.75, 1), (0.76, 0.99), (1, 0.81), (1.39, 0.5175), (1.4, 0.51), (1.41, 1 / 1.9881), (2.5, 0.16)],
)
def test_k_crit_has_the_three_branches_of_eq_6_34(slenderness, k_crit):
    assert stability.lateral_instability_factor(constant(slenderness)).value == exactly(k_crit)
