"""The store on a real server. There are no workers: the tests take their part, one step at a time."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis
from pydantic import ValidationError

from crosslam.wire.errors import ApiError
from crosslam_services.jobs.queue import QUEUE, broker_url
from crosslam_services.jobs.service import Jobs
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.jobs.store import Store, UnusableStore
from crosslam_services.jobs.tasks import Layout, Outcome
from crosslam_services.registry import Caller
from tests.jobs.cluster import ALICE, BOB, Cluster, metadata, response, state
from tests.jobs.trials import TrialResponse


@pytest.fixture
def make(tmp_path):
    """Starts a server. Gives the cluster, a worker's view of the store, and a plain Redis client."""
    made = []

    def start(**settings):
        made.append(cluster := Cluster(tmp_path, **{"lease_seconds": 600} | settings))
        return cluster, Store(cluster.settings), redis.Redis.from_url(cluster.settings.redis_url)

    yield start
    for cluster in made:
        cluster.__exit__()


def done(square=1.0, text="", **blobs):
    return Outcome("done", {"response": TrialResponse(square=square, text=text).SerializeToString(), **blobs})


def claim(store, **options):
    return store.claim(**options)[0]


def refusal(call, *arguments, **options):
    with pytest.raises(ApiError) as caught:
        call(*arguments, **options)
    return caught.value


def submit_chunks(store, chunks, owner="alice", reserved_bytes=0):
    fields = {"method": "sweeps:run", "response_type": "trials.TrialResponse", "fingerprint": "", "trace_id": ""}
    return store.submit(b"", Layout(chunks, "{}", reserved_bytes), owner=owner, request_id="", **fields)[0]


def test_each_owner_sees_only_its_own_operations(make):
    cluster, _, _ = make()
    jobs, name = cluster.jobs, cluster.trial(ALICE)
    for stranger in (BOB, Caller(), Caller("alice ")):
        calls = [(jobs.get,), (jobs.cancel,), (jobs.delete,), (jobs.table,), (jobs.wait, 0), (jobs.file, "rows.csv")]
        for call, *arguments in calls:
            assert refusal(call, name, *arguments, stranger).http_status == 404
        assert not jobs.list(stranger).operations
    assert state(cluster.get(name)) == "queued"


@pytest.mark.parametrize(("name", "status"), [("", 400), ("7", 400), ("operations/", 404), ("operations/*:\n", 404)])
def test_a_bad_name_is_refused(make, name, status):
    assert refusal(make()[0].get, name).http_status == status


def test_a_request_id_belongs_to_one_body_of_one_owner(make):
    cluster, _, _ = make(max_queued_jobs=1)
    with ThreadPoolExecutor(8) as pool:
        (name,) = set(pool.map(lambda _: cluster.trial(x=1, request_id="ä"), range(16)))
    assert cluster.trial(BOB, x=2, request_id="ä") != name
    error = refusal(cluster.trial, x=2, request_id="ä")
    assert (error.http_status, error.fields) == (400, ["request_id"])
    assert name in error.message
    cluster.jobs.delete(name, ALICE)
    assert cluster.trial(x=2, request_id="ä") != name


def test_lists_come_newest_first_in_pages_that_survive_changes(make):
    cluster, store, _ = make()
    names = [cluster.trial(x=number) for number in range(7)]
    store.settle(claim(store), 0, done())
    cluster.jobs.cancel(names[1], ALICE)

    first = cluster.jobs.list(ALICE, 3)
    cluster.jobs.delete(names[4], ALICE)
    newest = cluster.trial()
    second = cluster.jobs.list(ALICE, 4, first.next_page_token)
    assert [operation.name for operation in (*first.operations, *second.operations)] == names[::-1]
    assert not second.next_page_token

    def listed(where):
        return [operation.name for operation in cluster.jobs.list(ALICE, where=where).operations]

    assert listed("done = true") == [names[1], names[0]]
    assert listed("done=false")[0] == newest
    assert listed("done = true AND state = OPERATION_STATE_CANCELLED") == [names[1]]
    assert listed('method = "sweeps:run"') == []
    for where, hint in [("don = true", "did you mean done"), ("state = queued", "STATE_QUEUED"), ("done", "AND")]:
        assert hint in refusal(listed, where).message
    assert refusal(cluster.jobs.list, ALICE, 5, "x").fields == ["page_token"]
    assert refusal(cluster.jobs.list, ALICE, -1).fields == ["page_size"]


