"""A line that sags more under an even load must not hide one that is softer under a foot."""

import pytest

from tests.support.direct import Direct

LAYUP = {"notation": "30-20-30-20-30", "material": {"name": "CL24"}, "board_width_mm": 150}
STAIR = {"rectangle": {"x_mm": 2400, "y_mm": 600, "origin": {"x_mm": 800, "y_mm": 100}}}
FLUE = {"rectangle": {"x_mm": 200, "y_mm": 200, "origin": {"x_mm": 1900, "y_mm": 2100}}}
JOINT = {"points": [{"x_mm": 0, "y_mm": 2200}, {"x_mm": 4000, "y_mm": 2200}]}


@pytest.mark.parametrize("cuts", [{"openings": [STAIR], "joints": [JOINT]}, {"openings": [STAIR, FLUE]}])
def test_the_edge_of_a_stair_is_tried_although_a_joint_or_a_flue_sags_more(cuts):
    """The expected value is that of plates:solve, with the foot placed in the middle of the stair's edge."""
    plan = {"rectangle": {"x_mm": 4000, "y_mm": 4000}, "edge_supports": [{"edge": "EDGE_ALL"}], **cuts}
    foot = {"point_loads": [{"x_mm": 2000, "y_mm": 700, "load_kn": 1}]}
    call = Direct()
    solved = call(
        "plates:solve", {"layup": LAYUP, "convention": "CONVENTION_NET_SECTION", "load_cases": [foot], **plan}
    )
    load = {"action": {"category": "ACTION_CATEGORY_RESIDENTIAL"}, "load_case": {"area_load_kn_m2": 2}}
    slab = {**plan, "loads": [load], "vibration": {"floor_width_mm": 4000, "performance_level": 5}}
    checks = call("slabs:check", {"layup": LAYUP, "slab": slab})["assessment"]["checks"]
    (stiffness,) = (check for check in checks if check["name"] == "vibration_stiffness")
    assert stiffness["demand"] == pytest.approx(solved["load_cases"][0]["max_deflection_mm"], rel=0.02)
