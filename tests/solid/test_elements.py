"""Patch tests and exact solutions for the hexahedron and the wedge."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosslam.fe.solid.elasticity import in_grain_axes, isotropic, rotated
from crosslam.fe.solid.grading import Grading
from crosslam.fe.solid.held import HeldModel
from crosslam.fe.solid.loads import nodal_areas, nodal_volumes
from crosslam.fe.solid.mesh import board_mesh
from crosslam.fe.solid.plan import Line, rectangle
from crosslam.fe.solid.plies import Glue, SolidPly
from crosslam.fe.solid.recovery import interpolation, nodal_stresses, sample
from crosslam.fe.solid.rings import Rings
from crosslam.fe.solid.shapes import HEXAHEDRON, WEDGE
from crosslam.fe.solid.stiffness import stiffness_matrix
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.sawing.wood import NORWAY_SPRUCE
from tests.solid.models import WOOD, boards, sheet

OUTLINE = rectangle(0, 100, 0, 70)
CUTS = (Line(0, 0, 22), Line(90, 31, 0), Line(90, 58, 0), Line(35, 50, 10), Line(120, 80, 30))


def patch(angle):
    mesh = board_mesh(OUTLINE, [sheet(angle, 12), sheet(angle, 18)], Grading(1, 2), CUTS)
    assert {block.shape for block in mesh.blocks} == {HEXAHEDRON, WEDGE}
    return mesh


def solve_from_boundary(mesh, exact):
    outside = (np.isclose(mesh.points, mesh.points.min(0)) | np.isclose(mesh.points, mesh.points.max(0))).any(axis=1)
    assert (~outside).sum() > 100
    model = HeldModel(stiffness_matrix(mesh), mesh.points, np.repeat(outside[:, None], 3, axis=1))
    return model.solve(np.zeros_like(exact), exact)


@settings(max_examples=5, deadline=None)
@given(angle=st.floats(-180, 180), seed=st.integers(0, 99))
def test_patch_under_uniform_strain(angle, seed):
    mesh = patch(angle)
    g = np.random.default_rng(seed).normal(size=(3, 3))
    strain = [g[0, 0], g[1, 1], g[2, 2], g[1, 2] + g[2, 1], g[0, 2] + g[2, 0], g[0, 1] + g[1, 0]]
    moved = solve_from_boundary(mesh, mesh.points @ g.T)
    assert np.allclose(moved, mesh.points @ g.T, atol=1e-8)
    assert np.allclose(nodal_stresses(mesh, moved).stress, rotated(WOOD, 2, np.radians(angle)) @ strain, atol=1e-4)


def test_patch_in_pure_bending():
    """Lekhnitskii's anisotropic bar under σxx = z."""
    mesh = patch(25)
    s = np.linalg.inv(rotated(WOOD, 2, np.radians(25)))[0]

    def exact(points):
        x, y, z = points.T
        w = (s[2] * z**2 - s[0] * x**2 - s[1] * y**2 - s[5] * x * y) / 2
        return np.column_stack([z * (s[0] * x + s[5] * y / 2), z * (s[1] * y + s[5] * x / 2), w])

    moved = solve_from_boundary(mesh, exact(mesh.points))
    points = np.random.default_rng(1).uniform([0, 0, -15], [100, 70, 15], (20, 3))
    points[:2] = (31, 22, 3), (0, 0, 15)
    found = sample(mesh, moved, points)
    assert np.allclose(found.stress, np.outer(points[:, 2], np.eye(6)[0]), atol=1e-7)
    assert np.allclose(found.displacement, exact(points))
    assert np.allclose(interpolation(mesh, points) @ moved, exact(points))
    assert list(found.ply) == list((points[:, 2] < 3).astype(int))


def test_only_the_six_rigid_motions_are_free_of_energy():
    mesh = board_mesh(OUTLINE, [sheet(30)], Grading(1, 1), [Line(90, 50, 0), Line(45, 70, 0)])
    values = np.linalg.eigvalsh(stiffness_matrix(mesh).toarray())
    assert (values < 1e-10 * values[-1]).sum() == 6


def test_loads_sum_to_area_and_volume():
    mesh = patch(0)
    assert nodal_areas(mesh, lambda p: p[:, 2] > 14.99).sum() == pytest.approx(7000)
    assert nodal_areas(mesh, lambda p: p[:, 0] < 1e-9, plies=[1]).sum() == pytest.approx(70 * 18)
    assert nodal_volumes(mesh) @ mesh.points / (7000 * 30) == pytest.approx([50, 35, 0])


@pytest.mark.parametrize(("axis", "compliance"), [(2, 20 / 1000 + 1 / 40), (0, 1 / 5)])
def test_glue_line_adds_its_compliance(axis, compliance):
    """Springs in series: two blocks in tension, and two rigid blocks in shear."""
    block = isotropic(1000 if axis == 2 else 1e9, 0)
    plies = [SolidPly(10, block, glue_below=Glue(5, 40)), SolidPly(10, block)]
    mesh = board_mesh(OUTLINE, plies, Grading(1, 1), CUTS)
    held = np.repeat(mesh.points[:, 2:] < -9.99, 3, axis=1)
    held[:, 2 - axis] = True
    areas = nodal_areas(mesh, lambda p: p[:, 2] > 9.99)
    moved = HeldModel(stiffness_matrix(mesh), mesh.points, held).solve(np.outer(areas, np.eye(3)[axis]))
    assert areas @ moved[:, axis] / 7000 == pytest.approx(compliance, rel=1e-5)


def test_rotation_follows_the_off_axis_modulus():
    c, s = np.cos(0.5), np.sin(0.5)
    compliance = np.linalg.inv(rotated(WOOD, 2, 0.5))
    assert compliance[0, 0] == pytest.approx(c**4 / 11000 + s**4 / 550 + (1 / 690 - 2 * 0.48 / 11000) * c**2 * s**2)
    along_grain = np.array([c * c, s * s, 0, 0, 0, c * s])
    assert in_grain_axes(along_grain, np.degrees(0.5)) == pytest.approx(np.eye(6)[0])
    assert (compliance @ along_grain) @ along_grain == pytest.approx(1 / 11000)


def test_above_the_pith_the_radius_points_up():
    ply = boards(0, rings=Rings(NORWAY_SPRUCE, -40))
    compliance = np.linalg.inv(ply.stiffness_at(np.array([5.0, 60.0]), np.array(3.0)))
    assert 1 / np.diag(compliance) == pytest.approx([12800, 397, 625, 53, 617, 587])


@pytest.mark.parametrize(("e", "nu"), [(0, 0.3), (100, 0.5), (100, 0.7)])
def test_unstable_material_is_refused(e, nu):
    with pytest.raises(InputError):
        isotropic(e, nu)
