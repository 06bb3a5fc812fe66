"""`crosslam worker`: a Celery worker on the application of `tasks.py`, without Celery's command line."""

import os
import runpy
import socket

from crosslam_services.jobs.settings import JobSettings
from crosslam_workers import child
from crosslam_workers.settings import WorkerSettings
from crosslam_workers.tasks import create_app


def run_worker(
    settings: JobSettings, *, child_module: str = "crosslam_workers.child", options: WorkerSettings | None = None
) -> None:
    """Work until SIGTERM or SIGINT, then drain. Call it from the main thread, after configuring logs.

    Waits for Redis if it is away. Raises UnusableStore if the store has another format. A `child_module` of your own
    is run as a script before the pool starts, and may add job routes. Without `options`, no port is opened.
    """
    child.use_one_thread()
    if child_module != child.__name__:
        runpy.run_module(child_module, run_name="__main__")
    app = create_app(settings, options or WorkerSettings(metrics_port=None))
    app.set_current()
    app.log.already_setup = True  # or each process of the pool would set up Celery's own format
    try:
        worker = app.WorkController(hostname=f"crosslam-{os.getpid()}@{socket.gethostname()}")
    except SystemExit:
        return  # it was stopped while it waited for Redis
    worker.start()
    if worker.exitcode != 0:
        raise RuntimeError("the worker's queue consumer stopped; see the log")
