"""Record messages to their library values, and back."""

from collections.abc import Mapping

import numpy as np

from crosslam.lab.curves.sources import RecordFile, Source
from crosslam.lab.records.model import Column, ReadOptions, Record
from crosslam.v1 import records_pb2 as pb
from crosslam_services.convert.presence import given
from crosslam_services.registry import Fields

_KINDS: Mapping[str, int] = {
    "force": pb.CHANNEL_KIND_FORCE,
    "length": pb.CHANNEL_KIND_LENGTH,
    "time": pb.CHANNEL_KIND_TIME,
    "strain": pb.CHANNEL_KIND_STRAIN,
    "other": pb.CHANNEL_KIND_UNSPECIFIED,
}


def read_options_from(message: pb.TestRecord | pb.ParseRecordRequest) -> ReadOptions:
    units = tuple((entry.column, entry.unit) for entry in message.units)
    return ReadOptions(
        encoding=message.encoding,
        separator=message.separator,
        decimal_mark=message.decimal_mark,
        sheet=message.sheet,
        block=message.block,
        units=units,
    )


def record_file_from(message: pb.TestRecord) -> RecordFile:
    return RecordFile(
        content=message.content,
        options=read_options_from(message),
        force_column=message.force_column,
        time_column=message.time_column,
        sample_rate_hz=given(message, "sample_rate_hz"),
        time_offset_s=given(message, "time_offset_s"),
        force_columns=tuple(message.force_columns),
        force_factor=message.force_factor or None,
    )


def layout_fields(record: Record) -> Fields:
    return {
        "format": record.format,
        "encoding": record.encoding,
        "separator": record.separator,
        "decimal_mark": record.decimal_mark,
        "sheet": record.block.sheet,
        "block": record.block.number,
        "first_line": record.block.first_line,
    }


def channel_fields(column: Column, role: str) -> Fields:
    count = len(column.values) - int(np.count_nonzero(np.isnan(column.values)))
    return {
        "number": column.number,
        "name": column.name,
        "unit": column.unit,
        "kind": _KINDS[column.kind],
        "role": role,
        "value_count": count,
        "min": float(np.fmin.reduce(column.values)) if count else None,
        "max": float(np.fmax.reduce(column.values)) if count else None,
        "problem": column.problem,
    }


def source_fields(source: Source) -> Fields:
    return {
        "field": source.path,
        "channels": [channel_fields(column, role) for role, column in source.used],
        "row_count": source.block.row_count,
        "layout": layout_fields(source.record),
        "time_offset_s": source.offset_s,
        "time_offset_estimated": source.offset_estimated,
    }
