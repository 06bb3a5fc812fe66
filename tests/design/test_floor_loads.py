"""How a floor takes its loads: what it refuses, what it doubts, and how it cuts them into spans."""

import re
from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.floor.dynamics import floor_dynamics
from crosslam.design.members.floor.inputs import length_doubts
from crosslam.design.members.floor.model import Floor, FloorLoad
from crosslam.mechanics.constants import GRAVITY_M_S2
from crosslam.mechanics.errors import InputError
from tests.design.builders import DEAD, HOME, SNOW

FOOTFALL = Vibration(5000.0, 4)
TONNES = 1e-6 / GRAVITY_M_S2  # per mm², in 1 kN/m²


def carrying(*loads, spans=(4000.0,), **options):
    return Floor(spans, (100.0,), loads, **options)


def line(position, force=1.0, action=DEAD):
    return FloorLoad(action, line_load_kn_m=force, position_mm=position)


@pytest.mark.parametrize(
    ("field", "accepted", "refused"),
    [
        ("spans_mm", {"spans_mm": (4000.0,)}, {"spans_mm": ()}),
        ("spans_mm[1]", {"spans_mm": (4000.0, 0.5), "support_widths_mm": (0.2,)}, {"spans_mm": (4000.0, 0.0)}),
        ("left_cantilever_mm", {"left_cantilever_mm": 50.0}, {"left_cantilever_mm": 49.9}),
        ("right_cantilever_mm", {"right_cantilever_mm": 0.0}, {"right_cantilever_mm": -50.0}),
        ("support_widths_mm", {"support_widths_mm": (80.0, 90.0)}, {"support_widths_mm": (80.0, 90.0, 80.0)}),
        ("support_widths_mm[1]", {"support_widths_mm": (80.0, 0.5)}, {"support_widths_mm": (80.0, 0.0)}),
        ("support_widths_mm[0]", {"support_widths_mm": (3999.0,)}, {"support_widths_mm": (4000.0,)}),
        ("hold_down_kn_m", {"hold_down_kn_m": 0.0}, {"hold_down_kn_m": -0.1}),
        ("snap_tolerance_mm", {"snap_tolerance_mm": 0.0}, {"snap_tolerance_mm": -0.1}),
        ("loads", {"exclude_self_weight": False}, {"exclude_self_weight": True}),
        ("vibration.floor_width_mm", {"vibration": Vibration(0.5, 4)}, {"vibration": Vibration(0.0, 4)}),
    ],
)
def test_the_limits_of_a_floor(field, accepted, refused):
    replace(carrying(), **accepted)
    with pytest.raises(InputError, match=f"^{re.escape(field)}: "):
        replace(carrying(), **refused)


@pytest.mark.parametrize(
    ("problem", "accepted", "refused"),
    [
        (": needs area_load", FloorLoad(DEAD, -1.0), FloorLoad(DEAD)),
        (".position_mm: must lie", line(0.0), line(-0.1)),
        (".position_mm: must lie", line(4505.0 + 1e-9), line(4505.01)),
        (".position_mm: is required", line(100.0), line(None)),
        (".position_mm: needs line", FloorLoad(DEAD, 1.0), FloorLoad(DEAD, 1.0, position_mm=100.0)),
        (".start_mm: needs area", line(100.0), replace(line(100.0), start_mm=50.0)),
        (".end_mm: must lie", FloorLoad(DEAD, 1.0, end_mm=4505.0), FloorLoad(DEAD, 1.0, end_mm=4505.01)),
        (".start_mm: must be less", FloorLoad(DEAD, 1.0, end_mm=0.5), FloorLoad(DEAD, 1.0, end_mm=0.0)),
        (".start_mm: must be less", FloorLoad(DEAD, 1.0, 4499.0), FloorLoad(DEAD, 1.0, 4500.0, 4504.0)),
    ],
)
def test_the_limits_of_a_load(problem, accepted, refused):
    carrying(accepted, right_cantilever_mm=500.0)
    with pytest.raises(InputError, match=f"^{re.escape('loads[1]' + problem)}"):
        carrying(accepted, refused, right_cantilever_mm=500.0)


@pytest.mark.parametrize("massless", [line(2000.0), FloorLoad(SNOW, 1.0), FloorLoad(DEAD, 1.0, 100.0, 100.9)])
def test_vibration_needs_a_spread_mass(massless):
    options = {"exclude_self_weight": True, "vibration": FOOTFALL}
    carrying(massless, FloorLoad(DEAD, 1.0, 100.0, 101.0), **options)
    with pytest.raises(InputError, match=r"^vibration: needs a mass"):
        carrying(massless, **options)


