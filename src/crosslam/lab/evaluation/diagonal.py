"""Evaluates a diagonal compression test."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from crosslam.lab import diagonal
from crosslam.lab.diagonal import DiagonalSetup
from crosslam.lab.evaluation.common import (
    Prediction,
    held_flat,
    implausible,
    in_plane_predictions,
    is_unsymmetric,
    scalar,
    wood_share,
)
from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane.plies import crosswise
from crosslam.mechanics.inplane.stresses import in_plane_stresses
from crosslam.mechanics.layup import Layup, parallel
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.plate import plate_stiffness
from crosslam.mechanics.plies import plies
from crosslam.mechanics.section import section

SOURCE = "KIT thesis, sections 4.3, 4.5 and 4.6; Arnold (2023), section 9.2.3"
_SOURCES = {
    "en_408": "EN 408 and EN 16351 after Silly, as in the KIT thesis, eq. 4.3.8 and 4.3.10",
    "kreuzinger_sieder": "Kreuzinger and Sieder (2013), as in Arnold (2023), eq. 9.6 to 9.9",
}


@dataclass(frozen=True, slots=True)
class DiagonalTest:
    """`moduli_mpa` are Ex and Ey on the gross thickness, in place of the layup's."""

    width_mm: float
    thickness_mm: float
    layup: Layup | None = None
    moduli_mpa: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.layup:
            stack = crosswise(self.layup)
            problem = "must have layers at both 0° and 90° and no others; test diagonal layers in a shear frame"
            require(stack is not None and stack.crossings > 0, "layup", problem)


@dataclass(frozen=True, slots=True)
class Strains:
    """One face's vertical shortening and horizontal widening, as strain per N."""

    vertical: float
    horizontal: float | None = None


@dataclass(frozen=True, slots=True)
class InPlaneModulus:
    """The net modulus refers to the thickness of wood Σλt. The stiffness is the same on either basis."""

    method: str
    source: str
    not_applicable: str = ""
    g_gross_mpa: float | None = None
    g_net_mpa: float | None = None
    stiffness_n_mm: float | None = None


@dataclass(frozen=True, slots=True)
class DiagonalResult:
    """The shear modulus by each method, and the stresses and strengths where there is a failure load."""

    results: tuple[InPlaneModulus, ...]
    vertical_modulus_mpa: float | None = None
    shear_stress_mpa: float | None = None
    cross_grain_stress_mpa: float | None = None
    gross_shear_strength_mpa: float | None = None
    net_shear_strength_mpa: float | None = None
    wood_shear_strength_mpa: float | None = None
    torsional_strength_mpa: float | None = None
    notices: tuple[Notice, ...] = ()


def panel_moduli(layup: Layup) -> tuple[float, float]:
    """Ex and Ey in MPa: Σλ·E·t over the gross thickness (thesis eq. 4.3.13 and 4.3.14)."""
    stack, thickness = plies(layup), float(layup.thickness_mm)
    return float(section(stack, "x").axial_stiffness) / thickness, float(
        section(stack, "y").axial_stiffness
    ) / thickness


def free_moduli(layup: Layup) -> tuple[float, float]:
    """Ex and Ey in MPa at the mid-plane of a panel that is loaded there and is free to bow.

    The test puts the same force along x and y. The strain that bowing adds under those, by the inverse of the ABD
    matrix, is added to that of the `panel_moduli`. For a symmetric layup it is zero.
    """
    plate, thickness = plate_stiffness(layup), float(layup.thickness_mm)
    load = [thickness, thickness, 0.0, 0.0, 0.0, 0.0]
    free, flat = plate.factorised().solve(load)[0], held_flat(plate).solve(load)[0]
    ex, ey = (1 / (1 / modulus + float(free[axis] - flat[axis])) for axis, modulus in enumerate(panel_moduli(layup)))
    return ex, ey


def bowing_notices(layup: Layup) -> list[Notice]:
    """What an unsymmetric layup means for the evaluation; nothing for a symmetric one."""
    if not is_unsymmetric(layup):
        return []
    ex, ey = panel_moduli(layup)
    text = (
        "The layup is unsymmetric, so the column bows and twists, and the gauges must be the mean of both faces. The "
        f"layup's Ex and Ey are those of a panel free to bow. If the rig holds it flat, give ex_mpa = {ex:.0f} and "
        f"ey_mpa = {ey:.0f}. The modulus by EN 408 needs neither."
    )
    return [Notice("COUPLED_LAYUP", text)]


def mean_strains(faces: Sequence[Strains]) -> Strains | None:
    """The mean over the faces, in which bending out of the plane cancels."""
    across = [face.horizontal for face in faces if face.horizontal is not None]
    if not faces:
        return None
    vertical = sum(face.vertical for face in faces) / len(faces)
    return Strains(vertical, sum(across) / len(across) if len(across) == len(faces) else None)


def face_notices(faces: Sequence[Strains]) -> list[Notice]:
    """Slopes are magnitudes, so a face that bending has put into tension is known only by its small strain."""
    if not faces or max(face.vertical for face in faces) <= 2 * min(face.vertical for face in faces):
        return []
    text = (
        "One face strains over twice as much as another, so the column bends. Strains are averaged by magnitude: if "
        "one face was in tension, the moduli are too low."
    )
    return [Notice("GAUGES_DISAGREE", text)]


