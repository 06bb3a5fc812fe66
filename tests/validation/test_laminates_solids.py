"""Solid elements against exact 3D plates

Simply supported 0/90/0 plates of equal plies, with E1/E2 = 25, G12 = G13 = 0.5 E2, G23 = 0.2 E2 and all Poisson's
ratios 0.25, solved in three-dimensional elasticity by Pagano (1970) and Zenkour (2007, table 2). The figures are
second-hand. The cell and the virtual specimens share these elements.
The quantity is the deflection of the centre of the mid-plane, as 100·w·E2·h³/(q·a⁴).
"""

import numpy as np
import pytest

from crosslam.fe.solid.elasticity import orthotropic
from crosslam.fe.solid.grading import Grading
from crosslam.fe.solid.held import HeldModel
from crosslam.fe.solid.loads import surface_load
from crosslam.fe.solid.mesh import board_mesh
from crosslam.fe.solid.plan import Line, rectangle
from crosslam.fe.solid.plies import SolidPly
from crosslam.fe.solid.recovery import sample
from crosslam.fe.solid.stiffness import stiffness_matrix

ROUTE = "specimens:simulate"
PLY = orthotropic(e1=25, e2=1, e3=1, g12=0.5, g13=0.5, g23=0.2, nu12=0.25, nu13=0.25, nu23=0.25)
SIDE = 1000.0
PAGANO = {4: "2.006", 10: "0.753", 20: "0.516", 100: "0.435"}
ZENKOUR = {4: 3.65511, 10: 1.16899, 50: 0.66675, 100: 0.65071}


def deflection(slenderness, aspect, pressure, divisions, lines=()):
    """A quarter of the plate, with its centre at the origin."""
    depth, length = SIDE / slenderness, aspect * SIDE
    plies = [SolidPly(depth / 3, PLY, angle) for angle in (0, 90, 0)]
    grading = Grading(through=2, size_mm=SIDE / 2 / divisions)
    mesh = board_mesh(rectangle(0, SIDE / 2, 0, length / 2), plies, grading, lines)
    x, y, _ = mesh.points.T
    x_edge, y_edge = np.isclose(x, SIDE / 2), np.isclose(y, length / 2)
    held = np.column_stack([(x < 1e-6) | y_edge, (y < 1e-6) | x_edge, x_edge | y_edge])
    forces = surface_load(mesh, lambda p: np.isclose(p[:, 2], depth / 2), lambda p: np.outer(pressure(p), [0, 0, -1]))
    moved = HeldModel(stiffness_matrix(mesh), mesh.points, held).solve(forces)
    return -100 * sample(mesh, moved, np.zeros((1, 3))).displacement[0, 2] * depth**3 / SIDE**4


def sine(points):
    return np.cos(np.pi * points[:, :2] / SIDE).prod(axis=1)


@pytest.mark.parametrize("slenderness", PAGANO)
def test_pagano(table, slenderness):
    rows = table.exact("Pagano: square plate under a sine load")
    rows.agrees(f"a/h = {slenderness}, hexahedra", PAGANO[slenderness], deflection(slenderness, 1, sine, 6), rel=0.002)
    wedges = deflection(slenderness, 1, sine, 13, [Line(45, 500 / 13 * step) for step in range(-12, 13)])
    rows.agrees(f"a/h = {slenderness}, wedges", PAGANO[slenderness], wedges, rel=0.002)


@pytest.mark.parametrize("slenderness", ZENKOUR)
def test_zenkour(table, slenderness):
    ours = deflection(slenderness, 3, lambda points: np.ones(len(points)), 6)
    rows = table.exact("Zenkour: plate with b/a = 3 under a uniform load")
    rows.agrees(f"a/h = {slenderness}", ZENKOUR[slenderness], ours, rel=0.002)
