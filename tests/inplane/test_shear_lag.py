"""The recommended in-plane stiffness against the unit cell, exact limits and the published tests.

cell_results.jsonl pins A66 of cells:homogenize for layups of C24. The two fitted constants of the method were
chosen on the rows marked "fitted" alone.
"""

import json
import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from crosslam.mechanics.inplane import series
from crosslam.mechanics.inplane.shear_lag import shear_lag_stiffness
from crosslam.mechanics.inplane.stiffness import in_plane_stiffness
from crosslam.mechanics.layup import Layer, Layup
from crosslam.v1 import layups_pb2
from crosslam_services.convert.layups import layup_from
from tests.inplane.layups import SPRUCE, codes, layup
from tests.mechanics.layups import CONVENTIONS, NET
from tests.mechanics.test_one_panel import random_layup

CELLS = [json.loads(line) for line in (Path(__file__).parent / "cell_results.jsonl").read_text().splitlines()]
FIVE = "20-20-20-20-20"


def request_for(cell):
    names = [name for name, value in cell.items() if isinstance(value, list)]
    layers = [dict(zip(names, values, strict=True)) for values in zip(*(cell[name] for name in names), strict=True)]
    return {"layers": layers, "material": {"name": "C24"} | cell.get("material", {})}


def library(request):
    return layup_from(layups_pb2.Layup(**request))[0]


def recommended(panel):
    return in_plane_stiffness(panel).recommended.stiffness_kn_m


def test_it_is_within_15_percent_of_the_cell_or_says_that_it_may_not_be():
    unfitted = []
    for cell in CELLS:
        result = in_plane_stiffness(library(request_for(cell)))
        error = result.recommended.stiffness_kn_m / cell["a66_kn_m"] - 1
        if abs(error) > 0.15:
            assert "DIFFERS_FROM_UNIT_CELL" in codes(result)
            assert error < 0
        elif not cell["fitted"]:
            unfitted.append(error)
    assert len(unfitted) > 120
    assert max(map(abs, unfitted)) < 0.125
    assert np.std(unfitted) < 0.045


@pytest.mark.parametrize(
    "index", [1, pytest.param(4, marks=pytest.mark.slow), pytest.param(11, marks=pytest.mark.slow)]
)
def test_the_pinned_results_are_the_cells(call, index):
    cell = CELLS[index]
    found = call("cells:homogenize", {"layup": request_for(cell), "mesh_level": cell["mesh_level"]})
    assert found["stiffness"]["membrane_kn_m"]["c66"] == pytest.approx(cell["a66_kn_m"], rel=0.01)


@pytest.mark.parametrize("tested", [*series.BRANDNER, series.BRANDNER_GAPS, *series.KARLSRUHE, *series.ARNOLD_DIAGONAL])
def test_it_is_within_15_percent_of_each_series_or_says_that_it_is_not(tested):
    result = in_plane_stiffness(tested.layup)
    error = result.recommended.stiffness_kn_m / tested.stiffness_kn_m - 1
    assert abs(error) <= 0.15 or "DIFFERS_FROM_TESTS" in codes(result)
    assert "OUTSIDE_TESTED_RANGE" not in codes(result)


def test_narrow_gaps_follow_brandners_series(call):
    """Series A3 in table 4 of the KIT thesis measured 28 800 kN/m."""
    layers = [{"thickness_mm": 30, "angle_deg": angle, "gap_mm": 5} for angle in (0, 90, 0)]
    request = {"layup": {"material": {"name": "CL24"}, "board_width_mm": 160, "layers": layers}}
    response = call("layups:computeInPlaneStiffness", request)
    assert response["recommended"]["stiffness_kn_m"] == pytest.approx(28800, rel=0.15)
    assert response["notices"] == []


def test_thick_outer_layers_follow_the_cell_on_both_routes(call):
    """cells:homogenize gives 69 500 kN/m, and a periodic model of 27-node bricks the upper bound 74 033."""
    panel = {"notation": "30l-30l-20w-30l-20w-30l-30l", "material": {"name": "C24"}, "board_width_mm": 150}
    best = call("layups:computeInPlaneStiffness", {"layup": panel})["recommended"]["stiffness_kn_m"]
    net = call("layups:computeStiffness", {"layup": panel, "convention": NET})["membrane_kn_m"]["c66"]
    assert best == pytest.approx(net)
    assert best == pytest.approx(69500, rel=0.05)


