"""Reactions, bearing, uplift and overturning of small slabs that statics alone decide. In N and mm."""

from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.members.slab.model import SlabLoad
from crosslam.design.members.slab.overturning import clamped, overturning_findings
from crosslam.design.members.slab.pressures import standing_loads, wall_loads
from crosslam.design.members.slab.supports import SupportChecks
from crosslam.design.members.slab.zones import Zones
from crosslam.fe.plate.mesh import PlateMesh
from crosslam.fe.plate.model import (
    Column,
    Edge,
    Joint,
    LineLoad,
    LineSupport,
    LoadCase,
    PatchLoad,
    PointLoad,
    Rectangle,
    SupportKind,
)
from tests.design.builders import HOME, layup, value, with_gaps
from tests.design.solved_slabs import Stages, beam, coarse, dead, wall

LEFT, RIGHT = beam().edge_supports


def across(x):
    return Joint(((x, 0.0), (x, 1000.0)))


def zones_of(stages):
    return Zones(stages.loads.layout, np.zeros((0, 2)), stages.loads.walls, 160.0, 52.0)


def supports_of(stages):
    return SupportChecks(stages.layup, stages.slab, stages.loads, stages.fields, stages.seats, stages.bearings)


def findings(slab, panel=None):
    stages = Stages(slab, panel)
    return {found.name: found for found in supports_of(stages).findings(zones_of(stages))}


def printed(check):
    return {v.symbol: (pytest.approx(v.value, rel=1e-6), v.unit) for v in check.values}


def test_a_wall_has_eight_places_to_each_bearing_length_of_twice_the_thickness():
    stages = Stages(beam(edge_supports=(LineSupport(Edge.Y_MIN, SupportKind.ROTATION_ONLY), LEFT, RIGHT)))
    seats = stages.seats
    assert (seats.length_mm, seats.bearing, seats.walls.tolist()) == (320.0, [1, 2], [1] * 25 + [2] * 25)
    assert np.sort(seats.points[:25] + stages.origin, axis=0) == pytest.approx(np.outer(range(20, 1000, 40), [0, 1]))
    assert np.abs(seats.tangents) == pytest.approx(np.tile([0, 1], (50, 1)))


def read_along_walls(slab, intensity):
    """The places and their means, if the walls are loaded by a function of x and y that is even on each side."""
    stages = Stages(slab)
    mesh = PlateMesh(stages.plan.layout, stages.plan.coarse, stages.plan.anchors)
    forces = np.zeros(mesh.triangles.shape)
    for line in stages.plan.layout.supports:
        trace = mesh.along(line)
        middles = mesh.points[trace.of(mesh.triangles)[:, 1]] + stages.origin
        np.add.at(forces, (trace.elements[:, None], trace.nodes), trace.weights * intensity(*middles.T)[:, None])
    totals, _, means = (reader @ forces.ravel() for reader in stages.seats.readers(mesh))
    return stages.seats.points + stages.origin, means, totals


def test_a_reaction_is_averaged_over_the_nearest_bearing_length_of_wall():
    """The mean of a straight line is its value in the middle. Near an end, that is the middle of the last 320 mm."""
    slab = beam(outline=Rectangle(200.0, 1000.0), mesh=coarse(20.0))
    points, means, totals = read_along_walls(slab, lambda x, y: y + x)
    assert means == pytest.approx(np.clip(points[:, 1], 160, 840) + points[:, 0], abs=0.6)
    assert totals == pytest.approx([500e3, 700e3])


def test_the_mean_goes_round_a_corner_and_walls_share_their_common_node_by_length():
    slab = beam(outline=Rectangle(600.0, 400.0), edge_supports=(LEFT, LineSupport(Edge.Y_MIN)), mesh=coarse(20.0))
    points, means, totals = read_along_walls(slab, lambda x, y: np.where(x < 1, 3.0, 1.0))
    # Within 160 mm of (0, 60) lie 220 mm of its own wall, and sqrt(160² - 60²) of the other.
    place = np.linalg.norm(points - (0, 60), axis=1).argmin()
    assert means[place] == pytest.approx((3 * 220 + 148.324) / 368.324, rel=1e-3)
    assert totals == pytest.approx([1200 - 40 / 6, 600 + 40 / 6])


