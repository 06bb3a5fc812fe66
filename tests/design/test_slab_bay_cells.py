"""Bays as cells between given lines, against the rectangles that those lines make. The limits of a rim are pins."""

import itertools

import numpy as np
import pytest
import shapely

from crosslam.design.members.slab.bays import bays_of, cut_into_bays, faces, find_bays, width_of
from crosslam.design.members.slab.grid import SupportGrid
from tests.design.slab_drawings import Drawing
from tests.design.slab_plans import box


def cut(outline, *lines, openings=(), **rims):
    drawing = Drawing(outline, openings=openings)
    return drawing, cut_into_bays(drawing.layout, [shapely.LineString(drawing.local(*ends)) for ends in lines], **rims)


def bounds(drawing, bays):
    return [tuple(round(value, 3) for value in drawing.drawn(cell).bounds) for cell in bays.cells]


def strips(*xs, **rims):
    """Where the bays begin, if a slab 9 m wide is cut at each of `xs` but the first and the last."""
    found = bounds(*cut(box(xs[0], 0, xs[-1], 9000), *(((x, 0), (x, 9000)) for x in xs[1:-1]), **rims))
    return [left for left, *_ in found]


def quarters():
    return cut(box(0, 0, 5000, 4000), ((3000, 0), (3000, 4000)), ((0, 1000), (5000, 1000)))


def test_bays_are_counted_along_x_and_then_along_y_and_named_by_their_centres():
    drawing, bays = quarters()
    expected = [(0, 0, 3000, 1000), (3000, 0, 5000, 1000), (0, 1000, 3000, 4000), (3000, 1000, 5000, 4000)]
    assert (bounds(drawing, bays), bays.merged) == (expected, False)
    centres = "1500/500", "4000/500", "1500/2500", "4000/2500"
    assert [bays.name(bay) for bay in range(4)] == [f"bay at {centre}" for centre in centres]


def test_a_slab_without_lines_is_one_bay_without_a_name():
    drawing, bays = cut(box(0, 0, 5000, 4000))
    assert (bounds(drawing, bays), bays.name(0), bays.cuts.shape) == ([(0, 0, 5000, 4000)], "", (0, 3))
    assert bays.at(drawing.local((1, 1), (9000, 0))).tolist() == [0, 0]


def test_a_slab_that_is_all_within_the_lines_is_one_bay():
    assert bounds(*cut(box(0, 0, 5000, 50), ((0, 25), (5000, 25)))) == [(0, 0, 5000, 50)]


def test_each_point_is_in_its_bay_and_one_off_the_slab_in_the_nearest():
    _, bays = quarters()
    x, y = np.random.default_rng(0).uniform((-1000, -1000), (6000, 5000), (5, 40, 2)).T
    assert np.array_equal(bays.of(x, y), (x > 3000) + 2 * (y > 1000))
    assert bays.of(np.array([3000.0, 5000.0]), np.array([500.0, 4000.0])).tolist() in ([0, 3], [1, 3])


def test_a_slanting_line_parts_points_whose_bays_have_the_same_bounds():
    drawing, bays = cut(box(0, 0, 4000, 3000), ((0, 0), (4000, 3000)))
    assert [bays.name(bay) for bay in (0, 1)] == ["bay at 2667/1000", "bay at 1333/2000"]
    assert bays.at(drawing.local((2000, 1501), (2000, 1499), (100, 70))).tolist() == [1, 0, 0]


def test_cuts_are_the_lines_in_normal_form_and_sides_place_each_centre():
    drawing, bays = cut(box(0, 0, 4000, 3000), ((0, 0), (3000, 4000)), ((3000, 3000), (3000, 0)))
    # From the middle of the slab, the first line is 0.8·x - 0.6·y = -700, and the second is -x = -1000.
    assert bays.cuts == pytest.approx(np.array([(0.8, -0.6, -700), (-1, 0, -1000)]))
    found = bays.at(drawing.local((100, 2900), (2500, 100), (3900, 100)))
    assert bays.sides[found].tolist() == [[False, True], [True, True], [True, False]]


def test_an_opening_is_cut_from_its_bays_and_a_bay_that_it_fills_is_none():
    lines = [((x, 0), (x, 4000)) for x in (1000, 2000)] + [((0, y), (5000, y)) for y in (1000, 2000)]
    _, bays = cut(box(0, 0, 5000, 4000), *lines, openings=(box(1000, 1000, 2500, 2000),))
    assert [cell.area / 1e6 for cell in bays.cells] == pytest.approx([1, 1, 3, 1, 2.5, 2, 2, 6])


