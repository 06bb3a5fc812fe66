"""Typed thicknesses that look like doubled plies, alone and in a list."""

import base64

import pytest


@pytest.mark.parametrize(
    ("notation", "noticed"),
    [
        *((text, True) for text in ("40-40-20-40-20-40-40", "30-30/40/30-30", "40-20-20-40", "30/30/30/30")),
        *((text, False) for text in ("40-20-40", "30-30-30-30-30-30-30", "40l-40w-20l-40w-20l-40w-40l", "40-20")),
    ],
)
def test_plain_figures_that_look_doubled_get_a_notice(call, notation, noticed):
    answer = call("layups:computeStiffness", {"layup": {"notation": notation}})
    assert ("PLY_DIRECTIONS_ASSUMED" in [notice["code"] for notice in answer["notices"]]) == noticed


def test_the_notices_of_a_list_name_their_rows(call):
    table = "name,material,t1,t2,t3,t4\nA,,40,20,40,\nB,C24,40,20,20,40\nC,,30,30,30,\n"
    answer = call("layups:parse", {"content": base64.b64encode(table.encode()).decode()})
    messages = {notice["code"]: notice["message"] for notice in answer["notices"]}
    assert messages["MATERIAL_ASSUMED"].endswith("See rows 2, 4.")
    assert messages["PLY_DIRECTIONS_ASSUMED"].endswith("See row 3.")
