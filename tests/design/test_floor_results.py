"""What the check of a floor reports, against the statics of simple spans, and a stack of layups against its rows."""

import math
from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.codes import ParameterSet
from crosslam.design.engine.fire import Exposure, Fire
from crosslam.design.engine.verdict import Verdict
from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.floor.checks import SAMPLING_ERROR, check_floor, floor_utilisation
from crosslam.design.members.floor.model import FloorLoad
from crosslam.mechanics.catalogue import stack_layups
from crosslam.mechanics.constants import GRAVITY_M_S2
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.materials import named_material
from tests.design.builders import (
    C24,
    DEAD,
    HOME,
    SNOW,
    WIND,
    barred,
    basis,
    checked,
    codes,
    floor,
    layup,
    message,
    omitted,
    stiffness_of,
    value,
    with_gaps,
)

PANEL = layup("40-20-40-20-40")
INERTIA = 3 * 40**3 / 12 + 2 * 40 * 60**2
EI, GA, WEIGHT = 11000 * INERTIA, stiffness_of(PANEL).shear_xz, 420 * 0.16 * GRAVITY_M_S2 / 1000
LENIENT = basis(instantaneous_span_ratio=10.0, final_span_ratio=10.0)


def sag(load_kn_m2, span, bending=EI, shear=GA):
    return load_kn_m2 / 1000 * (5 * span**4 / (384 * bending) + span**2 / (8 * shear))


def test_the_envelopes_of_a_simple_span():
    result = check_floor(PANEL, floor(4000.0, widths=(100.0, 80.0)))
    x, dead = result.positions_mm, WEIGHT + 1.5
    most, least = (1.35 * dead + 3) / 1000, dead / 1000
    assert (result.self_weight_kn_m2, result.bending_stiffness, result.shear_stiffness) == pytest.approx(
        (WEIGHT, EI, GA)
    )
    assert np.array(result.moments) == pytest.approx(np.outer([most, least], x * (4000 - x) / 2), abs=1e-6)
    assert (result.shears[0][0], result.shears[1][-1]) == pytest.approx((most * 2000, -most * 2000))
    assert np.array(result.reactions) == pytest.approx(np.outer([most, 0.9 * least], [2000, 2000]))
    assert [side.max() for side in result.final_deflections] == pytest.approx(
        [sag(1.8 * dead + (1 + 0.3 * 0.8) * 2, 4000), sag(1.8 * dead, 4000)]
    )
    bearing, deflection = result.assessment["bearing"], result.assessment["instantaneous_deflection"]
    assert (bearing.demand, bearing.location) == (pytest.approx(most * 2000 / 80), "support 2, x = 4000 mm")
    assert (deflection.demand, deflection.location) == (pytest.approx(sag(dead + 2, 4000)), "span 1, x = 2000 mm")
    assert (value(deflection, "EI"), value(deflection, "GA")) == pytest.approx((EI / 1e6, GA))
    assert (result.assessment.verdict, result.residual) == (Verdict.PASSES, None)


def test_gaps_narrow_the_bearing():
    bearing = checked(with_gaps(PANEL, 30.0), floor(4000.0, exclude_self_weight=True))["bearing"]
    assert (value(bearing, "l_wood"), value(bearing, "R_d")) == pytest.approx((70, 2 * (1.35 * 1.5 + 3)))


def test_a_cantilever_tips_the_floor_about_its_support():
    """Moments about the second support, with 1.1 on the weight that overturns and 0.9 on that which holds."""
    result = check_floor(PANEL, floor(2000.0, dead=0, live=0, right_cantilever_mm=2100.0, hold_down_kn_m=0.5))
    lift, hold = 1.1 * WEIGHT * 2.1**2 / 2 / 2, 0.9 * WEIGHT * 2 / 2
    assert result.reactions[1][0] == pytest.approx(hold - lift)
    assert result.assessment["uplift"].utilisation == pytest.approx(lift / (hold + 0.5))


@pytest.mark.parametrize("exclude", [False, True])
def test_each_load_is_accounted_for_with_how_far_it_was_moved(exclude):
    loads = [
        FloorLoad(SNOW, 2.0, 1000.0, 7003.0),
        FloorLoad(DEAD, line_load_kn_m=5.0, position_mm=4002.0),
        FloorLoad(HOME, 1.0, None, 500.0, 4.0, 1000.0),
    ]
    member = floor(4000.0, 3000.0, live=0, more=loads, exclude_self_weight=exclude)
    balance = check_floor(PANEL, member).load_balance
    assert [(each.path, each.name) for each in balance][1] == ("floor.loads[1]", "snow")
    assert [each.asked for each in balance] == pytest.approx([10.5, 12.006, 5, 4.5])
    assert [each.applied for each in balance] == pytest.approx([10.5, 12, 5, 4.5])
    assert [each.moved_mm for each in balance] == [0, 3, 2, 0]


