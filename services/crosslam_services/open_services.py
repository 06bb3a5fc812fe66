"""gRPC health and reflection. They need no key, and their open streams take nothing that other calls need."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from typing import Any

import grpc
from grpc_health.v1 import health
from grpc_reflection.v1alpha import reflection

MAX_OPEN_STREAMS = 1000  # of health watches, and as many of reflection

_MAX_QUESTION_BYTES = 4096


class _Streams:
    """There is no owner to share by, so at the limit the oldest stream is ended, and a newcomer is always answered."""

    def __init__(self) -> None:
        self._open: dict[asyncio.Timeout, None] = {}

    @contextmanager
    def hold(self, ending: asyncio.Timeout) -> Iterator[None]:
        if len(self._open) >= MAX_OPEN_STREAMS:
            oldest = next(iter(self._open))
            del self._open[oldest]
            oldest.reschedule(0)
        self._open[ending] = None
        try:
            yield
        finally:
            self._open.pop(ending, None)

    async def serve(self, work: Any, context: Any) -> None:
        """Await `work`, unless newer streams need its place first."""
        try:
            async with asyncio.timeout(None) as ending:
                with self.hold(ending):
                    await work
        except TimeoutError:
            await context.abort(grpc.StatusCode.UNAVAILABLE, "this was the oldest of too many open streams")


async def _refuse_long(question: Any, context: Any) -> None:
    if question.ByteSize() > _MAX_QUESTION_BYTES:
        await context.abort(grpc.StatusCode.INVALID_ARGUMENT, f"the request is over {_MAX_QUESTION_BYTES} bytes")


class Health(health.aio.HealthServicer):  # type: ignore[misc]
    """The standard health service, with a bound on its watches."""

    def __init__(self) -> None:
        super().__init__()
        self._streams = _Streams()

    async def Watch(self, request: Any, context: Any) -> None:
        await _refuse_long(request, context)
        await self._streams.serve(super().Watch(request, context), context)


class Reflection(reflection.aio.ReflectionServicer):  # type: ignore[misc]
    """The standard reflection service, with a bound on its streams."""

    def __init__(self, services: list[str]) -> None:
        super().__init__(services)
        self._streams = _Streams()

    async def ServerReflectionInfo(self, request_iterator: AsyncIterator[Any], context: Any) -> None:
        async def questions() -> AsyncIterator[Any]:
            async for question in request_iterator:
                await _refuse_long(question, context)
                yield question

        async def write(answers: AsyncIterator[Any]) -> None:
            async for answer in answers:
                await context.write(answer)

        await self._streams.serve(write(super().ServerReflectionInfo(questions(), context)), context)
