"""The section after a fire

Swedish Wood, *KL-trähandbok* (2017), examples 7.4.1 to 7.4.4, read on traguiden.se, and example 8.5.10 of the Canadian
CLT Handbook (second-hand). Each takes the zero-strength layer that its source gives. The examples stop at the section;
the stresses in it are tested against our own derivations only.
"""

from crosslam.design.fire import Cladding, CladdingKind, Fire, residual_section
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import Material
from crosslam.mechanics.plies import plies
from crosslam.mechanics.section import section
from tests.design.builders import basis, layup

ROUTE = "floors:check"


def behind_gypsum(thickness_mm, zero_strength_layer_mm):
    board = Cladding(CladdingKind.GYPSUM_F, thickness_mm)
    return Fire(60, zero_strength_layer_mm, layers_stay_bonded=True, protection_min=45, cladding=board)


def test_swedish_handbook(table):
    note = "Layers of 19 mm. The gypsum is of type F, and falls after 45 min."
    floors = table.published("Swedish handbook: floors", note)
    walls = table.published("Swedish handbook: walls", note, route="walls:check")
    for label, count, fire, char, left in (
        ("Floor, 60 min, bonded", 7, Fire(60, 25.0, layers_stay_bonded=True), "39", "69"),
        ("Floor, 60 min, layers fall off", 7, Fire(60, 25.0), "59", "49"),
        ("Wall, 30 min, bonded", 5, Fire(30, 17.0, layers_stay_bonded=True), "20", "58"),
        ("Floor, 60 min, behind 12.5 mm of gypsum (7.4.2)", 7, behind_gypsum(12.5, 25.0), "28", "80"),
        ("Wall, 60 min, behind 15 mm of gypsum (7.4.4)", 5, behind_gypsum(15.0, 20.0), "26", "49"),
    ):
        rows = walls if label.startswith("Wall") else floors
        residual = residual_section(layup("-".join(["19"] * count)), fire, basis())
        rows.agrees(f"{label}: char, mm", char, residual.char_depth_bottom_mm)
        rows.agrees(f"{label}: left, mm", left, residual.thickness_mm)


def test_canadian_handbook(table):
    rows = table.published(
        "Canadian handbook",
        "5 × 35 mm after 90 min at 0.8 mm/min, with 7 mm, and E90 = 300 MPa.",
        topic="Shear stiffness after a fire",
    )
    panel = Layup.from_notation("35-35-35-35-35", Material(11700.0, 300.0, 731.0, 731.0, 56.2))
    residual = residual_section(panel, Fire(90, 7.0, layers_stay_bonded=True), basis(charring_rate_mm_min=0.8))
    left = section(plies(residual.layup), "x")
    rows.agrees("Thickness, mm", "96", residual.thickness_mm)
    rows.agrees("Third layer, mm", "26", residual.layer_thicknesses_mm[2])
    rows.agrees("Neutral axis from the cool face, mm", "45.4", 48 - left.neutral_axis, rel=0.005)
    rows.agrees("EI, kNm²/m", "807.8", left.bending_stiffness / 1e6, rel=0.005)
    why = "The handbook's shear analogy takes its lever arm to the charred face; ours is the energy integral."
    rows.compares("GA, MN/m", "9.03", left.shear_stiffness / 1e3, why=why)
