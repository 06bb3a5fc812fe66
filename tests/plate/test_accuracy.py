"""Default meshes against exact solutions: signs, forces, and the honesty of the error estimate."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosslam.fe.plate.extremes import max_deflection_mm, plate_extremes
from crosslam.fe.plate.model import (
    Circle,
    Column,
    LineSupport,
    LoadCase,
    MeshSettings,
    PatchLoad,
    PointLoad,
    Polygon,
    Rectangle,
    SupportKind,
)
from crosslam.fe.plate.panel import PlatePanel, rotation
from crosslam.fe.plate.probing import perimeter
from crosslam.fe.plate.quantities import Quantity
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import named_material
from tests.plate.exact import isotropic, laminate, levy, navier, panel_of
from tests.plate.models import CLT, MX, MXY, MY, VX, VY, Q, W, at, codes, edges, solve

PLAN = Rectangle(4000, 3000)
COLUMNS = {Quantity.DEFLECTION: W, Quantity.M_X: MX, Quantity.M_Y: MY, Quantity.M_XY: MXY}
COLUMNS |= {Quantity.V_X: VX, Quantity.V_Y: VY}
WAVE = (LoadCase(pressure_at=lambda x, y: Q * np.sin(np.pi * x / 4000)),)


def spruce_layup(layers):
    material = named_material("C24").overridden(
        e0_mpa=11000, e90_mpa=370, g_xy_mpa=690, g_xz_mpa=690, g_rolling_mpa=50, nu_xy=0.38
    )
    return Layup.from_notation("/".join(f"{thickness}@{angle}" for thickness, angle in layers), material)


def assert_honest(solution, exact_at, tolerances):
    """Each governing extreme is within its tolerance, and within its own error estimate."""
    case = solution.cases[0]
    extremes = {q: max(pair, key=lambda e: abs(e.value)) for q, pair in plate_extremes(solution, case).items()}
    places = [(extremes[quantity].x_mm, extremes[quantity].y_mm) for quantity in COLUMNS]
    exact = exact_at(np.vstack([solution.points, places]))
    assert np.abs(case.state.deflection_mm - exact[:-6, W]).max() <= case.deflection_error * np.abs(exact[:, W]).max()
    for (quantity, column), tolerance in zip(COLUMNS.items(), tolerances, strict=True):
        extreme, true = extremes[quantity], np.abs(exact[:, column]).max()
        assert abs(extreme.value) == pytest.approx(true, rel=tolerance), quantity
        assert abs(abs(extreme.value) - true) <= extreme.mesh_error, quantity


@pytest.mark.parametrize(
    ("layers", "angle_ply"),
    [([(60, 0), (25, 90), (20, 0)], False), ([(45, 30), (45, -30)], True)],
    ids=["cross", "angle"],
)
def test_signs_of_every_field_of_a_coupled_layup(layers, angle_ply):
    """A, B and D come from the test's own laminate theory; in-plane displacements and forces change sign with B."""
    panel = PlatePanel.of(spruce_layup(layers))
    matrix = laminate(layers)
    matrix[6:, 6:] = panel.shear
    assert panel.shear[0, 1] == pytest.approx(0, abs=1e-6)  # as the series needs
    solution = solve(panel, PLAN, edges("ALL", in_plane="NORMAL" if angle_ply else "TANGENTIAL"))
    exact = navier(matrix, 4000, 3000, solution.points, Q, angle_ply=angle_ply)
    errors = np.abs(solution.cases[0].state.values - exact).max(axis=0) / np.abs(exact).max(axis=0)
    assert (errors[:5] < 0.002).all(), errors
    assert (errors[5:] < 0.03).all(), errors


def test_sagging_compresses_the_top_layer():
    panel = PlatePanel.of(spruce_layup([(60, 0), (25, 90), (20, 0)]))
    layers = panel.stresses(at(solve(panel, PLAN, edges("X_MIN X_MAX")), 2000, 1500)[None, 5:]).layers
    assert layers[0].top.sigma_0_mpa < 0 < layers[2].bottom.sigma_0_mpa