@pytest.mark.parametrize(("joint", "parted"), [(((0, 480), (200, 480)), True), (((100, 0), (100, 1000)), False)])
def test_the_mean_stops_at_a_joint_that_crosses_the_wall(joint, parted):
    slab = beam(outline=Rectangle(200.0, 1000.0), joints=(Joint(joint),), mesh=coarse(20.0))
    points, means, _ = read_along_walls(slab, lambda x, y: y)
    y = points[:, 1]
    middles = np.where(y < 480, np.clip(y, 160, 320), np.clip(y, 640, 840)) if parted else np.clip(y, 160, 840)
    assert means == pytest.approx(middles, abs=3.0)


def two_spans(*joints, **changes):
    return beam(line_supports=(wall(2000.0),), joints=joints, **changes)


@pytest.mark.parametrize("angle", [0, 1])
@pytest.mark.parametrize(("x", "count"), [(1970.0, 25), (2040.0, 25), (2060.0, 0)])
def test_a_joint_along_a_wall_is_found_with_its_offset(x, count, angle):
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    paths = [tuple(map(tuple, [(at, 0), (at, 1000)] @ turn)) for at in (2000.0, x)]
    slab = beam(outline=Rectangle(6000.0, 6000.0, (-2000.0, -2000.0)), line_supports=(LineSupport(paths[0]),))
    stages = Stages(replace(slab, joints=(Joint(paths[1]),), mesh=coarse(3000.0)))
    stretches, offsets = stages.seats.joints_along(50.0)
    left = stages.seats.tangents[stretches] @ [[0, 1], [-1, 0]]
    assert len(stretches) == count
    assert (left * offsets[:, None]) @ turn.T == pytest.approx(np.tile([x - 2000, 0], (count, 1)), abs=1e-2)


@pytest.mark.parametrize(("run", "along"), [(300.0, True), (360.0, False)])
def test_a_joint_runs_along_a_wall_if_it_is_within_eighteen_degrees(run, along):
    joint = Joint(((2000 - run / 2, 0.0), (2000 + run / 2, 1000.0)))
    assert bool(len(Stages(two_spans(joint)).seats.joints_along(50.0)[0])) is along


def test_means_of_given_stretches_reach_half_a_bearing_length_along_their_own_wall():
    stages = Stages(beam(outline=Rectangle(600.0, 1050.0), edge_supports=(LEFT, LineSupport(Edge.Y_MIN))))
    seats = stages.seats
    means = seats.means(np.arange(len(seats.points)))
    assert means @ (seats.walls + 1.0) == pytest.approx(seats.walls + 1.0)
    assert means[[13]].toarray()[0] == pytest.approx(np.isin(np.arange(len(seats.points)), range(9, 18)) / 9)


def wall_forces(slab):
    stages = Stages(slab)
    found = wall_loads(stages.fields, stages.seats, stages.bearings[0].stretches, 100.0, coarse=False)
    widths = found.widths.round()
    return {width: found.forces[0, widths == width].mean() * 1e3 for width in set(widths) - {100.0}}


@pytest.mark.parametrize("x", [1980.0, 2020.0])
def test_each_panel_brings_the_shear_at_its_face_and_its_share_of_what_lies_between(x):
    """Under 1 kN/m², in N/m. The panel that ends short of the wall's axis hangs from the other by half its load."""
    if x < 2000:
        hung = x / 2
        far = (1000**2 / 2 - 20**2 / 2 - hung * 20) / 1000
        own, other = hung - 32, 1000 - far - 52
    else:
        hung = (3000 - x) / 2
        far = (2000**2 / 2 - 20**2 / 2 - hung * 20) / 2000
        own, other = hung - 32, 2000 - far - 52
    found = wall_forces(two_spans(across(x), mesh=coarse(250.0)))
    assert found == pytest.approx({30.0: own + 104 * 0.3, 70.0: other + 104 * 0.7}, rel=0.02)


