"""Readings that speak against the way they are evaluated get a notice, and its remedy gives the true value."""

import numpy as np
import pytest

from tests.lab.curves import codes, record
from tests.lab.test_channels import BEAM, END, FORCE, MID, RISE, SETTLED, bend, deflection, modulus

# One diagonal of 800 mm on a panel of 1000 by 90 mm with G = 500 MPa changes by half the shear strain times its length.
DIAGONAL = RISE * 1e3 / (2**0.5 * 1000 * 90) / 500 / 2 * 800


@pytest.mark.parametrize(
    ("columns", "wrong", "right"),
    [
        ({"Diagonal 1": 1, "Diagonal 2": -1}, "SUM", "ONE"),
        ({"Diagonale Zug": 1, "Diagonale Druck": 1}, "SUM", "ONE"),
        ({"Diagonal sum": 2}, "ONE", "SUM"),
        ({"Diagonal 1+2": 2}, "ONE", "SUM"),
        ({"Somme diagonales": 2}, "ONE", "SUM"),
        ({"Diagonal sum front": 2, "Diagonal sum back": 2}, "ONE", "SUM"),
    ],
)
def test_columns_that_contradict_the_diagonal_reading(call, columns, wrong, right):
    file = record({"F (kN)": FORCE} | {f"{name} (mm)": share * DIAGONAL for name, share in columns.items()})
    request = {"side_mm": 1000, "thickness_mm": 90, "gauge_length_mm": 800, "specimens": [{"record": file}]}
    doubted, sound = (
        call("tests:evaluateShearFrame", request | {"diagonal_reading": f"DIAGONAL_READING_{reading}"})
        for reading in (wrong, right)
    )
    assert "DIAGONAL_READING_IN_DOUBT" in codes(doubted) & codes(doubted["specimens"][0])
    assert (sound["specimens"][0]["g_gross_mpa"], codes(sound)) == (pytest.approx(500, rel=1e-3), set())


@pytest.mark.parametrize("names", [("Global", "Crosshead"), ("Mitte",)])
def test_a_mid_span_gauge_taken_for_the_load_points(call, names):
    columns = {f"{name} (mm)": values for name, values in zip(names, (MID, deflection(1200)), strict=False)}
    (notice,) = bend(call, columns, request={"global_at_load_points": True})["notices"]
    assert "13% too low" in notice["message"]  # 3/23
    result = bend(call, columns)
    assert (modulus(result), codes(result)) == (11000, set())


def test_a_gauge_at_the_load_points_beside_a_crosshead_is_not_doubted(call):
    columns = {"Global load point (mm)": deflection(1200), "Crosshead (mm)": 1.3 * MID}
    result = bend(call, columns, request={"global_at_load_points": True})
    assert (modulus(result), codes(result)) == (11000, set())


@pytest.mark.parametrize("sticks_kn", [3, 6, 10])
def test_a_support_gauge_that_sticks(call, sticks_kn):
    columns = {"w (mm)": MID + SETTLED, "A (mm)": SETTLED, "B (mm)": np.minimum(SETTLED, 0.08 * sticks_kn)}
    assert "GAUGES_DISAGREE" in codes(bend(call, columns, global_columns=["w"], global_reference_columns=["A", "B"]))


def test_supports_that_bed_in_are_not_doubted(call):
    settled = 0.4 * np.sqrt(RISE)
    columns = {"w (mm)": MID + settled, "A (mm)": settled, "B (mm)": settled}
    result = bend(call, columns, global_columns=["w"], global_reference_columns=["A", "B"])
    assert (modulus(result), codes(result)) == (11000, set())


@pytest.mark.parametrize(("share", "expected"), [(0.55, {"GAUGES_DISAGREE"}), (0.8, set())])
def test_the_series_names_a_specimen_with_a_slipping_gauge(call, share, expected):
    file = record({"F (kN)": FORCE, "Local 1 (mm)": MID - END, "Local 2 (mm)": share * (MID - END)})
    assert codes(call("tests:evaluateBending", BEAM | {"specimens": [{"record": file}]})) == expected


def test_the_series_names_a_specimen_whose_load_cells_disagree(call):
    columns = {"A (kN)": FORCE / 2, "B (kN)": FORCE / 20, "Global (mm)": MID}
    specimens = [{"record": record(columns, force_columns=["A", "B"])}]
    assert codes(call("tests:evaluateBending", BEAM | {"specimens": specimens})) == {"LOAD_CELLS_DISAGREE"}


def ring(call, peaks, decay=20, seed=0, mode=1):
    times = np.arange(3000) / 1e4
    signal = sum(size * np.exp(-decay * times) * np.sin(2 * np.pi * hz * times) for hz, size in peaks.items())
    signal += np.random.default_rng(seed).normal(0, 0.01, len(times))
    specimens = [{"signal": list(signal), "sample_rate_hz": 1e4}]
    request = {"length_mm": 3000, "density_kg_m3": 450, "mode": mode, "specimens": specimens}
    return call("tests:evaluateResonance", request)


@pytest.mark.parametrize(
    ("peaks", "true_hz", "mode"),
    [
        ({800: 0.6, 410: 1}, 800, 1),
        ({800: 1, 400: 0.3}, 800, 1),
        ({800: 0.5, 570: 1}, 800, 1),
        ({310: 1, 620: 0.6, 930: 0.4}, 310, 1),
        ({800: 1, 1600: 0.5, 400: 0.3}, 1600, 2),
    ],
)
def test_another_peak_that_may_be_the_resonance_is_named(call, peaks, true_hz, mode):
    response = ring(call, peaks, mode=mode)
    (notice,) = response["specimens"][0]["notices"]
    assert float(notice["message"].split("allows ")[1].split()[0]) == pytest.approx(true_hz, abs=2)
    assert codes(response) == {"RESONANCE_AMBIGUOUS"}


@pytest.mark.parametrize("seed", range(20))
def test_a_bar_that_rings_in_its_own_modes_is_not_doubted(call, seed):
    random = np.random.default_rng(seed)
    first = random.uniform(380, 1150)
    peaks = {n * first: random.uniform(0.4, 1) for n in (1, 2, 3)} if seed % 2 else {first: 1}
    response = ring(call, peaks, random.uniform(0, 100), seed)
    assert (response["specimens"][0]["frequency_hz"], codes(response)) == (pytest.approx(first, rel=0.01), set())
