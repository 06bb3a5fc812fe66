"""The checks of a simply supported beam that stands on edge: Boggian et al. (2019) sections 5.3 and 6. N and mm."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from crosslam.design import in_plane
from crosslam.design.actions import SELF_WEIGHT, Action, equilibrium, ultimate
from crosslam.design.continuous import FINE_INTERVALS, BeamEffects, BeamLoad, lay_out, solve_beam, stations
from crosslam.design.envelope import Loading, Worst
from crosslam.design.interaction import Situation, Term, interaction
from crosslam.design.lengths import SNAP_TOLERANCE_MM, LoadBalance, doubtful_length, position_doubts, snapped
from crosslam.design.panel import (
    ACCIDENTAL,
    CONCENTRATED,
    CONNECTIONS,
    deflection_findings,
    given_stiffness_notice,
    panel_notices,
    require_matching,
    self_weight,
    wood_within,
)
from crosslam.design.parameters import Basis, design_basis
from crosslam.design.results import Assessment, Finding, NotChecked, Value, assess, cannot, if_failing, single
from crosslam.design.stability import critical_moment, fifth_percentile, lacks_fifth_percentile, lateral_buckling_factor
from crosslam.design.strengths import (
    COMPRESSION,
    ROLLING_SHEAR,
    Capacity,
    Quantity,
    Rule,
    Strength,
    listed_rolling_shear,
    stress_findings,
)
from crosslam.design.strip import CANNOT_CARRY, Strip, free_stiffness, strip
from crosslam.design.uplift import uplift_findings
from crosslam.design.voids import sheared_void_findings
from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane.plies import crosswise
from crosslam.mechanics.inplane.stresses import EdgewiseBeam, in_plane_stresses
from crosslam.mechanics.layup import Layup, parallel
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, divide
from crosslam.mechanics.plate import PlateStiffness, plate_stiffness
from crosslam.mechanics.plies import Convention

_FORCE, _AREA = Quantity("V_d", "kN", 1e3), Quantity("(2·A/3)", "cm²", 100.0)
_BEARING = Rule("σ_c,0,d", Quantity("R_d", "kN", 1e3), Quantity("A_net", "cm²", 100.0), COMPRESSION, "equilibrium")
_SHORT_SPAN = 4.0  # depths
_SHORTEST_MM = 300.0
_OMITTED = (
    NotChecked("fire", "A lintel burns on three sides, which is not modelled."),
    NotChecked("holes_and_notches", "Holes, notches and the corners of a lintel cut from a wall are not checked."),
    CONCENTRATED,
    CONNECTIONS,
    ACCIDENTAL,
)


@dataclass(frozen=True, slots=True)
class LintelLoad:
    action: Action
    line_load_kn_m: float = 0.0
    point_load_kn: float = 0.0
    position_mm: float | None = None


@dataclass(frozen=True, slots=True)
class Lintel:
    """A point load within `snap_tolerance_mm` of a support's centre stands on it."""

    span_mm: float
    depth_mm: float
    support_width_mm: float
    loads: tuple[LintelLoad, ...]
    exclude_self_weight: bool = False
    laterally_restrained: bool = False
    basis: Basis = field(default_factory=design_basis)
    snap_tolerance_mm: float = SNAP_TOLERANCE_MM

    def __post_init__(self) -> None:
        problem = "must be positive, and at most half the span: beam theory does not hold beyond; use plates:solve"
        require(0 < self.depth_mm <= self.span_mm / 2, "depth_mm", problem, self.depth_mm)
        width = self.support_width_mm
        require(0 < width < self.span_mm, "support_width_mm", "must be positive, and less than the span", width)
        require(self.snap_tolerance_mm >= 0, "snap_tolerance_mm", "must be zero or positive", self.snap_tolerance_mm)
        require(bool(self.loads), "loads", "must not be empty")
        for index, load in enumerate(self.loads):
            acts, x = bool(load.line_load_kn_m or load.point_load_kn), load.position_mm
            require(acts, f"loads[{index}]", "needs line_load_kn_m or point_load_kn")
            name = f"loads[{index}].position_mm"
            require((x is None) == (load.point_load_kn == 0), name, "and point_load_kn must be given together")
            require(
                x is None or 0 <= x <= self.span_mm + self.snap_tolerance_mm,
                name,
                f"must be from 0 to {self.span_mm:g}",
                x,
            )

    def on_beam(self, load: LintelLoad) -> BeamLoad:
        """The load as the beam takes it, snapped, in N and mm."""
        supports = [(x, self.support_width_mm) for x in (0.0, self.span_mm)]
        position = snapped(min(load.position_mm or 0.0, self.span_mm), supports, self.snap_tolerance_mm)
        return BeamLoad(load.line_load_kn_m, 0.0, self.span_mm, load.point_load_kn * 1e3, position)


