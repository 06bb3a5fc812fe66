"""A density that the catalogue lists for dead load must not earn a pass where weight helps."""

from dataclasses import replace

import pytest

from crosslam.design.members.floor.checks import check_floor
from crosslam.design.members.floor.model import Floor, FloorLoad
from crosslam.design.members.weight import at_class_density, self_weight
from crosslam.design.optimize.requirements import Requirements
from crosslam.design.optimize.search import optimize_catalogue
from crosslam.mechanics.catalogue import products
from crosslam.mechanics.materials import material_records
from tests.design.builders import WIND, layup
from tests.support.direct import Direct


def verdict(floor, **material):
    panel = {"product": "KLH 160 5s TL", **({"material": material} if material else {})}
    assessment = Direct()("floors:check", {"layup": panel, "floor": floor})["assessment"]
    return assessment["verdict"].removeprefix("DESIGN_VERDICT_"), {notice["code"] for notice in assessment["notices"]}


def roof(suction):
    load = {"action": {"category": "ACTION_CATEGORY_WIND"}, "area_load_kn_m2": -suction}
    return {"spans_mm": [4000], "support_widths_mm": [100], "loads": [load]}


def test_a_roof_is_not_held_down_by_weight_that_it_lacks():
    """By statics 160 mm hold 0.9/1.5 of their weight: 0.52 kN/m² at 550 kg/m³, 0.47 at 500 and 0.40 at 420."""
    found, codes = verdict(roof(0.45))
    assert found == "INCOMPLETE"
    assert "PASS_NEEDS_DENSITY" in codes
    assert verdict(roof(0.45), density_kg_m3=500)[0] == "PASSES"
    assert verdict(roof(0.45), density_kg_m3=420)[0] == "FAILS"
    assert verdict(roof(0.39))[0] == "PASSES"


@pytest.mark.parametrize(("suction", "barred"), [(0.19, False), (0.21, True), (0.27, False)])
def test_nor_is_a_lintel(suction, barred):
    """By statics 160 × 500 mm hold 0.9/1.5 of their weight: 0.259 kN/m at 550 kg/m³, and 0.198 at 420."""
    load = {"action": {"category": "ACTION_CATEGORY_WIND"}, "line_load_kn_m": -suction}
    lintel = {"span_mm": 3000, "depth_mm": 500, "support_width_mm": 150, "loads": [load]}
    assessment = Direct()("beams:check", {"layup": {"product": "KLH 160 5s TL"}, "lintel": lintel})["assessment"]
    assert ("density" in [item["name"] for item in assessment["not_checked"] if item["required"]]) == barred


def test_nor_is_a_floor_calmed_by_it():
    def floor(limit):
        load = {"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "area_load_kn_m2": 0.5}
        vibration = {"floor_width_mm": 5000, "response_factor_limit": limit, "deflection_limit_mm": 2}
        return {**roof(0), "loads": [load], "vibration": vibration}

    request = {"layup": {"product": "KLH 160 5s TL"}, "floor": floor(20)}
    checks = Direct()("floors:check", request)["assessment"]["checks"]
    response = 20 * next(check["utilisation"] for check in checks if check["name"] == "vibration_velocity")
    assert verdict(floor(1.01 * response))[0] == "INCOMPLETE"
    assert verdict(floor(1.2 * response))[0] == "PASSES"


def test_the_search_goes_on_to_a_panel_that_is_heavy_enough():
    floor = Floor((4000.0,), (100.0,), (FloorLoad(WIND, -0.45),))
    least = min(p.layup.thickness_mm for p in products() if check_floor(p.layup, floor).assessment.passes)
    (found,) = optimize_catalogue(products(), Requirements(floor)).solutions
    assert found.layup.thickness_mm == least


@pytest.mark.parametrize("record", [r for r in material_records() if r.group == "manufacturer"])
def test_every_density_noted_as_dead_load_is_known(record):
    panel = layup()
    panel = replace(panel, layers=tuple(replace(layer, material=record.material) for layer in panel.layers))
    lighter = self_weight(at_class_density(panel, stacked=False), False) < self_weight(panel, False)
    assert lighter == any("dead load" in note for note in record.notes)
