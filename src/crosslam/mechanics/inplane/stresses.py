"""In-plane shear and edgewise bending stresses of a crosswise layup (Boggian, Andreolli and Tomasi 2019).

Stresses are magnitudes in MPa. A shear flow in N/mm is the same number in kN/m.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate, pairwise

from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane.plies import DIAGONAL, NO_CROSSING, NO_WIDTH, Crosswise, crosswise, differ
from crosslam.mechanics.inplane.springs import polar_moment
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Real, any_row, branch, maximum, minimum
from crosslam.mechanics.rounding import absolute

_BOGGIAN = "Boggian, Andreolli and Tomasi (2019)"
_COST_OUTER_FACTOR = 0.8


@dataclass(frozen=True, slots=True)
class EdgewiseBeam:
    """A section of a beam that runs along x, with its depth along y. The line load acts on its edge."""

    depth_mm: Real
    shear_force_n: Real = 0.0
    moment_nmm: Real = 0.0
    line_load_n_mm: Real = 0.0

    def __post_init__(self) -> None:
        require(self.depth_mm > 0, "depth_mm", "must be positive", self.depth_mm)

    @property
    def peak_shear_flow(self) -> Real:
        """1.5·V/h, in N/mm."""
        return 1.5 * absolute(self.shear_force_n) / self.depth_mm


@dataclass(frozen=True, slots=True)
class GlueLine:
    """The stresses in a glue line at which boards cross. Only the beam methods give the last two."""

    torsion_mpa: Real
    tau_zx_mpa: Real | None = None
    tau_zy_mpa: Real | None = None


@dataclass(frozen=True, slots=True)
class MethodStresses:
    """`net_shear_mpa` has one value per layer, and `glue_lines` one entry per glue line, both from the top.

    A glue line between parallel layers is None. `tau_xy_mpa` is the net stress of the layers along x.
    """

    method: str
    source: str
    not_applicable: str = ""
    tau_xy_mpa: Real | None = None
    tau_yx_mpa: Real | None = None
    nominal_shear_mpa: Real | None = None
    net_shear_mpa: tuple[Real, ...] = ()
    glue_lines: tuple[GlueLine | None, ...] = ()
    torsion_not_applicable: str = ""
    notices: tuple[Notice, ...] = ()

    @property
    def max_net_shear_mpa(self) -> Real | None:
        """The largest net shear stress of any layer."""
        return _largest(list(self.net_shear_mpa))

    @property
    def max_torsion_mpa(self) -> Real | None:
        """The largest torsional stress of any glue line at which boards cross."""
        return _largest([line.torsion_mpa for line in self.glue_lines if line])


@dataclass(frozen=True, slots=True)
class InPlaneStresses:
    """`gross_shear_mpa` is v/t. `bending_mpa` is the edge stress per layer, and empty where there is none to give."""

    shear_flow_kn_m: Real
    gross_shear_mpa: Real
    layer_gross_shear_mpa: tuple[Real, ...]
    bending_mpa: tuple[Real, ...]
    results: tuple[MethodStresses, ...]
    notices: tuple[Notice, ...]

    @property
    def max_bending_mpa(self) -> Real | None:
        """The largest edgewise bending stress of any layer."""
        return _largest(list(self.bending_mpa))

    def by(self, method: str) -> MethodStresses:
        """The stresses by the method of this name."""
        return {result.method: result for result in self.results}[method]


@dataclass(frozen=True, slots=True)
class _Shares:
    """What a method decides. `torques` is the moment per panel area in each crossing glue line, in N/mm."""

    tau_xy: Real
    tau_yx: Real
    torques: list[Real]
    nominal: Real | None = None


def _largest(values: list[Real]) -> Real | None:
    return reduce(maximum, values) if values else None


def _net_thickness(stack: Crosswise, along_x: bool, outer_factor: float = 1.0) -> Real:
    return sum(
        ply.net_thickness_mm * (outer_factor if index in (0, stack.crossings) else 1.0)
        for index, ply in enumerate(stack.plies)
        if ply.along_x == along_x
    )


def _equilibrium(stack: Crosswise, flow: Real) -> _Shares:
    """Eq. 3 to 15 for any layup: each ply's shear is a couple, and a glue line carries the sum of those above it."""
    tau_xy, tau_yx = flow / _net_thickness(stack, True), flow / _net_thickness(stack, False)
    couples = [(tau_xy if ply.along_x else -tau_yx) * ply.net_thickness_mm for ply in stack.plies[:-1]]
    return _Shares(tau_xy, tau_yx, [absolute(torque) for torque in accumulate(couples)])


