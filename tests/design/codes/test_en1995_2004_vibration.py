"""EN 1995-1-1:2004 7.3.3, written out for a floor of 5 m by 4 m."""

import numpy as np
import pytest

from crosslam.design.codes.eurocode.en1995_2004.vibration import refuse_later_fields, residential_floor_findings
from crosslam.design.engine.vibration import Vibration
from crosslam.mechanics.errors import InputError
from tests.design.codes.specimen import assert_shows, basis_2004, by_name, dynamics, exactly, written


def findings(frequency_hz, **overrides):
    floor = dynamics(frequency_hz=frequency_hz)
    return by_name(residential_floor_findings(floor, Vibration(4000.0), basis_2004(**overrides)))


@pytest.mark.parametrize("f_1", [8.0, 12.5, 39.0, 40.0, 55.0])
def test_the_velocity_follows_eq_7_4_7_6_and_7_7(f_1):
    n_40 = (((40 / f_1) ** 2 - 1) * (4 / 5) ** 4 * 16) ** 0.25 if f_1 < 40 else 0
    check = written(findings(f_1)["vibration_velocity"])
    assert check.demand == exactly(4 * (0.4 + 0.6 * n_40) / (200 * 4 * 5 + 200))
    assert (check.resistance, check.unit) == (exactly(100 ** (f_1 * 0.01 - 1)), "m/(N·s²)")
    assert_shows(check, {"n_40": (n_40, ""), "B": (4, "m"), "l": (5, "m"), "m": (200, "kg/m²"), "f_1": (f_1, "Hz")})


def test_the_limit_on_velocity_stays_finite_for_a_very_stiff_floor():
    """A pin of the highest exponent."""
    assert written(findings(1e5)["vibration_velocity"]).resistance == exactly(100.0**10)


def test_the_frequency_meets_8_hz_and_the_deflection_meets_a():
    frequency, stiffness = (written(findings(10.0)[f"vibration_{name}"]) for name in ("frequency", "stiffness"))
    assert (frequency.demand, frequency.resistance, frequency.confirmed) == (8, 10, True)
    assert (stiffness.demand, stiffness.resistance) == (0.2, 1.5)


def test_a_floor_under_8_hz_cannot_pass_even_if_the_least_frequency_is_lowered():
    assert "vibration_acceleration" not in findings(8.0, min_frequency_hz=6)
    special = findings(np.array([7.99, 8.01]), min_frequency_hz=6)["vibration_acceleration"]
    assert (list(special.barred), special.utilisation) == ([True, False], 0)
    assert "special investigation" in special.reason


@pytest.mark.parametrize("field", ["performance_level", "response_factor_limit", "deflection_limit_mm"])
def test_a_limit_of_the_second_generation_is_refused_by_name(field):
    refuse_later_fields(Vibration(4000.0), basis_2004())
    with pytest.raises(InputError, match=f"^{field}:"):
        refuse_later_fields(Vibration(4000.0, **{field: 1}), basis_2004())


def test_the_choice_of_modal_mass_is_refused():
    with pytest.raises(InputError, match=r"^two_edges_unconnected:"):
        refuse_later_fields(Vibration(4000.0, two_edges_unconnected=True), basis_2004())
