"""The beam grid as a plane frame. Unknowns 3·n to 3·n + 2 are the motion of node n along x, along y and about z."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from crosslam.fe.arrays import Floats, Ints
from crosslam.fe.assembly import assemble
from crosslam.fe.grid.beam import SteppedBeam, deformation_matrix, rigid_arm
from crosslam.fe.grid.layout import Layout, lay_out
from crosslam.fe.grid.options import GridOptions, crossing_springs, lamella_beam, shear_modulus, width_mm
from crosslam.fe.specimens.specimen import Specimen
from crosslam.mechanics.errors import InputError

# Crossings closer than this share a node through rigid arms. A shorter beam would spoil the conditioning.
_SAME_NODE_MM = 1.0


@dataclass(frozen=True, eq=False)
class Lamella:
    """A beam with nodes at `stations`. `turn` takes a node's motion to the lamella's axes."""

    layer: int
    number: int
    origin: Floats
    turn: Floats
    beam: SteppedBeam
    stations: Floats
    nodes: Ints

    @property
    def strain_matrix(self) -> Floats:
        """From the motion of each element's two nodes to its deformation: (element, 3, 6)."""
        return deformation_matrix(np.diff(self.stations)) @ np.kron(np.eye(2), self.turn)

    @property
    def element_nodes(self) -> Ints:
        """The two nodes of each beam element, (element, end)."""
        return np.column_stack([self.nodes[:-1], self.nodes[1:]])

    def end_forces(self, motion: Floats) -> Floats:
        """N, V and M on the far end of each element, from the motion (node, 3) of the frame."""
        deformation = self.strain_matrix @ motion[self.element_nodes].reshape(-1, 6, 1)
        flexibility = self.beam.flexibility(self.stations[:-1], self.stations[1:])
        return np.asarray(np.linalg.solve(flexibility, deformation)[..., 0], dtype=float)

    def beside(self, motion: Floats, point: Floats) -> Floats:
        """The motion of the centre line where it passes a point. Beyond its last node the lamella stays straight."""
        s = self.turn[0, :2] @ (point - self.origin)
        k = max(int(np.searchsorted(self.stations, s)) - 1, 0)
        start, here = self.stations[k : k + 1], np.array([s])
        state = rigid_arm(here - start, np.zeros(1))[0] @ self.turn @ motion[self.nodes[k]]
        if start[0] < s <= self.stations[-1]:
            normal, shear, moment = self.end_forces(motion)[k]
            state += self.beam.flexibility(start, here)[0] @ (
                normal,
                shear,
                moment + shear * (self.stations[k + 1] - s),
            )
        return np.asarray(self.turn.T @ state)


@dataclass(frozen=True, eq=False)
class Frame:
    """`slip_matrix` (crossing, 3, 6) gives the relative motion at a crossing, which `springs` (crossing, 3) resist."""

    points: Floats
    lamellae: tuple[Lamella, ...]
    crossing_nodes: Ints
    slip_matrix: Floats
    springs: Floats
    base: Ints  # the nodes under each platen
    head: Ints

    def stiffness(self) -> csr_array:
        """The stiffness matrix of the lamellae and of the springs at their crossings, in N, mm and rad."""
        matrices = [np.swapaxes(self.slip_matrix, 1, 2) @ (self.springs[:, :, None] * self.slip_matrix)]
        for lamella in self.lamellae:
            flexibility = lamella.beam.flexibility(lamella.stations[:-1], lamella.stations[1:])
            strain = lamella.strain_matrix
            matrices.append(np.swapaxes(strain, 1, 2) @ np.linalg.solve(flexibility, strain))
        nodes = np.concatenate([self.crossing_nodes, *(lamella.element_nodes for lamella in self.lamellae)])
        unknowns = (3 * nodes[:, :, None] + np.arange(3)).reshape(-1, 6)
        return assemble(np.concatenate(matrices), unknowns, 3 * len(self.points))


def build_frame(specimen: Specimen, options: GridOptions) -> Frame:
    """A beam for each board and springs at each crossing, in N and mm (KIT thesis, section 5.2.2)."""
    layout = lay_out(specimen)
    crossing_nodes = np.empty_like(layout.pairs)
    lamellae, count = [], 0
    for index in range(len(layout.layer)):
        lamella = _lamella(specimen, options, layout, index, count)
        crossing, side = np.nonzero(layout.pairs == index)
        stations = layout.points[crossing] @ layout.along[index]
        crossing_nodes[crossing, side] = lamella.nodes[np.abs(stations[:, None] - lamella.stations).argmin(axis=1)]
        lamellae.append(lamella)
        count += len(lamella.nodes)
    points = np.concatenate([lamella.origin + np.outer(lamella.stations, lamella.turn[0, :2]) for lamella in lamellae])
    upper, lower = (rigid_arm(*(layout.points - points[nodes]).T) for nodes in crossing_nodes.T)
    by_joint = np.array([crossing_springs(*pair, options) for pair in pairwise(specimen.layers)])[:, [0, 0, 1]]
    base, head = (np.flatnonzero(np.abs(points[:, 0] - end * specimen.length_mm / 2) < 1e-6) for end in (-1, 1))
    if not (len(base) and len(head)):
        raise InputError("width_mm", "is too small for these boards and gaps: no lamella reaches a platen")
    springs = by_joint[layout.layer[layout.pairs[:, 0]]]
    return Frame(
        points=points,
        lamellae=tuple(lamellae),
        crossing_nodes=crossing_nodes,
        slip_matrix=np.concatenate([upper, -lower], axis=2),
        springs=springs,
        base=base,
        head=head,
    )


def _lamella(specimen: Specimen, options: GridOptions, layout: Layout, index: int, first_node: int) -> Lamella:
    layers, layer = specimen.layers, int(layout.layer[index])
    origin, (c, s), ends = layout.origin[index], layout.along[index], layout.ends[index]
    crossing, side = np.nonzero(layout.pairs == index)
    crossings = layout.points[crossing] @ (c, s)
    widths = np.array([width_mm(layers[k]) for k in layout.layer[layout.pairs[crossing, 1 - side]]])
    stations = list(ends[np.abs(np.abs(origin[0] + c * ends) - specimen.length_mm / 2) < 1e-6])
    for station in np.unique(crossings):
        if not stations or np.abs(np.array(stations) - station).min() > _SAME_NODE_MM:
            stations.append(station)
    g_mpa = shear_modulus(layers, layer, options)
    beam = lamella_beam(layers[layer], g_mpa, ends, crossings, widths, options.stiffened_zones)
    turn = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]])
    nodes = first_node + np.arange(len(stations))
    return Lamella(
        layer=layer,
        number=int(layout.number[index]),
        origin=origin,
        turn=turn,
        beam=beam,
        stations=np.sort(stations),
        nodes=nodes,
    )
