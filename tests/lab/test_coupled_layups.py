"""Layups that couple their deformations, against a laminate matrix that is built and inverted here."""

import numpy as np
import pytest

from tests.lab.curves import by_method, codes
from tests.lab.test_evaluations import COLUMN, predicted

WOOD = {"e0_mpa": 11000, "e90_mpa": 370, "g_xy_mpa": 690, "g_xz_mpa": 690, "g_rolling_mpa": 50, "nu_xy": 0}


def layup(layers):
    return {"notation": "/".join(f"{t}@{angle}" for t, angle in layers), "material": WOOD, "edge_glued": True}


def compliance(layers, turn=0):
    matrix, top = np.zeros((6, 6)), sum(t for t, _ in layers) / 2
    for t, angle in layers:
        c, s = np.cos(np.radians(angle + turn)), np.sin(np.radians(angle + turn))
        strain = np.array([[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]])
        a, b, d = ((top**n - (top - t) ** n) / n for n in (1, 2, 3))
        matrix += np.kron([[a, b], [b, d]], strain.T @ np.diag([11000, 370, 690]) @ strain)
        top -= t
    return np.linalg.inv(matrix)


@pytest.mark.parametrize("angles", [(0, 45, 90, 45, 0), (0, 45, 90, -45, 0), (45, -45, 45), (0, 90), (30, 90, 0)])
def test_the_twist_prediction_is_that_of_a_plate_under_a_twisting_moment_alone(call, angles):
    """mxy = F/2 everywhere, so the work of the force gives w = F·a·b·d66/4."""
    layers = [(20, angle) for angle in angles]
    slope = 4 / (3800**2 * compliance(layers)[5, 5]) / 1e3
    request = {"lever_x_mm": 3800, "layup": layup(layers), "specimens": [{"slope_kn_mm": slope}]}
    response = call("tests:evaluatePlateTwist", request)
    assert predicted(response, "torsional_stiffness_knm", "thin_plate")["ratio"] == pytest.approx(1)
    assert predicted(response, "torsional_stiffness_knm", "girder_grid")["ratio"] > 1


@pytest.mark.parametrize("thicknesses", [(40, 40), (40, 20, 40, 20), (40, 20, 20), (30, 20, 30)])
def test_kreuzinger_and_sieder_give_back_g_of_a_column_that_bows(call, thicknesses):
    layers = [(t, 90 * (index % 2)) for index, t in enumerate(thicknesses)]
    along, across = np.abs(compliance(layers, turn=45)[0, :2]) * 1e3 / 500 * 400
    specimen = {"vertical_slope_kn_mm": 1 / along, "horizontal_slope_kn_mm": 1 / across}
    request = COLUMN | {"thickness_mm": sum(thicknesses), "layup": layup(layers), "specimens": [specimen]}
    response = call("tests:evaluateDiagonalCompression", request)
    assert [one["g_gross_mpa"] for one in response["specimens"][0]["results"]] == pytest.approx([690, 690])
    assert ("COUPLED_LAYUP" in codes(response)) == (thicknesses != (30, 20, 30))


def test_an_unsymmetric_beam_on_edge_has_the_sum_of_its_layers_stiffnesses(call):
    """The section is symmetric about its horizontal axis, so it has no product of inertia and EI = ΣE·t·h³/12."""
    stiffness = (11000 + 370) * 40 * 600**3 / 12
    request = {"span_mm": 3000, "load_distance_mm": 700, "width_mm": 80, "depth_mm": 600, "local_gauge_length_mm": 800}
    request |= {"orientation": "BENDING_ORIENTATION_EDGEWISE", "layup": layup([(40, 0), (40, 90)])}
    request["specimens"] = [{"local_slope_kn_mm": 16 * stiffness / (700 * 800**2) / 1e3}]
    response = call("tests:evaluateBending", request)
    assert predicted(response, "results[local].bending_stiffness_knm2", "timoshenko")["ratio"] == pytest.approx(1)
    assert by_method(response["specimens"][0], "local")["net_modulus_mpa"] == pytest.approx(11370)


def test_an_unsymmetric_bar_rings_as_the_upper_branch_of_its_coupled_waves(call):
    wave, mass = np.pi / 3000, 450e-12 * 80
    (a, b), (_, d) = np.linalg.inv(compliance([(40, 0), (40, 90)]))[np.ix_([0, 3], [0, 3])]
    squared = np.linalg.eigvalsh([[a * wave**2, b * wave**3], [b * wave**3, d * wave**4]]).max() / mass
    request = {"length_mm": 3000, "density_kg_m3": 450, "layup": layup([(40, 0), (40, 90)])}
    response = call("tests:evaluateResonance", request | {"specimens": [{"frequency_hz": squared**0.5 / (2 * np.pi)}]})
    assert response["predictions"][0]["ratio"] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(("angles", "coupled"), [((0, 45, 0), True), ((0, 90), True), ((0, 90, 0), False)])
def test_a_frame_test_says_where_one_gauge_is_not_enough(call, angles, coupled):
    request = {"side_mm": 800, "gauge_length_mm": 400, "layup": layup([(30, angle) for angle in angles])}
    response = call("tests:evaluateShearFrame", request | {"specimens": [{"slope_kn_mm": 200}]})
    assert ("COUPLED_LAYUP" in codes(response)) == coupled
