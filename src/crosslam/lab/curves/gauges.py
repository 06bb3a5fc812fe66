"""The gauges of a specimen as displacement curves: from arrays, from columns, or between two tracked points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from crosslam.io.tables.limits import Effort
from crosslam.lab.curves import combining
from crosslam.lab.curves.combining import Trace
from crosslam.lab.curves.fitting import MIN_RESPONSE
from crosslam.lab.curves.sources import RecordFile, Source, locate
from crosslam.lab.records import channels
from crosslam.lab.records.model import Column
from crosslam.lab.records.overflow import without_markers
from crosslam.lab.records.roles import roles_of
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

_SHORTEST_GAUGE_MM = 20.0  # points that start closer than this are displacements from zero, not coordinates


@dataclass(frozen=True, slots=True)
class Point:
    """A tracked point: one to three coordinates, as columns or as arrays in mm."""

    path: str
    columns: tuple[str, ...] = ()
    arrays: tuple[Array, ...] = ()


@dataclass(frozen=True, slots=True)
class Gauge:
    """Given by one of `slope` (N/mm), `values` (mm), `columns` (averaged) and `points`, or else found in the record.

    `paths` are the request's fields for the first three. A gauge is found by the regular expression `pattern` on
    the columns' names; a `primary` one also as the only displacement there is. The mean of `reference_columns` is
    subtracted. `length_mm` turns a column of strain into displacement. `record` is a file of its own, with its field.
    A gauge that `spans` the specimen holds every crack. A `deflection` is read at a beam's mid-span.
    """

    name: str
    paths: tuple[str, str, str]
    slope: float | None = None
    values: Array | None = None
    columns: tuple[str, ...] = ()
    points: tuple[Point, Point] | None = None
    reference_columns: tuple[str, ...] = ()
    pattern: str = ""
    primary: bool = False
    length_mm: float | None = None
    record: tuple[str, RecordFile] | None = None
    spans: bool = True
    deflection: bool = False

    @property
    def given(self) -> int:
        """In how many of the four ways the gauge is given. 0 leaves it to be found in the record."""
        return (self.slope is not None) + (self.values is not None) + bool(self.columns) + bool(self.points)


class Gauges:
    """Reads the gauges of one specimen. Afterwards `fields` says which field of the request each came from.

    If it is `lenient`, a gauge that cannot be read is left out, and `problems` holds the error under its name.
    `window_top` is the share of the highest force above which the gauges may have been taken off.
    `averaged` holds the columns of each gauge that is made of several.
    """

    def __init__(
        self,
        gauges: Sequence[Gauge],
        force: Array | None,
        main: Source | None,
        shared: RecordFile | None,
        effort: Effort,
        *,
        lenient: bool = False,
        window_top: float = 0.4,
    ) -> None:
        self.window_top = window_top
        self.lenient = lenient
        self.problems: dict[str, InputError] = {}
        self.gauges = gauges
        self.force = force
        self.main = main
        self.fields: dict[str, str] = {}
        self.averaged: dict[str, list[Array]] = {}
        self.lengths_mm: dict[str, float] = {}
        self.notices: list[Notice] = []
        files = dict([("gauge_record", shared)] if shared else []) | dict(g.record for g in gauges if g.record)
        self._others: dict[str, Source] = {}
        for path, file in files.items():
            try:
                require(main is not None, path, "needs a record with the force and its time")
                for name in ("force_column", "force_columns", "force_factor"):
                    require(not getattr(file, name), f"{path}.{name}", "belongs on record, which holds the force")
                self._others[path] = Source(path, file, effort)
            except InputError as error:
                if not lenient:
                    raise
                self.problems |= {gauge.name: error for gauge in gauges if _file_of(gauge) == path}
        self.sources = [*([main] if main else []), *self._others.values()]

    def read(self) -> dict[str, Array]:
        """Each gauge's curve in mm, by name. If `lenient`, a gauge's error is kept in `problems` and not raised."""
        curves: dict[str, Array] = {}

        def attempt(gauge: Gauge, find: Callable[[Gauge], Array | None]) -> None:
            if gauge.name in curves or gauge.name in self.problems:
                return
            try:
                if (curve := find(gauge)) is not None:
                    curves[gauge.name] = curve
            except InputError as error:
                if not self.lenient:
                    raise
                self.problems[gauge.name] = error

        for gauge in self.gauges:
            attempt(gauge, self._given)
        open_gauges = [gauge for gauge in self.gauges if not gauge.given] if self.main else []
        for gauge in open_gauges:
            attempt(gauge, self._named)
        for gauge in open_gauges:
            if gauge.primary:
                attempt(gauge, lambda one: self._only(one, bool(curves)))
        for source in self._others.values():
            require(
                bool(source.used or self.problems),
                source.path,
                f"no gauge was found in it; name some of {channels.listing(source.block.columns)}",
            )
        for gauge in self.gauges:
            if gauge.deflection and gauge.spans and gauge.name in curves and self.main:
                self._check_supports(gauge)
        return {gauge.name: curves[gauge.name] for gauge in self.gauges if gauge.name in curves}

    def _check_supports(self, gauge: Gauge) -> None:
        source = self._sources_for(gauge)[0]
        idle = [column for column in _free(source) if "support" in roles_of(column.name)]
        if idle and not gauge.reference_columns:
            text = (
                f"The settlement in {channels.listing(idle)} was not subtracted. Unless the {gauge.name} gauge reads "
                f"relative to the supports, name it in {gauge.paths[2]} and them in {_reference_path(gauge)}."
            )
            self.notices.append(Notice("SUPPORTS_NOT_SUBTRACTED", text))

    def _sources_for(self, gauge: Gauge) -> list[Source]:
        require(
            self.main is not None,
            gauge.points[0].path if gauge.points else gauge.paths[2],
            "names columns, so it needs a record",
        )
        own = self._others.get(_file_of(gauge))
        return [source for source in (own, self.main) if source]

    def _given(self, gauge: Gauge) -> Array | None:
        problem = f"give the {gauge.name} gauge in one way only: slope, readings or columns"
        require(gauge.given <= 1, gauge.paths[0], problem)
        require(bool(gauge.columns) or not gauge.reference_columns, gauge.paths[2], "is needed with reference columns")
        if gauge.values is not None:
            self.fields[gauge.name] = gauge.paths[1]
            return self._array(gauge.values, gauge.paths[1])
        if gauge.points:
            self.fields[gauge.name] = gauge.points[0].path
            return self._distance(gauge, *gauge.points)
        return self._columns(gauge, gauge.columns) if gauge.columns else None

    def _array(self, values: Array, path: str) -> Array:
        if self.force is None or self.main:
            raise InputError(path, "needs force_kn, with one force for each reading")
        require(
            len(values) == len(self.force), path, f"must hold {len(self.force)} values, as force_kn does", len(values)
        )
        values, markers = without_markers(values)
        if markers:
            self.notices.append(channels.overflow_notice(path, markers))
        return values

    def _named(self, gauge: Gauge) -> Array | None:
        source = self._sources_for(gauge)[0]
        named = source.named_like(gauge.pattern, bool(gauge.length_mm)) if gauge.pattern else []
        free = [f"#{column.number}" for column in named if not _is_used(source, column.number)]
        return self._columns(gauge, free, guessed=True) if free else None

    def _only(self, gauge: Gauge, has_others: bool) -> Array | None:
        source = self._sources_for(gauge)[0]
        free = _free(source)
        if len(free) == 1:
            if still := channels.still_twins(source.block, free[0]):
                text = (
                    f"{channels.listing(still)} never moves, so the {gauge.name} gauge rests on {free[0].label} alone."
                )
                self.notices.append(Notice("GAUGE_UNUSABLE", text))
            return self._columns(gauge, [f"#{free[0].number}"], guessed=True)
        problem = f"several columns could be the {gauge.name} gauge: {channels.listing(free)}. {_remedy(gauge)}"
        if not free:
            free = [column for column in source.block.columns if not _is_used(source, column.number)]
            problem = f"no column reads as a displacement (others: {channels.listing(free) or 'none'})"
            if not has_others:
                self.notices.append(Notice("NO_GAUGE", f"No stiffness was evaluated: {problem}."))
            return None
        if has_others:
            self.notices.append(Notice("NO_GAUGE", f"{gauge.paths[2]}: {problem}."))
            return None
        raise InputError(gauge.paths[2], problem)

    def _read(
        self, gauge: Gauge, role: str, references: Sequence[str], path: str
    ) -> list[tuple[Source, Column, Array]]:
        found = [locate(self._sources_for(gauge), name, f"{path}[{index}]") for index, name in enumerate(references)]
        length = None if gauge.points else gauge.length_mm
        return [(source, column, source.length(role, column, length)) for source, column in found]

    def _aligned(self, source: Source, values: Array) -> Array:
        assert self.main
        assert self.force is not None
        return source.on_clock_of(self.main, self.force, values)

    def _traces(self, gauge: Gauge, role: str, references: Sequence[str], path: str) -> list[Trace]:
        read = self._read(gauge, role, references, path)
        assert self.force is not None
        traces = []
        for source, column, values in read:
            # A column that never moves can be given no time offset.
            aligned = self._aligned(source, values) if channels.varies(values) else np.full(len(self.force), values[0])
            traces.append(combining.trace(column, aligned, self.force, self.window_top))
        return traces

    def _columns(self, gauge: Gauge, references: Sequence[str], *, guessed: bool = False) -> Array:
        self.fields[gauge.name] = path = gauge.paths[2]
        traces = self._traces(gauge, gauge.name, references, path)
        if guessed and (doubt := combining.doubt(gauge.name, traces, deflection=gauge.deflection)):
            listed = channels.listing([one.column for one in traces])
            raise InputError(path, f"{listed} cannot be taken as the {gauge.name} gauge: {doubt}. {_remedy(gauge)}")
        if len(traces) == 1 and not gauge.reference_columns:
            return traces[0].readings
        bases = self._traces(gauge, f"{gauge.name} reference", gauge.reference_columns, _reference_path(gauge))
        for index, base in enumerate(bases):
            label = base.column.label
            twice = any(base.column is one.column for one in traces)
            require(not twice, _reference_path(gauge), f"names {label}, which is also in {path}")
            if base.correlation < MIN_RESPONSE or not base.rate:
                # A support may stand still, but no point within the span can.
                require(gauge.spans, _reference_path(gauge), f"column {label} does not follow the force")
                text = f"Column {label} does not follow the force, so its support counts as rigid. Did its gauge work?"
                self.notices.append(Notice("GAUGES_DISAGREE", text))
                if np.isnan(base.readings).mean() > 0.5:
                    # Its gaps would take the readings of the sound columns with them.
                    bases[index] = base._replace(readings=np.zeros_like(base.readings))
            elif self._sticks(base, bases, traces):
                text = (
                    f"Column {label} stops moving within the window. If its gauge stuck, too little was subtracted "
                    f"and the {gauge.name} stiffness is too low."
                )
                self.notices.append(Notice("GAUGES_DISAGREE", text))
        if bases:
            moves = max(abs(one.rate) for one in traces) > sum(abs(one.rate) for one in bases) / len(bases)
            require(moves, path, f"moves no further than {_reference_path(gauge)}; is it dead, or are they swapped?")
        curve, notices = combining.combined(gauge.name, traces, bases, deflection=gauge.deflection)
        self.notices += notices
        self.averaged[gauge.name] = [one.readings for one in combining.living(traces)]
        return curve

    def _sticks(self, base: Trace, bases: Sequence[Trace], traces: Sequence[Trace]) -> bool:
        """Whether a reference comes to a stand, where the references move enough to matter."""
        assert self.force is not None
        matters = max(abs(one.rate) for one in bases) > 0.01 * max(abs(one.rate) for one in traces)
        return matters and combining.stalls(base, self.force, self.window_top)

    def _distance(self, gauge: Gauge, first: Point, second: Point) -> Array:
        """With two or three coordinates the true distance, which a rotation of the specimen leaves unchanged."""
        ends, sources = [], set()
        for point in (first, second):
            require(bool(point.columns) != bool(point.arrays), point.path, "needs either columns or coordinates")
            read = self._read(gauge, gauge.name, point.columns, f"{point.path}.columns") if point.columns else []
            sources |= {source for source, _, _ in read}
            arrays = [self._array(values, point.path) for values in point.arrays]
            ends.append([values for _, _, values in read] or arrays)
        require(len(ends[0]) == len(ends[1]), second.path, f"must have as many coordinates as {first.path}")
        require(len(sources) <= 1, second.path, f"must come from the same file as {first.path}")
        steps = [a - b for a, b in zip(*ends, strict=True)]
        distance: Array = steps[0] if len(steps) == 1 else np.sqrt(sum(step * step for step in steps))
        start = abs(float(distance[np.argmin(np.isnan(distance))]))
        if start >= _SHORTEST_GAUGE_MM:
            self.lengths_mm[gauge.name] = start
        else:
            problem = "starts at the opposite point, so it holds displacements: give only the one along the gauge"
            require(len(steps) == 1, second.path, problem)
        return self._aligned(sources.pop(), distance) if sources else distance


def _file_of(gauge: Gauge) -> str:
    return gauge.record[0] if gauge.record else "gauge_record"


def _reference_path(gauge: Gauge) -> str:
    return gauge.paths[2].replace("_columns", "_reference_columns")


def _remedy(gauge: Gauge) -> str:
    if gauge.deflection:
        where = "the supports" if gauge.spans else "the ends of the gauge length"
        return (
            f"Name only those at mid-span in {gauge.paths[2]}, which are averaged, and any at {where} in "
            f"{_reference_path(gauge)}, whose mean is subtracted"
        )
    remedy = f"Name in {gauge.paths[2]} only those that each read the whole gauge, since they are averaged"
    if gauge.name in ("vertical", "horizontal"):
        return f"{remedy}, or give the two ends of a gauge as the points of a face"
    return remedy


def _free(source: Source) -> list[Column]:
    return [column for column in channels.candidates(source.block, "length") if not _is_used(source, column.number)]


def _is_used(source: Source, number: int) -> bool:
    return any(column.number == number for _, column in source.used)
