"""Writes meshes and fields as VTK XML unstructured grids, for ParaView."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np
from numpy.typing import NDArray

from crosslam.fe.arrays import Floats, Ints
from crosslam.io.xml import printable

VTU_CONTENT_TYPE = "application/vnd.vtk.vtu+xml"

# VTK's type number and the node count. Nodes come in VTK's order: corners, edges, faces, centre.
CELL_TYPES = {
    "line": (3, 2),
    "triangle": (5, 3),
    "quad": (9, 4),
    "tetra": (10, 4),
    "hexahedron": (12, 8),
    "wedge": (13, 6),
    "pyramid": (14, 5),
    "line3": (21, 3),
    "triangle6": (22, 6),
    "quad8": (23, 8),
    "tetra10": (24, 10),
    "hexahedron20": (25, 20),
    "wedge15": (26, 15),
    "quad9": (28, 9),
    "hexahedron27": (29, 27),
    "wedge18": (32, 18),
}


def write_vtu(
    points: Floats,
    cells: Sequence[tuple[str, Ints]],
    point_data: Mapping[str, NDArray[Any]] | None = None,
    cell_data: Mapping[str, NDArray[Any]] | None = None,
) -> bytes:
    """A compressed .vtu file. `cells` lists blocks of (a name in CELL_TYPES, nodes of each cell).

    A field has one row per point, or per cell through all blocks, and any number of columns. Coordinates are stored
    in double precision, and fields in single.
    """
    for name, nodes in cells:
        if nodes.shape[1] != CELL_TYPES[name][1]:
            raise ValueError(f"a {name} has {CELL_TYPES[name][1]} nodes, not {nodes.shape[1]}")
    counts = [len(nodes) for _, nodes in cells]
    spatial = np.zeros((len(points), 3))
    spatial[:, : points.shape[1]] = points
    parts = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64"'
        ' compressor="vtkZLibDataCompressor">',
        f'<UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="{sum(counts)}">',
        f"<Points>{_array('points', spatial, 'Float64')}</Points><Cells>",
        _array("connectivity", np.concatenate([nodes.ravel() for _, nodes in cells]), "Int32"),
        _array("offsets", np.cumsum(np.repeat([nodes.shape[1] for _, nodes in cells], counts)), "Int32"),
        _array("types", np.repeat([CELL_TYPES[name][0] for name, _ in cells], counts), "UInt8"),
        f"</Cells><PointData>{_fields(point_data or {}, len(points))}</PointData>",
        f"<CellData>{_fields(cell_data or {}, sum(counts))}</CellData>",
        "</Piece></UnstructuredGrid></VTKFile>\n",
    ]
    return "\n".join(parts).encode()


def _fields(fields: Mapping[str, NDArray[Any]], rows: int) -> str:
    for name, values in fields.items():
        if len(values) != rows:
            raise ValueError(f"field {name!r} has {len(values)} rows, not {rows}")
    return "\n".join(_array(name, v, "Float32" if v.dtype.kind == "f" else "Int32") for name, v in fields.items())


def _array(name: str, values: NDArray[Any], kind: str) -> str:
    raw = values.astype(np.dtype(kind.lower()).newbyteorder("<")).tobytes()
    packed = zlib.compress(raw, 1)
    header = np.array([1, len(raw), len(raw), len(packed)], dtype="<u8").tobytes()
    components = f' NumberOfComponents="{values[0].size}"' if values.ndim > 1 else ""
    return (
        f'<DataArray type="{kind}" Name={quoteattr(printable(name))}{components} format="binary">'
        f"{(base64.b64encode(header) + base64.b64encode(packed)).decode()}</DataArray>"
    )