def test_a_page_of_large_responses_is_cut_short(make):
    cluster, store, _ = make()
    for _ in range(3):
        cluster.trial()
        store.settle(claim(store), 0, done(text="x" * 900_000))
    page = cluster.jobs.list(ALICE)
    assert len(page.operations) == 2
    assert len(cluster.jobs.list(ALICE, 0, page.next_page_token).operations) == 1


def test_unfinished_jobs_are_limited_per_owner(make):
    cluster, _, _ = make(max_queued_jobs=2)
    names = [cluster.trial(), cluster.trial()]
    error = refusal(cluster.trial)
    assert (error.http_status, error.retry_after) == (429, 5)
    assert "CROSSLAM_MAX_QUEUED_JOBS" in error.message
    cluster.trial(BOB)
    cluster.jobs.cancel(names[0], ALICE)
    cluster.trial()


def test_one_owner_cannot_fill_the_store_for_all(make):
    cluster, store, _ = make(max_store_mb=3, max_owner_store_mb=1)
    submit_chunks(store, 1, reserved_bytes=995_000)
    assert "CROSSLAM_MAX_OWNER_STORE_MB" in refusal(cluster.trial).message
    cluster.trial(BOB)


def test_an_owner_whose_results_overrun_its_share_waits_alone(make):
    cluster, store, _ = make(max_owner_store_mb=1)
    large, held = cluster.trial(), cluster.trial()
    store.settle(claim(store), 0, done(file=bytes(1_300_000)))
    other = cluster.trial(BOB)
    assert (f"operations/{claim(store).job_id}", claim(store)) == (other, None)
    assert "waiting for space" in metadata(cluster.get(held)).stage
    cluster.jobs.delete(large, ALICE)
    store.reap("worker")
    assert f"operations/{claim(store).job_id}" == held


