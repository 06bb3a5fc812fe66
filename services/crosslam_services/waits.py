"""Waits for operations. One thread asks the store on behalf of all of them, so a wait costs next to nothing."""

import asyncio
import contextlib
import math
import threading
import time
from concurrent.futures import Future
from dataclasses import dataclass, field

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.service import Jobs

_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.005, 0.25
# Asking after one owner's operations takes at most this share of a core, however many they are.
_LOAD = 0.02


@dataclass(slots=True)
class _Owner:
    """`waits` gives the operation of each wait, in the order in which they began."""

    waits: "dict[Future[None], str]" = field(default_factory=dict)
    last_began: float = 0.0
    due: float = 0.0
    rests_until: float = 0.0


class Waits:
    """For any thread or event loop."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._owners: dict[str, _Owner] = {}
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None
        self.draining = False

    def drain(self) -> None:
        """End every wait, now and later."""
        with self._changed:
            self.draining = True
            for owner in self._owners.values():
                _wake(owner, set(owner.waits.values()))

    async def until_ended(self, owner_name: str, name: str, seconds: float) -> None:
        """Returns once the operation is done or gone, the store fails, or the time is up."""
        woken: Future[None] = Future()
        woken.set_running_or_notify_cancel()
        with self._changed:
            if self.draining:
                return
            if self._thread is None:
                self._thread = threading.Thread(target=self._poll, name="waits", daemon=True)
                self._thread.start()
            owner = self._owners.setdefault(owner_name, _Owner())
            owner.waits[woken] = name
            owner.last_began = time.monotonic()
            owner.due = min(owner.due, owner.last_began + _SHORTEST_PAUSE)
            self._changed.notify()
        try:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await asyncio.wrap_future(woken)
        finally:
            with self._changed:
                owner.waits.pop(woken, None)

    def _poll(self) -> None:
        while True:
            owner, names = self._next_due()
            start = time.thread_time()
            try:
                ended = self._jobs.ended(names)
            except ApiError:
                ended = set(names)  # each caller then meets the error itself
            with self._changed:
                _wake(owner, ended)
                now = time.monotonic()
                # A job that has taken long so far is not expected to end in the next moment.
                owner.due = now + min(_SHORTEST_PAUSE + (now - owner.last_began) / 50, _LONGEST_PAUSE)
                if len(names) > 1:
                    owner.rests_until = now + min((time.thread_time() - start) / _LOAD, 1.0)

    def _next_due(self) -> tuple[_Owner, list[str]]:
        with self._changed:
            while True:
                times = [(max(owner.due, owner.rests_until), owner) for owner in self._owners.values() if owner.waits]
                when, owner = min(times, key=lambda entry: entry[0], default=(math.inf, None))
                if owner and when <= time.monotonic():
                    return owner, list(set(owner.waits.values()))
                self._changed.wait(when - time.monotonic() if owner else None)


def _wake(owner: _Owner, ended: set[str]) -> None:
    for woken in [woken for woken, name in owner.waits.items() if name in ended]:
        del owner.waits[woken]
        woken.set_result(None)
