"""Breaks that look like unloading, and the reverse. The true values are those of the generator."""

import numpy as np
import pytest

from tests.lab.curves import codes
from tests.lab.test_failure import ROUTES, curve, evaluate, ramp


def twice(call, specimen, route, **more):
    response = evaluate(call, specimen, specimen, route=route, **more)
    result = response["specimens"][0]
    return result.get("failure_force_kn"), codes(result) & codes(response)


@pytest.mark.parametrize("route", ["ShearFrame", "DiagonalCompression"])
@pytest.mark.parametrize("hold", [0, 30])
def test_a_drop_after_a_hold_is_in_doubt_with_gauges_that_spring_back(call, route, hold):
    force = ramp((40, 300), (40, hold), (0, 1), (0, 10))
    failure, both = twice(call, curve(force, force / 20, route), route)
    assert (failure, "NO_FAILURE_SEEN" in both) == (40, bool(hold))


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("left", [36, 32, 24])
@pytest.mark.parametrize("readings", [2, 4, 8, 40])
def test_a_break_counts_however_fast_the_specimen_is_then_unloaded(call, route, left, readings):
    force = ramp((40, 200), (left, 1), (0, readings))
    gauge = np.append(force[:201] / 2, np.linspace(20.2, 2, readings + 1))
    assert twice(call, curve(force, gauge, route), route)[0] == 40
    assert "FAILURE_SEEN" in twice(call, curve(force, gauge, route, broken=False), route)[1]


def test_fast_unloading_with_a_gauge_that_lags_is_in_doubt(call):
    force = ramp((40, 200), (0, 6), (0, 5))
    failure, both = twice(call, curve(force, np.append(0, force[:-1])), "Bending")
    assert (failure, "NO_FAILURE_SEEN" in both) == (40, True)


@pytest.mark.parametrize("load", ["FAILURE_LOAD_FIRST_FAILURE", "FAILURE_LOAD_MAXIMUM"])
def test_a_first_failure_speaks_against_not_broken_where_it_is_the_failure_load(call, load):
    force = ramp((28, 200), (24, 1), (40, 100), (0, 60))
    gauge = force / 2 + 2.5 * (np.arange(len(force)) > 200)
    failure, both = twice(call, curve(force, gauge, broken=False), "Bending", fit={"failure_load": load})
    assert (failure, "FAILURE_SEEN" in both) == (None, load == "FAILURE_LOAD_FIRST_FAILURE")
