"""Elasticity matrices in Kelvin's notation, where one orthogonal matrix rotates compliance and stiffness alike.

Components are ordered 11, 22, 33, 23, 13, 12, and shear components carry a factor √2. Axes 1, 2, 3 are L, R, T in
the wood and L, C, Z in the board. Matrices have the shape (..., 6, 6), with one matrix per row of a sweep.
"""

import numpy as np

from crosslam.mechanics.numeric import Array, Real, cos_sin

_FIRST = np.array([0, 1, 2, 1, 0, 0])
_SECOND = np.array([0, 1, 2, 2, 2, 1])
_WEIGHTS: Array = np.sqrt(np.outer([1.0, 1.0, 1.0, 2.0, 2.0, 2.0], [1.0, 1.0, 1.0, 2.0, 2.0, 2.0]))


def rotation(axis: int, angle_deg: Real) -> Array:
    """The matrix that turns a material about axis 0, 1 or 2 by the right-hand rule."""
    cos, sin = cos_sin(angle_deg)
    a, b = (axis + 1) % 3, (axis + 2) % 3
    q = np.zeros((*np.shape(cos), 3, 3))
    q[..., axis, axis] = 1.0
    q[..., a, a] = q[..., b, b] = cos
    q[..., b, a] = sin
    q[..., a, b] = -sin
    i, j, k, m = _FIRST[:, None], _SECOND[:, None], _FIRST, _SECOND
    turned: Array = (q[..., i, k] * q[..., j, m] + q[..., i, m] * q[..., j, k]) * _WEIGHTS / 2
    return turned


def rotate(matrix: Array, axis: int, angle_deg: Real) -> Array:
    """Compliance or stiffness of the turned material: R·M·Rᵀ (Perret et al. 2019, eq. 4)."""
    turn = rotation(axis, angle_deg)
    return turn @ matrix @ turn.swapaxes(-1, -2)


def invert(matrix: Array) -> Array:
    """Stiffness from compliance, or the reverse, for one matrix or a stack of them."""
    return np.asarray(np.linalg.inv(matrix), dtype=np.float64)


def engineering_compliance(compliance: Array) -> Array:
    """The compliance for engineering shear strains γ = 2ε, in 1/MPa: its shear diagonal is 1/G."""
    return compliance * _WEIGHTS


def engineering_stiffness(stiffness: Array) -> Array:
    """The stiffness for engineering shear strains γ = 2ε, in MPa: its shear diagonal is G."""
    return stiffness / _WEIGHTS
