"""The life of `crosslam serve`: its banner, restarts, and the ways it ends."""

import json
import os
import re
import signal
import socket
import subprocess
import sys

import psutil
import pytest
import redis

from crosslam_cli.supervisor import Child
from crosslam_services.dispatcher import store_is_up
from tests.jobs.cluster import Cluster
from tests.service.requests import STIFFNESS, SWEEP
from tests.support.processes import CROSSLAM, Serve, environment, free_port, listening, until


def test_the_banner_request_works(server):
    url, body = re.search(r"curl (\S+) \\\n\s+-d '(.*)'", server.process.log).groups()
    assert server.http.post(url, content=body).json()["thickness_mm"] == 100
    assert server.address in server.process.log


@pytest.mark.parametrize(("clash", "says"), [("port", "--http-port"), ("folder", "in use")])
def test_a_second_server_is_told_what_is_taken(server, tmp_path, clash, says):
    port, folder = (server.http_port, tmp_path) if clash == "port" else (free_port(), server.data_dir)
    env = environment(http_port=port, grpc_port=free_port(), data_dir=folder)
    ended = subprocess.run([*CROSSLAM, "serve"], env=env, capture_output=True, text=True, timeout=90)
    assert ended.returncode == 1
    assert says in ended.stderr
    assert "Traceback" not in ended.stderr


def gone(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return until(lambda: all(map(ended, processes)), what="the processes to end")


def test_dead_parts_are_restarted_and_sigterm_drains_a_request_in_flight(tmp_path):
    with Serve(tmp_path) as running:
        name = running.finish(running.post("sweeps:run", SWEEP))["name"]
        children = psutil.Process(running.process.popen.pid).children()
        assert len(children) == 3
        for child in children:
            child.kill()
        gone(children)
        running.process.until(running.ready)
        assert running.http.get(f"/v1/{name}").json()["response"]["row_count"] == 3
        assert running.finish(running.post("sweeps:run", SWEEP))["response"]["row_count"] == 3

        family, body = running.process.descendants(), json.dumps(STIFFNESS).encode()
        with socket.create_connection(("127.0.0.1", running.http_port)) as connection:
            head = f"Host: localhost\r\nContent-Length: {len(body)}\r\nExpect: 100-continue\r\n\r\n"
            connection.sendall(f"POST /v1/layups:computeStiffness HTTP/1.1\r\n{head}".encode())
            assert connection.recv(100).startswith(b"HTTP/1.1 100")
            running.process.popen.terminate()
            until(lambda: not listening(running.http_port))
            connection.sendall(body)
            assert connection.recv(100).startswith(b"HTTP/1.1 200")
        assert running.process.popen.wait(60) == 0
        assert gone(family)
        assert "Traceback" not in running.process.log


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_nothing_outlives_the_command_which_under_nohup_outlives_a_hang_up(tmp_path, number):
    with Serve(tmp_path, command=["nohup", *CROSSLAM]) as running:
        running.process.popen.send_signal(signal.SIGHUP)
        assert running.finish(running.post("sweeps:run", SWEEP))["response"]["row_count"] == 3
        assert running.process.popen.poll() is None
        family = running.process.descendants()
        running.process.popen.send_signal(number)
        assert gone(family)


def test_closing_the_terminal_stops_every_part_in_order(tmp_path):
    terminal, line = os.openpty()
    # As a login does: the command leads a session, whose terminal this is.
    login = "import os, sys; os.login_tty(0); os.execv(sys.argv[1], sys.argv[1:])"
    port = free_port()
    env = environment(http_port=port, grpc_port=free_port(), data_dir=tmp_path, workers=1, log_level="info")
    serve = subprocess.Popen([sys.executable, "-c", login, *CROSSLAM, "serve"], stdin=line, env=env)
    os.close(line)
    try:
        with open(terminal, "rb", buffering=0) as screen:
            assert any(b"is running" in text for text in screen)
            family = psutil.Process(serve.pid).children(recursive=True)
        assert serve.wait(90) == 0
        assert gone(family)
        assert not listening(port)
    finally:
        serve.kill()


def test_a_gateway_that_is_told_to_stop_just_as_it_starts_stops():
    # The signal comes after the port is bound, and before uvicorn handles signals.
    script = """
import runpy, signal, uvicorn
run = uvicorn.Server.run
uvicorn.Server.run = lambda *given: (signal.raise_signal(signal.SIGTERM), run(*given))
runpy.run_module("crosslam_cli", run_name="__main__")
"""
    env = environment(http_port=free_port(), service_address=f"127.0.0.1:{free_port()}")
    ended = subprocess.run([sys.executable, "-c", script, "gateway"], env=env, capture_output=True, timeout=60)
    assert (ended.returncode, b"gateway listening" in ended.stderr) == (0, True)


def test_the_stores_advice_on_the_kernel_is_left_out_and_its_faults_are_logged(server, caplog):
    assert server.process.log.startswith("crosslam ")
    child = Child(
        "redis", ["printf", "Memory overcommit must be enabled\\nNo space left\\n"], os.environ, plain_log=True
    )
    child.start()
    with child.process:
        child.process.wait()
        child.relay_log()
    assert [record.message for record in caplog.records if record.levelname == "WARNING"] == ["No space left"]


def test_a_service_refuses_a_store_of_another_format(tmp_path):
    with Cluster(tmp_path) as cluster, redis.Redis.from_url(cluster.settings.redis_url) as store:
        until(lambda: store_is_up(cluster.jobs))
        store.set("crosslam:format", 2)
        env = environment(grpc_port=0, redis_url=cluster.settings.redis_url)
        ended = subprocess.run([*CROSSLAM, "service"], env=env, capture_output=True, text=True, timeout=90)
    assert ended.returncode == 1
    assert ended.stderr.startswith("Error: The job store has format 2")
