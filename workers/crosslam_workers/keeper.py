"""Keeps the leases of a worker's tasks, holds them to their limits and stores their outcomes.

All of it runs in Celery's event loop, in the worker's main process.

A worker runs one task for each process of its pool. Once all of them have taken a while, the pool grows by one, to try
the jobs that are not known to be long, so that a small job does not wait for a long one. A job that outstays
`small_job_seconds` on trial is stopped and queued again as long, unless the worker has room for it by then.
"""

import contextlib
import logging
import math
import time
from collections.abc import Sequence
from typing import Any

from celery.worker import state

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.jobs.store import Store
from crosslam_services.jobs.tasks import Outcome, Task
from crosslam_workers.attempt import Attempt, cause_of_death
from crosslam_workers.reaper import Reaper
from crosslam_workers.reports import Progress, Reports

TICK_SECONDS = 0.05

_RETRY_SECONDS = 0.25
_SHRINK_SECONDS = 2.0
_PROGRESS_SECONDS = 0.25  # new progress brings the heartbeat forward, or a short job would show none
# Trials begin when the other tasks have run for this share of `small_job_seconds`.
_PATIENCE = 0.2
_STOPPING = Outcome("handed_back", message="the worker is stopping")

log = logging.getLogger(__name__)


class Keeper:
    def __init__(self, settings: JobSettings, store: Store, worker: str) -> None:
        self.reports = Reports()
        self.reaper = Reaper(settings, store, worker)
        self.attempts: dict[str, Attempt] = {}
        self.pool: Any = None
        self.connected = False
        self.queues: list[str] = []  # those that it takes, which Celery's tools can change
        self.tended = time.monotonic()
        self._settings, self._store = settings, store
        self._stop_at = math.inf
        self._grown = False
        self._trials = 0
        self._next_trial = 0.0
        self._next_store_call = 0.0
        self._freed = 0.0

    @property
    def draining(self) -> bool:
        return self._stop_at < math.inf

    def drain(self, *_: object) -> None:
        """Take no more work, and hand back what is unfinished in time. A second call ends that time now."""
        self._stop_at = time.monotonic() + (0.0 if self.draining else self._settings.worker_drain_seconds)

    def has_room(self) -> bool:
        """Whether to take a task from the queues. One that has ended keeps its place until its outcome is stored."""
        return not self.draining and self._free_places() > 0

    def claim(self, lease: str) -> Task | None:
        """The part that a task names. If this gives None, the store sends the task again or has no more need of it."""
        with contextlib.suppress(ApiError):
            if self.has_room():
                return self._store.claim_released(lease)
        return None

    def claim_for_trial(self, queues: Sequence[str]) -> Task | None:
        """A job that may be small, if it is time to try one. The pool then has a process for it."""
        patience = _PATIENCE * self._settings.small_job_seconds
        if self.draining or self._free_places() > 0 or time.monotonic() < self._next_trial or not queues:
            return None
        if any(attempt.on_trial or attempt.seconds <= patience for attempt in self.attempts.values()):
            return None
        # Trying both ends of each queue in turn reaches a small job behind its owner's many long ones.
        rounds, end = divmod(self._trials, 2)
        first = rounds % len(queues)
        task = None
        with contextlib.suppress(ApiError):
            task, _ = self._store.claim(small_only=True, newest=end == 1, queues=[*queues[first:], *queues[:first]])
        if task is None:
            self._next_trial = time.monotonic() + _RETRY_SECONDS
            return None
        self._trials += 1
        if not self._grown:
            self._grown = True
            self.pool.grow(1)
            self.pool.maintain_pool()
        return task

    def begin(self, task: Task, request: Any, *, on_trial: bool) -> None:
        self.attempts[task.lease] = Attempt(task, self.pool, request, on_trial)
        log.log(_level(task), "job started", extra=task.log_fields)

    def fail(self, task: Task, error: ApiError) -> None:
        """End a claimed part that cannot be run. If the store is away, its lease lapses instead."""
        with contextlib.suppress(ApiError):
            self._settle(task, 0.0, Outcome.failed(error))

    def follow(self) -> None:
        for attempt in self.attempts.values():
            attempt.follow()

    def tend(self) -> None:
        """Do whatever is due. Call it when a report arrives, and every TICK_SECONDS while there are jobs."""
        self.tended = time.monotonic()
        self._watch()
        if self.connected:
            # Celery can miss the moment at which a process ends, and then replaces it only at its next round, in 5 s.
            self.pool.maintain_pool()
        if time.monotonic() >= self._next_store_call:
            try:
                for attempt in list(self.attempts.values()):
                    self._keep(attempt)
            except ApiError:
                # The store is away. The jobs go on, and their outcomes are kept until it is back.
                self._next_store_call = time.monotonic() + _RETRY_SECONDS
        self.reaper.run_if_due()
        if self.draining and (not self.attempts or self.tended >= self._stop_at):
            state.should_stop = 0  # the exit status with which Celery's loop ends on its next turn
        elif self._grown and not state.reserved_requests and time.monotonic() - self._freed > _SHRINK_SECONDS:
            with contextlib.suppress(ValueError):
                self.pool.shrink(1)
                self._grown = False

    def lose_connection(self) -> None:
        """Celery forgets the tasks that its pool has not yet accepted."""
        self.connected = False
        self._take_reports()
        for attempt in self.attempts.values():
            if attempt.request.worker_pid is None:
                attempt.abort(Outcome("handed_back", message="the worker lost its connection"))

    def close(self) -> None:
        """Hand back what still runs. If the store is away, the leases lapse and other workers run the tasks again."""
        self._stop_at = 0.0
        self._watch()
        with contextlib.suppress(ApiError):
            for attempt in list(self.attempts.values()):
                self._keep(attempt)

    def _free_places(self) -> int:
        places: int = self.pool.num_processes - 1 if self._grown else self.pool.num_processes
        return places - sum(not attempt.on_trial for attempt in self.attempts.values())

    def _take_reports(self) -> None:
        for lease, report in self.reports.receive():
            if attempt := self.attempts.get(lease):
                if isinstance(report, Progress):
                    attempt.progress = report
                else:
                    attempt.end(report)

    def _watch(self) -> None:
        # Deaths are noted before the reports are read, so that an outcome sent just before one is not missed.
        statuses = [(attempt, attempt.exit_status()) for attempt in self.attempts.values()]
        self._take_reports()
        for attempt, status in statuses:
            if attempt.outcome is not None:
                continue
            if status is not None:
                attempt.abort(Outcome("lost", message=cause_of_death(status)))
            elif time.monotonic() >= self._stop_at:
                attempt.abort(_STOPPING)
            else:
                attempt.enforce_limits(self._settings)
                if attempt.on_trial:
                    self._judge_trial(attempt)

    def _judge_trial(self, attempt: Attempt) -> None:
        over = attempt.seconds > self._settings.small_job_seconds
        # A place that has just come free is first offered to the job whose turn it is.
        if self._free_places() > 0 and (over or time.monotonic() - self._freed > _RETRY_SECONDS):
            attempt.on_trial = False
        elif over:
            attempt.abort(Outcome("too_long"))

    def _keep(self, attempt: Attempt) -> None:
        task, progress = attempt.task, attempt.progress
        if attempt.outcome is not None:
            self._settle(task, attempt.seconds, attempt.outcome)
        elif not self._heartbeat_is_due(attempt):
            return
        elif self._store.heartbeat(task, attempt.seconds, progress.fraction, progress.stage):
            attempt.renewed, attempt.stored_fraction = time.monotonic(), progress.fraction
            return
        else:
            log.info("job stopped: it was cancelled or given to another worker", extra=task.log_fields)
            attempt.abort(Outcome("handed_back"))
        del self.attempts[task.lease]
        self._freed = time.monotonic()

    def _heartbeat_is_due(self, attempt: Attempt) -> bool:
        waited = time.monotonic() - attempt.renewed
        moved = attempt.progress.fraction != attempt.stored_fraction
        return waited >= self._settings.heartbeat_seconds or (moved and waited >= _PROGRESS_SECONDS)

    def _settle(self, task: Task, seconds: float, outcome: Outcome) -> None:
        stored = self._store.settle(task, seconds, outcome)
        fields = task.log_fields | {"outcome": outcome.kind, "seconds": round(seconds, 3)}
        if not stored:
            log.info("result dropped: the job was cancelled or given to another worker", extra=fields)
        elif outcome.kind == "done":
            log.log(_level(task), "job finished", extra=fields)
        else:
            level = logging.WARNING if outcome.kind in ("lost", "over_limit") else logging.INFO
            log.log(level, "job attempt ended", extra=fields | {"reason": outcome.message})


def _level(task: Task) -> int:
    """Of a sweep's many parts, only the first and the last are worth a line at the usual level."""
    return logging.INFO if task.part in (0, task.chunks) else logging.DEBUG
