"""The lines that supports draw on a plan, against plane geometry.

The limiting angles and distances are the project's own choices, so the tests on either side of them are pins.
"""

import itertools
import math

import pytest
import shapely

from tests.design.slab_drawings import Drawing, closed, polar, segments
from tests.design.slab_plans import box

WIDE = box(-7000, -8000, 9000, 8500)
ORIGIN = (0, 0)


def lines(*plan, **supports):
    """The frame, the arms and the runs."""
    drawing = Drawing(*plan, **supports)
    grid = drawing.grid()
    return tuple(drawing.on_slab(kind) for kind in (grid.frame, grid.arms, grid.runs))


def links(*columns):
    return lines(WIDE, columns=columns)[0]


def headings(drawing, rays, start=ORIGIN):
    """In degrees, of those that leave from a point."""
    paths = [drawing.drawn(ray).coords for ray in rays]
    angles = [math.atan2(y - start[1], x - start[0]) for first, (x, y) in paths if math.dist(first, start) < 1e-3]
    return sorted(round(math.degrees(angle), 3) % 360 for angle in angles)


def apex(one, other, degrees):
    """The point to the left of a side, equally far from its ends, from which it is seen under an angle."""
    half = math.dist(one, other) / 2
    heading = math.degrees(math.atan2(other[1] - one[1], other[0] - one[0]))
    return polar(half / math.tan(math.radians(degrees / 2)), heading + 90, polar(half, heading, one))


def test_a_grid_of_columns_has_its_rows_as_frame_and_their_continuations_as_arms():
    xs, ys = (0, 5000, 8000), (0, 4000, 6000)
    frame, arms, runs = lines(box(-1000, -700, 8500, 6900), columns=tuple(itertools.product(xs, ys)))
    assert frame == segments(*([(x, y) for x in xs] for y in ys), *([(x, y) for y in ys] for x in xs))
    along_x = [((start, y), (end, y)) for y in ys for start, end in ((-1000, 0), (8000, 8500))]
    along_y = [((x, start), (x, end)) for x in xs for start, end in ((-700, 0), (6000, 6900))]
    assert (arms, runs) == (segments(*along_x, *along_y), set())


@pytest.mark.parametrize(("options", "first"), [({}, 0), ({"orientation_deg": 25.0}, 25)])
def test_a_lone_column_quarters_the_slab_along_the_panel(options, first):
    drawing = Drawing(WIDE, columns=(ORIGIN,))
    assert headings(drawing, drawing.grid(**options).arms) == [first, first + 90, first + 180, first + 270]


def test_an_arm_crosses_the_whole_diagonal():
    drawing = Drawing(box(-100, -100, 4000, 4000), columns=(ORIGIN,))
    assert (ORIGIN, (4000, 4000)) in drawing.on_slab(drawing.grid(orientation_deg=45.0).arms)


def test_a_lone_column_is_squared_to_the_nearest_wall():
    foot = polar(2000, 20)
    near, far = (polar(1500, 110, foot), polar(1000, -70, foot)), ((-6000, 5000), (-6000, 7000))
    drawing = Drawing(WIDE, (far, near), (ORIGIN,))
    grid = drawing.grid()
    assert segments((ORIGIN, foot)) <= drawing.on_slab(grid.frame)
    assert headings(drawing, grid.arms) == [110, 200, 290]


@pytest.mark.parametrize("degrees", [0, 60, 90, 150])
@pytest.mark.parametrize("places", [(0, 3000), (3000, -2000, 5000, 0)])
def test_a_row_of_columns_is_linked_in_its_order_with_arms_square_to_it(places, degrees):
    drawing = Drawing(WIDE, columns=tuple(polar(place, degrees) for place in places))
    grid = drawing.grid()
    assert drawing.on_slab(grid.frame) == segments([polar(place, degrees) for place in sorted(places)])
    assert len(grid.arms) == 2 * len(places) + 2
    last = polar(max(places), degrees)
    assert headings(drawing, grid.arms, last) == sorted((degrees + turn) % 360 for turn in (-90, 0, 90))


