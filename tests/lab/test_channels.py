"""Columns get their parts from the caller wherever the names leave doubt, and markers are no readings."""

import numpy as np
import pytest

from crosslam.lab.records.overflow import without_markers
from crosslam.lab.records.roles import names_machine_travel
from crosslam.wire.errors import ApiError
from tests.lab.curves import by_method, codes, record

BEAM = {"span_mm": 3600, "load_distance_mm": 1200, "width_mm": 100, "depth_mm": 200, "local_gauge_length_mm": 1000}
COLUMN = {"width_mm": 500, "thickness_mm": 100, "gauge_length_mm": 400}
RISE = np.append(np.linspace(0, 40, 81), [40, 40])
FORCE = np.append(RISE[:-2], [12, 3])


def deflection(x):
    """At x between the loads of a beam with E = 11000 and G = 650 MPa, by integrating the curvature and the shear."""
    bending = 1200 * (3 * 3600 * x - 3 * x**2 - 1200**2) / 6 / (11000 * 100 * 200**3 / 12)
    return RISE * 1e3 / 2 * (bending + 1200 / (5 / 6 * 650 * 100 * 200))


MID, END, SETTLED = deflection(1800), deflection(1300), 0.08 * RISE


def bend(call, columns, file=None, request=None, **specimen):
    columns = columns if any("kN" in name for name in columns) else {"Load (kN)": FORCE} | columns
    specimens = [{"record": record(columns, **(file or {})), **specimen}]
    return call("tests:evaluateBending", BEAM | (request or {}) | {"specimens": specimens})["specimens"][0]


def modulus(result, method="en_408"):
    return pytest.approx(by_method(result, method)["modulus_mpa"], rel=1e-4)


@pytest.mark.parametrize("names", [("left", "mid", "right"), ("1", "2", "3")])
def test_three_local_gauges_are_refused_until_their_parts_are_given(call, names):
    columns = {f"Local {name} (mm)": values for name, values in zip(names, (END, MID, END), strict=True)}
    with pytest.raises(ApiError, match=r"local_columns: .*local_reference_columns"):
        bend(call, columns)
    result = bend(call, columns, local_columns=["#3"], local_reference_columns=["#2", "#4"])
    assert (modulus(result, "local"), codes(result)) == (11000, set())


@pytest.mark.parametrize(
    "names", [("Global mid", "Global support left", "Global support right"), ("Global 1", "Global 2"), ("w", "A", "B")]
)
def test_the_settlement_of_the_supports_is_subtracted(call, names):
    columns = {f"{name} (mm)": SETTLED + (0 if index else MID) for index, name in enumerate(names)}
    with pytest.raises(ApiError, match=r"global_columns: .*global_reference_columns"):
        bend(call, columns)
    result = bend(call, columns, global_columns=names[:1], global_reference_columns=names[1:])
    assert (modulus(result), codes(result)) == (11000, set())


@pytest.mark.parametrize(("off_kn", "fit"), [(16.5, {}), (18, {}), (12.5, {"lower_force_kn": 4, "upper_force_kn": 12})])
@pytest.mark.parametrize("rests", [(5, 5), (-3, -3), (-3, 8), (0, 0)])
def test_what_gauges_read_once_they_are_taken_off_does_not_matter(call, off_kn, fit, rests):
    left, right = (
        np.where(off_kn > RISE, share * (MID - END), rest) for share, rest in zip((1.1, -0.9), rests, strict=True)
    )
    result = bend(call, {"Local 1 (mm)": left, "Local 2 (mm)": right}, request={"fit": fit})
    assert (modulus(result, "local"), codes(result) - {"NO_GAUGE"}) == (11000, {"GAUGE_SIGNS_DIFFER"})


def test_the_faces_of_a_beam_that_twists_are_averaged_with_a_notice(call):
    result = bend(call, {"Global front (mm)": 1.4 * MID, "Global back (mm)": 0.6 * MID})
    assert (modulus(result), codes(result)) == (11000, {"GAUGES_DISAGREE"})


