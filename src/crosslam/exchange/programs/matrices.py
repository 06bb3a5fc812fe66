"""Tables of stiffness terms, as CSV in kN and m: RFEM's 8 × 8 matrix, and our own terms."""

from collections.abc import Sequence

import numpy as np

from crosslam.exchange.programs.panel import ExportedPanel
from crosslam.io.numbers import significant
from crosslam.io.tables.writing import csv_table
from crosslam.mechanics.notices import Notice, as_text
from crosslam.mechanics.numeric import Array
from crosslam.mechanics.plate import PlateStiffness
from crosslam.mechanics.plies import Terms

_FORCES = (
    *("m_x [kNm/m]", "m_y [kNm/m]", "m_xy [kNm/m]", "v_x [kN/m]", "v_y [kN/m]"),
    *("n_x [kN/m]", "n_y [kN/m]", "n_xy [kN/m]"),
)
_STRAINS = ("kappa_x [1/m]", "kappa_y [1/m]", "kappa_xy [1/m]", "gamma_xz", "gamma_yz", "eps_x", "eps_y", "gamma_xy")
_BLOCKS = (("membrane_kn_m", 1.0), ("coupling_kn", 1e3), ("bending_knm", 1e6))


def rfem_matrix(stiffness: PlateStiffness, z_up: bool = False) -> Array:
    """D11 to D88 in kN and m: bending, transverse shear, membrane. Moments are ∫ σ z dz in the surface's own axes.

    RFEM's local z usually points down. Its axes are then ours after a half turn about x, so y and z change sign,
    and with them the curvatures along x and y, γxz and γxy.
    """
    a, b, d, s = stiffness.matrices()
    matrix = np.zeros((8, 8))
    matrix[:3, :3], matrix[3:5, 3:5], matrix[5:, 5:] = d / 1e6, s, a
    matrix[:3, 5:] = matrix[5:, :3] = b / 1e3
    signs = np.ones(8) if z_up else np.array([-1.0, -1.0, 1.0, -1.0, 1.0, 1.0, 1.0, -1.0])
    turned: Array = matrix * np.outer(signs, signs)
    return turned


def rfem_csv(panels: Sequence[ExportedPanel], z_up: bool = False) -> str:
    """Eight rows for each panel. The heading of the labels goes on with a remark on each panel that has one.

    The remarks stand there so that every line has ten cells, and all but the first hold only a panel's terms.
    """
    rows: list[Sequence[str | float]] = []
    remarks = []
    for panel in panels:
        if remark := _rfem_remark(panel, len(rows) + 2, z_up):
            remarks.append(remark)
        matrix = rfem_matrix(panel.stiffness, z_up).tolist()
        rows += ((panel.name, force, *map(_rounded, terms)) for force, terms in zip(_FORCES, matrix, strict=True))
    return csv_table([("name", " || ".join(["row", *remarks]), *_STRAINS), *rows]).decode()


def _rfem_remark(panel: ExportedPanel, first_row: int, z_up: bool) -> str:
    """The convention and warnings, with no comma, quotation mark or line break for a plain reader to split at."""
    convention = f"Convention: {panel.convention}." if panel.convention else ""
    warnings = as_text([*panel.stiffness.notices, *rfem_notices([panel], z_up)])
    if not convention and not warnings:
        return ""
    text = " | ".join(filter(None, (f"Rows {first_row} to {first_row + 7}", panel.name, convention, warnings)))
    return " ".join(text.replace(",", ";").replace('"', "'").split())


def rfem_notices(panels: Sequence[ExportedPanel], z_up: bool) -> list[Notice]:
    """A notice on the signs of the coupling terms, if any panel has one."""
    plates = (panel.stiffness for panel in panels)
    skew = (
        (p.membrane.c16, p.membrane.c26, p.bending.c16, p.bending.c26, p.shear_coupling, *p.coupling) for p in plates
    )
    if not any(map(any, skew)):
        return []
    side = "out of the top face" if z_up else "out of the bottom face, and y opposite to ours"
    text = (
        f"The signs of the coupling terms hold for a surface with its local x along ours and its local z {side}. "
        "They have not been confirmed in RFEM itself: check the direction in which a test panel bends and twists."
    )
    return [Notice("COUPLING_SIGNS_DEPEND_ON_AXES", text)]


def terms_csv(panels: Sequence[ExportedPanel]) -> str:
    """One row for each panel, under the field names of a plate stiffness."""
    terms = [f"{block}.{term}" for block, _ in _BLOCKS for term in Terms._fields]
    shear = ("shear_kn_m.xz", "shear_kn_m.yz", "shear_coupling")
    rows: list[Sequence[str | float | None]] = [
        ("name", "thickness_mm", "mass_kg_m2", *terms, *shear, "notices", "convention", "warnings")
    ]
    for panel in panels:
        plate = panel.stiffness
        blocks = zip((plate.membrane, plate.coupling, plate.bending), _BLOCKS, strict=True)
        values = [term / unit for block, (_, unit) in blocks for term in block]
        values += [plate.shear_xz, plate.shear_yz, plate.shear_coupling]
        mass = None if panel.mass_kg_m2 is None else _rounded(panel.mass_kg_m2)
        codes = " ".join(dict.fromkeys(notice.code for notice in plate.notices))
        numbers = (_rounded(float(plate.thickness_mm)), mass, *(_rounded(float(value)) for value in values))
        rows.append((panel.name, *numbers, codes, panel.convention, as_text(plate.notices)))
    return csv_table(rows).decode()


def _rounded(value: float) -> float:
    return float(significant(value, 10))