def test_each_leaf_of_a_party_wall_bears_the_panel_on_it():
    """Walls 120 mm apart with a joint between them, under spans of 2.4 m and 0.48 m."""
    slab = beam(line_supports=(wall(2400.0), wall(2520.0)), joints=(across(2460.0),), mesh=coarse(250.0))
    stages = Stages(slab)
    (bearings,), leaf = stages.bearings, stages.seats.walls == 2
    assert bearings.stretches[0, leaf] == pytest.approx(bearings.supports[0, 2] / 1000, rel=0.03)


def test_a_panel_with_a_seat_under_ten_millimetres_hangs_from_the_other():
    total = 1000 + 1955 / 2 + 45 - (1000**2 / 2 - 45**2 / 2 - 1955 / 2 * 45) / 1000
    assert wall_forces(two_spans(across(1955.0))) == pytest.approx({95.0: total}, rel=1e-3)


def on_a_column(*joints, **changes):
    """A joint over the column makes two simple spans of 2 m and 1 m."""
    return beam(columns=(Column((2000.0, 500.0), (200.0, 200.0)),), joints=joints, **changes)


@pytest.mark.parametrize(
    ("x", "areas"), [(2000.0, [20e3, 20e3]), (2080.0, [4e3, 36e3]), (2092.0, [38.4e3]), (2100.0, [40e3])]
)
def test_a_joint_parts_a_column_into_seats_at_least_ten_millimetres_wide(x, areas):
    seats = Stages(on_a_column(across(x))).seats.on_columns
    assert sorted(seat.patch.area for seat in seats) == pytest.approx(areas, rel=1e-4)
    assert all(len(seat.joints) == (x < 2100) for seat in seats)


def test_each_panel_brings_its_own_reaction_to_a_column():
    """The column presses evenly, so each panel's half of that acts 50 mm from the joint."""
    stages = Stages(on_a_column(across(2000.0)))
    (bearings,) = stages.bearings
    left, right, column = bearings.supports[0]
    order = np.argsort([seat.patch.centroid.x for seat in stages.seats.on_columns])
    assert (left, right) == pytest.approx((1000 - column * 25 / 2000, 500 - column * 25 / 1000), rel=1e-6)
    assert bearings.seats[0, order] == pytest.approx([2000 - left, 1000 - right], rel=1e-6)


def test_columns_under_one_joint_share_its_shear_midway():
    """By symmetry each of two columns takes half of each panel's load."""
    columns = tuple(Column((2000.0, y), (200.0, 200.0)) for y in (150.0, 850.0))
    stages = Stages(beam(columns=columns, joints=(across(2000.0),), mesh=coarse(150.0)))
    (bearings,) = stages.bearings
    left, right, *totals = bearings.supports[0]
    expected = [
        (2000 - left if seat.patch.centroid.x + stages.origin[0] < 2000 else 1000 - right) / 2
        for seat in stages.seats.on_columns
    ]
    assert bearings.seats[0] == pytest.approx(expected, rel=5e-3)
    assert bearings.seats[0].reshape(2, 2).sum(axis=1) == pytest.approx(totals, rel=1e-6)


def test_a_panel_without_a_seat_hangs_from_those_that_have_one():
    stages = Stages(on_a_column(across(2092.0), Joint(((0.0, 500.0), (3000.0, 500.0)))))
    (bearings,) = stages.bearings
    assert bearings.seats[0] == pytest.approx([bearings.supports[0, 2] / 2] * 2, rel=0.02)
    assert bearings.seats[0].sum() == pytest.approx(bearings.supports[0, 2], rel=1e-6)


def test_a_column_that_meets_a_wall_leaves_it_their_common_nodes():
    stages = Stages(beam(columns=(Column((2900.0, 500.0), (200.0, 200.0)),)))
    mesh = PlateMesh(stages.plan.layout, stages.plan.coarse, stages.plan.anchors)
    on_wall = np.isclose(mesh.points[mesh.triangles.ravel(), 0] + stages.origin[0], 3000.0)
    assert stages.seats.readers(mesh)[0] @ on_wall.astype(float) == pytest.approx([0, on_wall.sum(), 0], abs=1e-6)


