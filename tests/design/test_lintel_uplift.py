"""A lintel that wind lifts: its fixings, and the bottom edge that is then compressed."""

from dataclasses import replace

import pytest

from crosslam.design.engine.verdict import Verdict
from crosslam.design.members.lintel.checks import check_lintel
from crosslam.design.members.lintel.model import Lintel, LintelLoad
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.layup import Layup
from tests.design.builders import DEAD, WIND, barred, layup, value
from tests.support.direct import Direct

PANEL = layup("20-30-20")


def lifted(suction, panel=PANEL, **options):
    loads = LintelLoad(DEAD, 0.5), LintelLoad(WIND, -suction)
    options = {"laterally_restrained": True, "hold_down_kn": 40.0, **options}
    return check_lintel(panel, Lintel(5000.0, 700.0, 250.0, loads, True, **options)).assessment


def test_fixings_hold_a_lintel_down():
    """By statics, each support takes half of 1.5 · 2 kN/m upward and of 0.9 · 0.5 kN/m downward."""
    assert lifted(2.0, hold_down_kn=0.0).verdict is Verdict.FAILS
    held = lifted(2.0, hold_down_kn=7.0)
    assert held.passes
    assert held["uplift"].utilisation == pytest.approx(7.5 / (1.125 + 7.0))


def test_a_held_top_edge_does_not_hold_the_bottom_one():
    assert lifted(9.0, laterally_restrained=False)["bending"].utilisation > 2
    top = lifted(9.0)
    assert top.verdict is Verdict.INCOMPLETE
    assert "BOTTOM_EDGE_COMPRESSED" in {notice.code for notice in top.notices}
    assert lifted(9.0, bottom_edge_restrained=True).passes


def test_slight_hogging_is_checked_as_if_unrestrained():
    check = lifted(2.0)["reversed_bending"]
    assert value(check, "M_d") == pytest.approx((1.5 * 2 - 0.5) * 5**2 / 8)
    assert check.utilisation == pytest.approx(lifted(2.0, laterally_restrained=False)["bending"].utilisation)


def test_only_hogging_needs_the_fifth_percentile_modulus():
    panel = Layup(tuple(replace(layer, material=replace(layer.material, e0_05_mpa=None)) for layer in PANEL.layers))
    assert lifted(0.3, panel).passes
    assert "reversed_bending" in barred(lifted(2.0, panel))


def test_the_bottom_edge_alone_is_refused():
    with pytest.raises(InputError, match="bottom_edge_restrained"):
        lifted(2.0, laterally_restrained=False, bottom_edge_restrained=True)


def test_the_route_takes_the_fixings_and_the_bottom_restraint():
    loads = [{"action": {"category": "ACTION_CATEGORY_WIND"}, "line_load_kn_m": -9}]
    lintel = {"span_mm": 5000, "depth_mm": 700, "support_width_mm": 250, "loads": loads, "laterally_restrained": True}
    panel = {"notation": "20-30-20", "material": {"name": "C24"}, "board_width_mm": 150}
    request = {"layup": panel, "lintel": {**lintel, "bottom_edge_restrained": True, "hold_down_kn": 40}}
    assert Direct()("beams:check", request)["assessment"]["passes"]
