"""The rolling shear modulus of a board from its annual rings (Perret et al. 2019, section 4.2).

The board's wide faces slide against each other by γ·t and keep their distance, as between stiff neighbouring layers.
G_CZ follows from the strain energy, ½·G_CZ·γ² per unit volume (eq. 22). Nothing varies along the board, so the model
is one slice of solid elements whose nodes move together wherever they share a place in the section.
"""

import math
from dataclasses import dataclass

import numpy as np

from crosslam.fe.arrays import Floats, Ints, Progress, silent
from crosslam.fe.solid.extrapolation import extrapolate
from crosslam.fe.solid.grading import Grading
from crosslam.fe.solid.groups import close_pairs, merge
from crosslam.fe.solid.held import HeldModel
from crosslam.fe.solid.mesh import SolidMesh, extrude
from crosslam.fe.solid.plan import SAME_POINT_MM, at_y, plan_mesh, rectangle
from crosslam.fe.solid.plies import SolidPly
from crosslam.fe.solid.recovery import nodal_stresses
from crosslam.fe.solid.rings import Rings
from crosslam.fe.solid.stiffness import stiffness_matrix
from crosslam.mechanics.errors import require
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.sawing.bounds import Bounds, board_bounds
from crosslam.mechanics.sawing.section import Board
from crosslam.mechanics.sawing.wood import Wood, local_stiffness

METHOD = "ring_section_finite_elements"
SOURCE = "Perret, Lebée, Douthe and Sab (2019), Eur. J. Wood Wood Prod. 77(3), section 4.2"
ASPECT_RATIOS = (0.2, 50.0)
_COUNTS = (4, 8, 16)  # elements through the thickness
_LARGE_ERROR = 0.01


@dataclass(frozen=True, eq=False)
class SectionField:
    """The finest mesh in C and Z, from the first board's centre, and its shear stress over the mean."""

    points: Floats
    cells: Ints
    shear_ratio: Floats


@dataclass(frozen=True, eq=False)
class EdgeResult:
    """`mesh_error` is relative."""

    g_cz_mpa: float
    mesh_error: float
    field: SectionField


@dataclass(frozen=True, eq=False)
class SectionResult:
    """A board's rolling shear with free and with glued edges, beside the Reuss and Voigt bounds. Moduli are in MPa."""

    free_edges: EdgeResult
    glued_edges: EdgeResult
    bounds: Bounds
    notices: tuple[Notice, ...]


def check_section(board: Board) -> None:
    """Raises InputError if the board's width over its thickness is outside `ASPECT_RATIOS`."""
    low, high = ASPECT_RATIOS
    ratio = board.width_mm / board.thickness_mm
    require((ratio >= low) & (ratio <= high), "width_mm", f"must be {low:g} to {high:g} times thickness_mm", ratio)


def solve_section(wood: Wood, board: Board, alternating: bool = True, progress: Progress = silent) -> SectionResult:
    """Both edge conditions. `alternating` turns every second board of a glued layer upside down, as Perret does."""
    check_section(board)
    thickness = float(board.thickness_mm)
    rings = Rings(
        wood,
        pith_up_mm=-float(board.pith_distance_mm) - thickness / 2,
        pith_across_mm=-float(board.pith_offset_mm),
        alternating=alternating,
        paired=board.paired,
        spiral_grain_deg=float(board.spiral_grain_deg),
    )
    ply = SolidPly(thickness, local_stiffness(wood, 0.0), width_mm=float(board.width_mm), edge_glued=True, rings=rings)
    results = []
    for glued in (False, True):
        values = []
        for step, count in enumerate(_COUNTS):
            progress((glued + step / len(_COUNTS)) / 2, "glued edges" if glued else "free edges")
            mesh, moved, modulus = _shear(ply, rings, glued, count)
            values.append(modulus)
        limit = extrapolate(_COUNTS, values)
        results.append(EdgeResult(limit.value, limit.error / limit.value, _field(mesh, moved / modulus)))
    bounds = board_bounds(wood, board)
    return SectionResult(results[0], results[1], bounds, _notices(board, results, bounds))


