"""The slope of the straight part of a force-displacement curve.

Displacement is regressed on force, since the readings are selected by force: the other way round, noise in the
gauge would lower the slope.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from crosslam.lab.curves.faults import jump_of, stop_of
from crosslam.lab.curves.history import History
from crosslam.lab.curves.regression import Line, regress
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

MIN_CORRELATION = 0.99  # EN 408, as given by Boggian et al. (2019), section 4
MIN_RESPONSE = 0.5  # below this correlation a gauge shows its noise and not the specimen
_MAX_BEND = 0.1


@dataclass(frozen=True, slots=True)
class FitOptions:
    """The window is in fractions of the failure load unless `window_n` gives it in forces."""

    lower_fraction: float = 0.1
    upper_fraction: float = 0.4
    window_n: tuple[float, float] | None = None
    method: Literal["regression", "longest_stretch"] = "regression"
    branch: Literal["last", "first"] = "last"
    failure_load: Literal["maximum", "first_failure"] = "maximum"
    failure_drop_fraction: float = 0.02
    estimate_seating: bool = False
    zero_force: bool = False

    def __post_init__(self) -> None:
        low, high = self.lower_fraction, self.upper_fraction
        require(0 <= low < high <= 1, "upper_fraction", f"must be above lower_fraction, {low:g}, and at most 1", high)
        if self.window_n:
            require(0 <= self.window_n[0] < self.window_n[1], "upper_force_kn", "must be above lower_force_kn")
            require(not self.estimate_seating, "estimate_seating", "would move the window that is given in forces")


@dataclass(frozen=True, slots=True)
class Fit:
    """Forces in N. `branch` counts the loading branches from 1, and `rows` are its first and last index."""

    line: Line
    lower_force_n: float
    upper_force_n: float
    point_count: int
    branch: int
    rows: tuple[int, int]
    seating_force_n: float
    seating_offset_mm: float
    notices: tuple[Notice, ...]

    @property
    def slope(self) -> float:
        """N/mm, positive whichever way the gauge counts."""
        return 1 / abs(self.line.compliance)

    @property
    def poor(self) -> bool:
        """Whether the slope is in doubt: too few points, scatter, a curve, a partial window or a gauge that jumps."""
        doubts = ("POOR_FIT", "CURVED_FIT", "PARTIAL_WINDOW", "GAUGE_JUMPS")
        return self.point_count < 2 or any(notice.code in doubts for notice in self.notices)


def fit_slope(
    history: History,
    gauge: Array,
    failure_n: float,
    options: FitOptions,
    seating_n: float | None = None,
    columns: Sequence[Array] = (),
) -> Fit:
    """Fit one gauge, which may have gaps (NaN), on the loading branch that the options call for.

    Branches that span two thirds of the window qualify. Those before the first failure come first, and one on which
    the gauge no longer follows the force, having been taken off, is passed over. `columns` are those that the gauge
    averages: it is fitted only as far as all of them follow the force.
    """
    low, high = options.window_n or (options.lower_fraction * failure_n, options.upper_fraction * failure_n)
    shift = seating_n or 0.0

    def share(number: int) -> float:
        start, top = history.branches[number]
        return float(min(history.force[top], high + shift) - max(history.force[start], low + shift)) / (high - low)

    numbers = range(len(history.branches))
    usable = [number for number in numbers if share(number) >= 2 / 3]
    if options.branch == "last":
        intact = len(history.force) if history.first_failure is None else history.first_failure
        usable.sort(key=lambda number: (history.branches[number][0] > intact, -number))
    usable = usable[:4] + sorted((number for number in numbers if 0 < share(number) < 2 / 3), key=share)[-1:]
    fits = []
    for number in usable:
        fit = _fit_branch(history, gauge, number, (low, high), seating_n, failure_n, options, columns or [gauge])
        cut_short = fit and {"GAUGE_STOPS", "PARTIAL_WINDOW"} <= {notice.code for notice in fit.notices}
        if fit and fit.line.correlation >= 0.9 and not cut_short:
            return fit
        if fit and fit.line.correlation >= MIN_RESPONSE:
            fits.append(fit)
    if fits:
        return fits[0]
    raise InputError(
        "",
        f"has no readings that change with a rising force between {(low + shift) / 1e3:.4g} and "
        f"{(high + shift) / 1e3:.4g} kN; check the columns, their zero and the window under fit",
    )


def _fit_branch(
    history: History,
    readings: Array,
    number: int,
    window: tuple[float, float],
    seating_n: float | None,
    failure_n: float,
    options: FitOptions,
    columns: Sequence[Array],
) -> Fit | None:
    start, top = history.branches[number]
    force, gauge = history.force[start : top + 1], readings[start : top + 1]
    parts = [column[start : top + 1] for column in columns]
    if (gaps := np.isnan(gauge)).any():
        force, gauge, parts = force[~gaps], gauge[~gaps], [part[~gaps] for part in parts]
    if len(force) < 2:
        return None
    end, stopped_n = len(force), None
    if seating_n is None and options.estimate_seating:
        # The estimate must not seek a straight part among readings that a column no longer takes part in.
        end = _end_of_readings(force, parts, window[0], window[1])
        seating_n = _seating(force[:end], gauge[:end], window, failure_n)
    seating_n = seating_n or 0.0
    low, high = window[0] + seating_n, window[1] + seating_n
    end = min(end, _end_of_readings(force, parts, low, high))
    if end < len(force):
        force, gauge, parts, stopped_n = force[:end], gauge[:end], [part[:end] for part in parts], force[end - 1]
    slack = 1e-9 * high
    inside = (force >= low - slack) & (force <= high + slack)
    # Where the machine turns within the window it often also waits, and creep there would weigh on the fit.
    margin = max(8 * history.noise, 0.005 * history.maximum)
    if number and force[0] + margin > low and np.count_nonzero(clear := inside & (force > force[0] + margin)) >= 10:
        inside = clear
    if force[-1] - margin < high and np.count_nonzero(clear := inside & (force < force[-1] - margin)) >= 10:
        inside = clear
    x, y = force[inside], gauge[inside]
    count = len(x)
    if (number or seating_n) and len(parts) > 1 and count >= 5:
        rates = [abs(regress(x, part[inside]).compliance) for part in parts]
        if min(rates) < 0.05 * max(rates):
            return None
    notices = []
    if stopped_n is not None:
        text = (
            f"It stops following the force at {stopped_n / 1e3:.4g} kN, within the window, as when a gauge is taken "
            "off or reaches the end of its travel. Only the readings up to there were fitted."
        )
        notices.append(Notice("GAUGE_STOPS", text))
    if count < 3:
        rising = np.maximum.accumulate(force)
        x = np.array([max(low, rising[0]), *x, min(high, rising[-1])])
        y = np.interp(x, rising, gauge)
    if count < 5:
        notices.append(
            Notice("FEW_POINTS", f"The window holds {count} reading(s), too few to show that it is straight.")
        )
    if x.max() - x.min() < 0.6 * (high - low):
        reach = f"{x.min() / 1e3:.4g} to {x.max() / 1e3:.4g} kN of the window, {low / 1e3:.4g} to {high / 1e3:.4g} kN"
        notices.append(Notice("PARTIAL_WINDOW", f"The readings cover only {reach}."))
    if options.method == "longest_stretch" and count >= 5:
        x, y = _longest_stretch(x, y, low, high)
        count = len(x)
    line = regress(x, y)
    if not 1e-12 < abs(line.compliance) < 1e6:
        return None
    notices += _judge(x, y, line)
    if jump := jump_of(x, y, line):
        text = (
            f"The readings jump by {jump.size_mm:.3g} mm at {jump.force_n / 1e3:.4g} kN, as when a gauge slips. The "
            f"slope of {1e-3 / abs(line.compliance):.4g} kN/mm includes the jump; on either side it is "
            f"{1e-3 / abs(jump.compliance):.4g}. Give that slope in place of the readings, or move the window."
        )
        notices.append(Notice("GAUGE_JUMPS", text))
    origin = readings[0] if not np.isnan(readings[0]) else readings[np.argmin(np.isnan(readings))]
    offset = float(np.sign(line.compliance) * (line.intercept - origin))
    return Fit(
        line=line,
        lower_force_n=float(x.min()),
        upper_force_n=float(x.max()),
        point_count=count,
        branch=number + 1,
        rows=(start, top),
        seating_force_n=seating_n,
        seating_offset_mm=offset,
        notices=tuple(notices),
    )


def _end_of_readings(force: Array, columns: Sequence[Array], low: float, high: float) -> int:
    """The index after the last reading that all columns take part in, if one stops between these forces."""
    rows = np.flatnonzero((force >= low) & (force <= high))
    counts = [stop_of(force[rows], column[rows]) for column in columns]
    return min((int(rows[count - 1]) + 1 for count in counts if count), default=len(force))


def _bend(force: Array, gauge: Array, split_n: float) -> tuple[float, float]:
    """The relative difference in slope between the parts below and above a force, and the standard error of that."""
    below = force < split_n
    if not 3 <= np.count_nonzero(below) <= len(force) - 3:
        return 0.0, 0.0
    lower, upper = regress(force[below], gauge[below]), regress(force[~below], gauge[~below])
    size = max(abs(lower.compliance), abs(upper.compliance))
    if not size > 0:
        return 1.0, 0.0
    return abs(lower.compliance - upper.compliance) / size, float(np.hypot(lower.error, upper.error)) / size


def _judge(force: Array, gauge: Array, line: Line) -> list[Notice]:
    if line.correlation < MIN_CORRELATION:
        return [Notice("POOR_FIT", f"The correlation is {line.correlation:.4f}; EN 408 asks for {MIN_CORRELATION}.")]
    step = max(1, len(force) // 5000)
    bend, error = _bend(force[::step], gauge[::step], float(force.min() + force.max()) / 2)
    if bend > max(_MAX_BEND, 3 * error):
        advice = "Move the window, or set fit.estimate_seating if the specimen was still bedding in."
        return [Notice("CURVED_FIT", f"The slopes of the two halves of the window differ by {bend:.0%}. {advice}")]
    return []


def _seating(force: Array, gauge: Array, window: tuple[float, float], failure_n: float) -> float:
    """The least force F0 by which the window must rise for its lowest quarter to be as stiff as the rest, within 2 %.

    Arnold (2023), section 6.2.3, shifts the window by such a force. If no shift is enough, the best is taken.
    """
    step = max(1, len(force) // 20000)
    force, gauge = force[::step], gauge[::step]
    best = (np.inf, 0.0)
    for shift in np.linspace(0, 0.4 * failure_n, 41).tolist():
        low, high = window[0] + shift, window[1] + shift
        if high > 0.95 * force.max():
            break
        inside = (force >= low) & (force <= high)
        bend, error = _bend(force[inside], gauge[inside], low + (high - low) / 4)
        if bend <= max(0.02, 2 * error):
            return float(shift)
        best = min(best, (bend, shift))
    return best[1]


def _longest_stretch(force: Array, gauge: Array, low: float, high: float) -> tuple[Array, Array]:
    """The longest part of the window with a correlation of 0.99 that includes its middle third (Boggian, section 4).

    The ends move in steps of 1/60 of the window. If no part qualifies, the middle third is returned.
    """
    steps = np.clip((force - low) / (high - low) * 60, 0, 59).astype(np.intp)
    x, y = force - force.mean(), gauge - gauge.mean()
    sums = np.array([np.bincount(steps, weights, 60) for weights in (np.ones(len(x)), x, y, x * x, x * y, y * y)])
    running = np.pad(sums.cumsum(axis=1), ((0, 0), (1, 0)))
    starts, stops = np.meshgrid(np.arange(21), np.arange(40, 61))
    n, sx, sy, sxx, sxy, syy = running[:, stops] - running[:, starts]
    spread = (n * sxx - sx * sx) * (n * syy - sy * sy)
    squared = np.divide((n * sxy - sx * sy) ** 2, spread, out=np.zeros_like(spread), where=(spread > 0) & (n >= 3))
    merit = np.where(squared >= MIN_CORRELATION**2, stops - starts + squared / 2, 0.0)
    start, stop = (starts.flat[merit.argmax()], stops.flat[merit.argmax()]) if merit.any() else (20, 40)
    keep = (steps >= start) & (steps < stop)
    return (force[keep], gauge[keep]) if np.count_nonzero(keep) >= 3 else (force, gauge)
