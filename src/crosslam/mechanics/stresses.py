"""Stresses through the thickness from plate resultants, in each layer's own axes. N, mm and MPa.

Moments are positive when sagging, m = -∫ σ z dz with z up, and so is the twisting moment with τxy. Shear forces
are vx = ∂mx/∂x + ∂mxy/∂y and likewise vy. Transverse shear stresses take the sense of these forces, so that they
integrate to them: positive downward on a face whose outward normal is positive.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from crosslam.mechanics.abd import Factorised, abd
from crosslam.mechanics.errors import require
from crosslam.mechanics.gaps import bonded_area_ratio
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Real, any_row, divide, first, maximum, minimum, where
from crosslam.mechanics.plate import convention_notices, open_joint_notices
from crosslam.mechanics.plies import CREEP_T0, Convention, Creep, SmearedPly, plies
from crosslam.mechanics.rounding import absolute, chop

SOURCE = "Arnold (2023), section 5.2; transverse shear by equilibrium, which for orthogonal layers is its eq. 5.35"

_GAPS = Notice(
    "GAPS_SMEARED",
    "In a layer with gaps the stresses are means over its boards. Peaks at the boards' edges, and local bending of "
    "the layers that bridge the gaps, are not included.",
)
_UNGLUED = Notice(
    "UNGLUED_EDGES",
    "Board edges are not glued, so the in-plane shear stress is a nominal one on the gross section: see "
    "layups:computeInPlaneStresses for the net and glue-line stresses.",
)
_STRIP_ASSUMED = Notice(
    "SHEAR_AS_IN_A_STRIP",
    "The shear forces are taken to come from changes in m_x and m_y. Where they come from a change in the twisting "
    "moment instead, diagonal layers share the transverse shear differently.",
)
_CURLS = Notice(
    "SHEAR_COUPLED_WITH_BENDING",
    "In-plane shear bends this layup. The stresses are for the given moments alone, so with none the panel curls "
    "freely. Supports that hold it flat add moments: take those from a plate model.",
)


class Resultants(NamedTuple):
    """Per unit width: forces in N/mm and moments in Nmm/mm. Each may be an array over points."""

    n_x: Real = 0.0
    n_y: Real = 0.0
    n_xy: Real = 0.0
    m_x: Real = 0.0
    m_y: Real = 0.0
    m_xy: Real = 0.0
    v_x: Real = 0.0
    v_y: Real = 0.0


class Stress(NamedTuple):
    """At one height. All but the last two are in the layer's axes: 0 along the grain, 90 across it."""

    z_mm: Real
    sigma_0_mpa: Real
    sigma_90_mpa: Real
    tau_in_plane_mpa: Real
    tau_longitudinal_mpa: Real
    tau_rolling_mpa: Real
    tau_xz_mpa: Real
    tau_yz_mpa: Real


class LayerStresses(NamedTuple):
    """In-plane stresses are linear over a layer and transverse shear is a parabola, so three points fix them."""

    top: Stress
    middle: Stress
    bottom: Stress

    @property
    def max_tension_mpa(self) -> Real:
        """Along the grain; 0 if there is none."""
        return maximum(maximum(self.top.sigma_0_mpa, self.bottom.sigma_0_mpa), 0.0)

    @property
    def max_compression_mpa(self) -> Real:
        """Along the grain, as a negative stress; 0 if there is none."""
        return minimum(minimum(self.top.sigma_0_mpa, self.bottom.sigma_0_mpa), 0.0)

    @property
    def max_in_plane_shear_mpa(self) -> Real:
        """The largest magnitude in the layer. The stress is linear, so that is at a face."""
        return maximum(absolute(self.top.tau_in_plane_mpa), absolute(self.bottom.tau_in_plane_mpa))

    @property
    def max_longitudinal_shear_mpa(self) -> Real:
        """The largest magnitude of the transverse shear along the grain, anywhere in the layer."""
        return _peak(*(point.tau_longitudinal_mpa for point in self))

    @property
    def max_rolling_shear_mpa(self) -> Real:
        """The largest magnitude of the transverse shear across the grain, anywhere in the layer."""
        return _peak(*(point.tau_rolling_mpa for point in self))


def _peak(top: Real, middle: Real, bottom: Real) -> Real:
    """The largest magnitude of the parabola through three equally spaced values, between the outer two."""
    slope, curve = (top - bottom) / 2, (top + bottom) / 2 - middle
    inside = absolute(slope) < 2 * absolute(curve)
    vertex = where(inside, middle - divide(slope * slope, where(inside, 4 * curve, 0.0)), middle)
    return maximum(maximum(absolute(top), absolute(bottom)), absolute(vertex))


@dataclass(frozen=True, slots=True)
class StressResult:
    """`strains` are εx, εy and γxy of the mid-plane; `curvatures` are in 1/mm and positive when sagging."""

    layers: tuple[LayerStresses, ...]
    strains: tuple[Real, ...]
    curvatures: tuple[Real, ...]
    notices: tuple[Notice, ...]