def test_uniform_load():
    solution = solve(panel_of(CLT, 150), PLAN, edges("ALL"))

    def exact(points):  # extrapolated, since the series of the edge shear converges as 1 / terms
        return 2 * navier(CLT, 4000, 3000, points, Q, terms=240) - navier(CLT, 4000, 3000, points, Q, terms=120)

    assert_honest(solution, exact, [0.005] * 6)


@pytest.mark.slow
def test_patch_load():
    patch = (LoadCase(patch_loads=(PatchLoad(Rectangle(300, 300, (1500, 1200)), 0.1),)),)
    solution = solve(panel_of(CLT, 150), PLAN, edges("ALL"), patch)

    def exact(points):
        return navier(CLT, 4000, 3000, points, 0.1, terms=700, patch=(1500, 1800, 1200, 1500))

    # The series itself is about 1 % short at the kink in the shear force.
    assert_honest(solution, exact, [0.005] * 4 + [0.02] * 2)


@pytest.mark.parametrize(
    ("kind", "held"), [("SIMPLE", "wx"), ("SIMPLE_SOFT", "w"), ("CLAMPED", "wxy"), (None, "")], ids=str
)
@pytest.mark.parametrize("size", [None, 500])
def test_each_kind_of_edge_with_its_boundary_layer(kind, held, size):
    supports = edges("X_MIN X_MAX") + (edges("Y_MIN Y_MAX", kind) if kind else ())
    solution = solve(panel_of(CLT, 150), PLAN, supports, WAVE, mesh=MeshSettings(size))
    tolerances = [0.005, 0.005, 0.01, 0.02, 0.02, 0.02] if size is None else [0.005] + [0.1] * 5
    assert_honest(solution, lambda points: levy(CLT, 4000, 3000, points, Q, held), tolerances)


@pytest.mark.parametrize("thickness", [600, 6])
@pytest.mark.parametrize("kind", ["SIMPLE", "SIMPLE_SOFT", "CLAMPED"])
def test_circle(kind, thickness):
    """The axisymmetric solution. A hard support on a polygon would tend to the clamped value (Babuška's paradox)."""
    matrix, radius = isotropic(thickness), 3000
    solution = solve(panel_of(matrix, thickness), Circle(radius, (500, -200)), edges("ALL", kind))
    bending = Q * radius**4 / (64 * matrix[3, 3]) * (1 if kind == "CLAMPED" else 5.3 / 1.3)
    expected, case = bending + Q * radius**2 / (4 * matrix[6, 6]), solution.cases[0]
    assert max_deflection_mm(solution, case) == pytest.approx(expected, rel=min(0.002, case.deflection_error))
    assert case.reactions[0].forces_n[2] == pytest.approx(Q * np.pi * radius**2, rel=1e-5)
    assert at(solution, 500, -200)[MX] == pytest.approx(Q * radius**2 * (1.3 if kind == "CLAMPED" else 3.3) / 16, 0.005)
    assert at(solution, 3500, -200)[VX] == pytest.approx(-Q * radius / 2, rel=0.01 if thickness > 100 else 0.25)
    assert not solution.singular.any()


def test_faceted_curve_on_a_hard_support_gets_a_notice():
    turn = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    outline = Polygon(tuple(zip(3000 * np.cos(turn), 3000 * np.sin(turn), strict=True)))
    coarse = MeshSettings(800, uniform=True)
    for kind in ("SIMPLE", "SIMPLE_SOFT"):
        found = codes(solve(panel_of(CLT, 150), outline, edges("ALL", kind), mesh=coarse))
        assert ("HARD_SUPPORT_AT_BLUNT_CORNER" in found) == (kind == "SIMPLE")


