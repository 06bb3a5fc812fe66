"""The checks of a continuous one-way floor. The same lines check one layup, or a stack of them row by row."""

from dataclasses import dataclass

import numpy as np

from crosslam.design.actions import GRAVITY, Combination, characteristic, equilibrium, in_fire, ultimate
from crosslam.design.continuous import BeamEffects, Stations, solve_beam
from crosslam.design.envelope import Case, either_way
from crosslam.design.fire import Residual, after_fire, residual_section
from crosslam.design.floor_input import length_doubts, load_balance
from crosslam.design.floor_model import Floor
from crosslam.design.lengths import LoadBalance
from crosslam.design.modes import first_mode
from crosslam.design.panel import (
    ACCIDENTAL,
    CONCENTRATED,
    CONNECTIONS,
    HIGHER_MODES,
    NO_VIBRATION,
    bearing_finding,
    bearing_share,
    deflection_findings,
    fire_omission,
    given_stiffness_notice,
    panel_notices,
    require_matching,
    self_weight,
)
from crosslam.design.results import Assessment, Finding, NotChecked, Value, assess, highest, ratio, single
from crosslam.design.strengths import Quantity, listed_rolling_shear
from crosslam.design.strip import (
    CANNOT_CARRY,
    Strip,
    bending_across,
    bending_findings,
    free_stiffness,
    shear_findings,
    strip,
)
from crosslam.design.uplift import uplift_findings
from crosslam.design.vibration import Dynamics, Vibration, effective_width, vibration_findings
from crosslam.design.voids import bent_void_findings
from crosslam.mechanics.errors import require
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, Real, any_row, where
from crosslam.mechanics.plate import PlateStiffness

_SHORT_SPAN = 10.0  # depths: Swedish Wood, CLT handbook (2017), 5.2.3
_DEEP_SPAN = 4.0  # depths, under which a floor is no beam
_LEAST_MASS = 1e-9  # t/mm², or 1 kg/m²: keeps the response of a span that was given no mass finite
SAMPLING_ERROR = 0.005  # more than the usual stations can miss of a peak


@dataclass(frozen=True, slots=True)
class FloorResult:
    """Each envelope is a pair, the largest and the smallest values, per mm of width in N and mm."""

    assessment: Assessment
    self_weight_kn_m2: float
    bending_stiffness: float
    shear_stiffness: float
    supports_mm: Array
    reactions: tuple[Array, Array]
    positions_mm: Array
    moments: tuple[Array, Array]
    shears: tuple[Array, Array]
    final_deflections: tuple[Array, Array]
    residual: Residual | None
    load_balance: tuple[LoadBalance, ...] = ()


