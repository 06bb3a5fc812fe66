"""Only a specimen that broke has a strength, and one bad specimen does not cost the others theirs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosslam.wire.errors import ApiError
from tests.lab.curves import BEAM, codes, loading, record, series_of

# Each route with a geometry, the field of its gauge's readings, and a result that needs a failure load.
ROUTES = {
    "Bending": (BEAM, "global_deflection_mm", "bending_strength_mpa"),
    "DiagonalCompression": (
        {"width_mm": 500, "thickness_mm": 100, "gauge_length_mm": 400},
        "vertical_mm",
        "shear_stress_mpa",
    ),
    "ShearFrame": ({"side_mm": 800, "thickness_mm": 90, "gauge_length_mm": 400}, "displacement_mm", "shear_stress_mpa"),
    "InclinedShear": (
        {"length_mm": 400, "width_mm": 100, "thickness_mm": 100},
        "displacement_mm",
        "shear_strength_mpa",
    ),
    "PlateTwist": ({"lever_x_mm": 1000}, "displacement_mm", "twisting_moment_knm_m"),
}


def evaluate(call, *specimens, route="Bending", **more):
    return call(f"tests:evaluate{route}", ROUTES[route][0] | {"specimens": list(specimens), **more})


def curve(force, gauge=None, route="Bending", **more):
    return {"force_kn": list(force), **({} if gauge is None else {ROUTES[route][1]: list(gauge)}), **more}


def ramp(*legs):
    """The force from zero along legs of (force, readings)."""
    force = [0.0]
    for end, count in legs:
        force += list(np.linspace(force[-1], end, count + 1)[1:])
    return np.array(force)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("more", [{}, {"max_force_kn": 40}, {"estimated_max_force_kn": 40}, {"broken": False}])
def test_an_unloaded_specimen_has_no_strength_and_is_not_in_the_strength_statistics(call, route, more):
    force, strength = ramp((16, 40), (0, 40)), ROUTES[route][2]
    broken = [{"max_force_kn": load} for load in (38, 40, 41, 43, 44)]
    response = evaluate(call, *broken, curve(force, force / 1.15, route, name="whole", **more), route=route)
    result = response["specimens"][-1]
    assert not {strength, "failure_force_kn"} & set(result)
    assert (result["max_force_kn"], result["fits"][0]["slope_kn_mm"]) == pytest.approx((16, 1.15))
    assert result["fits"][0]["lower_force_kn"] == pytest.approx(4 if 40 in more.values() else 1.6)
    assert "NO_FAILURE_SEEN" in codes(result) & codes(response)
    for name in (strength, "failure_force_kn", "max_force_kn"):
        assert series_of(response, name) == series_of(evaluate(call, *broken, route=route), name)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("shape", ["ramp", "cycled", "rounded", "sparse", "slight fall"])
def test_readings_that_end_at_their_peak_give_a_strength_that_the_series_questions(call, route, shape):
    force = {
        "cycled": ramp((16, 80), (16, 30), (4, 60), (40, 200)),
        "rounded": 40 * np.sin(np.linspace(0, np.pi / 2, 300)),
        "sparse": ramp((40, 10)),
        "slight fall": ramp((40, 200), (39.7, 1)),
    }.get(shape, ramp((40, 300)))
    force, strength = force + np.random.default_rng(0).normal(0, 0.01, len(force)), ROUTES[route][2]
    response = evaluate(call, {"max_force_kn": 40}, curve(force, force / 2, route, name="brittle"), route=route)
    given, brittle = response["specimens"]
    assert (brittle[strength], series_of(response, strength)["count"]) == (pytest.approx(given[strength], 1e-3), 2)
    [notice] = [one for one in response["notices"] if one["code"] == "NO_FAILURE_SEEN"]
    assert "count the highest force of brittle" in notice["message"]
    confirmed = evaluate(call, curve(force, force / 2, route, broken=True), {"max_force_kn": 40}, route=route)
    assert "NO_FAILURE_SEEN" not in codes(confirmed) | codes(confirmed["specimens"][0])


@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("legs", [[(16, 200), (16, 60)], [(16, 80), (2, 80), (16.1, 80)], [(16, 200), (15.8, 300)]])
def test_readings_that_end_in_a_hold_or_a_repeated_cycle_give_no_strength(call, legs, noise):
    force = ramp(*legs)
    noisy = force + np.random.default_rng(0).normal(0, noise, len(force))
    assert "failure_force_kn" not in evaluate(call, curve(noisy, force / 2))["specimens"][0]


@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_gauge_that_was_taken_off_is_no_evidence_of_a_break(call, noise):
    force = ramp((30, 400), (30, 30), (12, 300))
    gauge = np.minimum(np.maximum.accumulate(force), 20) + np.random.default_rng(0).normal(0, noise, len(force))
    response = evaluate(call, curve(force, gauge), {"max_force_kn": 40})
    assert "NO_FAILURE_SEEN" in codes(response) & codes(response["specimens"][0])


def test_the_caller_has_the_last_word_on_a_break(call):
    def failure(specimen):
        return evaluate(call, specimen)["specimens"][0].get("failure_force_kn")

    stopped, snapped = ramp((16, 40)), loading([0, 30])
    assert failure(curve(stopped, stopped, broken=False)) is None
    assert failure(curve(stopped, stopped, estimated_max_force_kn=40)) is None
    assert failure(curve(stopped, stopped, broken=True)) == 16
    assert failure(curve(*loading([0, 16, 0], breaks=False), max_force_kn=40, broken=True)) == 40
    assert failure(curve(*snapped, broken=False)) is None
    assert failure(curve(*snapped, estimated_max_force_kn=40)) == 30
    assert failure(curve(*snapped, max_force_kn=40)) == 30
    assert failure({"max_force_kn": 40, "global_slope_kn_mm": 1, "broken": False}) is None
    response = evaluate(call, curve(stopped, stopped, max_force_kn=40))
    assert (response["specimens"][0]["failure_force_kn"], codes(response)) == (40, {"MAX_FORCE_NOT_REACHED"})


@settings(max_examples=60)
@given(
    up=st.integers(20, 1500),
    speed=st.floats(0.3, 15),
    rest=st.floats(0, 0.8),
    hold=st.integers(0, 200),
    creep=st.floats(0, 0.08),
    seating=st.floats(0, 3),
    noise=st.floats(0, 0.002),
    route=st.sampled_from(["Bending", "ShearFrame"]),
    seed=st.integers(0, 99),
)
def test_no_unloading_is_a_break(call, up, speed, rest, hold, creep, seating, noise, route, seed):
    force = ramp((16, up), (16, hold), (16 * rest, max(4, int(up * (1 - rest) / speed))), (16 * rest, 5))
    crept = 8 * creep * np.clip((np.arange(len(force)) - up) / max(hold, 1), 0, 1) * (hold > 0)
    gauge = force / 2 + seating * np.minimum(np.maximum.accumulate(force), 1) + crept
    random = np.random.default_rng(seed)
    force, gauge = (values + random.normal(0, size * noise, len(force)) for values, size in ((force, 3), (gauge, 8)))
    assert "failure_force_kn" not in evaluate(call, curve(force, gauge, route), route=route)["specimens"][0]


@settings(max_examples=60)
@given(
    up=st.integers(50, 1500),
    left=st.floats(0, 0.85),
    kind=st.sampled_from(["stands", "runs on", "falls off", "springs back", "softens", "no gauge"]),
    unloads=st.booleans(),
    noise=st.floats(0, 0.002),
    seed=st.integers(0, 99),
)
def test_every_kind_of_break_is_one(call, up, left, kind, unloads, noise, seed):
    steps = up // 2 if kind == "softens" else 1
    force = ramp((40, up), (40 * left, steps), (40 * left, 3), (0, up * unloads))
    after = np.arange(len(force)) > up
    moved = {"runs on": 3, "softens": 6}.get(kind, 0) * np.clip((np.arange(len(force)) - up) / steps, 0, 1)
    gauge = np.where(after, 20 + moved - np.maximum(40 * left - force, 0) / 2, force / 2)
    gauge = {"falls off": np.where(after, -30, gauge), "springs back": force / 2}.get(kind, gauge)
    gauge = gauge + np.random.default_rng(seed).normal(0, 20 * noise, len(force))
    route = "ShearFrame" if kind == "springs back" else "Bending"
    specimen = curve(force, None if kind == "no gauge" else gauge, route)
    assert evaluate(call, specimen, route=route)["specimens"][0]["failure_force_kn"] == 40


@pytest.mark.parametrize("fault", ["dropout", "spike", "lag", "stuck"])
def test_a_faulty_signal_does_not_turn_unloading_into_a_break(call, fault):
    force, rows = ramp((16, 80), (0, 80)), np.arange(161)
    gauge = {"lag": np.append([0] * 3, force[:-3]), "stuck": np.maximum.accumulate(force)}.get(fault, force)
    force = {"dropout": np.where(rows == 85, 0, force), "spike": np.where(rows == 70, 25, force)}.get(fault, force)
    [result] = evaluate(call, curve(force, gauge))["specimens"]
    assert ("failure_force_kn" in result, result["fits"][0]["slope_kn_mm"]) == (False, pytest.approx(1))


def test_without_a_gauge_a_steady_return_is_unloading_and_a_hold_is_no_break(call):
    for force in (ramp((16, 80), (0, 40)), ramp((16, 80), (15, 400))):
        assert codes(evaluate(call, curve(force))["specimens"][0]) == {"NO_FAILURE_SEEN"}


@pytest.mark.parametrize("low", [0, 1, 4])
@pytest.mark.parametrize("more", [{}, {"estimated_max_force_kn": 40}, {"max_force_kn": 16.016}])
def test_the_last_cycle_is_fitted_though_the_first_is_highest(call, low, more):
    force = ramp((16.016, 40), (low, 40), (16, 40), (low, 40), (16, 40), (0, 40))
    gauge = np.where(np.arange(len(force)) <= 40, force, 16.016 + (force - 16.016) / 1.15)
    [fit] = evaluate(call, curve(force, gauge, **more))["specimens"][0]["fits"]
    assert (fit["branch"], fit["slope_kn_mm"]) == (3, pytest.approx(1.15))


def test_a_break_on_reloading_below_the_peak_is_a_break(call):
    force = ramp((40, 100), (4, 100), (38, 100))
    [result] = evaluate(call, curve([*force, 9, 9], [*force / 2, 20, 21]))["specimens"]
    assert (result["failure_force_kn"], result["fits"][0]["branch"]) == (40, 2)


@pytest.mark.parametrize("route", ROUTES)
def test_a_dead_gauge_or_a_bad_file_costs_only_what_rests_on_it(call, route):
    force, strength = [0, 4, 8, 12, 16, 20, 40, 10], ROUTES[route][2]
    dense, gauge = loading([0, 40])
    specimens = [
        curve(force, [0, 3.5, 7, 10.5, 14, 17.5, 35, 38], route),
        curve(force, [0] * 8, route),
        curve(dense, np.random.default_rng(0).normal(0, 1e-3, len(dense)), route),
        {"record": record({"F [kN]": dense, "A [mm]": gauge, "B [mm]": gauge})},
        {"record": record({"F [kN]": dense}), "gauge_record": record("no table")},
        {"name": "letter", "record": record("Dear colleague")},
    ]
    response = evaluate(call, *specimens, route=route, plot=True)
    good, *gaugeless, letter = response["specimens"]
    assert good["fits"][0]["slope_kn_mm"] == pytest.approx(8 / 7)
    for result in gaugeless:
        assert (result[strength], result["fits"], "GAUGE_UNUSABLE" in codes(result)) == (good[strength], [], True)
    assert (letter["name"], codes(letter)) == ("letter", {"SPECIMEN_NOT_EVALUATED"})
    assert "specimens[5].record.content" in letter["notices"][0]["message"]
    assert {"GAUGE_UNUSABLE", "SPECIMEN_NOT_EVALUATED"} <= codes(response)
    assert series_of(response, strength)["count"] == 5
    assert evaluate(call, specimens[1], route=route)["specimens"][0][strength] == good[strength]
    with pytest.raises(ApiError, match=r"specimens\[0\]"):
        evaluate(call, *specimens[3:], route=route)


def test_a_silent_bar_does_not_cost_the_others_their_modulus(call):
    specimens = [{"signal": [0.0] * 500, "sample_rate_hz": 1e4}, {"frequency_hz": 800}]
    response = call("tests:evaluateResonance", {"length_mm": 3000, "density_kg_m3": 450, "specimens": specimens})
    assert codes(response) == {"SPECIMEN_NOT_EVALUATED"}
    assert series_of(response, "dynamic_modulus_mpa")["mean"] == pytest.approx(450 * 4800**2 / 1e6)
