"""Whatever one owner holds open, another is answered: over gRPC, REST in process, and REST through a gateway."""

import base64
import contextlib
import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import httpx
import openpyxl
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc

from crosslam.client import ApiError, Client
from crosslam.wire import limits
from crosslam.wire.access import Envelope
from crosslam.wire.routes import find_route
from crosslam_services.dispatcher import MAX_WAITS
from crosslam_services.open_services import MAX_OPEN_STREAMS
from tests.service.requests import STIFFNESS, SWEEP
from tests.support import crowding
from tests.support.crowding import GREEDY, KEYS, MODEST, grpc_calls, http_calls, statuses
from tests.support.processes import CROSSLAM, Process, Serve, environment, free_port, listening, until

METHOD = "layups:computeStiffness"
FLOOR = json.loads(min((Path(__file__).parents[2] / "examples/floors.check").glob("*.json")).read_text())
ROWS = 180_001
WAYS = ["grpc", "serve", "gateway"]


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """`serve` and a gateway in front of it. Each owner has a finished sweep, and a job that no worker will take."""
    folder, port = tmp_path_factory.mktemp("shared"), free_port()
    with (
        Serve(folder, api_key=MODEST, api_keys=KEYS, requests_per_second=1e6) as serve,
        Client(serve.address, api_key=GREEDY) as serve.greedy,
    ):
        command = [*CROSSLAM, "gateway", "--http-port", port, "--service-address", serve.address]
        serve.gateway = Process(command, folder / "gateway.log", environment(api_keys=KEYS, log_level="warning"))
        try:
            serve.urls = {"serve": serve.url, "gateway": f"http://127.0.0.1:{port}"}
            serve.large = serve.greedy.wait(serve.greedy.call("sweeps:run", crowding.sweep(ROWS))["name"])["name"]
            serve.small = serve.grpc.wait(serve.grpc.call("sweeps:run", SWEEP)["name"])["name"]
            serve.gateway.until(lambda: listening(port))
            with crowding.frozen(crowding.part(serve, "worker")):
                serve.pending = {GREEDY: serve.greedy.call("sweeps:run", SWEEP)["name"]}
                serve.pending[MODEST] = serve.grpc.call("sweeps:run", SWEEP)["name"]
                yield serve
            assert "Traceback" not in serve.process.log + serve.gateway.log
        finally:
            serve.gateway.kill()


def rest(shared, way, key=MODEST):
    headers = {"Authorization": f"Bearer {key}"}
    return httpx.Client(base_url=f"{shared.urls[way]}/v1/", headers=headers, timeout=120, trust_env=False)


def assert_another_owner_is_served(shared):
    """Every kind of call, by every way in, and the probes."""
    name, content = shared.pending[MODEST], crowding.record(5000)
    assert shared.grpc.call(METHOD, STIFFNESS)["thickness_mm"] == 100
    assert shared.grpc.call("records:parse", {"content": content})["row_count"] == 5000
    assert not shared.grpc.call("WaitOperation", {"name": name, "timeout": "0.05s"})["done"]
    assert b"".join(shared.grpc.download(shared.small, "rows.csv")).count(b"\n") == 4
    for way, url in shared.urls.items():
        with rest(shared, way) as http:
            assert http.post(f"/{METHOD}", json=STIFFNESS).json()["thickness_mm"] == 100
            assert http.post("/records:parse", files={"content": content}).json()["row_count"] == 5000
            assert http.post(f"{name}:wait", json={"timeout": "0.05s"}).json()["done"] is False
            assert http.get(f"{shared.small}/files/rows.csv").text.count("\n") == 4
            until(lambda url=url: http.get(f"{url}/readyz").status_code == 200)
    with crowding.connection(shared.address) as channel:
        health = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(), timeout=60)
        assert health.status == health.SERVING
        reflect = reflection_pb2_grpc.ServerReflectionStub(channel).ServerReflectionInfo
        listed = next(reflect(iter([reflection_pb2.ServerReflectionRequest(list_services="")]), timeout=60))
        assert listed.list_services_response.service


