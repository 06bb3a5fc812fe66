"""What runs in a process of Celery's pool. Its worker holds the lease, so no job can stop the heartbeat."""

import contextlib
import ctypes
import gc
import os
import resource
import signal
import sys
from typing import TYPE_CHECKING, Any

import billiard
from celery import signals

from crosslam_services import logs
from crosslam_services.jobs.settings import MB, JobSettings
from crosslam_services.jobs.tasks import Outcome, Task
from crosslam_workers.reports import Reports

if TYPE_CHECKING:
    from crosslam_workers.runner import Runner

_THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# The parameters of glibc's mallopt.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3

# Set in the worker, and inherited by each process that its pool forks.
_runner: "Runner"
_reports: Reports


class JobFailed(Exception):
    """Marks a task as failed for Celery's tools. The job's error goes to the store."""


def use_one_thread() -> None:
    """Parallel work comes from more processes. This must precede the import of numpy."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))


def prepare(settings: JobSettings, reports: Reports) -> None:
    """Load the calculations before the pool starts, so that a process which is replaced is ready at once."""
    global _runner, _reports
    use_one_thread()
    from crosslam_workers.runner import Runner

    _runner, _reports = Runner(settings), reports
    gc.freeze()  # what is loaded lives for good; scanning it would copy its pages into each process
    billiard.set_start_method("fork", force=True)
    signals.worker_process_init.connect(lambda **_: _limit_memory(settings), weak=False)


def add_task(app: Any, method: str, queue: str) -> None:
    """Register the task for the jobs of a route, under the route's name."""
    app.task(_run, name=method, queue=queue, bind=True, throws=(JobFailed,), shared=False, lazy=False)


def main() -> None:
    """Nothing is left to do for a `child_module` of `run_worker` that ends by calling this: Celery runs the pool."""


def _run(self: Any, operation: str, part: int) -> str:
    """The arguments are for Celery's tools to show. The claimed part itself comes with the request."""
    task: Task = self.request.claimed
    # The worker decides when a job ends, even if a signal is sent to their whole group.
    before = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGTERM, signal.SIGHUP)}
    try:
        outcome = _runner.run(task, _reports.progress_of(task.lease))
        try:
            _reports.send_outcome(task.lease, outcome)
        except OSError as error:
            outcome = Outcome("lost", message=f"its process could not hand over the result ({error.strerror})")
            _reports.send_outcome(task.lease, outcome)
    finally:
        logs.trace_id.set("")
        for number, handler in before.items():
            signal.signal(number, handler)
    if outcome.kind != "done":
        raise JobFailed(outcome.message)
    return outcome.kind


def _limit_memory(settings: JobSettings) -> None:
    # The worker watches the memory in use. This stops a single allocation that would outrun its next look.
    ceiling = round((2 * settings.max_job_memory_mb + 1000) * MB)
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (ceiling, ceiling))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        # Memory that the worker has freed is not the job's.
        libc.malloc_trim(0)
        # Without these, glibc returns the memory of a sweep's short-lived arrays to the system after every call.
        libc.mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
        libc.mallopt(_M_TRIM_THRESHOLD, 64 * 2**20)
