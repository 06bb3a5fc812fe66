"""A stored job as a google.longrunning.Operation."""

import json

from google.longrunning import operations_pb2
from google.rpc import code_pb2

from crosslam.v1 import operations_pb2 as pb
from crosslam_services.jobs.store import Record

_TIMES = {"created_ms": "create_time", "started_ms": "start_time", "ended_ms": "end_time", "expires_ms": "expire_time"}

STATES = ("queued", "running", "succeeded", "failed", "cancelled")
FIELDS = (
    *_TIMES,
    *("owner", "method", "state", "progress", "stage", "attempts", "request_id", "trace_id", "files"),
    *("chunks", "chunks_done", "layout", "response_type", "response", "status", "error_code", "error_message"),
)


def to_operation(job_id: str, record: Record, *, store_is_full: bool = False) -> operations_pb2.Operation:
    state = record["state"].decode()
    progress, stage = _progress(record, state, store_is_full)
    metadata = pb.OperationMetadata(
        method=record["method"].decode(),
        state=pb.OperationState.Value(f"OPERATION_STATE_{state.upper()}"),
        progress=progress,
        stage=stage,
        attempts=int(record.get("attempts", 0)),
        files=json.loads(record.get("files", b"[]")),
        request_id=record["request_id"].decode(),
        trace_id=record["trace_id"].decode(),
    )
    for stored, name in _TIMES.items():
        if stored in record:
            getattr(metadata, name).FromMilliseconds(int(record[stored]))

    operation = operations_pb2.Operation(name=f"operations/{job_id}", done="ended_ms" in record)
    operation.metadata.Pack(metadata)
    if state == "succeeded":
        operation.response.type_url = f"type.googleapis.com/{record['response_type'].decode()}"
        operation.response.value = record["response"]
    elif state == "cancelled":
        operation.error.code, operation.error.message = code_pb2.CANCELLED, "The operation was cancelled."
    elif "status" in record:
        operation.error.ParseFromString(record["status"])
    elif state == "failed":
        operation.error.code = code_pb2.Code.Value(record["error_code"].decode())
        operation.error.message = record["error_message"].decode()
    return operation


def _progress(record: Record, state: str, store_is_full: bool) -> tuple[float, str]:
    if state == "succeeded":
        return 1.0, "done"
    chunks, done = int(record["chunks"]), int(record.get("chunks_done", 0))
    progress = done / (chunks + 1) if chunks else float(record.get("progress", 0))
    if state in ("failed", "cancelled"):
        return progress, state
    if store_is_full and (chunks or state == "queued"):
        return progress, "waiting for space: the job store, its disk or your share is full; delete operations to go on"
    if state == "queued":
        return progress, "waiting for a worker"
    if chunks:
        return progress, "summarising" if done == chunks else f"{done} of {chunks} chunks done"
    return progress, record.get("stage", b"").decode() or "running"
