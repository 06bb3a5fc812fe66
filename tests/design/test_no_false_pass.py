"""Input on which a member must not pass: slips of units, missing values, and rules beyond their evidence."""

from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.codes.eurocode.en1995_2004.fire import char_depth
from crosslam.design.engine.fire import Cladding, CladdingKind, Exposure, Fire
from crosslam.design.engine.verdict import Verdict
from crosslam.design.members.floor.checks import check_floor, floor_utilisation
from crosslam.design.members.floor.model import FloorLoad
from crosslam.design.members.lintel.checks import check_lintel
from crosslam.design.members.lintel.model import Lintel, LintelLoad
from crosslam.design.members.wall.checks import check_wall
from crosslam.design.members.wall.model import Wall, WallLoad
from crosslam.design.optimize.requirements import Requirements
from crosslam.design.optimize.search import optimize_catalogue, optimize_layup
from crosslam.design.optimize.space import SearchSpace
from crosslam.mechanics.catalogue import products
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.materials import named_material
from crosslam.wire.errors import ApiError
from tests.design.builders import C24, DEAD, HOME, WIND, barred, basis, checked, codes, floor, layup, value, with_gaps
from tests.design.test_routes import by_name, example

NO_FIFTH = Layup.from_notation("30-20-30-20-30", replace(C24, e0_05_mpa=None), 150.0)


def wall(panel, *loads, height=2800.0, length=2400.0, **options):
    return check_wall(panel, Wall(height, length, loads, **options)).assessment


def lintel(panel, *loads, span=3000.0, **options):
    return check_lintel(panel, Lintel(span, 600.0, 150.0, loads, **options)).assessment


def karlsruhe(board_mm, gap_mm):
    gaps = (0.0, gap_mm, gap_mm, gap_mm, 0.0)
    return Layup(tuple(Layer(20.0, 90.0 * (i % 2), named_material("CL24"), board_mm, g) for i, g in enumerate(gaps)))


def gypsum(thickness_mm):
    return Cladding(CladdingKind.GYPSUM_F, thickness_mm)


