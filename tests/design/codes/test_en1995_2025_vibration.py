"""EN 1995-1-1:2025 9.3, written out from two transcriptions that agree on table 9.1, for a floor of 5 m."""

import math

import numpy as np
import pytest

from crosslam.design.codes.eurocode.en1995_2025 import vibration as rules
from crosslam.design.engine.vibration import Vibration
from crosslam.mechanics.errors import InputError
from tests.design.codes.specimen import assert_shows, basis, by_name, dynamics, exactly, notices_of, written

# Level: v_rms in mm/s, a_rms in m/s² where resonance is admitted, the least f_1 in Hz, and w_lim,max in mm.
TABLE_9_1 = {
    1: (0.4, 0.02, 4.5, 0.25),
    2: (0.8, 0.04, 4.5, 0.25),
    3: (1.2, 0.06, 4.5, 0.5),
    4: (1.6, 0.08, 4.5, 1.0),
    5: (2.4, None, 8, 1.25),
    6: (3.6, None, 8, 1.5),
    7: (4.2, None, 8, 1.75),
    8: (4.8, None, 8, 2.0),
}
LEVEL_3 = Vibration(4000.0, performance_level=3)


def checks(floor, asked=LEVEL_3, **overrides):
    findings = rules.performance_findings(floor, asked, basis(**overrides))
    return {finding.name.removeprefix("vibration_"): written(finding) for finding in findings}


def notices(asked, **overrides):
    return notices_of(rules.performance_findings(dynamics(), asked, basis(**overrides)))


@pytest.mark.parametrize("level", TABLE_9_1)
def test_each_level_has_the_limits_of_table_9_1(level):
    asked = Vibration(4000.0, performance_level=level)
    rules.require_level(asked, basis())
    found = checks(dynamics(frequency_hz=6.0, span_mm=3000.0), asked)
    velocity, acceleration, frequency, deflection = TABLE_9_1[level]
    limits = {"velocity": velocity, "stiffness": deflection} | ({"acceleration": acceleration} if acceleration else {})
    assert found.pop("frequency").utilisation == exactly(frequency / 6)
    assert {name: check.resistance for name, check in found.items()} == exactly(limits)


def test_no_rule_of_this_clause_counts_as_confirmed():
    assert [check.confirmed for check in checks(dynamics(frequency_hz=6.0)).values()] == [False] * 4


@pytest.mark.parametrize(
    ("level", "span_m", "limit"),
    [(4, 3.6, 1), (4, 4.5, 0.8), (4, 7.2, 0.5), (4, 9, 0.5), (8, 6, 1.2), (3, 6, 0.5), (2, 9, 0.25)],
)
def test_the_deflection_limit_falls_beyond_3_6_m_to_half_a_millimetre(level, span_m, limit):
    check = checks(dynamics(span_mm=1000.0 * span_m), Vibration(4000.0, performance_level=level))["stiffness"]
    assert_shows(check, {"w_lim": (limit, "mm"), "l": (span_m, "m")})


@pytest.mark.parametrize(
    ("level", "factor", "lowest"), [(None, 16, 4.5), (None, 16.1, 8), (3, 16.1, 8), (4, 5, 4.5), (5, 5, 8)]
)
def test_given_limits_replace_the_table_and_admit_resonance_only_within_level_4(level, factor, lowest):
    asked = Vibration(4000.0, performance_level=level, response_factor_limit=factor, deflection_limit_mm=0.9)
    rules.require_level(asked, basis())
    found = checks(dynamics(frequency_hz=6.0), asked)
    assert (found["velocity"].resistance, found["stiffness"].resistance) == exactly((factor / 10, 0.9))
    assert (found["frequency"].demand, "acceleration" in found) == (lowest, lowest == 4.5)


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"performance_level": 0},
        {"performance_level": 9},
        {"response_factor_limit": 8},
        {"deflection_limit_mm": 1},
        {"performance_level": 9, "response_factor_limit": 8, "deflection_limit_mm": 1},
    ],
)
def test_a_level_of_the_table_or_both_limits_are_needed(fields):
    with pytest.raises(InputError, match=r"^performance_level:"):
        rules.require_level(Vibration(4000.0, **fields), basis())


