"""Solid specimens

The five series of tables 6 and 13, as whole columns of 1500 × 500 mm with the material of table 29, beside the thesis's
Abaqus model (tables 30 to 32). Nothing is fitted. Moduli are by EN 408, in MPa on the nominal net thickness, as the
mean of five gauge positions.

**Abaqus is closer to the tests than we are**, both with the closed joints that table 6 lists and with the 5 mm joints
that the thesis models. Our two results bracket A1, A2 and B1, so the unmeasured width of the joints can explain those.
A0 and B2 tested stiffer than either: contact or stray glue in the joints, or wood stiffer than the assumed 690 and
69 MPa, are the likely causes. With the same 5 mm joints, Abaqus is up to 1.9 times as stiff as ours. Its linear
elements, three or fewer through a layer, cannot resolve the edges of the boards, so its smaller error does not show a
converged model.
"""

import pytest

from tests.specimens.published import KIT_ABAQUS, KIT_SERIES, karlsruhe
from tests.validation.measured import KARLSRUHE_NOTE, in_plane

ROUTE = "specimens:simulate"
# Of the endless panel with closed joints: our own recomputation from the inputs of the thesis.
PERIODIC_CELL = {"A0": 438, "A1": 235, "A2": 172, "B1": 272, "B2": 302}


def modulus(call, name, joint, divisions):
    series = KIT_SERIES[name]
    request = karlsruhe(series.board_width_mm, max(series.gaps_mm), joint) | {"solid": {"divisions": divisions}}
    return call("specimens:simulate", request)["diagonal_compression"]["stiffness_kn_m"] / series.net_thickness_mm


def against_the_cell(table, title):
    note = "The column is only two to five diagonals of its pattern wide, and its gauge reads single boards."
    return table.derived(title, note, topic="Solids against an endless panel")


def test_coarse_mesh(table, call):
    rows = against_the_cell(table, "A coarse mesh against the endless panel")
    rows.compares("B1", PERIODIC_CELL["B1"], modulus(call, "B1", 0, [2, 3]))


@pytest.mark.slow
@pytest.mark.timeout(1200)
@pytest.mark.parametrize("joint", [0, 5])
def test_measured_moduli(table, call, joint):
    ours = {name: modulus(call, name, joint, [2, 3] if name == "A0" else [2, 4]) for name in KIT_SERIES}
    topic = "Solids: in-plane shear stiffness, with two assumed widths of joint"
    rows = table.tested(f"The tests, with joints of {joint} mm", KARLSRUHE_NOTE, topic=topic, model="Abaqus")
    for name, value in ours.items():
        rows.compares(name, in_plane(KIT_SERIES[name]), value, model=KIT_ABAQUS[name])
    if not joint:
        rows = against_the_cell(table, "The endless panel, with joints of 0 mm")
        for name, value in ours.items():
            rows.compares(name, PERIODIC_CELL[name], value)
