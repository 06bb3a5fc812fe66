"""Faults of the instruments that leave a plausible curve. The thresholds are our own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crosslam.lab.curves.regression import Line, regress
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

_PEAK_REMEDY = "The failure load may be higher; if it is known, give it as max_force_kn and set broken to true."


class Jump(NamedTuple):
    """A step in a gauge's readings. `compliance`, in mm/N, is that of the parallel lines on either side."""

    force_n: float
    size_mm: float
    compliance: float


def jump_of(force: Array, gauge: Array, line: Line) -> Jump | None:
    """The one step that explains most of the scatter about `line`, if it moves the slope by over 2 %.

    The readings are in the order of time. Each place is tried by least squares of two parallel lines.
    """
    count = len(force)
    if count < 10:
        return None
    x, residual = force - force.mean(), gauge - line.intercept - line.compliance * force
    before = np.arange(1, count)
    x_after, residual_after, xx = -np.cumsum(x)[:-1], -np.cumsum(residual)[:-1], float(x @ x)
    spread = before * (count - before) / count - x_after**2 / xx
    sizes = np.divide(residual_after, spread, out=np.zeros(count - 1), where=spread > 1e-6)
    at = int(np.argmax(sizes * residual_after))
    size = float(sizes[at])
    shift = size * float(x_after[at]) / xx
    # Among few readings, chance alone lets a step explain much.
    needed = max(0.7, 1 - 10 ** (-10 / (count - 3)))
    if size * residual_after[at] <= needed * (residual @ residual) or abs(shift) <= 0.02 * abs(line.compliance):
        return None
    # A kink near an end of the window also fits a step, but is not abrupt. A coarse gauge moves in steps throughout.
    near, level = max(1, count // 50), residual + shift * x
    abrupt = level[at + 1 : at + 1 + near].mean() - level[max(at + 1 - near, 0) : at + 1].mean()
    if abrupt / size < 0.7 or abs(size) < 1.2 * _resolution(gauge):
        return None
    compliance = line.compliance - shift
    return Jump(float(force[at]), abs(size), compliance) if compliance / line.compliance > 0.1 else None


def stop_of(force: Array, gauge: Array) -> int | None:
    """How many readings follow the force before the gauge stands or goes back, as when it is taken off.

    The readings are those of one rise, in the order of time. They are split where two lines fit them best.
    """
    step = max(1, len(force) // 2000)
    x, y = force[::step] - force[:1], gauge[::step] - gauge[:1]
    if len(x) < 10:
        return None
    sums = np.cumsum([np.ones(len(x)), x, y, x * x, x * y, y * y], axis=1)
    heads = sums[:, 4:-3]
    split = 5 + int(np.argmin(_scatter(heads) + _scatter(sums[:, -1:] - heads)))
    before, after = regress(x[:split], y[:split]), regress(x[split:], y[split:])
    sign, rate = np.sign(before.compliance), abs(before.compliance)
    # Among a few readings at either end, noise alone can show any slope.
    residual = y - before.intercept - before.compliance * x
    noise = max(float(residual[:split].std()), float(np.median(np.abs(np.diff(y, 2)))) / (0.6745 * 6**0.5))
    if min(rate * np.ptp(x[:split]), -sign * residual[-3:].mean()) <= 6 * noise or before.correlation < 0.9:
        return None
    # A gauge that has only taken up slack still follows the force. A coarse one stands between its steps.
    onward, doubt = sign * after.compliance, 3 * after.error
    if onward > doubt or onward + doubt > 0.5 * rate or rate * np.ptp(x[split:]) <= 2.5 * _resolution(y):
        return None
    return int(np.argmax(sign * y[:split])) * step + 1


def _scatter(sums: Array) -> Array:
    """The sum of squares about the best line, from the sums of 1, x, y, x², xy and y²."""
    count, x, y, xx, xy, yy = sums
    spread, joint = xx - x * x / count, xy - x * y / count
    explained = np.divide(joint**2, spread, out=np.zeros_like(spread), where=spread > 0)
    scatter: Array = yy - y * y / count - explained
    return scatter


def _resolution(gauge: Array) -> float:
    """The least step between the readings, if all steps are multiples of it; otherwise 0."""
    steps = np.diff(np.unique(gauge))
    counts = steps / steps.min()
    return float(steps.min()) if np.abs(counts - np.round(counts)).max() < 0.01 else 0.0


def peak_notices(force: Array, gauges: Sequence[Array]) -> list[Notice]:
    """Whether the force, in N with NaN for a missing reading, may have gone higher than it was recorded."""
    top = int(np.nanargmax(force))
    peak = float(force[top])
    below = np.flatnonzero(force[:top] <= 0.8 * peak)
    if not len(below):
        return []
    start = int(below[-1])
    rise = (peak - float(force[start])) / (top - start)
    after = force[top + 1 :]
    if not len(after):
        return []
    missing = int(np.argmin(np.append(np.isnan(after), False)))
    # A force that is logged in every second or tenth row has such gaps all the way.
    usual = int(np.diff(np.flatnonzero(~np.isnan(force[start : top + 1]))).max()) - 1
    if (missing - usual) * rise > 0.02 * peak:
        text = f"The force is missing in the {missing} readings after its highest, {peak / 1e3:.4g} kN."
        return [Notice("PEAK_NOT_RECORDED", f"{text} {_PEAK_REMEDY}")]
    level = int(np.argmin(np.append(after == peak, False)))
    if level >= 5 and level * rise > 0.02 * peak:
        for readings in gauges:
            earlier, meanwhile = readings[top] - readings[start], readings[top + level] - readings[top]
            if meanwhile * earlier / level > 0.5 * earlier**2 / (top - start):
                text = (
                    f"The force stands at exactly {peak / 1e3:.4g} kN for {level + 1} readings while a gauge runs "
                    "on, as at the end of a load cell's range."
                )
                return [Notice("PEAK_NOT_RECORDED", f"{text} {_PEAK_REMEDY}")]
    return []


def implied_peak_n(cells: Sequence[Array], total: Array) -> float:
    """The highest total, in N, that any load cell implies if it keeps the share that it had up to half the peak."""
    known = ~np.isnan(total)
    forces = total[known]
    if len(forces) < 2:
        return 0.0
    stop = int(np.argmax(forces >= 0.5 * forces.max())) + 1
    implied = 0.0
    for cell in cells:
        line = regress(forces[:stop], cell[known][:stop])
        if line.correlation > 0.99 and line.compliance > 0:
            implied = max(implied, (float(np.nanmax(cell)) - line.intercept) / line.compliance)
    return implied
