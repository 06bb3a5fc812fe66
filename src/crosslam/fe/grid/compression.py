"""The diagonal compression test on the beam grid (KIT thesis, section 5.2). Units: N and mm."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from crosslam.fe.arrays import Floats, Progress, silent
from crosslam.fe.grid.frame import Frame, Lamella, build_frame
from crosslam.fe.grid.options import CrossingSpring, GridOptions, LamellaShear
from crosslam.fe.solver import SingularError, factorize
from crosslam.fe.specimens.diagonal import DiagonalCompression
from crosslam.fe.specimens.rig import Readings
from crosslam.fe.specimens.specimen import Specimen, nearest_board, pitch_mm
from crosslam.mechanics.errors import InputError, within
from crosslam.mechanics.notices import Notice


@dataclass(frozen=True, eq=False)
class LamellaForces:
    """One row per stretch between two nodes. Positions run along the grain from the point nearest the centre."""

    layer: int
    offset_mm: float
    positions_mm: Floats  # (stretch, start and end)
    normal_n: Floats
    shear_n: Floats
    moment_nmm: Floats  # (stretch, start and end)
    rotation_rad: Floats  # (stretch, start and end)
    work_nmm: Floats  # twice the strain energy of stretching, shear and bending

    @property
    def shear_share(self) -> float | None:
        """Of the sway between crossings; bending has the rest. The two stand as their strain energies do."""
        _, shear, bending = self.work_nmm
        return float(shear / (shear + bending)) if shear + bending > 1e-12 * self.work_nmm.sum() else None


@dataclass(frozen=True, eq=False)
class GridResult:
    """`shares` splits the platens' travel among its causes, by strain energy. `motion` is (node, 3)."""

    readings: Readings
    shares: dict[str, float]
    lamellae: tuple[LamellaForces, ...]
    base_spring_n_mm: float
    frame: Frame
    motion: Floats
    notices: tuple[Notice, ...]

    def central_lamellae(self) -> list[LamellaForces]:
        """In each layer, the lamella nearest the centre."""
        return [
            min((found for found in self.lamellae if found.layer == layer), key=lambda found: abs(found.offset_mm))
            for layer in sorted({found.layer for found in self.lamellae})
        ]


def check_grid(specimen: Specimen, setup: DiagonalCompression, options: GridOptions) -> Frame:
    """Everything that can be refused without solving."""
    with within("diagonal_compression"):
        setup.check(specimen)
    frame = build_frame(specimen, options)
    _read(specimen, setup, frame, np.zeros((len(frame.points), 3)))
    return frame


def compress_grid(
    specimen: Specimen, setup: DiagonalCompression, options: GridOptions, progress: Progress = silent
) -> GridResult:
    """Parallel platens shorten the grid until they carry the force."""
    frame = check_grid(specimen, setup, options)
    progress(0.3, "solving the grid")
    stiffness = frame.stiffness()
    spring = options.base_spring_n_mm
    motion = _solve(frame, stiffness, spring, setup.force_n)
    if options.base_friction:
        # Eq. 5.2.18: the spring that gives the friction force at the mean slip of a base without friction.
        lateral = motion[frame.base, 1]
        slip = float(np.abs(lateral - lateral.mean()).mean())
        if slip > 1e-9 * np.abs(motion[:, 0]).max():
            spring = options.base_friction * setup.force_n / len(frame.base) / slip
            motion = _solve(frame, stiffness, spring, setup.force_n)
    progress(0.8, "recovering forces")
    lamellae = tuple(_forces(lamella, motion) for lamella in frame.lamellae)
    slips = (frame.slip_matrix @ motion[frame.crossing_nodes].reshape(-1, 6, 1))[..., 0]
    in_springs = (frame.springs * slips**2).sum(axis=0)
    axial, shear, bending = np.sum([lamella.work_nmm for lamella in lamellae], axis=0)
    travel = float(-motion[frame.head[0], 0])
    work = {
        "lamella_axial": axial,
        "lamella_shear": shear,
        "lamella_bending": bending,
        "crossing_slip": in_springs[:2].sum(),
        "crossing_rotation": in_springs[2],
        "base_springs": spring * (motion[frame.base, 1] ** 2).sum(),
    }
    shares = {name: float(value / (setup.force_n * travel)) for name, value in work.items()}
    readings = _read(specimen, setup, frame, motion) | {"platen_travel": travel}
    return GridResult(
        readings=readings,
        shares=shares,
        lamellae=lamellae,
        base_spring_n_mm=spring,
        frame=frame,
        motion=motion,
        notices=(*_notices(options), *setup.check(specimen)),
    )


