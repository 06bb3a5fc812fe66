"""records:parse."""

import numpy as np

from crosslam.lab.records import channels
from crosslam.lab.records.reader import read_record
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.notices import Notice
from crosslam.v1 import records_pb2 as pb
from crosslam_services.convert.layups import notice_fields
from crosslam_services.convert.records import channel_fields, layout_fields, read_options_from
from crosslam_services.registry import Fields, calculation

_PREVIEW_VALUES = 50_000


@calculation(pb.ParseRecordRequest)
def parse_record(request: pb.ParseRecordRequest) -> Fields:
    record = read_record(request.content, read_options_from(request))
    block, notices = record.block, list(record.notices)
    roles = {}
    for role, pick, given in (
        ("time", channels.time_column, request.time_column),
        ("force", channels.force_column, request.force_column),
    ):
        try:
            roles[pick(block, given).number] = role
        except InputError as error:
            if given:
                raise
            if role == "force":
                notices.append(
                    Notice("FORCE_COLUMN_UNCLEAR", f"This file cannot be evaluated as it is: {error.problem}.")
                )
    if bare := [column for column in block.columns if column.kind != "other" and column.factor is None]:
        notices.append(Notice("UNIT_UNKNOWN", f"No known unit is given for {channels.listing(bare)}."))
    for column in [column for column in block.columns if column.problem and column.kind != "other"][:20]:
        notices.append(Notice("COLUMN_UNUSABLE", f"Column {column.label} cannot be used: {column.problem}."))
    notices += channels.overflow_notices(block.columns)[:20]
    count = min(request.preview_rows, block.row_count, _PREVIEW_VALUES // len(block.columns))
    rows = np.linspace(0, block.row_count - 1, count).round().astype(np.intp)
    return {
        "channels": [
            channel_fields(column, roles.get(column.number, ""))
            | {"preview": [] if np.isnan(column.values[rows]).any() else column.values[rows].tolist()}
            for column in block.columns
        ],
        "row_count": block.row_count,
        "layout": layout_fields(record),
        "blocks": [
            {
                "number": one.number,
                "sheet": one.sheet,
                "first_line": one.first_line,
                "row_count": one.row_count,
                "names": [column.name for column in one.columns[:20]],
            }
            for one in record.blocks
        ],
        "preamble": block.preamble,
        "notices": notice_fields(notices),
    }
