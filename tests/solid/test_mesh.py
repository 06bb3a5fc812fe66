"""Board meshes: what is joined, what is apart, and that nothing is lost."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from crosslam.fe.solid.elasticity import isotropic
from crosslam.fe.solid.grading import Grading
from crosslam.fe.solid.loads import nodal_volumes
from crosslam.fe.solid.mesh import board_mesh, estimate_unknowns
from crosslam.fe.solid.plan import at_x, at_y, plan_mesh, rectangle
from crosslam.fe.solid.plies import SolidPly
from crosslam.fe.solid.recovery import sample
from tests.solid.models import boards, sheet

OUTLINE = rectangle(-90, 90, -60, 60)
ANGLES = st.sampled_from([0, 90, 45, -45, 30, -60, 17.3, 180, -90])
PLIES = st.builds(
    boards, ANGLES, st.sampled_from([40, 60, 60 / 2**0.5]), gap_mm=st.sampled_from([0, 2, 30]),
    centre_mm=st.sampled_from([0, 30, 7.7]),
)  # fmt: skip


def nodes_at(mesh, *point):
    return int((np.abs(mesh.points - point).max(axis=1) < 1e-6).sum())


@settings(max_examples=30, deadline=None)
@given(plies=st.lists(PLIES, min_size=1, max_size=4), across=st.integers(1, 3))
def test_plan_conforms_and_holds_the_wood_of_every_board(plies, across):
    plan = plan_mesh(OUTLINE, plies, Grading(across))
    uses = np.bincount(np.concatenate([plan.quads[:, 4:].ravel(), plan.triangles[:, 3:].ravel()]))
    on_outline = (np.abs(np.abs(plan.points) - (90, 60)) < 1e-7).any(axis=1)
    assert np.array_equal(uses[uses > 0], np.where(on_outline, 1, 2)[uses > 0])
    mesh = board_mesh(OUTLINE, plies, Grading(across, 1))
    assert all((block.jacobian > 0).all() for block in mesh.blocks)
    for index, ply in enumerate(plies):
        centres = ply.centre_mm + ply.pitch_mm * np.arange(-6, 7)
        strips = [shapely.box(-999, c - ply.width_mm / 2, 999, c + ply.width_mm / 2) for c in centres]
        turned = [shapely.affinity.rotate(strip, ply.angle_deg, origin=(0, 0)) for strip in strips]
        area = shapely.area(shapely.intersection(turned, shapely.Polygon(OUTLINE))).sum()
        assert nodal_volumes(mesh, [index]).sum() == pytest.approx(20 * area)


def test_orthogonal_boards_give_hexahedra_that_shrink_towards_the_edges():
    plan = plan_mesh(OUTLINE, [boards(0), boards(90)], Grading(4, power=2), [at_x(11), at_y(-3)])
    assert len(plan.triangles) == 0
    x = np.unique(plan.points[plan.quads[:, :4], 0].round(9))
    assert x[(x >= 0) & (x <= 60)] == pytest.approx([0, 11, 22.5, 30, 37.5, 60])


def test_size_limits_the_elements():
    plan = plan_mesh(OUTLINE, [sheet(0)], Grading(size_mm=50))
    assert len(plan.quads) == 4 * 3


def test_joint_of_zero_width_is_a_crack_that_ends_at_the_glue_line():
    mesh = board_mesh(OUTLINE, [boards(0), boards(90)], Grading(2, 2))
    assert [nodes_at(mesh, 0, 30, z) for z in (20, 10, 0, -10)] == [2, 2, 1, 1]
    glued = board_mesh(OUTLINE, [boards(0, edge_glued=True), boards(90)], Grading(2, 2), [at_y(30)])
    assert nodes_at(glued, 0, 30, 20) == 1


def test_parallel_layers_with_joints_in_line_stay_separate_stacks():
    mesh = board_mesh(OUTLINE, [boards(0), boards(0)], Grading(2, 2))
    assert nodes_at(mesh, 90, 30, 0) == 2
    assert mesh.pieces().max() + 1 == 3
    assert board_mesh(OUTLINE, [boards(0), boards(0, centre_mm=30)], Grading(2, 2)).pieces().max() == 0


def test_boards_that_touch_along_a_line_are_not_tied():
    mesh = board_mesh(OUTLINE, [boards(90, gap_mm=60), boards(90, gap_mm=60, centre_mm=60)], Grading(2, 2))
    assert mesh.pieces().max() + 1 == 3


def test_a_steel_plate_covers_part_of_the_plan():
    plate = SolidPly(10, isotropic(210000, 0.3), covers=lambda plan: np.abs(plan[:, 0]) < 25)
    mesh = board_mesh(OUTLINE, [plate, boards(0)], Grading(2, 1), [at_x(-25), at_x(25)])
    assert nodal_volumes(mesh, [0]).sum() == pytest.approx(50 * 120 * 10)
    assert mesh.pieces().max() == 0
    assert list(sample(mesh, mesh.points, np.array([[0, 0, 10.0], [50, 0, 10], [50, 0, 5]])).ply) == [0, -1, 1]


@pytest.mark.parametrize("count", [3, 4])
def test_upper_half(count):
    outer, inner = boards(0), boards(90, thickness=30, gap_mm=20)
    plies = [outer, *[inner] * (count - 2), outer]
    half, whole = (board_mesh(OUTLINE, plies, Grading(2, 4), upper_half=flag) for flag in (True, False))
    assert np.unique(half.points[:, 2].round(9)) == pytest.approx(np.unique(np.abs(whole.points[:, 2]).round(9)))
    assert 2 * nodal_volumes(half).sum() == pytest.approx(nodal_volumes(whole).sum())


@pytest.mark.parametrize("angles", [(0, 90, 0), (45, -45, 45), (0, 45, 90, -45, 0)])
@pytest.mark.parametrize("gap", [0, 60])
def test_size_estimate(angles, gap):
    plies = [boards(angle) for angle in angles]
    plies[1] = replace(plies[1], gap_mm=gap)
    arguments = 2 * OUTLINE, plies, Grading(3, 3)
    assert estimate_unknowns(*arguments) == pytest.approx(board_mesh(*arguments).points.size, rel=0.3)
