"""Jobs against the first release

The peer is commit 0357382, taken from the repository's history and run on the same libraries. Both run as
`crosslam serve`, and take turns. The small jobs are a sweep of three rows and the section of one board. Each is timed
over REST, from the post until the wait for it returns, with one worker. For scaling, servers with one and with two
workers take turns at a grid of two million rows. Runs vary by a few per cent, which the targets allow for.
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
from pathlib import Path

from benchmarks.bench_sweeps import sweep, timed
from benchmarks.harness import Figure
from tests.service.requests import SWEEP
from tests.support.processes import CROSSLAM, Serve

RELEASE = "0357382"
ROOT = Path(__file__).parents[1]
SMALL_JOBS = 100
NOISE = 0.03
BOARD = {"width_mm": 120, "thickness_mm": 30, "pith_distance_mm": 3, "wood": {"name": "norway-spruce"}}


def release_command(folder: Path) -> list[str]:
    """Unpack the release into the folder, and give its `crosslam` command."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    path = os.pathsep.join(str(folder / name) for name in ("src", "services", "gateway", "workers", "cli"))
    python = ["env", f"PYTHONPATH={path}", sys.executable]
    found = subprocess.check_output([*python, "-c", "import crosslam_workers as w; print(w.__file__)"], text=True)
    assert Path(found.strip()).is_relative_to(folder)
    return [*python, "-m", "crosslam_cli"]


def small_job(name: str, method: str, body: dict, ours: Serve, theirs: Serve) -> Figure:
    times: dict[Serve, list[float]] = {ours: [], theirs: []}
    for index in range(SMALL_JOBS):
        for server, found in times.items():
            # Each job meets an idle worker, at another point of its timers.
            time.sleep(0.02 + index % 7 * 0.003)
            start = time.perf_counter()
            operation = server.finish(server.post(method, body))
            found.append(time.perf_counter() - start)
            assert "response" in operation, operation
    now, then = (statistics.median(found) for found in times.values())
    detail = f"medians of {SMALL_JOBS}: {now * 1e3:.1f} ms against {then * 1e3:.1f} ms"
    return Figure(f"{name}, time over the release's", now / then, at_most=1 + NOISE, detail=detail)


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

        servers = [
            stack.enter_context(Serve(folder(), command=command, workers=workers))
            for command in (CROSSLAM, release_command(folder()))
            for workers in (1, 2)
        ]
        for server in servers:
            timed(server, sweep(300, ["bending_knm.c66"]))
        return [
            small_job("A sweep of three rows", "sweeps:run", SWEEP, ours=servers[0], theirs=servers[2]),
            small_job("A board's section", "boards:solveSection", BOARD, ours=servers[0], theirs=servers[2]),
            scaling(servers),
        ]
