"""API keys, and what a call carries besides its request. REST headers and gRPC metadata use the same names."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass

from google.rpc import code_pb2

from crosslam.wire.errors import ApiError

MIN_KEY_LENGTH = 16
TRACE_HEADER = "x-request-id"

_TRACE_ID = re.compile(r"[\w.:-]{1,128}", re.ASCII)
_KEY = re.compile(r"[!-~]{1,256}")
_ENTRY = re.compile(rf"([\w.@-]{{1,64}}):([!-~]{{{MIN_KEY_LENGTH},256}})", re.ASCII)


@dataclass(frozen=True, slots=True)
class Envelope:
    """The caller's key, the id that follows the request through the logs, and the seconds the caller will wait."""

    key: str = ""
    trace_id: str = ""
    timeout: float | None = None

    @classmethod
    def read(cls, headers: Mapping[str, str], timeout: float | None = None) -> "Envelope":
        """From headers with lower-case names. A malformed key counts as none, and a trace id is made up if needed."""
        scheme, _, key = headers.get("authorization", "").partition(" ")
        key = key.strip() if scheme.lower() == "bearer" else headers.get("x-api-key", "")
        trace_id = headers.get(TRACE_HEADER, "")
        return cls(
            key if key and _KEY.fullmatch(key) else "",
            trace_id if trace_id and _TRACE_ID.fullmatch(trace_id) else os.urandom(8).hex(),
            timeout,
        )

    def metadata(self) -> tuple[tuple[str, str], ...]:
        """The key and the trace id as gRPC metadata, where they are set."""
        pairs = (("authorization", self.key and f"Bearer {self.key}"), (TRACE_HEADER, self.trace_id))
        return tuple(pair for pair in pairs if pair[1])


class Keyring:
    """Keys written `owner:key`, apart by commas or white space. Keys of one owner share its operations."""

    def __init__(self, text: str = "") -> None:
        self._owners: dict[bytes, str] = {}
        lines = (line for line in text.splitlines() if not line.lstrip().startswith("#"))
        for number, entry in enumerate(" ".join(lines).replace(",", " ").split(), 1):
            match = _ENTRY.fullmatch(entry)
            if not match:
                raise ValueError(
                    f"API key {number} must be owner:key, with at least {MIN_KEY_LENGTH} characters of key"
                )
            if self._owners.setdefault(_digest(match[2]), match[1]) != match[1]:
                raise ValueError(f"API key {number} already belongs to another owner")

    def __bool__(self) -> bool:
        return bool(self._owners)

    def owner(self, key: str) -> str:
        """Whose key this is. With no keys configured, everyone is the one nameless owner."""
        if not self._owners:
            return ""
        owner = self._owners.get(_digest(key))
        if owner is None:
            problem = "the API key is not known" if key else "an API key is required"
            raise ApiError(code_pb2.UNAUTHENTICATED, f"{problem}; send the header 'Authorization: Bearer KEY'")
        return owner


def _digest(key: str) -> bytes:
    """Looking up digests keeps the time taken from revealing any part of a key."""
    return hashlib.sha256(key.encode()).digest()
