"""The transport of `crosslam serve`: the gateway calls the services directly, with no gRPC hop."""

import asyncio
from collections.abc import AsyncGenerator

from google.protobuf.message import Message

from crosslam.wire.access import Envelope
from crosslam.wire.errors import ApiError
from crosslam.wire.gates import Threads
from crosslam.wire.routes import OPERATIONS_SERVICE, Route, routes
from crosslam_services.dispatcher import Dispatcher
from crosslam_services.scheduler import Scheduler

_PROBE_SECONDS = 2.0


class InProcessTransport:
    """Give a `scheduler` to share it with the gRPC server."""

    def __init__(self, dispatcher: Dispatcher, scheduler: Scheduler | None = None) -> None:
        self._dispatcher = dispatcher
        self._scheduler = scheduler or Scheduler(dispatcher)
        self.quick_routes = frozenset(filter(dispatcher.is_quick, routes()))
        self._probes = Threads(4, "probes")

    async def call(self, route: Route, request: Message, envelope: Envelope) -> Message:
        caller, encoded = self._dispatcher.admit(envelope), request.SerializeToString()
        if self._scheduler.is_quick(route, len(encoded)):
            # Giving way lets calls that came together be read, then computed, then written in a row. Each stage's code
            # then stays in the processor's cache, which saves more than two turns of the loop cost.
            await asyncio.sleep(0)
            answer = self._dispatcher.call(route, request, caller)
            await asyncio.sleep(0)
            return answer
        return route.response_type.FromString(await self._scheduler.call(route, encoded, caller))

    async def call_encoded(self, route: Route, encoded: bytes, envelope: Envelope) -> bytes:
        """`call`, on encoded messages."""
        return await self._scheduler.call(route, encoded, self._dispatcher.admit(envelope))

    def stream(self, route: Route, request: Message, envelope: Envelope) -> AsyncGenerator[Message, None]:
        return self._scheduler.stream(route, request.SerializeToString(), self._dispatcher.admit(envelope))

    async def serving(self, service: str) -> bool:
        if service != OPERATIONS_SERVICE:
            return True
        try:
            async with asyncio.timeout(_PROBE_SECONDS):
                return await self._probes.run("", self._dispatcher.jobs.can_run_jobs)
        except (ApiError, TimeoutError):
            return False
