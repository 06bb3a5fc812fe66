"""Extrudes a plan mesh through the plies into individual boards. z points up from the mid-plane.

Two elements share nodes only through a whole face that they have in common and that no joint or compliant glue line
parts. Boards that touch along a line or at a point therefore stay apart, and a joint of zero width is a crack that
ends at the glue line of a board bridging it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from crosslam.fe.arrays import Floats, Ints
from crosslam.fe.solid.grading import Grading
from crosslam.fe.solid.groups import merge
from crosslam.fe.solid.plan import Line, Plan, crossings, cuts, direction, plan_mesh
from crosslam.fe.solid.plies import Glue, SolidPly, normal_to
from crosslam.fe.solid.shapes import HEXAHEDRON, WEDGE, Prism, Shape


@dataclass(frozen=True, eq=False)
class Block:
    """The elements of one shape in one ply. A point of an element is `origin + natural @ axes`."""

    shape: Prism
    ply: int
    nodes: Ints  # (element, node)
    origin: Floats
    axes: Floats  # (element, natural coordinate, xyz)

    @cached_property
    def inverse(self) -> Floats:
        """(element, xyz, natural coordinate)."""
        return np.asarray(np.linalg.inv(self.axes), dtype=float)

    @cached_property
    def jacobian(self) -> Floats:
        """Each element's volume in mm³ over that of the reference element."""
        return np.asarray(np.linalg.det(self.axes))

    def at(self, natural: Floats) -> Floats:
        """Coordinates (element, point, xyz) of the same natural points in every element."""
        return self.origin[:, None] + natural @ self.axes

    def only(self, elements: Ints) -> "Block":
        """The block with these elements alone."""
        return replace(self, nodes=self.nodes[elements], origin=self.origin[elements], axes=self.axes[elements])


@dataclass(frozen=True, eq=False)
class GlueFaces:
    """Faces joined by a compliant glue line: the nodes (face, node) above it and below it."""

    shape: Shape
    glue: Glue
    upper: Ints
    lower: Ints
    area: Floats


@dataclass(frozen=True, eq=False)
class SolidMesh:
    """Unknown 3·n + i is displacement i of node n. Ply k lies between `levels[k]` and the lower `levels[k + 1]`."""

    points: Floats
    plies: tuple[SolidPly, ...]
    levels: Floats
    blocks: tuple[Block, ...]
    glue_faces: tuple[GlueFaces, ...]

    @property
    def element_count(self) -> int:
        """The number of elements in all plies."""
        return sum(len(block.nodes) for block in self.blocks)

    def stiffness_at(self, ply: int, points: Floats) -> Floats:
        """The ply's stiffness in x, y, z at points (..., 3); just (6, 6) where it is uniform."""
        return self.plies[ply].stiffness_at(points[..., :2], points[..., 2] - self.levels[ply : ply + 2].mean())

    @cached_property
    def gauss_stiffness(self) -> dict[Block, Floats]:
        """The stiffness at each block's quadrature points."""
        return {block: self.stiffness_at(block.ply, block.at(block.shape.points)) for block in self.blocks}

    def pieces(self) -> Ints:
        """For each node, the number of the connected body it belongs to. All zero if the model is in one piece."""
        links = [(np.repeat(b.nodes[:, 0], b.nodes.shape[1]), b.nodes.ravel()) for b in self.blocks]
        links += [(faces.upper[:, 0], faces.lower[:, 0]) for faces in self.glue_faces]
        return merge(len(self.points), *(np.concatenate(ends) for ends in zip(*links, strict=True)))


def board_mesh(
    outline: Floats, plies: Sequence[SolidPly], grading: Grading, lines: Sequence[Line] = (), upper_half: bool = False
) -> SolidMesh:
    """Mesh the plies, listed top to bottom, over a convex outline.

    `upper_half` meshes z ≥ 0 only, for plies that mirror about the mid-plane; the mesh's plies are then those above.
    """
    plan, heights = plan_mesh(outline, plies, grading, lines), ply_heights(plies, grading)
    if not upper_half:
        return extrude(plan, plies, heights)
    count = len(plies) // 2
    upper, upper_heights = list(plies[:count]), heights[:count]
    if len(plies) % 2:
        middle = plies[count]
        rings = middle.rings and replace(middle.rings, pith_up_mm=-middle.thickness_mm / 4, alternating=False)
        upper.append(replace(middle, thickness_mm=middle.thickness_mm / 2, rings=rings))
        upper_heights.append(np.concatenate([[0], 2 * heights[count][heights[count] > 0.5 + 1e-9] - 1]))
    return extrude(plan, upper, upper_heights, sum(ply.thickness_mm for ply in upper))


