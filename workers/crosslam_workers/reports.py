"""Progress and outcomes, on their way from the pool's processes to their worker.

Without a result backend Celery passes on only a task's `repr`, and nothing while it reconnects. An outcome travels as
an unnamed file, so it arrives whole or not at all, even if its process is killed.
"""

import contextlib
import json
import os
import pickle
import socket
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

from crosslam_services.jobs.tasks import Outcome

_PROGRESS_SECONDS = 0.1
_DATAGRAM_BYTES = 2048


@dataclass(frozen=True, slots=True)
class Progress:
    fraction: float
    stage: str


class Reports:
    """A pair of datagram sockets, made before the pool forks."""

    def __init__(self) -> None:
        self._inbox, self._outbox = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._inbox.setblocking(False)

    def fileno(self) -> int:
        return self._inbox.fileno()

    def progress_of(self, lease: str) -> Callable[[float, str], None]:
        """A function that reports an attempt's progress. It never waits, and drops what comes too fast."""
        last_stage, last_time = None, 0.0

        def report(fraction: float, stage: str) -> None:
            nonlocal last_stage, last_time
            if stage != last_stage or time.monotonic() - last_time > _PROGRESS_SECONDS:
                last_stage, last_time = stage, time.monotonic()
                text = json.dumps([lease, min(max(0.0, float(fraction)), 1.0), stage[:200]], ensure_ascii=False)
                with contextlib.suppress(OSError):
                    self._outbox.send(text.encode(errors="replace"), socket.MSG_DONTWAIT)

        return report

    def send_outcome(self, lease: str, outcome: Outcome) -> None:
        with _unnamed_file() as file:
            pickle.dump(outcome, file, pickle.HIGHEST_PROTOCOL)
            file.seek(0)
            socket.send_fds(self._outbox, [json.dumps([lease]).encode()], [file.fileno()])

    def receive(self) -> Iterator[tuple[str, Progress | Outcome]]:
        """What has arrived, each with the lease of its attempt."""
        while True:
            try:
                text, descriptors, *_ = socket.recv_fds(self._inbox, _DATAGRAM_BYTES, 1)
            except BlockingIOError:
                return
            lease, *progress = json.loads(text)
            if progress:
                yield lease, Progress(*progress)
            else:
                with open(descriptors[0], "rb") as file:
                    yield lease, pickle.load(file)


def _unnamed_file() -> BinaryIO:
    """In memory where the system offers that, so that a full disk does not matter."""
    if sys.platform == "linux" and hasattr(os, "memfd_create"):
        return open(os.memfd_create("outcome"), "w+b")
    return tempfile.TemporaryFile()