def evaluate_diagonal(test: DiagonalTest, strains: Strains | None, force_n: float | None) -> DiagonalResult:
    """In-plane shear moduli from the strains, and strengths from the failure load, in MPa.

    The methods are EN 408's (KIT thesis, eq. 4.3.8 and 4.3.10) and Kreuzinger and Sieder's (Arnold 2023, eq. 9.6 to
    9.9).
    """
    moduli = test.moduli_mpa or (free_moduli(test.layup) if test.layup else None)
    unit_gauge = DiagonalSetup(test.width_mm, test.thickness_mm, 1.0)

    def entry(method: str, modulus: float | None, reason: str) -> InPlaneModulus:
        if modulus is None:
            return InPlaneModulus(method, _SOURCES[method], reason)
        net = modulus / wood_share(test.layup) if test.layup else None
        return InPlaneModulus(
            method=method,
            source=_SOURCES[method],
            not_applicable="",
            g_gross_mpa=modulus,
            g_net_mpa=net,
            stiffness_n_mm=modulus * test.thickness_mm,
        )

    vertical = both = kreuzinger = None
    reason = "It needs the vertical gauge."
    if strains:
        vertical = diagonal.vertical_modulus(unit_gauge, 1 / strains.vertical)
        if strains.horizontal:
            both = diagonal.en_408_shear_modulus(unit_gauge, 1 / strains.vertical, 1 / strains.horizontal)
        reason = "It needs a layup, or ex_mpa and ey_mpa."
        if moduli:
            kreuzinger = diagonal.kreuzinger_sieder_shear_modulus(vertical, *moduli)
            reason = "Ex and Ey alone account for more than the measured shortening."
    results = (
        entry("en_408", both, "It needs both gauges on every face."),
        entry("kreuzinger_sieder", kreuzinger, reason),
    )
    notices = [n for one in results for n in implausible(f"shear modulus by {one.method}", one.g_gross_mpa, 10, 2500)]
    if strains and strains.horizontal and strains.horizontal > 1.1 * strains.vertical:
        notices.append(Notice("GAUGES_SWAPPED", "The specimen widens more than it shortens. Are the gauges swapped?"))
    result = DiagonalResult(results, vertical, notices=tuple(notices))
    return result if force_n is None else _with_strengths(result, test, moduli, force_n)


def _with_strengths(
    result: DiagonalResult, test: DiagonalTest, moduli: tuple[float, float] | None, force_n: float
) -> DiagonalResult:
    stress, layup = diagonal.shear_stress(test.width_mm, test.thickness_mm, force_n), test.layup
    result = replace(result, shear_stress_mpa=stress)
    if layup is None or moduli is None:
        notice = Notice("STRESSES_INCOMPLETE", "The strengths need a layup; only the nominal shear stress is given.")
        return replace(result, notices=(*result.notices, notice))
    thickness = float(layup.thickness_mm)
    groups = [[layer for layer in layup.layers if parallel(layer.angle_deg, angle)] for angle in (0.0, 90.0)]
    wood = [float(sum(layer.fill * layer.thickness_mm for layer in group)) for group in groups]
    weak = groups[int(wood[1] <= wood[0])]
    across_softer = groups[int(moduli[1] > moduli[0])]
    strength = diagonal.strength(
        stress,
        e90_over_ey=max(float(layer.material.e90_mpa) for layer in across_softer) / min(moduli),
        wood_share=wood_share(layup),
        weak_share=float(sum(layer.thickness_mm for layer in weak)) / thickness,
        weak_wood_share=min(wood) / thickness,
    )
    if strength.gross_shear_strength_mpa <= 0 or strength.cross_grain_stress_mpa < -4:
        text = f"The stress of {strength.cross_grain_stress_mpa:.3g} MPa across the grain is beyond the correction."
        return replace(result, notices=(*result.notices, Notice("STRESSES_INCOMPLETE", text)))
    # Thesis eq. 4.6.36 is the RVSE torsion of the closed panel under f_v,gross, over ρ.
    closed = Layup(tuple(replace(layer, gap_mm=0.0) for layer in layup.layers))
    rvse = in_plane_stresses(closed, strength.gross_shear_strength_mpa * thickness / wood_share(layup)).by("rvse")
    notices = list(result.notices)
    if rvse.torsion_not_applicable:
        notices.append(Notice("STRESSES_INCOMPLETE", f"The torsion is left out. {rvse.torsion_not_applicable}"))
    if strength.cross_grain_stress_mpa == 0:
        text = (
            "The layup's E90 is zero, so the strengths still include the gain from compression across the grain and "
            "are too high. Give e90_mpa."
        )
        notices.append(Notice("STRENGTH_NOT_CORRECTED", text))
    if wood_share(layup) < 1:
        text = "The net strength allows for voids by ρ alone. wood_shear_strength_mpa is on the wood that is there."
        notices.append(Notice("VOIDS_SMEARED", text))
    return replace(
        result,
        cross_grain_stress_mpa=strength.cross_grain_stress_mpa,
        gross_shear_strength_mpa=strength.gross_shear_strength_mpa,
        net_shear_strength_mpa=strength.net_shear_strength_mpa,
        wood_shear_strength_mpa=strength.wood_shear_strength_mpa,
        torsional_strength_mpa=scalar(rvse.max_torsion_mpa),
        notices=tuple(notices),
    )


def predict_diagonal(layup: Layup) -> list[Prediction]:
    """The gross shear modulus in MPa by each in-plane method, to set beside both evaluations."""
    predictions = in_plane_predictions(layup, "results[en_408].g_gross_mpa")
    return predictions + [replace(one, quantity="results[kreuzinger_sieder].g_gross_mpa") for one in predictions]
