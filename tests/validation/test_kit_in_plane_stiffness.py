"""In-plane shear stiffness in closed form

Sections 2.5, 2.6.5, 4.3 and 5.2.2. Tables 4 and 5 report the tests of Brandner et al. (2017), without their scatter.
"""

import pytest

from crosslam.mechanics.inplane import bogensperger, formulas, series, springs
from crosslam.mechanics.inplane.stiffness import in_plane_stiffness
from tests.inplane.layups import layup
from tests.validation.measured import KARLSRUHE_NOTE, in_plane

ROUTE = "layups:computeInPlaneStiffness"


def by(tested, method):
    return in_plane_stiffness(tested.layup).by(method)


def test_table_4(table):
    rows = table.published(
        "Table 4: Bogensperger's modulus for three layers, MPa", "Printed to 10 MPa, with G0 = 650 MPa."
    )
    printed = (460, 410, 520, 460, 460, 480, 510, 510, 470, 470, 460)
    for tested, published in zip((*series.BRANDNER[:10], series.BRANDNER_GAPS), printed, strict=True):
        rows.agrees(tested.name, published, by(tested, "bogensperger_3_layers").g_gross_mpa, abs=5)
    assert "edge-glued" in by(series.BRANDNER_GLUED, "bogensperger_3_layers").not_applicable


def test_table_5(table):
    rows = table.published(
        "Table 5: Bogensperger's modulus for five layers, MPa",
        "The printed values follow from the thinnest cross or middle layer, though eq. 4.3.17 asks for the mean "
        "thickness. crosslam follows the equation, which is the softer reading. The next two tables show it.",
    )
    other = table.published(
        "Table 5 by the mean thickness, MPa", topic="Bogensperger's five layers, read as eq. 4.3.17"
    )
    measured = table.tested("Table 5: the tests, MPa", topic="Bogensperger's formula, five layers without gaps")
    for tested, published in zip(series.BRANDNER[10:], (540, 490, 540, 540, 540), strict=True):
        ratio = min(tested.thicknesses_mm[1:-1]) / tested.board_width_mm
        thinnest = bogensperger.effective_modulus(650, bogensperger.BY_LAYER_COUNT[5].alpha(ratio), ratio)
        rows.agrees(f"{tested.name}, thinnest inner layer", published, thinnest, abs=5.1, why="printed to 10 MPa")
        ours = by(tested, "bogensperger_5_layers").g_gross_mpa
        other.compares(tested.name, published, ours)
        measured.compares(tested.name, in_plane(tested), ours)


def test_table_16(table):
    rows = table.published("Table 16: linear void reduction, MPa on the gross thickness", topic="Linear void reduction")
    for tested, published in zip(series.KARLSRUHE, ("453.58", "317.50", "271.24", "347.09", "368.49"), strict=True):
        ours = by(tested, "linear_void").g_gross_mpa
        if tested.name == "A2":
            rows.compares("A2", published, ours, why="The thesis rounds λ = 1/3 to 0.33.")
            table.derived("Table 16 with λ = 1/3, MPa").agrees("A2", "272.15", ours)
        else:
            rows.agrees(tested.name, published, ours)


@pytest.mark.parametrize(
    ("method", "model", "alphas", "moduli"),
    [
        (
            "void_power",
            bogensperger.VOID_POWER,
            (1.1925, 5.7483, 11.344, 6.4667, 7.1125),
            (457.32, 199.85, 118.15, 253.71, 301.21),
        ),
        (
            "void_exponential",
            bogensperger.VOID_EXPONENTIAL,
            (0.9376, 6.4214, 12.1944, 6.7244, 6.9796),
            (492.83, 184.50, 111.24, 247.47, 304.42),
        ),
    ],
)
def test_table_19(table, method, model, alphas, moduli):
    rows = table.published(
        "Table 19: the two void fits", "G in MPa on the net thickness. Both were fitted to these series."
    )
    for tested, alpha, modulus in zip(series.KARLSRUHE, alphas, moduli, strict=True):
        rows.agrees(f"{method}, {tested.name}, α", alpha, model.alpha(tested.ratio, tested.net_ratio), rel=1e-4)
        rows.agrees(f"{method}, {tested.name}, G", modulus, by(tested, method).g_net_mpa, abs=0.01)


