"""A simply supported strip by each beam theory, side by side. N and mm, for the strip's whole width."""

import math
from dataclasses import dataclass

from crosslam.mechanics import spans
from crosslam.mechanics.abd import Factorised, abd
from crosslam.mechanics.errors import require
from crosslam.mechanics.gamma import gamma_section
from crosslam.mechanics.gaps import Smearing, has_gaps, smearing
from crosslam.mechanics.lamination import off_axis_modulus
from crosslam.mechanics.layup import Layup, parallel, square
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Real, any_row, branch, divide, first, maximum
from crosslam.mechanics.plate import convention_notices, open_joint_notices
from crosslam.mechanics.plies import CREEP_T0, Convention, Creep, SmearedPly, plies
from crosslam.mechanics.section import Direction, Section, load_bearing_core, parallel_runs, section, shear_analogy
from crosslam.mechanics.spans import Deflections, Loads

SOURCES = {
    "gamma": "EN 1995-1-1 annex B as in the KIT thesis, eq. 2.4.19, solved for any number of layers",
    "timoshenko": "Tahmasebi et al. (2025), eq. 8 and 9; shear correction by Arnold (2023), eq. 5.31",
    "shear_analogy": "Kreuzinger, as in the KIT thesis, eq. 2.4.20 and 2.4.21, with the two beams solved exactly",
    "k_method": "Blass and Fellmoser, as described in Tahmasebi et al. (2025): the rigid composite section. Derived "
    "from that description, and unconfirmed against their table of factors",
    "christl_shear_analogy": "Christl, as in the KIT thesis, eq. 3.3.4 to 3.3.6, with each shear term t/(λ G)",
}
_ORTHOGONAL_ONLY = "it covers layers along and across the span only"

_DIAGONAL = Notice(
    "DIAGONAL_LAYERS",
    "With diagonal layers, the Timoshenko stiffness is that of a strip free to twist and contract. The shear analogy "
    "lets each layer deform on its own, a lower bound. A wide slab is stiffer than either: see plates:solve.",
)
_ACROSS_GRAIN = Notice(
    "NO_LAYER_ALONG_SPAN", "Every layer runs across the span: the strip relies on E90, which open joints do not have."
)
_GAPS_ALONG = Notice("GAPS_SMEARED", "Layers along the span that have gaps are scaled by their share of wood.")


@dataclass(frozen=True, slots=True)
class BeamResult:
    """One method's answer; all values are None if it does not apply.

    `effective_bending_stiffness` includes shear: a Bernoulli beam with it deflects alike under a sinusoidal load.
    """

    method: str
    not_applicable: str = ""
    bending_stiffness: Real | None = None
    shear_stiffness: Real | None = None
    effective_bending_stiffness: Real | None = None
    deflections: Deflections | None = None
    shear_correction_factor: Real | None = None
    gamma_factors: tuple[Real, ...] = ()
    composition_factor: Real | None = None

    @property
    def source(self) -> str:
        """Where the method is published."""
        return SOURCES[self.method]


@dataclass(frozen=True, slots=True)
class BeamAnalysis:
    """`neutral_axis_mm` is up from the mid-plane. Look a method up with `analysis["gamma"]`."""

    results: tuple[BeamResult, ...]
    neutral_axis_mm: Real
    smearing: Smearing
    notices: tuple[Notice, ...]

    def __getitem__(self, method: str) -> BeamResult:
        return {result.method: result for result in self.results}[method]


@dataclass(frozen=True, slots=True)
class Strip:
    """Simply supported at both ends, spanning along x or y."""

    span_mm: Real
    width_mm: Real = 1000.0
    direction: Direction = "x"
    loads: Loads = Loads()  # noqa: RUF009 (a tuple)

    def __post_init__(self) -> None:
        for name, value in (("span_mm", self.span_mm), ("width_mm", self.width_mm)):
            require((value > 0) & (value < math.inf), name, "must be positive and finite", value)
        distance = self.loads.load_distance
        inside = ((distance > 0) | (self.loads.four_point == 0)) & (distance >= 0) & (distance <= self.span_mm / 2)
        require(inside, "load_distance_mm", "must be above 0 and at most half the span", distance)

    def effective(self, bending: Real, shear: Real) -> Real:
        """The bending stiffness in Nmm² that includes shear, exact for a sine load: EI / (1 + π² EI / (S l²))."""
        return bending / (1 + bending / shear * (math.pi / self.span_mm) ** 2)


