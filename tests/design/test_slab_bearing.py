"""Bearing under joints and at the ends of walls, and loads that stand on or near a support, against statics."""

from dataclasses import replace

import pytest

from crosslam.design.members.slab.checks import check_slab
from crosslam.design.members.slab.model import SlabLoad
from crosslam.fe.plate.model import LineLoad, LoadCase, MeshSettings, PointLoad
from tests.design.builders import DEAD, layup, value
from tests.design.slab_plans import on_columns, on_walls

ROUGH = MeshSettings(300.0, estimate_error=False)
DESIGN_MPA = 1.35 * 1.5e-3 + 1.5 * 2e-3
TWO_SPANS = on_walls((0, 4000, 8000), 2400)


def with_dead_load(slab, **loads):
    return check_slab(layup(), replace(slab, loads=(*slab.loads, SlabLoad(DEAD, LoadCase(**loads))))).assessment


@pytest.mark.parametrize(("angle", "offset"), [(0.0, 0), (30.0, 0), (0.0, 30)])
def test_each_panel_bears_on_its_own_part_of_a_column(angle, offset):
    """Half the long panel's load, on two seats. The centres of the seats, which fix its span, move that by 2 %."""
    joint = (6000 - offset, -90), (6000 - offset, 2310)
    plan = on_columns((0, 6000, 7500), (0, 2220), 90, column_mm=180.0, joints=(joint,))
    check = check_slab(layup(), plan.slab(angle, mesh=ROUGH, exclude_self_weight=True)).assessment["column_bearing"]
    assert check.demand == pytest.approx(DESIGN_MPA * 3000 * 1200 / (180 * (90 - offset)), rel=0.02)
    assert "under the panel" in check.location


@pytest.mark.parametrize("offset", [0, 20])
def test_each_panel_bears_on_its_own_part_of_a_wall(offset):
    plan = on_walls((0, 6000, 8000), 1200, joints=(((6000 - offset, 0), (6000 - offset, 1200)),))
    check = check_slab(layup(), plan.slab(mesh=ROUGH, exclude_self_weight=True)).assessment["bearing"]
    assert check.demand == pytest.approx(DESIGN_MPA * 3000 / (50 - offset), rel=0.01)


def test_bearing_beside_a_door_settles_with_the_mesh_and_passes():
    walls = (*TWO_SPANS.walls[::2], ((4000, 0), (4000, 800)), ((4000, 1600), (4000, 2400)))
    short = (*walls[:2], ((4000, 2), (4000, 800)), walls[3])
    usual, fine, drawn_short = (
        check_slab(layup(), replace(TWO_SPANS, walls=drawn).slab(mesh=MeshSettings(size))).assessment
        for drawn, size in ((walls, None), (walls, 90.0), (short, None))
    )
    assert usual.passes
    assert value(usual["bearing"], "averaged over") == 320
    assert usual["bearing"].demand > 1.25 * 4000 * DESIGN_MPA * 2400 / 1600 / 100  # the mean of the two piers
    for other in (fine, drawn_short):
        assert other["bearing"].demand == pytest.approx(usual["bearing"].demand, rel=0.01)


def test_a_wall_given_twice_bears_no_better():
    once, twice = (replace(TWO_SPANS, walls=TWO_SPANS.walls * count).slab(mesh=ROUGH) for count in (1, 2))
    demands = [check_slab(layup(), slab).assessment["bearing"].demand for slab in (once, twice)]
    assert demands[1] == pytest.approx(demands[0])


@pytest.mark.parametrize("offset", [2, 10, 50])
def test_a_wall_above_a_wall_goes_through_in_compression(offset):
    slab = TWO_SPANS.slab(support_width_mm=120.0)
    assessment = with_dead_load(slab, line_loads=(LineLoad(((4000 + offset, 0), (4000 + offset, 2400)), 60.0),))
    assert assessment.passes
    assert assessment["rolling_shear"].utilisation == pytest.approx(0.26, abs=0.01)  # as without the wall above
    assert assessment["load_bearing"].demand == pytest.approx(1.35 * 60 / 120, rel=0.01)


def test_a_wall_just_beside_the_face_of_the_one_below_is_carried_in_shear():
    slab = TWO_SPANS.slab(support_width_mm=120.0, mesh=ROUGH)
    check = with_dead_load(slab, line_loads=(LineLoad(((4070, 0), (4070, 2400)), 60.0),))["rolling_shear"]
    assert abs(value(check, "v_x,d")) > 1.35 * 60
    assert not check.passes


def test_a_post_above_a_wall_is_checked_on_its_own_foot():
    assessment = with_dead_load(TWO_SPANS.slab(mesh=ROUGH), point_loads=(PointLoad((4000, 1200), 20e3, 80.0),))
    assert assessment["bearing"].passes
    assert assessment["load_bearing"].demand == pytest.approx(1.35 * 20e3 / 80**2, rel=0.01)
    assert not assessment["load_bearing"].passes
