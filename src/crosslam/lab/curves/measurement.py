"""One specimen's slopes and failure load, from files, from arrays or as given. Every kind of test starts here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from crosslam.io.tables.limits import Effort
from crosslam.lab.curves.ending import Witness
from crosslam.lab.curves.failure import FAR_ABOVE, NOT_BROKEN, loads_of
from crosslam.lab.curves.faults import peak_notices
from crosslam.lab.curves.fitting import Fit, FitOptions, fit_slope
from crosslam.lab.curves.gauges import Gauge, Gauges
from crosslam.lab.curves.history import History, analyse
from crosslam.lab.curves.plot import Subplot, fit_panel
from crosslam.lab.curves.sources import RecordFile, Source
from crosslam.lab.records.channels import overflow_notice, varies
from crosslam.lab.records.overflow import without_markers
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

_DEFAULT_FIT = FitOptions()


@dataclass(frozen=True, slots=True)
class Specimen:
    """The force comes from `record` or `force_n`. `max_force_n` stands in for the highest force of either.

    `broken` is None where the readings are to decide. `estimated_max_force_n` places the window and nothing else.
    """

    gauges: tuple[Gauge, ...] = ()
    record: RecordFile | None = None
    gauge_record: RecordFile | None = None
    force_n: Array | None = None
    max_force_n: float | None = None
    seating_force_n: float | None = None
    broken: bool | None = None
    estimated_max_force_n: float | None = None


@dataclass(frozen=True, slots=True)
class Measurement:
    """`slopes` in N/mm and `fits` are by gauge name. `failure_force_n` is the load that strengths refer to.

    It is None for a specimen that did not break, and `failure_unseen` where the readings stop far below it.
    `lost_gauges` names the gauges that gave no slope. `problems` are the errors of those that could not even be read.
    """

    slopes: dict[str, float] = field(default_factory=dict)
    max_force_n: float | None = None
    first_failure_force_n: float | None = None
    failure_force_n: float | None = None
    fits: dict[str, Fit] = field(default_factory=dict)
    gauge_lengths_mm: dict[str, float] = field(default_factory=dict)
    sources: tuple[Source, ...] = ()
    panels: tuple[Subplot, ...] = ()
    notices: tuple[Notice, ...] = ()
    failure_unseen: bool = False
    lost_gauges: tuple[str, ...] = ()
    problems: tuple[InputError, ...] = ()


def measure(
    specimen: Specimen,
    options: FitOptions = _DEFAULT_FIT,
    *,
    plot: bool = False,
    effort: Effort | None = None,
    lenient: bool = False,
) -> Measurement:
    """`effort` may be shared by the specimens of one request, to bound the work that their files cause together.

    A gauge that does not follow the force is left out with a notice. So is one that cannot be read, if `lenient`.
    Either raises InputError where the specimen would have no result at all.
    """
    effort = effort or Effort()
    main = Source("record", specimen.record, effort) if specimen.record else None
    notices: list[Notice] = []
    force = _force(specimen, main, options, notices)
    top = options.upper_fraction
    if force is not None and (options.window_n or specimen.estimated_max_force_n):
        top_n = options.window_n[1] if options.window_n else top * (specimen.estimated_max_force_n or 0.0)
        top = top_n / float(np.fmax.reduce(force))
    gauges = Gauges(specimen.gauges, force, main, specimen.gauge_record, effort, lenient=lenient, window_top=top)
    curves = gauges.read()
    lost = dict(gauges.problems)
    slopes = {gauge.name: gauge.slope for gauge in specimen.gauges if gauge.slope is not None and gauge.given == 1}
    if force is None:
        measured = _as_given(specimen, slopes, bool(lost))
    else:
        measured = _from_curves(specimen, force, curves, options, plot, gauges, lost)
        slopes |= measured.slopes
    if lost and not slopes and measured.failure_force_n is None:
        raise next(iter(lost.values()))
    notices += [*measured.notices, *gauges.notices]
    notices += [Notice("GAUGE_UNUSABLE", f"The {name} gauge gives no stiffness. {why}.") for name, why in lost.items()]
    for source in gauges.sources:
        notices += about(source.path, source.notices)
    return replace(
        measured,
        slopes=slopes,
        gauge_lengths_mm=gauges.lengths_mm,
        sources=tuple(gauges.sources),
        notices=tuple(notices),
        lost_gauges=tuple(lost),
        problems=tuple(gauges.problems.values()),
    )


def _as_given(specimen: Specimen, slopes: dict[str, float], has_lost_gauges: bool) -> Measurement:
    peak = specimen.max_force_n
    require(specimen.seating_force_n is None, "seating_force_kn", "needs a curve: give a record or force_kn")
    problem = "needs a record, force_kn with readings, a slope or max_force_kn"
    require(bool(slopes) or peak is not None or has_lost_gauges, "", problem)
    if specimen.broken is False:
        return Measurement(max_force_n=peak, notices=(NOT_BROKEN,))
    require(peak is not None or not specimen.broken, "max_force_kn", "is needed for a broken specimen without readings")
    return Measurement(max_force_n=peak, failure_force_n=peak)


def _from_curves(
    specimen: Specimen,
    force: Array,
    curves: dict[str, Array],
    options: FitOptions,
    plot: bool,
    gauges: Gauges,
    lost: dict[str, InputError],
) -> Measurement:
    """The loads and the fits. A gauge that cannot be fitted is entered in `lost`."""
    if specimen.seating_force_n is not None:
        require(not options.window_n, "seating_force_kn", "would move the window that is given in forces")
    at_peak = peak_notices(force, list(curves.values()))
    if (gaps := np.isnan(force)).any():
        force, curves = force[~gaps], {name: values[~gaps] for name, values in curves.items()}
    given, broken = specimen.max_force_n, specimen.broken
    beyond = given is not None and given > FAR_ABOVE * float(force.max())
    witnesses = [Witness(curves[gauge.name], gauge.spans) for gauge in specimen.gauges if gauge.name in curves]
    history = analyse(
        force,
        next((one.readings for one in witnesses if varies(one.readings)), None),
        options.failure_drop_fraction,
        unbroken=broken is False or (beyond and broken is True),
        broken=broken is True,
        witnesses=witnesses,
    )
    loads = loads_of(history, options, given, specimen.estimated_max_force_n, broken)
    notices = [*_history_notices(history, given), *loads.notices]
    if loads.failure_n == history.maximum and given is None:
        notices += at_peak
    fits = {}
    for name, curve in curves.items():
        columns = [column[~gaps] for column in gauges.averaged.get(name, [])]
        try:
            fits[name] = fit_slope(history, curve, loads.window_basis_n, options, specimen.seating_force_n, columns)
        except InputError as error:
            lost[name] = InputError(gauges.fields[name], f"the {name} gauge {error.problem}")
        else:
            notices += about(f"Gauge {name}", fits[name].notices)
    return Measurement(
        slopes={name: fit.slope for name, fit in fits.items()},
        max_force_n=loads.maximum_n,
        first_failure_force_n=loads.first_failure_n,
        failure_force_n=loads.failure_n,
        fits=fits,
        panels=tuple(fit_panel(name, history, curves[name], fit) for name, fit in fits.items()) if plot else (),
        notices=tuple(notices),
        failure_unseen=loads.unseen,
    )


def about(subject: str, notices: Sequence[Notice]) -> list[Notice]:
    """The notices, each once, with the subject before its message."""
    return [replace(notice, message=f"{subject}: {notice.message}") for notice in dict.fromkeys(notices)]


def _force(specimen: Specimen, main: Source | None, options: FitOptions, notices: list[Notice]) -> Array | None:
    """The force, positive at its peak."""
    if main:
        require(specimen.force_n is None, "force_kn", "cannot go with a record; give one of them")
        require(main.file.time_offset_s is None, "record.time_offset_s", "belongs on gauge_record, whose time it moves")
        main.check_order()
    force = main.force() if main else specimen.force_n
    if force is None:
        return None
    path = "record.content" if main else "force_kn"
    if not main and len(force):
        in_kn, markers = without_markers(np.round(force / 1e3, 9))
        if markers:
            force = np.where(np.isnan(in_kn), np.nan, force)
            notices.append(overflow_notice(path, markers))
    require(len(force) > 1 and not np.isnan(force).all(), path, "needs at least two readings of the force")
    if options.zero_force:
        force = force - force[np.argmin(np.isnan(force))]
    low, high = float(np.fmin.reduce(force)), float(np.fmax.reduce(force))
    require(high - low >= 1e-3, path, "the force never changes")
    return -force if -low > high else force


def _history_notices(history: History, given: float | None) -> list[Notice]:
    notices = []
    start, peak = float(history.force[0]), history.maximum
    if abs(start) > max(0.02 * peak, 4 * history.noise):
        text = (
            f"The force starts at {start / 1e3:.4g} kN, taken as a real load. If it is an offset, set fit.zero_force, "
            "which also takes off the real preload of any other specimen."
        )
        notices.append(Notice("FORCE_NOT_ZERO", text))
    if given is not None and given < 0.99 * peak:
        text = f"The readings reach {peak / 1e3:.4g} kN, above the max_force_kn of {given / 1e3:.4g} that was given."
        notices.append(Notice("MAX_FORCE_EXCEEDED", text))
    if given is None and _is_spike(history):
        text = (
            f"The highest force, {peak / 1e3:.4g} kN, stands far above the readings on either side. If it is a fault "
            "of the signal, remove it: the window and the strengths rest on it."
        )
        notices.append(Notice("FORCE_SPIKE", text))
    return notices


def _is_spike(history: History) -> bool:
    """Whether the force jumps to its maximum and, within ten readings, back."""
    force, peak = history.force, history.peak
    least = max(0.05 * history.maximum, 8 * history.noise)
    before, after = np.diff(force[max(peak - 5, 0) : peak + 1]), -np.diff(force[peak : peak + 11])
    return len(force) >= 50 and all(steps.max() > least for steps in (before, after) if len(steps))
