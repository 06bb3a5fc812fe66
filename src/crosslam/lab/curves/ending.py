"""Whether a fall of the force from its highest level is a break, or the machine unloading or holding the specimen."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from crosslam.lab.curves.regression import regress
from crosslam.mechanics.numeric import Array

# "fell" is a gradual fall that no gauge explains. Readings are "cut off" if they end while the force still rises.
# A force that is "released" drops to nothing after a hold, with no gauge to tell a break from the end of a proof load.
# One that "dipped" drops while the gauges stand, and is unloaded at once: a break, or gauges that lag.
Ending: TypeAlias = Literal["broke", "fell", "released", "dipped", "cut off", "unloaded", "stopped"]


class Witness(NamedTuple):
    """A gauge's readings. One that `spans` the specimen holds every crack, so it does not spring back at a break."""

    readings: Array
    spans: bool = True


def pace(change: Array) -> float:
    """Change per reading over the middle half of a rise from zero."""
    total = float(change[-1])
    end = int(np.argmax(change >= 0.75 * total))
    start = end - int(np.argmax(change[end::-1] <= 0.25 * total))
    return float(change[end] - change[start]) / max(end - start, 1)


def ending_of(force: Array, witnesses: Sequence[Witness], rise: tuple[int, int], stop: int, drop: float) -> Ending:
    """What became of the force between the top of a rise and the index `stop`. Falls below `drop` do not count."""
    start, top = rise
    falls = force[top] - force[top : stop + 1]
    depth = float(falls.max())
    if depth < drop:
        return "stopped"
    falls = falls[: int(np.argmax(falls >= max(0.9 * depth, drop))) + 1]
    # The fall starts after any hold, so that creep under a steady force is not counted in it.
    held = int(np.flatnonzero(falls[: int(np.argmax(falls >= drop))] <= drop / 4)[-1])
    edge, bottom = top + held, top + len(falls) - 1
    rising = pace(force[start : top + 1] - force[start]) if top > start else 0.0
    slow = pace(falls[held:] - falls[held]) < 0.5 * rising
    jump = _jump(force[: stop + 1], edge, bottom, max(4 * rising, drop))
    gauges = [(one, rate) for one in witnesses if (rate := _compliance(force, one.readings, start, top))]
    gauges = [(one, rate) for one, rate in gauges if not np.isnan(one.readings[[edge, bottom]]).any()]
    gradual = float(np.diff(falls).max()) < 0.4 * depth
    steady_return = gradual and depth > 0.65 * force[top]
    sudden = jump is not None or not gradual
    let_go = sudden and depth > 0.9 * force[top] and _held(force[start : edge + 1])
    if not gauges:
        if let_go:
            return "released"
        if jump is not None:
            return "broke"
        if slow and depth < 0.15 * force[top]:
            return "stopped"
        if steady_return:
            return "unloaded"
        return "fell" if gradual else "broke"

    def recovered(gauge: Witness, compliance: float, first: int, last: int) -> float:
        """How far the gauge goes back, as a share of what elastic unloading would give."""
        return float((gauge.readings[first] - gauge.readings[last]) / (compliance * (force[first] - force[last])))

    levels = [level for level in force[top] * np.array([0.05, 0.1, 0.2, 0.4]) if drop <= level < falls[-1]]
    stages = [top + int(np.argmax(falls >= level)) for level in levels]
    for one, rate in gauges:
        # A gauge that lags behind the force runs on a little before it goes back. A softening specimen runs on far.
        runs_on = (one.readings[stages] - one.readings[edge]) / (rate * force[top])
        if recovered(one, rate, edge, bottom) < -0.25 or (runs_on > 0.08).any():
            return "broke"
    shares = [recovered(one, rate, edge, bottom) for one, rate in gauges]
    if jump is not None:
        # Gauges that would spring back at a break as well tell no more than none.
        if let_go and min(shares) > 0.7 and not any(one.spans for one, _ in gauges):
            return "released"
        springs = [recovered(one, rate, jump, jump + 1) for one, rate in gauges if one.spans]
        if not any(0.7 < share < 1.15 for share in springs):
            return "broke"
    # No specimen sheds its whole load gradually without moving, so a gauge that shows this has stuck.
    if all(share >= 0.4 or (steady_return and abs(share) < 0.05) for share in shares):
        least = max(4 * rising, drop, 0.05 * force[top])
        for row in range(edge, min(edge + 2, bottom)):
            steep = force[row] - force[row + 1 : bottom + 1].max() > least
            if steep and min(shares) >= 0.4 and all(recovered(*one, row, row + 1) < 0.2 for one in gauges):
                return "dipped"
        return "unloaded"
    return "stopped" if slow and depth < 0.3 * force[top] else "broke"


def ends_rising(force: Array, noise: float, drop: float) -> bool:
    """Whether the readings end at their peak without a hold, which lingers there far longer than just below it."""
    peak = float(force.max())
    band = max(0.01 * peak, 5 * noise)
    near, there = (int(np.argmax(force >= peak - depth)) for depth in (5 * band, band))
    return bool(force[there:].min() > peak - band - drop) and len(force) - 1 - there <= 1.5 * (there - near) + 3


def _held(force: Array) -> bool:
    """Whether a rise stays longer in its top 1 % than in the 4 % below, which even a rounded peak does not."""
    near, there = (int(np.argmax(force >= share * force.max())) for share in (0.95, 0.99))
    return len(force) - there > max(there - near, 4)


def _jump(force: Array, edge: int, bottom: int, least: float) -> int | None:
    """The reading after which the force drops at once from near its top. A fast unloading goes on at its rate."""
    steps = np.append(-np.diff(force[edge : bottom + 4]), [0.0, 0.0])
    count = bottom - edge
    sudden = (steps[:count] > least) & (steps[:count] > 3 * steps[2 : count + 2])
    sudden &= force[edge:bottom] >= 0.8 * force[edge]
    return edge + int(np.argmax(steps[:count] * sudden)) if sudden.any() else None


def _compliance(force: Array, gauge: Array, start: int, top: int) -> float:
    """Displacement per force over the upper half of a rise; 0 if the gauge does not follow the force there."""
    if top <= start:
        return 0.0
    half = start + int(np.flatnonzero(force[start:top] <= (force[start] + force[top]) / 2)[-1])
    rows = slice(half, top + 1, max(1, (top - half) // 2000))
    known = ~np.isnan(gauge[rows])
    x, y = force[rows][known], gauge[rows][known]
    if len(x) < 2 or np.ptp(y[-max(2, len(y) // 10) :]) == 0:
        return 0.0
    upper = x >= x.max() - 0.25 * np.ptp(x)
    whole, last = regress(x, y), regress(x[upper], y[upper])
    # A gauge that was taken off on the way up still flickers.
    stands = np.count_nonzero(upper) >= 8 and abs(last.compliance) + 3 * last.error < 0.3 * abs(whole.compliance)
    return whole.compliance if whole.correlation**2 > 0.5 and not stands else 0.0
