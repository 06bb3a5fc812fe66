"""The centre lines of a specimen's boards, and where those of neighbouring layers cross."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from crosslam.fe.arrays import Floats, Ints
from crosslam.fe.specimens.specimen import Specimen, board_axes, pitch_mm
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.layup import parallel, square

MAX_CROSSINGS = 20_000
MAX_LAMELLAE = 2_000
_EDGE_MM = 1e-6


@dataclass(frozen=True, eq=False)
class Layout:
    """Lamella i is the line `origin[i] + s·along[i]` for s within `ends[i]`. It is board `number[i]` of its layer."""

    layer: Ints
    number: Ints
    origin: Floats
    along: Floats
    ends: Floats
    pairs: Ints  # (crossing, 2): the upper and the lower lamella
    points: Floats  # (crossing, 2)


def check_layers(specimen: Specimen) -> None:
    """Raises InputError unless there are two or more layers of boards with free edges, each square to the next."""
    layers = specimen.layers
    require(len(layers) >= 2, "layup", "needs at least two layers for the beam grid", len(layers))
    for index, layer in enumerate(layers):
        field = f"layup.layers[{index}]"
        require(layer.board_width_mm is not None, f"{field}.board_width_mm", "is needed for the beam grid")
        require(not layer.edge_glued, f"{field}.edge_glued", "the beam grid has free edges; use the solid model")
    for index, (upper, lower) in enumerate(pairwise(layers), start=1):
        if parallel(upper.angle_deg, lower.angle_deg) or not square(upper.angle_deg, lower.angle_deg):
            raise InputError(
                f"layup.layers[{index}].angle_deg",
                "must be at right angles to the layer above for the beam grid; give parallel layers as one, or use "
                "the solid model",
            )
    area, reach = specimen.length_mm * specimen.width_mm, specimen.length_mm + specimen.width_mm
    crossings = sum(area / (pitch_mm(upper) * pitch_mm(lower)) for upper, lower in pairwise(layers))
    lamellae = sum(reach / pitch_mm(layer) for layer in layers)
    if crossings > MAX_CROSSINGS or lamellae > MAX_LAMELLAE:
        raise InputError(
            "length_mm",
            f"gives about {crossings:.0f} crossings of {lamellae:.0f} lamellae, and the limits are {MAX_CROSSINGS} "
            f"and {MAX_LAMELLAE}; use a smaller specimen or wider boards",
        )


def lay_out(specimen: Specimen) -> Layout:
    """Boards count where their centre line is on the specimen. Those not tied to the main body are left out."""
    check_layers(specimen)
    half = specimen.half_mm[:2]
    parts = []
    for index, layer in enumerate(specimen.layers):
        direction, across = board_axes(layer)
        reach = float(np.abs(across) @ half) - _EDGE_MM
        low, high = ((side * reach - layer.offset_mm) / pitch_mm(layer) for side in (-1, 1))
        numbers = np.arange(int(np.ceil(low)), int(np.floor(high)) + 1)
        origins = np.outer(layer.offset_mm + numbers * pitch_mm(layer), across)
        parts.append((np.full(len(numbers), index), numbers, origins, np.tile(direction, (len(numbers), 1))))
    layers, number, origin, along = (np.concatenate(part) for part in zip(*parts, strict=True))

    pairs = np.argwhere(layers[:, None] + 1 == layers)
    points = origin[pairs].sum(axis=1)  # the lines are at right angles, and each origin is a foot of the perpendicular
    inside = (np.abs(points) <= half + _EDGE_MM).all(axis=1)
    pairs, points = pairs[inside], points[inside]
    require(len(pairs) > 0, "width_mm", "leaves no crossing of two boards on the specimen", specimen.width_mm)
    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(len(layers),) * 2)
    body = connected_components(links, directed=False)[1]
    kept = body == np.bincount(body[pairs[:, 0]]).argmax()
    joined = kept[pairs[:, 0]]
    if joined.mean() < 0.9 or len(np.unique(layers[kept])) < len(specimen.layers):
        raise InputError("width_mm", "is too small for these boards and gaps: the grid falls apart")

    step = np.where(along == 0, 1e-30, along)
    limits = np.sort([(-half - origin) / step, (half - origin) / step], axis=0)
    ends = np.column_stack([limits[0].max(axis=1), limits[1].min(axis=1)])
    renumbered = (np.cumsum(kept) - 1)[pairs[joined]]
    return Layout(
        layer=layers[kept],
        number=number[kept],
        origin=origin[kept],
        along=along[kept],
        ends=ends[kept],
        pairs=renumbered,
        points=points[joined],
    )