def _solve(frame: Frame, stiffness: csr_array, base_spring_n_mm: float, force_n: float) -> Floats:
    motion, springs = np.zeros((2, len(frame.points), 3))
    held = np.zeros(motion.shape, dtype=bool)
    held[frame.base, 0] = held[frame.head, 0] = True
    held[frame.base[0], 1] = not base_spring_n_mm
    springs[frame.base, 1] = base_spring_n_mm
    motion[frame.head, 0] = -1.0
    free = np.flatnonzero(~held)
    rows = csr_array(stiffness + diags_array(springs.ravel()))[free]
    try:
        motion[~held] = factorize(rows[:, free], frame.points[free // 3]).solve(-(rows @ motion.ravel()))
    except SingularError:
        raise InputError("width_mm", "is too small for these boards and gaps: the grid is a mechanism") from None
    force = motion.ravel() @ stiffness @ motion.ravel() + (springs * motion**2).sum()
    if not force > 1e-13 * stiffness.diagonal()[::3].max():
        raise InputError("width_mm", "is too small for these boards and gaps: the grid carries no force")
    return np.asarray(motion * force_n / force)


def _forces(lamella: Lamella, motion: Floats) -> LamellaForces:
    forces = lamella.end_forces(motion)
    start, end = lamella.stations[:-1], lamella.stations[1:]
    normal, shear, moment = forces.T
    return LamellaForces(
        layer=lamella.layer,
        offset_mm=float(lamella.turn[1, :2] @ lamella.origin),
        positions_mm=np.column_stack([start, end]),
        normal_n=normal,
        shear_n=shear,
        moment_nmm=np.column_stack([moment + shear * (end - start), moment]),
        rotation_rad=motion[lamella.element_nodes, 2],
        work_nmm=np.einsum("ei,epij,ej->p", forces, lamella.beam.flexibility_parts(start, end), forces),
    )


def _read(specimen: Specimen, setup: DiagonalCompression, frame: Frame, motion: Floats) -> Readings:
    boards = {(lamella.layer, lamella.number): lamella for lamella in frame.lamellae}

    def at(point: Floats, index: int) -> Floats:
        """The grid has no faces, so a gauge reads between the centre lines on either side of it."""
        layer = specimen.layers[index]
        (number,), (across,) = nearest_board(layer, point[None])
        nearest = boards.get((index, int(number)))
        if nearest is None:
            problem = "puts a gauge on a board that the grid leaves out, at the specimen's edge; shorten it"
            raise InputError("diagonal_compression.gauge_length_mm", problem)
        side = 1 if across > 0 else -1
        for step in (side, -side):
            if other := boards.get((index, int(number) + step)):
                share = across / (step * pitch_mm(layer))
                return np.asarray((1 - share) * nearest.beside(motion, point) + share * other.beside(motion, point))
        return nearest.beside(motion, point)

    def on_face(points: Floats, face: int) -> Floats:
        return np.array([at(point, face % len(specimen.layers)) for point in points])

    return setup.read_crosses(on_face)


def _notices(options: GridOptions) -> list[Notice]:
    notices = [
        Notice(
            "GRID_NEEDS_CALIBRATION",
            "The beam grid shows how forces flow. It does not predict the modulus: with the published springs it "
            "gives a fraction of the measured one. Calibrate it to a test, or use the solid model.",
        )
    ]
    if options.spring is CrossingSpring.FRANZONI:
        message = (
            "Franzoni's spring is used as the KIT thesis prints it. That expression has the unit of a volume, and is "
            "far softer than a glued crossing. Use it only to reproduce the thesis."
        )
        notices.append(Notice("FRANZONI_AS_PRINTED", message))
    if options.lamella_shear is LamellaShear.EQUIVALENT:
        message = "The equivalent shear modulus and the rotational springs both stand for the twist of the crossings."
        notices.append(Notice("CROSSING_COUNTED_TWICE", message))
    return notices