def _rvse(stack: Crosswise, flow: Real) -> _Shares:
    """Eq. 19 to 23: each glue line takes the thinner of its two plies, an outer ply counting twice."""
    counted = [ply.net_thickness_mm * (2 if i in (0, stack.crossings) else 1) for i, ply in enumerate(stack.plies)]
    ideal = [minimum(a, b) for a, b in pairwise(counted)]
    nominal = flow / sum(ideal)
    return _Shares(2 * nominal, 2 * nominal, [nominal * thickness for thickness in ideal], nominal)


def _flaig(stack: Crosswise, flow: Real, outer_factor: float = 1.0) -> _Shares:
    """Eq. 24 to 27, for a deep beam: the glue lines share the torque equally."""
    tau_xy, tau_yx = (flow / _net_thickness(stack, along_x, outer_factor) for along_x in (True, False))
    return _Shares(tau_xy, tau_yx, [flow / stack.crossings] * stack.crossings)


def _cost(stack: Crosswise, flow: Real) -> _Shares:
    return _flaig(stack, flow, _COST_OUTER_FACTOR)


def _austrian(stack: Crosswise, flow: Real) -> _Shares:
    """Eq. 31 to 34: the larger net stress over the thickest ply, in every glue line."""
    tau_xy, tau_yx = flow / _net_thickness(stack, True), flow / _net_thickness(stack, False)
    thickest = reduce(maximum, (ply.net_thickness_mm for ply in stack.plies))
    return _Shares(tau_xy, tau_yx, [maximum(tau_xy, tau_yx) * thickest] * stack.crossings)


@dataclass(frozen=True, slots=True)
class _Method:
    name: str
    source: str
    shares: Callable[[Crosswise, Real], _Shares]
    for_beams: bool = False


_METHODS = (
    _Method("equilibrium", f"Andreolli et al. (2012), in {_BOGGIAN}, section 5.1", _equilibrium),
    _Method("rvse", f"Bogensperger et al. (2010), in {_BOGGIAN}, section 5.2", _rvse),
    _Method("flaig_beam", f"Flaig and Blass (2013), in {_BOGGIAN}, section 5.3", _flaig, for_beams=True),
    _Method("cost", f"COST Action FP1402 (2018), in {_BOGGIAN}, section 5.3", _cost, for_beams=True),
    _Method("austrian_annex", f"ÖNORM B 1995-1-1:2015, annex K, in {_BOGGIAN}, section 5.4", _austrian),
)

_SHALLOW = "The beam method needs a depth of at least two boards."
_MEAN_FLOW = Notice(
    "TORSION_FROM_MEAN_SHEAR_FLOW",
    "As published, flaig_beam and cost take the torsion from the mean shear flow V/h. The others take the peak, "
    "1.5·V/h, so their torsional stresses are higher for that reason alone.",
)


def _faces(layup: Layup, stack: Crosswise) -> list[tuple[Layer, Layer]]:
    """The two layers that touch at each crossing. The rest of a doubled ply adds no glued area."""
    return [(layup.layers[a.layers[-1]], layup.layers[b.layers[0]]) for a, b in pairwise(stack.plies)]


def _torsion(faces: list[tuple[Layer, Layer]], torques: list[Real]) -> list[Real]:
    """M/Ip·max(a, b)/2 on each glued rectangle, which is 3·m/a for equal boards without gaps (eq. 10)."""
    stresses = []
    for torque, (above, below) in zip(torques, faces, strict=True):
        a, b = above.board_width_mm, below.board_width_mm
        if a is None or b is None:
            raise ValueError("the layup has no board width")
        stresses.append(torque * a * b / (above.fill * below.fill) / polar_moment(a, b) * maximum(a, b) / 2)
    return stresses


def _beam_glue_lines(faces: list[tuple[Layer, Layer]], beam: EdgewiseBeam, boards: Real) -> list[GlueLine]:
    """Eq. 26, 29 and 30. As printed, eq. 30 puts the whole line load on each glue line."""
    flow = absolute(beam.shear_force_n) / beam.depth_mm / len(faces)
    torsion = _torsion(faces, [flow * (1 - boards**-2)] * len(faces))
    along, across = 6 * flow / beam.depth_mm * (1 - 1 / boards), absolute(beam.line_load_n_mm) / beam.depth_mm
    shares = [above.fill * below.fill for above, below in faces]
    return [GlueLine(tau, along / glued, across / glued) for tau, glued in zip(torsion, shares, strict=True)]


