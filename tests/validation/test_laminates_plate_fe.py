"""Plate finite elements against published solutions

The figures are second-hand, from the tests of other projects on GitHub: Whitney and Pagano (1970) and Noor (1975) from
saullocastro/panels; Pagano (1970) from samhughes-fea/shell-fem; Zenkour (2007) from
PetrKryslUCSD/FinEtoolsDeforLinear.jl. Meshes are the default ones.
"""

import numpy as np
import pytest

from crosslam.fe.arrays import silent
from crosslam.fe.plate.eigen import buckling_modes
from crosslam.fe.plate.mesh import PlateMesh
from crosslam.fe.plate.meshing import plan_mesh
from crosslam.fe.plate.model import LoadCase, PlateModel, Rectangle
from crosslam.fe.plate.panel import PlatePanel
from crosslam.fe.plate.system import System
from crosslam.fe.plate.unknowns import U, V
from crosslam.fe.triangulate import subdivided
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import named_material
from tests.plate.exact import laminate, navier, panel_of
from tests.plate.models import Q, W, at, edges, solve, stiffness_message, xy

ROUTE = "plates:solve"
GRAPHITE = (40000.0, 1000.0, 0.25, 600.0, 600.0, 500.0)
SIDE = 2000.0
THREE_D = "The source is 3D elasticity, which plate theory approaches as the plate gets thinner"


def graphite_plate(angles, thickness):
    matrix = laminate([(thickness / len(angles), angle) for angle in angles], GRAPHITE)
    return {"stiffness": stiffness_message(matrix, thickness), "rectangle": xy(SIDE, SIDE)}


@pytest.mark.parametrize(
    ("slenderness", "omega"), [(4, 9.3949), (10, 15.1426), (20, 17.6596), (50, 18.6742), (100, 18.8362)]
)
def test_whitney_pagano_frequency(table, call, slenderness, omega):
    thickness, density = SIDE / slenderness, 1500
    options = {"mass_kg_m2": density * thickness / 1e3, "vibration": {"mode_count": 1}}
    request = graphite_plate([0, 90, 90, 0], thickness) | options | {"edge_supports": [{"edge": "EDGE_ALL"}]}
    hertz = call("plates:solve", request)["modes"][0]["frequency_hz"]
    ours = 2 * np.pi * hertz * SIDE**2 / thickness * np.sqrt(density * 1e-12 / 1000)
    table.exact("Whitney and Pagano: ω a² √(ρ/E2) / h of a square 0/90/90/0 plate").agrees(
        f"a/h = {slenderness}", omega, ours, rel=1e-4
    )


@pytest.mark.parametrize(
    ("count", "plate", "solid"), [(4, 22.806, 21.2796), (6, 24.5777, 23.6689), (10, 25.45, 24.9636)]
)
def test_noor_buckling(table, count, plate, solid):
    """The classical solution holds the plate flat before it buckles, and its edges along themselves as it does.

    Edges held that way cannot be squeezed, so the library is given the uniform prestress as a displacement field.
    """
    matrix = laminate([(200 / count, 90 * (index % 2)) for index in range(count)], GRAPHITE)
    model = PlateModel(panel_of(matrix, 200), Rectangle(SIDE, SIDE), edge_supports=edges("ALL", in_plane="TANGENTIAL"))
    plan = plan_mesh(model)
    system = System(model, PlateMesh(plan.layout, subdivided(plan.coarse), plan.anchors), silent)
    x, y = system.mesh.points[system.unknowns.node].T
    strains, component = np.linalg.solve(matrix[:3, :3], [-1.0, 0, 0]), system.unknowns.component
    factor = buckling_modes(
        system, strains[0] * x * (component == U) + strains[1] * y * (component == V), 1, silent
    ).values[0]
    ours = factor * SIDE**2 / (1000 * 200**3)
    buckling = table.exact(
        "Noor: N a² / (E2 h³) of antisymmetric cross-plies with a/h = 10",
        "With the classical uniform prestress of a plate that stays flat.",
    )
    buckling.agrees(f"{count} layers, plate theory", plate, ours, rel=1e-4)
    rows = table.published("Noor: the same against his 3D solution", topic="Buckling of thick plates, in 3D")
    rows.compares(f"{count} layers", solid, ours, why=THREE_D)


def three_ply(slenderness):
    material = named_material("C24").overridden(
        e0_mpa=25000, e90_mpa=1000, g_xy_mpa=500, g_xz_mpa=500, g_rolling_mpa=200, nu_xy=0.25
    )
    return PlatePanel.of(Layup.from_notation("-".join([f"{SIDE / slenderness / 3:.9f}"] * 3), material))


def compare_with_3d(rows, panel, width, case, published, sinusoidal):
    solution = solve(panel, Rectangle(SIDE, width), edges("ALL"), (case,))
    scale = 100 * 1000 * panel.thickness_mm**3 / (Q * SIDE**4)
    ours = scale * at(solution, SIDE / 2, width / 2)[W]
    series = navier(panel.constitutive, SIDE, width, [(SIDE / 2, width / 2)], Q, sinusoidal=sinusoidal)[0, W]
    assert ours == pytest.approx(scale * series, rel=0.005)
    rows.compares(f"a/h = {SIDE / panel.thickness_mm:.0f}", published, ours, why=THREE_D)


@pytest.mark.parametrize(
    ("slenderness", "published"),
    [(4, "2.006"), (10, "0.753"), (20, "0.516"), (100, "0.435")],
)
def test_pagano_sinusoidal_load(table, slenderness, published):
    wave = LoadCase(pressure_at=lambda x, y: Q * np.sin(np.pi * x / SIDE) * np.sin(np.pi * y / SIDE))
    rows = table.exact(
        "Pagano: 100 w E2 h³ / (q a⁴) of a square 0/90/0 plate under a sinusoidal load",
        topic="Deflection in 3D, down to a span of four thicknesses",
    )
    compare_with_3d(rows, three_ply(slenderness), SIDE, wave, published, sinusoidal=True)


@pytest.mark.parametrize(
    ("slenderness", "published"),
    [(4, "3.65511"), (10, "1.16899"), (50, "0.66675"), (100, "0.65071")],
)
def test_zenkour_uniform_load(table, slenderness, published):
    rows = table.exact(
        "Zenkour: 100 w E2 h³ / (q a⁴) of a 0/90/0 plate with b = 3a under a uniform load",
        topic="Deflection in 3D, down to a span of four thicknesses",
    )
    compare_with_3d(rows, three_ply(slenderness), 3 * SIDE, LoadCase(pressure_mpa=Q), published, sinusoidal=False)
