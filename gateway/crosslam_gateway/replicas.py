"""The gateway's channel to the service replicas, which follows them as they come and go."""

import asyncio
import contextlib
from collections import Counter
from collections.abc import Iterator

import grpc

from crosslam.wire import channel

_LOOK_UP_SECONDS = 5.0
_LOOK_UP_SECONDS_WITHOUT_REPLICA = 1.0
_CONNECT_SECONDS = 2.0
_LITERAL = ("ipv4:", "ipv6:", "unix:", "unix-abstract:")


class Replicas:
    """For one event loop.

    gRPC looks a name up again only when a connection ends, and after failed look-ups it pauses for up to two minutes,
    which no option shortens. A new channel looks it up at once, so one is made every few seconds, and takes over if it
    reaches a replica. Channels share their connections, so this opens none to the replicas already known.
    """

    def __init__(self, target: str, credentials: grpc.ChannelCredentials | None) -> None:
        self._target = target
        self._credentials = credentials
        self._channel = self._open()
        self._calls: Counter[grpc.aio.Channel] = Counter()
        self._following = None if target.startswith(_LITERAL) else asyncio.create_task(self._follow())

    @contextlib.contextmanager
    def channel(self) -> Iterator[grpc.aio.Channel]:
        """The current channel, which stays open until the block ends."""
        current = self._channel
        self._calls[current] += 1
        try:
            yield current
        finally:
            self._calls[current] -= 1

    def _open(self) -> grpc.aio.Channel:
        if self._credentials:
            return grpc.aio.secure_channel(self._target, self._credentials, channel.GATEWAY_OPTIONS)
        return grpc.aio.insecure_channel(self._target, channel.GATEWAY_OPTIONS)

    async def _follow(self) -> None:
        age = 0.0
        while True:
            await asyncio.sleep(_LOOK_UP_SECONDS_WITHOUT_REPLICA)
            age += _LOOK_UP_SECONDS_WITHOUT_REPLICA
            if age < _LOOK_UP_SECONDS and self._channel.get_state() == grpc.ChannelConnectivity.READY:
                continue
            age, fresh = 0.0, self._open()
            self._calls[fresh] = 0
            if await _connects(fresh):
                self._channel = fresh
            for unused in [old for old, calls in self._calls.items() if not calls and old is not self._channel]:
                del self._calls[unused]
                await unused.close()


async def _connects(fresh: grpc.aio.Channel) -> bool:
    states = grpc.ChannelConnectivity
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(_CONNECT_SECONDS):
            while (state := fresh.get_state(try_to_connect=True)) not in (states.READY, states.TRANSIENT_FAILURE):
                await fresh.wait_for_state_change(state)
    return fresh.get_state() == states.READY
