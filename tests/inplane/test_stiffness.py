from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from crosslam.mechanics.errors import InputError
from crosslam.mechanics.inplane.accuracy import comparisons
from crosslam.mechanics.inplane.bogensperger import VOID_POWER, VoidModel
from crosslam.mechanics.inplane.panel import Opening, Options, Wall
from crosslam.mechanics.inplane.stiffness import in_plane_stiffness
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.plate import plate_stiffness
from crosslam.mechanics.plies import Convention
from tests.inplane.layups import SPRUCE, codes, crosswise_layups, layup

FIVE = "20-20-20-20-20"
DLT = "20@0/20@45/20@90/20@-45/20@0"


def values(panel, options=None):
    results = in_plane_stiffness(panel, options).results
    return {result.method: result.stiffness_kn_m for result in results if not result.not_applicable}


@pytest.mark.parametrize(
    ("panel", "method"),
    [
        (layup("40-20-40"), "shear_lag"),
        (layup("30-30"), "shear_lag"),
        (layup(FIVE, None), "brandner_half"),
        (layup("80-20-80", None), "shear_lag"),
        (layup(FIVE, glued=True), "gross_section"),
        (layup(DLT, glued=True), "gross_section"),
        (layup(DLT), "shear_lag"),
        (layup(FIVE, 95, [0, 95, 95, 95, 0]), "shear_lag"),
        (layup(DLT, gaps=[0, 50, 0, 50, 0]), "shear_lag"),
        (layup("40l-40l"), None),
    ],
)
def test_recommendation(panel, method):
    result = in_plane_stiffness(panel)
    assert (result.recommended and result.recommended.method) == method
    assert result.reason
    assert ("NO_METHOD_APPLIES" in codes(result)) == (method is None)
    assert method is None or result.recommended.stiffness_kn_m > 0


@pytest.mark.parametrize(
    ("panel", "applicable", "word"),
    [
        (layup(DLT), {"gross_section", "german_annex", "shear_lag"}, "diagonal"),
        (layup(FIVE, glued=True), {"gross_section"}, "edge-glued"),
        (layup(FIVE, None), {"gross_section", "german_annex", "brandner_half", "shear_lag"}, "board_width_mm"),
        (layup("40w-40w"), {"gross_section"}, "parallel"),
    ],
)
def test_a_method_that_does_not_apply_says_why(panel, applicable, word):
    assert set(values(panel)) == applicable
    for result in in_plane_stiffness(panel).results:
        assert result.method in {*applicable, "area_rule"} or word in result.not_applicable


def test_notices_mark_what_was_not_tested():
    tested = in_plane_stiffness(layup(FIVE, 100))
    assert [result.method for result in tested.results if result.notices] == [
        "gross_section",
        "flaig_blass",
        "shear_lag",
    ]
    for panel in (layup(FIVE, 60), layup(FIVE, 240), layup("-".join(["20"] * 7))):
        assert codes(in_plane_stiffness(panel)) == ["OUTSIDE_TESTED_RANGE"]
    assert codes(in_plane_stiffness(layup(FIVE, 200)).by("turesson")) == ["OUTSIDE_TESTED_RANGE"]
    assert "exceeds 1" in in_plane_stiffness(layup(FIVE, 240)).by("turesson").not_applicable
    voids = in_plane_stiffness(layup(FIVE, 95, [0, 400, 400, 400, 0]))
    assert "GAPS_IGNORED" in codes(voids.by("bogensperger_5_layers"))
    assert codes(voids.by("void_power")) == ["OUTSIDE_TESTED_RANGE"]


def test_mixed_layers_use_means_and_say_so():
    soft = replace(SPRUCE, g_xy_mpa=400)
    panel = Layup((Layer(40, 0, SPRUCE, 200, edge_glued=True), Layer(20, 90, soft, 100), Layer(30, 0, SPRUCE, 200)))
    result = in_plane_stiffness(panel)
    ratio = 30 / (16000 / 90)
    assert result.by("bogensperger_3_layers").stiffness_kn_m == pytest.approx(
        (70 * 690 + 20 * 400) / (1 + 6 * 0.53 * ratio**1.21)
    )
    assert codes(result) == ["EDGE_GLUE_IGNORED", "MIXED_BOARD_WIDTHS", "MIXED_SHEAR_MODULI", "OUTSIDE_TESTED_RANGE"]


def test_doubled_layers_act_as_one():
    doubled, thick = values(layup("30l-30l-20w-30l-20w-30l-30l")), values(layup("60-20-30-20-60"))
    assert doubled == pytest.approx(thick)


@pytest.mark.parametrize("notation", ["40-20-30", "30-20-40-20-30", "30l-30l-20w-30l-20w-30l-20w-30l-30l"])
def test_the_net_section_convention_uses_the_recommended_value(notation):
    a66 = plate_stiffness(layup(notation), Convention.NET_SECTION).membrane.c66
    assert in_plane_stiffness(layup(notation)).recommended.stiffness_kn_m == pytest.approx(a66)


def test_flaig_blass_follows_from_the_strains_in_the_crossings():
    # Thesis eq. 2.5.34 with the stresses of Boggian et al., eq. 26 and 29, for V = 1 N.
    width, boards, glue_lines, slip = 150, 4, 4, 7.5
    torsion = 3 / (width**2 * glue_lines) * (1 / boards - 1 / boards**3)
    along = 6 / (width**2 * glue_lines) * (1 / boards**2 - 1 / boards**3)
    strain = 2 * torsion / (slip * width) + 2 * along / (slip * width * (boards - 1))
    expected = 1 / (1 / 690 + 1 / (6 / (5 * 600 * 140 * strain)))
    result = in_plane_stiffness(layup("40-20-20-20-40"), Options(slip, 600)).by("flaig_blass")
    assert result.g_gross_mpa == pytest.approx(expected)
    assert "two boards" in in_plane_stiffness(layup(FIVE), Options(slip, 200)).by("flaig_blass").not_applicable


