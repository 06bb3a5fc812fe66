"""One panel gives one result on every layup route, however its layers are split, turned or mirrored."""

import copy
import csv
import io
import random

import pytest

from crosslam.wire.errors import ApiError
from tests.mechanics.layups import CONVENTIONS, PRG, by_method, codes, gapped

SEEDS = range(12)
BEAM = {"span_mm": 4000, "area_load_kn_m2": 3, "point_load_kn": 2}
ROUTES = {
    "layups:computeStiffness": {"angles_deg": [30]},
    "layups:computeBeam": BEAM,
    "layups:computeGapEffects": BEAM,
    "layups:computeStresses": {"resultants": {"m_x_knm_m": 10, "v_x_kn_m": 20, "n_xy_kn_m": 30}},
    "layups:computeInPlaneStiffness": {},
    "layups:computeInPlaneStresses": {"shear_flow_kn_m": 100},
    "layups:export": {},
    "layups:draw": {},
}
WITHOUT_CONVENTION = ("layups:computeInPlaneStiffness", "layups:computeInPlaneStresses")
# What lists the layers one by one, or repeats the request.
BY_LAYER = {"layup", "inputs", "layers", "cross_layers", "overlaps", "gamma_factors", "laminations", "glue_lines"}


def random_layup(seed):
    """Unsymmetric, with unlike materials and boards; every third has diagonal layers and every second has gaps."""
    draw = random.Random(seed)
    layers = []
    for index in range(draw.choice([3, 4, 5, 7])):
        diagonal = seed % 3 == 0 and index % 2
        layer = {
            "thickness_mm": draw.uniform(20, 45),
            "angle_deg": draw.choice([45, -45, 60]) if diagonal else 90 * (index % 2),
            "board_width_mm": draw.uniform(80, 200),
            "material": {"name": draw.choice(["C16", "C24", "C30"])},
        }
        if seed % 2 and draw.random() < 0.6:
            layer |= {"gap_mm": draw.uniform(2, 100), "offset_mm": draw.uniform(0, 100)}
        layers.append(layer)
    return {"layers": layers}


def split(layup, seed):
    """Each layer as two, the second perhaps described from the other end."""
    draw = random.Random(seed)
    layers = []
    for layer in layup["layers"]:
        share, thickness = draw.uniform(0.4, 0.6), layer["thickness_mm"]
        second = layer | {"thickness_mm": (1 - share) * thickness}
        if draw.random() < 0.5:
            second |= {"angle_deg": layer["angle_deg"] + 180, "offset_mm": -layer.get("offset_mm", 0)}
        layers += [layer | {"thickness_mm": share * thickness}, second]
    return layup | {"layers": layers}


def changed(layup, angle, offset_sign=1):
    layers = (
        layer | {"angle_deg": angle(layer["angle_deg"]), "offset_mm": offset_sign * layer.get("offset_mm", 0)}
        for layer in layup["layers"]
    )
    return layup | {"layers": list(layers)}


def numbers(node, path=""):
    """The numbers of a response that describe the whole panel, by their path."""
    if isinstance(node, dict):
        children = [(name, child) for name, child in node.items() if name not in BY_LAYER]
    elif isinstance(node, list):
        children = [(index, child) for index, child in enumerate(node) if isinstance(child, dict)]
    else:
        return {path: node} if isinstance(node, int | float) else {}
    return {key: value for name, child in children for key, value in numbers(child, f"{path}.{name}").items()}


def result(call, route, layup, convention, **more):
    request = {"layup": layup} | ROUTES[route] | more
    response = call(route, request if route in WITHOUT_CONVENTION else request | {"convention": convention})
    if route == "layups:export":
        row = next(csv.DictReader(io.StringIO(response["content"])))
        return {name: float(value) for name, value in row.items() if "." in name}
    if route == "layups:computeStresses":
        peaks = {name for name in response["layers"][0] if name.startswith("max_")}
        response |= {name: max(abs(layer[name]) for layer in response["layers"]) for name in peaks}
    return {path: value for path, value in numbers(response).items() if not path.endswith("layer")}