@pytest.mark.parametrize(("degrees", "linked"), [(60, True), (69.8, True), (70.2, False), (90, False)])
def test_a_rhombus_of_columns_keeps_its_short_diagonal_only_if_it_is_nearly_two_equal_triangles(degrees, linked):
    left, right = ORIGIN, (3000, 0)
    corners = left, apex(left, right, degrees), right, apex(right, left, degrees)
    diagonals = segments((left, right)) if linked else set()
    assert links(*corners) == segments(closed(corners)) | diagonals


@pytest.mark.parametrize(("degrees", "linked"), [(104.5, True), (105.5, False)])
def test_five_columns_make_one_bay_only_if_they_are_on_a_circle(degrees, linked):
    """The diagonals face 72° + 107° and 72° + `degrees`. On a circle both sums are 180°, and the greater goes first."""
    left, right = ORIGIN, (3000, 0)
    top = apex(left, right, 36)
    corners = left, apex(left, top, 107), top, apex(top, right, degrees), right
    diagonals = segments((top, right)) if linked else set()
    assert links(*corners) == segments(closed(corners)) | diagonals


@pytest.mark.parametrize(("degrees", "linked"), [(119.5, True), (120.5, False)])
def test_no_link_passes_outside_a_column_that_stands_a_little_back(degrees, linked):
    left, right = ORIGIN, (6000, 0)
    middle = apex(left, right, degrees)
    assert links(left, middle, right) == segments((left, middle, right, left) if linked else (left, middle, right))


def test_no_link_passes_outside_two_columns_that_stand_back():
    front, back = (ORIGIN, (2000, 300), (4000, 400), (6000, 0)), ((0, 2500), (2000, 2500), (4000, 2500), (6000, 2500))
    assert links(*front, *back) == segments(front, back, *zip(front, back, strict=True))


@pytest.mark.parametrize(("recess", "linked"), [(555, True), (565, False)])
def test_a_link_may_leave_the_slab_for_a_tenth_of_its_length(recess, linked):
    """The first 30 mm beyond each edge count as slab."""
    notch = (2000, -500), (2000, 500), (2000 + recess, 500), (2000 + recess, -500)
    frame, *_ = lines(((-500, -500), *notch, (5500, -500), (5500, 2000), (-500, 2000)), columns=(ORIGIN, (5000, 0)))
    assert bool(frame) == linked


@pytest.mark.parametrize(
    ("wall_x", "linked"), [(29.5, True), (30.5, False), (2500, False), (4969, False), (4971, True)]
)
def test_columns_are_not_linked_through_a_wall_unless_they_stand_in_it(wall_x, linked):
    frame, *_ = lines(WIDE, (((wall_x, -1000), (wall_x, 1000)),), (ORIGIN, (5000, 0)))
    assert ((ORIGIN, (5000, 0)) in frame) == linked


@pytest.mark.parametrize(
    ("neighbours", "expected"),
    [
        ((0, 90), [180, 270]),  # at a corner both rows run on
        ((0, 130), [180, 310]),
        ((0, 154.5), [77.25, 180, 257.25, 334.5]),  # what stays open by more than 150° is halved
        ((0, 149.5), [180, 329.5]),
        ((0, 155.5), [77.75, 257.75]),  # within 25° of straight it is one row
        ((0, 90, 180), [270]),
        ((0, 65.5, 180), [245.5]),  # a row that ends within 25° of square on another runs on
        ((0, 64.5, 180), [270]),
        ((0, 115.5, 180), [270]),
        ((0, 120, 240), []),
        ((0, 105.25, 210.5), []),
        ((0, 104.75, 209.5), [284.75]),
        ((30, 134.75, 239.5), [314.75]),
        ((0, 90, 180, 270), []),
    ],
)
def test_the_lines_that_leave_a_column_follow_from_the_directions_of_its_neighbours(neighbours, expected):
    """The slab is a star, on which the neighbours have no links to each other."""
    star = shapely.MultiLineString([(ORIGIN, polar(3000, angle)) for angle in neighbours])
    outline = tuple(star.buffer(100, cap_style="square", join_style="bevel").exterior.coords)
    drawing = Drawing(outline, columns=(ORIGIN, *(polar(3000, angle) for angle in neighbours)))
    grid = drawing.grid()
    assert headings(drawing, [*grid.arms, *grid.runs]) == pytest.approx(expected, abs=1e-2)


