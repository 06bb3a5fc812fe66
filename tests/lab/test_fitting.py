"""Generated curves must give back the slope they were made with."""

from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crosslam.wire.errors import ApiError
from tests.lab.curves import BEAM, by_method, codes, loading, record, table


@pytest.fixture(scope="module")
def evaluate(call):
    def run(force, gauge, fit=None, plot=False, **more):
        specimen = {"force_kn": list(force), "global_deflection_mm": list(gauge), **more}
        return call("tests:evaluateBending", BEAM | {"fit": fit or {}, "plot": plot, "specimens": [specimen]})[
            "specimens"
        ][0]

    return run


@given(
    modulus=st.floats(3000, 16000),
    peak=st.floats(10, 80),
    estimate=st.floats(0.8, 1.25),
    seating=st.floats(0, 3),
    noise=st.floats(0, 0.004),
    signs=st.tuples(*[st.sampled_from([1, -1])] * 2),
    zero=st.floats(-50, 50),
    seed=st.integers(0, 1000),
)
def test_noise_seating_and_a_loop_leave_the_modulus(
    evaluate, modulus, peak, estimate, seating, noise, signs, zero, seed
):
    slope = modulus * 200 * 100**3 / 12 * 1296 / (23 * 1800**3) / 1e3  # w = 23 F l³/(1296 EI) for third-point loads
    turns = [0, 0.4 * estimate * peak, 0.1 * estimate * peak, peak]
    force, gauge = loading(turns, 4000, slope=slope, seating=seating, noise=noise, seed=seed)
    result = evaluate(signs[0] * force, signs[1] * gauge + zero)
    assert by_method(result, "apparent")["modulus_mpa"] == pytest.approx(modulus, rel=1e-9 + 2 * noise)
    assert result["max_force_kn"] == pytest.approx(peak, rel=1e-9 + noise)
    assert (result["fits"][0]["branch"], result["fits"][0]["poor"], codes(result)) == (2, False, set())


def test_unloading_after_much_seating_is_no_failure(evaluate):
    force, gauge = loading([0, 4.5, 1.1, 14], slope=2.4, seating=8)
    result = evaluate(force, gauge, {"failure_load": "FAILURE_LOAD_FIRST_FAILURE"})
    assert (result["failure_force_kn"], codes(result)) == (pytest.approx(14), set())


def test_the_branch_can_be_chosen_and_a_hold_does_not_count(evaluate):
    first, down, again = np.linspace(0, 16, 200), np.linspace(16, 4, 100), np.linspace(4, 40, 400)
    force = np.concatenate([first, [16] * 300, down, [4] * 300, again, [10]])
    creep = np.linspace(0, 0.5, 300)
    gauge = np.concatenate([first / 1.6, 10 + creep, 2.5 + down / 2, 4.5 - creep, 2 + again / 2, [23]])
    assert evaluate(force, gauge)["fits"][0]["slope_kn_mm"] == pytest.approx(2.0)
    assert evaluate(force, gauge, {"branch": "LOADING_BRANCH_FIRST"})["fits"][0]["slope_kn_mm"] == pytest.approx(1.6)


def test_a_gauge_taken_off_after_the_first_cycle_is_fitted_there(call, evaluate):
    force, gauge = loading([0, 18, 0, 40])
    off = np.arange(len(force)) > 280
    assert evaluate(force, np.where(off, 0.0, gauge))["fits"][0]["slope_kn_mm"] == pytest.approx(2.0)
    file = record({"F [kN]": force, "w [mm]": np.where(off, np.nan, gauge)})
    result = call("tests:evaluateBending", BEAM | {"plot": True, "specimens": [{"record": file}]})["specimens"][0]
    assert (result["fits"][0]["branch"], result["max_force_kn"], codes(result)) == (1, 40, {"READINGS_MISSING"})


def test_windows(evaluate):
    force, gauge = loading([0, 40], 401)
    for fit, ends in (
        ({}, (4, 16)),
        ({"lower_fraction": 0.3, "upper_fraction": 0.6}, (12, 24)),
        ({"lower_force_kn": 5, "upper_force_kn": 9}, (5, 9)),
    ):
        found = evaluate(force, gauge, fit)["fits"][0]
        assert (found["lower_force_kn"], found["upper_force_kn"]) == pytest.approx(ends)
    stopped = evaluate(force[:170], gauge[:170], max_force_kn=40)
    assert (stopped["fits"][0]["upper_force_kn"], codes(stopped)) == (pytest.approx(16), set())
    assert codes(evaluate(force[:170], gauge[:170])) == {"NO_FAILURE_SEEN"}
    assert "PARTIAL_WINDOW" in codes(evaluate(force[:80], gauge[:80], max_force_kn=40))
    assert "MAX_FORCE_EXCEEDED" in codes(evaluate(force, gauge, max_force_kn=30))


