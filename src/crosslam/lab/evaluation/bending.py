"""Evaluates a four-point bending test, flatwise or edgewise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from crosslam.lab import bending
from crosslam.lab.bending import EN_408_SHEAR_MODULUS_MPA, BendingSetup
from crosslam.lab.evaluation.common import Prediction, flat_modulus, implausible, scalar, thickness_of
from crosslam.lab.records.channels import is_machine_travel
from crosslam.lab.records.model import Column
from crosslam.lab.records.roles import roles_of
from crosslam.mechanics import spans
from crosslam.mechanics.beam import Strip, analyse_beam
from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane.stiffness import in_plane_stiffness
from crosslam.mechanics.inplane.stresses import EdgewiseBeam, in_plane_stresses
from crosslam.mechanics.layup import Layup, parallel, square
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.plies import Convention, plies
from crosslam.mechanics.section import section
from crosslam.mechanics.stresses import Resultants, layer_stresses

SOURCE = "Arnold (2023), section 7.2; Tahmasebi et al. (2025), section 2.3; Boggian et al. (2019), sections 4 to 6"
_SOURCES = {
    "local": "EN 408, EN 789 and EN 16351 (local), as in Boggian et al. (2019), eq. 1, and Arnold (2023), eq. 7.4",
    "apparent": "EN 16351 (apparent) and Bernoulli's beam, as in Arnold (2023), eq. 7.5",
    "en_408": "EN 408 (global), as in Tahmasebi et al. (2025), eq. 4",
    "timoshenko": "Timoshenko's beam, as in Tahmasebi et al. (2025), eq. 6 and 9",
}
_EDGEWISE_SOURCE = "Laminate theory for E, and 5/6 of the recommended in-plane shear stiffness times the depth"


@dataclass(frozen=True, slots=True)
class BendingTest:
    """The layup's x runs along the span. `shear_stiffness_n` is κ·ΣGA for Timoshenko, by default the layup's."""

    setup: BendingSetup
    layup: Layup | None = None
    edgewise: bool = False
    shear_modulus_mpa: float = EN_408_SHEAR_MODULUS_MPA
    shear_stiffness_n: float | None = None

    def __post_init__(self) -> None:
        if self.layup is None:
            return
        field = "width_mm" if self.edgewise else "depth_mm"
        thickness_of(getattr(self.setup, field), self.layup, field, "; is the orientation right?")
        along = any(not parallel(layer.angle_deg, 90.0) for layer in self.layup.layers)
        require(along, "layup", "has no layer that carries load along the span; check the direction")


@dataclass(frozen=True, slots=True)
class BendingStiffness:
    """`modulus_mpa` refers to the gross section and `net_modulus_mpa` to the layers along the span."""

    method: str
    source: str
    not_applicable: str = ""
    bending_stiffness_nmm2: float | None = None
    bending_stiffness_per_width_nmm: float | None = None
    modulus_mpa: float | None = None
    net_modulus_mpa: float | None = None


@dataclass(frozen=True, slots=True)
class BendingResult:
    """The stresses are those at the failure load, whichever of them caused the failure."""

    results: tuple[BendingStiffness, ...]
    shear_stiffness_n: float | None = None
    shear_stiffness_per_width_n_mm: float | None = None
    shear_correction_factor: float | None = None
    moment_nmm: float | None = None
    bending_strength_mpa: float | None = None
    gross_shear_stress_mpa: float | None = None
    net_bending_strength_mpa: float | None = None
    rolling_shear_stress_mpa: float | None = None
    tau_xy_mpa: float | None = None
    tau_yx_mpa: float | None = None
    torsion_mpa: float | None = None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, slots=True)
class _Section:
    """Of the layup, as moduli on the gross section. `net_share` is I_net/I."""

    modulus_mpa: float
    shear_modulus_mpa: float | None
    summed_shear_modulus_mpa: float
    net_share: float | None


@lru_cache(maxsize=8)
def _section(layup: Layup, edgewise: bool) -> _Section:
    thickness, stack = float(layup.thickness_mm), plies(layup)
    orthogonal = all(square(layer.angle_deg) for layer in layup.layers)
    if edgewise:
        # The halves above and below the axis would bow opposite ways, so an unsymmetric layup stays flat.
        modulus = flat_modulus(layup)
        recommended = in_plane_stiffness(layup).recommended
        shear = scalar(recommended.g_gross_mpa) if recommended else None
        summed = sum(ply.g_xy * ply.thickness for ply in stack) / thickness
        share = sum(ply.fill * ply.thickness * ply.cos**2 for ply in stack) / thickness
        return _Section(float(modulus), shear and 5 / 6 * shear, float(summed), float(share) if orthogonal else None)
    beam = analyse_beam(layup, Strip(30 * thickness, 1.0))["timoshenko"]
    bending_nmm, shear_n_mm, kappa = (
        float(value or 0.0) for value in (beam.bending_stiffness, beam.shear_stiffness, beam.shear_correction_factor)
    )
    inertia = thickness**3 / 12
    net = section([ply._replace(e0=ply.fill, e90=0.0) for ply in stack], "x").bending_stiffness / inertia
    shear = shear_n_mm / thickness
    return _Section(bending_nmm / inertia, shear, shear / kappa, float(net) if orthogonal else None)


def evaluate_bending(
    test: BendingTest, global_slope: float | None, local_slope: float | None, force_n: float | None
) -> BendingResult:
    """Slopes are total force per deflection in N/mm. Whatever lacks its input is None."""
    setup = test.setup
    cut = _section(test.layup, test.edgewise) if test.layup else None
    shear = test.shear_stiffness_n or (
        cut.shear_modulus_mpa * setup.area_mm2 if cut and cut.shear_modulus_mpa else None
    )

    def entry(method: str, stiffness: float | None, reason: str) -> BendingStiffness:
        if stiffness is None:
            return BendingStiffness(method, _SOURCES[method], reason)
        modulus = stiffness / setup.inertia_mm4
        net = modulus / cut.net_share if cut and cut.net_share else None
        return BendingStiffness(
            method=method,
            source=_SOURCES[method],
            not_applicable="",
            bending_stiffness_nmm2=stiffness,
            bending_stiffness_per_width_nmm=stiffness / setup.width_mm,
            modulus_mpa=modulus,
            net_modulus_mpa=net,
        )

    def less_shear(method: str, shear_n: float | None) -> BendingStiffness:
        if global_slope is None:
            return entry(method, None, "It needs the global deflection.")
        if shear_n is None:
            return entry(method, None, "It needs shear_stiffness_kn, or a layup whose shear stiffness is known.")
        reason = f"With a shear stiffness of {shear_n / 1e3:.4g} kN, shear alone exceeds the measured deflection."
        return entry(method, bending.global_stiffness(setup, global_slope, shear_n), reason)

    results = (
        entry("local", local_slope and bending.local_stiffness(setup, local_slope), "It needs the local deflection."),
        entry(
            "apparent",
            global_slope and bending.apparent_stiffness(setup, global_slope),
            "It needs the global deflection.",
        ),
        less_shear("en_408", bending.en_408_shear_stiffness(setup, test.shear_modulus_mpa)),
        less_shear("timoshenko", shear),
    )
    result = BendingResult(results)
    notices = [n for one in results[:2] for n in implausible(f"{one.method} modulus", one.modulus_mpa, 100, 40000)]
    if global_slope and local_slope:
        measured = bending.shear_stiffness(setup, global_slope, local_slope)
        if measured is None:
            text = "The local stiffness is not above the apparent one, so no shear stiffness follows from them."
            notices.append(Notice("NO_SHEAR_STIFFNESS", text))
        else:
            result = replace(
                result,
                shear_stiffness_n=measured,
                shear_stiffness_per_width_n_mm=measured / setup.width_mm,
                shear_correction_factor=measured / (cut.summed_shear_modulus_mpa * setup.area_mm2) if cut else None,
            )
            share = global_slope * setup.load_distance_mm / (2 * measured)
            if share < 0.2:
                text = f"Shear causes {share:.1%} of the deflection, so an error of 1 % in a slope changes the shear "
                notices.append(Notice("SHEAR_STIFFNESS_SENSITIVE", f"{text}stiffness by about {1 / share:.0f} %."))
    if force_n is not None:
        result = _with_stresses(result, test, force_n)
        notices += [*result.notices, *implausible("bending strength", result.bending_strength_mpa, 0.5, 250)]
    return replace(result, notices=tuple(notices))


def load_point_notices(setup: BendingSetup, columns: Sequence[Column]) -> list[Notice]:
    """Where the columns of the global deflection are named like the travel of the loads, but count as mid-span's."""
    moving = [column for column in columns if is_machine_travel(column) or roles_of(column.name) == {"load"}]
    if setup.global_at_load_points or not moving:
        return []
    at_loads = bending.bending_flexibility_mm3(replace(setup, global_at_load_points=True))
    excess = bending.bending_flexibility_mm3(setup) / at_loads - 1
    if excess < 0.005:
        return []
    text = (
        f"{moving[0].label} was taken as the deflection at mid-span. If it is that of the load points, this makes "
        f"the apparent modulus {excess:.0%} too high: set global_at_load_points."
    )
    return [Notice("MACHINE_TRAVEL", text)]


