"""Where and when each call runs, so that one owner's calls do not hold up another's.

A quick calculation runs at once, on the event loop. Whatever else computes runs in a calculator process, and calls on
the store run on threads, each in its owner's turn. Waits and unread downloads hold no thread. Cancelling a call
takes it out of its queue, or stops its work.
"""

import time
from collections.abc import AsyncGenerator
from functools import partial
from typing import Any

from google.longrunning.operations_pb2 import GetOperationRequest
from google.protobuf.message import DecodeError, Message

from crosslam.wire import limits
from crosslam.wire.errors import ApiError
from crosslam.wire.gates import Gate, Threads
from crosslam.wire.processes import Processes
from crosslam.wire.routes import OPERATIONS_SERVICE, Route, find_route
from crosslam_services.dispatcher import MAX_WAITS, THREADS, Dispatcher
from crosslam_services.jobs.service import wait_ends
from crosslam_services.jobs.tasks import Layout
from crosslam_services.registry import Caller
from crosslam_services.servicers.operations import wait_seconds
from crosslam_services.validation import validate_encoding
from crosslam_services.waits import Waits

# Checking a larger request may take long, even on a route whose valid requests are all quick.
_QUICK_BYTES = 4096


class Scheduler:
    """For any thread or event loop. Calls raise ApiError and nothing else.

    `calculators` is the number of processes to compute in; see `Processes` for when they may be made. With none,
    threads compute.
    """

    def __init__(self, dispatcher: Dispatcher, calculators: int = 0) -> None:
        self.dispatcher = dispatcher
        self.calculators = Processes(self._compute, calculators or 4, "calculations", fork=bool(calculators))
        self._store = Threads(THREADS, "calls on operations")
        # Writing a sweep's rows holds the interpreter's lock, so more threads would only slow the other calls.
        self._pieces = Threads(2, "downloads")
        self._downloads = Gate(limits.MAX_DOWNLOADS, "downloads")
        self._waiting = Gate(MAX_WAITS, "waits")
        self._waits = Waits(dispatcher.jobs)
        dispatcher.on_drain(self._waits.drain)

    def is_quick(self, route: Route, size: int) -> bool:
        """Whether a request of `size` bytes is answered on the event loop."""
        return size <= _QUICK_BYTES and self.dispatcher.is_quick(route)

    async def call(self, route: Route, encoded: bytes, caller: Caller) -> bytes:
        """The encoded response to an encoded request."""
        if self.is_quick(route, len(encoded)):
            return self._answer(route, encoded, caller)
        if route.rpc == "WaitOperation":
            return await self._wait(route, encoded, caller)
        if route.service == OPERATIONS_SERVICE:
            return await self._store.run(caller.owner, partial(self._answer, route, encoded, caller))
        answer, layout = await self.calculators.run(caller.owner, [encoded], route.name, caller)
        if route.job_response_type is None:
            return answer

        def submit() -> bytes:
            request = route.request_type.FromString(encoded)
            return self.dispatcher.submit(route, request, caller, layout).SerializeToString()

        return await self._store.run(caller.owner, submit)

    async def stream(self, route: Route, encoded: bytes, caller: Caller) -> AsyncGenerator[Message, None]:
        """The messages of a download, each made when it is asked for. Close it to give its place back."""
        with await self._downloads.enter(caller.owner):
            request = await self._store.run(caller.owner, partial(_decode, route, encoded))
            advance = partial(next, self.dispatcher.stream(route, request, caller), None)
            # The first message is where a store that does not answer would keep a thread.
            chunk = await self._store.run(caller.owner, advance)
            while chunk is not None:
                yield chunk
                chunk = await self._pieces.run(caller.owner, advance)

    def _answer(self, route: Route, encoded: bytes, caller: Caller) -> bytes:
        return self.dispatcher.call(route, _decode(route, encoded), caller).SerializeToString()

    def _compute(self, encoded: bytes, method: str, caller: Caller) -> tuple[bytes, Layout | None]:
        """The response, or a checked job's layout."""
        route = find_route(method)
        if route.job_response_type is None:
            return self._answer(route, encoded, caller), None
        return b"", self.dispatcher.check_job(route, _decode(route, encoded), caller)

    async def _wait(self, route: Route, encoded: bytes, caller: Caller) -> bytes:
        start = time.monotonic()
        request: Any = await self._store.run(caller.owner, partial(_decode, route, encoded))
        end = wait_ends(start, wait_seconds(request), caller)
        look = partial(self.dispatcher.call, find_route("GetOperation"), GetOperationRequest(name=request.name), caller)
        operation: Any = await self._store.run(caller.owner, look)
        if not operation.done and time.monotonic() < end:
            with self._waiting.take(caller.owner):
                while not (operation.done or self._waits.draining) and (left := end - time.monotonic()) > 0:
                    await self._waits.until_ended(caller.owner, request.name, left)
                    operation = await self._store.run(caller.owner, look)
        answer: bytes = operation.SerializeToString()
        return answer


def _decode(route: Route, encoded: bytes) -> Message:
    try:
        request = route.request_type.FromString(encoded)
    except DecodeError:
        raise ApiError.invalid(("", f"the request is not a valid {route.request_type.__name__}")) from None
    validate_encoding(request)
    return request