@pytest.mark.parametrize(
    ("computed", "as_strip", "unconnected", "mass"),
    [
        (1e6, False, False, 200 * 5 * 4 / 4),
        (1e6, True, True, 200 * 5 * 4 / 2),
        (900, False, False, 900),
        (900, True, False, 450),
        (900, True, True, 900),
    ],
)
def test_the_modal_mass_is_that_of_eq_9_23_or_of_a_lighter_mode(computed, as_strip, unconnected, mass):
    asked = Vibration(4000.0, performance_level=3, two_edges_unconnected=unconnected)
    assert_shows(checks(dynamics(modal_mass_kg=computed, as_strip=as_strip), asked)["velocity"], {"M*": (mass, "kg")})


@pytest.mark.parametrize(("width_m", "k_imp", "eta"), [(4, 1, 0.95), (7.5, 1.44, 0.774), (15, 2.88, 0.67)])
@pytest.mark.parametrize(("f_1", "pace", "damping"), [(10.0, 2, 0.025), (17.0, 1.5, 0.04)])
def test_the_velocity_follows_eq_9_21_to_9_27(width_m, k_imp, eta, f_1, pace, damping):
    """k_imp = max(0.48·(B/5 m)·16^0.25, 1), and η = 1.35 - 0.4·k_imp up to k_imp = 1.7."""
    asked = Vibration(1000.0 * width_m, performance_level=3)
    check = checks(dynamics(frequency_hz=f_1), asked, walking_frequency_hz=pace, damping_ratio=damping)["velocity"]
    impulse = 42 * pace**1.43 / f_1**1.3
    peak = k_imp * 0.7 * impulse / (200 * 5 * width_m / 4 + 70)
    assert (check.demand, check.unit) == (
        exactly(1000 * peak * (0.65 - f_1 / 100) * (1.22 - 11 * damping) * eta),
        "mm/s",
    )
    assert_shows(check, {"I_m": (impulse, "N·s"), "k_imp": (k_imp, ""), "η": (eta, ""), "R": (12, "")})


def test_the_velocity_of_a_very_stiff_floor_does_not_vanish():
    """Eq. 9.25 reaches zero at 65 Hz. That it is held from 40 Hz is a pin."""
    below, at, above = (checks(dynamics(frequency_hz=f_1))["velocity"].demand for f_1 in (39.9, 40.0, 70.0))
    assert below > at == above > 0


@pytest.mark.parametrize(("width_m", "k_res"), [(4, 1), (20, 0.19 * 4 * 2)])
def test_the_acceleration_follows_eq_9_28_and_9_29(width_m, k_res):
    check = checks(dynamics(frequency_hz=7.99), Vibration(1000.0 * width_m, performance_level=3))["acceleration"]
    assert check.demand == exactly(k_res * 0.4 * 50 / (math.sqrt(2) * 2 * 0.025 * (200 * 5 * width_m / 4)))
    assert check.unit == "m/s²"


def test_there_is_no_resonance_from_its_limit_up():
    assert "acceleration" not in checks(dynamics(frequency_hz=8.0))
    stack = by_name(rules.performance_findings(dynamics(frequency_hz=np.array([7.99, 8, 9])), LEVEL_3, basis()))
    assert stack["vibration_acceleration"].utilisation == exactly([0.4 / math.sqrt(2) / 0.06, 0, 0])


def test_a_notice_gives_the_modal_mass_of_both_conventions():
    usual = notices(LEVEL_3)["MODAL_MASS_CONVENTION"]
    stated = notices(Vibration(4000.0, performance_level=3, two_edges_unconnected=True))["MODAL_MASS_CONVENTION"]
    assert usual.startswith("The modal mass is 1000 kg")
    assert "here 2000 kg" in usual
    assert stated.startswith("The modal mass is 2000 kg")
    assert "it is 1000 kg" in stated


@pytest.mark.parametrize(
    ("level", "pace", "limit", "rule"),
    [(3, 1.5, 6, None), (3, 1.5, 5.9, 6), (1, 1.5, 7.9, 8), (2, 1.5, 7.9, 8), (2, 1.5, 8, None), (1, 2.5, 9, 10)],
)
def test_a_resonance_limit_under_that_of_eq_9_12_gets_a_notice(level, pace, limit, rule):
    """The rule is 4·f_w, and at least 8 Hz for levels I and II."""
    found = notices(Vibration(4000.0, performance_level=level), walking_frequency_hz=pace, resonance_limit_hz=limit)
    message = f"resonance_limit_hz is given as {limit} Hz. For this pace and level the rule is {rule} Hz."
    assert found.get("RESONANCE_LIMIT_LOWERED") == (message if rule else None)
