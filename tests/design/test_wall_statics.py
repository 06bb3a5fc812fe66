"""A wall's forces by statics, its deflection by virtual work, and what its check doubts and leaves out."""

import re
from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.engine.fire import Exposure, Fire
from crosslam.design.engine.strip import strip
from crosslam.design.engine.verdict import Verdict
from crosslam.design.members.wall.checks import check_wall
from crosslam.design.members.wall.forces import WallForces
from crosslam.design.members.wall.model import Wall, WallLoad
from crosslam.mechanics.constants import GRAVITY_M_S2
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.layup import Layer, Layup
from tests.design.builders import (
    C24,
    DEAD,
    HOME,
    WIND,
    barred,
    codes,
    layup,
    message,
    omitted,
    stiffness_of,
    value,
)

PANEL = layup("30-20-30-20-30")
EA, EI, GA = 11000 * 90, 11000 * (3 * 30**3 / 12 + 2 * 30 * 50**2), stiffness_of(PANEL).shear_xz
PRESSED, RACKED = WallLoad(DEAD, 50.0), WallLoad(WIND, shear_kn=10.0)
OFF_AXIS = strip(layup("40-20-20"))  # its neutral axis is 10/3 mm from the middle, toward the first layer


def wall(*loads, height=3000.0, **options):
    return Wall(height, 2000.0, loads, **{"exclude_self_weight": True, **options})


def checked(*loads, panel=PANEL, given=None, **options):
    return check_wall(panel, wall(*loads, **options), given).assessment


@pytest.mark.parametrize(
    ("field", "accepted", "refused"),
    [
        ("height_mm", {"height_mm": 0.5}, {"height_mm": 0.0}),
        ("length_mm", {"length_mm": 0.5}, {"length_mm": 0.0}),
        ("buckling_length_factor", {"buckling_length_factor": 0.5}, {"buckling_length_factor": 0.49}),
        ("buckling_length_factor", {"buckling_length_factor": 1.0}, {"buckling_length_factor": 1.01}),
        ("loads", {"loads": (RACKED,)}, {"loads": ()}),
        ("loads[0]", {"loads": (WallLoad(WIND, pressure_kn_m2=1.0),)}, {"loads": (WallLoad(WIND),)}),
        (
            "loads[0].eccentricity_mm",
            {"loads": (replace(PRESSED, eccentricity_mm=20.0),)},
            {"loads": (replace(RACKED, eccentricity_mm=20.0),)},
        ),
    ],
)
def test_the_limits_of_a_wall(field, accepted, refused):
    replace(wall(PRESSED), **accepted)
    with pytest.raises(InputError, match=f"^{re.escape(field)}: "):
        replace(wall(PRESSED), **refused)


