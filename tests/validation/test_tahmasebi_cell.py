"""The periodic cell

Table 4: the smeared shear modulus of five-layer panels with gaps in the cross layers, as a share of the solid
configuration I. Ours is the same ratio of the transverse shear stiffness Sxz, with the material of table 1 and nothing
fitted. The cell is no closer to the tests than the area rule, within the scatter of four specimens a series, and it
misses the order of IV and V. It is an endless plate in bending, while the specimens were short blocks loaded at their
ends.
"""

from crosslam.fe.cell.homogenize import homogenize
from crosslam.fe.cell.request import CellProblem
from tests.cell.layups import tahmasebi
from tests.support.validation_table import Measured
from tests.validation.measured import CHALMERS_MODULI, ratio_to_solid

ROUTE = "cells:homogenize"
# The gap, and whether the cross layers are shifted by half a pitch.
CONFIGURATIONS = {"II": (60, False), "III": (60, True), "IV": (120, False), "V": (120, True), "VI": (80, True)}


def shear_stiffness(*geometry):
    return homogenize(CellProblem(tahmasebi(*geometry), mesh_level=1)).stiffness.shear_xz


def test_shear_modulus_ratios(table):
    solid = shear_stiffness(0)
    rows = table.tested("The solid panel: Sxz over the thickness, MPa", topic="Transverse shear without gaps")
    rows.compares("I", Measured.of(CHALMERS_MODULI["I"]), solid / 100)
    rows = table.tested(
        "Ratio to the solid panel", topic="Loss of transverse shear stiffness to gaps", model="The area rule"
    )
    for name, (gap, shifted) in CONFIGURATIONS.items():
        label = f"{name}, {gap} mm gaps, {'shifted' if shifted else 'centred'}"
        ratio = shear_stiffness(gap, shifted) / solid
        rows.compares(label, ratio_to_solid(CHALMERS_MODULI, name), ratio, model=120 / (120 + gap))