def analyse_beam(
    layup: Layup,
    strip: Strip,
    convention: Convention = Convention.LAMINATE_THEORY,
    creep: Creep = CREEP_T0,
    *,
    rolling_modulus_ratio: Real | None = None,
    rolling_strength_ratio: Real | None = None,
) -> BeamAnalysis:
    """Stiffness and mid-span deflection by the gamma method, Timoshenko, the shear analogy and the k-method.

    Cross layers weakened by gaps get the smeared rolling shear modulus of `gaps.smearing`, and Christl's shear
    analogy is added. Branches on which layers run along the span and which have gaps.
    """
    direction = strip.direction
    smeared = smearing(layup, direction, rolling_modulus_ratio, rolling_strength_ratio)
    plain = plies(layup, convention, creep)
    stack = smeared.applied_to(plain)
    along = [branch(parallel(layer.angle_deg, 0.0 if direction == "x" else 90.0)) for layer in layup.layers]
    orthogonal = all(branch(square(layer.angle_deg)) for layer in layup.layers)
    cut = section(stack, direction)

    bending = cut.bending_stiffness
    if not orthogonal:
        unit_moment = [0.0, 0.0, 0.0, float(direction == "x"), float(direction == "y"), 0.0]
        bending = Factorised(*abd(stack)).stiffness_under(unit_moment)
    problem = f"has no bending stiffness along {direction}: without E90, no layer carries stress along the span"
    require(bending > 1e-20, "layup", problem)

    results = [
        _gamma(stack, along, orthogonal, strip),
        _timoshenko(stack, cut, bending, convention, strip),
        _shear_analogy("shear_analogy", stack, convention, strip),
        _k_method(plain, cut, along, orthogonal, strip),
    ]
    if has_gaps(layup):
        results.append(_shear_analogy("christl_shear_analogy", plain, convention, strip))
    notices = [*smeared.notices, *convention_notices(stack, convention), *_slenderness(layup, strip, orthogonal)]
    notices += [_DIAGONAL] if not orthogonal else [] if any(along) else [_ACROSS_GRAIN]
    notices += open_joint_notices(layup, stack, direction)
    if any(runs and any_row(ply.fill < 1) for ply, runs in zip(stack, along, strict=True)):
        notices.append(_GAPS_ALONG)
    return BeamAnalysis(tuple(results), cut.neutral_axis, smeared, tuple(notices))


def _gamma(stack: list[SmearedPly], along: list[bool], orthogonal: bool, strip: Strip) -> BeamResult:
    if not orthogonal or not any(along):
        return BeamResult("gamma", "no layer runs along the span" if orthogonal else _ORTHOGONAL_ONLY)
    per_width, factors = gamma_section(stack, along, strip.span_mm)
    effective = per_width * strip.width_mm
    deflections = spans.bernoulli(strip.span_mm, strip.loads, effective)
    return BeamResult(
        "gamma", effective_bending_stiffness=effective, deflections=deflections, gamma_factors=tuple(factors)
    )


def _timoshenko(
    stack: list[SmearedPly], cut: Section, per_width: Real, convention: Convention, strip: Strip
) -> BeamResult:
    shear = shear_analogy(stack, cut.shear_moduli) if convention is Convention.PRG_320 else cut.shear_stiffness
    kappa = shear / cut.gross_shear_stiffness
    bending, shear = per_width * strip.width_mm, shear * strip.width_mm
    deflections = spans.timoshenko(strip.span_mm, strip.loads, bending, shear)
    return BeamResult(
        method="timoshenko",
        not_applicable="",
        bending_stiffness=bending,
        shear_stiffness=shear,
        effective_bending_stiffness=strip.effective(bending, shear),
        deflections=deflections,
        shear_correction_factor=kappa,
    )


