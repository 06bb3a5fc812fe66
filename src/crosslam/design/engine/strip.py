"""A strip of unit width along x, as design sees it: the net section, with E90 = 0. N and mm.

Stresses refer to the wood that gaps leave. A strip with diagonal layers is taken as free to twist and to curve across
its width, which is its softest state.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

from crosslam.mechanics.layup import Layer, Layup, parallel
from crosslam.mechanics.numeric import Mask, Real, any_row, cos_sin, divide, maximum, minimum, where
from crosslam.mechanics.plate import PlateStiffness, plate_stiffness
from crosslam.mechanics.plies import Convention, SmearedPly, plies
from crosslam.mechanics.rounding import absolute, chop
from crosslam.mechanics.section import Section, section
from crosslam.mechanics.stresses import Resultants, layer_stresses

CANNOT_CARRY = "cannot carry along x: it needs a layer at 0°, or crossing layers of which one is within 45° of x"

WIDEST_GAP_MM = 6.0  # between boards of ordinary CLT; a wider one is a void
# Rolling shear strength measured with gaps, over that of the area rule, at its lowest: 0.57 / 0.67 for
# configuration II in Tahmasebi et al. (2025), table 4.
_GAP_STRENGTH = 0.85

_NO_FLOW = 1e-7  # per mm: what the trace of a burnt layer passes on

_ALONG_X, _BENT_X, _BENT_Y = ([float(i == k) for i in range(6)] for k in (0, 3, 4))


@dataclass(frozen=True, slots=True)
class Strip:
    """The lists give each layer's largest stress per unit moment, axial force or shear force.

    `carries` is false where no layer is left to carry bending; the other values are then meaningless but finite.
    """

    layup: Layup
    carries: Mask
    neutral_axis: Real
    axial_stiffness: Real
    bending_stiffness: Real
    shear_stiffness: Real
    bending: list[Real]
    axial: list[Real]
    layer_shear: list[Real]
    axial_layer_shear: list[Real]
    shear: list[Real]
    rolling: list[Real]


def runs_along(angle_deg: Real) -> Mask:
    """Whether the grain is within 45° of x."""
    return absolute(cos_sin(angle_deg)[0]) > 0.7071


def _aligned(above: Layer, below: Layer) -> Mask:
    """Whether the boards of two parallel layers lie exactly on each other, as the halves of one thick layer do."""
    if above.board_width_mm is None or below.board_width_mm is None:
        return False
    alike = (above.board_width_mm == below.board_width_mm) & (above.gap_mm == below.gap_mm)
    return (
        alike & (above.offset_mm == below.offset_mm) & ((above.angle_deg == below.angle_deg) | (above.offset_mm == 0))
    )


def glued_shares(layers: Sequence[Layer]) -> list[Real]:
    """The share of each layer's worse face that is glued to wood: λi·λj where the layers cross.

    Parallel layers have their least overlap, unless their boards are alike and aligned. They act as one
    layer, and share its worst face.
    """
    faces: list[Real] = [layers[0].fill]
    for above, below in pairwise(layers):
        a, b = above.fill, below.fill
        overlap = where(_aligned(above, below), a, maximum(a + b - 1, 1e-3))
        faces.append(where(parallel(above.angle_deg, below.angle_deg), overlap, a * b))
    faces.append(layers[-1].fill)
    shares = [minimum(faces[i], faces[i + 1]) for i in range(len(layers))]
    steps = list(pairwise(range(len(layers))))
    for source, target in [*steps, *((below, above) for above, below in reversed(steps))]:
        joined = parallel(layers[source].angle_deg, layers[target].angle_deg)
        shares[target] = where(joined, minimum(shares[source], shares[target]), shares[target])
    return shares


def sheared_shares(layers: Sequence[Layer]) -> list[Real]:
    """The share of each layer that carries transverse shear: its glued share, less the notch effect of wide gaps."""
    pairs = zip(layers, glued_shares(layers), strict=True)
    return [share * where(layer.gap_mm > WIDEST_GAP_MM, _GAP_STRENGTH, 1.0) for layer, share in pairs]


def _peak_flows(stack: Sequence[SmearedPly], x: Section) -> list[Real]:
    """The largest shear stress in each layer per unit shear force, ES/EI: at a face, or at the neutral axis."""
    flows = []
    for ply, e, (top, _, bottom) in zip(stack, x.moduli, x.first_moments, strict=True):
        above = ply.z + ply.thickness / 2 - x.neutral_axis
        inside = where((above > 0) & (above < ply.thickness), top + e * above * above / 2, 0.0)
        flows.append(chop(maximum(maximum(top, bottom), inside) / x.bending_stiffness, _NO_FLOW))
    return flows


def _crosswise_stresses(layup: Layup, stack: Sequence[SmearedPly], x: Section) -> list[list[Real]]:
    """The lists of `Strip` by beam theory, with transverse shear still smeared over the gaps."""
    rows = []
    for layer, ply, flow in zip(layup.layers, stack, _peak_flows(stack, x), strict=True):
        along = absolute(ply.cos)
        modulus, reach = layer.material.e0_mpa * along, absolute(ply.z - x.neutral_axis) + ply.thickness / 2
        normal = modulus * reach / x.bending_stiffness, modulus / x.axial_stiffness
        rows.append((*normal, 0.0, 0.0, flow * along, flow * absolute(ply.sin)))
    return [list(kind) for kind in zip(*rows, strict=True)]


def _laminate_stresses(layup: Layup, unit: Real, neutral_axis: Real) -> list[list[Real]]:
    """The same by laminate theory, for any angles."""
    loads = Resultants(m_x=unit, v_x=unit), Resultants(n_x=unit, m_x=-unit * neutral_axis)
    bent, pulled = (layer_stresses(layup, load, Convention.NET_SECTION).layers for load in loads)
    rows = []
    for layer, b, p in zip(layup.layers, bent, pulled, strict=True):
        normal = (maximum(s.max_tension_mpa, -s.max_compression_mpa) for s in (b, p))
        transverse = (
            chop(tau * layer.fill, _NO_FLOW) for tau in (b.max_longitudinal_shear_mpa, b.max_rolling_shear_mpa)
        )
        rows.append((*normal, b.max_in_plane_shear_mpa, p.max_in_plane_shear_mpa, *transverse))
    return [list(kind) for kind in zip(*rows, strict=True)]


def has_diagonals(layup: Layup) -> bool:
    """Whether any row has a layer that is neither along x nor across it."""
    return any(any_row(c * s != 0) for c, s in (cos_sin(layer.angle_deg) for layer in layup.layers))


def strip(layup: Layup, present: Sequence[Mask] | None = None) -> Strip:
    """The net section of a layup, by beam theory, or laminate theory with diagonal layers.

    `present` is false for the layers that a fire has reduced to a trace.
    """
    there = present or [True] * len(layup.layers)
    stack = plies(layup, Convention.NET_SECTION)
    x = section(stack, "x")
    carries = reduce(
        lambda a, b: a | b, (p & runs_along(y.angle_deg) for p, y in zip(there, layup.layers, strict=True))
    )
    axial_stiffness, bending_stiffness, neutral = x.axial_stiffness, x.bending_stiffness, x.neutral_axis
    if has_diagonals(layup):
        plate = plate_stiffness(layup, Convention.NET_SECTION).factorised()
        bent, carried = plate.solve(_BENT_X)
        carries, unit = carries & carried, where(carried, 1.0, 0.0)
        neutral = where(carried, divide(-bent[0], bent[3]), neutral)
        bending_stiffness = where(carried, divide(1.0, bent[3]), bending_stiffness)
        axial_stiffness = where(carried, plate.stiffness_under([1.0, 0.0, 0.0, neutral, 0.0, 0.0]), axial_stiffness)
        stresses = _laminate_stresses(layup, unit, neutral)
    else:
        stresses = _crosswise_stresses(layup, stack, x)
    if any(any_row(layer.gap_mm > 0) for layer in layup.layers):
        shares = sheared_shares(layup.layers)
        stresses[4:] = [[tau / share for tau, share in zip(kind, shares, strict=True)] for kind in stresses[4:]]
    if present is not None:
        stresses = [[where(p, stress, 0.0) for stress, p in zip(kind, present, strict=True)] for kind in stresses]
    bending, axial, layer_shear, axial_layer_shear, shear, rolling = stresses
    return Strip(
        layup=layup,
        carries=carries,
        neutral_axis=neutral,
        axial_stiffness=axial_stiffness,
        bending_stiffness=bending_stiffness,
        shear_stiffness=x.shear_stiffness,
        bending=bending,
        axial=axial,
        layer_shear=layer_shear,
        axial_layer_shear=axial_layer_shear,
        shear=shear,
        rolling=rolling,
    )


def bending_across(layup: Layup) -> Real:
    """The net bending stiffness of a strip along y."""
    if has_diagonals(layup):
        return free_stiffness(plate_stiffness(layup, Convention.NET_SECTION))[2]
    return chop(section(plies(layup, Convention.NET_SECTION), "y").bending_stiffness, 1e-9)


def free_stiffness(plate: PlateStiffness) -> tuple[Real, Real, Real]:
    """EA along x, and EI along x and along y, of strips that are otherwise free to deform."""
    factorised = plate.factorised()
    return (
        factorised.stiffness_under(_ALONG_X),
        factorised.stiffness_under(_BENT_X),
        factorised.stiffness_under(_BENT_Y),
    )
