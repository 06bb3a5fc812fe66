"""Solid specimens

Plate twist (table 8.6), inclined shear (tables 6.6 and 6.11) and the slab on a column (section 10.2). Boards are 180 mm
wide with free edges, of the material of table 4.9. Nothing is fitted.

**In twist, Ansys is closer to the tests than we are**, as far as values printed to one or two digits can tell. Ours is
mostly too soft, above all for O1 and O5. Their stiffness depends most on the open joints, and falls by 10 % or more
between our coarsest mesh and the limit. Ansys, with even 10 mm elements, lies between those two. The likely cause of
the miss is that real joints carry some shear, by friction and stray glue, which a mesh that is too stiff imitates.

**In inclined shear, we are closer to the tests than Ansys is**, on average. Both miss most series by more than their
scatter.
"""

import pytest

from tests.specimens.published import munich_block, munich_plate, munich_slab
from tests.support.validation_table import Measured
from tests.validation.measured import MUNICH_INNER_MODULI, MUNICH_O1_NOTE, MUNICH_TWIST

ROUTE = "specimens:simulate"
# Table 8.6. The test's def_1 and def_2; then def_2 and the stiffness from Ansys.
TWIST = {
    "O1": (36.45, 1.94, "2.02", "0.15"),
    "O3": (39.05, 1.45, "1.31", "0.03"),
    "O5": (20.76, 1.83, "2.08", "0.74"),
    "D3": (37.85, 2.06, "1.84", "0.20"),
    "D4": (37.84, 1.86, "2.19", "0.19"),
    "D5": (16.65, 1.32, "1.69", "1.00"),
    "D6": (17.45, 1.23, "1.76", "0.94"),
}


@pytest.mark.parametrize(
    "name", [name if name == "O3" else pytest.param(name, marks=pytest.mark.slow) for name in TWIST]
)
def test_twist(table, call, name):
    deflection, elongation, ansys_elongation, ansys = TWIST[name]
    request = munich_plate(name) | {"solid": {"divisions": [2, 4] if name.startswith("O") else [2, 3]}}
    result = call("specimens:simulate", request)["plate_twist"]
    note = "Evaluated as Arnold does, with the plate's side as the lever."
    rows = table.tested("Table 8.6: torsional stiffness, MNm²/m", note, topic="Solids: twist", model="Ansys")
    rows.compares(name, MUNICH_TWIST[name], result["torsional_stiffness_by_sides_knm"] / 1000, model=ansys)
    note = "We read def_2 along the loaded diagonal of the top face; the text does not say which line it follows."
    rows = table.tested("Table 8.6: def_2, mm", note, topic="Solids: stretch of a twisted face", model="Ansys")
    scaled = result["elongation_mm"] * deflection / result["deflection_mm"]
    rows.compares(name, Measured(elongation), scaled, model=ansys_elongation)


@pytest.mark.parametrize(
    ("name", "direction", "ansys"),
    [
        ("O1", "x", "67.57"),
        ("O1", "y", "166.91"),
        pytest.param("D3", "x", "66.46", marks=pytest.mark.slow),
        pytest.param("D3", "y", "112.83", marks=pytest.mark.slow),
        pytest.param("D4", "x", "88.00", marks=pytest.mark.slow),
        pytest.param("D4", "y", "81.40", marks=pytest.mark.slow),
    ],
)
def test_inclined_shear(table, call, name, direction, ansys):
    note = (
        "Along y, the moduli from Ansys do not follow from the table's own slips. Stiffness times slip is the same in "
        "all six rows, which points to one load. Modulus times slip is 25 N/mm in x, but 28 to 38 in y: with 25, O1, "
        "D3 and D4 would be 110, 93 and 74 MPa. Their layers in series give 131, 131 and 93. Arnold's model has screws "
        "in those layers, and ours has none; their effect is not known."
    )
    title = "Tables 6.6 and 6.11: shear modulus of the inner layers, MPa"
    rows = table.tested(title, note, topic="Solids: inclined shear of CLT and DLT", model="Ansys")
    request = munich_block(name, direction) | {"solid": {"divisions": [2, 3]}}
    ours = call("specimens:simulate", request)["inclined_shear"]["g_inner_mpa"]
    series = f"{name}-{direction}"
    rows.compares(
        series, MUNICH_INNER_MODULI[series], ours, model=ansys, why=MUNICH_O1_NOTE if series == "O1-x" else ""
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "published", "why"),
    [
        ("O8", "3.7", "Arnold's plate model."),
        (
            "D8",
            "3.27",
            "Arnold's solid model. Chapter 10 lists the middle layer at 90°, which gives a third of the gap.",
        ),
    ],
    ids=["O8", "D8"],
)
def test_slab_on_a_column(table, call, name, published, why):
    title = "Section 10.2: corner deflection of a 3 × 3 m bay, mm"
    rows = table.program(title, "On one coarse mesh. No test exists.", topic="A slab on a column")
    result = call("specimens:simulate", munich_slab(name) | {"solid": {"divisions": [1]}})["column_slab"]
    rows.compares(name, published, result["corner_deflection_mm"], why=why)