def layer_stresses(
    layup: Layup, resultants: Resultants, convention: Convention = Convention.LAMINATE_THEORY, creep: Creep = CREEP_T0
) -> StressResult:
    """The stresses in the wood of each layer, from the top. They are in equilibrium with the resultants.

    Reductions of A66 and D66 stand for slip at the joints, which strains no wood, so they play no part here.
    """
    stack = plies(layup, convention, creep)
    r = resultants
    a, b, d = abd(stack)
    deformation, carried = Factorised(a, b, d).solve([r.n_x, r.n_y, r.n_xy, -r.m_x, -r.m_y, -r.m_xy])
    problem = "cannot be carried: all layers are parallel and E90 is zero, so nothing resists stress across the grain"
    require(carried, "resultants", problem)
    layers = []
    for ply, shear in zip(stack, _transverse_shear(stack, r.v_x, r.v_y), strict=True):
        q11, q12, q22, q66 = ply.own_stiffness()
        c, s, fill = ply.cos, ply.sin, ply.fill
        points = []
        for z, (xz, yz) in zip((ply.z + ply.thickness / 2, ply.z, ply.z - ply.thickness / 2), shear, strict=True):
            x, y, xy = (deformation[i] + z * deformation[i + 3] for i in range(3))
            along = c * c * x + s * s * y + c * s * xy
            across = x + y - along
            slide = 2 * c * s * (y - x) + (c * c - s * s) * xy
            in_plane = (q11 * along + q12 * across, q12 * along + q22 * across, q66 * slide)
            transverse = (c * xz + s * yz, c * yz - s * xz, xz, yz)
            points.append(Stress(z, *(stress / fill for stress in (*in_plane, *transverse))))
        layers.append(LayerStresses(*points))
    notices = [_GAPS] if any(any_row(ply.fill < 1) for ply in stack) else []
    notices += convention_notices(stack, convention)
    if any_row(r.m_x != 0):
        notices += open_joint_notices(layup, stack, "x")
    if any_row(r.m_y != 0):
        notices += open_joint_notices(layup, stack, "y")
    if _GAPS in notices:
        notices += _partly_bonded(layup, layers)
    if any_row((r.n_xy != 0) | (r.m_xy != 0)) and not all(layer.edge_glued for layer in layup.layers):
        notices.append(_UNGLUED)
    if any_row((r.v_x != 0) | (r.v_y != 0)) and any(any_row(ply.cos * ply.sin != 0) for ply in stack):
        notices.append(_STRIP_ASSUMED)
    if any_row((r.n_xy != 0) & ((b.c16 != 0) | (b.c26 != 0))):
        notices.append(_CURLS)
    curvatures = tuple(-curvature for curvature in deformation[3:])
    return StressResult(tuple(layers), tuple(deformation[:3]), curvatures, tuple(notices))


def _partly_bonded(layup: Layup, layers: Sequence[LayerStresses]) -> list[Notice]:
    """A board under the gaps of its neighbour takes all its rolling shear at the crossings."""
    mean = reduce(maximum, (layer.max_rolling_shear_mpa for layer in layers))
    bonded = reduce(
        maximum,
        (
            divide(stresses.max_rolling_shear_mpa * layer.fill, bonded_area_ratio(layup, index))
            for index, (layer, stresses) in enumerate(zip(layup.layers, layers, strict=True))
        ),
    )
    if not any_row(higher := bonded > 1.01 * mean):
        return []
    text = (
        f"Gaps in a neighbouring layer leave some boards only partly glued. On the glued area the rolling shear stress "
        f"reaches {first(bonded, higher):.3g} MPa: compare that with the strength."
    )
    return [Notice("ROLLING_SHEAR_ON_GLUED_AREA", text)]


def _transverse_shear(stack: Sequence[SmearedPly], v_x: Real, v_y: Real) -> list[list[tuple[Real, Real]]]:
    """Smeared τxz and τyz at the top, middle and bottom of each layer, by integrating ∂σ/∂x and ∂σ/∂y.

    Resultants do not say which moments change. As in a strip, vx is taken as ∂mx/∂x and vy as ∂my/∂y. In a diagonal
    layer ∂mx/∂x changes τxy as well, which adds a τyz that sums to zero over the thickness.
    """
    # A trace of E90 gives a direction without stiffness its limit, the parabola of a solid section.
    trace = 1e-8 * reduce(maximum, (ply.e0 + ply.g_xy for ply in stack))
    stack = [ply._replace(e0=maximum(ply.e0, 2 * trace), e90=maximum(ply.e90, trace)) for ply in stack]
    matrix = Factorised(*abd(stack))
    rate_x, _ = matrix.solve([0.0, 0.0, 0.0, 1.0, 0.0, 0.0])
    rate_y, _ = matrix.solve([0.0, 0.0, 0.0, 0.0, 1.0, 0.0])
    noise = 1e-9 * (absolute(v_x) + absolute(v_y)) / sum(ply.thickness for ply in stack)
    units: list[Real] = [0.0] * 4  # τxz and τyz under a unit vx, then under a unit vy

    def combined() -> tuple[Real, Real]:
        return chop(units[0] * v_x + units[2] * v_y, noise), chop(units[1] * v_x + units[3] * v_y, noise)

    result = []
    for ply in stack:
        xx, yy, xy = ply.stiffness().rows()
        points = [combined()]
        for z in (ply.z + ply.thickness / 4, ply.z - ply.thickness / 4):
            for index, (row, rate) in enumerate(((xx, rate_x), (xy, rate_x), (xy, rate_y), (yy, rate_y))):
                stress = sum(row[i] * (rate[i] + z * rate[i + 3]) for i in range(3))
                units[index] = units[index] + stress * ply.thickness / 2
            points.append(combined())
        result.append(points)
    return result