def same(found, expected, signed=True):
    if not signed:
        found, expected = ({path: abs(value) for path, value in one.items()} for one in (found, expected))
    assert expected
    assert found == pytest.approx(expected, rel=1e-6, abs=1e-7)


COMPUTING = [route for route in ROUTES if route != "layups:draw"]


@pytest.mark.parametrize("route", COMPUTING)
def test_splitting_layers_changes_nothing(call, route):
    for seed in SEEDS:
        layup, convention = random_layup(seed), CONVENTIONS[seed // 4]
        same(result(call, route, split(layup, seed), convention), result(call, route, layup, convention))


@pytest.mark.parametrize("route", COMPUTING)
def test_a_half_turn_changes_nothing_and_a_mirror_only_signs(call, route):
    plain = {"layups:computeStiffness": {"angles_deg": [0]}, "layups:computeStresses": {"resultants": {"v_x_kn_m": 9}}}
    for seed in SEEDS:
        layup, convention, more = random_layup(seed), CONVENTIONS[seed // 4], plain.get(route, {})
        expected = result(call, route, layup, convention, **more)
        same(result(call, route, changed(layup, lambda angle: angle + 180), convention, **more), expected)
        for mirrored in (changed(layup, lambda angle: -angle, -1), {"layers": layup["layers"][::-1]}):
            same(result(call, route, mirrored, convention, **more), expected, signed=False)


@pytest.mark.parametrize("route", ["layups:computeBeam", "layups:computeGapEffects"])
def test_a_strip_turns_with_its_panel(call, route):
    for seed in SEEDS:
        layup, convention = random_layup(seed), CONVENTIONS[seed // 4]
        turned = split(changed(layup, lambda angle: angle + 90), seed)
        same(result(call, route, turned, convention, direction="DIRECTION_Y"), result(call, route, layup, convention))


def test_a_quarter_turn_swaps_the_directions(call):
    for seed in SEEDS:
        layup, convention = random_layup(seed), CONVENTIONS[seed // 4]
        turned = changed(layup, lambda angle: angle + 90)
        before, after = (result(call, "layups:computeStiffness", one, convention) for one in (layup, turned))
        for name in ("shear_kn_m", "shear_analogy_kn_m"):
            assert after.get(f".{name}.yz") == pytest.approx(before.get(f".{name}.xz"))
        for name in ("membrane_kn_m", "bending_knm"):
            assert (after[f".{name}.c22"], after[f".{name}.c66"]) == pytest.approx(
                (before[f".{name}.c11"], before[f".{name}.c66"])
            )
        for route in WITHOUT_CONVENTION:
            found, expected = (sorted(result(call, route, one, "").values()) for one in (turned, layup))
            assert found == pytest.approx(expected)


def test_doubled_outer_layers_give_nordics_shear_stiffness(call):
    """Nordic Structures, 213-7l, second-hand: 25 and 14 MN/m."""
    long, cross = {"thickness_mm": 35}, {"thickness_mm": 19, "angle_deg": 90, "material": {"e0_mpa": 9000}}
    layup = {"material": {"name": "C24", "e0_mpa": 11700}, "layers": [long, long, cross, long, cross, long, long]}
    shear = call("layups:computeStiffness", {"layup": layup, "convention": PRG})["shear_kn_m"]
    assert (round(shear["xz"] / 1000), round(shear["yz"] / 1000)) == (25, 14)
    assert shear["xz"] == pytest.approx(143**2 / (105 / 731.25 + 38 / 56.25))


def test_a_sweep_merges_the_rows_whose_layers_are_parallel(call):
    angles = [0, 0.01, 30, 90, 180]
    layup = {"material": {"name": "C24"}, "layers": [{"thickness_mm": 30, "angle_deg": a} for a in (0, 0, 90, 0, 0)]}
    outputs = ["shear_kn_m.xz", "shear_analogy_kn_m.xz"]
    sweep = {"method": "layups:computeStiffness", "request": {"layup": layup, "convention": PRG}, "outputs": outputs}
    call("sweeps:run", sweep | {"axes": [{"path": "layup.layers[1].angle_deg", "values": angles}]})
    rows = list(csv.DictReader(io.StringIO(call.files["rows.csv"].decode("utf-8-sig"))))
    for angle, row in zip(angles, rows, strict=True):
        layup["layers"][1]["angle_deg"] = angle
        single = result(call, "layups:computeStiffness", layup, PRG)
        assert [float(row[name]) for name in outputs] == pytest.approx([single[f".{name}"] for name in outputs])
    merged = 90**2 / (60 / 687.5 + 30 / 68.75)
    assert [float(rows[index][outputs[0]]) for index in (0, 1, 4)] == pytest.approx([merged] * 3, rel=1e-5)


def test_a_tested_geometry_is_recognised_when_split(call):
    response = call("layups:computeGapEffects", {"layup": split(gapped(60, shifted=True), 1)} | BEAM)
    assert response["tested_configuration"] == "III"
    assert by_method(response["results"])["christl_shear_analogy"]["shear_stiffness_kn"] > 0


def two_cross_layers(**lower):
    cross = {"thickness_mm": 20, "angle_deg": 90, "gap_mm": 100}
    layers = [{"thickness_mm": 40}, cross, cross | lower, {"thickness_mm": 40}]
    return {"material": {"name": "C24"}, "board_width_mm": 100, "layers": layers}


@pytest.mark.parametrize("route", [*ROUTES, "cells:homogenize"])
@pytest.mark.parametrize(
    "lower", [{"offset_mm": 100}, {"offset_mm": -300, "angle_deg": -90}, {"offset_mm": 100, "gap_mm": 300}]
)
def test_parallel_layers_that_do_not_touch_are_refused(call, route, lower):
    with pytest.raises(ApiError) as caught:
        call(route, {"layup": two_cross_layers(**lower)} | copy.deepcopy(ROUTES.get(route, {})))
    assert caught.value.fields == ["layup.layers[2].offset_mm"]


def test_parallel_layers_that_touch_in_part_get_a_notice_and_fail_no_other_row(call):
    for lower, staggered in (({}, False), ({"offset_mm": 99}, True), ({"offset_mm": 100, "gap_mm": 37}, True)):
        response = call("layups:computeGapEffects", {"layup": two_cross_layers(**lower)} | BEAM)
        assert ("PARALLEL_BOARDS_STAGGERED" in codes(response)) == staggered
    axes = [{"path": "layup.layers[2].offset_mm", "values": [0, 50, 100, 150]}]
    sweep = {"method": "layups:computeGapEffects", "request": {"layup": two_cross_layers()}, "axes": axes}
    assert call("sweeps:run", sweep | {"outputs": ["shear_stiffness_kn_m"]})["failed_row_count"] == 1


@pytest.mark.parametrize("notation", ["160/5", "160-5", "5/160", "60/3", "100/40/20/40", "40-20-40-20-40-160"])
def test_notation_that_holds_a_total_is_refused(call, notation):
    with pytest.raises(ApiError, match=r"layup\.notation: reads as"):
        call("layups:computeStiffness", {"layup": {"notation": notation}})


@pytest.mark.parametrize(
    ("notation", "odd"),
    [
        *((text, True) for text in ("160", "160l-5w", "120-20-120", "0.4-0.2-0.4", "4-2-4", "8-6-8", "1.5-1.5-1.5")),
        *((text, False) for text in ("80-20-80", "20-40-20", "40-20-20", "19-6-19", "30-30")),
    ],
)
def test_thicknesses_of_no_board_get_a_notice(call, notation, odd):
    assert ("UNUSUAL_THICKNESS" in codes(call("layups:computeStiffness", {"layup": {"notation": notation}}))) == odd