def _apply(method: _Method, layup: Layup, stack: Crosswise, flow: Real, beam: EdgewiseBeam | None) -> MethodStresses:
    shares = method.shares(stack, flow)
    net = tuple(shares.tau_xy if ply.along_x else shares.tau_yx for ply in stack.plies for _ in ply.layers)
    result = MethodStresses(
        method=method.name,
        source=method.source,
        not_applicable="",
        tau_xy_mpa=shares.tau_xy,
        tau_yx_mpa=shares.tau_yx,
        nominal_shear_mpa=shares.nominal,
        net_shear_mpa=net,
    )
    if not stack.widths_mm:
        return replace(result, torsion_not_applicable=NO_WIDTH)
    faces = _faces(layup, stack)
    if method.for_beams and beam is not None:
        boards = stack.boards_in_depth(beam.depth_mm)
        if branch(boards < 2 - 1e-9):
            return replace(result, torsion_not_applicable=_SHALLOW)
        crossings, result = _beam_glue_lines(faces, beam, boards), replace(result, notices=(_MEAN_FLOW,))
    else:
        crossings = [GlueLine(torsion) for torsion in _torsion(faces, shares.torques)]
    below = {ply.layers[-1]: line for ply, line in zip(stack.plies, crossings, strict=False)}
    return replace(result, glue_lines=tuple(below.get(index) for index in range(len(net) - 1)))


def _bending(layup: Layup, stack: Crosswise, beam: EdgewiseBeam) -> tuple[Real, ...]:
    """M·h/(2·I_net) (eq. 38), shared among the layers along x by their moduli."""
    axial = sum(ply.axial * ply.fill for ply in stack.plies if ply.along_x)
    strain = 6 * absolute(beam.moment_nmm) / (axial * beam.depth_mm**2)
    return tuple(
        strain * layup.layers[i].material.e0_mpa if ply.along_x else 0.0 for ply in stack.plies for i in ply.layers
    )


def _notices(layup: Layup, stack: Crosswise) -> list[Notice]:
    notices = []
    if any(layer.edge_glued for layer in layup.layers):
        message = (
            "While the edge glue holds, the gross shear stress governs. The net and torsional stresses are those "
            "after the layers have cracked, with board_width_mm as the spacing of the cracks."
        )
        notices.append(Notice("EDGE_GLUE_IGNORED", message))
    if any(any_row(layer.gap_mm > 0) for layer in layup.layers):
        message = (
            "The methods are published for closed joints. Here the stresses are referred to the wood and the glued "
            "area that the gaps leave. No test confirms this, and the bending of boards across the gaps is left out."
        )
        notices.append(Notice("OUTSIDE_TESTED_RANGE", message))
    if differ([layer.material.g_xy_mpa for layer in layup.layers]):
        message = (
            "The methods share the net shear among layers by thickness. A stiffer layer will take more than shown."
        )
        notices.append(Notice("MIXED_SHEAR_MODULI", message))
    if stack.widths_mm and differ([layer.board_width_mm for layer in layup.layers if layer.board_width_mm is not None]):
        message = "The methods are published for one board width. Each crossing is taken as the rectangle that it is."
        notices.append(Notice("MIXED_BOARD_WIDTHS", message))
    if len(stack.plies) not in (3, 5):
        message = (
            "The methods were compared with tests on three and five alternating layers. Here they are extended by the "
            "same rules, with adjacent parallel layers acting as one."
        )
        notices.append(Notice("OUTSIDE_TESTED_RANGE", message))
    return notices


def in_plane_stresses(layup: Layup, action: Real | EdgewiseBeam) -> InPlaneStresses:
    """Stresses by each method, under a shear flow in N/mm or at a section of a beam."""
    beam = action if isinstance(action, EdgewiseBeam) else None
    flow = action.peak_shear_flow if isinstance(action, EdgewiseBeam) else absolute(action)
    gross = flow / sum(layer.thickness_mm for layer in layup.layers)
    stack = crosswise(layup)
    by_layer: tuple[Real, ...] = ()
    bending: tuple[Real, ...] = ()
    notices = []
    if stack is not None:
        strain = flow / sum(layer.material.g_xy_mpa * layer.thickness_mm * layer.fill for layer in layup.layers)
        by_layer = tuple(strain * layer.material.g_xy_mpa for layer in layup.layers)
    if beam is not None and stack is not None and any(ply.along_x for ply in stack.plies):
        bending = _bending(layup, stack, beam)
    elif beam is not None:
        message = "The edgewise bending stress needs layers along x, and none that is diagonal."
        notices.append(Notice("NO_BENDING_STRESS", message))
    if stack is None or not stack.crossings:
        reason = DIAGONAL if stack is None else NO_CROSSING
        results = tuple(MethodStresses(method.name, method.source, reason) for method in _METHODS)
        notices.append(
            Notice(
                "NO_METHOD_APPLIES",
                "No method covers this layup. layups:computeStresses gives the "
                "stresses of laminate theory, which takes the layers as continuous.",
            )
        )
    else:
        results = tuple(_apply(method, layup, stack, flow, beam) for method in _METHODS)
        notices += _notices(layup, stack)
    return InPlaneStresses(
        shear_flow_kn_m=flow,
        gross_shear_mpa=gross,
        layer_gross_shear_mpa=by_layer,
        bending_mpa=bending,
        results=results,
        notices=tuple(notices),
    )
