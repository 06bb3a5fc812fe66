"""What is left out around holes and the ends of loads hides neither another peak nor what statics demands."""

from dataclasses import replace
from functools import cache

import pytest

from crosslam.design.members.slab.checks import check_slab
from crosslam.design.members.slab.model import SlabLoad
from crosslam.fe.plate.model import Circle, LineLoad, LoadCase, Polygon
from tests.design.builders import DEAD, layup
from tests.design.slab_plans import box, on_columns, on_walls

PANEL = layup("40-40-40-40-40")
# Rolling shear peaks where the perimeters, 220 mm from the columns' centres, meet the free edges along y.
ON_COLUMNS = on_columns((0, 2400), (0, 1800)).slab()


@cache
def plain():
    return check_slab(PANEL, ON_COLUMNS).assessment


@pytest.mark.parametrize("start", [200.0, 350.0])
def test_a_light_facade_between_columns_lowers_no_shear(start):
    """By superposition, since it shears the edges in the sense that the floor's load does."""
    lines = tuple(LineLoad(((x, start), (x, 1800.0 - start)), 0.05) for x in (-150.0, 2550.0))
    loads = (*ON_COLUMNS.loads, SlabLoad(DEAD, LoadCase(line_loads=lines)))
    loaded = check_slab(PANEL, replace(ON_COLUMNS, loads=loads)).assessment
    for name in ("punching", "rolling_shear"):
        assert loaded[name].demand == pytest.approx(plain()[name].demand, rel=0.02)


def test_a_small_hole_on_the_perimeter_does_not_relieve_a_column():
    holes = tuple(Circle(25.0, (x, y)) for x in (-90.0, 2490.0) for y in (220.0, 1580.0))
    holed = check_slab(PANEL, replace(ON_COLUMNS, openings=holes)).assessment
    assert plain()["punching"].demand < holed["punching"].demand < 2 * plain()["punching"].demand


@pytest.mark.parametrize(("check", "y", "size"), [("punching", 220, 20), ("rolling_shear", 350, 10)])
def test_the_corners_of_a_notch_do_not_hide_the_peak_at_a_column(check, y, size):
    """The same force passes through less wood, so the stress does not fall by more than the mesh error."""
    centres = [(x, at) for x in (-150, 2550) for at in (y, 1800 - y)]
    notches = tuple(Polygon(box(x - size, at - size, x + size, at + size)) for x, at in centres)
    notched = check_slab(PANEL, replace(ON_COLUMNS, openings=notches)).assessment
    assert 0.98 * plain()[check].demand < notched[check].demand < 1.3 * plain()[check].demand


@pytest.mark.parametrize(("pitch", "square"), [(200, False), (260, False), (200, True)])
def test_the_wood_between_pipe_holes_carries_the_whole_shear_force(pitch, square):
    """Statics: the shear force at the row over the net width, with the stress per force of the slab without holes."""
    slab = on_walls((0, 3000), 3 * pitch).slab()
    whole = check_slab(PANEL, slab).assessment["rolling_shear"].demand
    centres = [pitch * (index + 0.5) for index in range(3)]
    holes = [Polygon(box(245, y - 55, 355, y + 55)) if square else Circle(55.0, (300.0, y)) for y in centres]
    mean = whole * (1500 - 300) / (1500 - 52) * pitch / (pitch - 110)
    found = check_slab(PANEL, replace(slab, openings=tuple(holes))).assessment["rolling_shear"].demand
    assert 0.98 * mean < found < 1.25 * mean


@pytest.mark.parametrize("angle", [0.0, 23.4, 45.0])
def test_corners_need_fixings_on_four_walls_and_not_on_two_however_the_plan_is_turned(angle):
    def held_down(plan):
        notices = check_slab(PANEL, plan.slab(angle, noise=1.0)).assessment.notices
        return "CORNERS_HELD_DOWN" in {notice.code for notice in notices}

    two, ring = on_walls((0, 3000), 2400), box(0, 0, 3000, 2400)
    assert not held_down(two)
    assert held_down(replace(two, walls=((*ring, ring[0]),)))
