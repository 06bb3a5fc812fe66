"""The mirror images and half turns that a specimen shares with its loading, and the part that is left to mesh."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from crosslam.fe.arrays import Bools, Floats, Ints
from crosslam.fe.solid.loads import faces_where
from crosslam.fe.solid.mesh import SolidMesh
from crosslam.fe.solid.plies import SolidPly
from crosslam.fe.specimens.rig import Signs, Vector, X, Y, Z

IDENTITY: Signs = (1, 1, 1)
ON_PLANE_MM = 2e-3  # mesh lines closer than half of this are merged


@dataclass(frozen=True)
class Symmetry:
    """A group of sign changes S with u(S·p) = S·u(p). Only the positive side of each `halved` axis is meshed."""

    images: tuple[Signs, ...] = (IDENTITY,)

    @property
    def halved(self) -> list[int]:
        """The axes along which only half of the specimen is meshed."""
        in_plan = {signs[:2] for signs in self.images}
        axes = [X, Y] if len(in_plan) == 4 else [Y] if (1, -1) in in_plan else [X] if len(in_plan) == 2 else []
        return [*axes, Z] if (1, 1, -1) in self.images else axes

    def meshed(self, points: Floats) -> Bools:
        """Which points (n, 2 or 3) lie in the meshed part."""
        return np.asarray((points[:, [axis for axis in self.halved if axis < points.shape[1]]] >= -1e-9).all(axis=1))

    def folding(self, points: Floats) -> Floats:
        """For each point (n, 3), the signs that take it into the meshed part."""
        signs = np.ones_like(points)
        for image in self.images[::-1]:
            signs[self.meshed(points * image)] = image
        return signs

    def leading(self, point: Vector) -> tuple[Vector, Signs]:
        """The one image of a point that stands for them all, and the signs that lead to it."""
        x, y, z = point
        return max(((i * x, j * y, k * z), (i, j, k)) for i, j, k in self.images)

    def fixing(self, point: Sequence[float]) -> list[Signs]:
        """The images that leave a point where it is."""
        return [image for image in self.images if np.allclose(np.multiply(point, image), point, atol=1e-9)]

    def ties(self, mesh: SolidMesh) -> tuple[Ints, Ints, Floats]:
        """Unknowns a and b on the cuts, and signs s, with u[a] = s·u[b]."""
        from scipy.spatial import KDTree

        nodes: list[Ints] = [np.empty(0, dtype=np.intp)]
        keys = [np.empty((0, 3))]
        for axis in self.halved:
            for faces in faces_where(mesh, partial(_on_cut, axis)):
                corners = mesh.points[faces.nodes]
                centres = corners.mean(axis=1)
                whole = _wood_runs_on(mesh.plies[faces.ply], centres, axis)
                nodes.append(faces.nodes[whole].ravel())
                # Nodes on either side of a joint coincide. A step towards the middle of the face tells them apart.
                keys.append((0.75 * corners + 0.25 * centres[:, None])[whole].reshape(-1, 3))
        node, key = np.concatenate(nodes), np.concatenate(keys)
        links: list[tuple[Ints, Ints, Floats]] = [(np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp), np.empty(0))]
        matched = np.zeros(len(node), dtype=bool)
        for image in self.images[1:]:
            distance, partner = KDTree(key).query(key * image, distance_upper_bound=ON_PLANE_MM)
            found = np.isfinite(distance)
            matched |= found
            links += [
                (3 * node[found] + k, 3 * node[np.asarray(partner)[found]] + k, np.full(found.sum(), float(image[k])))
                for k in range(3)
            ]
        if not matched.all():
            raise RuntimeError("the mesh does not mirror on a cut of symmetry")
        first, second, sign = (np.concatenate(part) for part in zip(*links, strict=True))
        return first, second, sign


def shared_symmetry(plies: Sequence[SolidPly], candidates: Iterable[Signs]) -> Symmetry:
    """Those `candidates` that map every board onto a board like it. With the identity they must form a group."""
    images = [signs for signs in candidates if signs != IDENTITY and _maps_onto_itself(plies, signs)]
    return Symmetry((IDENTITY, *images))


def _maps_onto_itself(plies: Sequence[SolidPly], signs: Signs) -> bool:
    if signs[Z] < 0 and len(plies) % 2 == 0:
        return False  # the mid-plane would be a glue line
    for ply, image in zip(plies, plies[:: signs[Z]], strict=True):
        sense = float((ply.normal * signs[:2]) @ image.normal)
        skew = float((ply.normal * signs[:2]) @ (image.normal[1], -image.normal[0]))
        alike = ply.thickness_mm == image.thickness_mm and np.array_equal(ply.stiffness, image.stiffness)
        if not alike or abs(skew) > 1e-12 or ply.jointed != image.jointed:
            return False
        if ply.jointed:
            shift = (sense * ply.centre_mm - image.centre_mm) / ply.pitch_mm
            if (ply.width_mm, ply.gap_mm) != (image.width_mm, image.gap_mm) or abs(shift - round(shift)) > 1e-11:
                return False
    return True


def _wood_runs_on(ply: SolidPly, centres: Floats, axis: int) -> Bools:
    """False for the faces on a cut that are the free edge of a board."""
    if axis == Z or not ply.jointed or abs(ply.normal[axis]) < 1 - 1e-12:
        return np.ones(len(centres), dtype=bool)
    assert ply.width_mm is not None
    return np.asarray(np.abs(ply.across(centres[:, :2])[1]) < ply.width_mm / 2 - ON_PLANE_MM)


def _on_cut(axis: int, points: Floats) -> Bools:
    return np.asarray(np.abs(points[:, axis]) < ON_PLANE_MM)