def test_the_last_cycle_of_a_stiffness_test_is_fitted_though_an_earlier_one_went_higher(evaluate):
    force, _ = loading([0, 17, 4, 16.5, 4, 16.5, 0], breaks=False)
    result = evaluate(force, force / 2, max_force_kn=40)
    assert (result["fits"][0]["branch"], result["fits"][0]["slope_kn_mm"]) == (3, pytest.approx(2.0))


def test_a_few_readings_are_interpolated(evaluate):
    result = evaluate([0, 20, 40], [0, 10, 25])
    assert result["fits"][0]["slope_kn_mm"] == pytest.approx(2.0)
    assert "FEW_POINTS" in codes(result)


def test_the_longest_stretch_is_the_one_that_a_full_search_finds(evaluate):
    force, gauge = loading([0, 40], 2001)
    gauge = gauge + 3.0 * (force > 13.5)  # the gauge slips
    assert "POOR_FIT" in codes(evaluate(force, gauge))
    fit = evaluate(force, gauge, {"method": "FIT_METHOD_LONGEST_STRETCH"})["fits"][0]

    def correlation(low, high):
        inside = (force[:-3] >= low) & (force[:-3] <= high)
        return np.corrcoef(force[:-3][inside], gauge[:-3][inside])[0, 1]

    longest = max(
        b - a for a in np.arange(4, 8.1, 0.5) for b in np.arange(12, 16.01, 0.05) if correlation(a, b) >= 0.99
    )
    assert fit["upper_force_kn"] - fit["lower_force_kn"] == pytest.approx(longest, abs=0.25)
    assert fit["lower_force_kn"] <= 8
    assert fit["correlation"] >= 0.99


def test_seating(evaluate):
    """Arnold's O1-1-x: with Fmax = 71.3 and F0 = 25 kN, table 6.6 has the window from 32.1 to 53.5 kN."""
    force = np.linspace(0, 71.3, 1427)
    gauge = force / 179.6 + 0.1 * (1 - np.maximum(1 - force / 25, 0) ** 2)
    assert "CURVED_FIT" in codes(evaluate(force, gauge))
    shifted = evaluate(force, gauge, seating_force_kn=25)["fits"][0]
    assert (shifted["lower_force_kn"], shifted["upper_force_kn"]) == pytest.approx((32.1, 53.5), abs=0.06)
    assert (shifted["slope_kn_mm"], shifted["seating_offset_mm"]) == pytest.approx((179.6, 0.1))
    assert evaluate(force, gauge, {"estimate_seating": True})["fits"][0]["slope_kn_mm"] == pytest.approx(
        179.6, rel=2e-3
    )
    assert evaluate(force, force / 2, {"estimate_seating": True})["fits"][0]["seating_force_kn"] == 0


def test_first_failure_is_told_from_unloading_and_relaxation(evaluate):
    rise, again = np.linspace(0, 30, 300), np.linspace(26, 40, 200)
    force, gauge = np.concatenate([rise, again, [5]]), np.concatenate([rise / 2, 15 + (again - 26), [30]])
    result = evaluate(force, gauge)
    assert (result["first_failure_force_kn"], result["failure_force_kn"]) == (30, 40)
    early = evaluate(force, gauge, {"failure_load": "FAILURE_LOAD_FIRST_FAILURE"})
    assert early["bending_strength_mpa"] == pytest.approx(3 * 30e3 * 600 / (200 * 100**2))
    assert early["fits"][0]["upper_force_kn"] == pytest.approx(12, abs=0.1)
    assert "first_failure_force_kn" not in evaluate(force, gauge, {"failure_drop_fraction": 0.2})
    assert "first_failure_force_kn" not in evaluate(*loading([0, 30, 26, 40]))
    relaxed = (
        np.concatenate([rise, np.linspace(30, 26, 400), again]),
        np.concatenate([rise / 2, [15] * 400, 2 + again / 2]),
    )
    assert "first_failure_force_kn" not in evaluate(*relaxed)


def test_an_offset_in_the_force_is_flagged_and_can_be_removed(evaluate):
    force, gauge = loading([0, 40])
    assert "FORCE_NOT_ZERO" in codes(evaluate(3 - force, gauge))
    assert evaluate(30 - force, gauge, {"zero_force": True})["max_force_kn"] == pytest.approx(40)


