"""Requeues the jobs of silent workers, deletes expired operations, and has lost tasks sent again.

Every worker runs one; the store makes each step atomic.
"""

import logging
import threading
import time

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.queue import Bell
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.jobs.store import Store

# A call to a frozen store fails only after a lease or more. This much silence shows it sooner.
_SILENT_HEARTBEATS = 2
_SILENT_SECONDS = 4.0

log = logging.getLogger(__name__)


class Reaper:
    def __init__(self, settings: JobSettings, store: Store, worker: str) -> None:
        self._settings, self._store, self._worker = settings, store, worker
        self._due = 0.0
        self._reachable_since: float | None = None
        self._lost = False
        self._answered = 0.0

    @property
    def store_answers(self) -> bool:
        """Whether the last call succeeded, and not long ago."""
        patience = max(_SILENT_SECONDS, _SILENT_HEARTBEATS * self._settings.heartbeat_seconds)
        return self._reachable_since is not None and time.monotonic() - self._answered < patience

    def run_if_due(self) -> None:
        now, heartbeat_seconds = time.monotonic(), self._settings.heartbeat_seconds
        if now < self._due:
            return
        # Leases lapse while Redis is away. Their workers get time to renew them before they are taken for dead.
        settled = self._reachable_since is not None and now - self._reachable_since >= 2 * heartbeat_seconds
        try:
            _, lapsed = self._store.reap(self._worker, leases_too=settled)
        except ApiError as error:
            if not self._lost:
                log.warning("lost the job store: %s", error.__cause__ or error)
            self._reachable_since, self._lost = None, True
        else:
            self._answered = time.monotonic()
            if self._lost:
                log.info("the job store is back")
            self._reachable_since, self._lost = self._reachable_since or time.monotonic(), False
            for lease, trace_id in lapsed:
                operation = f"operations/{lease.partition(':')[0]}"
                log.warning("lease lapsed", extra={"operation": operation, "lease": lease, "trace_id": trace_id})
        self._due = time.monotonic() + heartbeat_seconds / 2


def reap(settings: JobSettings, store: Store, bell: Bell, worker: str, stop: threading.Event) -> None:
    """Run a reaper outside a worker, until `stop` is set. `bell` is not needed: the store sends the tasks."""
    reaper = Reaper(settings, store, worker)
    while not stop.is_set():
        reaper.run_if_due()
        stop.wait(settings.heartbeat_seconds / 2)