@pytest.mark.parametrize("width", [None, 80, 150, 240])
@pytest.mark.parametrize("angle", [30, 45, 60])
def test_dlt_is_stiffer_than_clt_by_at_least_the_fibres_of_its_diagonals(width, angle):
    dlt = recommended(layup(f"20@0/20@{angle}/20@90/20@-{angle}/20@0", width))
    fibres = 11000 * 40 * math.sin(math.radians(2 * angle)) ** 2 / 4
    assert dlt > fibres > recommended(layup(FIVE, width))


def test_slender_boards_tend_to_a_vierendeel_frame():
    span, rigidity = 20000, 11000 * 2 * 100**3 / 12
    assert recommended(layup("1-2-1", 100, [span - 100] * 3)) == pytest.approx(6 * rigidity / span**3, rel=0.02)


def test_wide_boards_tend_to_the_gross_section():
    assert recommended(layup(FIVE, 1e6)) == pytest.approx(69000, rel=1e-3)


def test_small_changes_of_any_layer_change_it_little():
    for seed in range(24):
        draw = random.Random(seed)
        panel = library(random_layup(seed))
        layers = [half for one in panel.layers for half in [replace(one, thickness_mm=one.thickness_mm / 2)] * 2]
        if seed % 6 == 0:
            layers = [replace(layer, board_width_mm=None) for layer in layers]
        before = recommended(Layup(tuple(layers)))
        for name in ("angle_deg", "thickness_mm", "gap_mm"):
            index = draw.randrange(len(layers))
            if name != "gap_mm" or layers[index].board_width_mm:
                moved = replace(layers[index], **{name: getattr(layers[index], name) + 0.01})
                after = recommended(Layup((*layers[:index], moved, *layers[index + 1 :])))
                assert after == pytest.approx(before, rel=0.005)


def test_turning_a_layer_through_a_half_turn_gives_no_step():
    angles = np.linspace(0, 180, 3601)
    panel = Layup(tuple(Layer(30.0, angle, SPRUCE, 150.0) for angle in (0.0, angles, 90.0, 0.0, 0.0)))
    values = shear_lag_stiffness(panel)
    assert np.abs(np.diff(np.log(values))).max() < 0.005
    for row in (0, 60, 900, 1800, 1830):
        single = Layup(
            tuple(replace(x, angle_deg=float(np.broadcast_to(x.angle_deg, 3601)[row])) for x in panel.layers)
        )
        assert recommended(single) == pytest.approx(values[row])


def test_the_factor_that_it_returns_gives_its_value_and_a_valid_matrix(call):
    dlt = {"notation": "20@0/20@45/20@90/20@-45/20@0", "material": {"name": "C24"}, "board_width_mm": 150}
    for panel in (dlt, *map(random_layup, range(12))):
        best = call("layups:computeInPlaneStiffness", {"layup": panel})["recommended"]
        for convention in CONVENTIONS:
            request = {"layup": panel, "convention": convention, "in_plane_shear_factor": best["in_plane_shear_factor"]}
            stiffness = call("layups:computeStiffness", request)
            assert "NOT_POSITIVE_DEFINITE" not in {notice["code"] for notice in stiffness["notices"]}
            tolerance = 1e-9 if convention == CONVENTIONS[0] else 0.05
            assert stiffness["membrane_kn_m"]["c66"] == pytest.approx(best["stiffness_kn_m"], rel=tolerance)


def test_unbalanced_diagonals_say_what_a_free_panel_keeps():
    """One family of diagonal fibres is no truss: the panel escapes it by stretching across the outer layers."""
    result = in_plane_stiffness(layup("30@0/30@45/30@0"))
    assert "SHEAR_COUPLED_WITH_STRETCHING" in codes(result)
    assert result.free_share * result.recommended.stiffness_kn_m < 690 * 90
    assert in_plane_stiffness(layup("20@0/20@45/20@90/20@-45/20@0")).free_share == pytest.approx(1)


def test_boards_that_are_parallel_but_for_rounding_get_no_value():
    assert in_plane_stiffness(layup("30@0/30@0.00000001/30@180")).recommended is None
