import numpy as np
import pytest

from crosslam.wire.errors import ApiError

STIFFNESS, STRESSES = "layups:computeInPlaneStiffness", "layups:computeInPlaneStresses"
WALL = {"notation": "40-20-40", "material": {"name": "C24"}, "board_width_mm": 150}
B1 = {
    "material": {"name": "C24"},
    "board_width_mm": 95,
    "layers": [{"thickness_mm": 20, "angle_deg": 90 * (i % 2), "gap_mm": 95 * (0 < i < 4)} for i in range(5)],
}
MODEL = {"form": "VOID_MODEL_FORM_POWER", "c1": 0.61723, "c2": -0.49823, "c3": -4.4098}
OPENING = {"length_mm": 4000, "height_mm": 2500, "openings": [{"width_mm": 1000, "height_mm": 1000}]}


def by_method(response):
    return {result["method"]: result for result in response["results"]}


def test_stiffness_on_both_thicknesses(call):
    response = call(STIFFNESS, {"layup": B1})
    best = response["recommended"]
    assert (best["method"], response["thickness_mm"], response["net_thickness_mm"]) == ("shear_lag", 100, 70)
    assert (best["g_net_mpa"] * 70, best["g_gross_mpa"] * 100) == pytest.approx((best["stiffness_kn_m"],) * 2)
    fit = by_method(response)["void_exponential"]
    # KIT thesis, table 19.
    expected = (247.47, 247.47 * 0.7, 247.47 * 70)
    assert (fit["g_net_mpa"], fit["g_gross_mpa"], fit["stiffness_kn_m"]) == pytest.approx(expected, rel=1e-4)
    for result in response["results"]:
        assert result["source"]
        assert result["range"]
        assert bool(result["not_applicable"]) == (result.get("stiffness_kn_m") is None)
    compared = by_method(response)["void_power"]["test_comparisons"]
    assert {item["test_set"] for item in compared if item["fitted"]} == {"karlsruhe_solid", "karlsruhe_voids"}


def test_options_reach_their_methods_and_the_inputs_repeat_the_result(call):
    options = {"glue_stiffness_n_mm3": 7.5, "beam_depth_mm": 380, "wall": OPENING}
    response = call(
        STIFFNESS, {"layup": B1, "void_model": MODEL | {"min_net_ratio": 0.6, "max_net_ratio": 1}} | options
    )
    results = by_method(response)
    assert results["user_void_model"]["g_net_mpa"] == pytest.approx(253.71, abs=0.01)
    assert response["recommended"]["g_net_mpa"] == pytest.approx(0.9 * 253.71, abs=0.01)
    crossings = 7.5 * 95**2 * 4 / 5 * 16 / 17
    assert results["flaig_blass"]["stiffness_kn_m"] == pytest.approx(1 / (1 / 69000 + 1 / crossings))
    assert call(STIFFNESS, response["inputs"])["results"] == response["results"]


def test_a_layup_that_no_method_covers_has_a_reason_and_no_value(call):
    best = call(STIFFNESS, {"layup": WALL | {"notation": "40l-40l"}})["recommended"]
    assert (best["method"], best.get("stiffness_kn_m"), "parallel" in best["reason"]) == ("", None, True)


def test_beam_forces_are_in_kn_and_m(call):
    # Boggian et al., series A3.
    layup = WALL | {"notation": "30-30-30", "board_width_mm": 100}
    beam = {"depth_mm": 600, "shear_force_kn": 165, "moment_knm": 127.5, "line_load_kn_m": 60}
    response = call(STRESSES, {"layup": layup, "beam": beam})
    results = by_method(response)
    assert [layer["bending_mpa"] for layer in response["layers"]] == pytest.approx([35.42, 0, 35.42], abs=0.005)
    assert results["equilibrium"]["net_shear_mpa"] == pytest.approx([6.88, 13.75, 6.88], abs=0.006)
    assert results["equilibrium"]["max_torsion_mpa"] == pytest.approx(6.19, abs=0.005)
    assert results["flaig_beam"]["glue_lines"][0]["tau_zy_mpa"] == pytest.approx(0.1)
    assert call(STRESSES, response["inputs"])["results"] == response["results"]


