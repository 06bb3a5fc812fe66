"""The periodic cell against CalculiX

Both programs find the in-plane shear stiffness of the Karlsruhe series A1, five layers with voids in the inner three.
CalculiX is given the cell's own eighth of the period and its graded meshes of 20-node bricks. Its time covers its runs
on one thread, without writing the input. Ours covers everything from the layup on, meshing included.

The first figure is like for like: both solve the same three meshes of the same element, and extrapolate alike. Its
target was set against CalculiX on one fine mesh, without extrapolation. At equal accuracy, each program gets its
lowest sufficient mesh level, and CalculiX the faster of its fully integrated and its reduced brick. There are only
three levels to choose from, so that ratio jumps with the accuracy asked. Errors are against our highest level.
"""

import os
import shutil
import subprocess
import tempfile
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure, best_seconds
from crosslam.fe.cell.boundary import mirror_nodes, supports
from crosslam.fe.cell.geometry import Cell
from crosslam.fe.cell.homogenize import in_plane_shear
from crosslam.fe.cell.request import MESH_LEVELS, CellProblem, grading, prepare
from crosslam.fe.solid.extrapolation import extrapolate
from crosslam.mechanics.inplane.series import KARLSRUHE
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import Material

WOOD = Material(11000, 550, 690, 690, 69, nu_xy=0.48, nu_xz=0.42, nu_yz=0.42)  # table 29 of the thesis
LAYUP = Layup(tuple(replace(layer, material=WOOD) for layer in KARLSRUHE[1].layup.layers))
LEVELS, SHARED_LEVEL, CONVERGED_LEVEL = (1, 2, 3), 2, 4
ELEMENTS = ("C3D20", "C3D20R")  # The first is ours.
ACCURACIES_PERCENT = (0.5, 0.2, 0.1)


def deck(cell: Cell, element: str, count: int) -> str:
    """The input file of the eighth cell under a unit shear strain."""
    mesh = cell.mesh(grading(count))
    lines = ["*NODE", *(f"{n},{x:.12g},{y:.12g},{z:.12g}" for n, (x, y, z) in enumerate(mesh.points, 1))]
    ex, ey, ez, gxy, gxz, gyz, nxy, nxz, nyz = WOOD.solid()
    lines += ["*MATERIAL,NAME=WOOD", "*ELASTIC,TYPE=ENGINEERING CONSTANTS"]
    lines += [f"{ex},{ey},{ez},{nxy},{nxz},{nyz},{gxy},{gxz}", f"{gyz}"]
    number = 0
    for block in mesh.blocks:
        name, (x, y) = f"P{block.ply}", mesh.plies[block.ply].normal
        lines.append(f"*ELEMENT,TYPE={element},ELSET={name}")
        for nodes in block.nodes + 1:
            number += 1
            lines += [f"{number},{','.join(map(str, nodes[:15]))},", ",".join(map(str, nodes[15:]))]
        lines += [f"*ORIENTATION,NAME={name}", f"{y},{-x},0,{x},{y},0"]
        lines.append(f"*SOLID SECTION,ELSET={name},MATERIAL=WOOD,ORIENTATION={name}")
    lines += ["*ELSET,ELSET=EVERY,GENERATE", f"1,{number}", "*STEP", "*STATIC", "*BOUNDARY"]
    sheared = mesh.points[:, [1, 0, 2]] * (0.5, 0.5, 0)
    for node, axis in np.argwhere(supports(mirror_nodes(cell, mesh), (-1, -1, 1))):
        lines.append(f"{node + 1},{axis + 1},{axis + 1},{sheared[node, axis]:.12g}")
    return "\n".join([*lines, "*EL PRINT,ELSET=EVERY,TOTALS=ONLY", "ELSE", "*END STEP", ""])


def calculix(folder: Path, name: str, cell: Cell) -> float:
    """A66 in N/mm from the strain energy of the deck `name`."""
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    subprocess.run(["ccx", name], cwd=folder, env=environment, check=True, capture_output=True)
    energy = float((folder / f"{name}.dat").read_text().split()[-1])
    return 4 * energy / float(np.linalg.det(cell.sides))


def solve_all() -> tuple[dict[tuple[str, int], float], dict[tuple[str, int], float]]:
    """A66 and the time for it, by "ours" or CalculiX's element, and by mesh level."""
    cell, values = prepare(CellProblem(LAYUP))[0], {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for element, count in product(ELEMENTS, {count for level in LEVELS for count in MESH_LEVELS[level]}):
            (folder / f"{element}-{count}.inp").write_text(deck(cell, element, count))

        def solve(who: str, level: int) -> None:
            if who == "ours":
                values[who, level] = in_plane_shear(CellProblem(LAYUP, mesh_level=level)).value
            else:
                counts = MESH_LEVELS[level]
                values[who, level] = extrapolate(counts, [calculix(folder, f"{who}-{n}", cell) for n in counts]).value

        runs = list(product(("ours", *ELEMENTS), LEVELS))
        seconds = best_seconds(*(partial(solve, *run) for run in runs), rounds=3)
    return values, dict(zip(runs, seconds, strict=True))


def run() -> list[Figure]:
    if shutil.which("ccx") is None:
        raise RuntimeError("this benchmark needs CalculiX: put ccx on the PATH (Debian's package is calculix-ccx)")
    values, seconds = solve_all()
    converged = in_plane_shear(CellProblem(LAYUP, mesh_level=CONVERGED_LEVEL)).value
    errors = {run: 100 * abs(value / converged - 1) for run, value in values.items()}
    ours, theirs = ("ours", SHARED_LEVEL), (ELEMENTS[0], SHARED_LEVEL)
    detail = f"{seconds[ours]:.2f} s against {seconds[theirs]:.2f} s"
    figures = [
        Figure("Speed over CalculiX, like for like", seconds[theirs] / seconds[ours], at_least=3, detail=detail),
        Figure("Difference between those results", 100 * abs(values[ours] / values[theirs] - 1), "%", at_most=0.01),
    ]
    for accuracy in ACCURACIES_PERCENT:
        # A level suffices only if the higher ones do too, which rules out an error that is passing through zero.
        sufficient = [
            (who, level) for who, level in errors if all(errors[who, up] <= accuracy for up in LEVELS if up >= level)
        ]
        ours = min((run for run in sufficient if run[0] == "ours"), key=seconds.get)
        theirs = min((run for run in sufficient if run[0] != "ours"), key=seconds.get)
        detail = (
            f"{seconds[ours]:.2f} s at level {ours[1]}, against {seconds[theirs]:.2f} s"
            f" with {theirs[0]} at level {theirs[1]}"
        )
        name = f"Speed over CalculiX at an accuracy of {accuracy:g} %"
        figures.append(Figure(name, seconds[theirs] / seconds[ours], detail=detail))
    return figures
