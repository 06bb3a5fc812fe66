"""One owner beside another.

One owner loads `crosslam serve` over gRPC, over REST, and through a separate gateway, in turn. From the moment that
each load begins, another owner asks for a stiffness every 5 ms by the same way. A figure is the 95th percentile of
those calls against that of the idle server just before, for the worst of the three ways. Memory is the peak of the
proportional set size, which for the service includes its calculators; the targets are the manifests' limits.
"""

import contextlib
import multiprocessing
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import numpy as np
import psutil
import yaml

from benchmarks.harness import Figure
from crosslam.client import ApiError, Client
from tests.service.requests import STIFFNESS, SWEEP
from tests.support import crowding
from tests.support.crowding import GREEDY, KEYS, MODEST
from tests.support.processes import CROSSLAM, Process, Serve, environment, free_port, listening

METHOD = "layups:computeStiffness"
HOLD_SECONDS, IDLE_CALLS, MOST_CALLS = 5, 300, 30_000
LOADS = {
    "downloads": "232 downloads left unread",
    "streams": "232 idle reflection streams and as many health watches, with no key",
    "waits": "500 waits",
    "records": "24 records of 43 MiB at once",
    "batches": "24 batches of 2000 layups at once",
}


def http_client(url, key):
    return httpx.Client(base_url=url, headers={"Authorization": f"Bearer {key}"}, timeout=300, trust_env=False)


def call_at_once(place, method, grpc_request, **http_request):
    """24 calls. Gives how many were refused."""

    def call(_):
        if place.startswith("http"):
            answer = http.post(f"{place}/v1/{method}", **http_request)
            assert answer.status_code in (200, 429), answer.text
            return answer.status_code == 429
        try:
            client.call(method, grpc_request)
        except ApiError as error:
            if error.status != "RESOURCE_EXHAUSTED":
                raise
            return True
        return False

    with http_client("", GREEDY) as http, Client(place.removeprefix("http://"), api_key=GREEDY, timeout=300) as client:
        return sum(ThreadPoolExecutor(24).map(call, range(24)))


def load(kind, place, finished, pending, begun, refused):
    """Runs in a process of its own, so that it shares no interpreter with the calls that are timed."""
    content = crowding.record(1_700_000) if kind == "records" else b""
    over_rest = place.startswith("http")
    begun.set()
    if kind == "records":
        refused.value += call_at_once(place, "records:parse", {"content": content}, files={"content": content})
        return
    if kind == "batches":
        batch = {"requests": [STIFFNESS] * 2000}
        refused.value += call_at_once(place, "layups:batchComputeStiffness", batch, json=batch)
        return
    if kind == "streams":
        held = crowding.keyless_streams(place, 232)
    elif kind == "waits" and over_rest:
        held = crowding.http_calls(place, "POST", f"{pending}:wait", 500)
    elif kind == "waits":
        held = crowding.grpc_calls(place, "WaitOperation", {"name": pending}, 500)
    elif over_rest:
        held = crowding.http_calls(place, "GET", f"{finished}/files/rows.csv", 232)
    else:
        held = crowding.grpc_calls(place, "DownloadOperationFile", {"name": finished, "file": "rows.csv"}, 232)
    with held:
        time.sleep(HOLD_SECONDS)


def timed(call, count, going=lambda: True):
    """The 95th percentile in ms of up to `count` calls, and how many failed."""
    times, failed = [], 0
    while len(times) < count and going():
        start = time.perf_counter()
        try:
            call()
        except (ApiError, httpx.HTTPError):
            failed += 1
        times.append(time.perf_counter() - start)
        time.sleep(0.005)
    return 1000 * float(np.percentile(times, 95)), failed


@contextlib.contextmanager
def peaks(parts):
    """Gives each part's peak so far, in GiB."""
    found, over = dict.fromkeys(parts, 0.0), threading.Event()

    def watch():
        while not over.wait(0.25):
            for name, process in parts.items():
                with contextlib.suppress(psutil.NoSuchProcess):
                    family = (process, *process.children(recursive=True))
                    found[name] = max(found[name], sum(one.memory_full_info().pss for one in family) / 2**30)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield found
    finally:
        over.set()


def memory_limit(part):
    manifest = (Path(__file__).parents[1] / f"deploy/kubernetes/{part}.yaml").read_text()
    (container,) = next(yaml.safe_load_all(manifest))["spec"]["template"]["spec"]["containers"]
    return float(container["resources"]["limits"]["memory"].removesuffix("Gi"))


def measure(serve, gateway_url, names):
    spawn, figures, failed = multiprocessing.get_context("spawn"), [], 0
    refused, http = spawn.Value("i", 0), http_client(gateway_url, MODEST)
    ways = {
        "gRPC": (serve.address, lambda: serve.grpc.call(METHOD, STIFFNESS)),
        "REST": (serve.url, lambda: serve.http.post(f"/v1/{METHOD}", json=STIFFNESS).raise_for_status()),
        "gateway": (gateway_url, lambda: http.post(f"/v1/{METHOD}", json=STIFFNESS).raise_for_status()),
    }
    for kind, title in LOADS.items():
        pairs = {}
        for way, (place, call) in ways.items():
            if kind == "streams" and way != "gRPC":
                continue
            idle, _ = timed(call, IDLE_CALLS)
            begun = spawn.Event()
            loader = spawn.Process(target=load, args=(kind, place, *names, begun, refused), daemon=True)
            loader.start()
            begun.wait(120)
            busy, failures = timed(call, MOST_CALLS, loader.is_alive)
            loader.join(60)
            assert loader.exitcode == 0, f"the load of {kind} failed"
            pairs[way], failed = (busy, idle), failed + failures
        detail = "; ".join(f"{way} {busy:.1f} against {idle:.1f} ms" for way, (busy, idle) in pairs.items())
        figures.append(Figure(title, max(busy / idle for busy, idle in pairs.values()), at_most=5, detail=detail))
    return [
        *figures,
        Figure("Stiffness calls that failed", failed, "calls", at_most=0),
        Figure("Records and batches that were refused", refused.value, "calls", detail="of 144"),
    ]


def run() -> list[Figure]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Serve(Path(folder), api_key=MODEST, api_keys=KEYS) as serve,
        Client(serve.address, api_key=GREEDY) as greedy,
    ):
        port = free_port()
        command = [*CROSSLAM, "gateway", "--http-port", port, "--service-address", serve.address]
        gateway = Process(command, Path(folder, "gateway.log"), environment(api_keys=KEYS, log_level="warning"))
        try:
            finished = greedy.wait(greedy.call("sweeps:run", crowding.sweep(180_001))["name"])["name"]
            gateway.until(lambda: listening(port))
            parts = {"service": crowding.part(serve, "api"), "gateway": psutil.Process(gateway.popen.pid)}
            with crowding.frozen(crowding.part(serve, "worker")), peaks(parts) as memory:
                pending = greedy.call("sweeps:run", SWEEP)["name"]
                figures = measure(serve, f"http://127.0.0.1:{port}", (finished, pending))
        finally:
            gateway.kill()
    return figures + [
        Figure(f"Memory of the {part}", memory[part], "GiB", at_most=memory_limit(part)) for part in parts
    ]
