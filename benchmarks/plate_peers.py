"""The benchmark's plate in crosslam and in three other programs. Each function builds and solves it from nothing.

The plate is square and isotropic, which all four model alike, with hard simple supports and a uniform load. `count` is
the even number of elements along a side. Each function returns the deflection of the centre in mm.
"""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from crosslam.fe.plate.model import Edge, LineSupport, LoadCase, MeshSettings, PlateModel, Rectangle
from crosslam.fe.plate.solve import solve_plate
from tests.plate.exact import isotropic, laminate, navier, panel_of

SIDE, THICKNESS, E, NU, LOAD = 6000.0, 150.0, 10000.0, 0.3, 0.005
MATRIX = isotropic(THICKNESS, E, NU)
# The nodes of each element in its program's order, in steps of the grid of nodes.
SHELL = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
CORNERS, MIDSIDES = SHELL[:4], SHELL[4:8]
BRICK = [
    (*at, k) for ring, k in ((CORNERS, 0), (CORNERS, 2), (MIDSIDES, 0), (MIDSIDES, 2), (CORNERS, 1)) for at in ring
]


def exact():
    return navier(MATRIX, SIDE, SIDE, [(SIDE / 2, SIDE / 2)], LOAD, terms=799)[0, 0]


def solution(count, coupled=False):
    model = PlateModel(
        panel_of(laminate([(90, 0), (60, 90)]) if coupled else MATRIX, THICKNESS),
        Rectangle(SIDE, SIDE),
        edge_supports=(LineSupport(Edge.ALL),),
        load_cases=(LoadCase(pressure_mpa=LOAD),),
        mesh=MeshSettings(SIDE / count, uniform=True, estimate_error=False),
    )
    return solve_plate(model)


def crosslam(count):
    return solution(count).cases[0].state.deflection_mm.max()


def scikit_fem(degree, count):
    """Quadrilaterals of any degree with reduced integration of shear, and SuperLU in its fastest setting."""
    import skfem
    from scipy.sparse import bmat
    from scipy.sparse.linalg import splu
    from skfem.helpers import ddot, dot, grad, sym_grad, trace

    d, s = MATRIX[3, 3], MATRIX[6, 6]
    mesh = skfem.MeshQuad.init_tensor(*[np.linspace(0, SIDE, count + 1)] * 2)
    scalar = skfem.ElementQuad2() if degree == 2 else skfem.ElementQuadP(degree)

    def basis(element, points):
        at, weights = np.polynomial.legendre.leggauss(points)
        rule = np.array(np.meshgrid(at, at)).reshape(2, -1) / 2 + 0.5, np.outer(weights, weights).ravel() / 4
        return skfem.Basis(mesh, element, quadrature=rule)

    @skfem.BilinearForm
    def bending(u, v, _):
        a, b = sym_grad(u), sym_grad(v)
        return d * ((1 - NU) * ddot(a, b) + NU * trace(a) * trace(b))

    w, turn = basis(scalar, degree), basis(skfem.ElementVector(scalar), degree)
    ww = skfem.BilinearForm(lambda u, v, _: s * dot(grad(u), grad(v))).assemble(w)
    wt = skfem.BilinearForm(lambda u, v, _: -s * dot(u, grad(v))).assemble(turn, w)
    tt = skfem.BilinearForm(lambda u, v, _: s * dot(u, v)).assemble(turn)
    matrix = bmat([[ww, wt], [wt.T, tt + bending.assemble(basis(skfem.ElementVector(scalar), degree + 1))]], "csr")
    load = np.concatenate([skfem.LinearForm(lambda v, _: LOAD * v).assemble(w), turn.zeros()])
    held = [w.get_dofs().all()]
    for axis in (0, 1):
        sides = turn.get_dofs(lambda x, axis=axis: np.isin(x[axis], (0, SIDE))).all()
        held.append(w.N + np.intersect1d(sides, turn.split_indices()[1 - axis]))
    matrix, load, result, free = skfem.condense(matrix, load, D=np.unique(np.concatenate(held)))
    factor = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    result[free] = factor.solve(load)
    return result[w.nodal_dofs].max()


def opensees(count):
    """ShellMITC9 under consistent nodal loads, and MUMPS, the fastest of the solvers that we tried in it."""
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, E, NU, THICKNESS, 0.0)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    cells, shares = 2 * count, [2 / 3, 4 / 3]
    step, row = SIDE / cells, cells + 1
    for i, j in np.ndindex(row, row):
        node, on_x, on_y = i * row + j + 1, i in (0, cells), j in (0, cells)
        ops.node(node, i * step, j * step, 0.0)
        if on_x or on_y:
            ops.fix(node, 1, 1, 1, int(on_x), int(on_y), 1)
        else:
            ops.load(node, 0.0, 0.0, -LOAD * step**2 * shares[i % 2] * shares[j % 2], 0.0, 0.0, 0.0)
    for i, j in np.ndindex(count, count):
        nodes = [(2 * i + a) * row + 2 * j + b + 1 for a, b in SHELL]
        ops.element("ShellMITC9", nodes[0], *nodes, 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("Mumps")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    deflection = -ops.nodeDisp(cells // 2 * (row + 1) + 1, 3)
    ops.wipe()
    return deflection


@cache
def deck(element, count):
    """The bricks into which CalculiX expands eight-node shells, given directly so that the support can be hard."""
    cells = 2 * count
    step, row = SIDE / cells, cells + 1

    def node(i, j, k):
        return 3 * (i * row + j) + k + 1

    grid = [(i, j, k) for i, j, k in np.ndindex(row, row, 3) if i % 2 + j % 2 + k % 2 <= 1]
    lines = ["*NODE", *(f"{node(i, j, k)},{i * step:.12g},{j * step:.12g},{k * THICKNESS / 2}" for i, j, k in grid)]
    lines.append(f"*ELEMENT,TYPE={element},ELSET=ALL")
    for i, j in np.ndindex(count, count):
        numbers = [str(i * count + j + 1), *(str(node(2 * i + a, 2 * j + b, k)) for a, b, k in BRICK)]
        lines += [",".join(numbers[:16]) + ",", ",".join(numbers[16:])]
    lines.append("*BOUNDARY")
    lines += [f"{node(i, j, k)},2,3" for i, j, k in grid if i in (0, cells)]
    lines += [f"{node(i, j, k)},{dof},{dof}" for i, j, k in grid if j in (0, cells) for dof in (1, 3)]
    lines += ["*NSET,NSET=MID", str(node(count, count, 1))]
    lines += ["*MATERIAL,NAME=M", "*ELASTIC", f"{E},{NU}", "*SOLID SECTION,ELSET=ALL,MATERIAL=M"]
    lines += ["*STEP", "*STATIC", "*DLOAD", f"ALL,P2,{LOAD}", "*NODE PRINT,NSET=MID", "U", "*END STEP", ""]
    return "\n".join(lines)


def calculix(element, count):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plate.inp").write_text(deck(element, count))
        subprocess.run(["ccx", "plate"], cwd=folder, check=True, capture_output=True)
        return -float(Path(folder, "plate.dat").read_text().split()[-1])