@dataclass(frozen=True, slots=True)
class LintelResult:
    assessment: Assessment
    self_weight_kn_m: float
    load_balance: tuple[LoadBalance, ...] = ()


def _critical_moment(layup: Layup, lintel: Lintel, given: PlateStiffness | None) -> float:
    """With GI_tor = 4·D66·h·(1 - 0.63·t/h), and l_ef = l + 2·h for a load on the compressed edge."""

    def stiffnesses(plate: PlateStiffness) -> Array:
        return np.array([free_stiffness(plate)[1], plate.factorised().stiffness_under([0.0] * 5 + [1.0])])

    weak = stiffnesses(plate_stiffness(fifth_percentile(layup), Convention.NET_SECTION))
    if given is not None:
        weak *= stiffnesses(given) / stiffnesses(plate_stiffness(layup, Convention.NET_SECTION))
        require(weak.min() > 0, "stiffness.bending_knm", "needs positive c11 and c66, for lateral buckling")
    h = lintel.depth_mm
    width = max(h - 0.63 * single(layup.thickness_mm), 0.37 * h)
    return critical_moment(weak[0] * h, 4 * weak[1] * width, lintel.span_mm + 2 * h)


def _bending(
    lintel: Lintel, part: Strip, effects: BeamEffects, given: PlateStiffness | None, at: Situation
) -> list[Finding]:
    """Edgewise bending with lateral buckling. Where that cannot be checked, the section still is."""
    stresses, reason = in_plane_stresses(at.layup, EdgewiseBeam(lintel.depth_mm, moment_nmm=1.0)).bending_mpa, ""
    published = bool(stresses)
    if not published:
        reason = "No published method gives the edgewise bending stress with diagonal layers."
        stresses = tuple(6 * stress / lintel.depth_mm**2 for stress in part.axial)
    elif not lintel.laterally_restrained and (lack := lacks_fifth_percentile(at.layup)):
        reason = f"Lateral buckling cannot be checked: {lack}"
    strength = Strength("f_m,edge,k", "f_m_edge_k_mpa")
    if at.basis.parameters["k_edgewise"].overridden or Capacity(strength, at.layup, stresses, at.basis).reason:
        strength = Strength("f_m,k", "f_m_k_mpa", factor="k_edgewise")
    term = Term("σ_m,edge,d", Quantity("M_d", "kNm", 1e6), effects.moment, stresses, strength)
    if reason:
        source = "Boggian et al. (2019) eq. 38" if published else "laminate theory"
        section = [interaction("section_bending", [term], at, f"{source}, without lateral buckling")]
        return [cannot("bending", reason), *(section if published else if_failing(section))]
    k_crit, values = 1.0, []
    if not lintel.laterally_restrained:
        critical = _critical_moment(at.layup, lintel, given)
        resistance = single(divide(1.0, Capacity(strength, at.layup, stresses, at.basis).usage))
        slenderness = math.sqrt(resistance / critical)
        k_crit = lateral_buckling_factor(slenderness)
        values = [Value("M_crit", critical / 1e6, "kNm"), Value("λ_rel,m", slenderness)]
    term = replace(term, reduction=Value("k_crit", k_crit))
    source = "Boggian et al. (2019) eq. 38; EN 1995-1-1:2004 eq. 6.33, applied to CLT by analogy"
    return [interaction("bending", [term], at, source, values, confirmed=lintel.laterally_restrained)]