def _shear_analogy(method: str, stack: list[SmearedPly], convention: Convention, strip: Strip) -> BeamResult:
    """Adjacent parallel layers bend as one.

    Outer layers that run across the span are left out of the shear stiffness, except under PRG 320.
    """
    core = slice(0, len(stack)) if convention is Convention.PRG_320 else load_bearing_core(stack, strip.direction)
    cosines = [ply.cos**2 if strip.direction == "x" else ply.sin**2 for ply in stack]
    forces = [off_axis_modulus(ply, cc, 1 - cc) * ply.thickness for ply, cc in zip(stack, cosines, strict=True)]
    runs = parallel_runs(stack)
    if len(parallel_runs(stack[core])) < 2 or sum(branch(sum(forces[run]) > 0) for run in runs) < 2:
        return BeamResult(method, "fewer than two layers carry load along the span, so there is no second beam")
    neutral = sum(force * ply.z for force, ply in zip(forces, stack, strict=True)) / sum(forces)
    own: Real = 0.0
    steiner: Real = 0.0
    for run in runs:
        layers, axial = list(zip(forces[run], stack[run], strict=True)), sum(forces[run])
        centre = divide(sum(force * ply.z for force, ply in layers), axial)
        own = own + strip.width_mm * sum(f * (ply.thickness**2 / 12 + (ply.z - centre) ** 2) for f, ply in layers)
        steiner = steiner + strip.width_mm * axial * (centre - neutral) ** 2
    shear = strip.width_mm * shear_analogy(stack[core], section(stack, strip.direction).shear_moduli[core])
    deflections = spans.coupled_beams(strip.span_mm, strip.loads, own, steiner, shear)
    return BeamResult(
        method=method,
        not_applicable="",
        bending_stiffness=own + steiner,
        shear_stiffness=shear,
        effective_bending_stiffness=own + strip.effective(steiner, shear),
        deflections=deflections,
    )


def _k_method(stack: list[SmearedPly], cut: Section, along: list[bool], orthogonal: bool, strip: Strip) -> BeamResult:
    """k = EI / (E0 b h³ / 12), with the E0 of the stiffest layer along the span."""
    if not orthogonal or not any(along):
        return BeamResult("k_method", "no layer runs along the span" if orthogonal else _ORTHOGONAL_ONLY)
    reference: Real = 0.0
    for ply, runs in zip(stack, along, strict=True):
        reference = maximum(reference, ply.e0 / ply.fill) if runs else reference
    factor = cut.bending_stiffness / (reference * sum(ply.thickness for ply in stack) ** 3 / 12)
    bending = cut.bending_stiffness * strip.width_mm
    deflections = spans.bernoulli(strip.span_mm, strip.loads, bending)
    return BeamResult(
        method="k_method",
        not_applicable="",
        bending_stiffness=bending,
        shear_stiffness=None,
        effective_bending_stiffness=bending,
        deflections=deflections,
        composition_factor=factor,
    )


def _slenderness(layup: Layup, strip: Strip, orthogonal: bool) -> list[Notice]:
    ratio = strip.span_mm / layup.thickness_mm
    require(ratio >= 1, "span_mm", "must be at least the panel's thickness; spans are in mm", strip.span_mm)
    notices = []
    if any_row(short := ratio < 15):
        text = "The methods agree from 15 upwards, and Timoshenko's is accurate from 10."
        notices.append(Notice("SHORT_SPAN", f"The span is {first(ratio, short):.3g} times the thickness. {text}"))
    if orthogonal and any_row(ratio < 30):
        text = "The k-method leaves out shear deformation, which matters below a span of about 30 times the thickness."
        notices.append(Notice("K_METHOD_TOO_STIFF", text))
    return notices
