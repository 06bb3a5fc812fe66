"""What callers can do with operations. Each sees only its own: another's is reported as not found."""

import hashlib
import json
import logging
import math
import re
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

from google.longrunning.operations_pb2 import ListOperationsResponse, Operation
from google.rpc import code_pb2

from crosslam.v1.sweeps_pb2 import RunSweepRequest
from crosslam.wire.errors import ApiError, suggest
from crosslam.wire.routes import Route, find_route
from crosslam_services.jobs import filters, records
from crosslam_services.jobs.routing import queue_of
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.jobs.store import Record, Store
from crosslam_services.jobs.tasks import PIECE_BYTES, Layout, piece_name
from crosslam_services.registry import Caller
from crosslam_services.sweeps.splitting import split
from crosslam_services.sweeps.table import CSV_NAME, Shape, Table

MAX_WAIT_SECONDS = 60.0
DEFAULT_PAGE_SIZE = 50
MAX_PAGE_SIZE = 1000

_PAGE_BYTES = 2_000_000
_SCAN = 200
_NAME = re.compile(r"operations/([0-9a-f]{32})")

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Stats:
    """Figures for the whole store, the same from every replica. The first four are gauges; the rest only grow."""

    queued: int
    running: int
    workers: int
    bytes: int
    submitted: int
    succeeded: int
    failed: int
    cancelled: int
    attempts: int  # starts of a job or a chunk
    lost_attempts: int  # those that lost their process or worker
    stale_attempts: int  # those dropped because their job was cancelled or given to another worker


