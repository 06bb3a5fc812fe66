"""Celery's consumer, with a claim in the store between a task's message and the pool."""

import contextlib
import json
import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from celery.utils.functional import noop
from celery.worker import state
from celery.worker.consumer import Consumer
from google.rpc import code_pb2
from kombu.message import Message

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.queue import TASK
from crosslam_services.jobs.routing import QUEUES
from crosslam_services.jobs.tasks import Task
from crosslam_workers.keeper import TICK_SECONDS, Keeper

REVOKED = ApiError(code_pb2.ABORTED, "An operator revoked the job's task.")

_RECONNECT_SECONDS = 0.5
_EVENT_SECONDS = 0.5
_IDLE_TICK_SECONDS = 0.25

log = logging.getLogger(__name__)


def queues_taken(app: Any) -> list[str]:
    """Those of crosslam's queues that the app's worker takes."""
    return [name for name in QUEUES if name in app.amqp.queues.consume_from]


class JobConsumer(Consumer):  # type: ignore[misc]
    _tick_is_set = False

    def __init__(self, *arguments: Any, controller: Any, **options: Any) -> None:
        # Workers learn what they need from the store, not from each other.
        options |= {"without_mingle": True, "without_gossip": True}
        if not controller.app.conf.worker_enable_remote_control:
            options |= {"without_heartbeat": True, "task_events": False}
        super().__init__(*arguments, controller=controller, **options)

    @property
    def keeper(self) -> Keeper:
        keeper: Keeper = self.controller.keeper
        return keeper

    def create_task_handler(self) -> Callable[[Any], None]:
        return self._on_message

    def register_with_event_loop(self, hub: Any) -> None:
        """Called on each new connection."""
        super().register_with_event_loop(hub)
        # This is where `worker_disable_prefetch` hooks in. That counts processes, and so would fill the one for trials.
        self.task_consumer.channel.qos.can_consume = self.keeper.has_room
        hub.on_tick.add(self.keeper.follow)
        hub.add_reader(self.keeper.reports.fileno(), self._tend)
        hub.call_repeatedly(_IDLE_TICK_SECONDS, self._tend)
        hub.call_repeatedly(_EVENT_SECONDS, self._flush_events)
        self.keeper.connected = True

    def on_send_event_buffered(self) -> None:
        """Events go to the monitors in batches, by a timer. Sent singly, they take a third of a small job's time."""

    def shutdown(self) -> None:
        self._flush_events()
        super().shutdown()

    def on_connection_error_after_connected(self, exc: Exception) -> None:
        log.warning("lost the connection to the queues: %s", exc)
        super().on_connection_error_after_connected(exc)

    def on_close(self) -> None:
        self.keeper.lose_connection()
        super().on_close()

    def ensure_connected(self, conn: Any) -> Any:
        """Reconnect at a steady pace, and tend the running jobs meanwhile.

        Celery's own pauses grow to 30 s, and its event loop stands still in them.
        """
        self._tend()
        while True:
            with contextlib.suppress(*self.connection_errors, *self.channel_errors):
                conn.connect()
                return conn
            retry_at = time.monotonic() + _RECONNECT_SECONDS
            while time.monotonic() < retry_at:
                self._tend()
                state.maybe_shutdown()
                time.sleep(TICK_SECONDS)

    def _on_message(self, message: Any) -> None:
        """Only the task's id is read. What is to be run comes from the store, so no message can bring code."""
        message.ack()
        if task := self.keeper.claim(str((message.headers or {}).get("id"))):
            self._start(task, on_trial=False)
            self._set_tick()

    def _set_tick(self) -> None:
        """Look more often while there are jobs to watch."""
        if self.keeper.attempts and self.keeper.connected and not self._tick_is_set:
            self._tick_is_set = True
            self.hub.call_later(TICK_SECONDS, self._tick)

    def _tick(self) -> None:
        self._tick_is_set = False
        self._tend()

    def _tend(self) -> None:
        try:
            self.keeper.queues = queues_taken(self.app)
            self.keeper.tend()
            # Celery's queues have only one end, so a job for a trial comes straight from the store.
            busy = self.keeper.connected and self.keeper.attempts
            if busy and (task := self.keeper.claim_for_trial(self.keeper.queues)):
                self._start(task, on_trial=True)
            self._set_tick()
        except Exception:
            # A fault of the keeper itself: stop, so that its leases lapse and the process is restarted.
            log.exception("the worker failed")
            state.should_stop = 1

    def _start(self, task: Task, *, on_trial: bool) -> None:
        """Hand a claimed part to Celery's strategy for its task, which tells the monitors and fills the pool."""
        name = task.method if task.method in self.strategies else TASK
        sent = self.app.amqp.as_task_v2(task.lease, name, args=[f"operations/{task.job_id}", task.part])
        message = Message(  # type: ignore[no-untyped-call]
            body=json.dumps(sent.body),
            content_type="application/json",
            content_encoding="utf-8",
            headers=sent.headers | {"claimed": task},
            properties=sent.properties,
            delivery_info={"exchange": "", "routing_key": task.queue},
        )
        begin = partial(self.keeper.begin, task, on_trial=on_trial)
        self.strategies[name](message, None, noop, noop, [begin])
        if task.lease not in self.keeper.attempts:
            self.keeper.fail(task, REVOKED)
