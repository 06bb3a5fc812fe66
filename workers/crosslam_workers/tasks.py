"""Builds the Celery application: a task for each job route, and the steps that add the leases to a worker."""

from collections.abc import Callable
from typing import Any

from crosslam.wire.routes import routes
from crosslam_services.jobs.queue import TASK, celery_app
from crosslam_services.jobs.routing import GENERAL, queue_of
from crosslam_services.jobs.settings import MB, JobSettings
from crosslam_workers import child
from crosslam_workers.settings import WorkerSettings
from crosslam_workers.steps import KeepLeases

# A process that holds more than this after a job is replaced, so that the next job is not charged for it.
_IDLE_MB = 500


def create_app(
    settings: JobSettings, options: WorkerSettings, refuse: Callable[[Exception], None] | None = None
) -> Any:
    """The application for workers with these settings.

    If a worker cannot start, `refuse` is called with the reason, before that is raised.
    """
    app = celery_app(settings.redis_url)
    app.conf.update(
        worker_concurrency=1,
        worker_consumer="crosslam_workers.consumer:JobConsumer",
        worker_max_memory_per_child=round(min(_IDLE_MB, 0.8 * settings.max_job_memory_mb) * MB / 1024),
        worker_proc_alive_timeout=60,
        worker_send_task_events=True,
        worker_disable_rate_limits=True,
        worker_redirect_stdouts=False,
        # The keeper hands the pool no more tasks than it has processes.
        worker_pool_putlocks=False,
        worker_enable_prefetch_count_reduction=False,
        # It acts only on late acknowledgement. Left unset, it warns whenever the connection is lost.
        worker_cancel_long_running_tasks_on_connection_loss=True,
    )
    attributes = {"settings": settings, "options": options, "refuse": staticmethod(refuse) if refuse else None}
    app.steps["worker"].add(type("Leases", (KeepLeases,), attributes))
    for route in routes():
        if route.job_response_type is not None:
            child.add_task(app, route.name, queue_of(route.name))
    child.add_task(app, TASK, GENERAL)
    return app