def test_too_many_bays_are_joined_in_their_order_and_say_so():
    drawing, bays = quarters()
    assert bays.at_most(4) is bays
    halves = bays.at_most(2)
    assert (bounds(drawing, halves), halves.merged) == ([(0, 0, 5000, 1000), (0, 1000, 5000, 4000)], True)
    assert halves.at(drawing.local((4000, 500), (100, 3000))).tolist() == [0, 1]
    assert halves.sides.tolist() == [[False, True], [False, False]]


@pytest.mark.parametrize(("gap", "count"), [(29, 2), (31, 1)])
def test_a_line_that_stops_within_30_mm_of_the_edge_parts_the_area(gap, count):
    assert len(faces(shapely.box(0, 0, 4000, 3000), [shapely.LineString([(1000, 0), (1000, 3000 - gap)])])) == count


@pytest.mark.parametrize(("gap", "count"), [(59, 2), (61, 1)])
def test_a_gap_under_60_mm_between_two_lines_is_closed(gap, count):
    lines = shapely.linestrings([[(1000, 0), (1000, 1000)], [(1000, 1000 + gap), (1000, 3000)]])
    assert len(faces(shapely.box(0, 0, 4000, 3000), list(lines))) == count


def test_the_width_of_a_right_triangle_is_the_diameter_of_its_incircle():
    assert width_of(shapely.Polygon([(0, 0), (4000, 0), (0, 3000)])) == pytest.approx(4000 + 3000 - 5000, abs=2.0)


@pytest.mark.parametrize(
    ("xs", "starts"),
    [
        ((-209.5, 0, 6000), [-209.5]),
        ((-210.5, 0, 6000), [-210.5, 0]),
        ((-109, 0, 2000), [-109]),  # 5.5 % of 2000 mm is 110 mm
        ((-111, 0, 2000), [-111, 0]),
        ((-150, 0, 1000, 7000), [-150, 0, 1000]),  # the wide bay is not its neighbour
        ((-150, 0, 4000, 8000, 8150), [-150, 4000]),
    ],
)
def test_a_rim_is_loaded_with_its_bay_only_within_both_limits(xs, starts):
    assert strips(*xs) == starts


def test_the_limits_of_a_rim_can_be_given():
    assert strips(-390, 0, 2000, rim_mm=400.0, rim_share=0.2) == [-390]


def test_a_rim_joins_the_bay_with_which_it_has_the_longest_border():
    lines = ((0, 0), (9000, 0)), ((3500, 0), (3500, 4000))
    assert bounds(*cut(box(0, -150, 9000, 4000), *lines)) == [(0, -150, 9000, 4000), (0, 0, 3500, 4000)]


def test_the_rims_around_columns_and_their_corners_go_to_the_bay_inside():
    drawing = Drawing(box(-150, -150, 9150, 4150), columns=tuple(itertools.product((0, 5000, 9000), (0, 4000))))
    bays = find_bays(drawing.layout, [])
    assert bounds(drawing, bays) == [(-150, -150, 5000, 4150), (5000, -150, 9150, 4150)]
    assert [cell.area for cell in bays.cells] == pytest.approx([5150 * 4300, 4150 * 4300], rel=1e-6)


def test_the_continuations_of_a_wall_part_bays_too():
    drawing = Drawing(box(-1000, -500, 2000, 4000), (((0, 0), (0, 3000)),))
    areas = [width * depth for depth in (500, 3000, 1000) for width in (1000, 2000)]
    assert [cell.area for cell in find_bays(drawing.layout, drawing.walls).cells] == pytest.approx(areas, rel=1e-6)


def test_a_slab_keeps_a_thousand_bays_at_most():
    """A pin. The lines make 7 by 143 bays, which is one too many."""
    drawing = Drawing(box(0, 0, 7000, 143000))
    along = [((x, 0), (x, 143000)) for x in range(1000, 7000, 1000)]
    across = [((0, y), (7000, y)) for y in range(1000, 143000, 1000)]
    lines = [shapely.LineString(drawing.local(*ends)) for ends in (*along, *across)]
    bays = bays_of(drawing.layout, SupportGrid(frame=lines, arms=[], runs=[]))
    assert (len(bays.cells), bays.merged) == (1000, True)
