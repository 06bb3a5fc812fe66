"""Stresses taken at each element's most accurate points in plan, and extrapolated linearly from there.

A long quadratic element in bending carries a false transverse shear, which varies as a parabola along it and vanishes
at the points of the next lower quadrature rule (Barlow points). Read anywhere else, it can exceed the real shear.
"""

from dataclasses import dataclass, replace

import numpy as np

from crosslam.fe.arrays import Floats, Ints
from crosslam.fe.solid.mesh import SolidMesh
from crosslam.fe.solid.recovery import NodalField, interpolation, nodal_stresses
from crosslam.fe.solid.shapes import Prism

_LOW, _HIGH = 0.5 - 12**-0.5, 0.5 + 12**-0.5
_BEST_POINTS = {
    3: np.array([(1, 1), (4, 1), (1, 4)]) / 6,
    4: np.array([(_LOW, _LOW), (_HIGH, _LOW), (_HIGH, _HIGH), (_LOW, _HIGH)]),
}


@dataclass(frozen=True, eq=False)
class _Smoothed(Prism):
    def gradients(self, at: Floats) -> Floats:
        def terms(plan: Floats) -> Floats:
            return np.column_stack([np.ones(len(plan)), plan, plan.prod(axis=1)])[:, : self.corners]

        best = _BEST_POINTS[self.corners]
        weights = terms(at[:, :2]) @ np.linalg.inv(terms(best))
        there = [Prism.gradients(self, np.column_stack([np.tile(point, (len(at), 1)), at[:, 2]])) for point in best]
        return np.asarray(np.einsum("pb,bpij->pij", weights, there))


def smoothed_stresses(mesh: SolidMesh, displacement: Floats) -> NodalField:
    """As `nodal_stresses`."""
    blocks = []
    for block in mesh.blocks:
        s = block.shape
        blocks.append(
            replace(
                block,
                shape=_Smoothed(
                    nodes=s.nodes,
                    powers=s.powers,
                    points=s.points,
                    weights=s.weights,
                    face=s.face,
                    over=s.over,
                    height=s.height,
                ),
            )
        )
    return nodal_stresses(replace(mesh, blocks=tuple(blocks)), displacement)


class ElementField:
    """Displacements and smoothed stresses within each element, with no averaging between neighbours."""

    def __init__(self, mesh: SolidMesh, displacement: Floats) -> None:
        node = np.concatenate([block.nodes.ravel() for block in mesh.blocks])
        blocks, start = [], 0
        for block in mesh.blocks:
            blocks.append(replace(block, nodes=start + np.arange(block.nodes.size).reshape(block.nodes.shape)))
            start += block.nodes.size
        self._apart = replace(mesh, points=mesh.points[node], blocks=tuple(blocks), glue_faces=())
        field = smoothed_stresses(self._apart, displacement[node])
        self._values = np.empty((len(node), 11))
        self._values[field.node] = np.column_stack(
            [displacement[node[field.node]], field.stress, field.ply, np.ones(len(node))]
        )

    def at(self, points: Floats) -> tuple[Ints, Floats, Floats]:
        """The ply of each point, or -1 in a gap; its displacement; and its stress."""
        values = interpolation(self._apart, points) @ self._values
        return np.where(values[:, 10] > 0.5, np.rint(values[:, 9]), -1).astype(np.intp), values[:, :3], values[:, 3:9]
