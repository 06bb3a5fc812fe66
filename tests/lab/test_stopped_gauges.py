"""Gauges that are taken off too early, and proof loads let go at once. The true values are those of the generator."""

import numpy as np
import pytest

from tests.lab.curves import BEAM, codes, loading, record

FORCE = np.append(np.linspace(0, 40, 401), [12, 11, 10])
GAUGE = np.append(np.linspace(0, 20, 401), [21, 22, 23])


def evaluate(call, force, gauges, fit=None, **more):
    noise = np.random.default_rng(1).normal(0, 0.005, (len(gauges), len(force)))
    columns = {f"w{number} (mm)": gauge + noise[number] for number, gauge in enumerate(gauges)}
    specimen = {"record": record({"F (kN)": force} | columns), "global_columns": list(columns), **more}
    response = call("tests:evaluateBending", BEAM | {"fit": fit or {}, "specimens": [specimen, specimen]})
    return response, response["specimens"][0]


def taken_off(gauge, row, left=1.0):
    """From `row` on, the reading ebbs to the share `left` of what it was."""
    later = np.arange(len(gauge) - row)
    return np.append(gauge[:row], gauge[row] * (left + (1 - left) * np.exp(-later / 8)))


@pytest.mark.parametrize("fit", [{}, {"estimate_seating": True}])
@pytest.mark.parametrize("others", [[], [GAUGE]])
@pytest.mark.parametrize(("row", "left"), [(120, 1), (136, 1), (150, 1), (155, 0)])
def test_a_gauge_is_fitted_only_until_it_stops(call, row, left, others, fit):
    _, result = evaluate(call, FORCE, [-taken_off(GAUGE, row, left), *others], fit)
    assert result["fits"][0]["slope_kn_mm"] == pytest.approx(2, rel=0.003)
    assert "GAUGE_STOPS" in codes(result)
    assert not result["fits"][0]["poor"]


def test_a_gauge_that_stops_early_gives_a_poor_fit(call):
    response, result = evaluate(call, FORCE, [taken_off(GAUGE, 90)])
    assert result["fits"][0]["slope_kn_mm"] == pytest.approx(2, rel=0.005)
    assert "POOR_FIT" in codes(response)


@pytest.mark.parametrize("row", [260, 310])
def test_one_of_a_pair_that_misses_the_reloading_leaves_the_first_cycle(call, row):
    force = np.concatenate([np.linspace(0, 22, 221), np.linspace(22, 2, 50), np.linspace(2, 40, 381), [10]])
    _, result = evaluate(call, force, [force / 2, taken_off(force / 2, row)], broken=True)
    assert result["fits"][0]["slope_kn_mm"] == pytest.approx(2, rel=0.003)
    assert result["fits"][0]["branch"] == 1


def test_slack_is_no_stop(call):
    _, result = evaluate(call, FORCE, [GAUGE + 10 * np.minimum(GAUGE, 3)])
    assert "GAUGE_STOPS" not in codes(result)


@pytest.mark.parametrize("count", [40, 120, 600])
def test_noise_and_coarse_gauges_are_no_stops(call, count):
    curves = [loading([0, 40], count, seating=0.3, noise=0.004, seed=seed) for seed in range(50)]
    curves += [(force, np.round(gauge * 2) / 2) for force, gauge in curves]
    specimens = [{"force_kn": force.tolist(), "global_deflection_mm": gauge.tolist()} for force, gauge in curves]
    response = call("tests:evaluateBending", BEAM | {"specimens": specimens})
    assert not any("GAUGE_STOPS" in codes(one) for one in response["specimens"])


@pytest.mark.parametrize("hold", [0, 16, 200])
def test_a_drop_after_a_hold_is_in_doubt_without_a_gauge(call, hold):
    force = np.concatenate([FORCE[:401], np.full(hold, 40), [20, 6, 1, 0]])
    response, result = evaluate(call, force, [taken_off(force / 2, 200)])
    assert result["failure_force_kn"] == pytest.approx(40)
    assert ("NO_FAILURE_SEEN" in codes(result)) == ("NO_FAILURE_SEEN" in codes(response)) == bool(hold)