class _Analysis:
    """The solution of the floor for one layup or many, and the findings that follow from it."""

    def __init__(self, layup: Layup, floor: Floor, given: PlateStiffness | None, at: Stations) -> None:
        self.at = at
        self.layup, self.floor, self.given, self.basis = layup, floor, given, floor.basis
        self.strip = strip(layup)
        require(self.strip.carries, "layup", CANNOT_CARRY)
        self.weight = self_weight(layup, floor.exclude_self_weight)
        self.bending, self.shear = self.strip.bending_stiffness, self.strip.shear_stiffness
        if given is not None:
            require_matching(given, layup)
            self.bending, self.shear = free_stiffness(given)[1], given.shear_xz
            require(self.bending > 0, "stiffness.bending_knm.c11", "must be positive")
            require(self.shear > 0, "stiffness.shear_kn_m.xz", "must be positive")
        self.loading = floor.patterned[0]
        self.ultimate = ultimate(self.loading.actions, self.basis)
        self.final = characteristic(self.loading.actions, self.basis, final=True)
        self.equilibrium = equilibrium(self.loading.actions, self.basis)
        self.piece_reactions, self.effects = self._solve(self.bending, self.shear)
        self.residual = residual_section(layup, floor.fire, self.basis) if floor.fire else None

    def _solve(self, bending: Real, shear: Real) -> tuple[Array, BeamEffects]:
        """The reactions of each piece of load, and all effects of each part of the patterned loading."""
        floor = self.floor
        (pieces, loads), gather = floor.pieces, floor.patterned[1]
        unit = solve_beam(floor.segments, loads, self.at, bending, shear)

        def weighted(owners: tuple[int, ...], effect: Array) -> Array:
            if floor.exclude_self_weight:
                return effect
            return effect * np.where(np.array(owners)[:, None, None] == 0, self.weight, 1.0)

        effects = (unit.moment, unit.shear, unit.deflection, unit.reaction)
        parts = (weighted(self.loading.owners, np.tensordot(gather, effect, 1)) for effect in effects)
        return weighted(pieces.owners, unit.reaction), BeamEffects(*parts)

    def _station(self, case: Case) -> str:
        at = self.at
        return f"{self.floor.segments[at.segment[case.point]].name}, x = {at.x[case.point]:.0f} mm"

    def _support(self, index: int) -> str:
        return f"support {index + 1}, x = {self.floor.supports_mm[index]:.0f} mm"

    def _section(
        self, part: Strip, effects: BeamEffects, combinations: list[Combination], prefix: str
    ) -> list[Finding]:
        moment, shear = (either_way(self.loading, effect, combinations) for effect in (effects.moment, effects.shear))
        return [
            *bending_findings(part, moment, self.basis, self._station, prefix),
            *shear_findings(part, shear, self.basis, self._station, prefix),
        ]

    def _supports(self) -> list[Finding]:
        floor, reactions = self.floor, self.effects.reaction
        widths = np.broadcast_to(np.array(floor.support_widths_mm, dtype=float), len(floor.supports_mm))[:, None]
        areas = widths * bearing_share(self.layup, widths)
        quantities = Quantity("R_d", "kN/m"), Quantity("l_wood", "mm")
        sets = [(floor.pieces[0], self.piece_reactions, self.equilibrium), (self.loading, reactions, self.ultimate)]
        bearing = bearing_finding(
            "bearing",
            self.layup,
            self.loading,
            reactions,
            areas,
            self.ultimate,
            self.basis,
            quantities,
            lambda case: self._support(case.point),
        )
        return [bearing, *uplift_findings(sets, floor.hold_down_kn_m, "kN/m", self._support)]

    def _deflections(self) -> list[Finding]:
        def values() -> tuple[Value, ...]:
            return Value("EI", single(self.bending) / 1e6, "kNm²/m"), Value("GA", single(self.shear), "kN/m")

        lengths = self.floor.reference_lengths_at(self.at)
        return deflection_findings(self.loading, self.effects.deflection, lengths, self.basis, self._station, values)

    def _dynamics(self, vibration: Vibration) -> Dynamics:
        floor, width, topping = self.floor, vibration.floor_width_mm, vibration.topping_bending_knm * 1e6
        along = np.atleast_1d(self.bending + topping)
        across = (bending_across(self.layup) if self.given is None else free_stiffness(self.given)[2]) + topping
        own_mass = self.weight / (1e3 * GRAVITY)
        mode = first_mode(floor.segments, own_mass, floor.masses, along, self.shear)
        # Mass that hardly moves calms nothing, and nor does that of a heavy span calm a light one beside it.
        mass, longest = mode.spread_mass, max(floor.spans_mm)
        for span in (segment for segment in floor.segments if not segment.cantilever):
            mass = np.minimum(mass, np.maximum(own_mass + floor.span_mass(span), _LEAST_MASS) * longest / span.length)

        # A span counts as simply supported, and a cantilever as it is, sharing its load as a span twice as long.
        flexibility, shared = np.zeros_like(along), np.ones_like(along)
        for segment, tip in zip(floor.segments, mode.flexibility, strict=True):
            length = segment.length * (1 + segment.cantilever)
            own = tip if segment.cantilever else length**3 / (48 * along) + length / (4 * self.shear)
            breadth = effective_width(length, across / along, width)
            worse = own * shared >= flexibility * breadth
            flexibility, shared = np.where(worse, own, flexibility), np.where(worse, breadth, shared)
        values = (
            ("δ", flexibility, "mm·m/kN"),
            ("b_ef", shared / 1e3, "m"),
            ("(EI)_L", along / 1e6, "kNm²/m"),
            ("(EI)_T", across / 1e6, "kNm²/m"),
        )
        return Dynamics(
            frequency_hz=mode.frequency_hz,
            modal_mass_kg=1e3 * width * mode.mass,
            mass_kg_m2=mass * 1e9,
            point_deflection_mm=ratio(1e3 * flexibility, shared),
            span_mm=longest,
            anisotropy=across / along,
            point_formula="w_1kN = 1 kN · {δ} / {b_ef}",
            point_values=values,
            as_strip=True,
        )

    def findings(self) -> list[Finding]:
        floor = self.floor
        findings = [
            *self._section(self.strip, self.effects, self.ultimate, ""),
            *self._supports(),
            *self._deflections(),
            *bent_void_findings(self.layup),
            *length_doubts(floor),
        ]
        if any_row(
            deep := max(s.length * (1 + s.cantilever) for s in floor.segments) < _DEEP_SPAN * self.layup.thickness_mm
        ):
            reason = (
                f"No span reaches {_DEEP_SPAN:g} times the depth, so beam theory does not hold. Are the spans in mm?"
            )
            findings.append(Finding("deep_beam", 0.0, None, deep, reason))
        if floor.vibration:
            findings += vibration_findings(self._dynamics(floor.vibration), floor.vibration, self.basis)
        if floor.fire and self.residual:
            left = strip(self.residual.layup, self.residual.present)
            _, effects = self._solve(
                *(where(left.carries, k, 1.0) for k in (left.bending_stiffness, left.shear_stiffness))
            )
            combinations = in_fire(self.loading.actions, self.basis, quasi_permanent=floor.fire.quasi_permanent)
            hot = self._section(left, effects, combinations, "fire_")
            findings += after_fire(hot, self.residual, left.carries, floor.fire)
        return findings