def test_bearing_on_a_wall_is_its_reaction_on_the_wood_of_its_width():
    """Gaps of 30 mm run along the wall, and one lies over it."""
    slab = beam(
        edge_supports=(replace(LEFT, name="gable"), RIGHT),
        loads=(dead(2e-3, line_loads=(LineLoad(((1000.0, 0.0), (1000.0, 1000.0)), 3.0),)),),
    )
    check = findings(slab, with_gaps(layup(), 30.0))["bearing"].explain()
    assert value(check, "r_d") == pytest.approx(1.35 * (3 + 2), rel=0.02)
    assert check.demand == pytest.approx(value(check, "r_d") / 70, rel=1e-3)
    assert printed(check)["averaged over"] == (320.0, "mm")
    assert check.location.startswith("gable at x = 0")
    assert "joint" not in check.location


def test_bearing_names_the_panel_of_a_joint_and_states_the_change_from_the_coarse_mesh():
    stages = Stages(two_spans(across(2000.0), mesh=coarse(error=True)))
    halved = replace(stages.fields, coarse=stages.fields.values / 2, prolong=stages.fields.prolong[:, :0])
    halved = replace(halved, prolong=type(halved.prolong)(np.eye(len(halved.values))))
    bearings = stages.bearings[0]
    both = [bearings, type(bearings)(*(forces / 2 for forces in bearings))]
    checks = SupportChecks(stages.layup, stages.slab, stages.loads, halved, stages.seats, both)
    check = checks.findings(zones_of(stages))[0].explain()
    assert check.demand == pytest.approx(1.35 * 2 / 50, rel=0.01)
    assert value(check, "mesh error") == pytest.approx(check.demand / 2, rel=1e-6)
    assert check.location.startswith("line_supports[0] at x = 2000")
    assert check.location.endswith("under one panel of the joint")


def test_bearing_on_a_wall_of_unknown_width_cannot_be_checked():
    assert findings(beam(support_width_mm=None))["bearing"].barred


def on_one_column(**changes):
    column = Column((500.0, 500.0), (200.0, 100.0), clamped=True)
    return beam(
        outline=Rectangle(1000.0, 1000.0), edge_supports=(), columns=(column,), support_width_mm=None, **changes
    )


def test_bearing_on_a_column_is_its_reaction_on_the_wood_over_it():
    found = findings(on_one_column(), with_gaps(layup(width=200.0), 50.0))
    check = found["column_bearing"].explain()
    assert list(found) == ["column_bearing"]
    assert (check.demand, check.location) == (pytest.approx(2700 / 15e3, rel=1e-6), "columns[0]")
    assert [printed(check)[symbol] for symbol in ("R_d", "A_wood")] == [(2.7, "kN"), (150.0, "cm²")]


def test_bearing_on_a_column_names_the_panel():
    location = findings(on_a_column(across(2000.0)))["column_bearing"].explain().location
    assert location.startswith("columns[0], under the panel at x = 1950")


def standing(width_mm=100.0, **loads):
    """The pressure of the local loads, and their kinds, at each place that is kept."""
    stages = Stages(two_spans(loads=(dead(**loads),), columns=(Column((1000.0, 500.0), (200.0, 200.0)),)))
    found = standing_loads(stages.loads, zones_of(stages), width_mm)
    first = stages.loads.first_cases[0]
    assert found.pressures[0] == pytest.approx(1e-3)
    assert found.pressures[1:first].sum(axis=0) == pytest.approx(1e-3)
    return sorted(zip(found.pressures[first:].sum(axis=0).round(9), (load.kind for load in found.loads), strict=True))


def line(x, force):
    return LineLoad(((x, 0.0), (x, 1000.0)), force)


