"""Evaluation of Boggian's edgewise bending tests

The stresses of table 4 from the maximum forces of table 3.
"""

import pytest

from tests.lab.curves import series_of

ROUTE = "tests:evaluateBending"
# Layers, board width, maximum forces in kN, and σm, τxy, τyx and τT of table 4.
SERIES = {
    "A5": ("29-21-29-21-29", 129, 100, (506, 515), ("34.20", "7.34", "15.21", "6.39")),
    "B5": ("27-27-27-27-27", 135, 80, (417, 405), ("29.59", "6.34", "9.51", "6.42")),
    "C5": ("34-21-34-21-34", 144, 150, (565, 495), ("30.31", "6.50", "15.77", "4.42")),
}
FIELDS = {"σm": "net_bending_strength_mpa", "τxy": "tau_xy_mpa", "τyx": "tau_yx_mpa", "τT": "torsion_mpa"}


@pytest.mark.parametrize("name", SERIES)
def test_stresses_at_failure(call, table, name):
    rows = table.published(
        "Mean stresses at failure in MPa (table 4)", "A3 is left out, since its beams had two load positions."
    )
    notation, thickness, width, forces, printed = SERIES[name]
    request = {"span_mm": 3000, "load_distance_mm": 700, "width_mm": thickness, "depth_mm": 600}
    request |= {"orientation": "BENDING_ORIENTATION_EDGEWISE", "layup": {"notation": notation, "board_width_mm": width}}
    response = call("tests:evaluateBending", request | {"specimens": [{"max_force_kn": force} for force in forces]})
    for (symbol, field), value in zip(FIELDS.items(), printed, strict=True):
        rows.agrees(
            f"{name} {symbol}",
            value,
            series_of(response, field)["mean"],
            rel=1.5e-3,
            why="The forces are printed to whole kN.",
        )
