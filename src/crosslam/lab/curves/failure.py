"""Decides whether a specimen has a failure load, and which load its fit window refers to."""

from dataclasses import dataclass

from crosslam.lab.curves.fitting import FitOptions
from crosslam.lab.curves.history import History
from crosslam.mechanics.notices import Notice

FAR_ABOVE = 1.1  # slow sampling may miss a peak, but not by this factor
NOT_BROKEN = Notice("NO_FAILURE_SEEN", "The specimen is marked as not broken, so it has no strength.")
_ASSUMED = {
    "cut off": "The readings end without a fall, at",
    "fell": "No gauge shows whether the specimen gave way or was unloaded. The force falls gradually from",
    "released": "No gauge shows whether the specimen broke or was released. The force drops after a hold at",
    "dipped": "The specimen broke just before it was unloaded, or its gauges lag. They stand as the force drops from",
}


@dataclass(frozen=True, slots=True)
class Loads:
    """In N. `failure_n` is None for a specimen that did not break. `unseen` marks one that only the caller gave."""

    maximum_n: float
    first_failure_n: float | None
    failure_n: float | None
    window_basis_n: float
    unseen: bool
    notices: tuple[Notice, ...]


def loads_of(
    history: History, options: FitOptions, given_n: float | None, estimate_n: float | None, broken: bool | None
) -> Loads:
    """`given_n` is the caller's failure load. Where the readings contradict it, it counts only if `broken` is true."""
    peak, notices = history.maximum, []
    first = None if history.first_failure is None else float(history.force[history.first_failure])
    beyond = given_n is not None and given_n > FAR_ABOVE * peak
    failure: float | None = None
    if broken:
        failure = given_n or peak
    elif broken is None and history.ending == "stopped":
        failure = given_n
    elif broken is None and history.ending == "cut off":
        failure = given_n
        if given_n is None and estimate_n is None:
            failure = peak
    elif broken is None and history.ending in ("broke", "fell", "released", "dipped"):
        failure = given_n or peak
        if beyond:
            text = (
                f"The readings show a failure at {peak / 1e3:.4g} kN, which was used. If the specimen went on to "
                f"carry the max_force_kn of {failure / 1e3:.4g}, set broken to true."
            )
            notices.append(Notice("MAX_FORCE_NOT_REACHED", text))
            failure = peak
    maximum = failure or peak
    if first is not None and options.failure_load == "first_failure" and broken is not False:
        failure = first
    expected = estimate_n or failure or (given_n if beyond else None)
    basis = expected or _basis_without_failure(history, options)
    if first is not None:
        text = f"The force first fell at {first / 1e3:.4g} kN."
        if failure == first:
            text += " The window and the strengths refer to this load."
        elif failure:
            text += " The window and the strengths refer to the maximum; fit.failure_load changes that."
        elif broken is None:
            text += " fit.failure_load can make this the failure load."
        notices.append(Notice("FIRST_FAILURE", text))
    if failure is None:
        notice = _no_failure(history, given_n) if broken is None else NOT_BROKEN
        if not (expected or options.window_n):
            window = f"The window refers to {basis / 1e3:.4g} kN; estimated_max_force_kn changes that."
            notice = Notice(notice.code, f"{notice.message} {window}")
        notices.append(notice)
        seen = peak if history.ending in ("broke", "released", "dipped") else None
        if options.failure_load == "first_failure":
            seen = first or seen
        if broken is False and seen is not None:
            text = (
                f"The specimen is marked as not broken, but the readings show a break after {seen / 1e3:.4g} kN. If it "
                "broke, set broken to true: leaving out a weak specimen makes the characteristic strength too high."
            )
            notices.append(Notice("FAILURE_SEEN", text))
    elif broken is None and history.ending in _ASSUMED and failure == peak != given_n:
        text = (
            f"{_ASSUMED[history.ending]} {peak / 1e3:.4g} kN, which was taken as the failure load. Set broken to true "
            "to confirm it, or to false if the specimen did not break; if it broke later, give max_force_kn as well."
        )
        notices.append(Notice("NO_FAILURE_SEEN", text))
    unseen = broken is None and beyond and failure == given_n
    return Loads(
        maximum_n=maximum,
        first_failure_n=first,
        failure_n=failure,
        window_basis_n=basis,
        unseen=unseen,
        notices=tuple(notices),
    )


def _basis_without_failure(history: History, options: FitOptions) -> float:
    """The highest force. Cycles that stay above the window it gives are those of a stiffness test, and top it."""
    peak = history.maximum
    cycles = [start for start, top in history.branches if history.force[top] >= 0.9 * peak]
    reach = (2 * options.lower_fraction + options.upper_fraction) / 3 * peak
    if len(cycles) > 1 and history.force[cycles[-1]] > reach:
        return peak / options.upper_fraction
    return peak


def _no_failure(history: History, given_n: float | None) -> Notice:
    peak = f"{history.maximum / 1e3:.4g} kN"
    seen = f"The readings end without a break, at up to {peak}"
    if history.ending == "unloaded":
        seen = f"The specimen was unloaded from {peak} and shows no break"
    remedy = "If it broke at that force, set broken to true; if later, give max_force_kn as well."
    if given_n is not None:
        remedy = "max_force_kn was taken as an estimate. If the specimen broke at that force, set broken to true."
    return Notice("NO_FAILURE_SEEN", f"{seen}, so it has no strength. {remedy}")
