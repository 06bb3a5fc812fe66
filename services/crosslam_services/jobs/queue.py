"""Celery's connection to the store's Redis. The store itself sends the tasks: see `release` in store.lua."""

import logging
import ssl
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.connection import url_options
from crosslam_services.jobs.routing import GENERAL, QUEUES
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.jobs.store import BROKER_PREFIX, Store

# The task for a job whose route has no task of its own in a worker. Any other is named for its route.
TASK = "crosslam.work"
# The key of Celery's list for the general queue.
QUEUE = f"{BROKER_PREFIX}{GENERAL}"

log = logging.getLogger(__name__)


def broker_url(redis_url: str) -> str:
    """The same server, database, user and TLS options, as Celery spells them.

    Other options of the URL, such as `socket_timeout`, are for the store's connections. Celery refuses them.
    """
    parts = urlsplit(redis_url)
    query = dict(parse_qsl(parts.query))
    user = parts.username or quote(query.get("username", ""), safe="")
    password = parts.password or quote(query.get("password", ""), safe="")
    login = f"{user}:{password}@" if user or password else ""
    if parts.scheme == "unix":
        return f"redis+socket://{login}{parts.path}?virtual_host={query.get('db', 0)}"
    database = query.get("db") or parts.path.strip("/") or 0
    url = f"{parts.scheme}://{login}{parts.netloc.rpartition('@')[2]}/{database}"
    if parts.scheme == "rediss":
        # Celery would otherwise accept any certificate.
        tls = {"ssl_cert_reqs": ssl.CERT_REQUIRED.name}
        return f"{url}?{urlencode(tls | {name: value for name, value in query.items() if name.startswith('ssl_')})}"
    return url


def celery_app(redis_url: str) -> Any:
    """A Celery application with the queues, and without tasks. It is enough to inspect and control workers."""
    from celery import Celery

    app = Celery("crosslam", set_as_current=False, fixups=[])
    url = broker_url(redis_url)
    # From a URL, Celery would pass every TLS option on as text.
    tls = {name: value for name, value in url_options(redis_url).items() if name.startswith("ssl_")}
    if tls:
        url = url.partition("?")[0]
    app.conf.update(
        broker_url=url,
        # Unlike broker_url, these two are not overridden by a CELERY_BROKER_URL meant for another program.
        broker_read_url=url,
        broker_write_url=url,
        broker_use_ssl=tls,
        accept_content=["json"],
        task_serializer="json",
        task_queues={name: {"exchange": name, "routing_key": name} for name in QUEUES},
        task_default_queue=GENERAL,
        task_create_missing_queues=False,
        task_ignore_result=True,
        task_acks_late=False,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "global_keyprefix": BROKER_PREFIX,
            "ack_emulation": False,
            "priority_steps": [0],
            "max_retries": 0,
            "socket_connect_timeout": 1,
            "socket_timeout": 3,
        },
    )
    return app


class Bell:
    """Has the store send its next tasks again, for those who cannot wait for a worker's reaper. Thread-safe."""

    def __init__(self, redis_url: str) -> None:
        self._store = Store(JobSettings(redis_url=redis_url))

    def ring(self) -> None:
        """Never raises."""
        try:
            self._store.release()
        except ApiError as error:
            log.warning("could not wake a worker: %s", error)

    def close(self) -> None:
        self._store.close()
