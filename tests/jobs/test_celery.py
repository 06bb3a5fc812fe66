"""Workers as Celery's own tools start, see and control them, and the named queues."""

import json
import signal
import subprocess
import sys

import httpx
import psutil
import pytest
import redis
from google.rpc import code_pb2

from crosslam.wire.routes import routes
from crosslam_services.jobs.queue import QUEUE, celery_app
from crosslam_services.jobs.routing import QUEUES
from tests.jobs import trials
from tests.jobs.cluster import ALICE, Cluster, metadata, response, state, until
from tests.jobs.test_faults import Touch, gone
from tests.service.requests import SWEEP
from tests.support.crowding import frozen
from tests.support.processes import CROSSLAM, Process, environment, free_port

CELERY = [sys.executable, "-m", "celery", "-A", "crosslam_workers.app"]
CELL = {"layup": {"notation": "40-20-40", "material": {"name": "C24"}, "board_width_mm": 150}}


def start(cluster, *command):
    """A worker, as a user's command starts it."""
    log = cluster.folder / f"worker-{len(cluster.workers)}.log"
    worker = Process(command, log, environment(**cluster.settings.model_dump()) | {"OPENBLAS_NUM_THREADS": "4"})
    cluster.workers.append(worker.popen)
    return worker


def ask(cluster, question):
    """The only worker's answer to `celery inspect`, once it gives one that is not empty."""
    with celery_app(cluster.settings.redis_url) as app:
        return until(lambda: next(iter((getattr(app.control.inspect(limit=1), question)() or {}).values()), None))


@pytest.fixture
def journal(tmp_path):
    return str(tmp_path / "journal")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    # The lease outlasts a stall of a busy machine, so that each job has one attempt.
    with Cluster(tmp_path_factory.mktemp("celery"), small_job_seconds=2, lease_seconds=60) as cluster:
        cluster.start_worker()
        yield cluster


def test_celerys_command_runs_a_worker_that_shows_its_job_and_hands_it_back(tmp_path):
    with Cluster(tmp_path, worker_drain_seconds=0, lease_seconds=60) as cluster:
        worker = start(cluster, *CELERY, "worker", "-Q", "general,solids")
        assert response(cluster.finished(cluster.submit("sweeps:run", SWEEP)))["row_count"] == 3
        assert {route.name for route in routes() if route.job_response_type} <= set(ask(cluster, "registered"))
        assert {queue["name"] for queue in ask(cluster, "active_queues")} == {"general", "solids"}
        assert ask(cluster, "stats")["pool"]["implementation"] == "celery.concurrency.prefork:TaskPool"

        name = cluster.submit("cells:homogenize", CELL)
        (process,) = worker.descendants()
        until(lambda: metadata(cluster.get(name)).stage not in ("waiting for a worker", "running"))
        process.suspend()
        assert process.num_threads() == 1
        shown = subprocess.run(
            [*CELERY, "inspect", "active", "--json", "--timeout", "30", "-d", ask_name(cluster)],
            env=worker.env,
            capture_output=True,
            check=True,
        )
        ((task,),) = json.loads(shown.stdout).values()
        assert (task["name"], task["args"], task["worker_pid"]) == ("cells:homogenize", [name, 0], process.pid)
        assert task["delivery_info"]["routing_key"] == "solids"

        assert worker.stop() == 0
        assert (state(cluster.get(name)), cluster.jobs.stats().lost_attempts) == ("queued", 0)
        logged = [json.loads(line)["message"] for line in worker.log.splitlines() if line.startswith("{")]
        assert {"worker ready", "job started", "job finished", "worker stopped"} <= set(logged)


def ask_name(cluster):
    with celery_app(cluster.settings.redis_url) as app:
        return until(lambda: next(iter(app.control.inspect(limit=1).ping() or {}), None))


def test_a_worker_takes_only_its_queues_and_is_not_ready_without_them_or_while_redis_is_frozen(tmp_path):
    port = free_port()

    def status(probe):
        return httpx.get(f"http://127.0.0.1:{port}/{probe}", trust_env=False, timeout=30).status_code

    with Cluster(tmp_path, lease_seconds=60) as cluster, celery_app(cluster.settings.redis_url) as app:
        cell = cluster.submit("cells:homogenize", CELL)
        axes = [{"path": "layup.board_width_mm", "values": [100, 150, 200]}]
        body = {"method": "cells:homogenize", "request": CELL, "axes": axes, "outputs": ["mesh_error"]}
        cells = cluster.submit("sweeps:run", body)
        worker = start(cluster, *CROSSLAM, "worker", "--queues", "general,plates", "--metrics-port", port)
        cluster.finished(cluster.submit("sweeps:run", SWEEP))
        assert [state(cluster.get(name)) for name in (cell, cells)] == ["queued", "queued"]
        assert cluster.jobs.tasks() == {"general": (0, 0), "plates": (0, 0), "solids": (4, 0)}

        until(lambda: status("readyz") == 200)
        for queue in ("general", "plates"):
            until(lambda queue=queue: app.control.cancel_consumer(queue, reply=True, limit=1))
        until(lambda: status("readyz") == 503)
        app.control.add_consumer("plates")
        until(lambda: status("readyz") == 200)
        with frozen(psutil.Process(cluster.redis.pid)):
            # This is well within the lease, after which a call to the store would fail.
            until(lambda: status("readyz") == 503, seconds=20)
            assert status("healthz") == 200
        until(lambda: status("readyz") == 200)
        worker.popen.send_signal(signal.SIGHUP)
        assert worker.popen.wait(60) == 0


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ([*CROSSLAM, "worker", "--queues", "solid"], ", ".join(QUEUES)),
        ([*CELERY, "worker", "--pool", "threads"], "prefork"),
    ],
    ids=["queue", "pool"],
)
def test_a_worker_that_could_not_work_is_refused_with_the_reason(tmp_path, command, reason):
    env = environment(redis_url=f"unix://{tmp_path}/none.sock")
    ran = subprocess.run(command, env=env, capture_output=True, text=True, timeout=120)
    assert ran.returncode == 1
    assert reason in ran.stderr
    assert "Traceback" not in ran.stderr