def test_measured_alpha(table):
    rows = table.published("Table 19: α from the measured moduli", 'Eq. 4.3.19 as available to us lacks its "- 1".')
    for tested, published in zip(series.KARLSRUHE, (0.9172, 6.995, 10.5721, 6.8492, 6.9183), strict=True):
        rows.agrees(tested.name, published, bogensperger.implied_alpha(690, tested.g_mpa, tested.ratio), rel=1e-4)


def test_turesson(table):
    rows = table.published("Section 2.5.1: Turesson's k88")
    for notation, width, published in (
        ("25-25-25", 80, "0.63"),
        ("25-25-25", 160, "0.76"),
        ("25-" * 4 + "25", 160, "0.81"),
    ):
        ours = in_plane_stiffness(layup(notation, width)).by("turesson").g_gross_mpa / 690
        rows.agrees(f"{notation}, boards {width} mm", published, ours)
    why = "1.01 is the value for three layers; 0.04·12.8 + 0.05 + 0.5 = 1.062"
    rows.misprint("five layers, a/t = 12.8", "1.01", formulas.turesson_factor(12.8, 5), corrected="1.062", why=why)


def test_crossing_spring(table):
    note = "The estimate is our own, and fitted to no test. The reference is Bogensperger's fit, evaluated by us."
    rows = table.derived("The crossing-spring estimate without gaps, MPa", note)
    for count, p, q in ((3, 0.5345, -0.7947), (5, 0.4253, -0.7941), (7, 0.39, -0.79)):
        for width in (75, 150):
            ours = in_plane_stiffness(layup("-".join(["20"] * count), width)).by("crossing_spring").g_net_mpa
            rows.agrees(
                f"{count} layers, boards {width} mm", 690 / (1 + 6 * p * (20 / width) ** (2 + q)), ours, rel=0.01
            )
    title = "The crossing-spring estimate against {}, MPa on the net thickness"
    solid = table.derived(title.format("a solid unit cell"), topic="Crossing springs against a solid cell")
    measured = table.tested(title.format("the tests"), KARLSRUHE_NOTE, topic="Crossing springs, Karlsruhe series")
    for tested, cell in zip(series.KARLSRUHE, (438, 235, 172, 272, 302), strict=True):
        ours = by(tested, "crossing_spring").g_net_mpa
        solid.compares(tested.name, cell, ours)
        measured.compares(tested.name, in_plane(tested), ours)


@pytest.mark.parametrize(
    ("source", "group"),
    [("Brandner", (*series.BRANDNER, series.BRANDNER_GAPS)), ("Karlsruhe", series.KARLSRUHE)],
    ids=["Brandner", "Karlsruhe"],
)
def test_shear_lag(table, source, group):
    rows = table.tested(
        f"The recommended shear-lag method against the {source} tests, MPa on the net thickness",
        "It follows the unit cell and is fitted to no test. A result that is over 15 % from a like series says so.",
        topic=f"Shear lag (recommended), {source} series",
    )
    for tested in group:
        rows.compares(tested.name, in_plane(tested), by(tested, "shear_lag").g_net_mpa)


def test_table_25(table):
    rows = table.published("Table 25: springs of one crossing, N and mm")
    for width, franzoni, blass, slip in (
        (75, "9.59e5", "2.64e7", "2.81e4"),
        (95, "2.47e6", "6.79e7", "4.51e4"),
        (115, "5.30e6", "1.46e8", "6.61e4"),
    ):
        why = "as printed; eq. 5.2.13 has lost a modulus and has the unit mm³"
        rows.agrees(
            f"Franzoni, rotation, a = {width}", franzoni, springs.franzoni_rotation(width, 20, 690, 69), why=why
        )
        rows.agrees(f"Blass, rotation, a = {width}", blass, springs.blass_rotation(width, width))
        rows.agrees(f"Blass, translation, a = {width}", slip, springs.blass_translation(width, width))
