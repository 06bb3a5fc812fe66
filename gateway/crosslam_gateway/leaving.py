"""Ends a call when its caller has gone, or has said that it will wait no longer."""

import asyncio
from collections.abc import Awaitable
from typing import Any, TypeVar

from google.rpc import code_pb2
from starlette.requests import ClientDisconnect
from starlette.types import Receive

from crosslam.wire.errors import ApiError

T = TypeVar("T")

# Most calls are answered sooner than this, and are spared the cost of a task that listens.
_LISTEN_AFTER_SECONDS = 0.05


async def while_connected(work: Awaitable[T], receive: Receive) -> T:
    """The result of `work`, or ClientDisconnect with the work cancelled. The request must have been read whole."""
    caller: Any = asyncio.current_task()
    listeners: list[asyncio.Task[None]] = []
    gone = False

    async def listen() -> None:
        nonlocal gone
        while (await receive())["type"] != "http.disconnect":
            pass
        gone = True
        caller.cancel()

    timer = caller.get_loop().call_later(_LISTEN_AFTER_SECONDS, lambda: listeners.append(asyncio.create_task(listen())))
    try:
        return await work
    except asyncio.CancelledError:
        if gone and not caller.uncancel():
            raise ClientDisconnect from None
        raise
    finally:
        timer.cancel()
        for listener in listeners:
            listener.cancel()


async def within(seconds: float, work: Awaitable[T], problem: str) -> T:
    """The result of `work`, or DEADLINE_EXCEEDED with the work cancelled."""
    try:
        async with asyncio.timeout(seconds):
            return await work
    except TimeoutError:
        raise ApiError(code_pb2.DEADLINE_EXCEEDED, problem) from None