def test_by_default_a_floor_has_its_own_weight_no_cantilever_and_no_fixings():
    member = carrying()
    assert (member.supports_mm.tolist(), member.segments[-1].end, member.hold_down_kn_m) == ([0, 4000], 4000, 0)
    assert [(piece.intensity, piece.start, piece.end, piece.force) for piece in member.pieces[1]] == [(1, 0, 4000, 0)]
    assert member.pieces[0].labels == ("",)


@pytest.mark.parametrize(
    ("given", "taken"), [(0.5, 0.0), (3995.0, 4000.0), (3994.9, 3994.9), (4005.0, 4000.0), (7004.0, 7000.0)]
)
def test_a_line_load_within_five_millimetres_of_a_support_stands_on_it(given, taken):
    assert carrying(spans=(4000.0, 3000.0)).on_beam(line(given)).position == taken


@pytest.mark.parametrize(
    ("load", "pieces"),
    [
        (FloorLoad(HOME, 2.0), [("span 1", 0, 4000, 0), ("span 2", 4000, 7000, 0)]),
        (FloorLoad(HOME, 2.0, 1000.0, 4000.0), [("span 1", 1000, 4000, 0)]),
        (FloorLoad(HOME, 2.0, 5000.0, 7004.0), [("span 2", 5000, 7000, 0)]),
        (FloorLoad(HOME, 2.0, 0.0, 3000.0, 5.0, 6000.0), [("span 1", 0, 3000, 0), ("span 2", 4000, 4000, 5)]),
        (line(0.0, 5.0), [("span 1", 0, 4000, 5)]),
        (line(4000.0, 5.0), [("span 1", 0, 4000, 5)]),
        (line(4010.0, 5.0), [("span 2", 4000, 7000, 5)]),
    ],
)
def test_a_load_is_cut_at_the_supports_and_a_force_counts_once(load, pieces):
    loading, loads = carrying(load, spans=(4000.0, 3000.0), exclude_self_weight=True).pieces
    assert [(label, p.start, p.end, p.force) for label, p in zip(loading.labels, loads, strict=True)] == pieces
    assert {p.intensity for p in loads} == {load.area_load_kn_m2 / 1000}


def test_variable_loads_act_span_by_span_and_permanent_ones_as_a_whole():
    loading, gather = carrying(FloorLoad(HOME, 2.0), FloorLoad(DEAD, 1.0), spans=(4000.0, 3000.0)).patterned
    assert (loading.owners, loading.labels) == ((0, 1, 1, 2), ("", "span 1", "span 2", ""))
    assert gather.tolist() == [[1, 1, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], [0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 1]]


def stretch(start, end, intensity=1.0, action=DEAD):
    return FloorLoad(action, intensity, start, end)


@pytest.mark.parametrize(
    ("loads", "sources"),
    [
        ([stretch(2000, 3000), stretch(0, 1000), stretch(1000, 2000)], [[1, 1, 1]]),
        ([stretch(0, 1000), stretch(1005 + 1e-9, 2000)], [[1, 1]]),
        ([stretch(0, 1000), stretch(1005.1, 2000)], [[1, 0], [0, 1]]),
        ([stretch(0, 1000), stretch(1000, 2000, 1.5)], [[1, 0], [0, 1]]),
        ([stretch(0, 1000), stretch(1000, 2000, action=replace(DEAD, name="screed"))], [[1, 0], [0, 1]]),
        ([stretch(0, 1000), FloorLoad(DEAD, 1.0, 1000, 2000, 3.0, 1500)], [[1, 0], [0, 1]]),
        ([stretch(0, 1000), stretch(1000, 2000), stretch(1000, 3000)], [[1, 1, 0], [0, 0, 1]]),
        ([stretch(0, 1000), stretch(500, 1000), stretch(1000, 3000)], [[1, 0, 1], [0, 1, 0]]),
    ],
)
def test_stretches_of_one_permanent_load_that_meet_end_to_end_have_one_factor(loads, sources):
    assert carrying(*loads, exclude_self_weight=True).patterned[1].tolist() == sources


def test_a_cantilever_counts_twice_and_its_rise_is_judged_by_the_span_beside_it():
    member = carrying(spans=(4000.0, 6000.0, 3000.0), left_cantilever_mm=500.0, right_cantilever_mm=1000.0)
    firsts = np.unique(member.stations.segment, return_index=True)[1]
    down, up = (lengths[firsts].tolist() for lengths in member.reference_lengths)
    assert (down, up) == ([1000, 4000, 6000, 3000, 2000], [4000, 4000, 6000, 3000, 3000])