def _warping(lintel: Lintel, bending: Finding, stiffness_ratio: float) -> list[Finding]:
    """Bars a pass that rests on plane sections. `stiffness_ratio` is the membrane's axial over its shear stiffness.

    Under a uniform load, plane stress raises the edge stress of an orthotropic beam by 2/15·(E/G)·(h/l)².
    """
    raised = single(bending.utilisation) * (1 + 2 / 15 * stiffness_ratio * (lintel.depth_mm / lintel.span_mm) ** 2)
    if not single(bending.utilisation) <= 1 < raised:
        return []
    return [cannot("deep_beam", f"The section warps, which can raise bending to {raised:.2f}. Use plates:solve.")]


def _length_doubts(lintel: Lintel) -> list[Finding]:
    findings = []
    if lintel.span_mm < _SHORTEST_MM:
        findings.append(doubtful_length("lintel.span_mm", lintel.span_mm))
    for index, load in enumerate(lintel.loads):
        findings += position_doubts(f"lintel.loads[{index}].position_mm", load.position_mm, lintel.span_mm)
    return findings


def _load_balance(lintel: Lintel, reactions: Array) -> tuple[LoadBalance, ...]:
    """In kN. The lintel's loads are the last of the reactions, of shape (loads, supports, 1) and in N."""
    totals = reactions.sum(axis=(1, 2))[-len(lintel.loads) :]
    return tuple(
        LoadBalance(
            path=f"lintel.loads[{index}]",
            name=load.action.name,
            asked=load.line_load_kn_m * lintel.span_mm / 1e3 + load.point_load_kn,
            applied=float(total) / 1e3,
            moved_mm=abs(lintel.on_beam(load).position - (load.position_mm or 0.0)),
        )
        for index, (load, total) in enumerate(zip(lintel.loads, totals, strict=True))
    )


def _with_two_boards(layup: Layup, depth_mm: float) -> Layup:
    """The layup with its boards along the span narrowed until two fit the depth, if fewer do.

    The beam method needs two boards. A shallower lintel can still have a joint at mid-depth, where the shear peaks.
    """
    stack = crosswise(layup)
    if stack is None or not stack.crossings or not stack.widths_mm:
        return layup
    scale = min(single(stack.boards_in_depth(depth_mm)) / 2, 1.0)
    layers = (
        replace(layer, board_width_mm=layer.board_width_mm * scale, gap_mm=layer.gap_mm * scale)
        if layer.board_width_mm is not None and parallel(layer.angle_deg, 0.0)
        else layer
        for layer in layup.layers
    )
    return Layup(tuple(layers))


def _shear(lintel: Lintel, shear: Array, edge_load: Array, at: Situation) -> list[Finding]:
    section = EdgewiseBeam(lintel.depth_mm, shear_force_n=1.0, line_load_n_mm=1.0)
    unit = in_plane_stresses(_with_two_boards(at.layup, lintel.depth_mm), section)
    findings = in_plane.shear_findings(unit, unit.by("cost"), shear, (_FORCE, _AREA), at)
    beam, plain = unit.by("flaig_beam"), unit.by("equilibrium")
    if reason := plain.not_applicable or plain.torsion_not_applicable:
        return [*findings, cannot("torsional_shear", f"No published method applies. {reason}")]
    shares = in_plane.uneven_shares(at.layup)
    torsion = Term("τ_tor,d", _FORCE, shear, in_plane.glue_line_stresses(beam, "torsion_mpa", shares), in_plane.TORSION)
    along = Term("τ_zx,d", _FORCE, shear, in_plane.glue_line_stresses(beam, "tau_zx_mpa", shares), ROLLING_SHEAR)
    across = replace(
        along,
        stress="τ_zy,d",
        quantity=Quantity("q_d", "kN/m"),
        effect=edge_load,
        stresses=in_plane.glue_line_stresses(beam, "tau_zy_mpa"),
    )
    source = f"{beam.source}, with each glue line's share by the equilibrium of section 5.1"
    values = [Value("largest share / equal share", max(shares))]
    return [
        *findings,
        interaction("torsional_shear", [torsion, along], at, source, values),
        interaction("torsional_shear_under_load", [torsion, across], at, source, values),
    ]


