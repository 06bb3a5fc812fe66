"""Runs a test on the solid model: chooses the meshes, solves them, and extrapolates the gauge readings."""

from dataclasses import dataclass

from crosslam.fe.arrays import Progress, portion, silent
from crosslam.fe.solid.layups import plies_of
from crosslam.fe.solid.plies import Glue
from crosslam.fe.specimens.paths import PathResult, check_paths, trace
from crosslam.fe.specimens.rig import Path, Readings, Setup
from crosslam.fe.specimens.solution import Problem, Solution, solve
from crosslam.fe.specimens.specimen import Specimen
from crosslam.fe.specimens.symmetry import Symmetry, shared_symmetry
from crosslam.mechanics.errors import InputError, require, within
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice

MAX_UNKNOWNS = 200_000
MAX_MEMORY_BYTES = 3e9
DEFAULT_UNKNOWNS = 160_000
MAX_DIVISIONS = 8
MAX_BOARDS = 5_000
_LADDER = ((2, 4, 6), (2, 4), (2, 3), (2,), (1,))
_LEAST_GRADED = 3
_ORDER = 2
_SETTLED = 0.01
# Extrapolated from fewer divisions than this, the in-plane shear of a periodic cell is off by up to that share, even
# where the step is smaller (boards 2 to 20 times as wide as thick).
_ASYMPTOTIC, _EARLY_ERROR = 6, 0.04


@dataclass(frozen=True)
class SolidOptions:
    """`divisions` counts the elements across each board, gap and layer, for one mesh or for a coarse and a fine one.

    Left empty, meshes are refined within `max_unknowns` until the readings settle. Without `glue` the layers are tied
    rigidly.
    """

    divisions: tuple[int, ...] = ()
    max_unknowns: int = DEFAULT_UNKNOWNS
    glue: Glue | None = None
    use_symmetry: bool = True


@dataclass(frozen=True)
class MeshRun:
    """The size of one solved mesh, and its gauge readings in mm."""

    divisions: int
    unknowns: int
    elements: int
    readings: Readings


@dataclass(frozen=True, eq=False)
class Simulation:
    """`readings` are extrapolated if there are several `meshes`. `solution` and `paths` are those of the finest."""

    readings: Readings
    meshes: tuple[MeshRun, ...]
    solution: Solution
    paths: tuple[PathResult, ...]
    notices: tuple[Notice, ...]

    def mesh_error(self, finest: float, limit: float) -> float | None:
        """The relative error of a result, from its value on the finest mesh and its extrapolated one."""
        if len(self.meshes) < 2:
            return None
        problem = self.solution.problem
        sheared_joints = problem.rig.main_stress == "xy" and any(ply.jointed for ply in problem.plies)
        early = sheared_joints and self.meshes[-1].divisions < _ASYMPTOTIC
        return max(abs(finest / limit - 1), _EARLY_ERROR * early)


def prepare(
    specimen: Specimen, setup: Setup, options: SolidOptions, paths: tuple[Path, ...] = ()
) -> tuple[Problem, tuple[int, ...]]:
    """The model and its divisions. Refuses, without meshing, whatever does not fit or is too large."""
    with within("layup"):
        plies = plies_of(Layup(specimen.layers), options.glue)
    with within(setup.name):
        rig = setup.rig(specimen)
    check_paths(specimen, paths)
    problem = Problem(
        specimen, rig, plies, shared_symmetry(plies, rig.symmetries) if options.use_symmetry else Symmetry()
    )
    reach = specimen.length_mm + specimen.width_mm
    if sum(reach / ply.pitch_mm for ply in plies if ply.jointed) + reach / rig.coarsest_mm > MAX_BOARDS:
        raise InputError("length_mm", "is too large for these boards and this thickness: the model would be too big")
    with within("solid"):
        return problem, _divisions(problem, options)


def simulate(
    specimen: Specimen, setup: Setup, options: SolidOptions, paths: tuple[Path, ...] = (), progress: Progress = silent
) -> Simulation:
    """Without `paths`, those of the set-up are traced."""
    problem, divisions = prepare(specimen, setup, options, paths)
    runs: list[MeshRun] = []
    traced: tuple[PathResult, ...] = ()
    done, total = 0.0, sum(count**4 for count in divisions)
    for count in divisions:
        solution = solve(problem, count, portion(progress, done / total, (done + count**4) / total))
        done += count**4
        runs.append(MeshRun(count, len(solution.reduced), solution.mesh.element_count, setup.read(specimen, solution)))
        traced = trace(solution, paths or problem.rig.paths, traced)
        if len(runs) > 1 and _settled(runs):
            break
    notices = (*problem.rig.notices, *_notices(solution, divisions))
    return Simulation(extrapolated(runs), tuple(runs), solution, traced, notices)