def floor_utilisation(layup: Layup, floor: Floor) -> Array:
    """The governing utilisation of each row of a stacked layup: infinite where a check could not be made.

    It can be less than that of `check_floor` by up to `SAMPLING_ERROR`, where it is that close to 1.
    """
    return highest(_Analysis(layup, floor, None, floor.stations).findings())


def check_floor(layup: Layup, floor: Floor, stiffness: PlateStiffness | None = None) -> FloorResult:
    """Check one layup. `stiffness` replaces its own for forces, deflection and vibration, but not in fire."""
    analysis = _Analysis(layup, floor, stiffness, floor.stations)
    findings = analysis.findings()
    if any(1 - SAMPLING_ERROR < single(finding.utilisation) <= 1 for finding in findings):
        findings = _Analysis(layup, floor, stiffness, floor.fine_stations).findings()
    notices = panel_notices(layup, floor.basis)
    if stiffness is not None:
        own = analysis.strip
        notices.append(
            given_stiffness_notice(
                bending=analysis.bending / own.bending_stiffness, shear=analysis.shear / own.shear_stiffness
            )
        )
    if min(floor.spans_mm) < _SHORT_SPAN * layup.thickness_mm:
        message = "A span is under ten times the depth. The section warps, and edge stresses exceed those given here."
        notices.append(Notice("SHORT_SPAN", message))
    if all(load.action.permanent for load in floor.loads):
        notices.append(Notice("NO_VARIABLE_LOAD", "No imposed load, snow or wind was given."))
    omitted = [
        *[NO_VIBRATION] * (floor.vibration is None),
        *[HIGHER_MODES] * (floor.vibration is not None and len(floor.segments) > 1),
        fire_omission(floor.fire),
        CONCENTRATED,
        NotChecked("openings_and_diaphragm", "Openings, notches and forces in the plane of the floor are not checked."),
        CONNECTIONS,
        ACCIDENTAL,
    ]
    listed = listed_rolling_shear(layup, floor.basis)
    assessment = assess(findings, omitted, analysis.loading.actions, floor.basis, notices, listed)

    def envelope(effect: Array, combinations: list[Combination]) -> tuple[Array, Array]:
        largest, smallest = analysis.loading.extremes(effect, combinations)
        return largest.max(axis=0)[:, 0], smallest.min(axis=0)[:, 0]

    effects = analysis.effects
    most, least = envelope(effects.reaction, analysis.ultimate)
    tipping = floor.pieces[0].extremes(analysis.piece_reactions, analysis.equilibrium)[1].min(axis=0)[:, 0]
    return FloorResult(
        assessment,
        single(analysis.weight) * 1e3,
        single(analysis.bending),
        single(analysis.shear),
        floor.supports_mm,
        (most, np.minimum(least, tipping)),
        floor.stations.x,
        envelope(effects.moment, analysis.ultimate),
        envelope(effects.shear, analysis.ultimate),
        envelope(effects.deflection, analysis.final),
        analysis.residual,
        load_balance(floor, analysis.piece_reactions),
    )
