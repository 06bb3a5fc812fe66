"""A result says enough for a checking engineer to work it out again."""

import pytest

from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.wall.checks import check_wall
from crosslam.design.members.wall.model import Wall, WallLoad
from tests.design.builders import WIND, checked, floor, layup, value


@pytest.mark.parametrize(
    ("overhang", "place"), [(0.0, "span 2, at mid-span"), (1500.0, "right cantilever, at its tip")]
)
def test_the_deflection_under_a_footfall_names_its_place(overhang, place):
    member = floor(3800.0, 5400.0, right_cantilever_mm=overhang, vibration=Vibration(6000.0, 4))
    assert checked(layup(), member)["vibration_stiffness"].location.startswith(place)


def test_racking_follows_from_the_formula_and_values_that_it_shows():
    check = check_wall(layup(), Wall(3000.0, 2000.0, (WallLoad(WIND, shear_kn=40.0),))).assessment["racking"]
    assert "w = V · l / (S_xy · L) + 4 · V · l³ / (EA · L³)" in check.source
    aspect = value(check, "l") / value(check, "L")
    assert check.demand == pytest.approx(40e3 * (aspect / value(check, "S_xy") + 4 * aspect**3 / value(check, "EA")))
