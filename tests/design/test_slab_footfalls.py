"""Which bays of a slab are one-way floors, and where a foot is tried on the others. By geometry and beam theory."""

from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.members.slab.footfalls import (
    footfall_places,
    on_two_edges,
    one_way_strips,
    places_along_lines,
    softest,
)
from crosslam.fe.arrays import silent
from crosslam.fe.plate.model import Circle, Column, Edge, Joint, LineSupport, Polygon, Rectangle, SupportKind
from tests.design.slab_plans import on_columns, on_walls
from tests.design.solved_slabs import Stages, beam, coarse, wall

LEFT, RIGHT = beam().edge_supports
SPRINGS = tuple(replace(end, kind=SupportKind.ELASTIC, stiffness_n_mm2=1e4) for end in (LEFT, RIGHT))


def strips(slab):
    stages = Stages(slab)
    return [(round(s.span_mm), round(s.width_mm), s.along_y) for s in one_way_strips(stages.model, stages.loads)]


def on_lines(*lines, **changes):
    return beam(edge_supports=(LEFT,), line_supports=tuple(map(LineSupport, lines)), **changes)


@pytest.mark.parametrize(("angle", "turned", "along_y"), [(0, 0, False), (30, 30, False), (30, 120, True)])
def test_each_span_is_a_strip_and_a_cantilever_is_not(angle, turned, along_y):
    slab = on_walls((0, 3000, 5000), 1200, 6000).slab(angle, orientation_deg=turned)
    assert sorted(strips(slab)) == [(2000, 1200, along_y), (3000, 1200, along_y)]


def cut_corner(size):
    """An edge that runs askew, so that the right wall is shorter than the left."""
    return Polygon(((0, 0), (3000, 0), (3000, 1000 - size), (0, 1000)))


@pytest.mark.parametrize(
    ("slab", "count"),
    [
        (beam(edge_supports=(LEFT, replace(RIGHT, kind=SupportKind.SIMPLE_SOFT))), 1),
        (beam(edge_supports=(LEFT, replace(RIGHT, kind=SupportKind.CLAMPED))), 0),
        (beam(edge_supports=(LEFT, SPRINGS[1])), 0),
        (beam(edge_supports=SPRINGS), 0),
        (beam(edge_supports=(LEFT, RIGHT, LineSupport(Edge.Y_MIN))), 0),
        (beam(edge_supports=(LEFT, RIGHT, LineSupport(Edge.Y_MIN, SupportKind.ROTATION_ONLY))), 0),
        (beam(columns=(Column((2900.0, 500.0), (100.0, 100.0)),)), 0),
        (beam(orientation_deg=20.0), 0),
        (beam(outline=cut_corner(15)), 1),
        (beam(outline=cut_corner(25)), 0),
        (on_lines(((3000, 0), (3000, 985))), 1),
        (on_lines(((3000, 0), (3000, 975))), 0),
        (on_lines(((3000, 0), (2945, 1000))), 1),
        (on_lines(((3000, 0), (2935, 1000))), 0),
        (beam(outline=Polygon(((0, 0), (3000, 0), (3000, 1000), (1500, 1015), (0, 1000)))), 1),
        (beam(outline=Polygon(((0, 0), (3000, 0), (3000, 1000), (1500, 970), (0, 1000)))), 1),
        (beam(outline=Polygon(((0, 0), (3000, 0), (3000, 1000), (1500, 950), (0, 1000)))), 0),
        (beam(openings=(Rectangle(500.0, 500.0, (1000.0, 250.0)),)), 1),
    ],
)
def test_a_strip_is_a_rectangle_within_two_per_cent_on_two_rigid_simple_walls(slab, count):
    assert len(strips(slab)) == count


def test_a_column_spoils_only_the_strips_that_it_touches():
    slab = replace(on_walls((0, 3000), 1000, 5000), columns=((4800, 500),)).slab()
    assert strips(slab) == [(3000, 1000, False)]


