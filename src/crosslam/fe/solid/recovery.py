"""Displacements, strains and stresses from nodal displacements (node, xyz). Stresses are in x, y, z."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, dok_array

from crosslam.fe.arrays import Floats, Ints
from crosslam.fe.solid.elasticity import VOIGT
from crosslam.fe.solid.mesh import Block, SolidMesh
from crosslam.fe.solid.shapes import WEDGE, Prism

# Takes a displacement gradient, flattened from (3, 3), to the six strains.
SYMMETRIC_PART = np.eye(6)[VOIGT.ravel()]
_ON_SURFACE_MM = 1e-5


def strains(block: Block, displacement: Floats, natural: Floats) -> Floats:
    """Strains (..., element, point, 6) at natural points. `displacement` may have leading axes for load cases."""
    gradients = block.shape.gradients(natural)
    local = gradients.reshape(-1, gradients.shape[2]) @ displacement[..., block.nodes, :]
    gradient = block.inverse[:, None] @ local.reshape(*local.shape[:-2], len(natural), 3, 3)
    return np.asarray(gradient.reshape(-1, 9) @ SYMMETRIC_PART).reshape(*gradient.shape[:-2], 6)


def stresses(stiffness: Floats, strain: Floats) -> Floats:
    """Hooke's law, for one stiffness matrix or one for each point."""
    return np.asarray(strain @ stiffness if stiffness.ndim == 2 else (stiffness @ strain[..., None])[..., 0])


@dataclass(frozen=True, eq=False)
class NodalField:
    """The mesh with its nodes repeated in each ply, since stresses jump at a glue line."""

    node: Ints  # the mesh's node for each point
    ply: Ints
    stress: Floats  # (point, 6), the mean of the ply's elements that meet there
    cells: tuple[tuple[Prism, int, Ints], ...]  # shape, ply and points of each block


def nodal_stresses(mesh: SolidMesh, displacement: Floats) -> NodalField:
    """Stresses in MPa at the nodes, averaged over the elements of each ply and never across a glue line."""
    count = len(mesh.points)
    keys = np.unique(np.concatenate([block.ply * count + block.nodes.ravel() for block in mesh.blocks]))
    total, shares = np.zeros((len(keys), 6)), np.zeros(len(keys))
    cells = []
    for block in mesh.blocks:
        natural = block.shape.nodes
        # Taken just inside the element, so that a node on a joint gets the rings of its own board.
        inside = block.at(natural + 1e-6 * (natural.mean(axis=0) - natural))
        points = np.searchsorted(keys, block.ply * count + block.nodes)
        np.add.at(total, points, stresses(mesh.stiffness_at(block.ply, inside), strains(block, displacement, natural)))
        np.add.at(shares, points, 1)
        cells.append((block.shape, block.ply, points))
    return NodalField(keys % count, keys // count, total / shares[:, None], tuple(cells))


@dataclass(frozen=True, eq=False)
class Samples:
    """Results at chosen points. Where there is no material, `ply` is -1 and the values are zero."""

    ply: Ints
    displacement: Floats
    strain: Floats
    stress: Floats


def sample(mesh: SolidMesh, displacement: Floats, points: Floats, ply: int | None = None) -> Samples:
    """Evaluate at points (n, 3). A point on a glue line belongs to the upper ply, unless `ply` names the other.

    A point shared by several elements of a ply, as on a joint of zero width, gets their mean.
    """
    found = np.full(len(points), -1, dtype=np.intp)
    moved, strain, stress = np.zeros((len(points), 3)), np.zeros((len(points), 6)), np.zeros((len(points), 6))
    for index, share, element, natural in _locate(mesh, points, ply):
        here = share * strains(element, displacement, natural)[0, 0]
        found[index] = element.ply
        moved[index] += share * element.shape.values(natural)[0] @ displacement[element.nodes[0]]
        strain[index] += here
        stress[index] += mesh.stiffness_at(element.ply, points[index]) @ here
    return Samples(found, moved, strain, stress)


def interpolation(mesh: SolidMesh, points: Floats, ply: int | None = None) -> csr_array:
    """The matrix (point, node) that takes nodal values to the points, as in `sample`. A row in a void is empty."""
    matrix = dok_array((len(points), len(mesh.points)))
    for index, share, element, natural in _locate(mesh, points, ply):
        for node, value in zip(element.nodes[0], element.shape.values(natural)[0], strict=True):
            matrix[index, node] += share * value
    return csr_array(matrix)


def _locate(mesh: SolidMesh, points: Floats, ply: int | None) -> Iterator[tuple[int, float, Block, Floats]]:
    """For each element that holds a point: the point's index, the element's share in it, and the place within."""
    for index, point in enumerate(points):
        near = (mesh.levels[:-1] + _ON_SURFACE_MM >= point[2]) & (point[2] >= mesh.levels[1:] - _ON_SURFACE_MM)
        hits: list[tuple[Block, Floats]] = []
        for block in mesh.blocks:
            if near[block.ply] and ply in (None, block.ply) and (not hits or hits[0][0].ply == block.ply):
                elements, natural = _containing(block, point)
                hits += [(block.only(elements[k : k + 1]), natural[k : k + 1]) for k in range(len(elements))]
        for element, natural in hits:
            yield index, 1 / len(hits), element, natural


def _containing(block: Block, point: Floats) -> tuple[Ints, Floats]:
    """The elements that hold the point, and its natural coordinates in each."""
    natural = np.einsum("ei,eij->ej", point - block.origin, block.inverse)
    slack = _ON_SURFACE_MM * np.abs(block.inverse).sum(axis=1)
    inside = ((natural >= -slack) & (natural <= 1 + slack)).all(axis=1)
    if block.shape is WEDGE:
        inside &= natural[:, :2].sum(axis=1) <= 1 + slack[:, :2].sum(axis=1)
    return np.flatnonzero(inside), natural[inside]
