"""The course of the force in a test: its loading branches, its maximum and the first failure before it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from crosslam.lab.curves.ending import Ending, Witness, ending_of, ends_rising, pace
from crosslam.mechanics.numeric import Array

_UNLOADING = 0.1  # a fall by this share of the maximum ends a loading branch
_SEATING = 0.15  # a slip below this share of the maximum is no failure


@dataclass(frozen=True, slots=True)
class History:
    """`branches` holds the first and last index of each rise. `noise` is a standard deviation."""

    force: Array
    peak: int
    noise: float
    branches: tuple[tuple[int, int], ...]
    first_failure: int | None
    falls_after_peak: bool
    ending: Ending = "broke"

    @property
    def maximum(self) -> float:
        """The force at the peak, in N."""
        return float(self.force[self.peak])


def extremes(values: Array, buckets: int) -> NDArray[np.intp]:
    """The indices of both ends and of the least and greatest value in each bucket, in order."""
    size = len(values) // buckets
    if size < 2:
        return np.arange(len(values))
    whole = len(values) // size * size
    table, starts = values[:whole].reshape(-1, size), np.arange(0, whole, size)
    rest = values[whole - 1 :]
    ends = [0, whole - 1 + rest.argmin(), whole - 1 + rest.argmax(), len(values) - 1]
    return np.unique(np.concatenate([starts + table.argmin(axis=1), starts + table.argmax(axis=1), ends]))


def analyse(
    force: Array,
    gauge: Array | None,
    drop_fraction: float,
    *,
    unbroken: bool = False,
    broken: bool = False,
    witnesses: Sequence[Witness] | None = None,
) -> History:
    """`force` is finite and positive at its maximum. The gauges, if any, help to tell unloading from failure.

    Rises count up to the one in which the specimen broke, since its cycles may all end at about one force. All count
    in one known to be `unbroken`, and none after the highest force in one known to have `broken` there. `witnesses`
    are all its gauges, by default `gauge` alone.
    """
    peak = int(force.argmax())
    maximum = float(force[peak])
    noise = _noise(force[: peak + 1])
    floor = min(10 * noise, 0.25 * maximum)
    unloading = max(_UNLOADING * maximum, floor)
    steady = _without_glitches(force, unloading)
    rises = _all_rises(steady, unloading)
    drop = max(drop_fraction * maximum, floor)
    if witnesses is None:
        witnesses = [] if gauge is None else [Witness(gauge)]
    ending, last = _ending(steady, witnesses, rises, drop)
    branches = [rise for rise in rises if unbroken or rise[0] < (peak if broken else last)]
    bridged = np.maximum(force, steady)  # a signal that drops out is no failure
    indices = extremes(bridged[: peak + 1], 2000)
    failures = (
        top
        for (start, top), (bottom, _) in pairwise(_rises(bridged, indices, drop))
        if bridged[top] >= _SEATING * maximum and _is_failure(bridged, gauge, start, top, bottom)
    )
    first = next(failures, None)
    # A last cycle that only returns to the force of an earlier one belongs to a test of stiffness.
    carried = first is None and any(force[top] > maximum - drop for _, top in rises[:-1])
    if ending == "stopped" and not carried and ends_rising(force, noise, drop):
        ending = "cut off"
    falls = bool(force[peak:].min() <= maximum - drop)
    return History(
        force=force,
        peak=peak,
        noise=noise,
        branches=tuple(branches),
        first_failure=first,
        falls_after_peak=falls,
        ending=ending,
    )


def _all_rises(force: Array, threshold: float) -> list[tuple[int, int]]:
    peak = int(force.argmax())
    indices = np.concatenate([extremes(force[: peak + 1], 2000), peak + extremes(force[peak:], 2000)[1:]])
    return _rises(force, indices, threshold)


def _without_glitches(force: Array, least: float) -> Array:
    """The force with each jump bridged that is undone within three readings, as no break is."""
    steps = np.diff(force)
    jumps = np.flatnonzero((steps > least) | (steps < -least))
    if len(force) < 50 or not 2 <= len(jumps) <= len(force) // 10:
        return force
    force = force.copy()
    for out, back in pairwise(jumps.tolist()):
        if back - out <= 3 and abs(force[back + 1] - force[out]) < 0.5 * min(abs(steps[out]), abs(steps[back])):
            force[out : back + 2] = np.linspace(force[out], force[back + 1], back + 2 - out)
    return force


def _ending(
    force: Array, witnesses: Sequence[Witness], rises: list[tuple[int, int]], drop: float
) -> tuple[Ending, int]:
    """How the test ended, and the last index before any break. A specimen may break on reloading, below its peak."""
    peak = int(force.argmax())
    high = [rise for rise in rises if rise[1] >= peak and force[rise[1]] >= force[peak] / 2]
    endings = []
    for rise, following in pairwise([*high, (len(force) - 1, 0)]):
        endings.append(ending_of(force, witnesses, rise, following[0], drop))
        if endings[-1] in ("broke", "fell", "released", "dipped"):
            return endings[-1], rise[1]
    return "unloaded" if "unloaded" in endings else "stopped", len(force) - 1


def _noise(force: Array) -> float:
    """From the median second difference, which a steady ramp and a few kinks leave untouched."""
    if len(force) < 50:
        return 0.0
    at = np.arange(1, len(force) - 1, max(1, len(force) // 2000))
    return float(np.median(np.abs(force[at - 1] - 2 * force[at] + force[at + 1]))) / (0.6745 * 6**0.5)


def _rises(force: Array, indices: NDArray[np.intp], threshold: float) -> list[tuple[int, int]]:
    """Each rise from a trough to a crest, where a reversal counts once it exceeds the threshold."""
    values = force[indices].tolist()
    rises = []
    low, high = 0, None
    for at, value in enumerate(values):
        if high is None:
            if value <= values[low]:
                low = at
            elif value - values[low] >= threshold:
                high = at
        elif value > values[high]:
            high = at
        elif values[high] - value >= threshold:
            rises.append((low, high))
            low, high = at, None
    if high is not None:
        rises.append((low, high))
    return [(int(indices[low]), int(indices[high])) for low, high in rises]


def _is_failure(force: Array, gauge: Array | None, start: int, top: int, bottom: int) -> bool:
    """In unloading the gauge goes back with the force; in a hold the force ebbs slowly. The rest is failure."""
    fall = force[top] - force[bottom]
    speed = pace(force[top] - force[top : bottom + 1]) / pace(force[start : top + 1] - force[start])
    if speed > 4 and fall < force[top] / 2:
        return True
    if gauge is None:
        return False
    # The upper half of the rise gives the stiffness: the lower holds the seating, which does not come back.
    half = start + int(np.flatnonzero(force[start:top] <= (force[start] + force[top]) / 2)[-1])
    elastic = (gauge[top] - gauge[half]) * fall / (force[top] - force[half])
    if not abs(elastic) > 0:
        return False
    recovered = (gauge[top] - gauge[bottom]) / elastic
    return bool(recovered < -0.25 or (recovered < 0.4 and speed > 0.5))
