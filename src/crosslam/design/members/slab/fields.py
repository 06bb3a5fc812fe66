"""The effects of each of a slab's load cases, on the final mesh and on one twice as coarse. N and mm.

The cases are solved a few at a time on one factorisation and kept in single precision, so that hundreds of bays fit.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from crosslam.design.members.slab.model import SlabLoading
from crosslam.design.members.slab.pieces import LoadPoints
from crosslam.design.members.slab.seats import Seats
from crosslam.design.members.slab.zones import border_refinements
from crosslam.fe.arrays import Ints, Progress, portion
from crosslam.fe.plate import element
from crosslam.fe.plate.advice import advice
from crosslam.fe.plate.mesh import PlateMesh
from crosslam.fe.plate.meshing import MeshPlan, plan_mesh
from crosslam.fe.plate.model import PlateModel
from crosslam.fe.plate.recovery import recover
from crosslam.fe.plate.solution import CaseResult, PlateSolution, State
from crosslam.fe.plate.system import System
from crosslam.fe.plate.unknowns import SLOPE_X, SLOPE_Y, W
from crosslam.fe.triangulate import QUARTERS, subdivided
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.numeric import Array

MAX_VALUES = 200_000_000  # nodes times load cases times fields, on both meshes

_CASES_AT_ONCE = 10
_MOST_REFINED_NODES = 120_000
_ROUNDING = 1e-7  # of the sum of a case's reactions: a smaller one is nil, and lifts nothing


class Bearings(NamedTuple):
    """Upward forces, each (cases, places): on whole supports, on the seats of columns, and per length of wall."""

    supports: Array
    seats: Array
    stretches: Array


@dataclass(frozen=True)
class SlabFields:
    """`values` is (nodes, fields, cases): the deflection, then the last five of the eight resultants, or all eight.

    `coarse` is the same on the coarse mesh, and `prolong` takes it to the nodes of `plate`. `resultants` is
    (cases, 3): the downward load, and its first moments along x and y from the layout's origin.
    """

    plate: PlateSolution
    values: NDArray[np.floating]
    coarse: NDArray[np.floating] | None
    prolong: sparse.csr_array
    resultants: Array

    @classmethod
    def of(cls, solution: "PlateSolution | SlabFields") -> "SlabFields":
        """From a plate that was solved for `SlabLoading.cases`."""
        if isinstance(solution, SlabFields):
            return solution

        def stacked(states: list[State]) -> Array:
            return np.stack([np.column_stack([state.deflection_mm, state.forces]) for state in states], axis=2)

        resultants = np.zeros((len(solution.cases), 3))
        for row, case in zip(resultants, solution.cases, strict=True):
            for reaction in case.reactions:
                (x, y), (about_x, about_y) = reaction.centre - solution.layout.origin, reaction.moments_nmm[:2]
                row += reaction.forces_n[2] * np.array([1, x, y]) + [0, -about_y, about_x]
        coarse = [case.coarse for case in solution.cases if case.coarse is not None]
        same = sparse.eye_array(len(solution.local_points), format="csr")
        fine = stacked([case.state for case in solution.cases])
        return cls(solution, fine, stacked(coarse) if coarse else None, same, resultants)

    def reader(self, points: Array) -> sparse.csr_array:
        """(points, nodes): interpolates at points from the layout's origin."""
        if not len(points):
            return sparse.csr_array((0, len(self.values)))
        return interpolation(*self.plate.locate(points), len(self.values))

    def read(self, reader: sparse.csr_array, *, coarse: bool = False) -> Array:
        """(points, fields, cases). Without a coarse mesh, the final one stands in for it."""
        values = self.values
        if coarse and self.coarse is not None:
            reader, values = reader @ self.prolong, self.coarse
        flat = reader.astype(values.dtype) @ values.reshape(len(values), -1)
        return np.asarray(flat).reshape(-1, *values.shape[1:])


