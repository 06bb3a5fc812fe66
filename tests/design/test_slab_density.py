"""A slab does not pass by a catalogue's density for dead load, where weight helps."""

import pytest

from tests.support.direct import Direct


def roof(suction_kn_m2, **more):
    wind = {"action": {"category": "ACTION_CATEGORY_WIND"}, "load_case": {"area_load_kn_m2": -suction_kn_m2}}
    slab = {
        "rectangle": {"x_mm": 3000, "y_mm": 1200},
        "edge_supports": [{"edge": "EDGE_X_MIN"}, {"edge": "EDGE_X_MAX"}],
        "support_width_mm": 100,
        "loads": [wind],
    }
    return Direct()("slabs:check", {"layup": {"product": "KLH 160 5s TL"}, "slab": slab | more})["assessment"]


@pytest.mark.parametrize(("suction", "verdict"), [(0.38, "PASSES"), (0.42, "INCOMPLETE"), (0.6, "FAILS")])
def test_uplift_must_hold_at_the_mean_density(suction, verdict):
    """Statics: at 420 kg/m³, 0.9 · 0.659 kN/m² balances 1.5 times a suction of 0.395 kN/m²."""
    assessment = roof(suction)
    assert assessment["verdict"] == f"DESIGN_VERDICT_{verdict}"
    assert ("PASS_NEEDS_DENSITY" in {notice["code"] for notice in assessment["notices"]}) == (verdict == "INCOMPLETE")


def test_vibration_must_hold_at_the_mean_density():
    """This floor's velocity falls with the mass, so a limit just above it is missed by the lighter panel."""

    def with_limit(limit):
        finishes = {"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "load_case": {"area_load_kn_m2": 0.5}}
        vibration = {"floor_width_mm": 5000, "response_factor_limit": limit, "deflection_limit_mm": 2}
        return roof(0, rectangle={"x_mm": 4000, "y_mm": 5000}, loads=[finishes], vibration=vibration)

    checks = with_limit(20)["checks"]
    response = 20 * next(check["utilisation"] for check in checks if check["name"] == "vibration_velocity")
    assert "PASS_NEEDS_DENSITY" in {notice["code"] for notice in with_limit(1.01 * response)["notices"]}
    assert with_limit(1.4 * response)["passes"]
