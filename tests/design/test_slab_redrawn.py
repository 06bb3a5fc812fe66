"""A wall that is drawn twice, or a joint that is drawn in pieces, does not make a slab look safer."""

from dataclasses import replace
from itertools import pairwise

import pytest

from crosslam.design.members.slab.checks import check_slab
from crosslam.design.members.slab.model import SlabLoad
from crosslam.fe.plate.model import LoadCase
from tests.design.builders import DEAD, layup
from tests.design.slab_plans import Plan, box, on_columns, on_walls

PANEL = layup("40-40-40-40-40")


@pytest.mark.parametrize("copy", [((2001, 0), (2700, 2400)), ((2000, 0), (2350, 1200))])
def test_a_wall_drawn_twice_is_held_down_once(copy):
    plan = Plan(box(0, 0, 3500, 2400), walls=(((0, 0), (0, 2400)), ((2000, 0), (2700, 2400))))
    options = {"loads": (SlabLoad(DEAD, LoadCase(pressure_mpa=-3e-3)),), "hold_down_kn": 15.0}
    once = check_slab(PANEL, plan.slab(**options)).assessment
    twice = check_slab(PANEL, replace(plan, walls=(*plan.walls, copy)).slab(**options)).assessment
    assert once["uplift"].utilisation > 1
    for name in ("uplift", "overturning"):
        assert twice[name].utilisation == pytest.approx(once[name].utilisation, rel=0.01)


@pytest.mark.parametrize(("apart", "barred"), [(0, False), (8, True), (120, False)])
def test_two_lines_within_one_wall_bar_a_pass(apart, barred):
    plan = on_walls((0, 2000, 2000 + apart, 4000), 1000)
    assessment = check_slab(PANEL, plan.slab(hold_down_kn=1e4)).assessment
    assert ("doubled_wall" in {item.name for item in assessment.not_checked}) == barred
    assert assessment.passes != barred


def test_a_joint_in_pieces_loads_the_seats_on_a_column_as_a_whole_one_does():
    def bearing(*stops):
        joints = tuple(((2400, start), (2400, end)) for start, end in pairwise(stops))
        plan = on_columns((0, 2400, 3400), (0, 2400), joints=joints, patches=(box(1200, 0, 2300, 2400),))
        return check_slab(PANEL, plan.slab()).assessment["column_bearing"].demand

    assert bearing(-150, 200, 2200, 2550) == pytest.approx(bearing(-150, 2550), rel=0.01)
