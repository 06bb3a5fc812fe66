"""The checks of a wall that is pinned at top and bottom, per mm of its length. Its x axis is vertical."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from crosslam.design import in_plane
from crosslam.design.actions import SELF_WEIGHT, Action, Category, characteristic, in_fire, ultimate
from crosslam.design.envelope import Loading, either_way
from crosslam.design.fire import TRACE_MM, Exposure, Fire, Residual, after_fire, residual_section
from crosslam.design.interaction import Situation, Term, interaction
from crosslam.design.lengths import doubtful_length
from crosslam.design.panel import (
    ACCIDENTAL,
    CONCENTRATED,
    deflection_finding,
    deflection_findings,
    fire_omission,
    given_stiffness_notice,
    panel_notices,
    require_matching,
    self_weight,
)
from crosslam.design.parameters import HANDBOOK, Basis, design_basis
from crosslam.design.results import Assessment, Finding, NotChecked, Value, assess, cannot, doubt, if_failing, single
from crosslam.design.stability import buckling_factor, critical_force, fifth_percentile, lacks_fifth_percentile
from crosslam.design.strengths import (
    BENDING,
    COMPRESSION,
    ROLLING_SHEAR,
    SHEAR,
    TENSION,
    Capacity,
    Quantity,
    listed_rolling_shear,
)
from crosslam.design.strip import (
    CANNOT_CARRY,
    LAYER_SHEAR_SOURCE,
    MOMENT,
    Strip,
    free_stiffness,
    has_diagonals,
    shear_findings,
    strip,
)
from crosslam.design.voids import compressed_void_findings, sheared_void_findings
from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane.stresses import in_plane_stresses
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, divide
from crosslam.mechanics.plate import PlateStiffness

_LEVELS = np.linspace(0.0, 1.0, 961)  # from the foot: a peak between them is missed by a millionth
_LOWEST_MM = 500.0  # a lower wall has probably been given in cm or m
_LEAST_ECCENTRICITY_MM = 0.5
_AXIAL, _FLOW = Quantity("N_d", "kN/m"), Quantity("v_d", "kN/m")
_OMITTED = (
    NotChecked("anchorage", "Sliding, uplift, overturning and their fixings are not checked. The foot is fully held."),
    NotChecked("bearing", "The floors above and below are not checked for compression across the grain."),
    NotChecked("openings", "Check each pier as a wall with its share of the load, and each lintel as a beam."),
    CONCENTRATED,
    ACCIDENTAL,
)
_FIRE_EDGES = NotChecked(
    "fire_edges", "Only the faces char. Protect a pier's edges, or take their char off its length."
)


@dataclass(frozen=True, slots=True)
class WallLoad:
    """The eccentricity is positive toward the first layer, on whose face the pressure acts."""

    action: Action
    vertical_kn_m: float = 0.0
    eccentricity_mm: float = 0.0
    pressure_kn_m2: float = 0.0
    shear_kn: float = 0.0


@dataclass(frozen=True, slots=True)
class Wall:
    height_mm: float
    length_mm: float
    loads: tuple[WallLoad, ...]
    exclude_self_weight: bool = False
    buckling_length_factor: float = 1.0
    basis: Basis = field(default_factory=design_basis)
    fire: Fire | None = None

    def __post_init__(self) -> None:
        for name in ("height_mm", "length_mm"):
            require(getattr(self, name) > 0, name, "must be positive", getattr(self, name))
        factor = self.buckling_length_factor
        require(0.5 <= factor <= 1, "buckling_length_factor", "must be from 0.5 to 1: the top is held", factor)
        require(bool(self.loads), "loads", "must not be empty")
        for index, load in enumerate(self.loads):
            acts = bool(load.vertical_kn_m or load.pressure_kn_m2 or load.shear_kn)
            require(acts, f"loads[{index}]", "needs vertical_kn_m, pressure_kn_m2 or shear_kn")
            placed = bool(load.vertical_kn_m) or not load.eccentricity_mm
            require(placed, f"loads[{index}].eccentricity_mm", "needs vertical_kn_m")


@dataclass(frozen=True, slots=True)
class WallResult:
    assessment: Assessment
    self_weight_kn_m2: float
    residual: Residual | None


def _parts(load: WallLoad) -> list[tuple[str, tuple[float, ...]]]:
    """Rows of top load, its moment, weight per area, pressure and shear force. Wind blows either way."""
    top = load.vertical_kn_m, load.vertical_kn_m * load.eccentricity_mm, 0.0
    pressure, shear = load.pressure_kn_m2 / 1e3, load.shear_kn * 1e3
    if load.action.category is not Category.WIND:
        return [("", (*top, pressure, shear))]
    parts = [
        ("vertical", (*top, 0.0, 0.0)),
        ("pressure", (0.0, 0.0, 0.0, pressure, 0.0)),
        ("pressure reversed", (0.0, 0.0, 0.0, -pressure, 0.0)),
        ("shear", (0.0, 0.0, 0.0, 0.0, shear)),
        ("shear reversed", (0.0, 0.0, 0.0, 0.0, -shear)),
    ]
    return [(label, row) for label, row in parts if any(row)]


class _Forces:
    """The effects of each part of the loading, at each level of the two vertical edges."""

    def __init__(self, wall: Wall, weight: float) -> None:
        split = [(load.action, _parts(load)) for load in wall.loads]
        if not wall.exclude_self_weight:
            split.insert(0, (SELF_WEIGHT, [("", (0.0, 0.0, weight, 0.0, 0.0))]))
        owners, labels, rows = zip(*((i, *part) for i, (_, parts) in enumerate(split) for part in parts), strict=True)
        self.loading = Loading(tuple(action for action, _ in split), owners, labels)
        self.height = h = wall.height_mm
        self.level = level = np.tile(_LEVELS, 2)[:, None]
        top, self.top_moment, weights, self.pressure, self.racking = np.array(rows).T[:, :, None, None]
        overturning = np.repeat([1.0, -1.0], len(_LEVELS))[:, None] * 6 * self.racking * h / wall.length_mm**2
        self.axial_at_foot = top + weights * h + overturning
        self.axial = top + (weights * h + overturning) * (1 - level)
        self.shear = self.top_moment / h + self.pressure * h * (0.5 - level)
        self.flow = wall.basis["shear_peak_factor"] * self.racking / wall.length_mm

    def moment(self, axial: Array, neutral_axis: float) -> Array:
        """About the neutral axis. Loads stay where they were when a fire moves that axis."""
        sagging = self.pressure * self.height**2 * self.level * (1 - self.level) / 2
        return np.asarray(self.top_moment * self.level - axial * neutral_axis + sagging)

    def deflection(self, part: Strip, bending: float, shear: float) -> Array:
        x, h = self.level, self.height
        ends = self.top_moment * (x - x**3) / 6 - self.axial * part.neutral_axis * x * (1 - x) / 2
        spread = h**2 * (x - 2 * x**3 + x**4) / 24 + bending / shear * x * (1 - x) / 2
        return np.asarray((ends + self.pressure * spread) * h**2 / bending)

    def place(self, point: int) -> str:
        return f"{self.level[point, 0] * self.height:.0f} mm above the foot"


def _narrowness(wall: Wall) -> Value | None:
    """A pier under 600 mm has too few boards for the full bending strength: EN 1995-1-1:2025 eq. 5.5, second-hand."""
    return Value("k_red,b", wall.length_mm / 1200 + 0.5) if wall.length_mm < 600 else None


def _stability(
    part: Strip, forces: _Forces, neutral: float, wall: Wall, scales: tuple[float, float], at: Situation
) -> list[Finding]:
    """Buckling. Without 5 % moduli the section is still checked, and the mean moduli can fail the wall."""
    reason = lacks_fifth_percentile(at.layup)
    if not reason:
        return [_buckling(part, strip(fifth_percentile(at.layup)), forces, neutral, wall, scales, at)]
    terms = [
        Term("σ_c,0,d", _AXIAL, forces.axial, part.axial, COMPRESSION, signed=True),
        Term("σ_m,d", MOMENT, forces.moment(forces.axial, neutral), part.bending, BENDING, _narrowness(wall)),
    ]
    return [
        interaction("compression", terms, at, "EN 1995-1-1:2004 eq. 6.23 with k_c = 1: the section, without buckling"),
        cannot(f"{at.prefix}buckling", reason),
        *if_failing([_buckling(part, None, forces, neutral, wall, scales, at)]),
    ]


def _buckling(
    part: Strip,
    fifth: Strip | None,
    forces: _Forces,
    neutral: float,
    wall: Wall,
    scales: tuple[float, float],
    at: Situation,
) -> Finding:
    """Eq. 6.23 with the axial force at the foot. `scales` are the given stiffnesses over the layup's own.

    `fifth` is the strip with 5 % moduli. Without it the mean ones give a lower bound.
    """
    crushing, weak, level = (
        Capacity(COMPRESSION, at.layup, part.axial, at.basis),
        fifth or part,
        "05" if fifth else "mean",
    )
    bending, shear = single(weak.bending_stiffness) * scales[0], single(weak.shear_stiffness) * scales[1]
    length, sideways = (
        wall.buckling_length_factor * wall.height_mm,
        single(weak.axial_stiffness) * wall.length_mm**2 / 12,
    )
    # A pier hardly longer than it is thick may buckle in its own plane first.
    critical = min(critical_force(bending, shear, length), critical_force(sideways, shear, wall.height_mm))
    slenderness = math.sqrt(single(divide(1.0, crushing.usage)) / critical)
    k_c = Value("k_c", buckling_factor(slenderness, at.basis["beta_c"]))
    terms = [
        Term("σ_c,0,d", _AXIAL, forces.axial_at_foot, part.axial, COMPRESSION, k_c, signed=True),
        Term("σ_m,d", MOMENT, forces.moment(forces.axial_at_foot, neutral), part.bending, BENDING, _narrowness(wall)),
    ]
    values = (
        Value("l_ef", length, "mm"),
        Value(f"EI_{level}", bending / 1e6, "kNm²/m"),
        Value(f"GA_{level}", shear, "kN/m"),
        Value("N_cr", critical, "kN/m"),
        Value("λ_rel", slenderness),
        Value("β_c", at.basis["beta_c"]),
    )
    source = f"EN 1995-1-1:2004 eq. 6.23, as in {HANDBOOK} 6.8.1; N_cr by Engesser, with shear flexibility"
    return interaction(
        "buckling" if fifth else "buckling_with_mean_moduli", terms, at, source, values, parameters=["beta_c"]
    )


def _strength(
    part: Strip, forces: _Forces, neutral: float, wall: Wall, scales: tuple[float, float], at: Situation
) -> list[Finding]:
    findings = _stability(part, forces, neutral, wall, scales, at)
    moment = forces.moment(forces.axial, neutral)
    if at.loading.extremes(forces.axial, at.combinations)[1].min() < 0:
        terms = [
            Term("σ_t,0,d", _AXIAL, -forces.axial, part.axial, TENSION, signed=True),
            Term("σ_m,d", MOMENT, moment, part.bending, BENDING, _narrowness(wall)),
        ]
        findings.append(interaction("tension", terms, at, "EN 1995-1-1:2004 eq. 6.17"))
    if has_diagonals(at.layup):
        terms = [
            Term("τ_12,N,d", _AXIAL, forces.axial, part.axial_layer_shear, SHEAR),
            Term("τ_12,M,d", MOMENT, moment, part.layer_shear, SHEAR),
        ]
        findings.append(interaction("layer_shear", terms, at, LAYER_SHEAR_SOURCE))
    if forces.shear.any():
        worst = either_way(at.loading, forces.shear, at.combinations)
        findings += shear_findings(part, worst, at.basis, lambda case: at.place(case.point), at.prefix)
    if at.loading.extremes(np.abs(forces.flow), at.combinations)[0].any():
        findings += _in_plane(part, forces, at)
    return findings


def _in_plane(part: Strip, forces: _Forces, at: Situation) -> list[Finding]:
    standing = [index for index, layer in enumerate(at.layup.layers) if layer.thickness_mm > TRACE_MM]
    left = slice(standing[0], standing[-1] + 1)
    at = replace(at, layup=Layup(at.layup.layers[left]), first_layer=left.start)
    unit = in_plane_stresses(at.layup, 1.0)
    method = unit.by("equilibrium")
    findings = in_plane.shear_findings(unit, method, forces.flow, (_FLOW, Quantity("t", "mm")), at)
    if reason := method.not_applicable or method.torsion_not_applicable:
        return [*findings, cannot(f"{at.prefix}torsional_shear", f"No published method applies. {reason}")]
    terms = [Term("τ_tor,d", _FLOW, forces.flow, in_plane.glue_line_stresses(method, "torsion_mpa"), in_plane.TORSION)]
    if forces.shear.any():
        terms.append(Term("τ_r,d", Quantity("V_d", "kN/m"), forces.shear, part.rolling[left], ROLLING_SHEAR))
    return [*findings, interaction("torsional_shear", terms, at, method.source)]


def _racking(wall: Wall, forces: _Forces, axial: float, shear: float) -> Finding:
    """A cantilever in its own plane: V·H/(S·L) + 4·V·H³/(EA·L³)."""
    aspect, height = wall.height_mm / wall.length_mm, np.array([wall.height_mm])
    return deflection_finding(
        "racking",
        "racking_height_ratio",
        forces.loading,
        forces.racking * (aspect / shear + 4 * aspect**3 / axial),
        characteristic(forces.loading.actions, wall.basis, final=True),
        (height, height),
        wall.basis,
        lambda _: "top edge; the panel alone, without the slip of its fixings",
        lambda: tuple(v for v in (Value("S_xy", shear, "kN/m"), Value("EA", axial, "kN/m")) if v.value < math.inf),
        "a cantilever with shear and bending deformation; the limit is common practice, and no clause gives it",
    )


def _length_doubts(wall: Wall) -> list[Finding]:
    findings = []
    if wall.height_mm < _LOWEST_MM:
        findings.append(doubtful_length("wall.height_mm", wall.height_mm))
    for index, load in enumerate(wall.loads):
        if 0 < abs(load.eccentricity_mm) < _LEAST_ECCENTRICITY_MM:
            field = f"wall.loads[{index}].eccentricity_mm"
            findings.append(doubtful_length(field, load.eccentricity_mm, "For a central load, give 0."))
    return findings


def _sign_doubts(layup: Layup, wall: Wall, stiffness: PlateStiffness | None) -> list[Finding]:
    """Many programs give compression as negative. A wall that only hangs must also pass with its loads downward."""
    gravity = [load.vertical_kn_m for load in wall.loads if load.action.category is not Category.WIND]
    if not any(gravity) or max(gravity) > 0:
        return []
    loads = tuple(
        load if load.action.category is Category.WIND else replace(load, vertical_kn_m=-load.vertical_kn_m)
        for load in wall.loads
    )
    if check_wall(layup, replace(wall, loads=loads), stiffness).assessment.passes:
        return []
    message = (
        "The vertical loads in wall.loads all pull upward, and the wall would not pass if they pressed on it. "
        "vertical_kn_m is positive downward: give compression as positive."
    )
    return [doubt("load_direction", Notice("UNUSUAL_LOAD_DIRECTION", message))]


def _in_fire(layup: Layup, wall: Wall, fire: Fire, forces: _Forces, at: Situation) -> tuple[list[Finding], Residual]:
    residual = residual_section(layup, fire, wall.basis)
    left = strip(residual.layup, residual.present)
    findings = []
    if left.carries:
        combinations = in_fire(at.loading.actions, wall.basis, quasi_permanent=fire.quasi_permanent)
        hot = replace(at, layup=residual.layup, combinations=combinations, prefix="fire_")
        neutral = single(residual.centre_mm + left.neutral_axis)
        findings = _strength(left, forces, neutral, wall, (1.0, 1.0), hot)
    return after_fire(findings, residual, left.carries, fire), residual


def _other_face(
    layup: Layup, wall: Wall, fire: Fire, forces: _Forces, at: Situation
) -> tuple[list[NotChecked], list[Notice]]:
    """What a fire on one face leaves open, and a notice if the same fire on the other face would fail the wall."""
    if fire.exposure is Exposure.BOTH:
        return [], []
    other = Exposure.TOP if fire.exposure is Exposure.BOTTOM else Exposure.BOTTOM
    remedy = f"If that side can burn, check it with the exposure FIRE_EXPOSURE_{other.name}."
    omitted = [NotChecked("fire_other_face", f"A fire on the other face is not part of the verdict. {remedy}")]
    if not if_failing(_in_fire(layup, wall, replace(fire, exposure=other), forces, at)[0]):
        return omitted, []
    return omitted, [Notice("FIRE_ON_OTHER_FACE_FAILS", f"The same fire on the other face fails the wall. {remedy}")]


def check_wall(layup: Layup, wall: Wall, stiffness: PlateStiffness | None = None) -> WallResult:
    """`stiffness` replaces the layup's own mean stiffness, and scales its 5 % stiffness alike, except in fire."""
    basis, part = wall.basis, strip(layup)
    require(part.carries, "layup", CANNOT_CARRY)
    weight = single(self_weight(layup, wall.exclude_self_weight))
    forces = _Forces(wall, weight)
    loading, notices = forces.loading, panel_notices(layup, basis)
    axial, bending, shear = own = [
        single(k) for k in (part.axial_stiffness, part.bending_stiffness, part.shear_stiffness)
    ]
    if stiffness is not None:
        require_matching(stiffness, layup)
        axial, bending, shear = (single(k) for k in (*free_stiffness(stiffness)[:2], stiffness.shear_xz))
        require(min(axial, bending, shear) > 0, "stiffness", "needs positive membrane, bending and shear terms along x")
        ratios = {"axial": axial / own[0], "bending": bending / own[1], "shear": shear / own[2]}
        racked = in_plane.given_shear_ratio(layup, stiffness) if forces.racking.any() else {}
        notices.append(given_stiffness_notice(**ratios, **racked))

    at = Situation(layup, loading, ultimate(loading.actions, basis), basis, forces.place)
    findings = _strength(part, forces, single(part.neutral_axis), wall, (bending / own[1], shear / own[2]), at)
    if forces.shear.any():
        heights = np.full(len(forces.level), wall.height_mm)
        sway = forces.deflection(part, bending, shear)
        findings += deflection_findings(loading, sway, (heights, heights), basis, lambda case: at.place(case.point))
    if forces.racking.any():
        membrane, advice = in_plane.membrane_shear_stiffness(layup, stiffness)
        if membrane is None:
            findings += [
                cannot("racking", in_plane.NO_SHEAR_STIFFNESS),
                *if_failing([_racking(wall, forces, axial, math.inf)]),
            ]
        else:
            findings.append(_racking(wall, forces, axial, membrane))
        notices += [*advice, *in_plane_stresses(layup, 1.0).notices]
    if loading.extremes(forces.axial, at.combinations)[0].max() > 0:
        findings += compressed_void_findings(layup)
    if forces.racking.any() or has_diagonals(layup):
        findings += sheared_void_findings(layup)
    findings += [*_length_doubts(wall), *_sign_doubts(layup, wall, stiffness)]
    if not any(load.eccentricity_mm for load in wall.loads):
        notices.append(Notice("NO_ECCENTRICITY", "All loads are central. A floor on one side loads a wall off centre."))
    residual, omitted = None, [fire_omission(wall.fire), *_OMITTED]
    if wall.fire:
        hot, residual = _in_fire(layup, wall, wall.fire, forces, at)
        findings += hot
        other_face, warnings = _other_face(layup, wall, wall.fire, forces, at)
        omitted += [*other_face, _FIRE_EDGES]
        notices += warnings
    assessment = assess(findings, omitted, loading.actions, basis, notices, listed_rolling_shear(layup, basis))
    return WallResult(assessment, weight * 1e3, residual)