def interpolation(nodes: Ints, weights: Array, count: int) -> sparse.csr_array:
    """The (points, count) matrix of each point's six nodes and their weights."""
    return sparse.csr_array((weights.ravel(), nodes.ravel(), 6 * np.arange(len(nodes) + 1)), shape=(len(nodes), count))


def slab_mesh(model: PlateModel) -> MeshPlan:
    """The plate's mesh, refined around corners and rims unless that makes it too large."""
    plan = plan_mesh(model)
    wanted = [] if model.mesh.uniform else border_refinements(plan, model.panel.thickness_mm)
    if wanted and plan.node_count < _MOST_REFINED_NODES:
        with suppress(InputError):
            finer = plan_mesh(model, extra=wanted)
            if finer.size_mm == plan.size_mm and finer.node_count < _MOST_REFINED_NODES:
                return finer
    return plan


def most_cases(model: PlateModel, plan: MeshPlan) -> int:
    """How many load cases can be kept on this mesh."""
    return int(MAX_VALUES / (1.25 * plan.node_count * (9 if model.needs_membrane else 6)))


def meshes(model: PlateModel, plan: MeshPlan) -> list[PlateMesh]:
    """The coarse mesh if the error is to be estimated, and last the final one."""
    levels = [plan.coarse, subdivided(plan.coarse)] if model.mesh.estimate_error else [subdivided(plan.coarse)]
    return [PlateMesh(plan.layout, level, plan.anchors) for level in levels]


def element_loads(points: LoadPoints, component: int, shape: tuple[int, int]) -> sparse.csc_array:
    """(elements · 6, cases): the consistent forces on w, or on one of the slopes."""
    used = np.flatnonzero(points.forces[:, component])
    rows = (6 * points.elements[used, None] + np.arange(6)).ravel()
    values = (points.shapes[used] * points.forces[used, component, None]).ravel()
    return sparse.csc_array((values, (rows, np.repeat(points.cases[used], 6))), shape=shape)


def nodal_loads(system: System, points: LoadPoints, count: int) -> sparse.csc_array:
    """(unknowns, cases)."""
    table, size = system.unknowns.table, system.mesh.triangles.size
    total = sparse.csc_array((system.unknowns.size, count))
    for place, component in enumerate((W, SLOPE_X, SLOPE_Y)):
        entries = np.ones(size), (table[:, component].ravel(), np.arange(size))
        total += sparse.csc_array(entries, shape=(total.shape[0], size)) @ element_loads(points, place, (size, count))
    return total


def respond(system: System, forces: Array) -> Array:
    """The displacements under further nodal forces, (unknowns, cases)."""
    return np.asarray(system.basis @ system.factor.solve(system.basis.T @ forces))


def solve_fields(
    model: PlateModel, plan: MeshPlan, loads: SlabLoading, seats: Seats | None, progress: Progress
) -> tuple[SlabFields, list[Bearings]]:
    """`model` holds the drawn loads. The bearings are those of the final mesh and then of the coarse one, if any."""
    *rough, mesh = meshes(model, plan)
    before = [_solve(model, plan, coarse, loads, seats, portion(progress, 0.0, 0.2)) for coarse in rough]
    fields, bearings = _solve(model, plan, mesh, loads, seats, portion(progress, 0.2, 1.0))
    evenly = None
    for coarse, _ in before:
        fields = replace(fields, coarse=coarse.values, prolong=_prolongation(coarse.plate, fields.plate))
        evenly = _state(fields.prolong @ coarse.values[:, :, 0])
    case = CaseResult("even load", _state(fields.values[:, :, 0]), evenly, (), float(fields.resultants[0, 0]), 0.0)
    plate = replace(fields.plate, cases=(case,))
    plate = replace(plate, notices=(*model.panel.stiffness.notices, *plan.notices, *advice(plate)))
    return replace(fields, plate=plate), [bearings, *(found for _, found in before)]