def test_column_by_superposing_series():
    """The reaction makes the mean deflection of the patch zero. Shear around the column follows from the series."""
    patch, options = (1350, 1650, 1050, 1350), {"terms": 250}
    solution = solve(panel_of(CLT, 150), PLAN, edges("ALL"), columns=(Column((1500, 1200), (300, 300)),))
    nodes, weights = np.polynomial.legendre.leggauss(8)
    inside = [(1500 + 150 * r, 1200 + 150 * s) for r in nodes for s in nodes]
    sags = [navier(CLT, 4000, 3000, inside, 1.0, patch=area, **options)[:, W] for area in (None, patch)]
    pressure = Q * np.divide(*(np.kron(weights, weights) @ sag for sag in sags))
    case = solution.cases[0]
    assert case.reactions[1].forces_n[2] == pytest.approx(pressure * 300**2, rel=1e-3)
    ring = perimeter(solution, 0, 75)
    exact = navier(CLT, 4000, 3000, ring.points, Q) - navier(
        CLT, 4000, 3000, ring.points, pressure, patch=patch, **options
    )
    shear = (exact[:, [VX, VY]] * ring.normals).sum(axis=1)
    np.testing.assert_allclose(ring.across(case.state)[:, 4], shear, atol=0.015 * shear.max())
    assert ring.totals(case.state)[4] == pytest.approx(pressure * 300**2 - Q * 450**2, rel=0.005)


def test_error_estimate_covers_a_singular_model():
    """An L on a clamped column has no exact solution, so a mesh four times finer stands in for it."""
    outline = Polygon(((0, 0), (3000, 0), (3000, 1500), (1500, 1500), (1500, 3000), (0, 3000)))
    column = (Column((2500, 800), (400, 400), clamped=True),)
    rough, fine = (
        solve(panel_of(CLT, 150), outline, edges("X_MIN"), columns=column, mesh=MeshSettings(size, uniform=True))
        for size in (200, 50)
    )
    change = max_deflection_mm(rough, rough.cases[0]) / max_deflection_mm(fine, fine.cases[0]) - 1
    assert rough.cases[0].deflection_error / 10 < abs(change) < rough.cases[0].deflection_error
    hogging, finer = (plate_extremes(s, s.cases[0])[Quantity.M_X][0] for s in (rough, fine))
    assert hogging.mesh_dependent
    assert finer.mesh_dependent
    assert finer.value < 1.1 * hogging.value < 0
    assert not plate_extremes(fine, fine.cases[0])[Quantity.DEFLECTION][1].mesh_dependent


@settings(max_examples=4)
@given(st.floats(-180, 180), st.sampled_from([(0.0, 0.0), (6.9e8, 5.3e9)]))
def test_turning_and_moving_the_whole_model_changes_nothing(angle, shift):
    layup = spruce_layup([(40, 0), (20, 45), (30, 90), (20, -30)])

    def run(angle, shift):
        turn = rotation(-angle)[6:, 6:]

        def place(*points):
            return tuple(tuple(turn @ point + shift) for point in points)

        solution = solve(
            PlatePanel.of(layup, orientation_deg=angle),
            Polygon(place((0, 0), (3000, 0), (3000, 2000), (0, 2000))),
            cases=(LoadCase(pressure_mpa=Q),),
            line_supports=(
                LineSupport(place((0, 2000), (0, 0), (3000, 0))),
                LineSupport(place((3000, 0), (3000, 2000)), SupportKind.SIMPLE_SOFT),
            ),
            mesh=MeshSettings(200, estimate_error=False),
        )
        values = at(solution, *place((900, 1100))[0])
        stresses = solution.model.panel.stresses(values[None, 5:]).layers[1]
        return values[W], (rotation(angle) @ values[5:])[3:6], stresses.max_rolling_shear_mpa

    for ours, upright, tolerance in zip(run(angle, shift), run(0.0, (0.0, 0.0)), (1e-3, 0.01, 0.03), strict=True):
        np.testing.assert_allclose(ours, upright, atol=tolerance * np.abs(upright).max())


def test_reciprocity():
    points = ((700, 2100), (3100, 900))
    cases = tuple(LoadCase(point_loads=(PointLoad(point, 1000, 40),)) for point in points)
    panel = PlatePanel.of(spruce_layup([(40, 0), (20, 45), (30, 90)]))
    solution = solve(panel, PLAN, edges("X_MIN Y_MIN X_MAX"), cases, mesh=MeshSettings(400, estimate_error=False))
    assert at(solution, *points[1], case=0)[W] == pytest.approx(at(solution, *points[0], case=1)[W], rel=1e-3)