@pytest.mark.parametrize("way", WAYS)
def test_unread_downloads_take_only_their_owners_share_and_give_it_back(shared, way):
    share, request = limits.MAX_DOWNLOADS // 2, {"name": shared.large, "file": "rows.csv"}
    with contextlib.ExitStack() as held:
        if way == "grpc":
            # Calls are taken up in any order, so the share is filled first. One beyond it would wait for a minute.
            for call in held.enter_context(grpc_calls(shared.address, "DownloadOperationFile", request, share)):
                call.initial_metadata()
            held.enter_context(grpc_calls(shared.address, "DownloadOperationFile", request, 200))
        else:
            calls = held.enter_context(
                http_calls(shared.urls[way], "GET", f"{shared.large}/files/rows.csv", share + 200)
            )
            until(lambda: len(statuses(calls)) >= share)
        assert_another_owner_is_served(shared)
        assert way == "grpc" or statuses(calls) == [200] * share
    assert b"".join(shared.greedy.download(shared.large, "rows.csv")).count(b"\n") == ROWS + 1


def test_idle_streams_without_a_key_hold_nothing_and_the_oldest_make_room(shared):
    with crowding.keyless_streams(shared.address, MAX_OPEN_STREAMS + 5) as (streams, watches):
        until(lambda: sum(call.done() for call in streams) >= 5 and sum(call.done() for call in watches) >= 5)
        assert_another_owner_is_served(shared)
        assert {call.code() for call in (*streams, *watches) if call.done()} == {grpc.StatusCode.UNAVAILABLE}


@pytest.mark.parametrize("way", WAYS)
def test_waits_take_only_their_owners_share_and_end_when_their_caller_goes(shared, way):
    name, count = shared.pending[GREEDY], MAX_WAITS // 2 + 10

    def waits():
        if way == "grpc":
            return grpc_calls(shared.address, "WaitOperation", {"name": name, "timeout": "60s"}, count)
        return http_calls(shared.urls[way], "POST", f"{name}:wait", count, {"timeout": "60s"})

    def refused(calls):
        if way == "grpc":
            return sum(call.done() and call.code() == grpc.StatusCode.RESOURCE_EXHAUSTED for call in calls)
        return statuses(calls).count(429)

    def may_wait():
        with contextlib.suppress(ApiError):
            return shared.greedy.call("WaitOperation", {"name": name, "timeout": "0.5s"})

    with waits() as calls:
        until(lambda: refused(calls) >= 10)
        assert_another_owner_is_served(shared)
        assert shared.greedy.call("WaitOperation", {"name": shared.large})["done"], "this one need not wait"
    until(may_wait, seconds=30, what="the waits to end well before their 60 s")


def test_a_wait_ends_when_its_operation_is_cancelled_or_deleted(shared):
    for method, code in (("CancelOperation", grpc.StatusCode.OK), ("DeleteOperation", grpc.StatusCode.NOT_FOUND)):
        request = {"name": shared.grpc.call("sweeps:run", SWEEP)["name"]}
        with grpc_calls(shared.address, "WaitOperation", request, 3, MODEST) as calls:
            shared.grpc.call("WaitOperation", request | {"timeout": "0.1s"})
            shared.grpc.call(method, request)
            until(lambda calls=calls: all(call.done() for call in calls), seconds=30)
            assert {call.code() for call in calls} == {code}


@pytest.mark.parametrize("way", ["serve", "gateway"])
def test_large_uploads_are_read_only_as_far_as_their_owners_share(shared, way):
    size = 43 * limits.MIB
    with http_calls(shared.urls[way], "POST", "records:parse", 24, declared=size) as calls:
        until(lambda: len(statuses(calls)) >= 3)
        assert_another_owner_is_served(shared)
        # "100 Continue" is sent when the gateway begins to read. A fourth would be over half of 256 MiB.
        assert statuses(calls) == [100] * 3


@pytest.mark.parametrize("way", ["serve", "gateway"])
def test_large_bodies_give_the_answers_and_errors_of_small_ones(shared, way):
    with rest(shared, way) as http:
        for path, body in [
            (f"/{METHOD}", json.dumps(STIFFNESS)),
            (f"/{METHOD}?twist_factor=0.5", json.dumps(STIFFNESS)),
            (f"/{METHOD}", '{"layup": {"notation": "40", "notation": "20"}}'),
            (f"/{METHOD}", '{"layup": {"layers": [{"thickness_mm": -1}]}}'),
            ("/layups:batchComputeStiffness", json.dumps({"requests": [STIFFNESS] * 100})),
            (f"/{shared.small}:wait", "{}"),
        ]:
            small, padded = http.post(path, content=body), body.encode() + b" " * 100_000
            for content in (padded, iter([padded])):
                large = http.post(path, content=content)
                assert (large.status_code, large.content) == (small.status_code, small.content)