def test_a_redis_near_its_own_limit_refuses_new_jobs_and_finishes_old_ones(make):
    cluster, store, client = make()
    name = cluster.trial()
    client.config_set("maxmemory", client.info("memory")["used_memory"] // 2)
    error = refusal(cluster.trial)
    assert error.http_status == 429
    assert "maxmemory" in error.message
    assert store.settle(claim(store), 0, done(4))
    assert response(cluster.get(name))["square"] == 4
    cluster.jobs.delete(name, ALICE)


def test_only_the_latest_attempt_can_store_a_result(make):
    cluster, store, _ = make()
    hasty = Store(cluster.settings.model_copy(update={"lease_seconds": 0}))
    name = cluster.trial(Caller("alice", "trace"))
    stale = claim(hasty)
    assert store.reap("worker", leases_too=False)[1] == []
    assert store.reap("worker")[1] == [(stale.lease, "trace")]
    assert not store.heartbeat(stale, 0, 0.5, "late")
    assert not store.settle(stale, 0, done(1))
    latest = claim(store)
    assert not store.settle(stale, 0, done(2))
    assert store.settle(latest, 0, done(3))
    assert not store.settle(latest, 0, done(4))
    assert (response(cluster.get(name))["square"], metadata(cluster.get(name)).attempts) == (3, 2)
    assert (cluster.jobs.stats().succeeded, cluster.jobs.stats().stale_attempts) == (1, 4)


def test_handing_a_job_back_does_not_use_up_its_attempts(make):
    cluster, store, _ = make()
    name = cluster.trial()
    for kind in ("handed_back", "too_long", "handed_back", "lost", "lost"):
        store.settle(claim(store), 0, Outcome(kind))
    assert state(cluster.get(name)) == "queued"
    assert claim(store, small_only=True) is None


def test_cancelling_wins_over_a_late_result_but_not_over_a_stored_one(make):
    cluster, store, _ = make()
    cancelled, finished = cluster.trial(), cluster.trial()
    late, early = claim(store), claim(store)
    store.settle(early, 0, done())
    for name in (cancelled, finished):
        cluster.jobs.cancel(name, ALICE)
    assert not store.settle(late, 0, done())
    assert [state(cluster.get(name)) for name in (cancelled, finished)] == ["cancelled", "succeeded"]
    assert "its state is cancelled" in refusal(cluster.jobs.file, cancelled, "rows.csv", ALICE).message


def test_owners_take_turns(make):
    cluster, store, _ = make()
    for _ in range(20):
        cluster.trial(ALICE)
    claim(store)
    late = cluster.trial(BOB)
    assert late in [f"operations/{claim(store).job_id}" for _ in range(2)]


def test_a_job_found_to_be_long_keeps_its_turn(make):
    cluster, store, _ = make()
    names = [cluster.trial(ALICE) for _ in range(8)]
    other = cluster.trial(BOB)
    while task := claim(store, small_only=True, newest=True):
        store.settle(task, 0, Outcome("too_long"))
    order = [f"operations/{claim(store).job_id}" for _ in range(9)]
    assert other in order[:2]
    assert [name for name in order if name != other] == names


def test_a_job_gets_its_turn_between_the_chunks_of_a_long_sweep(make):
    cluster, store, _ = make()
    sweep = submit_chunks(store, 1000)
    assert [claim(store).part for _ in range(3)] == [0, 1, 2]
    small = cluster.trial()
    assert [claim(store).job_id for _ in range(3)] == [sweep, small.removeprefix("operations/"), sweep]


def test_a_sweep_is_summarised_once_every_chunk_is_stored(make):
    cluster, store, _ = make()
    name = f"operations/{submit_chunks(store, 3)}"
    first, second, third = claim(store), claim(store), claim(store)
    for task, kind in ((third, "done"), (first, "lost"), (second, "done")):
        store.settle(task, 0, Outcome(kind))
    again = claim(store)
    assert (again.part, again.attempt, claim(store)) == (0, 2, None)
    assert metadata(cluster.get(name)).stage == "2 of 3 chunks done"
    store.settle(again, 0, Outcome("done"))
    assert claim(store).part == 3


@pytest.mark.parametrize(
    ("seconds", "content", "limit"),
    [(6, b"", "CROSSLAM_MAX_SWEEP_SECONDS"), (0, bytes(600), "CROSSLAM_MAX_SWEEP_MB")],
    ids=["time", "size"],
)
def test_a_sweep_ends_at_its_limits(make, seconds, content, limit):
    cluster, store, _ = make(max_sweep_seconds=10, max_sweep_mb=0.001)
    name = f"operations/{submit_chunks(store, 5)}"
    for part in range(2):
        assert not cluster.get(name).done
        store.settle(claim(store), seconds, Outcome("done", {str(part): content}))
    assert limit in cluster.get(name).error.message
    assert claim(store) is None


def test_only_finished_operations_expire(make):
    cluster, store, _ = make(retention_hours=1e-9)
    finished, waiting = cluster.trial(request_id="a"), cluster.trial()
    store.settle(claim(store), 0, done())
    store.reap("worker")
    assert refusal(cluster.get, finished).http_status == 404
    assert [operation.name for operation in cluster.jobs.list(ALICE).operations] == [waiting]
    assert cluster.trial(request_id="a") != finished


@pytest.mark.parametrize("seed", range(3))
def test_the_counts_hold_through_any_order_of_events_and_nothing_is_left(make, seed):
    cluster, roomy, client = make()
    client.config_set("appendfsync", "no")
    store = Store(cluster.settings.model_copy(update={"max_owner_store_mb": 0.03}))
    chance, owners, held = random.Random(seed), {}, []
    for _ in range(400):
        event = chance.choices(["submit", "claim", "settle", "cancel", "delete", "reap"], [2, 8, 7, 0.5, 1, 1])[0]
        if event == "submit":
            owner = chance.choice(["alice", "bob", ""])
            owners[submit_chunks(roomy, chance.choice([0, 0, 1, 3]), owner, chance.choice([0, 500]))] = owner
        elif event == "reap":
            store.reap("worker")
        elif event == "claim":
            held += filter(None, [claim(store, small_only=chance.random() < 0.3)])
        elif event == "settle" and held:
            task = held.pop(chance.randrange(len(held)))
            result = done(file=b"abc") if task.part == task.chunks else Outcome("done", {str(task.part): bytes(300)})
            others = [Outcome("lost"), Outcome("too_long"), Outcome.over_limit("x"), Outcome.failed(ApiError(3, "x"))]
            store.settle(task, 0, chance.choice([result] * 4 + others))
        elif event in ("cancel", "delete") and owners:
            job_id = chance.choice(sorted(owners))
            assert getattr(store, event)(job_id, owners.pop(job_id) if event == "delete" else owners[job_id])

    def states():
        return [state(cluster.get(f"operations/{job_id}", Caller(owner))) for job_id, owner in owners.items()]

    stats = cluster.jobs.stats()
    assert (stats.queued, stats.running) == (states().count("queued"), states().count("running"))
    assert stats.submitted == stats.queued + stats.running + stats.succeeded + stats.failed + stats.cancelled
    roomy.reap("worker")
    while task := (held.pop() if held else claim(roomy)):
        roomy.settle(task, 0, done() if task.part == task.chunks else Outcome("done"))
    assert not {"queued", "running"} & set(states())
    for job_id, owner in owners.items():
        store.delete(job_id, owner)
    assert cluster.jobs.stats().bytes == 0
    assert set(client.keys()) == {b"crosslam:format", b"crosslam:counts", b"crosslam:turns", b"crosslam:workers"}


def test_the_count_of_bytes_covers_what_redis_really_holds(make):
    cluster, store, client = make()
    for number in range(50):
        cluster.trial(request_id=f"request-{number}")
        store.settle(claim(store), 0, done(text="x" * 2000, piece=bytes(20_000)))
    used = sum(client.memory_usage(key, samples=0) for key in client.scan_iter())
    assert 0.7 < used / cluster.jobs.stats().bytes < 1.3


def test_the_queue_holds_one_json_message_however_many_jobs_wait(make):
    cluster, _, client = make()
    for _ in range(3):
        cluster.trial()
    (message,) = map(json.loads, client.lrange(QUEUE, 0, -1))
    assert (message["content-type"], message["headers"]["task"]) == ("application/json", "trials:run")


def test_a_call_past_its_deadline_queues_nothing(make):
    cluster, _, _ = make()
    assert refusal(cluster.trial, Caller("alice", deadline=time.monotonic())).status == "DEADLINE_EXCEEDED"
    assert cluster.jobs.stats().submitted == 0


def test_draining_ends_a_wait(make):
    cluster, _, _ = make()
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(cluster.jobs.wait, cluster.trial(), 60, ALICE)
        cluster.jobs.drain()
        assert not waiting.result(30).done


def test_calls_are_unavailable_while_redis_is_away_and_work_again_after(make):
    cluster, _, _ = make()
    name = cluster.trial()
    cluster.kill_all()
    for call in (cluster.trial, cluster.jobs.ping, cluster.jobs.stats, lambda: cluster.get(name)):
        error = refusal(call)
        assert (error.http_status, error.retry_after) == (503, 2)
        assert str(cluster.folder) not in error.message
    cluster.start_redis()
    assert state(cluster.get(name)) == "queued"


def test_a_store_of_a_newer_format_is_refused_untouched(make):
    cluster, store, client = make()
    name = cluster.trial()
    client.set("crosslam:format", 2)
    before = {key: client.dump(key) for key in client.scan_iter()}
    calls = (cluster.jobs.check_format, cluster.trial, store.claim, lambda: store.reap("worker"))
    for call in (*calls, lambda: cluster.get(name), lambda: cluster.jobs.delete(name, ALICE)):
        with pytest.raises(UnusableStore, match="has format 2"):
            call()
    assert {key: client.dump(key) for key in client.scan_iter()} == before


def test_a_redis_that_evicts_is_refused(make):
    cluster, _, client = make()
    cluster.jobs.check_format()
    client.config_set("maxmemory-policy", "allkeys-lru")
    with pytest.raises(UnusableStore, match="noeviction"):
        Jobs(cluster.settings).check_format()


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("redis://:word@127.0.0.1:7000/2", "redis://:word@127.0.0.1:7000/2"),
        ("rediss://127.0.0.1/0", "rediss://127.0.0.1/0?ssl_cert_reqs=CERT_REQUIRED"),
        ("unix:///run/a%20b.sock?db=3", "redis+socket:///run/a%20b.sock?virtual_host=3"),
    ],
)
def test_celery_is_sent_to_the_same_server(url, expected):
    assert broker_url(url) == expected


@pytest.mark.parametrize("given", [{"redis_url": "amqp://:word@localhost"}, {"lease_seconds": 3}, {"max_store_mb": 0}])
def test_settings_that_cannot_work_are_refused(given):
    with pytest.raises(ValidationError) as caught:
        JobSettings(**given)
    assert next(iter(given)) in str(caught.value)
    assert "word" not in str(caught.value)
