"""The strength that each stress of a plate meets: Arnold (2023), eq. 11.2 to 11.4."""

import pytest

from crosslam.design.codes.eurocode.clt.plates import plate_rule
from tests.design.codes.specimen import WOOD, basis, exactly


@pytest.mark.parametrize(
    ("check", "stress", "strength"),
    [
        ("bending", "σ_m,d", 1.1 * 24),
        ("layer_shear", "τ_12,d", 4),
        ("shear", "τ_v,d", 4),
        ("rolling_shear", "τ_r,d", 1.1),
        ("punching", "τ_r,d", 1.6 * 1.1),
    ],
)
def test_each_stress_meets_its_own_strength_and_only_punching_gains_by_k_r(check, stress, strength):
    rule = plate_rule(check)
    assert (rule.stress, rule.strength.of(WOOD, basis(k_sys=1.1, k_r_punching=1.6))) == (stress, exactly(strength))
