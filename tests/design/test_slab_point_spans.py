"""The span at each point of a slab, against the circles and sides that docs/slab-checks.md describes under Spans.

The reach of a circle, the least spans, the depth of a pier's axis and the limits of a rim are pins.
"""

import itertools
import math

import numpy as np
import pytest

from crosslam.design.members.slab.spans import Spans
from crosslam.fe.plate.model import Column
from tests.design.slab_drawings import Drawing, closed, polar
from tests.design.slab_plans import box


class Spanned(Drawing):
    def __init__(self, *plan, thickness_mm=160.0, **supports):
        super().__init__(*plan, **supports)
        self.spans = Spans(self.layout, self.grid(), self.walls, thickness_mm)

    def sag(self, *points):
        return self.spans.at(self.local(*points))[0].tolist()

    def rise(self, *points):
        return self.spans.at(self.local(*points))[1].tolist()


def near(*spans):
    return pytest.approx(list(spans), abs=0.1)


def room(corners, *inner_walls, **more):
    return Spanned(corners, (closed(corners), *inner_walls), **more)


def across(xs, width):
    return tuple(((x, 0), (x, width)) for x in xs)


def turned(degrees, *points):
    return tuple(polar(y, degrees + 90, polar(x, degrees)) for x, y in points)


@pytest.mark.parametrize("degrees", [0, 25])
def test_a_room_on_four_walls_has_its_shorter_span_up_to_its_corners(degrees):
    plan = room(turned(degrees, *box(0, 0, 7000, 3100)))
    assert plan.sag(*turned(degrees, (3500, 1550), (5, 5), (6990, 3000))) == near(3100, 3100, 3100)
    assert plan.spans.longest.tolist() == near(3100)


def test_a_triangular_room_has_the_diameter_of_its_incircle():
    assert room(((0, 0), (8000, 0), (0, 6000))).sag((2000, 2000)) == pytest.approx([8000 + 6000 - 10000], rel=5e-3)


def test_towards_a_sharp_corner_the_span_falls_to_an_eighth():
    plan = room(((0, 0), (12000, 0), (0, 5000)), thickness_mm=100.0)
    assert plan.sag((11990, 1)) == pytest.approx([(12000 + 5000 - 13000) / 8], rel=5e-3)


def test_a_round_room_spans_its_width_though_its_sides_are_short():
    plan = room(tuple(polar(3000, 45 * corner) for corner in range(8)))
    assert plan.sag((0, 0)) == pytest.approx([6000 * math.cos(math.radians(22.5))], rel=1e-3)


def test_each_bay_between_walls_has_its_own_span_however_wide_the_slab():
    plan = Spanned(box(0, 0, 7300, 6000), across((0, 4100, 7000, 7300), 6000))
    points = (4090, 3000), (4110, 3000), (2000, 0)
    assert plan.sag(*points) == plan.rise(*points) == near(4100, 2900, 4100)


def test_no_span_is_under_twice_the_thickness():
    plan = Spanned(box(0, 0, 1500, 2000), across((0, 1000, 1500), 2000), thickness_mm=300.0)
    assert plan.sag((1250, 1000)) == near(600)
    assert plan.spans.longest.tolist() == near(1000, 600)


def test_between_columns_the_span_is_the_longer_spacing_and_not_the_diagonal():
    plan = Spanned(box(-50, -50, 8050, 4050), columns=tuple(itertools.product((0, 5000, 8000), (0, 4000))))
    assert plan.sag((2500, 2000), (2500, 0), (6500, 2000)) == near(5000, 5000, 4000)
    assert plan.spans.longest.tolist() == near(5000, 4000)


def test_a_cantilever_spans_twice_its_length_and_rises_with_the_longer_bay_beside_it():
    plan = Spanned(box(-1000, 0, 9600, 1200), across((0, 4000, 7000), 1200))
    points = (-1000, 600), (5500, 0), (9600, 600)
    assert plan.sag(*points) == near(2000, 3000, 5200)
    assert plan.rise(*points) == near(4000, 3000, 5200)


@pytest.mark.parametrize(
    ("span", "overhang", "fields"), [(4000, 389.5, 1), (4000, 390.5, 2), (1500, 298, 1), (1500, 302, 2)]
)
def test_an_overhang_up_to_390_mm_and_a_fifth_of_the_bay_is_no_cantilever(span, overhang, fields):
    plan = Spanned(box(0, 0, span + overhang, 5000), across((0, span), 5000))
    assert len(plan.spans.fields.cells) == fields


def test_an_overhang_between_two_columns_takes_their_spacing_and_its_corner_twice_its_diagonal():
    plan = Spanned(box(-50, -600, 5800, 3050), columns=tuple(itertools.product((0, 5000), (0, 3000))))
    assert plan.sag((2500, -600), (5800, 1500), (5800, -600)) == near(5000, 3000, 2 * math.hypot(800, 600))


def test_a_narrow_wing_has_its_own_span():
    plan = room(((0, 0), (12000, 0), (12000, 2000), (6000, 2000), (6000, 6000), (0, 6000)))
    assert len(plan.spans.fields.cells) == 1
    assert plan.sag((3000, 3000), (10000, 1000)) == near(6000, 2000)


def test_a_circle_takes_in_points_up_to_one_and_a_half_radii_from_its_centre():
    """In a wedge of half-angle a, the circle that just reaches the axis at x has r = x·sin a/(1 - 1.5·sin a).

    The circles are a sample, so the span may be shorter, but it is never longer.
    """
    plan = room(((0, 0), (12000, -2500), (12000, 2500)))
    xs, sine = np.arange(2000, 6001, 250), math.sin(math.atan2(2500, 12000))
    shares = np.array(plan.sag(*((x, 0) for x in xs))) / (2 * xs * sine / (1 - 1.5 * sine))
    assert 0.8 < shares.min() <= shares.max() <= 1.0
    assert shares.max() > 0.97


@pytest.mark.parametrize(("degrees", "sense"), [(0, 1), (0, -1), (115, 1)])
def test_a_wide_room_lends_no_span_through_the_wall_of_a_corridor(degrees, sense):
    """The wall stops short, so both are one field. The room's circles reach round its end only."""
    wall = turned(degrees, (0, 1000), (9000, 1000))[::sense]
    plan = room(turned(degrees, *box(0, 0, 12000, 6000)), wall)
    assert len(plan.spans.fields.cells) == 1
    corridor = turned(degrees, (3000, 500), (5000, 995), (7000, 900))
    assert plan.sag(*corridor, *turned(degrees, (3000, 1005))) == near(1000, 1000, 1000, 5000)
    assert plan.sag(*turned(degrees, (9500, 900)))[0] >= 5000 - 0.1


@pytest.mark.parametrize(("length", "span"), [(3000, 3600), (700, 5900), (500, 6000)])
def test_the_axis_of_a_long_pier_is_300_mm_behind_its_face(length, span):
    """Two piers in line, 6 m apart between their centres, under a strip as wide as they are."""
    piers = tuple(Column((x, 0), (length, 100.0)) for x in (0, 6000))
    plan = Spanned(box(-length / 2, -50, 6000 + length / 2, 50), columns=piers)
    assert plan.sag((3000, 0)) == pytest.approx([span], abs=0.9)
