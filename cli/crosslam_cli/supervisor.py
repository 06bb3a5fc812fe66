"""Keeps a few child processes running, and stops them in order."""

import contextlib
import logging
import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from crosslam.wire.errors import ApiError

log = logging.getLogger(__name__)

# Runs a command beside a watcher, which sends it SIGTERM when its standard input ends. That is a pipe from us, so it
# ends however we do. The watcher is in the command's process group, but is not its child.
_WATCHED = '{ ( (read -r _; kill -TERM $$) <&9 >/dev/null 2>&1 & ); } 9<&0; exec "$@" </dev/null'
_MAX_RESTART_DELAY = 10.0
# Redis's advice on tuning the kernel, which is meant for a dedicated server.
_ADVICE = re.compile(r"overcommit|Transparent Huge Pages|TCP backlog|clocksource")


@dataclass
class Child:
    """`lock` is a file descriptor that the child keeps open for as long as it lives.

    `plain_log` is for a child that logs plain text to its standard output; see `relay_log`. `prepare` is called before
    each start; if it raises ApiError, that is logged and the start is put off.
    """

    name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    lock: int | None = None
    plain_log: bool = False
    process: "subprocess.Popen[bytes] | None" = None
    _started: float = 0.0
    _delay: float = 0.0
    prepare: Callable[[], None] | None = None
    _obstacle: str = ""

    def start(self) -> None:
        self._started = time.monotonic()
        try:
            if self.prepare:
                self.prepare()
        except ApiError as error:
            if error.message != self._obstacle:
                log.error(error.message, extra={"part": self.name})
            self.process, self._obstacle = None, error.message
            # Looking again may take a twentieth of the time.
            self._delay = min(_MAX_RESTART_DELAY, max(0.5, 20 * (time.monotonic() - self._started)))
            return
        self._obstacle = ""
        # In a session of its own, Ctrl-C reaches the child only through us.
        self.process = subprocess.Popen(
            ["/bin/sh", "-c", _WATCHED, self.name, *self.command],
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE if self.plain_log else None,
            start_new_session=True,
            pass_fds=() if self.lock is None else (self.lock,),
        )
        if self.process.stdout:
            os.set_blocking(self.process.stdout.fileno(), False)

    def relay_log(self) -> None:
        """Put the plain lines written since the last call in our own log."""
        if self.process and self.process.stdout and not self.process.stdout.closed:
            for line in filter(None, (self.process.stdout.read() or b"").decode(errors="replace").splitlines()):
                log.log(logging.INFO if _ADVICE.search(line) else logging.WARNING, line, extra={"part": self.name})

    @property
    def alive(self) -> bool:
        return self.process is not None and self.process.poll() is None

    def revive(self) -> None:
        """Start it again if it died, more slowly each time that it dies young."""
        age = time.monotonic() - self._started
        if self._obstacle and age >= self._delay:
            self.start()
        elif self.process and not self.alive and age >= self._delay:
            log.warning("restarting", extra={"part": self.name, "exit_code": self.process.returncode})
            self._delay = 0.0 if age > 2 * _MAX_RESTART_DELAY else min(_MAX_RESTART_DELAY, 2 * self._delay + 0.5)
            self.kill()
            self.start()

    def kill(self) -> None:
        """End it and whatever it left behind."""
        if self.process:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.kill()
            if self.process.wait():
                self.relay_log()
            for pipe in filter(None, (self.process.stdin, self.process.stdout)):
                pipe.close()


def stop(children: Iterable[Child], grace_seconds: float) -> None:
    started = [(child, child.process) for child in children if child.process]
    deadline = time.monotonic() + grace_seconds
    for _, process in started:
        process.terminate()
    for child, process in started:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(max(0.0, deadline - time.monotonic()))
        child.kill()
