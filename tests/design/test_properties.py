from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crosslam.design.codes.eurocode.en1995_2004.fire import char_depth
from crosslam.design.engine.fire import Fire
from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.floor.model import Floor, FloorLoad
from crosslam.design.members.lintel.checks import check_lintel
from crosslam.design.members.lintel.model import Lintel, LintelLoad
from crosslam.design.members.wall.checks import check_wall
from crosslam.design.members.wall.model import Wall, WallLoad
from crosslam.mechanics.layup import Layer, Layup
from tests.design.builders import C24, DEAD, HOME, SNOW, WIND, basis, checked, floor, layup, utilisations, value


def sizes(low, high):
    return st.integers(low, high).map(float)


@st.composite
def layups(draw, angles=(0.0, 90.0, 45.0, -30.0)):
    turned = [0.0, 90.0, *draw(st.lists(st.sampled_from(angles), max_size=4)), 0.0]
    return Layup(tuple(Layer(draw(sizes(20, 45)), angle, C24, 150.0) for angle in turned))


@st.composite
def floors(draw):
    spans = tuple(draw(st.lists(sizes(1500, 7000), min_size=1, max_size=4)))
    left, right = (draw(st.just(0.0) | sizes(50, 2000)) for _ in range(2))
    length = int(left + sum(spans) + right)
    start = draw(sizes(0, length - 500))
    loads = (
        FloorLoad(DEAD, draw(sizes(1, 40)) / 10),
        FloorLoad(HOME, draw(sizes(1, 50)) / 10, line_load_kn_m=2.0, position_mm=draw(sizes(0, length))),
        FloorLoad(draw(st.sampled_from([SNOW, WIND])), draw(st.sampled_from([-2.0, 1.0])), start, start + 500),
    )
    widths = tuple(draw(sizes(60, 200)) for _ in range(len(spans) + 1))
    return Floor(spans, widths, loads, left, right, vibration=Vibration(5000.0, 4), fire=Fire(draw(sizes(10, 70)), 7.0))


def scaled(load, factor):
    return replace(load, area_load_kn_m2=load.area_load_kn_m2 * factor, line_load_kn_m=load.line_load_kn_m * factor)


def never_lower(before, after):
    after = utilisations(after)
    for name, used in utilisations(before).items():
        assert after[name] >= used * (1 - 1e-9), name


@given(layups(), floors(), st.integers(1, 2), st.floats(1, 3))
def test_more_variable_load_never_lowers_a_utilisation(panel, member, which, factor):
    """Mass calms a floor's response, so vibration is compared with the imposed load left out of the mass."""
    member = replace(member, basis=basis(vibrating_imposed_share=0.0))
    loads = tuple(scaled(load, factor if i == which else 1) for i, load in enumerate(member.loads))
    never_lower(checked(panel, member), checked(panel, replace(member, loads=loads)))


@given(layups(), floors(), st.floats(1, 3))
def test_more_of_every_load_never_lowers_a_utilisation(panel, member, factor):
    member = replace(member, exclude_self_weight=True, vibration=None)
    never_lower(
        checked(panel, member), checked(panel, replace(member, loads=tuple(scaled(p, factor) for p in member.loads)))
    )


@given(layups(), sizes(2000, 8000), st.floats(0, 5))
def test_more_permanent_load_on_a_span_never_lowers_a_utilisation_but_the_response(panel, span, extra):
    light, heavy = (
        utilisations(checked(panel, floor(span, dead=1 + more, vibration=Vibration(5000.0, 4), fire=Fire(30, 7.0))))
        for more in (0, extra)
    )
    calmed = ("vibration_velocity", "vibration_acceleration")
    assert all(heavy[name] >= used * (1 - 1e-9) for name, used in light.items() if name not in calmed)


@given(layups(), floors())
def test_a_mirrored_floor_gives_the_same_result(panel, member):
    end = member.segments[-1].end

    def flipped(x):
        return None if x is None else end - x

    loads = (
        replace(p, start_mm=flipped(p.end_mm), end_mm=flipped(p.start_mm), position_mm=flipped(p.position_mm))
        for p in member.loads
    )
    mirror = replace(
        member,
        spans_mm=member.spans_mm[::-1],
        support_widths_mm=member.support_widths_mm[::-1],
        loads=tuple(loads),
        left_cantilever_mm=member.right_cantilever_mm,
        right_cantilever_mm=member.left_cantilever_mm,
    )
    assert utilisations(checked(panel, mirror)) == pytest.approx(utilisations(checked(panel, member)), rel=1e-5)


@pytest.mark.parametrize(("service_class", "k_def"), [(1, 0.8), (2, 1.0)])
@given(panel=layups(), span=sizes(2000, 7000))
def test_each_service_class_gives_its_own_k_def(service_class, k_def, panel, span):
    assessment = checked(panel, floor(span, live=0, basis=basis(service_class)))
    assert assessment["final_deflection"].demand == pytest.approx(
        (1 + k_def) * assessment["instantaneous_deflection"].demand
    )


@given(st.floats(4000, 7000), st.floats(11500, 15000))
def test_stability_uses_the_fifth_percentile_and_deflection_the_mean(low, high):
    wall = Wall(3200.0, 2000.0, (WallLoad(DEAD, 80.0, 10.0), WallLoad(WIND, pressure_kn_m2=1.0)))
    beam = Lintel(7000.0, 1200.0, 200.0, (LintelLoad(DEAD, 5.0),))

    def results(**moduli):
        panel = layup("20-20-20", **{"e0_05_mpa": 7400.0, "g_05_mpa": 460.0} | moduli)
        upright, lying = check_wall(panel, wall).assessment, check_lintel(panel, beam).assessment
        stability = value(upright["buckling"], "N_cr"), value(lying["bending"], "M_crit")
        return stability, [a["final_deflection"].demand for a in (upright, lying, checked(panel, floor()))]

    usual, weak, stiff = results(), results(e0_05_mpa=low), results(e0_mpa=high)
    assert weak[1] == pytest.approx(usual[1])
    assert all(a < b for a, b in zip(weak[0], usual[0], strict=True))
    assert stiff[0] == pytest.approx(usual[0])
    assert all(a < b for a, b in zip(stiff[1], usual[1], strict=True))


@given(layups(angles=(0.0, 90.0)), st.floats(1, 3), sizes(-40, 40))
def test_more_load_never_lowers_a_walls_utilisation(panel, factor, eccentricity):
    def assessment(k):
        loads = WallLoad(DEAD, 30.0, 15.0), WallLoad(HOME, 20 * k, eccentricity), WallLoad(WIND, -2 * k, 0, k, 30 * k)
        return check_wall(panel, Wall(3000.0, 2000.0, loads, fire=Fire(30, 7.0))).assessment

    never_lower(assessment(1), assessment(factor))


@given(layups(), sizes(1, 120), sizes(0, 60))
def test_char_grows_with_time_and_with_fall_off(panel, minutes, more):
    def depth(time, bonded):
        return char_depth(panel.layers, Fire(time, 7.0, bonded), basis())

    assert depth(minutes, True) <= depth(minutes, False) + 1e-9
    assert depth(minutes, False) <= depth(minutes + more, False) + 1e-9