def test_a_row_that_meets_a_wall_is_frame_up_to_it():
    columns = (2000, 0), (2000, 3000), (5000, 0), (5000, 3000)
    frame, arms, runs = lines(box(0, -500, 5500, 3500), (((0, -500), (0, 3500)),), columns)
    assert segments(((0, 0), (2000, 0)), ((0, 3000), (2000, 3000))) <= frame
    assert (len(arms), runs) == (6, set())


def test_a_line_from_a_column_that_ends_on_a_link_shortens_no_span():
    """The narrow slab keeps the third column from the others, so its row only continues up to their link."""
    outline = (-2100, -100), (2100, -100), (2100, 100), (100, 100), (100, 6100), (-100, 6100), (-100, 100), (-2100, 100)
    frame, _, runs = lines(outline, columns=((-2000, 0), (2000, 0), (0, 3000), (0, 6000)))
    assert frame == segments(((-2000, 0), (2000, 0)), ((0, 3000), (0, 6000)))
    assert runs == segments((ORIGIN, (0, 3000)))


def test_a_line_from_a_column_that_reaches_a_wall_across_a_courtyard_is_an_arm():
    outline = (
        (-500, -500),
        (500, -500),
        (500, 2000),
        (3500, 2000),
        (3500, -500),
        (4000, -500),
        (4000, 3000),
        (-500, 3000),
    )
    frame, arms, _ = lines(outline, (((4000, -500), (4000, 3000)),), (ORIGIN,))
    assert segments((ORIGIN, (500, 0))) <= arms - frame


def test_the_free_edges_between_the_ends_of_walls_close_the_frame():
    walls = ((0, 0), (0, 3000)), ((4000, 0), (4000, 3000))
    assert lines(box(0, 0, 5000, 3000), walls) == (segments(closed(box(0, 0, 4000, 3000))), set(), set())


def test_a_wall_and_a_column_enclose_a_triangle():
    frame, *_ = lines(box(0, 0, 5000, 3000), (((0, 0), (0, 3000)),), ((4000, 1000),))
    assert frame == segments(closed(((0, 0), (0, 3000), (4000, 1000))), ((0, 1000), (4000, 1000)))


def test_the_frame_is_not_closed_across_a_recess():
    outline = (0, 0), (6000, 0), (6000, 2000), (2000, 2000), (2000, 6000), (0, 6000)
    walls = ((6000, 0), (6000, 2000)), ((0, 6000), (2000, 6000)), ((0, 6000), (0, 0), (6000, 0))
    drawing = Drawing(outline, walls)
    assert segments(*(drawing.drawn(line).coords for line in drawing.grid().frame)) == segments(*walls)


def test_a_wall_that_the_slab_overhangs_runs_on_and_is_crossed_at_its_ends():
    frame, arms, runs = lines(box(-1000, -500, 2000, 4000), ((ORIGIN, (0, 3000)),))
    assert (frame, arms) == (segments((ORIGIN, (0, 3000))), set())
    crossing = [((-1000, y), (0, y), (2000, y)) for y in (0, 3000)]
    assert runs == segments((ORIGIN, (0, -500)), ((0, 3000), (0, 4000)), *crossing)


@pytest.mark.parametrize(("short", "count"), [(29.5, 1), (30.5, 3)])
def test_a_wall_that_ends_within_30_mm_of_the_edge_is_not_overhung(short, count):
    assert len(lines(box(-1000, 0, 2000, 3000 + short), ((ORIGIN, (0, 3000)),))[2]) == count


