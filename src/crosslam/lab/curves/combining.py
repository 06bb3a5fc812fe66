"""Makes one curve of a gauge's several columns, and decides whether like-named columns may be averaged unasked."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crosslam.io.tables.spelling import words
from crosslam.lab.curves.fitting import MIN_RESPONSE
from crosslam.lab.curves.regression import Line, regress
from crosslam.lab.records.model import Column
from crosslam.lab.records.roles import roles_of
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

_HEIGHTS = re.compile(r"\b(top|bottom|upper|lower|oben|unten)\b")
_SIDES = re.compile(r"\b(left|right|links|rechts)\b")
_FACES = re.compile(r"\b(left|right|links|rechts|front|back|rear|vorne?|hinten)\b")


class Trace(NamedTuple):
    """A column in mm at the rows of the force, with its displacement per N and correlation on the first loading."""

    column: Column
    readings: Array
    rate: float
    correlation: float

    @property
    def growing(self) -> Array:
        """The readings, made to grow with the force, so that gauges wired the other way round do not cancel."""
        return -self.readings if self.rate < 0 else self.readings


def trace(column: Column, readings: Array, force: Array, window_top: float = 0.4) -> Trace:
    """Relate a column to the force, which is positive at its peak, up to half of that.

    A gauge may be taken off at `window_top`, a share of the peak, and read anything from there on. It is then related
    to the force below that.
    """

    def up_to(share: float, fewest: int) -> Line:
        stop = max(int(np.argmax(force >= share * np.fmax.reduce(force))) + 1, fewest)
        rows = slice(0, stop, max(1, stop // 20000))
        known = ~np.isnan(readings[rows] + force[rows])
        return regress(force[rows][known], readings[rows][known])

    line, early = up_to(0.5, 2), up_to(min(0.97 * window_top, 0.5), 5)
    if line.correlation < 0.99 and 1 - early.correlation < 0.25 * (1 - line.correlation):
        line = early
    return Trace(column, readings, line.compliance, line.correlation)


def stalls(one: Trace, force: Array, window_top: float) -> bool:
    """Whether a column that moved at first stands still over the upper third of the first rise to `window_top`."""
    top = min(0.97 * window_top, 1.0) * np.fmax.reduce(force)
    stop = int(np.argmax(force >= top)) + 1
    forces, readings = force[:stop], one.readings[:stop]
    late = (forces >= 2 / 3 * top) & ~np.isnan(readings)
    return bool(late.sum() >= 5 and abs(regress(forces[late], readings[late]).compliance) < 0.1 * abs(one.rate))


def dead(traces: Sequence[Trace]) -> list[Trace]:
    """Those that stand still or only flicker while another one moves."""
    largest = max(abs(one.rate) for one in traces)
    return [
        one
        for one in traces
        if abs(one.rate) < 0.01 * largest or (one.correlation < MIN_RESPONSE and abs(one.rate) < 0.2 * largest)
    ]


def living(traces: Sequence[Trace]) -> list[Trace]:
    """The traces that are not `dead`."""
    lost = {id(one) for one in dead(traces)}
    return [one for one in traces if id(one) not in lost]


def doubt(name: str, traces: Sequence[Trace], *, deflection: bool) -> str:
    """Why these columns, found by their names, may not all read the same thing; empty if they can be averaged.

    A `deflection` is read on the two sides of a beam at most. A gauge in the plane may have several on each face.
    """
    roles = {roles_of(one.column.name) for one in traces}
    if len(roles) > 1:
        return "their names give them different parts"
    if deflection and roles.pop() & {"support", "end", "quarter"}:
        return "the name is not that of a gauge at mid-span"
    if len(traces) > 2 and (deflection or len(traces) % 2):
        return f"{len(traces)} columns are not one on either face"
    alive = living(traces)
    if _disagree(alive) and (len(alive) > 2 or (deflection and not _on_either_face(alive))):
        return "one moves over twice as far as another"
    ends = _HEIGHTS if name == "vertical" else _SIDES
    places = {match[0] for one in alive if (match := ends.search(words(one.column.name)))}
    if len(places) > 1 and (name == "vertical" or (name == "horizontal" and _opposed(alive))):
        return "they may be the two ends of one gauge"
    return ""


def combined(
    name: str, traces: Sequence[Trace], references: Sequence[Trace], *, deflection: bool = False
) -> tuple[Array, list[Notice]]:
    """The mean of the traces that move, less the mean of the references. A `deflection` should be more even."""
    notices = []
    for one in dead(traces):
        text = (
            f"Column {one.column.label} does not follow the force, so the {name} gauge rests on the others. Any twist "
            "or bowing of the specimen is then not averaged out."
        )
        notices.append(Notice("GAUGE_UNUSABLE", text))
    alive = living(traces)
    if _opposed([*alive, *(one for one in references if one.correlation >= MIN_RESPONSE)]):
        text = f"The columns of the {name} gauge run in opposite directions; all were taken as growing."
        notices.append(Notice("GAUGE_SIGNS_DIFFER", text))
    if _disagree(alive):
        text = f"One column of the {name} gauge moves over twice as far as another; do they belong together?"
        notices.append(Notice("GAUGES_DISAGREE", text))
    elif deflection and _disagree(alive, 1.5):
        text = f"One column of the {name} gauge moves over 1.5 times as far as another. Did the beam twist or one slip?"
        notices.append(Notice("GAUGES_DISAGREE", text))
    elif len({roles_of(one.column.name) for one in alive}) > 1:
        text = f"The columns of the {name} gauge were averaged, as asked, but their names give them different parts."
        notices.append(Notice("GAUGES_DISAGREE", text))
    curve: Array = np.mean([one.growing for one in alive], axis=0)
    if references:
        curve = curve - np.mean([one.growing for one in references], axis=0)
    return curve, notices


def _on_either_face(traces: Sequence[Trace]) -> bool:
    """Whether the names place the gauges on two faces, where a beam that twists moves them unequally."""
    faces = {match[0] for one in traces if (match := _FACES.search(words(one.column.name)))}
    return len(faces) == 2


def _opposed(traces: Sequence[Trace]) -> bool:
    return min(one.rate for one in traces) < 0 < max(one.rate for one in traces)


def _disagree(traces: Sequence[Trace], ratio: float = 2.0) -> bool:
    return max(abs(one.rate) for one in traces) > ratio * min(abs(one.rate) for one in traces)