@pytest.mark.parametrize(
    ("slab", "expected"),
    [
        (on_walls((0, 3000, 5000), 1200).slab(35.0), True),
        (on_lines(((3000, 0), (2971, 990))), True),
        (on_lines(((3000, 0), (2969, 990))), False),
        (on_lines(((3000, 0), (2941, 2990)), outline=Rectangle(3000.0, 3000.0)), True),
        (on_lines(((3000, 0), (2939, 2990)), outline=Rectangle(3000.0, 3000.0)), False),
        (beam(edge_supports=(LEFT, RIGHT, LineSupport(Edge.Y_MIN))), False),
        (beam(edge_supports=(LEFT, RIGHT, LineSupport(Edge.Y_MIN, SupportKind.ROTATION_ONLY))), True),
        (beam(columns=(Column((1500.0, 500.0), (100.0, 100.0)),)), False),
        (on_columns((0, 2000), (0, 2000)).slab(), False),
    ],
)
def test_walls_are_parallel_within_two_per_cent_or_thirty_millimetres(slab, expected):
    stages = Stages(slab)
    assert on_two_edges(stages.model, stages.loads.layout) is expected


def places(slab):
    """Anywhere, on an edge, at a corner, and where the slab is weakened."""
    stages = Stages(slab)
    found = footfall_places(stages.fields, stages.loads, one_way_strips(stages.model, stages.loads))
    return [kind + stages.origin for kind in found]


def test_a_room_on_four_walls_is_tried_in_its_middle_alone():
    anywhere, *others = places(beam(outline=Rectangle(2000.0, 2000.0), edge_supports=(LineSupport(Edge.ALL),)))
    assert anywhere.tolist() == [[1000.0, 1000.0]]
    assert not any(map(len, others))


def test_a_strip_is_not_tried_but_its_cantilever_is_at_the_tip():
    found = np.vstack(places(beam(edge_supports=(LEFT,), line_supports=(wall(2000.0),))))
    assert set(found[:, 0]) == {3000.0}
    assert {0.0, 1000.0} & set(found[:, 1])
    assert len(np.unique(found, axis=0)) == len(found)


@pytest.mark.parametrize(
    ("change", "near"),
    [
        ({}, None),
        ({"openings": (Circle(70.0, (1500.0, 500.0)),)}, None),
        ({"openings": (Circle(90.0, (1500.0, 500.0)),)}, (1500, 500)),
        ({"joints": (Joint(((0.0, 400.0), (3000.0, 400.0))),)}, (1500, 400)),
        (
            {
                "outline": Polygon(
                    ((0, 0), (1450, 0), (1450, 200), (1550, 200), (1550, 0), (3000, 0), (3000, 1000), (0, 1000))
                )
            },
            (1500, 100),
        ),
    ],
)
def test_a_strip_is_tried_only_at_joints_notches_and_holes_wider_than_it_is_thick(change, near):
    *plain, weakened = places(beam(**change))
    assert not any(map(len, plain))
    assert len(weakened) == (near is not None)
    if near:
        assert np.linalg.norm(weakened[0] - near) < 200


def made_up_places(slab, sag):
    """With a sag that is given as a function of x and y."""
    stages = Stages(slab)
    values = np.zeros_like(stages.fields.values)
    values[:, 0] = sag(*stages.fields.plate.points.T)[:, None]
    return [
        (kind + stages.origin).tolist()
        for kind in footfall_places(replace(stages.fields, values=values), stages.loads, [])
    ]


@pytest.mark.parametrize(("share", "tried"), [(0.11, True), (0.09, False)])
def test_an_edge_and_a_corner_are_tried_if_they_sag_a_tenth_as_much_as_the_bay(share, tried):
    def sag(x, y):
        at = [np.hypot(x - a, y - b) < 1 for a, b in ((1500, 500), (1500, 0), (3000, 1000))]
        return np.select(at, [2.0, 2.0 * share, 1.98 * share])

    expected = [[[1500, 500]], [[1500, 0]], [[3000, 1000]], []] if tried else [[[1500, 500]], [], [], []]
    assert made_up_places(beam(), sag) == expected


