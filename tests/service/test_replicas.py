"""A gateway whose service replicas freeze, go and return."""

import contextlib
import socket
import struct
import threading

import httpx
import psutil
import pytest

from tests.service.requests import STIFFNESS, SWEEP
from tests.support.crowding import frozen
from tests.support.processes import CROSSLAM, Cluster, Process, environment, free_port, listening, until

METHOD = "layups:computeStiffness"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("replicas"), services=2, workers=0) as running:
        yield running


def answered(cluster, index):
    """How many stiffness calls a replica has logged."""
    return cluster.services[index].log.count(f'"method": "{METHOD}"')


def until_it_gets_calls(cluster, index):
    before = answered(cluster, index)
    until(lambda: cluster.post(METHOD, STIFFNESS) and answered(cluster, index) > before, seconds=30)


def test_calls_go_round_a_frozen_replica_and_back_to_it_when_it_thaws(cluster):
    first, second = (psutil.Process(service.popen.pid) for service in cluster.services)
    name = cluster.post("sweeps:run", SWEEP)["name"]
    for call in (
        lambda: cluster.http.post(f"/v1/{METHOD}", json=STIFFNESS, timeout=30).json()["thickness_mm"] == 100,
        lambda: "still queued" in cluster.http.get(f"/v1/{name}/files/rows.csv", timeout=30).text,
    ):
        until_it_gets_calls(cluster, 0)
        with frozen(first):
            assert all(call() for _ in range(6))
            assert cluster.ready()
    until_it_gets_calls(cluster, 0)

    with frozen(first, second):
        assert cluster.http.get("/readyz").status_code == 503
        assert cluster.http.get("/healthz").status_code == 200
        assert cluster.http.post(f"/v1/{METHOD}", json=STIFFNESS, timeout=30).status_code == 503
    until(cluster.ready, seconds=30)


class NameServer:
    """Answers on loopback for one name, which is 127.0.0.1 while `known`, and counts the look-ups that it refuses."""

    def __init__(self):
        self.known, self.refused, self.port = False, 0, free_port()
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", self.port))
        threading.Thread(target=self.answer, daemon=True).start()

    def answer(self):
        with contextlib.suppress(OSError):
            while True:
                query, asker = self.socket.recvfrom(512)
                question = query[12 : query.index(b"\0", 12) + 5]
                wanted = question == b"\x07service\x04test\x00\x00\x01\x00\x01"
                found = wanted and self.known
                self.refused += wanted and not self.known
                # RFC 1035, section 4.1: the header, the question, and an A record that points at the question's name.
                head = query[:2] + struct.pack(">5H", 0x8180 if self.known else 0x8183, 1, found, 0, 0)
                address = struct.pack(">3HIH4B", 0xC00C, 1, 1, 0, 4, 127, 0, 0, 1) if found else b""
                self.socket.sendto(head + question + address, asker)


def test_a_name_that_is_absent_is_looked_up_at_a_steady_pace_until_it_returns(cluster, tmp_path):
    names, port = NameServer(), free_port()
    target = f"dns://127.0.0.1:{names.port}/service.test.:{cluster.grpc_ports[1]}"
    command = [*CROSSLAM, "gateway", "--http-port", port, "--service-address", target]
    gateway = Process(command, tmp_path / "gateway.log", environment())
    try:
        gateway.until(lambda: listening(port))
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False) as http:
            assert http.get("/readyz").status_code == 503
            # gRPC's own pauses grow by 1.6 from 1 s, so it would make its tenth look-up after about 110 s.
            until(lambda: names.refused >= 10, seconds=45)
            names.known = True
            until(lambda: http.get("/readyz").status_code == 200, seconds=20)

            # Replicas that are known stay in use while the name server knows nothing.
            names.known, before = False, names.refused
            until(lambda: names.refused > before, seconds=30)
            assert http.post(f"/v1/{METHOD}", json=STIFFNESS).status_code == 200
    finally:
        gateway.kill()
        names.socket.close()


def test_a_service_that_can_start_no_calculator_exits(cluster):
    service = cluster.services[0]
    (spare,) = psutil.Process(service.popen.pid).children()
    spare.kill()
    assert service.popen.wait(60) == 1
    assert "for calculations has died" in service.log
    assert cluster.post(METHOD, STIFFNESS)["thickness_mm"] == 100