def test_supports_that_are_left_out_or_swapped_with_the_middle_are_named(call):
    columns = {"Global (mm)": MID + SETTLED, "Auflager (mm)": SETTLED}
    assert codes(bend(call, columns)) == {"SUPPORTS_NOT_SUBTRACTED"}
    with pytest.raises(ApiError, match="swapped"):
        bend(call, columns, global_columns=["Auflager"], global_reference_columns=["Global"])


@pytest.mark.parametrize("sides", [("left", "right"), ("1", "2"), ("mid front", "mid back"), ("avant", "arrière")])
def test_a_gauge_on_either_face_is_averaged_and_a_dead_one_left_out(call, sides):
    first, second = (f"Global {side} (mm)" for side in sides)
    result = bend(call, {first: 1.05 * MID, second: 0.95 * MID})
    assert (modulus(result), codes(result)) == (11000, set())
    assert codes(bend(call, {"LVDT 1 (mm)": 0 * MID, "LVDT 2 (mm)": MID})) == {"GAUGE_UNUSABLE"}
    for dead in (0 * MID, np.random.default_rng(0).normal(0, 0.002, 83), np.full(83, -1e6), np.full(83, np.nan)):
        result = bend(call, {first: dead, second: MID})
        assert (modulus(result), "GAUGE_UNUSABLE" in codes(result)) == (11000, True)


@pytest.mark.parametrize(
    ("names", "refused"),
    [
        (("front", "back"), False),
        (("1", "2", "3", "4"), False),
        (("1", "2", "3"), True),
        (("top", "bottom"), True),
        (("1", "mean"), True),
    ],
)
def test_gauges_in_the_plane_are_averaged_only_if_they_are_alike(call, names, refused):
    file = record({"F [kN]": FORCE} | {f"Vertical {name} [mm]": RISE / 200 for name in names})
    request = COLUMN | {"specimens": [{"record": file}]}
    if refused:
        with pytest.raises(ApiError, match="vertical_columns"):
            call("tests:evaluateDiagonalCompression", request)
    else:
        [result] = call("tests:evaluateDiagonalCompression", request)["specimens"]
        assert result["vertical_modulus_mpa"] == pytest.approx(200e3 * 400 / (500 * 100))


def test_load_cells_are_summed_and_one_of_two_is_noticed(call):
    columns = {"Load 1 (kN)": FORCE / 2, "Load 2 (kN)": -FORCE / 2, "Deflection (mm)": MID}
    with pytest.raises(ApiError, match=r"total .* force_columns"):
        bend(call, columns)
    for more, file in (
        ({}, {"force_columns": ["Load 1", "Load 2"]}),
        ({}, {"force_column": "Load 1", "force_factor": 2}),
        ({"Total (kN)": FORCE}, {"force_column": "Total"}),
    ):
        result = bend(call, columns | more, file)
        assert (result["bending_strength_mpa"], modulus(result), codes(result)) == (pytest.approx(36), 11000, set())
    assert codes(bend(call, columns, {"force_column": "Load 1"})) == {"FORCE_COLUMNS_UNUSED"}
    dead = columns | {"Load 2 (kN)": 0 * FORCE}
    assert codes(bend(call, dead)) == {"FORCE_COLUMNS_UNUSED"}
    assert codes(bend(call, dead, {"force_columns": ["#1", "#2"]})) == {"LOAD_CELLS_DISAGREE"}
    with pytest.raises(ApiError, match=r"force_columns\[1\]"):
        bend(call, columns, {"force_columns": ["#1", "Load 1"]})


def test_the_travel_of_the_load_points_is_converted(call):
    columns = {"Extension (mm)": deflection(1200)}
    assert "15% too high" in " ".join(notice["message"] for notice in bend(call, columns)["notices"])
    result = bend(call, columns, request={"global_at_load_points": True})
    assert (modulus(result), codes(result)) == (11000, {"MACHINE_TRAVEL"})
    material = {"e0_mpa": 11000, "e90_mpa": 0, "g_xy_mpa": 650, "g_xz_mpa": 650, "g_rolling_mpa": 50}
    request = BEAM | {"global_at_load_points": True, "layup": {"notation": "200", "material": material}}
    request["specimens"] = [{"global_slope_kn_mm": 40 / deflection(1200)[-1]}]
    ratios = [
        one["ratio"]
        for one in call("tests:evaluateBending", request)["predictions"]
        if "ratio" in one and one["method"] == "timoshenko"
    ]
    assert ratios == pytest.approx([1, 1])


