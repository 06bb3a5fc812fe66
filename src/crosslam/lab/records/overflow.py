"""The numbers that data loggers write in place of a reading that they could not take."""

import numpy as np
from numpy.typing import NDArray

from crosslam.mechanics.numeric import Array

_BEYOND_ANY_READING = 1e15  # such as 9.9E37 of SCPI instruments, and the largest single-precision number
_NINES = [round(10.0**digits - 10.0**-places, places) for digits in range(3, 11) for places in range(5)]
_NINES += [99.9, 99.99, 99.999]
_INTEGER_LIMITS = [2.0**bits - less for bits in (15, 16, 23, 31, 32) for less in (0, 1)]
_MARKERS = np.array([*_NINES, *_INTEGER_LIMITS, *(10.0**power for power in range(6, 16)), 6999.0, 7999.0])


def without_markers(values: Array, *, smooth: bool = True) -> tuple[Array, tuple[float, ...]]:
    """The readings with NaN for each overflow marker, and the markers that were found.

    A value such as -1000000 or 9999 could also be a reading, so it is a marker only where the curve jumps to it and
    back. That test needs a `smooth` quantity; of any other, only values beyond 1e15 are removed.
    """
    found: list[float] = []
    largest = max(np.fmax.reduce(values), -np.fmin.reduce(values))
    if largest > _BEYOND_ANY_READING:
        huge = np.abs(values) > _BEYOND_ANY_READING
        found += np.unique(values[huge])[:3].tolist()
        values = np.where(huge, np.nan, values)
    if smooth and largest >= _MARKERS.min():
        gaps = np.isnan(values)
        marked = _marked(values[~gaps] if gaps.any() else values)
        if marked.any():
            rows = np.flatnonzero(~gaps)[marked]
            found += np.unique(values[rows]).tolist()
            values = values.copy()
            values[rows] = np.nan
    return values, tuple(found)


def _marked(values: Array) -> NDArray[np.bool_]:
    """Which of the values, none of them NaN, are markers."""
    none = np.zeros(len(values), bool)
    if len(values) < 3:
        return none
    # The usual step is judged from a few stretches, so that a long record is passed over only once.
    starts = range(0, len(values), max(100, len(values) // 10))
    sample = np.concatenate([values[start : start + 100] for start in starts])
    plain = sample[~np.isin(np.abs(sample), _MARKERS)]
    if len(plain) < 2:
        plain = values[~np.isin(np.abs(values), _MARKERS)]
    if len(plain) < 2:
        return ~none if np.ptp(values) == 0 and not len(plain) else none
    least = max(10 * float(np.median(np.abs(np.diff(plain)))), 0.05 * float(np.ptp(plain)))
    jumps = np.flatnonzero(np.abs(np.diff(values)) > least)
    if not np.isin(np.abs(values[np.append(jumps, jumps + 1)]), _MARKERS).any():
        return none
    suspect = np.isin(np.abs(values), _MARKERS)
    rows, others = np.flatnonzero(suspect), np.flatnonzero(~suspect)
    after = np.searchsorted(others, rows)
    neighbours = values[others[np.clip([after - 1, after], 0, len(others) - 1)]]
    suspect[rows] = (values[rows] > neighbours.max(axis=0) + least) | (values[rows] < neighbours.min(axis=0) - least)
    return suspect
