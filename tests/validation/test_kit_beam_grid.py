"""The beam grid

Tables 24 to 28, for columns of 1500 × 500 mm with the boards and gaps of table 6. Moduli are in MPa on the net
thickness. Tables 26 to 28 are results of the thesis's own frame model.

The springs agree. The moduli do not: with the Timoshenko lamellae that the thesis describes, ours are a quarter to a
half of its own. Its moduli are about those of the rotational springs alone, between rigid lamellae (k·Ip times the
crossings per unit area), and any shear or bending of the lamellae can only lower that. Its lamellae therefore seem not
to have had the shear modulus of its table 23. With lamellae rigid in shear, ours come closer. The rest depends on how
many crossings fall within the width, and the thesis does not say where its boards lay.
"""

import pytest

from tests.specimens.published import KIT_SERIES, karlsruhe
from tests.validation.measured import KARLSRUHE_NOTE, in_plane

ROUTE = "specimens:simulate"
RIGID = {"lamella_shear": "GRID_LAMELLA_SHEAR_RIGID"}
ZONES, FRICTION = {"stiffened_zones": {}}, {"base_friction": 0.2}
# Board width and gap; then from table 27 the target modulus, the calibrated k and the modulus reached; then the share
# of shear in table 28.
SERIES = {
    "A0": (75, 0, 495.92, 12.78, 494.97, "99.90"),
    "A1": (75, 75, 173.17, 8.70, 174.88, "96.08"),
    "A2": (75, 150, 125.21, 8.25, 127.11, "19.78"),
    "B1-0": (95, 0, 508.57, 6.88, 516.14, "99.83"),
    "B1-1": (95, 95, 244.56, 7.43, 258.00, "95.32"),
    "B1-2": (95, 190, 157.04, 7.36, 157.01, "20.73"),
    "B2-0": (115, 0, 544.27, 6.10, 557.10, "99.89"),
    "B2-1": (115, 115, 305.92, 6.91, 329.19, "96.20"),
    "B2-2": (115, 230, 194.52, 6.44, 195.52, "23.35"),
}
LAMELLAE = {"as described": {}, "rigid in shear": RIGID}


def grid(call, width, gap, **options):
    return call("specimens:simulate", karlsruhe(width, gap, crosses=1) | {"beam_grid": options})


def test_table_24(table, call):
    note = "The thesis's formula divides the polar moment by 13. Ours divides it by 12, as for any rectangle."
    rows = table.published(
        "Table 24: equivalent shear modulus of a lamella, MPa", note, topic="Beam grid, lamella modulus"
    )
    derived = table.derived("Table 24 with the polar moment over 12, MPa")
    for width, printed, recomputed in ((75, "142", "151"), (95, "203", "215"), (115, "262", "275")):
        lamella = grid(call, width, 0, lamella_shear="GRID_LAMELLA_SHEAR_EQUIVALENT")["beam_grid"]["lamellae"][2]
        rows.compares(f"{width} mm boards", printed, lamella["g_mpa"])
        derived.agrees(f"{width} mm boards", recomputed, lamella["g_mpa"], abs=1)


def test_table_25(table, call):
    rows = table.published("Table 25: the springs in the grid, Nmm/rad and N/mm")
    printed = {
        75: ("9.59e5", "2.64e7", "2.81e4", "1.55e5"),
        95: ("2.47e6", "6.79e7", "4.51e4", "2.48e5"),
        115: ("5.30e6", "1.46e8", "6.61e4", "3.64e5"),
    }
    for width, (soft, rotation, slip, normal) in printed.items():
        franzoni, blass = (
            grid(call, width, 0, spring=f"GRID_SPRING_{name}")["beam_grid"]["glue_lines"][0]
            for name in ("FRANZONI", "BLASS")
        )
        rows.agrees(f"{width} mm, Franzoni, rotation", soft, 1e6 * franzoni["rotation_knm_rad"])
        rows.agrees(f"{width} mm, Blass, rotation", rotation, 1e6 * blass["rotation_knm_rad"])
        rows.agrees(f"{width} mm, Blass, slip", slip, blass["slip_kn_m"])
        rows.agrees(f"{width} mm, opening", normal, blass["normal_kn_m"])


