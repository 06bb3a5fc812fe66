"""No bytes may crash the reader, and a large file must read exactly as a small one does."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosslam.lab.records import bulk
from crosslam.lab.records.reader import read_record
from crosslam.mechanics.errors import InputError
from crosslam.wire.errors import ApiError
from tests.lab.curves import BEAM, loading, record, table
from tests.lab.test_reader import SAME

PIECES = [
    b",",
    b";",
    b"\t",
    b" ",
    b"\n",
    b"\r",
    b'"',
    b"\0",
    b".",
    b"-",
    b"0",
    b"1",
    b"1e308",
    b"1e-300",
    b"nan",
    b"\xff",
    b"[kN]",
    b"mm",
    b"Load",
    b"#",
    b"12:00:00",
]
FORCE, GAUGE = loading([0, 16, 4, 40], 40)
CURVE = table({"Time (s)": np.arange(43), "Load (kN)": FORCE, "Travel (mm)": GAUGE}, digits=2).encode()
SEEDS = [CURVE] * 8 + [content.encode() if isinstance(content, str) else content for content in SAME.values()]


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, len(content)))
        content = (
            content[:at]
            + draw(st.sampled_from(PIECES) | st.binary(max_size=3))
            + content[at + draw(st.integers(0, 8)) :]
        )
    return content


@settings(max_examples=300)
@given(content=st.binary(max_size=200) | st.lists(st.sampled_from(PIECES), max_size=60).map(b"".join) | damaged())
def test_no_bytes_cause_an_internal_error(call, content):
    for route, request in (
        ("records:parse", record(content, preview_rows=3)),
        ("tests:evaluateBending", BEAM | {"plot": True, "specimens": [{"record": record(content)}]}),
        ("tests:evaluateBending", BEAM | {"specimens": [{"record": record(CURVE), "gauge_record": record(content)}]}),
        (
            "tests:evaluateResonance",
            {"length_mm": 4000, "density_kg_m3": 450, "specimens": [{"record": record(content)}]},
        ),
    ):
        status = 200
        try:
            call(route, request)
        except ApiError as error:
            status = error.http_status
        assert status in (200, 400)


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(*[st.floats(-1e6, 1e6)] * 3), min_size=2, max_size=12),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    style=st.sampled_from([".1f", ".3f", ",.3f", ",.0f", ".6e", ".0f", ",.2f"]),
    quoted=st.booleans(),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_table_is_read_exactly_or_its_mark_is_asked_for(rows, separator, mark, style, quoted, line_end, encoding):
    def cell(value):
        text = format(value, style).translate(str.maketrans(".,", ",.") if mark == "," else {})
        return f'"{text}"' if quoted or separator in text else text

    lines = [separator.join(["Zeit [s]", "Kraft [N]", "Weg [µm]"]), *(separator.join(map(cell, row)) for row in rows)]
    expected = np.array([[float(format(value, style.lstrip(","))) for value in row] for row in rows])
    # Between commas and without a comma in any number, a point can only be taken for the decimal mark.
    if separator == "," and mark == "," and style == ",.0f":
        return
    try:
        columns = read_record(line_end.join(lines).encode(encoding)).block.columns
    except InputError as error:
        columns, field = None, error.field
    if columns is None:
        assert field == "decimal_mark"
        assert style in (".3f", ",.3f", ",.0f")
    else:
        for column, written in zip(columns, expected.T, strict=True):
            missing = np.isnan(column.values)
            assert column.values[~missing].tolist() == written[~missing].tolist()
            assert set(written[missing]) == set(column.overflow_markers)


ODD_LINES = [
    "",
    "  ",
    ";;",
    "note",
    "note;;",
    "# 1;2;3",
    "Total;5;6",
    "Time (s);Load (N);w (mm)",
    "1;;2",
    "1;2",
    "1;NaN;inf",
    "1;x;2",
    "1;2*;3",
    "1;1.250;3",
    "1;1.25;3",
    "1;2 N;3",
    "1;2;3;4",
    "1;2;3;",
    '"1";"2,5";3',
    "1;True;3",
    "1;2\0;3",
    "1;1_0;3",
    "1;1e999;3",
    ";;x",
]


@settings(max_examples=60)
@given(
    odd=st.lists(st.tuples(st.integers(1, 599), st.sampled_from(ODD_LINES)), max_size=3),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    tail=st.sampled_from(["", ";", ";ok", ";10:42:01,25"]),
)
def test_reading_in_bulk_changes_nothing(odd, line_end, tail):
    force, gauge = loading([0, 40], 600)
    lines = table({"Time (s)": np.arange(603), "Load (N)": force, "w (mm)": gauge}, ";", ",").splitlines()
    lines = [lines[0] + (tail and ";Remark"), *(line + tail for line in lines[1:])]
    for at, line in odd:
        lines.insert(at, line)

    def outcome(smallest):
        with pytest.MonkeyPatch.context() as patch, contextlib.suppress(InputError):
            patch.setattr(bulk, "SMALLEST_FILE", smallest)
            found = read_record(line_end.join(lines).encode())
            return found.notices, [
                [
                    (column.unit, column.problem, np.nan_to_num(column.values, nan=-1).round(9).tolist())
                    for column in block.columns
                ]
                for block in found.blocks
            ]

    assert outcome(0) == outcome(10**9)
