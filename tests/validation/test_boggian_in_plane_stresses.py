"""In-plane shear stresses

The paper's beams at failure, and the identities between its methods, evaluated for layups of our choice.
"""

import pytest

from crosslam.mechanics.inplane.stresses import EdgewiseBeam, in_plane_stresses
from tests.inplane.layups import layup

ROUTE = "layups:computeInPlaneStresses"
# Layup, board width, glued edges, V in kN and M in kNm (tables 1 and 3), then table 4, then the recomputed stresses.
BEAMS = {
    "A3": ("30-30-30", 100, True, 165, 128, (35.42, 6.88, 13.75, 6.19, None), ("6.88", "13.75", "6.19")),
    "A5": ("29-21-29-21-29", 100, True, 255, 179, (34.20, 7.34, 15.21, 6.39, 3.19), ("7.33", "15.18", "6.38")),
    "B5": ("27-27-27-27-27", 80, False, 206, 144, (29.59, 6.34, 9.51, 6.42, 3.21), ("6.36", "9.54", "6.44")),
    "C5": ("34-21-34-21-34", 150, False, 265, 186, (30.31, 6.50, 15.77, 4.42, 2.21), ("6.50", "15.77", "4.42")),
}
NAMES = ("σm,edge", "τxy", "τyx", "τT,ext", "τT,int")


@pytest.mark.parametrize("name", BEAMS)
def test_table_4(table, name):
    notation, width, glued, force, moment, printed, recomputed = BEAMS[name]
    result = in_plane_stresses(layup(notation, width, glued=glued), EdgewiseBeam(600, force * 1e3, moment * 1e6))
    shear = result.by("equilibrium")
    ours = (result.max_bending_mpa, shear.tau_xy_mpa, shear.tau_yx_mpa, *(x.torsion_mpa for x in shear.glue_lines[:2]))
    rows = table.published(
        "Table 4: stresses at failure, MPa", "Within 0.4 %, as table 3 rounds V and M to three digits."
    )
    for quantity, published, value in zip(NAMES, printed, ours, strict=True):
        if published is not None:
            rows.agrees(f"{name}, {quantity}", published, value, rel=0.004)
    rows = table.derived("The same from the rounded V, MPa", "Recomputed apart from the product's code.")
    for quantity, expected, value in zip(NAMES[1:], recomputed, ours[1:], strict=False):
        rows.agrees(f"{name}, {quantity}", expected, value)


def test_identities(table):
    rows = table.derived(
        "Identities of the annex and section 5, MPa", "v = 120 kN/m and boards 150 mm wide, so v/b = 0.8 MPa."
    )
    three, five = (in_plane_stresses(layup(notation), 120) for notation in ("30-40-30", "40-30-40-30-40"))
    equal_three, equal_five = (in_plane_stresses(layup(notation), 120) for notation in ("30-30-30", "30-30-30-30-30"))
    outer, inner = (line.torsion_mpa for line in five.by("equilibrium").glue_lines[:2])
    deep = in_plane_stresses(layup("40-30-40-30-40"), EdgewiseBeam(150e3, 120 * 150e3)).by("flaig_beam")
    for quantity, expected, ours in (
        ("Eq. 44, τxy = v/(2·tx)", 2, three.by("equilibrium").tau_xy_mpa),
        ("Eq. 45, τyx = v/ty", 3, three.by("equilibrium").tau_yx_mpa),
        ("Eq. 50, RVSE τv = τyx", 3, three.by("rvse").max_net_shear_mpa),
        ("Eq. 56, τxy = v/(3·tx)", 1, five.by("equilibrium").tau_xy_mpa),
        ("Eq. 57, τyx = v/(2·ty)", 2, five.by("equilibrium").tau_yx_mpa),
        ("Eq. 62, RVSE τv = τyx", 2, five.by("rvse").max_net_shear_mpa),
        ("Eq. 63, τT = 1.5·v/b", 1.2, three.by("equilibrium").max_torsion_mpa),
        ("Eq. 64, RVSE τT = 1.5·v/b", 1.2, three.by("rvse").max_torsion_mpa),
        ("Eq. 65, τT,ext = v/b", 0.8, outer),
        ("Eq. 66, τT,int = 0.5·v/b", 0.4, inner),
        ("Eq. 67, their mean = 0.75·v/b", 0.6, (outer + inner) / 2),
        ("Eq. 68, RVSE τT = 0.75·v/b", 0.6, five.by("rvse").max_torsion_mpa),
        ("Eq. 28, a deep beam tends to the RVSE", 0.6, deep.max_torsion_mpa),
        ("Eq. 25, COST τxy = v/(0.8·(t1 + t5) + t3)", 120 / 104, five.by("cost").tau_xy_mpa),
        ("Eq. 36, Austrian annex, three layers: twice eq. 63", 2.4, equal_three.by("austrian_annex").max_torsion_mpa),
        ("Eq. 36, Austrian annex, five layers: twice eq. 67", 1.2, equal_five.by("austrian_annex").max_torsion_mpa),
    ):
        rows.agrees(quantity, expected, ours, rel=1e-5)
