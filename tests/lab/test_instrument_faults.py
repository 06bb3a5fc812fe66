"""Faults of gauges, load cells and files that leave a plausible curve. The true values are those of the generator."""

import numpy as np
import pytest

from tests.lab.curves import BEAM, codes, loading, record, table, workbook

FORCE = np.append(np.linspace(0, 40, 201), [12, 11, 10])
GAUGE = np.append(np.linspace(0, 20, 201), [21, 22, 23])
ROWS = np.arange(len(FORCE))


def evaluate(call, *specimens):
    response = call("tests:evaluateBending", BEAM | {"specimens": list(specimens)})
    return response, response["specimens"][0]


def arrays(force=FORCE, gauge=GAUGE, **more):
    return {"force_kn": force.tolist(), "global_deflection_mm": gauge.tolist(), **more}


def columns(force=FORCE):
    return {"Time (s)": ROWS * 0.5, "Load (kN)": force, "w (mm)": GAUGE}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("row", "step_mm"), [(50, -0.6), (50, 1.2), (35, 0.3), (70, -0.5)])
def test_a_gauge_that_slips_within_the_window(call, row, step_mm, sign):
    response, result = evaluate(call, arrays(gauge=sign * (GAUGE + np.where(row <= ROWS, step_mm, 0))))
    (message,) = (notice["message"] for notice in result["notices"] if notice["code"] == "GAUGE_JUMPS")
    assert "on either side it is 2." in message
    assert result["fits"][0]["poor"]
    assert "POOR_FIT" in codes(response)


@pytest.mark.parametrize("count", [40, 60, 120, 600])
def test_noise_and_coarse_gauges_are_no_jumps(call, count):
    curves = [loading([0, 40], count, seating=0.3, noise=0.004, seed=seed) for seed in range(50)]
    specimens = [arrays(force, gauge) for force, gauge in curves]
    specimens += [arrays(force, np.round(gauge * 2) / 2) for force, gauge in curves]
    response, _ = evaluate(call, *specimens)
    assert not any(codes(one) & {"GAUGE_JUMPS", "PEAK_NOT_RECORDED"} for one in response["specimens"])


@pytest.mark.parametrize("limits_mm", [(3, 30), (0, 7)])
def test_a_kink_is_no_jump(call, limits_mm):
    _, result = evaluate(call, arrays(gauge=(GAUGE + np.clip(GAUGE, *limits_mm)) / 2))
    assert codes(result) == {"CURVED_FIT"}


def test_a_specimen_that_broke_under_its_proof_load(call):
    weak = {"force": FORCE / 2, "gauge": GAUGE / 2, "estimated_max_force_kn": 40}
    response, result = evaluate(call, arrays(**weak, broken=False), arrays())
    assert "FAILURE_SEEN" in codes(response) & codes(result)
    response, result = evaluate(call, arrays(**weak, broken=True), arrays())
    assert (result["failure_force_kn"], codes(response)) == (20, set())


@pytest.mark.parametrize("readings", [2, 5, 60])
def test_a_proof_load_that_is_taken_off_is_no_break(call, readings):
    force = np.concatenate([np.linspace(0, 24, 100), np.full(30, 24), np.linspace(24, 0, readings)])
    _, result = evaluate(call, arrays(force, force / 2, broken=False))
    assert codes(result) == {"NO_FAILURE_SEEN"}


@pytest.mark.parametrize("reading", [34, np.nan])
def test_a_peak_that_was_not_recorded(call, reading):
    file = record(columns(np.where(FORCE > 34, reading, FORCE)))
    response, result = evaluate(call, {"record": file})
    assert "PEAK_NOT_RECORDED" in codes(response) & codes(result)
    response, result = evaluate(call, {"record": file, "max_force_kn": 40, "broken": True})
    assert (result["failure_force_kn"], codes(response)) == (40, set())


def test_a_force_in_every_tenth_row_and_a_break_in_a_hold_have_their_peak(call):
    sparse = {"record": record(columns(np.where((ROWS % 10 == 0) | (ROWS == 203), FORCE, np.nan)))}
    held = arrays(np.insert(FORCE, 201, np.full(50, 40)), np.insert(GAUGE, 201, np.linspace(20, 20.5, 50)))
    assert "PEAK_NOT_RECORDED" not in codes(evaluate(call, sparse, held)[0])


