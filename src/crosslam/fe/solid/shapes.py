"""The 20-node hexahedron and the 15-node wedge, and their faces. Nodes are in the order of VTK and CalculiX.

Natural coordinates run from 0 to 1. Each basis is the inverse of the Vandermonde matrix of its monomials.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from crosslam.fe.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Shape:
    """A reference element. The quadrature integrates its mass and stiffness matrices exactly."""

    nodes: Floats
    powers: Ints
    points: Floats
    weights: Floats

    @cached_property
    def _coefficients(self) -> Floats:
        return np.asarray(np.linalg.inv(np.prod(self.nodes[:, None] ** self.powers, axis=-1)), dtype=float)

    def values(self, at: Floats) -> Floats:
        """Shape functions, (point, node)."""
        return np.asarray(np.prod(at[:, None] ** self.powers, axis=-1) @ self._coefficients)

    def gradients(self, at: Floats) -> Floats:
        """Their derivatives, (point, natural coordinate, node)."""
        lowered = np.maximum(self.powers - np.eye(at.shape[1], dtype=int)[:, None], 0)
        return np.asarray((self.powers.T * np.prod(at[:, None, None] ** lowered, axis=-1)) @ self._coefficients)

    @cached_property
    def gradient_products(self) -> Floats:
        """Weight times ∂N_a/∂ξ_i · ∂N_b/∂ξ_j at the quadrature points, (point, i, j, a, b)."""
        gradients = self.gradients(self.points)
        return np.asarray(np.einsum("g,gia,gjb->gijab", self.weights, gradients, gradients, order="C"))

    @cached_property
    def gradient_integrals(self) -> Floats:
        """∫ ∂N_a/∂ξ_i · ∂N_b/∂ξ_j over the reference element, (i, j, a, b)."""
        return np.asarray(self.gradient_products.sum(axis=0))

    @cached_property
    def mass(self) -> Floats:
        """∫ Nᵀ·N over an element of unit size."""
        values = self.values(self.points)
        return np.asarray((values.T * self.weights) @ values / self.weights.sum())


def _with_midpoints(corners: list[tuple[int, int]]) -> Floats:
    ring = np.array(corners, dtype=float)
    return np.vstack([ring, (ring + np.roll(ring, -1, axis=0)) / 2])


_roots, _sizes = np.polynomial.legendre.leggauss(3)
_LINE, _LINE_WEIGHTS = (_roots + 1) / 2, _sizes / 2
_SQUARE, _SQUARE_WEIGHTS = np.array(list(product(_LINE, _LINE))), np.outer(_LINE_WEIGHTS, _LINE_WEIGHTS).ravel()
_QUADRATIC = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]

QUAD = Shape(
    _with_midpoints([(0, 0), (1, 0), (1, 1), (0, 1)]), np.array([*_QUADRATIC, (2, 1), (1, 2)]), _SQUARE, _SQUARE_WEIGHTS
)
# The square's rule, collapsed onto the triangle.
TRIANGLE = Shape(
    _with_midpoints([(0, 0), (1, 0), (0, 1)]),
    np.array(_QUADRATIC),
    np.column_stack([_SQUARE[:, 0], _SQUARE[:, 1] * (1 - _SQUARE[:, 0])]),
    _SQUARE_WEIGHTS * (1 - _SQUARE[:, 0]),
)


@dataclass(frozen=True, eq=False)
class Prism(Shape):
    """A face extruded along z. Node k stands over the face's node `over[k]`, at `height[k]` of 0, 1 or 2 halves."""

    face: Shape
    over: Ints
    height: Ints

    @property
    def corners(self) -> int:
        """The number of corners of its face: 3 for the wedge and 4 for the hexahedron."""
        return len(self.face.nodes) // 2

    @property
    def bottom(self) -> Ints:
        """The nodes of the lower face, in the face's order."""
        return np.flatnonzero(self.height == 0)

    @property
    def top(self) -> Ints:
        """The nodes of the upper face."""
        return np.flatnonzero(self.height == 2)

    @property
    def sides(self) -> Ints:
        """The nodes of each upright face, in the order of QUAD."""
        n = self.corners
        a, b = np.arange(n), (np.arange(n) + 1) % n
        return np.column_stack([a, b, b + n, a + n, a + 2 * n, b + 4 * n, a + 3 * n, a + 4 * n])


def _extruded(face: Shape, linear: list[tuple[int, int]]) -> Prism:
    n = len(linear)
    corner, side = np.arange(n), np.arange(n, 2 * n)
    over = np.concatenate([corner, corner, side, side, corner])
    height = np.repeat([0, 2, 0, 2, 1], n)
    powers = [(*power, k) for k in (0, 1) for power in face.powers] + [(*power, 2) for power in linear]
    points = np.array([(*point, z) for point in face.points for z in _LINE])
    weights = np.outer(face.weights, _LINE_WEIGHTS).ravel()
    return Prism(
        nodes=np.column_stack([face.nodes[over], height / 2]),
        powers=np.array(powers),
        points=points,
        weights=weights,
        face=face,
        over=over,
        height=height,
    )


HEXAHEDRON = _extruded(QUAD, [(0, 0), (1, 0), (0, 1), (1, 1)])
WEDGE = _extruded(TRIANGLE, [(0, 0), (1, 0), (0, 1)])