def test_crossing_spring_tends_to_a_vierendeel_frame():
    # Slender members of span L and bending stiffness EI, both ways: a shear flow of 6·EI/L³ per unit strain.
    span, rigidity = 20000, 11000 * 2 * 100**3 / 12
    frame = layup("1-2-1", 100, [span - 100] * 3)
    assert values(frame)["crossing_spring"] == pytest.approx(6 * rigidity / span**3, rel=0.015)


def test_wider_gaps_never_stiffen_the_recommended_value():
    gaps = [0, 0.01, 1, 5, 10, 20, 50, 95, 190]
    found = [in_plane_stiffness(layup(FIVE, 95, [0, g, g, g, 0])).recommended.stiffness_kn_m for g in gaps]
    assert found[1] == pytest.approx(found[0], rel=0.005)
    assert found == sorted(found, reverse=True)


@given(crosswise_layups)
@settings(max_examples=40)
def test_no_method_exceeds_the_gross_section_or_depends_on_the_side(panel):
    found = values(panel)
    assert all(0 < value <= found["gross_section"] for value in found.values())
    assert found["crossing_spring"] < 690 * panel.net_thickness_mm
    assert values(Layup(panel.layers[::-1])) == pytest.approx(found)
    assert values(Layup(tuple(replace(x, angle_deg=x.angle_deg + 90) for x in panel.layers))) == pytest.approx(found)


def test_the_area_rule_reduces_the_recommended_stiffness():
    options = Options(wall=Wall(4000, 2500, (Opening(1000, 1000), Opening(500, 1000))))
    glued = in_plane_stiffness(layup(FIVE, glued=True), options)
    assert (glued.recommended.method, glued.recommended.g_gross_mpa) == ("area_rule", pytest.approx(690 * 0.85))
    assert codes(glued) == ["AREA_RULE_UPPER_BOUND"]
    unglued = values(layup(FIVE), options)
    assert unglued["area_rule"] == pytest.approx(0.85 * unglued["shear_lag"])
    assert in_plane_stiffness(layup("40l"), options).by("area_rule").not_applicable


@pytest.mark.parametrize(
    ("openings", "field"),
    [((), "openings"), ((Opening(10, 2500),), "openings[0].height_mm"), ((Opening(3000, 2000),) * 2, "openings")],
)
def test_impossible_openings_are_refused(openings, field):
    with pytest.raises(InputError) as caught:
        Wall(4000, 2500, openings)
    assert caught.value.field == field


def test_a_users_void_model_is_recommended_within_its_range_only():
    inside = in_plane_stiffness(layup(FIVE, 95, [0, 95, 95, 95, 0]), Options(void_model=VOID_POWER))
    assert (inside.recommended.method, inside.notices) == ("user_void_model", ())
    assert inside.recommended.stiffness_kn_m == inside.by("void_power").stiffness_kn_m
    outside = in_plane_stiffness(layup(FIVE, 200), Options(void_model=VOID_POWER))
    assert outside.recommended.method == "shear_lag"
    assert codes(outside.by("user_void_model")) == ["OUTSIDE_TESTED_RANGE"]
    unbounded = Options(void_model=VoidModel("power", 1, 0, -4))
    assert codes(in_plane_stiffness(layup(FIVE), unbounded)) == ["RANGE_UNKNOWN"]


def test_comparisons_reproduce_the_differences_of_table_19():
    by_set = {item.test_set: item for item in comparisons()["void_exponential"]}
    voids = by_set["karlsruhe_voids"]
    assert (voids.series_count, voids.fitted, by_set["brandner_closed"].fitted) == (4, True, False)
    assert (voids.min_error_percent, voids.max_error_percent) == pytest.approx((-11.16, 6.54), abs=0.01)
    assert voids.mean_error_percent == pytest.approx((6.54 - 11.16 + 1.19 - 0.49) / 4, abs=0.01)
    assert voids.mean_absolute_error_percent == pytest.approx((6.54 + 11.16 + 1.19 + 0.49) / 4, abs=0.01)


def test_what_the_notices_claim_of_the_tests_is_true():
    found = {(method, item.test_set): item for method, items in comparisons().items() for item in items}
    for method in ("linear_void", "crossing_spring"):
        assert min(found[method, name].min_error_percent for name in ("karlsruhe_voids", "brandner_gaps")) > 0
    for method in ("bogensperger_3_layers", "bogensperger_5_layers"):
        assert -10 < found[method, "brandner_closed"].mean_error_percent < 0
    assert found["bogensperger_5_layers", "arnold_orthogonal"].mean_error_percent > 100
    closer, other = found["void_exponential", "karlsruhe_voids"], found["void_power", "karlsruhe_voids"]
    assert closer.mean_absolute_error_percent < other.mean_absolute_error_percent


def test_rows_equal_single_calls():
    gaps = np.array([60.0, 95, 150])
    rows = values(layup(FIVE, 95, [0, gaps, gaps, gaps, 0]))
    for index, gap in enumerate(gaps):
        row = {method: np.broadcast_to(value, 3)[index] for method, value in rows.items()}
        assert row == pytest.approx(values(layup(FIVE, 95, [0, gap, gap, gap, 0])))
