"""The straight line through a gauge's readings."""

from dataclasses import dataclass

from crosslam.mechanics.numeric import Array


@dataclass(frozen=True, slots=True)
class Line:
    """displacement = `intercept` + `compliance` · force. `error` is the standard error of the compliance."""

    compliance: float
    intercept: float
    correlation: float
    error: float


def regress(force: Array, gauge: Array) -> Line:
    """Least squares of the gauge on the force, in their own units. The correlation is a magnitude."""
    if len(force) < 2:
        return Line(0.0, 0.0, 0.0, 0.0)
    mean_force, mean_gauge = float(force.mean()), float(gauge.mean())
    x, y = force - mean_force, gauge - mean_gauge
    xx, xy, yy = float(x @ x), float(x @ y), float(y @ y)
    if not xx * yy > 0:
        return Line(0.0, mean_gauge, 0.0, 0.0)
    error = (max(yy - xy * xy / xx, 0.0) / xx / max(len(x) - 2, 1)) ** 0.5
    return Line(xy / xx, mean_gauge - xy / xx * mean_force, min(abs(xy) / (xx * yy) ** 0.5, 1.0), error)
