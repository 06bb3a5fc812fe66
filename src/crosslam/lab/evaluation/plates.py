"""Evaluates the two tests on square plates: in-plane shear in a frame, and twist."""

from dataclasses import dataclass, replace

from crosslam.lab import frame, twist
from crosslam.lab.evaluation.common import Prediction, implausible, is_unsymmetric, wood_share
from crosslam.mechanics.errors import require
from crosslam.mechanics.indicators import about_neutral_axis, effective_torsional_stiffness
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.plate import plate_stiffness

FRAME_SOURCE = "KIT thesis, eq. 2.6.37 and 2.6.38; Arnold (2023), eq. 9.3 to 9.5"
TWIST_SOURCE = "Arnold (2023), eq. 8.11"


@dataclass(frozen=True, slots=True)
class FrameTest:
    """`gauge_length_mm` is the gauged length of a diagonal."""

    side_mm: float
    thickness_mm: float
    gauge_length_mm: float
    stress_factor: float = 1.0
    layup: Layup | None = None

    def __post_init__(self) -> None:
        diagonal = 2**0.5 * self.side_mm
        fits = 0 < self.gauge_length_mm <= 1.001 * diagonal
        require(fits, "gauge_length_mm", f"must fit on the panel's diagonal of {diagonal:.0f} mm", self.gauge_length_mm)


@dataclass(frozen=True, slots=True)
class FrameResult:
    """The in-plane shear modulus on the gross and the net thickness, G·t, and the shear stress under the force."""

    g_gross_mpa: float | None
    g_net_mpa: float | None
    stiffness_n_mm: float | None
    shear_stress_mpa: float | None
    notices: tuple[Notice, ...]


@dataclass(frozen=True, slots=True)
class TwistResult:
    """Effective values, which include transverse shear. The modulus is 12·D66/t³."""

    torsional_stiffness_nmm: float | None
    d66_nmm: float | None
    shear_modulus_mpa: float | None
    twisting_moment_nmm_mm: float | None
    notices: tuple[Notice, ...]


def evaluate_frame(test: FrameTest, slope: float | None, force_n: float | None) -> FrameResult:
    """The slope is force per change of one diagonal, in N/mm."""
    side, thickness, factor = test.side_mm, test.thickness_mm, test.stress_factor
    modulus = slope and frame.shear_modulus(side, thickness, test.gauge_length_mm, slope, factor)
    return FrameResult(
        g_gross_mpa=modulus,
        g_net_mpa=modulus / wood_share(test.layup) if modulus and test.layup else None,
        stiffness_n_mm=modulus and modulus * thickness,
        shear_stress_mpa=force_n and frame.shear_stress(side, thickness, force_n, factor),
        notices=tuple(implausible("shear modulus", modulus, 10, 6000)),
    )


def frame_notices(layup: Layup) -> list[Notice]:
    """Where one gauge does not show the shear strain, because the layup couples shear with stretching or bending."""
    membrane, notices = plate_stiffness(layup).membrane, []
    if abs(float(membrane.c16)) + abs(float(membrane.c26)) > 0.01 * float(membrane.c66):
        text = (
            "The diagonal layers are not balanced, so the two diagonals change by different amounts. G needs both. It "
            "also depends on how firmly the frame keeps the edges from stretching."
        )
        notices.append(Notice("COUPLED_LAYUP", text))
    if is_unsymmetric(layup):
        text = "The layup is unsymmetric and may bow or twist in the frame. G needs the mean of gauges on both faces."
        notices.append(Notice("COUPLED_LAYUP", text))
    return notices


def evaluate_twist(
    lever_x_mm: float, lever_y_mm: float, thickness_mm: float | None, slope: float | None, force_n: float | None
) -> TwistResult:
    """The slope is force per deflection of the loaded corner, in N/mm."""
    stiffness = slope and twist.twist_stiffness(lever_x_mm, lever_y_mm, slope)
    modulus = 6 * stiffness / thickness_mm**3 if stiffness and thickness_mm else None
    notices = tuple(implausible("shear modulus", modulus, 10, 6000))
    return TwistResult(
        stiffness, stiffness and stiffness / 2, modulus, force_n and twist.twisting_moment(force_n), notices
    )


def predict_twist(layup: Layup, lever_x_mm: float, lever_y_mm: float) -> list[Prediction]:
    """Corner forces give a twisting moment and no other resultant, so the test measures 2/d66 in Nmm.

    d66 is from the inverse of the whole ABD matrix. 1/d66 equals D66 only without D16, D26 and B.
    """
    plate = plate_stiffness(layup)
    a, b, d = plate.membrane, plate.coupling, plate.bending
    twisting = float(plate.factorised().stiffness_under([0.0, 0.0, 0.0, 0.0, 0.0, 1.0]))
    girders = d._replace(
        c11=about_neutral_axis(a.c11, b.c11, d.c11)[1], c22=about_neutral_axis(a.c22, b.c22, d.c22)[1], c66=twisting
    )
    side = (lever_x_mm * lever_y_mm) ** 0.5
    is_square = abs(lever_x_mm / lever_y_mm - 1) <= 0.02
    grid = float(effective_torsional_stiffness(replace(plate, bending=girders), side)) if is_square else None
    quantity, free = "torsional_stiffness_nmm", "with 1/d66 of the inverse ABD matrix for D66"
    reason = "" if is_square else "It is for square plates."
    return [
        Prediction(quantity, "thin_plate", f"Arnold (2023), eq. 8.4, {free}", 2 * twisting, notices=plate.notices),
        Prediction(quantity, "girder_grid", f"Arnold (2023), eq. 8.8, {free}", grid, reason),
    ]
