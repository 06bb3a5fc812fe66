"""`crosslam serve` on a disk that fills up, and on a job file that a power cut has damaged."""

import contextlib
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from crosslam_services.jobs.appendonly import mend
from crosslam_services.jobs.disk import Space
from crosslam_services.jobs.store import UnusableStore
from crosslam_services.jobs.tasks import Outcome
from tests.jobs.cluster import Cluster, metadata, state
from tests.service.requests import STIFFNESS, SWEEP
from tests.support import crowding
from tests.support.processes import CROSSLAM, Serve, until

METHOD = "layups:computeStiffness"
MB = 1_000_000


def command(*words):
    return b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%s\r\n" % (len(word), word) for word in words)


def change(value):
    return command(b"MULTI") + command(b"HSET", b"k", b"f", value) + command(b"DEL", b"j") + command(b"EXEC")


SOUND = command(b"SELECT", b"0") + change(b"\0\r\n" * 9) + command(b"SET", b"k", change(b"looks like a change"))


def job_file(data_dir, content):
    folder = data_dir / "store/appendonlydir"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "appendonly.aof.manifest").write_text("file a.1.base.rdb seq 1 type b\nfile a.1.incr.aof seq 1 type i\n")
    (folder / "a.1.incr.aof").write_bytes(content)
    return folder / "a.1.incr.aof"


@pytest.mark.parametrize("filling", [b"", bytes(4096), random.Random(1).randbytes(300)], ids=["cut", "zeros", "noise"])
def test_wherever_the_last_write_is_torn_it_is_cut_off_whole_and_a_copy_is_kept(tmp_path, filling):
    last = change(b"value")
    for length in range(not filling, len(last)):
        torn = SOUND + last[:length] + filling
        path = job_file(tmp_path, torn)
        mend(tmp_path)
        assert path.read_bytes() == SOUND
        (copy,) = (tmp_path / "damaged").iterdir()
        assert copy.read_bytes() == torn
        copy.unlink()


def test_a_sound_file_is_left_alone(tmp_path):
    path = job_file(tmp_path, SOUND)
    mend(tmp_path)
    assert path.read_bytes() == SOUND
    assert not (tmp_path / "damaged").exists()


@pytest.mark.parametrize("damage", [bytes(50), change(b"value").replace(b"$5\r\nvalue", b"$999999\r\nvalue")])
def test_damage_that_acknowledged_changes_follow_is_not_cut(tmp_path, damage):
    content = SOUND + damage + change(b"later")
    path = job_file(tmp_path, content)
    with pytest.raises(UnusableStore, match=f"truncate -s {len(SOUND)} "):
        mend(tmp_path)
    assert path.read_bytes() == content


def test_serve_recovers_from_a_torn_end_and_calculates_beside_worse_damage(tmp_path):
    with Serve(tmp_path) as running:
        name = running.finish(running.post("sweeps:run", SWEEP))["name"]
        stored = running.http.get(f"/v1/{name}").json()
    path = max(running.data_dir.glob("store/appendonlydir/*.incr.aof"))
    sound = path.read_bytes()
    running.process.log_path.unlink()
    path.write_bytes(sound + bytes(4096) + change(b"later"))
    with Serve(tmp_path) as running:
        assert re.search(f"damaged at byte {len(sound)}.*truncate -s {len(sound)}", running.process.log)
        assert running.post(METHOD, STIFFNESS)["thickness_mm"] == 100
        assert running.http.get("/readyz").json() == {"calculations": True, "jobs": False}
        assert running.http.post("/v1/sweeps:run", json=SWEEP).status_code == 503

        path.write_bytes(sound + bytes(4096))
        running.process.until(running.ready)
        assert running.http.get(f"/v1/{name}").json() == stored
        assert running.finish(running.post("sweeps:run", SWEEP))["response"]["row_count"] == 3
        assert [copy.read_bytes() for copy in running.data_dir.glob("damaged/*")] == [sound + bytes(4096)]


