"""Processes that compute for a service, one call at a time.

In the service's own process a long calculation would hold the interpreter's lock against every other call, could not
be stopped, and would keep the memory that it took. A service has threads and must not fork, so a spare copy of it is
forked at the start, and each calculator is forked from that copy in a few milliseconds.
"""

import asyncio
import contextlib
import gc
import logging
import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from typing import Any, NoReturn

import psutil
from google.rpc import code_pb2

from crosslam.wire import limits
from crosslam.wire.errors import ApiError
from crosslam.wire.gates import Gate

log = logging.getLogger(__name__)

# A calculator that holds more than this after a call is ended, which gives its memory back.
_KEPT_BYTES = 400 * limits.MIB
# Work that is nearly done when its caller goes may finish, which spares its process the warming up.
_GRACE_SECONDS = 0.5


@dataclass(slots=True)
class _Call:
    """`pid` is that of the calculator, for as long as it works on this call."""

    pid: int = 0
    stopped: bool = False
    lock: threading.Lock = field(default_factory=threading.Lock)

    def runs_in(self, pid: int) -> bool:
        """Note where it runs, or 0 for nowhere. False if it has been stopped."""
        with self.lock:
            self.pid = pid
            return not self.stopped

    def stop(self) -> None:
        with self.lock, contextlib.suppress(ProcessLookupError):
            self.stopped = True
            if self.pid:
                os.kill(self.pid, signal.SIGKILL)


class Calculators:
    """Runs `work` in at most `count` processes. Make it before this process starts a thread or opens a port.

    The arguments and the result of `work` are pickled, and it must not raise.
    """

    def __init__(self, work: Callable[..., Any], count: int) -> None:
        self._gate = Gate(count, "calculations")
        self._threads = ThreadPoolExecutor(count)
        self._idle: list[tuple[int, Connection]] = []
        self._lock = threading.Lock()
        self._spare, theirs = socket.socketpair()
        gc.freeze()  # a collection would write to every object, and so copy the pages that the processes share
        self._spare_pid = os.fork()
        if not self._spare_pid:
            self._spare.close()
            _be_spare(theirs, work)
        theirs.close()

    @contextlib.contextmanager
    def watched(self) -> Iterator[None]:
        """End the calculators after the block.

        If the spare process dies before that, no calculator can be started again. This process then exits, so that
        its probes fail and it is restarted.
        """
        stopping = threading.Event()

        def watch() -> None:
            os.waitpid(self._spare_pid, 0)
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._spare_pid, signal.SIGKILL)
            if not stopping.is_set():
                log.error("the process that starts calculators has died")
                os._exit(1)

        watcher = threading.Thread(target=watch, name="calculators", daemon=True)
        watcher.start()
        try:
            yield
        finally:
            stopping.set()
            self._spare.close()
            watcher.join(5)

    async def run(self, owner: str, *arguments: object) -> Any:
        """The result of `work(*arguments)`, in the owner's turn. Cancelling this stops the work."""
        place, call = await self._gate.enter(owner), _Call()
        running = self._threads.submit(self._exchange, call, arguments)
        running.add_done_callback(lambda _: place.release())
        try:
            return await asyncio.wrap_future(running)
        except asyncio.CancelledError:
            asyncio.get_running_loop().call_later(_GRACE_SECONDS, call.stop)
            raise

    def _exchange(self, call: _Call, arguments: tuple[object, ...]) -> Any:
        try:
            pid, pipe = self._calculator()
            with contextlib.ExitStack() as cleanup:
                cleanup.enter_context(pipe)
                cleanup.callback(call.runs_in, 0)
                if not call.runs_in(pid):
                    raise EOFError
                pipe.send(arguments)
                result, held_bytes = pipe.recv()
                if call.runs_in(0) and held_bytes < _KEPT_BYTES:
                    cleanup.pop_all()
                    with self._lock:
                        self._idle.append((pid, pipe))
                return result
        except (EOFError, OSError):
            if not call.stopped:
                log.error("a calculator process ended in mid-call; it may have run out of memory")
            message = "the process that ran this calculation ended, perhaps for want of memory; try again shortly"
            raise ApiError(code_pb2.UNAVAILABLE, message, retry_after=2) from None

    def _calculator(self) -> tuple[int, Connection]:
        with self._lock:
            while self._idle:
                pid, pipe = self._idle.pop()
                if not pipe.poll():  # an idle one has nothing to say, unless it has died
                    return pid, pipe
                pipe.close()
            ours, theirs = socket.socketpair()
            with theirs:
                pipe = Connection(ours.detach())
                socket.send_fds(self._spare, [b"+"], [theirs.fileno()])
        return pipe.recv(), pipe


def _be_spare(service: socket.socket, work: Callable[..., Any]) -> NoReturn:
    """Fork a calculator for each pipe that the service sends. When the service has gone, end with all of them."""
    try:
        os.setpgid(0, 0)
        # Running calls get their time to finish when a signal is sent to the service's whole family.
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGTTOU, signal.SIGCHLD):
            signal.signal(number, signal.SIG_IGN)
        while pipes := socket.recv_fds(service, 1, 1)[1]:
            with Connection(pipes[0]) as pipe, contextlib.suppress(OSError):
                if not os.fork():
                    service.close()
                    _be_calculator(pipe, work)
        os.killpg(os.getpid(), signal.SIGKILL)
    finally:
        os._exit(1)


def _be_calculator(pipe: Connection, work: Callable[..., Any]) -> NoReturn:
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        itself = psutil.Process()
        pipe.send(itself.pid)
        while True:
            pipe.send((work(*pipe.recv()), itself.memory_info().rss))
    finally:
        os._exit(0)