@pytest.mark.parametrize("lamellae", LAMELLAE)
def test_measured_moduli(table, call, lamellae):
    note = f"With k = 5 N/mm³, not calibrated, and neither stiffened zones nor friction. {KARLSRUHE_NOTE}"
    rows = table.tested(
        f"Table 13, lamellae {lamellae}", note, topic=f"Beam grid before calibration, lamellae {lamellae}"
    )
    for name, series in KIT_SERIES.items():
        response = grid(call, series.board_width_mm, max(series.gaps_mm), **LAMELLAE[lamellae])
        rows.compares(name, in_plane(series), response["diagonal_compression"]["g_net_mpa"])


@pytest.mark.parametrize("lamellae", LAMELLAE)
def test_table_26(table, call, lamellae):
    title = f"Table 26: variants of A0 with k = 5 N/mm³, lamellae {lamellae}"
    rows = table.program(title, topic=f"Beam grid, lamellae {lamellae}")
    for name, options, en_408, kreuzinger in (
        ("Plain", {}, 178.57, 200.79),
        ("Friction", FRICTION, 183.75, 207.09),
        ("Stiffened", ZONES, 196.76, 233.95),
        ("Stiffened, friction", ZONES | FRICTION, 201.42, 239.97),
    ):
        response = grid(call, 75, 0, **LAMELLAE[lamellae], **options)
        rows.compares(f"{name}, EN 408", en_408, response["diagonal_compression"]["g_net_mpa"])
        rows.compares(
            f"{name}, Kreuzinger", kreuzinger, response["diagonal_compression"]["kreuzinger_sieder_g_net_mpa"]
        )
        if options == FRICTION and not LAMELLAE[lamellae]:
            assert 600 < response["beam_grid"]["base_spring_kn_m"] < 1000, "the range that the thesis prints"


@pytest.mark.parametrize("name", SERIES)
def test_tables_27_and_28(table, call, name):
    a, gap, target, k, reached, share = SERIES[name]
    responses = {}
    for lamellae, options in LAMELLAE.items():
        title = f"Table 27: moduli at the thesis's glue stiffness, lamellae {lamellae}"
        rows = table.program(title, "With stiffened zones and friction.", topic=f"Beam grid, lamellae {lamellae}")
        responses[lamellae] = grid(call, a, gap, glue_stiffness_n_mm3=k, **ZONES, **FRICTION, **options)
        rows.compares(name, reached, responses[lamellae]["diagonal_compression"]["g_net_mpa"])
    request = karlsruhe(a, gap, crosses=1) | {"beam_grid": RIGID | ZONES | FRICTION, "measured_g_net_mpa": target}
    title = "Table 27: calibrated glue stiffness in N/mm³, lamellae rigid in shear"
    rows = table.program(title, route="specimens:calibrate", topic="Glue stiffness")
    rows.compares(name, k, call("specimens:calibrate", request)["glue_stiffness_n_mm3"])

    title = "Table 28: the share of shear in the sway of the central lamella, %"
    note = "The thesis differentiates displacements; we split the strain energy."
    rows = table.program(title, note, topic="Beam grid, share of shear")
    ours = responses["as described"]["beam_grid"]["lamellae"][2]["shear_percent"]
    if gap <= a:
        rows.compares(name, share, ours)
        return
    why = (
        "The thesis's two shares may be swapped: bending reaches 80 % only in a free span of about eight board widths."
    )
    rows.compares(name, share, ours, why=why)
    shear = 1.2 / (20 * a) * (a / 1000 + gap / 690)
    bending = (gap**3 / 11000 + ((a + gap) ** 3 - gap**3) / 1.1e6) / (20 * a**3)
    note = "A lamella with equal moments at both crossings. Those near the specimen's edges are not equal."
    rows = table.derived("The same share in closed form, %", note, topic="Beam grid, share of shear")
    rows.compares(name, 100 * shear / (shear + bending), ours)
