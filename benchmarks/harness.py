"""What the benchmarks share. Each `bench_*.py` has `run() -> list[Figure]`; its docstring heads its section."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A measured value. `detail` gives the raw times behind a ratio."""

    name: str
    value: float
    unit: str = "×"
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def best_seconds(*calls: Callable[[], object], rounds: int = 5, loops: int = 1) -> list[float]:
    """The best time per call of each function. They take turns, so that drift in the machine hits all alike."""
    best = [float("inf")] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            for _ in range(loops):
                call()
            best[index] = min(best[index], (time.perf_counter() - start) / loops)
    return best


def coarsest_sufficient(counts: Iterable[int], suffices: Callable[[int], bool]) -> int | None:
    """The first of three meshes in a row that suffice, since one alone may do so by an error that changes sign."""
    run: list[int] = []
    for count in counts:
        run = [*run, count] if suffices(count) else []
        if len(run) == 3:
            return run[0]
    return None
