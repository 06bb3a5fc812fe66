"""The job store's figures for Prometheus. They are read at each scrape, and are the same from every replica."""

from collections.abc import Iterator

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.service import Jobs

_GAUGES = {
    "queued": ("crosslam_queue_depth", "Jobs waiting for a worker."),
    "running": ("crosslam_jobs_running", "Jobs and sweep chunks being worked on."),
    "workers": ("crosslam_workers", "Workers alive."),
    "bytes": ("crosslam_store_bytes", "Size of the stored requests and results."),
}
_COUNTERS = {
    "submitted": ("crosslam_jobs_submitted", "Jobs accepted."),
    "succeeded": ("crosslam_jobs_succeeded", "Jobs that gave a result."),
    "failed": ("crosslam_jobs_failed", "Jobs that ended in an error."),
    "cancelled": ("crosslam_jobs_cancelled", "Jobs cancelled."),
    "attempts": ("crosslam_job_attempts", "Starts of a job or a sweep chunk."),
    "lost_attempts": ("crosslam_job_attempts_lost", "Attempts that lost their process or worker."),
    "stale_attempts": ("crosslam_job_attempts_stale", "Attempts whose result came too late and was dropped."),
}


class JobMetrics(Collector):
    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs

    def describe(self) -> list[Metric]:
        """Nothing, so that registering does not call Redis."""
        return []

    def collect(self) -> Iterator[Metric]:
        try:
            stats, tasks = self._jobs.stats(), self._jobs.tasks()
        except ApiError:
            stats, tasks = None, {}
        yield GaugeMetricFamily("crosslam_store_up", "Whether Redis answers.", float(stats is not None))
        if stats:
            for field, (name, meaning) in _GAUGES.items():
                yield GaugeMetricFamily(name, meaning, getattr(stats, field))
            for field, (name, meaning) in _COUNTERS.items():
                yield CounterMetricFamily(name, meaning, getattr(stats, field))
            work = GaugeMetricFamily("crosslam_queue_tasks", "Jobs and sweep chunks.", labels=["queue", "state"])
            for queue, (waiting, running) in tasks.items():
                work.add_metric([queue, "waiting"], waiting)
                work.add_metric([queue, "running"], running)
            yield work