def estimate_unknowns(
    outline: Floats, plies: Sequence[SolidPly], grading: Grading, lines: Sequence[Line] = (), upper_half: bool = False
) -> int:
    """The size of `board_mesh` for the same arguments, to about a third, from its lines alone."""
    families = cuts(outline, plies, grading, lines)
    corners = crossings(outline, families)
    slanted = len(families) > 2  # triangles bring a further mid-side node
    total = 0.0
    for ply, height in zip(plies, ply_heights(plies, grading), strict=True):
        share = 1.0
        if ply.jointed:
            normal = normal_to(direction(ply.angle_deg))
            ends = np.sort([(outline @ normal).min(), *families[direction(ply.angle_deg)], (outline @ normal).max()])
            share = float(replace(ply, covers=None).piece((ends[:-1] + ends[1:])[:, None] / 2 * normal)[0].mean())
        total += 3 * corners * share * ((4 + slanted) * (len(height) - 1) + 1)
    return round(total / (1 + upper_half))


def ply_heights(plies: Sequence[SolidPly], grading: Grading) -> list[Floats]:
    """Element boundaries through each ply, from 0 to 1, graded towards the glue lines at which a joint ends."""
    singular = [False, *(a.jointed or b.jointed for a, b in pairwise(plies)), False]
    return [grading.heights(singular[k + 1], singular[k]) for k in range(len(plies))]


def extrude(plan: Plan, plies: Sequence[SolidPly], heights: Sequence[Floats], top_mm: float | None = None) -> SolidMesh:
    """`heights` are as `ply_heights` gives them. `top_mm` is z of the top face; by default half the thickness."""
    depths = np.concatenate([[0], np.cumsum([ply.thickness_mm for ply in plies])])
    levels = (depths[-1] / 2 if top_mm is None else top_mm) - depths
    kinds = [(shape, cells) for shape, cells in ((HEXAHEDRON, plan.quads), (WEDGE, plan.triangles)) if len(cells)]
    centres = [plan.points[cells].mean(axis=1) for _, cells in kinds]
    points: list[Floats] = []
    stacks: dict[tuple[int, int], tuple[Ints, Ints]] = {}  # by ply and kind: plan cells, nodes (slice, cell, node)
    for index, (ply, height) in enumerate(zip(plies, heights, strict=True)):
        halves = np.interp(np.arange(2 * len(height) - 1) / 2, np.arange(len(height)), height)
        z = levels[index + 1] + ply.thickness_mm * halves
        slices = 2 * np.arange(len(height) - 1)[:, None, None]
        wood, keys = [], []
        for (shape, cells), centre in zip(kinds, centres, strict=True):
            present, piece = ply.piece(centre)
            wood.append(np.flatnonzero(present))
            column = piece[present, None] * len(plan.points) + cells[present][:, shape.over]
            keys.append(column * len(z) + slices + shape.height)
        distinct = np.unique(np.concatenate([key.ravel() for key in keys]))
        start = sum(map(len, points))
        points.append(np.column_stack([plan.points[distinct // len(z) % len(plan.points)], z[distinct % len(z)]]))
        for kind, key in enumerate(keys):
            stacks[index, kind] = wood[kind], start + np.searchsorted(distinct, key)

    xyz = np.vstack(points)
    ties = [np.empty((2, 0), dtype=np.intp)]
    glued = []
    for index, ply in enumerate(plies[:-1]):
        for kind, (shape, cells) in enumerate(kinds):
            (above, upper), (below, lower) = stacks[index, kind], stacks[index + 1, kind]
            both, i, j = np.intersect1d(above, below, return_indices=True)
            pair = np.stack([upper[0, i][:, shape.bottom], lower[-1, j][:, shape.top]])
            if ply.glue_below is None:
                ties.append(pair.reshape(2, -1))
            elif len(both):
                spans = plan.points[cells[both][:, [1, shape.corners - 1]]] - plan.points[cells[both, :1]]
                glued.append((shape.face, ply.glue_below, pair, np.linalg.det(spans) * shape.face.weights.sum()))
    number = merge(len(xyz), *np.hstack(ties))
    merged = np.empty((number.max(initial=-1) + 1, 3))
    merged[number] = xyz

    blocks = []
    for (index, kind), (_, stack) in stacks.items():
        if stack.size:
            shape = kinds[kind][0]
            nodes = number[stack.reshape(-1, len(shape.nodes))]
            origin = merged[nodes[:, 0]]
            axes = merged[nodes[:, [1, shape.corners - 1, shape.corners]]] - origin[:, None]
            blocks.append(Block(shape, index, nodes, origin, axes))
    faces = tuple(GlueFaces(face, glue, number[pair[0]], number[pair[1]], area) for face, glue, pair, area in glued)
    return SolidMesh(merged, tuple(plies), levels, tuple(blocks), faces)
