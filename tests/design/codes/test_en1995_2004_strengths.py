"""f_d = k_mod·f_k/γ_M by EN 1995-1-1 eq. 2.14, and k_fi·f_k/γ_M,fi by EN 1995-1-2 eq. 2.1 and 2.4."""

from dataclasses import replace

import pytest

from crosslam.design.codes.eurocode.en1995_2004 import strengths
from crosslam.design.engine.actions import Combination, Duration
from tests.design.codes.specimen import WOOD, assert_shows, basis, exactly

SHORT = Combination("", (), (), ("gamma_q",), duration=Duration.SHORT_TERM)
FIRE = Combination("", (), ())


@pytest.mark.parametrize(("duration", "k_mod"), list(zip(Duration, (0.6, 0.7, 0.8, 0.9, 1.1), strict=True)))
def test_each_duration_has_its_k_mod(duration, k_mod):
    assert strengths.strength_factor(basis(), duration) == exactly(k_mod / 1.25)


@pytest.mark.parametrize(
    ("strength", "symbol", "characteristic"),
    [
        (strengths.BENDING, "f_m,d", 1.1 * 24),
        (strengths.TENSION, "f_t,0,d", 14),
        (strengths.COMPRESSION, "f_c,0,d", 21),
        (strengths.BEARING, "f_c,90,d", 1.5 * 2.7),
        (strengths.SHEAR, "f_v,d", 4),
        (strengths.ROLLING_SHEAR, "f_r,d", 1.1),
    ],
)
def test_each_strength_takes_its_own_value_and_factor(strength, symbol, characteristic):
    given = basis(k_sys=1.1, k_c90=1.5, gamma_m_fi=1.05)
    cold, hot = (strength.clause(WOOD, given, combination) for combination in (SHORT, FIRE))
    assert strength.of(WOOD, given) == exactly(characteristic)
    assert (cold.name, cold.unit, cold.value) == (symbol, "MPa", exactly(0.9 * characteristic / 1.25))
    assert hot.value == exactly(1.15 * characteristic / 1.05)


def test_rolling_shear_takes_an_override_then_the_material_then_the_code():
    rolling = strengths.ROLLING_SHEAR
    assert rolling.of(WOOD, basis(f_r_k_mpa=0.9)) == 0.9
    assert rolling.of(WOOD, basis()) == 1.1
    assert rolling.of(replace(WOOD, f_r_k_mpa=None), basis()) == 0.7


def test_an_unknown_strength_resists_nothing_and_is_named():
    unknown = replace(WOOD, f_m_k_mpa=None)
    assert strengths.BENDING.of(unknown, basis()) is None
    assert strengths.BENDING.clause(unknown, basis(), SHORT).value == 0
    assert strengths.BENDING.missing(2) == "layup.layers[2].material has no f_m_k_mpa."


def test_a_design_strength_is_written_out_with_its_parameters():
    design = strengths.BENDING.design(WOOD, basis(), SHORT)
    assert (design.value, design.template) == (exactly(17.28), "{k_mod} · {k_sys} · {f_m,k} / {γ_M}")
    assert design.parameters == ("gamma_q", "k_mod_short_term", "k_sys", "gamma_m")
    assert_shows(design, {"k_mod": (0.9, ""), "f_m,k": (24, "MPa"), "γ_M": (1.25, "")})
