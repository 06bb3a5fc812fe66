"""Changes `crosslam.design` one place at a time, and lists the changes that no test in tests/design notices.

    python -m tools.mutate                      all of it
    python -m tools.mutate codes members/floor  these folders or files

A mutant meets the tests that run its line, quickest first, until one fails or the budget is spent. So the score is a
lower bound. A mutant that was killed is remembered in .mutate/ for as long as its line is unchanged.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy is imported: threads do not survive a fork

import argparse
import gc
import hashlib
import json
import random
import select
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import pytest

from tools.mutate.mutants import Mutant, mutants_of
from tools.mutate.running import PYTEST_OPTIONS, Child, functions_by_file, killer_after_import, killer_in_place, trace

DESIGN, TESTS, STATE = Path("src/crosslam/design"), Path("tests/design"), Path(".mutate")
_QUICK_SECONDS = 0.02  # such a test also meets the mutants of constants, which it can read without running their file
TARGETS = {"codes": 0.95, "the rest": 0.85}


def in_parallel(jobs: Iterable[tuple[Any, Callable[[], Any], float]], processes: int) -> Iterator[tuple[Any, Any]]:
    """The result of each job, which is a label, the work and its most seconds, as it ends."""
    running: dict[Child, Any] = {}

    def finished() -> tuple[Any, Any]:
        child = select.select(list(running), [], [])[0][0]
        return running.pop(child), child.result()

    for label, work, seconds in jobs:
        running[Child(work, seconds)] = label
        if len(running) >= processes:
            yield finished()
    while running:
        yield finished()


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


class Run:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, options: argparse.Namespace, mutants: list[Mutant]) -> None:
        self.options, self.mutants = options, mutants
        self.killed_file = STATE / "killed.json"
        remembered = self.killed_file.exists() and not options.fresh
        self.killed: dict[str, str] = json.loads(self.killed_file.read_text()) if remembered else {}
        self.traces: dict[str, Any] = {}
        self.recent: list[str] = []

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            sys.exit("The tests cannot be collected.")
        self.items, self.functions = {item.nodeid: item for item in session.items}, functions_by_file(DESIGN)
        gc.freeze()
        self._trace(session.items)
        waiting = (mutant for mutant in self.mutants if mutant.key not in self.killed)
        for mutant, killer in in_parallel(filter(None, map(self._job, waiting)), self.options.processes):
            if killer != "":
                self.killed[mutant.key] = killer or "a crash or the time limit"
                self.recent = [*dict.fromkeys([killer, *self.recent])][:6]
                self.killed_file.write_text(json.dumps(self.killed))
        return True

    def _trace(self, items: list[pytest.Item]) -> None:
        """A test file is traced again when it has changed, or a file that is to be mutated has."""
        sources, jobs = {mutant.path for mutant in self.mutants}, []
        for path, group in groupby(items, lambda item: item.path):
            record = STATE / f"{path.stem}.json"
            known = json.loads(record.read_text()) if record.exists() else {"digests": {}}
            if all(known["digests"].get(os.path.relpath(file)) == digest(file) for file in (path, *sources)):
                self.traces |= known["tests"]
            else:
                jobs.append(((path, record), partial(trace, list(group), DESIGN), 1800.0))
        for (path, record), tests in in_parallel(jobs, self.options.processes):
            if tests is None or None in tests.values():
                sys.exit(f"{path.name} fails without any mutant.")
            digests = {os.path.relpath(file): digest(file) for file in (path, *DESIGN.rglob("*.py"))}
            record.write_text(json.dumps({"digests": digests, "tests": tests}))
            self.traces |= tests

    def _order(self, path: str, test: str) -> tuple[bool, bool, float]:
        """First the tests that have just killed a neighbour, then those that run the file, the quickest first."""
        return test not in self.recent, path not in self.traces[test]["lines"], self.traces[test]["seconds"]

    def _job(self, mutant: Mutant) -> tuple[Mutant, Callable[[], str], float] | None:
        """None if no test reaches the mutant."""
        path = str(mutant.path)
        tests = [name for name, found in self.traces.items() if path in found["lines"] and name in self.items]
        if mutant.function:
            tests = [name for name in tests if any(line in mutant.lines for line in self.traces[name]["lines"][path])]
        else:
            quick = [name for name in self.items if self.traces[name]["seconds"] < _QUICK_SECONDS]
            tests = list(dict.fromkeys(tests + quick))
        chosen, spent = [], 0.0
        for name in sorted(tests, key=partial(self._order, path)):
            if not chosen or spent + self.traces[name]["seconds"] <= self.options.budget:
                chosen.append(name)
                spent += self.traces[name]["seconds"]
        if not chosen:
            return None
        if mutant.function:
            functions = self.functions.get(str(mutant.path.resolve()), [])
            work = partial(killer_in_place, mutant, functions, [self.items[name] for name in chosen])
        else:
            work = partial(killer_after_import, mutant, chosen)
        return mutant, work, 10 + 3 * spent


def report(mutants: list[Mutant], killed: dict[str, str]) -> bool:
    """Prints the survivors and the scores. Returns whether the targets are met."""
    print(*(mutant for mutant in mutants if mutant.key not in killed), sep="\n")
    met = True
    for part, target in TARGETS.items():
        own = [mutant for mutant in mutants if mutant.path.is_relative_to(DESIGN / "codes") == (part == "codes")]
        if own:
            dead = sum(mutant.key in killed for mutant in own)
            print(f"{part}: {dead} of {len(own)} killed, {dead / len(own):.1%}; the target is {target:.0%}")
            met &= dead >= target * len(own)
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["."], help="folders or files below src/crosslam/design")
    parser.add_argument("--tests", nargs="+", default=[str(TESTS)], help="the tests that meet the mutants")
    parser.add_argument("--budget", type=float, default=20.0, help="seconds of tests for each mutant")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    parser.add_argument("--sample", type=int, help="try only this many mutants, drawn with a fixed seed")
    parser.add_argument("--fresh", action="store_true", help="forget which mutants were killed before")
    options = parser.parse_args()
    parts = [DESIGN / part for part in options.parts]
    paths = sorted({file for part in parts for file in ([part] if part.is_file() else part.rglob("*.py"))})
    mutants = [mutant for path in paths for mutant in mutants_of(path)]
    if not mutants:
        sys.exit(f"There is nothing to mutate in {' '.join(map(str, parts))}.")
    if options.sample:
        mutants = sorted(random.Random(0).sample(mutants, options.sample), key=lambda m: (m.path, m.line))
    STATE.mkdir(exist_ok=True)
    run = Run(options, mutants)
    pytest.main([*PYTEST_OPTIONS, *options.tests], plugins=[run])
    sys.exit(0 if report(mutants, run.killed) else 1)


if __name__ == "__main__":
    main()