def test_an_area_load_is_not_moved_on_a_floor_that_starts_with_a_cantilever():
    assert [each.moved_mm for each in check_floor(PANEL, floor(left_cantilever_mm=500.0)).load_balance] == [0, 0]


def test_a_given_stiffness_sets_deflection_and_vibration():
    given = stiffness_of(PANEL, bending={"c11": EI / 2, "c22": 1e8}, shear_xz=GA / 4)
    assessment = checked(PANEL, floor(4000.0, vibration=Vibration(5000.0, 4)), given)
    assert assessment["instantaneous_deflection"].demand == pytest.approx(sag(WEIGHT + 3.5, 4000, EI / 2, GA / 4))
    assert value(assessment["vibration_stiffness"], "(EI)_T") == pytest.approx(100)
    assert "it is: bending 0.50, shear 0.25. " in message(assessment, "GIVEN_STIFFNESS")


@pytest.mark.parametrize(
    ("panel", "given", "field"),
    [
        (layup("40@90"), None, "layup"),
        (PANEL, stiffness_of(PANEL, bending={"c11": 0.0}), "stiffness.bending_knm.c11"),
        (PANEL, stiffness_of(PANEL, shear_xz=0.0), "stiffness.shear_kn_m.xz"),
        (PANEL, stiffness_of(layup("40-20-40")), "stiffness.thickness_mm"),
    ],
)
def test_a_floor_without_stiffness_along_its_span_is_refused(panel, given, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        checked(panel, floor(), given)


@pytest.mark.parametrize(
    ("spans", "short", "deep"),
    [
        ((1600.0, 4000.0), False, False),
        ((1599.0, 4000.0), True, False),
        ((640.0, 400.0), True, False),
        ((639.0, 400.0), True, True),
    ],
)
def test_a_span_under_ten_depths_gets_a_notice_and_a_floor_under_four_is_no_beam(spans, short, deep):
    member = floor(*spans, hold_down_kn_m=50.0)
    assessment = checked(PANEL, member)
    assert ("SHORT_SPAN" in codes(assessment), "deep_beam" in barred(assessment)) == (short, deep)
    assert (assessment.passes, np.isinf(floor_utilisation(PANEL, member))[0]) == (not deep, deep)


def test_a_floor_without_a_variable_load_says_so():
    assert ["NO_VARIABLE_LOAD" in codes(checked(PANEL, floor(live=live))) for live in (0, 2)] == [True, False]


@pytest.mark.parametrize(
    ("spans", "vibration", "expected"),
    [
        ((4000.0,), None, {"vibration"}),
        ((4000.0,), Vibration(5e3, 4), set()),
        ((4000.0, 3000.0), Vibration(5e3, 4), {"vibration_higher_modes"}),
    ],
)
def test_what_is_left_out_of_vibration_is_listed(spans, vibration, expected):
    names = omitted(checked(PANEL, floor(*spans, vibration=vibration)))
    assert {name for name in names if name.startswith("vibration")} == expected


def test_a_fire_loads_what_is_left_with_the_forces_of_the_softer_beam():
    """46 mm go, which leaves 40-20-40. The force method gives the middle support's moment of two equal spans."""
    result = check_floor(PANEL, floor(3000.0, 3000.0, live=0, exclude_self_weight=True, fire=Fire(60, 7.0, True)))
    left = layup("40-20-40-14")
    inertia = (100**3 - 20**3) / 12
    moment = 1.5e-3 * 3000**2 / 8 / (1 + 3 * 11000 * inertia / (stiffness_of(left).shear_xz * 3000**2))
    assert result.residual.layer_thicknesses_mm == pytest.approx([40, 20, 40, 14, 0])
    assert result.assessment["fire_bending"].demand == pytest.approx(moment * 50 / inertia, rel=1e-5)


@pytest.mark.parametrize(("exact", "verdict"), [(1.00001, Verdict.FAILS), (0.99999, Verdict.PASSES)])
def test_a_peak_between_the_usual_stations_decides(exact, verdict):
    """A load q over the left 3/4 of a span gives M = (15/32·q·l)²/(2·q), half-way between two stations."""
    load = exact * 0.8 * 24 / 1.25 * INERTIA / 80 / (1.5 * (15 / 32 * 8000) ** 2 / 2) * 1000
    loads = [FloorLoad(HOME, load, 0.0, 6000.0)]
    member = floor(8000.0, dead=0, live=0, more=loads, exclude_self_weight=True, basis=LENIENT)
    assessment = checked(PANEL, member)
    assert exact - SAMPLING_ERROR < floor_utilisation(PANEL, member)[0] < 0.9999
    assert (assessment["bending"].utilisation, assessment.verdict) == (pytest.approx(exact, abs=2e-6), verdict)


def test_a_floor_far_from_its_limits_is_checked_at_the_stations_of_its_envelopes():
    for live in (2.0, 9.0):
        result = check_floor(PANEL, floor(4000.0, 3000.0, 3500.0, live=live, right_cantilever_mm=300.0))
        deflection = result.assessment["final_deflection"].demand
        assert deflection == pytest.approx(result.final_deflections[0].max(), rel=1e-9)


def random_stack(angles, rows):
    """These rows of six unsymmetric layups, each with its own thicknesses, angles, gaps and grades."""
    draw, layers = np.random.default_rng(1), []
    for turns, gaps in [
        ([0.0], [0.0]),
        (angles, [0.0, 4.0, 40.0]),
        ([0.0], [0.0, 2.0]),
        (angles, [0.0]),
        ([0.0], [0.0]),
    ]:
        drawn = draw.uniform(15, 45, 6), draw.choice(turns, 6), draw.choice(gaps, 6), draw.uniform(0.7, 1.3, 6)
        thickness, angle, gap, grade = (values[rows] for values in drawn)
        material = C24.overridden(e0_mpa=11000 * grade, f_m_k_mpa=24 * grade, density_kg_m3=420 * grade)
        layers.append(Layer(thickness, angle, material, board_width_mm=120.0, gap_mm=gap))
    return Layup(tuple(layers))


DECIDED_BY = {
    "final_deflection": floor(4500.0),
    "bending": floor(4500.0, basis=LENIENT),
    "rolling_shear": floor(1500.0, live=30.0, widths=(300.0,)),
    "bearing": floor(2500.0, live=10.0, widths=(15.0,)),
    "uplift": floor(3000.0, 1500.0, left_cantilever_mm=600.0, more=[FloorLoad(WIND, -2.0)], hold_down_kn_m=1.0),
    "vibration_velocity": floor(4000.0, 3000.0, vibration=Vibration(5000.0, 3)),
    "vibration_frequency": floor(
        3000.0, live=0, vibration=Vibration(5000.0), basis=basis(2, ParameterSet.EN_1995_2004)
    ),
    "fire_bending": floor(3000.0, 3000.0, fire=Fire(60, 7.0)),
    "fire_residual_section": floor(3000.0, fire=Fire(70, 7.0, exposure=Exposure.BOTH)),
}


@pytest.mark.parametrize("governing", DECIDED_BY)
def test_each_row_of_a_stack_has_the_utilisation_of_its_written_out_check(governing):
    member, decided = DECIDED_BY[governing], set()
    for angles in ([90.0], [90.0, 45.0, -60.0, 0.0]):
        assessments = [checked(random_stack(angles, row), member) for row in range(6)]
        expected = [math.inf if barred(each) else each.governing.utilisation for each in assessments]
        assert floor_utilisation(random_stack(angles, slice(None)), member) == pytest.approx(expected, rel=1e-6)
        decided |= {each.governing.name for each in assessments if not barred(each)}
    assert governing in decided


LISTED = named_material("klh-c24")


def lifted(suction):
    """160 mm hold down 0.9/1.5 of their weight: 0.52 kN/m² at the listed 550 kg/m³, and 0.40 at C24's 420."""
    return floor(3000.0, dead=0, live=0, more=[FloorLoad(WIND, -suction)])


def made_of(material):
    return Layup.from_notation("40-20-40-20-40", material)


def test_a_stack_doubts_a_listed_density_only_in_the_rows_that_have_it():
    materials = LISTED, replace(LISTED, density_kg_m3=540.0), replace(LISTED, e0_mpa=11500.0, name="")
    ((_, stacked),) = stack_layups([made_of(material) for material in materials])
    held = [1.5 * 0.45 / (0.9 * density * 0.16 * GRAVITY_M_S2 / 1000) for density in (540, 550)]
    assert floor_utilisation(stacked, lifted(0.45)) == pytest.approx([math.inf, *held])
    assert [checked(made_of(material), lifted(0.45)).passes for material in materials] == [False, True, True]


def test_a_density_of_the_users_own_is_believed_though_it_equals_a_listed_one():
    assert checked(made_of(replace(LISTED, name="")), lifted(0.45)).passes
    assert floor_utilisation(made_of(replace(LISTED, name="my own")), lifted(0.45)) < 1


def test_a_listed_density_is_blamed_only_for_the_checks_that_need_it():
    assert ", uplift would not pass. " in barred(checked(made_of(LISTED), lifted(0.45)))["density"]
    assert barred(checked(made_of(LISTED), lifted(0.6))) == {}


def test_a_floor_whose_weight_is_given_as_a_load_needs_no_density():
    assert checked(made_of(replace(LISTED, density_kg_m3=None)), floor(3000.0, exclude_self_weight=True)).passes