def mid_span_notices(setup: BendingSetup, columns: Sequence[Column], recorded: Sequence[Column]) -> list[Notice]:
    """Where the `columns` of the global deflection count as the load points', but seem to be a gauge at mid-span.

    They do if they are named so, or if they have no such name and the machine's travel is among the others `recorded`.
    """
    if not setup.global_at_load_points:
        return []
    has_travel = any(column.kind == "length" and is_machine_travel(column) for column in recorded)
    doubtful = [
        column
        for column in columns
        if not is_machine_travel(column)
        and "load" not in roles_of(column.name)
        and (has_travel or "middle" in roles_of(column.name))
    ]
    at_middle = bending.bending_flexibility_mm3(replace(setup, global_at_load_points=False))
    shortfall = 1 - bending.bending_flexibility_mm3(setup) / at_middle
    if not doubtful or shortfall < 0.005:
        return []
    text = (
        f"{doubtful[0].label} was taken as the deflection of the load points. If it is that at mid-span, this makes "
        f"the apparent modulus {shortfall:.0%} too low: leave out global_at_load_points, or name the load points' "
        "travel in global_columns."
    )
    return [Notice("MACHINE_TRAVEL", text)]


def _with_stresses(result: BendingResult, test: BendingTest, force_n: float) -> BendingResult:
    setup, layup = test.setup, test.layup
    gross_bending, gross_shear = bending.bending_stress(setup, force_n), bending.shear_stress(setup, force_n)
    moment = bending.moment(setup, force_n)
    result = replace(result, moment_nmm=moment, bending_strength_mpa=gross_bending, gross_shear_stress_mpa=gross_shear)
    if layup is None:
        return result
    # The resultants that give the nominal layup the gross stresses of the measured section.
    thickness = float(layup.thickness_mm)
    if test.edgewise:
        scale = thickness / setup.width_mm
        stresses = in_plane_stresses(layup, EdgewiseBeam(setup.depth_mm, scale * force_n / 2, scale * moment))
        shear = stresses.by("equilibrium")
        reason = shear.not_applicable or shear.torsion_not_applicable
        return replace(
            result,
            net_bending_strength_mpa=scalar(stresses.max_bending_mpa),
            tau_xy_mpa=scalar(shear.tau_xy_mpa),
            tau_yx_mpa=scalar(shear.tau_yx_mpa),
            torsion_mpa=scalar(shear.max_torsion_mpa),
            notices=(Notice("STRESSES_INCOMPLETE", f"The equilibrium method is left out. {reason}"),) if reason else (),
        )
    orthogonal = all(square(layer.angle_deg) for layer in layup.layers)
    forces = Resultants(m_x=gross_bending * thickness**2 / 6, v_x=gross_shear * thickness / 1.5)
    layers = layer_stresses(layup, forces, Convention.NET_SECTION if orthogonal else Convention.LAMINATE_THEORY).layers
    return replace(
        result,
        net_bending_strength_mpa=max(float(layer.max_tension_mpa) for layer in layers),
        rolling_shear_stress_mpa=max(float(layer.max_rolling_shear_mpa) for layer in layers),
    )