def test_mass_is_that_of_the_permanent_loads_and_a_tenth_of_the_imposed_ones():
    loads = FloorLoad(DEAD, 2.0, 3000.0, 5000.0, 0.5, 100.0), FloorLoad(HOME, 3.0), FloorLoad(SNOW, 9.0)
    member = carrying(*loads, FloorLoad(DEAD, -1.0, 0.0, 2000.0, -4.0, 100.0), spans=(4000.0, 2000.0))
    assert [m.intensity / TONNES for m in member.masses] == pytest.approx([2, 0.3, 0, 0])
    assert [m.force / TONNES for m in member.masses] == pytest.approx([500, 0, 0, 0])
    assert [member.span_mass(span) / TONNES for span in member.segments] == pytest.approx([0.5 + 0.3 - 0.5, 1 + 0.3])
    assert carrying(FloorLoad(DEAD, -1.0)).span_mass(member.segments[0]) == 0


def dynamics(member, vibration=FOOTFALL, weight=1e-3):
    return floor_dynamics(member, vibration, weight_mpa=weight, bending=3e9, shear=1e4, bending_across=5e8)


@pytest.mark.parametrize("topping", [0.0, 200.0])
def test_a_simple_span_vibrates_as_a_sine(topping):
    """ω² = (π/l)⁴·EI/m / (1 + EI/GA·(π/l)²), and the modal mass is half the whole."""
    vibration = replace(FOOTFALL, topping_bending_knm=topping) if topping else FOOTFALL
    found, mass = dynamics(carrying(FloorLoad(DEAD, 1.5)), vibration), 2.5 * TONNES
    along, across, wave = 3e9 + topping * 1e6, 5e8 + topping * 1e6, np.pi / 4000
    omega = (wave**4 * along / mass / (1 + along / 1e4 * wave**2)) ** 0.5
    assert found.frequency_hz == pytest.approx([omega / (2 * np.pi)], rel=1e-4)
    assert found.mass_kg_m2 == pytest.approx([2500 / GRAVITY_M_S2])
    assert found.modal_mass_kg == pytest.approx([2500 / GRAVITY_M_S2 * 4 * 5 / 2], rel=1e-4)
    assert (*found.anisotropy, found.span_mm, found.as_strip) == (across / along, 4000, True)
    (strip,) = found.strips
    assert strip.flexibility == pytest.approx([4000**3 / (48 * along) + 4000 / 4e4])
    assert (strip.span_mm, strip.width_mm, *strip.bending_along, strip.bending_across) == (4000, 5000, along, across)
    assert not vibration.two_edges_unconnected


def test_a_footfall_on_a_cantilever_turns_the_span_behind_it():
    """By virtual work the tip moves a²·(a + l)/(3·EI) + a·(1 + a/l)/GA."""
    tip = dynamics(carrying(right_cantilever_mm=1000.0)).strips[1]
    assert tip.place.startswith("right cantilever, at its tip")
    assert (tip.span_mm, *tip.flexibility) == pytest.approx((2000, 1e6 * 5000 / 9e9 + 1250 / 1e4))


@pytest.mark.parametrize(("weight", "light_kg_m2"), [(1e-4, 100 / GRAVITY_M_S2), (0.0, 1.0)])
def test_a_heavy_span_does_not_calm_a_light_one(weight, light_kg_m2):
    """The light span's whole mass, at least 1 kg/m², counts in proportion to its shortness."""
    member = carrying(FloorLoad(DEAD, 8.0, 0.0, 4000.0), spans=(4000.0, 2000.0), right_cantilever_mm=3000.0)
    assert dynamics(member, weight=weight).mass_kg_m2 == pytest.approx([light_kg_m2 * 4000 / 2000])


TWO_SPANS = {"spans": (2500.0, 1500.0)}


@pytest.mark.parametrize(
    ("load", "options", "bars"),
    [
        (FloorLoad(DEAD, 1.0), {"spans": (300.0, 200.0)}, []),
        (FloorLoad(DEAD, 1.0), {"spans": (299.9, 200.0)}, [True]),
        (stretch(1000, 1020.1), {}, []),
        (stretch(1000, 1020), {}, [True]),
        (stretch(3980, None), {}, [True]),
        (stretch(None, 20.5), {}, []),
        (stretch(None, 30), {"spans": (15000.0, 15000.0)}, [True]),
        (line(4.0), TWO_SPANS, [True]),
        (line(4.5), TWO_SPANS, []),
        (stretch(4.0, None), {}, [False]),
        (stretch(4.5, None), TWO_SPANS, []),
        (stretch(1.0, None), TWO_SPANS, [False]),
        (stretch(1.1, None), TWO_SPANS, [True]),
        (stretch(4.0, None), TWO_SPANS, [True]),
        (stretch(4.0, None, action=HOME), TWO_SPANS, [False]),
        (stretch(4.0, None, action=HOME), {"vibration": FOOTFALL}, [True]),
    ],
)
def test_a_length_like_metres_bars_a_pass_where_the_slip_could_help_and_else_gets_a_notice(load, options, bars):
    findings = length_doubts(carrying(load, **options))
    assert [finding.barred for finding in findings] == bars
    assert [notice.code for finding in findings for notice in finding.notices()] == ["UNUSUAL_LENGTH"] * len(bars)