@pytest.mark.parametrize(
    ("loads", "expected"),
    [
        ({"line_loads": (line(2000.0, 5.1),)}, [(0.051, "line")]),
        ({"line_loads": (line(2000.0, 4.9),)}, []),
        ({"line_loads": (line(2000.0, -50.0),)}, []),
        ({"line_loads": (line(2095.0, 50.0),)}, [(0.5, "line")]),
        ({"line_loads": (line(2110.0, 50.0),)}, []),
        ({"line_loads": (line(1000.0, 50.0),)}, []),
        ({"line_loads": (line(2000.0, 50.0),), "width_mm": None}, []),
        ({"point_loads": (PointLoad((1000.0, 500.0), 5e3, 50.0),)}, [(2.0, "point")]),
        ({"point_loads": (PointLoad((2500.0, 500.0), 5e3, 50.0),)}, []),
        ({"patch_loads": (PatchLoad(Rectangle(80.0, 80.0, (960.0, 460.0)), 0.3),)}, [(0.3, "patch")]),
        (
            {"line_loads": (line(2000.0, 10.0),), "point_loads": (PointLoad((2000.0, 200.0), 5e3, 50.0),)},
            [(0.1, "line"), (2.1, "line"), (2.1, "point")],
        ),
    ],
)
def test_loads_over_a_support_press_with_their_sum_if_that_is_notable(loads, expected):
    assert standing(**loads) == expected


def test_bearing_under_a_post_is_its_force_on_the_wood_below_it():
    slab = two_spans(loads=(dead(point_loads=(PointLoad((2000.0, 500.0), 8e3, 100.0),)),))
    check = findings(slab, with_gaps(layup(), 20.0))["load_bearing"].explain()
    force = 1.35 * 8e3
    assert (check.demand, check.location) == (pytest.approx(force / 8e3), "loads[0].load_case.point_loads[0]")
    assert [printed(check)[symbol] for symbol in ("F_d", "A_wood")] == [(force / 1e3, "kN"), (80.0, "cm²")]


def test_reactions_and_uplift_of_a_beam_with_an_overhang():
    """Under 1 kN/m², the span of 2 m gives each wall 1 kN, and the overhang of 1 m gives -0.25 kN and 1.25 kN."""
    loads = dead(1e-3), SlabLoad(HOME, LoadCase(pressure_mpa=4e-3))
    stages = Stages(
        beam(edge_supports=(LEFT,), line_supports=(wall(2000.0, name="front"),), loads=loads, hold_down_kn=0.5)
    )
    checks = supports_of(stages)
    back, front = checks.reactions()
    assert (back.path, back.name, front.path, front.name) == ("edge_supports[0]", "", "line_supports[0]", "front")
    assert (back.max_n, back.min_n) == pytest.approx((1.35 * 750 + 6000, 900 - 275 - 1500), rel=1e-6)
    assert (front.max_n, front.min_n) == pytest.approx((1.35 * 2250 + 6 * 2250, 0.9 * 2250), rel=1e-6)
    uplift = next(found for found in checks.findings(zones_of(stages)) if found.name == "uplift").explain()
    assert (uplift.demand, uplift.resistance) == pytest.approx((0.275 + 1.5, 0.9 + 0.5), rel=1e-6)
    assert (uplift.unit, uplift.location) == ("kN", "edge_supports[0]")


def tipping(slab):
    stages = Stages(slab)
    return [found.explain() for found in overturning_findings(slab, stages.fields, stages.loads)]


@pytest.mark.parametrize("flipped", [False, True])
def test_a_slab_tips_about_the_ends_of_its_walls(flipped):
    """Two walls of 1 m have their centres 0.5 m behind that line. The post stands 0.8 m beyond it."""
    ys = (2000.0, 1000.0, 200.0) if flipped else (0.0, 1000.0, 1800.0)
    walls = tuple(LineSupport(((x, ys[0]), (x, ys[1]))) for x in (0.0, 3000.0))
    posts = PointLoad((1000.0, ys[2]), 5e3), PointLoad((2000.0, (ys[0] + ys[1]) / 2), 2e3)
    loads = dead(point_loads=posts[1:]), SlabLoad(HOME, LoadCase(point_loads=posts[:1]))
    slab = beam(outline=Rectangle(3000.0, 2000.0), edge_supports=(), line_supports=walls, loads=loads, hold_down_kn=2.0)
    (check,) = tipping(slab)
    assert (check.name, check.unit) == ("overturning", "kN")
    assert (check.demand, check.resistance) == pytest.approx((1.5 * 5 * 0.8 / 1.0, 0.9 * 2 * 0.5 / 1.0 + 2), rel=1e-6)
    assert check.location.count("y = 1000") == 2
    assert tipping(replace(slab, line_supports=(replace(walls[0], kind=SupportKind.CLAMPED), walls[1]))) == []