def test_wood_chars_behind_a_cladding(call):
    """The handbook's example 7.4.4 under 90 kN/m, which an independent calculation fails at 1.33."""
    fire = {"duration_min": 60, "zero_strength_layer_mm": 20, "layers_stay_bonded": True, "protection_min": 45}
    loads = [{"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "vertical_kn_m": 90}]
    member = {"height_mm": 2800, "length_mm": 2400, "loads": loads, "fire": fire}
    body = {"layup": {"notation": "19-19-19-19-19", "material": {"name": "C24"}}, "wall": member}
    alone = call("walls:check", body)
    assert alone["residual_section"]["char_depth_bottom_mm"] == pytest.approx(19.5)
    assert "CHARRING_BEHIND_CLADDING_NOT_COUNTED" in {notice["code"] for notice in alone["assessment"]["notices"]}
    fire["cladding"] = {"kind": "CLADDING_KIND_GYPSUM_F", "thickness_mm": 15}
    assert call("walls:check", body)["assessment"]["utilisation"] == pytest.approx(1.33, abs=0.02)
    del fire["cladding"]["kind"]
    with pytest.raises(ApiError, match=r"wall\.fire\.cladding\.kind"):
        call("walls:check", body)


@pytest.mark.parametrize("fall", [{"protection_min": 0}, {}])
def test_a_cladding_that_falls_at_once_protects_nothing(call, fall):
    """Bare, the first 30 mm char at 0.65 mm/min and the rest at 1.3. A board that stays for 28 min saves the wall."""
    fire = {"duration_min": 65, "zero_strength_layer_mm": 17}
    fire["cladding"] = {"kind": "CLADDING_KIND_GYPSUM_F", "thickness_mm": 15}
    loads = [{"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "vertical_kn_m": 120}]
    member = {"height_mm": 2950, "length_mm": 1200, "loads": loads, "fire": fire | fall}
    body = {"layup": {"notation": "30-20-30-20-30", "material": {"name": "C24"}}, "wall": member}
    bare = call("walls:check", body)
    assert bare["residual_section"]["char_depth_bottom_mm"] == pytest.approx(30 + 1.3 * (65 - 30 / 0.65))
    assert bare["assessment"]["verdict"] == "DESIGN_VERDICT_FAILS"
    assert "CLADDING_FALL_ASSUMED" in {notice["code"] for notice in bare["assessment"]["notices"]}
    member["fire"] = fire | {"protection_min": 28}
    assert call("walls:check", body)["assessment"]["passes"]


@pytest.mark.parametrize(
    ("minutes", "fall", "bonded", "char"),
    [
        (20, 45, True, 0.0),
        (40, 45, True, 12 * 0.73 * 0.65),
        (40, 28, True, 12 * 1.3),  # the board falls when charring starts
        (30, 20, True, 10 * 1.3),  # it falls before that
        (100, 90, True, 62 * 0.73 * 0.65 + 10 * 0.65),  # 25 mm of char have formed behind it
        (100, 90, False, 62 * 0.73 * 0.65 + 10 * 1.3),  # the first layer falls with it
    ],
)
def test_the_phases_of_charring(minutes, fall, bonded, char):
    fire = Fire(minutes, 7.0, bonded, protection_min=fall, cladding=gypsum(15.0))
    assert char_depth(layup("20-40-20").layers, fire, basis()) == pytest.approx(char)


@pytest.mark.parametrize(
    "member",
    [
        floor(live=0, more=[FloorLoad(HOME, 7.5, 0.0, 4.5)]),
        floor(more=[FloorLoad(HOME, 7.5, 1000.0, 1002.5)]),
        floor(more=[FloorLoad(DEAD, line_load_kn_m=20.0, position_mm=2.25)]),
        floor(3000.0, right_cantilever_mm=500.0, more=[FloorLoad(DEAD, 1.0, 3.0)]),
        floor(fire=Fire(30, 0.007)),
        floor(fire=Fire(1.5, 7.0)),
        floor(450.0),
        floor(fire=Fire(60, 7.0, protection_min=60.0, cladding=gypsum(30.0))),
    ],
)
def test_a_floor_with_doubtful_input_does_not_pass(member):
    assert checked(layup(), member).verdict is Verdict.INCOMPLETE
    assert not optimize_catalogue(
        [p for p in products()[::10] if p.layup.thickness_mm > 150], Requirements(member)
    ).solutions


def test_metres_on_walls_and_lintels_and_radians_anywhere():
    for result in (
        wall(layup(), WallLoad(DEAD, 50.0, 0.04)),
        wall(layup(), WallLoad(DEAD, 50.0), height=300.0),
        lintel(layup(), LintelLoad(DEAD, point_load_kn=20.0, position_mm=1.5)),
    ):
        assert result.verdict is Verdict.INCOMPLETE
        assert "UNUSUAL_LENGTH" in codes(result)
    assert "radians" in barred(checked(layup("40@0/20@1.5708/40@0/20@1.5708/40@0"), floor()))["units"]


def test_a_load_that_is_snapped_or_clipped_says_so(call):
    loads = [
        {"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "area_load_kn_m2": 2, "start_mm": 500, "end_mm": 4502},
        {"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "line_load_kn_m": 40, "position_mm": 4498},
    ]
    response = call("floors:check", example("floors:check", floor__loads=loads))
    rows = [(r["asked_force_kn_m"], r["applied_force_kn_m"], r["moved_mm"]) for r in response["applied_inputs"]]
    assert rows == [pytest.approx((8.004, 8.0, 2.0)), pytest.approx((40, 40, 2.0))]
    exact = call("floors:check", example("floors:check", floor__loads=loads[1:], floor__snap_tolerance_mm=0))
    shears = [by_name(r["assessment"]["checks"])["shear"]["demand"] for r in (response, exact)]
    assert shears[1] > 5 * shears[0]
    rows = call("beams:check", example("beams:check"))["applied_inputs"]
    assert [(row["asked_force_kn"], row["applied_force_kn"]) for row in rows] == [
        pytest.approx((f, f)) for f in (30, 24)
    ]


def test_a_wall_without_a_fifth_percentile_is_still_checked_and_can_fail():
    light, crushed = (wall(NO_FIFTH, WallLoad(DEAD, load), exclude_self_weight=True) for load in (20.0, 3000.0))
    assert (light.verdict, crushed.verdict) == (Verdict.INCOMPLETE, Verdict.FAILS)
    assert crushed["compression"].utilisation == pytest.approx(1.35 * 3000 / 90 / (0.6 * 21 / 1.25))
    slender = wall(NO_FIFTH, WallLoad(DEAD, 400.0), height=8000.0)
    assert slender["compression"].passes
    assert slender.governing.name == "buckling_with_mean_moduli"
    assert slender.verdict is Verdict.FAILS


def test_what_can_be_checked_fails_beside_what_cannot():
    bent = lintel(NO_FIFTH, LintelLoad(DEAD, 10.0), span=9000.0, exclude_self_weight=True)
    assert value(bent["section_bending"], "σ_m,edge,d") == pytest.approx(13.5 * 9000**2 / 8 / (90 * 600**2 / 6))
    assert not bent["section_bending"].passes
    layers = layup().layers
    unknown = Layup((*layers[:2], replace(layers[2], material=replace(C24, f_m_k_mpa=None)), *layers[3:]))
    assert checked(unknown, floor()).verdict is Verdict.INCOMPLETE
    assert checked(unknown, floor(live=30.0))["bending"].demand == checked(layup(), floor(live=30.0))["bending"].demand
    burning = checked(with_gaps(layup("20-20-20-20-20"), 50.0), floor(3000.0, fire=Fire(70, 7.0)))
    assert "gaps" in barred(burning)["fire_bending"]
    assert not burning["fire_bending"].passes


@pytest.mark.parametrize(("board", "gap"), [(75.0, 75.0), (75.0, 150.0), (95.0, 95.0), (115.0, 115.0)])
def test_walls_and_lintels_with_voids_do_not_pass(board, gap):
    panel = karlsruhe(board, gap)
    pressed, racked = wall(panel, WallLoad(DEAD, 100.0)), wall(panel, WallLoad(WIND, shear_kn=20.0))
    assert "table 35" in barred(pressed)["buckling_with_voids"]
    assert "table 13" in barred(racked)["in_plane_shear_with_voids"]
    assert "in_plane_shear_with_voids" in barred(lintel(panel, LintelLoad(DEAD, 1.0)))
    assert "CONTRADICTED_BY_TESTS" in codes(pressed)
    assert wall(panel, WallLoad(WIND, shear_kn=400.0)).verdict is Verdict.FAILS
    assert wall(karlsruhe(board, 4.0), WallLoad(DEAD, 100.0), WallLoad(WIND, shear_kn=20.0)).passes


@pytest.mark.parametrize(
    ("board", "gap", "lost"), [(75.0, 75.0, 0.287), (75.0, 150.0, 0.629), (95.0, 95.0, 0.349), (115.0, 115.0, 0.368)]
)
def test_a_floor_with_voids_loses_more_than_the_bending_tests_did(board, gap, lost):
    """Christl's four-point tests, in table 35 of the KIT thesis. The span of 28 depths has its loads 6 apart."""
    loads = [FloorLoad(HOME, line_load_kn_m=5.0, position_mm=x) for x in (1100.0, 1700.0)]
    member = floor(2800.0, dead=0, live=0, more=loads, exclude_self_weight=True)
    closed, open_ = (
        max(checked(karlsruhe(board, g), member)[name].utilisation for name in ("bending", "shear", "rolling_shear"))
        for g in (0.0, gap)
    )
    assert 1 - closed / open_ > lost


def test_the_optimiser_offers_no_voids_in_a_diagonal_layup():
    space = SearchSpace((5,), (30.0, 40.0), (C24,), (0.0, 45.0), gaps_mm=(0.0, 60.0), board_width_mm=120.0)
    for solution in optimize_layup(space, Requirements(floor(3500.0, widths=(200.0,)))).solutions:
        assert not any(layer.gap_mm for layer in solution.layup.layers)
    gapped = Layup(tuple(replace(y, gap_mm=y.angle_deg) for y in layup("40@0/20@45/40@0/20@45/40@0").layers))
    assert "in_plane_shear_with_voids" in barred(checked(gapped, floor(3000.0)))


@pytest.mark.parametrize("route", ["floors:check", "walls:check", "beams:check", "slabs:check"])
def test_a_product_code_that_two_makers_use_gives_no_pass(call, route):
    name = next(p for p in products() if p.code_shared_with and p.layup.thickness_mm == 240)
    panel = {"material": {"name": "C24"}, "board_width_mm": 150}
    named, bare = (call(route, example(route, layup=panel | {"product": n})) for n in (name.name, name.designation))
    assert named["assessment"]["passes"]
    assert bare["assessment"]["verdict"] == "DESIGN_VERDICT_INCOMPLETE"
    assert by_name(bare["assessment"]["not_checked"])["product"]["required"]
    assert bare["inputs"]["layup"]["product"] == name.designation


def test_a_peak_between_stations_decides_the_verdict():
    """A load q over the first a of a span gives M = R²/(2·q), with R = q·a·(1 - a/(2·l))."""
    share, limits = 2780 * (1 - 2780 / 9000), basis(instantaneous_span_ratio=50.0, final_span_ratio=50.0)
    capacity = 0.8 * 24 / 1.25 * 3800 / (1.5 * share**2 / 2) * 1e3
    over, under = (
        floor(dead=0, live=0, more=[FloorLoad(HOME, k * capacity, 0.0, 2780.0)], exclude_self_weight=True, basis=limits)
        for k in (1.00002, 0.99998)
    )
    panel = layup(f_r_k_mpa=2.0)
    assert floor_utilisation(panel, over) < 1
    assert (checked(panel, over).passes, checked(panel, under).passes) == (False, True)
    entries = [replace(products()[0], layup=p) for p in (panel, layup("45-20-40-20-45", f_r_k_mpa=2.0))]
    assert [s.layup.thickness_mm for s in optimize_catalogue(entries, Requirements(over)).solutions] == [170]


def test_a_short_heavy_load_is_sampled_within_itself():
    member = floor(dead=0, live=0, more=[FloorLoad(DEAD, 100.0, 2160.0, 2240.0)], exclude_self_weight=True)
    left = 8 * 2300 / 4500
    peak = np.max(check_floor(layup(), member).moments[0])
    assert peak == pytest.approx(1.35 * (left * 2160 + left**2 / 0.2), rel=1e-4)


def test_a_short_lintel_does_not_pass_on_plane_sections_alone():
    weak = layup("30-20-30-20-30", f_m_k_mpa=3.0)
    result = lintel(weak, LintelLoad(DEAD, 15.0), span=1500.0)
    assert 0.8 < result["bending"].utilisation < 1
    assert "deep_beam" in barred(result)


def test_a_result_names_its_editions_and_both_layer_numbers():
    result = wall(layup(), WallLoad(DEAD, 40.0, 20.0), WallLoad(WIND, pressure_kn_m2=1.0, shear_kn=40.0))
    assert "EN 1995" not in result["racking"].source
    message = next(notice.message for notice in result.notices if notice.code == "OTHER_EDITION_APPLIED")
    assert "From EN 1995-1-1:2004: buckling" in message
    assert checked(layup(), floor())["rolling_shear"].location.endswith("layers[1], that is layer 2")
    burnt = wall(
        layup("20-20-40-20-20"), WallLoad(WIND, shear_kn=40.0), fire=Fire(30, 7.0, True, exposure=Exposure.TOP)
    )
    assert burnt["fire_net_shear"].location.endswith("layers[1], that is layer 2")


@pytest.mark.parametrize("depth", [300.0, 299.0, 220.0, 140.0])
def test_a_shallow_lintel_has_a_joint_at_mid_depth(depth):
    """By statics: each of two glue lines takes half the flow 1.5·V/h in the joint, over a board h/2 deep."""
    member = Lintel(1400.0, depth, 120.0, (LintelLoad(HOME, 19.0),), exclude_self_weight=True)
    assessment, force = check_lintel(layup("40-30-40"), member).assessment, 1.5 * 19 * 700
    assert value(assessment["torsional_shear"], "τ_zx,d") == pytest.approx(1.5 * force / depth / 2 / (depth / 2))
    assert value(assessment["torsional_shear_under_load"], "τ_zy,d") == pytest.approx(1.5 * 19 / depth)
    assert not assessment["torsional_shear"].passes


@pytest.mark.parametrize("seed", range(8))
def test_a_shallower_lintel_never_has_safer_glue_lines(seed):
    rng = np.random.default_rng(seed)
    layers = [
        Layer(rng.uniform(20, 40), 90.0 * ((i + seed) % 2), C24, rng.uniform(80, 200), rng.choice([0.0, 4.0]))
        for i in range(5)
    ]
    members = [Lintel(2400.0, h, 150.0, (LintelLoad(HOME, 10.0),), True) for h in np.arange(100.0, 460.0, 20.0)]
    used = [check_lintel(Layup(tuple(layers)), member).assessment["torsional_shear"].utilisation for member in members]
    assert used == sorted(used, reverse=True)


def test_compression_given_as_negative_does_not_pass_a_wall_that_buckles():
    def loaded(factor):
        loads = WallLoad(DEAD, 230.0 * factor, 20.0), WallLoad(HOME, 130.0 * factor, 20.0)
        return wall(layup("30-20-30-20-30"), *loads, WallLoad(WIND, 1.0, pressure_kn_m2=0.5), height=3200.0)

    assert loaded(1.0).verdict is Verdict.FAILS
    assert loaded(-1.0).verdict is Verdict.INCOMPLETE
    assert "UNUSUAL_LOAD_DIRECTION" in codes(loaded(-1.0))
    assert loaded(-0.3).passes


@pytest.mark.parametrize(
    ("side", "cool", "hot"), [(1, Exposure.BOTTOM, Exposure.TOP), (-1, Exposure.TOP, Exposure.BOTTOM)]
)
def test_a_wall_says_when_a_fire_on_its_other_face_would_fail_it(side, cool, hot):
    def burnt(exposure, load=185.0):
        fire = Fire(60.0, 17.0, exposure=exposure, protection_min=45.0, cladding=gypsum(15.0))
        return wall(layup("30-20-30-20-30"), WallLoad(DEAD, load, 40.0 * side), height=3200.0, fire=fire)

    assert burnt(hot).verdict is Verdict.FAILS
    assert burnt(cool).passes
    assert "FIRE_ON_OTHER_FACE_FAILS" in codes(burnt(cool)) - codes(burnt(cool, load=100.0))
    assert {"fire_other_face", "fire_edges"} <= {item.name for item in burnt(cool).not_checked}
    assert "fire_other_face" not in {item.name for item in burnt(Exposure.BOTH).not_checked}
