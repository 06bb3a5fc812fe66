"""Numbers as text: for drawings, for reports and for other programs."""

import math

_NOISE = 1e-9  # no result is meaningful below this, in any unit of the API


def figure(value: float) -> str:
    """For a drawing: four digits, without an exponent for everyday sizes."""
    return f"{value:.0f}" if 1000 <= abs(value) < 1e7 else f"{round(value, 12):.4g}"


def number(value: float, exact: bool = False) -> str:
    """For a report: an input as it was given, or a result to four digits."""
    if exact:
        text = significant(value, 10)
    elif abs(value) < _NOISE:
        text = "0"
    else:
        text = f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"
    return text.replace("-", "−")


def significant(value: float, digits: int) -> str:
    """For a program: at most so many significant digits, in ASCII, and never a negative zero."""
    return f"{value + 0.0:.{digits}g}"


def utilisation(value: float | None) -> str:
    """Rounded up, so that a check that fails never reads 1.00."""
    if value is None:
        return "∞"
    hundredths = max(math.ceil(100 * value - 1e-9), 101 if value > 1 else 0)
    return f"{hundredths / 100:.2f}"
