"""Bounds on what is in use at once, shared out so that no owner of a key can take it all.

An owner is let in only if it then holds no more than was free before. So one owner gets about half, a second half of
the rest, and there is room for a newcomer. Calls beyond that wait, and the owner who holds least goes first.
"""

import asyncio
import threading
import time
from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Self, TypeVar

from google.rpc import code_pb2

from crosslam.wire import limits
from crosslam.wire.errors import ApiError

T = TypeVar("T")


@dataclass(eq=False, slots=True)
class Place:
    """What one call holds of a gate. Leaving its `with` block gives it back."""

    gate: "Gate"
    owner: str
    amount: int
    _granted: "Future[None] | None" = field(default=None, repr=False)

    def shrink(self, amount: int) -> None:
        """Give back all but `amount`."""
        self.gate._release(self, min(amount, self.amount))

    def release(self) -> None:
        """Give it back. A second release does nothing."""
        self.shrink(0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()


class Gate:
    """`total` units of something, for any thread or event loop. `what` names it in a refusal, in the plural."""

    def __init__(self, total: int, what: str, queue_seconds: float = limits.QUEUE_SECONDS) -> None:
        self._total = self._free = total
        self._what = what
        self._queue_seconds = queue_seconds
        self._held: Counter[str] = Counter()
        self._queues: dict[str, deque[Place]] = {}
        # Re-entrant, because the garbage collector may end a generator that holds a place at any point.
        self._lock = threading.RLock()

    def take(self, owner: str, amount: int = 1) -> Place:
        """A place now, or RESOURCE_EXHAUSTED."""
        place = Place(self, owner, min(amount, self._total))
        with self._lock:
            if not self._fits(place):
                raise self._refusal()
            self._count(owner, place.amount)
        return place

    async def enter(self, owner: str, amount: int = 1) -> Place:
        """A place once it is the owner's turn, or RESOURCE_EXHAUSTED if the queue is too long or too slow."""
        place = Place(self, owner, min(amount, self._total))
        with self._lock:
            ahead = len(self._queues.get(owner, ()))
            if not ahead and self._fits(place):
                self._count(owner, place.amount)
                return place
            if ahead >= limits.MAX_QUEUED_CALLS - sum(map(len, self._queues.values())):
                raise self._refusal()
            granted = place._granted = Future()
            granted.set_running_or_notify_cancel()  # from here on, only the gate decides its fate
            self._queues.setdefault(owner, deque()).append(place)
        try:
            async with asyncio.timeout(self._queue_seconds):
                await asyncio.wrap_future(granted)
        except TimeoutError:
            place.release()
            raise self._refusal() from None
        except BaseException:
            place.release()
            raise
        return place

    def _fits(self, place: Place) -> bool:
        return self._held[place.owner] + place.amount <= self._free

    def _count(self, owner: str, amount: int) -> None:
        self._free -= amount
        self._held[owner] += amount

    def _release(self, place: Place, kept: int) -> None:
        with self._lock:
            if place._granted:
                place._granted = None
                self._queues[place.owner].remove(place)
                if not self._queues[place.owner]:
                    del self._queues[place.owner]
            else:
                self._count(place.owner, kept - place.amount)
            place.amount = kept
            self._let_in()

    def _let_in(self) -> None:
        while heads := [queue[0] for queue in self._queues.values() if self._fits(queue[0])]:
            place = min(heads, key=lambda head: self._held[head.owner])
            # Moving the owner's queue to the end makes owners who hold the same take turns.
            queue = self._queues.pop(place.owner)
            queue.popleft()
            if queue:
                self._queues[place.owner] = queue
            self._count(place.owner, place.amount)
            granted, place._granted = place._granted, None
            assert granted is not None
            granted.set_result(None)

    def _refusal(self) -> ApiError:
        message = f"too many {self._what} at once; finish or close some, or try again shortly"
        return ApiError(code_pb2.RESOURCE_EXHAUSTED, message, retry_after=1)


class Pace:
    """Spaces out each owner's large requests, on one event loop."""

    def __init__(self, bytes_per_second: float) -> None:
        self._rate = bytes_per_second
        self._next_turn: dict[str, float] = {}

    async def wait(self, owner: str, size: int) -> None:
        """Wait out the time of the owner's earlier requests, and count this one's. A lone request does not wait."""
        now, seconds = time.monotonic(), size / self._rate
        turn = max(now, self._next_turn.get(owner, now))
        self._next_turn[owner] = turn + seconds
        try:
            await asyncio.sleep(turn - now)
        except asyncio.CancelledError:
            self._next_turn[owner] -= seconds  # or retries after a timeout would wait longer and longer
            raise


class Threads:
    """Threads behind a gate. Work keeps its place until it has ended, even if its caller has gone."""

    def __init__(self, count: int, what: str) -> None:
        self._gate = Gate(count, what)
        self._pool = ThreadPoolExecutor(count)

    async def run(self, owner: str, work: Callable[[], T]) -> T:
        """The result of `work`, which starts when it is the owner's turn."""
        place = await self._gate.enter(owner)
        running = self._pool.submit(work)
        running.add_done_callback(lambda _: place.release())
        return await asyncio.wrap_future(running)