@pytest.fixture
def small_disk(tmp_path_factory):
    """`serve` with its data on a 20 MB disk that only it has mounted, and the path by which we reach that disk."""
    folder = tmp_path_factory.mktemp("d")
    (folder / "data").mkdir()
    mounted = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=20m none "$0" && exec "$@"', folder / "data"]
    if not shutil.which("unshare") or subprocess.run([*mounted, "true"], capture_output=True).returncode:
        pytest.skip("a private tmpfs cannot be mounted here")
    with Serve(folder, command=[*mounted, *CROSSLAM]) as running:
        disk = Path(f"/proc/{running.process.popen.pid}/root{folder}/data")
        assert shutil.disk_usage(disk).total == 20 * 2**20
        yield running, disk


def test_a_full_disk_refuses_jobs_keeps_answering_and_is_cleared_by_deleting(small_disk):
    running, disk = small_disk
    large = crowding.sweep(450_001)

    def refused(body):
        answer = running.http.post("/v1/sweeps:run", json=body)
        return answer.status_code == 429 and "The disk of the job store is full" in answer.text

    def accepted(body):
        answer = running.http.post("/v1/sweeps:run", json=body)
        return answer.status_code == 200 and running.finish(answer.json())

    old = accepted(SWEEP)["name"]
    first = accepted(large)
    assert first["response"]["row_count"] == 450_001
    assert refused(large)
    assert running.http.delete(f"/v1/{first['name']}").status_code == 200
    until(lambda: shutil.disk_usage(disk).used < 3 * MB, what="the deletion to free the disk")
    second = until(lambda: accepted(large))
    assert second["response"]["row_count"] == 450_001

    # Something else takes every last byte. The worker is held meanwhile, since a write just then would end Redis.
    with crowding.frozen(crowding.part(running, "worker")):
        with contextlib.suppress(OSError), (disk / "other").open("wb", buffering=0) as other:
            for _ in range(6000):
                other.write(bytes(4096))
        until(lambda: not (disk / "store/ballast").exists())
        with (disk / "other").open("ab") as other:
            other.write(bytes(shutil.disk_usage(disk).free // 4))
        assert running.http.get("/readyz").json() == {"calculations": True, "jobs": False}
    assert refused(SWEEP)
    assert running.post(METHOD, STIFFNESS)["thickness_mm"] == 100
    assert running.http.post("/v1/records:parse", files={"content": crowding.record(60_000)}).status_code == 200
    assert running.http.get(f"/v1/{old}/files/rows.csv").text.count("\n") == 4
    assert running.http.delete(f"/v1/{second['name']}").status_code == 200
    assert until(lambda: accepted(SWEEP))["response"]["row_count"] == 3
    assert running.http.get(f"/v1/{old}").json()["response"]["row_count"] == 3
    assert "restarting" not in running.process.log


def test_accepted_jobs_wait_on_a_full_disk_and_a_result_that_cannot_fit_says_so(tmp_path, monkeypatch):
    def leave(free):
        monkeypatch.setattr(Space, "of", lambda _: Space(free, MB))

    with Cluster(tmp_path, store_dir=str(tmp_path)) as cluster:
        store, name, result = cluster.jobs._store, cluster.trial(), Outcome("done", {"file:0:a": bytes(MB)})
        task, _ = store.claim()
        assert cluster.jobs.can_run_jobs()
        leave(MB)
        assert not cluster.jobs.can_run_jobs()
        store.settle(task, 0, result)
        assert state(cluster.get(name)) == "queued"
        assert "waiting for space" in metadata(cluster.get(name)).stage
        written = store._redis.info()["aof_current_size"]
        store.reap("worker")
        assert store.claim()[0] is None
        assert store._redis.info()["aof_current_size"] == written

        leave(MB + 1000)
        store.settle(store.claim()[0], 0, result)
        assert "no room for the result" in cluster.get(name).error.message
