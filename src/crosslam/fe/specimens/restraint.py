"""Reduces a solid model to its independent unknowns: u = T·q, for the ties of symmetry and the rigid bearings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack

from crosslam.fe.arrays import Bools, Floats, Ints
from crosslam.fe.solid.groups import merge
from crosslam.fe.solid.loads import faces_where, nodal_volumes
from crosslam.fe.solid.mesh import SolidMesh
from crosslam.fe.specimens.rig import Bearing, Vector
from crosslam.fe.specimens.symmetry import ON_PLANE_MM, Symmetry
from crosslam.mechanics.errors import InputError

_MOST_LOOSE = 0.05  # of the wood. Offcuts at the specimen's corners stay far below it.


@dataclass(frozen=True, eq=False)
class Restraint:
    """`places` locates each q for the solver, and `forces` holds the bearings' loads on them.

    `plates` gives the q of the translation of each leading bearing, by centre and component. `floating` spans the
    rigid-body motions that nothing prevents, as columns of q. Nodes outside `attached` are offcuts, glued to nothing.
    """

    matrix: csr_array
    places: Floats
    forces: Floats
    plates: dict[tuple[Vector, int], int]
    floating: Floats
    attached: Bools


def restrain(mesh: SolidMesh, symmetry: Symmetry, bearings: Sequence[Bearing]) -> Restraint:
    """T and the forces in N on the independent unknowns. Wood that nothing joins to the main body is left out."""
    size = mesh.points.size
    first, second, sign = symmetry.ties(mesh)
    attached = _main_body(mesh, first // 3, second // 3)
    taken = np.repeat(~attached, 3)
    columns: list[coo_array] = []
    places, forces = [], []
    plates: dict[tuple[Vector, int], int] = {}
    for bearing in bearings:
        if symmetry.leading(bearing.centre_mm)[0] != bearing.centre_mm:
            continue
        nodes, signs = _nodes_under(mesh, symmetry, bearing, attached)
        fixing = symmetry.fixing(bearing.centre_mm)
        arms = mesh.points[nodes] * signs - bearing.centre_mm
        for component, tilts in bearing.grips.items():
            taken[3 * nodes + component] = True
            for axis in () if bearing.fixed else (None, *tilts):
                if any(image[component] * (1 if axis is None else image[axis]) < 0 for image in fixing):
                    continue
                if axis is None:
                    plates[bearing.centre_mm, component] = len(columns)
                shape = signs[:, component] * (1 if axis is None else arms[:, axis] / bearing.half_mm[axis])
                columns.append(coo_array((shape, (3 * nodes + component, 0 * nodes)), shape=(size, 1)))
                places.append(bearing.centre_mm)
                forces.append(bearing.force_n[component] / len(fixing) if axis is None else 0.0)

    # Unknown i stands for +u[i] and size + i for -u[i]. One that ends up tied to its own negative is zero.
    flip = np.where(sign < 0, size, 0)
    group = merge(
        2 * size, np.concatenate([first, first + size]), np.concatenate([second + flip, second + size - flip])
    )
    plus, minus = group[:size], group[size:]
    free = np.flatnonzero((plus != minus) & ~taken)
    _, leader, column = np.unique(np.minimum(plus, minus)[free], return_index=True, return_inverse=True)
    own = coo_array((np.where(plus < minus, 1.0, -1.0)[free], (free, column)), shape=(size, len(leader)))
    matrix = csr_array(hstack([*columns, own]))
    return Restraint(
        matrix=matrix,
        places=np.vstack([np.reshape(places, (-1, 3)), mesh.points[free[leader] // 3]]),
        forces=np.concatenate([forces, np.zeros(len(leader))]),
        plates=plates,
        floating=_floating(mesh.points, attached, matrix),
        attached=attached,
    )


def _main_body(mesh: SolidMesh, first: Ints, second: Ints) -> Bools:
    piece = mesh.pieces()
    body = merge(int(piece.max()) + 1, piece[first], piece[second])[piece]
    volumes = np.bincount(body, nodal_volumes(mesh))
    if volumes.max() < (1 - _MOST_LOOSE) * volumes.sum():
        raise InputError("layup", "falls apart at this size: its boards are not all held by crossing or glued layers")
    return np.asarray(body == volumes.argmax())


def _nodes_under(mesh: SolidMesh, symmetry: Symmetry, bearing: Bearing, attached: Bools) -> tuple[Ints, Floats]:
    """The nodes of which an image lies under the plate, and the signs of that image."""
    signs = np.zeros_like(mesh.points)
    for image in symmetry.images[::-1]:
        inside = np.abs(mesh.points * image - bearing.centre_mm) <= np.add(bearing.half_mm, ON_PLANE_MM)
        for faces in faces_where(mesh, partial(_these, inside.all(axis=1) & attached)):
            signs[faces.nodes] = image
    nodes = np.flatnonzero(signs[:, 0])
    if not len(nodes):
        raise InputError(bearing.field, "puts a bearing plate on no wood: it lies over a gap")
    return nodes, signs[nodes]


def _these(chosen: Bools, points: Floats) -> Bools:
    return chosen


def _floating(points: Floats, attached: Bools, matrix: csr_array) -> Floats:
    """The combinations of the six rigid-body motions that T can represent."""
    from scipy.sparse.linalg import splu

    arms = points / np.abs(points).max()
    motions = [np.broadcast_to(axis, points.shape) for axis in np.eye(3)] + [np.cross(axis, arms) for axis in np.eye(3)]
    rigid = np.column_stack([(motion * attached[:, None]).ravel() for motion in motions])
    fitted = splu((matrix.T @ matrix).tocsc()).solve(matrix.T @ rigid)
    _, misfit, mixes = np.linalg.svd(rigid - matrix @ fitted, full_matrices=False)
    return np.asarray(fitted @ mixes[misfit < 1e-4].T)
