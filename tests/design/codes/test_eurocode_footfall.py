"""The deflection under 1 kN: F·l³/(48·EI·b_ef), with b_ef of EN 1995-1-1:2025 eq. 9.18."""

import pytest

from crosslam.design.codes.eurocode.footfall import breadth, point_stiffness
from crosslam.design.engine.formula import Symbol
from crosslam.design.engine.vibration import Footfall, Vibration
from tests.design.codes.specimen import assert_shows, dynamics, exactly, written


def span(length_mm, width_mm=9000.0, across=2.5e8):
    return Footfall(
        flexibility=length_mm**3 / (48 * 4e9),
        span_mm=length_mm,
        width_mm=width_mm,
        bending_along=4e9,
        bending_across=across,
        place=f"the span of {length_mm:g} mm",
    )


def stiffness(*strips, computed=None):
    floor = dynamics(strips=strips, computed_deflection_mm=computed)
    return written(point_stiffness(floor, Symbol("w_lim", 0.5, "mm"), "a source"))


@pytest.mark.parametrize(("width", "sharing"), [(9000.0, 0.95 * 5000 / 2), (2000.0, 2000)])
def test_the_load_is_shared_over_b_ef_but_not_beyond_the_floor(width, sharing):
    check = stiffness(span(5000.0, width))
    assert (check.demand, check.resistance) == exactly((1000 * 5000**3 / (48 * 4e9 * sharing), 0.5))
    assert check.formula == "w_1kN = 1 kN · δ / b_ef ≤ w_lim"
    assert_shows(check, {"b_ef": (sharing / 1000, "m"), "l": (5, "m"), "B": (width / 1000, "m")})
    assert_shows(check, {"(EI)_L": (4000, "kNm²/m"), "(EI)_T": (250, "kNm²/m")})


def test_the_softest_span_governs_and_is_named():
    assert stiffness(span(3000.0), span(5000.0), span(4000.0), computed=0.1).location == "the span of 5000 mm"


def test_a_larger_deflection_from_a_plate_model_governs():
    check = stiffness(span(5000.0), computed=0.4)
    assert (check.demand, check.location, check.formula) == (0.4, "", "w_1kN ≤ w_lim")


def test_a_panel_with_no_stiffness_across_fails():
    assert not stiffness(span(5000.0, across=0.0)).passes
    assert breadth(dynamics(anisotropy=0.0), Vibration(4000.0)).value == 0
