"""Exact solutions of first-order laminate theory, written apart from the product.

They use the textbook convention (z and the deflection both up, the load along z), and convert at the end. Series
follow Navier's method; the stiffness comes from rotating each layer's tensor.
"""

import numpy as np
from scipy.linalg import matrix_balance

from crosslam.fe.plate.panel import PlatePanel
from crosslam.mechanics.plate import PlateStiffness
from crosslam.mechanics.plies import Terms

SPRUCE = (11000.0, 370.0, 0.38, 690.0, 690.0, 50.0)  # E1, E2, nu12, G12, G13, G23
_VOIGT = [(0, 0), (1, 1), (0, 1)]


def laminate(layers, constants=SPRUCE):
    """The 8 x 8 stiffness of (thickness, angle) layers from the top, with a shear correction of 5/6."""
    e1, e2, nu, g12, g13, g23 = constants
    q = np.linalg.inv([[1 / e1, -nu / e1, 0], [-nu / e1, 1 / e2, 0], [0, 0, 1 / g12]])
    index = np.array([[0, 2], [2, 1]])
    tensor = q[index[:, :, None, None], index]
    total, top = np.zeros((8, 8)), sum(thickness for thickness, _ in layers) / 2
    for thickness, angle in layers:
        c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        r = np.array([[c, -s], [s, c]])
        turned = np.einsum("ia,jb,kc,ld,abcd->ijkl", r, r, r, r, tensor)
        plane = np.array([[turned[(*i, *j)] for j in _VOIGT] for i in _VOIGT])
        a, b, d = ((top**n - (top - thickness) ** n) / n for n in (1, 2, 3))
        total[:6, :6] += np.kron([[a, b], [b, d]], plane)
        total[6:, 6:] += 5 / 6 * thickness * r @ np.diag([g13, g23]) @ r.T
        top -= thickness
    return total


def isotropic(thickness, e=10000.0, nu=0.3):
    g = e / (2 + 2 * nu)
    return laminate([(thickness, 0)], (e, e, nu, g, g, g))


def panel_of(matrix, thickness, mass_kg_m2=None, **options):
    """A panel with this 8 x 8 stiffness, whose shear part must be diagonal."""
    blocks = (matrix[:3, :3], matrix[:3, 3:6], matrix[3:6, 3:6])
    a, b, d = (Terms(*block[np.triu_indices(3)].tolist()) for block in blocks)
    return PlatePanel(PlateStiffness(thickness, a, b, d, matrix[6, 6], matrix[7, 7]), mass_kg_m2, **options)


def _terms(a, b, angle_ply):
    """Amplitudes of the strains ε, κ, γ from u, v, W, φx, φy, and whether each is a sine or cosine in x and y."""
    o = 0 * a
    if angle_ply:  # u = sin cos, v = cos sin
        membrane = [[a, o, o, o, o], [o, b, o, o, o], [-b, -a, o, o, o]]
        kinds = ["cc", "cc", "ss"]
    else:  # u = cos sin, v = sin cos
        membrane = [[-a, o, o, o, o], [o, -b, o, o, o], [b, a, o, o, o]]
        kinds = ["ss", "ss", "cc"]
    bending = [[o, o, o, -a, o], [o, o, o, o, -b], [o, o, o, b, a], [o, o, a, o + 1, o], [o, o, b, o, o + 1]]
    return np.moveaxis(np.array(membrane + bending), (0, 1), (-2, -1)), [*kinds, "ss", "ss", "cc", "cs", "sc"]


def navier_stiffness(matrix, alpha, beta, angle_ply=False):
    strains, _ = _terms(np.asarray(alpha, float), np.asarray(beta, float), angle_ply)
    return np.swapaxes(strains, -1, -2) @ matrix @ strains


def navier(matrix, a, b, points, pressure, *, angle_ply=False, terms=199, sinusoidal=False, patch=None):
    """(points, 13) as in `State`, for a downward pressure on a rectangle with hard simple supports.

    The edges are held along themselves for a cross-ply, and across themselves for an antisymmetric angle-ply.
    `patch` is (x0, x1, y0, y1).
    """
    orders = np.arange(1, 2 if sinusoidal else terms + 1, 1 if patch else 2) * np.pi
    alpha, beta = (grid.ravel() for grid in np.meshgrid(orders / a, orders / b))
    x0, x1, y0, y1 = patch or (0, a, 0, b)
    share = (np.cos(alpha * x0) - np.cos(alpha * x1)) * (np.cos(beta * y0) - np.cos(beta * y1))
    load = np.zeros((len(alpha), 5, 1))
    load[:, 2, 0] = -pressure * (1.0 if sinusoidal else 4 * share / (alpha * beta * a * b))
    strains, kinds = _terms(alpha, beta, angle_ply)
    amplitudes = np.linalg.solve(navier_stiffness(matrix, alpha, beta, angle_ply), load)
    forces = (matrix @ strains @ amplitudes)[..., 0] * [1, 1, 1, -1, -1, -1, -1, -1]
    u, v, w, phi_x, phi_y = amplitudes[..., 0].T
    kinds = ["ss", "cs", "sc", *(["sc", "cs"] if angle_ply else ["cs", "sc"]), *kinds]
    x, y = np.asarray(points, float).T
    in_x, in_y = ({"s": np.sin(at), "c": np.cos(at)} for at in (np.outer(x, orders / a), np.outer(y, orders / b)))
    columns = [
        (in_y[kind[1]] @ values.reshape(len(orders), -1) * in_x[kind[0]]).sum(axis=1)
        for values, kind in zip([-w, phi_x, phi_y, u, v, *forces.T], kinds, strict=True)
    ]
    return np.column_stack(columns)


def levy(matrix, a, b, points, pressure, held):
    """(points, 13) for an orthotropic plate under pressure · sin(πx/a), with hard simple supports at x = 0 and a.

    `held` names what is zero on the other two edges, of "w", "x" (the twist) and "y" (the rotation about the edge);
    the force that goes with each of the rest is zero instead. Lévy's method, as six first-order equations in y.
    """
    d11, d12, d22, d66, sx, sy = matrix[[3, 3, 4, 5, 6, 7], [3, 4, 4, 5, 6, 7]]
    k = np.pi / a
    # W sin, φx cos, φy sin, Qy sin, Mxy cos, My sin
    w, px, py, qy, mxy, my = np.eye(6)
    bend = (my + d12 * k * px) / d22
    mx, qx = -d11 * k * px + d12 * bend, sx * (px + k * w)
    rates = np.array([qy / sy - py, mxy / d66 - k * py, bend, k * qx, qx - k * mx, qy + k * mxy])
    rates, (scale, _) = matrix_balance(rates, permute=False, separate=True)
    particular = np.linalg.solve(rates, -pressure * qy / scale)
    roots, vectors = np.linalg.eig(rates)

    def modes(y):
        return vectors * np.exp(roots * (np.asarray(y)[..., None, None] - b * (roots.real > 0)))

    rows = [index if name in held else index + 3 for index, name in enumerate("wxy")]
    weights = np.linalg.solve(np.vstack([modes(0.0)[rows], modes(b)[rows]]), -np.tile(particular[rows], 2))
    x, y = np.asarray(points, float).T
    state = ((modes(y) @ weights).real + particular) * scale
    sine, cosine, zero = np.sin(k * x), np.cos(k * x), 0 * w
    columns = [-w, px, py, zero, zero, zero, zero, zero, -mx, -my, -mxy, -qx, -qy]
    waves = [sine, cosine, sine, sine, sine, sine, sine, sine, sine, sine, cosine, cosine, sine]
    return state @ np.array(columns).T * np.array(waves).T
