"""A claimed task as its worker sees it, and the process of Celery's pool that runs it."""

import signal
import time
from dataclasses import dataclass, field
from typing import Any

import psutil

from crosslam_services.jobs.settings import MB, JobSettings
from crosslam_services.jobs.tasks import Outcome, Task
from crosslam_workers.limits import out_of_memory, out_of_time
from crosslam_workers.reports import Progress

_START_SECONDS = 120


@dataclass
class Attempt:
    """`request` is Celery's. `on_trial` marks a job that runs beside longer ones, for `small_job_seconds` at most."""

    task: Task
    pool: Any
    request: Any
    on_trial: bool = False
    claimed: float = field(default_factory=time.monotonic)
    renewed: float = field(default_factory=time.monotonic)
    started: float | None = None
    ended: float | None = None
    progress: Progress = field(default_factory=lambda: Progress(0.0, ""))
    stored_fraction: float = 0.0
    outcome: Outcome | None = None
    process: Any = None

    @property
    def seconds(self) -> float:
        """The time spent computing, which leaves out the wait for a process."""
        return 0.0 if self.started is None else (self.ended or time.monotonic()) - self.started

    def end(self, outcome: Outcome) -> None:
        if self.outcome is None:
            self.outcome, self.ended = outcome, time.monotonic()

    def abort(self, outcome: Outcome) -> None:
        """End the attempt and kill its process, which the pool replaces. No gentler signal ends a native call."""
        if self.outcome is not None:
            return
        self.end(outcome)
        self.follow()
        if self.process is not None and self.process.exitcode is None:
            self.pool.terminate_job(self.process.pid, signal.SIGKILL)
        if self.request.worker_pid is None:
            # The pool would give a task that was not yet accepted to its next process.
            self.request.terminate(self.pool, signal.SIGKILL)

    def follow(self) -> None:
        """Note which process has the task. Celery says so only once that has accepted it, which it may never do."""
        result = self.request._apply_result and self.request._apply_result()
        if result is not None and result._write_to is not None and self.exit_status() is None:
            self.process = result._write_to
            self.started = self.started or time.monotonic()

    def exit_status(self) -> int | None:
        """That of its process, if it has died under this attempt."""
        status: int | None = None if self.process is None else self.process.exitcode
        if status is None or self.process.pid == self.request.worker_pid:
            return status
        # A process that was being retired is no loss. The pool gives its task to another.
        retired = status >= 0 or status == -signal.SIGTERM or getattr(self.process, "_controlled_termination", False)
        return None if retired else status

    def enforce_limits(self, settings: JobSettings) -> None:
        """Celery checks memory only after a task, and time only while it is connected."""
        if self.request.worker_pid is None:
            if time.monotonic() - self.claimed > _START_SECONDS:
                self.abort(Outcome("lost", message="its process did not start"))
        elif _memory_mb(self.request.worker_pid) > settings.max_job_memory_mb:
            self.abort(out_of_memory(settings))
        elif self.seconds > settings.max_job_seconds:
            self.abort(out_of_time(settings))


def cause_of_death(status: int) -> str:
    if status < 0:
        return f"its process was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"its process exited with status {status}"


def _memory_mb(pid: int) -> float:
    try:
        return psutil.Process(pid).memory_info().rss / MB
    except psutil.Error:
        return 0.0
