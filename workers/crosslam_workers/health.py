"""A worker's probes and metrics, over HTTP."""

import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

import prometheus_client

from crosslam_services.jobs.settings import JobSettings
from crosslam_workers.keeper import Keeper

# The loop may stand still for one call to a frozen store after another, each as long as a lease.
_STALLED_LEASES = 6
_STALLED_SECONDS = 60.0


def serve_health(host: str, port: int, keeper: Keeper, settings: JobSettings) -> None:
    """Answer in a thread: `/healthz` with 200 while the worker's loop turns, `/readyz` while it can take jobs.

    Any other path gives the metrics. Raises OSError if the port is taken.
    """

    def alive() -> bool:
        return time.monotonic() - keeper.tended < max(_STALLED_SECONDS, _STALLED_LEASES * settings.lease_seconds)

    def ready() -> bool:
        reaches_store = keeper.connected and keeper.reaper.store_answers
        return alive() and reaches_store and bool(keeper.queues) and not keeper.draining

    prometheus_client.Gauge("crosslam_worker_ready", "Whether this worker can take jobs.").set_function(ready)
    running = prometheus_client.Gauge("crosslam_worker_tasks", "Jobs and sweep chunks in this worker.")
    running.set_function(lambda: len(keeper.attempts))
    probes = {"/healthz": ("alive", alive), "/readyz": ("ready", ready)}

    class Handler(prometheus_client.MetricsHandler):
        timeout = 10

        def do_GET(self) -> None:
            if probe := probes.get(self.path.partition("?")[0]):
                name, check = probe
                _answer(self, name, check())
            else:
                super().do_GET()

    class Server(ThreadingHTTPServer):
        address_family = socket.AF_INET6 if ":" in host else socket.AF_INET

        def handle_error(self, *_: Any) -> None:
            """A prober that hangs up is not worth a traceback."""

    try:
        server = Server((host, port), Handler)
    except OSError as error:
        raise OSError(f"cannot listen on {host} port {port} ({error.strerror}); see --metrics-port") from None
    threading.Thread(target=server.serve_forever, name="health", daemon=True).start()


def _answer(handler: BaseHTTPRequestHandler, name: str, passed: bool) -> None:
    body = json.dumps({name: passed}).encode()
    handler.send_response(200 if passed else 503)
    handler.send_header("Content-Type", "application/json")
    handler.send_header("Content-Length", str(len(body)))
    handler.end_headers()
    handler.wfile.write(body)