def test_a_slab_tips_about_a_line_askew_from_a_column_to_the_end_of_a_wall():
    """The line from (0, 1000) to (2000, 0) has the normal (1, 2) / √5, which cancels from the ratio of the levers."""
    column, post = Column((2000.0, 0.0), (100.0, 100.0)), PointLoad((1500.0, 800.0), 1e3)
    slab = beam(outline=Rectangle(2100.0, 1100.0, (0.0, -100.0)), edge_supports=(), line_supports=(wall(0.0),))
    (check,) = tipping(replace(slab, columns=(column,), loads=(dead(point_loads=(post,)),), hold_down_kn=1.0))
    assert check.demand == pytest.approx(1.35 * (1500 + 1600 - 2000) / (2000 - 1000), rel=1e-6)


def test_tipping_about_a_whole_wall_is_left_to_the_check_of_uplift():
    assert tipping(beam(edge_supports=(LEFT,), line_supports=(wall(1000.0),))) == []


@pytest.mark.parametrize(
    ("slab", "expected"),
    [
        (beam(), False),
        (beam(edge_supports=(replace(LEFT, kind=SupportKind.CLAMPED),)), True),
        (beam(line_supports=(wall(1000.0, kind=SupportKind.ROTATION_ONLY),)), True),
        (on_one_column(), True),
        (on_a_column(), False),
    ],
)
def test_which_slabs_rely_on_a_clamp(slab, expected):
    assert clamped(slab) is expected


@pytest.mark.parametrize(("overhang", "tips"), [(0.0, False), (20.0, True)])
def test_only_an_edge_with_slab_beyond_it_is_one_to_tip_about(overhang, tips):
    """A suction lifts the slab about any edge."""
    slab = beam(outline=Rectangle(3000.0, 1000.0 + overhang), edge_supports=(), line_supports=(wall(0.0), wall(3000.0)))
    found = tipping(replace(slab, loads=(dead(-1e-3),), hold_down_kn=1.0))
    assert [check.demand for check in found] == pytest.approx([1.35 * 3 * 1.02 * (1 - 0.51)] if tips else [])


def test_a_joint_beyond_the_face_of_a_wall_does_not_part_its_bearing():
    assert wall_forces(two_spans(across(2060.0))) == {}


def test_the_most_pressed_column_is_named():
    columns = tuple(
        Column((x, 500.0), (size, size), name=f"{size:g}") for x, size in ((1000.0, 300.0), (2000.0, 100.0))
    )
    assert findings(beam(columns=columns))["column_bearing"].explain().location == "100"


@pytest.mark.parametrize("left", [1000.0, 1980.0])
def test_a_patch_that_is_cut_at_a_wall_presses_on_it_with_the_piece_that_lies_there(left):
    patch = PatchLoad(Rectangle(1020.0, 400.0, (left, 300.0)), 0.2)
    stages = Stages(two_spans(loads=(SlabLoad(HOME, LoadCase(patch_loads=(patch,))),)))
    pressures = standing_loads(stages.loads, zones_of(stages), 100.0).pressures[:, 0]
    bays, pieces = pressures[1:3], pressures[3:]
    assert (sorted(bays), sorted(pieces)) == ([0, 1e-3], [0, 0.2])


def test_a_seat_of_just_over_ten_millimetres_bears():
    assert set(wall_forces(two_spans(across(1960.25)))) == {10.0, 90.0}