@pytest.mark.parametrize("reading", [15, 0, np.nan])
def test_one_of_two_load_cells_gives_out(call, reading):
    cells = {"A (kN)": FORCE / 2, "B (kN)": -np.where(FORCE > 30, reading, FORCE / 2), "w (mm)": GAUGE}
    response, result = evaluate(call, {"record": record(cells, force_columns=["A", "B"])})
    assert "LOAD_CELLS_DISAGREE" in codes(response) & codes(result)
    _, result = evaluate(call, {"record": record(cells, force_column="A", force_factor=2)})
    assert result["failure_force_kn"] == 40


def test_a_file_that_breaks_off_within_a_force_shows_no_break(call):
    lines = table(columns()).splitlines()
    _, result = evaluate(call, {"record": record("\n".join([*lines[:152], "75.50000,3"]))})
    assert {"LINES_SKIPPED", "NO_FAILURE_SEEN"} <= codes(result)
    assert codes(evaluate(call, {"record": record("\n".join(lines))})[1]) == set()


@pytest.mark.parametrize(
    ("force", "code"),
    [
        (np.where(ROWS == 190, 56, FORCE), "FORCE_SPIKE"),
        (FORCE + 4, "FORCE_NOT_ZERO"),
        (np.where((ROWS > 150) & (ROWS <= 200), FORCE - 6, FORCE), "FIRST_FAILURE"),
    ],
)
def test_the_series_names_specimens_whose_strength_is_in_doubt(call, force, code):
    response, _ = evaluate(call, arrays(name="sound"), arrays(force, name="odd"))
    (message,) = (notice["message"] for notice in response["notices"] if notice["code"] == code)
    assert message.endswith(": odd.")


@pytest.mark.parametrize("rows", [[55], [150, 151, 152]])
def test_a_force_that_drops_out_is_no_first_failure(call, rows):
    _, result = evaluate(call, arrays(np.where(np.isin(ROWS, rows), 0, FORCE)))
    assert (result["fits"][0]["slope_kn_mm"], codes(result)) == (pytest.approx(2), set())


@pytest.mark.parametrize("as_workbook", [True, False])
def test_totals_without_a_label_are_no_readings(call, as_workbook):
    rows = [list(columns()), *np.array(list(columns().values())).T.tolist()]
    rows += [[None, float(total(FORCE)), float(total(GAUGE))] for total in (np.max, np.sum, np.mean)]
    text = "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)
    _, result = evaluate(call, {"record": record(workbook(Data=rows) if as_workbook else text)})
    assert (result["failure_force_kn"], codes(result)) == (40, {"LINES_SKIPPED"})


def test_last_readings_without_a_time_are_kept(call):
    _, result = evaluate(call, {"record": record(columns() | {"Time (s)": np.where(ROWS < 198, ROWS, np.nan)})})
    assert (result["failure_force_kn"], codes(result)) == (40, set())


@pytest.mark.parametrize("reading", [np.nan, 1e6, -9999])
def test_a_force_that_is_lost_until_the_end_of_the_file(call, reading):
    file = record(columns(np.where(ROWS > 170, reading, FORCE)))
    response, result = evaluate(call, {"record": file, "broken": True})
    assert "PEAK_NOT_RECORDED" in codes(response) & codes(result)
    _, result = evaluate(call, {"record": file, "max_force_kn": 40, "broken": True})
    assert result["failure_force_kn"] == 40
    assert "PEAK_NOT_RECORDED" not in codes(result)


@pytest.mark.parametrize("first_row", [0, 9])
@pytest.mark.parametrize("reading", [np.nan, 1e6])
def test_a_support_gauge_without_readings_counts_as_rigid(call, reading, first_row):
    supports = {"A (mm)": np.where(first_row <= ROWS, reading, 0.001 * (ROWS % 2)), "B (mm)": 0.2 * GAUGE}
    file = record(columns() | {"w (mm)": 1.1 * GAUGE} | supports)
    response, result = evaluate(call, {"record": file, "global_columns": ["w"], "global_reference_columns": ["A", "B"]})
    assert result["fits"][0]["slope_kn_mm"] == pytest.approx(2, rel=1e-3)
    assert "GAUGES_DISAGREE" in codes(response) & codes(result)
