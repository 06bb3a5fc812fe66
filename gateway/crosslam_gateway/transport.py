"""How the gateway reaches the services."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterator
from functools import cached_property
from typing import Any, Protocol

import grpc
from google.protobuf.message import Message
from grpc_health.v1 import health_pb2, health_pb2_grpc

from crosslam.wire import channel
from crosslam.wire.access import Envelope
from crosslam.wire.routes import Route
from crosslam_gateway.replicas import Replicas

_UNREACHABLE = "the calculation service cannot be reached; try again shortly"
_RETRY_DELAYS = (0.05, 0.25)
# The deadline of a call whose caller has named none. Only a replica that is stuck takes this long.
_CALL_SECONDS = 300.0
_PROBE_SECONDS = 2.0


class Transport(Protocol):
    """Calls raise ApiError and nothing else.

    A transport may also have `call_encoded`, which is `call` on encoded messages and spares the copying of large ones,
    and `quick_routes`, whose small calls it answers too soon for their callers' leaving to matter.
    """

    async def call(self, route: Route, request: Message, envelope: Envelope) -> Message: ...

    def stream(self, route: Route, request: Message, envelope: Envelope) -> AsyncIterator[Message]: ...

    async def serving(self, service: str) -> bool:
        """The gRPC health of a service, or of the whole server for the empty name."""


class GrpcTransport:
    """Spreads calls over every address that `target` resolves to."""

    def __init__(self, target: str, credentials: grpc.ChannelCredentials | None = None) -> None:
        self._target = target
        self._credentials = credentials

    @cached_property
    def _replicas(self) -> Replicas:
        """Made on first use, since a channel belongs to the running event loop."""
        return Replicas(self._target, self._credentials)

    async def call(self, route: Route, request: Message, envelope: Envelope) -> Message:
        return route.response_type.FromString(await self.call_encoded(route, request.SerializeToString(), envelope))

    async def call_encoded(self, route: Route, encoded: bytes, envelope: Envelope) -> bytes:
        """`call`, on encoded messages."""
        delays = _delays(route, encoded)
        deadline = time.monotonic() + (_CALL_SECONDS if envelope.timeout is None else envelope.timeout)
        while True:
            try:
                with self._replicas.channel() as replicas:
                    send: Any = replicas.unary_unary(route.grpc_path)
                    answer = await send(encoded, metadata=envelope.metadata(), timeout=deadline - time.monotonic())
            except grpc.RpcError as error:
                await _pause_or_raise(error, delays)
            else:
                return bytes(answer)

    async def stream(self, route: Route, request: Message, envelope: Envelope) -> AsyncIterator[Message]:
        start, delays = time.monotonic(), iter(_RETRY_DELAYS)
        while True:
            timeout = None if envelope.timeout is None else envelope.timeout - (time.monotonic() - start)
            with self._replicas.channel() as replicas:
                send: Any = replicas.unary_stream(route.grpc_path)
                call = send(request.SerializeToString(), metadata=envelope.metadata(), timeout=timeout)
                try:
                    async for chunk in call:
                        delays = iter(())  # another replica would begin the file again
                        yield route.response_type.FromString(chunk)
                    return
                except grpc.RpcError as error:
                    await _pause_or_raise(error, delays)
                finally:
                    call.cancel()

    async def serving(self, service: str) -> bool:
        """A second replica is asked if the first is slow, so that one frozen replica does not fail the probe."""
        checks = [asyncio.create_task(self._check(service))]
        try:
            await asyncio.wait(checks, timeout=_PROBE_SECONDS / 4)
            if checks[0].done() and checks[0].result():
                return True
            checks.append(asyncio.create_task(self._check(service)))
            for check in asyncio.as_completed(checks):
                if await check:
                    return True
            return False
        finally:
            for task in checks:
                task.cancel()

    async def _check(self, service: str) -> bool:
        request = health_pb2.HealthCheckRequest(service=service)
        try:
            with self._replicas.channel() as replicas:
                answer = await health_pb2_grpc.HealthStub(replicas).Check(request, timeout=_PROBE_SECONDS)
        except grpc.RpcError:
            return False
        return bool(answer.status == answer.SERVING)


def _delays(route: Route, encoded: bytes) -> Iterator[float]:
    """When a replica is lost in mid-call another one is asked, unless that might queue the same job twice."""
    request = route.request_type.FromString(encoded) if route.job_response_type else None
    if request is None or bool(getattr(request, "request_id", "")):
        yield from _RETRY_DELAYS


async def _pause_or_raise(error: grpc.RpcError, delays: Iterator[float]) -> None:
    lost = error.code() == grpc.StatusCode.UNAVAILABLE and channel.service_error(error) is None
    if not (lost and (delay := next(delays, None))):
        raise channel.api_error(error, _UNREACHABLE) from None
    await asyncio.sleep(delay)