@pytest.mark.parametrize(("rise", "is_corner"), [(400, True), (250, False), (-400, False)])
@pytest.mark.parametrize("angle", [0.0, 1.0])
def test_a_corner_within_a_recess_counts_if_it_turns_outward_by_thirty_degrees(rise, is_corner, angle):
    """The tooth between two wings turns by twice the angle of its sides: 44° or 28°."""
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    corners = [(0, 0), (3000, 0), (3000, 2000), (2500, 1000), (1500, 1000 + rise), (500, 1000), (0, 2000)] @ turn
    slab = beam(outline=Polygon(tuple(map(tuple, corners))), edge_supports=(LineSupport(Edge.ALL),), mesh=coarse(900.0))

    def sag(x, y):
        distance = np.hypot(x - corners[4, 0], y - corners[4, 1])
        nearest = np.argsort(distance)
        return np.select([distance < 1, np.isin(np.arange(len(x)), nearest[1:40])], [1.0, 2.0]) * ~at_others(x, y)

    def at_others(x, y):
        return np.any([np.hypot(x - a, y - b) < 1 for a, b in np.delete(corners, 4, axis=0)], axis=0)

    assert len(made_up_places(slab, sag)[2]) == is_corner


def test_the_four_softest_places_of_each_kind_are_kept():
    """A beam gives most at mid-span, whatever the order of the places and however many are screened at once."""
    stages = Stages(beam(outline=Rectangle(6000.0, 400.0), mesh=coarse(100.0)))
    xs = np.array([*np.linspace(200, 1200, 30), 2200, 1700, 3000, 5800, 3400, 2500])
    many, few = (np.column_stack([x, np.full(len(x), 200.0)]) - stages.origin for x in (xs, xs[:4]))
    kept = softest(stages.model, [many, few, many[-5:]], silent) + stages.origin
    assert kept[:, 0] == pytest.approx([3000, 3400, 2500, 2200, *xs[:4], 3000, 3400, 2500, 1700])
    assert softest(stages.model, [many[-5:]], silent)[:, 0] + stages.origin[0] == pytest.approx(
        [3000, 3400, 2500, 1700]
    )
    assert softest(stages.model, [few, few[:1]], silent).tolist() == [*few.tolist(), few[0].tolist()]


def test_a_cantilever_is_softest_towards_its_tip():
    stages = Stages(beam(edge_supports=(replace(LEFT, kind=SupportKind.CLAMPED),), mesh=coarse(250.0)))
    feet = np.column_stack([np.arange(500.0, 3001.0, 500.0), np.full(6, 500.0)]) - stages.origin
    assert softest(stages.model, [feet], silent).tolist() == feet[:1:-1].tolist()


def test_beside_a_strip_each_bay_is_tried_within_itself():
    """A load on the first span lowers the far cantilever too, which must not stand in for that cantilever's own sag."""
    stages = Stages(beam(edge_supports=(LEFT,), line_supports=(wall(2000.0),)))
    x, y = stages.fields.plate.points.T
    values = np.zeros_like(stages.fields.values)
    strip_bay = int(stages.loads.bays.at(np.array([[1000.0, 500.0]]) - stages.origin)[0])
    values[:, 0, stages.loads.bay_cases[strip_bay]] = x + y
    found = footfall_places(
        replace(stages.fields, values=values), stages.loads, one_way_strips(stages.model, stages.loads)
    )
    assert (np.vstack(found)[:, 0] + stages.origin[0] < 2030).all()


def test_free_edges_and_joints_are_tried_in_steps_from_where_they_sag_most():
    """The sag is slight beyond 1.4 m from mid-span."""
    stages = Stages(beam(joints=(Joint(((0.0, 500.0), (3000.0, 500.0))),), mesh=coarse(250.0)))
    x, y = stages.fields.plate.points.T
    values = np.zeros_like(stages.fields.values)
    values[:, 0] = (0.9 * (1 - np.abs(x - 1500) / 1550) - y / 1e6)[:, None]
    fields = replace(stages.fields, values=values)
    edges, joints = (found + stages.origin for found in places_along_lines(fields, stages.loads, []))
    assert (set(edges[:, 1].round()), set(joints[:, 1].round())) == ({0, 1000}, {500})
    assert np.abs(np.array([edges[0, 0], joints[0, 0]]) - 1500).max() < 130
    steps = np.diff(np.sort(joints[:, 0]))
    assert (steps > 300).all()
    assert (steps <= 600).all()
    assert 100 < joints[:, 0].min() < 500
    assert 2500 < joints[:, 0].max() < 2900
