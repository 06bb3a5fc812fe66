"""Evaluates an inclined shear test."""

from dataclasses import dataclass, replace
from itertools import pairwise

from crosslam.lab import inclined
from crosslam.lab.evaluation.common import Prediction, implausible, scalar
from crosslam.lab.inclined import InclinedSetup
from crosslam.mechanics.errors import require
from crosslam.mechanics.gaps import smearing
from crosslam.mechanics.indicators import core_shear_analogy
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.plies import plies
from crosslam.mechanics.section import load_bearing_core, section

SOURCE = "Arnold (2023), eq. 6.9 to 6.12; Tahmasebi et al. (2025), eq. 1 to 3"

_NO_OUTER_LAYER = Notice(
    "SHEAR_STIFFNESS_OVERSTATED",
    "An outer layer runs across the block, so the panel's shear stiffness counts the gauged layers in full (Arnold, "
    "eq. 6.11). A strip's lever ends within them. For five equal layers this gives 2.1 times the shear analogy from "
    "the same moduli: compare shear_modulus_mpa with its prediction instead.",
)


@dataclass(frozen=True, slots=True)
class InclinedTest:
    """The layup's x runs along the specimen, and the gauge is centred on its inner layers.

    `bonded_length_mm` is the length of cross boards along the specimen, by default the layup's share of it.
    """

    setup: InclinedSetup
    thickness_mm: float
    layup: Layup | None = None
    bonded_length_mm: float | None = None
    along_force: bool = False

    def __post_init__(self) -> None:
        gauge, bonded = self.setup.gauge_distance_mm, self.bonded_length_mm
        require(
            gauge <= self.thickness_mm,
            "gauge_distance_mm",
            f"must be at most the thickness, {self.thickness_mm:g}",
            gauge,
        )
        if bonded is not None:
            require(0 < bonded <= self.setup.length_mm, "bonded_length_mm", "must be at most length_mm", bonded)


@dataclass(frozen=True, slots=True)
class InclinedResult:
    """Smeared values refer to the whole length, effective ones to the bonded length."""

    angle_deg: float
    shear_modulus_mpa: float | None
    effective_shear_modulus_mpa: float | None
    panel_shear_stiffness_n_mm: float | None
    shear_strength_mpa: float | None
    effective_shear_strength_mpa: float | None
    notices: tuple[Notice, ...]


def evaluate_inclined(test: InclinedTest, slope: float | None, force_n: float | None) -> InclinedResult:
    """Shear modulus from the slope in N/mm, and strength from the failure load, in MPa.

    Sources: Arnold (2023), eq. 6.9 to 6.12; Tahmasebi et al. (2025), eq. 1 to 3.
    """
    setup, layup = test.setup, test.layup
    bonded = test.bonded_length_mm and test.bonded_length_mm / setup.length_mm
    if bonded is None and layup:
        bonded = min((float(cross.bonded_area_ratio) for cross in smearing(layup).cross_layers), default=1.0)
    modulus = slope and inclined.shear_modulus(setup, slope, along_force=test.along_force)
    strength = force_n and inclined.shear_stress(setup, force_n)
    notices = implausible("shear modulus", modulus, 2, 2500) + implausible("shear strength", strength, 0.05, 30)
    stiffness = None
    if modulus and layup:
        if _spans_inner_layers(test, layup):
            stack = plies(layup)
            core, moduli = load_bearing_core(stack, "x"), section(stack, "x").shear_moduli
            ends = [index for index in (0, len(stack) - 1) if core.start <= index < core.stop]
            outer = [(float(stack[index].thickness), float(moduli[index])) for index in ends]
            stiffness = inclined.panel_shear_stiffness(setup.gauge_distance_mm, modulus, outer)
            if len(outer) < 2:
                notices.append(_NO_OUTER_LAYER)
        else:
            text = "The panel's shear stiffness needs a gauge_distance_mm that spans all layers but the outer two."
            notices.append(Notice("NO_SHEAR_STIFFNESS", text))
    return InclinedResult(
        angle_deg=setup.angle_deg,
        shear_modulus_mpa=modulus,
        effective_shear_modulus_mpa=modulus / bonded if modulus and bonded else None,
        panel_shear_stiffness_n_mm=stiffness,
        shear_strength_mpa=strength,
        effective_shear_strength_mpa=strength / bonded if strength and bonded else None,
        notices=tuple(notices),
    )


def _inner_mm(layup: Layup) -> float:
    return float(sum(layer.thickness_mm for layer in layup.layers[1:-1]))


def _spans_inner_layers(test: InclinedTest, layup: Layup) -> bool:
    return abs(test.setup.gauge_distance_mm - _inner_mm(layup)) <= 0.05 * _inner_mm(layup)


def predict_inclined(test: InclinedTest) -> list[Prediction]:
    """The gauged layers as springs in series under an even shear stress, and the panel's stiffness by two theories."""
    layup = test.layup
    if layup is None:
        return []
    smeared = smearing(layup)
    stack = smeared.applied_to(plies(layup))
    cut = section(stack, "x")
    levels = [float(level) for level in layup.interfaces_mm]
    half = min(test.setup.gauge_distance_mm / 2, levels[0])
    middle = (levels[1] + levels[-2]) / 2 if _spans_inner_layers(test, layup) else 0.0
    gauged = [max(min(top, middle + half) - max(bottom, middle - half), 0.0) for top, bottom in pairwise(levels)]
    modulus = sum(gauged) / sum(part / float(g) for part, g in zip(gauged, cut.shear_moduli, strict=True))
    panel = Prediction(
        "panel_shear_stiffness_n_mm", "laminate_theory", "Arnold (2023), eq. 5.31", float(cut.shear_stiffness)
    )
    analogy = scalar(core_shear_analogy(stack, cut, "x"))
    return [
        Prediction(
            quantity="shear_modulus_mpa",
            method="layers_in_series",
            source="Arnold (2023), eq. 6.8, layer by layer",
            value=modulus,
            not_applicable="",
            notices=smeared.notices,
        ),
        panel,
        replace(
            panel,
            method="shear_analogy",
            source="Arnold (2023), eq. 6.5",
            value=analogy,
            not_applicable="" if analogy else "Fewer than two layers carry load along the specimen.",
        ),
    ]
