"""One error for both transports: a google.rpc.Status with field violations."""

import difflib
import math
from collections.abc import Iterable, Sequence

from google.rpc import code_pb2, error_details_pb2, status_pb2

MAX_VIOLATIONS = 20

_HTTP_STATUS = {
    code_pb2.CANCELLED: 499,
    code_pb2.INVALID_ARGUMENT: 400,
    code_pb2.DEADLINE_EXCEEDED: 504,
    code_pb2.NOT_FOUND: 404,
    code_pb2.ALREADY_EXISTS: 409,
    code_pb2.PERMISSION_DENIED: 403,
    code_pb2.RESOURCE_EXHAUSTED: 429,
    code_pb2.FAILED_PRECONDITION: 400,
    code_pb2.ABORTED: 409,
    code_pb2.OUT_OF_RANGE: 400,
    code_pb2.UNIMPLEMENTED: 501,
    code_pb2.UNAVAILABLE: 503,
    code_pb2.UNAUTHENTICATED: 401,
}


class ApiError(Exception):
    """A refused or failed call.

    `code` is a `google.rpc.Code`, `violations` are (field path, problem) pairs, and `retry_after` is in seconds.
    """

    def __init__(
        self, code: int, message: str, violations: Sequence[tuple[str, str]] = (), retry_after: float | None = None
    ) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        self.violations = tuple(violations)
        self.retry_after = retry_after

    def __str__(self) -> str:
        return self.message

    @classmethod
    def invalid(cls, *violations: tuple[str, str]) -> "ApiError":
        """INVALID_ARGUMENT. The text is bounded, since gRPC carries it in a header of limited size."""
        shown = [(_clip(field, 150), _clip(problem, 1500)) for field, problem in violations[:MAX_VIOLATIONS]]
        while len(shown) > 1 and sum(len(field + problem) for field, problem in shown) > 1500:
            shown.pop()
        message = "; ".join(f"{field}: {problem}" if field else problem for field, problem in shown)
        if len(violations) > len(shown):
            message += f"; and {len(violations) - len(shown)} more"
        return cls(code_pb2.INVALID_ARGUMENT, message, shown)

    def under(self, prefix: str) -> "ApiError":
        """The same error, for a request that is nested at `prefix` in another."""
        if not self.violations:
            return self
        return self.invalid(*((f"{prefix}.{field}" if field else prefix, text) for field, text in self.violations))

    @property
    def status(self) -> str:
        """The code's name, such as "INVALID_ARGUMENT"."""
        return str(code_pb2.Code.Name(self.code))

    @property
    def http_status(self) -> int:
        """The HTTP status that stands for the code."""
        return _HTTP_STATUS.get(self.code, 500)

    @property
    def fields(self) -> list[str]:
        """The paths of the fields at fault."""
        return [field for field, _ in self.violations]

    def to_status(self) -> status_pb2.Status:
        """The error as a google.rpc.Status, with BadRequest and RetryInfo details where it has them."""
        status = status_pb2.Status(code=self.code, message=self.message)
        if self.violations:
            listed = [{"field": field, "description": problem} for field, problem in self.violations]
            status.details.add().Pack(error_details_pb2.BadRequest(field_violations=listed))
        if self.retry_after is not None:
            status.details.add().Pack(error_details_pb2.RetryInfo(retry_delay={"seconds": math.ceil(self.retry_after)}))
        return status

    @classmethod
    def from_status(cls, status: status_pb2.Status) -> "ApiError":
        """The reverse of `to_status`. Details of other types are ignored."""
        bad, retry = error_details_pb2.BadRequest(), error_details_pb2.RetryInfo()
        for detail in status.details:
            detail.Unpack(bad) or detail.Unpack(retry)
        violations = [(violation.field, violation.description) for violation in bad.field_violations]
        delay = retry.retry_delay.seconds if retry.HasField("retry_delay") else None
        return cls(status.code, status.message, violations, delay)


def suggest(given: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    given = given[:100].lower()
    # A name without its unit is the commonest slip.
    near = [name for name in names if name.lower().startswith(f"{given}_") or name.lower().endswith(f"_{given}")]
    lowered = {name.lower(): name for name in names}
    near = near or [lowered[name] for name in difflib.get_close_matches(given, lowered, n=1)]
    return f"did you mean {' or '.join(near[:3])}?" if near else f"expected one of {', '.join(names) or '(none)'}"


def _clip(text: str, length: int) -> str:
    text = text.encode(errors="replace").decode()
    return text if len(text) <= length else text[:length] + "..."