def test_monitors_get_the_events_of_each_job(cluster):
    with celery_app(cluster.settings.redis_url) as app, app.connection_for_read() as connection:
        seen = app.events.State()
        events = app.events.Receiver(connection, handlers={"*": seen.event}).consume(wakeup=False, timeout=120)
        # The first event is the worker's heartbeat, and shows that the subscription stands.
        next(events)
        names = [cluster.trial(x=2), cluster.trial(action="refuse")]
        ids = [f"{name.removeprefix('operations/')}:0:1" for name in names]
        while not all(task_id in seen.tasks and seen.tasks[task_id].ready for task_id in ids):
            next(events)
        events.close()
    succeeded, failed = (seen.tasks[task_id] for task_id in ids)
    assert (succeeded.state, failed.state) == ("SUCCESS", "FAILURE")
    assert names[0] in succeeded.args
    assert "is not to my taste" in failed.exception


def test_a_stopped_trial_leaves_celerys_list_and_the_pool_shrinks_again(cluster, journal):
    long = cluster.trial(seconds=600)
    other = cluster.trial(seconds=600, journal=journal)
    until(lambda: trials.starts(journal))
    until(lambda: state(cluster.get(other)) == "queued")
    until(lambda: [task["args"][0] for task in ask(cluster, "active")] == [long])
    assert len(psutil.Process(cluster.workers[0].pid).children()) <= 2
    for name in (other, long):
        cluster.jobs.cancel(name, ALICE)
    until(lambda: len(psutil.Process(cluster.workers[0].pid).children()) == 1)
    assert metadata(cluster.finished(cluster.trial())).attempts == 1


def test_terminating_a_task_ends_its_job_with_that_reason(cluster, journal):
    name = cluster.trial(action="hold_gil", seconds=600, journal=journal)
    (task,) = ask(cluster, "active")
    (pid,) = until(lambda: trials.starts(journal))
    with celery_app(cluster.settings.redis_url) as app:
        app.control.revoke(task["id"], terminate=True)
    error = cluster.finished(name).error
    assert (error.code, "revoked" in error.message) == (code_pb2.ABORTED, True)
    until(lambda: not psutil.pid_exists(pid))


def test_lost_repeated_and_foreign_messages_do_no_harm(cluster, journal, tmp_path):
    client, worker = redis.Redis.from_url(cluster.settings.redis_url), cluster.workers[0]
    with celery_app(cluster.settings.redis_url) as app:
        until(lambda: app.control.cancel_consumer("general", reply=True, limit=1))
        name = cluster.trial(journal=journal)
        until(lambda: client.delete(QUEUE))
        message = until(lambda: client.lindex(QUEUE, 0))
        client.lpush(QUEUE, message, message)
        witness = tmp_path / "unpickled"
        app.send_task("plates:solve", args=[Touch(witness)], serializer="pickle", ignore_result=True)
        app.control.add_consumer("general")
    assert metadata(cluster.finished(name)).attempts == 1
    until(lambda: client.llen(QUEUE) == 0)
    cluster.finished(cluster.trial())
    assert (len(trials.starts(journal)), witness.exists(), worker.poll()) == (1, False, None)


def test_limits_hold_while_redis_is_dead_and_shutdown_drains(tmp_path, journal):
    with Cluster(tmp_path, max_job_seconds=2, lease_seconds=60) as cluster:
        worker = cluster.start_worker()
        name = cluster.trial(action="hold_gil", seconds=600, journal=journal)
        (pid,) = until(lambda: trials.starts(journal))
        cluster.redis.kill()
        cluster.redis.wait()
        until(lambda: gone(pid))
        cluster.start_redis()
        assert cluster.finished(name).error.code == code_pb2.DEADLINE_EXCEEDED
        assert state(cluster.finished(cluster.trial())) == "succeeded"
        with celery_app(cluster.settings.redis_url) as app:
            until(lambda: app.control.broadcast("shutdown", reply=True, limit=1) or worker.poll() is not None)
        assert worker.wait(60) == 0


@pytest.mark.parametrize(
    ("channels", "visible"),
    [("&crosslam:* &crosslam:celery:/0.celery.pidbox", True), ("resetchannels", False)],
)
def test_a_redis_user_needs_only_our_prefix(tmp_path, channels, visible):
    with Cluster(tmp_path) as cluster:
        client = redis.Redis.from_url(cluster.settings.redis_url)
        client.execute_command("ACL", "SETUSER", "ours", "on", ">word", "~crosslam:*", *channels.split(), "+@all")
        url = cluster.settings.redis_url.replace("unix://", "unix://ours:word@") + "?socket_timeout=20"
        cluster.start_worker(redis_url=url)
        assert state(cluster.finished(cluster.trial())) == "succeeded"
        if visible:
            assert "ours:word" not in json.dumps(ask(cluster, "conf"))
        assert any("cannot see this worker" in line["message"] for line in cluster.logs()) != visible
