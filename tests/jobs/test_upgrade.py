"""Jobs that the first release left unfinished.

unfinished-jobs/ is a data folder that commit 0357382 wrote, when it was killed with two workers at work. Never
regenerate it. It holds a sweep of four plates with three done and one running, a running plate, a queued plate and a
queued sweep, all of the owner "alice". unfinished-jobs.json has their names.
"""

import json
import shutil
from pathlib import Path

import pytest
import redis

from crosslam_services.jobs.store import Store
from tests.jobs.cluster import ALICE, Cluster, metadata, response, state
from tests.support.processes import CROSSLAM, Process, environment

HERE = Path(__file__).parent
NAMES = json.loads((HERE / "unfinished-jobs.json").read_text())
# The plate is a strip of five layers of 30 mm in C24, on a span of 4.5 m. By beam theory, 1 kN/m² bends it by
# 5 L⁴ / (384 EI), and shear adds L² / (8 S), with the shear analogy's S = 120² / (2 × 15/690 + 2 × 30/50 + 30/690).
BENDING_N_MM = 11000 * (3 * 30**3 / 12 + 2 * 30 * 60**2)
SHEAR_N_MM = 120**2 / (2 * 15 / 690 + 2 * 30 / 50 + 30 / 690)
MM_PER_KN_M2 = 1e-3 * (5 * 4500**4 / (384 * BENDING_N_MM) + 4500**2 / (8 * SHEAR_N_MM))


@pytest.fixture
def cluster(tmp_path):
    shutil.copytree(HERE / "unfinished-jobs", tmp_path / "data")
    with Cluster(tmp_path, lease_seconds=60, small_job_seconds=600) as cluster:
        yield cluster


def test_queued_and_running_jobs_finish(cluster):
    assert [state(cluster.get(name)) for name in NAMES.values()] == ["running", "running", "queued", "queued"]
    # The leases have lapsed, whatever this machine's clock says.
    client = redis.Redis.from_url(cluster.settings.redis_url)
    assert client.zadd("crosslam:leases", dict.fromkeys(client.zrange("crosslam:leases", 0, -1), 0), ch=True) == 2
    before = cluster.jobs.stats()
    worker = Process([*CROSSLAM, "worker"], cluster.log_path, environment(**cluster.settings.model_dump()))
    cluster.workers.append(worker.popen)
    finished = {kind: cluster.finished(name) for kind, name in NAMES.items()}

    for kind, attempts in (("running_plate", 2), ("queued_plate", 1)):
        assert metadata(finished[kind]).attempts == attempts
        (case,) = response(finished[kind])["load_cases"]
        assert case["max_deflection_mm"] == pytest.approx(3 * MM_PER_KN_M2, rel=0.03)
    assert response(finished["queued_sweep"])["row_count"] == 3
    rows = [values for _, values, _ in cluster.jobs.table(NAMES["half_done_sweep"], ALICE).rows(0, 4)]
    assert rows == [[load, pytest.approx(load * MM_PER_KN_M2, rel=0.03)] for load in (1, 2, 3, 4)]
    # Two plates, the small sweep, and of the other sweep only its lost chunk and its summary.
    assert cluster.jobs.stats().attempts - before.attempts == 5


def test_a_job_stored_without_a_queue_goes_to_that_of_its_route(cluster):
    store = Store(cluster.settings)
    store.release()
    claimed = [store.claim(queues=[queue])[0].job_id for queue in ("general", "plates")]
    assert [f"operations/{job_id}" for job_id in claimed] == [NAMES["queued_sweep"], NAMES["queued_plate"]]
