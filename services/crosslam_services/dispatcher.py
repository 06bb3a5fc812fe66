"""The path that every call takes, whatever its transport: key, rate, deadline, validation, servicer, errors."""

import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from google.protobuf.message import Message

from crosslam.wire.access import Envelope, Keyring
from crosslam.wire.errors import ApiError
from crosslam.wire.routes import Route, routes
from crosslam_services import logs
from crosslam_services.jobs.service import Jobs, check_deadline
from crosslam_services.jobs.tasks import Layout
from crosslam_services.rates import RateLimit
from crosslam_services.registry import Caller, Handler, handlers
from crosslam_services.running import as_api_error, build
from crosslam_services.validation import validate

T = TypeVar("T")

# In all, on one service process. An owner gets half, which is a wait for each job that it may have queued.
MAX_WAITS = 1000
THREADS = 32  # for calls on the store


def store_is_up(jobs: Jobs) -> bool:
    try:
        jobs.ping()
    except ApiError:
        return False
    return True


class Dispatcher:
    def __init__(self, jobs: Jobs, keys: Keyring, requests_per_second: float) -> None:
        self.jobs = jobs
        self._keys = keys
        self._rate = RateLimit(requests_per_second)
        self._on_drain = [jobs.drain]
        self._handlers: dict[Route, Handler] = {}
        for route in routes():
            self._handlers[route] = handlers()[route.request_type.DESCRIPTOR.full_name]

    def is_quick(self, route: Route) -> bool:
        return self._handlers[route].quick

    def drain(self) -> None:
        """End the waits, which would otherwise hold up a server that is stopping."""
        for drain in self._on_drain:
            drain()

    def on_drain(self, drain: Callable[[], None]) -> None:
        """Have `drain` call this too."""
        self._on_drain.append(drain)

    def admit(self, envelope: Envelope) -> Caller:
        """Check the key and its rate, before any work is done on the request."""
        owner = self._keys.owner(envelope.key)
        if owner:
            self._rate.admit(owner)
        deadline = None if envelope.timeout is None else time.monotonic() + envelope.timeout
        return Caller(owner, envelope.trace_id, deadline)

    def call(self, route: Route, request: Message, caller: Caller) -> Message:
        """The response. Nothing but ApiError is raised."""
        if route.job_response_type is not None:
            return self.submit(route, request, caller, self.check_job(route, request, caller))
        return _for(caller, self._answer, route, request, caller)

    def check_job(self, route: Route, request: Message, caller: Caller) -> Layout:
        """The part of `call` for a job that computes, and needs no store. Gives what `submit` needs."""
        return _for(caller, self._check_job, route, request)

    def submit(self, route: Route, request: Message, caller: Caller, layout: Layout) -> Message:
        """Store a job that `check_job` has passed, and give its operation."""
        operation: Message = _for(caller, self.jobs.submit, route, request, caller, layout)
        return operation

    def stream(self, route: Route, request: Message, caller: Caller) -> Iterator[Message]:
        try:
            validate(request)
            for chunk in self._handlers[route].run(request, self.jobs, caller):
                yield build(route.response_type, chunk)
        except Exception as error:
            raise as_api_error(error) from None

    def _answer(self, route: Route, request: Message, caller: Caller) -> Message:
        validate(request)
        handler = self._handlers[route]
        if handler.kind == "calculation":
            return build(route.response_type, handler.run(request))
        return build(route.response_type, handler.run(request, self.jobs, caller))

    def _check_job(self, route: Route, request: Message) -> Layout:
        validate(request)
        check = self._handlers[route].check
        assert check is not None
        check(request)
        return self.jobs.layout(request)


def _for(caller: Caller, work: Callable[..., T], *arguments: object) -> T:
    """Run `work` under the caller's trace id, unless its deadline has passed. Nothing but ApiError is raised."""
    token = logs.trace_id.set(caller.trace_id)
    try:
        check_deadline(caller)
        return work(*arguments)
    except Exception as error:
        raise as_api_error(error) from None
    finally:
        logs.trace_id.reset(token)
