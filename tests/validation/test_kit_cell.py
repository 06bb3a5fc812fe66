"""The periodic cell

Five series of diagonal compression tests (tables 6 and 13), with the material of table 29, beside the thesis's Abaqus
model of the whole specimen (tables 30 to 32). Nothing is fitted. Moduli are in MPa on the nominal net thickness.

The width of the joints was not measured, and it matters: read the five tables as a range. The error of the Abaqus
model lies within that range, so the cell does not beat it. No one width suits all series: A0, without voids, is too
soft at every width, and A1 and A2 are too stiff unless the joints are wide. Likely causes are contact and stray glue in
the joints of A0, and specimens only two to three pitches wide, where the cell is endless.
"""

from functools import cache

import numpy as np
import pytest

from crosslam.fe.cell.homogenize import in_plane_shear
from crosslam.fe.cell.request import CellProblem
from tests.cell.layups import SERIES, karlsruhe
from tests.specimens.published import KIT_ABAQUS
from tests.validation.measured import KARLSRUHE_NOTE, in_plane

ROUTE = "cells:homogenize"
RECOMPUTED = {0: ("438", "235", "172", "272", "302"), 5: ("392", "183", "128", "221", "252")}
# The joint width in every layer without a gap, and in the two outer layers alone.
JOINTS = {
    "joints of zero width": (0, 0),
    "1 mm joints": (1, 0),
    "2 mm joints": (2, 0),
    "5 mm joints": (5, 0),
    "5 mm joints in the outer layers only": (0, 5),
}


@cache
def modulus(name, joint_mm, outer_joint_mm, level):
    result = in_plane_shear(CellProblem(karlsruhe(name, outer_joint_mm), joint_mm, mesh_level=level))
    return np.array([result.value, result.error]) / SERIES[name].net_thickness_mm


@pytest.mark.parametrize("level", [1, pytest.param(3, marks=pytest.mark.slow)])
@pytest.mark.parametrize("outer", RECOMPUTED)
def test_recomputed_values(table, outer, level):
    rows = table.derived(
        f"Verification at mesh level {level}", "Recomputed from the thesis's inputs, apart from the product's code."
    )
    for name, expected in zip(SERIES, RECOMPUTED[outer], strict=True):
        value, error = modulus(name, 0, outer, level)
        rows.agrees(f"{name}, outer joints of {outer} mm", expected, value, rel=0.01 if level == 1 else 0.005)
        assert abs(value - float(expected)) < error + 0.5


@pytest.mark.parametrize("joints", JOINTS)
def test_measured_moduli(table, joints):
    topic = "In-plane shear stiffness, with five assumed widths of joint"
    rows = table.tested(f"The tests, with {joints}", KARLSRUHE_NOTE, topic=topic, model="Abaqus")
    for name, series in SERIES.items():
        rows.compares(name, in_plane(series), modulus(name, *JOINTS[joints], 1)[0], model=KIT_ABAQUS[name])