def _supports(lintel: Lintel, reactions: Array, at: Situation) -> list[Finding]:
    """The upright layers bear on their end grain; the others are left out."""

    def support(index: int) -> str:
        return ("left", "right")[index] + " support"

    layers = at.layup.layers
    moduli = [layer.material.e0_mpa * parallel(layer.angle_deg, 90.0) for layer in layers]
    stiffness = sum(
        e * y.thickness_mm * wood_within(y, lintel.support_width_mm) for e, y in zip(moduli, layers, strict=True)
    )
    sets = equilibrium(at.loading.actions, at.basis), list(at.combinations)
    uplift = uplift_findings([(at.loading, reactions / 1e3, each) for each in sets], 0.0, "kN", support)
    if not stiffness:
        return [cannot("bearing", "No upright board is sure to stand on the support."), *uplift]
    worst, stresses = Worst(at.loading, reactions, at.combinations), [e / stiffness for e in moduli]
    return (
        stress_findings("bearing", _BEARING, at.layup, stresses, worst, at.basis, lambda c: support(c.point)) + uplift
    )


def check_lintel(layup: Layup, lintel: Lintel, stiffness: PlateStiffness | None = None) -> LintelResult:
    """`stiffness` replaces the layup's own for deflection, and scales its 5 % stiffness for lateral buckling."""
    basis, span, depth, part = lintel.basis, lintel.span_mm, lintel.depth_mm, strip(layup)
    require(part.carries, "layup", CANNOT_CARRY)
    weight = single(self_weight(layup, lintel.exclude_self_weight)) * depth
    loads = [LintelLoad(SELF_WEIGHT, weight)] * (not lintel.exclude_self_weight) + list(lintel.loads)
    loading = Loading(tuple(load.action for load in loads), tuple(range(len(loads))), ("",) * len(loads))
    axial, notices = single(part.axial_stiffness), panel_notices(layup, basis)
    if stiffness is not None:
        require_matching(stiffness, layup)
        axial = single(free_stiffness(stiffness)[0])
        require(axial > 0, "stiffness.membrane_kn_m.c11", "must be positive")
        ratios = {"axial": axial / part.axial_stiffness, **in_plane.given_shear_ratio(layup, stiffness)}
        notices.append(given_stiffness_notice(**ratios))
    membrane, advice = in_plane.membrane_shear_stiffness(layup, stiffness)
    bending, shear = axial * depth**3 / 12, 5 / 6 * (membrane or axial) * depth

    segments = lay_out([span])
    beam = [lintel.on_beam(load) for load in loads]
    points = stations(segments, [load.position for load in beam], FINE_INTERVALS)
    effects = solve_beam(segments, beam, points, bending, shear)
    at = Situation(layup, loading, ultimate(loading.actions, basis), basis, lambda i: f"x = {points.x[i]:.0f} mm")
    bent = _bending(lintel, part, effects, stiffness, at)
    findings = [
        *bent,
        *_shear(lintel, effects.shear, np.array([load.line_load_kn_m for load in loads])[:, None, None], at),
        *_supports(lintel, effects.reaction, at),
        *sheared_void_findings(layup),
        *_length_doubts(lintel),
    ]
    spans = np.full(len(points.x), span)
    values = Value("EI", bending / 1e9, "kNm²"), Value("GA", shear / 1e3, "kN")
    deflections = deflection_findings(
        loading, effects.deflection, (spans, spans), basis, lambda case: at.place(case.point), lambda: values
    )
    if membrane is None:  # the stand-in for the shear stiffness is too stiff, so these are lower bounds
        deflections = [cannot("deflection", in_plane.NO_SHEAR_STIFFNESS), *if_failing(deflections)]
    findings += deflections
    notices += [*advice, *in_plane_stresses(layup, 1.0).notices]
    if span < _SHORT_SPAN * depth:
        findings += _warping(lintel, bent[0], axial / (membrane or axial))
        notices.append(Notice("SHORT_SPAN", "The span is under four depths, so edge stresses exceed those given here."))
    assessment = assess(findings, _OMITTED, loading.actions, basis, notices, listed_rolling_shear(layup, basis))
    return LintelResult(assessment, weight, _load_balance(lintel, effects.reaction))