def _state(values: NDArray[np.floating]) -> State:
    full = np.zeros((len(values), 13))
    full[:, 0], full[:, 1 - values.shape[1] :] = values[:, 0], values[:, 1:]
    return State(full)


def _solve(
    model: PlateModel, plan: MeshPlan, mesh: PlateMesh, loads: SlabLoading, seats: Seats | None, progress: Progress
) -> tuple[SlabFields, Bearings]:
    count = len(loads.cases)
    factorised = 10 / (10 + count)
    system = System(model, mesh, portion(progress, 0.0, factorised))
    triangles, originals = mesh.cut(plan.constraints)
    points, applied = mesh.points[originals], loads.on(mesh)
    on_elements, forces = element_loads(applied, 0, (mesh.triangles.size, count)), nodal_loads(system, applied, count)
    readers = seats.readers(mesh) if seats else [sparse.csr_array((0, mesh.triangles.size))] * 3
    bearings = Bearings(*(np.zeros((count, reader.shape[0])) for reader in readers))
    weighted = mesh.mapping.gradients()[..., :6] * mesh.mapping.areas[..., None, None]
    gradients = weighted.reshape(-1, 12, 6).transpose(0, 2, 1)
    kept = len(system.constitutive)
    values = np.zeros((len(points), 1 + kept, count), dtype=np.float32)
    for start in range(0, count, _CASES_AT_ONCE):
        progress(factorised + (1 - factorised) * start / count, "solving the load patterns")
        batch = slice(start, start + _CASES_AT_ONCE)
        displacements = respond(system, forces[:, batch].toarray())
        sampled = system.resultants(displacements)[:, :, -kept:]
        values[:, 0, batch] = displacements[originals]  # the deflections are the first unknowns
        nodal = recover(points, triangles, mesh.mapping.areas, sampled.reshape(len(triangles), 6, -1))
        values[:, 1:, batch] = nodal.reshape(len(points), kept, -1)
        resisted = gradients @ sampled[:, :, -2:].reshape(len(triangles), 12, -1)
        passed = on_elements[:, batch].toarray() - resisted.reshape(mesh.triangles.size, -1)
        for found, reader in zip(bearings, readers, strict=True):
            found[batch] = (reader @ passed).T
    sizes = np.abs(bearings.supports)
    bearings.supports[sizes < _ROUNDING * sizes.sum(axis=1, keepdims=True)] = 0.0
    _, _, upward, about_x, about_y, _ = (system.motions.T @ forces).toarray()
    plate = PlateSolution(
        model=model,
        layout=plan.layout,
        local_points=points,
        triangles=triangles,
        singular=mesh.touching(np.concatenate([plan.singular.points, plan.singular.patch_corners]))[originals],
        cases=(),
        modes=(),
        buckling_modes=(),
        element_size_mm=plan.size_mm,
        unknown_count=system.basis.shape[1],
        area_mm2=float(mesh.mapping.areas.sum()),
        notices=(),
        applied=system.applied,
    )
    same = sparse.eye_array(len(points), format="csr")
    return SlabFields(plate, values, None, same, np.column_stack([-upward, about_y, -about_x])), bearings


def _prolongation(coarse: PlateSolution, fine: PlateSolution) -> sparse.csr_array:
    """Interpolates at the fine nodes, each within the coarse element that was quartered to make it."""
    nodes = np.concatenate([element.CORNERS, element.CORNERS[element.SIDE_NODES[:, ::2]].mean(axis=1)])
    corners = nodes[np.array(QUARTERS)]
    inner = np.concatenate([corners, corners[:, element.SIDE_NODES[:, ::2]].mean(axis=2)], axis=1)
    parent, slot = np.divmod(np.unique(fine.triangles, return_index=True)[1], 24)
    weights = element.shape(inner.reshape(-1, 2))[slot, :6]
    return interpolation(coarse.triangles[parent], weights, len(coarse.local_points))
