"""Evaluating a test record

A synthetic bending record of time, force and deflection, with noise and an unloading loop, goes through
`tests:evaluateBending` in process: validation, reading, fitting, statistics and the plot. The peer is
`pandas.read_csv` on the same bytes, told their separator and decimal mark. Growth compares a million rows with a
quarter of them, so 4 is linear. Memory is the peak that tracemalloc sees. A refusal is timed against reading a million
rows.
"""

import contextlib
import io
import tracemalloc
import zipfile
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.harness import Figure, best_seconds
from crosslam.io.tables.limits import MAX_FILE_BYTES
from crosslam.lab.records.reader import read_record
from crosslam.mechanics.errors import InputError
from crosslam.v1 import lab_bending_pb2 as pb
from crosslam_services.running import build
from crosslam_services.servicers.lab_bending import evaluate_bending
from crosslam_services.validation import validate

ROWS = 1_000_000
SLOPE_KN_MM = 1.2


def _record(rows: int) -> bytes:
    random = np.random.default_rng(408)
    force = np.interp(np.linspace(0, 64, rows), [0, 16, 28, 64], [0, 16, 4, 40])
    columns = [
        np.arange(rows) / 1e3,
        force + random.normal(0, 0.02, rows),
        force / SLOPE_KN_MM + random.normal(0, 0.01, rows),
    ]
    body = "%.3f,%.4f,%.4f\n" * rows % tuple(np.column_stack(columns).ravel().tolist())
    return f"Time (s),Load (kN),Deflection (mm)\n{body}".encode()


def _evaluation(content: bytes) -> Callable[[], None]:
    request = pb.EvaluateBendingRequest(span_mm=1800, load_distance_mm=600, width_mm=200, depth_mm=100, plot=True)
    request.specimens.add().record.content = content

    def evaluate() -> None:
        validate(request)
        [fit] = build(pb.EvaluateBendingResponse, evaluate_bending(request)).specimens[0].fits
        assert abs(fit.slope_kn_mm / SLOPE_KN_MM - 1) < 1e-3

    return evaluate


def _peak_bytes(call: Callable[[], None]) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _refuse(content: bytes) -> None:
    with contextlib.suppress(InputError):
        read_record(content)
        raise AssertionError("the file was read")


def _read(content: bytes, separator: str = ",", mark: str = ".") -> None:
    pd.read_csv(io.BytesIO(content), sep=separator, decimal=mark)


def run() -> list[Figure]:
    english = _record(ROWS)
    german = english.translate(bytes.maketrans(b",.", b";,")).replace(b"\n", b"\r\n")
    figures = []
    for name, content, marks in (("commas", english, ",."), ("semicolons and decimal commas", german, ";,")):
        ours, peer = best_seconds(_evaluation(content), partial(_read, content, *marks), rounds=7)
        detail = f"{ours * 1e3:.0f} ms against {peer * 1e3:.0f} ms"
        figures.append(
            Figure(f"A million rows with {name}, over pandas' reading", ours / peer, at_most=2, detail=detail)
        )

    whole, quarter = _evaluation(english), _evaluation(_record(ROWS // 4))
    long, short = best_seconds(whole, quarter)
    detail = f"{long * 1e3:.0f} ms against {short * 1e3:.0f} ms"
    figures.append(Figure("Time for four times the rows", long / short, at_most=5, detail=detail))
    much, little = _peak_bytes(whole), _peak_bytes(quarter)
    detail = f"{much / 1e6:.0f} MB against {little / 1e6:.0f} MB"
    figures.append(Figure("Memory for four times the rows", much / little, at_most=5, detail=detail))

    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2 * MAX_FILE_BYTES))
    for name, content in (
        ("a file over the limit", bytes(MAX_FILE_BYTES + 1)),
        ("a workbook that unpacks past it", packed.getvalue()),
    ):
        refusal, reading = best_seconds(partial(_refuse, content), partial(_read, english), rounds=3)
        figures.append(Figure(f"Refusing {name}", refusal / reading, at_most=0.1, detail=f"{refusal * 1e3:.3f} ms"))
    return figures
