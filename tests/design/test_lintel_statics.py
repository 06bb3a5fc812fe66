"""A lintel as a simple span: its forces, supports and deflection by statics, and what its check doubts."""

import re
from dataclasses import replace

import pytest

from crosslam.design.members.lintel.checks import check_lintel
from crosslam.design.members.lintel.model import Lintel, LintelLoad
from crosslam.mechanics.constants import GRAVITY_M_S2
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.layup import Layer, Layup
from tests.design.builders import C24, DEAD, HOME, WIND, barred, codes, layup, message, stiffness_of, value, with_gaps

PANEL, EA = layup("30-20-30-20-30"), 11000 * 90
SPREAD = LintelLoad(HOME, 10.0)


def point(position, force=10.0):
    return LintelLoad(HOME, point_load_kn=force, position_mm=position)


def lintel(*loads, span=3000.0, depth=600.0, **options):
    return Lintel(span, depth, 150.0, loads or (SPREAD,), **{"exclude_self_weight": True, **options})


def checked(*loads, panel=PANEL, given=None, **options):
    return check_lintel(panel, lintel(*loads, **options), given).assessment


@pytest.mark.parametrize(
    ("field", "accepted", "refused"),
    [
        ("depth_mm", 0.5, 0.0),
        ("depth_mm", 1500.0, 1500.1),
        ("support_width_mm", 0.5, 0.0),
        ("support_width_mm", 2999.0, 3000.0),
        ("snap_tolerance_mm", 0.0, -0.1),
        ("loads", (SPREAD,), ()),
        ("loads[0]", (SPREAD,), (LintelLoad(HOME),)),
        ("loads[0].position_mm", (point(0.0),), (point(-0.1),)),
        ("loads[0].position_mm", (point(3005.0),), (point(3005.1),)),
        ("loads[0].position_mm", (point(100.0),), (point(None),)),
        ("loads[0].position_mm", (SPREAD,), (replace(SPREAD, position_mm=100.0),)),
    ],
)
def test_the_limits_of_a_lintel(field, accepted, refused):
    name = field.split("[")[0]
    replace(lintel(), **{name: accepted})
    with pytest.raises(InputError, match=f"^{re.escape(field)}: "):
        replace(lintel(), **{name: refused})


def test_by_default_a_lintel_carries_its_own_weight_and_is_free_to_buckle():
    member, weight = Lintel(3000.0, 600.0, 150.0, (SPREAD, point(2000.0))), 420 * 0.13 * 0.6 * GRAVITY_M_S2 / 1000
    result, spread = check_lintel(PANEL, member), 1.35 * weight + 15
    bending, bearing = result.assessment["bending"], result.assessment["bearing"]
    reaction, left = spread * 1.5 + 15 * 2 / 3, spread * 1.5 + 15 / 3
    assert (result.self_weight_kn_m, member.laterally_restrained) == (pytest.approx(weight), False)
    assert value(bending, "M_d") == pytest.approx(left**2 / (2 * spread), rel=1e-6)
    assert (bearing.demand, value(bearing, "R_d")) == pytest.approx((reaction * 1000 / (40 * 150), reaction))
    assert bearing.location == "right support, layers[1], that is layer 2"
    assert result.assessment.actions[0].name == "self-weight"


@pytest.mark.parametrize("exclude", [False, True])
def test_each_load_is_accounted_for_with_how_far_it_was_moved(exclude):
    loads = SPREAD, point(2996.0), LintelLoad(DEAD, 2.0, 4.0, 1000.0), point(5.0), point(3005.0)
    balance = check_lintel(PANEL, lintel(*loads, exclude_self_weight=exclude)).load_balance
    assert [each.asked for each in balance] == pytest.approx([30, 10, 10, 10, 10])
    assert [each.applied for each in balance] == pytest.approx([30, 10, 10, 10, 10])
    assert [each.moved_mm for each in balance] == [0, 4, 0, 5, 5]
    assert (balance[2].path, balance[2].name) == ("lintel.loads[2]", "permanent")


