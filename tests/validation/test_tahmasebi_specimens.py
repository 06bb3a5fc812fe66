"""Solid specimens

Tables 4, 6 and 7, with the material of table 1. Nothing is fitted.

**In shear, the model is closer to the tests than the area rule**, though both lie within their scatter. The paper gives
no moduli from its own Abaqus model. The table of specimen lengths was not available to us. The lengths used are the
multiples of half a pitch that give the paper's load scale factors (length over cos α, relative to I), and we assume
that the loaded ends were cut through the middle of a cross board. IV and V come out equal, where the tests differ.

**In bending, the model is no closer than Abaqus.** Both deflect too much. The likely cause is the wood: the strips'
local bending stiffness, which mostly measures E, was well above what the nominal 11,000 MPa gives.
"""

import pytest

from tests.specimens.published import CHALMERS_BLOCKS, chalmers_block, chalmers_strip
from tests.support.validation_table import Measured
from tests.validation.measured import CHALMERS_DEFLECTIONS, CHALMERS_LOCAL_STIFFNESS, CHALMERS_MODULI, ratio_to_solid

ROUTE = "specimens:simulate"
# The gap, and the deflection from Abaqus.
STRIPS = {"A": (0, "8.73"), "B": (60, "9.82"), "C": (120, "11.44")}


def test_shear_moduli(table, call):
    ours = {}
    for name in CHALMERS_BLOCKS:
        response = call("specimens:simulate", chalmers_block(name) | {"solid": {"divisions": [2, 4]}})
        assert response["solid"]["mesh_error_percent"] < 2
        ours[name] = response["inclined_shear"]["g_smeared_mpa"]
    moduli = table.tested("Table 4: smeared shear modulus, MPa", topic="Solids: inclined shear with and without gaps")
    topic = "Solids: loss of shear modulus to gaps"
    ratios = table.tested("Table 4: ratios to the solid panel", topic=topic, model="The area rule")
    for name, (gap, *_) in CHALMERS_BLOCKS.items():
        moduli.compares(name, Measured.of(CHALMERS_MODULI[name]), ours[name])
        if gap:
            ratios.compares(
                name, ratio_to_solid(CHALMERS_MODULI, name), ours[name] / ours["I"], model=120 / (120 + gap)
            )


def bent(call, gap, divisions):
    return call("specimens:simulate", chalmers_strip(gap) | {"solid": {"divisions": divisions}})["four_point_bending"]


def test_deflections_on_a_coarse_mesh(table, call):
    rows = table.program("Table 7: deflection on one coarse mesh against Abaqus, mm", topic="Solid strips in Abaqus")
    for name, (gap, abaqus) in STRIPS.items():
        rows.compares(name, abaqus, bent(call, gap, [2])["global_deflection_mm"], within=0.04)


@pytest.mark.slow
def test_deflections(table, call):
    title = "Table 7: deflection under two loads of 5 kN, mm"
    deflections = table.tested(title, topic="Solids: deflection of strips", model="Abaqus")
    local = table.tested("Table 6: local bending stiffness, kNm²", topic="Solids: local bending stiffness of strips")
    for name, (gap, abaqus) in STRIPS.items():
        result = bent(call, gap, [2, 4])
        deflections.compares(name, CHALMERS_DEFLECTIONS[name], result["global_deflection_mm"], model=abaqus)
        local.compares(name, CHALMERS_LOCAL_STIFFNESS[name], result["local_stiffness_knm2"])
        assert result["global_deflection_mm"] == pytest.approx(float(abaqus), rel=0.02)