@pytest.mark.parametrize(("offset", "door"), [(0, True), (29, True), (31, False)])
def test_the_frame_crosses_a_door_between_walls_in_line(offset, door):
    piers = (ORIGIN, (0, 1000)), ((offset, 2000), (offset, 3000))
    outer = [((x, 0), (x, 3000)) for x in (-3000, 4000)]
    frame, _, runs = lines(box(-3000, 0, 4000, 3000), (*piers, *outer))
    assert (((0, 1000), (offset, 2000)) in frame, runs == set()) == (door, door)


def test_a_wall_that_stops_in_a_room_runs_on_to_the_first_wall_ahead():
    walls = (ORIGIN, (0, 1000)), ((-2000, 4000), (3000, 4000)), ((-2000, 3000), (3000, 3000))
    assert lines(box(-2000, 0, 3000, 4000), walls)[2] == segments(((0, 1000), (0, 3000)))


def test_both_walls_of_a_corner_run_on_and_neither_is_a_door():
    walls = ((-2000, 0), ORIGIN, (0, -2000)), ((1000, 0), (3000, 0))
    assert lines(box(-2000, -2000, 3000, 1500), walls)[2] == segments(((1000, 0), ORIGIN, (0, 1500)))


@pytest.mark.parametrize("turn", [1, -1])
def test_a_wall_that_ends_on_another_runs_on_beyond_it(turn):
    walls = ((-2000, 0), (3000, 0)), ((0, -2000 * turn), ORIGIN)
    assert lines(box(-2000, -2000, 3000, 2000), walls[::turn])[2] == segments((ORIGIN, (0, 2000 * turn)))


@pytest.mark.parametrize(("turn", "expected"), [(39.5, []), (40.5, [0, 220.5]), (90, [0, 270])])
def test_a_wall_that_turns_by_up_to_40_degrees_has_no_corner(turn, expected):
    drawing = Drawing(WIDE, (((-3000, 0), ORIGIN, polar(3000, turn)),))
    assert headings(drawing, drawing.grid().runs) == expected


@pytest.mark.parametrize(("stub", "expected"), [(60, [0, 90, 270]), (61, [0, 270])])
def test_a_return_of_up_to_60_mm_is_the_end_of_the_wall(stub, expected):
    drawing = Drawing(WIDE, (((-3000, 0), ORIGIN, (0, stub)),))
    assert headings(drawing, drawing.grid().runs) == expected


def test_a_link_that_becomes_an_outer_one_is_dropped_in_its_turn():
    first, third, last = ORIGIN, (2000, 300), (6000, 0)
    second = apex(first, third, 125)
    found = links(first, second, third, last, (-500, 4000), (3000, 4000), (6000, 4000))
    assert segments((first, second, third, last)) <= found
    assert not segments((third, first, last)) & found


def test_the_frame_is_closed_from_the_ends_of_a_wall_but_not_past_a_column():
    wall, columns = ((0, 0), (0, 6000)), ((4000, 500), (3700, 3000), (4000, 5500))
    frame, *_ = lines(box(0, 0, 5000, 6000), (wall,), columns)
    assert segments((wall[0], *columns, wall[1])) <= frame
    assert not segments(columns[::2]) & frame


@pytest.mark.parametrize(
    ("end", "through"), [(-11, [(4000, -11)]), (-9.5, [(4000, 0)]), (0, [(4000, 0)]), (29, [(4000, 0)]), (31, [])]
)
def test_a_free_edge_runs_from_the_end_of_each_wall_that_reaches_it_to_the_next(end, through):
    walls = ((0, 0), (0, 3000)), ((4000, end), (4000, 3000)), ((9000, 0), (9000, 3000))
    edges = (ORIGIN, *through, (9000, 0)), ((0, 3000), (4000, 3000), (9000, 3000))
    assert lines(box(0, -500, 9000, 3000), walls)[0] == segments(*walls, *edges)