def test_the_forces_at_each_level_of_both_edges():
    """A free body above the level y: 50 N/mm at 20 mm off centre, 0.002 MPa on the face, and 10 kN along the top."""
    member = wall(WallLoad(DEAD, 50.0, 20.0, 2.0, 10.0), exclude_self_weight=False, buckling_length_factor=0.7)
    forces = WallForces(member, weight=0.001)
    effects, y = forces.on(OFF_AXIS, centre_mm=5.0), forces.level[:, 0] * 3000
    edge, axis, held_at_foot = np.repeat([1, -1], len(y) // 2), 5 + 10 / 3, 50 * 20 / 3000 + 0.002 * 3000 / 2
    assert (y[0], y[len(y) // 2 - 1], forces.place(len(y) // 4)) == (0, 3000, "1500 mm above the foot")
    assert np.diff(y).max() < 3000 / 900
    axial = np.array([0.001 * (3000 - y), 50 + edge * 10e3 * (3000 - y) / (2000**2 / 6)])
    at_foot = np.array([3 + 0 * y, 50 + edge * 45])
    about_middle = np.array([0 * y, held_at_foot * y - 0.002 * y**2 / 2])
    for found, expected in [
        (effects.axial, axial),
        (effects.shear, [0 * y, held_at_foot - 0.002 * y]),
        (effects.moment, about_middle - axial * axis),
        (effects.buckling_axial, at_foot),
        (effects.buckling_moment, about_middle - at_foot * axis),
        (effects.racking, [[0], [10e3]]),
        (forces.on(OFF_AXIS).moment, about_middle - axial * 10 / 3),
    ]:
        np.testing.assert_allclose(found[:, :, 0], expected, atol=1e-9)
    assert (effects.buckling_length_mm, effects.bending_scale, effects.shear_scale) == (2100, 1, 1)


def test_wind_presses_and_racks_either_way_but_lifts_only_as_given():
    forces = WallForces(wall(WallLoad(WIND, -5.0, 20.0, 2.0, 10.0)), weight=0.0)
    top = len(forces.level) - 1
    parts = np.column_stack(
        [forces.axial[:, top], *(f[:, 0] for f in (forces.top_moment, forces.pressure, forces.racking))]
    )
    assert dict(zip(forces.loading.labels, parts.tolist(), strict=True)) == {
        "vertical": [-5, -100, 0, 0],
        "pressure": [0, 0, 0.002, 0],
        "pressure reversed": [0, 0, -0.002, 0],
        "shear": [0, 0, 0, 10e3],
        "shear reversed": [0, 0, 0, -10e3],
    }
    assert forces.axial[1:3].any() == np.False_
    assert forces.axial[:, 0, 0].tolist() == [-5, 0, 0, 45, -45]
    assert WallForces(wall(RACKED), weight=0.0).loading.labels == ("shear", "shear reversed")


@pytest.mark.parametrize("load", [WallLoad(DEAD, 50.0, 20.0), WallLoad(DEAD, pressure_kn_m2=2.0), PRESSED])
@pytest.mark.parametrize("share", [0.25, 0.5, 0.8])
def test_the_deflection_is_that_of_virtual_work(load, share):
    """w = ∫ M·m/EI + V·v/GA for a unit force at that share of the height, by the midpoint rule."""
    forces, y, at = WallForces(wall(load), weight=0.0), np.arange(3000) + 0.5, share * 3000
    pressure, end = load.pressure_kn_m2 / 1000, load.vertical_kn_m * load.eccentricity_mm
    moment = end * y / 3000 + pressure * y * (3000 - y) / 2 - load.vertical_kn_m * 10 / 3
    shear = end / 3000 + pressure * (1500 - y)
    unit_moment, unit_shear = np.minimum(y * (1 - share), at * (1 - y / 3000)), (y < at) - share
    found = forces.deflection(OFF_AXIS, bending=4e8, shear=5e3)[0, abs(forces.level - share).argmin(), 0]
    assert found == pytest.approx((moment * unit_moment / 4e8 + shear * unit_shear / 5e3).sum(), rel=1e-6)


def test_a_load_off_centre_bows_the_wall_by_the_formula_for_an_end_moment():
    """The greatest deflection is M·H²/(9·√3·EI), at H/√3."""
    check = checked(WallLoad(DEAD, 50.0, 40.0))["instantaneous_deflection"]
    assert (check.demand, check.resistance) == pytest.approx((2000 * 3000**2 / (9 * 3**0.5 * EI), 10), rel=1e-6)
    assert check.location == "1731 mm above the foot"


def test_a_wall_carries_its_own_weight_over_its_whole_height_by_default():
    result, weight = check_wall(PANEL, Wall(3000.0, 2000.0, (PRESSED,))), 420 * 0.13 * GRAVITY_M_S2 / 1000
    buckling = result.assessment["buckling"]
    assert (result.self_weight_kn_m2, result.residual) == (pytest.approx(weight), None)
    assert (value(buckling, "N_d"), value(buckling, "l_ef")) == pytest.approx((1.35 * (50 + 3 * weight), 3000))
    assert [check.name for check in result.assessment.checks] == ["buckling"]


def test_a_given_stiffness_sets_bow_and_sway_and_scales_buckling():
    given = stiffness_of(PANEL, {"c11": EA * 0.8, "c66": 2e4}, {"c11": EI / 2}, shear_xz=GA / 4)
    loads = PRESSED, WallLoad(WIND, pressure_kn_m2=1.0, shear_kn=10.0)
    assessment = checked(*loads, given=given)
    assert assessment["racking"].demand == pytest.approx(1e4 * (1.5 / 2e4 + 3000**3 / (3 * 0.8 * EA * 2000**3 / 12)))
    assert assessment["racking"].resistance == 3000 / 500
    assert assessment["instantaneous_deflection"].demand == pytest.approx(
        1e-3 * (5 * 3000**4 / (384 * EI / 2) + 3000**2 / (8 * GA / 4))
    )
    fifth = [value(assessment["buckling"], name) for name in ("EI_05", "GA_05")]
    assert fifth == pytest.approx(np.array([EI / 2e6, GA / 4]) * 7400 / 11000)
    assert "axial 0.80, bending 0.50, shear 0.25, membrane shear 0." in message(assessment, "GIVEN_STIFFNESS")
    assert "shear 0.25. " in message(checked(PRESSED, given=given), "GIVEN_STIFFNESS")


@pytest.mark.parametrize(
    ("options", "field"),
    [({"panel": layup("40@90")}, "layup"), ({"given": stiffness_of(PANEL, shear_xz=0.0)}, "stiffness")],
)
def test_a_wall_without_upright_stiffness_is_refused(options, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        checked(PRESSED, **options)


@pytest.mark.parametrize(("force", "shown"), [(10.0, False), (500.0, True)])
def test_without_a_shear_stiffness_sway_can_fail_by_bending_alone_but_not_pass(force, shown):
    assessment = checked(WallLoad(WIND, shear_kn=force), panel=layup("45@0/45@0"))
    sways = [check.demand for check in assessment.checks if check.name == "racking"]
    assert "racking" in barred(assessment)
    assert sways == pytest.approx([force * 1e3 * 4 * 1.5**3 / EA] if shown else [])


@pytest.mark.parametrize(
    ("height", "eccentricity", "doubted"),
    [(500.0, 0.0, False), (499.9, 0.0, True), (3000.0, 0.5, False), (3000.0, 0.49, True), (3000.0, -0.02, True)],
)
def test_a_height_or_an_eccentricity_in_metres_bars_a_pass(height, eccentricity, doubted):
    assessment = checked(WallLoad(DEAD, 50.0, eccentricity), height=height)
    assert (list(barred(assessment)), assessment.passes) == (["units"] if doubted else [], not doubted)
    assert ("NO_ECCENTRICITY" in codes(assessment)) is (eccentricity == 0)


@pytest.mark.parametrize(
    ("loads", "doubted"),
    [
        ([WallLoad(DEAD, -50.0)], False),
        ([WallLoad(DEAD, -300.0)], True),
        ([WallLoad(DEAD, -300.0), WallLoad(HOME, pressure_kn_m2=0.01)], True),
        ([WallLoad(DEAD, -300.0), WallLoad(WIND, 1.0)], True),
        ([WallLoad(DEAD, -300.0), WallLoad(HOME, 0.5)], False),
        ([WallLoad(WIND, -300.0)], False),
        ([WallLoad(DEAD, -1.0), WallLoad(WIND, -300.0)], False),
    ],
)
def test_a_wall_that_only_hangs_must_also_pass_with_its_gravity_loads_pressing(loads, doubted):
    """Six metres high, it holds 300 kN/m in tension and buckles under them."""
    assessment = checked(*loads, height=6000.0)
    assert (list(barred(assessment)), assessment.passes) == (["load_direction"] if doubted else [], not doubted)


@pytest.mark.parametrize(
    ("angle", "loads", "expected"),
    [
        (90.0, [WallLoad(DEAD, 0.1)], {"buckling_with_voids"}),
        (90.0, [WallLoad(WIND, -1.0)], set()),
        (90.0, [WallLoad(DEAD, 1.0), WallLoad(WIND, -5.0)], {"buckling_with_voids"}),
        (90.0, [RACKED], {"buckling_with_voids", "in_plane_shear_with_voids"}),
        (45.0, [WallLoad(WIND, -1.0)], {"in_plane_shear_with_voids"}),
    ],
)
def test_voids_bar_a_wall_that_is_compressed_or_sheared_in_its_plane(angle, loads, expected):
    panel = Layup((Layer(30.0, 0.0, C24, 150.0), Layer(30.0, angle, C24, 150.0, 50.0), Layer(30.0, 0.0, C24, 150.0)))
    assert {name for name in barred(checked(*loads, panel=panel)) if name.endswith("voids")} == expected


@pytest.mark.parametrize(
    ("exposure", "verdict", "other", "warned"),
    [
        (Exposure.TOP, Verdict.PASSES, "BOTTOM", True),
        (Exposure.BOTTOM, Verdict.FAILS, "TOP", False),
        (Exposure.BOTH, Verdict.FAILS, None, False),
    ],
)
def test_a_fire_on_one_face_says_what_the_other_would_do(exposure, verdict, other, warned):
    """The fire takes 26.5 mm: the whole of the thin last layer, but only part of the first."""
    result = check_wall(layup("60-40-20"), wall(WallLoad(DEAD, 140.0), fire=Fire(30, 7.0, True, exposure)))
    assessment = result.assessment
    reasons = [item.reason for item in assessment.not_checked if item.name == "fire_other_face"]
    assert [re.search(r"FIRE_EXPOSURE_(\w+)", reason)[1] for reason in reasons] == ([other] if other else [])
    assert (assessment.verdict, "FIRE_ON_OTHER_FACE_FAILS" in codes(assessment)) == (verdict, warned)
    assert {"fire_edges", "fire_separation"} <= omitted(assessment)
    assert result.residual.thickness_mm == pytest.approx(120 - (26.5 if other else 53))
