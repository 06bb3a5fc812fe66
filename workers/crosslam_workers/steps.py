"""The step that starts and stops crosslam's part of a Celery worker, whichever command runs it."""

import logging
import os
import signal
import socket
import time
from collections.abc import Callable
from typing import Any, ClassVar

import redis
from celery import bootsteps, signals
from celery.concurrency.prefork import TaskPool
from celery.worker.control import control_command, ok

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.connection import connect, url_options
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.jobs.store import BROKER_PREFIX, Store, UnusableStore
from crosslam_services.jobs.tasks import Outcome
from crosslam_workers import child
from crosslam_workers.consumer import REVOKED, queues_taken
from crosslam_workers.health import serve_health
from crosslam_workers.keeper import Keeper
from crosslam_workers.settings import WorkerSettings

log = logging.getLogger(__name__)


class KeepLeases(bootsteps.StartStopStep):  # type: ignore[misc]
    """`create_app` makes a subclass that has the settings."""

    requires = ("celery.worker.components:Pool",)
    settings: ClassVar[JobSettings]
    options: ClassVar[WorkerSettings]
    refuse: ClassVar[Callable[[Exception], None] | None]

    def __init__(self, worker: Any, **options: Any) -> None:
        """Runs before Celery makes its pool and its consumer."""
        super().__init__(worker, **options)
        self._name = f"{socket.gethostname()}:{os.getpid()}"
        self._store = Store(self.settings, timeout_seconds=max(self.settings.lease_seconds, 3))
        self._keeper = worker.keeper = Keeper(self.settings, self._store, self._name)
        self._signals = [signal.SIGTERM, signal.SIGINT]
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            self._signals.append(signal.SIGHUP)
        self._drain_on_signals()
        try:
            self._prepare(worker, options)
        except (ApiError, OSError, ValueError) as error:
            if refuse := type(self).refuse:
                refuse(error)
            raise

    def start(self, worker: Any) -> None:
        self._keeper.pool = worker.pool
        # Celery has set its own handlers by now. They would wait for a job without end, and restart on SIGHUP.
        self._drain_on_signals()
        signals.task_revoked.connect(self._on_revoked)
        queues = queues_taken(worker.app)
        log.info("worker ready", extra={"worker": self._name, "node": worker.hostname, "queues": queues})

    def close(self, worker: Any) -> None:
        self._keeper.close()

    def stop(self, worker: Any) -> None:
        log.info("worker stopped", extra={"worker": self._name})

    terminate = stop

    def _prepare(self, worker: Any, given: dict[str, Any]) -> None:
        if not issubclass(worker.pool_cls, TaskPool):
            raise ValueError("crosslam needs Celery's prefork pool, in which a job can be stopped; leave out --pool")
        if given.get("autoscale"):
            raise ValueError("crosslam sizes the pool itself; give --concurrency in place of --autoscale")
        if self.options.queues and not given.get("queues"):
            worker.app.amqp.queues.select(self.options.queues.split(","))
        _quieten_celery()
        if self.options.metrics_port:
            serve_health(self.options.host, self.options.metrics_port, self._keeper, self.settings)
        child.prepare(self.settings, self._keeper.reports)
        self._wait_for_store()
        if not _may_use_channels(self.settings):
            log.warning("Celery's tools cannot see this worker: its Redis user may not publish and subscribe (&*)")
            worker.app.conf.worker_enable_remote_control = False

    def _drain_on_signals(self) -> None:
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        for number in self._signals:
            signal.signal(number, self._keeper.drain)

    def _wait_for_store(self) -> None:
        warn_at = time.monotonic() + 2
        while not self._keeper.draining:
            self._keeper.tended = time.monotonic()
            try:
                self._store.check()
            except UnusableStore:
                raise
            except ApiError as error:
                if time.monotonic() > warn_at:
                    log.warning("waiting for the job store: %s", error.__cause__)
                    warn_at = time.monotonic() + 30
                time.sleep(0.1)
            else:
                return
        log.info("worker stopped", extra={"worker": self._name})
        raise SystemExit(0)

    def _on_revoked(self, request: Any, terminated: bool, **_: Any) -> None:
        """An operator's `revoke --terminate`, or Flower's button. The job's process ignores the signal itself."""
        if terminated and (attempt := self._keeper.attempts.get(request.id)):
            attempt.abort(Outcome.failed(REVOKED))


@control_command(name="shutdown")  # type: ignore[untyped-decorator]
def _shutdown(state: Any, **_: Any) -> Any:
    """Finish or hand back the running jobs, and stop."""
    state.consumer.keeper.drain()
    return ok("draining")


def _may_use_channels(settings: JobSettings) -> bool:
    """Remote control and events need Redis's publish and subscribe, which a user has only if its ACL says so."""
    # Celery subscribes by pattern, and Redis allows a pattern only under &* or a rule that is that very pattern.
    pattern = f"{BROKER_PREFIX}/{url_options(settings.redis_url).get('db', 0)}.celery.pidbox"
    with connect(settings.redis_url, timeout_seconds=3) as client, client.pubsub() as subscriber:
        try:
            subscriber.psubscribe(pattern)
            subscriber.get_message(timeout=3)
            client.publish(f"{BROKER_PREFIX}probe", "")
        except redis.RedisError as error:
            return not isinstance(error, redis.exceptions.NoPermissionError)
    return True


def _quieten_celery() -> None:
    """Celery would log each task and each lost process again, and a traceback for each lost connection."""
    for name in ("celery", "kombu"):
        logging.getLogger(name).setLevel(logging.ERROR)
    for name in ("celery.worker.request", "multiprocessing"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
