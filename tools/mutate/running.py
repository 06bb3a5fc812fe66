"""Runs collected tests in forked processes: once to see which lines they reach, and then against each mutant."""

import gc
import json
import os
import resource
import signal
import sys
import time
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any

import pytest
from _pytest.runner import runtestprotocol

from tools.mutate.mutants import Mutant

PYTEST_OPTIONS = ["-q", "-x", "-s", "--tb=no", "-p", "no:cacheprovider", "-p", "no:xdist", "--timeout=0"]
_MOST_BYTES = 8 << 30


class Child:
    """A forked process that returns the JSON value of `work`, or None if it dies or outlasts its processor time."""

    def __init__(self, work: Callable[[], Any], seconds: float) -> None:
        self.pipe, writer = os.pipe()
        self.pid = os.fork()
        if self.pid == 0:
            try:
                for stream in (1, 2):
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
                resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
                signal.setitimer(signal.ITIMER_PROF, seconds)
                with os.fdopen(writer, "w") as out:
                    json.dump(work(), out)
            finally:
                os._exit(0)
        os.close(writer)

    def fileno(self) -> int:
        return self.pipe

    def result(self) -> Any:
        with os.fdopen(self.pipe) as answer:
            text = answer.read()
        os.waitpid(self.pid, 0)
        return json.loads(text) if text else None


def _fails(item: pytest.Item, following: pytest.Item | None) -> bool:
    return any(report.failed for report in runtestprotocol(item, log=False, nextitem=following))


def trace(items: Sequence[pytest.Item], folder: Path) -> dict[str, Any]:
    """For each test, its processor time and the lines of `folder` that it runs, or None if it fails."""
    reached: dict[str, set[int]] = {}
    prefix = str(folder.resolve())

    def on_line(frame: FrameType, event: str, argument: object) -> Any:
        reached.setdefault(frame.f_code.co_filename, set()).add(frame.f_lineno)
        return on_line

    found: dict[str, Any] = {}
    for item, following in zip(items, [*items[1:], None], strict=True):
        reached.clear()
        start = time.process_time()
        sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(prefix) else None)
        failed = _fails(item, following)
        sys.settrace(None)
        lines = {os.path.relpath(name): sorted(numbers) for name, numbers in reached.items()}
        found[item.nodeid] = None if failed else {"seconds": time.process_time() - start, "lines": lines}
    return found


def _inner_codes(code: CodeType) -> list[CodeType]:
    direct = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return [each for inner in direct for each in (inner, *_inner_codes(inner))]


def functions_by_file(folder: Path) -> dict[str, list[FunctionType]]:
    """The functions of the modules in `folder`, which lies in src/. Those that no test file imports count too."""
    for path in folder.rglob("*.py"):
        import_module(".".join(path.relative_to("src").with_suffix("").parts).removesuffix(".__init__"))
    found: dict[str, list[FunctionType]] = {}
    prefix = str(folder.resolve())
    for item in gc.get_objects():
        if type(item) is FunctionType and item.__code__.co_filename.startswith(prefix):
            found.setdefault(item.__code__.co_filename, []).append(item)
    return found


def killer_in_place(mutant: Mutant, functions: Sequence[FunctionType], items: Sequence[pytest.Item]) -> str:
    """Gives the file's `functions` their mutated code. Returns the first test that fails, or nothing."""
    codes = _inner_codes(compile(mutant.source(), str(mutant.path.resolve()), "exec"))
    by_place = {(code.co_qualname, code.co_firstlineno): code for code in codes}
    for function in functions:
        if function.__name__ == mutant.function:
            function.__code__ = by_place[function.__code__.co_qualname, function.__code__.co_firstlineno]
    pairs = zip(items, [*items[1:], None], strict=True)
    return next((item.nodeid for item, following in pairs if _fails(item, following)), "")


def killer_after_import(mutant: Mutant, tests: Sequence[str]) -> str:
    """Imports the design code and its tests afresh with the mutant. Returns the first test that fails, or nothing."""
    path, source, get_code, failed = str(mutant.path.resolve()), mutant.source(), SourceFileLoader.get_code, []

    def mutated(loader: SourceFileLoader, name: str) -> CodeType | None:
        return compile(source, path, "exec") if loader.path == path else get_code(loader, name)

    class Watcher:
        def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
            if report.failed:
                failed.append(report.nodeid)

    SourceFileLoader.get_code = mutated
    for name in list(sys.modules):
        if name.startswith(("crosslam.design", "crosslam.exchange", "crosslam_services", "tests")):
            del sys.modules[name]
    status = pytest.main([*PYTEST_OPTIONS, *tests], plugins=[Watcher()])
    return failed[0] if failed else "the import" if status else ""
