"""Overturning, upward deflection, and the doubts that a result must state, against statics and beam theory."""

from dataclasses import replace

import pytest

from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.floor.model import FloorLoad
from crosslam.design.members.slab.checks import check_slab
from crosslam.design.members.slab.model import Slab, SlabLoad
from crosslam.fe.plate.model import Edge, Joint, LineSupport, LoadCase, PatchLoad, Polygon, Rectangle, SupportKind
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import named_material
from tests.design.builders import DEAD, HOME, WIND, basis, checked, codes, floor, layup
from tests.design.test_slab import COARSE, ONE_WAY

SHORT_BAY = Polygon(((0.0, 0.0), (2000.0, 0.0), (2000.0, 1600.0), (0.0, 1600.0)))


def omitted(assessment):
    return {item.name for item in assessment.not_checked}


@pytest.mark.parametrize("place", [lambda x, y: (x, y), lambda x, y: (900 + 0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y)])
def test_a_slab_that_overhangs_the_ends_of_its_walls_tips(place):
    """Moments about the walls' ends, in kN and m. Each wall's centre is 0.7 m behind them. Eq. 6.10 governs."""
    corners = tuple(place(*p) for p in ((0.0, 0.0), (2400.0, 0.0), (2400.0, 2000.0), (0.0, 2000.0)))
    walls = tuple(LineSupport((place(0.0, y), place(1400.0, y))) for y in (200.0, 1800.0))
    loads = SlabLoad(DEAD, LoadCase(pressure_mpa=1e-3)), SlabLoad(HOME, LoadCase(pressure_mpa=4e-3))
    slab = Slab(Polygon(corners), loads, line_supports=walls, exclude_self_weight=True, mesh=COARSE, hold_down_kn=1.0)
    result = check_slab(layup(), slab)
    check = result.assessment["overturning"]
    assert check.demand == pytest.approx(1.5 * 4 * 2 * 1.0**2 / 2 / 1.4, rel=0.01)
    assert check.resistance == pytest.approx(2 * (1.4**2 - 1.0**2) / 2 / 1.4 + 1.0, rel=0.01)
    held = check_slab(layup(), replace(slab, hold_down_kn=50.0)).assessment["overturning"]  # EQU governs
    assert held.demand == pytest.approx((1.1 + 1.5 * 4) * 2 * 1.0**2 / 2 / 1.4, rel=0.01)
    assert held.resistance == pytest.approx(0.9 * 2 * 1.4**2 / 2 / 1.4 + 50.0, rel=1e-3)
    assert min(reaction.min_n for reaction in result.reactions) > 0


def test_a_short_bay_under_suction_is_judged_by_its_own_span():
    wall = (2000.0, 0.0), (2000.0, 1600.0)
    slab = replace(
        ONE_WAY,
        outline=Rectangle(7000.0, 1600.0),
        line_supports=(LineSupport(wall),),
        joints=(Joint(wall),),
        loads=(SlabLoad(WIND, LoadCase(patch_loads=(PatchLoad(SHORT_BAY, -2e-3),))),),
        exclude_self_weight=True,
    )
    check = check_slab(layup(), slab).assessment["instantaneous_deflection"]
    assert check.resistance == pytest.approx(2000 / 300, rel=0.02)


def test_what_the_model_leaves_out_is_listed():
    asked = Vibration(1600.0, 4)
    clamp = (LineSupport(Edge.X_MIN, SupportKind.CLAMPED),)
    balcony = check_slab(layup(), replace(ONE_WAY, edge_supports=clamp, vibration=asked)).assessment
    assert {"vibration_higher_modes", "overturning"} <= omitted(balcony)
    assert "vibration_higher_modes" in omitted(checked(layup(), floor(right_cantilever_mm=900.0, vibration=asked)))
    assert "vibration_higher_modes" not in omitted(checked(layup(), floor(vibration=asked)))


def test_a_pass_on_a_catalogues_rolling_shear_strength_says_so():
    """V·S/I with V = 1.5 · 40 kN/m · 0.9, against 0.8 · 0.7 MPa / 1.25."""
    by_code = 54 * (40 * 40) / ((120**3 - 40**3) / 12) / (0.8 * 0.7 / 1.25)
    panel = Layup.from_notation("40-40-40", named_material("setra-c24"), 150.0)
    line = FloorLoad(HOME, line_load_kn_m=40.0, position_mm=150.0)
    member = floor(1500.0, dead=0, live=0, more=[line], exclude_self_weight=True)
    result = checked(panel, member)
    assert result.passes
    assert result.unconfirmed(result["rolling_shear"])
    assert not result.unconfirmed(result["bending"])
    notice = next(n for n in result.notices if n.code == "PASS_NEEDS_ROLLING_SHEAR_STRENGTH")
    assert f"rolling_shear up to {by_code:.2f}" in notice.message

    light = codes(checked(panel, floor(1500.0)))
    assert "ROLLING_SHEAR_STRENGTH_UNCONFIRMED" in light
    assert notice.code not in light
    for given in (checked(panel, replace(member, basis=basis(f_r_k_mpa=2.0))), checked(layup(f_r_k_mpa=2.0), member)):
        assert not given.unconfirmed(given["rolling_shear"])