def test_shear_flow_with_doubled_layers(call):
    response = call(STRESSES, {"layup": WALL | {"notation": "20l-20l-20w-40l"}, "shear_flow_kn_m": 100})
    lines = by_method(response)["equilibrium"]["glue_lines"]
    assert [(line["crossing"], line.get("torsion_mpa")) for line in lines] == [(False, None), (True, 1), (True, 1)]
    assert (response["gross_shear_mpa"], response.get("max_bending_mpa")) == (1, None)
    assert call(STRESSES, {"layup": WALL, "shear_flow_kn_m": 0})["results"][0]["max_torsion_mpa"] == 0


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        (STIFFNESS, {"glue_stiffness_n_mm3": 0}, "glue_stiffness_n_mm3"),
        (STIFFNESS, {"wall": OPENING | {"openings": []}}, "wall.openings"),
        (STIFFNESS, {"wall": OPENING | {"length_mm": 900}}, "wall.openings[0].width_mm"),
        (STIFFNESS, {"void_model": {"c1": 1}}, "void_model.form"),
        (STIFFNESS, {"void_model": MODEL | {"min_net_ratio": 0.5}}, "void_model.max_net_ratio"),
        (STIFFNESS, {"void_model": MODEL | {"min_net_ratio": 0.9, "max_net_ratio": 0.5}}, "void_model.max_net_ratio"),
        (STRESSES, {}, "shear_flow_kn_m"),
        (STRESSES, {"shear_flow_kn_m": 1, "beam": {"depth_mm": 600}}, "shear_flow_kn_m"),
        (STRESSES, {"beam": {"shear_force_kn": 10}}, "beam.depth_mm"),
    ],
)
def test_bad_input_names_the_field(call, route, body, field):
    with pytest.raises(ApiError) as caught:
        call(route, {"layup": WALL} | body)
    assert (caught.value.http_status, list(caught.value.fields)) == (400, [field])


def test_doubtful_tests_and_formulas_say_so(call):
    results = by_method(call(STIFFNESS, {"layup": WALL}))
    doubts = {one["test_set"]: one["doubt"] for one in results["german_annex"]["test_comparisons"] if one["doubt"]}
    assert set(doubts) == {"arnold_orthogonal", "arnold_diagonal"}
    # With summed strains, γ is half of Arnold's eq. 9.3, and τ/γ = (σ/2)/(σ/Ey') for the Ey' of his table 9.3.
    assert f"{2 * 243.02:.0f} and {(1261.8 + 1190.2 + 1085.5) / 3 / 2:.0f} MPa" in doubts["arnold_orthogonal"]
    assert [notice["code"] for notice in results["flaig_blass"]["notices"]] == ["FORMULA_UNCONFIRMED"]


@pytest.mark.parametrize("angles", [(90, 45, 0, -45, 90), (45, -45), (90, 45, -45, -45, 45, 90), (90, 0)])
def test_a_wall_that_curls_under_shear_says_what_it_keeps(call, angles):
    """The share is that of the inverse of the whole matrix, by numpy."""
    layup = WALL | {"notation": "/".join(f"20@{angle}" for angle in angles)}
    plate = call("layups:computeStiffness", {"layup": layup, "convention": "CONVENTION_NET_SECTION"})
    a, b, d = (
        np.array([[plate[block][f"c{min(i, j)}{max(i, j)}"] for j in "126"] for i in "126"])
        for block in ("membrane_kn_m", "coupling_kn", "bending_knm")
    )
    share = 1 / np.linalg.inv(np.block([[a, b], [b, d]]))[2, 2] / a[2, 2]
    stresses = call("layups:computeStresses", {"layup": layup, "resultants": {"n_xy_kn_m": 100}})
    of_stiffness, of_stresses = (
        [notice["message"] for notice in answer["notices"] if notice["code"] == "SHEAR_COUPLED_WITH_BENDING"]
        for answer in (call(STIFFNESS, {"layup": layup}), stresses)
    )
    assert bool(of_stiffness) == bool(of_stresses) == (share < 0.85)
    assert all(f"keeps {share:.0%}" in message for message in of_stiffness)
