"""Jobs against the first release

The peer is commit 0357382, taken from the repository's history and run on the same libraries. The two take turns.
An empty job is timed from its submission to the store until its result is there. A sweep of three rows is timed over
REST on `crosslam serve`, from the post until the wait for it returns. Both have one worker. For scaling, servers with
one and with two workers take turns at a grid of two million rows. The targets allow 3 % for the scatter between runs.
"""

import contextlib
import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.bench_sweeps import sweep, timed
from benchmarks.harness import Figure
from tests.service.requests import SWEEP
from tests.support.processes import Serve

RELEASE = "0357382"
ROOT = Path(__file__).parents[1]
SMALL_JOBS = 200
NOISE = 0.03
EMPTY_JOBS = """
import sys, tempfile, time
from tests.jobs.cluster import Cluster, response

with tempfile.TemporaryDirectory() as folder, Cluster(folder, lease_seconds=10, heartbeat_seconds=2) as cluster:
    cluster.start_worker()
    for _ in sys.stdin:
        start = time.perf_counter()
        name = cluster.trial()
        while not (operation := cluster.get(name)).done:
            time.sleep(0.0005)
        response(operation)
        print(time.perf_counter() - start, flush=True)
"""


def unpack_release(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def python_of(tree: Path) -> list[str]:
    """The command for a Python that imports crosslam from that tree."""
    path = os.pathsep.join(str(tree / name) for name in ("src", "services", "gateway", "workers", "cli"))
    python = ["env", f"PYTHONPATH={path}", sys.executable]
    found = subprocess.check_output([*python, "-c", "import crosslam_workers as w; print(w.__file__)"], text=True)
    assert Path(found.strip()).is_relative_to(tree)
    return python


def compare(name: str, ours: Callable[[], float], theirs: Callable[[], float]) -> Figure:
    """Each function runs a job and gives its seconds."""
    times: tuple[list[float], list[float]] = [], []
    for index in range(SMALL_JOBS):
        for run_job, found in zip((ours, theirs), times, strict=True):
            # Each job meets an idle worker, at another point of its timers.
            time.sleep(0.02 + index % 7 * 0.003)
            found.append(run_job())
    now, then = map(statistics.median, times)
    detail = f"medians of {SMALL_JOBS}: {now * 1e3:.1f} ms against {then * 1e3:.1f} ms"
    return Figure(f"{name}, time over the release's", now / then, at_most=1 + NOISE, detail=detail)


@contextlib.contextmanager
def empty_jobs(tree: Path) -> Iterator[Callable[[], float]]:
    """A store and a worker from that tree, and a function that times an empty job on them."""
    command = [*python_of(tree), "-c", EMPTY_JOBS]
    with subprocess.Popen(command, cwd=tree, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def run_job() -> float:
            print(file=process.stdin, flush=True)
            return float(process.stdout.readline())

        run_job()
        yield run_job


def scaling(servers: list[Serve]) -> Figure:
    """The servers are ours with one and two workers, then the release's."""
    body = sweep(2000, ["bending_knm.c66"])
    rounds = [[timed(server, body) for server in servers] for _ in range(4)]
    one, two, their_one, their_two = (min(times) for times in zip(*rounds, strict=True))
    return Figure(
        "Two workers against one, gain over the release's",
        (one / two) / (their_one / their_two),
        at_least=1 - NOISE,
        detail=f"{one:.2f} s and {two:.2f} s, against {their_one:.2f} s and {their_two:.2f} s",
    )


def run() -> list[Figure]:
    with contextlib.ExitStack() as stack:

        def folder() -> Path:
            return Path(stack.enter_context(tempfile.TemporaryDirectory()))

        trees = ROOT, unpack_release(folder())
        with empty_jobs(trees[0]) as ours, empty_jobs(trees[1]) as theirs:
            empty = compare("An empty job", ours, theirs)
        servers = [
            stack.enter_context(Serve(folder(), command=[*python_of(tree), "-m", "crosslam_cli"], workers=workers))
            for tree in trees
            for workers in (1, 2)
        ]
        for server in servers:
            timed(server, sweep(300, ["bending_knm.c66"]))
        small = compare("A sweep of three rows", partial(timed, servers[0], SWEEP), partial(timed, servers[2], SWEEP))
        return [empty, small, scaling(servers)]