def test_a_gauge_that_does_not_move_is_refused(evaluate):
    with pytest.raises(ApiError, match=r"specimens\[0\].global_deflection_mm: the global gauge has no readings"):
        evaluate(np.linspace(0, 40, 50), [0.1] * 50, broken=False)


def test_the_plot_is_small_and_keeps_names_as_text(evaluate):
    picture = evaluate(*loading([0, 16, 4, 40], 50000, noise=0.003), plot=True, name="<script>\x01&")["svg"]
    texts = [node.text for node in ElementTree.fromstring(picture).iter() if node.text]
    assert len(picture) < 10_000
    assert "<script> &" in texts
    assert any("kN/mm from 4" in text for text in texts)


def two_files(turns, offset, lead_s=20, **options):
    """The force at 5 Hz, and a gauge at 1 Hz whose clock is `offset` behind and which starts `lead_s` early."""
    force, gauge = loading(turns, 1500, noise=0.0003)
    times, frames = np.arange(len(force)) / 5, np.arange(-lead_s, 290.0)
    gauges = {"Time [s]": frames - offset, "w [mm]": np.interp(frames, times, gauge)}
    specimen = {"record": record({"Time [s]": times, "F [kN]": force}), "gauge_record": record(gauges, **options)}
    return BEAM | {"specimens": [specimen]}


@pytest.mark.parametrize("offset", [-37.3, 0.0, 12.6, 40000.0])
@pytest.mark.parametrize(("turns", "lead_s"), [([0, 40], 20), ([0, 16, 4, 40], 20), ([0, 16, 4, 40], -15)])
def test_the_offset_between_two_files_is_estimated(call, turns, lead_s, offset):
    result = call("tests:evaluateBending", two_files(turns, offset, lead_s))["specimens"][0]
    assert result["records"][1]["time_offset_s"] == pytest.approx(offset, abs=0.25)
    assert result["records"][1]["time_offset_estimated"]
    assert result["fits"][0]["slope_kn_mm"] == pytest.approx(2.0, rel=2e-3)
    assert "TIME_OFFSET_UNCERTAIN" not in codes(result)


def test_an_offset_that_nothing_fixes_is_flagged_and_a_given_one_is_used(call):
    assert "TIME_OFFSET_UNCERTAIN" in codes(call("tests:evaluateBending", two_files([0, 40], 5, -20))["specimens"][0])
    result = call("tests:evaluateBending", two_files([0, 16, 4, 40], 7, time_offset_s=7))["specimens"][0]
    assert result["fits"][0]["slope_kn_mm"] == pytest.approx(2.0, rel=2e-3)
    with pytest.raises(ApiError, match=r"gauge_record\.time_offset_s"):
        call("tests:evaluateBending", two_files([0, 40], 7, time_offset_s=9000))


def test_columns_are_found_averaged_and_reported(call):
    force, gauge = loading([0, 40])
    columns = {"Kraft [N]": -1e3 * force, "Traverse [mm]": 1.3 * gauge, "global links [mm]": 1.1 * gauge}
    columns |= {"global rechts [mm]": -0.9 * gauge, "Weg lokal [µm]": 100 * gauge}
    request = BEAM | {"local_gauge_length_mm": 500}
    result = call("tests:evaluateBending", request | {"specimens": [{"record": record(table(columns, ";", ","))}]})[
        "specimens"
    ][0]
    assert [fit["slope_kn_mm"] for fit in result["fits"]] == pytest.approx([2, 20], rel=1e-5)
    used = [(channel["role"], channel["number"], channel["unit"]) for channel in result["records"][0]["channels"]]
    assert used == [("force", 1, "N"), ("global", 3, "mm"), ("global", 4, "mm"), ("local", 5, "μm")]

    file = record({"F [kN]": force, "A [mm]": 0.9 * gauge, "B [mm]": gauge, "C [mm]": -0.9 * gauge})
    with pytest.raises(ApiError, match=r'global_columns: several columns .* "B" \(#3\)'):
        call("tests:evaluateBending", request | {"specimens": [{"record": file}]})
    named = {
        "record": file,
        "global_columns": ["b"],
        "local_columns": ["B [mm]"],
        "local_reference_columns": ["#2", "C"],
    }
    result = call("tests:evaluateBending", request | {"specimens": [named]})["specimens"][0]
    assert [fit["slope_kn_mm"] for fit in result["fits"]] == pytest.approx([2, 20], rel=1e-5)


def test_the_machine_travel_is_flagged(call):
    force, gauge = loading([0, 40])
    request = BEAM | {"specimens": [{"record": record({"Load (kN)": force, "Crosshead (mm)": gauge})}]}
    assert codes(call("tests:evaluateBending", request)["specimens"][0]) == {"MACHINE_TRAVEL"}