def test_a_mean_takes_its_parts_of_long_element_sides():
    """Two sides of 500 mm carry 1 and 3. They halve the force on their common node, which moves 1/6 to the first."""
    points, means, _ = read_along_walls(beam(), lambda x, y: np.where(y < 500, 1.0, 3.0))
    beyond = np.clip((points[:, 1] + 160 - 500) / 320, 0, 1)
    assert means == pytest.approx(7 / 6 + beyond * 10 / 6, rel=1e-3)


@pytest.mark.parametrize(("jog", "joined"), [(29.0, True), (31.0, False)])
def test_a_wall_goes_on_in_one_that_is_set_off_by_up_to_thirty_millimetres(jog, joined):
    lines = ((2000.0, 0.0), (2000.0, 480.0)), ((2000.0 + jog, 520.0), (2000.0 + jog, 1000.0))
    points, means, _ = read_along_walls(
        beam(line_supports=tuple(map(LineSupport, lines))), lambda x, y: 1.0 * (x > 2010)
    )
    assert bool(means[np.isclose(points[:, 0], 2000.0)].any()) is joined


def seat_shares(slab):
    """The seats, the places of the elements' nodes, the elements' centres there, and each seat's share of each."""
    stages = Stages(slab)
    mesh = PlateMesh(stages.plan.layout, stages.plan.coarse, stages.plan.anchors)
    nodes = mesh.points[mesh.triangles] + stages.origin
    centres = np.repeat(nodes.mean(axis=1), 6, axis=0)
    return stages.seats.on_columns, nodes.reshape(-1, 2), centres, stages.seats.readers(mesh)[1].toarray()


def test_a_joint_hands_its_shear_from_one_column_to_the_next_over_three_hundred_millimetres():
    columns = tuple(Column((2000.0, y), (200.0, 200.0)) for y in (150.0, 850.0))
    _, nodes, _, shares = seat_shares(beam(columns=columns, joints=(across(2000.0),), mesh=coarse(60.0)))
    on_joint = np.isclose(nodes[:, 0], 2000.0)
    assert shares[:2, on_joint].sum(axis=0) == pytest.approx(np.clip((650 - nodes[on_joint, 1]) / 300, 0, 1), abs=1e-6)


def test_a_hanging_panel_is_shared_by_the_areas_of_the_seats():
    seats, nodes, centres, shares = seat_shares(on_a_column(across(2092.0), Joint(((0.0, 550.0), (3000.0, 550.0)))))
    hanging = (centres[:, 0] > 2092) & (np.abs(nodes - (2000, 500)).max(axis=1) < 101)
    areas = np.array([seat.patch.area for seat in seats])
    assert shares[:, hanging].mean(axis=1) == pytest.approx(areas / areas.sum())
    assert sorted(areas / areas.sum()) == pytest.approx([0.25, 0.75], rel=1e-4)


@pytest.mark.parametrize(("apart", "is_doubled"), [(49.0, True), (51.0, False)])
def test_two_lines_within_half_a_wall_of_each_other_bar_a_pass(apart, is_doubled):
    assert ("doubled_wall" in findings(beam(line_supports=(wall(2000.0), wall(2000.0 + apart))))) is is_doubled


def test_a_wall_that_is_given_twice_has_one_hold_down():
    """The overhang of 2 m lifts the back wall by 4 kN, and the span holds it by 1 kN."""
    slab = beam(edge_supports=(LEFT, LEFT), line_supports=(wall(1000.0),), hold_down_kn=1.0)
    assert findings(slab)["uplift"].utilisation == pytest.approx(1.35 * 3 / 1.0, rel=1e-6)


def test_a_joint_in_two_pieces_is_one_joint_and_one_that_crosses_it_another():
    pieces = Joint(((2000.0, 0.0), (2000.0, 200.0))), Joint(((2000.0, 200.0), (2000.0, 1000.0)))
    crossing = Joint(((0.0, 100.0), (3000.0, 100.0)))
    for joints in (pieces, (*pieces, crossing)):
        assert [joint.length for joint in Stages(on_a_column(*joints)).seats.on_columns[0].joints] == [1000.0]