def predict_bending(test: BendingTest) -> list[Prediction]:
    """The stiffnesses that the test should measure, from the layup's mean moduli."""
    setup, layup = test.setup, test.layup
    if layup is None:
        return []
    local, apparent = "results[local].bending_stiffness_nmm2", "results[apparent].bending_stiffness_nmm2"
    rigid = "results[timoshenko].bending_stiffness_nmm2"
    loads = spans.Loads(four_point=1.0, load_distance=setup.load_distance_mm)
    # Between the loads the beam bends without shear, which sets mid-span below the load points by this over EI.
    middle = replace(setup, global_at_load_points=False)
    sag = bending.bending_flexibility_mm3(middle) - bending.bending_flexibility_mm3(setup)
    if test.edgewise:
        cut = _section(layup, True)
        stiffness = cut.modulus_mpa * setup.inertia_mm4
        found = [Prediction(quantity, "timoshenko", _EDGEWISE_SOURCE, stiffness) for quantity in (local, rigid)]
        if not cut.shear_modulus_mpa or not stiffness:
            return [
                *found,
                Prediction(apparent, "timoshenko", _EDGEWISE_SOURCE, None, "No closed form covers the layup."),
            ]
        shear = cut.shear_modulus_mpa * setup.area_mm2
        slope = 1 / (float(spans.timoshenko(setup.span_mm, loads, stiffness, shear).four_point_mm) - sag / stiffness)
        return [
            *found,
            Prediction(apparent, "timoshenko", _EDGEWISE_SOURCE, bending.apparent_stiffness(setup, slope)),
            Prediction("shear_stiffness_n", "timoshenko", _EDGEWISE_SOURCE, shear),
        ]
    analysis = analyse_beam(layup, Strip(setup.span_mm, setup.width_mm, "x", loads))
    beam = analysis["timoshenko"]
    found = [
        Prediction(local, beam.method, beam.source, scalar(beam.bending_stiffness), notices=analysis.notices),
        Prediction(rigid, beam.method, beam.source, scalar(beam.bending_stiffness)),
    ]
    for one in analysis.results:
        deflection = float(one.deflections.four_point_mm) if one.deflections else None
        if deflection and sag:
            deflection -= sag / float(one.bending_stiffness or one.effective_bending_stiffness or 0.0)
        value = deflection and bending.apparent_stiffness(setup, 1 / deflection)
        found.append(Prediction(apparent, one.method, one.source, value, one.not_applicable))
    found += [
        Prediction("shear_stiffness_n", one.method, one.source, float(one.shear_stiffness))
        for one in analysis.results
        if one.shear_stiffness is not None
    ]
    return [
        *found,
        Prediction("shear_correction_factor", beam.method, beam.source, scalar(beam.shear_correction_factor)),
    ]