def test_the_machine_is_known_by_its_names_and_a_gauge_is_not_taken_for_it():
    machine = (
        "Extension,Position,Flexure extension,Actuador,ストローク,Traversenweg,Course vérin,Corsa,Ход траверсы,横梁位移"
    )
    gauges = "Deflection,Vertical extension,Extensometer,Transverse displacement,Top position y,Frame diagonal,Weg"
    assert [name for name in machine.split(",") if not names_machine_travel(name)] == []
    assert [name for name in gauges.split(",") if names_machine_travel(name)] == []


@pytest.mark.parametrize("marker", [-1e6, 1e6, 9.9e37, -3.4028235e38, -9999, 99999, -7999, 32767, 999999.9])
@pytest.mark.parametrize("rows", [[0], [20], [20, 21, 22], list(range(1, 60, 2)), [81], [82]])
def test_overflow_markers_are_missing_readings(call, marker, rows):
    newtons, gauge = 1e3 * FORCE, MID.copy()
    newtons[rows] = gauge[np.array(rows) // 2] = marker
    if marker == 32767 and rows == [81]:  # between its neighbours, it may be a reading
        newtons[81] = 12e3
    specimens = [{"record": record({"Kraft [N]": newtons, "Weg [mm]": gauge})}]
    [result] = call("tests:evaluateBending", BEAM | {"specimens": specimens})["specimens"]
    assert (result["failure_force_kn"], modulus(result), "OVERFLOW_MARKERS" in codes(result)) == (40, 11000, True)
    assert "OVERFLOW_MARKERS" in codes(call("records:parse", specimens[0]["record"]))


def test_markers_in_arrays_are_missing_and_a_reading_of_the_same_value_is_kept(call):
    force, gauge = FORCE.copy(), MID.copy()
    force[15] = gauge[25] = -1e6
    specimens = [{"force_kn": list(force), "global_deflection_mm": list(gauge)}]
    [result] = call("tests:evaluateBending", BEAM | {"specimens": specimens})["specimens"]
    assert (result["failure_force_kn"], modulus(result), codes(result)) == (40, 11000, {"OVERFLOW_MARKERS"})
    for values in (
        [*np.linspace(0, -1e6, 101), -2e5],
        [0, 5e5, 1e6, 3e5],
        [*range(9000, 10000), 0],
        [0, 1e3, 2e3, 1e6],
    ):
        assert without_markers(np.array(values, float))[1] == ((1e6,) if values[1] == 1e3 else ())


def test_a_fit_of_no_points_is_poor(call):
    specimens = [{"force_kn": [0, 20, 40, 5], "global_deflection_mm": [0, 10, 25, 26]}]
    response = call("tests:evaluateBending", BEAM | {"specimens": specimens})
    [fit] = response["specimens"][0]["fits"]
    assert (fit["point_count"], fit["poor"], codes(response)) == (0, True, {"POOR_FIT"})


@pytest.mark.parametrize(
    ("route", "request_", "specimen"),
    [
        ("Bending", {"span_mm": 12, "load_distance_mm": 4, "width_mm": 200, "depth_mm": 600}, {"max_force_kn": 90}),
        ("Bending", BEAM, {"max_force_kn": 90, "width_mm": 1.2}),
        ("DiagonalCompression", COLUMN | {"width_mm": 1}, {"max_force_kn": 90}),
        ("ShearFrame", {"side_mm": 1130, "thickness_mm": 100, "gauge_length_mm": 1.2}, {"slope_kn_mm": 90}),
        ("InclinedShear", {"length_mm": 400, "width_mm": 1.2, "thickness_mm": 100}, {"max_force_kn": 1}),
        ("PlateTwist", {"lever_x_mm": 12}, {"slope_kn_mm": 1}),
        ("Resonance", {"length_mm": 3.2, "density_kg_m3": 450}, {"frequency_hz": 800}),
    ],
)
def test_lengths_that_look_like_metres_are_noticed(call, route, request_, specimen):
    assert "LENGTHS_LOOK_LIKE_METRES" in codes(call(f"tests:evaluate{route}", request_ | {"specimens": [specimen]}))
