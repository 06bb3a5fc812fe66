"""Shear in the plane of a panel, by Boggian et al. (2019), eq. 3 to 15 and 27."""

import pytest

from crosslam.design.codes.eurocode.clt.in_plane import glue_line_stresses, gross_and_net_shear, uneven_shares
from crosslam.design.engine.formula import Quantity
from crosslam.mechanics.inplane.stresses import in_plane_stresses
from tests.design.codes.specimen import DESIGN, by_name, effect, exactly, panel, situation, written


def shear(layup, **overrides):
    unit, quantities = in_plane_stresses(layup, 1.0), (Quantity("v_d", "kN/m"), Quantity("t", "mm"))
    at = situation(layup, **overrides)
    return by_name(gross_and_net_shear(unit, unit.by("equilibrium"), effect(10, -30), quantities, at))


@pytest.mark.parametrize(
    ("declared", "overrides", "net"), [(None, {}, 5.5), (8.0, {}, 8), (8.0, {"f_v_net_k_mpa": 6}, 6)]
)
def test_gross_shear_acts_on_all_layers_and_net_shear_on_the_thinner_direction(declared, overrides, net):
    found = {name: written(finding) for name, finding in shear(panel(f_v_xy_k_mpa=declared), **overrides).items()}
    assert (found["gross_shear"].demand, found["gross_shear"].resistance) == exactly((30 / 100, DESIGN * 3.5))
    assert (found["net_shear"].demand, found["net_shear"].resistance) == exactly((30 / 20, DESIGN * net))


def test_with_diagonal_layers_only_the_gross_shear_on_the_wood_can_be_checked():
    found = shear(panel(angles=[0, 45, 0], gap=50.0))
    assert written(found["gross_shear"]).demand == exactly(30 / (100 * 150 / 200))
    assert found["net_shear"].barred


@pytest.mark.parametrize(
    ("layup", "shares"),
    [
        (panel(), [1, 1]),
        (panel([20] * 5), [4 / 3, 1, 1, 4 / 3]),  # an outer line takes v/3, an inner one v/6, and an equal share is v/4
        (panel([20] * 6, [0, 0, 90, 0, 90, 0]), [1, 2, 1, 1, 1]),  # the double layer passes on v/2
    ],
)
def test_a_glue_line_takes_its_share_by_equilibrium_but_at_least_an_equal_one(layup, shares):
    assert uneven_shares(layup) == exactly(shares)


def test_a_layer_takes_the_worse_of_its_two_glue_lines():
    """The lines pass on 0, 1/2, 0, 1/4 and 1/4 of the flow v, and τ_T is three times that over the board width."""
    method = in_plane_stresses(panel([20] * 6, [0, 0, 90, 0, 90, 0]), 150.0).by("equilibrium")
    assert glue_line_stresses(method, "torsion_mpa") == exactly([0, 1.5, 1.5, 0.75, 0.75, 0.75])
    assert glue_line_stresses(method, "torsion_mpa", [1, 1, 1, 1, 3]) == exactly([0, 1.5, 1.5, 0.75, 2.25, 2.25])
