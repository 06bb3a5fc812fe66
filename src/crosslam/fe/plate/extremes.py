"""The extremes of a load case, with their positions and how far the mesh affects them."""

from dataclasses import dataclass

import numpy as np

from crosslam.fe.arrays import Floats, Ints
from crosslam.fe.plate.element import shape
from crosslam.fe.plate.quantities import Quantity, plate_fields, stress_fields
from crosslam.fe.plate.solution import CaseResult, PlateSolution

_STEPS = 12
_LATTICE = shape(np.array([(r, s) for r in range(_STEPS + 1) for s in range(_STEPS + 1 - r)]) / _STEPS)[:, :6]
_CRESTS = shape(np.array([(r, s) for r in range(7) for s in range(7 - r)]) / 6)[:, :6]  # part of that lattice
_RIVAL = 0.05  # the share below the best node within which elements are searched too
_UNSETTLED = 0.15  # a change from the coarse mesh above this share of the value


@dataclass(frozen=True)
class Extreme:
    """`mesh_error` is the greatest change from the coarse mesh around the point, in the unit of the value."""

    value: float
    x_mm: float
    y_mm: float
    mesh_error: float | None
    mesh_dependent: bool


def peak(points: Floats, triangles: Ints, values: Floats) -> tuple[float, Floats, int, Ints]:
    """The maximum of a nodal field, between the nodes too: its value and place, the best node, and those around."""
    node = int(values.argmax())
    around = triangles[np.flatnonzero(triangles.ravel() == node) // 6]
    # Another crest, with slightly lower nodes, can be higher between them.
    close = np.flatnonzero((values >= values[node] - _RIVAL * abs(values[node]))[triangles[:, 3:]].any(axis=1))
    if len(close) and values[node]:
        crests = (values[triangles[close]] @ _CRESTS.T).max(axis=1)
        if crests.max() > (values[around] @ _LATTICE.T).max() + 1e-6 * abs(values[node]):
            rival = triangles[close[crests.argmax()]]
            node = int(rival[values[rival].argmax()])
            around = triangles[np.flatnonzero(triangles.ravel() == node) // 6]
    between = values[around] @ _LATTICE.T
    cell, place = np.unravel_index(between.argmax(), between.shape)
    return float(between[cell, place]), _LATTICE[place] @ points[around[cell]], node, around


def extreme(
    solution: PlateSolution, values: Floats, coarse: Floats | None, sign: int = 1, scale: float = 0.0
) -> Extreme:
    """The greatest value of a nodal field, or the least for a `sign` of -1.

    A value far below `scale`, the size of its kind of quantity, is not called mesh-dependent.
    """
    value, place, node, around = peak(solution.local_points, solution.triangles, sign * values)
    error = None if coarse is None else float(np.abs(values[around] - coarse[around]).max())
    unsettled = error is not None and error > _UNSETTLED * max(abs(value), 0.1 * scale)
    x, y = (place + solution.layout.origin).tolist()
    marked = abs(value) > 0.01 * scale and (unsettled or bool(solution.singular[node]))
    return Extreme(sign * value + 0.0, x, y, error, marked)


def plate_extremes(solution: PlateSolution, case: CaseResult) -> dict[Quantity, tuple[Extreme, Extreme]]:
    """The least and greatest displacements and resultants."""
    fields = plate_fields(case.state)
    del fields[Quantity.PRINCIPAL_ANGLE]
    coarse = {} if case.coarse is None else plate_fields(case.coarse)
    # Forces and moments are compared through the thickness as a lever.
    levers = {
        quantity: solution.model.panel.thickness_mm if quantity.value.unit == "kNm/m" else 1.0 for quantity in fields
    }
    sizes = {quantity: float(np.abs(values).max()) / levers[quantity] for quantity, values in fields.items()}
    found = {}
    for quantity, values in fields.items():
        kin = [size for other, size in sizes.items() if other.name[0] == quantity.name[0]]
        scale = max(*kin, 1e-4 * max(sizes.values())) * levers[quantity]
        pair = [extreme(solution, values, coarse.get(quantity), sign, scale) for sign in (-1, 1)]
        if quantity.value.unit == "mm":  # displacements are finite at singular points
            pair = [
                Extreme(e.value, e.x_mm, e.y_mm, e.mesh_error, (e.mesh_error or 0.0) > _UNSETTLED * scale) for e in pair
            ]
        found[quantity] = (pair[0], pair[1])
    return found


def layer_extremes(solution: PlateSolution, case: CaseResult) -> list[dict[Quantity, Extreme]]:
    """The worst stresses of each layer, from the top. Empty without a layup."""
    panel = solution.model.panel
    fields = stress_fields(panel, case.state)
    coarse = {} if case.coarse is None else stress_fields(panel, case.coarse)
    largest = max((float(np.abs(layers).max()) for layers in fields.values()), default=0.0)
    scales = {quantity: max(float(np.abs(layers).max()), 0.01 * largest) for quantity, layers in fields.items()}
    return [
        {
            quantity: extreme(
                solution,
                layers[index],
                coarse[quantity][index] if coarse else None,
                -1 if quantity is Quantity.COMPRESSION else 1,
                scales[quantity],
            )
            for quantity, layers in fields.items()
        }
        for index in range(len(panel.layup.layers) if panel.layup else 0)
    ]


def max_deflection_mm(solution: PlateSolution, case: CaseResult) -> float:
    """The greatest magnitude of the deflection, up or down."""
    deflection = case.state.deflection_mm
    return max(peak(solution.local_points, solution.triangles, sign * deflection)[0] for sign in (1, -1)) + 0.0