def test_upright_layers_share_a_reaction_by_their_stiffness_on_the_wood_that_is_sure_to_bear():
    soft = replace(C24, e0_mpa=8000.0, f_c0_k_mpa=50.0)
    layers = list(PANEL.layers)
    layers[3] = Layer(25.0, -90.0, soft, 150.0, 5.0)
    bearing = checked(panel=Layup(tuple(layers)))["bearing"]
    assert bearing.demand == pytest.approx(22500 * 11000 / (11000 * 20 * 150 + 8000 * 25 * 145))
    assert bearing.location.startswith("left support")


@pytest.mark.parametrize("panel", [layup("40@0/40@0"), with_gaps(PANEL, 150.0)])
def test_a_support_that_no_upright_board_is_sure_to_reach_bars_a_pass(panel):
    assert "bearing" in barred(checked(panel=panel))


def test_nothing_but_its_permanent_load_holds_a_lintel_down():
    uplift = checked(LintelLoad(DEAD, 4.0), LintelLoad(WIND, -2.0))["uplift"]
    assert (uplift.demand, uplift.resistance, uplift.unit) == (pytest.approx(4.5), pytest.approx(0.9 * 6), "kN")


def test_a_given_stiffness_sets_the_deflection():
    assessment = checked(given=stiffness_of(PANEL, {"c11": EA / 2, "c66": 2e4}))
    check, bending, shear = assessment["instantaneous_deflection"], EA / 2 * 600**3 / 12, 2e4 * 600 * 5 / 6
    assert check.demand == pytest.approx(10 * (5 * 3000**4 / (384 * bending) + 3000**2 / (8 * shear)))
    assert (check.resistance, check.location) == (10, "x = 1500 mm")
    assert (value(check, "EI"), value(check, "GA")) == pytest.approx((bending / 1e9, shear / 1e3))
    assert "it is: axial 0.50, membrane shear 0." in message(assessment, "GIVEN_STIFFNESS")


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"panel": layup("40@90")}, "layup"),
        ({"given": stiffness_of(PANEL, {"c11": 0.0})}, "stiffness.membrane_kn_m.c11"),
    ],
)
def test_a_lintel_without_stiffness_along_its_span_is_refused(options, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        checked(**options)


@pytest.mark.parametrize(("load", "shown"), [(10.0, 0), (500.0, 2)])
def test_without_a_shear_stiffness_deflection_can_fail_but_not_pass(load, shown):
    assessment = checked(LintelLoad(HOME, load), panel=layup("45@0/45@0"))
    assert "deflection" in barred(assessment)
    assert sum(check.name.endswith("deflection") for check in assessment.checks) == shown


@pytest.mark.parametrize(
    ("span", "plane", "warps"),
    [
        (1800.0, 0.749, False),
        (1800.0, 0.751, True),
        (1800.0, 0.999, True),
        (1800.0, 1.001, False),
        (2399.0, 0.5, False),
        (2400.0, 0.5, False),
        (5999.0, 0.999, True),
        (6000.0, 0.999, False),
    ],
)
def test_under_ten_depths_bending_must_also_hold_with_the_warping_of_plane_stress(span, plane, warps):
    """With E/G = 22.5 and l = 3·h, the edge stress rises by 2/15 · 22.5 / 9, which is a third."""
    load = plane * 0.8 * 20.5 / 1.25 * 90 * 600**2 / 6 / (1.5 * span**2 / 8)
    given = stiffness_of(PANEL, {"c66": EA / 22.5})
    assessment = checked(LintelLoad(HOME, load), span=span, laterally_restrained=True, given=given)
    assert assessment["bending"].utilisation == pytest.approx(plane)
    assert ("deep_beam" in barred(assessment), "SHORT_SPAN" in codes(assessment)) == (warps, span < 2400)


@pytest.mark.parametrize(
    ("load", "span", "doubted"),
    [(SPREAD, 300.0, False), (SPREAD, 299.0, True), (point(1.5), 3000.0, True), (point(15.0), 3000.0, False)],
)
def test_a_span_or_a_position_in_metres_bars_a_pass(load, span, doubted):
    assert ("units" in barred(checked(load, span=span, depth=70.0))) is doubted
