"""Computes one task: a whole job, a chunk of a sweep, or a sweep's summary."""

import json
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from google.protobuf.message import Message
from google.rpc import code_pb2

from crosslam.v1.sweeps_pb2 import RunSweepRequest, RunSweepResponse
from crosslam.wire.errors import ApiError
from crosslam.wire.routes import find_route
from crosslam_services import logs
from crosslam_services.jobs.settings import MB, JobSettings, limit_name
from crosslam_services.jobs.store import Store
from crosslam_services.jobs.tasks import PIECE_BYTES, Outcome, Task, piece_name
from crosslam_services.registry import handlers
from crosslam_services.running import as_api_error, build
from crosslam_services.sweeps.evaluation import evaluate_chunk
from crosslam_services.sweeps.plan import Plan, make_plan
from crosslam_services.sweeps.summary import summarise
from crosslam_services.sweeps.table import CSV_NAME, CSV_TYPE, Shape, Table
from crosslam_workers.limits import out_of_memory


class _Context:
    """The JobContext of a running job."""

    def __init__(self, report: Callable[[float, str], None], max_result_mb: float) -> None:
        self._report = report
        self._max_result_mb = max_result_mb
        self.files: dict[str, tuple[str, bytes]] = {}

    def progress(self, fraction: float, stage: str) -> None:
        self._report(fraction, stage)

    def attach(self, name: str, content_type: str, content: bytes) -> None:
        if name in self.files or not name or "/" in name:
            raise ValueError(f"a job's files need distinct names without a slash; got {name!r}")
        self.files[name] = content_type, content
        self.check_size(0)

    def check_size(self, other_bytes: int) -> None:
        size = other_bytes + sum(len(content) for _, content in self.files.values())
        _check_size("result", size, "max_result_mb", self._max_result_mb)


class Runner:
    def __init__(self, settings: JobSettings) -> None:
        self._settings = settings
        self._store = Store(settings, timeout_seconds=settings.lease_seconds)
        self._handlers = handlers()

    def run(self, task: Task, report: Callable[[float, str], None]) -> Outcome:
        logs.trace_id.set(task.trace_id)
        context = _Context(report, self._settings.max_result_mb)
        try:
            blobs = self._sweep(task, context) if task.chunks else self._job(task, context)
            return Outcome("done", blobs)
        except MemoryError:
            return out_of_memory(self._settings)
        except Exception as error:
            reported = as_api_error(error)
            if reported.code == code_pb2.UNAVAILABLE:
                return Outcome("handed_back", message=reported.message)
            return Outcome.failed(reported)

    def _job(self, task: Task, context: _Context) -> dict[str, bytes]:
        route = find_route(task.method)
        assert route.job_response_type is not None
        handler = self._handlers[route.request_type.DESCRIPTOR.full_name]
        fields = handler.run(route.request_type.FromString(task.request), context)
        listed = [
            {"name": name, "content_type": content_type, "size_bytes": len(content)}
            for name, (content_type, content) in context.files.items()
        ]
        blobs = self._result(build(route.job_response_type, fields), listed)
        context.check_size(len(blobs["response"]))
        for name, (_, content) in context.files.items():
            for index, start in enumerate(range(0, len(content), PIECE_BYTES)):
                blobs[piece_name(name, index)] = content[start : start + PIECE_BYTES]
        return blobs

    def _sweep(self, task: Task, context: _Context) -> dict[str, bytes]:
        plan, shape = _plan(task.request), Shape.loads(task.description)
        if task.part == task.chunks:
            return self._summary(plan, Table(shape, partial(self._store.blobs, task.job_id)))
        blobs = evaluate_chunk(plan, shape.rows_of(task.part), task.verdict).to_blobs(task.part)
        context.check_size(sum(map(len, blobs.values())))
        if task.chunks > 1:
            return blobs
        # The whole table is at hand, which saves the summary a task of its own.
        return blobs | self._summary(plan, Table(shape, lambda names: [blobs[name] for name in names]))

    def _summary(self, plan: Plan, table: Table) -> dict[str, bytes]:
        fields = summarise(plan, table)
        return self._result(build(RunSweepResponse, fields), [{"name": CSV_NAME, "content_type": CSV_TYPE}])

    def _result(self, response: Message, files: list[dict[str, Any]]) -> dict[str, bytes]:
        body = response.SerializeToString()
        _check_size("response", len(body), "max_response_mb", self._settings.max_response_mb)
        return {"response": body, "files": json.dumps(files).encode()}


@lru_cache(maxsize=4)
def _plan(request: bytes) -> Plan:
    return make_plan(RunSweepRequest.FromString(request))


def _check_size(what: str, size: int, setting: str, limit_mb: float) -> None:
    if size > limit_mb * MB:
        raise ApiError(
            code_pb2.RESOURCE_EXHAUSTED,
            f"The {what} takes {size / MB:.3g} MB, and the limit is {limit_mb:g} MB ({limit_name(setting)}). "
            "Ask for less output.",
        )