def extrapolated(runs: list[MeshRun]) -> Readings:
    """Richardson's limit from the last two meshes, at the order that the grading is built for."""
    if len(runs) == 1:
        return runs[0].readings
    coarse, fine = runs[-2:]
    factor = 1 / ((fine.divisions / coarse.divisions) ** _ORDER - 1)
    return {name: value + factor * (value - coarse.readings[name]) for name, value in fine.readings.items()}


def _settled(runs: list[MeshRun]) -> bool:
    """Whether the step to the limit is small for every reading."""
    limit = extrapolated(runs)
    return all(abs(limit[name] - value) <= _SETTLED * abs(value) for name, value in runs[-1].readings.items())


def _divisions(problem: Problem, options: SolidOptions) -> tuple[int, ...]:
    limit = options.max_unknowns
    require(0 < limit <= MAX_UNKNOWNS, "max_unknowns", f"must be from 1 to {MAX_UNKNOWNS}", limit)
    if given := options.divisions:
        in_range = len(given) <= 2 and all(1 <= count <= MAX_DIVISIONS for count in given)
        require(in_range, "divisions", f"must be one or two numbers from 1 to {MAX_DIVISIONS}")
        if len(given) == 2:
            usable = 2 <= given[0] < given[1]
            require(usable, "divisions", "must rise, from at least 2, to be extrapolated: such as [2, 4]")
        if excess := _excess(problem, given[-1], MAX_UNKNOWNS):
            raise InputError("divisions", f"gives {excess}; use fewer, or leave them out")
        return given
    if excess := _excess(problem, 1, limit):
        raise InputError(
            "max_unknowns",
            f"even the coarsest mesh has {excess}; use a smaller specimen, fewer layers, wider boards, glued edges, "
            "or offsets that keep the symmetry",
        )
    return next(choice for choice in _LADDER if not _excess(problem, choice[-1], limit))


def _excess(problem: Problem, divisions: int, most_unknowns: int) -> str:
    """What is too large about that mesh, or nothing."""
    unknowns = problem.estimate_unknowns(divisions)
    if unknowns > most_unknowns:
        return f"about {unknowns} unknowns, over the limit of {most_unknowns}"
    # An envelope of measured peaks: the factor fills in more where the model is many elements thick.
    memory = unknowns * (11_000 + 550 * problem.elements_through(divisions))
    if memory > MAX_MEMORY_BYTES:
        return f"a need of about {memory / 1e9:.1f} GB, over the limit of {MAX_MEMORY_BYTES / 1e9:g} GB"
    return ""


def _notices(solution: Solution, divisions: tuple[int, ...]) -> list[Notice]:
    plies = solution.problem.plies
    notices = [
        Notice(
            "MESH_DEPENDENT_VALUES",
            "Stresses grow without limit as the mesh is refined at the edges of bearings and where a board's edge "
            "meets a glue line. Path points near them are marked mesh_dependent; do not design with those, or with "
            "the peaks of the plots.",
        )
    ]
    if any(ply.jointed for ply in plies) and divisions[-1] < _LEAST_GRADED:
        message = (
            "The mesh does not resolve the joints between boards. Whatever depends on in-plane shear or twist can be "
            f"up to 60 % too stiff. Use at least {_LEAST_GRADED} divisions for those."
        )
        notices.append(Notice("JOINTS_NOT_RESOLVED", message))
    if len(divisions) == 1:
        message = (
            "One mesh gives no estimate of its error. It errs on the stiff side, and with one or two divisions its "
            "stresses are rough."
        )
        notices.append(Notice("NO_MESH_ERROR", message))
    if any(ply.jointed and ply.gap_mm == 0 for ply in plies):
        message = (
            "Boards without a gap meet in open joints of zero width, with no contact or friction. Real joints of a "
            "millimetre or more make a panel softer in shear: give them as gap_mm."
        )
        notices.append(Notice("JOINTS_OF_ZERO_WIDTH", message))
    if not solution.restraint.attached.all():
        message = "Some offcuts of boards at the specimen's edge are glued to nothing. They are shown without motion."
        notices.append(Notice("LOOSE_OFFCUTS", message))
    return notices