def test_json_that_would_take_gigabytes_is_refused_and_the_largest_file_is_not(shared):
    with rest(shared, "gateway", GREEDY) as http:
        answer = http.post("/records:parse", content=b'{"units": [' + b"{}," * 4_000_000 + b"{}]}")
        assert (answer.status_code, "objects and lists" in answer.text) == (400, True)
        # The service's own refusal shows that the whole file has reached it.
        answer = http.post("/records:parse", content=b'{"content": "' + b"AAAA" * (16 * limits.MIB - 10) + b'"}')
        assert answer.json()["error"]["message"].startswith("content: ")


@pytest.mark.parametrize("method", [METHOD, "records:parse"])
def test_calls_whose_request_never_comes_take_only_their_owners_share(shared, method):
    with crowding.connection(shared.address) as channel, crowding.silence() as nothing:
        send = channel.stream_unary(find_route(method).grpc_path).future
        calls = [send(nothing(), metadata=Envelope(GREEDY).metadata()) for _ in range(40)]
        assert_another_owner_is_served(shared)
        assert not any(call.done() for call in calls)


def test_many_calls_at_once_wait_their_turn_and_none_is_refused(shared):
    content = crowding.record(50_000)
    with rest(shared, "serve", GREEDY) as local, rest(shared, "gateway", GREEDY) as remote:
        calls = [
            lambda: shared.greedy.call("floors:check", FLOOR)["assessment"],
            lambda: local.post("/floors:check", json=FLOOR).json()["assessment"],
            lambda: remote.post("/floors:check", json=FLOOR).json()["assessment"],
            lambda: shared.greedy.call("records:parse", {"content": content})["row_count"],
            lambda: local.post("/records:parse", files={"content": content}).json()["row_count"],
            lambda: remote.post("/records:parse", files={"content": content}).json()["row_count"],
        ]
        with ThreadPoolExecutor(60) as pool:
            answers = list(pool.map(lambda call: call(), calls * 10))
    assert answers == ([answers[0]] * 3 + [50_000] * 3) * 10


@pytest.fixture(scope="module")
def workbook():
    """A record that takes seconds to read."""
    book, plain, packed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append(["Time [s]", "Force [kN]", "w [mm]"])
    book.save(plain)
    rows = "".join(f"<row>{f'<c><v>{row}</v></c>' * 3}</row>" for row in range(340_000)).encode()
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    return packed.getvalue()


def calculators(shared):
    # The API forks one spare process for converting, and then one for calculating.
    _, spare = sorted(crowding.part(shared, "api").children(), key=lambda child: (child.create_time(), child.pid))
    return spare.children()


def catch_at_work(shared, count=1):
    """Calculators that are at work, stopped by SIGSTOP so that they cannot finish."""

    def used():
        return {process: process.cpu_times().user for process in calculators(shared)}

    before, caught = used(), set()

    def enough():
        for process, seconds in used().items():
            if seconds > before.get(process, 0) + 0.15:
                process.suspend()
                caught.add(process)
        return len(caught) >= count

    until(enough, what="a calculator to be at work")
    return list(caught)


@pytest.mark.parametrize("way", WAYS)
def test_heavy_calls_leave_calculators_free_and_stop_when_their_caller_goes(shared, workbook, way):
    if way == "grpc":
        held = grpc_calls(shared.address, "records:parse", {"content": workbook}, 5)
    else:
        body = {"content": base64.b64encode(workbook).decode()}
        held = http_calls(shared.urls[way], "POST", "records:parse", 5, body)
    with held:
        busy = catch_at_work(shared, 2)
        assert_another_owner_is_served(shared)
    until(lambda: not any(process.is_running() for process in busy), what="the abandoned work to be ended")
    assert shared.greedy.call("floors:check", FLOOR)["assessment"]


@pytest.mark.parametrize("way", ["serve", "gateway"])
def test_work_stops_at_its_deadline(shared, workbook, way):
    with rest(shared, way, GREEDY) as http:
        answer = http.post("/records:parse", files={"content": workbook}, headers={"X-Request-Timeout": "0.4"})
    assert answer.status_code == 504
    until(lambda: all(process.status() == psutil.STATUS_SLEEPING for process in calculators(shared)), seconds=20)


def test_a_calculator_that_dies_fails_only_its_own_call(shared, workbook):
    with grpc_calls(shared.address, "records:parse", {"content": workbook}, 1) as (call,):
        catch_at_work(shared)
        everyone = calculators(shared)
        for process in everyone:
            process.kill()
        assert call.code() == grpc.StatusCode.UNAVAILABLE
        assert "memory" in call.details()
    until(lambda: not any(process.is_running() for process in everyone))
    assert_another_owner_is_served(shared)
