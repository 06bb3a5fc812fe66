"""Finds rows of totals that a spreadsheet has below its readings without a label."""

from collections.abc import Sequence

import numpy as np

from crosslam.lab.records.model import Column

_MOST = 10


def unlabelled_totals(columns: Sequence[Column]) -> int:
    """How many last rows have no time, and hold only extremes, sums, means or deviations of the readings above."""
    time = next((column.values for column in columns if column.kind == "time"), None)
    if time is None or len(time) <= _MOST or not np.isnan(time[-1]):
        return 0
    count = int(np.argmin(np.isnan(time[::-1])))
    if not 0 < count <= min(_MOST, len(time) - 5):
        return 0
    for column in columns:
        above, below = column.values[:-count], column.values[-count:]
        above, below = above[np.isfinite(above)], below[np.isfinite(below)]
        if not len(below):
            continue
        if len(above) < 2 or np.abs(above).max() > 1e100:
            return 0
        totals = [above.max(), above.min(), above.sum(), above.mean(), np.median(above), above.std(ddof=1), len(above)]
        if not np.isclose(below[:, None], totals, rtol=1e-3, atol=1e-4 * np.ptp(above)).any(axis=1).all():
            return 0
    return count
