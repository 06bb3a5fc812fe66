"""What the store releases to Celery. There are no workers: the tests take their part."""

import json
import random

import pytest
import redis

from crosslam.wire.routes import routes
from crosslam_services.jobs.queue import broker_url
from crosslam_services.jobs.routing import QUEUES, queue_of
from crosslam_services.jobs.store import BROKER_PREFIX, Store
from crosslam_services.jobs.tasks import Layout, Outcome
from tests.jobs.cluster import Cluster


class Queues:
    def __init__(self, cluster):
        self.store, self.client = Store(cluster.settings), redis.Redis.from_url(cluster.settings.redis_url)
        self.client.config_set("appendfsync", "no")

    def submit(self, owner, queue, chunks=0):
        fields = {"method": "a:route", "response_type": "", "fingerprint": "", "trace_id": "", "request_id": ""}
        return self.store.submit(b"", Layout(chunks, "{}"), owner=owner, queue=queue, **fields)[0]

    def pop(self, queue):
        """The id of the queue's task, as a free worker gets it."""
        message = self.client.rpop(BROKER_PREFIX + queue)
        return message and json.loads(message)["headers"]["id"]

    def take(self, queue):
        return self.store.claim_released(self.pop(queue))


@pytest.fixture
def queues(tmp_path):
    with Cluster(tmp_path, lease_seconds=600) as cluster:
        yield Queues(cluster)


def test_models_have_queues_of_their_own():
    found = {route.name: queue_of(route.name) for route in routes() if route.job_response_type}
    assert set(found.values()) == set(QUEUES)
    assert [found[name] for name in ("layups:optimize", "slabs:check", "cells:homogenize")] == list(QUEUES)


def test_owners_take_turns_in_a_slow_queue_while_another_races_ahead(queues):
    for _ in range(10):
        queues.submit("alice", "solids")
    queues.submit("carol", "general", chunks=100)
    for _ in range(50):
        queues.take("general")
    late = queues.submit("bob", "solids")
    assert late in [queues.take("solids").job_id for _ in range(2)]


def test_a_cancelled_job_gives_up_its_place_in_celerys_list(queues):
    cancelled, following = queues.submit("alice", "plates"), queues.submit("alice", "plates")
    queues.store.cancel(cancelled, "alice")
    assert queues.take("plates").job_id == following
    assert queues.pop("plates") is None


@pytest.mark.parametrize("task_id", ["", "None", "abc:0:1", "0:0:0:0", '"\\'])
def test_a_task_that_names_no_waiting_part_claims_nothing(queues, task_id):
    queues.submit("alice", "general")
    assert queues.store.claim_released(task_id) is None


@pytest.mark.parametrize("seed", range(3))
def test_every_part_is_done_once_however_messages_are_lost_repeated_or_delayed(queues, seed):
    chance, store = random.Random(seed), queues.store
    sizes = [chance.choice([0, 0, 2, 5]) for _ in range(15)]
    jobs = {queues.submit(chance.choice("abc"), chance.choice(QUEUES), chunks): chunks for chunks in sizes}
    assert sum(waiting for waiting, _ in store.tasks().values()) == sum(max(1, chunks) for chunks in sizes)
    under_way, running, done = [], [], []
    for _ in range(5000):
        event = chance.choices(["pop", "claim", "settle", "reap"], [4, 5, 3, 1])[0]
        if event == "pop" and (task_id := queues.pop(chance.choice(QUEUES))):
            under_way += [task_id] * chance.choice([0, 1, 1, 2])
        elif event == "claim" and under_way:
            running += filter(None, [store.claim_released(under_way.pop(chance.randrange(len(under_way))))])
        elif event == "settle" and running:
            task, kind = running.pop(chance.randrange(len(running))), chance.choice(["done", "done", "handed_back"])
            assert store.settle(task, 0, Outcome(kind))
            if kind == "done":
                done.append((task.job_id, task.part))
        elif event == "reap":
            store.reap("worker")
            assert sum(count for _, count in store.tasks().values()) == len(running)
            assert all(queues.client.llen(BROKER_PREFIX + queue) <= 1 for queue in QUEUES)
            if store.counts().get("succeeded") == len(jobs):
                break
    assert sorted(done) == sorted((job, part) for job, chunks in jobs.items() for part in range(chunks + 1))


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("redis://127.0.0.1:7000/2?socket_timeout=5&health_check_interval=9", "redis://127.0.0.1:7000/2"),
        ("redis://127.0.0.1?db=3&username=me&password=a%2Fb", "redis://me:a%2Fb@127.0.0.1/3"),
        (
            "rediss://[::1]/0?ssl_ca_certs=ca.pem&client_name=x",
            "rediss://[::1]/0?ssl_cert_reqs=CERT_REQUIRED&ssl_ca_certs=ca.pem",
        ),
    ],
)
def test_celery_gets_only_the_options_that_it_knows(url, expected):
    assert broker_url(url) == expected