class Jobs:
    """Thread-safe, and connects on first use. While Redis is away, each call raises UNAVAILABLE at once."""

    def __init__(self, settings: JobSettings) -> None:
        self.settings = settings
        self._store = Store(settings)
        self._draining = threading.Event()

    def ping(self) -> None:
        self._store.ping()

    def can_run_jobs(self) -> bool:
        """Whether the store answers, and its disk has room for jobs to go on."""
        return self._store.can_run_jobs()

    def check_format(self) -> None:
        """Raise UnusableStore if the store has another format, or if its server could lose jobs."""
        self._store.check()

    def stats(self) -> Stats:
        counts = self._store.counts()
        return Stats(*(counts.get(field.name, 0) for field in fields(Stats)))

    def tasks(self) -> dict[str, tuple[int, int]]:
        """For each queue, the number of jobs and chunks that a free worker could start, and the number running."""
        return self._store.tasks()

    def drain(self) -> None:
        """Make every wait, now and later, answer at once, so that the server can stop."""
        self._draining.set()

    def close(self) -> None:
        self.drain()
        self._store.close()

    def layout(self, request: Any) -> Layout:
        """How a validated request is split. This may compute for a second or two, and does not call Redis."""
        return split(request, self.settings) if isinstance(request, RunSweepRequest) else Layout()

    def submit(self, route: Route, request: Any, caller: Caller, layout: Layout | None = None) -> Operation:
        """Store a validated request. The job is on Redis's disk before this returns."""
        assert route.job_response_type is not None
        layout = layout or self.layout(request)
        body = request.SerializeToString(deterministic=True)
        check_deadline(caller)
        computed = find_route(request.method) if isinstance(request, RunSweepRequest) else route
        job_id, record, _ = self._store.submit(
            body,
            layout,
            owner=caller.owner,
            method=route.name,
            queue=queue_of(computed.name),
            response_type=route.job_response_type.DESCRIPTOR.full_name,
            request_id=getattr(request, "request_id", ""),
            fingerprint=hashlib.sha256(route.name.encode() + b"\0" + body).hexdigest(),
            trace_id=caller.trace_id,
        )
        log.info("job accepted", extra={"operation": f"operations/{job_id}", "method": route.name})
        return records.to_operation(job_id, record)

    def get(self, name: str, caller: Caller) -> Operation:
        job_id, record = self._find(name, caller, records.FIELDS)
        paused = "ended_ms" not in record and self._store.is_paused(caller.owner)
        return records.to_operation(job_id, record, store_is_full=paused)

    def wait(self, name: str, seconds: float, caller: Caller) -> Operation:
        """The operation once it is done, or as it stands after `seconds` or just before the caller's deadline."""
        start = time.monotonic()
        end = wait_ends(start, seconds, caller)
        while "ended_ms" not in self._find(name, caller, ("owner", "ended_ms"))[1]:
            now = time.monotonic()
            if now >= end or self._draining.wait(min(end - now, 0.005 + (now - start) / 50, 0.25)):
                break
        return self.get(name, caller)

    def ended(self, names: Sequence[str]) -> set[str]:
        """Those of the operations that are done or gone, whoever owns them."""
        found = self._store.read([_job_id(name) for name in names], ("owner", "ended_ms"))
        return {name for name, record in zip(names, found, strict=True) if not record or "ended_ms" in record}

    def list(self, caller: Caller, page_size: int = 0, page_token: str = "", where: str = "") -> ListOperationsResponse:
        """A page of the caller's operations, newest first. A page of large responses is cut short."""
        if page_size < 0:
            raise ApiError.invalid(("page_size", f"must be 0 or more; got {page_size}"))
        size, matches = min(page_size or DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE), filters.parse_filter(where)
        page, used, last, paused = ListOperationsResponse(), 0, 0, self._store.is_paused(caller.owner)
        for job_id, serial, brief in self._newest_first(caller, read_page_token(page_token)):
            if not matches(brief) or not (record := self._store.read([job_id], records.FIELDS)[0]):
                continue
            operation = records.to_operation(job_id, record, store_is_full=paused)
            used += operation.ByteSize()
            if len(page.operations) == size or (page.operations and used > _PAGE_BYTES):
                page.next_page_token = str(last)
                break
            page.operations.append(operation)
            last = serial
        return page

    def cancel(self, name: str, caller: Caller) -> None:
        """An operation that is already done stays as it is."""
        if not self._store.cancel(_job_id(name), caller.owner):
            raise _not_found(name)

    def delete(self, name: str, caller: Caller) -> None:
        """An operation that is not done yet is cancelled too."""
        if not self._store.delete(_job_id(name), caller.owner):
            raise _not_found(name)

    def table(self, name: str, caller: Caller) -> Table:
        job_id, record = self._succeeded(name, caller)
        if not record["layout"]:
            message = f"{name} is a {record['method'].decode()} job; only a sweep has rows"
            raise ApiError(code_pb2.FAILED_PRECONDITION, message)
        return Table(Shape.loads(record["layout"].decode()), partial(self._store.blobs, job_id))

    def file(self, name: str, file: str, caller: Caller) -> tuple[str, Iterator[bytes]]:
        """A file's content type, and its content in pieces that are fetched as they are asked for."""
        job_id, record = self._succeeded(name, caller)
        files = {entry["name"]: entry for entry in json.loads(record["files"])}
        if file not in files:
            hint = suggest(file, files) if files else "it made no files"
            raise ApiError(code_pb2.NOT_FOUND, f"{name} has no file {file[:100]!r}; {hint}")
        if record["layout"] and file == CSV_NAME:
            return files[file]["content_type"], self.table(name, caller).csv()
        indices = range(math.ceil(files[file]["size_bytes"] / PIECE_BYTES))
        return files[file]["content_type"], (self._store.blobs(job_id, [piece_name(file, i)])[0] for i in indices)

    def _find(self, name: str, caller: Caller, names: tuple[str, ...]) -> tuple[str, Record]:
        job_id = _job_id(name)
        record = self._store.read([job_id], names)[0]
        if record.get("owner") != caller.owner.encode():
            raise _not_found(name)
        return job_id, record

    def _succeeded(self, name: str, caller: Caller) -> tuple[str, Record]:
        job_id, record = self._find(name, caller, ("owner", "state", "method", "layout", "files"))
        state = record["state"].decode()
        if state in ("queued", "running"):
            raise ApiError(code_pb2.FAILED_PRECONDITION, f"{name} is still {state}; wait for it first")
        if state != "succeeded":
            raise ApiError(code_pb2.FAILED_PRECONDITION, f"{name} has no results: its state is {state}")
        return job_id, record

    def _newest_first(self, caller: Caller, before: int | None) -> Iterator[tuple[str, int, Record]]:
        while found := self._store.newest_first(caller.owner, before, _SCAN):
            check_deadline(caller)
            briefs = self._store.read([job_id for job_id, _ in found], filters.FIELDS)
            yield from ((*entry, brief) for entry, brief in zip(found, briefs, strict=True) if brief)
            before = found[-1][1]


def wait_ends(start: float, seconds: float, caller: Caller) -> float:
    """When a wait of `seconds` must end, so that it is answered before the caller's deadline. Times are monotonic."""
    end = start + min(seconds, MAX_WAIT_SECONDS)
    if caller.deadline is None:
        return end
    return min(end, caller.deadline - min(0.5, (caller.deadline - start) / 5))


def check_deadline(caller: Caller) -> None:
    if caller.deadline is not None and time.monotonic() >= caller.deadline:
        raise ApiError(code_pb2.DEADLINE_EXCEEDED, "The call's deadline passed.")


def read_page_token(token: str) -> int | None:
    if not re.fullmatch(r"[0-9]{0,15}", token):
        raise ApiError.invalid(("page_token", "must be empty, or the next_page_token of the page before"))
    return int(token) if token else None


def _job_id(name: str) -> str:
    if not name.startswith("operations/"):
        raise ApiError.invalid(("name", "must have the form operations/ID"))
    if match := _NAME.fullmatch(name):
        return match[1]
    raise _not_found(name)


def _not_found(name: str) -> ApiError:
    return ApiError(code_pb2.NOT_FOUND, f"no operation {name[:100]!r}; it may have expired or been deleted")
