"""What a worker takes from the store, and what it brings back."""

from dataclasses import dataclass, field
from typing import Literal

from google.rpc import code_pb2

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.routing import GENERAL

# Files are stored and sent in pieces of this size.
PIECE_BYTES = 512 * 1024


@dataclass(frozen=True, slots=True)
class Layout:
    """How a job is split. Only a sweep has chunks; `description` tells its workers and readers what they hold."""

    chunks: int = 0
    description: str = ""
    reserved_bytes: int = 0
    long: bool = False


@dataclass(frozen=True, slots=True)
class Task:
    """One attempt at one part of a job. Parts below `chunks` are chunks; the last part makes the response.

    `verdict` is set on a chunk that cannot be computed: its rows are to be listed as failed for that reason.
    """

    job_id: str
    part: int
    attempt: int
    method: str
    trace_id: str
    chunks: int
    description: str
    verdict: str
    request: bytes
    queue: str = GENERAL

    @property
    def lease(self) -> str:
        return f"{self.job_id}:{self.part}:{self.attempt}"

    @property
    def log_fields(self) -> dict[str, str | int]:
        return {
            "trace_id": self.trace_id,
            "operation": f"operations/{self.job_id}",
            "method": self.method,
            "part": self.part,
            "attempt": self.attempt,
        }


@dataclass(frozen=True, slots=True)
class Outcome:
    """How an attempt ended.

    `done` and `failed` bring `blobs` to store. `over_limit` is final too, with `code` and `message`. `lost` counts
    towards the limit on attempts; `handed_back` (the worker is stopping) and `too_long` (to run beside another job)
    do not.
    """

    kind: Literal["done", "failed", "over_limit", "lost", "handed_back", "too_long"]
    blobs: dict[str, bytes] = field(default_factory=dict)
    code: str = ""
    message: str = ""

    @classmethod
    def failed(cls, error: ApiError) -> "Outcome":
        return cls("failed", {"status": error.to_status().SerializeToString()}, error.status, error.message)

    @classmethod
    def over_limit(cls, message: str, code: int = code_pb2.RESOURCE_EXHAUSTED) -> "Outcome":
        return cls("over_limit", code=code_pb2.Code.Name(code), message=message)


def piece_name(file: str, index: int) -> str:
    return f"file:{index}:{file}"