def _shear(ply: SolidPly, rings: Rings, glued: bool, count: int) -> tuple[SolidMesh, Floats, float]:
    """The mesh, its displacements under γ = 1, and the modulus. Glued boards repeat; a free one stands alone."""
    width, thickness = ply.pitch_mm, ply.thickness_mm
    span = ply.period_mm if glued else width
    mesh = _mesh(ply, rings, span, count)
    places = mesh.points[:, 1:].copy()
    if glued:
        places[places[:, 0] > span - width / 2 - SAME_POINT_MM, 0] -= span
    number = merge(len(places), *close_pairs(places, SAME_POINT_MM).T)
    points = np.empty((number.max() + 1, 2))
    points[number] = places
    on_face = np.abs(points[:, 1:]) > thickness / 2 - SAME_POINT_MM
    matrix = stiffness_matrix(mesh, number)
    slide = np.outer(points[:, 1], [0.0, 1.0, 0.0])
    moved = HeldModel(matrix, points, np.repeat(on_face, 3, axis=1)).solve(np.zeros_like(slide), slide)
    return mesh, moved[number], float(moved.ravel() @ (matrix @ moved.ravel())) / (span * thickness**2)


def _mesh(ply: SolidPly, rings: Rings, span: float, count: int) -> SolidMesh:
    """Graded towards the corners, and towards the pith, around which the rings turn quickly."""
    width, thickness = ply.pitch_mm, ply.thickness_mm
    grading = Grading(count * math.ceil(math.sqrt(width / thickness) / 2), count, power=2.0, short_mm=0.0)
    boards = np.arange(round(span / width))
    across, up = rings.pith(boards)
    lines = [at_y(y, graded=True) for y in boards * width + np.where(np.abs(across) < 0.49 * width, across, 0)]
    plan = plan_mesh(rectangle(0, thickness, -width / 2, span - width / 2), [ply], grading, lines)
    stops = np.unique([0, 1, *np.round(0.5 + up[np.abs(up) < 0.49 * thickness] / thickness, 2)])
    steps = np.arange(len(stops) - 1)[:, None] + grading.heights(True, True)
    return extrude(plan, [ply], [np.interp(np.unique(steps), np.arange(len(stops)), stops)])


def _field(mesh: SolidMesh, moved: Floats) -> SectionField:
    field = nodal_stresses(mesh, moved)
    shape, _, nodes = field.cells[0]
    xyz = mesh.points[field.node]
    sides = nodes[:, shape.sides]
    front = sides[(np.abs(xyz[sides, 0]) < SAME_POINT_MM).all(axis=2)]
    used, cells = np.unique(front, return_inverse=True)
    return SectionField(xyz[used, 1:], cells.reshape(front.shape), field.stress[used, 3])


def _notices(board: Board, results: list[EdgeResult], bounds: Bounds) -> tuple[Notice, ...]:
    notices = [
        Notice(
            "RIGID_NEIGHBOURING_LAYERS",
            "Both values are upper bounds, because the neighbouring layers are taken as rigid. cells:homogenize with "
            "rings lets them deform. Stresses at the corners of a free edge and at the pith depend on the mesh.",
        )
    ]
    if board.width_mm < 4 * board.thickness_mm or results[0].g_cz_mpa < bounds.reuss.g_cz_mpa:
        notices.append(
            Notice(
                "NARROW_BOARD_FREE_EDGES",
                "Reuss is no lower bound for free edges. Their effect grows quickly once the board is less than 4 "
                "times as wide as thick, and the true modulus may then be well below the value given here.",
            )
        )
    if board.pith_offset_mm or board.spiral_grain_deg:
        notices.append(
            Notice(
                "COUPLED_BOARD",
                "This board couples rolling shear with other strains. The model holds those, while the closed-form "
                "moduli leave them free, so a value can exceed the Voigt modulus.",
            )
        )
    error = max(result.mesh_error for result in results)
    if error > _LARGE_ERROR:
        notices.append(Notice("MESH_ERROR_LARGE", f"The estimated mesh error is {error:.1%}."))
    return tuple(notices)
