"""200 jobs through a gateway, two services, two workers and Redis, while each part in turn is killed or frozen.

Leases and heartbeats have their default lengths, so the 30 s within which work must resume is that of a real site.
"""

import collections
import json
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from crosslam_services.jobs.service import Jobs
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.registry import Caller
from tests.jobs import trials
from tests.jobs.cluster import ROOT, metadata, signal_tree, until
from tests.support.processes import Cluster

JOBS = 200
RESUME_SECONDS = 30


def sweep_of(number):
    """The greatest thickness in its table is 70 + its number."""
    return {
        "method": "layups:computeStiffness",
        "request": {"layup": {"notation": f"{10 + number}-20-40"}},
        "axes": [{"path": "layup.layers[1].thickness_mm", "range": {"start": 10, "stop": 20, "count": 20}}],
        "outputs": ["thickness_mm", "method"],
        "request_id": f"job-{number}",
    }


def persistently(send):
    """A client that retries while the service is out of reach."""

    def answered():
        try:
            answer = send()
        except httpx.TransportError:
            return None
        assert answer.status_code in (200, 503), answer.text
        return answer.json() if answer.status_code == 200 else None

    return until(answered)


def job_lines(worker):
    return [json.loads(line) for line in worker.log.splitlines() if '"part"' in line and line.endswith("}")]


class Site:
    def __init__(self, cluster):
        self.cluster = cluster
        self.jobs = Jobs(JobSettings(redis_url=cluster.redis_url))
        self.accepted, self.results, self.stranded = {}, {}, {}
        self.allowed = threading.Semaphore(0)

    def submit_all(self):
        for number in range(JOBS):
            self.allowed.acquire()
            body = sweep_of(number)
            self.accepted[number] = persistently(lambda body=body: self.cluster.http.post("/v1/sweeps:run", json=body))

    def keep_results(self):
        """A result that has been seen must never change."""
        page = persistently(lambda: self.cluster.http.get("/v1/operations", params={"page_size": 1000}))
        for operation in page["operations"]:
            if operation["done"]:
                assert self.results.setdefault(operation["name"], operation) == operation

    def catch_at_work(self, worker):
        """Freeze the worker's child, and feed in jobs until the worker is stuck on one. Gives the child."""
        (child,) = until(worker.descendants)
        child.suspend()
        while True:
            self.allowed.release(2)
            before = job_lines(worker)[-1:]
            time.sleep(0.3)
            if before and before == job_lines(worker)[-1:] and before[0]["message"] == "job started":
                self.stranded[before[0]["operation"]] = time.time()
                return child

    def wait_until_idle(self, accepted):
        """A child that is frozen as it ends one task is never given the next, so its death would cost no attempt."""
        until(lambda: len(self.accepted) == accepted and (stats := self.jobs.stats()).queued + stats.running == 0)
        time.sleep(0.5)

    def amid_submissions(self, fault):
        target = len(self.accepted) + 5
        self.allowed.release(20)
        until(lambda: len(self.accepted) >= target)
        fault()
        start, done = time.monotonic(), until(self.jobs.stats).succeeded
        self.allowed.release(5)
        until(lambda: self.jobs.stats().succeeded > done)
        assert time.monotonic() - start < RESUME_SECONDS
        self.keep_results()

    def wait_for_rescue(self):
        """Each job that was caught in a fault is done within the time allowed."""
        for name, since in self.stranded.items():
            operation = self.jobs.wait(name, RESUME_SECONDS, Caller())
            assert operation.done
            assert metadata(operation).end_time.ToMilliseconds() / 1000 - since < RESUME_SECONDS
        self.stranded = {}


def restart(process):
    process.kill()
    process.start()


def test_no_job_is_lost_and_none_has_two_results(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    worker_command = [sys.executable, "-m", "tests.jobs.cluster"]
    with (
        ThreadPoolExecutor(1) as pool,
        Cluster(tmp_path, services=2, workers=2, worker_command=worker_command, small_job_seconds=600) as cluster,
    ):
        site, (first, second) = Site(cluster), cluster.workers
        submitting = pool.submit(site.submit_all)
        try:
            site.amid_submissions(lambda: restart(cluster.redis))
            site.wait_until_idle(accepted=25)
            site.catch_at_work(first).kill()
            site.wait_for_rescue()

            site.catch_at_work(first)
            signal_tree(first.popen, signal.SIGSTOP)
            site.catch_at_work(second)
            site.amid_submissions(lambda: restart(second))
            site.amid_submissions(lambda: restart(cluster.services[0]))
            site.amid_submissions(lambda: restart(cluster.gateway))
            poison = site.jobs.submit(trials.ROUTE, trials.TrialRequest(deaths=99), Caller("other")).name
            site.wait_for_rescue()
            site.keep_results()
            site.amid_submissions(lambda: signal_tree(first.popen, signal.SIGCONT))
        finally:
            site.allowed.release(JOBS)
        submitting.result()
        until(lambda: (stats := site.jobs.stats()).queued + stats.running == 0)
        site.keep_results()

        assert len(site.results) == JOBS
        for number, operation in site.accepted.items():
            response = site.results[operation["name"]]["response"]
            assert (response["row_count"], response["failed_row_count"]) == (20, 0)
            assert response["summaries"][0]["max"] == pytest.approx(70 + number)
        assert "after 3 attempts" in site.jobs.get(poison, Caller("other")).error.message

        stats = site.jobs.stats()
        assert (stats.submitted, stats.succeeded, stats.failed) == (JOBS + 1, JOBS, 1)
        assert stats.lost_attempts >= 6  # the child, the two workers, and three of the job that kills its process
        assert stats.stale_attempts >= 1  # the frozen worker's
        lines = [line for worker in cluster.workers for line in job_lines(worker)]
        stored = collections.Counter((n["operation"], n["part"]) for n in lines if n["message"] == "job finished")
        assert set(stored.values()) == {1}
