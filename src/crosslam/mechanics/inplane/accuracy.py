"""How far each stiffness method is from the published tests. Every figure is computed from `series.py`."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from statistics import fmean

from crosslam.mechanics.inplane import series
from crosslam.mechanics.inplane.methods import METHODS, Method, NotApplicable
from crosslam.mechanics.inplane.panel import Options, panel_of

SERIES_SETS = {
    "brandner_closed": series.BRANDNER,
    "brandner_gaps": (series.BRANDNER_GAPS,),
    "brandner_glued": (series.BRANDNER_GLUED,),
    "karlsruhe_solid": series.KARLSRUHE[:1],
    "karlsruhe_voids": series.KARLSRUHE[1:],
    "arnold_orthogonal": (series.ARNOLD_ORTHOGONAL, series.ARNOLD_COMPRESSION),
    "arnold_diagonal": series.ARNOLD_DIAGONAL,
}
_FRAME_DOUBT = (
    "Arnold's table 9.2 may give half the true moduli: its eq. 9.3 holds for one diagonal, but the text sums both."
)
_DOUBTS = {
    "arnold_orthogonal": f"{_FRAME_DOUBT} Table 9.3 is in doubt likewise: eq. 9.9 holds for the vertical strain, but "
    "the text adds the horizontal one. Read as described, the tests give 486 and 590 MPa, not 243 and 332.",
    "arnold_diagonal": _FRAME_DOUBT,
}


@dataclass(frozen=True, slots=True)
class Comparison:
    """Errors are predicted over measured stiffness, less one, in percent: positive is too stiff.

    `fitted` marks a method whose constants were chosen to suit these same series. `doubt` says why the measured
    values may be wrong.
    """

    test_set: str
    series_count: int
    mean_error_percent: float
    mean_absolute_error_percent: float
    min_error_percent: float
    max_error_percent: float
    fitted: bool
    doubt: str = ""


def _compare(method: Method, name: str) -> Comparison | None:
    errors = []
    for tested in SERIES_SETS[name]:
        with suppress(NotApplicable):
            stiffness, _ = method.estimate(panel_of(tested.layup, Options()))
            errors.append(100 * (float(stiffness) / tested.stiffness_kn_m - 1))
    if not errors:
        return None
    mean, mean_absolute = fmean(errors), fmean(map(abs, errors))
    fitted, doubt = name in method.fitted_to, _DOUBTS.get(name, "")
    return Comparison(
        test_set=name,
        series_count=len(errors),
        mean_error_percent=mean,
        mean_absolute_error_percent=mean_absolute,
        min_error_percent=min(errors),
        max_error_percent=max(errors),
        fitted=fitted,
        doubt=doubt,
    )


@cache
def comparisons() -> dict[str, tuple[Comparison, ...]]:
    """By method, one comparison for each set of series to which it applies."""
    return {method.name: tuple(filter(None, (_compare(method, name) for name in SERIES_SETS))) for method in METHODS}
