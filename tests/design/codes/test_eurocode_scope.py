"""The panels that the product standard covers: three layers or more, crosswise, with gaps of up to 6 mm."""

from dataclasses import replace

import pytest

from crosslam.design.codes.eurocode.scope import scope_notices
from tests.design.codes.specimen import WOOD, basis, panel, with_layer


@pytest.mark.parametrize("layup", [panel(), panel(gap=6.0), panel([20] * 4, [0, 0, 90, 180])])
def test_ordinary_clt_gets_no_notice(layup):
    assert scope_notices(layup, basis()) == []


@pytest.mark.parametrize(
    ("layup", "cause", "further"),
    [
        (panel(angles=[0, 45, 0]), "Diagonal layers", []),
        (with_layer(panel(), 1, gap_mm=6.1), "Gaps over 6 mm", ["GAPS_SMEARED"]),
        (panel([40, 40]), "Panels of under three layers", []),
        (panel(angles=[0, 180, 0]), "without a cross layer", []),
    ],
)
def test_any_other_panel_is_outside_the_code(layup, cause, further):
    notices = scope_notices(layup, basis())
    assert [notice.code for notice in notices] == ["OUTSIDE_CODE", *further]
    assert cause in notices[0].message


def test_an_assumed_rolling_shear_strength_is_named_unless_it_is_given():
    layup = with_layer(panel(), 1, material=replace(WOOD, f_r_k_mpa=None))
    (notice,) = scope_notices(layup, basis())
    assert (notice.code, "0.7 MPa" in notice.message) == ("ROLLING_SHEAR_STRENGTH_ASSUMED", True)
    assert scope_notices(layup, basis(f_r_k_mpa=0.7)) == []
