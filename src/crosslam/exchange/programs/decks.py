"""Shell sections as input decks for Abaqus and CalculiX, in N, mm and tonnes.

Both take z along the shell's normal, out of our top face, so no sign changes.
"""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from crosslam import __version__
from crosslam.exchange.naming import ascii_words
from crosslam.exchange.programs.panel import ExportedPanel
from crosslam.io.numbers import significant
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array
from crosslam.mechanics.plies import SmearedPly

CALCULIX_SHEAR = Notice(
    "TRANSVERSE_SHEAR_SMEARED",
    "CalculiX has one element through a composite shell and no shear correction, so every layer is given the "
    "panel's shear stiffness over its thickness. Deflections then include rolling shear, but the transverse shear "
    "stresses are means: take the real ones from layups:computeStresses.",
)
NO_MASS = Notice("MASS_UNKNOWN", "The mass is unknown, so the section has no density.")

_UNITS = "Units: N, mm, MPa, t. The shell's normal points out of the top face."


def element_sets(panels: Sequence[ExportedPanel]) -> list[str]:
    """A distinct label for each panel, of capitals, digits and underscores, that starts with a letter."""
    labels: dict[str, None] = {}
    for number, panel in enumerate(panels, 1):
        label = ascii_words(panel.name, "_", 40).upper()
        label = label if label[:1].isalpha() else f"LAYUP_{label or number}"
        while label in labels:
            label = f"{label}_{number}"
        labels[label] = None
    return list(labels)


def abaqus_deck(panels: Sequence[ExportedPanel]) -> str:
    """A general shell section for each panel: [[A, B], [B, D]] and the transverse shear stiffness."""
    lines = [*_comment(f"Abaqus shell sections from crosslam {__version__}."), *_comment(_UNITS)]
    lines += _comment("Local direction 1 is the layup's x. Add ORIENTATION= where that is not the default direction.")
    for panel, label in zip(panels, element_sets(panels), strict=True):
        a, b, d, s = panel.stiffness.matrices()
        density = f", DENSITY={_number(panel.mass_kg_m2 * 1e-9)}" if panel.mass_kg_m2 else ""
        lines += _heading(panel)
        lines += [f"*SHELL GENERAL SECTION, ELSET={label}{density}", *_triangle(np.block([[a, b], [b, d]]))]
        lines += ["*TRANSVERSE SHEAR STIFFNESS", _numbers((s[0, 0], s[1, 1], s[0, 1]))]
    return "\n".join([*lines, ""])


def calculix_deck(panels: Sequence[ExportedPanel]) -> str:
    """A composite section for each panel, with a material and an orientation for each layer."""
    lines = [*_comment(f"CalculiX composite sections for S8R shells, from crosslam {__version__}."), *_comment(_UNITS)]
    lines += _comment("The orientations are for a panel in the global XY plane, with its normal along +Z.")
    lines += _comment(CALCULIX_SHEAR.message)
    for panel, label in zip(panels, element_sets(panels), strict=True):
        thickness = float(panel.stiffness.thickness_mm)
        shear = panel.stiffness.matrices().s / thickness
        lines += _heading(panel)
        layers = []
        for number, ply in enumerate(panel.plies, 1):
            name = f"L{number}_{label}"
            lines += [f"*MATERIAL, NAME={name}", "*ELASTIC, TYPE=ANISO", *_triangle(_elasticity(ply, shear))]
            if panel.mass_kg_m2:
                lines += ["*DENSITY", _number(panel.mass_kg_m2 * 1e-9 / thickness)]
            axes = (ply.cos, ply.sin, 0.0, -ply.sin, ply.cos, 0.0)
            lines += [f"*ORIENTATION, NAME={name}", _numbers(map(float, axes))]
            layers.append(f"{_number(float(ply.thickness))},,{name},{name}")
        lines += [*_comment("Layers from the bottom face up."), f"*SHELL SECTION, ELSET={label}, COMPOSITE"]
        lines += reversed(layers)
    return "\n".join([*lines, ""])


def _elasticity(ply: SmearedPly, shear: Array) -> Array:
    """A layer over the strains 11, 22, 33, 12, 13, 23 of its own axes, with `shear` given in the panel's.

    Nothing couples to 33, so each layer is in plane stress, although all share one element's thickness strain. The
    modulus across the thickness then only holds the faces apart: the larger of E90 and E0/30.
    """
    q11, q12, q22, q66 = ply.own_stiffness()
    matrix = np.diag(np.array([q11, q22, max(float(ply.e90), float(ply.e0) / 30), q66, 0.0, 0.0]))
    matrix[0, 1] = matrix[1, 0] = q12
    turn = np.array([[ply.cos, ply.sin], [-ply.sin, ply.cos]])
    matrix[4:, 4:] = turn @ shear @ turn.T
    return matrix


def _triangle(matrix: Array) -> list[str]:
    """The 21 terms of the upper triangle, column by column and eight to a line."""
    terms = [matrix[row, column] for column in range(6) for row in range(column + 1)]
    return [_numbers(terms[start : start + 8]) for start in range(0, 21, 8)]


def _heading(panel: ExportedPanel) -> Iterator[str]:
    yield "**"
    yield from _comment(f"{panel.name}: {panel.stiffness.thickness_mm:.6g} mm thick.")
    if panel.convention:
        yield from _comment(f"Convention: {panel.convention}")
    for notice in panel.stiffness.notices if panel.mass_kg_m2 else (*panel.stiffness.notices, NO_MASS):
        yield from _comment(f"{notice.code}: {notice.message}")


def _comment(text: str) -> list[str]:
    """Comment lines of printable ASCII, short enough that neither program reads any of it as data."""
    letters = unicodedata.normalize("NFKD", text.replace("°", " deg"))
    printable = "".join(
        c if " " <= c <= "~" else " " if c.isspace() else "?" for c in letters if not unicodedata.combining(c)
    )
    return [f"** {line}" for line in textwrap.wrap(printable, 100)]


def _numbers(values: Iterable[float]) -> str:
    return ",".join(map(_number, values))


def _number(value: float) -> str:
    """Eight of these fit CalculiX's line of 132 characters."""
    return significant(value, 9)
